"""Assess bays side by side, each in a model of its own, and keep only their figures."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

from icebelt.cache.store import OFF
from icebelt.postproc.results import Check, Results, Value
from icebelt.project.belt import Belt
from icebelt.project.structure import Structure
from icebelt.rules.errors import IcebeltError, InputError, NotStrengthened
from icebelt.stages.belt.bays import Bay
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context
from icebelt.stages.side_job import SideJob
from icebelt.workers import Failure, run_tasks

NAME = "bay"  # a bay's figures do not depend on its number


@dataclass(frozen=True)
class Findings:
    """Of one side, by the last part of their ids."""

    checks: dict[str, Check] = field(default_factory=dict)
    values: dict[str, Value] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    unmodelled: str = ""  # why it has no direct calculation, and perhaps no formula checks either
    fault: InputError | None = None  # if that lies in the input
    strengthened: bool = True

    @property
    def off_the_side(self) -> bool:
        """Whether it is the hull that keeps it from being modelled, whatever its scantlings."""
        return self.fault is not None and self.fault.key in ("x_m", "z_m")


@dataclass(frozen=True, kw_only=True)
class BayResult(Findings):
    bay: Bay
    left_to: str = ""  # the structure that takes the place of an unmodelled bay


def findings_of(results: Results, name: str) -> Findings:
    prefix = f"structure.{name}."
    return Findings(
        {id.removeprefix(prefix): check for id, check in results.checks.items()},
        {id.removeprefix(prefix): value for id, value in results.values.items()},
        [text.removeprefix(prefix[:-1]).lstrip(":. ") for text in results.warnings],
    )


def assess_bays(
    context: Context, bench: Bench, bays: Sequence[Bay], models: bool
) -> list[BayResult]:
    """By the formulas and, with `models`, by the built-in solver."""
    options, doing = context.options, "Assessing the belt's bays"
    tasks = [(bay.belt.bay(NAME, bay.modelled_m), models) for bay in bays]
    scheduler, jobs = (options.scheduler, options.jobs) if models else (None, 1)
    cache = OFF if scheduler else context.cache  # its workers' libraries are not known here
    slots = [cache.slot("bay", (bench.inputs, task)) for task in tasks]
    found: list[Findings | None] = [slot.get() for slot in slots]
    due = [number for number, known in enumerate(found) if known is None]
    context.progress(doing, len(bays) - len(due), len(bays))
    work = _assess, bench, [tasks[number] for number in due]
    done = run_tasks(*work, scheduler=scheduler, jobs=jobs, progress=context.progress)
    with closing(done):
        for k, outcome in done:
            each = Findings(unmodelled=outcome.reason) if isinstance(outcome, Failure) else outcome
            found[due[k]] = each
            if each.unmodelled and not each.fault:
                context.repeatable = False
            else:
                slots[due[k]].put(each)
            context.progress(doing, len(bays) - found.count(None), len(bays))
    return [BayResult(**vars(each), bay=bay) for each, bay in zip(found, bays, strict=True)]


def require_sound(belt: Belt, found: Sequence[BayResult]) -> None:
    """A fault that leaves no bay modelled, and is not the hull's doing, is the belt's own."""
    key, loaded = f"belt[{belt.name}]", [each for each in found if each.strengthened]
    if not loaded:
        cure = "Move it into the ice belt; `icebelt rules` draws the areas."
        raise InputError("no part of it needs strengthening", key=f"{key}.z_m", cure=cure)
    faults = [each.fault for each in loaded if each.fault and not each.off_the_side]
    if faults and all(each.unmodelled for each in loaded):
        key = f"{key}.{faults[0].key}".rstrip(".")
        raise InputError(faults[0].problem, key=key, cure=faults[0].cure)


def _assess(bench: Bench, task: tuple[Structure, bool]) -> Findings:
    (keys, models), found = task, Findings()
    try:
        context, side = bench.side(keys)
        found = findings_of(context.results, NAME)
        if models and side.present:
            SideJob(context, side).judge(None)
    except NotStrengthened:
        return Findings(strengthened=False)
    except InputError as error:
        return replace(found, unmodelled=error.problem, fault=error)
    except IcebeltError as error:
        return replace(found, unmodelled=str(error))
    return findings_of(context.results, NAME)
