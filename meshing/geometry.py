"""Geometry files as loose triangles in metres. Their winding and joints are never trusted."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from icebelt.meshing.cad_text import IGES_END, STEP_END, iges_metres, step_metres
from icebelt.meshing.facets import read_facets, require_few_facets
from icebelt.meshing.files import blocks, format_of, is_file, is_folder, read_bytes, require_size
from icebelt.meshing.limits import GEOMETRY_BYTES
from icebelt.meshing.rhino import read_rhino
from icebelt.meshing.tessellate import tessellate
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
IGES, STEP, BREP = (".igs", ".iges"), (".stp", ".step"), (".brep", ".brp")
FACETS = (".stl", ".obj", ".ply")
RHINO, GZIP = ".3dm", ".gz"
SUFFIXES = (*IGES, *STEP, *BREP, *FACETS, RHINO)
FURTHEST = 1e12  # from the origin, in any unit


def read_triangles(paths: Sequence[Path], unit: str | None = None, scale: float = 1.0) -> Floats:
    """Triangles (n, 3, 3) of all the files, in metres along the files' own axes.

    `unit` is that of the numbers in the files, and overrides what they declare.
    """
    return np.concatenate([_read(path, unit) for path in paths]) * scale


def table_among(paths: Sequence[Path], tables: Sequence[str]) -> Path | None:
    """The one file, if it has a suffix of `tables`. Refuses a file that cannot be read."""
    found = [path for path in paths if format_of(path) in tables]
    if found and len(paths) > 1:
        cure = "A table holds the whole shape, so name it alone."
        raise InputError("it lists a table among other files", key="geometry", cure=cure)
    for path in paths:
        _require_file(path, (*SUFFIXES, *tables))
    return found[0] if found else None


def _require_file(path: Path, suffixes: Sequence[str]) -> None:
    if is_folder(path):
        raise InputError(f"{path} is a folder", key="geometry", cure="Name a file in it.")
    if format_of(path) not in suffixes:
        cure = f"Use one of {', '.join(suffixes)}."
        raise InputError(f"{path} is in no format that icebelt reads", key="geometry", cure=cure)
    if not is_file(path):
        cure = "Correct the path, which is relative to the project file."
        beside = [each.name for each in path.parent.glob("*")] if is_folder(path.parent) else []
        if near := get_close_matches(path.name, beside, n=1, cutoff=0.8):
            cure = f"Did you mean {near[0]}?"
        elif any(part.endswith(":") for part in path.parts[1:]):
            cure = f"That drive is another computer's. Put {path.name} beside the project file."
        raise InputError(f"there is no file {path}", key="geometry", cure=cure)
    require_size(path, path.stat().st_size, GEOMETRY_BYTES)  # before the cache hashes it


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
    _require_file(path, SUFFIXES)
    suffix, metres = format_of(path), METRES[unit] if unit else None
    if metres is None and suffix in FACETS + BREP:
        raise no_unit(path)
    if suffix in FACETS:
        triangles = read_facets(path, suffix)
    else:
        with _unpacked(path) as plain:
            if suffix == RHINO:
                triangles, declared = read_rhino(plain)
                metres = metres or declared
            else:
                if suffix not in BREP:  # gmsh turns the others into millimetres
                    metres = metres / declared_metres(path) / 1000 if metres else 0.001
                triangles = tessellate(plain)
    if metres is None:
        raise no_unit(path)
    require_few_facets(len(triangles), path)
    if not np.abs(triangles).max(initial=0) < FURTHEST:
        problem = f"{path} holds coordinates that are not numbers, or far too large"
        raise InputError(problem, key="geometry", cure="Export it again.")
    triangles = triangles * metres
    triangles = triangles[np.linalg.norm(area_vectors(triangles), axis=1) > 0]
    if not len(triangles):
        raise InputError(f"{path} holds no surfaces", key="geometry", cure="Export it again.")
    return triangles


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    """A CAD file that is known to be whole: OpenCASCADE reads what it can of one that is not."""
    suffix, tail = format_of(path), b""
    for block in blocks(path, GEOMETRY_BYTES):
        tail = (tail + block)[-(2**16) :]
    if suffix in IGES + STEP and not (IGES_END if suffix in IGES else STEP_END).search(tail):
        problem = f"{path} is cut short, or is no {'IGES' if suffix in IGES else 'STEP'} file"
        raise InputError(problem, key="geometry", cure="Copy or export it again.")
    if path.suffix.lower() != GZIP:
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        with (target := Path(folder, path.stem)).open("wb") as plain:
            plain.writelines(blocks(path, GEOMETRY_BYTES))
        yield target


def declared_metres(path: Path) -> float:
    """The length of the unit that an IGES or STEP file declares."""
    data = read_bytes(path, GEOMETRY_BYTES)
    if (metres := iges_metres(data) if format_of(path) in IGES else step_metres(data)) is None:
        raise InputError(
            f"the unit that {path.name} declares is not understood, so it cannot be overridden",
            key="unit",
            cure="Leave `unit` out, and correct the size with `scale`.",
        )
    return metres
