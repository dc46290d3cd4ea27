"""Pictures and result meshes of a blade."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icebelt.loadcases.blade_cases import BladeCase
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import BladeMesh
from icebelt.postproc.report_text import usage as usage_text
from icebelt.postproc.scene import Picture, ResultMesh, Scale, Stroke, Surface, View
from icebelt.postproc.stress import von_mises
from icebelt.rules.arrays import Floats, Ints
from icebelt.solver.solution import Solution

MESH_FILE = "blade.vtu"
Text = Callable[[float], str]  # of a peak


@dataclass(frozen=True)
class BladeViews:
    form: BladeForm
    mesh: BladeMesh

    @property
    def _points(self) -> Floats:
        return self.mesh.model.points_mm / 1000

    @cached_property
    def _frame(self) -> tuple[Floats, Floats, Floats]:
        """At 0.7R: the leading edge, the way out along the radius, and the chord's normal."""
        r = 0.7 * self.form.radius
        leading, middle = self.form.points(np.array([r]), np.array([0, 0.5]), np.ones(1))[0, :, 0]
        return leading, middle * [0, 1, 1], self.form.chord_normal_at(r, 0.5)

    def _view(
        self, title: str, side: str, surface: Surface, scale: Scale | None = None, *marks: Stroke
    ) -> View:
        """Square on to the 0.7R chord, with the tip up."""
        leading, up, normal = self._frame
        eye = normal if side == "back" else -normal
        strokes = [Stroke(np.array([leading, leading]), "LE"), *marks]
        return View(title, [surface], tuple(eye), tuple(up), strokes, scale=scale)

    def _field(self, title: str, side: str, values: Floats, scale: Scale, text: Text) -> View:
        """With its highest value marked."""
        points, faces = self._points, self.mesh.triangles(side)
        values = np.where(self.mesh.judged, values, np.nan)
        if len(faces):
            nodes, surface = faces.ravel(), Surface(points, faces, values=values[faces].mean(1))
        else:
            nodes = self._on(side)
            surface = self._dots(nodes, values[nodes])
        if np.isnan(values[nodes]).all():
            return self._view(title, side, surface, scale)
        worst = nodes[np.nanargmax(values[nodes])]
        mark = Stroke(points[[worst]], text(values[worst]), "#b2182b")
        return self._view(title, side, surface, scale, mark)

    def _on(self, side: str) -> Ints:
        """The judged nodes that lie nearer to this side than to the other."""
        return np.flatnonzero(self.mesh.judged & ((self.mesh.across > 0.5) == (side == "back")))

    def _dots(self, nodes: Ints, values: Floats) -> Surface:
        """Points that belong to no triangles, as small squares that face the eye."""
        _, up, normal = self._frame
        size = self.form.radius * np.clip(0.35 / np.sqrt(len(nodes)), 0.003, 0.012)
        right, up = np.cross(up, normal), up / np.linalg.norm(up)
        right /= np.linalg.norm(right)
        corners = size * np.array([-right - up, right - up, right + up, up - right])
        points = (self._points[nodes, None] + corners).reshape(-1, 3)
        return Surface(points, np.arange(len(points)).reshape(-1, 4), values=values)

    def _sides(self, label: str, values: Floats, text: Text) -> list[View]:
        """A field whose limit is 1, on the face and on the back."""
        scale = self._scale(label, values, 1)
        sides = [side for side in ("face", "back") if len(self._on(side))]
        return [self._field(side.title(), side, values, scale, text) for side in sides]

    def _scale(self, label: str, values: Floats, limit: float) -> Scale:
        peak = float(values[self.mesh.judged].max())
        return Scale(label, min(peak, limit) or limit, limit=peak > limit)

    def loads_picture(self, cases: Sequence[BladeCase]) -> Picture:
        views = []
        for case in cases:
            side = case.load.side
            title = f"Case {case.load.number}, {side}\n{case.load.force_kn:.0f} kN"
            whole = Surface(self._points, self.mesh.outlines(side), "#d8d8d8", edges=True)
            view = self._view(title, side, whole)
            lift = 0.01 * self.form.radius * np.array(view.eye)  # so that the mesh does not hide it
            area = case.triangles_mm.reshape(-1, 3) / 1000 + lift
            view.surfaces.append(Surface(area, np.arange(len(area)).reshape(-1, 3), "#d55e00"))
            views.append(view)
        caption = "The load areas on the blade's mesh. LE marks the leading edge."
        return Picture("blade.loads", "blade-loads.png", caption, views, len(views))

    def stress_picture(self, stresses: Mapping[int, Floats], limit_mpa: float) -> Picture:
        scale = self._scale("Von Mises, MPa", np.max([*stresses.values()], axis=0), limit_mpa)
        views = []
        for number, stress in stresses.items():
            worst = np.where(self.mesh.judged, stress, -1).argmax()
            side = "back" if self.mesh.across[worst] > 0.5 else "face"
            views.append(
                self._field(f"Case {number}, {side}", side, stress, scale, "{:.0f}".format)
            )
        caption = (
            "Stress on the more stressed side, in red where it is over the permitted stress. The "
            "grey part is not judged."
        )
        return Picture("blade.stresses", "blade-stresses.png", caption, views, min(len(views), 3))

    def static_picture(self, usage: Floats) -> Picture:
        caption = "Static utilisation, from the worst load case at each node; in red, over 1."
        views = self._sides("Static utilisation", usage, usage_text)
        return Picture("blade.static", "blade-static.png", caption, views, 2)

    def fatigue_picture(self, usage: Floats, damage: Floats) -> Picture:
        views = self._sides("Fatigue utilisation", usage, usage_text)
        views += self._sides("Miner's damage", damage, "{:.3g}".format)
        caption = (
            "Fatigue utilisation and Miner's damage, from the worse pair of load cases at each "
            "node; in red, over 1."
        )
        return Picture("blade.fatigue", "blade-fatigue.png", caption, views, 2)

    def result_mesh(
        self,
        cases: Sequence[BladeCase],
        solutions: Sequence[Solution] = (),
        **fields: Floats,
    ) -> ResultMesh:
        mesh = self.mesh
        data = {"radius": mesh.radius, "chord_fraction": mesh.fraction, **fields}
        data["judged"] = mesh.judged.astype(np.uint8)
        for case in cases:
            loaded = np.isin(np.arange(len(mesh.radius)), case.faces)
            data[f"case_{case.load.number}_pressure_mpa"] = loaded * case.pressure_mpa
        for case, solution in zip(cases, solutions, strict=False):
            data[f"case_{case.load.number}_displacement_mm"] = solution.displacement_mm
            data[f"case_{case.load.number}_von_mises_mpa"] = von_mises(solution.stress_mpa)
        shape = self._points, mesh.model.cell_type, mesh.model.cells
        return ResultMesh(MESH_FILE, *shape, data, title="Blade", frame="shaft")
