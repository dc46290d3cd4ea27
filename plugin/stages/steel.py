"""The steel of a side, measured on its shell. Brackets and holes are left out."""

from collections.abc import Callable, Mapping

import numpy as np

from icebelt.meshing.geometry import area_vectors
from icebelt.meshing.members import DENSITY_T_MM3
from icebelt.meshing.side_layout import Kind
from icebelt.meshing.side_surface import Span
from icebelt.meshing.soup import grid_triangles
from icebelt.project.sizing import Member
from icebelt.rules.arrays import Floats

KINDS: dict[Member, Kind] = {"frames": "frame", "stringers": "stringer", "web_frames": "web_frame"}
SAMPLES = 81
INSIDE_M = 1e-4  # so that an edge on the hull's own end is still on the hull

Shell = Callable[[Floats, Floats], Floats]
"""y at x and z; NaN where there is no shell."""
Weights = Mapping[Member, float]
"""Tonnes for each millimetre of plate, and for each mm² of a member's section."""


def weigh(shell: Shell, x_m: Span, z_m: Span, metres: Mapping[Kind, float]) -> Weights:
    """Of the plate in a rectangle, and of so many metres of each kind of member."""
    x, z = np.meshgrid(np.linspace(*x_m, SAMPLES), np.linspace(*z_m, SAMPLES))
    y = shell(*(at.clip(at.min() + INSIDE_M, at.max() - INSIDE_M) for at in (x, z)))
    triangles = grid_triangles(np.stack([x, y, z], axis=-1))
    plate_m2 = float(np.nansum(np.linalg.norm(area_vectors(triangles), axis=1)))
    members = {member: 1e3 * DENSITY_T_MM3 * metres.get(kind, 0) for member, kind in KINDS.items()}
    return {"plate": 1e6 * DENSITY_T_MM3 * plate_m2, **members}


def length_m(shell: Shell, x_m: Span, z_m: Span) -> float:
    """Along the shell, from the first x and z to the second."""
    x, z = np.linspace(*x_m, SAMPLES), np.linspace(*z_m, SAMPLES)
    line = np.c_[x, shell(x, z), z]
    return float(np.nansum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
