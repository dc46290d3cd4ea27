"""Solutions from a .vtu file, whose arrays are named as docs/other-solvers.md says."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import meshio
import numpy as np
import scipy

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.files import blocks
from icebelt.meshing.limits import RESULT_BYTES
from icebelt.meshing.model import FEModel
from icebelt.postproc import foreign_mesh
from icebelt.postproc.foreign_mesh import listed, other_mesh, require_in_place
from icebelt.postproc.foreign_values import Values
from icebelt.postproc.frd import rows_of
from icebelt.postproc.result_files import LARGEST
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError
from icebelt.solver.solution import Solution

CORNERS = {"line": 2, "triangle": 3, "quad": 4}
CELL_ARRAYS = {
    "stress_mpa": ("middle", 6),
    "stress_top_mpa": ("top", 6),
    "stress_bottom_mpa": ("bottom", 6),
    "force_n": ("force", 3),
    "moment_nmm": ("moment", 3),
}


def whole_vtu(path: Path) -> meshio.Mesh:
    with TemporaryDirectory() as folder:
        with (plain := Path(folder, "plain.vtu")).open("wb") as file:  # meshio reads only by name
            file.writelines(blocks(path, RESULT_BYTES))
        try:
            return _sound(meshio.vtu.read(plain))
        except Exception as error:  # it lets through whatever its XML and zlib raise
            cure = "Save it again as an unstructured grid."
            raise InputError(f"it is not a whole .vtu file ({error!r})", cure=cure) from error


def _sound(mesh: meshio.Mesh) -> meshio.Mesh:
    points = mesh.points
    if not len(points) or points.shape[1:] != (3,) or not (np.abs(points) < LARGEST).all():
        raise ValueError("it needs points, each with three finite coordinates")
    for nodes in (block.data for block in mesh.cells if isinstance(block.data, np.ndarray)):
        if nodes.dtype.kind not in "iu" or ((nodes < 0) | (nodes >= len(points))).any():
            raise ValueError("a cell has a point that the file lacks")
    return mesh


def read_vtu_solutions(path: Path, model: FEModel, cases: Sequence[LoadCase]) -> list[Solution]:
    mesh = whole_vtu(path)
    points = foreign_mesh.length_unit(model, mesh.points) * mesh.points
    if model.is_shell:
        data = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()}
        index, arrays = _elements(model, mesh, points, data.get("element_id")), CELL_ARRAYS
    else:
        data, arrays = mesh.point_data, {"stress_mpa": CELL_ARRAYS["stress_mpa"]}
        index = _nodes(model, points, data.get("node_id"))
    values = Values(model, cases)
    near, node = scipy.spatial.KDTree(points).query(model.points_mm)
    there = near <= foreign_mesh.slack_mm(model).min()
    for number, case in enumerate(cases):
        named = {f"case_{case.name}_{name}": kind for name, kind in arrays.items()}
        if not named.keys() & data.keys():
            where = "cell" if model.is_shell else "point"
            problem = (
                f"it has no {where} array {next(iter(named))}, only {listed(data) or 'others'}"
            )
            raise InputError(problem, cure="Name an array so for each load case.")
        for name in named.keys() & data.keys():
            part, width = named[name]
            values.put(part, np.full(len(index), number), index, sized(name, data[name], width))
        if (name := f"case_{case.name}_displacement_mm") in mesh.point_data:
            moved = sized(name, mesh.point_data[name], 3)
            values.displacement[number, there] = moved[node[there]]
    return values.solutions()


def sized(name: str, array: Floats, width: int) -> Floats:
    if (np.abs(array) > LARGEST).any():
        raise InputError(f"{name} has values that are not finite", cure="Solve it again.")
    if width == 6 and array[0].size == 9:
        return array.reshape(-1, 9)[:, [0, 4, 8, 1, 5, 6]]
    if array.shape[1:] != (width,):
        problem = f"{name} has {array[0].size} components"
        raise InputError(problem, cure=f"Give it {width}, along the model's axes.")
    return array


def _elements(model: FEModel, mesh: meshio.Mesh, points: Floats, ids: Ints | None) -> Ints:
    if not mesh.cells:
        raise other_mesh("it has no cells")
    centres = []
    for block in mesh.cells:
        if (corners := CORNERS.get(block.type.rstrip("0123456789"))) is None:
            raise other_mesh(f"it has cells of type {block.type}, and the model shells and beams")
        at = points[block.data[:, :corners]]
        repeats = (at == np.roll(at, 1, axis=1)).all(axis=2, keepdims=True)  # a collapsed quad's
        repeats[repeats.all(axis=(1, 2)), 0] = False
        centres.append((at * ~repeats).sum(axis=1) / (~repeats).sum(axis=1))
    ours, theirs = foreign_mesh.centres_mm(model), np.concatenate(centres)
    return _matched(model, "element", ours, theirs, ids, foreign_mesh.slack_mm(model))


def _nodes(model: FEModel, points: Floats, ids: Ints | None) -> Ints:
    slack = np.full(len(model.points_mm), foreign_mesh.slack_mm(model).min())
    return _matched(model, "node", model.points_mm, points, ids, slack)


def _matched(
    model: FEModel, what: str, ours: Floats, theirs: Floats, ids: Ints | None, slack: Floats
) -> Ints:
    """Our index of each of theirs: by their numbers or, without those, by where they lie."""
    numbers = model.node_numbers if what == "node" else model.element_numbers
    if ids is not None and ids.size != len(theirs):
        raise InputError(f"{what}_id has more than one component", cure="Give it one.")
    if ids is None:
        index = scipy.spatial.KDTree(ours).query(theirs)[1]
    elif (index := rows_of(ids.ravel(), numbers.ids)).min() < 0:
        raise other_mesh(f"the model has no {what} {listed(ids.ravel()[index < 0])}")
    astray = np.linalg.norm(ours[index] - theirs, axis=1) > slack[index]
    if ids is None and astray.any():
        raise other_mesh(f"{astray.sum()} of its {len(index)} {what}s lie where the model has none")
    require_in_place(numbers, what, index, astray)
    if twice := np.flatnonzero(np.bincount(index) > 1).tolist():
        problem = f"it has {what} {listed(map(numbers.label, twice))} more than once"
        raise InputError(problem, cure=f"Give each once, and add an array {what}_id.")
    return index
