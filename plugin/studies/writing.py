"""The table as CSV, XLSX, JSON and a page. No text in them is ever read as a formula."""

import csv
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path

from icebelt.output import Output
from icebelt.postproc.check_tables import Book, inert
from icebelt.studies.graphs import graphs_of
from icebelt.studies.outcome import Outcome
from icebelt.studies.page import render_page
from icebelt.studies.plan import Plan
from icebelt.studies.table import Study, tally

TABLES = CSV, XLSX, JSON, PAGE = "study.csv", "study.xlsx", "study.json", "study.html"


def clear(output: Output) -> None:
    """The last table must not pass for this run's. It is soon made again from the cases."""
    old = [n for n in output.ours_in(".") if n in TABLES or re.fullmatch(r"study-\d+\.png", n)]
    output.discard(old)
    output.refuse_foreign(*TABLES)


def write(plan: Plan, study: Study, outcomes: Sequence[Outcome], output: Output) -> None:
    output.write(CSV, _csv(study))
    output.write(XLSX, _workbook(plan, study))
    about = {"format": 1, "command": plan.study.command, "warnings": study.warnings}
    output.write(JSON, json.dumps(about | {"rows": study.rows}, indent=2) + "\n")
    output.write(PAGE, render_page(plan, study, outcomes, _pictures(plan, study, outcomes, output)))


def _pictures(
    plan: Plan, study: Study, outcomes: Sequence[Outcome], output: Output
) -> dict[Path, str]:
    pictures, title = {}, f"{plan.ship}, icebelt {plan.study.command}. {tally(study)}"
    for number, graph in enumerate(graphs_of(plan, outcomes), 1):
        from icebelt.studies.plots import draw

        draw(graph, outcomes, title, path := output.claim(f"study-{number}.png"))
        pictures[path] = f"{', '.join(graph.panels)}, against {graph.x_label}"
    return pictures


def _csv(study: Study) -> str:
    """The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    for row in (study.columns, *(row.values() for row in study.rows)):
        csv.writer(text).writerow(inert(c) if isinstance(c, str) else c for c in row)
    return "\ufeff" + text.getvalue()


def _workbook(plan: Plan, study: Study) -> bytes:
    import xlsxwriter

    def width(column: str) -> int:
        texts = (cell for row in study.rows if isinstance(cell := row[column], str))
        return min(max(map(len, (column, *texts))) + 4, 60)

    about = [
        ("ship", plan.ship),
        ("command", f"icebelt {plan.study.command}"),
        ("cases", tally(study)),
        *(("warning", text) for text in study.warnings),
    ]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        book, rows = Book(workbook), [list(row.values()) for row in study.rows]
        book.add("Cases", [(column, width(column)) for column in study.columns], rows)
        book.add("About", [("item", 14), ("text", 120)], about)
    return content.getvalue()
