"""Shrink fits, flanges, keys and splines, on the propeller and between shafts."""

from icebelt.project.line import Flange, Key, ShrinkFit, Spline
from icebelt.rules.machinery import shafting
from icebelt.rules.machinery.hub import TIGHTENING_FACTORS
from icebelt.rules.machinery.shafting import BALTIC_SAFETY
from icebelt.rules.scantling import Working
from icebelt.stages.machinery.line_part import Lacking, Part

FITS = {"propeller": (2.0, "-2(1)"), "shafts": (1.8, "-5(1)"), "wheel": (1.8, "-6(4)")}
WHEEL_HUB_SHARE = 0.8  # of yield (4.5.5-6(4))
# Thickness and fillet over the shaft's required diameter, the pins' safety factor, the paragraph.
FLANGES = {"propeller": (0.25, 0.10, 1.3, "-2(3)"), "shafts": (0.20, 0.08, 1.5, "-5(3)")}
REAMED_SAFETY = 1.9  # 4.5.5-5(3)(d), which allows for the bolts' prestress
SPLINE_SAFETY = 1.5  # 4.5.5-5(4)


def assess_shrink_fit(part: Part, keys: ShrinkFit) -> None:
    polar, fitting, (S, paragraph) = part.loads.polar, part.on_propeller, FITS[keys.joins]
    clause, S = part.clause(paragraph, fitting=fitting), S if polar else BALTIC_SAFETY
    mu = shafting.friction(keys.hub == "bronze", keys.glycerine)
    fit = (mu, keys.diameter_mm, keys.length_mm)
    sizes: Working = {"μ": mu, "D_s, mm": keys.diameter_mm, "L, mm": keys.length_mm}
    with part.checking("peak", "pressure at 0 °C against slip", "MPa", clause) as record:
        peak, thrust = part.torque.peak_knm, 0 if polar or keys.beyond_thrust_bearing else part.Tr
        working = {"Q_peak, kNm": peak, "S": S} | sizes | ({"T_r, kN": thrust} if thrust else {})
        record(S * shafting.fit_pressure(peak, thrust, *fit), keys.pressure_mpa, working)
    _hub_stress(part, keys, clause)
    if not keys.beyond_thrust_bearing:
        clause = part.clause("-1(1)", failure=True, fitting=fitting)
        with part.checking("failure", "pressure against slip by F_ex", "MPa", clause) as record:
            peak = 0 if polar else part.torque.peak_knm
            working = {"F_ex, kN": part.Fex} | sizes | ({"Q_peak, kNm": peak} if peak else {})
            record(shafting.fit_pressure(peak, part.Fex, *fit), keys.pressure_mpa, working)
        part.step("axial slip")
        _fit_bending(part, keys, clause)
    if fitting and not polar:
        part.context.results.warn(
            f"{part.key}: ClassNK also asks for a pull-up length by its Part D, with the ice "
            "torque and T_r (Guidance, I8.6.3). That is not judged, and may need more pressure."
        )


def _fit_bending(part: Part, keys: ShrinkFit, clause: str) -> None:
    with part.checking("bending", "bending moment at blade failure", "kNm", clause) as record:
        if not (share := part.share(keys)):
            part.ignore("where no moment is left", "bending_rating_knm")
            return
        working: Working = {"F_ex, kN": part.Fex, "share of its moment": share}
        record(share * part.moment(part.Fex), part.given("bending_rating_knm"), working)
    part.step("bending", name="bending")


def _hub_stress(part: Part, keys: ShrinkFit, clause: str) -> None:
    polar = part.loads.polar
    by_yield = keys.joins == "wheel" or not polar
    unused = "hub_allowable_mpa" if by_yield else "hub_yield_mpa"
    part.ignore(f"for this fit in class {part.loads.ice_class}", unused)
    with part.checking("hub_stress", "stress in the hub", "MPa", clause) as record:
        stress = part.given("hub_stress_mpa")
        if by_yield:
            strength = part.given("hub_yield_mpa")
            share = WHEEL_HUB_SHARE if polar else 1 / BALTIC_SAFETY
            record(stress, share * strength, {"σ_0.2, MPa": strength, "share of it": share})
        else:
            record(stress, part.given("hub_allowable_mpa"), {"both": "as stated"})


def assess_flange(part: Part, keys: Flange) -> None:
    polar, fitting = part.loads.polar, part.on_propeller
    thickness, fillet, S, paragraph = FLANGES[keys.joins]
    clause = part.clause(paragraph, fitting=fitting)
    part.only(True, "thickness_mm", "fillet_mm", "required_shaft_mm")
    for name, share in (("thickness", thickness), ("fillet", fillet)) if polar else ():
        with part.checking(name, f"the flange's {name}", "mm", clause) as record:
            shaft = part.given("required_shaft_mm")
            working: Working = {"required shaft diameter, mm": shaft, "share of it": share}
            record(share * shaft, part.given(f"{name}_mm"), working)
    if keys.pins or not keys.reamed:
        with part.checking("pins", "diameter of the shear pins", "mm", clause) as record:
            if not keys.pins:
                raise Lacking(f"{part.key}.pins or `reamed`: the rule lets no friction drive")
            pins = (part.given("pin_circle_mm"), keys.pins, part.given("pin_yield_mpa"))
            needed, working = _sheared(part, S if polar else BALTIC_SAFETY, *pins)
            record(needed, part.given("pin_mm"), working)
    bolts = (keys.bolt_circle_mm, keys.bolts, keys.bolt_yield_mpa)
    if keys.reamed:
        label, reamed = "diameter of the bolts in shear", part.clause("-5(3)(d)", fitting=fitting)
        with part.checking("reamed_bolts", label, "mm", reamed) as record:
            needed, working = _sheared(part, REAMED_SAFETY, *bolts)
            record(needed, keys.bolt_mm, working)
    part.baltic_fatigue(clause)
    if keys.beyond_thrust_bearing:
        return
    if not polar:
        label = "diameter of the bolts under the extreme loads"
        with part.checking("peak", label, "mm", clause) as record:
            # T_r is the design load in both directions (FSICR 6.5.2.2).
            needed, working = _pulled(part, keys, BALTIC_SAFETY, part.Tr, part.loads.force_kn)
            record(needed, keys.bolt_mm, working)
    clause = part.clause(paragraph, failure=True, fitting=fitting)
    with part.checking("failure", "diameter of the bolts, for F_ex", "mm", clause) as record:
        needed, working = _pulled(part, keys, 1, part.Fex, part.Fex)
        record(needed, keys.bolt_mm, working)
    part.step("bolts", power=2)


def _sheared(
    part: Part, S: float, circle_mm: float, count: int, yield_mpa: float
) -> tuple[float, Working]:
    peak = part.torque.peak_knm
    working: Working = {"Q_peak, kNm": peak, "S": S, "PCD, m": circle_mm / 1000, "z": count}
    needed = shafting.pin_diameter(peak, S, circle_mm, count, yield_mpa)
    return needed, working | {"σ_0.2, MPa": yield_mpa}


def _pulled(
    part: Part, keys: Flange, S: float, axial_kn: float, blade_kn: float
) -> tuple[float, Working]:
    share, alpha = part.share(keys), TIGHTENING_FACTORS[keys.tightening]
    moment, bolts = share * part.moment(blade_kn), (keys.bolts, keys.bolt_yield_mpa)
    working: Working = {"axial force, kN": axial_kn, "share of the blade's moment": share}
    working |= {"M, kNm": moment, "S": S, "α": alpha, "PCD, m": keys.bolt_circle_mm / 1000}
    needed = shafting.bolt_diameter(S * axial_kn, S * moment, alpha, keys.bolt_circle_mm, *bolts)
    if keys.reamed and not part.loads.polar:
        sheared = _sheared(part, S, keys.bolt_circle_mm, *bolts)[0]
        working |= {"for the pull alone, mm": needed, "for Q_peak alone, mm": sheared}
        needed = shafting.combined_diameter(needed, sheared)
    return needed, working | {"z": keys.bolts, "σ_0.2, MPa": keys.bolt_yield_mpa}


def assess_key(part: Part, keys: Key) -> None:
    fitting = keys.joins == "propeller"
    clause = part.clause("-2(2)" if fitting else "-5(2)", fitting=fitting)
    part.only(False, "rating_knm")
    if part.loads.polar:
        reason = "Polar Class permits no key. Use a shrink fit or a flange."
        part.forbid("permitted", "keyed joint", clause, reason)
    else:
        part.against_rating("peak", "peak torque", clause, "rating_knm", BALTIC_SAFETY)
    part.baltic_fatigue(clause)
    _rated_failure(part, keys)


def assess_spline(part: Part, keys: Spline) -> None:
    polar, clause = part.loads.polar, part.clause("-5(4)")
    if not keys.beyond_thrust_bearing and polar:
        reason = (
            "A spline may bear no thrust or bending. If it does not, set beyond_thrust_bearing."
        )
        part.forbid("permitted", "splined joint", clause, reason)
    S = SPLINE_SAFETY if polar else BALTIC_SAFETY
    part.against_rating("peak", "peak torque", clause, "rating_knm", S)
    part.baltic_fatigue(clause)
    _rated_failure(part, keys)


def _rated_failure(part: Part, keys: Spline) -> None:
    """Only the Baltic rules let a blade's force reach a key or a spline."""
    part.only(False, "failure_rating_kn")
    if part.loads.polar or keys.beyond_thrust_bearing:
        return
    clause = part.clause("", failure=True, fitting=part.on_propeller)
    with part.checking("failure", "blade failure load", "kN", clause) as record:
        record(part.Fex, part.given("failure_rating_kn"), {"source": "the maker's calculation"})
    part.step("yield")
