"""A table of results, as spreadsheets and people save it."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from icebelt.meshing.files import format_of
from icebelt.meshing.formats.includes import ends_in_mid_line
from icebelt.postproc.result_files import LARGEST, MOST_ROWS, text_of_table
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

HEADER_WITHIN = 50  # lines
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,]\d{3})?|0?", re.ASCII)
_TO_SHAPE = str.maketrans("123456789-", "000000000+")
_TO_FLOAT = str.maketrans(",dD", ".ee")


def _plain(name: str) -> str:
    """So that "Sxx [MPa]" is sxx_mpa."""
    return "_".join(re.findall(r"[^\W_]+", name.lower().replace("²", "2")))


def _grouped(cells: list[str]) -> int | None:
    """The first like 1,234, if many are and all the others are like 987."""
    if not all(map(_THOUSANDS.fullmatch, cells)):
        return None
    marked = [row for row, cell in enumerate(cells) if len(cell) > 4]
    return (
        marked[0] if len(marked) >= 10 and any(1 < len(c.strip("-")) < 4 for c in cells) else None
    )


def _is_cut(cells: list[str]) -> bool:
    """Whether a program wrote them all with a like exponent or count of decimals, but the last."""
    *others, last = (re.sub(r"^[-+]?\d*", "", cell).translate(_TO_SHAPE) for cell in cells[-50:])
    shapes = set(others) - {""}
    fixed = len(shapes) == 1 and sum(map(bool, others)) >= 5
    return fixed and bool(cells[-1]) and all(last != s and s.startswith(last) for s in shapes)


@dataclass
class Table:
    names: list[str]
    rows: list[list[str]]
    lines: list[int]
    unended: bool = False  # whether the last row has no line end
    _mark: str = ""  # the decimal mark, once one has been met

    def text(self, name: str) -> list[str]:
        if self.names.count(name) > 1:
            raise InputError(f"it has two columns {name}", cure="Remove one.")
        column = self.names.index(name)
        return [row[column].strip().removeprefix("'") for row in self.rows]

    def numbers(self, name: str) -> Floats:
        """NaN where the cell is empty."""
        cells = [cell.replace("−", "-") for cell in self.text(name)]
        for row, cell in enumerate(cells):
            mark = "," if "," in cell else "." if "." in cell else self._mark
            if cell and not _NUMBER.fullmatch(cell):
                raise self.error(row, f"{name} is {cell!r}", "Give a plain number.")
            if mark != (self._mark or mark):
                problem = f"{name} is {cell!r}, but other numbers have {self._mark!r}"
                raise self.error(row, problem, "Use one decimal mark, and none for thousands.")
            self._mark = mark
        values = np.array([cell.translate(_TO_FLOAT) or "nan" for cell in cells], float)
        if (huge := np.abs(values) > LARGEST).any():
            row = int(huge.argmax())
            raise self.error(row, f"{name} is {cells[row]!r}", "Give a finite number.")
        if (first := _grouped(cells)) is not None:
            problem = f"{name} is {cells[first]!r}, where the mark may part thousands or decimals"
            raise self.error(first, problem, "Use none for thousands, or write four decimals.")
        if self.unended and self.names.index(name) == len(self.rows[-1]) - 1 and _is_cut(cells):
            cure = "Check that the file is whole. If it is, end that line."
            raise self.error(-1, f"the file stops at {cells[-1]!r}, as if inside a number", cure)
        return values

    def error(self, row: int, problem: str, cure: str) -> InputError:
        return InputError(problem, key=f"line {self.lines[row]}", cure=cure)


def read_table(path: Path, required: Collection[str]) -> Table:
    """The header is the first line that has the required names."""
    text, sheet = text_of_table(path), format_of(path) == ".xlsx"
    if text.count("\n") > MOST_ROWS:
        cure = "Give only the elements or points that are judged, or a .vtu file."
        raise InputError(f"it is past the limit of {MOST_ROWS:,} rows", cure=cure)
    for delimiter in "\t" if sheet else ",;\t|":
        rows = _rows(text, delimiter, csv.QUOTE_NONE if sheet else csv.QUOTE_MINIMAL)
        for _, row in islice(rows, HEADER_WITHIN):
            if set(required) <= set(names := [_plain(name) for name in row]):
                table = Table(names, [], [], not sheet and ends_in_mid_line(text))
                return _filled(table, rows, sheet)
    problem = f"no line of it names the columns {' and '.join(required)}"
    cure = "Start from the template or, if it holds no results, move it."
    raise InputError(problem, cure=cure + " Only the sheet that was left open is read." * sheet)


def _rows(text: str, delimiter: str, quoting: Any) -> Iterator[tuple[int, list[str]]]:
    """Each with the number of its line."""
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    reader = csv.reader(lines, delimiter=delimiter, quoting=quoting, skipinitialspace=True)
    try:
        yield from ((reader.line_num, row) for row in reader)
    except csv.Error as error:
        cure = "Check its quotation marks, or save it again as CSV."
        raise InputError(str(error), key=f"line {reader.line_num}", cure=cure) from error


def _filled(table: Table, rows: Iterator[tuple[int, list[str]]], sheet: bool) -> Table:
    """Only a workbook's rows may stop short of the header's end."""
    names = table.names
    width = max(k for k, name in enumerate(names, 1) if name)
    for line, row in rows:
        if not "".join(row).strip() or row[0].startswith("#"):
            continue
        if _plain(row[0]) == names[0] and [_plain(cell) for cell in row] == names:
            continue  # the header again, where files were joined
        table.rows.append(row + [""] * (width - len(row)) if sheet else row)
        table.lines.append(line)
        if len(table.rows[-1]) < width or "".join(row[width:]).strip():
            problem = f"it has {len(row)} cells, and the header {width}"
            raise table.error(-1, problem, "Mend the line. With decimal commas, use semicolons.")
    if not table.rows:
        raise InputError("it has no rows under its header", cure="Fill it in.")
    return table
