"""The direct calculation of a side structure: sweep, confirm, and judge."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from icebelt.loadcases.patch import Patch
from icebelt.postproc.buckling_gauge import FLOORED
from icebelt.postproc.gauges import Gauge
from icebelt.postproc.report_text import rounded_usage
from icebelt.postproc.report_text import usage as usage_text
from icebelt.postproc.side_checks import Envelope, loaded_by
from icebelt.postproc.side_fields import result_mesh, utilisation_array
from icebelt.postproc.side_pictures import map_picture, model_picture, stress_picture
from icebelt.solver.deck import Deck, make_decks
from icebelt.solver.solution import Solution
from icebelt.stages import side_record
from icebelt.stages.context import Context, Job, Solved, record_agreement
from icebelt.stages.eigen_job import EigenJob
from icebelt.stages.nonlinear_job import NonlinearJob
from icebelt.stages.side import Criterion, Side
from icebelt.stages.side_model import SideModel
from icebelt.stages.side_sweep import Swept, placer_inputs, sweep_side

_FLOOR = (
    "{} takes each frame's own compression. With the floor of 0.25 σ_F in Part C, "
    "20.2.5-6(3)(c)ii, its utilisation would be {}."
)


class SideJob(SideModel):
    def __init__(self, context: Context, side: Side):
        super().__init__(context, side)
        self.swept = self.envelopes()
        self._place_formulas()
        self._sweep()

    @cached_property
    def decks(self) -> list[Deck]:
        return make_decks(self.model, self.cases)

    def followers(self) -> list[Job]:
        """The calculations that only CalculiX can make, at the positions that the sweep found."""
        jobs: list[Job] = []
        if self.side.keys.eigen_buckling:
            worst = next(e for c, e in self.swept.items() if c.id == "buckling").worst
            case = self.cases[self.numbers.index(worst.case)]
            jobs.append(EigenJob(self.context, self.views, case, worst.demand, self._doubt))
        if self.side.keys.nonlinear:
            model = self.side.id, self.structure, self.views, self.cases
            jobs.append(NonlinearJob(self.context, *model, self.side.keys.yield_mpa, self._doubt))
        return jobs

    def _place_formulas(self) -> None:
        """Each formula check names the span that governs it, and is shown at its middle."""
        for id, check in self.context.results.checks.items():
            spans = self.side.shape.formula_spans if id.rpartition(".")[0] == self.side.id else []
            if span := next((s for s in spans if check.where.startswith(f"{s.where},")), None):
                check.place = self.views.place(span.points_m[len(span.points_m) // 2])

    def _sweep(self) -> None:
        context, keys, results = self.context, self.side.keys, self.context.results
        given = [
            p
            for at in keys.patches or []
            for p in self.placer.given(**at.model_dump(exclude_none=True))
        ]
        envelopes = {criterion.title: envelope for criterion, envelope in self.swept.items()}
        found = self._found(envelopes, given)
        found.fill(envelopes)
        if given:
            self._warn_of_given(given)
        else:
            self._warn_of_reach(found.off_model)
        self.tried, self.deflection_mm = found.tried, found.deflection_mm
        self.numbers, self.purposes = [*found.purposes], [*found.purposes.values()]
        self.patches = [self.tried[number] for number in self.numbers]
        self.cases, self.builtin = found.cases, found.solutions
        places = len({(patch.x_m, patch.z_m) for patch in self.tried})
        working = {"load cases": len(self.tried), "solved in full": len(self.cases)}
        results.value(
            f"{self.side.id}.positions",
            places,
            "count",
            self.side.clause,
            "Patch positions tried",
            {**working},
        )
        self.footprints = [self.placer.footprint(patch) for patch in self.patches]
        context.pictures.append(model_picture(self.views, self.patches, self.footprints[0]))
        if not given:
            steps = {size: self.placer.steps_m(size) for size in self.placer.sizes}
            context.pictures.append(map_picture(self.views, self.tried, steps, envelopes))

    def _found(self, envelopes: dict[str, Envelope], given: list[Patch]) -> Swept:
        context, name = self.context, self.side.keys.name
        doing = f"Sweeping {name}"
        context.say(doing)
        inputs = placer_inputs(self.placer), given, [*self.swept], self.strength
        return context.cache.slot("sweep", inputs, code=True).value(
            partial(sweep_side, self.placer, envelopes, given, partial(context.progress, doing)),
            f"the sweep of {name}",
        )

    def _warn_of_given(self, given: list[Patch]) -> None:
        results, side = self.context.results, self.side
        results.warn(f"{side.id} is judged at the given patches only, which may not be the worst.")
        ruled = [area.load for area in side.loads]
        for patch in given:
            if patch.load not in ruled and not any(
                patch.load.covers(area.load) for area in side.present
            ):
                results.warn(
                    f"{side.id}: the patch at x = {patch.x_m:g} m, z = {patch.z_m:g} m, "
                    f"of {patch.load.force_kn:.0f} kN, is not as severe as the rule's."
                )

    def _warn_of_reach(self, off_model: int) -> None:
        """A generated model is made large enough for its patches, but the analyst's may not be."""
        keys, results = self.side.keys, self.context.results
        if self.model.source is None:
            return
        corners = np.array([(x, z) for x in keys.x_m for z in keys.z_m])
        short = max(
            np.abs(self.placer.allowed(corners, size) - corners).max() for size in self.placer.sizes
        )
        if short > 0.01:
            results.warn(
                f"{self.side.id}: the patch stays wholly on the model, so its centre stops up to "
                f"{short:.2f} m short of the assessed part's edges. Extend the model to load those."
            )
        if off_model:
            results.warn(
                f"{self.side.id}: {off_model} positions were left out, where the patch would "
                "reach over an edge of the shell or an opening in it."
            )

    def leave_unjudged(self, reason: str) -> None:
        results, id = self.context.results, self.side.id
        for c in self.side.criteria:
            results.not_assessed(f"{id}.{c.id}", c.unit, c.clause, c.title, reason)
        results.tables[f"{id}.cases"] = side_record.case_table(
            self.cases, self.patches, self.purposes
        )
        self.context.meshes.append(result_mesh(self.views, self.footprints))

    def judge(self, solved: Solved | None) -> None:
        results, side = self.context.results, self.side
        solutions = list(solved.solutions if solved else self.builtin)
        record = self._record(solutions, confirmed=solved is not None)
        if solved:
            ours = {c.title: np.array(e.by_case)[self.numbers] for c, e in self.swept.items()}
            theirs = {c.title: np.array(e.by_case) for c, e in record.items()}
            record_agreement(self.context, side.id, solved.source, ours, theirs)
        case = max(record.values(), key=lambda envelope: max(envelope.by_case)).worst.case
        side_record.record_others(self.context, side, self.structure, self.cases, solutions)
        solutions = [*map(self._completed, solutions, self.builtin)]
        reactions = [float(np.linalg.norm(s.reaction_n)) / 1000 for s in solutions]
        label, working = (
            f"Reaction in the governing load case, {case + 1}",
            {"applied, kN": self.cases[case].force_kn},
        )
        results.value(f"{side.id}.force", reactions[case], "kN", side.clause, label, {**working})
        moves = [float(np.linalg.norm(s.displacement_mm, axis=1).max()) for s in solutions]
        moves += [] if side.keys.patches else [self.deflection_mm]
        results.value(f"{side.id}.deflection", max(moves), "mm", side.clause, "Largest deflection")
        table = results.tables[f"{side.id}.cases"] = side_record.case_table(
            self.cases, self.patches, self.purposes
        )
        table.columns += ["Reaction, kN", *(criterion.title for criterion in record)]
        for number, row in enumerate(table.rows):
            row += [reactions[number], *(rounded_usage(e.by_case[number]) for e in record.values())]
        results.tables[f"{side.id}.members"] = side_record.member_table(self.swept, self.tried)
        side_record.warn_of_frames(self.context, side, self.swept)
        usage = {criterion.title: envelope for criterion, envelope in self.swept.items()}
        self.context.pictures.append(stress_picture(self.views, case, solutions[case], usage))
        self.context.meshes.append(result_mesh(self.views, self.footprints, solutions, case, usage))

    def _completed(self, theirs: Solution, ours: Solution) -> Solution:
        """A file of stresses may hold no more than those."""
        lacking = {
            name: getattr(ours, name)
            for name in ("displacement_mm", "reaction_n")
            if not np.isfinite(getattr(theirs, name)).all()
        }
        for what in (name.split("_")[0] for name in lacking):
            said = f"The results read hold no {what}s, so those shown are the built-in solver's."
            if said not in self.context.results.assumptions.get(self.side.id, []):
                self.context.results.assume(self.side.id, said)
        return replace(theirs, **lacking)

    @property
    def _doubt(self) -> str:
        doubts = [self.side.shape.unmodelled, *(patch.load.doubt for patch in self.tried)]
        doubts += [] if self.side.keys.patches else [area.load.doubt for area in self.side.present]
        return " ".join(dict.fromkeys(filter(None, doubts)))

    def _record(self, solutions: list[Solution], confirmed: bool) -> dict[Criterion, Envelope]:
        """The checks of record, from the solutions of the governing positions."""
        results, record = self.context.results, {}
        loaded = loaded_by(self.structure, self.cases, solutions)
        for criterion, swept in self.swept.items():
            envelope = record[criterion] = Envelope(self.structure, swept.gauge, criterion.capacity)
            envelope.add(envelope.read(loaded))
            worst, id = envelope.worst, f"{self.side.id}.{criterion.id}"
            alone = loaded_by(self.structure, [self.cases[worst.case]], [solutions[worst.case]])
            where = side_record.where(worst, self.patches[worst.case])
            figures = (
                worst.demand,
                criterion.capacity,
                criterion.unit,
                criterion.clause,
                criterion.title,
            )
            doubt = self._doubt
            if worst.demand <= criterion.capacity < swept.worst.demand:
                doubt += (
                    f" The results of record pass it, but the built-in solver finds "
                    f"{max(swept.by_case):.3f}. Use a finer mesh."
                )
            working = swept.gauge.working(worst.row, alone)
            if criterion.id == "buckling":
                safety = self.context.project.rules.buckling_safety_factor
                working |= {"σ_F, MPa": self.side.keys.yield_mpa, "C_sf": safety}
                if FLOORED in working:
                    working[FLOORED] = floored = self._floored(swept.gauge, worst.row, solutions)
                    if floored > 1 >= worst.demand:
                        results.warn(_FLOOR.format(id, usage_text(floored)))
            else:
                working |= {"σ_yield, MPa": self.side.keys.yield_mpa}
            results.check(id, *figures, where, working, doubt.strip())
            results.checks[id].confirmed = confirmed
            case, field = self.cases[worst.case].name, utilisation_array(criterion.title)
            results.checks[id].place = self.views.place(worst.point_m, case, field)
        return record

    def _floored(self, gauge: Gauge, row: int, solutions: list[Solution]) -> float:
        """The frames' utilisation by the stricter reading, in any of the governing positions."""
        pairs = zip(self.cases, solutions, strict=True)
        each = (loaded_by(self.structure, [case], [solution]) for case, solution in pairs)
        return max(float(gauge.working(row, loaded)[FLOORED]) for loaded in each)
