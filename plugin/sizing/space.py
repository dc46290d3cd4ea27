"""The designs that one search chooses among."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from icebelt.project.sizing import Member
from icebelt.sizing.design import Design, Spacings, amount
from icebelt.sizing.screen import Screen
from icebelt.sizing.stock import Stock
from icebelt.stages.steel import Weights


@dataclass(frozen=True)
class Space:
    stock: Stock
    screen: Screen
    weights: Callable[[Spacings], Weights]
    excused: Collection[Member | None] = ()  # whose checks are known to fail

    def mass_t(self, design: Design) -> float:
        weights = self.weights(design.spacings)
        return sum(weights[member] * amount(design[member]) for member in design.members)

    def meets(self, design: Design, member: Member) -> bool:
        """Whether a member meets its formulas."""
        return member in self.excused or self.screen.passes(design, member)
