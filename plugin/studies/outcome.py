"""What the table keeps of a case."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from icebelt.output import RESULTS
from icebelt.postproc.report_layout import measures_strength
from icebelt.postproc.results import Results
from icebelt.project.reader import PROJECT_FILE
from icebelt.sizing.files import NEAREST
from icebelt.studies.keys import spelt_out
from icebelt.studies.study_file import read_text
from icebelt.studies.work import DESIGNS, Fault

ERROR, NOT_RUN = "error", "not run"
_NOT_SIZED = "Sizing found nothing that passes, and these are the nearest scantlings. "
_PARTS = ("utilisation", "demand", "capacity")
Figures = dict[str, tuple[float, str]]  # by id, with their units


@dataclass(frozen=True)
class Outcome:
    verdict: str = NOT_RUN
    note: str = "The study was stopped first. Run it again to go on."
    fault: Fault | None = None
    short: bool = False  # whether a check that was due fails, or is not assessed
    confirmed: bool | None = None
    worst: str | None = None
    utilisation: float | None = None
    masses: Figures = field(default_factory=dict)
    figures: Figures = field(default_factory=dict)
    sized: dict[str, Any] = field(default_factory=dict)  # every key of sized.toml
    resized: tuple[str, ...] = ()  # those that sizing changed
    warnings: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)


def failed(fault: Fault) -> Outcome:
    return Outcome(ERROR, fault.reason, fault)


def read_outcome(folder: Path, ids: Sequence[str]) -> Outcome:
    results = Results.read(folder / RESULTS)
    figures, worst = figures_of(results), _worst(results)
    judged = any(check.confirmed is not None for check in results.checks.values())
    given = _keys(folder / PROJECT_FILE)
    designs = [name for name in DESIGNS if results.command == "size" and (folder / name).is_file()]
    sized = _keys(folder / designs[0]) if designs else {}
    masses = [
        f"structure.{name}.mass" for key, name in given.items() if key == f"structure[{name}].name"
    ]
    return Outcome(
        verdict=results.verdict,
        note=(_NOT_SIZED * (NEAREST in designs) + _note(results)).strip(),
        short=any(check.status != "pass" for check in results.checks.values()),
        confirmed=not results.unconfirmed if judged else None,
        worst=worst,
        utilisation=results.checks[worst].utilisation if worst else None,
        masses={id: figures[id] for id in (*masses, "belt.mass") if id in figures},
        figures={id: figures[id] for id in ids if id in figures},
        sized=sized,
        resized=tuple(key for key in sized if sized[key] != given.get(key)),
        warnings=tuple(results.warnings),
        versions=results.versions,
    )


def figures_of(results: Results) -> Figures:
    """A check's own id stands for its utilisation, unless a value has that id too."""
    figures: Figures = {}
    for id, check in results.checks.items():
        for part in _PARTS:
            if (figure := getattr(check, part)) is not None:
                figures[f"{id}.{part}"] = figure, "" if part == "utilisation" else check.unit
        if check.utilisation is not None:
            figures[id] = check.utilisation, "utilisation"
    return figures | {id: (value.value, value.unit) for id, value in results.values.items()}


def _worst(results: Results) -> str | None:
    ranks = {
        id: (check.status == "fail", check.utilisation or 0)
        for id, check in results.checks.items()
        if check.status == "fail" or (check.utilisation and measures_strength(id, check))
    }
    return max(ranks, key=ranks.__getitem__, default=None)


def _note(results: Results) -> str:
    lists = {
        title: [id for id, check in results.checks.items() if check.status == status]
        for title, status in (("Fails", "fail"), ("Not assessed", "not_assessed"))
    } | {"Not yet made": results.pending}
    said = [f"{title}: {_some(items)}." for title, items in lists.items() if items]
    return " ".join(said) if results.checks or said else "No check was made."


def _some(items: list[str]) -> str:
    return ", ".join(items[:3]) + f" and {len(items) - 3} more" * (len(items) > 3)


def _keys(path: Path) -> dict[str, Any]:
    return dict(spelt_out(tomllib.loads(read_text(path))))
