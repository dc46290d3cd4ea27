"""Which icebelt this is. Two checkouts may share a version number, so the source counts too."""

import hashlib
import sys
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("", ".postproc", ".solver", ".loadcases", ".meshing", ".rules")


@cache
def identity() -> str:
    sources: set[Path] = set()
    for package in _PACKAGES:
        spec = find_spec(f"icebelt{package}")
        assert spec and spec.origin
        sources.update(Path(spec.origin).parent.rglob("*.py"))
    texts = (path.read_bytes().replace(b"\r\n", b"\n") for path in sources if _counts(path))
    digest = hashlib.sha256(b"".join(sorted(hashlib.sha256(text).digest() for text in texts)))
    python = "{}.{}".format(*sys.version_info)
    return f"icebelt {version('icebelt')} (source {digest.hexdigest()[:10]}) on Python {python}"


def _counts(path: Path) -> bool:
    """Where these lie depends on how icebelt was installed, and they calculate nothing."""
    return path.parent.name != "samples" and "workbench" not in path.parts[-4:]
