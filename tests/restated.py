"""One question put in many ways: the same shape in other units, axes and orders."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from icebelt.meshing.cell_shapes import SOLIDS

UNITS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
AXES = [sign + name for name in "xyz" for sign in "+-"]
FRAMES = [(forward, up) for forward, up in product(AXES, AXES) if forward[1] != up[1]]


def along(name):
    return np.eye(3)["xyz".index(name[1])] * int(f"{name[0]}1")


def frame(forward, up):
    """Rows: forward, port and up, along the file's axes."""
    return np.array([along(forward), np.cross(along(up), along(forward)), along(up)])


def reordered(triangles, random):
    """In another order, each from any corner, and half of them flipped."""
    flip = random.choice([-1, 1], (len(triangles), 1))
    corners = (random.integers(3, size=flip.shape) + flip * np.arange(3)) % 3
    return random.permutation(np.take_along_axis(triangles, corners[:, :, None], axis=1))


def in_any_unit(points_m, random):
    """The file's numbers, and the keys that say what they mean."""
    unit, scale = str(random.choice([*UNITS_M])), float(random.choice([1, 1, 31.6, 0.5]))
    return points_m / UNITS_M[unit] / scale, {"unit": unit, "scale": scale}


def cracked(triangles, random):
    """Each moved on its own, so that neighbours lie up to 0.1 mm apart along each axis."""
    return triangles + random.uniform(-5e-5, 5e-5, (len(triangles), 1, 3))


def slow_after(count, cases):
    """The first few run with every test, and the others with the slow ones."""
    return [pytest.param(c, marks=[pytest.mark.slow] * (n >= count)) for n, c in enumerate(cases)]


def figures(results):
    """Every value, every check's demand and capacity under its status, and the warnings' count."""
    found = {id: value.value for id, value in results.values.items()}
    for id, check in results.checks.items():
        for name in ("demand", "capacity"):
            found[f"{id} {check.status} {name}"] = getattr(check, name) or 0
    warned = sum("misses the file's origin" not in text for text in results.warnings)
    return found | {f"warnings, under the verdict {results.verdict}": warned}


def renumbered(model, random, mirror=1):
    """A solid with its nodes and cells in another order, and each cell from another corner. With a
    `mirror` of -1 it is of the other hand."""
    natural = SOLIDS[model.cell_type].nodes
    if SOLIDS[model.cell_type].is_simplex:
        natural = np.c_[natural, 1 - natural.sum(axis=1)]
        turns = [np.eye(4)[[*order]] for order in permutations(range(4))]
    else:
        turns = [sign * frame(*axes) for axes in FRAMES for sign in (1, -1)]
    turned = np.array([natural @ turn for turn in turns if np.linalg.det(turn) * mirror > 0])
    orders = (turned[:, :, None] == natural).all(axis=3).argmax(axis=2)
    cells = np.take_along_axis(model.cells, random.choice(orders, len(model.cells)), axis=1)
    order = random.permutation(len(model.points_mm))
    moved = np.argsort(order)
    return replace(
        model,
        points_mm=model.points_mm[order] * [1, 1, mirror],
        cells=random.permutation(moved[cells]),
        supports=[replace(held, nodes=np.sort(moved[held.nodes])) for held in model.supports],
    )


def about_x(points, angle):
    across = (points[..., 1] + 1j * points[..., 2]) * np.exp(1j * angle)
    return np.stack([points[..., 0], across.real, across.imag], axis=-1)
