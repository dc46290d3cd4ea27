"""Shedding a blade: the failure load as a load case, and by an elastic-plastic analysis."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from icebelt.loadcases.blade_failure import HALF_BAND, SENSES, FailureLoading
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import BladeMesh
from icebelt.postproc.results import Table
from icebelt.rules.scantling import Working
from icebelt.solver.deck import Deck, make_decks
from icebelt.solver.solution import Solution
from icebelt.stages.blade_rules import BladeRules
from icebelt.stages.context import Context, Job, Solved
from icebelt.stages.kept import solve
from icebelt.stages.shedding_loads import weakest_section
from icebelt.stages.shedding_plastic import PlasticJob


def shedding_jobs(
    context: Context, rules: BladeRules, form: BladeForm, mesh: BladeMesh
) -> list[Job]:
    method, weakest = rules.particulars.keys.shedding, weakest_section(rules.particulars)
    if method == "formula" or weakest is None:
        return []
    mesh = replace(mesh, model=replace(mesh.model, name="shedding"))
    loading = FailureLoading(form, mesh, weakest.radius_m)
    linear = LinearJob(context, loading, rules.clauses.failure)
    if method == "linear":
        return [linear]
    return [linear, PlasticJob(context, rules, loading, weakest.load_kn)]


class LinearJob:
    """F_ex with Q_sex, each way. The blade is meant to fail under them, so nothing is judged."""

    def __init__(self, context: Context, loading: FailureLoading, clause: str):
        self.context, self.loading, self.clause = context, loading, clause
        self.model = loading.mesh.model
        F_ex, Q_sex = (context.results.values[f"propeller.{id}"].value for id in ("Fex", "Qsex"))
        ahead, behind = loading.form.edges_from_spindle(0.8)
        edge = "leading" if ahead >= 0.8 * behind else "trailing"
        shares = loading.shares(Q_sex / F_ex * (1 if edge == "leading" else -1))
        self.cases = [
            loading.case(sense, F_ex, shares, clause, f"F_ex {sense} at 0.8R, with Q_sex")
            for sense in SENSES
        ]
        self._record_root()
        context.results.assume(
            "blade.shedding",
            f"In the decks called shedding, F_ex is spread over 0.8R ± {HALF_BAND:g}R, square to "
            f"the chord at {loading.weakest_radius_m / loading.form.radius:.3f}R. Its centre lies "
            f"{Q_sex / F_ex:.3f} m from the spindle axis towards the {edge} edge, so that the "
            "whole of F_ex acts with the whole of Q_sex. The blade's elastic stresses are not "
            "judged under it.",
        )

    def _record_root(self) -> None:
        results, loading = self.context.results, self.loading
        on_root = {case.name: loading.on_root(case) for case in self.cases}
        x, y, z = loading.form.spindle_axis()[0].round(4) + 0.0
        results.tables["blade.shedding.root_loads"] = Table(
            title="What blade failure puts on the hub",
            columns=["Case", *(f"F{k}, kN" for k in "xyz"), *(f"M{k}, kNm" for k in "xyz")],
            rows=[[name, *(np.ravel(loads).round(1) + 0.0)] for name, loads in on_root.items()],
            note=f"{self.clause}. The moments are about ({x:g}, {y:g}, {z:g}) m, where the spindle "
            "axis leaves the root; x runs ahead along the shaft, whatever the file's axes. The "
            "root's reactions are the opposite of these.",
        )
        _, bending, spindle = abs(loading.axes @ on_root["forward"][1])
        working: Working = {"formula": "F_ex·(0.8·R − r)", "r, m": loading.form.root}
        for id, value, label, figures in (
            ("root_moment", bending, "Bending moment at the root under F_ex", working),
            ("spindle_torque", spindle, "Spindle torque of the F_ex load cases", {}),
        ):
            results.value(f"blade.shedding.{id}", value, "kNm", self.clause, label, figures)

    @cached_property
    def decks(self) -> list[Deck]:
        return make_decks(self.model, self.cases)

    @cached_property
    def builtin(self) -> list[Solution]:
        return solve(self.context.cache, self.model, self.cases)

    def leave_unjudged(self, reason: str) -> None:
        self.context.results.assume("blade.shedding", f"The F_ex cases have no reaction. {reason}")

    def judge(self, solved: Solved | None) -> None:
        solutions = solved.solutions if solved else self.builtin
        for case, solution in zip(self.cases, solutions, strict=True):
            reaction = float(np.linalg.norm(solution.reaction_n)) / 1000
            if np.isfinite(reaction):  # another solver's file may lack it
                id, label = f"blade.shedding.{case.name}.force", f"F_ex {case.name}, reaction"
                self.context.results.value(id, reaction, "kN", self.clause, label)
