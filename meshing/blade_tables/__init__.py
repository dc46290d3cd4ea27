"""Blades from tables of sections."""

import re
from pathlib import Path

from icebelt.meshing import spreadsheets
from icebelt.meshing.blade_tables.checks import checked
from icebelt.meshing.blade_tables.ist import read_ist
from icebelt.meshing.blade_tables.pff import read_pff
from icebelt.meshing.blade_tables.plain import read_plain
from icebelt.meshing.blade_tables.table import BladeTable
from icebelt.meshing.files import format_of
from icebelt.meshing.geometry import METRES
from icebelt.rules.errors import InputError

SUFFIXES = (".pff", ".dat", ".ist", *spreadsheets.SUFFIXES)


def is_table(path: Path) -> bool:
    return format_of(path) in SUFFIXES


def read_table(
    path: Path, unit: str | None = None, scale: float = 1.0, diameter_m: float | None = None
) -> BladeTable:
    """The format is told by the text. `diameter_m` serves a plain table that gives none."""
    metres = METRES[unit] if unit else None
    with spreadsheets.shape_table(path) as text:
        if format_of(path) == ".pff" or re.search(r"^[ \t]*\*\s*PropDiameter", text, re.I | re.M):
            return checked(read_pff(text, metres, scale))
        if re.match(r"""[\s'"]*PROPGEOM""", text, re.I):
            return checked(read_ist(text, metres, scale))
        if format_of(path) in (".dat", ".ist") and not re.search("chord|c/d", text, re.I):
            raise InputError("its first line is not PROPGEOM", cure="An IST file starts with that.")
        return checked(read_plain(text, metres, scale, diameter_m))
