"""Sections from a grid of half-breadths, with the stem and the stern between its figures."""

import numpy as np
import scipy

from icebelt.meshing.hull_tables.loft import Section
from icebelt.rules.arrays import Floats

BETWEEN = 12  # points from one waterline to the next
RAKED = 0.1  # a stem whose head leads its foot by less, for its height, is upright


def sections_of(x: Floats, z: Floats, y: Floats) -> list[Section]:
    """`y` is by station and waterline. Of the stations that miss the hull, one closes each end."""
    wet = np.flatnonzero(y.any(axis=1)).tolist()
    lowest = (y[wet] > 0).argmax(axis=1)
    beside = np.pad(lowest, 1, "edge")
    on_keel = (lowest == 1) & (np.maximum(beside[:-2], beside[2:]) <= 1)
    climbs = (lowest > lowest.min()) & ~on_keel
    found = {k: _section(x[k], z, y[k], rises) for k, rises in zip(wet, climbs, strict=True)}
    for k in range(wet[0], wet[-1]):
        found.setdefault(k, _line(x[k], z[0], z[-1]))
    for last, step in ((wet[0], -1), (wet[-1], 1)):
        if 0 <= last + step < len(x):
            inwards = slice(last + step, None, -step)
            found[last + step] = _end(x[inwards], z, y[inwards], found[last].points[0, 1])
    return list(found.values())


def _section(x: float, z: Floats, y: Floats, rises: bool) -> Section:
    """It leaves the centreline at the last waterline that has no hull or, where the profile
    `rises` from the keel, between that one and the next."""
    first = max(int((y > 0).argmax()) - 1, 0)
    y, z = y[first:], z[first:].copy()
    if rises:
        z[0] = _zero(z, y)
    heights = np.interp(np.arange(0, len(z) - 1 + 1e-9, 1 / BETWEEN), range(len(z)), z)
    side = np.c_[scipy.interpolate.PchipInterpolator(z, y)(heights), heights]
    return Section(x, np.r_[[[0, z[0]]], side])


def _end(x: Floats, z: Floats, y: Floats, foot: float) -> Section:
    """The head of a raked stem, or else an upright one. `x` starts off the hull, and `foot` is the
    next section's."""
    wet = np.flatnonzero(y[1])
    low, high = (_zero(x, y[:, k]) for k in wet[[0, -1]])
    if y[1, -1] and (high - low) * np.sign(x[0] - x[1]) >= RAKED * np.ptp(z[wet]):
        return _line(high, z[-1], z[-1])
    return _line(x[0], foot, z[-1])


def _line(x: float, low: float, high: float) -> Section:
    return Section(x, np.array([[0, low], [0, high]]))


def _zero(at: Floats, y: Floats) -> float:
    """Where a curve that is 0 at its first point leaves the centreline, before its second.

    A parabola is carried on from the next three points: in y for a V, and in y² for a U.
    """
    count = 3 if len(y) > 3 and y[3] > y[2] else 2
    if len(y) < 3 or y[2] <= y[1]:
        return float(at[0])
    inwards, shape = (at[1 : count + 1] - at[0]) / (at[1] - at[0]), y[1 : count + 1] / y[count]
    slopes = np.diff(shape**1.8) / np.diff(inwards)
    power = 2 if slopes[-1] < slopes[0] else 1
    shares = np.linspace(0.999, 0, 1000)
    off = np.polyval(np.polyfit(inwards, shape**power, count - 1), shares) <= 0
    return float(at[0] + shares[off.argmax() if off.any() else -1] * (at[1] - at[0]))
