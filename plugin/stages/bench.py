"""A hull under its class, on which any generated side can be tried. It can be sent to a worker."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from icebelt.cache import fingerprint
from icebelt.meshing.hull import HullSurface
from icebelt.postproc.results import Results
from icebelt.project import Project
from icebelt.project.structure import Structure
from icebelt.stages.context import Context, Options
from icebelt.stages.generated_side import GeneratedShape
from icebelt.stages.rule_sets import Applied, Measured
from icebelt.stages.side import Side, SideShape, check_frame_supports


@dataclass(frozen=True)
class Bench:
    project: Project  # only what bears on a side
    hull: HullSurface | None
    rules: Callable[[Context, SideShape], Side]
    options: Options

    @classmethod
    def of(cls, context: Context, measured: Measured, applied: Applied) -> Self:
        whole = context.project
        project = Project(ship=whole.ship, hull=whole.hull, rules=whole.rules)
        surface = measured.hull.hull.surface if measured.hull else None
        return cls(project, surface, applied.side, replace(context.options, scheduler=None))

    @cached_property
    def inputs(self) -> str:
        """What a side's figures depend on besides its keys, as the hull was when it was read."""
        return fingerprint((self.project, self.hull and self.hull.triangles))

    def side(self, keys: Structure) -> tuple[Context, Side]:
        """The side, and a context of its own that holds its formula checks."""
        ship = self.project.ship
        results = Results(command="run", ship=ship.name, ice_class=ship.ice_class)
        context = Context(self.project, results, lambda *_: None, options=self.options)
        shape = GeneratedShape(keys, None if keys.flat else self.hull)
        side = self.rules(context, shape)
        check_frame_supports(context, shape)
        return context, side
