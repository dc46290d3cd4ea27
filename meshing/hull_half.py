"""From a file's triangles, along the ship's axes, to the port half of its shell. Metres."""

from typing import NamedTuple

import numpy as np

from icebelt.meshing.geometry import area_vectors
from icebelt.meshing.rays import Rays, midpoints
from icebelt.meshing.soup import bodies, split, weld
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

LENGTH_RANGE_M = (10, 600)
AXES_CURE = "Check `forward` and `up`."
UP_CURE = "Set `up` to the file's axis from keel to deck."
CRACK = 2e-5  # of the length: a gap this narrow between loose faces is closed
LOPSIDED = 0.02  # of the breadth: a file whose sides differ by more is a half


class PortHalf(NamedTuple):
    triangles: Floats  # about y = 0
    centre_m: float  # the centreplane's y in the file
    half: bool  # whether the file held one side only
    asymmetry_m: float


def port_half(triangles: Floats) -> PortHalf:
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    _check_size(high - low)
    breadth = high[1] - low[1]
    y, middle, lopsided = _midway(triangles)
    if np.isnan(y).all():
        raise InputError("the hull has no sides", key="up", cure=AXES_CURE)
    half = _is_lopsided(lopsided, breadth)
    if half:
        _check_not_on_its_side(triangles)
        # The ends of the ship lie nearer to the centreplane than its middle does.
        side = np.sign(np.nanmean(y[60:140]) - np.nanmean(np.r_[y[:20], y[-20:]])) or 1.0
        centre = low[1] if side > 0 else high[1]
    else:
        side, centre = 1.0, middle
    # A half's faces may overrun the centreplane, or stop at the side of a bar keel.
    centre = 0.0 if abs(centre) < (0.01 if half else 1e-4) * breadth else centre
    triangles = (triangles - [0, centre, 0]) * [1, side, 1]
    triangles = split(triangles, triangles[:, :, 1])
    real = np.linalg.norm(area_vectors(triangles), axis=1) > 1e-12
    keep = real & (triangles[:, :, 1].mean(axis=1) > 1e-6 * breadth)
    asymmetry = 0.0 if half else 2 * float(np.nanpercentile(lopsided, 95))
    return PortHalf(triangles[keep], float(centre), half, asymmetry)


def _check_size(size: Floats) -> None:
    length, breadth, depth = size
    if length < 1.5 * max(breadth, depth) or not min(size) > 1e-3 * length:
        problem = f"the hull measures {length:.4g} long, {breadth:.4g} wide and {depth:.4g} m high"
        raise InputError(problem, key="forward", cure=AXES_CURE)
    if not LENGTH_RANGE_M[0] <= length <= LENGTH_RANGE_M[1]:
        raise InputError(
            f"the hull is {length:.4g} m long, but ships are {LENGTH_RANGE_M[0]} to "
            f"{LENGTH_RANGE_M[1]} m",
            key="unit",
            cure="Set `unit` to that of the file's numbers, or `scale` for a model.",
        )


def _midway(triangles: Floats) -> tuple[Floats, float, Floats]:
    """All over the profile, y midway between the outermost surfaces; the plane of symmetry, if
    there is one; and how far the first lies from it. A fitting on one side does not move it."""
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    x, z = midpoints(low[0], high[0], 200)[:, None], midpoints(low[2], high[2], 60)
    y = np.mean(Rays(triangles[:, :, [0, 2, 1]], CRACK * (high[0] - low[0])).span(x, z), axis=0)
    middle = (low[1] + high[1]) / 2
    near = y[np.abs(y - middle) < 0.1 * (high[1] - low[1])]
    middle = float(np.median(near) if 2 * len(near) > np.isfinite(y).sum() else middle)
    return y, middle, np.abs(y - middle)


def _is_lopsided(offsets: Floats, breadth: float) -> bool:
    seen = offsets[np.isfinite(offsets)]
    return not len(seen) or bool(np.percentile(seen, 85) > LOPSIDED * breadth)


def _check_not_on_its_side(triangles: Floats) -> None:
    """A whole hull on its side passes for a half, but for its symmetry."""
    if not _is_lopsided(_midway(triangles[:, :, [0, 2, 1]])[2], np.ptp(triangles[:, :, 2])):
        problem = "the hull seems to lie on its side: its top mirrors its bottom"
        raise InputError(problem, key="up", cure=UP_CURE)


def without_appendages(triangles: Floats) -> tuple[Floats, int]:
    """Leave out small closed bodies in the aft third: rudders, pods, propellers and shafts.

    A patch of shell is open, and a dome or a bulb is forward, so those stay.
    """
    x = triangles[:, :, 0]
    length = np.ptp(x)
    vertices = weld(triangles, 1e-6 * length)
    body = bodies(vertices)
    pairs = np.sort(np.stack([vertices, np.roll(vertices, 1, axis=1)]), axis=0)
    keys = pairs[0] * (vertices.max() + 1) + pairs[1]
    _, edge, uses = np.unique(keys, return_inverse=True, return_counts=True)
    other = np.roll(triangles, 1, axis=1)
    off_centre = np.maximum(triangles[:, :, 1], other[:, :, 1]) > 1e-5 * length
    free = (uses[edge].reshape(keys.shape) == 1) & off_centre
    rim = np.bincount(body, (np.linalg.norm(triangles - other, axis=2) * free).sum(axis=1))
    area = np.bincount(body, np.linalg.norm(area_vectors(triangles), axis=1))
    fore, aft = np.full(len(area), -np.inf), np.full(len(area), np.inf)
    np.maximum.at(fore, body, x.max(axis=1))
    np.minimum.at(aft, body, x.min(axis=1))
    small = (fore - aft < 0.1 * length) & (fore < x.min() + length / 3)
    loose = small & (rim < 0.25 * np.sqrt(area))
    return triangles[~loose[body]], int(loose.sum())
