"""The faces of a result mesh that the report and the viewer draw, and their standard views."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from icebelt.postproc.fields import PLATING, SURROUNDINGS
from icebelt.postproc.scene import ResultMesh
from icebelt.postproc.skin import drawn_faces
from icebelt.rules.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Faces:
    """A triangle repeats its last corner, and a point of no cell is all four."""

    mesh: ResultMesh
    corners: Ints
    cells: Ints  # the cell of each face
    note: str = ""  # what is left out

    @classmethod
    def of(cls, mesh: ResultMesh) -> "Faces":
        corners, cells = drawn_faces(mesh)
        corners = corners[:, [0, 1, 2, -1]].astype(int)
        has_area = np.count_nonzero(np.diff(np.sort(corners)), axis=1) >= 2
        corners, cells = corners[has_area], cells[has_area]
        if not mesh.cell_data:
            loose = np.setdiff1d(np.arange(len(mesh.points)), mesh.cells)
            corners, cells = np.r_[corners, loose[:, None].repeat(4, 1)], np.r_[cells, 0 * loose]
        return cls(mesh, corners, cells)

    @property
    def centres(self) -> Floats:
        return self.mesh.points[self.corners].mean(axis=1)

    def of_parts(self, names: Sequence[str]) -> Mask:
        known = [*self.mesh.labels.get("part", {})]
        if not known:
            return np.zeros(len(self.cells), bool)
        numbers = [k for k, name in enumerate(known) if name in names]
        return np.isin(self.mesh.cell_data["part"][self.cells], numbers)

    def at_most(self, count: int, places: Floats) -> "Faces":
        if len(self.cells) <= count:
            return self
        is_hull = self.mesh.cell_type == "triangle"
        return self._coarser(count) if is_hull else self._near(count, places)

    def _near(self, count: int, places: Floats) -> "Faces":
        """The assessed part and what lies nearest to it, or else what lies nearest to `places`."""
        centres, assessed = self.centres, ~self.of_parts(SURROUNDINGS)
        if assessed.sum() <= count:
            low, high = centres[assessed].min(axis=0), centres[assessed].max(axis=0)
            away = np.maximum(low - centres, centres - high).max(axis=1)
            order, which = np.lexsort([away, ~assessed]), "the assessed part and those nearest it"
        else:
            foci = places if len(places) else centres[assessed].mean(axis=0, keepdims=True)
            order = np.lexsort([scipy.spatial.KDTree(foci).query(centres)[0], ~assessed])
            which = "those nearest to " + ("the checks' places" if len(places) else "its middle")
            which += ". The rest of the assessed part may hold higher values than are shown"
        kept = np.sort(order[:count])
        note = f"Only {count:,} of {len(order):,} faces are drawn: {which}."
        return replace(self, corners=self.corners[kept], cells=self.cells[kept], note=note)

    def _coarser(self, count: int) -> "Faces":
        """The points in each cube of a grid become one."""
        points, kept, corners = self.mesh.points, self.cells, self.corners
        a, b, c = points[corners[:, :3].T]
        step = np.sqrt(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / count) / 2
        while len(kept) > count:
            step *= 1.5
            cubes = ((points - points.min(axis=0)) / step).astype(int)
            keys = np.ravel_multi_index(cubes.T, cubes.max(axis=0) + 1)
            _, first, cube = np.unique(keys, return_index=True, return_inverse=True)
            corners = first[cube][self.corners]
            kept = np.flatnonzero((corners[:, :3] != corners[:, [1, 2, 0]]).all(axis=1))
        note = (
            f"The {len(self.cells):,} triangles are simplified to {len(kept):,}, so borders may be "
            f"drawn up to {np.sqrt(3) * step:.2g} m out of place."
        )
        return replace(self, corners=corners[kept], cells=self.cells[kept], note=note)

    def views(self) -> dict[str, tuple[Floats, Floats]]:
        """The directions to the eye and upwards, the first view first."""
        x, y, z = np.eye(3)
        if self.mesh.frame == "shaft":
            centres = self.centres
            out = _unit(centres.mean(axis=0) * [0, 1, 1], z)
            back = np.linalg.eigh(np.cov(centres.T))[1][:, 0]
            back = _unit((back - out * (back @ out)) * np.sign(back[0]), x)
            eyes = {"Face": -back, "Back": back, "From astern": -x, "From ahead": x}
            return {name: (eye, out) for name, eye in eyes.items()} | {"From the tip": (out, x)}
        # A turntable cannot look straight along its axis.
        eyes = {"From starboard": -y, "From port": y, "From ahead": x, "From astern": -x}
        eyes |= {"From above": z - y / 500, "From below": -z - y / 500}
        first = {"From ahead and below": np.array([0.75, -1, -0.28])}
        if (plating := self.of_parts([PLATING])).any():
            inward = self._inward(plating)
            along = np.cross(inward, z) * np.sign(inward[1] or 1)
            aside = 0.7 * _unit(along, x) + 0.55 * (z if inward[2] < 0.9 else y)
            first = {"From inboard": inward + aside, "From outboard": -inward - y / 500}
        return {name: (_unit(eye, x), z) for name, eye in (first | eyes).items()}

    def _inward(self, plating: Mask) -> Floats:
        """The plating's mean normal, towards its members."""
        centres, members = self.centres, ~plating & ~self.of_parts(SURROUNDINGS)
        a, b, c, d = self.mesh.points[self.corners[plating].T]
        normals = np.cross(c - a, d - b)
        normal = np.linalg.eigh(normals.T @ normals)[1][:, -1]
        if not members.any():
            return normal
        nearest = scipy.spatial.KDTree(centres[plating]).query(centres[members])[1]
        away = (centres[members] - centres[plating][nearest]).mean(axis=0)
        return normal if normal @ away >= 0 else -normal


def _unit(vector: Floats, otherwise: Floats) -> Floats:
    size = np.linalg.norm(vector)
    return vector / size if size > 1e-9 else otherwise
