"""The shell expansion and the profile of the hull's areas, seen from starboard."""

from itertools import product
from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from icebelt.postproc.area_plan import AreaPlan, HullDrawing, Line, Projection
from icebelt.postproc.area_raster import WATER, AreaRaster
from icebelt.postproc.hull_dimensions import (
    FONT_PT,
    HALO,
    TAG,
    dimension_limits,
    dimension_reaches,
    mark_frames,
)
from icebelt.postproc.lettering import as_typed
from icebelt.postproc.scene import round_box
from icebelt.rules.arrays import Floats

# On A4, 180 mm wide, this is 340 dots to the inch, and the lettering is over 6 points.
WIDTH_IN, DPI = 9.0, 270
LEFT_IN, RIGHT_IN, FOOT_IN, HEAD_IN = 0.6, 0.15, 1.75, 1.25
TALLEST_IN = {"expansion": 4.3, "profile": 3.4}
UNZONED = "#eeeeee"
_NAMES = {
    "expansion": ("Shell expansion", "Girth from the keel, m", "Girths"),
    "profile": ("Profile", "z over the baseline, m", "Heights"),
}
_DASHES: dict[str, Any] = {"UIWL": (0, (7, 2)), "LIWL": (0, (2.5, 1.5))}


def drawing_figure(drawing: HullDrawing) -> Figure:
    plan, projection = drawing.plan, drawing.projection
    raster = AreaRaster(plan, projection)
    figure, axes = _sheet(drawing, raster)
    _paint(axes, plan, raster)
    mark_frames(axes, plan, "x from the aft perpendicular, m")
    _lines(axes, plan, projection, raster)
    _structures(axes, plan, projection, raster)
    dimension_reaches(axes, plan, projection, raster)
    dimension_limits(axes, plan, projection)
    for text in (text for text in axes.texts if text.get_text()):
        raster.take(*_corners(axes, text))
    _name_areas(axes, plan, raster)
    _legend(figure, plan)
    return figure


def _sheet(drawing: HullDrawing, raster: AreaRaster) -> tuple[Figure, Axes]:
    """The upright scale is a whole multiple of the other, since a belt is a hundredth of a ship."""
    (aft, fore, low, high), (name, y_label, upright) = raster.extent, _NAMES[drawing.projection]
    aft = min(aft, 0)
    aft, fore, width = aft - 0.06 * (fore - aft), fore + 0.05 * (fore - aft), WIDTH_IN - LEFT_IN
    inches = (width - RIGHT_IN) / (fore - aft)
    stretch = max(int(TALLEST_IN[drawing.projection] / (inches * (high - low))), 1)
    low, high = min(low, 0) - 0.12 / (inches * stretch), high + 0.25 / (inches * stretch)
    tall = (high - low) * inches * stretch
    figure = Figure((WIDTH_IN, FOOT_IN + tall + HEAD_IN), DPI)
    box = np.array([LEFT_IN, FOOT_IN, width - RIGHT_IN, tall]) / np.tile(
        figure.get_size_inches(), 2
    )
    axes = figure.add_axes(tuple(box))
    axes.set(xlim=(aft, fore), ylim=(low, high), autoscale_on=False)
    axes.set_ylabel(y_label, fontsize=FONT_PT)
    axes.tick_params(labelsize=FONT_PT)
    axes.spines[["top", "right"]].set_visible(False)
    top = 1 - 0.1 / figure.get_figheight()
    title = f"{name}: {drawing.plan.ice_class} {drawing.plan.subject}"
    figure.text(box[0], top, title, fontsize=FONT_PT + 3, weight="bold", va="top")
    note = f"{upright} are drawn at {stretch} × the scale of lengths" if stretch > 1 else "To scale"
    if drawing.plan.reaches:
        note += "\nArrows give vertical heights from the ice waterlines, in m"
    figure.text(box[0] + box[2], top, note, fontsize=FONT_PT, va="top", ha="right")
    return figure, axes


def _paint(axes: Axes, plan: AreaPlan, raster: AreaRaster) -> None:
    colours = to_rgba_array([*(zone.colour for zone in plan.zones), "none", UNZONED])
    image = (255 * colours).round().astype(np.uint8)[raster.labels]
    axes.imshow(image, extent=raster.extent, origin="lower", aspect="auto", interpolation="none")
    shell = scipy.ndimage.gaussian_filter(np.pad(raster.labels != WATER, 3).astype(float), 1.2)
    x, y = (v[0] + (v[1] - v[0]) * np.arange(-3, len(v) + 3) for v in (raster.x, raster.y))
    axes.contour(x, y, shell, [0.5], colors="black", linewidths=0.9)


def _lines(axes: Axes, plan: AreaPlan, projection: Projection, raster: AreaRaster) -> None:
    lines = plan.flat_lines(projection)
    for line in lines:
        if line.zones:
            axes.plot(*line.points.T, color="black", linewidth=0.6)
    for name, waterline in plan.waterlines.items():
        parts = [line.points for line in lines if line.name == name]
        if projection == "profile":
            x = np.array([raster.extent[0], axes.get_xlim()[1]])
            parts = [np.c_[x, waterline.at(x)]]
        for part in parts:
            axes.plot(*part.T, color="white", linewidth=1.3)
            axes.plot(*part.T, color="black", linewidth=0.8, linestyle=_DASHES[name])
            raster.take_line(part)
        if parts:
            points, va = np.concatenate(parts), "bottom" if name == "UIWL" else "top"
            aft = tuple(points[np.lexsort([-points[:, 1], points[:, 0].round(1)])[0]])
            style: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "va": va}
            axes.annotate(name, aft, (-3, 0), fontsize=FONT_PT, path_effects=HALO, **style)


def _structures(axes: Axes, plan: AreaPlan, projection: Projection, raster: AreaRaster) -> None:
    for name, (x_m, z_m) in plan.boxes.items():
        x, z = round_box(x_m, z_m, 12)
        outline = Line(name, np.c_[x, np.nan_to_num(plan.hull.surface.half_breadth(x, z)), z])
        parts = [line.points for line in plan.flatten([outline], projection)]
        for part in parts:
            axes.plot(*part.T, color="black", linewidth=1.3, path_effects=HALO)
        if parts:
            points = np.concatenate(parts)
            raster.take(points.min(axis=0), points.max(axis=0))
            at = sum(x_m) / 2, points[:, 1].max()
            style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "bottom"}
            label = axes.annotate(name, at, (0, 3), style="italic", **style, **TAG)
            as_typed(label)  # before it is measured
            others = [text.get_window_extent() for text in axes.texts if text is not label]
            while label.get_window_extent().count_overlaps(others):
                label.xyann = 0, label.xyann[1] + FONT_PT + 3


def _name_areas(axes: Axes, plan: AreaPlan, raster: AreaRaster) -> None:
    """An area too narrow for its name has the legend's alone. Serifs tell BIi from BIl."""
    turn, sizes = (
        (90, (FONT_PT - 2.5, FONT_PT - 4))
        if plan.subject == "bays"
        else (0, (FONT_PT + 2, FONT_PT - 1))
    )
    for label in np.unique(raster.labels[raster.labels >= 0]):
        zone = plan.zones[label]
        colour = "white" if np.dot(to_rgb(zone.colour), [0.3, 0.6, 0.1]) < 0.5 else "black"
        for part in raster.parts(label):
            text = axes.text(0, 0, zone.tag, c=colour, family="serif", weight="bold", zorder=5)
            text.set(ha="center", va="center", bbox={"fc": zone.colour, "ec": "none", "pad": 0})
            for over_lines, size in product((False, True), sizes):
                text.set(fontsize=size, rotation=turn)
                needed = np.ptp(_corners(axes, text), axis=0) * [1.2, 0.95]
                if at := raster.room(part, needed, over_lines):
                    text.set_position(at)
                    break
            else:
                text.remove()


def _corners(axes: Axes, text: Text) -> Floats:
    return axes.transData.inverted().transform(text.get_window_extent().get_points())


def _legend(figure: Figure, plan: AreaPlan) -> None:
    zones = [plan.zones[label] for label in np.unique(plan.labels) if label >= 0]
    if plan.legend:
        zones.sort(key=lambda zone: plan.legend.index(zone.legend))
    outside = f"Outside the {plan.subject.removeprefix('hull ')}"
    fills = {zone.legend: zone.colour for zone in zones} | {outside: UNZONED}
    keys: list[Any] = [Patch(fc=c, ec="black", lw=0.5, label=text) for text, c in fills.items()]
    for name, line in plan.waterlines.items():
        level = line.aft_m == line.fore_m
        draught = f"{line.aft_m:.2f}" + ("" if level else f" aft, {line.fore_m:.2f}")
        label = f"{name} {draught} m{'' if level else ' fore'}"
        keys.append(Line2D([], [], c="black", lw=0.8, ls=_DASHES[name], label=label))
    if plan.boxes:
        keys.append(Patch(fc="none", ec="black", lw=1.3, label="Assessed structure"))
    font = {"family": "serif", "size": FONT_PT}
    figure.legend(handles=keys, loc="lower center", ncols=4, prop=font, frameon=False)
