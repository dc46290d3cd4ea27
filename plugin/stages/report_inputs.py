"""A project's keys for the report, with those that it gives told from the defaults."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from icebelt.postproc.report_layout import Input
from icebelt.project import Project
from icebelt.project.reader import content_of, keys_of


def list_inputs(project: Project) -> dict[str, list[Input]]:
    """By section, such as "ship" or "line.shafts: tail". Keys without a value are left out."""
    written, found = _written(project), dict[str, list[Input]]()
    for name, value in project:
        for title, section, stated in _sections(name, value, written.get(name)):
            _collect(found, title, "", section, stated)
    return found


def _written(project: Project) -> dict[str, Any]:
    """The file's own keys, if it is still the one that was read."""
    if not (project.path and project.path.is_file()):
        return {}
    content = content_of(project.path)
    same = hashlib.sha256(content).hexdigest() == project.sha256
    return keys_of(content, project.path)[0] if same else {}


def _sections(key: str, value: Any, stated: Any) -> Iterator[tuple[str, BaseModel, Any]]:
    if isinstance(value, BaseModel):
        yield key, value, stated
    elif isinstance(value, list):
        items = dict(enumerate(stated)) if isinstance(stated, list) else {}
        for k, item in enumerate(value):
            if isinstance(item, BaseModel):
                yield f"{key}[{getattr(item, 'name', k + 1)}]", item, items.get(k)


def _collect(
    found: dict[str, list[Input]], title: str, prefix: str, section: BaseModel, stated: Any
) -> None:
    """A key that a script has moved off its default counts as given."""
    stated = stated if isinstance(stated, Mapping) else {}
    for key, field in type(section).model_fields.items():
        value = getattr(section, key)
        if inner := [*_sections(key, value, stated.get(key))]:
            for name, part, own in inner:
                if isinstance(value, list):
                    _collect(found, f"{title}.{prefix}{name}", "", part, own)
                else:
                    _collect(found, title, f"{prefix}{name}.", part, own)
        elif value not in (None, [], {}):
            default = field.get_default(call_default_factory=True)
            given = key in stated or value != default
            found.setdefault(title, []).append(Input(prefix + key, _text(value), given))


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, Path):
        return value.name
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {_text(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        listed = ", ".join(map(_text, value))
        return listed if len(value) == 1 else f"[{listed}]"
    return str(value)
