"""Hulls and blades whose measures are known in closed form."""

import numpy as np
import trimesh

from icebelt.meshing.material import Material
from icebelt.meshing.model import FEModel, Section, Support

TAN_ALPHA, TAN_GAMMA = np.tan(np.radians(25)), np.tan(np.radians(30))


def triangles_of(grid):
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    both = np.concatenate([np.stack([a, b, c], axis=2), np.stack([a, c, d], axis=2)])
    return both.reshape(-1, 3, 3)


def wedge_hull(tan_gamma=TAN_GAMMA, tan_alpha=TAN_ALPHA, whole=False):
    """A box 16 m wide and 10 m deep, with a plane wedge bow, open at the deck.

    At z = 6 it runs from a transom at x = 0 to the stem at x = 100. Aft of x = 20 its half-breadth
    narrows to 6 m at the transom.
    """
    z = np.linspace(0, 10, 11)
    stem = 100 + (z - 6) / tan_gamma
    x = [0 * z, 0 * z, 0 * z + 20, stem - 8 / tan_alpha, stem]
    side = np.array([np.c_[at, 0 * z + y, z] for at, y in zip(x, [0, 6, 8, 8, 0], strict=True)])
    bottom = np.stack([side[1:, 0], side[1:, 0] * [1, 0, 1]], axis=1)
    half = np.concatenate([triangles_of(side), triangles_of(bottom)])
    half = half[trimesh.triangles.area(half) > 1e-9]
    return np.concatenate([half, half * [1, -1, 1]]) if whole else half


def wedge_volume(draught=6):
    waterplane_at_6 = 16 * 100 - 2 * 20 - 8 * 8 / TAN_ALPHA
    return draught * (waterplane_at_6 + 16 * (draught / 2 - 6) / TAN_GAMMA)


def box(low, high):
    return np.array(trimesh.creation.box(bounds=[low, high]).triangles)


def helical_blade(
    thickness=lambda r: 0.2 - 0.08 * r,
    chord=lambda r: 1.2 + 0 * r,
    edge=0.0,
    pitch=3.6,
    camber=0.06,
    cap=False,
):
    """Right-handed, from r = 0.6 to 2 m, open at root and tip, with parabolic sections.

    `edge` is the thickness of the trailing edge, which is left open. A `cap` closes the root.
    """
    r = (0.6 + 1.4 * np.sin(np.linspace(0, np.pi / 2, 50)))[:, None]
    s = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
    angle, along = np.arctan(pitch / (2 * np.pi * r)), (0.5 - s) * chord(r)
    half, mean = 2 * thickness(r) * s * (1 - s) + edge / 2 * s, camber * chord(r) * s * (1 - s)
    sides = []
    for offset in (mean - half, mean + half):
        theta = (along * np.cos(angle) - offset * np.sin(angle)) / r
        x = along * np.sin(angle) + offset * np.cos(angle)
        sides.append(np.stack([x, r * np.cos(theta), r * np.sin(theta)], axis=-1))
    return np.concatenate([*map(triangles_of, sides + [np.array(sides)[:, 0]] * cap)])


def whole_propeller(blade, count=4):
    turns = [
        trimesh.transformations.rotation_matrix(2 * np.pi * k / count, [1, 0, 0])
        for k in range(count)
    ]
    x, angle = np.meshgrid(np.linspace(-0.8, 0.8, 5), np.linspace(0, 2 * np.pi, 181))
    hub = triangles_of(np.stack([x, 0.6 * np.cos(angle), 0.6 * np.sin(angle)], axis=-1))
    return np.concatenate([hub, *(blade @ turn[:3, :3].T for turn in turns)])


def save(path, triangles):
    faces = np.arange(triangles.size // 3).reshape(-1, 3)
    trimesh.Trimesh(triangles.reshape(-1, 3), faces, process=False).export(path)
    return path


def shell_model(grid, shape, thickness, youngs, poisson, held):
    """A model on a grid of points, and its node numbers. `held` pairs grid slices with axes."""
    ids = np.arange(grid.size // 3).reshape(grid.shape[:2])
    cells = np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], axis=-1).reshape(
        -1, 4
    )
    if shape != "quads":
        whole, cut = (cells[::2], cells[1::2]) if shape == "mixed" else (cells[:0], cells)
        cells = np.r_[cut[:, [0, 1, 2, 2]], whole, cut[:, [0, 2, 3, 3]]]
    every = np.arange(len(cells))
    section = Section("plate", every, Material("metal", youngs, poisson), thickness)
    supports = [Support(f"held{n}", np.ravel(ids[at]), axes) for n, (at, axes) in enumerate(held)]
    return FEModel("test", grid.reshape(-1, 3), "quad", cells, [section], supports, every), ids
