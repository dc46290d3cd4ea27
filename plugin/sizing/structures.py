"""The sizing of a [[structure]]."""

from collections.abc import Sequence
from dataclasses import replace

from icebelt.project import Project
from icebelt.project.structure import Structure
from icebelt.rules.errors import InputError, located
from icebelt.sizing.design import Spacings
from icebelt.sizing.mass import weights_of
from icebelt.sizing.part import Part
from icebelt.sizing.trials import Site
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context
from icebelt.stages.steel import Weights


class StructurePart(Part):
    section = "structure"
    keys: Structure

    def __init__(self, context: Context, bench: Bench, keys: Structure):
        super().__init__(context, bench, keys)
        with located(self.key):
            side = bench.side(keys)[1]
        self.begin(keys.x_m[1] - keys.x_m[0])
        self.start_passes = self.search.passes(self.start) and not side.shape.unmodelled

    def sites(self, spacings: Spacings) -> Sequence[Site]:
        return [Site(replace(self.start, spacings=spacings).on(self.keys))]

    @property
    def _respaced(self) -> bool:
        return self.stock.spacings != [self.start.spacings]

    def weights(self, spacings: Spacings) -> Weights:
        try:
            return weights_of(self.sites(spacings)[0].keys, self.bench.hull, self._respaced)
        except InputError as error:
            key = self.settings.find("frames.spacings_mm", "web_frames.spacings_mm")[0]
            problem = f"with frames {spacings.frames:g} mm apart, {self.key}: {error.problem}"
            raise InputError(problem, key=key, cure="Leave that spacing out.") from None

    def size(self, project: Project) -> None:
        self.outcome = self.conclude()

    def masses_t(self, project: Project) -> tuple[float, float, str]:
        mass_t, said = self.search.space.mass_t, "the assessed part, one side"
        said += ", with as many members to the metre as a long side has" * self._respaced
        return mass_t(self.start), mass_t(self.outcome.design), said
