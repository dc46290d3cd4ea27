"""The path of a side that is loaded, unloaded and overloaded."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from icebelt.postproc.increments import Increments, increments_of
from icebelt.postproc.readback import BALANCE
from icebelt.rules.arrays import Floats, Mask
from icebelt.solver.deck import Deck
from icebelt.solver.nonlinear import CUTBACK, LEAST_INCREMENT, UNLOADED, Schedule

_STAGES = "loading", "unloading", "reloading", "overloading"  # each unit of time


@dataclass(frozen=True)
class History:
    """Loads are multiples of the design load."""

    time: Floats
    load: Floats
    displacement_mm: Floats  # (increments, nodes, 3)
    plastic_strain: Floats | None  # of each cell after unloading; NaN where not judged
    reached: float  # which a run that stalls may do between two increments
    stalled: str  # what it was doing when it stopped converging; empty for a whole run

    @property
    def gave_way(self) -> bool:
        """Whether it stopped under a load that it had not borne before."""
        return self.stalled in ("loading", "overloading")

    @property
    def rising(self) -> Mask:
        """The increments that bring a load greater than any before."""
        return self.load > np.maximum.accumulate(np.r_[0, self.load])[:-1]

    @property
    def loaded(self) -> int | None:
        """The increment that first bears the design load."""
        return self._at(1)

    @property
    def unloaded(self) -> int | None:
        return self._at(UNLOADED)

    def _at(self, time: float) -> int | None:
        return next(iter(np.flatnonzero(self.time == time).tolist()), None)


def read_history(deck: Deck, schedule: Schedule, folder: Path) -> History:
    """Results of another deck, cut short, or out of balance are refused."""
    with increments_of(deck, schedule.times, folder) as run:
        time, load, strain = run.time, schedule.load(run.time), None
        moved = np.zeros((len(time), *deck.model.points_mm.shape))
        for at in range(len(time)):
            moved[at] = run.displacement_mm(at)
            _require_balance(run, at, load[at])
            if time[at] == UNLOADED:
                strain = run.plastic_strain(at)
    if run.failed:  # by an increment that could not be cut back again
        time_reached = max(run.failed - LEAST_INCREMENT / CUTBACK, time.max(initial=0))
        reached = round(max(min(time_reached, 1), time_reached - UNLOADED), 4)
        return History(time, load, moved, strain, reached, _STAGES[min(int(time_reached), 3)])
    return History(time, load, moved, strain, schedule.top, "")


def _require_balance(run: Increments, at: int, load: float) -> None:
    held, free = run.forces_n(at)
    miss = np.linalg.norm(held + load * free) / 1000
    if not miss <= BALANCE * max(load, 1) * run.deck.cases[0].force_kn:
        raise ValueError(f"at {load:.3f} times the load, the reactions miss it by {miss:.1f} kN")
