"""The lattice of a side structure: its node lines in x, in z and in depth."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from icebelt.meshing.details.marks import stations, wishes, with_wishes
from icebelt.meshing.details.plan import Plan, make_plan
from icebelt.meshing.side_layout import TOLERANCE_M, Kind, Layout, SideSpec
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import Profile

BETWEEN_FRAMES = 4  # the least number of elements
OVER_WEB = 3
ASPECT_RATIO = 4
BEYOND = 2  # outside the assessed part, elements are this many times as long, along the frames
MOST_ELEMENTS = 1_000_000
MEMBER_KINDS: tuple[Kind, ...] = ("frame", "web_frame", "stringer")


@dataclass(frozen=True)
class Grid:
    size_mm: float
    x_m: Floats
    z_m: Floats
    depth_m: Floats  # (x, z, depth): along y for square webs, or else along the normal
    level: dict[Kind, int]  # the depth index at which each kind of member ends
    outstand: dict[Kind, int]  # elements across a flange's outstand
    depth_lost: float  # the largest share of a judged member's depth that the model lacks
    plan: Plan
    step_mm: float  # the size that was aimed at over the webs

    def index(self, at_m: float, vertical: bool) -> int:
        """The node line of a vertical member at x, or of a horizontal one at z."""
        return int(np.abs((self.x_m if vertical else self.z_m) - at_m).argmin())


def outstand_mm(profile: Profile) -> float:
    return profile.flange_width / (2 if profile.shape == "T" else 1)


def make_grid(layout: Layout) -> Grid:
    spec = layout.spec
    size = spec.mesh_mm or 1000 * spec.frame_spacing_m / BETWEEN_FRAMES
    profiles = {kind: profile for kind in MEMBER_KINDS if (profile := spec.profile(kind))}
    outstand = {k: max(round(outstand_mm(p) / size), 1) for k, p in profiles.items()}
    across = min(size, 1000 * spec.frame_spacing_m / BETWEEN_FRAMES)
    step = min(size, 2 * across) / 1000
    over = {kind: max(p.model_depth / 1000 / step, OVER_WEB) for kind, p in profiles.items()}
    over |= {"deck": max(over.values())}
    for kind, profile in profiles.items():
        over[kind] += outstand[kind] * profile.flange_width / max(outstand_mm(profile), 1e-9)
    _check_count(layout, over, _fewest(layout, size, across))
    plan = Plan([], [], [])
    trial = [_node_lines(layout, plan, vertical, step, step) for vertical in (False, True)]
    plan = make_plan(layout, _depths(layout, plan, trial[0], trial[1], profiles, step)[1])
    thinnest = 1000 * np.diff(_depths(layout, plan, trial[0], trial[1], profiles, step)[0]).min()
    lines = []
    for vertical in (False, True):  # the node spacing in x, then in z
        widths = [
            outstand_mm(p) / outstand[k]
            for k, p in profiles.items()
            if spec.is_vertical(k) == vertical
        ]
        other = _node_lines(layout, plan, not vertical, across / 1000, across / 1000)
        strip = 1000 * np.diff(other).min() if spec.transverse == vertical else across
        narrowest = min(
            max(min(thinnest, strip), across / ASPECT_RATIO), *filter(None, widths), across
        )
        # The node lines are spaced in the middle section, and others may be longer.
        stretch = layout.surface.stretch(trial[0][:, None], trial[1], vertical)
        middle = layout.surface.stretch(sum(spec.x_m) / 2, trial[1], True) if vertical else 1
        longest = ASPECT_RATIO * narrowest / (stretch / middle).max()
        beyond = 1 if any(hole.vertical == vertical for hole in plan.holes) else BEYOND
        sizes = (size, beyond * size) if spec.transverse == vertical else (across, across)
        lines.append(_node_lines(layout, plan, vertical, *(min(s, longest) / 1000 for s in sizes)))
    _check_count(layout, over, [len(at) - 1 for at in lines])
    depth, level, lost = _depths(layout, plan, lines[0], lines[1], profiles, step)
    return Grid(size, lines[0], lines[1], depth, level, outstand, lost, plan, 1000 * step)


def _fewest(layout: Layout, size_mm: float, across_mm: float) -> list[float]:
    """Elements along x and along z. Curves, thin members and details only add to them."""
    spec, longest = layout.spec, ASPECT_RATIO * across_mm
    counts = []
    for vertical, (part, whole) in enumerate(((spec.x_m, layout.x_m), (spec.z_m, layout.z_m))):
        lengths = 1000 * np.diff([0, np.ptp(part), np.ptp(whole)])
        along = np.minimum([size_mm, BEYOND * size_mm], longest)
        counts.append(
            float((lengths / (along if spec.transverse == vertical else across_mm)).sum())
        )
    return counts


def _check_count(layout: Layout, over: Mapping[Kind, float], counts: Sequence[float]) -> None:
    """`over` is each kind's elements over its web and flange; `counts` those along x and z."""
    up, along = (
        sum(over[m.kind] for m in lines) for lines in (layout.verticals, layout.horizontals)
    )
    if (count := counts[0] * counts[1] + up * counts[1] + along * counts[0]) > MOST_ELEMENTS:
        raise InputError(
            f"the model would have about {float(f'{count:.2g}'):,.0f} elements or more, and "
            f"{MOST_ELEMENTS:,} is the most",
            key="mesh_mm",
            cure="Use a larger size, or assess a smaller part. x_m and z_m are in metres, and "
            "the profiles in millimetres.",
        )


def _node_lines(
    layout: Layout, plan: Plan, vertical: bool, inside_m: float, beyond_m: float
) -> Floats:
    """z of the node lines, or x. Every member stands on one."""
    spec = layout.spec
    members, ends = (layout.horizontals, layout.z_m) if vertical else (layout.verticals, layout.x_m)
    low, high = spec.z_m if vertical else spec.x_m
    needed = np.round([*ends, *(line.at_m for line in members), *stations(plan, vertical)], 9)
    breaks = np.array(with_wishes(set(needed), wishes(layout, plan, vertical), inside_m))
    lines = [breaks[:1]]
    for start, end in pairwise(breaks):
        at = length = np.linspace(start, end, 101)
        if vertical:
            at, length = layout.surface.girth(sum(spec.x_m) / 2, (start, end))
        inside = end > low + TOLERANCE_M and start < high - TOLERANCE_M
        count = ceil((length[-1] - length[0]) / (inside_m if inside else beyond_m) - 0.01)
        lines.append(
            np.interp(np.linspace(length[0], length[-1], max(count, 1) + 1)[1:], length, at)
        )
    return np.concatenate(lines)


def _true_depth(layout: Layout, x: Floats, z: Floats) -> Callable[[Kind, Profile], Floats]:
    """A square web's depth is measured across the member, so along y it is longer."""

    def depth(kind: Kind, profile: Profile) -> Floats:
        stretch = layout.surface.stretch(x, z, layout.spec.is_vertical(kind))
        return profile.model_depth / 1000 * (stretch if layout.spec.square_webs else stretch**0)

    return depth


def _depths(
    layout: Layout,
    plan: Plan,
    x_m: Floats,
    z_m: Floats,
    profiles: dict[Kind, Profile],
    size_m: float,
) -> tuple[Floats, dict[Kind, int], float]:
    """Node levels in depth, which crossing members share.

    Where two members would end within a sliver of each other, or one would pass the centreplane,
    it is made shallower, which is on the safe side.
    """
    x, z = np.meshgrid(x_m, z_m, indexing="ij")
    depth_of = _true_depth(layout, x, z)
    true = {kind: depth_of(kind, profile) for kind, profile in profiles.items()}
    judged = _judged(layout.spec, x, z)
    sliver = size_m / ASPECT_RATIO
    groups: list[list[Kind]] = []
    for kind in sorted(true, key=lambda kind: true[kind][judged].mean()):
        if groups and (true[kind] - true[groups[-1][0]])[judged].mean() < sliver:
            groups[-1].append(kind)
        else:
            groups.append([kind])
    ends = [np.min([true[kind] for kind in group], axis=0) for group in groups]
    if layout.surface.spline is not None:
        across = 1 if layout.spec.square_webs else layout.surface.inward(x, z)[..., 1]
        ends[-1] = np.minimum(ends[-1], -layout.surface.y(x, z) / across)
    for k in reversed(range(len(ends) - 1)):
        ends[k] = np.minimum(ends[k], np.maximum(ends[k + 1] - sliver, 0.75 * ends[k + 1]))

    end_of = {kind: end for group, end in zip(groups, ends, strict=True) for kind in group}
    legs = dict.fromkeys((s.member.kind, s.keys.leg_mm(s.support) / 1000) for s in plan.ends)
    toes = [(end_of[kind], end_of[kind] + leg) for kind, leg in legs]
    levels, level, lost = [np.zeros(x.shape)], {}, 0.0
    for group, end in zip(groups, ends, strict=True):
        start, nominal = levels[-1], profiles[group[0]].model_depth / 1000
        square_on = ((end - start) * nominal / true[group[0]])[judged].mean()
        count = max(ceil(square_on / size_m - 0.01), OVER_WEB - len(levels) + 1, 1)
        levels += _levels(start, end, count, toes, judged)
        for kind in group:
            level[kind] = len(levels) - 1
            lost = max(lost, float((1 - end / true[kind])[judged].max()))
    arms = {s.member.kind: s.keys.arm_mm / 1000 for s in plan.ends if s.support == "deck"}
    decked = [end_of[kind] + arm for kind, arm in arms.items()]
    if decked and (np.max(decked, axis=0) > ends[-1] - sliver).any():  # it goes on past the toes
        end = np.max([ends[-1], *decked], axis=0) + size_m
        count = ceil((end - ends[-1])[judged].mean() / size_m - 0.01)
        levels += _levels(ends[-1], end, count, toes, judged)
    level["deck"] = len(levels) - 1
    return np.stack(levels, axis=-1), level, lost


def _levels(
    start: Floats, end: Floats, count: int, legs: list[tuple[Floats, Floats]], judged: Floats
) -> list[Floats]:
    """At least so many, with one where each bracket's leg ends, on the whole."""
    shares = [[count * ((at - start) / (end - start))[judged].mean() for at in leg] for leg in legs]
    breaks = with_wishes([0, count], [(root, toe) for root, toe in shares], 1)
    steps = [np.linspace(a, b, ceil(b - a - 0.01) + 1)[1:] for a, b in pairwise(breaks)]
    return [start + (end - start) * k / count for k in np.concatenate(steps)]


def _judged(spec: SideSpec, x: Floats, z: Floats) -> Floats:
    inside = [(a > lo - 0.01) & (a < hi + 0.01) for a, (lo, hi) in ((x, spec.x_m), (z, spec.z_m))]
    return inside[0] & inside[1]
