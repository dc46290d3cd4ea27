"""What the project's schema says of keys that have not been validated yet."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from icebelt.project.faults import nearest
from icebelt.rules.errors import InputError


def types_in(annotation: Any) -> Iterator[Any]:
    yield get_origin(annotation) or annotation
    for inner in get_args(annotation):
        yield from types_in(inner)


def holds(annotation: Any, kind: type) -> bool:
    return any(found is kind for found in types_in(annotation))


def fields_of(annotation: Any, table: Any) -> dict[str, Any]:
    """The keys of a section, with their types. Of several kinds, the one that `table` fits best."""
    given = set(table) if isinstance(table, dict) else set()
    kinds = [t for t in types_in(annotation) if isinstance(t, type) and issubclass(t, BaseModel)]
    best = max(kinds, key=lambda kind: len(given & kind.model_fields.keys()), default=None)
    return {key: field.annotation for key, field in best.model_fields.items()} if best else {}


def with_files(annotation: Any, value: Any, change: Callable[[str], str], key: str = "") -> Any:
    """A copy with every file's name changed. Refuses a key that the schema does not have."""
    if isinstance(value, list):
        return [with_files(annotation, item, change, key) for item in value]
    if isinstance(value, str) and holds(annotation, Path):
        return change(value.replace("\\", "/"))
    if not isinstance(value, dict):
        return value
    fields = fields_of(annotation, value)
    if holds(annotation, dict) or not fields:
        return {name: with_files(annotation, item, change, key) for name, item in value.items()}
    for name in value.keys() - fields.keys():
        raise InputError("there is no such key", key=f"{key}.{name}", cure=nearest(name, fields))
    return {n: with_files(fields[n], item, change, f"{key}.{n}") for n, item in value.items()}
