"""study.html: the table and its plots in one file, which needs no network."""

from base64 import b64encode
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from icebelt import postproc
from icebelt.postproc.report_text import figure, usage
from icebelt.studies.cells import Cell
from icebelt.studies.outcome import Outcome
from icebelt.studies.plan import UTILISATION, Plan
from icebelt.studies.table import SIZED_PREFIX, Study, tally


def render_page(
    plan: Plan, study: Study, outcomes: Sequence[Outcome], pictures: dict[Path, str]
) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(postproc.__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    warned: dict[str, list[int]] = {}
    for number, found in enumerate(outcomes, 1):
        for warning in found.warnings:
            warned.setdefault(warning, []).append(number)
    return environment.get_template("study.html").render(
        plan=plan,
        study=study,
        tally=tally(study),
        shown=lambda column, cell: cell_text(column, cell, column in plan.varied),
        pictures=[(b64encode(path.read_bytes()).decode(), text) for path, text in pictures.items()],
        numeric={k for row in study.rows for k, v in row.items() if isinstance(v, int | float)},
        warned=warned,
        programs=sorted({f"{k} {v}" for found in outcomes for k, v in found.versions.items()}),
        version=version("icebelt"),
    )


def cell_text(column: str, cell: Cell, given: bool = False) -> str:
    """What the user gave is never rounded, and a utilisation over 1 never reads as 1."""
    if cell is not None and (given or column.startswith(SIZED_PREFIX)):
        return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
    if isinstance(cell, float) and column.rstrip(")").endswith(UTILISATION):
        return usage(cell)
    return figure(cell)
