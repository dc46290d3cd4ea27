"""The files that results come from."""

import os
from pathlib import Path

from icebelt.meshing.files import sha256_of
from icebelt.postproc.results import Results
from icebelt.project import Project
from icebelt.project.reader import is_changed


def as_text(name: str | Path) -> str:
    """A file's name may hold bytes of another encoding, which no page or JSON file can."""
    return os.fsencode(name).decode(errors="backslashreplace")


def record_project(results: Results, project: Project, remark: str = "") -> None:
    """The file's hash must not seem to vouch for keys that a script has changed."""
    if project.path:
        changed = ", changed by a script" * is_changed(project)
        results.inputs[as_text(project.path.name) + changed + remark] = project.sha256


def record_input(results: Results, path: Path) -> None:
    """By its name; or by its whole path, if another file has that name."""
    name, digest = as_text(path.name), sha256_of(path)
    taken = results.inputs.get(name, digest) != digest
    results.inputs[as_text(path) if taken else name] = digest
