"""Hulls from tables of offsets, and from ShipX's sections."""

from pathlib import Path

from icebelt.meshing import spreadsheets
from icebelt.meshing.geometry import METRES, format_of, no_unit, require_file
from icebelt.meshing.hull_tables.loft import loft
from icebelt.meshing.hull_tables.offsets import Positions, read_offsets
from icebelt.meshing.hull_tables.shipx import read_shipx
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import located

SHIPX = ".mgf"
SUFFIXES = (*spreadsheets.SUFFIXES, SHIPX)


def is_table(path: Path) -> bool:
    return format_of(path) in SUFFIXES


def read_table(
    path: Path, unit: str | None, scale: float, stations_m: Positions, waterlines_m: Positions
) -> Floats:
    """Triangles of one side, in metres along the table's own axes."""
    shipx = format_of(path) == SHIPX
    require_file(path)
    if unit is None and not shipx:
        raise no_unit(path)
    text, metres = spreadsheets.table_text(path), METRES[unit or "m"] * scale
    with located(file=path):
        if shipx:
            return loft(read_shipx(text)) * metres
        return loft(read_offsets(text, metres, stations_m, waterlines_m))
