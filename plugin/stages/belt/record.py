"""The checks, values and warnings of the belts, from those of their bays."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from icebelt.postproc.report_layout import measures_strength
from icebelt.postproc.results import Check, Place
from icebelt.project.belt import Belt
from icebelt.project.sizing import Member
from icebelt.rules.scantling import Working
from icebelt.stages.belt import tables, usage, views
from icebelt.stages.belt.assess import BayResult, require_sound
from icebelt.stages.belt.band import Band
from icebelt.stages.belt.coverage import TRANSOM, Coverage
from icebelt.stages.belt.covers import Cover, left_to
from icebelt.stages.belt.mass import PARTS, masses_t
from icebelt.stages.context import Context
from icebelt.stages.hull_review import surveyed

LEAST_GAP_M2 = 0.01
_UNMODELLED = {
    True: ("unmodelled", "Bays that do not lie wholly on the side"),
    False: ("lost", "Bays whose mesh, solution or worker failed"),
}
_FIGURE = re.compile(r"\d+(\.\d+)?")


class BeltRecord:
    def __init__(
        self, context: Context, band: Band, found: Sequence[BayResult], covers: Sequence[Cover]
    ):
        self.context, self.band, self.covers = context, band, covers
        self.bays = {each.bay.number: each for each in found}
        for each in (each for each in found if each.unmodelled):
            name = left_to(each.bay, band.zoning.hull.surface, covers)
            self.bays[each.bay.number] = replace(each, left_to=name)
        self._of_record: dict[str, int] = {}  # the bay that gives each FE check
        self._shown: set[int] = set()  # the bays whose own meshes are written
        for belt in context.project.belt:
            require_sound(belt, self.of(belt))

    def of(self, belt: Belt) -> list[BayResult]:
        return [each for each in self.bays.values() if each.bay.belt.name == belt.name]

    def confirm(self, found: BayResult, ids: Sequence[str], shown: bool) -> None:
        """A governing bay's figures of record take the place of its sweep's."""
        bay = found.bay
        self.bays[bay.number] = found
        self._of_record |= {f"belt.{bay.belt.name}.{id}": bay.number for id in ids}
        self._shown.update([bay.number] * shown)

    def write(self) -> None:
        context, found = self.context, [*self.bays.values()]
        plan = surveyed(context)
        coverage = Coverage(self.band, plan, [each.bay for each in found], self.covers)
        self._coverage(coverage)
        hull, masses = self.band.zoning.hull.surface, {}
        for belt in context.project.belt:
            masses[belt.name] = masses_t((each.bay for each in self.of(belt)), hull)
            self._mass(f"belt.{belt.name}", "its bays", masses[belt.name])
            self._checks(belt)
            self._unmodelled(belt)
            self._warn(belt)
        self._mass("belt", "all bays", {p: sum(m[p] for m in masses.values()) for p in PARTS})
        context.results.tables["belt.summary"] = tables.summary(context.project, found, masses)
        context.results.tables["belt.bays"] = tables.bays(found)
        self._assume()
        views.show(context, plan, coverage, found, masses)

    def _mass(self, id: str, where: str, parts: dict[Member, float]) -> None:
        label = f"Steel in {where}, both sides, as built"
        working: Working = {f"{PARTS[part]}, t": mass for part, mass in parts.items()}
        self.context.results.value(
            f"{id}.mass", sum(parts.values()), "t", self.band.clause, label, working
        )

    def _checks(self, belt: Belt) -> None:
        found = self.of(belt)
        for name in usage.check_ids(found):
            id = f"belt.{belt.name}.{name}"
            worst = usage.worst_bay(found, name)
            if id in self._of_record:
                solved = [each for each in found if each.bay.number in self._of_record.values()]
                worst = usage.worst_bay(solved, name)
            self.context.results.checks[id] = self._placed(worst, name)

    def _placed(self, found: BayResult, name: str) -> Check:
        bay, check = found.bay, found.checks[name]
        place = check.place
        if not (place and bay.number in self._shown):
            x, z = np.mean([bay.x_m, bay.belt.z_m], axis=1).tolist()
            y = -float(np.nan_to_num(self.band.zoning.hull.surface.half_breadth(x, z)))
            field = views.array_name(name) if measures_strength(name, check) else None
            place = Place(
                mesh=views.MESH, point_m=place.point_m if place else (x, y, z), field=field
            )
        where = f"bay {bay.number}: {check.where}".removesuffix(": ")
        return check.model_copy(update={"where": where, "place": place})

    def _unmodelled(self, belt: Belt) -> None:
        results, id, clause = self.context.results, f"belt.{belt.name}", self.band.clause
        found = [each for each in self.of(belt) if each.strengthened]
        working = {"not modelled": sum(bool(each.unmodelled) for each in found)}
        results.value(f"{id}.bays", len(found), "count", clause, "Bays", {**working})
        for off_the_side, (name, label) in _UNMODELLED.items():
            bare = (each for each in found if each.unmodelled and not each.left_to)
            if left := [each for each in bare if each.off_the_side == off_the_side]:
                reason = (
                    f"No model was solved of {usage.numbers(each.bay.number for each in left)}. "
                    f"In bay {left[0].bay.number}: {left[0].unmodelled.rstrip('.')}. The table of "
                    "bays has every reason."
                )
                results.not_assessed(f"{id}.{name}", "", clause, label, reason)

    def _coverage(self, coverage: Coverage) -> None:
        results, clause, gap = self.context.results, self.band.clause, coverage.gap_m2
        label = "Ice belt that lies in no bay and no structure, both sides"
        results.value("belt.uncovered", gap, "m²", clause, label)
        if coverage.beyond_m2 > LEAST_GAP_M2:
            results.warn(
                f"Outside the ice belt, {coverage.beyond_m2:.0f} m² of strengthened shell lie in "
                "no bay and no structure. The verdict does not cover its plating or its frames."
            )
        if gap > LEAST_GAP_M2:
            gaps = coverage.gaps()
            reason = f"{gap:.3g} m² lie in no bay: {'; '.join(gaps)}."
            reason += " Add a [[belt]] there, or widen one's z_m." * (gaps != [TRANSOM])
            reason += " icebelt cannot load a transom." * (TRANSOM in gaps)
            results.not_assessed("belt.coverage", "m²", clause, "The rest of the ice belt", reason)

    def _warn(self, belt: Belt) -> None:
        """Warnings that differ only in their figures are given once."""
        alike: dict[str, dict[int, str]] = {}
        for each in self.of(belt):
            for text in each.warnings:
                alike.setdefault(_FIGURE.sub("", text), {})[each.bay.number] = text
        for texts in alike.values():
            (first, text), where = next(iter(texts.items())), usage.numbers(texts)
            whose = f" (the figures are bay {first}'s)" * (len(set(texts.values())) > 1)
            self.context.results.warn(f"belt.{belt.name}, {where}{whose}: {text}")

    def _assume(self) -> None:
        for text in (
            "Each bay has a model of its own, which overlaps its neighbours'. The patch goes on "
            "past both ends of the bay, and takes its load from the zoning wherever it stands.",
            "A model has its own belt's scantlings throughout, also beyond a border.",
            "A patch carries the largest load of the areas that it overlaps. So a belt that is "
            "given by its area goes on for a patch's width into one with a smaller load. Check "
            "that its scantlings run as far as the table of the belt shows.",
            "The built-in solver assesses every bay. The figures of record are those of the bays "
            "in which it finds each check of the direct calculation at its worst.",
        ):
            self.context.results.assume("belt", text)
