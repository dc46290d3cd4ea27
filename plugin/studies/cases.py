"""A study's cases: every combination of its list, its grid and its keys that vary together."""

import hashlib
import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path
from typing import Any

from icebelt.rules.errors import InputError
from icebelt.studies.cells import Cell, as_cell
from icebelt.studies.keys import Steps, dotted, targets, value_at
from icebelt.studies.schema_walk import with_files
from icebelt.studies.study_file import Keys, StudyFile

NAME = "name"  # of a listed case
MOST_CASES = 10_000


@dataclass(frozen=True)
class Axis:
    """Keys that change as one, and what they are set to at each of its places."""

    keys: list[str]
    settings: list[Keys]
    names: list[str] | None = None  # of listed cases


@dataclass(frozen=True)
class Case:
    folder: str
    name: str | None
    places: tuple[int, ...]  # along each axis
    project: Keys  # its files are named from the project's folder
    shown: dict[str, Cell]  # by varied key


def axes_of(study: StudyFile) -> list[Axis]:
    axes = [_listed(study.case)] if study.case else []
    axes += [_lists({key: values}) for key, values in dotted(study.grid)]
    axes += [_lists(dict(dotted(table))) for table in study.together if table]
    if not axes:
        cure = 'Add [grid], with "ship.ice_class" = ["PC5", "PC6"] say, or some [[case]].'
        raise InputError("nothing is varied", key="grid", cure=cure)
    if (count := math.prod(len(axis.settings) for axis in axes)) > MOST_CASES:
        problem = f"it makes {count} cases, and {MOST_CASES} is the most"
        raise InputError(problem, key="grid", cure="Split the study.")
    return axes


def _lists(lists: Keys) -> Axis:
    first = next(iter(lists))
    for key, values in lists.items():
        if not isinstance(values, list) or not values:
            raise InputError("it is not a list of values", key=key, cure="Write [first, second].")
        if len(values) != len(lists[first]):
            problem = f"it has {len(values)} values, and {first} has {len(lists[first])}"
            raise InputError(problem, key=key, cure="Give as many of each.")
    settings = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    counts = Counter(map(repr, settings))
    for setting in settings:
        if counts[repr(setting)] > 1:
            problem = f"it has {as_cell(setting[first])} twice"
            raise InputError(problem, key=first, cure="Remove one.")
    return Axis(list(lists), settings)


def _listed(cases: list[Keys]) -> Axis:
    names = [str(case.get(NAME, number)) for number, case in enumerate(cases, 1)]
    for name in (name for name, count in Counter(names).items() if count > 1):
        raise InputError("two cases have it", key=f"case[{name}].name", cure="Rename one.")
    settings = [{key: value for key, value in dotted(case) if key != NAME} for case in cases]
    return Axis(list(dict.fromkeys(key for each in settings for key in each)), settings, names)


def cases_of(axes: list[Axis], project: Keys, folders: tuple[Path, Path]) -> list[Case]:
    """`folders` are those of the study and of the project. Refuses a key that is misspelt."""
    varied = {key: targets(key, project) for axis in axes for key in axis.keys}
    cases = []
    for places in product(*(range(len(axis.settings)) for axis in axes)):
        settings = [axis.settings[place] for axis, place in zip(axes, places, strict=True)]
        changed = _changed(project, list(_changes(settings, project, folders)))
        name = axes[0].names[places[0]] if axes[0].names else None
        shown = {
            key: _shown([value_at(changed, target.steps) for target in found])
            for key, found in varied.items()
        }
        cases.append(Case(_folder(name, settings), name, places, _pruned(changed), shown))
    return cases


def _changes(
    settings: list[Keys], project: Keys, folders: tuple[Path, Path]
) -> Iterator[tuple[str, Steps, Any]]:
    def moved(file: str) -> str:
        return file if folders[0] == folders[1] else named_from(folders[1], folders[0] / file)

    for key, value in (pair for setting in settings for pair in dotted(setting)):
        for target in targets(key, project):
            yield key, target.steps, with_files(target.annotation, value, moved, key)


def named_from(folder: Path, file: Path) -> str:
    """The way to a file. On another drive there is none but its whole path."""
    file = file.parent.resolve() / file.name
    try:
        return Path(os.path.relpath(file, folder.resolve())).as_posix()
    except ValueError:
        return file.as_posix()


def _changed(project: Keys, changes: list[tuple[str, Steps, Any]]) -> Keys:
    """What is left out becomes None, so that the tables of a list keep their places."""
    for (one, a, _), (other, b, _) in combinations(changes, 2):
        if a[: len(b)] == b[: len(a)]:
            raise InputError(f"{one} sets it too", key=other, cure="Vary it in one place.")
    changed = deepcopy(project)
    for _, steps, value in changes:
        if value == {} and value_at(changed, steps) is None:
            continue
        table: Any = changed
        for step in steps[:-1]:
            table = table[step] if isinstance(step, int) else table.setdefault(step, {})
        table[steps[-1]] = None if value == {} else value
    return changed


def _pruned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _pruned(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_pruned(item) for item in value if item is not None]
    return value


def _shown(values: list[Any]) -> Cell:
    cells = [as_cell(_pruned(value)) for value in values]
    return cells[0] if len(set(cells)) == 1 else " / ".join(map(str, cells))


def _folder(name: str | None, settings: list[Keys]) -> str:
    """It does not change when other cases are added."""
    own = settings[1:] if name else settings
    words = " ".join([name or "", *(str(as_cell(v)) for each in own for v in each.values())])
    pairs = sorted(repr(pair) for each in settings for pair in each.items())
    digest = hashlib.sha256(repr((name, pairs)).encode()).hexdigest()[:10]
    return "-".join([*re.findall("[A-Za-z0-9]+", words[:40]), digest])
