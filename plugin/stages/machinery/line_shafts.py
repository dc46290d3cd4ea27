"""Shafts: blade failure, the peak loads, and fatigue."""

from math import hypot

import numpy as np

from icebelt.postproc.scene import Curve
from icebelt.project.line import Shaft
from icebelt.rules.machinery import fatigue, shafting
from icebelt.rules.scantling import Working
from icebelt.stages.machinery.line_part import BALTIC, Part

PARAGRAPHS = {"propeller": "-3", "intermediate": "-4 and -3", "gear": "-6(1) and -3"}
NOMINAL = "The Baltic rules do not speak of notches, so yield is judged at the notch. Judged as "
NOMINAL += "in Annex 1, on the nominal stress and with only 1.0 at a notch under the extreme loads"
RISING = "The rule gives no S-N curve under 10⁴ cycles, so it is level there. If it rose to yield"


def assess_shaft(part: Part, keys: Shaft) -> list[Curve]:
    """Returns its spectrum and its S-N curve, if its fatigue was judged."""
    if keys.kind != "gear":
        part.ignore("on this kind of shaft", "bending_knm")
    if not keys.beyond_thrust_bearing:
        _blade_failure(part, keys)
    if part.loads.polar:
        _polar_peak(part, keys)
    else:
        _baltic_peak(part, keys)
    return _fatigue(part, keys)


def _stress(keys: Shaft, torque: float = 0, moment: float = 0, axial: float = 0) -> float:
    return shafting.shaft_stress(keys.diameter_mm, keys.bore_mm, torque, moment, axial)


def _tooth_moment(part: Part, keys: Shaft) -> float:
    return part.given("bending_knm") if keys.kind == "gear" else 0.0


def _blade_failure(part: Part, keys: Shaft) -> None:
    polar, D = part.loads.polar, part.loads.propeller.diameter_m
    if polar and part.on_propeller and not keys.at_m and keys.bending_share is None:
        label = "diameter at the aft bearing, for blade failure"
        with part.checking("failure", label, "mm", part.clause("-3(1)")) as record:
            bore = keys.bore_mm / keys.diameter_mm
            needed = shafting.failure_diameter(part.Fex, D, keys.yield_mpa, bore)
            working: Working = {"F_ex, kN": part.Fex, "D, m": D, "σ_0.2, MPa": keys.yield_mpa}
            record(needed, keys.diameter_mm, working | {"d_i/d_p": bore})
        part.step("bending", power=3)
        return
    clause = part.clause("-1(1) and -3(1)(b)", failure=True)
    with part.checking("failure", "stress at blade failure", "MPa", clause) as record:
        share = part.share(keys)
        moment, torque, notch = share * part.moment(part.Fex), 0.0, 1.0
        working = {"F_ex, kN": part.Fex, "share of its moment": share}
        if not polar:
            torque, notch = part.torque.peak_knm, part.given("notch_factor")
            moment += _tooth_moment(part, keys)
            working |= {"Q_peak, kNm": torque, "α_t": notch}
        stress = _stress(keys, torque, moment, part.Fex)
        record(stress, keys.yield_mpa / notch, working | {"M, kNm": moment})
        part.otherwise("failure", NOMINAL, stress / keys.yield_mpa)
    part.step("yield")


def _polar_peak(part: Part, keys: Shaft) -> None:
    clause = part.clause(f"{PARAGRAPHS[keys.kind]}(2)")
    with part.checking("peak", "diameter for the peak torque", "mm", clause) as record:
        peak, moment = part.torque.peak_knm, _tooth_moment(part, keys)
        notch, bore = part.given("notch_factor"), keys.bore_mm / keys.diameter_mm
        torque = shafting.equivalent_torque(peak, moment)
        working: Working = {"Q_peak, kNm": peak, "σ_0.2, MPa": keys.yield_mpa, "d_i/d_p": bore}
        working |= {"α_t": notch, "the larger of 1.5 and α_t": max(shafting.PLAIN_SAFETY, notch)}
        working |= {"M, kNm": moment, "equivalent torque, kNm": torque} if moment else {}
        needed = shafting.torque_diameter(torque, keys.yield_mpa, bore, notch)
        record(needed, keys.diameter_mm, working)


def _baltic_peak(part: Part, keys: Shaft) -> None:
    with part.checking("peak", "stress under the extreme loads", "MPa", BALTIC) as record:
        peak, moment, axial = part.torque.peak_knm, _tooth_moment(part, keys), 0.0
        if not keys.beyond_thrust_bearing:
            moment, axial = moment + part.share(keys) * part.moment(part.loads.force_kn), part.Tr
        notch, S = part.given("notch_factor"), shafting.BALTIC_SAFETY
        stress = _stress(keys, peak, moment, axial)
        working: Working = {"Q_peak, kNm": peak, "M, kNm": moment, "T_r, kN": axial}
        record(stress, keys.yield_mpa / (S * notch), working | {"α_t": notch, "S": S})
        part.otherwise("peak", NOMINAL, max(S, notch) * stress / keys.yield_mpa)


def _fatigue(part: Part, keys: Shaft) -> list[Curve]:
    loads, label = part.loads, "fatigue, as the largest stress amplitude"
    clause = f"Annex 1, 4.5.2, 4.5.5{PARAGRAPHS[keys.kind]}(3) and (4)" if loads.polar else BALTIC
    with part.checking("fatigue", label, "MPa", clause) as record:
        torque, teeth, cycles = part.torque, _tooth_moment(part, keys), part.cycles
        # The teeth bend a gear shaft to and fro once a turn, in step with its torque.
        steady = teeth * torque.mean_knm / torque.peak_knm
        moment, axial = teeth - steady, 0.0
        if teeth:
            cycles = max(cycles, loads.Nice * torque.speed_ratio)
        if not (loads.polar or keys.beyond_thrust_bearing):
            # The same force on the opposite blade bends the shaft the other way.
            moment += part.share(keys) * part.moment(part.loads.force_kn)
            axial = part.thrust_amplitude
        factors = part.given("notch_factor"), part.given("size_factor")
        mean = _stress(keys, torque.mean_knm)
        detail = fatigue.Detail(keys.yield_mpa, keys.tensile_mpa, *factors, mean)
        ice = _stress(keys, torque.amplitude_knm, moment, axial)
        lasting = hypot(_stress(keys, torque.open_water_knm), _stress(keys, moment=steady))
        found = fatigue.assess_fatigue(detail, ice, cycles, loads.polar, open_water_mpa=lasting)
        working: Working = {"Q_Amax, kNm": torque.amplitude_knm, "mean, kNm": torque.mean_knm}
        working |= {"bending amplitude, kNm": moment} if moment else {}
        working |= {"axial amplitude, kN": axial} if axial else {}
        working |= {"from the ice, MPa": ice, "in open water, MPa": lasting}
        record(found.amplitude_mpa, found.allowable_mpa, working | found.working)
        part.otherwise("fatigue", RISING, found.amplitude_mpa / found.rising_mpa)
        return _curves(found, lasting, cycles)
    return []


def _curves(found: fatigue.Fatigue, lasting_mpa: float, cycles: float) -> list[Curve]:
    knees = np.array(fatigue.KNEE_CYCLES)
    N = np.union1d(np.geomspace(1, knees[-1], 60), [*knees, cycles])
    shares = np.array([fatigue.load_share(n, cycles) for n in N])
    allowed = np.exp(np.interp(np.log(N), np.log(knees), np.log(found.curve)))
    return [
        Curve("Load spectrum", N, lasting_mpa + shares * (found.amplitude_mpa - lasting_mpa)),
        Curve("S-N curve, with its safety factors", N, allowed, "--"),
    ]
