"""A side structure, meshed and ready for a patch. Nothing is solved."""

from dataclasses import replace

from icebelt.loadcases.positions import Placer
from icebelt.postproc.side_checks import Envelope, make_gauge
from icebelt.postproc.side_views import SideViews
from icebelt.solver.deck import plain_name
from icebelt.stages import side_record
from icebelt.stages.context import Context
from icebelt.stages.side import Criterion, Side


class SideModel:
    def __init__(self, context: Context, side: Side):
        context.say(f"Meshing {side.keys.name}")
        self.context, settings = context, context.project.rules
        modelled = side.shape.model(context, side)
        structure, layout = modelled.structure, modelled.layout
        side_record.record_mass(context, side, structure)
        if settings.direct_calculation_members == "girders" and (
            side.spec.web_frame or side.spec.stringer
        ):
            structure = structure.without_frames()
            context.results.assume(
                side.id, "The direct calculation leaves the frames to the formulas."
            )
        criteria = [c for c in side.criteria if c.id != "beam_shear" or structure.beam_members]
        self.side = side = replace(side, criteria=criteria)
        self.structure, self.model = structure, structure.model
        self.placer = Placer(layout, structure, side.loads, side.named_heights)
        self.views = SideViews(side.id, plain_name(self.model.name), structure)
        context.results.assume(
            side.id,
            "The ice rules leave the buckling method and its safety factor to the class society. "
            f"rules.buckling_safety_factor is {settings.buckling_safety_factor:g}, and is inside "
            "the buckling ratio.",
        )
        self.strength = side.keys.yield_mpa, settings.buckling_safety_factor
        self._gauges = {c: make_gauge(c.id, structure, *self.strength) for c in side.criteria}

    def envelopes(self) -> dict[Criterion, Envelope]:
        """An empty one for each check."""
        return {c: Envelope(self.structure, g, c.capacity) for c, g in self._gauges.items()}
