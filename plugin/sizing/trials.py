"""Try a design: by every formula, and then by the built-in solver."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from icebelt.loadcases.patch import Patch
from icebelt.loadcases.positions import Size
from icebelt.postproc.side_checks import Envelope
from icebelt.postproc.sweep import Sweep
from icebelt.project.structure import Structure
from icebelt.rules.errors import InputError
from icebelt.sizing.design import Design, Spacings, noun
from icebelt.sizing.findings import (
    Finding,
    Topic,
    direct_topic,
    formula_findings,
    refusal,
    worst_of_each,
)
from icebelt.solver.builtin import LinearSolver
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context
from icebelt.stages.side import Criterion, Side
from icebelt.stages.side_job import SideJob
from icebelt.stages.side_model import SideModel

MOST_POSITIONS = 64  # that are remembered for one side
Position = tuple[Size, float, float]


class Site(NamedTuple):
    """A side on which designs are tried, with its spacings."""

    keys: Structure
    solved: bool = True  # or else only the formulas are applied


@dataclass(frozen=True)
class Reading:
    findings: list[Finding]
    positions: list[Position]  # that gave them
    swept: bool


class Trials:
    def __init__(self, bench: Bench, sites: Callable[[Spacings], Sequence[Site]]):
        self.bench, self.sites = bench, sites
        self.solutions = 0
        self._positions: dict[tuple[Spacings, tuple[float, float]], list[Position]] = {}

    def formulas(self, design: Design) -> list[Finding]:
        try:
            contexts = [self.bench.side(design.on(s.keys))[0] for s in self.sites(design.spacings)]
        except InputError as error:
            return [refusal(error)]
        return worst_of_each(
            f for context in contexts for f in formula_findings(design, context.results.checks)
        )

    def direct(self, design: Design, sweep: bool) -> tuple[list[Finding], bool]:
        """At the positions that have governed so far, or by a sweep; and whether it was swept."""
        sites = [site for site in self.sites(design.spacings) if site.solved]
        readings = [self._read(design, site.keys, sweep) for site in sites]
        found = worst_of_each(finding for reading in readings for finding in reading.findings)
        return found, all(reading.swept for reading in readings)

    def _read(self, design: Design, keys: Structure, sweep: bool) -> Reading:
        context, side = self.bench.side(design.on(keys))
        if not side.present:
            return Reading([], [], True)
        known = self._positions.setdefault((design.spacings, keys.x_m), [])
        at = [] if sweep or keys.patches else list(known)
        inputs = self.bench.inputs, side.keys, at
        reading = context.cache.value("trial", inputs, lambda: _solve(context, side, at))
        known[:] = [*dict.fromkeys([*reading.positions, *known])][:MOST_POSITIONS]
        self.solutions += 1
        return reading


def _solve(context: Context, side: Side, positions: Sequence[Position]) -> Reading:
    """With no positions, just as a run does. Only the findings are worth a place in the cache."""
    context.options = replace(context.options, cache=False)
    if positions:
        envelopes, patches = _at(SideModel(context, side), positions)
    else:
        job = SideJob(context, side)
        envelopes, patches = job.swept, job.tried
    found = [pair for c, envelope in envelopes.items() for pair in _findings(c, envelope)]
    places = [(patches[k].load.size_m, patches[k].x_m, patches[k].z_m) for _, k in found]
    return Reading([finding for finding, _ in found], places, not positions)


def _at(
    model: SideModel, positions: Sequence[Position]
) -> tuple[Mapping[Criterion, Envelope], Sequence[Patch]]:
    envelopes = model.envelopes()
    sweep = Sweep(model.placer, LinearSolver(model.model), {c.id: e for c, e in envelopes.items()})
    for size in dict.fromkeys(size for size, _, _ in positions):
        sweep.visit(np.array([(x, z) for own, x, z in positions if own == size]), size)
    if not sweep.patches:
        sweep.cover()
    return envelopes, sweep.patches


def _findings(criterion: Criterion, envelope: Envelope) -> Iterator[tuple[Finding, int]]:
    """The worst of each topic, and its load case."""
    gauge, spots = envelope.gauge, dict[Topic, list[int]]()
    for number, spot in enumerate(gauge.spots):
        topic = direct_topic(criterion.id, "" if spot.kind == "bracket" else spot.label)
        spots.setdefault(topic, []).append(number)
    for topic, numbers in spots.items():
        if len(rows := np.flatnonzero(np.isin(gauge.spot, numbers))):
            row = rows[envelope.demand[rows].argmax()]
            place = gauge.spots[gauge.spot[row]].label.partition(" at ")[0]
            usage = float(envelope.demand[row] / criterion.capacity)
            yield (
                Finding(topic, f"{criterion.title}: {noun(place)}", usage),
                int(envelope.case[row]),
            )
