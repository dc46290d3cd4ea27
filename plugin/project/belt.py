"""The [[belt]] sections: the side structure of a whole hull area, assessed bay by bay."""

from typing import Self

from pydantic import model_validator

from icebelt.project.base import Range, Section
from icebelt.project.named_items import Name
from icebelt.project.side_keys import AreaName, Steel
from icebelt.project.structure import LONGEST_M, Scantlings, Structure
from icebelt.rules.errors import InputError

RESERVED = ("along", "bays", "coverage", "expansion", "hull", "mass", "summary", "uncovered")


class _Extent(Section):
    name: Name
    area: AreaName | None = None
    x_m: Range | None = None


class Belt(Scantlings, Steel, _Extent):
    """`area` or `x_m` says how far it runs. Its loads always come from the zoning."""

    def bay(self, name: str, x_m: tuple[float, float]) -> Structure:
        """A stretch of it, as a structure of its own."""
        keys = self.model_dump(exclude={"name", "area", "x_m"}, exclude_none=True)
        return Structure(**keys, name=name, x_m=x_m, sweep_past_ends=True)

    @model_validator(mode="after")
    def _one_extent(self) -> Self:
        if self.name in RESERVED:
            problem = f"the results have belt.{self.name} for all belts together"
            raise InputError(problem, key="name", cure="Choose another.")
        if (self.area is None) == (self.x_m is None):
            cure = 'Give area = "Mi", say, or else x_m.'
            raise InputError("a belt needs one extent", key="area", cure=cure)
        if self.x_m:
            self.require_extent("x_m", self.x_m, LONGEST_M)
        return self
