"""A project's rules and formulas, in memory: with no tables of least scantlings and no report."""

from helpers import SHIP

from icebelt.postproc.results import Results
from icebelt.project.schema import Project
from icebelt.stages.context import Context
from icebelt.stages.machinery import assess_machinery
from icebelt.stages.machinery.loads import PropellerLoads
from icebelt.stages.rule_sets import apply_class, measure


def context_of(ship=SHIP, **sections):
    project = Project.model_validate({"ship": ship, **sections})
    return Context(project, Results(command="rules", ship="", ice_class=""), print, brief=True)


def assess(ship=SHIP, **sections):
    """The context, and the sides."""
    context = context_of(ship, **sections)
    measured = measure(context)
    applied = apply_class(context, measured)
    sides = [applied.side(context, shape) for shape in measured.sides]
    context.brief = False
    loads = applied.blade and PropellerLoads.recorded(context.results, applied.blade)
    assess_machinery(context, loads)
    return context, sides
