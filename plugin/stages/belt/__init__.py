"""The whole belt: every bay by the built-in solver, and then the governing bays as jobs."""

from icebelt.stages.belt.assess import assess_bays
from icebelt.stages.belt.band import Band
from icebelt.stages.belt.bay_job import Governing
from icebelt.stages.belt.bays import lay_bays
from icebelt.stages.belt.covers import covers
from icebelt.stages.belt.record import BeltRecord
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context, Job
from icebelt.stages.rule_sets import Applied, Measured


def assess_belts(context: Context, measured: Measured, applied: Applied, models: bool) -> list[Job]:
    if not (context.project.belt and applied.zoning):
        return []
    bench, bays = Bench.of(context, measured, applied), lay_bays(context, applied)
    found = assess_bays(context, bench, bays, models)
    record = BeltRecord(context, Band.of(applied), found, covers(measured.sides))
    if not models:
        context.results.pending.append("the direct calculation of the belt")
    return Governing(context, bench, record).jobs()
