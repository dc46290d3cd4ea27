"""The designs that one search chooses among."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from icebelt.project.sizing import Member
from icebelt.sizing.design import Design, Spacings, amount
from icebelt.sizing.screen import Screen
from icebelt.sizing.stock import Stock

Weights = Mapping[Member, float]
"""Tonnes for each millimetre of plate, and for each mm² of a member's section."""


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
