"""STL, OBJ and PLY. What a file claims is checked before trimesh allocates for it."""

import io
import re
from pathlib import Path

import numpy as np

from icebelt.meshing.encodings import decoded
from icebelt.meshing.files import blocks, read_bytes
from icebelt.meshing.limits import FACETS, GEOMETRY_BYTES
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

STL_HEAD, STL_FACET = 84, 50  # bytes
_AGAIN = "Export it again."
_PLY_END = re.compile(rb"end_header[ \t]*\r?\n")


def read_facets(path: Path, suffix: str) -> Floats:
    """Triangles (n, 3, 3), in the file's own unit."""
    import trimesh

    data, claimed = {".stl": _stl, ".obj": _obj, ".ply": _ply}[suffix](path)
    try:
        with np.errstate(all="ignore"):
            mesh = trimesh.load(
                io.BytesIO(data), suffix[1:], force="mesh", process=False, skip_materials=True
            )
        triangles = np.array(mesh.triangles, dtype=float).reshape(-1, 3, 3)
    except MemoryError:
        raise
    except Exception as error:  # trimesh's parsers raise whatever a damaged file trips
        problem = f"it cannot be read ({type(error).__name__}: {error!s:.200})"
        raise InputError(problem, file=path, cure=_AGAIN) from error
    if len(triangles) < claimed:
        raise _cut_short(path, claimed)
    return triangles


def require_few_facets(count: int, path: Path | None = None) -> None:
    if count > FACETS:
        problem = f"it has over {FACETS:,} facets"
        raise InputError(problem, file=path, cure="Export it with coarser ones.")


def _cut_short(path: Path, claimed: int) -> InputError:
    problem = f"it announces {claimed:,} facets, and does not hold them"
    return InputError(problem, file=path, cure=f"It is cut short, or damaged. {_AGAIN}")


def _start(path: Path) -> bytes:
    return next(blocks(path, GEOMETRY_BYTES), b"")


def _count_facets(path: Path, mark: bytes) -> None:
    require_few_facets(sum(block.count(mark) for block in blocks(path, GEOMETRY_BYTES)), path)


def _text(path: Path) -> bytes:
    """As ASCII, whatever it was saved in."""
    data = read_bytes(path, GEOMETRY_BYTES)
    if data.isascii() and b"\0" not in data:
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return decoded(data).encode("ascii", "replace")


def _stl(path: Path) -> tuple[bytes, int]:
    """A binary file may start with "solid" too."""
    start = _start(path)[:4000]
    if len(start) < STL_HEAD or re.search(r"facet\s+normal|outer\s+loop", decoded(start), re.I):
        _count_facets(path, b"endfacet")
        data = _text(path).lower().replace(b",", b".")
        if data.rfind(b"endsolid") < data.rfind(b"endfacet"):
            raise InputError("it is cut short: `endsolid` is missing", file=path, cure=_AGAIN)
        return data, data.count(b"endfacet")
    claimed = int.from_bytes(start[STL_HEAD - 4 : STL_HEAD], "little")
    size = STL_HEAD + STL_FACET * claimed
    if sum(map(len, blocks(path, GEOMETRY_BYTES))) not in range(size, size + STL_FACET):
        raise _cut_short(path, claimed)
    require_few_facets(claimed, path)
    return read_bytes(path, GEOMETRY_BYTES)[:size], claimed


def _obj(path: Path) -> tuple[bytes, int]:
    _count_facets(path, b"\nf ")
    return _text(path), 0


def _ply(path: Path) -> tuple[bytes, int]:
    start = _start(path)[:100_000]
    head = decoded(start[: end.end()] if (end := _PLY_END.search(start)) else start)
    counts = {name: int(n) for name, n in re.findall(r"^element +(\w+) +(\d{1,20})", head, re.M)}
    claimed = counts.get("face", 0)
    if sum(counts.values()) > sum(map(len, blocks(path, GEOMETRY_BYTES))):
        raise _cut_short(path, claimed)
    require_few_facets(max(claimed, counts.get("vertex", 0) // 3), path)
    if end and "format binary" in head:
        body = read_bytes(path, GEOMETRY_BYTES)[end.end() :]
        return head.encode("ascii", "replace") + body, claimed
    return _text(path), claimed
