"""What the stages share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import numpy as np

from icebelt.cache import OFF, Cache
from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.postproc.area_plan import HullDrawing
from icebelt.postproc.results import Results
from icebelt.postproc.scene import Bars, Chart, Picture, ResultMesh
from icebelt.project import Project
from icebelt.rules.arrays import Floats
from icebelt.rules.scantling import Requirement, Working
from icebelt.solver.deck import Deck
from icebelt.solver.solution import Solution

Progress = Callable[[str, int, int], None]
"""Called with what is being done, and how many of its parts are done, out of how many."""

OVERRIDE_WARNING = 0.02
AGREEMENT_WARNING_PERCENT = 5


@dataclass(frozen=True)
class Options:
    """How a command does its work."""

    solver: str = "auto"
    jobs: int | None = None  # decks, or workers, side by side
    scheduler: str | None = None  # a Dask scheduler's address; without one, a local cluster
    classes: Sequence[str] = ()  # to compare
    format: str = "calculix"  # of the decks that are prepared
    cache: bool = True
    report: bool = True  # or else results.json alone is written, with no pictures


@dataclass
class Context:
    project: Project
    results: Results
    progress: Progress
    brief: bool = False  # a class that is only compared needs no surveys, tables or pictures
    options: Options = field(default_factory=Options)
    pictures: list[Picture] = field(default_factory=list)
    charts: list[Chart | Bars | HullDrawing] = field(default_factory=list)
    meshes: list[ResultMesh] = field(default_factory=list)
    files: dict[str, Callable[[Path], None]] = field(default_factory=dict)  # name, and its writer
    repeatable: bool = True  # false after a mishap that another try may not have

    @property
    def cache(self) -> Cache:
        return Cache.of_user(self.say) if self.options.cache else OFF

    def say(self, doing: str) -> None:
        self.progress(doing, 0, 0)

    def prefer(self, key: str, given: float | None, measured: float) -> float:
        """The user's value over the measured one, with a warning if they differ."""
        if given is None:
            return float(measured)
        if abs(given - measured) > OVERRIDE_WARNING * abs(measured):
            self.results.warn(
                f"{key} is given as {given:g}, but the geometry measures {measured:.5g}. "
                "The given value is used."
            )
        return given

    def require(self, part: str, found: Iterable[tuple[Requirement, str]]) -> None:
        """Record the worst of each requirement as a check. Each comes with its place."""

        def severity(item: tuple[Requirement, str]) -> tuple[bool, bool, float]:
            return item[0].utilisation > 1, bool(item[0].doubt), round(item[0].utilisation, 9)

        by_id: dict[str, list[tuple[Requirement, str]]] = {}
        for item in found:
            by_id.setdefault(item[0].id, []).append(item)
        for r, where in (max(items, key=severity) for items in by_id.values()):
            id, figures = f"{part}.{r.id}", (r.required, r.fitted)
            self.results.check(id, *figures, r.unit, r.clause, r.label, where, r.working, r.doubt)


@dataclass(frozen=True)
class Solved:
    """What another solver found."""

    folder: Path  # of the decks
    source: str  # "CalculiX", or the name of the file of results
    solutions: Sequence[Solution]  # of the job's `cases`


class Job(Protocol):
    """An FE model with its decks. Exactly one of its two methods is called."""

    @property
    def model(self) -> FEModel: ...

    @property
    def cases(self) -> Sequence[LoadCase]:
        """The linear load cases, which any solver may solve. A job with none needs CalculiX, and
        reads its decks' results itself."""

    @property
    def builtin(self) -> Sequence[Solution]:
        """Of `cases`, by the built-in solver."""

    @property
    def decks(self) -> Sequence[Deck]:
        """For CalculiX."""

    def judge(self, solved: Solved | None) -> None:
        """By another solver's results or, with none, by the built-in solver's."""

    def leave_unjudged(self, reason: str) -> None: ...


def record_agreement(
    context: Context,
    part: str,
    source: str,
    ours: Mapping[str, Floats],
    theirs: Mapping[str, Floats],
) -> None:
    """How far the two solvers differ. Each gives every check's utilisation in each load case."""
    off = {
        name: 100 * float(np.abs(ours[name] - usage).max() / usage.max())
        for name, usage in theirs.items()
        if usage.max() > 0
    }
    worst = max(off.values(), default=0.0)
    label = f"Largest difference of the built-in solver from {source}, of a check's utilisation"
    working: Working = {f"{name}, %": value for name, value in off.items()}
    context.results.value(f"{part}.agreement", worst, "%", source, label, working)
    if worst > AGREEMENT_WARNING_PERCENT:
        context.results.warn(
            f"{part}: the built-in solver and {source} differ by {worst:.1f} %. The latter's "
            "figures stand, but the former's chose the load cases. A finer mesh brings them "
            "closer."
        )
