"""What the pictures and the result meshes of a side structure draw, and from where."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from icebelt.loadcases.patch import Footprints
from icebelt.meshing.members import Member, Structure
from icebelt.postproc.results import Place
from icebelt.postproc.scene import Direction, Stroke, Surface, View
from icebelt.rules.arrays import Floats, Ints, Mask

MARK = "#b2182b"
PART_COLOURS = {
    "not judged": "#e8e8e8",
    "decks": "#8c8c8c",
    "plating": "#c9d6df",
    "frame webs": "#56b4e9",
    "frame flanges": "#0072b2",
    "web frame webs": "#e69f00",
    "web frame flanges": "#d55e00",
    "stringer webs": "#4cc9a4",
    "stringer flanges": "#007a59",
    "brackets and stiffeners": "#cc79a7",
}


@dataclass(frozen=True)
class SideViews:
    id: str
    stem: str  # of the files' names
    structure: Structure
    margin_mm: float = 3000  # so much of the model is drawn around the assessed part

    @cached_property
    def points(self) -> Floats:
        return self.structure.drawn[0] / 1000

    @property
    def cells(self) -> Ints:
        return self.structure.drawn[1]

    def at_points(self, values: Floats) -> Floats:
        """From the model's nodes to the points drawn: a strip's corners take their beam's."""
        structure = self.structure
        ends = structure.model.beams.nodes[structure.strips.beam][:, [0, 1, 1, 0]]
        return np.r_[values, values[ends.ravel()]]

    @cached_property
    def near(self) -> Mask:
        """The elements that are drawn. An inner skin beyond the flanges would hide the rest."""
        geometry, structure = self.structure.geometry, self.structure
        corners = geometry.corners_mm[structure.assessed].reshape(-1, 3)
        low, high = corners.min(axis=0) - self.margin_mm, corners.max(axis=0) + self.margin_mm
        near = ((geometry.centres_mm > low) & (geometry.centres_mm < high)).all(axis=1)
        if structure.model.source:
            tree = scipy.spatial.KDTree(geometry.centres_mm[structure.shell[near[structure.shell]]])
            depth = tree.query(geometry.centres_mm[near])[0]
            judged = np.isin(np.flatnonzero(near), structure.assessed)
            parallel = np.abs(geometry.normal[near] @ structure.inward.mean(axis=0)) > 0.7
            skin = parallel & (depth > 0.9 * depth[judged].max())
            skin &= geometry.area_mm2[near][skin].sum() > geometry.area_mm2[structure.plating].sum()
            near[near] = judged | ((depth < 1.2 * depth[judged].max()) & ~skin)
        return near

    @property
    def inside(self) -> Direction:
        """From inboard, aside and above, so that webs, flanges and plating all show."""
        inward, up = self.structure.inward.mean(axis=0), np.array(self.up)
        aside = np.cross(inward, up) * np.sign(inward[1]) * (1 if inward[0] > 0.05 else -1)
        x, y, z = inward + 0.7 * aside + 0.55 * up
        return x, y, z

    @property
    def up(self) -> Direction:
        inward = self.structure.inward.mean(axis=0)
        x, y, z = np.cross([1, 0, 0], inward) * np.sign(inward[1])
        return x, y, z

    @cached_property
    def parts(self) -> Ints:
        """Each element's place in `PART_COLOURS`."""
        structure, names = self.structure, [*PART_COLOURS]
        part = np.zeros(len(self.cells), int)
        decks = [s.elements for s in structure.model.sections if s.name == "decks"]
        part[structure.plating], part[structure.others] = names.index("plating"), len(names) - 1
        part[np.concatenate([structure.decks, *decks])] = names.index("decks")
        for member in structure.members:
            for name, cuts in (("webs", member.web), ("flanges", member.flange)):
                if cuts:
                    part[cuts.used] = names.index(f"{member.kind.replace('_', ' ')} {name}")
        return part

    @property
    def legend(self) -> dict[str, str]:
        parts, legend = self.parts, {}
        for number, (name, colour) in enumerate(PART_COLOURS.items()):
            if len(t := self.structure.thickness_mm[(parts == number) & self.near]):
                sizes = " to ".join(dict.fromkeys(f"{size:.3g}" for size in (t.min(), t.max())))
                legend[f"{name}, {sizes} mm" if number > 1 else name] = colour
        return legend

    def parts_view(self, title: str, elements: Ints) -> View:
        cells, parts = self.cells[elements], self.parts[elements]
        whole = Surface(
            self.points, cells, [*PART_COLOURS.values()], parts, edges=len(cells) < 40_000
        )
        return View(title, [whole], self.inside, self.up)

    def traces(self, members: Sequence[Member], colour: str | None = None) -> list[Stroke]:
        return [Stroke(self.points[m.toe], "", colour or colour_of(m)) for m in members]

    @property
    def title(self) -> str:
        return f"Structure {self.id.removeprefix('structure.')}"

    @property
    def mesh_file(self) -> str:
        return f"{self.stem}.vtu"

    @property
    def nonlinear_file(self) -> str:
        return f"{self.stem}-nonlinear.vtu"

    def place(
        self,
        point_m: Floats,
        case: str | None = None,
        field: str | None = None,
        nonlinear: bool = False,
    ) -> Place:
        x, y, z = point_m
        file = self.nonlinear_file if nonlinear else self.mesh_file
        return Place(mesh=file, point_m=(x, y, z), case=case, field=field)


def colour_of(member: Member) -> str:
    return PART_COLOURS[f"{member.kind.replace('_', ' ')} webs"]


def patch_outline(found: Footprints) -> Stroke:
    """The hull of the loaded points, seen from the side."""
    points = found.outlines_mm(np.arange(len(found.element))).reshape(-1, 3) / 1000
    corners = scipy.spatial.ConvexHull(points[:, ::2]).vertices
    return Stroke(points[np.r_[corners, corners[0]]], colour=MARK)
