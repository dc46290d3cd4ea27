"""The spans of a side structure's members, measured on the shell, for the rules' formulas."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from icebelt.meshing.side_layout import TOLERANCE_M, Kind, SideSpec
from icebelt.meshing.side_surface import SideSurface, Span
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import Profile

SAMPLES = 41  # along a span
SECTIONS = 13  # across the frames, at the least
MOST_SPANS = 20_000


@dataclass(frozen=True)
class Sizes:
    """Of a span in the analyst's own model, as it is modelled."""

    profile: Profile
    plate_mm: Floats  # at each of the span's points
    stiffened_mm: float | None  # the longest part of its web between stiffeners
    web_left: float  # the least share of its web's section that openings leave
    plated: bool  # its flange is part of an inner skin
    shaped: bool  # or else it is of beams with no shape, and `profile` only stands in
    web: Ints  # the model's elements
    ends_free: bool = False


@dataclass(frozen=True)
class MemberSpan:
    kind: Kind
    where: str
    points_m: Floats  # along it, just inside its ends and the assessed part's edges
    inward: Floats
    span_m: float  # along the shell
    spacing_m: float  # square to the member and along the shell, where it is widest
    omega_deg: float  # to the waterline, at mid-span
    web_angle_deg: float  # to the shell, at mid-span
    sizes: Sizes | None = None


def member_spans(
    spec: SideSpec, surface: SideSurface, supports_z_m: list[float]
) -> list[MemberSpan]:
    """Frames and web frames are taken at places all over the side, not only where they stand."""
    (x0, x1), (z0, z1) = spec.x_m, spec.z_m
    ends = np.arange(x0, x1 + spec.bay_m - TOLERANCE_M, spec.bay_m).tolist()
    xs = np.linspace(x0, x1, max(SECTIONS, int(x1 - x0)))

    def spans() -> Iterator[tuple[Kind, float, Span, float]]:
        if spec.transverse:
            for x in xs:
                yield from (("frame", x, z, spec.frame_spacing_m) for z in pairwise(supports_z_m))
        for bay in pairwise(ends):
            if not spec.transverse:
                for z in np.linspace(z0, z1, max(SECTIONS, int(4 * (z1 - z0)))):
                    rise = spec.frame_spacing_m / float(surface.stretch((x0 + x1) / 2, z, True))
                    yield "frame", z, bay, rise
            heights = spec.supports_z_m
            for below, z, above in zip(heights, heights[1:], heights[2:], strict=False):
                yield "stringer", z, bay, (above - below) / 2
        if spec.web_frame:
            yield from (
                ("web_frame", x, spec.z_m, spec.bay_m) for x in ends if x < x1 + TOLERANCE_M
            )

    found = [*islice(spans(), MOST_SPANS + 1)]
    if len(found) > MOST_SPANS:
        problem = f"its members have over {MOST_SPANS:,} spans to check"
        raise InputError(problem, key="x_m", cure="Split it into several structures.")
    return [_measure(spec, surface, *span) for span in found]


def _measure(
    spec: SideSpec, surface: SideSurface, kind: Kind, at: float, span: Span, step_m: float
) -> MemberSpan:
    """`step_m` is to the next member, in x or in z."""
    vertical, along = spec.is_vertical(kind), np.linspace(*span, SAMPLES)
    x, z = np.broadcast_arrays(*((at, along) if vertical else (along, at)))
    x, z = (
        np.clip(a, low + 1e-3, high - 1e-3) for a, (low, high) in ((x, spec.x_m), (z, spec.z_m))
    )
    inward, middle = surface.inward(x, z), SAMPLES // 2
    upright = np.sqrt(1 - inward[:, 0 if vertical else 2] ** 2)  # the sine of a square web's angle
    y_x, y_z = (float(surface.y(x[middle], z[middle], *order)) for order in ((1, 0), (0, 1)))
    skew = abs(y_x * y_z) / np.sqrt((1 + y_x**2) * (1 + y_z**2))
    names = "xz" if vertical else "zx"
    return MemberSpan(
        kind,
        f"{names[0]} = {at:.2f} m, {names[1]} = {span[0]:.2f} to {span[1]:.2f} m",
        surface.point(x, z),
        inward,
        float((span[1] - span[0]) * surface.stretch(x, z, vertical).mean()),
        float(step_m / upright.min()),
        float(np.degrees(np.arccos(skew))) if vertical else 0.0,
        float(np.degrees(np.arcsin(upright[middle]))) if spec.square_webs else 90.0,
    )
