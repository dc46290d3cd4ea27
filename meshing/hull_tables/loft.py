"""A smooth side through a hull's sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from icebelt.meshing.geometry import area_vectors
from icebelt.meshing.limits import HULL_SECTIONS
from icebelt.meshing.soup import grid_triangles, split
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

LEAST_SECTIONS = 5
AROUND, ALONG = 101, 200  # points around a section, and about as many along the hull


@dataclass(frozen=True)
class Section:
    x: float
    points: Floats  # rows of y and z, from the centreline at the keel up to the deck's edge


def loft(sections: Sequence[Section]) -> Floats:
    """Points at like shares of the girth are joined by curves that never overshoot, so a flat side
    stays flat. An end section that has breadth is closed by a plane."""
    require_sections(len(sections))
    sections = sorted(sections, key=lambda section: section.x)
    x, decks = np.array([(section.x, section.points[-1, 1]) for section in sections]).T
    if (twice := x[1:][np.diff(x) <= 1e-9 * np.ptp(x)]).size:
        raise InputError(f"two sections lie at x = {twice[0]:g}", cure="Keep one of them.")
    counts = np.ceil(ALONG * np.diff(x) / np.ptp(x)).astype(int)
    parts = (
        np.linspace(*ends, n, endpoint=False) for ends, n in zip(pairwise(x), counts, strict=True)
    )
    dense = np.concatenate([*parts, x[-1:]])
    around = np.array([_resampled(section.points, decks.max()) for section in sections])
    y_z = scipy.interpolate.PchipInterpolator(x, around)(dense)
    for k, rows in enumerate(np.split(y_z[:-1], np.cumsum(counts)[:-1])):
        if (rise := around[k + 1, 0, 1] - around[k, 0, 1]) > (gap := x[k + 1] - x[k]):
            _trim_bulge(rows[1:], around[k], around[k + 1])
        elif -rise > gap:
            _trim_bulge(rows[:0:-1], around[k + 1], around[k])
    grid = np.dstack([dense[:, None].repeat(AROUND, axis=1), y_z])
    grid = np.concatenate([grid[:1] * [1, 0, 1], grid, grid[-1:] * [1, 0, 1]])
    if not len(side := _below(grid_triangles(grid), x, decks)):
        raise InputError("its sections have no breadth", cure="Check the figures, and their unit.")
    return side


def require_sections(count: int) -> None:
    if not LEAST_SECTIONS <= count <= HULL_SECTIONS:
        cure = f"Give {LEAST_SECTIONS} to {HULL_SECTIONS}."
        raise InputError(f"it has {count} sections", cure=cure)


def _resampled(points: Floats, top: float) -> Floats:
    """Carried straight up to a common height, so that a step in the deck does not skew the side."""
    points = np.r_[points, [[points[-1, 0], top]]]
    girth = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    shares = np.linspace(0, girth[-1], AROUND)
    return np.stack([np.interp(shares, girth, values) for values in points.T], axis=1)


def _trim_bulge(between: Floats, deep: Floats, shallow: Floats) -> None:
    """At a steep stem like shares of the girth lie at unlike heights, and the waterlines would
    bulge. So none may be fuller than a parabolic nose. `between` is changed in place."""
    if not len(between) or (np.diff([deep[:, 1], shallow[:, 1]]) < -1e-9).any():
        return
    shares, z = np.linspace(0, 1, len(between) + 2), between[..., 1]
    stem = np.interp(z, np.r_[deep[0, 1], z[:, 0], shallow[0, 1]], shares)
    a, b = (np.interp(z, side[:, 1], side[:, 0]) ** 2 for side in (deep, shallow))
    along = shares[1:-1, None] / np.maximum(stem, shares[1:-1, None])
    np.minimum(between[..., 0], np.sqrt(a + (b - a) * along), out=between[..., 0])


def _below(triangles: Floats, x: Floats, decks: Floats) -> Floats:
    def over(corners: Floats) -> Floats:
        return corners[..., 2] - np.interp(corners[..., 0], x, decks)

    triangles = split(triangles, over(triangles) - 1e-9)
    kept = (over(triangles).mean(axis=1) < 1e-9) & (triangles[:, :, 1].max(axis=1) > 0)
    return triangles[kept & (np.linalg.norm(area_vectors(triangles), axis=1) > 1e-12)]
