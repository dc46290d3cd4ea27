"""The converged increments of a deck that pushes a solid, from its .dat."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from icebelt.postproc.increments import increments_of
from icebelt.postproc.readback import BALANCE
from icebelt.rules.arrays import Floats
from icebelt.solver.deck import Deck
from icebelt.solver.push import TIMES


@dataclass(frozen=True)
class Push:
    """The first increment is the unloaded state."""

    direction: Floats
    force_kn: Floats
    displacement_mm: Floats  # (increments, nodes, 3)
    plastic_strain: Floats  # (increments, cells)
    stalled: bool

    def offset_mm(self, node: int) -> Floats:
        """Along the force."""
        return self.displacement_mm[:, node] @ self.direction


def read_push(deck: Deck, folder: Path) -> Push:
    """Results of another deck, cut short, or out of balance are refused."""
    model, case = deck.model, deck.cases[0]
    direction = case.resultant_n / (1000 * case.force_kn)
    with increments_of(deck, TIMES, folder) as run:
        moved = np.zeros((len(run.time) + 1, *model.points_mm.shape))
        borne, strain = np.zeros((len(moved), 3)), np.zeros((len(moved), len(model.cells)))
        for at in range(len(run.time)):
            held, free = run.forces_n(at)
            borne[at + 1] = -held * case.force_kn / np.linalg.norm(free)
            moved[at + 1], strain[at + 1] = run.displacement_mm(at), run.plastic_strain(at)
        force = borne @ direction
        aside = np.linalg.norm(borne - np.outer(force, direction), axis=1)
        if not aside.max() <= BALANCE * force.max():
            raise ValueError("the reactions do not lie along the load")
    return Push(direction, force, moved, strain, bool(run.failed))
