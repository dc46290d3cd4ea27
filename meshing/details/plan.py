"""Where each bracket and hole of a side structure stands. Metres."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, pairwise, product
from math import ceil
from typing import TypeVar

import numpy as np

from icebelt.meshing.details.spec import Details, EndBracket, Holes, TrippingBrackets, plural
from icebelt.meshing.side_layout import SLACK, TOLERANCE_M, Kind, Layout, Line
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

MOST_DETAILS = 5000  # of each key


@dataclass(frozen=True)
class Spot:
    """A place along a member: a z if it is vertical, or else an x."""

    member: Line
    vertical: bool
    at_m: float
    judged: bool

    @property
    def x_z_m(self) -> tuple[float, float]:
        return (self.member.at_m, self.at_m) if self.vertical else (self.at_m, self.member.at_m)

    def __str__(self) -> str:
        return "at x = {:.2f} m, z = {:.2f} m".format(*self.x_z_m)


S = TypeVar("S", bound=Spot)


@dataclass(frozen=True)
class End(Spot):
    support: Kind
    way: int  # 1 if it lies forward of its support or above it, or else -1
    keys: EndBracket


@dataclass(frozen=True)
class Tripping(Spot):
    """It stands forward of its member or above it, which is the side of an angle's flange."""

    base: Line | None  # the member that it stands on, if not the shell
    keys: TrippingBrackets


@dataclass(frozen=True)
class Hole(Spot):
    keys: Holes


@dataclass(frozen=True)
class Plan:
    ends: list[End]
    tripping: list[Tripping]
    holes: list[Hole]


def make_plan(layout: Layout, level: dict[Kind, int]) -> Plan:
    """`level` ranks the kinds of member by their depth."""
    details, plan = layout.spec.details or Details(), Plan([], [], [])
    for kind, end in details.brackets.items():
        plan.ends.extend(_limited(_ends(layout, kind, end), f"{kind}s.bracket"))
        if not any(spot.judged and spot.member.kind == kind for spot in plan.ends):
            problem = f"no {plural(kind)} meet a deck or girder that they could be bracketed to"
            raise InputError(problem, key=f"{kind}s.bracket", cure="Leave it out.")
    for kind, plates in details.tripping.items():
        spots = _tripping(layout, kind, plates, level)
        plan.tripping.extend(_limited(spots, f"{kind}s.tripping_brackets"))
        if not any(spot.judged and spot.member.kind == kind for spot in plan.tripping):
            problem = f"no {plural(kind)} in the assessed part have a longer span than this"
            key, cure = f"{kind}s.tripping_brackets.spacing_mm", "Lessen it, or leave them out."
            raise InputError(problem, key=key, cure=cure)
    for kind, holes in details.holes.items():
        plan.holes.extend(_limited(_holes(layout, kind, holes), f"{kind}s.holes"))
        if not any(spot.judged and spot.member.kind == kind for spot in plan.holes):
            problem = f"none lies in the {plural(kind)} of the assessed part"
            raise InputError(problem, key=f"{kind}s.holes", cure="Move them, or leave them out.")
    return plan


def _limited(spots: Iterator[S], key: str) -> list[S]:
    found = [*islice(spots, MOST_DETAILS + 1)]
    if len(found) > MOST_DETAILS:
        problem = f"the model would have over {MOST_DETAILS:,} of them"
        raise InputError(problem, key=key, cure="Assess a smaller part, or leave them out.")
    return found


def _members(layout: Layout, kind: Kind) -> list[Line]:
    return [line for line in (*layout.verticals, *layout.horizontals) if line.kind == kind]


def _crossing(layout: Layout, vertical: bool) -> list[Line]:
    return layout.horizontals if vertical else layout.verticals


def _is_judged(layout: Layout, member: Line, at_m: float, reach_m: float = 0.0) -> bool:
    """Whether a detail that reaches so far to each side of a place is in the assessed part."""
    spec = layout.spec
    across, along = (spec.x_m, spec.z_m)[:: 1 if spec.is_vertical(member.kind) else -1]
    beside = across[0] - TOLERANCE_M <= member.at_m <= across[1] + TOLERANCE_M
    return beside and along[0] - reach_m < at_m < along[1] + reach_m


def _ends(layout: Layout, kind: Kind, keys: EndBracket) -> Iterator[End]:
    spec, vertical = layout.spec, layout.spec.is_vertical(kind)
    supports = [line for line in _crossing(layout, vertical) if line.kind == keys.girder]
    if vertical:
        supports += [Line("deck", z) for z in spec.z_m]
    elif keys.girder and spec.web_frame:  # the model's ends may stand for web frames
        bays = (np.array(layout.x_m) - spec.x_m[0]) / spec.bay_m
        at_bay = spec.fixed_edges | np.isclose(bays, bays.round())
        supports += [Line("web_frame", x) for x, ok in zip(layout.x_m, at_bay, strict=True) if ok]
    low, high = layout.z_m if vertical else layout.x_m
    for member, support, way in product(_members(layout, kind), supports, (1, -1)):
        if low < (beside := support.at_m + way * 1e-3) < high:
            judged = _is_judged(layout, member, beside)
            yield End(member, vertical, support.at_m, judged, support.kind, way, keys)


def _tripping(
    layout: Layout, kind: Kind, keys: TrippingBrackets, level: dict[Kind, int]
) -> Iterator[Tripping]:
    """They stand on the members that cross, and on the shell where those are too far apart."""
    vertical, most = layout.spec.is_vertical(kind), keys.spacing_mm / 1000 + TOLERANCE_M
    crossing = {line.at_m: line for line in _crossing(layout, vertical)}
    supports = [at for at, line in crossing.items() if level[line.kind] >= level[kind]]
    ruler, stations = _ruler(layout, kind), []
    for start, end in pairwise(sorted({*(layout.z_m if vertical else layout.x_m), *supports})):
        places = [start, *(at for at in crossing if start < at < end), end]
        lengths = np.interp(places, *ruler)
        chosen = _evenest(lengths, most)
        stations += [places[k] for k in chosen[1:-1]]
        for low, high in pairwise(lengths[chosen]):
            between = np.linspace(low, high, ceil((high - low) / most) + 1)[1:-1]
            stations += np.interp(between, *ruler[::-1]).tolist()
    for member, at in product(_members(layout, kind), stations):
        yield Tripping(member, vertical, at, _is_judged(layout, member, at), crossing.get(at), keys)


def _ruler(layout: Layout, kind: Kind) -> tuple[Floats, Floats]:
    """Places along a kind of member, and lengths that no assessed one of them exceeds."""
    spec, vertical = layout.spec, layout.spec.is_vertical(kind)
    along = np.linspace(*(layout.z_m if vertical else layout.x_m), 401)
    across = np.linspace(*(spec.x_m if vertical else spec.z_m), 21)[:, None]
    middles = (along[1:] + along[:-1]) / 2
    x, z = (across, middles) if vertical else (middles, across)
    steps = layout.surface.stretch(x, z, vertical).max(axis=0) * np.diff(along)
    return along, np.r_[0, steps.cumsum()]


def _evenest(lengths: Floats, most: float) -> list[int]:
    """The fewest places that leave no wider gap than need be. The two ends are among them."""

    def pick(limit: float) -> list[int]:
        chosen = [0]
        for k in range(1, len(lengths) - 1):
            if lengths[k + 1] - lengths[chosen[-1]] > limit:
                chosen.append(k)
        return [*chosen, len(lengths) - 1]

    gaps = sorted(b - a + TOLERANCE_M for a, b in combinations(lengths, 2) if b - a < most)
    fewest = len(pick(most))
    return next(chosen for gap in [*gaps, most] if len(chosen := pick(min(gap, most))) == fewest)


def _holes(layout: Layout, kind: Kind, keys: Holes) -> Iterator[Hole]:
    """They are spaced as the frames are, so that they can lie between those."""
    spec, vertical = layout.spec, layout.spec.is_vertical(kind)
    if vertical:
        spans = [(spec.z_m[0], layout.z_m[0]), *pairwise([*spec.supports_z_m, layout.z_m[1]])]
    else:
        bays = (np.array(layout.x_m) - spec.x_m[0]) / spec.bay_m
        numbers = range(-ceil(-bays[0] - TOLERANCE_M), ceil(bays[1] - TOLERANCE_M) + 1)
        spans = list(pairwise(spec.x_m[0] + k * spec.bay_m for k in numbers))
    low, high = layout.z_m if vertical else layout.x_m
    for span, member in product(spans, _members(layout, kind)):
        at, length = np.array(span), np.array([0, span[1] - span[0]])
        if vertical:
            at, length = layout.surface.girth(sum(spec.x_m) / 2, span)
        length, places = np.abs(length), np.array(keys.at_mm) / 1000
        if keys.spacing_mm:
            count = int(1000 * length[-1] / keys.spacing_mm + SLACK)
            places = (np.arange(max(count, 1)) + 0.5) * keys.spacing_mm / 1000
        inside = span[0] + 1e-3 * np.sign(span[1] - span[0])
        if places[-1] >= length[-1] > 0 and _is_judged(layout, member, inside):
            raise InputError(
                f"a hole lies beyond the span from {span[0]:.2f} to {span[1]:.2f} m",
                key=f"{kind}s.holes.{'spacing_mm' if keys.spacing_mm else 'at_mm'}",
                cure=f"Put the holes within its {1000 * length[-1]:.0f} mm.",
            )
        for centre in np.interp(places[places < length[-1]], length, at).tolist():
            if low < centre < high:
                judged = _is_judged(layout, member, centre, keys.length_mm / 2000)
                yield Hole(member, vertical, centre, judged, keys)
