"""Which members can be built together."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations

from icebelt.project.sizing import Member
from icebelt.project.structure import Structure
from icebelt.sizing.design import Design, Option, noun, section
from icebelt.stages.details import details_of
from icebelt.stages.steel import KINDS

DEPTH_RATIO = 1.5
DEEPER_MM = 1.0


@dataclass(frozen=True)
class Fit:
    """A girder's web is deeper than a lesser member, by a ratio and by a bracket's leg."""

    lesser: Member
    girder: Member
    ratio: float
    leg_mm: float

    def least_web_mm(self, lesser: Option) -> float:
        height = section(lesser).height
        return max(self.ratio * height, height + max(self.leg_mm, DEEPER_MM))

    def holds(self, design: Design) -> bool:
        return section(design[self.girder]).web_height >= self.least_web_mm(design[self.lesser])

    def need(self, lesser: Option) -> str:
        least = self.least_web_mm(lesser)
        return f"{noun(self.lesser)} of {lesser} need {noun(self.girder)} {least:.0f} mm deep"


def fits_of(keys: Structure, ratio: float, fixed: Collection[Member]) -> Iterator[Fit]:
    """Two members that are both fixed are the user's own affair."""
    details = details_of(keys, 0)
    crossed = "stringers" if keys.framing == "transverse" else "web_frames"
    for lesser, girder in combinations(Design.of(keys).members[1:], 2):
        if lesser not in fixed or girder not in fixed:
            end = details.brackets.get(KINDS[lesser]) if details else None
            leg = end.girder_arm_mm if end and end.girder == KINDS[girder] else 0
            yield Fit(lesser, girder, ratio if (lesser, girder) == ("frames", crossed) else 1, leg)
