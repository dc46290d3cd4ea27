"""The whole belt, bay by bay."""

from icebelt.stages.context import Context, Job
from icebelt.stages.rule_sets import Applied, Measured


def assess_belts(context: Context, measured: Measured, applied: Applied, models: bool) -> list[Job]:
    context.results.pending += [f"the belt {belt.name}" for belt in context.project.belt]
    return []
