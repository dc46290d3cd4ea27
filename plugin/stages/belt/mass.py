"""The steel in a belt's bays, measured on the hull, whether or not they can be modelled."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from icebelt.meshing.hull import HullSurface
from icebelt.meshing.side_layout import TOLERANCE_M, Kind, SideSpec, frame_steps
from icebelt.meshing.side_surface import Span
from icebelt.project.sizing import Member
from icebelt.stages.belt.bays import Bay, spec_of
from icebelt.stages.steel import KINDS, Shell, length_m, weigh

PARTS: dict[Member, str] = {
    "plate": "Plate",
    "frames": "Frames",
    "web_frames": "Web frames",
    "stringers": "Stringers",
}


def masses_t(bays: Iterable[Bay], hull: HullSurface) -> dict[Member, float]:
    """Both sides, as built, without decks, brackets and holes."""
    total, shell = dict.fromkeys(PARTS, 0.0), hull.half_breadth
    for bay in bays:
        spec, metres = spec_of(bay.belt), defaultdict[Kind, float](float)
        for kind, x_m, z_m in _members(spec, bay.x_m, shell):
            metres[kind] += length_m(shell, x_m, z_m)
        weights = weigh(shell, bay.x_m, spec.z_m, metres)
        total["plate"] += 2 * weights["plate"] * spec.plate_mm
        for member, kind in KINDS.items():
            if profile := spec.profile(kind):
                total[member] += 2 * weights[member] * profile.area
    return total


def _members(spec: SideSpec, x_m: Span, shell: Shell) -> Iterator[tuple[Kind, Span, Span]]:
    """Each with the x and z of its ends. A bay has the web frame at its aft end."""
    (aft, fore), spacing = x_m, spec.frame_spacing_m
    yield "web_frame" if spec.web_frame else "frame", (aft, aft), spec.z_m
    for z in spec.stringers_z_m:
        yield "stringer", x_m, (z, z)
    if spec.transverse:
        for step in frame_steps(spec.bay_m, spacing):
            if aft + step < fore - TOLERANCE_M:
                yield "frame", (aft + step, aft + step), spec.z_m
        return
    for low, high in pairwise(spec.supports_z_m):
        girth = max(length_m(shell, ((aft + fore) / 2,) * 2, (low, high)), high - low)
        for z in low + (high - low) / girth * np.array(frame_steps(girth, spacing)):
            yield "frame", x_m, (z, z)
