"""Keys of a project, spelt as its error messages spell them: structure[midbody].frames.profile."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from icebelt.project import Project
from icebelt.project.faults import nearest
from icebelt.rules.errors import InputError
from icebelt.studies.schema_walk import fields_of, holds
from icebelt.studies.study_file import Keys

Steps = tuple[str | int, ...]
_STEP = re.compile(r"([^.\[\]]+)(?:\[(.+?)\])?(?:\.(?=.)|$)")


class Target(NamedTuple):
    steps: Steps
    annotation: Any


def targets(key: str, project: Keys) -> list[Target]:
    """The places that a key names: one, or with [*] one in each table of a list."""
    try:
        return list(_follow(key, 0, Target((), Project), project))
    except InputError as error:
        error.key = key
        raise


def _follow(key: str, start: int, at: Target, table: Any) -> Iterator[Target]:
    if start == len(key):
        yield at
        return
    if holds(at.annotation, dict):
        yield Target((*at.steps, key[start:]), at.annotation)
        return
    if not (step := _STEP.match(key, start)):
        raise InputError("it is not a key", cure="Write it like structure[side].frames.profile.")
    name, item, fields = step[1], step[2], fields_of(at.annotation, table)
    if not fields:
        raise InputError("there is no such key", cure=f"Did you mean `{key[: start - 1]}`?")
    if name not in fields:
        cure = nearest(name.lower(), fields, f"{key[:start]}{{}}{key[step.end(1) :]}")
        raise InputError("there is no such key", cure=cure)
    inner, found = Target((*at.steps, name), fields[name]), value_at(table, (name,))
    listed = isinstance(found, list) and bool(fields_of(inner.annotation, None))
    if item is None and not (listed and step.end() < len(key)):
        yield from _follow(key, step.end(), inner, found)
        return
    for number in _chosen(key, step, found if listed else []):
        each = Target((*inner.steps, number), inner.annotation)
        yield from _follow(key, step.end(), each, found[number])


def _chosen(key: str, step: re.Match[str], tables: list[Keys]) -> list[int]:
    names, item = item_names(tables), step[2]
    if item in names:
        return [names.index(item)]
    if item == "*" and names:
        return list(range(len(names)))
    if not names:
        cure = "Add it to the project, or give the key's whole value, with no brackets."
        raise InputError(f"the project has no list of `{step[1]}` tables", cure=cure)
    if item is None:
        cure = f'Write "{key[: step.end(1)]}[{names[0]}].…", in quotes, or [*] for all.'
        raise InputError(f"it does not say which {step[1]}", cure=cure)
    cure = nearest(item, names, f"{key[: step.start(2)]}{{}}{key[step.end(2) :]}")
    raise InputError(f"the project has no {step[1]} {item!r}", cure=cure)


def item_names(tables: list[Keys]) -> list[str]:
    return [str(table.get("name") or number) for number, table in enumerate(tables, 1)]


def value_at(keys: Any, steps: Steps) -> Any:
    for step in steps:
        if isinstance(step, int):
            keys = keys[step] if isinstance(keys, list) and step < len(keys) else None
        else:
            keys = keys.get(step) if isinstance(keys, dict) else None
    return keys


def dotted(table: Keys, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Its keys, with those of the tables in it spelt out. An empty table is a value."""
    for name, value in table.items():
        if isinstance(value, dict) and value:
            yield from dotted(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def spelt_out(project: Keys, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every key of a project, through its lists of tables too."""
    for key, value in dotted(project, prefix):
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            for name, table in zip(item_names(value), value, strict=True):
                yield from spelt_out(table, f"{key}[{name}].")
        else:
            yield key, value
