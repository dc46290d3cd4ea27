"""checks.xlsx and checks.csv. No text in either is ever read as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from icebelt.postproc.results import Check, Results, Value, figures_of

XLSX, CSV = "checks.xlsx", "checks.csv"
Cell = int | float | str | None
Rows = Sequence[Sequence[Cell]]

CHECKS = {  # the columns, and their widths in characters
    "id": 38,
    "label": 44,
    "status": 14,
    "utilisation": 13,
    "demand": 12,
    "capacity": 12,
    "unit": 8,
    "confirmed": 13,
    "clause": 32,
    "where": 44,
    "reason": 44,
    "formula": 60,
    "working": 60,
}
VALUES = {"id": 38, "label": 60, "value": 14, "unit": 8, "clause": 32, "formula": 60, "working": 60}
COLOURS = {"pass": "#005a8c", "fail": "#b2182b", "not_assessed": "#8a5a00", "pending": "#8a5a00"}
# Where the list separator is a semicolon, a spreadsheet starts a cell after each, quoted or not.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠])')
# Excel counts a character beyond U+FFFF as two of a name's 31.
_NOT_IN_A_SHEET_NAME = re.compile(r"[^\w ,.()-]|[\U00010000-\U0010ffff]")


def checks_csv(results: Results) -> str:
    """A line for each check. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(CHECKS)
    for row in _check_rows(results):
        writer.writerow(inert(cell) if isinstance(cell, str) else cell for cell in row)
    return "\ufeff" + text.getvalue()


def write_workbook(results: Results, path: Path) -> None:
    import xlsxwriter

    values = [
        [id, v.label, v.value, v.unit, v.clause, _formula(v), _working(v)]
        for id, v in results.values.items()
    ]
    notes: list[list[Cell]] = [["warning", None, text] for text in results.warnings]
    notes += [["assumption", part, t] for part, texts in results.assumptions.items() for t in texts]
    names = {
        id: f"{number} {_NOT_IN_A_SHEET_NAME.sub(' ', table.title)}"[:31].strip()
        for number, (id, table) in enumerate(results.tables.items(), start=1)
    }
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        book = Book(workbook)
        book.add("Checks", [*CHECKS.items()], _check_rows(results))
        book.add("Values", [*VALUES.items()], values)
        book.add("Warnings", [("kind", 14), ("part", 24), ("text", 140)], notes)
        book.add("About", [("item", 32), ("text", 110)], _about(results, names))
        for id, table in results.tables.items():
            widths = (
                min(max(len(str(cell)) if isinstance(cell, str) else 8 for cell in column) + 4, 60)
                for column in zip(table.columns, *table.rows, strict=False)
            )
            columns = [*zip(table.columns, widths, strict=True)]
            book.add(names[id], columns, table.rows, [f"{table.title} ({id})", table.note])
    path.write_bytes(content.getvalue())


class Book:
    def __init__(self, workbook: Any):
        self.workbook, style = workbook, workbook.add_format
        self.head = style({"bold": True, "bg_color": "#e9edf1", "bottom": 1})
        self.text = style({"text_wrap": True, "valign": "top"})
        self.number = style({"valign": "top"})
        self.statuses = {
            status: style({"bold": True, "font_color": colour, "valign": "top"})
            for status, colour in COLOURS.items()
        }

    def add(
        self, name: str, columns: Sequence[tuple[str, int]], rows: Rows, above: Sequence[str] = ()
    ) -> None:
        sheet, top = self.workbook.add_worksheet(name), len(above)
        for number, line in enumerate(above):
            sheet.write_string(number, 0, _plain(line))
        for at, (title, width) in enumerate(columns):
            sheet.set_column(at, at, width)
            sheet.write_string(top, at, _plain(title), self.head)
        for number, row in enumerate(rows, start=top + 1):
            for at, cell in enumerate(row):
                if isinstance(cell, int | float):
                    sheet.write_number(number, at, cell, self.number)
                elif cell:
                    style = self.statuses.get(cell) if columns[at][0] == "status" else None
                    sheet.write_string(number, at, _plain(cell), style or self.text)
        sheet.freeze_panes(top + 1, 0)
        sheet.autofilter(top, 0, top + len(rows), len(columns) - 1)


def _check_rows(results: Results) -> Rows:
    """What waits for another command has a row too, so that the list never looks complete."""
    rows: list[list[Cell]] = []
    for id, c in results.checks.items():
        confirmed = {True: "yes", False: "no", None: ""}[c.confirmed]
        rows.append([id, c.label, c.status, c.utilisation, c.demand, c.capacity, c.unit, confirmed])
        rows[-1] += [c.clause, c.where, c.reason, _formula(c), _working(c)]
    for what in results.pending:
        waiting = {"label": what, "status": "pending", "reason": "It waits for icebelt run."}
        rows.append([waiting.get(column) for column in CHECKS])
    return rows


def _about(results: Results, sheets: dict[str, str]) -> Rows:
    verdict = results.verdict + ", unconfirmed" * results.unconfirmed
    return [
        ("ship", results.ship),
        ("ice class", results.ice_class),
        ("verdict", verdict),
        ("command", f"icebelt {results.command}"),
        *results.editions.items(),
        *results.versions.items(),
        *((name, f"SHA-256 {digest}") for name, digest in results.inputs.items()),
        *((f"sheet {name}", f"{results.tables[id].title} ({id})") for id, name in sheets.items()),
    ]


def _formula(record: Value | Check) -> str:
    return record.formula.replace("\n", "; ")


def _working(record: Value | Check) -> str:
    return "; ".join(
        f"{name}: {figure if isinstance(figure, str) else format(figure, '.6g')}"
        for name, figure in figures_of(record).items()
    )


def inert(text: str) -> str:
    return _FORMULA_START.sub(r"\1'", re.sub(r"[\x00-\x1f]", " ", text))


def _plain(text: str) -> str:
    """XlsxWriter copies a string that is wrapped in <r> into the file as XML."""
    return f"{text} " if text.endswith("</r>") else text
