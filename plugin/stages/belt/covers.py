"""The structures that may stand for a part of the belt."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from icebelt.meshing.hull import HullSurface
from icebelt.meshing.side_layout import TOLERANCE_M
from icebelt.meshing.side_surface import Span
from icebelt.rules.arrays import Floats, Mask
from icebelt.stages.belt.bays import Bay
from icebelt.stages.own_side import OwnShape
from icebelt.stages.side import SideShape

LEAST_SHARE = 0.98  # of a bay's shell that a model must have: its facets cut the stem's corners
SAMPLES = 21


@dataclass(frozen=True)
class Cover:
    name: str
    x_m: Span
    z_m: Span
    has_shell: Callable[[Floats, Floats], Mask]

    def holds(self, x: Floats, z: Floats) -> Mask:
        (x0, x1), (z0, z1) = self.x_m, self.z_m
        inside = (x0 - TOLERANCE_M <= x) & (x <= x1 + TOLERANCE_M) & (z0 <= z) & (z <= z1)
        return inside & self.has_shell(x, z)


def covers(sides: Sequence[SideShape]) -> list[Cover]:
    """Those that lie on the hull, and are swept under the zoning's own loads."""
    return [_cover(s) for s in sides if s.hull and not (s.keys.patches or s.keys.area)]


def _cover(shape: SideShape) -> Cover:
    keys = shape.keys
    if not isinstance(shape, OwnShape):
        return Cover(keys.name, keys.x_m, keys.z_m, lambda x, _: np.ones(x.shape, bool))
    wetted = shape.found.facets.wetted
    x_m, z_m = (
        (max(stated[0], real[0]), min(stated[1], real[1]))
        for stated, real in ((keys.x_m, wetted.x_m), (keys.z_m, wetted.z_m))
    )
    return Cover(
        keys.name, x_m, z_m, lambda x, z: np.isfinite(wetted.rays.span(1000 * x, 1000 * z)[1])
    )


def left_to(bay: Bay, hull: HullSurface, among: Sequence[Cover]) -> str:
    """The name of a structure that holds the bay's shell, if there is one."""
    lines = (np.linspace(low + 1e-3, high - 1e-3, SAMPLES) for low, high in (bay.x_m, bay.belt.z_m))
    x, z = (at.ravel() for at in np.meshgrid(*lines))
    there = np.isfinite(hull.half_breadth(x, z))
    held = (c for c in among if there.any() and c.holds(x[there], z[there]).mean() >= LEAST_SHARE)
    return next((cover.name for cover in held), "")
