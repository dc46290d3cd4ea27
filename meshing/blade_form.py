"""A blade as a smooth surface through its measured sections. Metres; the shaft is x, ahead."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from icebelt.meshing.blade_cuts import BladeCuts, radii
from icebelt.meshing.blade_section import ANGLES, EDGE, FRACTIONS, chord_normal
from icebelt.rules.arrays import Floats

RADIAL_SPANS, CHORD_SPANS = 12, 12
# So that a sharp edge or tip still gives valid bricks: the least thickness, as a share of the
# section's greatest, and as a share of the propeller's radius.
LEAST_THICKNESS = (0.02, 2e-4)


def _fit(at: Floats, values: Floats, spans: int) -> scipy.interpolate.BSpline:
    knots = np.quantile(at, np.linspace(0, 1, spans + 1))
    return scipy.interpolate.make_lsq_spline(at, values, np.r_[[at[0]] * 3, knots, [at[-1]] * 3])


@dataclass(frozen=True)
class BladeForm:
    cuts: BladeCuts
    thickening: Callable[[Floats], Floats] | None = None  # a factor on the thickness, from r/R

    @property
    def radius(self) -> float:
        return self.cuts.radius

    @property
    def root(self) -> float:
        return self.cuts.sections[0].radius

    @property
    def tip(self) -> float:
        return self.cuts.sections[-1].radius

    def _u(self, r: Floats | float) -> Floats:
        return np.arcsin(np.clip((r - self.root) / (self.radius - self.root), 0, 1))

    @cached_property
    def _radial(self) -> tuple[scipy.interpolate.BSpline, scipy.interpolate.BSpline]:
        """The two edges, and the two sides' offsets, along the radius."""
        sections = self.cuts.sections
        u = self._u(np.array([s.radius for s in sections]))
        edges = np.array([[s.leading, s.trailing] for s in sections])
        sides = np.array([[s.face, s.back] for s in sections])
        return _fit(u, edges, RADIAL_SPANS), _fit(u, sides, RADIAL_SPANS)

    def _sides(self, r: Floats) -> Floats:
        """(radii, face and back, FRACTIONS): the offsets. Thickening keeps the mean line."""
        sides = self._radial[1](self._u(r))
        if self.thickening is None:
            return sides
        mean = sides.mean(axis=-2, keepdims=True)
        return mean + (sides - mean) * self.thickening(r / self.radius)[..., None, None]

    def _chord_line(self, r: Floats | float) -> tuple[Floats, Floats]:
        """The leading edge, and from there to the trailing edge, as (arc, x)."""
        edges = self._radial[0](self._u(r))
        edges[..., 0] *= np.asarray(r)[..., None]
        return edges[..., 0, :], edges[..., 1, :] - edges[..., 0, :]

    def chord(self, r: Floats | float) -> Floats:
        return np.linalg.norm(self._chord_line(r)[1], axis=-1)

    def pitch(self, r: float) -> float:
        arc, x = self._chord_line(r)[1]
        return float(2 * np.pi * r * abs(x / arc))

    def thickness(self, r: Floats) -> Floats:
        """The section's greatest."""
        return np.ptp(self._sides(r), axis=-2).max(axis=-1)

    def section_area(self, r: Floats) -> Floats:
        return self.chord(r) * np.trapezoid(np.ptp(self._sides(r), axis=-2), FRACTIONS)

    def expanded_area(self, hub_radius: float) -> float:
        """Of one blade, outside the hub. Between the hub and the root it keeps the root's chord."""
        r = radii(hub_radius, self.radius, np.linspace(0, 1, 400))
        return float(np.trapezoid(self.chord(np.minimum(r, self.tip)), r))

    @property
    def right_handed(self) -> bool:
        """Whether it turns clockwise, seen from aft, when it drives ahead."""
        return bool(self._chord_line(0.7 * self.radius)[1][0] < 0)

    @cached_property
    def heading(self) -> int:
        """1 if the sections are cambered forwards or, with no camber, thickest near the forward
        edge; -1 for the opposite; and 0 if they are alike both ways round."""
        face, back = self._radial[1](self._u(np.linspace(0.5, 0.8, 7) * self.radius)).mean(axis=0)
        area = np.trapezoid(back - face, FRACTIONS)
        camber = np.trapezoid(back + face, FRACTIONS) / 2 / area
        centre = np.trapezoid((back - face) * FRACTIONS, FRACTIONS) / area
        if abs(camber) > 0.03:
            return int(np.sign(camber))
        return int(np.sign(0.5 - centre)) if abs(centre - 0.5) > 0.01 else 0

    @property
    def seems_reversed(self) -> bool:
        return self.heading < 0

    def points(self, r: Floats, s: Floats, across: Floats) -> Floats:
        """(radii, chord fractions, across, 3), where `across` runs from face (0) to back (1)."""
        sides = self._sides(r).transpose(2, 0, 1)
        angle = np.arccos(np.clip(1 - 2 * (s - EDGE) / (1 - 2 * EDGE), -1, 1))
        face, back = _fit(ANGLES, sides, CHORD_SPANS)(angle).transpose(2, 1, 0)
        least = np.maximum(LEAST_THICKNESS[0] * self.thickness(r), LEAST_THICKNESS[1] * self.radius)
        t = np.maximum(back - face, least[:, None])
        offset = ((back + face) / 2)[..., None] + t[..., None] * (across - 0.5)
        leading, chord = (part[:, None, None] for part in self._chord_line(r))
        flat = leading + s[:, None, None] * chord + offset[..., None] * chord_normal(chord)
        return _wrap(r[:, None, None], flat)

    def chord_normal_at(self, r: float, s: float) -> Floats:
        """The forward normal of the chord at a radius, taken at a chord fraction."""
        leading, chord = self._chord_line(r)
        angle, (arc, x) = (leading[0] + s * chord[0]) / r, chord_normal(chord)
        return np.array([x, -arc * np.sin(angle), arc * np.cos(angle)])

    def spindle_axis(self) -> tuple[Floats, Floats]:
        """A point and a direction: the radial line through the middle of the root's chord."""
        leading, chord = self._chord_line(self.root)
        middle = _wrap(np.asarray(self.root), leading + chord / 2)
        return middle, middle * [0, 1, 1] / self.root

    def edges_from_spindle(self, share: float) -> tuple[float, float]:
        """The chord's lengths before and behind the spindle axis, at a share of the radius."""
        r, (leading, chord), root = (
            share * self.radius,
            self._chord_line(share * self.radius),
            self._chord_line(self.root),
        )
        spindle = (root[0] + root[1] / 2) * [r / self.root, 1]
        ahead = float((spindle - leading) @ chord / np.linalg.norm(chord))
        return ahead, float(np.linalg.norm(chord)) - ahead

    @cached_property
    def deviation_m(self) -> float:
        """The largest distance of the file's sections from this surface, along its normal."""
        sections = self.cuts.sections
        r = np.array([section.radius for section in sections])
        fitted = self.points(r, FRACTIONS, np.array([0.0, 1.0]))
        normal = np.cross(np.gradient(fitted, axis=0), np.gradient(fitted, axis=1))
        normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
        measured = []
        for section in sections:
            leading, trailing = np.array([section.leading, section.trailing]) * [section.radius, 1]
            offset = np.c_[section.face, section.back][..., None] * chord_normal(trailing - leading)
            measured.append(leading + FRACTIONS[:, None, None] * (trailing - leading) + offset)
        miss = _wrap(r[:, None, None], np.array(measured)) - fitted
        return float(np.abs((miss * normal).sum(axis=-1)).max())


def _wrap(r: Floats, flat: Floats) -> Floats:
    """From (arc, x) on a cylinder to x, y, z."""
    angle = flat[..., 0] / r
    return np.stack([flat[..., 1], r * np.cos(angle), r * np.sin(angle)], axis=-1)
