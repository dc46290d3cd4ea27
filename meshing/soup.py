"""Cutting and grouping loose triangles.

A soup is (triangles, 3 corners, channels): x, y, z, then any values that ride on the corners.
"""

import numpy as np
import scipy

from icebelt.rules.arrays import Floats, Ints


def grid_triangles(grid: Floats) -> Floats:
    """Two to each cell of a grid of points, (rows, columns, 3)."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


def _crossed(soup: Floats, level: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The triangles that `level` = 0 misses; those that it crosses, with their lone corner first;
    and the crossings on the two edges from that corner."""
    above = level > 0
    cut = above.any(axis=1) & ~above.all(axis=1)
    lone = np.argmax(above[cut] == (above[cut].sum(axis=1) == 1)[:, None], axis=1)
    turn = (np.flatnonzero(cut)[:, None], (lone[:, None] + np.arange(3)) % 3)
    corners, values = soup[turn], level[turn]
    share = values[:, :1] / (values[:, :1] - values[:, 1:])
    crossings = corners[:, :1] + share[:, :, None] * (corners[:, 1:] - corners[:, :1])
    return soup[~cut], corners, crossings[:, 0], crossings[:, 1]


def split(soup: Floats, level: Floats) -> Floats:
    """Cut the triangles where `level`, given at their corners, is zero."""
    whole, corners, ab, ac = _crossed(soup, level)
    a, b, c = corners.transpose(1, 0, 2)
    pieces = [np.stack(piece, axis=1) for piece in ((a, ab, ac), (ab, b, c), (ab, c, ac))]
    return np.concatenate([whole, *pieces])


def contour(soup: Floats, level: Floats) -> Floats:
    """Segments (n, 2, channels) along which `level`, given at the corners, is zero."""
    return np.stack(_crossed(soup, level)[2:], axis=1)


def weld(corners: Floats, tolerance: float) -> Ints:
    """A vertex number for each corner, the same for corners that coincide."""
    keys = np.round(corners[..., :3].reshape(-1, 3) / tolerance).astype(np.int64)
    order = np.lexsort(keys.T)
    numbers = np.empty(len(keys), np.int64)
    numbers[order] = np.cumsum(np.diff(keys[order], axis=0, prepend=keys[order[:1]]).any(axis=1))
    return numbers.reshape(corners.shape[:-1])


def bodies(vertices: Ints) -> Ints:
    """A body number for each row of vertices, the same for rows that are joined."""
    count = int(vertices.max()) + 1
    ends = (vertices.ravel(), np.roll(vertices, 1, axis=1).ravel())
    links = scipy.sparse.coo_array((np.ones(vertices.size, bool), ends), shape=(count, count))
    return scipy.sparse.csgraph.connected_components(links, directed=False)[1][vertices[:, 0]]
