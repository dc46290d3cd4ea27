"""The files that results come from."""

from pathlib import Path

from icebelt.meshing.files import sha256_of
from icebelt.postproc.results import Results


def record_input(results: Results, path: Path) -> None:
    """By its name; or by its whole path, if another file has that name."""
    digest = sha256_of(path)
    taken = results.inputs.get(path.name, digest) != digest
    results.inputs[str(path) if taken else path.name] = digest
