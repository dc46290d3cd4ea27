"""From a table's few sections to the many through which a blade's form is fitted."""

import numpy as np
import scipy

from icebelt.meshing.blade_cuts import SECTIONS, TIP, BladeCuts, radii
from icebelt.meshing.blade_section import FRACTIONS, BladeSection
from icebelt.meshing.blade_tables.table import BladeTable, TableSection, slid
from icebelt.meshing.cells import at_line
from icebelt.rules.arrays import Floats

REACH = 0.051  # of R: how far a blade is carried inwards from its first radius, to the hub
# A pointed tip ends where its chord is down to twice its thickness, or to this share of R.
LEAST_CHORD, LEAST_TIP = 0.04, 0.95
_ANGLES = np.linspace(0, np.pi, 161)
_FRACTIONS = (1 - np.cos(_ANGLES)) / 2


def loft(table: BladeTable, right_handed: bool, hub_radius: float | None = None) -> BladeCuts:
    """The generator line is the z axis. The blade starts at `hub_radius`, or the table's own."""
    R, first, last = table.diameter / 2, table.sections[0], table.sections[-1]
    own = table.hub_diameter / 2 if table.hub_diameter else None
    root = min(hub_radius or own or first.radius, 0.55 * R)
    if first.radius - root > REACH * R or first.radius > 0.55 * R:
        problem = f"the table starts at {table.name(first)}, and the hub ends at {root / R:.3g}R"
        raise at_line(first.line, problem, "Add the section at the hub.")
    blade = _Interpolated(table)
    ends = np.linspace(LEAST_TIP * R, min(TIP * R, last.radius), 40)
    chord, thickness = blade.along(blade.line[:, 0], ends), blade.along(blade.greatest, ends)
    wide = np.logical_and.accumulate(chord > np.maximum(2 * thickness, LEAST_CHORD * R))
    tip = ends[max(wide.sum() - 1, 0)]
    sections = blade.sections(radii(root, tip, np.linspace(0, 1, SECTIONS)), right_handed)
    return BladeCuts(R, own, own or first.radius, 1, sections)


class _Interpolated:
    def __init__(self, table: BladeTable):
        self.table, last = table, table.sections[-1]
        self.known = np.array([section.radius for section in table.sections])
        self.line = np.array([_line(section) for section in table.sections])
        thickness, self.camber = np.array([_resampled(s) for s in table.sections]).swapaxes(0, 1)
        self.greatest = thickness.max(axis=1)
        self.shape = thickness / np.where(self.greatest > 0, self.greatest, 1)[:, None]
        if not self.greatest[-1] or not last.chord:
            self.shape[-1] = self.shape[-2]
            self.greatest[-1] = self.greatest[-1] or last.thickness or 0

    def along(self, values: Floats, r: Floats) -> Floats:
        """Against the root of the distance from the tip, of which a round tip's chord is a smooth
        function. Inside the first radius they go on straight."""
        known, R = self.known, self.table.diameter / 2
        w_known, w = (-np.sqrt(np.maximum(R - radius, 0)) for radius in (known, r))
        slope = (values[1] - values[0]) / (known[1] - known[0])
        inside = np.multiply.outer(np.minimum(r - known[0], 0), slope)
        return fair(w_known, values, np.maximum(w, w_known[0])) + inside

    def sections(self, r: Floats, right_handed: bool) -> list[BladeSection]:
        line, greatest = self.along(self.line, r), self.along(self.greatest, r)
        if (gone := np.c_[line[:, :2], greatest].min(axis=1) <= 0).any():
            near = self.table.sections[np.abs(self.known - r[gone][0]).argmin()]
            problem = (
                f"the blade dwindles to nothing at {2 * r[gone][0] / self.table.diameter:.3f}R"
            )
            raise at_line(near.line, problem, "Check the figures here, or add a radius.")
        shape, camber = np.maximum(self.along(self.shape, r), 0), self.along(self.camber, r)
        half = shape / shape.max(axis=1, keepdims=True) * greatest[:, None] / 2
        sides = np.stack([camber + half, camber - half], axis=1)
        return [_wrapped(r[k], line[k], sides[k], right_handed) for k in range(len(r))]


def fair(x: Floats, y: Floats, at: Floats) -> Floats:
    """Cubics that follow any parabola exactly, but do not overshoot where the figures only rise
    or only fall."""
    slope = np.gradient(y, x, axis=0, edge_order=2)
    step = np.diff(y, axis=0) / np.diff(x).reshape(-1, *[1] * (y.ndim - 1))
    step = np.concatenate([step[:1], step[:1], step, step[-1:], step[-1:]])
    near = np.array([step[k : k + len(x)] for k in range(4)])
    limit = 3 * np.abs(near[1:3]).min(axis=0)
    slope = np.where((near >= 0).all(axis=0), np.clip(slope, 0, limit), slope)
    slope = np.where((near <= 0).all(axis=0), np.clip(slope, -limit, 0), slope)
    return scipy.interpolate.CubicHermiteSpline(x, y, slope)(at)


def _line(section: TableSection) -> tuple[float, float, float, float]:
    """Chord, pitch, skew and rake, between the first and the last station."""
    start, end = section.offsets.fractions[[0, -1]] if section.chord else (0, 1)
    skew, rake = slid(section.radius, section.pitch, section.chord * (start + end - 1) / 2)
    return section.chord * (end - start), section.pitch, section.skew + skew, section.rake + rake


def _resampled(section: TableSection) -> tuple[Floats, Floats]:
    """Thickness and camber. A round nose's thickness is a smooth function of the angle."""
    offsets = section.offsets
    if not section.chord:
        return np.full(len(_ANGLES), offsets.thickness.max(initial=0)), np.zeros(len(_ANGLES))
    s = (offsets.fractions - offsets.fractions[0]) / np.ptp(offsets.fractions)
    thickness = fair(np.arccos(1 - 2 * s), np.maximum(offsets.thickness, 0), _ANGLES)
    return np.maximum(thickness, 0), fair(s, (offsets.back + offsets.face) / 2, _FRACTIONS)


def _wrapped(radius: float, line: Floats, sides: Floats, right_handed: bool) -> BladeSection:
    """The chord joins the middles of the two edges, which the pitch line need not do."""
    chord, pitch, skew, rake = line
    # Points on the unrolled cylinder, as arc + i·x, with the arc in the sense of rotation.
    ahead = np.exp(1j * np.arctan2(pitch, 2 * np.pi * radius))
    outline = -skew * radius - 1j * rake + ((0.5 - _FRACTIONS) * chord + 1j * sides) * ahead
    ends = outline[:, [0, -1]].mean(axis=0)
    local = (outline - ends[0]) / (ends[0] - ends[1])
    back, face = (
        np.interp(FRACTIONS, np.maximum.accumulate(-side.real), side.imag) * abs(ends[0] - ends[1])
        for side in local
    )
    turn = np.pi / 2 + ends.real / radius * (1 if right_handed else -1)
    leading, trailing = np.c_[turn, ends.imag]
    return BladeSection(float(radius), leading, trailing, back, face, 1.0)
