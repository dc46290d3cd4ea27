"""A hull in the ship frame: metres, x forward from the aft perpendicular, z up from the baseline.

The hull is taken to be symmetric, and only its port half is kept.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from icebelt.meshing.geometry import area_vectors, axis
from icebelt.meshing.hull_half import AXES_CURE, CRACK, UP_CURE, port_half, without_appendages
from icebelt.meshing.rays import Rays, midpoints
from icebelt.meshing.soup import contour
from icebelt.rules.arrays import Floats, Mask
from icebelt.rules.errors import InputError

SEA_WATER_T_M3 = 1.025


@dataclass(frozen=True)
class Waterline:
    """A straight waterline, by its draughts at the aft perpendicular and at the stem."""

    aft_m: float
    fore_m: float
    x_stem_m: float

    def at(self, x: Floats | float) -> Floats:
        return np.asarray(self.aft_m + (self.fore_m - self.aft_m) * x / self.x_stem_m)


@dataclass(eq=False)
class HullSurface:
    """The port half of a hull, with the measurements that need no waterline."""

    triangles: Floats

    def __post_init__(self) -> None:
        self.low, self.high = self.triangles.min(axis=(0, 1)), self.triangles.max(axis=(0, 1))
        self.gap = CRACK * float(self.high[0] - self.low[0])

    def __getstate__(self) -> dict[str, object]:
        """The rays' tables are large, and quickly made again."""
        return {name: part for name, part in vars(self).items() if not isinstance(part, Rays)}

    @cached_property
    def _across(self) -> Rays:
        return Rays(self.triangles[:, :, [0, 2, 1]], self.gap)

    @cached_property
    def _upward(self) -> Rays:
        return Rays(self.triangles, self.gap)

    def half_breadth(self, x: Floats | float, z: Floats | float) -> Floats:
        """y of the outermost surface; NaN off the hull."""
        return self._across.span(x, z)[1]

    def bottom(self, x: Floats | float, y: Floats | float) -> Floats:
        """z of the lowest surface; NaN off the hull."""
        return self._upward.span(x, y)[0]

    def contains(self, x: Floats, y: Floats, z: Floats) -> Mask:
        """Inboard of the side and above the bottom, whatever decks and bulkheads lie between."""
        return (np.abs(y) < self.half_breadth(x, z)) & ~(z < self.bottom(x, np.abs(y)))

    def _pieces(self, height: float, slope: float) -> list[Floats]:
        """The points of each separate piece of the waterline z = height + slope·x, aft first."""
        level = self.triangles[:, :, 2] - height - slope * self.triangles[:, :, 0]
        for shifts in ([0.0], [-self.gap, 0.0, self.gap]):  # it may run along a crack
            cut = np.concatenate([contour(self.triangles, level + shift) for shift in shifts])
            cut = cut[np.argsort(cut[:, :, 0].min(axis=1))]
            start, end = np.sort(cut[:, :, 0], axis=1).T
            breaks = np.flatnonzero(start[1:] > np.maximum.accumulate(end)[:-1] + 25 * self.gap)
            if not len(breaks):
                break
        return [piece.reshape(-1, 3) for piece in np.split(cut, breaks + 1) if len(piece)]

    def ends(self, height: float, slope: float = 0.0) -> tuple[float, float] | None:
        """x of the aft and fore ends of the longest waterline in z = height + slope·x."""
        x = max((piece[:, 0] for piece in self._pieces(height, slope)), key=np.ptp, default=None)
        return None if x is None else (float(x.min()), float(x.max()))

    def hole(self, height: float, slope: float) -> tuple[float, float] | None:
        """x of the ends of a gap in the shell along that waterline.

        A rudder is a short, thin piece aft, and a bulb closes on the centreplane, as does a stem.
        """
        pieces, length = self._pieces(height, slope), self.high[0] - self.low[0]
        rudder = np.array([length / 10, self.high[1] / 4])
        while len(pieces) > 1 and (np.ptp(pieces[0][:, :2], axis=0) < rudder).all():
            del pieces[0]

        def is_open(piece: Floats, x: float, within: float) -> bool:
            return bool(piece[np.abs(piece[:, 0] - x) <= within, 1].min() > 0.05 * self.high[1])

        for aft, fore in pairwise(pieces):
            start, end = float(aft[:, 0].max()), float(fore[:, 0].min())
            if is_open(aft, start, 25 * self.gap) or is_open(fore, end, 25 * self.gap):
                return start, end
        if pieces and is_open(pieces[-1], stem := float(pieces[-1][:, 0].max()), 0.05 * length):
            return (stem, float(self.high[0])) if self.high[0] > stem + 0.02 * length else None
        return None

    def volume_below(self, waterline: Waterline) -> float:
        """Both sides, in m³: the half-breadths, less any tunnel between twin skegs.

        A tunnel has a wall of its own, so a deck seen through a missing bottom is not its roof.
        """
        x = midpoints(self.low[0], self.high[0], 600)[:, None]
        top = waterline.at(x)
        z = self.low[2] + (top - self.low[2]) * midpoints(0, 1, 400)
        inner, breadth = np.nan_to_num(self._across.span(x, z))
        y = midpoints(0, self.high[1], 200)
        bottom = self.bottom(x, y)
        under = (y < breadth[:, :, None]) & (z[:, :, None] < bottom[:, None, :])
        walled = breadth - inner > self.gap
        net = breadth - walled * under.sum(axis=2) * self.high[1] / len(y)
        return 2 * float((net * (top - self.low[2])).mean() * (self.high[0] - self.low[0]))

    def shell(self) -> tuple[Floats, Floats]:
        """The triangles that have the sea on one side, and their outward normals."""
        return self._shell

    @cached_property
    def _shell(self) -> tuple[Floats, Floats]:
        normals = area_vectors(self.triangles)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        centres = self.triangles.mean(axis=1)
        ahead, behind = (self.contains(*(centres + s * self.gap * normals).T) for s in (3, -3))
        # Neither side is inside where the hull is thinner than the step, as along a sharp stem.
        turn = np.where(ahead == behind, normals[:, 1] < 0, ahead)
        outer = ~(ahead & behind)
        inner = np.flatnonzero(~outer)  # a sliver's normal may lie along the shell, so look again
        for step in ([0, 3, 3], [0, 3, -3]):
            outer[inner] |= ~self.contains(*(centres[inner] + self.gap * np.array(step)).T)
        return self.triangles[outer], np.where(turn[:, None], -normals, normals)[outer]


@dataclass(frozen=True)
class Hull:
    surface: HullSurface
    uiwl: Waterline
    liwl: Waterline
    x_aft_m: float  # the UIWL's aft end
    origin_m: Floats  # of the ship frame, along the file's forward, port and up axes
    half: bool  # whether the file held one side only
    appendages: int  # how many bodies were left out
    asymmetry_m: float

    @property
    def x_stem_m(self) -> float:
        return self.uiwl.x_stem_m


def place_hull(
    triangles: Floats,
    uiwl_m: tuple[float, float],
    liwl_m: tuple[float, float],
    forward: str = "+x",
    up: str = "+z",
    aft_perpendicular_m: float | None = None,
    baseline_m: float | None = None,
) -> Hull:
    """Bring a file's triangles into the ship frame. The two positions are along the file's axes."""
    frame = np.array([axis(forward), np.cross(axis(up), axis(forward)), axis(up)])
    triangles, centre, half, asymmetry = port_half(triangles @ frame.T)
    triangles, appendages = without_appendages(triangles)
    loose = HullSurface(triangles)
    if half and centre and baseline_m is None:
        _check_top(loose, up)
    keel = _keel(loose) if baseline_m is None else baseline_m * frame[2].sum()
    given = None if aft_perpendicular_m is None else aft_perpendicular_m * frame[0].sum()
    x_aft, x_perpendicular, x_stem = _float(loose, keel, uiwl_m, given, forward)
    origin = np.array([x_perpendicular, 0, keel])
    upper, lower = (Waterline(*draught, x_stem - x_perpendicular) for draught in (uiwl_m, liwl_m))
    slope = (liwl_m[1] - liwl_m[0]) / lower.x_stem_m
    _check_whole(loose, keel + liwl_m[0] - slope * x_perpendicular, slope, forward)
    surface = HullSurface(triangles - origin)
    origin[1] = centre
    return Hull(surface, upper, lower, x_aft - x_perpendicular, origin, half, appendages, asymmetry)


def _check_top(surface: HullSurface, up: str) -> None:
    """A half hull on its side is shaped like a ship, but has the file's origin at its top."""
    if abs(surface.high[2]) < 0.01 * (surface.high[2] - surface.low[2]):
        raise InputError(
            f"the half hull seems to lie on its side: {up[1]} = 0 is its top, not its centreplane",
            key="up",
            cure=f"{UP_CURE} If it is, say so by giving `baseline_m`.",
        )


def _keel(surface: HullSurface) -> float:
    """z of the keel amidships."""
    amidships = (surface.low[0] + surface.high[0]) / 2
    section = contour(surface.triangles, surface.triangles[:, :, 0] - amidships).reshape(-1, 3)
    if not len(section):
        raise InputError("the hull has a gap amidships", key="geometry", cure="Export all of it.")
    return float(section[:, 2].min())


def _check_whole(surface: HullSurface, height: float, slope: float, forward: str) -> None:
    if hole := surface.hole(height, slope):
        start, end = np.sort(np.array(hole) * axis(forward).sum())
        raise InputError(
            f"the shell has a gap at an ice waterline, from {forward[1]} = {start:.2f} to "
            f"{end:.2f} m in the file",
            key="geometry",
            cure=f"Export all of the shell. {AXES_CURE}",
        )


def _float(
    surface: HullSurface,
    keel: float,
    draughts: tuple[float, float],
    given: float | None,
    forward: str,
) -> tuple[float, float, float]:
    """x of the UIWL's aft end, of the aft perpendicular and of the stem. With trim, they depend
    on each other."""
    aft, stem = float(surface.low[0]), float(surface.high[0])
    whole, perpendicular, x = stem - aft, aft, midpoints(aft, stem, 50)
    for _ in range(8):
        slope = (draughts[1] - draughts[0]) / (stem - perpendicular)
        height = keel + draughts[0] - slope * perpendicular
        ends = surface.ends(height, slope)
        if np.isfinite(surface.half_breadth(x, height + slope * x)).mean() > 0.5:
            _check_whole(surface, height, slope, forward)  # else the draught is at fault
        if ends is None or ends[1] - ends[0] < 0.7 * whole:
            raise InputError(
                f"the waterline at {max(draughts):g} m does not run along the hull, whose top is "
                f"{surface.high[2] - keel:.2f} m over the baseline",
                key="uiwl_m",
                cure=f"Give draughts in metres, and check `baseline_m`. {AXES_CURE}",
            )
        aft, stem = ends
        perpendicular = stem - 0.97 * (stem - aft) if given is None else given
        if abs(perpendicular - aft) > 0.2 * whole:
            raise InputError(
                f"it lies {abs(perpendicular - aft):.1f} m from the waterline's aft end",
                key="aft_perpendicular_m",
                cure="Give it along the file's own axis, in metres, and check `forward`.",
            )
    return aft, perpendicular, stem
