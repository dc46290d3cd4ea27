"""Find one blade among a propeller's triangles, and cut it into sections from root to tip."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from icebelt.meshing.blade_section import BladeSection, measure_section, thicker_on_both_sides
from icebelt.meshing.geometry import axis
from icebelt.meshing.rays import ragged_range
from icebelt.meshing.soup import bodies, contour
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

DIAMETER_RANGE_M = (0.4, 15)
STEEPEST_PITCH_DEG = 45  # at 0.7R, where it is a P/D of 2.2
TIP = 0.997  # r/R of the last section
SECTIONS = 64
WHOLE = 0.6  # a section that has both sides over less of its chord is not a blade's
# Of R: a cut lies this far outside its radius. A root often lies at a round share of R, and a cut
# right on it would be whole or broken as the file's last digits fall.
CLEAR = 1e-5
SIDESTEP = 2e-4  # of R: a cut that runs along a crack between loose faces is made this far out
AXIS_CURE = "Check `forward`, and `shaft_point_m` if the shaft does not pass through the origin."


@dataclass(frozen=True)
class BladeCuts:
    radius: float
    hub_radius: float | None  # None where the file holds no hub
    foot_radius: float  # the hub's, or else that of the innermost section, under any fillet
    blades: int  # in the file
    sections: list[BladeSection]  # from the root to the tip


def shaft_frame(triangles: Floats, forward: str, shaft_point_m: Floats) -> Floats:
    """Turn the triangles, without mirroring them, so that the shaft is the x axis, ahead."""
    ahead = axis(forward)
    second = np.roll(np.abs(ahead), 1)
    return (triangles - shaft_point_m) @ np.array([ahead, second, np.cross(ahead, second)]).T


def cut_blade(triangles: Floats, hub_radius: float = 0.0) -> BladeCuts:
    """Whatever lies inside a given `hub_radius` is left out."""
    cutter = _Cutter(triangles)
    R = cutter.radius
    if not DIAMETER_RANGE_M[0] <= 2 * R <= DIAMETER_RANGE_M[1]:
        raise InputError(
            f"the propeller is {2 * R:.4g} m in diameter, but ships' are {DIAMETER_RANGE_M[0]} to "
            f"{DIAMETER_RANGE_M[1]} m",
            key="unit",
            cure=f"Set `unit` to that of the file's numbers, or `scale` for a model. {AXIS_CURE}",
        )
    outlines, beside = (cutter.outlines((0.7 + out) * R) for out in (0, SIDESTEP))
    longest, other = (max(map(_length, each), default=0) for each in (outlines, beside))
    if other > 1.005 * longest or 0 < len(beside) < len(outlines):
        outlines, longest = beside, other
    outlines = [outline for outline in outlines if _length(outline) > 0.3 * longest]
    outlines.sort(key=lambda outline: round(abs(_angle(outline) - np.pi / 2), 3))
    start = measure_section(outlines[0], 0.7 * R, _angle(outlines[0])) if outlines else None
    if start is None or not _is_blade(start):
        cure = f"Export the blade with both face and back, and without a duct. {AXIS_CURE}"
        raise InputError("a cut at 0.7R shows no blade section", key="geometry", cure=cure)
    _check_pitch(start)

    root = _root(cutter, start, min(hub_radius, 0.55 * R))
    if root.radius > 0.55 * R:
        problem = f"the blade's surfaces end at {root.radius / R:.2f}R, well outside any hub"
        raise InputError(problem, key="geometry", cure=f"Export the whole blade. {AXIS_CURE}")
    sections = [root]
    for radius in radii(root.radius, TIP * R, np.linspace(0, 1, SECTIONS))[1:]:
        section = cutter.follow(sections[-1], radius)
        if section is not None and _is_blade(section):
            sections.append(section)
        elif radius - sections[-1].radius > 0.06 * R:
            problem = f"the blade has no whole section at {radius / R:.2f}R"
            raise InputError(problem, key="geometry", cure="Export all its faces.")
    if sections[-1].radius < 0.98 * R:
        problem = f"the blade has no whole section beyond {sections[-1].radius / R:.2f}R"
        raise InputError(problem, key="geometry", cure=f"Export all its faces. {AXIS_CURE}")
    _check_crossing(sections, R)
    hub = _hub_radius(triangles, root, R)
    foot = hub or _root(cutter, root, min(hub_radius, 0.55 * R), fillet=True).radius
    return BladeCuts(R, hub, foot, len(outlines), sections)


def radii(root: float, tip: float, u: Floats) -> Floats:
    """Radii that crowd towards the tip, so that a round tip's chord is a smooth function of u."""
    return root + (tip - root) * np.sin(u * np.pi / 2)


class _Cutter:
    def __init__(self, triangles: Floats):
        self.radius = float(np.hypot(triangles[..., 1], triangles[..., 2]).max())
        self.triangles = triangles
        self.r = np.hypot(triangles[..., 1], triangles[..., 2])
        self.low, self.high = self.r.min(axis=1), self.r.max(axis=1)

    def outlines(self, radius: float) -> list[Floats]:
        """The cut's segments, in groups that lie close together whether or not they are joined."""
        radius += CLEAR * self.radius
        cut = (self.low <= radius) & (self.high > radius)
        segments = contour(self.triangles[cut], self.r[cut] - radius)
        if not len(segments):
            return []
        reach = 0.02 * self.radius
        steps = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) // (reach / 2) + 1
        owner, step = ragged_range(steps.astype(int))
        share = ((step + 0.5) / steps[owner])[:, None]
        points = segments[owner, 0] * (1 - share) + segments[owner, 1] * share
        pairs = owner[scipy.spatial.KDTree(points).query_pairs(reach, output_type="ndarray")]
        selves = np.arange(len(segments)).repeat(2).reshape(-1, 2)
        group = bodies(np.concatenate([selves, pairs]))[: len(segments)]
        return [segments[group == number] for number in np.unique(group)]

    def follow(self, last: BladeSection, radius: float) -> BladeSection | None:
        """The same blade's section at a radius near the last one."""
        section = self._section(last, radius)
        if section and section.whole > 0.99 and section.chord > 0.97 * last.chord:
            return section
        beside = self._section(last, radius + SIDESTEP * self.radius)
        if beside and _extent(beside) > 1.005 * _extent(section):
            return replace(beside, radius=radius)
        return section

    def _section(self, last: BladeSection, radius: float) -> BladeSection | None:
        angle, x = (last.leading + last.trailing) / 2
        middle = np.array([x, radius * np.cos(angle), radius * np.sin(angle)])
        outlines = self.outlines(radius)
        away = [np.linalg.norm(outline - middle, axis=2).min() for outline in outlines]
        # A thick section that is open at both edges falls into two groups.
        near = [
            o for o, d in zip(outlines, away, strict=True) if d <= min(away) + last.thickness / 2
        ]
        if not near or min(away) > last.chord + 0.05 * self.radius:
            return None
        return measure_section(np.concatenate(near), radius, float(angle))


def _length(segments: Floats) -> float:
    return float(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum())


def _extent(section: BladeSection | None) -> float:
    """The length of chord over which both sides were found."""
    return section.chord * section.whole if section else 0.0


def _angle(segments: Floats) -> float:
    return float(np.angle((segments[..., 1] + 1j * segments[..., 2]).mean()))


def _is_blade(section: BladeSection) -> bool:
    turn = abs(section.leading[0] - section.trailing[0])
    return section.whole > WHOLE and turn < 1.5 * np.pi and section.chord < 6 * section.radius


def _check_pitch(section: BladeSection) -> None:
    """A lone blade about the wrong one of the two axes across it has the complementary angle."""
    arc, x = np.abs(section.leading - section.trailing) * [section.radius, 1]
    if (angle := np.degrees(np.arctan2(x, arc))) > STEEPEST_PITCH_DEG:
        raise InputError(
            f"the pitch angle at 0.7R is {angle:.0f}°, but propellers' are under "
            f"{STEEPEST_PITCH_DEG}°",
            key="forward",
            cure=f"{AXIS_CURE} Export a controllable blade at its design pitch.",
        )


def _root(
    cutter: _Cutter, section: BladeSection, hub_radius: float, fillet: bool = False
) -> BladeSection:
    """The innermost section before the hub, a root cap or, unless `fillet`, a steep fillet."""
    R, least = cutter.radius, max(hub_radius, 0.08 * cutter.radius)
    for fine in (0.004, 0.001):
        while section.radius > least + 1e-9:
            outer = section.radius > 0.5 * R
            step = min((0.02 if outer else fine) * R, section.radius - least)
            inner = cutter.follow(section, section.radius - step)
            if inner is None or not _is_blade(inner):
                break
            thickens = (inner.thickness - section.thickness) / step
            widens = (inner.chord - section.chord) / step
            smooth = -0.3 < thickens < 1 and abs(widens) < 2.5
            if not (outer or smooth or (fillet and thickens > 0 and widens > -2.5)):
                break
            section = inner
    return section


def _check_crossing(sections: list[BladeSection], R: float) -> None:
    """Where face and back have passed through each other, the blade thins and thickens again."""
    t = np.array([section.thickness for section in sections])
    pinched = t < 0.5 * thicker_on_both_sides(t)
    crossed = [s.crosses and s.radius < 0.99 * R for s in sections]
    if pinched.any() or any(crossed):
        first = crossed.index(True) if any(crossed) else np.where(pinched, t, np.inf).argmin()
        raise InputError(
            f"face and back cross at {sections[first].radius / R:.2f}R",
            key="geometry",
            cure="Mend the blade's thickness there, and export it again.",
        )


def _hub_radius(triangles: Floats, root: BladeSection, R: float) -> float | None:
    """The largest circle about the shaft in the plane through the middle of the root."""
    cut = contour(triangles, triangles[..., 0] - (root.leading[1] + root.trailing[1]) / 2)
    ends = cut[..., 1] + 1j * cut[..., 2]
    r, turn = np.abs(ends).mean(axis=1), np.abs(np.angle(ends[:, 1] * ends[:, 0].conj()))
    round_ = (np.ptp(np.abs(ends), axis=1) < 0.3 * r * turn) & (r < 1.02 * root.radius)
    r, turn = r[round_], turn[round_]
    for radius in np.unique(np.round(r / R, 3))[::-1] * R:
        ring = np.abs(r - radius) < 0.006 * R
        if turn[ring].sum() > 0.2 * 2 * np.pi:
            return float(np.average(r[ring], weights=turn[ring]))
    return None
