"""What the command line prints: progress, and a summary of the results."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

from icebelt.command import next_steps, progress_line, verdict_line
from icebelt.output import DECKS, REPORT

if TYPE_CHECKING:
    from icebelt.postproc.results import Results
    from icebelt.studies import Study

PRINTED = ("classes.", "belt.summary", "sizing.")  # tables
COLOURS = {"pass": "green", "fail": "red", "not_assessed": "yellow", "incomplete": "yellow"}


class _Console(Console):
    def render_str(self, text: str, **options: Any) -> Text:
        """A name must not move the cursor, or set the window's title."""
        return super().render_str(re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", " ", text), **options)


def plain_console(stderr: bool = False) -> Console:
    """Users' text is never read as markup, and lines in a log are never broken."""
    console = _Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not console.is_terminal:
        console.width = 200
    return console


@contextmanager
def shown_progress() -> Iterator[Callable[[str, int, int], None]]:
    """A live line on a terminal, and a line for each step in a log."""
    console = plain_console(stderr=True)
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as live:
        task, said = live.add_task("Starting"), set[tuple[str, int]]()

        def show(doing: str, done: int, total: int) -> None:
            text = progress_line(doing, done, total)
            live.update(task, description=text)
            tenth = (doing, 10 * done // total if total else 0)
            if not console.is_terminal and tenth not in said:
                said.add(tenth)
                console.print(text)

        yield show


def summarise(results: "Results", folder: Path, format: str | None) -> None:
    from icebelt.postproc.report import figure, usage
    from icebelt.postproc.report_layout import PROPORTIONS

    console = plain_console()
    if results.command == "rules" or not results.checks:
        table = Table("Figure", "Value", "Unit", box=None)
        for id, value in results.values.items():
            if id.startswith(("load.", "hull.border.")) or id.count(".") == 1:
                table.add_row(id, figure(value.value), value.unit)
        console.print(table, "")
    if results.checks:
        table = Table("Check", "Status", "Utilisation", "Where", box=None)
        table.columns[0].no_wrap = True
        quiet = [
            id
            for id, c in results.checks.items()
            if c.status == "pass" and id.endswith(PROPORTIONS)
        ]
        for id, found in (item for item in results.checks.items() if item[0] not in quiet):
            cells = id, found.status.replace("_", " "), usage(found.utilisation)
            style = None if found.status == "pass" else COLOURS[found.status]
            table.add_row(*cells, found.reason or found.where, style=style)
        if quiet:
            table.add_row(f"proportions of members ({len(quiet)})", "pass")
        console.print(table, soft_wrap=False)
    for compared in (table for id, table in results.tables.items() if id.startswith(PRINTED)):
        table = Table(*compared.columns, box=None, title=compared.title, title_justify="left")
        for row in compared.rows:
            table.add_row(*map(figure, row))
        console.print("", table, *filter(None, [compared.note]), soft_wrap=False)
    for rule_set, highest in results.highest_classes.items():
        console.print(f"Highest {rule_set} class that the structures meet by formula: {highest}")
    for warning in results.warnings:
        console.print(f"Warning: {warning}", style="yellow")
    console.print(verdict_line(results), style=f"bold {COLOURS[results.verdict]}")
    for line in next_steps(folder / DECKS, format) if format else []:
        console.print(line)
    if results.command == "size":
        console.print(_sized_line(folder))
    console.print(f"Report: {folder / REPORT}")


def _sized_line(folder: Path) -> str:
    from icebelt.sizing.files import NEAREST, SIZED

    if (folder / NEAREST).is_file():
        return f"Not sized. The nearest that was found: {folder / NEAREST}"
    return f"Sized project: {folder / SIZED}"


def summarise_study(study: "Study") -> None:
    from icebelt.studies.page import cell_text
    from icebelt.studies.table import FOLDER, NOTE, SIZED_PREFIX, VERDICT, tally
    from icebelt.studies.writing import PAGE

    console, given = plain_console(), study.columns[: study.columns.index(VERDICT)]
    columns = [
        c for c in study.columns if not c.startswith(SIZED_PREFIX) and c not in (NOTE, FOLDER)
    ]
    table = Table(*(Column(column, overflow="fold") for column in columns), box=None)
    for row in study.rows:
        style = None if row[VERDICT] == "pass" else COLOURS.get(str(row[VERDICT]), "red")
        table.add_row(*(cell_text(c, row[c], c in given) for c in columns), style=style)
    console.print(table, soft_wrap=False)
    for row in (row for row in study.rows if row[VERDICT] == "error"):
        console.print(f"Case {row['case']}: {row[NOTE]}", style="red")
    for warning in study.warnings:
        console.print(f"Warning: {warning}", style="yellow")
    kept = f" ({study.reused} kept from an earlier run)" * bool(study.reused)
    console.print(tally(study) + kept, style="bold")
    console.print(f"Table and plots: {study.folder / PAGE}")
