"""A whole Abaqus deck, without parts, in mm, N and MPa."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.beams import BeamSection
from icebelt.meshing.model import FEModel, Spring
from icebelt.rules.arrays import Floats
from icebelt.solver.cards import Names, reals, rows, set_card
from icebelt.solver.export.common import by_axes, spare_numbers
from icebelt.solver.export.shapes import Shape, standard_shape
from icebelt.solver.export.steps import comments, steps
from icebelt.solver.solid import SOLID_TYPES
from icebelt.solver.topology import shapes

TYPES = {3: "S3", 4: "S4", 6: "STRI65", 8: "S8R"}
TOUCHING_MM = 1e-4


def abaqus_deck(model: FEModel, cases: Sequence[LoadCase], stamp: str) -> list[str]:
    writer = _Writer(model)
    mesh = [*writer.mesh(), *writer.sets(), *writer.sections(), *writer.beams()]
    ties = [*writer.springs(), *writer.ties(), *writer.supports()]
    return [
        *comments(f"{model.name}, written by icebelt for Abaqus. Net scantlings; mm, N, MPa."),
        f"*HEADING\n{stamp}",
        *writer.nodes(),
        *mesh,
        *ties,
        *steps(model, cases, lambda node: str(writer.node[node]), 1.0, abaqus=True),
    ]


class _Writer:
    def __init__(self, model: FEModel):
        self.model = model
        self.node, self.element = model.node_numbers.ids, model.element_numbers.ids
        self.spare_nodes, self.spare_elements = count(self.node.max() + 1), spare_numbers(model)
        self.arms: list[tuple[int, int, Floats]] = []  # a new node, the one it follows, its place
        self.names = {kind: Names() for kind in ("NSET", "ELSET", "MATERIAL")}
        self.orientations = count(1)
        self.named: dict[tuple[str, str, bytes], str] = {}
        used = [s.material for s in model.sections] + [s.material for s in model.beams.sections]
        self.materials = {m: self.names["MATERIAL"].new(m.name) for m in dict.fromkeys(used)}

    def _set(self, kind: str, wanted: str, members: Sequence[int]) -> tuple[str, list[str]]:
        """Its name, and its lines unless it is written already."""
        numbers = (self.node if kind == "NSET" else self.element)[np.unique(members)]
        key = kind, wanted, numbers.tobytes()
        if key in self.named:
            return self.named[key], []
        name = self.named[key] = self.names[kind].new(wanted)
        return name, [set_card(kind, name, numbers)]

    def _arm(self, node: int, point_mm: Floats) -> int:
        """The number of a node at that point, which moves rigidly with the given one."""
        if np.abs(point_mm - self.model.points_mm[node]).max() < TOUCHING_MM:
            return int(self.node[node])
        self.arms.append((int(next(self.spare_nodes)), int(self.node[node]), point_mm))
        return self.arms[-1][0]

    def _orientation(self, axes: Floats) -> tuple[str, list[str]]:
        name = f"AXES_{next(self.orientations)}"
        return name, [f"*ORIENTATION, NAME={name}", reals(axes[:2].ravel())]

    def nodes(self) -> Iterator[str]:
        yield "*NODE"
        for number, point in zip(self.node, self.model.points_mm.round(6).tolist(), strict=True):
            yield f"{number}, {reals(point)}"
        yield from (f"{number}, {reals(point.round(6))}" for number, _, point in self.arms)

    def mesh(self) -> Iterator[str]:
        for chunk in shapes(self.model):
            name = SOLID_TYPES.get(self.model.cell_type) or TYPES[chunk.nodes.shape[1]]
            yield f"*ELEMENT, TYPE={name}"
            yield from map(
                rows, np.c_[self.element[chunk.numbers], self.node[chunk.nodes]].tolist()
            )
        beams = self.model.beams
        numbers, kind = self.element[len(self.model.cells) :], ""
        places = zip(numbers, beams.nodes, beams.offsets_mm, self._on_arms(), strict=True)
        for number, (a, b, middle), offsets, on_arms in places:
            along = [(a, offsets[0]), (middle, offsets.mean(axis=0)), (b, offsets[1])]
            points = self.model.points_mm
            ends = [self._arm(n, points[n] + on_arms * offset) for n, offset in along if n >= 0]
            if kind != (kind := f"B3{len(ends) - 1}"):
                yield f"*ELEMENT, TYPE={kind}"
            yield rows([number, *ends])

    def _offsets(self) -> Floats:
        """(beams, 2, 3): along each beam's own axes."""
        beams = self.model.beams
        return np.einsum("bij,bej->bei", beams.axes(self.model.points_mm), beams.offsets_mm)

    def _on_arms(self) -> Floats:
        """A section can hold only an offset that is square to the beam, and the same all along."""
        first, second = self._offsets().transpose(1, 0, 2)
        return np.abs(np.c_[first - second, first[:, 0]]).max(axis=1) > TOUCHING_MM

    def sets(self) -> Iterator[str]:
        model = self.model
        for kind, sets in (("ELSET", model.element_sets), ("NSET", model.node_sets)):
            for name, members in sets.items():
                yield from self._set(kind, name, members.tolist())[1] if len(members) else []
        yield from self._set("ELSET", "JUDGED", model.judged.tolist())[1]

    def sections(self) -> Iterator[str]:
        for material, name in self.materials.items():
            yield f"*MATERIAL, NAME={name}\n*ELASTIC"
            yield reals([material.youngs_mpa, material.poisson])
        for section in (s for s in self.model.sections if len(s.elements)):
            name, lines = self._set("ELSET", section.name, section.elements.tolist())
            yield from lines
            names = f"ELSET={name}, MATERIAL={self.materials[section.material]}"
            if thickness := section.thickness_mm:
                # Abaqus measures it from the middle of the plate to the nodes.
                offset = f", OFFSET={reals([-section.offset_mm / thickness])}"
                yield f"*SHELL SECTION, {names}{offset * bool(section.offset_mm)}"
                yield reals([thickness])
            else:
                yield f"*SOLID SECTION, {names}"

    def beams(self) -> Iterator[str]:
        """A section for each group of beams that lie alike."""
        model, beams = self.model, self.model.beams
        axes = beams.axes(model.points_mm)
        offsets = self._offsets()[:, 0, 1:] * ~self._on_arms()[:, None]
        alike: dict[tuple[float, ...], list[int]] = {}
        keys = np.c_[beams.section, offsets.round(4), axes[:, 1:].reshape(-1, 6).round(6)]
        for beam, key in enumerate(keys.tolist()):
            alike.setdefault(tuple(key), []).append(beam)
        forms = [standard_shape(section) for section in beams.sections]
        for group in alike.values():
            first = group[0]
            section, shape = beams.sections[beams.section[first]], forms[beams.section[first]]
            name, lines = self._set("ELSET", section.name, [len(model.cells) + b for b in group])
            yield from lines
            if shape and (drawn := _drawn(shape, offsets[first])):
                material = self.materials[section.material]
                yield f"*BEAM SECTION, ELSET={name}, MATERIAL={material}, SECTION={drawn}"
                yield reals((shape.across @ axes[first, 1:]).round(10))
            else:
                yield from _general(name, section, axes[first, 1], offsets[first])

    def springs(self) -> Iterator[str]:
        for spring in self.model.springs:
            yield from self._spring(spring)

    def _spring(self, spring: Spring) -> Iterator[str]:
        """An element for each of its stiffnesses."""
        ends = [self._arm(node, spring.point_mm) for node in spring.nodes if node is not None]
        orientation, lines = self._orientation(spring.axes)
        yield from lines
        for axis in np.flatnonzero(spring.stiffness):
            name = self.names["ELSET"].new(f"SPRING_{spring.number}_{axis + 1}")
            yield f"*ELEMENT, TYPE=SPRING{len(ends)}, ELSET={name}"
            yield rows([next(self.spare_elements), *ends])
            yield f"*SPRING, ELSET={name}, ORIENTATION={orientation}"
            yield rows([axis + 1] * len(ends))
            yield f"{spring.stiffness[axis]:.10E}"

    def ties(self) -> Iterator[str]:
        model = self.model
        for axes, nodes in by_axes(model, list(model.node_axes)):
            assert axes is not None
            name, lines = self._set("NSET", f"TURNED_{self.node[nodes[0]]}", nodes)
            yield from (*lines, f"*TRANSFORM, NSET={name}", reals(axes[:2].ravel()))
        for rigid in model.rigids:
            for axes, nodes in by_axes(model, rigid.nodes.tolist()):
                name, lines = self._set("NSET", f"RIGID_{rigid.number}", nodes)
                orientation, more = ("", []) if axes is None else self._orientation(axes)
                turned = f", ORIENTATION={orientation}" * bool(orientation)
                yield from (*lines, *more)
                yield f"*KINEMATIC COUPLING, REF NODE={self.node[rigid.leader]}{turned}"
                yield from (f"{name}, {axis + 1}, {axis + 1}" for axis in rigid.axes)
        for equation in model.equations:
            parts = zip(self.node[equation.nodes], equation.axes, equation.factors, strict=True)
            terms = [f"{node}, {axis + 1}, {reals([factor])}" for node, axis, factor in parts]
            yield f"*EQUATION\n{len(terms)}"
            yield from (", ".join(terms[at : at + 4]) for at in range(0, len(terms), 4))
        if self.arms:
            yield "*MPC"
            yield from (f"BEAM, {number}, {leader}" for number, leader, _ in self.arms)

    def supports(self) -> Iterator[str]:
        for support in (s for s in self.model.supports if len(s.nodes) and s.axes):
            name, lines = self._set("NSET", support.name, support.nodes.tolist())
            yield from (*lines, "*BOUNDARY")
            yield from (f"{name}, {axis + 1}, {axis + 1}" for axis in support.axes)


def _drawn(shape: Shape, offset_mm: Floats) -> str:
    """The section's type and sizes, with its 1-axis across the web. None suits some offsets."""
    aside, foot = np.array([shape.across, shape.up]) @ offset_mm - shape.centroid
    (width, top), (base, bottom), height = shape.top, shape.bottom, shape.height
    if shape.kind == "L":  # by the middle lines of its legs
        level, tip = foot + height - top / 2, aside + shape.side * (width - shape.web / 2)
        web = reals([aside, foot, aside, level, shape.web])
        return f"ARBITRARY\n2, {web}\n{reals([tip, level, top])}"
    if abs(aside) > TOUCHING_MM:
        return ""
    if shape.kind != "bar":
        return f"I\n{reals([-foot, height, base, width, bottom, top, shape.web])}"
    if abs(foot + height / 2) > TOUCHING_MM:  # a RECT cannot be offset
        return f"TRAPEZOID\n{reals([shape.web, height, shape.web, -foot])}"
    return f"RECT\n{reals([shape.web, height])}"


def _general(name: str, section: BeamSection, y_axis: Floats, offset_mm: Floats) -> Iterator[str]:
    youngs = section.material.youngs_mpa
    shear = youngs / (2 * (1 + section.material.poisson))
    yield f"*BEAM GENERAL SECTION, ELSET={name}, SECTION=GENERAL"
    yield reals([section.area, section.i_yy, section.i_yz, section.i_zz, section.torsion])
    yield reals(y_axis.round(10))
    yield reals([youngs, shear])
    if np.abs(offset_mm).max() > TOUCHING_MM:
        yield from (f"*{what}\n{reals(offset_mm)}" for what in ("CENTROID", "SHEAR CENTER"))
    areas = np.minimum([section.shear_z, section.shear_y], 1000 * section.area)
    yield f"*TRANSVERSE SHEAR STIFFNESS\n{reals(shear * areas)}"  # K23, then K13
