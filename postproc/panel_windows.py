"""Panel stresses for the buckling check, as linear maps of the element stresses.

An ice patch stresses a small part of a long panel, and a mean over the whole would hide it. So a
long panel is also judged in overlapping windows, each as long as the panel is wide, as if the
window's stresses held all along it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
import scipy

from icebelt.meshing.members import Panel
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.rules.buckling import PanelStress

STEPS = 4  # windows start at most a quarter of their length apart
FREE_EDGE_WINDOW = 2.0  # widths: a plate with a free edge buckles in longer waves
LEAST_SPREAD = 0.02  # of the size squared: centres that lie closer together give no slope
LEAST_FILLED = 0.2  # a window with less plate in it, as in a hole, is not judged


@dataclass(frozen=True)
class Windows:
    panel: Ints  # the place of each window's panel in the list
    mean: scipy.sparse.csr_array  # (windows, judged elements)
    rise_u: scipy.sparse.csr_array  # from the middle to the far edge in u, by a least-squares line
    rise_v: scipy.sparse.csr_array
    a_mm: Floats
    b_mm: Floats
    thickness_mm: Floats
    turned: Mask  # the long side is along v
    free_edge: Mask
    edge_factor: Floats

    def stress(self, stress: Floats) -> PanelStress:
        """From (3, judged elements, load cases), tension positive, to (windows, load cases)."""
        su, sv, tau = (self.mean @ part for part in stress)
        du, dv, turned = self.rise_v @ stress[0], self.rise_u @ stress[1], self.turned
        su[turned], sv[turned], du[turned], dv[turned] = (
            sv[turned],
            su[turned],
            dv[turned],
            du[turned],
        )
        return PanelStress((du - su, -du - su), (dv - sv, -dv - sv), np.abs(tau))


def make_windows(panels: Sequence[Panel], judged: Ints) -> Windows:
    owners, counts, columns, weights = list[int](), list[int](), [], []
    turned = np.array([p.width_mm > p.length_mm and not p.free_edge for p in panels])
    for number, panel in enumerate(panels):
        rows = _window_rows(panel, bool(turned[number]))
        window, element = np.nonzero(rows[0] > 0)
        sizes = [size for size in np.bincount(window).tolist() if size]
        owners += [number] * len(sizes)
        counts += sizes
        columns.append(panel.elements[element])
        weights.append(rows[:, window, element])
    places = np.searchsorted(judged, np.concatenate(columns))
    starts = np.cumsum([0, *counts])
    mean, rise_u, rise_v = (
        scipy.sparse.csr_array((data, places, starts), shape=(len(owners), len(judged)))
        for data in np.concatenate(weights, axis=1)
    )
    table = [(p.length_mm, p.width_mm, p.thickness_mm, p.free_edge, p.edge_factor) for p in panels]
    length, width, thickness, free, factor = np.array(table)[owners].T
    a, b = np.where(turned[owners], [width, length], [length, width])
    return Windows(
        np.array(owners), mean, rise_u, rise_v, a, b, thickness, turned[owners], free > 0, factor
    )


def _window_rows(panel: Panel, turned: bool) -> Floats:
    """(3, windows, elements): the weights of the mean and of the two rises. The whole panel is the
    first window."""
    whole, long = np.array([panel.length_mm, panel.width_mm]), int(turned)
    length = whole[1 - long] * (FREE_EDGE_WINDOW if panel.free_edge else 1)
    spare, count = whole[long] - length, 0
    if spare > 0.05 * length:
        # Windows much closer than the elements would only repeat each other.
        element = np.ptp((panel.u_mm, panel.v_mm)[long], axis=1).min()
        count = ceil(spare / max(length / STEPS, element)) + 1
    starts, sizes = np.zeros((2, 1 + count)), whole[:, None].repeat(1 + count, axis=1)
    starts[long, 1:], sizes[long, 1:] = np.linspace(0, spare, count), length
    rows = _weights(panel, starts[:, :, None], sizes[:, :, None])
    rows[1 + long, 1:] = 0  # case 2's ψ belongs to the whole length
    return rows


def _weights(panel: Panel, start: Floats, size: Floats) -> Floats:
    """`start` and `size` are (2, windows, 1), along u and v."""
    low, high = np.array([panel.u_mm, panel.v_mm]).transpose(2, 0, 1)[:, :, None] - start
    overlap = high.clip(0, size) - low.clip(0, size)
    area = (overlap * (overlap > 1e-6)).prod(axis=0)
    plate, whole = (part.sum(axis=1, keepdims=True) for part in (area, (high - low).prod(axis=0)))
    area /= np.where(plate < LEAST_FILLED * np.minimum(size.prod(axis=0), whole), np.inf, plate)
    centres = (low + high) / 2
    offsets = centres - (centres * area).sum(axis=2, keepdims=True)
    spread = (offsets**2 * area).sum(axis=2, keepdims=True)
    slopes = area * offsets / np.where(spread > LEAST_SPREAD * size**2, spread, np.inf)
    return np.concatenate([area[None], slopes * size / 2])
