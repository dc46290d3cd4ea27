"""The shell cut into bays, and the parts of the ice belt that none of them holds."""

from collections.abc import Sequence

import numpy as np

from icebelt.loadcases.zones import OUTSIDE
from icebelt.meshing.geometry import area_vectors
from icebelt.meshing.side_surface import Span
from icebelt.meshing.soup import split
from icebelt.postproc.area_plan import AreaPlan
from icebelt.rules.arrays import Floats, Mask
from icebelt.stages.belt.band import STEP_M, Band
from icebelt.stages.belt.bays import Bay
from icebelt.stages.belt.covers import Cover

MOST_GAPS = 4  # that are named
TRANSOM = "the transom"
ACROSS = np.cos(np.radians(10))  # the least share of its normal that runs along the ship


class Coverage:
    """`labels` gives each of the port shell's triangles its place in `bays`.

    `gap` marks those of the ice belt, and of each belt's own area, that nothing assesses.
    """

    def __init__(self, band: Band, plan: AreaPlan, bays: Sequence[Bay], covers: Sequence[Cover]):
        boxes = [(bay.x_m, bay.belt.z_m) for bay in bays]
        edges = np.array([*boxes, *((cover.x_m, cover.z_m) for cover in covers)])
        self.triangles, strengthened = _cut(plan.triangles, band.strengthened(plan.labels), edges)
        self._x, _, self._z = x, _, z = self.triangles.mean(axis=1).T
        vectors, hull = area_vectors(self.triangles), band.zoning.hull.surface
        self._areas_m2 = np.linalg.norm(vectors, axis=1)
        aft = x < (hull.low[0] + hull.high[0]) / 2
        self._transom = aft & (np.abs(vectors[:, 0]) > ACROSS * self._areas_m2)
        self.labels = np.full(len(self.triangles), OUTSIDE)
        for number, box in enumerate(boxes):
            self.labels[self._within(*box)] = number
        bare = (self.labels == OUTSIDE) & strengthened & (self._areas_m2 > 1e-8)
        for cover in covers:
            bare &= self._transom | ~cover.holds(x, z)
        due = band.holds(x, z)
        for belt in {bay.belt.name: bay.belt for bay in bays}.values():
            own = self._within(belt.x_m or (-np.inf, np.inf), belt.z_m)
            due |= own & band.in_areas(x, z, [belt.area]) if belt.area else own
        self.gap, self._beyond = bare & due, bare & ~due

    @property
    def beyond_m2(self) -> float:
        """Of other strengthened shell that nothing assesses, on both sides."""
        return 2 * float(self._areas_m2[self._beyond].sum())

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


def _cut(triangles: Floats, marked: Mask, boxes: Floats) -> tuple[Floats, Mask]:
    """`boxes` is (boxes, x and z, from and to). A piece keeps its triangle's mark."""
    soup = np.dstack([triangles, marked[:, None].repeat(3, axis=1)])
    for axis, edges in ((2, boxes[:, 1]), (0, boxes[:, 0])):
        for at in np.unique(edges):
            soup = split(soup, soup[:, :, axis] - at)
    return soup[:, :, :3], soup[:, 0, 3] > 0.5
