"""`icebelt size`: search, run the result in full, and tighten until CalculiX agrees."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from icebelt.output import Output
from icebelt.pipeline import Folder, begun, calculate
from icebelt.postproc.results import Results
from icebelt.project import Project
from icebelt.project.reader import load, parse, revalidated
from icebelt.project.sizing import Sizing
from icebelt.project.structure import Structure
from icebelt.rules.errors import InputError, located
from icebelt.sizing import files
from icebelt.sizing.belts import BeltPart
from icebelt.sizing.design import Design
from icebelt.sizing.part import Part
from icebelt.sizing.record import record, shortfalls
from icebelt.sizing.structures import StructurePart
from icebelt.solver.calculix import find_ccx
from icebelt.stages.belt.bays import Bay, lay_bays
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context, Options, Progress
from icebelt.stages.input_files import record_input, record_project
from icebelt.stages.publish import publish
from icebelt.stages.rule_sets import apply_class, measure

MOST_RUNS = 8


def size(
    project: Project,
    out: Folder = None,
    *,
    solver: str = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
    progress: Progress | None = None,
) -> Results:
    """Find the lightest scantlings that pass, write them to `out`/sized.toml, and run that.

    Where none is found, the file is nearest.toml, and the verdict is no pass. The other arguments
    are those of `run`.
    """
    return execute_size(project, out, Options(solver, jobs, scheduler, cache=cache), progress)


def execute_size(
    project: Project, out: Folder, options: Options, progress: Progress | None
) -> Results:
    with begun("size", project, out, options, progress) as (first, output):
        context = size_and_run(first, output)
        publish(context, output)
    return context.results


def size_and_run(first: Context, output: Output) -> Context:
    """The context of the sized project's run, ready to publish."""
    project = first.project
    notes = [*files.put_aside(output, spare=project.path)]
    if first.options.solver == "calculix":
        find_ccx()
    with located(file=project.path):
        parts, sized = _parts(first), first.project
        due = parts
        for _ in range(MOST_RUNS):
            sized = _size_all(sized, due, parts)
            context = _run(first, sized, output)
            if not (due := [part for part in parts if part.tighten(context.results)]):
                break
    _conclude(context, project, parts, output, notes)
    return context


def _parts(first: Context) -> list[Part]:
    project = first.project
    _require_parts(project)
    context = _fresh(first, project)
    measured = measure(context)
    applied = apply_class(context, measured)
    bench = Bench.of(context, measured, applied)

    def lay(changed: Project) -> list[Bay]:
        return lay_bays(replace(context, project=changed), applied)

    return [
        *(StructurePart(context, bench, s) for s in project.structure if isinstance(s, Structure)),
        *(BeltPart(context, bench, belt, lay) for belt in project.belt),
    ]


def _require_parts(project: Project) -> None:
    if not (project.structure or project.belt):
        cure = "Add a [[structure]] or a [[belt]]. Its scantlings need not pass."
        raise InputError("there is nothing to size", key="structure", cure=cure)
    for section in ("structure", "belt"):
        names = [keys.name for keys in getattr(project, section)]
        for own in getattr(project.sizing or Sizing(), section):
            if own.name not in names:
                cure = f"Use {' or '.join(names)}." if names else "Leave it out."
                key = f"sizing.{section}[{own.name}].name"
                raise InputError(f"no {section} has it", key=key, cure=cure)


def _size_all(project: Project, due: Sequence[Part], parts: Sequence[Part]) -> Project:
    """A belt's spacing moves its neighbours' bays, so they are verified again."""
    for _ in range(MOST_RUNS):
        before = [Design.of(belt).spacings for belt in project.belt]
        for part in due:
            part.size(project)
            project = part.applied(project, part.outcome.design)
        if [Design.of(belt).spacings for belt in project.belt] == before:
            break
        due = [part for part in parts if isinstance(part, BeltPart)]
    return revalidated(project)


def _fresh(first: Context, project: Project) -> Context:
    return Context(
        project, first.results.model_copy(deep=True), first.progress, options=first.options
    )


def _run(first: Context, sized: Project, output: Output) -> Context:
    """Of the very text that will be written. Its paths lead through the folder."""
    project = parse(files.content(sized, output.folder), output.folder / files.SIZED)
    project._path = sized.path
    context = _fresh(first, revalidated(project))
    calculate(context, output)
    return context


def _conclude(
    context: Context, source: Project, parts: Sequence[Part], output: Output, notes: list[str]
) -> None:
    results, project = context.results, context.project
    short = [part.keys.name for part in parts if shortfalls(part, results)]
    path = output.folder / (files.NEAREST if short else files.SIZED)
    data = files.content(project, output.folder, _caution(results, short))
    record(results, project, parts)
    for keys in (keys for keys in project.structure if not isinstance(keys, Structure)):
        results.warn(f"structure.{keys.name} is your own model, so sizing leaves it as it is.")
    for note in [*notes, *files.put_aside(output)]:
        results.assume("sizing", note)
    output.hand_over(path.name, data)
    _record_inputs(results, source, parts, path)
    context.project = load(path)


def _caution(results: Results, short: Sequence[str]) -> str:
    if short:
        names = " ".join(", ".join(short).split())
        return f"NOT SIZED. Nothing was found that passes for {names}."
    if results.verdict == "pass":
        return ""
    return f'the verdict is "{results.verdict}", from what sizing does not change. See the report.'


def _record_inputs(results: Results, source: Project, parts: Sequence[Part], path: Path) -> None:
    again = source.path is not None and source.path.name == path.name
    record_project(results, source, ", before sizing" * again)
    for part in parts:
        file = part.settings.find("profiles", "catalogue")[1]
        if isinstance(file, Path) and file.is_file():
            record_input(results, file)
