"""What made a result, besides its inputs: icebelt's own source, Python, and the libraries."""

import hashlib
import os
import platform
import re
import secrets
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path

FOLDERS = ("rules", "meshing", "loadcases", "solver", "postproc", "samples")  # beside icebelt's own
SOURCES = (".py", ".html", ".css", ".js", ".csv", ".toml")
INDIRECT = ("pillow", "pydantic-core", "vtk")
CLOCK_LAG_NS = 20_000_000  # of a file's time behind the clock's


@dataclass(frozen=True)
class Programs:
    digest: str
    homes: frozenset[Path]  # the folders that the libraries are installed in
    stamps: dict[Path, tuple[int, ...]]  # of those and of the source files, when they were hashed

    def unchanged(self) -> bool:
        """Modules are imported as they are needed, so after an edit old and new ones may mix."""
        return self.stamps == _stamps(self.homes)


@cache
def programs() -> Programs:
    """As this process runs them. If that cannot be told, no other process has the same digest."""
    libraries = _libraries()
    homes = frozenset(Path(str(found.locate_file(""))) for found in libraries.values())
    versions = {name: found.version for name, found in libraries.items()}
    stamps, sources = _stamps(homes), {name: content(path) for name, path in _sources().items()}
    facts = sys.version, platform.machine(), metadata.version("icebelt"), versions, sources
    digest = hashlib.sha256(repr(facts).encode())
    since, now = import_module("icebelt")._IMPORTED_NS - CLOCK_LAG_NS, time.time_ns()
    edited = any(since <= moment <= now for found in stamps.values() for moment in found[:2])
    if edited or not sources or stamps != _stamps(homes):
        digest.update(secrets.token_bytes())
    return Programs(digest.hexdigest(), homes, stamps)


def _libraries() -> dict[str, metadata.Distribution]:
    needed = [line for line in metadata.requires("icebelt") or [] if "extra ==" not in line]
    installed = {}
    for name in sorted({*INDIRECT, *(re.split(r"[^\w.-]", line)[0] for line in needed)}):
        with suppress(metadata.PackageNotFoundError):
            installed[name] = metadata.distribution(name)
    return installed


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


def _stamps(homes: frozenset[Path]) -> dict[Path, tuple[int, ...]]:
    return {path: stamp(path) for path in (*homes, *_sources().values())}


def _sources() -> dict[str, Path]:
    """By their installed names. In an editable install the folders lie side by side."""
    roots = {}
    for package in ("icebelt", *(f"icebelt.{folder}" for folder in FOLDERS)):
        if (spec := find_spec(package)) and spec.origin:
            roots[f"{package.replace('.', '/')}/"] = Path(spec.origin).parent
    found = {}
    for prefix, root in roots.items():
        for parent, _, names in os.walk(root):
            inside = Path(parent).relative_to(root)
            for name in (name for name in names if name.endswith(SOURCES)):
                found[prefix + (inside / name).as_posix()] = Path(parent, name)
    return dict(sorted(found.items()))
