"""How a result mesh is first seen in Gmsh."""

from typing import Any

import gmsh
import numpy as np
from scipy.spatial.transform import Rotation

from icebelt.hosts.gmsh_text import canvas
from icebelt.postproc.results import MeshFile
from icebelt.postproc.scene import View
from icebelt.rules.arrays import Floats

_ROOM, _DROP = (0.92, 0.58), 0.06  # shares of the window, which leave room for the words


def face(described: MeshFile, points: Floats, fitted: Floats) -> None:
    """A hull from starboard, a structure from inboard, and a blade from aft with its tip up."""
    _, y, z = points.mean(axis=0)
    is_hull = {"area", "bay"} & described.fields.keys()
    eye: Any = (0.2, -1, -0.25) if is_hull else (0.5, -np.sign(y) or 1, 0.35)
    up: Any = (0, 0, 1)
    if described.frame == "shaft":
        eye, up = (-1, 0, 0), (0, y, z) if y or z else up
    frame, window = View("", [], eye, up).frame, np.array(canvas())
    gmsh.model.geo.synchronize()  # which finds the bounding box
    low, high = points.min(axis=0), points.max(axis=0)
    seen = (fitted - (low + high) / 2) @ frame[:2].T
    per_pixel = (np.ptp(seen, axis=0) / (window * _ROOM)).max()
    # At a scale of 1, Gmsh fits the box's x and y to the window, however it is turned.
    scale = ((high - low)[:2] / window).max() / per_pixel
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2 + [0, _DROP * window[1] * per_pixel]
    turn = Rotation.from_matrix(frame).inv().as_quat()
    options = {f"TrackballQuaternion{n}": share for n, share in enumerate(turn)}
    options |= dict.fromkeys(("ScaleX", "ScaleY", "ScaleZ"), scale)
    options |= {"TranslationX": -middle[0], "TranslationY": -middle[1]}
    for key, value in options.items():
        gmsh.option.setNumber(f"General.{key}", value)
