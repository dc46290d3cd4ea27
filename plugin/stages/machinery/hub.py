"""Blade bolts, the hub and the pitch mechanism."""

from icebelt.project.hub import Fitting, Hub
from icebelt.rules.errors import InputError
from icebelt.rules.machinery.hub import fitting_force
from icebelt.rules.scantling import Working
from icebelt.stages.context import Context
from icebelt.stages.machinery.hub_bolts import BladeBolts
from icebelt.stages.machinery.hub_loads import HubLoads
from icebelt.stages.machinery.hub_parts import assess_part
from icebelt.stages.machinery.hub_pitch import assess_crank_pin, assess_dowels, assess_servo
from icebelt.stages.machinery.line_shafts import RISING
from icebelt.stages.machinery.loads import Margin, PropellerLoads

LEAST_ARM = 0.01  # of D: a spindle torque over the ice force, which is about 0.1


def assess_hub(context: Context, loads: PropellerLoads, keys: Hub) -> list[Margin]:
    results, controllable = context.results, loads.propeller.keys.pitch == "controllable"
    mechanism = ("crank_pin", "servo")
    if not controllable:
        for key in (key for key in mechanism if getattr(keys, key)):
            results.warn(f'hub.{key} is not used: propeller.pitch is "fixed".')
        keys = keys.model_copy(update=dict.fromkeys(mechanism))
    hub = HubLoads(results, loads, keys)
    _require_credible(hub)
    _record_given(hub)
    margins = BladeBolts(hub, keys.bolts).assess() if keys.bolts else []
    margins += assess_dowels(hub, keys.dowels) if keys.dowels else []
    margins += assess_crank_pin(hub, keys.crank_pin) if keys.crank_pin else []
    margins += assess_servo(hub, keys.servo) if keys.servo else []
    for part in keys.parts:
        margins += assess_part(hub, part)
    if keys.fitting:
        _fitting(hub, keys.fitting)
    if hub.rising:
        results.warn(f"{RISING}, the utilisation would be {'; '.join(hub.rising)}.")
    results.assume(
        "hub",
        "The rule's loads on one blade act alone, with no centrifugal force but what a part's "
        "mean_mpa holds. Miner's sum takes a steel shaft's S-N curve in air, with size_factor.",
    )
    expected = ("bolts", "dowels", *(mechanism if controllable else ()), "parts")
    if absent := [f"hub.{key}" for key in expected if not getattr(keys, key)]:
        results.assume("hub", f"Not given, and so not checked: {', '.join(absent)}.")
    if not loads.polar:
        results.assume(
            "hub",
            "The Baltic rules give the hub's safety factors and no formulas. Those of Polar Class "
            "(Annex 1, 4.5.4) stand in, with their friction, and without their waiver of fatigue.",
        )
    return margins


def _require_credible(hub: HubLoads) -> None:
    force = hub.loads.force_kn
    least = LEAST_ARM * hub.loads.propeller.diameter_m * force
    for key in ("spindle_torque_knm", "failure_spindle_torque_knm"):
        if (given := getattr(hub.keys, key)) and given < least:
            problem = f"{given:g} is too little for a blade whose ice force is {force:.0f} kN"
            raise InputError(problem, key=key, cure="Give it in kNm.")


def _record_given(hub: HubLoads) -> None:
    """The user's own torques and friction."""
    keys, loads, results, clause = hub.keys, hub.loads, hub.results, hub.clause("3(1)")
    turned = [part for part in keys.parts if part.spindle_mpa_per_knm]
    twisted = bool(keys.dowels or keys.crank_pin or keys.servo or turned)
    rubbed = bool(keys.crank_pin or keys.servo or any(part.behind_bearing for part in turned))
    uses = {"spindle_torque_knm": twisted, "failure_spindle_torque_knm": twisted}
    for key, used in (uses | {"friction_share": rubbed}).items():
        if getattr(keys, key) is not None and not used:
            results.warn(f"hub.{key} is not used: no part that is given needs it.")
    if not twisted:
        return
    if (given := keys.spindle_torque_knm) and hub.Q_smax:
        results.value("hub.Qsmax", hub.Q_smax, "kNm", clause, "Spindle torque on the hub")
        if given < hub.Q_smax:
            results.warn(
                f"hub.spindle_torque_knm = {given:g} is not used: the rule's Q_smax is "
                f"{hub.Q_smax:.0f} kNm."
            )
    if given := keys.failure_spindle_torque_knm:
        label = "Spindle torque at blade failure, as given for the hub"
        results.value("hub.Qsex", given, "kNm", clause, label)
        if loads.Qsex and given < loads.Qsex:
            results.warn(
                f"hub.failure_spindle_torque_knm = {given:g} is under the formula's "
                f"{loads.Qsex:.0f} kNm. The class society will ask for the analysis that gives it."
            )
    shares = {"hub": rubbed and keys.friction_share}
    shares["hub.dowels"] = keys.dowels.friction_share if keys.dowels else None
    for section in (name for name, share in shares.items() if share and share > 1 / 3):
        results.warn(
            f"{section}.friction_share is over the rule's third. The class society will ask for "
            "the analysis that gives it."
        )


def _fitting(hub: HubLoads, keys: Fitting) -> None:
    results, Q_max, id = hub.results, hub.loads.Qmax, "hub.fitting_force"
    clause, label = hub.clause(""), "Tangential force F_V′ for the push-up of a keyless propeller"
    if hub.loads.polar:
        results.warn("hub.fitting is not used in Polar Class, whose propeller fit is in [line].")
    elif Q_max is None:
        results.not_assessed(
            id, "N", clause, label, "Q_max needs propeller.pitch_07_m or geometry."
        )
    else:
        force = fitting_force(keys.tangential_force_n, Q_max, keys.taper_radius_mm)
        working: Working = {"formula": "F_V + 4.46·Q_max/R_0·10⁵, of ClassNK's guidance I8.6.3"}
        working["Q_max, kNm"] = Q_max
        working["thrust for the push-up, T_r, kN"] = hub.loads.Tr or "needs propeller.thrust_kn"
        results.value(id, force, "N", clause, label, working)
