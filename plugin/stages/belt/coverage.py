"""The shell cut into bays, and the parts of the ice belt that none of them holds."""

from collections.abc import Sequence

import numpy as np

from icebelt.loadcases.zones import OUTSIDE
from icebelt.meshing.geometry import area_vectors
from icebelt.meshing.side_layout import TOLERANCE_M
from icebelt.meshing.side_surface import Span
from icebelt.meshing.soup import split
from icebelt.project.side_keys import SideKeys
from icebelt.rules.arrays import Floats, Mask
from icebelt.stages.belt.band import STEP_M, Band
from icebelt.stages.belt.bays import Bay

MOST_GAPS = 4  # that are named
TRANSOM = "the transom"
ACROSS = np.cos(np.radians(10))  # the least share of its normal that runs along the ship


def left_to(bay: Bay, structures: Sequence[SideKeys]) -> str:
    """The name of a structure on the hull that holds the whole bay, if there is one."""

    def holds(outer: Span, inner: Span) -> bool:
        return outer[0] - TOLERANCE_M <= inner[0] and inner[1] <= outer[1] + TOLERANCE_M

    on_hull = (keys for keys in structures if not keys.flat)
    return next(
        (s.name for s in on_hull if holds(s.x_m, bay.x_m) and holds(s.z_m, bay.belt.z_m)), ""
    )


class Coverage:
    """`labels` gives each of the port shell's triangles its place in `bays`."""

    def __init__(self, band: Band, bays: Sequence[Bay], structures: Sequence[SideKeys]):
        others = [(keys.x_m, keys.z_m) for keys in structures if not keys.flat]
        boxes = [(bay.x_m, bay.belt.z_m) for bay in bays]
        self.triangles = _cut(band.cut(), np.array([*boxes, *others]))
        self._x, _, self._z = self.triangles.mean(axis=1).T
        vectors, hull = area_vectors(self.triangles), band.zoning.hull.surface
        self._areas_m2 = np.linalg.norm(vectors, axis=1)
        aft = self._x < (hull.low[0] + hull.high[0]) / 2
        self._transom = aft & (np.abs(vectors[:, 0]) > ACROSS * self._areas_m2)
        self.labels = np.full(len(self.triangles), OUTSIDE)
        for number, box in enumerate(boxes):
            self.labels[self._within(*box)] = number
        self.gap = (self.labels == OUTSIDE) & band.holds(self._x, self._z) & (self._areas_m2 > 1e-8)
        for box in others:
            self.gap &= ~self._within(*box)

    def _within(self, x_m: Span, z_m: Span) -> Mask:
        x, z = self._x, self._z
        return (x_m[0] <= x) & (x < x_m[1]) & (z_m[0] <= z) & (z < z_m[1]) & ~self._transom

    @property
    def gap_m2(self) -> float:
        """Both sides."""
        return 2 * float(self._areas_m2[self.gap].sum())

    def gaps(self) -> list[str]:
        """Where they are, from aft."""
        found = [TRANSOM] * bool((self.gap & self._transom).any())
        side = self.triangles[self.gap & ~self._transom]
        side = side[np.argsort(side[:, :, 0].min(axis=1))]
        starts, reach = side[:, :, 0].min(axis=1), np.maximum.accumulate(side[:, :, 0].max(axis=1))
        for part in np.split(side, np.flatnonzero(starts[1:] > reach[:-1] + STEP_M) + 1):
            if len(part):
                (x0, _, z0), (x1, _, z1) = part.min(axis=(0, 1)), part.max(axis=(0, 1))
                found.append(f"x = {x0:.1f} to {x1:.1f} m, z = {z0:.2f} to {z1:.2f} m")
        return found[:MOST_GAPS] + ["and more"] * (len(found) > MOST_GAPS)


def _cut(triangles: Floats, boxes: Floats) -> Floats:
    """`boxes` is (boxes, x and z, from and to)."""
    for axis, edges in ((2, boxes[:, 1]), (0, boxes[:, 0])):
        for at in np.unique(edges):
            triangles = split(triangles, triangles[:, :, axis] - at)
    return triangles
