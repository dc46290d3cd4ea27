"""The commands, as functions: project → form → areas and loads → models → solutions → checks."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from icebelt.output import REPORT, RESULTS, Output, held
from icebelt.postproc.check_tables import CSV, XLSX
from icebelt.postproc.results import Command, Results
from icebelt.project import Project
from icebelt.project.reader import revalidated
from icebelt.rules.errors import InputError, SolverError, located
from icebelt.solver.calculix import find_ccx
from icebelt.solver.export.files import FORMATS
from icebelt.stages.belt import assess_belts
from icebelt.stages.blade_jobs import blade_jobs
from icebelt.stages.classes import compare_classes, parse_classes
from icebelt.stages.context import Context, Job, Options, Progress
from icebelt.stages.decks import DeckFolder
from icebelt.stages.machinery import assess_machinery
from icebelt.stages.machinery.loads import PropellerLoads
from icebelt.stages.publish import publish
from icebelt.stages.replay import Replay
from icebelt.stages.rule_sets import apply_class, measure
from icebelt.stages.side import check_frame_supports
from icebelt.stages.side_job import SideJob

SOLVERS = ("auto", "calculix", "builtin")
Folder = str | Path | None


def apply_rules(
    project: Project,
    out: Folder = None,
    *,
    classes: str | Sequence[str] = (),
    cache: bool = True,
    progress: Progress | None = None,
) -> Results:
    """Measure the geometry; find the areas, loads and formula checks. Nothing is solved.

    `classes` sets those classes side by side too: "all", "polar", "baltic", or their names.
    """
    options = Options(classes=parse_classes(classes), cache=cache)
    return execute("rules", project, out, options, progress)


def prepare(
    project: Project,
    out: Folder = None,
    *,
    format: str = "calculix",
    cache: bool = True,
    progress: Progress | None = None,
) -> Results:
    """As `apply_rules`, then sweep, and write the governing positions' decks to `out`/decks.

    `format` is "calculix", "abaqus" or "nastran". Beside the decks go files of the loads alone, a
    table of the cases, and a template for their results.
    """
    return execute("prepare", project, out, Options(format=format, cache=cache), progress)


def check(
    project: Project, out: Folder = None, *, cache: bool = True, progress: Progress | None = None
) -> Results:
    """Judge the results that lie beside the decks that `prepare` wrote: .frd, .vtu or a table."""
    return execute("check", project, out, Options(cache=cache), progress)


def run(
    project: Project,
    out: Folder = None,
    *,
    solver: str = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
    progress: Progress | None = None,
) -> Results:
    """Everything. `out` defaults to the folder `out` beside the project file.

    The built-in solver sweeps the patch, and CalculiX confirms the governing positions. "builtin"
    leaves CalculiX out, "calculix" insists on it, and "auto" uses it if it is there. The bays of a
    belt go to the Dask scheduler at the address `scheduler`, or else to `jobs` local workers.

    Raises `InputError` for bad input, and `SolverError` if the mesher or the solver fails.
    """
    return execute("run", project, out, Options(solver, jobs, scheduler, cache=cache), progress)


def default_folder(project_file: Path | None) -> Path:
    return (project_file.parent if project_file else Path()) / "out"


def require_options(options: Options) -> None:
    for key, choices in (("solver", SOLVERS), ("format", FORMATS)):
        if (given := getattr(options, key)) not in choices:
            raise InputError(
                f"there is no {key} {given!r}", key=key, cure=f"Use {', '.join(choices)}."
            )
    if options.jobs is not None and options.jobs < 1:
        raise InputError(f"{options.jobs} is too few", key="jobs", cure="Use 1 or more.")


def execute(
    command: Command, project: Project, out: Folder, options: Options, progress: Progress | None
) -> Results:
    with begun(command, project, out, options, progress) as (context, output):
        replay = Replay(context, output, *_calculix(context))
        if results := replay.restore():
            return results
        calculate(context, output)
        publish(context, output)
        replay.keep()
    return context.results


@contextmanager
def begun(
    command: Command, project: Project, out: Folder, options: Options, progress: Progress | None
) -> Iterator[tuple[Context, Output]]:
    """Check the input, hold the folder, and put its last results aside."""
    if not isinstance(project, Project):
        raise TypeError(f"{project!r:.80} is not a project. Give icebelt.load(path).")
    with held(default_folder(project.path) if out is None else out) as output:
        output.retire()
        require_options(options)
        output.refuse_foreign(RESULTS, REPORT, CSV, XLSX)
        project = revalidated(project)
        results = Results(command=command, ship=project.ship.name, ice_class=project.ship.ice_class)
        for note in project.notes:
            results.warn(note)
        yield Context(project, results, progress or (lambda *_: None), options=options), output


def calculate(context: Context, output: Output) -> None:
    """Fill the context's results, as its command asks. Only the decks are written."""
    project, results, options = context.project, context.results, context.options
    calculix, absent = _calculix(context)
    with located(file=project.path):
        jobs = _assess(context, results.command != "rules")
        decks = DeckFolder(context, output, jobs)
        if results.command == "prepare":
            decks.prepare(options.format)
        elif results.command == "check":
            decks.results.check()
        elif calculix:
            decks.run(options.jobs, insist=options.solver == "calculix")
        else:
            for job in jobs:
                context.say(f"Checking {job.model.name}")
                job.judge(None)
    if results.unconfirmed:
        results.warn(
            f"The FE figures are the built-in solver's, unconfirmed by CalculiX. {absent}".strip()
        )


def _calculix(context: Context) -> tuple[bool, str]:
    """Whether it is to solve the decks; and if only its absence prevents that, the reason."""
    project, solver = context.project, context.options.solver
    if context.results.command not in ("run", "size") or solver == "builtin":
        return False, ""
    if project.structure or project.belt or project.propeller:
        try:
            find_ccx()
        except SolverError as error:
            if solver == "calculix":
                raise
            return False, str(error)
    return True, ""


def _assess(context: Context, models: bool) -> list[Job]:
    """Apply the rules to each part, and build its FE model if `models` are wanted."""
    results, measured = context.results, measure(context)
    applied, jobs = apply_class(context, measured), list[Job]()
    if measured.sides or context.project.belt:
        results.editions["Buckling"] = "ClassNK Rules Part C, 2011 amendment, 20.2.5-6"
    for shape in measured.sides:
        with located(f"structure[{shape.keys.name}]"):
            side = applied.side(context, shape)
            check_frame_supports(context, shape)
            if side.present and models:
                job = SideJob(context, side)
                jobs += [job, *job.followers()]
            elif side.present:
                results.pending.append(f"the direct calculation of {shape.keys.name}")
    jobs += assess_belts(context, measured, applied, models)
    loads = None
    if applied.blade:
        with located("propeller"):
            jobs += blade_jobs(context, applied.blade, models)
        loads = PropellerLoads.recorded(results, applied.blade)
    assess_machinery(context, loads)
    if context.options.classes:
        compare_classes(context, measured, context.options.classes)
    return jobs
