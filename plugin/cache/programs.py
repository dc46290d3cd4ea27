"""What made a result, besides its inputs: icebelt's own source, Python, and the libraries."""

import hashlib
import platform
import re
import secrets
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

from icebelt.meshing.disk import stamp_of
from icebelt.meshing.files import sha256_of
from icebelt.meshing.limits import RESULT_BYTES
from icebelt.source import source_files

INDIRECT = ("pillow", "pydantic-core", "vtk")
CLOCK_LAG_NS = 20_000_000  # of a file's time behind the clock's


@dataclass(frozen=True)
class Programs:
    digest: str
    stamps: dict[Path, tuple[int, ...]]  # of the source files, and of the libraries' folders

    def unchanged(self) -> bool:
        """Modules are imported as they are needed, so after an edit old and new ones may mix."""
        return all(stamp_of(path) == was for path, was in self.stamps.items())


@cache
def programs() -> Programs:
    """As this process runs them. If that cannot be told, no other process has the same digest."""
    libraries, sources = _libraries(), source_files()
    versions = {name: found.version for name, found in libraries.items()}
    contents = {name: content(path) for name, path in sources.items()}
    facts = sys.version, platform.machine(), metadata.version("icebelt"), versions, contents
    digest = hashlib.sha256(repr(facts).encode())
    homes = [Path(str(found.locate_file(""))) for found in libraries.values()]
    stamps = {path: stamp_of(path) for path in (*homes, *sources.values())}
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
    """A file's SHA-256, or nothing if no reader would take it."""
    try:
        return sha256_of(path) if path.is_file() and path.stat().st_size <= RESULT_BYTES else ""
    except OSError:
        return ""
