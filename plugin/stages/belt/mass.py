"""The steel in a belt's bays, measured on the hull, whether or not they can be modelled."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from icebelt.meshing.geometry import area_vectors
from icebelt.meshing.hull import HullSurface
from icebelt.meshing.members import DENSITY_T_MM3
from icebelt.meshing.side_layout import TOLERANCE_M, frame_steps
from icebelt.meshing.soup import grid_triangles
from icebelt.rules.arrays import Floats
from icebelt.rules.profiles import parse_profile
from icebelt.stages.belt.bays import Bay, bay_length_m

PARTS = ("Plate", "Frames", "Web frames", "Stringers")
SAMPLES = 81
BOTH_SIDES_T = 2 * 1000 * DENSITY_T_MM3  # of a section of 1 mm², 1 m long


def belt_mass_t(bays: Iterable[Bay], hull: HullSurface) -> float:
    """Both sides, as built, without decks, brackets and holes."""
    return float(sum(masses_t(bays, hull).values()))


def masses_t(bays: Iterable[Bay], hull: HullSurface) -> dict[str, float]:
    total = dict.fromkeys(PARTS, 0.0)
    for bay in bays:
        belt, lengths = bay.belt, _lengths_m(bay, hull)
        total["Plate"] += BOTH_SIDES_T * 1000 * belt.plate_mm * shell_m2(bay, hull)
        for part, keys in zip(
            PARTS[1:], (belt.frames, belt.web_frames, belt.stringers), strict=True
        ):
            if keys:
                total[part] += BOTH_SIDES_T * parse_profile(keys.profile).area * lengths[part]
    return total


def shell_m2(bay: Bay, hull: HullSurface) -> float:
    """Of one side."""
    lines = (np.linspace(low + 1e-4, high - 1e-4, SAMPLES) for low, high in (bay.x_m, bay.belt.z_m))
    triangles = grid_triangles(_on_shell(hull, *np.meshgrid(*lines)))
    return float(np.nansum(np.linalg.norm(area_vectors(triangles), axis=1)))


def _lengths_m(bay: Bay, hull: HullSurface) -> dict[str, float]:
    """Of each kind of member, along the shell. A bay has the web frame at its aft end."""
    belt, (aft, fore), lengths = bay.belt, bay.x_m, dict.fromkeys(PARTS, 0.0)
    stringers, spacing = (
        sorted(belt.stringers.z_m if belt.stringers else []),
        belt.frames.spacing_mm / 1000,
    )

    def add(part: str, x: tuple[float, float], z: tuple[float, float]) -> None:
        lengths[part] += _length_m(hull, x, z)

    add("Web frames" if belt.web_frames else "Frames", (aft, aft), belt.z_m)
    for z in stringers:
        add("Stringers", bay.x_m, (z, z))
    if belt.framing == "transverse":
        for step in frame_steps(bay_length_m(belt), spacing):
            if aft + step < fore - TOLERANCE_M:
                add("Frames", (aft + step, aft + step), belt.z_m)
        return lengths
    for low, high in pairwise([belt.z_m[0], *stringers, belt.z_m[1]]):
        girth = max(_length_m(hull, ((aft + fore) / 2,) * 2, (low, high)), high - low)
        for z in low + (high - low) / girth * np.array(frame_steps(girth, spacing)):
            add("Frames", bay.x_m, (z, z))
    return lengths


def _length_m(hull: HullSurface, x_m: tuple[float, float], z_m: tuple[float, float]) -> float:
    line = _on_shell(hull, np.linspace(*x_m, SAMPLES), np.linspace(*z_m, SAMPLES))
    return float(np.nansum(np.linalg.norm(np.diff(line, axis=0), axis=1)))


def _on_shell(hull: HullSurface, x: Floats, z: Floats) -> Floats:
    return np.stack([x, hull.half_breadth(x, z), z], axis=-1)
