"""A solid model in Nastran bulk data."""

from pathlib import Path

import numpy as np

from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.nastran import constraints
from icebelt.meshing.formats.nastran.cards import Bulk, read_passages
from icebelt.meshing.formats.nastran.control import read_control
from icebelt.meshing.formats.nastran.grids import Grids
from icebelt.meshing.formats.nastran.properties import Properties, name_of
from icebelt.meshing.formats.nastran.sets import numbered_sets, with_names
from icebelt.meshing.formats.nastran.vocabulary import sort_cards
from icebelt.meshing.formats.numbering import Index, Nodes, grouped, stacked
from icebelt.meshing.formats.solids import KINDS, MARKERS, NOT_SOLID, TIED, one_kind
from icebelt.meshing.formats.table import Places, Table, places_in, words
from icebelt.meshing.model import FEModel, Numbers, Section, Source
from icebelt.rules.arrays import Ints

# Its corners, and the order that turns all its nodes into meshio's.
_SOLIDS = {
    "CTETRA": (4, [*range(10)]),
    "CHEXA": (8, [*range(12), *range(16, 20), *range(12, 16)]),
}
_READ = {"CTETRA": 12, "CHEXA": 22, "PSOLID": 7}
# Gmsh writes these, with no property, for its physical curves and surfaces.
_MARKERS = {"CBAR": 2, "CTRIA3": 3, "CQUAD4": 4, "CTRIA6": 6, "CQUAD8": 8}
_REFUSED = {
    **dict.fromkeys(words("CPENTA CPYRAM CPYRA CQUADR CTRIAR CBEAM CROD CONROD"), NOT_SOLID),
    **dict.fromkeys(words("CBUSH CELAS1 CELAS2 RBE3 MPC"), TIED),
}


def read_nastran_solid(path: Path, ledger: Ledger, spc: int | None) -> FEModel:
    """In the file's own units. It has no sections if the file has no PSOLID."""
    control, passages = read_passages(path, ledger)
    selection, bulk = read_control(control, ledger), Bulk(passages)
    sort_cards(bulk, ledger, _READ, _REFUSED)
    grids = Grids(bulk, ledger)
    nodes, tables = grids.nodes, [bulk[name] for name in _SOLIDS if bulk[name]]
    node_sets = numbered_sets(bulk, nodes.index) | _marked(bulk, nodes, ledger)
    cells = one_kind([(table.place(0), _nodes(table, nodes, ledger)) for table in tables], ledger)
    places = places_in(tables)
    index = Index("element", Numbers(stacked([table.integers(0) for table in tables])), places)
    sections = _sections(bulk, stacked([table.integers(1, 0) for table in tables]), places, ledger)
    return FEModel(
        "",
        nodes.points,
        KINDS[cells.shape[1]].cell_type,
        cells,
        sections,
        grids.supports + constraints.read_supports(bulk, nodes, selection.supports(spc), ledger),
        np.arange(len(cells)),
        with_names({section.name: section.elements for section in sections}, passages),
        with_names(node_sets, passages),
        rigids=constraints.read_rigids(bulk, nodes, ledger),
        node_axes=nodes.own_axes,
        source=Source([], "nastran", 1, 1, nodes.index.numbers, index.numbers),
    )


def _nodes(table: Table, nodes: Nodes, ledger: Ledger) -> Ints:
    corners, order = _SOLIDS[table.name]
    ids = np.array([table.integers(2 + n, None if n < corners else 0) for n in order]).T
    if not ids[:, corners:].any():
        return nodes.index.rows(ids[:, :corners], table.place)
    ledger.refuse_any(
        ids.min(axis=1) == 0, table.place, "it lacks midside nodes, and others have them"
    )
    return nodes.index.rows(ids, table.place)


def _sections(bulk: Bulk, numbers: Ints, places: Places, ledger: Ledger) -> list[Section]:
    if not bulk["PSOLID"]:
        if bulk["MAT1"]:
            ledger.notes.append("No PSOLID names a MAT1, so the file's materials are not used.")
        return []
    properties, sections = Properties(bulk, ledger), []
    for rows in grouped(numbers):
        card = properties.card("solid", numbers[rows[0]], places(rows[0]))
        if card.word(6) not in ("", "SMECH"):
            ledger.refuse(card.place, f"FCTN is {card.word(6)}")
        material = properties.material(card.integer(1), card.place)
        sections.append(Section(name_of(card), rows, material))
    return sections


def _marked(bulk: Bulk, nodes: Nodes, ledger: Ledger) -> dict[str, Ints]:
    """The nodes of the shells and bars that have no property, by its number."""
    defined, count = [*bulk.by_number("PSHELL", "PBAR", "PBARL")], 0
    sets: dict[str, Ints] = {}
    for table in (bulk[name] for name in _MARKERS if bulk[name]):
        numbers = table.integers(1, 0)
        ledger.refuse_any(np.isin(numbers, defined), table.place, NOT_SOLID)
        ids = np.array([table.integers(2 + n, 0) for n in range(_MARKERS[table.name])]).T
        joined, count = nodes.index.rows(ids, table.place, blanks=True), count + len(table)
        for rows in grouped(numbers):
            name = f"{'PBAR' if table.name == 'CBAR' else 'PSHELL'} {numbers[rows[0]]}"
            sets[name] = np.union1d(sets.get(name, stacked([])), joined[rows][joined[rows] >= 0])
    if count:
        ledger.notes.append(MARKERS.format(count))
    return sets
