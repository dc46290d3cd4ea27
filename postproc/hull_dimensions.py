"""The frame scale and the dimensions on a drawing of the hull's areas."""

from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import AbstractPathEffect, withStroke
from scipy.optimize import isotonic_regression

from icebelt.meshing.expansion import expand
from icebelt.postproc.area_plan import AreaPlan, Projection, Reach
from icebelt.postproc.area_raster import AreaRaster
from icebelt.rules.arrays import Floats

FONT_PT = 8
HALO: list[AbstractPathEffect] = [withStroke(linewidth=2.4, foreground="white")]
_RIM = [withStroke(linewidth=1.5, foreground="white")]
TAG: dict[str, Any] = {
    "fontsize": FONT_PT,
    "bbox": {"fc": "white", "ec": "none", "pad": 0.8},
    "annotation_clip": False,
    "zorder": 6,
}
_LABEL_SHARE = 0.14  # of the drawing's width, that a border's label takes
_FIGURE_SHARE = 0.07  # of the hull's length, that a height's figure takes


def mark_frames(axes: Axes, plan: AreaPlan, x_label: str) -> None:
    scale, limits = plan.scale, axes.get_xlim()
    bay = np.diff(scale.x_m).min() / (limits[1] - limits[0])
    step = next(step for step in (1, 5, 10, 20, 50, 100, 200, 500) if step * bay > 0.032)
    named = scale.numbers % step == 0
    axes.set_xticks(scale.x_m[named], [str(number) for number in scale.numbers[named]])
    axes.set_xticks(scale.x_m[scale.numbers % (1 if bay > 0.002 else 5) == 0], minor=True)
    axes.set_xlim(limits)
    axes.tick_params(axis="x", which="minor", width=0.4)
    axes.grid(axis="x", color="black", alpha=0.18, linewidth=0.4)
    stations = "Stations, L/20 apart. They are not frames: hull.frames is not given"
    axes.set_xlabel("Frames" if scale.kind == "Frame" else stations, fontsize=FONT_PT, labelpad=2)
    metres = axes.secondary_xaxis(0)
    metres.spines["bottom"].set_position(("outward", 31))
    metres.tick_params(labelsize=FONT_PT)
    metres.set_xlabel(x_label, fontsize=FONT_PT, labelpad=2)
    axes.axhline(0, color="black", linewidth=0.4)
    for name, x in (("AP", 0), ("FP", plan.hull.x_stem_m)):
        axes.axvline(x, color="black", linewidth=0.6, linestyle=(0, (12, 2, 2, 2)))
        at = x, axes.get_ylim()[1]
        axes.annotate(name, at, ha="center", va="top", weight="bold", **TAG)


def dimension_limits(axes: Axes, plan: AreaPlan, projection: Projection) -> None:
    """A dotted line from the frame scale up to each border's x and frame."""
    limits = sorted((k for k in plan.limits if k.on != "LIWL"), key=lambda limit: limit.x_m)
    (left, right), x = axes.get_xlim(), np.array([limit.x_m for limit in limits])
    shares, pitch = (x - left) / (right - left), min(_LABEL_SHARE, 1 / len(x))
    rows = pitch * (np.arange(len(x)) + 0.5)
    places = rows + np.clip(isotonic_regression(shares - rows).x, 0, 1 - pitch * len(x))
    heights = _flat(plan, projection, x, plan.hull.uiwl.at(x))
    leader = {"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0, "relpos": (0.5, 0)}
    for limit, share, place, height in zip(limits, shares, places, heights, strict=True):
        axes.axvline(limit.x_m, color="black", linewidth=0.6, linestyle=":")
        if limit.on:
            axes.plot(limit.x_m, height, "o", color="white", mec="black", ms=3.5, zorder=7)
        name = fill(limit.title, 19)
        axes.annotate(
            "\n".join([name, f"x = {limit.x_m:.2f} m", plan.scale.place(limit.x_m) or "no frame"]),
            (share, 1),
            (place, 12),
            xycoords="axes fraction",
            textcoords=("axes fraction", "offset points"),
            arrowprops=leader,
            ha="center",
            va="bottom",
            **TAG,
        ).set_fontsize(FONT_PT * pitch / _LABEL_SHARE)


def dimension_reaches(
    axes: Axes, plan: AreaPlan, projection: Projection, raster: AreaRaster
) -> None:
    """An arrow from a waterline to each border. Its figure is a height, also along a girth."""
    room = _FIGURE_SHARE * (raster.extent[1] - raster.extent[0])
    arrow = {"arrowstyle": "<|-|>", "shrinkA": 0, "shrinkB": 0, "mutation_scale": 5}
    arrow |= {"lw": 0.6, "fc": "black", "path_effects": _RIM}
    spans = [(x0, x1) for (x0, x1), _ in plan.boxes.values()]
    spans += [(x, x) for x in (0, plan.hull.x_stem_m, *(limit.x_m for limit in plan.limits))]
    taken = {name: spans.copy() for name in plan.waterlines}
    for reach in sorted(plan.reaches, key=lambda reach: len(reach.x_m)):
        if (x := _place(plan, reach, taken[reach.waterline], room)) is None:
            continue
        z = plan.waterlines[reach.waterline].at(x) + np.array([0, reach.rise_m])
        start, end = _flat(plan, projection, np.array([x, x]), z)
        if not np.isfinite(start + end) or z[1] > plan.hull.surface.high[2]:
            continue  # one of its ends is off the shell
        taken[reach.waterline].append((x, x + room))
        axes.annotate("", (x, start), (x, end), arrowprops=arrow, zorder=7)
        raster.take(np.array([x, min(start, end)]), np.array([x, max(start, end)]))
        inches = abs(end - start) / np.ptp(axes.get_ylim()) * axes.bbox.height / axes.figure.dpi
        beyond = "bottom" if reach.rise_m > 0 else "top"
        at, va = ((start + end) / 2, "center") if inches > 0.13 else (end, beyond)
        text = f"{'Δz ' if projection == 'expansion' else ''}{abs(reach.rise_m):.2f}"
        axes.annotate(text, (x, at), (4, 0), textcoords="offset points", va=va, **TAG)


def _place(
    plan: AreaPlan, reach: Reach, taken: list[tuple[float, float]], room: float
) -> float | None:
    """x where the shell is upright, and the figure is clear of others, as far as it can be."""
    if len(x := reach.x_m) < 2:
        return float(x[0]) if len(x) else None
    z = plan.waterlines[reach.waterline].at(x) + np.array([[0], [reach.rise_m]])
    flare = np.ptp(plan.hull.surface.half_breadth(x, z), axis=0) / abs(reach.rise_m)
    cost = np.minimum(flare, 4) / 4 + 0.1 * (x - x[0]) / np.ptp(x)
    for aft, fore in taken:
        overlap = np.minimum(x + room - aft, fore - x + room / 5) / room
        cost += (overlap > 0) * (1.5 + np.minimum(overlap, 1) if fore > aft else 0.5)
    return float(x[np.nanargmin(cost)]) if np.isfinite(cost).any() else None


def _flat(plan: AreaPlan, projection: Projection, x: Floats, z: Floats) -> Floats:
    """The height or the girth of points on the shell."""
    if projection == "profile":
        return z
    return expand(plan.triangles, np.c_[x, plan.hull.surface.half_breadth(x, z), z])[:, 1]
