"""The form of a hull at its upper ice waterline: breadth, angles, stem and bulb."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icebelt.meshing.hull import SEA_WATER_T_M3, Hull, Waterline
from icebelt.meshing.hull_half import AXES_CURE, UP_CURE
from icebelt.meshing.rays import midpoints
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

SMOOTHING = 0.015  # angles are means over this share of the waterline's length, to either side
PARALLEL_DEG = 0.1  # a waterline angle under this counts as 0°
LEAST_BLOCK = 0.2  # no ship has a smaller block coefficient
FULLEST_BELOW = 1.05  # no ship has a waterplane under the UIWL that is so many times the UIWL's
_WINDOW = np.linspace(-1, 1, 21)


def _slope(offsets: Floats, values: Floats) -> Floats:
    """Least-squares slope along the last axis, leaving out NaN."""
    seen = np.isfinite(values)
    count = np.maximum(seen.sum(axis=-1, keepdims=True), 1)
    offsets = np.where(seen, offsets - (offsets * seen).sum(axis=-1, keepdims=True) / count, 0)
    spread = (offsets**2).sum(axis=-1)
    return (offsets * np.nan_to_num(values)).sum(axis=-1) / np.where(spread > 0, spread, np.nan)


@dataclass(frozen=True)
class HullEnd:
    """One end of the hull, seen as a bow. Distances run from that end of a waterline, inwards."""

    hull: Hull
    sense: int = 1  # +1 for the fore end, -1 for the aft end
    other: Waterline | None = None  # the waterline, where it is not the UIWL

    @property
    def line(self) -> Waterline:
        return self.other or self.hull.uiwl

    @cached_property
    def ends_m(self) -> tuple[float, float] | None:
        """x of the waterline's aft and fore ends; None if it misses the hull."""
        if self.other is None:
            return self.hull.x_aft_m, self.hull.x_stem_m
        return self.hull.surface.ends(
            self.other.aft_m, float(self.other.at(1.0)) - self.other.aft_m
        )

    @property
    def x_m(self) -> float:
        return (self.ends_m or (0, 0))[int(self.sense > 0)]

    @property
    def waterline_m(self) -> float:
        return float(np.ptp(self.ends_m or (0, 0)))

    @property
    def draught_m(self) -> float:
        return float(self.line.at(self.x_m))

    @property
    def _reach_m(self) -> float:
        """How far over and under the UIWL an angle is smoothed."""
        return max(0.25, 0.05 * self.draught_m)

    def x_at(self, distance: Floats | float) -> Floats:
        return np.asarray(self.x_m - self.sense * distance)

    def half_breadth(self, distance: Floats | float, rise: Floats | float = 0.0) -> Floats:
        x = self.x_at(distance)
        return self.hull.surface.half_breadth(x, self.line.at(x) + rise)

    def alpha_deg(self, distance: Floats, smoothing: float = SMOOTHING) -> Floats:
        """The waterline angle. Its window narrows towards the stem, where it changes fast."""
        steps = np.minimum(smoothing * self.waterline_m, distance / 2)[:, None] * _WINDOW
        return np.degrees(np.arctan(_slope(steps, self.half_breadth(distance[:, None] + steps))))

    def beta_normal_deg(self, distance: Floats) -> Floats:
        """The normal frame angle, from tan β′ = tan β · cos α."""
        steps = self._reach_m * _WINDOW
        tan_beta = _slope(steps, self.half_breadth(distance[:, None], steps))
        return np.degrees(np.arctan(tan_beta * np.cos(np.radians(self.alpha_deg(distance)))))

    def profile(self, heights: Floats) -> Floats:
        """How far the stem stands out beyond the UIWL's end, at each z; NaN off the hull."""
        ends = [self.hull.surface.ends(z) or (np.nan, np.nan) for z in heights]
        return self.sense * (np.array(ends)[:, int(self.sense > 0)] - self.x_m)

    @cached_property
    def stem_angle_deg(self) -> float:
        """γ at the UIWL, from the horizontal; over 90° where the stem leans inwards."""
        steps = self._reach_m * _WINDOW[::2]
        return 90 - float(
            np.degrees(np.arctan(_slope(steps, self.profile(self.draught_m + steps))))
        )

    @property
    def to_stem_foot_m(self) -> float:
        """To the point where the stem's line meets the baseline."""
        return max(self.draught_m / float(np.tan(np.radians(self.stem_angle_deg))), 0.0)

    @cached_property
    def has_bulb(self) -> bool:
        """Whether the stem under water stands out beyond the stem above it.

        The lowest fifth of the draught is left out: a sonar dome there meets no level ice.
        """
        out = self.profile(self.draught_m * np.linspace(1.3, 0.2, 45))
        proud = (out - np.fmin.accumulate(out))[12:]
        return bool(np.nanmax(proud, initial=0) > 0.005 * self.waterline_m)

    @cached_property
    def _line(self) -> tuple[Floats, Floats]:
        distance = self.waterline_m * (np.arange(2000) + 0.5) / 2000
        return distance, np.nan_to_num(self.half_breadth(distance))

    @cached_property
    def to_full_breadth_m(self) -> float:
        """To the first point of the greatest breadth, where the waterline angle comes to 0°."""
        distance, breadth = self._line
        steps = 10 * (distance[1] - distance[0]) * _WINDOW
        slope = np.correlate(np.pad(breadth, 10, "edge"), steps / (steps @ steps))
        level = slope <= np.tan(np.radians(PARALLEL_DEG))
        full = (breadth >= 0.995 * breadth.max()) & level
        return float(distance[np.argmax(full if full.any() else breadth)])

    def to_angle_m(self, alpha_deg: float) -> float | None:
        """To the last point before the greatest breadth where the waterline has this angle."""
        distance = self._line[0][self._line[0] <= self.to_full_breadth_m]
        steep = np.flatnonzero(self.alpha_deg(distance) >= alpha_deg)
        return float(distance[steep[-1]] + self._line[0][0]) if len(steep) else None

    @property
    def to_steepest_m(self) -> float:
        """To the last point where the waterline angle is within a degree of its largest."""
        distance = self._line[0][self._line[0] <= self.to_full_breadth_m]
        return self.to_angle_m(float(np.nanmax(self.alpha_deg(distance))) - 1) or 0.0

    @property
    def breadth_m(self) -> float:
        return 2 * float(self._line[1].max())

    def to_half_breadth_m(self, y_m: float) -> float:
        """To the first point where the waterline is this far from the centreline."""
        distance, breadth = self._line
        return float(distance[np.argmax(breadth >= min(y_m, breadth.max()))])

    def waterplane_m2(self, within_m: float = np.inf) -> float:
        """Both sides, up to a distance from this end."""
        distance, breadth = self._line
        return 2 * float(breadth[distance < within_m].sum() * (distance[1] - distance[0]))

    def power_law(self) -> tuple[float, float]:
        """L_B and e of the curve y = B/2·(x/L_B)^e that best fits the waterline out to 3/8 B."""
        distance, breadth = self._line
        near = (distance <= self.to_half_breadth_m(0.375 * self.breadth_m)) & (breadth > 0)
        x, y = distance[near], breadth[near]
        exponents = np.linspace(0.05, 1, 96)[:, None]
        scales = (x**exponents @ y) / (x ** (2 * exponents)).sum(axis=1)
        best = ((scales[:, None] * x**exponents - y) ** 2).sum(axis=1).argmin()
        e = float(exponents[best, 0])
        return float((self.breadth_m / 2 / scales[best]) ** (1 / e)), e

    @property
    def bluntness(self) -> float:
        """The widest that this end is, at or over the UIWL, as a share of the ship's breadth."""
        heights = np.linspace(self.draught_m, self.hull.surface.high[2], 8)[:-2]
        x = self.x_at(0.002 * self.waterline_m - self.profile(heights))
        seen = np.isfinite(x)
        widths = self.hull.surface.half_breadth(x[seen], heights[seen])
        return 2 * float(np.nanmax(widths, initial=0)) / self.breadth_m


@dataclass(frozen=True)
class HullForm:
    """A hull with its measurements, each made once."""

    hull: Hull

    @cached_property
    def fore(self) -> HullEnd:
        return HullEnd(self.hull, 1)

    @cached_property
    def aft(self) -> HullEnd:
        return HullEnd(self.hull, -1)

    @cached_property
    def displacement_t(self) -> float:
        """At the UIWL, in sea water."""
        return SEA_WATER_T_M3 * self.hull.surface.volume_below(self.hull.uiwl)

    @property
    def seems_reversed(self) -> bool:
        """Whether the waterplane is much fuller at the fore end than at the aft end."""
        within = 0.15 * self.fore.waterline_m
        return self.fore.waterplane_m2(within) > 1.4 * self.aft.waterplane_m2(within)

    @property
    def keel_depth_m(self) -> float:
        """How far the baseline lies under the bottom amidships, carried in to the centreplane."""
        surface = self.hull.surface
        x = (surface.low[0] + surface.high[0]) / 2
        near, far = surface.bottom(x, self.fore.breadth_m * np.array([0.1, 0.2]))
        return float(2 * near - far) if near <= far + surface.gap < self.fore.draught_m else 0.0

    def parallel_m(self, line: Waterline) -> tuple[float, float] | None:
        """x of the aft and fore ends of a waterline's parallel part, which may be a point."""
        aft, fore = (HullEnd(self.hull, sense, line) for sense in (-1, 1))
        if fore.waterline_m < 0.3 * self.fore.waterline_m:
            return None
        x_aft, x_fore = (float(end.x_at(end.to_full_breadth_m)) for end in (aft, fore))
        return min(x_aft, x_fore), max(x_aft, x_fore)

    @cached_property
    def flat_side(self) -> Floats:
        """Rows of z, and x of the aft and fore borders of where the waterlines run parallel."""
        hull, x = self.hull, np.array([0, self.hull.x_stem_m])
        keel = 0.1 * self.fore.draught_m
        low = max(hull.liwl.at(x).min() - 2.5, keel)
        belt = np.linspace(low, hull.uiwl.at(x).max() + 2.7, 25)
        heights = np.r_[np.arange(keel, low - 0.2, 0.7), belt]
        found = ((z, self.parallel_m(Waterline(z, z, hull.x_stem_m))) for z in heights)
        rows = np.array([(z, *ends) for z, ends in found if ends])
        near = np.lib.stride_tricks.sliding_window_view(
            np.pad(rows, [(1, 1), (0, 0)], "edge"), 3, 0
        )
        return np.median(near, axis=2)  # facets make single waterlines jump

    @cached_property
    def x_keel_end_m(self) -> float:
        """Where the bow's profile leaves the line of the keel."""
        x = self.hull.x_stem_m * np.linspace(0.45, 1.05, 1201)
        z = self.hull.surface.bottom(x, 0.002 * self.fore.breadth_m)
        keel = np.polyfit(x[:200], np.nan_to_num(z[:200]), 1)
        off = ~(np.abs(z - np.polyval(keel, x)) < 0.005 * self.fore.draught_m)
        return float(x[200 + np.argmax(off[200:])] if off[200:].any() else x[-1])


def check_upright(form: HullForm) -> None:
    """Refuse a hull that is open below and closed above, that displaces next to nothing, or that
    narrows upwards."""
    hull, length, breadth = form.hull, form.fore.waterline_m, form.fore.breadth_m
    x = form.fore.x_at(length * np.linspace(0.3, 0.7, 21))[:, None]
    bottom = hull.surface.bottom(x, breadth / 2 * np.linspace(0.05, 0.95, 10))
    cure = f"{UP_CURE} If it is, export the whole bottom."
    if (bottom > hull.uiwl.at(x)).mean() > 0.5:
        problem = "the hull has no bottom amidships: its lowest surface there is above the UIWL"
        raise InputError(problem, key="up", cure=cure)
    block = form.displacement_t / (SEA_WATER_T_M3 * length * breadth * hull.uiwl.at(x).mean())
    if not block > LEAST_BLOCK:
        problem = f"the hull's block coefficient is {block:.2f}, but ships' are over {LEAST_BLOCK}"
        raise InputError(problem, key="up", cure=cure)
    x = midpoints(hull.surface.low[0], hull.surface.high[0], 200)
    z = np.linspace(0.1, 1, 10)[:, None] * hull.uiwl.at(x)
    planes = np.nansum(hull.surface.half_breadth(x, z), axis=1)
    if (ratio := planes.max() / planes[-1]) > FULLEST_BELOW:
        problem = (
            f"the hull seems upside down: it is {ratio - 1:.0%} fuller under the UIWL than at it"
        )
        raise InputError(problem, key="up", cure=UP_CURE)


def check_heading(form: HullForm) -> None:
    """Refuse a hull whose transom is at the front."""
    fore, aft = form.fore.bluntness, form.aft.bluntness
    if fore > 0.35 and fore > 2 * aft:
        raise InputError(
            f"the hull seems to face the other way: it has a transom, {fore:.0%} of its breadth "
            "wide, at the front",
            key="forward",
            cure=f"{AXES_CURE} If that blunt end is the bow, say so by giving `bow`.",
        )
