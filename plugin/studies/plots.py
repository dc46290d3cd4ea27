"""A study's graphs as PNG files. A case that does not pass is told by its sign."""

import math
from collections.abc import Sequence
from pathlib import Path
from textwrap import fill
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import TextPath

from icebelt.postproc.charts import DPI, WIDTH_IN
from icebelt.postproc.lettering import legible, save
from icebelt.studies.cells import Cell
from icebelt.studies.graphs import HIGHEST_UTILISATION, Graph
from icebelt.studies.outcome import Outcome
from icebelt.studies.table import Column

_RED, _GREY, _NO_FIGURE = "#b2182b", "#666666", "no figure"
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#000000", "#cc79a7", "#56b4e9")  # none is red
_LINES: list[dict[str, Any]] = [
    {"color": c, "linestyle": s} for s in ("-", "--", ":") for c in _COLOURS
]
_QUESTION = TextPath((-2.7, -3.7), "?", size=10)
_SIGNS: dict[str, dict[str, Any]] = {
    "pass": {"marker": "o", "markersize": 6},
    "fail": {"marker": "X", "markersize": 11, "markerfacecolor": _RED, "markeredgecolor": "white"},
    "incomplete": {"marker": "^", "markersize": 9, "markerfacecolor": "white"},
    _NO_FIGURE: {"marker": _QUESTION, "markersize": 14, "markeredgewidth": 0.8},
}


def draw(graph: Graph, outcomes: Sequence[Outcome], title: str, path: Path) -> None:
    across = min(len(graph.panels), 2)
    down = math.ceil(len(graph.panels) / across)
    height = max(4.0 * down + 0.4, 0.22 * min(len(graph.series), len(_LINES)) + 2.6)
    figure = Figure((WIDTH_IN, height), layout="constrained")
    with rc_context({"text.parse_math": False}):
        shown = set[str]()
        for number, (label, y) in enumerate(graph.panels.items(), 1):
            shown |= _panel(figure.add_subplot(down, across, number), graph, label, y, outcomes)
        _legends(figure, graph, shown)
        figure.suptitle(fill(title, 120), x=0.01, ha="left", fontsize=11)
        save(figure, path, DPI)


def _panel(
    axes: Axes, graph: Graph, label: str, column: Column, outcomes: Sequence[Outcome]
) -> set[str]:
    """Returns the signs that it used."""
    x, y, shown = _positions(axes, graph.x), list(map(_number, column)), set[str]()
    missing = dict.fromkeys(x, 0)
    for place, numbers in enumerate(graph.series.values()):
        line = _LINES[place] if len(graph.series) <= len(_LINES) else {"color": _GREY}
        numbers = sorted((n for n in numbers if not math.isnan(x[n])), key=x.__getitem__)
        if graph.joined:
            axes.plot([x[n] for n in numbers], [y[n] for n in numbers], linewidth=1.2, **line)
        for n in numbers:
            shown.add(sign := _NO_FIGURE if math.isnan(y[n]) else outcomes[n].verdict)
            style = {"color": line["color"], "clip_on": False, **_SIGNS[sign]}
            if sign == _NO_FIGURE:
                foot, missing[x[n]] = 0.05 + 0.07 * min(missing[x[n]], 3), missing[x[n]] + 1
                axes.plot(x[n], foot, transform=axes.get_xaxis_transform(), **style)
                axes.update_datalim([(x[n], 0)], updatey=False)
            else:
                axes.plot(x[n], y[n], zorder=3 + (sign != "pass"), **style)
    _frame(axes, graph.x_label, label)
    return shown


def _frame(axes: Axes, x_label: str, label: str) -> None:
    if label == HIGHEST_UTILISATION or label.endswith(("(utilisation)", ".utilisation")):
        axes.axhline(1, color=_RED, linewidth=0.9, linestyle="--")
    axes.update_datalim([(0, 0)], updatex=False)
    axes.margins(x=0.07, y=0.08)
    axes.autoscale_view()
    if axes.dataLim.y0 >= 0:
        axes.set_ylim(bottom=0)
    axes.set_xlabel("\n".join(fill(line, 55) for line in x_label.splitlines()))
    axes.set_ylabel(fill(label, 45))
    axes.grid(alpha=0.3)


def _number(cell: Cell) -> float:
    return cell if isinstance(cell, int | float) else math.nan


def _positions(axes: Axes, cells: Column) -> list[float]:
    """Numbers lie to scale, and words in the study's order."""
    kinds = list(dict.fromkeys(cells))
    if not any(isinstance(cell, str) for cell in kinds):
        if len(kinds) <= 8 and all(isinstance(cell, int) for cell in kinds):
            axes.set_xticks(list(map(_number, kinds)))
        return list(map(_number, cells))
    words = [fill(str(cell), 30, max_lines=3, placeholder="…") for cell in kinds]
    crowded = len(words) * max(map(len, words)) > 40
    turned: dict[str, Any] = {"rotation": 35, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(kinds)), [*map(legible, words)], **turned)
    return [kinds.index(cell) for cell in cells]


def _legends(figure: Figure, graph: Graph, shown: set[str]) -> None:
    signs = {sign: style for sign, style in _SIGNS.items() if sign in shown}
    keys = [Line2D([], [], linestyle="", color=_GREY, **style) for style in signs.values()]
    figure.legend(keys, signs, loc="outside lower center", ncols=len(signs), frameon=False)
    if 1 < len(graph.series) <= len(_LINES):
        lines = [Line2D([], [], **line) for line in _LINES[: len(graph.series)]]
        names = [fill(name, 34, max_lines=3, placeholder="…") for name in graph.series]
        title = "\n".join(fill(line, 36) for line in graph.legend.splitlines())
        sizes: dict[str, Any] = {"fontsize": 9, "title_fontsize": 9, "frameon": False}
        figure.legend(lines, names, title=title, loc="outside right center", **sizes)
