"""GRID, and the coordinate systems that place and turn it."""

import re

import numpy as np

from icebelt.meshing.formats.frames import Frame, triad
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.limits import NESTED_SYSTEMS
from icebelt.meshing.formats.nastran.cards import Bulk
from icebelt.meshing.formats.numbering import Index, Nodes, grouped
from icebelt.meshing.formats.table import Place, Row
from icebelt.meshing.formats.ties import Freedom
from icebelt.meshing.model import Numbers, Support
from icebelt.rules.arrays import Floats


def components(text: str, place: Place) -> tuple[int, ...]:
    """The text 135 is the axes 0, 2 and 4."""
    if not re.fullmatch("[1-6]+", text):
        raise place.error(f'"{text}" is not a list of components, which run from 1 to 6')
    return tuple(sorted({int(digit) - 1 for digit in text}))


def freedom(card: Row, at: int, nodes: Nodes) -> Freedom:
    """From the fields of a node and of one component."""
    axis, *more = components(card.text(at + 1), card.place)
    if more:
        raise card.place.error(f'"{card.text(at + 1)}" must be a single component')
    return nodes.index.row(card.integer(at), card.place), axis


def default_card(bulk: Bulk, name: str, ledger: Ledger) -> Row:
    if len(bulk[name]) > 1:
        raise bulk[name].place(1).error("a file may have only one")
    return bulk[name][0] if bulk[name] else Row((), Place(ledger.path, 0, name))


class Grids:
    def __init__(self, bulk: Bulk, ledger: Ledger):
        table, default = bulk["GRID"], default_card(bulk, "GRDSET", ledger)
        self._index = Index("node", Numbers(table.integers(0)), table.place)
        self._given, self._placed_in = table.vectors(2), table.integers(1, default.integer(1, 0))
        self._frames = {0: Frame()}
        self._cards = _systems(bulk)
        points, axes = np.empty_like(self._given), np.empty((len(table), 3, 3))
        for rows in grouped(self._placed_in):
            frame = self.frame(self._placed_in[rows[0]], table.place(rows[0]))
            points[rows] = frame.placed(self._given[rows])
        turned_to = table.integers(5, default.integer(5, 0))
        for rows in grouped(turned_to):
            axes[rows] = self.frame(turned_to[rows[0]], table.place(rows[0])).axes_at(points[rows])
        self.nodes = Nodes(self._index, points, axes)
        ledger.refuse_any(table.integers(7, default.integer(7, 0)) != 0, table.place, "SEID")
        held = table.integers(6, default.integer(6, 0))
        self.supports = [
            Support("GRID PS", rows, components(str(held[rows[0]]), table.place(rows[0])))
            for rows in grouped(held)
            if held[rows[0]]
        ]

    def frame(self, number: int, place: Place, needed_by: tuple[int, ...] = ()) -> Frame:
        if number in self._frames:
            return self._frames[number]
        if number not in self._cards:
            raise place.error(f"coordinate system {number} is not defined")
        if number in needed_by:
            raise place.error(f"coordinate system {number} is defined by way of itself")
        card = self._cards[number]
        NESTED_SYSTEMS.require(len(needed_by) + 1, card.place)
        origin, on_z, in_xz = self._three_points(card, (*needed_by, number))
        z, x, y = triad(on_z - origin, in_xz - origin, card.place)
        self._frames[number] = Frame(card.place.card[-1], origin, np.array([x, y, z]))
        return self._frames[number]

    def _three_points(self, card: Row, needed_by: tuple[int, ...]) -> Floats:
        if card.place.card.startswith("CORD2"):
            frame = self.frame(card.integer(1, 0), card.place, needed_by)
            return frame.placed(card.reals(2, 9).reshape(3, 3))
        rows = self._index.rows([card.integer(at) for at in (1, 2, 3)], card.place)
        frames = [self.frame(number, card.place, needed_by) for number in self._placed_in[rows]]
        return np.vstack([f.placed(self._given[[r]]) for f, r in zip(frames, rows, strict=True)])


def _systems(bulk: Bulk) -> dict[int, Row]:
    """A CORD1 card may define two."""
    cards = bulk.by_number("CORD2R", "CORD2C", "CORD2S")
    for card in bulk.rows("CORD1R", "CORD1C", "CORD1S"):
        for half in (Row(card.fields[at : at + 4], card.place) for at in (0, 4)):
            if half.words() and cards.setdefault(half.integer(0), half) is not half:
                raise card.place.error(f"coordinate system {half.integer(0)} is defined twice")
    return cards
