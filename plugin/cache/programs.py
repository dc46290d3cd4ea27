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
    stamps: dict[Path, tuple[int, ...]]  # of the source files, and of the libraries' folders

    def unchanged(self) -> bool:
        """Modules are imported as they are needed, so after an edit old and new ones may mix."""
        return all(stamp(path) == was for path, was in self.stamps.items())


@cache
def programs() -> Programs:
    """As this process runs them. If that cannot be told, no other process has the same digest."""
    libraries, sources = _libraries(), _sources()
    versions = {name: found.version for name, found in libraries.items()}
    contents = {name: content(path) for name, path in sources.items()}
    facts = sys.version, platform.machine(), metadata.version("icebelt"), versions, contents
    digest = hashlib.sha256(repr(facts).encode())
    homes = [Path(str(found.locate_file(""))) for found in libraries.values()]
    stamps = {path: stamp(path) for path in (*homes, *sources.values())}
    since, now = import_module("icebelt")._IMPORTED_NS - CLOCK_LAG_NS, time.time_ns()
    if not sources or any(since <= when <= now for was in stamps.values() for when in was[:2]):
        digest.update(secrets.token_bytes())
    return Programs(digest.hexdigest(), stamps)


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
