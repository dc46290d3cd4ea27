"""Nastran bulk data."""

from pathlib import Path

import numpy as np

from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.nastran import constraints
from icebelt.meshing.formats.nastran.cards import Bulk, read_passages
from icebelt.meshing.formats.nastran.control import read_control
from icebelt.meshing.formats.nastran.elements import Elements
from icebelt.meshing.formats.nastran.grids import Grids
from icebelt.meshing.formats.nastran.properties import Properties
from icebelt.meshing.formats.nastran.sets import numbered_sets, with_names
from icebelt.meshing.formats.nastran.springs import read_springs
from icebelt.meshing.formats.nastran.vocabulary import sort_cards
from icebelt.meshing.formats.numbering import Index, stacked
from icebelt.meshing.formats.table import places_in
from icebelt.meshing.model import FEModel, Numbers, Source


def read_nastran(path: Path, ledger: Ledger, spc: int | None) -> FEModel:
    """In the file's own units."""
    control, passages = read_passages(path, ledger)
    selection, bulk = read_control(control, ledger), Bulk(passages)
    sort_cards(bulk, ledger)
    for names in (("CBUSH", "CELAS1", "CELAS2"), ("RBE2", "RBAR", "RBE3")):
        tables = [bulk[name] for name in names]  # a number used twice stops the run
        Index("element", Numbers(stacked([t.integers(0) for t in tables])), places_in(tables))
    grids, properties = Grids(bulk, ledger), Properties(bulk, ledger)
    nodes = grids.nodes
    elements = Elements(bulk, nodes, properties, ledger)
    return FEModel(
        "",
        nodes.points,
        "quad",
        elements.shells[:, :4],
        elements.sections,
        grids.supports + constraints.read_supports(bulk, nodes, selection.supports(spc), ledger),
        np.arange(len(elements.index.ids)),
        with_names(elements.sets | numbered_sets(bulk, elements.index), passages),
        with_names(numbered_sets(bulk, nodes.index), passages),
        elements.shells[:, 4:],
        elements.beams,
        read_springs(bulk, grids, properties, ledger),
        constraints.read_rigids(bulk, nodes, ledger),
        constraints.read_equations(bulk, nodes, selection.mpc, ledger),
        nodes.own_axes,
        Source([], "nastran", 1, 1, nodes.index.numbers, elements.index.numbers),
    )
