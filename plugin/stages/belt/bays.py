"""Lay the bays of every belt on the hull."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from icebelt.meshing.side_layout import TOLERANCE_M, SideSpec
from icebelt.meshing.side_surface import Span
from icebelt.project.belt import Belt
from icebelt.project.structure import LONGEST_M, Structure
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError, located
from icebelt.stages.belt.band import STEP_M, Band
from icebelt.stages.context import Context
from icebelt.stages.generated_side import GeneratedShape
from icebelt.stages.rule_sets import Applied


@dataclass(frozen=True)
class Bay:
    """From web frame to web frame, and from deck to deck."""

    belt: Belt
    x_m: Span
    modelled_m: Span  # a bay that a border or the hull's end cuts short is modelled at full length
    number: int = 0  # through all the belts, from aft

    @property
    def name(self) -> str:
        return f"bay-{self.number}"

    @property
    def keys(self) -> Structure:
        return self.belt.bay(self.name, self.modelled_m)


def lay_bays(context: Context, applied: Applied) -> list[Bay]:
    """A bay belongs to the area with the largest load whose patch can reach it."""
    if not context.project.belt:
        return []
    band, bays = Band.of(applied), list[Bay]()
    reach_m = applied.widest_patch_m or 2 * max(spec_of(b).bay_m for b in context.project.belt)

    def precedence(belt: Belt) -> float:
        return band.areas.get(belt.area, 0) if belt.area else np.inf

    for belt in sorted(context.project.belt, key=precedence, reverse=True):
        spec, zero_m = spec_of(belt), context.project.hull.frame_zero_m or 0
        with located(f"belt[{belt.name}]"):
            if spec.bay_m < spec.frame_spacing_m:
                problem = "a bay is shorter than the longitudinals are apart"
                raise InputError(problem, key="web_frames.spacing_mm", cure="Check both spacings.")
            bays += _lay(belt, spec.bay_m, band, zero_m, reach_m, bays)
    bays.sort(key=lambda bay: (bay.x_m[0], bay.belt.z_m[0]))
    bays = [replace(bay, number=number) for number, bay in enumerate(bays, start=1)]
    for keys in context.project.structure:
        if keys.name.casefold() in {bay.name for bay in bays}:
            key = f"structure[{keys.name}].name"
            raise InputError("a bay of the belt has it", key=key, cure="Rename the structure.")
    return bays


def spec_of(belt: Belt) -> SideSpec:
    """As built. It holds for every bay, but for its x."""
    with located(f"belt[{belt.name}]"):
        return GeneratedShape(belt.bay(belt.name, (0, LONGEST_M)), None).spec(0, 0)


def _lay(
    belt: Belt, length: float, band: Band, zero_m: float, reach_m: float, laid: Sequence[Bay]
) -> list[Bay]:
    shell, surface = band.sections(belt.z_m), band.zoning.hull.surface
    if not len(shell):
        cure = f"The hull runs from z = {surface.low[2]:.1f} to {surface.high[2]:.1f} m."
        raise InputError("it misses the hull", key="z_m", cure=cure)
    rivals = [bay for bay in laid if _overlap(bay.belt.z_m, belt.z_m)]
    # The hull ends somewhere between the last section that has shell and the next.
    aft, fore = np.clip([shell[0] - STEP_M, shell[-1] + STEP_M], surface.low[0], surface.high[0])
    ends = [(-np.inf, float(aft)), (float(fore), np.inf)]
    if belt.x_m:
        if other := next((bay.belt for bay in rivals if _overlap(bay.x_m, belt.x_m)), None):
            cure = "Let them meet at a web frame or a deck."
            raise InputError(f"it overlaps the belt {other.name}", key="x_m", cure=cure)
        zero_m, cells = belt.x_m[0], [*range(ceil(np.ptp(belt.x_m) / length - TOLERANCE_M))]
        ends.append((belt.x_m[1], np.inf))
    else:
        at = _sections(belt, band, reach_m)
        cells = np.unique(np.floor((at - zero_m) / length).astype(int)).tolist()
    taken, bays = [*ends, *(bay.x_m for bay in rivals)], []
    sure = float(shell[0]), float(shell[-1])
    for k in cells:
        cell = round(zero_m + k * length, 6), round(zero_m + (k + 1) * length, 6)
        bays += [Bay(belt, part, _whole(part, cell, taken, sure)) for part in _left(cell, taken)]
    if not bays and belt.x_m:
        cure = f"At its heights the hull runs from x = {shell[0]:.1f} to {shell[-1]:.1f} m."
        raise InputError("it misses the hull", key="x_m", cure=cure)
    if not bays:
        problem = f"other belts take all of {belt.area} at its heights"
        raise InputError(problem, key="area", cure="Leave it out, or give x_m in its place.")
    return bays


def _sections(belt: Belt, band: Band, reach_m: float) -> Floats:
    """x all along the belt's area, and for a patch's width into any with a smaller load."""
    ice_class, areas = band.zoning.ice_class, band.areas
    if belt.area is None or belt.area not in areas:
        cure = f"Use {', '.join(areas)}; or give x_m in its place, which suits every class."
        raise InputError(f"{ice_class} has no area {belt.area}", key="area", cure=cure)
    if not areas[belt.area]:
        problem = f"{belt.area} needs no ice strengthening in {ice_class}"
        raise InputError(problem, key="area", cure="Leave this belt out, or give x_m in its place.")
    if not len(x := band.sections(belt.z_m, [belt.area])):
        problem = f"no side of {belt.area} lies between these heights"
        raise InputError(problem, key="z_m", cure="`icebelt rules` draws the areas.")
    strong = [area for area, pressure in areas.items() if pressure >= areas[belt.area]]
    weaker = np.setdiff1d(band.sections(belt.z_m), band.sections(belt.z_m, strong))
    reached = np.searchsorted(x, weaker + reach_m) > np.searchsorted(x, weaker - reach_m)
    x = np.r_[x, weaker[reached]]
    return np.r_[x - STEP_M, x + STEP_M]  # the border lies somewhere between two sections


def _overlap(one: Span, other: Span) -> bool:
    return min(one[1], other[1]) - max(one[0], other[0]) > TOLERANCE_M


def _left(cell: Span, taken: Sequence[Span]) -> Iterator[Span]:
    """The parts of a cell that nothing has taken."""
    start = cell[0]
    for low, high in [*sorted(span for span in taken if _overlap(span, cell)), (cell[1], np.inf)]:
        if low - start > TOLERANCE_M:
            yield round(start, 6), round(low, 6)
        start = max(start, high)


def _whole(part: Span, cell: Span, taken: Sequence[Span], shell: Span) -> Span:
    """A whole bay's length at the part: if it can be, on the shell and clear of what is taken."""
    aft, fore, length = max(part[0], shell[0]), min(part[1], shell[1]), cell[1] - cell[0]
    for start in (aft, fore - length):
        span = round(start, 6), round(start + length, 6)
        if not any(_overlap(span, t) for t in [*taken, (-np.inf, shell[0]), (shell[1], np.inf)]):
            return span
    return cell
