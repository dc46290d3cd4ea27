"""Whether another program's mesh is ours, and which of its parts are which."""

from collections.abc import Iterable

import numpy as np
import scipy

from icebelt.meshing.formats.units import LENGTHS_MM
from icebelt.meshing.model import FEModel, Numbers
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.rules.errors import InputError

DIGITS = 1e-5  # a file may round a coordinate by this share of the largest
NEAR = 0.02  # and miss by this share of an element's size


def other_mesh(why: str) -> InputError:
    cure = "Solve the model that `icebelt prepare` wrote or read, with its numbers unchanged."
    return InputError(f"these results are of another mesh: {why}", cure=cure)


def listed(labels: Iterable[object]) -> str:
    words = list(map(str, labels))
    return ", ".join(words[:5]) + f" and {len(words) - 5} more" * (len(words) > 5)


def centres_mm(model: FEModel) -> Floats:
    """Of the corners of each shell, and then of the ends of each beam."""
    corners = model.points_mm[model.cells]
    cells = np.where(model.is_triangle[:, None], corners[:, :3].mean(axis=1), corners.mean(axis=1))
    return np.r_[cells, model.points_mm[model.beams.nodes[:, :2]].mean(axis=1)]


def slack_mm(model: FEModel) -> Floats:
    """How far from its own place each element may be found."""
    points, pairs = model.points_mm, np.r_[model.cells[:, :2], model.beams.nodes[:, :2]]
    size = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    return NEAR * size + DIGITS * np.abs(points).max()


def length_unit(model: FEModel, points: Floats) -> float:
    """Of the file that holds those points, in mm."""
    if not len(points):
        raise other_mesh("it has no nodes")
    tree = scipy.spatial.KDTree(points)
    ours = model.points_mm[model.cells[:: len(model.cells) // 200 + 1, 0]]
    units = sorted(LENGTHS_MM.values())
    return min(units, key=lambda unit: unit * tree.query(ours / unit)[0].mean())


def require_in_place(numbers: Numbers, what: str, index: Ints, astray: Mask) -> None:
    if astray.any():
        labels = listed(map(numbers.label, np.unique(index[astray])))
        raise other_mesh(f"{what} {labels} should lie elsewhere")
