"""The keys that name files."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from icebelt.project.schema import Project


def _path_keys(annotation: Any, steps: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    if annotation is Path:
        yield steps
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield from _path_keys(field.annotation, (*steps, name))
    else:
        for inner in get_args(annotation):
            yield from _path_keys(inner, steps)


def _by_table(found: Sequence[tuple[str, ...]]) -> dict[str, list[str]]:
    return {".".join(s[:-1]): [other[-1] for other in found if other[:-1] == s[:-1]] for s in found}


PATH_KEYS = _by_table([*dict.fromkeys(_path_keys(Project))])
"""The keys that name files, by the dotted name of their table."""
