"""The ice belt of either rule set, as points on the hull's side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Self

import numpy as np

from icebelt.loadcases.baltic_zones import BalticZoning
from icebelt.loadcases.zones import OUTSIDE, Zoning
from icebelt.meshing.side_surface import Span
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.stages.rule_sets import Applied

STEP_M, HEIGHTS = 0.05, 41  # of the points that are tried
END_M = 0.005  # from the hull's ends to the first and the last section


@dataclass(frozen=True)
class Band:
    zoning: Zoning | BalticZoning
    areas: Mapping[str, float]  # the pressure on each, in the order of the zoning's labels

    @classmethod
    def of(cls, applied: Applied) -> Self:
        assert applied.zoning
        return cls(applied.zoning, applied.pressures_mpa)

    @property
    def clause(self) -> str:
        return "Annex 1, 1.2.3" if isinstance(self.zoning, Zoning) else "Part I, 8.3.1; FSICR 4.3.1"

    def in_areas(self, x: Floats, z: Floats, areas: Sequence[str]) -> Mask:
        """Of points on an upright side."""
        return np.isin(self._area(x, z), [*map([*self.areas].index, areas)])

    def _area(self, x: Floats, z: Floats) -> Ints:
        if isinstance(self.zoning, Zoning):
            return self.zoning.label(x, z, np.full(x.shape, 90.0))
        return self.zoning.framing_region(x, z)

    def holds(self, x: Floats, z: Floats) -> Mask:
        """Whether points of the shell lie in the ice belt."""
        if isinstance(self.zoning, Zoning):
            return (self.zoning.belt_bottom(x) < z) & (z < self.zoning.belt_top(x))
        return self.zoning.plating_region(x, z) != OUTSIDE

    def strengthened(self, labels: Ints) -> Mask:
        """Of the labels of the zoning's cut."""
        if isinstance(self.zoning, Zoning):
            return np.array([*self.areas.values(), 0])[labels] > 0
        return labels != OUTSIDE

    @cached_property
    def _x_m(self) -> Floats:
        surface = self.zoning.hull.surface
        aft, fore = surface.low[0] + END_M, surface.high[0] - END_M
        return np.linspace(aft, fore, ceil((fore - aft) / STEP_M) + 1)

    def sections(self, z_m: Span, areas: Sequence[str] = ()) -> Floats:
        """x of the close sections that have shell between two heights, or shell of some areas."""
        heights = np.linspace(z_m[0] + 1e-3, z_m[1] - 1e-3, HEIGHTS)
        x, z = np.meshgrid(self._x_m, heights, indexing="ij")
        there = np.isfinite(self.zoning.hull.surface.half_breadth(x, z))
        if areas:
            there &= self.in_areas(x, z, areas)
        return self._x_m[there.any(axis=1)]
