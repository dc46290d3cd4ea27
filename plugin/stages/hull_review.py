"""The review of the ice belt's extent: the table of borders, the drawings and the CAD files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from icebelt.meshing.frame_scale import FrameScale, frames, stations
from icebelt.meshing.hull import Hull
from icebelt.postproc.area_plan import (
    AreaPlan,
    BorderFile,
    HullDrawing,
    Limit,
    Projection,
    Reach,
    Zone,
)
from icebelt.postproc.results import Results, Table
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError
from icebelt.stages.context import Context

_BORDER = "hull.border."
_CAPTIONS: dict[Projection, str] = {
    "expansion": "Shell expansion of the hull areas. Each section's girth is laid off from the "
    "height of its foot on the centreline. A transom has no width here.",
    "profile": "Profile of the hull areas, from starboard. The flat of the bottom is edge on.",
}


def recorded_limits(results: Results) -> dict[str, Limit]:
    """The borders among the values, by the last part of their ids."""
    return {
        id.removeprefix(_BORDER): Limit(value.label.partition(", x")[0], value.value, value.clause)
        for id, value in results.values.items()
        if id.startswith(_BORDER)
    }


def review(
    context: Context,
    hull: Hull,
    cut: tuple[Floats, Ints],
    zones: Sequence[Zone],
    limits: Sequence[Limit],
    reaches: Sequence[Reach],
) -> None:
    """`cut` is the port shell's triangles, and their places in `zones`."""
    project, scale = context.project, _scale(context, hull)
    boxes = {s.name: (s.x_m, s.z_m) for s in project.structure if not s.flat}
    plan = AreaPlan(project.ship.ice_class, hull, *cut, zones, scale, limits, reaches, boxes)
    _tables(context, plan)
    for suffix in ("dxf", "step"):
        context.files[f"hull-borders.{suffix}"] = partial(_write, BorderFile(plan))
    for view, caption in _CAPTIONS.items():
        context.files[f"hull-borders-{view}.dxf"] = partial(_write, BorderFile(plan, view))
        names = f"hull.{view}", f"hull-{view}.png", caption
        context.charts.append(HullDrawing(*names, plan, view))


def surveyed(context: Context) -> AreaPlan:
    """What `review` was given, so that the shell is cut only once."""
    return next(chart.plan for chart in context.charts if isinstance(chart, HullDrawing))


def _write(file: BorderFile, path: Path) -> None:
    from icebelt.postproc.border_files import write_borders

    write_borders(file, path)


def _scale(context: Context, hull: Hull) -> FrameScale:
    keys = context.project.hull
    if not keys.frames:
        return stations(hull.x_stem_m)
    ranges = [(each.from_frame, each.to_frame, each.spacing_mm / 1000) for each in keys.frames]
    aft, fore = hull.surface.low[0], hull.surface.high[0]
    scale = frames(ranges, keys.frame_zero_m or 0, aft, fore)
    if not len(scale.x_m):
        problem = f"no frame lies on the hull, which runs from x = {aft:.1f} to {fore:.1f} m"
        raise InputError(problem, key="hull.frames", cure="Check hull.frame_zero_m.")
    if keys.aft_perpendicular_m is None:
        context.results.warn(
            "The frames are counted from an aft perpendicular that is only estimated, so their "
            "numbers may not be the ship's. Give hull.aft_perpendicular_m."
        )
    return scale


def _tables(context: Context, plan: AreaPlan) -> None:
    scale, zero = plan.scale, context.project.hull.frame_zero_m or 0
    note = f"Frame 0 is at x = {zero:g} m. #12 + 250 is 250 mm forward of frame 12."
    if scale.kind == "Station":
        note = (
            f"hull.frames is not given, so there are no frame numbers. Stations are L/20 = "
            f"{scale.x_m[1]:.3f} m apart, from 0 at the aft perpendicular to 20 at the UIWL's stem."
        )
    context.results.tables["hull.borders"] = Table(
        title="Borders across the ship",
        columns=["Border", "x, m", scale.kind, "Clause"],
        rows=[
            [
                limit.title,
                limit.x_m,
                scale.place(limit.x_m) or "beyond hull.frames",
                limit.clause,
            ]
            for limit in sorted(plan.limits, key=lambda limit: limit.x_m)
        ],
        note=note,
    )
    context.results.tables["hull.border_heights"] = Table(
        title="Borders along the ship",
        columns=["Border", "From", "Height, m", "Clause"],
        rows=[[r.name, r.waterline, r.rise_m, r.clause] for r in plan.reaches],
        note="Heights are vertical, and negative under the waterline. hull-borders.dxf and "
        "hull-borders.step hold every border as a curve.",
    )
