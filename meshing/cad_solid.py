"""A blade's CAD solid to quadratic tetrahedra, in a child process, since gmsh may hang or crash.

Lengths and points are the file's own, as gmsh reads them.
"""

import math
import re
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from shutil import copyfile
from typing import Any, NamedTuple

import numpy as np
import scipy

from icebelt.meshing.cad_middles import quadratic_mesh
from icebelt.meshing.child import call_apart
from icebelt.meshing.gmsh_session import gmsh_model, import_gmsh
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError, SolverError

BRICKS = 'Or set mesh = "bricks", which needs no solid.'
TIME_LIMIT_S = 300
TRIES = 4
GAP = 1e-4  # of R: loose faces are sewn across this


@dataclass(frozen=True)
class Order:
    files: list[Path]
    radius: float
    blades: int  # in the files
    shaft: Floats  # a point on it, and its direction
    inside: Floats  # points in the blade: OpenCASCADE misjudges a few
    hubs: list[Floats]  # lines that are turned about the shaft, and tried in turn as the cut
    points: Floats
    sizes: Floats  # of the elements nearest to each point
    least: Floats  # what curvature may bring them down to
    per_turn: float  # elements in a whole turn of a curved surface


class Tets(NamedTuple):
    points: Floats
    cells: Ints
    faces: list[Ints]  # the nodes of each CAD face
    volume: float  # of the CAD solid


def mesh_solid(order: Order) -> Tets:
    import_gmsh()
    names = ", ".join(path.name for path in order.files)
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        # Plain names spare OpenCASCADE the user's, which may be in any script.
        files = [
            copyfile(p, Path(folder, f"{k}{p.suffix.lower()}")) for k, p in enumerate(order.files)
        ]
        try:
            answer = call_apart(_mesh_or_reason, replace(order, files=files), TIME_LIMIT_S)
        except SolverError as error:
            why = str(error).removeprefix("gmsh failed on the solid: ")
            raise SolverError(
                f"gmsh could not mesh {names} with tetrahedra ({why}). "
                f"Try another propeller.mesh_refinement. {BRICKS}"
            ) from None
    if isinstance(answer, str):
        raise unclean(order.files, answer)
    return answer


def unclean(files: list[Path], why: str) -> InputError:
    names = ", ".join(path.name for path in files)
    cure = f"Export the blade as one closed solid, in STEP. {BRICKS}"
    return InputError(f"there is no clean solid in {names}: {why}", key="mesh", cure=cure)


class _Unclean(Exception):
    pass


def _loose_edges(gmsh: Any, order: Order, faces: list[tuple[int, int]]) -> list[int]:
    """Those that do not join just two of the faces."""
    edges = Counter(gmsh.model.getBoundary(faces, combined=False, oriented=False))
    odd = [tag for (_, tag), uses in edges.items() if uses != 2]
    return [tag for tag in odd if gmsh.model.occ.getMass(1, tag) > GAP * order.radius]


def _holds_blade(gmsh: Any, order: Order, tag: int) -> bool:
    loose = _loose_edges(gmsh, order, gmsh.model.getBoundary([(3, tag)], oriented=False))
    return not loose and bool(
        3 * gmsh.model.isInside(3, tag, order.inside.ravel()) > len(order.inside)
    )


def _solid(gmsh: Any, order: Order) -> int:
    """The solid that holds the blade: the file's own, or else that of its sewn faces."""
    model, occ = gmsh.model, gmsh.model.occ
    for path in order.files:
        occ.importShapes(str(path), highestDimOnly=False)
    occ.synchronize()
    for _, tag in model.getEntities(3):
        if _holds_blade(gmsh, order, tag):
            return int(tag)
    if order.blades > 1:  # it takes minutes, and such faces mostly run through each other
        raise _Unclean("the loose faces of a whole propeller are not sewn")
    # gmsh's healing would spoil a face with a pointed end, such as a root cap.
    occ.remove(model.getEntities(3))
    gmsh.option.setNumber("Geometry.ToleranceBoolean", GAP * order.radius)
    if len(model.getEntities(2)) > 1:
        occ.fragment(model.getEntities(2), [])
    gmsh.option.setNumber("Geometry.ToleranceBoolean", 0)
    occ.synchronize()
    _refuse_edges(gmsh, _loose_edges(gmsh, order, model.getEntities(2)))
    tag = occ.addVolume([occ.addSurfaceLoop([tag for _, tag in model.getEntities(2)])])
    occ.synchronize()
    if not _holds_blade(gmsh, order, tag):
        raise _Unclean("its faces enclose no blade")
    return int(tag)


def _refuse_edges(gmsh: Any, edges: list[int]) -> None:
    if edges:
        occ = gmsh.model.occ
        x, y, z = occ.getCenterOfMass(1, max(edges, key=lambda tag: occ.getMass(1, tag)))
        raise _Unclean(
            f"{len(edges)} edges do not join just two faces, the longest of them around "
            f"({x:.4g}, {y:.4g}, {z:.4g})"
        )


def _cut_from_hub(gmsh: Any, order: Order, tag: int) -> int:
    occ, (point, ahead) = gmsh.model.occ, order.shaft
    for line in order.hubs:
        feet = point + np.outer((line[[0, -1]] - point) @ ahead, ahead)
        first, *curve, last = (occ.addPoint(*p) for p in (feet[0], *line, feet[1]))
        edges = [occ.addSpline(curve) if len(curve) > 2 else occ.addLine(*curve)]
        edges += [occ.addLine(*e) for e in ((curve[-1], last), (last, first), (first, curve[0]))]
        profile = occ.addPlaneSurface([occ.addCurveLoop(edges)])
        hub = [e for e in occ.revolve([(2, profile)], *point, *ahead, 2 * np.pi) if e[0] == 3]
        pieces = occ.cut([(3, tag)], hub, removeObject=False)[0]
        occ.synchronize()
        for _, piece in pieces:
            if _holds_blade(gmsh, order, piece):
                arm = np.cross(occ.getCenterOfMass(3, piece) - point, ahead)
                if np.linalg.norm(arm) > 0.3 * order.radius:  # or its neighbours hang on to it
                    return int(piece)
    raise _Unclean("one blade cannot be cut from its hub")


def _grade(gmsh: Any, order: Order, tag: int) -> None:
    """Let the small elements of a fillet grow by degrees, on the faces beside it and inwards."""
    field, faces = gmsh.model.mesh.field, gmsh.model.getBoundary([(3, tag)], oriented=False)
    curves = {*gmsh.model.getBoundary(faces, combined=False, oriented=False)}
    number, largest = field.add("Extend"), float(order.sizes.max())
    field.setNumbers(number, "CurvesList", sorted(tag for _, tag in curves))
    field.setNumbers(number, "SurfacesList", [tag for _, tag in faces])
    field.setNumber(number, "SizeMax", largest)
    field.setNumber(number, "DistMax", 2 * largest)
    field.setAsBackgroundMesh(number)


def _generate(gmsh: Any, tag: int, spots: list[list[float]]) -> None:
    """Where the facets of a thin edge cross, a spot is added, to be meshed finer next time."""
    gmsh.option.setNumber("General.AbortOnError", 1)  # an exception would leave gmsh locked
    for _ in range(TRIES):
        gmsh.logger.start()
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(3)
        log = "\n".join(gmsh.logger.get())
        gmsh.logger.stop()
        if len(gmsh.model.mesh.getElementTypes(3, tag)):
            return
        if not (crossing := re.search(r"intersection \(([^,)]+),([^,)]+),([^,)]+)\)", log)):
            raise SolverError([*re.findall(r"Error *: *(.*)", log), "it made no elements"][0])
        spots.append([*map(float, crossing.groups())])
    raise SolverError(f"the facets of a thin edge cross at {tuple(spots[-1])}")


def _mesh(order: Order) -> tuple[Floats, Ints, list[Ints], float]:
    options = {
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeFromCurvature": order.per_turn,
        "Mesh.LcIntegrationPrecision": 1e-3,
        "Mesh.MeshOnlyVisible": 1,
        "Mesh.AngleToleranceFacetOverlap": 0.001,
        "Mesh.OptimizeThreshold": 0.4,
    }
    tree = scipy.spatial.KDTree(order.points)

    step, spots = float(order.least.min()), list[list[float]]()

    @cache
    def bounds(*cube: int) -> tuple[float, float]:
        near = tree.query(np.multiply(cube, step))[1]
        return float(order.least[near]), float(order.sizes[near])

    def size(_dim: int, _tag: int, x: float, y: float, z: float, curved: float) -> float:
        least, most = bounds(round(x / step), round(y / step), round(z / step))
        mending = (step / 8 + 0.3 * math.dist(spot, (x, y, z)) for spot in spots)
        return min(most, max(curved, least), *mending)

    with gmsh_model("the solid", options) as gmsh:
        tag = _solid(gmsh, order)
        tag = _cut_from_hub(gmsh, order, tag) if order.hubs else tag
        gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
        gmsh.model.setVisibility([(3, tag)], 1, recursive=True)
        _grade(gmsh, order, tag)
        gmsh.model.mesh.setSizeCallback(size)
        _generate(gmsh, tag, spots)
        return *quadratic_mesh(gmsh, tag), gmsh.model.occ.getMass(3, tag)


def _mesh_or_reason(order: Order) -> Tets | str:
    try:
        return Tets(*_mesh(order))
    except _Unclean as reason:
        return str(reason)
