"""A table's text, whether it was saved as text or as a workbook."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from icebelt.meshing.encodings import decoded
from icebelt.meshing.files import read_bytes, require_size
from icebelt.meshing.limits import SHAPE_TABLE_BYTES, TABLE_BYTES, TABLE_COLUMNS, TABLE_ROWS
from icebelt.rules.errors import InputError, located

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_ZIP, _CURE = b"PK\x03\x04", "Save the table as CSV or XLSX."


def table_text(path: Path) -> str:
    """Of a workbook, the sheet that was open when it was saved, with tabs between its cells."""
    return _read(path, TABLE_BYTES)[0]


@contextmanager
def shape_table(path: Path) -> Iterator[str]:
    """The text of a small table. An `InputError` raised inside names its file, and its sheet."""
    text, sheet = _read(path, SHAPE_TABLE_BYTES)
    try:
        with located(file=path):
            yield text
    except InputError as error:
        if sheet:
            error.cure += f" The sheet {sheet!r} was read, as the workbook was saved with it open."
        raise


def _read(path: Path, most_bytes: int) -> tuple[str, str]:
    """The text, and the name of its sheet where there are several."""
    data = read_bytes(path, most_bytes)
    text, sheet = (
        _workbook(data, path, most_bytes) if data.startswith(_ZIP) else (decoded(data), "")
    )
    if "\0" in text:
        raise InputError("it is not a text file", file=path, cure=_CURE)
    return text, sheet


def _workbook(data: bytes, path: Path, most_bytes: int) -> tuple[str, str]:
    from openpyxl import load_workbook

    try:
        parts = ZipFile(io.BytesIO(data)).infolist()
        require_size(path, sum(part.file_size for part in parts), TABLE_BYTES)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            text = "\n".join(_lines(book.active, path, most_bytes))
            return text, book.active.title if len(book.sheetnames) > 1 else ""
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged file trips
        problem = f"it cannot be read as a workbook ({type(error).__name__}: {error})"
        raise InputError(problem, file=path, cure=_CURE) from error


def _lines(sheet: Any, path: Path, most_bytes: int) -> Iterator[str]:
    sheet.reset_dimensions()  # what a file claims may be too small, or the whole grid
    size = 0
    for number, row in enumerate(sheet.iter_rows(max_row=TABLE_ROWS + 1), 1):
        line = "\t".join(map(_shown, row[: TABLE_COLUMNS + 1])).rstrip("\t")
        if line and (number > TABLE_ROWS or line.count("\t") >= TABLE_COLUMNS):
            problem = f"its sheet has over {TABLE_ROWS:,} rows or {TABLE_COLUMNS} columns"
            raise InputError(problem, file=path, cure="Put the table on a sheet of its own.")
        require_size(path, size := size + len(line), most_bytes)
        yield line


def _shown(cell: Any) -> str:
    """A cell that shows 70 % holds 0.7."""
    if (value := cell.value) is None:
        return ""
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return f"{100 * value:.12g}%"
    return " ".join(str(value).split())
