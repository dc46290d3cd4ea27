"""Where a side structure's members stand, and how far its model reaches. Metres."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil
from typing import Literal

import numpy as np

from icebelt.meshing.details.spec import Details
from icebelt.meshing.hull import HullSurface
from icebelt.meshing.side_surface import STEEPEST_DEG, SideSurface, Span, fit_side, is_side
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import Profile

Kind = Literal["frame", "web_frame", "stringer", "deck"]
TOLERANCE_M = 1e-6
NEAREST_FRAME = 0.25  # of a spacing: the nearest that a frame stands to a girder or deck
FRAMES_TO_A_BAY = 6  # where there are no web frames
SLACK = 0.01  # of a spacing: a last space may be this much wider


@dataclass(frozen=True)
class SideSpec:
    """A side structure, in net scantlings."""

    name: str
    x_m: Span
    z_m: Span
    transverse: bool
    plate_mm: float
    frame: Profile
    frame_spacing_m: float
    web_frame: Profile | None = None
    web_frame_spacing_m: float | None = None
    stringer: Profile | None = None
    stringers_z_m: Sequence[float] = ()
    web_stiffeners_m: dict[Kind, float] = field(default_factory=dict)
    mesh_mm: float | None = None
    square_webs: bool = (
        True  # in the planes of sections and waterlines, or else normal to the shell
    )
    fixed_edges: bool = False  # the model is the assessed part alone
    details: Details | None = None
    past_ends: bool = False  # the patch goes on until it has left the assessed part

    def profile(self, kind: Kind) -> Profile | None:
        return {"frame": self.frame, "web_frame": self.web_frame, "stringer": self.stringer}.get(
            kind
        )

    def is_vertical(self, kind: Kind) -> bool:
        return kind == "web_frame" or (kind == "frame" and self.transverse)

    @property
    def bay_m(self) -> float:
        """From web frame to web frame."""
        return self.web_frame_spacing_m or FRAMES_TO_A_BAY * self.frame_spacing_m

    @property
    def supports_z_m(self) -> list[float]:
        return [self.z_m[0], *sorted(self.stringers_z_m), self.z_m[1]]


@dataclass(frozen=True)
class Line:
    """A member's trace on the shell: at an x if it is vertical, or else at a z."""

    kind: Kind
    at_m: float


@dataclass(frozen=True)
class Layout:
    spec: SideSpec
    surface: SideSurface
    x_m: Span  # of the whole model
    z_m: Span
    verticals: list[Line]
    horizontals: list[Line]
    shortened: list[str]  # the sides on which the hull cuts the model short


def lay_out(spec: SideSpec, hull: HullSurface | None, patch_width_m: float) -> Layout:
    """The model goes on for a bay, or half a patch, at each end, and a frame span at each deck.

    Where the patch goes past the ends, the model goes on for a whole patch.
    """
    (x0, x1), (z0, z1), supports = spec.x_m, spec.z_m, spec.supports_z_m
    reach_m = patch_width_m if spec.past_ends else patch_width_m / 2
    bays = ceil(max(reach_m / spec.bay_m, 1) - TOLERANCE_M)
    last = ceil((x1 - x0) / spec.bay_m - TOLERANCE_M) + bays
    wanted = [x0 - bays * spec.bay_m, x0 + last * spec.bay_m, 2 * z0 - supports[1]]
    wanted.append(2 * z1 - supports[-2])
    if spec.fixed_edges:
        wanted = [x0, x1, z0, z1]
    box = wanted if hull is None else _within_hull(spec, hull, wanted)
    x_m, z_m = (box[0], box[1]), (box[2], box[3])
    surface = SideSurface() if hull is None else fit_side(hull, x_m, z_m)

    bay_ends = [x0 + k * spec.bay_m for k in range(-bays, last + 1)]
    verticals = [Line("web_frame" if spec.web_frame else "frame", x) for x in bay_ends]
    horizontals = [Line("stringer", z) for z in spec.stringers_z_m]
    if not spec.fixed_edges:
        horizontals += [Line("deck", z) for z in spec.z_m]
    spacing = spec.frame_spacing_m
    if spec.transverse:
        verticals += [
            Line("frame", x + s) for x in bay_ends for s in frame_steps(spec.bay_m, spacing)
        ]
    else:  # spaced by girth in the middle section, upwards; below the lower deck, downwards
        for start, end in [(z0, z_m[0]), *pairwise([*supports, z_m[1]])]:
            z, girth = surface.girth((x0 + x1) / 2, (start, end))
            heights = np.interp(frame_steps(abs(girth[-1]), spacing), np.abs(girth), z)
            horizontals += [Line("frame", float(height)) for height in heights]
    margin = NEAREST_FRAME * spacing
    verticals = [v for v in verticals if x_m[0] + margin < v.at_m < x_m[1] - margin]
    frames, (low, high) = (verticals, spec.x_m) if spec.transverse else (horizontals, spec.z_m)
    if not any(line.kind == "frame" and low < line.at_m < high for line in frames):
        cure = "Assess a larger part, or check frames.spacing_mm."
        key = "x_m" if spec.transverse else "z_m"
        raise InputError("no frame stands inside it", key=key, cure=cure)
    sides = zip(("aft", "forward", "below", "above"), box, wanted, strict=True)
    return Layout(
        spec,
        surface,
        x_m,
        z_m,
        sorted(verticals, key=lambda line: line.at_m),
        sorted(horizontals, key=lambda line: line.at_m),
        [side for side, got, asked in sides if abs(got - asked) > TOLERANCE_M],
    )


def frame_steps(length: float, spacing: float) -> list[float]:
    """No space is wider than the formulas are told. The last two share a small remainder."""
    steps = [k * spacing for k in range(1, ceil(length / spacing - SLACK))]
    if steps and length - steps[-1] < NEAREST_FRAME * spacing + TOLERANCE_M:
        steps[-1] = (steps[-1] - spacing + length) / 2
    return steps


def require_side(hull: HullSurface, x_m: Span, z_m: Span) -> None:
    """Refuse a rectangle that is not all on the hull's side, and say what would be."""
    x, z, fits = is_side(hull, x_m, z_m)
    if not fits.all():
        rows, columns = fits.all(axis=1), fits.all(axis=0)
        cures = [
            f"{key} = [{ceil(10 * at[ok].min()) / 10:g}, {int(10 * at[ok].max()) / 10:g}]"
            for key, at, ok in (("x_m", x[:, 0], rows), ("z_m", z[0], columns))
            if ok.sum() > 2 and (np.diff(np.flatnonzero(ok)) == 1).all()
        ]
        raise InputError(
            f"at x = {x[~fits][0]:.2f} m, z = {z[~fits][0]:.2f} m the hull has no side, or one "
            f"that turns more than {STEEPEST_DEG:g}° from the centreplane",
            key="z_m" if columns.any() else "x_m",
            cure=f"It fits with {' or with '.join(cures)}."
            if cures
            else f"The hull runs from x = {hull.low[0]:.1f} to {hull.high[0]:.1f} m and up to "
            f"z = {hull.high[2]:.1f} m. For the bottom, use `flat = true` with an `area`.",
        )


def _within_hull(spec: SideSpec, hull: HullSurface, wanted: list[float]) -> list[float]:
    """Grow the assessed part towards the wanted box, all four sides in turn, while it fits."""
    require_side(hull, spec.x_m, spec.z_m)
    start = [*spec.x_m, *spec.z_m]
    box, frames = list(start), spec.frame_spacing_m if spec.transverse else spec.bay_m / 6
    for share in (0.25, 0.5, 0.75, 1.0):
        for side in range(4):
            edge = start[side] + share * (wanted[side] - start[side])
            if side < 2 and share < 1:  # end on a frame
                edge = start[0] + frames * round((edge - start[0]) / frames)
            trial = [*box[:side], edge, *box[side + 1 :]]
            grows = (edge - box[side]) * (wanted[side] - start[side]) > TOLERANCE_M
            if grows and is_side(hull, (trial[0], trial[1]), (trial[2], trial[3]))[2].all():
                box = trial
    return box
