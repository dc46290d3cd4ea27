"""Rhino's .3dm: the meshes that it stores, and the surfaces that are not trimmed."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from icebelt.meshing.child import read_apart
from icebelt.meshing.facets import require_few_facets
from icebelt.meshing.soup import grid_triangles
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

STEPS, LEAST_STEPS = 160, 2  # along a surface: in all, and to each of its spans
DEEPEST = 20  # blocks within blocks


def read_rhino(path: Path) -> tuple[Floats, float | None]:
    """The triangles of what is shown, and the file's unit in metres, if it has one."""
    if not find_spec("rhino3dm"):
        cure = "Install it with `pip install rhino3dm`, or export the surfaces as STEP."
        raise InputError(f"{path.name} needs rhino3dm", key="geometry", cure=cure)
    return read_apart(_read, path, "rhino3dm")


def _read(path: Path) -> tuple[Floats, float | None]:
    import rhino3dm

    if (model := rhino3dm.File3dm.Read(str(path))) is None:
        raise InputError("it is no Rhino file", cure="Save it again.")
    shown = (
        o
        for o in model.Objects
        if _is_shown(model, o) and not o.Attributes.IsInstanceDefinitionObject
    )
    parts, count = [], 0
    for part in (part for each in shown for part in _triangles(model, each.Geometry, 0)):
        require_few_facets(count := count + len(part))  # blocks multiply what a file holds
        parts.append(part)
    unit = model.Settings.ModelUnitSystem
    known = unit.name not in ("None", "Unset", "CustomUnits")
    metres = rhino3dm.UnitSystem.UnitScale(unit, rhino3dm.UnitSystem.Meters) if known else None
    return np.concatenate([np.empty((0, 3, 3)), *parts]), metres


def _is_shown(model: Any, thing: Any) -> bool:
    layers, index = model.Layers, thing.Attributes.LayerIndex
    layer = layers.FindIndex(index) if 0 <= index < len(layers) else None
    return bool(thing.Attributes.Visible and (layer is None or layer.Visible))


def _triangles(model: Any, shape: Any, depth: int) -> Iterator[Floats]:
    import rhino3dm

    if isinstance(shape, rhino3dm.Mesh):
        yield _of_mesh(shape)
    elif isinstance(shape, rhino3dm.InstanceReference):
        yield from _of_block(model, shape, depth)
    elif isinstance(shape, rhino3dm.Extrusion):
        mesh = shape.GetMesh(rhino3dm.MeshType.Any)
        yield from _triangles(model, mesh or shape.ToBrep(True), depth)
    elif isinstance(shape, rhino3dm.Surface):
        yield _of_surface(shape)
    elif isinstance(shape, rhino3dm.Brep):
        yield from (_of_face(face, face.GetMesh(rhino3dm.MeshType.Any)) for face in shape.Faces)
    elif isinstance(shape, rhino3dm.SubD):
        cure = "Turn it into NURBS or a mesh in Rhino."
        raise InputError("it holds a SubD surface", cure=cure)


def _of_face(face: Any, mesh: Any) -> Floats:
    """The surface itself is finer than a mesh that was made for the screen."""
    if face.DuplicateFace(False).IsSurface:
        return _of_surface(face.UnderlyingSurface())
    if mesh is None:
        cure = 'Shade it in Rhino and save it without "Save small", or export it as STEP.'
        problem = "it has a trimmed surface with no stored mesh"
        raise InputError(problem, cure=cure)
    return _of_mesh(mesh)


def _of_block(model: Any, block: Any, depth: int) -> Iterator[Floats]:
    definition = model.InstanceDefinitions.FindId(block.ParentIdefId)
    things = [model.Objects.FindId(id) for id in definition.GetObjectIds()] if definition else []
    if depth > DEEPEST or not things or None in things:
        cure = "Explode the blocks in Rhino, and save it again."
        raise InputError("it lacks a block's content", cure=cure)
    matrix = np.array(block.Xform.ToFloatArray(True)).reshape(4, 4)
    for thing in (thing for thing in things if _is_shown(model, thing)):
        for part in _triangles(model, thing.Geometry, depth + 1):
            yield part @ matrix[:3, :3].T + matrix[:3, 3]


def _of_mesh(mesh: Any) -> Floats:
    points = np.array([(p.X, p.Y, p.Z) for p in mesh.Vertices]).reshape(-1, 3)
    quads = np.array([mesh.Faces[k] for k in range(len(mesh.Faces))], int).reshape(-1, 4)
    return points[quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)]


def _of_surface(surface: Any) -> Floats:
    u, v = (_parameters(surface, direction) for direction in (0, 1))
    points = (surface.PointAt(a, b) for a in u for b in v)
    return grid_triangles(np.array([(p.X, p.Y, p.Z) for p in points]).reshape(len(u), len(v), 3))


def _parameters(surface: Any, direction: int) -> list[float]:
    """Every knot is among them, since a knuckle may lie there."""
    knots = surface.GetSpanVector2(direction)
    steps = max(STEPS // (len(knots) - 1), LEAST_STEPS)
    if surface.Degree(0) == surface.Degree(1) == 1 and surface.IsPlanar(1e-9):
        steps = 1
    shares = np.arange(steps * (len(knots) - 1) + 1) / steps
    return np.interp(shares, range(len(knots)), knots).tolist()
