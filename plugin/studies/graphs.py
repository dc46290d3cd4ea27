"""What to plot against what, and which cases belong on one line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from icebelt.studies.cases import Axis, Case
from icebelt.studies.outcome import Outcome
from icebelt.studies.plan import CASE, MASS, UTILISATION, Plan
from icebelt.studies.study_file import Plot
from icebelt.studies.table import Column, figure_columns

HIGHEST_UTILISATION = "Highest utilisation"


@dataclass(frozen=True)
class Graph:
    """Its columns have a cell for each case."""

    x_label: str
    x: Column
    panels: dict[str, Column]
    series: dict[str, list[int]]  # the cases in which all else is the same
    legend: str
    joined: bool


def graphs_of(plan: Plan, outcomes: Sequence[Outcome]) -> Iterator[Graph]:
    for plot in plan.study.plot or _default_plots(plan):
        panels = {k: v for y in plot.y for k, v in _panels(y, outcomes).items()}
        along = next((a for a in plan.axes if plot.x in (*a.keys, a.names and CASE)), None)
        others = [a for a in plan.axes if along and a is not along and len(a.settings) > 1]
        series: dict[tuple[int, ...], list[int]] = {}
        for number, case in enumerate(plan.cases):
            places = (at for a, at in zip(plan.axes, case.places, strict=True) if a in others)
            series.setdefault(tuple(places), []).append(number)
        named = _named(list(series.values()), others, plan.cases)
        legend = "\n".join(", ".join(a.keys) if a.names is None else CASE for a in others)
        joined = along is not None and (along.names is None or along.keys == [plot.x])
        for label, x in _abscissae(plot.x, along, plan, outcomes).items():
            if panels:
                yield Graph(label, x, panels, named, legend, joined)


def _default_plots(plan: Plan) -> list[Plot]:
    axes = [axis for axis in plan.axes if len(axis.settings) > 1]
    keys = [CASE if axis.names and len(axis.keys) != 1 else axis.keys[0] for axis in axes]
    return [Plot(x=key, y=[MASS, UTILISATION]) for key in keys]


def _panels(y: str, outcomes: Sequence[Outcome]) -> dict[str, Column]:
    if y == MASS:
        return figure_columns([found.masses for found in outcomes])
    if y == UTILISATION:
        usage: Column = [found.utilisation for found in outcomes]
        return {HIGHEST_UTILISATION: usage} if any(u is not None for u in usage) else {}
    return figure_columns([found.figures for found in outcomes], y)


def _abscissae(
    x: str, along: Axis | None, plan: Plan, outcomes: Sequence[Outcome]
) -> dict[str, Column]:
    if x == CASE:
        return {CASE: [case.name or str(number) for number, case in enumerate(plan.cases, 1)]}
    if along is None:
        return _panels(x, outcomes)
    partners = [key for key in along.keys if key != x and along.names is None]
    label = f"{x}\nwith {', '.join(partners)}" if partners else x
    return {label: [case.shown[x] for case in plan.cases]}


def _named(series: list[list[int]], others: list[Axis], cases: list[Case]) -> dict[str, list[int]]:
    def label(case: Case) -> str:
        return "; ".join(
            str(case.name) if a.names else ", ".join(str(case.shown[key]) for key in a.keys)
            for a in others
        )

    named: dict[str, list[int]] = {}
    for numbers in series:
        name = label(cases[numbers[0]])
        named[f"{name} (from case {numbers[0] + 1})" if name in named else name] = numbers
    return named
