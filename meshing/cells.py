"""A table's text as rows of cells, whether it was typed or saved from a spreadsheet."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from icebelt.rules.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d{1,2})?", re.ASCII)
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,' ]*([eEdD][-+]?\d+)?\s*%?")
_GROUPED = r"[-+]?[1-9]\d{0,2}([%s' ]\d{3})+(\%s\d*)?"
_SURE_MARK = re.compile(r"[-+]?(?:0?([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,}))(?:[eEdD].*)?")
_SPELLINGS = str.maketrans("−–’", "--'")


def at_line(line: int, problem: str, cure: str = "Correct it.") -> InputError:
    return InputError(problem, key=f"line {line}", cure=cure)


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    mark: str  # the file's decimal mark

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def numeric(self, column: int) -> bool:
        return bool(_NUMERIC.fullmatch(self.cell(column)))

    def number(self, column: int, name: str, percent: bool = False) -> float:
        """With `percent`, the figure may end in %, and the caller minds that."""
        cell = self.cell(column)
        if not cell:
            raise at_line(self.line, f"{name} is missing", "Fill it in.")
        text = cell.removesuffix("%").rstrip() if percent else cell
        other = ",."[self.mark == ","]
        if re.fullmatch(_GROUPED % (other, self.mark), text):
            text = re.sub(f"[{other}' ]", "", text)
        if other in text and self.numeric(column):
            problem = f"{name} is {cell!r}, but the other numbers have {self.mark!r}"
            raise at_line(self.line, problem, "Use one decimal mark.")
        if not _NUMBER.fullmatch(text := text.replace(",", ".")):
            raise at_line(self.line, f"{name} is {cell!r}", "Give a plain number.")
        return float(text.lower().replace("d", "e"))

    def numbers(self, *names: str, more: bool = False) -> list[float]:
        """One for each name. With `more`, further cells may follow."""
        if len(self.cells) < len(names) or (len(self.cells) > len(names) and not more):
            problem = f"it has {len(self.cells)} figures, where {len(names)} are due"
            raise at_line(self.line, problem, f"Give {', '.join(names)}.")
        return [self.number(column, name) for column, name in enumerate(names)]

    def count(self, column: int, name: str) -> int:
        if (value := self.number(column, name)) < 1 or value % 1:
            raise at_line(self.line, f"{name} is {self.cell(column)}", "Give a whole number.")
        return int(value)


def spaced_rows(text: str) -> list[Row]:
    """As Fortran reads and writes them: apart by blanks or commas, or only by a minus sign."""
    lines = _lines(text)
    commas = len(re.findall(r"\d,\d", text)) > len(re.findall(r"\.\d", text))
    apart = r"[\s;]+" if commas else r"[\s;,]+"
    return _rows([re.split(apart + r"|(?<=\d)(?=-[\d.]*\.)", line.strip()) for line in lines], True)


def delimited_rows(text: str) -> list[Row]:
    """By the delimiter that parts the most numbers. Blank rows and comments are left out."""
    lines = ["" if s.lstrip('" \t').startswith("#") else s for s in _lines(text)]
    tried = [_rows([_split(line, mark) for line in lines]) for mark in ";\t|,"]
    tried.append(_rows([line.split() for line in lines]))
    return max(tried, key=lambda rows: sum(map(_plain_numbers, rows)))


def _lines(text: str) -> list[str]:
    """With full-width digits, thin spaces and typeset signs made plain."""
    return unicodedata.normalize("NFKC", text).translate(_SPELLINGS).split("\n")


def _plain_numbers(row: Row) -> int:
    found = [cell for cell in row.cells if _NUMBER.fullmatch(cell.replace(",", ".").rstrip("%"))]
    return len(found) if len(found) > len(row.cells) / 2 else 0


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _rows(lines: list[list[str]], packed: bool = False) -> list[Row]:
    lines = [[c.strip().removeprefix("'") for c in cells if c or not packed] for cells in lines]
    sure = (_SURE_MARK.fullmatch(cell) for cells in lines for cell in cells)
    marks = Counter(match[1] or match[2] for match in sure if match)
    rows = []
    for number, cells in enumerate(lines, 1):
        if any(cells):
            width = max(column for column, cell in enumerate(cells, 1) if cell)
            rows.append(Row(number, cells[:width], ",."[marks["."] >= marks[","]]))
    return rows
