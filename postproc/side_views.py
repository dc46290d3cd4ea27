"""Pictures and result meshes of a side structure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from icebelt.loadcases.patch import Footprints, Patch
from icebelt.meshing.members import Member, Structure
from icebelt.postproc.results import Place
from icebelt.postproc.scene import Direction, Picture, ResultMesh, Scale, Stroke, Surface, View
from icebelt.postproc.side_checks import Envelope
from icebelt.postproc.stress import von_mises
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.solver.solution import Solution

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
    def _points(self) -> Floats:
        return self.structure.drawn[0] / 1000

    @property
    def _cells(self) -> Ints:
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
    def _inside(self) -> Direction:
        """From inboard, aside and above, so that webs, flanges and plating all show."""
        inward, up = self.structure.inward.mean(axis=0), np.array(self._up)
        aside = np.cross(inward, up) * np.sign(inward[1]) * (1 if inward[0] > 0.05 else -1)
        x, y, z = inward + 0.7 * aside + 0.55 * up
        return x, y, z

    @property
    def _up(self) -> Direction:
        inward = self.structure.inward.mean(axis=0)
        x, y, z = np.cross([1, 0, 0], inward) * np.sign(inward[1])
        return x, y, z

    @cached_property
    def _parts(self) -> Ints:
        """Each element's place in `PART_COLOURS`."""
        structure, names = self.structure, [*PART_COLOURS]
        part = np.zeros(len(self._cells), int)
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
        parts, legend = self._parts, {}
        for number, (name, colour) in enumerate(PART_COLOURS.items()):
            if len(t := self.structure.thickness_mm[(parts == number) & self.near]):
                sizes = " to ".join(dict.fromkeys(f"{size:.3g}" for size in (t.min(), t.max())))
                legend[f"{name}, {sizes} mm" if number > 1 else name] = colour
        return legend

    def parts_view(self, title: str, elements: Ints) -> View:
        cells, parts = self._cells[elements], self._parts[elements]
        whole = Surface(
            self._points, cells, [*PART_COLOURS.values()], parts, edges=len(cells) < 40_000
        )
        return View(title, [whole], self._inside, self._up)

    def model_picture(self, patches: Sequence[Patch], first: Footprints) -> Picture:
        structure = self.structure
        shown = structure.shell[self.near[structure.shell]]
        shell = Surface(
            self._points, self._cells[shown], [*PART_COLOURS.values()], self._parts[shown]
        )
        centres = [
            Stroke(np.array([[patch.x_m, 0, patch.z_m]]), str(number), MARK)
            for number, patch in enumerate(patches, start=1)
        ]
        strokes = [*self.traces(structure.members), _outline(first), *centres]
        model = self.parts_view("The model, from inboard", np.flatnonzero(self.near))
        title, axes = "Patch centres, from starboard", ("x, m", "z, m")
        views = [model, View(title, [shell], (0, -1, 0), strokes=strokes, axes=axes)]
        caption = (
            "The model in net scantlings, and the patch's place in each load case, the first in "
            "outline. The darker plating is the assessed part."
        )
        return Picture(
            f"{self.id}.patches", f"{self.stem}-patches.png", caption, views, 2, self.legend
        )

    def traces(self, members: Sequence[Member], colour: str | None = None) -> list[Stroke]:
        return [
            Stroke(
                self._points[m.toe], "", colour or PART_COLOURS[f"{m.kind.replace('_', ' ')} webs"]
            )
            for m in members
        ]

    def map_picture(
        self,
        patches: Sequence[Patch],
        steps_m: Mapping[tuple[float, float], Floats],
        usage: Mapping[str, Envelope],
    ) -> Picture:
        """`steps_m` is the sweep's step for each size of patch."""
        structure = self.structure
        corners = self._points[structure.model.cells[structure.plating]].reshape(-1, 3)
        places = np.array([(p.x_m, p.z_m) for p in patches])
        swept = np.r_[corners[:, ::2], places]  # the patch may go past the ends
        xs, zs = np.linspace(swept.min(axis=0), swept.max(axis=0), 161).T
        points = np.array([(x, 0, z) for x in xs for z in zs])
        faces = np.arange(161**2).reshape(161, 161)[:-1, :-1].reshape(-1, 1) + np.array(
            [0, 161, 162, 1]
        )
        centres = points[faces].mean(axis=1)[:, ::2]
        nearest = []  # for each size, the case nearest to each pixel, or the last plus one
        for size, step in steps_m.items():
            cases = np.array(
                [k for k, patch in enumerate(patches) if patch.load.size_m == size], int
            )
            if len(cases):
                found = scipy.spatial.KDTree(places[cases] / step).query(
                    centres / step, p=np.inf, distance_upper_bound=0.55
                )[1]
                nearest.append(np.r_[cases, len(patches)][found])
        girders = self.traces([m for m in structure.members if m.kind != "frame"], "white")
        views = []
        for title, envelope in usage.items():
            values = np.fmax.reduce(np.r_[envelope.by_case, np.nan][np.array(nearest)])
            top, (x, z) = max(envelope.by_case), places[envelope.worst.case]
            mark = Stroke(np.array([[x, 0, z]]), f"{top:.2f}", MARK)
            scale = Scale("Utilisation", min(top, 1) or 1, limit=top > 1)
            surface = Surface(points, faces, values=values)
            views.append(
                View(
                    title,
                    [surface],
                    (0, -1, 0),
                    strokes=[*girders, mark],
                    axes=("Patch centre x, m", "z, m"),
                    scale=scale,
                )
            )
        caption = (
            "The structure's largest utilisation against the place of the patch's centre, by the "
            "built-in solver. White lines are web frames and stringers; in grey, no patch stands."
        )
        return Picture(f"{self.id}.map", f"{self.stem}-map.png", caption, views, 2)

    def mode_picture(self, mode: Floats, factor: float) -> Picture:
        mode = self.at_points(mode)
        cells, size = self._cells, np.linalg.norm(mode, axis=1)
        points, peak = self._points + 0.08 * mode, self._points[size.argmax()]
        near = np.linalg.norm(self._points[cells[:, 0]] - peak, axis=1) < 1.5

        def moving(shown: Ints) -> Floats:
            mean = size[shown].mean(axis=1)
            return np.where(mean > 0.02, mean, np.nan)

        views = [
            View(
                title,
                [Surface(points, shown, values=moving(shown), edges=edges)],
                self._inside,
                self._up,
                scale=Scale("Mode", 1),
            )
            for title, shown, edges in (
                (f"Factor {factor:.2f}", cells[self.near], False),
                ("Close up", cells[near], True),
            )
        ]
        caption = (
            "The lowest elastic buckling mode, at the position that governs the buckling check. "
            "Grey elements hardly move."
        )
        return Picture(f"{self.id}.mode", f"{self.stem}-mode.png", caption, views, 2)

    def stress_picture(
        self, case: int, solution: Solution, usage: Mapping[str, Envelope]
    ) -> Picture:
        """`usage` gives each check's envelope, by its title."""
        elements = self.structure.assessed

        def view(title: str, values: Floats, scale: Scale, strokes: list[Stroke]) -> View:
            surface = Surface(self._points, self._cells[elements], values=values[elements])
            return View(title, [surface], self._inside, self._up, strokes, scale=scale)

        mises = self._von_mises(solution)
        scale = Scale("Membrane von Mises, MPa", float(mises[elements].max()))
        views = [view(f"Stress in load case {case + 1}", mises, scale, [])]
        for title, envelope in usage.items():
            worst = envelope.worst
            mark = Stroke(worst.point_m[None], f"{worst.demand / envelope.capacity:.2f}", MARK)
            scale = Scale("Utilisation", 1, limit=True)
            views.append(view(f"{title}, all positions", envelope.on_elements, scale, [mark]))
        caption = (
            "The assessed part, from inboard. The envelopes are the built-in solver's. Grey "
            "elements do not enter the check shown."
        )
        return Picture(f"{self.id}.stresses", f"{self.stem}-stresses.png", caption, views, 2)

    def _von_mises(self, solution: Solution) -> Floats:
        strips, forces = self.structure.strips, solution.beam_forces
        if forces is None:
            return von_mises(solution.stress_mpa)
        direct, _, shear = np.einsum("eij,ej->ie", strips.stress, forces[strips.beam])
        return np.r_[von_mises(solution.stress_mpa), np.hypot(direct, np.sqrt(3) * shear)]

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

    def mesh(
        self,
        patches: Sequence[Footprints],
        solutions: Sequence[Solution] = (),
        governing: int = 0,
        usage: Mapping[str, Envelope] | None = None,
    ) -> ResultMesh:
        """Arrays with no case in their names are the governing case's, or envelopes."""
        structure, model = self.structure, self.structure.model
        mesh = ResultMesh(
            self.mesh_file, self._points, "quad", self._cells, title=self.title, frame="ship"
        )
        owners = np.r_[np.arange(len(model.cells)), len(model.cells) + structure.strips.beam]
        mesh.point_data["node_id"] = self.at_points(model.node_numbers.ids)
        mesh.cell_data.update(element_id=model.element_numbers.ids[owners], part=self._parts)
        mesh.cell_data["member"], members = self._members()
        mesh.labels.update(part=PART_COLOURS, member=members)
        mesh.cell_data["thickness_mm"] = structure.thickness_mm
        for number, found in enumerate(patches, start=1):
            mesh.outlines.append((f"Patch {number}", str(number), _outline(found).points))
        for number, solution in enumerate(solutions):
            prefixes = [f"case_{number + 1}_", *[""] * (number == governing)]
            for prefix in prefixes:
                self.add_solution(mesh, solution, prefix)
        if solutions:
            mesh.cell_data["membrane_stress_mpa"] = self._padded(solutions[governing].stress_mpa)
        for title, envelope in (usage or {}).items():
            mesh.cell_data[utilisation_array(title)] = envelope.on_elements
        return mesh

    def add_solution(self, mesh: ResultMesh, solution: Solution, prefix: str) -> None:
        stress, bending = solution.stress_mpa, solution.bending_mpa
        mesh.point_data[f"{prefix}displacement_mm"] = self.at_points(solution.displacement_mm)
        mesh.cell_data[f"{prefix}von_mises_mpa"] = self._von_mises(solution)
        if bending is not None:
            surfaces = von_mises(stress + bending), von_mises(stress - bending)
            mesh.cell_data[f"{prefix}surface_von_mises_mpa"] = self._padded(np.maximum(*surfaces))

    def _padded(self, values: Floats) -> Floats:
        return np.r_[values, np.full((len(self.structure.strips.beam), *values.shape[1:]), np.nan)]

    def _members(self) -> tuple[Ints, dict[str, str]]:
        """Each element's place among the judged members, and their names and colours."""
        members = self.structure.members
        names = {m.label: PART_COLOURS[f"{m.kind.replace('_', ' ')} webs"] for m in members}
        numbers, places = np.full(len(self._cells), -1), {name: k for k, name in enumerate(names)}
        for member in members:
            for cuts in filter(None, (member.web, member.flange)):
                numbers[cuts.used] = places[member.label]
        return numbers, names


def utilisation_array(title: str) -> str:
    """The name of a criterion's envelope in the result mesh."""
    return f"{title.lower().replace(' ', '_')}_utilisation"


def _outline(found: Footprints) -> Stroke:
    """The hull of the loaded points, seen from the side."""
    points = found.outlines_mm(np.arange(len(found.element))).reshape(-1, 3) / 1000
    corners = scipy.spatial.ConvexHull(points[:, ::2]).vertices
    return Stroke(points[np.r_[corners, corners[0]]], colour=MARK)
