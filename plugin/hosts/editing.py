"""Read a panel's values from a project file, and save them in it with all else left as it is."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from icebelt.hosts.form import FIELDS, Field, Value
from icebelt.hosts.values import parsed, shown
from icebelt.project.editing import Document, at
from icebelt.project.reader import load, project_file
from icebelt.rules.errors import InputError, located


@dataclass(frozen=True)
class Form:
    """`problem` says why the file is no valid project as it stands."""

    project: str
    fields: list[Field]
    values: dict[str, Value]
    structures: list[str]
    structure: int
    problem: str = ""


def read(path: Path | None, structure: int = 0) -> Form:
    """The form of a file, for one of its structures. Without a file it holds the defaults."""
    path = path and project_file(path).absolute()
    if path is None or not path.exists():
        defaults = {field.key: field.default for field in FIELDS}
        return Form(str(path or ""), list(FIELDS), defaults, [], 0)
    keys, problem = Document.read(path).toml.unwrap(), ""
    try:
        valid = load(path)
    except InputError as error:
        valid, problem = None, str(error)
    fields, values = [], {}
    for field in FIELDS:
        steps = _steps(field, structure)
        given = at(keys, steps)
        if valid and field.kind in ("choice", "flag"):  # as icebelt spells or implies it
            given = at(valid, steps)
        values[field.key] = value = shown(field, given, path.parent)
        odd = field.kind == "choice" and value not in field.choices
        fields.append(replace(field, choices=(*field.choices, str(value))) if odd else field)
    count = len(keys["structure"]) if isinstance(keys.get("structure"), list) else 0
    names = [str(at(keys, ["structure", n, "name"]) or n + 1) for n in range(count)]
    return Form(str(path), fields, values, names, min(structure, count), problem)


def save(
    path: Path, values: Mapping[str, Value], structure: int = 0, source: Path | None = None
) -> Form:
    """Change the keys in `values`, in `path` itself or in a new copy of `source`."""
    path = project_file(path).absolute()
    source = project_file(source).absolute() if source else path
    if source.resolve() != path.resolve() and path.exists():
        raise InputError("it is there already", file=path, cure="Open it, or give a new name.")
    if unknown := sorted(values.keys() - {field.key for field in FIELDS}):
        raise InputError("the form has no such key", key=unknown[0], cure="Edit the file itself.")
    new = source == path and not path.exists()
    document, before = Document.blank() if new else Document.read(source), read(source, structure)
    document.move_paths(source.parent, path.parent)
    document.table(["ship"])
    wanted, left_out = before.values | dict(values), ""
    with located(file=path):
        for field in FIELDS:
            steps, value = _steps(field, before.structure), wanted[field.key]
            if value == before.values[field.key]:
                continue
            if field.kind == "part" and not value:
                left_out += document.take_out(steps)
            elif field.kind == "part":
                document.table(steps)
            elif wanted.get(str(steps[0]), True):
                _put(document, steps, parsed(field, value, path.parent))
    _write(path, document.encoded(document.text + left_out))
    return read(path, 0 if left_out and not wanted["structure"] else before.structure)


def _steps(field: Field, structure: int) -> list[Any]:
    section, *rest = field.key.split(".")
    return [section, structure, *rest] if section == "structure" else [section, *rest]


def _put(document: Document, steps: list[Any], value: Any) -> None:
    given = at(document.toml, steps) is not None
    document.put(steps, value)
    if given and len(steps) > 3 and not at(document.toml, steps[:-1]):
        _put(document, steps[:-1], None)  # no web frames, or no stringers


def _write(path: Path, data: bytes) -> None:
    """Only a valid project takes the file's place."""
    if path.is_file() and path.read_bytes() == data:
        load(path)
        return
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    draft = real.with_name(f"{real.name}.icebelt-draft")
    try:
        draft.write_bytes(data)
        load(draft)
        if real.exists():
            real.open("r+b").close()  # a file that is read-only stays as it is
            shutil.copymode(real, draft)
        draft.replace(real)
    except InputError as error:
        error.file = path
        raise
    finally:
        draft.unlink(missing_ok=True)
