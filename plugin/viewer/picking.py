"""Which face lies under a place on the screen, in a parallel projection."""

from dataclasses import dataclass

import numpy as np

from icebelt.rules.arrays import Floats


@dataclass(frozen=True)
class Hit:
    face: int
    weights: Floats  # of its four corners
    depth: float  # towards the eye, from the point that was aimed at


def pick(corners: Floats, through: Floats, frame: Floats, reach: float = 0) -> Hit | None:
    """The nearest of the faces, (faces, 4, 3), on the line of sight through a point. A face that
    is a lone point is hit within `reach`."""
    seen = (corners - through) @ frame.T
    near = np.flatnonzero(
        ((seen.min(axis=1) <= reach) & (seen.max(axis=1) >= -reach))[:, :2].all(1)
    )
    hits = []
    for face in near.tolist():
        if not np.ptp(seen[face], axis=0).any():
            hits.append(Hit(face, np.eye(4)[0], seen[face, 0, 2] + reach))
        for triangle in ([0, 1, 2], [0, 2, 3]):
            x, y, depth = seen[face, triangle].T
            areas = np.cross(x, y)  # opposite each corner
            if abs(areas.sum()) > 1e-14 and (areas / areas.sum() > -1e-9).all():
                weights = np.zeros(4)
                weights[triangle] = areas / areas.sum()
                hits.append(Hit(face, weights, weights[triangle] @ depth))
    return max(hits, key=lambda hit: hit.depth, default=None)
