"""What a sweep finds on a side structure, and all that this depends on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from icebelt.loadcases.case import LoadCase
from icebelt.loadcases.patch import Patch
from icebelt.loadcases.positions import Placer
from icebelt.postproc.side_checks import Envelope
from icebelt.postproc.sweep import Sweep
from icebelt.rules.arrays import Floats, Ints
from icebelt.solver.builtin import LinearSolver
from icebelt.solver.solution import Solution


@dataclass(frozen=True)
class Swept:
    """Only the governing positions' solutions outlive the solver."""

    tried: list[Patch]
    deflection_mm: float
    off_model: int
    readings: dict[str, tuple[Floats, Ints, list[float]]]  # of each check's envelope
    purposes: dict[int, str]  # of the governing positions, by their places in `tried`
    cases: list[LoadCase]
    solutions: list[Solution]

    def fill(self, envelopes: Mapping[str, Envelope]) -> None:
        for title, envelope in envelopes.items():
            envelope.demand, envelope.case, envelope.by_case = self.readings[title]


def sweep_side(
    placer: Placer,
    envelopes: Mapping[str, Envelope],
    given: Sequence[Patch],
    progress: Callable[[int, int], None],
) -> Swept:
    """All over the assessed part, unless patches are `given`."""
    solver = LinearSolver(placer.structure.model)
    sweep = Sweep(placer, solver, envelopes, progress)
    if given:
        sweep.apply(given)
        purposes = dict.fromkeys(range(len(given)), "given position")
    else:
        sweep.cover()
        sweep.refine()
        purposes = {case: _purpose(worst) for case, worst in sweep.governing().items()}
    cases = [
        placer.case(sweep.patches[case], str(number), purpose)
        for number, (case, purpose) in enumerate(purposes.items(), start=1)
    ]
    readings = {title: (e.demand, e.case, e.by_case) for title, e in envelopes.items()}
    found = sweep.patches, sweep.deflection_mm, sweep.off_model, readings
    return Swept(*found, purposes, cases, solver.solve(cases))


def _purpose(worst: Sequence[tuple[str, str]]) -> str:
    said = (f"{check.lower()} of a {kind.replace('_', ' ')}" for check, kind in worst)
    return f"the worst {' and '.join(said)}".replace("a plating", "the plating")


def placer_inputs(placer: Placer) -> object:
    """All of it but the structure's name, with the spline as its figures."""
    layout, structure, spline = placer.layout, placer.structure, placer.layout.surface.spline
    surface = _but(layout.surface, spline=spline and (spline.tck, spline.degrees))
    return _but(
        placer,
        layout=_but(layout, spec=replace(layout.spec, name=""), surface=surface),
        structure=replace(structure, model=replace(structure.model, name="")),
    )


def _but(whole: Any, **others: object) -> dict[str, object]:
    return {field.name: getattr(whole, field.name) for field in fields(whole)} | others
