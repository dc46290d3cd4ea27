"""Pictures as PNG files: pyvista renders each view, and matplotlib adds its scales and text."""

from collections.abc import Callable, Sequence
from math import ceil
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from icebelt.postproc.charts import DPI, WIDTH_IN
from icebelt.postproc.lettering import save
from icebelt.postproc.render import Shot, render
from icebelt.postproc.scene import Picture, Scale, Surface, View
from icebelt.rules.arrays import Floats


def draw(pictures: Sequence[Picture], path_of: Callable[[str], Path]) -> bool:
    """Write each picture. False if there is no OpenGL, and matplotlib painted the faces instead."""
    shots = [[_shot(view, p.columns) for view in p.views] for p in pictures]
    rendered = render([shot for row in shots for shot in row])
    images = iter(rendered or ())
    for picture, row in zip(pictures, shots, strict=True):
        figure, grid = _sheet(picture, row)
        for axes, view, shot in zip(grid, picture.views, row, strict=False):
            if rendered:
                axes.imshow(next(images), extent=tuple(shot.bounds[:, :2].T.ravel()))
            else:
                _paint(axes, shot)
            _annotate(figure, axes, view, shot.bounds)
        save(figure, path_of(picture.file), DPI)
    return rendered is not None


def _colour_map(scale: Scale) -> ScalarMappable:
    colours = colormaps["viridis"].resampled(20)
    over = colours.with_extremes(over="#e0201b") if scale.limit else colours
    return ScalarMappable(Normalize(0, scale.top), over)


def _colours(surface: Surface, scale: Scale | None) -> Floats:
    labels = np.zeros(len(surface.faces), int) if surface.labels is None else surface.labels
    colours = to_rgba_array(surface.colours)[labels]
    if surface.values is not None and scale is not None:
        known = np.isfinite(surface.values)
        colours[known] = _colour_map(scale).to_rgba(surface.values[known])
    return colours[:, :3]


def _shot(view: View, columns: int) -> Shot:
    bounds = view.bounds
    size = np.ptp(bounds[:, :2], axis=0)
    width, height = np.ceil(size * min(1.5 * WIDTH_IN * DPI / columns / size[0], 1400 / size[1]))
    surfaces = [
        (s.points @ view.frame.T, s.faces, _colours(s, view.scale), s.edges) for s in view.surfaces
    ]
    return Shot(surfaces, bounds, (int(width), int(height)))


def _sheet(picture: Picture, shots: list[Shot]) -> tuple[Figure, list[Axes]]:
    columns = picture.columns
    cell = WIDTH_IN / columns - (1.0 if any(v.scale or v.axes for v in picture.views) else 0.2)
    tall = [min(cell * shot.pixels[1] / shot.pixels[0], 5.0) for shot in shots]
    heights = [max(tall[k : k + columns]) for k in range(0, len(tall), columns)]
    legend = 0.25 * ceil(len(picture.legend) / 4)
    figure = Figure((WIDTH_IN, sum(heights) + 0.7 * len(heights) + legend), layout="constrained")
    grid = figure.subplots(len(heights), columns, height_ratios=heights, squeeze=False).ravel()
    for spare in grid[len(shots) :]:
        spare.set_axis_off()
    if picture.legend:
        keys = [
            Patch(fc=colour, ec="#404040", label=text) for text, colour in picture.legend.items()
        ]
        figure.legend(handles=keys, loc="outside lower center", ncols=4, fontsize=9, frameon=False)
    return figure, list(grid)


def _paint(axes: Axes, shot: Shot) -> None:
    """The faces from the farthest to the nearest."""
    for points, faces, colours, _ in shot.surfaces:
        corners = points[faces]
        normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        light = 0.6 + 0.4 * np.abs(normal[:, 2]) / (np.linalg.norm(normal, axis=1) + 1e-30)
        order = np.argsort(corners[:, :, 2].mean(axis=1))
        shaded = (colours * light[:, None])[order]
        axes.add_collection(
            PolyCollection(list(corners[order, :, :2]), color=shaded, linewidth=0.2)
        )


def _annotate(figure: Figure, axes: Axes, view: View, bounds: Floats) -> None:
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for stroke in view.strokes:
        x, y, _ = (stroke.points @ view.frame.T).T
        if len(x) == 1:
            axes.plot(x, y, "o", mfc="none", mec=stroke.colour, ms=8, mew=1.5, path_effects=halo)
        else:
            axes.plot(x, y, "--" if stroke.dashed else "-", color=stroke.colour, linewidth=0.9)
        if stroke.text:
            offset = {"xytext": (4, 3), "textcoords": "offset points", "annotation_clip": False}
            style = {"fontsize": 8, "color": stroke.colour, "path_effects": halo}
            axes.annotate(stroke.text, (x[0], y[0]), **offset, **style)  # type: ignore[arg-type]
    axes.set(xlim=bounds[:, 0], ylim=bounds[:, 1], aspect="equal")
    axes.set_title(view.title, fontsize=10)
    axes.tick_params(labelsize=8)
    if view.axes:
        axes.set_xlabel(view.axes[0], fontsize=9)
        axes.set_ylabel(view.axes[1], fontsize=9)
    else:
        axes.set_axis_off()
    if view.scale:
        extend = "max" if view.scale.limit else "neither"
        bar = figure.colorbar(_colour_map(view.scale), ax=axes, shrink=0.8, extend=extend, pad=0.02)
        bar.set_label(view.scale.label, fontsize=9)
        bar.ax.tick_params(labelsize=8)
