"""The FE calculation of a blade: its model, its load cases, and its static and fatigue verdict."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from icebelt.loadcases.blade_cases import blade_case
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_skin import clamped_in_fillet
from icebelt.postproc.blade_views import BladeViews
from icebelt.postproc.results import Table
from icebelt.postproc.stress import largest_principal, von_mises
from icebelt.rules.arrays import Floats
from icebelt.solver.deck import Deck, make_decks
from icebelt.solver.solution import Solution
from icebelt.stages.blade_model import describe_mesh, generated_mesh
from icebelt.stages.blade_rules import BladeRules, record_spindle_torque
from icebelt.stages.blade_studies import study_blade
from icebelt.stages.blade_verdict import BladeVerdict, leave_blade_unjudged
from icebelt.stages.context import AGREEMENT_WARNING_PERCENT, Context, Solved, record_agreement
from icebelt.stages.kept import solve
from icebelt.stages.own_blade_doubts import Balance, mesh_doubts


class BladeJob:
    def __init__(self, context: Context, rules: BladeRules, form: BladeForm):
        context.say("Finding the load areas" if rules.particulars.own else "Meshing the blade")
        self.context, self.rules, self.form = context, rules, form
        keys, self.own = rules.particulars.keys, rules.particulars.own
        if self.own:
            self.mesh = self.own.mesh(context, form)
        else:
            self.mesh = generated_mesh(keys, form, cache=context.cache)
        self.doubts = mesh_doubts(form, self.mesh) if self.own else []
        self.model = self.mesh.model
        self.loaded = [
            blade_case(form, self.mesh, load, rules.clauses.cases) for load in rules.loads
        ]
        self.cases = [loaded.case for loaded in self.loaded]
        self.views = BladeViews(form, self.mesh)
        self._describe()

    @cached_property
    def decks(self) -> list[Deck]:
        return make_decks(self.model, self.cases)

    def _describe(self) -> None:
        context, results, clause = self.context, self.context.results, self.rules.clauses.cases
        record_spindle_torque(context, self.rules, max(c.spindle_torque_knm for c in self.loaded))
        elements, scope = describe_mesh(self.mesh)
        results.value("blade.elements", len(self.model.cells), "count", clause, elements)
        results.tables["blade.cases"] = Table(
            title="Load cases",
            columns=[
                "Case",
                "Load",
                "Force, kN",
                "Area, m²",
                "Pressure, MPa",
                "Angle, °",
                "Spindle torque, kNm",
            ],
            rows=[
                [
                    c.case.name,
                    c.load.label,
                    c.load.force_kn,
                    c.area_m2,
                    c.pressure_mpa,
                    c.angle_deg,
                    c.spindle_torque_knm,
                ]
                for c in self.loaded
            ],
            note=f"{clause}. The angle is the resultant's, to the normal of the 0.7R chord. The "
            "spindle axis is the radial line through the middle of the root's chord.",
        )
        metal = max(self.model.sections, key=lambda section: len(section.elements)).material
        results.assume(
            "blade", f"E = {metal.youngs_mpa:.0f} MPa and ν = {metal.poisson:g}. {scope}"
        )
        for doubt in self.doubts:
            results.warn(doubt)
        context.pictures.append(self.views.loads_picture(self.loaded))

    def leave_unjudged(self, reason: str) -> None:
        leave_blade_unjudged(self.context.results, self.rules.clauses, reason)
        self.context.meshes.append(self.views.result_mesh(self.loaded))

    @cached_property
    def builtin(self) -> list[Solution]:
        return solve(self.context.cache, self.model, self.cases)

    def judge(self, solved: Solved | None) -> None:
        if solved:
            peaks = self._peaks(self.builtin), self._peaks(solved.solutions)
            record_agreement(self.context, "blade", solved.source, *peaks)
        solutions = solved.solutions if solved else self.builtin
        self._record_movement(solutions)
        stresses = {
            load.number: s.stress_mpa for load, s in zip(self.rules.loads, solutions, strict=True)
        }
        doubt = self._doubt(solutions, stresses) if self.own else ""
        verdict = BladeVerdict(self.context, self.rules, self.form, self.mesh)
        fields = verdict.record(stresses, confirmed=solved is not None, doubt=doubt)
        if not self.own:
            study_blade(self.context, self.rules, self.form, self.mesh, stresses)
        self.context.meshes.append(self.views.result_mesh(self.loaded, solutions, **fields))

    def _doubt(self, solutions: Sequence[Solution], stresses: dict[int, Floats]) -> str:
        """icebelt cannot refine the user's mesh, so its stresses are held to statics."""
        results, balance = self.context.results, Balance(self.rules, self.form, self.mesh, stresses)
        balance.record(self.context)
        results.warn("The blade's mesh is yours. Show by a finer one that its peak has converged.")
        doubts = balance.doubts()
        if clamped_in_fillet(self.model):
            doubts.append(
                "The blade is clamped right under its fillet, which can take 20 % off the stress "
                "there. Put some of the hub between the fillet and the supports."
            )
        ours, theirs = (self._peaks(found)["von Mises"] for found in (self.builtin, solutions))
        if (short := 100 * (1 - theirs / ours).max()) > AGREEMENT_WARNING_PERCENT:
            doubts.append(
                f"A peak stress is {short:.0f} % under the built-in solver's on the same mesh. "
                "Refine the mesh, or give the stresses of the midside nodes too."
            )
        for doubt in doubts:
            results.warn(doubt)
        return " ".join([*self.doubts, *doubts])

    def _peaks(self, solutions: Sequence[Solution]) -> dict[str, Floats]:
        """Each case's stresses, to which the two utilisations are in proportion, or nearly."""
        stress = np.array([solution.stress_mpa[self.mesh.judged] for solution in solutions])
        measures = {"von Mises": von_mises(stress), "principal": np.abs(largest_principal(stress))}
        return {name: values.max(axis=1) for name, values in measures.items()}

    def _record_movement(self, solutions: Sequence[Solution]) -> None:
        results, clause = self.context.results, self.rules.clauses.static
        for case, solution in zip(self.cases, solutions, strict=True):
            id, name = f"blade.case.{case.name}", f"Case {case.name}"
            reaction = float(np.linalg.norm(solution.reaction_n)) / 1000
            if np.isfinite(reaction):  # another solver's file may lack it, and the deflection
                results.value(f"{id}.force", reaction, "kN", case.clause, f"{name}, reaction")
            deflection = np.linalg.norm(solution.displacement_mm, axis=1).max()
            if np.isfinite(deflection):
                results.value(f"{id}.deflection", deflection, "mm", clause, f"{name}, deflection")
