"""The bolts that hold a blade on its hub (Annex 1, 4.5.4-2)."""

from icebelt.project.hub import Bolts
from icebelt.rules.blade_fatigue import FATIGUE_SAFETY, one_slope_rho
from icebelt.rules.machinery import hub as rule
from icebelt.rules.scantling import Working
from icebelt.stages.machinery.hub_loads import NEEDS, HubLoads
from icebelt.stages.machinery.loads import Margin

ID = "hub.bolts"


class BladeBolts:
    def __init__(self, hub: HubLoads, keys: Bolts):
        self.hub, self.keys, self.results = hub, keys, hub.results
        self.D, self.d = hub.loads.propeller.diameter_m, hub.loads.propeller.hub_diameter_m
        self.radius_m = keys.radius_m or self.d / 2
        self.alpha = keys.tightening_factor or rule.TIGHTENING_FACTORS[keys.tightening or "torque"]
        self.layout = keys.count, keys.pitch_circle_m, keys.offsets_m
        hub.require_inside("bolts.pitch_circle_m", keys.pitch_circle_m)
        hub.require_inside("bolts.radius_m", self.radius_m, 0.65)

    def assess(self) -> list[Margin]:
        keys = self.keys
        if keys.tightening_factor:
            self.results.warn(f"{ID}.tightening_factor needs the class society's approval.")
        defaults = {
            "tightened by torque": keys.tightening or keys.tightening_factor,
            "evenly spaced": keys.offsets_m,
            "seated at the hub's surface": keys.radius_m,
        }
        if taken := [text for text, given in defaults.items() if not given]:
            self.results.assume("hub", f"The blade bolts are taken as {', '.join(taken)}.")
        margins = self._failure()
        self._ice()
        self._fatigue(self._closed())
        return margins

    def _moment(self, force_kn: float) -> float:
        return rule.blade_moment(force_kn, self.D, self.radius_m)

    def _stress(self, force_kn: float) -> float:
        return rule.axial_stress(force_kn, self.keys.diameter_mm)

    def _failure(self) -> list[Margin]:
        hub, keys, F_ex = self.hub, self.keys, self.hub.loads.Fex
        bending, sizing = "Blade bolts, moment at blade failure", "Blade bolts, diameter d_bb"
        hub.lacks(f"{ID}.moment", "kNm", "2(1)", bending, "F_ex")
        hub.lacks(f"{ID}.diameter", "mm", "2(2)", sizing, "F_ex")
        if F_ex is None:
            return []
        M = self._moment(F_ex)
        stress = self._stress(rule.tipping_force(M, *self.layout))
        working: Working = {"formula": "F_ex·(0.8·D/2 − r_bolt)", "F_ex, kN": F_ex}
        working |= {"r_bolt, m": self.radius_m, "stress in the furthest bolt, MPa": stress}
        figures = M, M * keys.proof_mpa / stress
        self.results.check(
            f"{ID}.moment", *figures, "kNm", hub.clause("2(1)"), bending, "", working
        )
        least = rule.bolt_diameter(
            F_ex, self.D, self.d, self.alpha, keys.proof_mpa, keys.count, keys.pitch_circle_m
        )
        working = {"formula": "41·√(F_ex·(0.8·D − d)·α/(σ_0.2·Z_bb·PCD))", "F_ex, kN": F_ex}
        working |= {"α": self.alpha, "σ_0.2, MPa": keys.proof_mpa, "Z_bb": keys.count}
        working |= {"PCD, m": keys.pitch_circle_m}
        figures = least, keys.diameter_mm
        self.results.check(
            f"{ID}.diameter", *figures, "mm", hub.clause("2(2)"), sizing, "", working
        )
        margin, check = min(
            (keys.proof_mpa / stress, "moment"), ((keys.diameter_mm / least) ** 2, "diameter")
        )
        return [Margin("Blade bolts", "F_ex", margin, f"{ID}.{check}")]

    def _ice(self) -> None:
        hub, M = self.hub, self._moment(self.hub.loads.force_kn)
        safety, force = rule.yield_safety(hub.loads.polar), rule.tipping_force(M, *self.layout)
        working: Working = {
            "F, kN": hub.loads.force_kn,
            "M, kNm": M,
            "on the furthest bolt, kN": force,
        }
        working |= {"safety factor": safety}
        figures = self._stress(force), self.keys.proof_mpa / safety
        label = "Blade bolts, stress from the largest ice load"
        self.results.check(f"{ID}.ice", *figures, "MPa", hub.clause("1(1)"), label, "", working)

    def _closed(self) -> bool:
        """Whether the joint is shown to stay closed under the ice loads."""
        hub, keys, clause = self.hub, self.keys, self.hub.clause("2(2)")
        M = self._moment(hub.loads.force_kn)
        label = "Blade bolts, preload that keeps the joint closed"
        needed, check = rule.opening_force(M, *self.layout), self.results.check
        working: Working = {"F, kN": hub.loads.force_kn, "M, kNm": M}
        if keys.preload_kn is None:
            self.results.value(f"{ID}.least_preload", needed, "kN", clause, label, working)
            return False
        check(f"{ID}.preload", needed, keys.preload_kn, "kN", clause, label, "", working)
        self._tightened(self.alpha * keys.preload_kn)
        return needed <= keys.preload_kn

    def _tightened(self, preload_kn: float) -> None:
        """The tightest bolt must not yield under its share of S times either load."""
        hub, keys, F_ex = self.hub, self.keys, self.hub.loads.Fex
        ice = rule.yield_safety(hub.loads.polar) * hub.loads.force_kn
        force, where = max((ice, "the ice load"), (F_ex or 0, "F_ex"))
        outer = rule.opening_force(self._moment(force), *self.layout)
        working: Working = {"α": self.alpha, "greatest preload, kN": preload_kn}
        working |= {"S·F, kN": force, "on the joint at the furthest bolt, kN": outer}
        doubt = "" if F_ex else f"F_ex needs {NEEDS['F_ex']}."
        if keys.load_share:
            working["share of the load"] = keys.load_share
        else:
            where, doubt = "preload alone", f"It needs load_share in {ID}."
        bolt = rule.preloaded_force(preload_kn, outer, keys.load_share or 0)
        figures, clause = (self._stress(bolt), keys.proof_mpa), hub.clause("1")
        label = "Blade bolts, stress from α times the preload and their share of the load"
        self.results.check(
            f"{ID}.tightening", *figures, "MPa", clause, label, where, working, doubt
        )

    def _fatigue(self, closed: bool) -> None:
        """The root of a preloaded thread has yielded, so neither the waiver nor the shafts' S-N
        curve applies."""
        keys, loads, clause = self.keys, self.hub.loads, self.hub.clause("1(1)")
        label = "Blade bolts, fatigue"
        if not (keys.preload_kn and keys.load_share and keys.fatigue_strength_mpa):
            reason = f"It needs preload_kn, load_share and fatigue_strength_mpa in {ID}."
            self.results.not_assessed(f"{ID}.fatigue", "MPa", clause, label, reason)
            return
        share = keys.load_share if closed else 1
        force = rule.opening_force(self._moment((loads.Fb + loads.Ff) / 2), *self.layout)
        amplitude = self._stress(share * force)
        rho = one_slope_rho(loads.Nice, keys.sn_slope, 1) if keys.sn_slope else 1
        working: Working = {"largest amplitude, MPa": amplitude, "share of the load": share}
        working |= {"ρ": rho, "safety factor": FATIGUE_SAFETY}
        figures = rho * amplitude, keys.fatigue_strength_mpa / FATIGUE_SAFETY
        where = "" if closed else "the joint opens"
        self.results.check(f"{ID}.fatigue", *figures, "MPa", clause, label, where, working)
