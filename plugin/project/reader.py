"""Read a project file."""

import hashlib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from icebelt.meshing.files import is_file, is_folder, read_bytes
from icebelt.meshing.limits import PROJECT_BYTES
from icebelt.project.faults import explained
from icebelt.project.schema import FORMAT, Project
from icebelt.project.toml_text import mended, toml_keys
from icebelt.rules.errors import InputError

PROJECT_FILE = "project.toml"
_NO_FILE = "Check the path. `icebelt init DIR` makes a project to start from."


def project_file(path: str | Path) -> Path:
    """The path itself or, for a folder, the project.toml in it."""
    return Path(path) / PROJECT_FILE if is_folder(Path(path)) else Path(path)


def load(path: str | Path) -> Project:
    """Read a project file. Raises `InputError` if it is not a valid one."""
    path = project_file(path)
    return parse(content_of(path), path)


def content_of(path: Path, cure: str = _NO_FILE) -> bytes:
    """Of a project or a study. `cure` is for a file that is not there."""
    try:
        return read_bytes(path, PROJECT_BYTES)
    except InputError as error:
        error.cure = error.cure if is_file(path) else cure
        raise


def keys_of(data: bytes, path: Path) -> tuple[dict[str, Any], list[str]]:
    """The keys that a file with this content gives, and the notes on them."""
    text, notes = mended(data, path)
    return toml_keys(text, path, "Text needs quotes, and decimals a point."), notes


def parse(data: bytes, path: Path) -> Project:
    """The project that a file with this content would hold."""
    keys, notes = keys_of(data, path)
    if keys.get("format", FORMAT) != FORMAT:
        problem = f"this icebelt reads format {FORMAT}, not {keys['format']!r:.80}"
        raise InputError(problem, key="format", file=path, cure="Install a newer one.")
    try:
        project = Project.model_validate(keys, context={"folder": path.parent})
    except ValidationError as error:
        raise explained(error, keys, path) from None
    project._path, project._sha256, project._notes = path, hashlib.sha256(data).hexdigest(), notes
    project._as_read = project.model_dump(exclude_none=True)
    return project


def revalidated(project: Project) -> Project:
    """A copy, checked as a whole: a script may have changed keys that bear on each other."""
    keys = project.model_dump(exclude_none=True, warnings=False)  # a list may hold a plain dict
    try:
        copy = Project.model_validate(keys)
    except ValidationError as error:
        raise explained(error, keys, project.path) from None
    copy._path, copy._sha256, copy._notes = project.path, project.sha256, project._notes
    copy._as_read = project._as_read
    return copy


def is_changed(project: Project) -> bool:
    """Whether a script has made it differ from the file that it was read from."""
    return project._as_read not in (None, project.model_dump(exclude_none=True))
