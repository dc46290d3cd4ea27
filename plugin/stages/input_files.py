"""The files that results come from."""

import os
from pathlib import Path

from icebelt.meshing.files import sha256_of
from icebelt.postproc.results import Results


def as_text(name: str | Path) -> str:
    """A file's name may hold bytes of another encoding, which no page or JSON file can."""
    return os.fsencode(name).decode(errors="backslashreplace")


def record_input(results: Results, path: Path) -> None:
    """By its name; or by its whole path, if another file has that name."""
    name, digest = as_text(path.name), sha256_of(path)
    taken = results.inputs.get(name, digest) != digest
    results.inputs[as_text(path) if taken else name] = digest
