"""What made a result, besides its inputs: icebelt's own source, Python, and the libraries."""

import hashlib
import os
import platform
import re
import secrets
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import icebelt

FOLDERS = ("rules", "meshing", "loadcases", "solver", "postproc")  # beside icebelt's own
SOURCES = (".py", ".html", ".css", ".js", ".csv", ".toml")
INDIRECT = ("pillow", "pydantic-core", "vtk")
CLOCK_LAG_NS = 20_000_000  # of a file's time behind the clock's


@dataclass(frozen=True)
class Programs:
    digest: str
    stamps: dict[str, tuple[int, ...]]  # of the source files, when they were hashed

    def unchanged(self) -> bool:
        """Modules are imported as they are needed, so after an edit old and new ones may mix."""
        return self.stamps == _stamps()


@cache
def programs() -> Programs:
    """As this process runs them. If that cannot be told, no other process has the same digest."""
    stamps = _stamps()
    digest = hashlib.sha256(repr((sys.version, platform.machine(), libraries())).encode())
    for name, path in _sources():
        digest.update(f"{name} {content(path)}\n".encode())
    since, now = icebelt._IMPORTED_NS - CLOCK_LAG_NS, time.time_ns()
    times = [moment for found in stamps.values() for moment in found[:2]]
    if not stamps or stamps != _stamps() or any(since <= moment <= now for moment in times):
        digest.update(secrets.token_bytes())
    return Programs(digest.hexdigest(), stamps)


def libraries() -> dict[str, str]:
    """The version of each that is installed."""
    needed = [line for line in metadata.requires("icebelt") or [] if "extra ==" not in line]
    versions = {}
    for name in sorted({"icebelt", *INDIRECT, *(re.split(r"[^\w.-]", n)[0] for n in needed)}):
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return versions


def content(path: Path) -> str:
    """A file's SHA-256, or nothing if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def stamp(path: Path) -> tuple[int, ...]:
    """What shows that a file was written, even if it was then put back as it had been."""
    try:
        found = path.stat()
    except OSError:
        return ()
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


def _stamps() -> dict[str, tuple[int, ...]]:
    return {name: stamp(path) for name, path in _sources()}


def _sources() -> Iterator[tuple[str, Path]]:
    """By their installed names. In an editable install the folders lie side by side."""
    roots = {"": Path(icebelt.__file__).parent}
    for folder in (*FOLDERS, "samples"):
        if (spec := find_spec(f"icebelt.{folder}")) and spec.origin:
            roots[f"{folder}/"] = Path(spec.origin).parent
    found = {}
    for prefix, root in roots.items():
        for parent, _, names in os.walk(root):
            inside = Path(parent).relative_to(root)
            for name in (name for name in names if name.endswith(SOURCES)):
                found[prefix + (inside / name).as_posix()] = Path(parent, name)
    yield from sorted(found.items())
