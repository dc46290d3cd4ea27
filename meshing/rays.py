"""Where rays along one axis meet a set of triangles."""

import numpy as np

from icebelt.rules.arrays import Floats, Ints

_CHUNK = 20_000  # rays at a time, which bounds the memory


def ragged_range(counts: Ints) -> tuple[Ints, Ints]:
    """For counts (2, 3): the owners (0, 0, 1, 1, 1) and their steps (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def midpoints(start: float, end: float, count: int) -> Floats:
    """Of `count` equal parts."""
    return start + (end - start) * (np.arange(count) + 0.5) / count


class Rays:
    """Casts along the triangles' third coordinate, from points given by the first two.

    A ray that meets nothing takes the triangles within `gap` of it, which closes the cracks
    between loose faces.
    """

    def __init__(self, triangles: Floats, gap: float, cells: tuple[int, int] = (512, 96)):
        flat = triangles[:, :, :2]
        edges = np.roll(flat, -2, axis=1) - np.roll(flat, -1, axis=1)  # opposite each corner
        doubled = edges[:, 0, 0] * edges[:, 1, 1] - edges[:, 0, 1] * edges[:, 1, 0]
        lengths = np.linalg.norm(edges, axis=2)
        seen = np.abs(doubled) > 1e-9 * lengths.max(axis=1) ** 2
        flat, edges, doubled = flat[seen], edges[seen], doubled[seen]
        # A corner's weight at a point is slope · point + offset.
        self._slope = edges[:, :, ::-1] * [-1, 1] / doubled[:, None, None]
        self._offset = -np.einsum("tcd,tcd->tc", self._slope, np.roll(flat, -1, axis=1))
        self._slack = gap * lengths[seen] / np.abs(doubled)[:, None]
        self._depth = triangles[seen, :, 2]
        low, high = flat.min(axis=1) - gap, flat.max(axis=1) + gap
        self._low, self._high = low.T.copy(), high.T.copy()

        self._cells = np.array(cells)
        self._origin = triangles[:, :, :2].min(axis=(0, 1)) - gap
        self._size = (triangles[:, :, :2].max(axis=(0, 1)) + gap - self._origin) / self._cells
        first, last = self._cell(low), self._cell(high)
        span = last - first + 1
        owner, step = ragged_range(span.prod(axis=1))
        cell = (first[owner] + np.stack(np.divmod(step, span[owner, 1]), axis=1)) @ [cells[1], 1]
        self._members = owner[np.argsort(cell, kind="stable")]
        self._counts = np.bincount(cell, minlength=int(self._cells.prod()))
        self._starts = np.cumsum(self._counts) - self._counts

    def _cell(self, points: Floats) -> Ints:
        return np.clip((points - self._origin) // self._size, 0, self._cells - 1).astype(int)

    def span(self, a: Floats | float, b: Floats | float) -> tuple[Floats, Floats]:
        """The first and the last hit of each ray; NaN where there is none."""
        grid = np.stack(np.broadcast_arrays(a, b), axis=-1).astype(float)
        points = grid.reshape(-1, 2)
        first, last = np.full((2, len(points)), np.nan)
        for start in range(0, len(points), _CHUNK):
            ray, depth = self._hits(points[start : start + _CHUNK])
            np.fmin.at(first, start + ray, depth)
            np.fmax.at(last, start + ray, depth)
        return first.reshape(grid.shape[:-1]), last.reshape(grid.shape[:-1])

    def _hits(self, points: Floats) -> tuple[Ints, Floats]:
        cell = self._cell(points) @ [self._cells[1], 1]
        ray, triangle = self._boxed(points, cell)
        weights = np.einsum("tcd,td->tc", self._slope[triangle], points[ray])
        weights += self._offset[triangle]
        inside = (weights >= -1e-9).all(axis=1)
        missed = np.bincount(ray[inside], minlength=len(points)) == 0
        hit = inside | (missed[ray] & (weights >= -self._slack[triangle]).all(axis=1))
        weights = np.maximum(weights[hit], 0)
        return ray[hit], (weights * self._depth[triangle[hit]]).sum(axis=1) / weights.sum(axis=1)

    def _boxed(self, points: Floats, cell: Ints) -> tuple[Ints, Ints]:
        """The pairs of a ray and a triangle of its cell whose bounding box it meets."""
        counts = self._counts[cell]
        ray = np.repeat(np.arange(len(points)), counts)
        place = np.repeat(self._starts[cell] - (np.cumsum(counts) - counts), counts)
        triangle = self._members.take(place + np.arange(len(ray)))
        for along, low, high in zip(points.T.copy(), self._low, self._high, strict=True):
            at = along.take(ray)
            within = np.flatnonzero((at >= low.take(triangle)) & (at <= high.take(triangle)))
            ray, triangle = ray.take(within), triangle.take(within)
        return ray, triangle
