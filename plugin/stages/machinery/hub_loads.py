"""What the parts of a hub share: the spindle torques, the clauses, and the fatigue check."""

from dataclasses import dataclass, field
from functools import cached_property

from icebelt.loadcases.form_loads import spindle_torque_knm
from icebelt.postproc.results import Results
from icebelt.project.hub import Hub, Metal
from icebelt.rules import blade
from icebelt.rules.errors import InputError
from icebelt.rules.machinery import hub as rule
from icebelt.rules.machinery.fatigue import Detail, assess_fatigue
from icebelt.rules.scantling import Working
from icebelt.stages.machinery.loads import FAILURE_LOAD_NEEDS, PropellerLoads

NEEDS = {
    "F_ex": FAILURE_LOAD_NEEDS,
    "Q_sex": "propeller.geometry or hub.failure_spindle_torque_knm",
    "Q_smax": "propeller.geometry or hub.spindle_torque_knm",
}


@dataclass(frozen=True)
class HubLoads:
    results: Results
    loads: PropellerLoads
    keys: Hub
    rising: list[str] = field(default_factory=list)  # utilisations by the other S-N curve

    def clause(self, item: str) -> str:
        """`item` is of Annex 1, 4.5.4, whose method the Baltic classes borrow."""
        return f"Annex 1, 4.5.4-{item}" if self.loads.polar else "Part I, 8.6.3; FSICR 6.6.3"

    @property
    def Q_smax(self) -> float | None:
        return max(self.keys.spindle_torque_knm or 0, self.loads.Qsmax or 0) or None

    @property
    def Q_sex(self) -> float | None:
        return self.keys.failure_spindle_torque_knm or self.loads.Qsex

    @property
    def bearing_friction(self) -> float:
        given = self.keys.friction_share
        return rule.BEARING_FRICTION if given is None else given

    @property
    def doubt(self) -> str:
        """Of whatever Q_smax loads."""
        if self.loads.Qsmax is None:
            return "The rule's floor of Q_smax, 0.25·F·c_0.7, needs propeller.chord_07_m."
        if self.keys.spindle_torque_knm or self.loads.propeller.form:
            return ""
        return f"Q_smax is only the rule's floor. That of the load cases needs {NEEDS['Q_smax']}."

    @cached_property
    def Q_samax(self) -> float:
        """It is recorded when first asked for. Each torque has the floor of Q_smax."""
        assert self.Q_smax
        loads, found, torques = self.loads, self.loads.propeller, [self.Q_smax] * 2
        if found.form and found.chord_07_m and loads.Qsmax == self.Q_smax:
            cases = blade.blade_loads(loads.Fb, loads.Ff, found.keys.ducted, reverses=False)
            torques = [
                max(
                    blade.least_spindle_torque(force, found.chord_07_m),
                    *(spindle_torque_knm(found.form, case) for case in cases if case.side == side),
                )
                for force, side in ((loads.Fb, "back"), (loads.Ff, "face"))
            ]
        amplitude, label = rule.spindle_amplitude(*torques), "Largest amplitude of spindle torque"
        working: Working = {"Q_sb, kNm": torques[0], "Q_sf, kNm": torques[1]}
        self.results.value("hub.Qsamax", amplitude, "kNm", self.clause("3(3)"), label, working)
        return amplitude

    def lacks(self, id: str, unit: str, item: str, label: str, *loads: str) -> bool:
        """Whether one of these loads is unknown, which leaves the check not assessed."""
        known = {"F_ex": self.loads.Fex, "Q_sex": self.Q_sex, "Q_smax": self.Q_smax}
        reasons = [f"{load} needs {NEEDS[load]}." for load in loads if known[load] is None]
        if reasons:
            self.results.not_assessed(id, unit, self.clause(item), label, " ".join(reasons))
        return bool(reasons)

    def require_inside(self, key: str, size_m: float, share: float = 1.0) -> None:
        """`share` is of the hub's diameter."""
        d = self.loads.propeller.hub_diameter_m
        if size_m > share * d:
            problem = f"{size_m:g} m is too much for a hub whose diameter is {d:.3f} m"
            raise InputError(problem, key=key, cure="Correct it, or propeller.hub_diameter_m.")

    def fatigue(
        self,
        id: str,
        part: str,
        metal: Metal,
        stresses: tuple[float, float, float],
        doubt: str,
        blades: int = 1,
    ) -> None:
        """From the nominal stresses: the largest of the ice, its amplitude, and the steady one."""
        peak, amplitude, mean = stresses
        results, clause, label = self.results, self.clause("1(3)"), f"{part}, fatigue"
        notch, found, waived = metal.stress_concentration, None, False
        if notch and metal.tensile_mpa:
            local = notch * (peak + mean)
            limit = rule.waiver_stress(metal.proof_mpa, metal.tensile_mpa)
            waived = self.loads.polar and local < limit
            if metal.size_factor:
                detail = Detail(metal.proof_mpa, metal.tensile_mpa, notch, metal.size_factor, mean)
                found = assess_fatigue(
                    detail, amplitude, blades * self.loads.Nice, self.loads.polar
                )
        if waived:
            figures, label = (local, limit), f"{part}, local stress that waives a fatigue analysis"
            working: Working = {"nominal, MPa": peak + mean, "stress concentration": notch or 1}
            if found and (usage := found.amplitude_mpa / found.allowable_mpa) > 1:
                results.warn(
                    f"{id}: {clause} waives its fatigue analysis, but by the method for shafts "
                    f"its utilisation would be {usage:.2f}."
                )
        elif found:
            figures, working = (found.amplitude_mpa, found.allowable_mpa), found.working
            taken, other = (
                f"{found.amplitude_mpa / allowed:.2f}"
                for allowed in (found.allowable_mpa, found.rising_mpa)
            )
            if other != taken:
                self.rising.append(f"{other}, not {taken}, in {id}.fatigue")
        else:
            keys = ("tensile_mpa", "stress_concentration", "size_factor")
            reason = f"{id} needs {', '.join(key for key in keys if not getattr(metal, key))}."
            results.not_assessed(f"{id}.fatigue", "MPa", clause, label, reason)
            return
        results.check(f"{id}.fatigue", *figures, "MPa", clause, label, "", working, doubt)
