"""Shells, bars, beams and rods."""

from typing import NamedTuple

import numpy as np

from icebelt.meshing.beams import Beams, BeamSection
from icebelt.meshing.formats.frames import any_across, triads
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.nastran.cards import Bulk
from icebelt.meshing.formats.nastran.grids import default_card
from icebelt.meshing.formats.nastran.properties import Properties, name_of
from icebelt.meshing.formats.numbering import Index, Nodes, as_shells, grouped, stacked
from icebelt.meshing.formats.table import Row, Table, is_integer, places_in, require
from icebelt.meshing.model import Numbers, Section
from icebelt.rules.arrays import Floats, Ints


class _Layout(NamedTuple):
    corners: int
    nodes: int
    offset: int  # the fields of ZOFFS and TFLAG; T1 is always field 10
    flag: int


_SHELLS = dict.fromkeys(("CQUAD4", "CQUADR"), _Layout(4, 4, 7, 9))
_SHELLS |= dict.fromkeys(("CTRIA3", "CTRIAR"), _Layout(3, 3, 6, 9))
_SHELLS |= {"CQUAD8": _Layout(4, 8, 15, 16), "CTRIA6": _Layout(3, 6, 9, 13)}
_LINES = ("CBAR", "CBEAM", "CROD", "CONROD")
_OFFT = {v + a + b for v in "GB" for a in "GO" for b in "GO"}


class Elements:
    """The shells, and then the beams. `sets` has those of each property."""

    def __init__(self, bulk: Bulk, nodes: Nodes, properties: Properties, ledger: Ledger):
        self._bulk, self._nodes, self._properties, self._ledger = bulk, nodes, properties, ledger
        shells, lines = ([bulk[n] for n in names if bulk[n]] for names in (_SHELLS, _LINES))
        ids = stacked([table.integers(0) for table in shells + lines])
        self.index = Index("element", Numbers(ids), places_in(shells + lines))
        self.shells = stacked([self._shell_nodes(table) for table in shells], 8)
        self.sets: dict[str, Ints] = {}
        self.sections = self._sections(shells) if shells else []
        self._beam_sections: list[BeamSection] = []
        parts = [self._rods(t) if "ROD" in t.name else self._bars(t) for t in lines]
        none = Beams()
        parts.append((none.nodes, none.z_axis, none.offsets_mm, none.section))
        ends, z_axis, offsets, section = map(np.concatenate, zip(*parts, strict=True))
        self.beams = Beams(ends, z_axis, offsets, section, self._beam_sections)
        for rows in grouped(section):
            self.sets[self._beam_sections[section[rows[0]]].name] = len(self.shells) + rows

    def _shell_nodes(self, table: Table) -> Ints:
        corners, count, *_ = _SHELLS[table.name]
        ids = np.array([table.integers(2 + n, None if n < corners else 0) for n in range(count)]).T
        rows = [self._nodes.index.rows(ids[:, :corners], table.place)]
        rows += [self._nodes.index.rows(ids[:, corners:], table.place, blanks=True)]
        return as_shells(np.hstack(rows))

    def _sections(self, tables: list[Table]) -> list[Section]:
        places = places_in(tables)
        numbers = stacked([_property_numbers(table) for table in tables])
        thickness, owners = np.empty(len(numbers)), {}
        for rows in grouped(numbers):
            card = self._properties.card("shell", numbers[rows[0]], places(rows[0]))
            owners[numbers[rows[0]]] = name_of(card), self._properties.shell(card)
            thickness[rows], self.sets[name_of(card)] = card.real(2, 0.0), rows
        parts = np.split(thickness, np.cumsum([len(table) for table in tables])[:-1])
        thickness = np.concatenate(list(map(self._thickness, tables, parts)))
        require(thickness > 0, places, "its thickness must be more than zero")
        offset = np.concatenate([table.reals(_SHELLS[table.name].offset) for table in tables])
        sections = []
        for rows in grouped(numbers, thickness, offset):
            (name, material), first = owners[numbers[rows[0]]], rows[0]
            size, shift = float(thickness[first]), float(offset[first])
            if len(rows) < len(self.sets[name]):
                name = f"{name} from element {self.index.ids[first]}"
            sections.append(Section(name, rows, material, size, shift))
        return sections

    def _thickness(self, table: Table, of_property: Floats) -> Floats:
        if not table.filled_from(10).any():
            return of_property
        layout = _SHELLS[table.name]
        given = np.array([table.reals(10 + n, np.nan) for n in range(layout.corners)])
        given *= np.where(table.integers(layout.flag, 0) == 1, of_property, 1)
        corners = np.where(np.isnan(given) | (given == 0).all(axis=0), of_property, given)
        uneven = np.ptp(corners, axis=0) > 1e-5 * abs(corners).max(axis=0)
        self._ledger.refuse_any(uneven, table.place, "corners of unequal thickness")
        return corners.max(axis=0)

    def _ends(self, table: Table, start: int) -> Ints:
        ids = np.c_[table.integers(start), table.integers(start + 1)]
        return np.c_[self._nodes.index.rows(ids, table.place), np.full(len(table), -1)]

    def _rods(self, table: Table) -> tuple[Ints, Floats, Floats, Ints]:
        own = table.name == "CONROD"
        ends, section = self._ends(table, 1 if own else 2), np.empty(len(table), int)
        keys = table.vectors(3).T if own else [_property_numbers(table)]
        for rows in grouped(*keys):
            first = table[rows[0]]
            if own:
                rod = self._properties.rod(f"CONROD {first.integer(0)}", first, 3)
            else:
                card = self._properties.card("CROD", keys[0][rows[0]], first.place)
                rod = self._properties.rod(name_of(card), card, 1)
            section[rows] = len(self._beam_sections)
            self._beam_sections.append(rod)
        along = np.diff(self._nodes.points[ends[:, :2]], axis=1)[:, 0]
        z_axis = triads(along, any_across(along), table.place)[:, 2]
        return ends, z_axis, np.zeros((len(table), 2, 3)), section

    def _bars(self, table: Table) -> tuple[Ints, Floats, Floats, Ints]:
        table = _with_defaults(table, default_card(self._bulk, f"{table.name[1:]}OR", self._ledger))
        for start, what in ((8, "pin flags"), (16, "warping points")):
            given = (table.integers(start, 0) != 0) | (table.integers(start + 1, 0) != 0)
            self._ledger.refuse_any(given, table.place, what)
        codes = [text.upper() or "GGG" for text in table.texts(7)]
        known = np.array([code in _OFFT for code in codes])
        self._ledger.refuse_any(~known, table.place, "its OFFT or BIT")
        letters = np.array([list(code if code in _OFFT else "GGG") for code in codes])
        ends = self._ends(table, 2)
        points, own = self._nodes.points[ends[:, :2]], self._nodes.axes[ends[:, :2]]
        towards = orientations(table, self._nodes, ends[:, 0], basic=letters[:, 0] == "B")
        offsets = np.stack([table.vectors(10), table.vectors(13)], axis=1)
        if (in_element := letters[:, 1:] == "O").any():
            axes = triads(points[:, 1] - points[:, 0], towards, table.place)
            own = np.where(in_element[:, :, None, None], axes[:, None], own)
        offsets = np.einsum("bei,beij->bej", offsets, own)
        axes = triads(np.diff(points + offsets, axis=1)[:, 0], towards, table.place)
        numbers, section = _property_numbers(table), np.empty(len(table), int)
        for rows in grouped(numbers):
            card = self._properties.card(table.name, numbers[rows[0]], table.place(rows[0]))
            found, centroid = self._properties.beam(card)
            offsets[rows] += (centroid @ axes[rows, 1:])[:, None]
            section[rows] = len(self._beam_sections)
            self._beam_sections.append(found)
        return ends, axes[:, 2], offsets, section


def _property_numbers(table: Table) -> Ints:
    """A blank one is the element's own number."""
    numbers = table.integers(1, 0)
    return numbers if numbers.all() else np.where(numbers, numbers, table.integers(0))


def _with_defaults(table: Table, default: Row) -> Table:
    """BAROR and BEAMOR give the property, the orientation and OFFT."""
    if not default.words():
        return table
    filled = Table(table.name, [], table.files, table.lines)
    for row in table:
        fields = [row.text(at) for at in range(max(8, len(row.fields)))]
        for start, stop in ((1, 2), (4, 7), (7, 8)):
            if not any(fields[start:stop]):
                fields[start:stop] = map(default.text, range(start, stop))
        filled.rows.append(fields)
    return filled


def orientations(table: Table, nodes: Nodes, first: Ints, basic: Ints | bool = False) -> Floats:
    """Fields 4 to 6: a node to point at, or a vector along the first node's own axes."""
    texts = zip(table.texts(4), table.texts(5), table.texts(6), strict=True)
    by_node = np.array([not (y or z) and is_integer(x) for x, y, z in texts], bool)
    given = table.vectors(4)
    turned = np.einsum("bi,bij->bj", given, nodes.axes[first])
    vectors = np.where(np.reshape(basic, (-1, 1)), given, turned)
    aim = nodes.index.rows(np.where(by_node, given[:, 0], 0), table.place, blanks=True)
    return np.where((aim >= 0)[:, None], nodes.points[aim] - nodes.points[first], vectors)
