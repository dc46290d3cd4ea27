"""Charts and hull drawings as PNG files."""

from itertools import cycle
from pathlib import Path

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from icebelt.postproc.area_plan import HullDrawing
from icebelt.postproc.hull_drawings import drawing_figure
from icebelt.postproc.lettering import legible, save
from icebelt.postproc.scene import Bars, Chart

WIDTH_IN, DPI = 11.0, 130
# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
FILLS = ("#0072b2", "#e69f00", "#009e73", "#999999", "#cc79a7")


def plot(chart: Chart | Bars | HullDrawing, path: Path) -> None:
    if isinstance(chart, HullDrawing):
        figure = drawing_figure(chart)
        save(figure, path, figure.dpi)
    else:
        save(_curves(chart) if isinstance(chart, Chart) else _bars(chart), path, DPI)


def _curves(chart: Chart) -> Figure:
    height = chart.panel_height_in * len(chart.panels) + 0.4
    figure = Figure((WIDTH_IN, height), layout="constrained")
    grid = figure.subplots(len(chart.panels), sharex=True, squeeze=False).ravel()
    for axes, (label, curves) in zip(grid, chart.panels.items(), strict=True):
        axes.set_prop_cycle(color=COLOURS)
        lines = [axes.plot(curve.x, curve.y, curve.style)[0] for curve in curves]
        if chart.log_x:
            axes.set_xscale("log")
        if chart.log_y:
            axes.set_yscale("log")
        else:
            axes.axhline(0, color="black", linewidth=0.6)
        axes.set_ylabel(label)
        axes.grid(alpha=0.3, which="both" if chart.log_y else "major")
        _legend(axes, {c.name: line for c, line in zip(curves, lines, strict=True)})
    grid[-1].set_xlabel(chart.x_label)
    return figure


def _bars(chart: Bars) -> Figure:
    figure = Figure((WIDTH_IN, 0.3 * len(chart.bars) + 1.2), layout="constrained")
    axes = figure.subplots()
    fills = dict(zip(dict.fromkeys(bar.group for bar in chart.bars), cycle(FILLS)))
    for row, bar in enumerate(chart.bars):
        drawn = axes.barh(row, bar.value, color=fills[bar.group], hatch="//" * bar.short)
        colour = "#c00000" if bar.short else "black"
        axes.bar_label(drawn, fmt="%.2f", padding=3, fontsize=9, color=colour)
    keys: dict[str, Artist] = {group: Patch(color=fill) for group, fill in fills.items()}
    for (name, value), style in zip(chart.marks.items(), cycle(("-", "--", ":"))):
        keys[name] = axes.axvline(value, color="black", linestyle=style, linewidth=1)
    names = [legible(" ".join(bar.name.split())) for bar in chart.bars]
    axes.set_yticks(range(len(names)), names, fontsize=9)
    axes.invert_yaxis()
    axes.margins(x=0.07, y=0.02)
    axes.set_xlabel(chart.x_label)
    axes.set_axisbelow(True)
    axes.grid(axis="x", alpha=0.3)
    _legend(axes, keys)
    return figure


def _legend(axes: Axes, keys: dict[str, Artist]) -> None:
    """Of the keys that have a name."""
    if named := {name: key for name, key in keys.items() if name}:
        handles, corner = [*named.values()], (1, 1)
        axes.legend(handles, named, fontsize=9, frameon=False, loc=2, bbox_to_anchor=corner)
