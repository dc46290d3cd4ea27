"""One cylindrical section of a blade, from the segments in which a cylinder cuts its triangles."""

from dataclasses import dataclass, replace

import numpy as np

from icebelt.rules.arrays import Floats

# Chord fractions at which a section is sampled: dense at the edges, and stopping just inside them.
EDGE = 0.002
ANGLES = np.linspace(0, np.pi, 81)
FRACTIONS = EDGE + (1 - 2 * EDGE) * (1 - np.cos(ANGLES)) / 2
CRACK = 2e-4  # of the chord: a gap this narrow between loose faces is closed


@dataclass(frozen=True)
class BladeSection:
    """The leading edge is the chord's forward end, and the back is the forward side."""

    radius: float
    leading: Floats  # angle about the shaft (rad), and x
    trailing: Floats
    back: Floats  # offsets from the chord line at FRACTIONS, forwards positive
    face: Floats
    whole: float  # the share of the chord over which both sides were found

    def thickened(self, factor: float) -> "BladeSection":
        """About its mean line."""
        mean, half = (self.back + self.face) / 2, factor * (self.back - self.face) / 2
        return replace(self, back=mean + half, face=mean - half)

    @property
    def chord(self) -> float:
        return float(np.hypot(*((self.trailing - self.leading) * [self.radius, 1])))

    @property
    def thickness(self) -> float:
        return float((self.back - self.face).max())

    @property
    def crosses(self) -> bool:
        """Whether the thickness falls to nothing between two thicker parts of the chord."""
        t = self.back - self.face
        beside = thicker_on_both_sides(t)
        return bool(((t < 0.25 * beside) & (beside > 0.05 * t.max())).any())


def thicker_on_both_sides(t: Floats) -> Floats:
    """At each place, the greatest thickness that is reached both before it and after it."""
    return np.minimum(np.maximum.accumulate(t), np.maximum.accumulate(t[::-1])[::-1])


def chord_normal(chord: Floats) -> Floats:
    """The unit normal of a chord (arc, x) that points forwards."""
    normal = chord[..., ::-1] * [-1, 1] / np.linalg.norm(chord, axis=-1, keepdims=True)
    return normal * np.where(normal[..., 1:] < 0, -1, 1)


def measure_section(segments: Floats, radius: float, near_angle: float) -> BladeSection | None:
    """`segments` is (n, 2, 3) with the shaft along x; angles are kept within π of `near_angle`."""
    turn = (segments[..., 1] + 1j * segments[..., 2]) * np.exp(-1j * near_angle)
    flat = np.stack([(np.angle(turn) + near_angle) * radius, segments[..., 0]], axis=-1)
    points = flat.reshape(-1, 2)
    ends = points[:2]
    for _ in range(3):  # the two points farthest apart
        ends = np.array([points[np.linalg.norm(points - ends[0], axis=1).argmax()], ends[0]])
    if np.linalg.norm(ends[1] - ends[0]) < 1e-9 * radius:
        return None
    ends = ends[np.argsort(-ends[:, 1])]
    for _ in range(3):  # the farthest point of a blunt edge is a corner, so centre the ends
        chord, normal = ends[1] - ends[0], chord_normal(ends[1] - ends[0])
        along = (flat - ends[0]) @ chord / (chord @ chord)
        first, last = along.min(), along.max()
        back, face, whole = _sides((along - first) / (last - first), (flat - ends[0]) @ normal)
        middle = (back + face)[[0, -1]] / 2
        ends = ends[0] + np.outer([first, last], chord) + np.outer(middle, normal)
    line = np.interp(FRACTIONS, [0, 1], middle)
    leading, trailing = ends / [radius, 1]
    return BladeSection(radius, leading, trailing, back - line, face - line, whole)


def _sides(along: Floats, offset: Floats) -> tuple[Floats, Floats, float]:
    """The outline's two sides at FRACTIONS, bridging any hole, and the share that has no hole."""
    (s0, s1), (y0, y1) = along.T, offset.T
    s = FRACTIONS[:, None]
    hit = (np.minimum(s0, s1) - CRACK <= s) & (s < np.maximum(s0, s1) + CRACK)
    y = y0 + (y1 - y0) * np.clip((s - s0) / np.where(s1 == s0, 1, s1 - s0), 0, 1)
    back, face = np.where(hit, y, -np.inf).max(axis=1), np.where(hit, y, np.inf).min(axis=1)
    both = back - face > max(0.003 * (back - face).max(), 0)
    if both.sum() < 2:
        return np.zeros(len(s)), np.zeros(len(s)), 0.0
    found = back.copy()
    back, face = (np.interp(FRACTIONS, FRACTIONS[both], side[both]) for side in (back, face))
    one = ~both & hit.any(axis=1)
    on_back = np.abs(found - back) < np.abs(found - face)
    back, face = np.where(one & on_back, found, back), np.where(one & ~on_back, found, face)
    return back, face, float(np.average(both, weights=np.gradient(FRACTIONS)))
