"""The belt's utilisation on the hull, on the shell expansion and along the ship; and its steel."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from icebelt.loadcases.zones import OUTSIDE
from icebelt.postproc.area_plan import AreaPlan, HullDrawing, Zone
from icebelt.postproc.hull_views import PLAIN, both_sides
from icebelt.postproc.report_layout import measures_strength
from icebelt.postproc.scene import Bar, Bars, Chart, Curve, Picture, ResultMesh, Surface, View
from icebelt.rules.arrays import Floats, Ints
from icebelt.stages.belt import usage
from icebelt.stages.belt.assess import BayResult
from icebelt.stages.belt.coverage import Coverage
from icebelt.stages.belt.tables import Masses
from icebelt.stages.context import Context

MESH = "belt.vtu"
_PASSES = {0.6: "#deebf7", 0.7: "#b5d4ea", 0.8: "#74add1", 0.9: "#3b82bd", 1.0: "#08458a"}
_OTHERS = {"fail": "#d7191c", "not assessed": "#f0a202", "not strengthened": "#ffffff"}
_GAP = "Ice belt in no bay"
_REST = {"Fails": _OTHERS["fail"], "Not assessed": _OTHERS["not assessed"], _GAP: "#fde3a7"}
_REST |= {"Not strengthened": _OTHERS["not strengthened"]}


def legend_of(passes: str) -> dict[str, str]:
    return {f"{passes}, up to {top:.1f}": colour for top, colour in _PASSES.items()} | _REST


def array_name(check: str) -> str:
    return f"{check}_utilisation"


def show(
    context: Context, plan: AreaPlan, coverage: Coverage, found: Sequence[BayResult], masses: Masses
) -> None:
    basis = "each bay's highest utilisation in the checks of strength"
    passes = "Passes"
    if not usage.direct_ids(found):
        basis, passes = f"{basis}, by the formulas alone", usage.BY_FORMULAS.capitalize()
    colours = legend_of(passes)
    labels = np.where(coverage.gap, len(found), coverage.labels)
    keys = [*(_key(each, passes) for each in found), _GAP]
    legend = {
        key: colour
        for key, colour in colours.items()
        if key in keys[: len(found) + coverage.gap.any()]
    }
    legend["Outside the bays"] = PLAIN
    mesh = _mesh(coverage, labels, keys, found, colours)
    context.meshes.append(mesh)
    shell = [Surface(mesh.points, mesh.cells, [*colours.values(), PLAIN], mesh.cell_data["status"])]
    views = [
        View("From starboard", shell, (0, -1, 0), axes=("x, m", "z, m")),
        View("From ahead and below", shell, (0.75, -1, -0.28)),
    ]
    caption = f"The belt on the hull: {basis}."
    context.pictures.append(Picture("belt.hull", "belt-hull.png", caption, views, legend=legend))
    caption = f"The belt on the shell expansion: {basis}. The bays are numbered."
    drawn = _plan(plan, coverage, labels, keys, found, colours)
    context.charts.append(
        HullDrawing("belt.expansion", "belt-expansion.png", caption, drawn, "expansion")
    )
    if any(map(usage.governing, found)):
        context.charts.append(_along(found))
    bars = [Bar(name, sum(parts.values())) for name, parts in masses.items()]
    caption = "Steel in each belt: both sides, as built."
    context.charts.append(Bars("belt.mass", "belt-mass.png", caption, "Steel, t", bars))


def _key(found: BayResult, passes: str) -> str:
    if (state := usage.state(found)) != "pass":
        return "Fails" if state == "fail" else state.capitalize()
    top = next((top for top in _PASSES if usage.utilisation(found) <= top), 1.0)
    return f"{passes}, up to {top:.1f}"


def _mesh(
    coverage: Coverage,
    labels: Ints,
    keys: Sequence[str],
    found: Sequence[BayResult],
    colours: dict[str, str],
) -> ResultMesh:
    def spread(values: Sequence[float]) -> Floats:
        return np.tile(np.array([*values, np.nan, np.nan])[labels], 2)

    numbers = np.array([*(each.bay.number for each in found), OUTSIDE, OUTSIDE])[labels]
    status = np.array([*map([*colours].index, keys), OUTSIDE])[labels]
    arrays = {"status": np.tile(status, 2), "bay": np.tile(numbers, 2)}
    arrays["utilisation"] = spread([*map(usage.utilisation, found)])
    arrays |= {array_name(id): spread(values) for id, (_, values) in _by_check(found).items()}
    shell = both_sides(coverage.triangles, status, colours)
    kept = np.diff(np.sort(shell.cells)).all(axis=1)  # a cut along an edge leaves empty triangles
    shell = replace(
        shell, cells=shell.cells[kept], cell_data={k: v[kept] for k, v in arrays.items()}
    )
    return replace(shell, file=MESH, title="Belt", labels={"status": colours})


def _by_check(found: Sequence[BayResult]) -> dict[str, tuple[str, list[float]]]:
    """The label of each check of strength, and its utilisation in every bay."""
    worst = {id: usage.worst_bay(found, id).checks[id] for id in usage.check_ids(found)}
    return {
        id: (
            check.label,
            [(b.checks[id].utilisation if id in b.checks else None) or np.nan for b in found],
        )
        for id, check in worst.items()
        if measures_strength(id, check)
    }


def _plan(
    areas: AreaPlan,
    coverage: Coverage,
    labels: Ints,
    keys: Sequence[str],
    found: Sequence[BayResult],
    colours: dict[str, str],
) -> AreaPlan:
    zones = [
        Zone(each.bay.name, str(each.bay.number), key, colours[key])
        for each, key in zip(found, keys, strict=False)
    ]
    zones.append(Zone("gap", "", _GAP, colours[_GAP]))
    cut = replace(areas, triangles=coverage.triangles, labels=labels, zones=zones)
    return replace(cut, reaches=[], subject="bays", legend=[*colours])


def _along(found: Sequence[BayResult]) -> Chart:
    """Belts at other heights share their x, so each bay is a stroke of its own."""
    x = np.array([(*each.bay.x_m, np.nan) for each in found]).ravel()
    limit = Curve("Limit", np.array([np.nanmin(x), np.nanmax(x)]), np.ones(2), "k:")
    direct, panels = usage.direct_ids(found), dict[str, list[Curve]]()
    for id, (label, values) in _by_check(found).items():
        panel = "Direct calculation" if id in direct else "Formulas"
        panels.setdefault(f"{panel}, utilisation", [limit]).append(
            Curve(label, x, np.repeat(values, 3))
        )
    caption = "Each bay's utilisation, along the ship. A gap is a bay that has no such figure."
    return Chart("belt.along", "belt-along.png", caption, "x, m", panels, panel_height_in=2.6)
