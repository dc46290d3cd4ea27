"""Geometry files as loose triangles in metres. Their winding and joints are never trusted."""

import gzip
import re
import tempfile
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from icebelt.meshing.rhino import read_rhino
from icebelt.meshing.tessellate import tessellate
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
IGES, STEP, BREP = (".igs", ".iges"), (".stp", ".step"), (".brep", ".brp")
FACETS = (".stl", ".obj", ".ply")
RHINO, GZIP = ".3dm", ".gz"
SUFFIXES = (*IGES, *STEP, *BREP, *FACETS, RHINO)
MOST_BYTES = 2 * 10**9  # of a file, unpacked

_IGES_UNITS = {1: 0.0254, 2: 1e-3, 4: 0.3048, 5: 1609.344, 6: 1.0, 7: 1e3, 8: 2.54e-5, 9: 1e-6}
_IGES_UNITS |= {10: 0.01, 11: 2.54e-8}
_STEP_UNITS = {"INCH": 0.0254, "FOOT": 0.3048, "MILLI": 1e-3, "CENTI": 0.01, "METRE": 1.0}


def read_triangles(paths: Sequence[Path], unit: str | None = None, scale: float = 1.0) -> Floats:
    """Triangles (n, 3, 3) of all the files, in metres along the files' own axes.

    `unit` is that of the numbers in the files, and overrides what they declare.
    """
    return np.concatenate([_read(path, unit) for path in paths]) * scale


def format_of(path: Path) -> str:
    """Its suffix in small letters, under any .gz."""
    return Path(path.name.lower().removesuffix(GZIP)).suffix


def require_file(path: Path) -> None:
    if not path.is_file():
        cure = "Correct the path, which is relative to the project file."
        raise InputError(f"there is no file {path}", key="geometry", cure=cure)


def no_unit(path: Path) -> InputError:
    cure = f'Say which it is in, such as unit = "mm" (one of {", ".join(METRES)}).'
    return InputError(f"{path.name} declares no unit", key="unit", cure=cure)


def axis(name: str) -> Floats:
    """The unit vector that a name such as "-x" stands for."""
    return np.eye(3)["xyz".index(name[1])] * (1 if name[0] == "+" else -1)


def area_vectors(triangles: Floats) -> Floats:
    """Each triangle's area times its normal, by the right-hand rule."""
    a, b, c = (triangles[:, corner, :3] for corner in range(3))
    return np.cross(b - a, c - a) / 2


def _read(path: Path, unit: str | None) -> Floats:
    suffix = format_of(path)
    if suffix not in SUFFIXES:
        cure = f"Use one of {', '.join(SUFFIXES)}, or a table."
        raise InputError(f"{path} is in no format that icebelt reads", key="geometry", cure=cure)
    require_file(path)
    if path.suffix.lower() == GZIP:
        with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
            return _read(_unpacked(path, Path(folder)), unit)

    triangles, metres = read_rhino(path) if suffix == RHINO else (None, None)
    if suffix in IGES + STEP:  # which gmsh turns into millimetres
        metres = METRES[unit] / declared_metres(path) / 1000 if unit else 0.001
    elif unit:
        metres = METRES[unit]
    if metres is None:
        raise no_unit(path)
    if triangles is None:
        triangles = _facets(path) if suffix in FACETS else tessellate(path)
    if not len(triangles) or not np.isfinite(triangles).all():
        what = "coordinates that are not numbers" if len(triangles) else "no surfaces"
        raise InputError(f"{path} holds {what}", key="geometry", cure="Export it again.")
    triangles = triangles * metres
    triangles = triangles[np.linalg.norm(area_vectors(triangles), axis=1) > 0]
    if not len(triangles):
        raise InputError(f"{path} holds no surfaces", key="geometry", cure="Export it again.")
    return triangles


def _unpacked(path: Path, folder: Path) -> Path:
    target, cure = folder / path.stem, "Unpack it yourself, or export it again."
    try:
        with gzip.open(path) as packed, target.open("wb") as plain:
            while (block := packed.read(2**24)) and plain.tell() <= MOST_BYTES:
                plain.write(block)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(
            f"{path} cannot be unpacked ({error})", key="geometry", cure=cure
        ) from None
    if block:
        problem = f"{path} unpacks to over {MOST_BYTES / 1e9:g} GB"
        raise InputError(problem, key="geometry", cure="Export it with coarser facets.")
    return target


def _facets(path: Path) -> Floats:
    import trimesh

    try:
        mesh = trimesh.load(path, force="mesh", process=False, skip_materials=True)
        return np.array(mesh.triangles, dtype=float).reshape(-1, 3, 3)
    except Exception as error:  # trimesh's parsers raise whatever a damaged file trips
        problem = f"{path} cannot be read ({type(error).__name__}: {error})"
        raise InputError(problem, key="geometry", cure="Export it again.") from error


def declared_metres(path: Path) -> float:
    """The length of the unit that an IGES or STEP file declares."""
    text = path.read_text(encoding="latin-1")
    metres = _iges_metres(text) if path.suffix.lower() in IGES else _step_metres(text)
    if metres is None:
        raise InputError(
            f"the unit that {path.name} declares is not understood, so it cannot be overridden",
            key="unit",
            cure="Leave `unit` out, and correct the size with `scale`.",
        )
    return metres


def _iges_metres(text: str) -> float | None:
    """The unit flag is the global section's 14th field, and the unit's name its 15th."""
    rest = "".join(line[:72] for line in text.splitlines() if line[72:73] == "G")
    delimiter = rest[2:3] if rest.startswith("1H") else ","
    fields: list[str] = []
    while rest and len(fields) < 15:
        string = re.match(r"\s*(\d+)H", rest)
        start, end = (string.end(), string.end() + int(string[1])) if string else (0, 0)
        tail, _, after = rest[end:].partition(delimiter or ",")
        fields.append((rest[start:end] + tail).strip())
        rest = after
    if len(fields) < 15 or not (flag := fields[13] or "1").isdigit():
        return None
    return _IGES_UNITS.get(int(flag)) or METRES.get(fields[14].lower().replace("inch", "in"))


def _step_metres(text: str) -> float | None:
    """The length unit that the geometry's context refers to."""
    found = set()
    contexts = re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]*)\)", text)
    for reference in {tag for context in contexts for tag in re.findall(r"#\d+", context)}:
        entity = re.search(reference + r"\s*=([^;]*);", text)
        if entity and "LENGTH_UNIT" in (words := entity[1].upper()):
            name = re.search(r"['.](INCH|FOOT|MILLI|CENTI)|(?:\$\s*,\s*\.|')(METRE)", words)
            found.add(_STEP_UNITS[name[1] or name[2]] if name else None)
    return found.pop() if len(found) == 1 else None
