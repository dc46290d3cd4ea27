"""The study's one table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from icebelt.output import RESULTS
from icebelt.postproc.results import Results
from icebelt.project.faults import nearest
from icebelt.studies.case_folder import CASES
from icebelt.studies.cells import Cell, as_cell
from icebelt.studies.outcome import ERROR, NOT_RUN, Figures, Outcome, figures_of
from icebelt.studies.plan import CASE, UTILISATION, Plan

Row = dict[str, Cell]
Column = list[Cell]
VERDICT, CONFIRMED, WORST, NOTE, FOLDER = "verdict", "confirmed", "worst check", "note", "folder"
SIZED_PREFIX = "sized "


@dataclass(frozen=True)
class Study:
    """A row for each case, by the table's headings."""

    folder: Path
    rows: list[Row]
    warnings: list[str]
    reused: int  # cases that an earlier run had finished
    exit_status: int

    @property
    def columns(self) -> list[str]:
        return list(self.rows[0])

    def results(self, row: Row) -> Results:
        """All that was found in one case."""
        return Results.read(self.folder / str(row[FOLDER]) / RESULTS)


def tabulate(plan: Plan, outcomes: Sequence[Outcome], folder: Path, reused: int) -> Study:
    cases = plan.cases
    columns: dict[str, Column] = {CASE: list(range(1, len(cases) + 1))}
    if cases[0].name is not None:
        columns["name"] = [case.name for case in cases]
    columns |= {key: [case.shown[key] for case in cases] for key in plan.varied}
    columns[VERDICT] = [found.verdict for found in outcomes]
    columns[CONFIRMED] = [{True: "yes", False: "no", None: None}[o.confirmed] for o in outcomes]
    columns[WORST] = [found.worst for found in outcomes]
    columns[UTILISATION] = [found.utilisation for found in outcomes]
    columns |= figure_columns([found.masses for found in outcomes])
    for id in plan.ids:
        columns |= figure_columns([found.figures for found in outcomes], id)
    columns |= _sized_columns(outcomes)
    columns["warnings"] = [len(o.warnings) if _has_results(o) else None for o in outcomes]
    columns[NOTE] = [found.note or None for found in outcomes]
    columns[FOLDER] = [f"{CASES}/{case.folder}" for case in cases]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    warnings = [*plan.notes, *_unknown_ids(plan, outcomes, folder), *_overridden(plan, outcomes)]
    return Study(folder, rows, warnings, reused, max(map(_exit_status, outcomes)))


def figure_columns(figures: Sequence[Figures], only: str | None = None) -> dict[str, Column]:
    """A column holds one unit, even where the rule sets give one id in two."""
    columns: dict[str, Column] = {}
    for number, found in enumerate(figures):
        for id, (value, unit) in found.items():
            if only in (None, id):
                heading = f"{id} ({unit})" if unit else id
                columns.setdefault(heading, [None] * len(figures))[number] = value
    return columns


def _sized_columns(outcomes: Sequence[Outcome]) -> dict[str, Column]:
    keys = dict.fromkeys(key for found in outcomes for key in found.resized)
    return {
        SIZED_PREFIX + key: [as_cell(o.sized[key]) if key in o.sized else None for o in outcomes]
        for key in keys
    }


def _has_results(outcome: Outcome) -> bool:
    return outcome.verdict not in (ERROR, NOT_RUN)


def _exit_status(outcome: Outcome) -> int:
    if not _has_results(outcome):
        return 2 if outcome.fault and outcome.fault.bad_input else 3
    return int(outcome.short)


def _unknown_ids(plan: Plan, outcomes: Sequence[Outcome], folder: Path) -> Iterator[str]:
    done = [case for case, found in zip(plan.cases, outcomes, strict=True) if _has_results(found)]
    for id in plan.ids:
        if done and not any(id in found.figures for found in outcomes):
            known = figures_of(Results.read(folder / CASES / done[0].folder / RESULTS))
            yield f"No case has the result {id}. {nearest(id, known)}"


def _overridden(plan: Plan, outcomes: Sequence[Outcome]) -> Iterator[str]:
    """A row must not seem to be about a scantling that sizing has replaced."""
    resized = {key for found in outcomes for key in found.resized}
    places = [steps for key in resized for steps in plan.places_of(key)]
    for key in plan.varied:
        if any(steps[: len(own)] == own for own in plan.places_of(key) for steps in places):
            yield (
                f"Sizing changed {key}, so the study's values of it were only where it started. "
                "The results are those of the `sized` columns. To hold it, see [sizing] `fixed`."
            )


def tally(study: Study) -> str:
    """Such as "6 cases: 4 pass, 1 fail, 1 error; 2 unconfirmed by CalculiX"."""
    counts = Counter(row[VERDICT] for row in study.rows)
    verdicts = [v for v in ("pass", "fail", "incomplete", ERROR, NOT_RUN) if counts[v]]
    unconfirmed = sum(row[CONFIRMED] == "no" for row in study.rows)
    return (
        f"{len(study.rows)} case{'s' * (len(study.rows) != 1)}: "
        + ", ".join(f"{counts[verdict]} {verdict}" for verdict in verdicts)
        + f"; {unconfirmed} unconfirmed by CalculiX" * bool(unconfirmed)
    )
