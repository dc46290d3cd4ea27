"""The hub's body and any other part, by the stresses of the user's model (Annex 1, 4.5.4-1)."""

from icebelt.project.hub import Part
from icebelt.rules.machinery import hub as rule
from icebelt.rules.scantling import Working
from icebelt.stages.machinery.hub_loads import HubLoads
from icebelt.stages.machinery.loads import Margin


def assess_part(hub: HubLoads, keys: Part) -> list[Margin]:
    """The stresses from the force, its moment and the spindle torque add up, as if all peaked at
    one place."""
    id, name = f"hub.parts.{keys.name}", keys.name[0].upper() + keys.name[1:]
    loads, results, twisted = hub.loads, hub.results, bool(keys.spindle_mpa_per_knm)
    radius = loads.propeller.hub_diameter_m / 2 if keys.radius_m is None else keys.radius_m
    hub.require_inside(f"parts[{keys.name}].radius_m", radius, 0.65)
    passed = 1 - hub.bearing_friction if keys.behind_bearing else 1
    margins = []

    def loaded(force: float | None, torque: float | None) -> tuple[float, Working]:
        F, Q = force or 0, passed * (torque or 0)
        M = rule.blade_moment(F, loads.propeller.diameter_m, radius)
        terms = {
            "F, kN": (F, keys.force_mpa_per_kn),
            "M, kNm": (M, keys.bending_mpa_per_knm),
            "Q, kNm": (Q, keys.spindle_mpa_per_knm),
        }
        working: Working = {symbol: load for symbol, (load, factor) in terms.items() if factor}
        stress = sum(load * factor for load, factor in terms.values())
        return stress, working | {"steady stress, MPa": keys.mean_mpa}

    label, needed = f"{name}, stress at blade failure", ["F_ex"] * keys.bent + ["Q_sex"] * twisted
    if not hub.lacks(f"{id}.failure", "MPa", "1(2)", label, *needed):
        stress, working = loaded(loads.Fex, hub.Q_sex)
        figures = stress + keys.mean_mpa, keys.proof_mpa
        results.check(f"{id}.failure", *figures, "MPa", hub.clause("1(2)"), label, "", working)
        margin = (keys.proof_mpa - keys.mean_mpa) / stress
        margins = [Margin(name, needed[0], margin, f"{id}.failure")]
    label, needed = f"{name}, stress from the largest ice load", ["Q_smax"] * twisted
    if hub.lacks(f"{id}.ice", "MPa", "1(1)", label, *needed):
        hub.lacks(f"{id}.fatigue", "MPa", "1(3)", f"{name}, fatigue", *needed)
        return margins
    safety, doubt = rule.yield_safety(loads.polar), hub.doubt if twisted else ""
    peak, working = loaded(hub.loads.force_kn, hub.Q_smax)
    working["safety factor"] = safety
    figures = peak + keys.mean_mpa, keys.proof_mpa / safety
    results.check(f"{id}.ice", *figures, "MPa", hub.clause("1(1)"), label, "", working, doubt)
    amplitude, _ = loaded((loads.Fb + loads.Ff) / 2, hub.Q_samax if twisted else 0)
    blades = loads.propeller.keys.blades if keys.all_blades else 1
    hub.fatigue(id, name, keys, (peak, amplitude, keys.mean_mpa), doubt, blades)
    return margins
