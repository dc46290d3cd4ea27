"""The tables, chart, picture and result mesh of the non-linear runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from icebelt.postproc.nonlinear_measures import Outcome, Set
from icebelt.postproc.results import Table
from icebelt.postproc.scene import Chart, Curve, Picture, ResultMesh, Scale, Surface, View
from icebelt.postproc.side_fields import result_mesh
from icebelt.postproc.side_views import SideViews
from icebelt.rules.arrays import Floats

MEMBER_ROWS = 12
DRAWN_SHARE = 0.03  # the largest movement is drawn as up to this share of the assessed part's size


def run_table(outcomes: Sequence[Outcome]) -> Table:
    def largest(sets: list[Set]) -> float | None:
        return max((round(found.size_mm, 2) for found in sets), default=None)

    return Table(
        title="Non-linear runs",
        columns=[
            "Case",
            "Normal set, mm",
            "Sideways set, mm",
            "Plating's set, mm",
            "Twice-elastic-slope load",
            "Load reached",
            "End",
        ],
        rows=[
            [
                o.case.name,
                largest(o.normal),
                largest(o.sideways),
                None if o.plating_mm is None else round(o.plating_mm, 2),
                o.weakest.collapse if o.weakest and o.weakest.collapse < np.inf else "not reached",
                o.history.reached,
                f"stopped converging in {o.history.stalled}" if o.history.stalled else "whole run",
            ]
            for o in outcomes
        ],
        note="Loads are multiples of the design patch. Sets are the largest of any span or panel.",
    )


def set_table(outcomes: Sequence[Outcome], limit: float) -> Table:
    """`limit` is a share of the span."""
    worst: dict[str, dict[int, Set]] = {}
    for outcome in outcomes:
        for column, sets in enumerate((outcome.normal, outcome.sideways)):
            for found in sets:
                row = worst.setdefault(found.span.label, {})
                row[column] = max(row.get(column, found), found, key=lambda s: s.size_mm)
    ranked = sorted(worst.values(), key=lambda row: -round(max(s.share for s in row.values()), 7))
    return Table(
        title="Permanent set of the members' spans",
        columns=["Span", "Length, mm", "Limit, mm", "Normal, mm", "Sideways, mm"],
        rows=[
            [
                row[0].span.label,
                row[0].span.member.length_mm,
                limit * row[0].span.member.length_mm,
                *(round(row[k].size_mm, 2) if k in row else None for k in (0, 1)),
            ]
            for row in ranked[:MEMBER_ROWS]
        ],
        note=f"The worst {min(MEMBER_ROWS, len(ranked))} of {len(ranked)} spans, over all runs.",
    )


def curve_table(outcomes: Sequence[Outcome]) -> Table:
    curves = [(o, o.weakest) for o in outcomes if o.weakest]
    return Table(
        title="Load against deflection",
        columns=["Case", "Load / design", "Force, kN", "Span's deflection, mm", "Largest, mm"],
        rows=[
            [o.case.name, round(load, 4), load * o.case.force_kn, round(own, 3), round(largest, 3)]
            for o, curve in curves
            for load, own, largest in zip(
                o.history.load,
                curve.deflection_mm,
                np.linalg.norm(o.history.displacement_mm, axis=2).max(axis=1),
                strict=True,
            )
        ],
        note="The span is the one nearest to collapse, and the largest movement is of any node. "
        + " ".join(f"Case {o.case.name}: {curve.span.label}." for o, curve in curves),
    )


@dataclass(frozen=True)
class NonlinearViews:
    side: SideViews

    def chart(self, outcomes: Sequence[Outcome], overload: float) -> Chart:
        panels = {}
        for outcome in outcomes:
            if (curve := outcome.weakest) is None:
                continue
            load, deflection = np.r_[0, outcome.history.load], np.r_[0, curve.deflection_mm]
            line = np.linspace(0, load.max(), 60)
            limit = curve.limit_mm(line)
            reach = np.array([0, max(deflection.max(), limit.max())])
            curves = [
                Curve(curve.span.label.replace(", ", ",\n"), deflection, load, ".-"),
                Curve("collapse line", limit, line, "--"),
                Curve("overload required", reach, np.full(2, overload), ":"),
            ]
            if curve.collapse < np.inf:
                at = np.array([curve.collapse])
                curves.append(Curve(f"collapse at {at[0]:.2f}", curve.limit_mm(at), at, "o"))
            if outcome.history.stalled:
                at = np.full(2, outcome.history.reached)
                curves.append(Curve(f"stopped converging at {at[0]:.2f}", reach, at, "r-."))
            panels[f"Load / design, case {outcome.case.name}"] = curves
        caption = (
            "Loading, unloading and overloading, for the span nearest to collapse in each run. It "
            "has collapsed where its curve crosses the dashed line."
        )
        x_label = "Deflection normal to the shell, from the span's chord, mm"
        file = f"{self.side.stem}-load-deflection.png"
        return Chart(f"{self.side.id}.load_deflection", file, caption, x_label, panels)

    def picture(self, worst_set: Outcome | None, weakest: Outcome) -> Picture:
        views, history = [], weakest.history
        if worst_set and worst_set.left_mm is not None:
            left, case = worst_set.left_mm, worst_set.case.name
            views.append(self._moved(f"Permanent set, case {case}", left))
            strain = self._strain_percent(worst_set)
            scale = Scale("Plastic strain, %", float(np.nanmax(strain, initial=0)) or 1)
            title = f"Plastic strain, case {case}"
            views.append(self._view(title, 0 * left, np.where(strain > 0, strain, np.nan), scale))
        title = f"At {history.load.max():.2f} times the load, case {weakest.case.name}"
        views.append(self._moved(title, history.displacement_mm[history.load.argmax()]))
        caption = (
            "The assessed part from inboard: what the design patch leaves behind, and the shape "
            "under the greatest load. Grey elements have not yielded."
        )
        file = f"{self.side.stem}-nonlinear.png"
        return Picture(f"{self.side.id}.nonlinear", file, caption, views, 2)

    def mesh(self, outcomes: Sequence[Outcome]) -> ResultMesh:
        title = f"{self.side.title}, non-linear"
        mesh = replace(result_mesh(self.side, []), file=self.side.nonlinear_file, title=title)
        for outcome in outcomes:
            history, case = outcome.history, f"case_{outcome.case.name}"
            last = history.displacement_mm[history.load.argmax()]
            mesh.point_data[f"{case}_greatest_load_displacement_mm"] = last
            if history.loaded is not None:
                moved = history.displacement_mm[history.loaded]
                mesh.point_data[f"{case}_displacement_mm"] = moved
            if outcome.left_mm is not None:
                mesh.point_data[f"{case}_permanent_set_mm"] = outcome.left_mm
                mesh.cell_data[f"{case}_plastic_strain_percent"] = self._strain_percent(outcome)
        return mesh

    def _strain_percent(self, outcome: Outcome) -> Floats:
        assert outcome.history.plastic_strain is not None
        return 100 * outcome.history.plastic_strain

    def _moved(self, title: str, moved_mm: Floats) -> View:
        model = self.side.structure.model
        size = np.linalg.norm(moved_mm, axis=1)[model.cells]
        top = max(
            float(size[self.side.structure.assessed].max()), 0.1
        )  # so that rounding errors show as nothing
        extent = np.ptp(model.points_mm[model.cells[self.side.structure.assessed, 0]], axis=0).max()
        times = float(f"{np.clip(DRAWN_SHARE * extent / top, 1, 100):.1g}")
        title += f", drawn × {times:g}"
        return self._view(title, times * moved_mm, size.mean(axis=1), Scale("Movement, mm", top))

    def _view(self, title: str, moved_mm: Floats, values: Floats, scale: Scale) -> View:
        model, shown = self.side.structure.model, self.side.structure.assessed
        points = (model.points_mm + moved_mm) / 1000
        surface = Surface(points, model.cells[shown], values=values[shown])
        return View(title, [surface], self.side.inside, self.side.up, scale=scale)
