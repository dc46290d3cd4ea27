"""Hulls from tables of offsets, and from ShipX's sections."""

from pathlib import Path

from icebelt.meshing import spreadsheets
from icebelt.meshing.files import format_of
from icebelt.meshing.geometry import METRES, no_unit
from icebelt.meshing.hull_tables.loft import loft
from icebelt.meshing.hull_tables.offsets import Positions, read_offsets
from icebelt.meshing.hull_tables.sections import sections_of
from icebelt.meshing.hull_tables.shipx import read_shipx
from icebelt.rules.arrays import Floats

SHIPX = ".mgf"
SUFFIXES = (*spreadsheets.SUFFIXES, SHIPX)


def read_table(
    path: Path, unit: str | None, scale: float, stations_m: Positions, waterlines_m: Positions
) -> Floats:
    """Triangles of one side, in metres along the table's own axes."""
    shipx = format_of(path) == SHIPX
    if unit is None and not shipx:
        raise no_unit(path)
    metres = METRES[unit or "m"] * scale
    with spreadsheets.shape_table(path) as text:
        if shipx:
            return loft(read_shipx(text)) * metres
        return loft(sections_of(*read_offsets(text, metres, stations_m, waterlines_m)))
