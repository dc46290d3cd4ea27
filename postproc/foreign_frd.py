"""Solutions from an .frd alone, such as that of the analyst's own deck.

Its stresses are averaged across junctions, and read low there. So a shell's are worked out from
its nodes' displacements. Those of CalculiX's bricks, which stand for shells and beams, are best.
"""

from collections.abc import Sequence
from pathlib import Path

import meshio
import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.postproc import foreign_mesh
from icebelt.postproc.foreign_mesh import listed, other_mesh, require_in_place
from icebelt.postproc.foreign_strain import brick_forces, plane_stress
from icebelt.postproc.frd import WEDGE15, read_frd, rows_of
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError, SolverError
from icebelt.solver.solution import Solution
from icebelt.solver.topology import shapes

# The nodes of a shell's two faces.
FACES = {
    "triangle": [[0, 1, 2]] * 2,
    "quad": [[0, 1, 2, 3]] * 2,
    "triangle6": [[*range(6)]] * 2,
    "quad8": [[*range(8)]] * 2,
    "wedge": [[0, 1, 2], [3, 4, 5]],
    "hexahedron": [[0, 1, 2, 3], [4, 5, 6, 7]],
    WEDGE15: [[0, 1, 2, 6, 7, 8], [3, 4, 5, 9, 10, 11]],
    "hexahedron20": [[0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]],
}
THICKNESS = 0.01  # how far a brick's may miss its shell's


def whole_frd(path: Path) -> meshio.Mesh:
    try:
        return read_frd(path)
    except SolverError as error:
        cure = "Solve it to its end, with *NODE FILE and *EL FILE as the output requests."
        raise InputError(str(error), cure=cure) from error


def read_frd_solutions(path: Path, model: FEModel, cases: Sequence[LoadCase]) -> list[Solution]:
    mesh = whole_frd(path)
    unit = foreign_mesh.length_unit(model, mesh.points)
    points, moved = unit * mesh.points, unit * _last_steps(mesh, "DISP", len(cases))[..., :3]
    if not model.is_shell:
        return _solid(model, mesh, points, moved, _stress_unit(model, mesh, unit))
    found = _Shells(model, points, moved)
    for block, ids in zip(mesh.cells, mesh.cell_data["element_id"], strict=True):
        found.add(block, ids)
    return found.solutions()


def _last_steps(mesh: meshio.Mesh, field: str, count: int) -> Floats:
    """The user's own steps may come before ours."""
    steps = [name for name in mesh.point_data if name.removeprefix(f"{field}:").isdigit()]
    if len(steps) < count:
        problem = f"it holds {field} of {len(steps)} steps, and there are {count} load cases"
        raise InputError(problem, cure="Solve all the steps, with their output requests.")
    return np.array([mesh.point_data[name] for name in steps[-count:]])


def _stress_unit(model: FEModel, mesh: meshio.Mesh, length_mm: float) -> float:
    """In MPa. The user's own deck is in their units. Ours, headed icebelt, are in mm and N."""
    ours = mesh.info["heading"].startswith("icebelt")
    return 1.0 if ours or not model.source else model.source.force_n / length_mm**2


def _solid(
    model: FEModel, mesh: meshio.Mesh, points: Floats, moved: Floats, unit_mpa: float
) -> list[Solution]:
    numbers, theirs = model.node_numbers, mesh.point_data["node_id"]
    order = rows_of(numbers.ids, theirs)
    if order.min() < 0:
        raise other_mesh(f"its {len(theirs)} nodes are not the model's {len(numbers.ids)}")
    off = np.linalg.norm(points[order] - model.points_mm, axis=1)
    astray = off > foreign_mesh.slack_mm(model).min()
    require_in_place(numbers, "node", np.arange(len(order)), astray)
    pairs = zip(moved, unit_mpa * _last_steps(mesh, "STRESS", len(moved)), strict=True)
    return [Solution(u[order], stress[order], np.full(3, np.nan)) for u, stress in pairs]


class _Shells:
    def __init__(self, model: FEModel, points: Floats, moved: Floats):
        self.model, self.points, self.moved = model, points, moved
        self.slack = foreign_mesh.slack_mm(model)
        self.seen = np.zeros(len(model.cells), bool)
        self.stress = np.full((2, len(moved), len(model.cells), 6), np.nan)
        self.forces = np.full((len(moved), len(model.beams), 6), np.nan)
        self.displacement = np.full((len(moved), *model.points_mm.shape), np.nan)
        self.properties = np.zeros((3, len(model.cells)))
        for s in model.sections:
            values = s.material.youngs_mpa, s.material.poisson, s.offset_mm
            self.properties[:, s.elements] = np.array(values)[:, None]

    def add(self, block: meshio.CellBlock, ids: Ints) -> None:
        if block.dim == 1:  # springs, or beams without the rotations that their forces need
            return
        model, index = self.model, rows_of(ids, self.model.element_numbers.ids)
        if index.min() < 0 or block.type not in FACES:
            strange = ids[index < 0] if index.min() < 0 else ids
            raise other_mesh(f"the model has no such element as {listed(strange)}")
        if block.dim == 2 and (len(model.beams) or self.properties[2].any()):
            problem = "OUTPUT=2D loses what is needed of a model with beams or offsets"
            raise InputError(problem, cure="Solve it with OUTPUT=3D.")
        faces = block.data[:, FACES[block.type]]
        for chunk in shapes(model):
            cells, nodes = chunk.numbers, chunk.nodes
            here = np.isin(index, cells)
            if here.any() and nodes.shape[1] == faces.shape[2]:
                own = nodes[np.searchsorted(cells, index[here])]
                self._shells(index[here], own, faces[here], solid=block.dim == 3)
        beams = index >= len(model.cells)
        if beams.any() and block.type.startswith("hexahedron"):
            self._beams(index[beams], block.data[beams])

    def _shells(self, cells: Ints, nodes: Ints, faces: Ints, solid: bool) -> None:
        """`faces` is (shells, 2, nodes), in the file's own order."""
        model, (youngs, poisson, offset) = self.model, self.properties[:, cells]
        ours, middle = model.points_mm[nodes], self.points[faces].mean(axis=1)
        normal = np.cross(ours[:, 1] - ours[:, 0], ours[:, 2] - ours[:, 0])
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        plate = ours + (offset[:, None] * normal)[:, None]
        apart = np.linalg.norm(plate[:, :, None] - middle[:, None], axis=3)
        faces = np.take_along_axis(faces, apart.argmin(axis=2)[:, None], axis=2)
        through = np.diff(self.points[faces], axis=1)[:, 0]
        if solid:
            self._require_thickness(cells, np.linalg.norm(through, axis=2).mean(axis=1))
        astray = apart.min(axis=2).max(axis=1) > self.slack[cells] + np.abs(offset) / 2
        require_in_place(model.element_numbers, "element", cells, astray)
        below, above = self.moved[:, faces[:, 0]], self.moved[:, faces[:, 1]]
        self.displacement[:, nodes], self.seen[cells] = (above + below) / 2, True
        self.stress[0][:, cells] = plane_stress(ours, (above + below) / 2, youngs, poisson)
        if solid:
            sense = np.sign((through[:, 0] * normal).sum(axis=1))[:, None]
            self.stress[1][:, cells] = (
                sense * plane_stress(ours, above - below, youngs, poisson) / 2
            )

    def _require_thickness(self, cells: Ints, found_mm: Floats) -> None:
        net = self.model.thickness_mm[cells]
        rounding = foreign_mesh.DIGITS * np.abs(self.points).max()
        wrong = np.flatnonzero(np.abs(found_mm - net) > THICKNESS * net + rounding)
        if len(wrong):
            k, label = wrong[0], self.model.element_numbers.label(cells[wrong[0]])
            raise InputError(
                f"element {label} is {found_mm[k]:.1f} mm thick there, and {net[k]:g} mm in the "
                "net model"
                + ", so a gross model may have been solved"
                * bool(found_mm[k] > net[k]),
                cure="Solve the model in the net scantlings of this project.",
            )

    def _beams(self, elements: Ints, bricks: Ints) -> None:
        model, beams = self.model, self.model.beams
        own = elements - len(model.cells)
        centres = beams.ends_mm(model.points_mm)[own].mean(axis=1)
        off = np.linalg.norm(self.points[bricks[:, :8]].mean(axis=1) - centres, axis=1)
        require_in_place(model.element_numbers, "beam", elements, off > self.slack[elements])
        turn = beams.axes(model.points_mm)[own].swapaxes(1, 2)
        points, moved = self.points[bricks] @ turn, self.moved[:, bricks] @ turn
        for number in np.unique(beams.section[own]):
            like = beams.section[own] == number
            section = beams.sections[number]
            self.forces[:, own[like]] = brick_forces(points[like], moved[:, like], section)

    def solutions(self) -> list[Solution]:
        if not self.seen.all():
            labels = map(self.model.element_numbers.label, np.flatnonzero(~self.seen).tolist())
            raise other_mesh(f"it lacks element {listed(labels)}, or has another type of it")
        each = zip(self.displacement, *self.stress, self.forces, strict=True)
        return [
            Solution(moved, membrane, np.full(3, np.nan), bending, forces)
            for moved, membrane, bending, forces in each
        ]
