"""A table's text as rows of cells, whether it was typed or saved from a spreadsheet."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace

from icebelt.meshing.limits import TABLE_COLUMNS, TABLE_ROWS
from icebelt.rules.errors import InputError

LARGEST, SMALLEST = 1e15, 1e-30  # a smaller figure is a zero with a rounding error
_NUMBER = re.compile(r"[-+]?(\d++\.?\d*+|\.\d++)([eEdD][-+]?\d{1,3})?", re.ASCII)
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,' ]*+([eEdD][-+]?\d+)?\s*%?")
_GROUPED = r"[-+]?[1-9]\d{0,2}([%s' ]\d{3})+(\%s\d*)?"
_SURE_MARK = re.compile(r"[-+]?(?:0?([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,}))(?:[eEdD].*)?")
_SPELLINGS = str.maketrans("−–’⁄", "--'/")


def at_line(line: int, problem: str, cure: str = "Correct it.") -> InputError:
    return InputError(problem, key=f"line {line}", cure=cure)


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    mark: str  # the file's decimal mark

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def indent(self) -> int:
        return next(column for column, cell in enumerate(self.cells) if cell)

    @property
    def figures(self) -> int:
        return sum(map(self.numeric, range(len(self.cells))))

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
            raise at_line(self.line, f"{name} is {cell!r:.60}", "Give a plain number.")
        if abs(value := float(text.lower().replace("d", "e"))) > LARGEST:
            raise at_line(self.line, f"{name} is {cell!r:.60}, which is too large")
        return value if abs(value) > SMALLEST else 0.0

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
    lines = lines_of(text)
    commas = len(re.findall(r"\d,\d", text)) > len(re.findall(r"\.\d", text))
    apart = r"[\s;]+" if commas else r"[\s;,]+"
    return _rows([re.split(apart + r"|(?<=\d)(?=-\d*\.)", line.strip()) for line in lines], True)


def delimited_rows(text: str) -> list[Row]:
    """By the delimiter that parts the most numbers. Blank rows and comments are left out, and so
    are the empty columns to the left of the table."""
    lines = ["" if s.lstrip('" \t').startswith(("#", "```")) else s for s in lines_of(text)]
    tried = [[split_line(line, mark) for line in lines] for mark in ";\t|," if mark in text]
    tried.append([line.split() for line in lines])
    rows = max(map(_rows, tried), key=lambda rows: sum(map(_plain_numbers, rows)))
    for row in (row for row in rows if len(row.cells) > TABLE_COLUMNS):
        raise at_line(row.line, f"it has over {TABLE_COLUMNS} cells", "Leave some columns out.")
    indent = min((row.indent for row in rows if row.figures > 2), default=0)
    return [replace(row, cells=row.cells[min(indent, row.indent) :]) for row in rows]


def lines_of(text: str) -> list[str]:
    """With full-width digits, thin spaces and typeset signs made plain."""
    if text.rstrip().count("\n") >= TABLE_ROWS:
        raise InputError(f"it has over {TABLE_ROWS:,} lines", cure="Keep only the table in it.")
    text = re.sub(r"(?<=\d)(?=[¼½¾])", " ", text.rstrip())  # or 9½ would become 91/2
    return unicodedata.normalize("NFKC", text).translate(_SPELLINGS).split("\n")


def _plain_numbers(row: Row) -> int:
    cells = [cell.replace(",", ".").rstrip("%") for cell in row.cells if cell]
    found = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return found if found > len(cells) / 2 else 0


def split_line(line: str, delimiter: str) -> list[str]:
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
