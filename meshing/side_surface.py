"""The smooth surface that a side structure stands on. Metres, in the ship frame.

A generated side is to starboard, so that inboard is +y and the bow is to the right from outside.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from icebelt.meshing.hull import HullSurface
from icebelt.rules.arrays import Floats, Mask

Span = tuple[float, float]
KNOT_SPACING_M = (2.0, 1.0)  # in x and z: wide enough that facets do not show
STEEPEST_DEG = 72.0  # frame and waterline angles beyond this are bottom or stem, not side
LEAST_HALF_BREADTH_M = 0.15


@dataclass(frozen=True)
class SideSurface:
    """A spline through the hull's half-breadths; without one, the plane y = 0."""

    spline: scipy.interpolate.LSQBivariateSpline | None = None
    deviation_m: float = 0.0  # the largest distance from the file's surface
    sea: int = -1  # the sign of y towards the sea

    def y(self, x: Floats | float, z: Floats | float, dx: int = 0, dz: int = 0) -> Floats:
        """y, or its derivative of the given orders."""
        x, z = np.broadcast_arrays(x, z)
        if self.spline is None:
            return np.zeros(x.shape)
        return self.sea * self.spline.ev(x.ravel(), z.ravel(), dx, dz).reshape(x.shape)

    def point(self, x: Floats | float, z: Floats | float) -> Floats:
        return np.stack(np.broadcast_arrays(x, self.y(x, z), z), axis=-1)

    def inward(self, x: Floats | float, z: Floats | float) -> Floats:
        """The unit normal."""
        normal = np.stack(np.broadcast_arrays(-self.y(x, z, 1), 1.0, -self.y(x, z, 0, 1)), axis=-1)
        return -self.sea * normal / np.linalg.norm(normal, axis=-1, keepdims=True)

    def stretch(self, x: Floats | float, z: Floats | float, vertical: bool) -> Floats:
        """Length along the shell for each metre of z, or of x."""
        return np.hypot(1, self.y(x, z, int(not vertical), int(vertical)))

    def girth(self, x: float, z_m: Span) -> tuple[Floats, Floats]:
        """Heights up a section, and the girth to each."""
        z = np.linspace(*z_m, 101)
        stretch = self.stretch(x, z, vertical=True)
        return z, np.r_[0, np.cumsum(np.diff(z) * (stretch[1:] + stretch[:-1]) / 2)]


def is_side(hull: HullSurface, x_m: Span, z_m: Span) -> tuple[Floats, Floats, Mask]:
    """A grid over a rectangle, and where on it the hull has a side that members can follow."""
    x, z = _grid(x_m, z_m, 0.2)
    y = hull.half_breadth(x, z)
    steep = [np.abs(np.gradient(y, at, axis=k)) for k, at in enumerate((x[:, 0], z[0]))]
    return (
        x,
        z,
        (y > LEAST_HALF_BREADTH_M) & (np.maximum(*steep) < np.tan(np.radians(STEEPEST_DEG))),
    )


def fit_side(hull: HullSurface, x_m: Span, z_m: Span) -> SideSurface:
    return fit_heights(hull.half_breadth, x_m, z_m)


def fit_heights(
    height: Callable[[Floats, Floats], Floats], x_m: Span, z_m: Span, sea: int = -1
) -> SideSurface:
    """`height` gives the side's distance towards the sea from y = 0, at x and z."""
    x, z = (at.ravel() for at in _grid(x_m, z_m, 0.1))
    y = height(x, z)
    x, z, y = (values[np.isfinite(y)] for values in (x, z, y))
    knots = [
        np.linspace(*span, max(round((span[1] - span[0]) / spacing), 1) + 1)[1:-1]
        for span, spacing in zip((x_m, z_m), KNOT_SPACING_M, strict=True)
    ]
    spline = scipy.interpolate.LSQBivariateSpline(x, z, y, *knots, bbox=[*x_m, *z_m])
    surface = SideSurface(spline, sea=sea)
    distance = np.abs((surface.y(x, z) - sea * y) * surface.inward(x, z)[:, 1])
    return replace(surface, deviation_m=float(distance.max()))


def _grid(x_m: Span, z_m: Span, step: float) -> tuple[Floats, Floats]:
    lines = (np.linspace(a, b, max(int((b - a) / step), 8) + 1) for a, b in (x_m, z_m))
    x, z = np.meshgrid(*lines, indexing="ij")
    return x, z
