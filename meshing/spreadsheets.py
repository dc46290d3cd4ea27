"""A table's text, whether it was saved as text or as a workbook."""

import io
import warnings
from pathlib import Path

from icebelt.meshing.encodings import decoded
from icebelt.meshing.files import read_bytes
from icebelt.meshing.limits import TABLE_BYTES
from icebelt.rules.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
MOST_ROWS, MOST_COLUMNS = 100_000, 500
_ZIP, _CURE = b"PK\x03\x04", "Save the table as CSV or XLSX."


def table_text(path: Path) -> str:
    """Of a workbook, the sheet that was open when it was saved, with tabs between its cells."""
    data = read_bytes(path, TABLE_BYTES)
    text = _sheet(data, path) if data.startswith(_ZIP) else decoded(data)
    if "\0" in text:
        raise InputError("it is not a text file", file=path, cure=_CURE)
    return text


def _sheet(data: bytes, path: Path) -> str:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=True).active
            rows = sheet.iter_rows(max_row=MOST_ROWS + 1, max_col=MOST_COLUMNS + 1)
            lines = ["\t".join(map(_shown, row)).rstrip("\t") for row in rows]
    except Exception as error:  # openpyxl raises whatever a damaged file trips
        problem = f"it cannot be read as a workbook ({type(error).__name__}: {error})"
        raise InputError(problem, file=path, cure=_CURE) from error
    if any(lines[MOST_ROWS:]) or any(line.count("\t") >= MOST_COLUMNS for line in lines):
        problem = f"its sheet has over {MOST_ROWS:,} rows or {MOST_COLUMNS} columns"
        raise InputError(problem, file=path, cure="Put the table on a sheet of its own.")
    return "\n".join(lines)


def _shown(cell: object) -> str:
    """A cell that shows 70 % holds 0.7."""
    value = getattr(cell, "value", None)
    if isinstance(value, int | float) and "%" in (getattr(cell, "number_format", "") or ""):
        return f"{100 * value:.12g}%"
    return "" if value is None else " ".join(str(value).split())
