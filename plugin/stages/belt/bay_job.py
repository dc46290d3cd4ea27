"""The bays that govern a belt's direct calculation, as jobs that another solver can confirm."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.postproc.scene import Picture
from icebelt.solver.deck import Deck
from icebelt.solver.solution import Solution
from icebelt.stages.belt import usage
from icebelt.stages.belt.assess import BayResult, findings_of
from icebelt.stages.belt.record import BeltRecord
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context, Job, Solved
from icebelt.stages.side_job import SideJob

ALIKE = 1e-3  # a bay whose utilisation is this near to the worst stands for it
KEPT_VALUES = ("elements", "positions", "force", "deflection", "agreement")


class BayJob:
    """A side's job, whose findings go to its belt."""

    def __init__(self, job: SideJob, done: Callable[[Context], None]):
        self._job, self._done = job, done

    @property
    def model(self) -> FEModel:
        return self._job.model

    @property
    def cases(self) -> Sequence[LoadCase]:
        return self._job.cases

    @property
    def builtin(self) -> Sequence[Solution]:
        return self._job.builtin

    @property
    def decks(self) -> Sequence[Deck]:
        return self._job.decks

    def judge(self, solved: Solved | None) -> None:
        self._job.judge(solved)
        self._done(self._job.context)

    def leave_unjudged(self, reason: str) -> None:
        self._job.leave_unjudged(reason)
        self._done(self._job.context)


class Governing:
    """The record is written once the last of their jobs is judged."""

    def __init__(self, context: Context, bench: Bench, record: BeltRecord):
        self.context, self.bench, self.record = context, bench, record
        self.waiting: dict[int, list[str]] = {}  # by bay: the checks that it governs
        self.shown: set[int] = set()
        for belt in context.project.belt:
            self._choose(record.of(belt))

    def _choose(self, found: Sequence[BayResult]) -> None:
        """The bay of the highest utilisation comes first, and is shown in full."""
        worst = {id: usage.worst_bay(found, id) for id in usage.direct_ids(found)}
        chosen: list[BayResult] = []
        for id in sorted(worst, key=lambda id: usage.severity(worst[id].checks[id]), reverse=True):
            bay = next((each for each in chosen if _stands_for(each, worst[id], id)), worst[id])
            chosen.append(bay)
            self.waiting.setdefault(bay.bay.number, []).append(id)
        self.shown.update(each.bay.number for each in chosen[:1])

    def jobs(self) -> list[Job]:
        if not self.waiting:
            self.record.write()
        return [self._job(self.record.bays[number]) for number in sorted(self.waiting)]

    def _job(self, found: BayResult) -> Job:
        context, side = self.bench.side(found.bay.keys)
        context.progress = self.context.progress
        return BayJob(SideJob(context, side), lambda own: self._take(found, own))

    def _take(self, swept: BayResult, own: Context) -> None:
        bay, results = swept.bay, self.context.results
        found, id = findings_of(own.results, bay.name), f"belt.{bay.belt.name}.bay.{bay.number}"
        results.values |= {
            f"{id}.{name}": value.model_copy(
                update={"label": f"Bay {bay.number}: {_lower(value.label)}"}
            )
            for name, value in found.values.items()
            if name in KEPT_VALUES
        }
        table = own.results.tables[f"structure.{bay.name}.cases"]
        table.title = f"Bay {bay.number}: {_lower(table.title)}"
        results.tables[f"{id}.cases"] = table
        if shown := bay.number in self.shown:
            self.context.meshes += own.meshes
            self.context.pictures += [_of_bay(picture, id, bay.number) for picture in own.pictures]
            for text in own.results.assumptions[f"structure.{bay.name}"]:
                results.assume(id, f"Bay {bay.number}: {_lower(text)}")
        self.record.confirm(replace(swept, **vars(found)), self.waiting.pop(bay.number), shown)
        if not self.waiting:
            self.record.write()


def _stands_for(bay: BayResult, worst: BayResult, id: str) -> bool:
    if id not in bay.checks:
        return False
    (*kind, own), (*worst_kind, most) = (usage.severity(b.checks[id]) for b in (bay, worst))
    return kind == worst_kind and own >= most - ALIKE


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _of_bay(picture: Picture, id: str, number: int) -> Picture:
    kind = picture.id.rpartition(".")[2]
    return replace(picture, id=f"{id}.{kind}", caption=f"Bay {number}. {picture.caption}")
