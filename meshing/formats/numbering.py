"""From the user's numbers to rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from icebelt.meshing.formats import limits
from icebelt.meshing.formats.table import Place, Places, require
from icebelt.meshing.model import Numbers
from icebelt.rules.arrays import Floats, Ints


def stacked(arrays: Sequence[Ints], *shape: int) -> Ints:
    """Joined end to end, even if there are none."""
    return np.concatenate([np.empty((0, *shape), np.int64), *arrays])


def require_few(kind: str, count: int, places: Places) -> None:
    limit = limits.NODES if kind == "node" else limits.ELEMENTS
    if count > limit.most:
        limit.require(count, places(limit.most))


class Index:
    def __init__(self, kind: str, numbers: Numbers, places: Places):
        self.kind, self.numbers, self.ids = kind, numbers, numbers.ids
        self.members = limits.Tally(limits.MEMBERS)
        require_few(kind, len(self.ids), places)
        require(self.ids > 0, places, f"the {kind}'s number must be more than zero")
        self._order = np.argsort(self.ids, kind="stable")
        self._sorted = self.ids[self._order]
        twice = np.flatnonzero(np.diff(self._sorted) == 0)
        if len(twice):
            first, second = self._order[twice[0] : twice[0] + 2]
            other = places(first)
            also = f", first in {other.file.name}, line {other.line}" if other.line else ""
            problem = f"{kind} {numbers.label(first)} is defined twice{also}"
            raise places(second).error(problem, "Give each its own number.")

    def find(self, ids: Ints) -> Ints:
        """-1 where there is none."""
        if not len(self.ids):
            return np.full(np.shape(ids), -1)
        at = np.searchsorted(self._sorted, ids).clip(max=len(self.ids) - 1)
        return np.where(self._sorted[at] == ids, self._order[at], -1)

    def rows(self, ids: Ints | Sequence[int], where: Place | Places, blanks: bool = False) -> Ints:
        """`where` goes by the first axis of `ids`. With `blanks`, the number 0 gives -1."""
        ids = np.asarray(ids, np.int64)
        rows = self.find(ids)
        missing = (rows < 0) & ~(blanks & (ids == 0))
        if missing.any():
            label = Numbers(ids[missing], self.numbers.instances).label(0)
            place = where if isinstance(where, Place) else where(int(np.argwhere(missing)[0, 0]))
            cure = "Check that the file is whole, with all that it includes."
            raise place.error(f"{self.kind} {label} is not defined", cure)
        return rows

    def row(self, number: int, place: Place) -> int:
        return int(self.rows([number], place)[0])

    def between(self, first: int, last: int, step: int, place: Place) -> Ints:
        """The rows of those that exist, by rising number."""
        start, stop = np.searchsorted(self._sorted, [first, last + 1])
        self.members.add(int(stop - start), place)
        return self._order[start:stop][(self._sorted[start:stop] - first) % step == 0]


@dataclass(frozen=True)
class Nodes:
    index: Index
    points: Floats
    axes: Floats  # (nodes, 3, 3): each one's own, as rows

    @property
    def turned(self) -> Ints:
        return np.flatnonzero((abs(self.axes - np.eye(3)) > 1e-12).any(axis=(1, 2)))

    @property
    def own_axes(self) -> dict[int, Floats]:
        return {node: self.axes[node] for node in self.turned.tolist()}


def as_shells(nodes: Ints) -> Ints:
    """(shells, 8): corners and then midsides as `FEModel` has them, from 3, 4, 6 or 8 nodes."""
    order = {
        3: [0, 1, 2, 2, -1, -1, -1, -1],
        4: [0, 1, 2, 3, -1, -1, -1, -1],
        6: [0, 1, 2, 2, 3, 4, -1, 5],
        8: list(range(8)),
    }
    return np.c_[nodes, np.full(len(nodes), -1)][:, order[nodes.shape[1]]]


def grouped(*columns: Floats) -> list[Ints]:
    """The rows that agree in every column."""
    order = np.lexsort(columns[::-1])
    changes = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1) if len(order) else []
