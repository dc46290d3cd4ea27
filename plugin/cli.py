"""The command line."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import icebelt
from icebelt.command import (
    FAILED,
    INTERRUPTED,
    STOPPED,
    call,
    exit_status,
    explain,
    stop_when_asked,
)
from icebelt.samples import DEFAULT, SAMPLES, copy_sample
from icebelt.summary import plain_console, shown_progress, summarise, summarise_study
from icebelt.supervisor import supervise

if TYPE_CHECKING:
    from icebelt.postproc.results import Results

SUPERVISED = ("rules", "prepare", "check", "run", "size", "study", "doctor")
STUDY_STOPPED = "Stopped. The cases that were finished are kept, and the same command goes on."

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
ProjectFile = Annotated[Path, typer.Argument(help="The project file, or its folder.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", "-o", help="Output folder. Default: out, beside the project."),
]
Solver = Annotated[
    str,
    typer.Option(
        help="calculix confirms the built-in solver; auto does if it is there; or builtin."
    ),
]
Jobs = Annotated[int | None, typer.Option(help="Decks to solve, or local workers, side by side.")]
Scheduler = Annotated[
    str | None, typer.Option(help="A Dask scheduler's address. Default: a local cluster.")
]
Cache = Annotated[bool, typer.Option(help="Use what earlier runs measured, meshed and solved.")]


@app.callback(invoke_without_command=True)
def _options(version: Annotated[bool, typer.Option("--version", help="Show it.")] = False) -> None:
    """Ice-class loads, CalculiX decks and strength checks for hulls and propeller blades."""
    if version:
        plain_console().print(f"icebelt {icebelt.__version__}")
        raise typer.Exit


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="Where to put it.")],
    sample: Annotated[str, typer.Option(help=f"One of {', '.join(SAMPLES)}.")] = DEFAULT,
) -> None:
    """Copy a commented sample project."""
    with _exits():
        path = copy_sample(sample, folder)
    about, _, study, command = SAMPLES[sample]
    step = f"{command} {_quoted(path.with_name(study or path.name))}"
    plain_console().print(f"Wrote {path}: {about}.\nNext: icebelt {step}")


@app.command()
def rules(
    project: ProjectFile,
    out: Out = None,
    classes: Annotated[
        str | None, typer.Option(help="Compare these too: all, polar, baltic, or PC5,IA and so on.")
    ] = None,
    cache: Cache = True,
) -> None:
    """Measure the geometry; find the areas, loads and formula checks. No FE."""
    _finish(_call(icebelt.apply_rules, project, out, classes=classes or (), cache=cache))


@app.command()
def prepare(
    project: ProjectFile,
    out: Out = None,
    format: Annotated[str, typer.Option(help="calculix, abaqus or nastran.")] = "calculix",
    cache: Cache = True,
) -> None:
    """As rules, then write decks and load files of the governing positions to OUT/decks."""
    _call(icebelt.prepare, project, out, format=format, cache=cache)


@app.command()
def check(project: ProjectFile, out: Out = None, cache: Cache = True) -> None:
    """Judge the results that lie beside the prepared decks: .frd, .vtu or a table."""
    _finish(_call(icebelt.check, project, out, cache=cache))


@app.command()
def run(
    project: ProjectFile,
    out: Out = None,
    solver: Solver = "auto",
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    cache: Cache = True,
) -> None:
    """Everything: areas, loads, decks, solution, checks and report."""
    options = {"solver": solver, "jobs": jobs, "scheduler": scheduler, "cache": cache}
    _finish(_call(icebelt.run, project, out, **options))


@app.command()
def size(
    project: ProjectFile,
    out: Out = None,
    solver: Solver = "auto",
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    cache: Cache = True,
) -> None:
    """Find the lightest scantlings that pass, and write them to OUT/sized.toml."""
    options = {"solver": solver, "jobs": jobs, "scheduler": scheduler, "cache": cache}
    _finish(_call(icebelt.size, project, out, **options))


@app.command()
def study(
    study: Annotated[Path, typer.Argument(help="The study file, or its folder.")],
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", help="Output folder. Default: out/NAME, beside NAME.toml."),
    ] = None,
    scheduler: Scheduler = None,
    jobs: Annotated[int | None, typer.Option(help="Local workers, side by side.")] = None,
    cache: Annotated[bool, typer.Option(help="Keep the cases that are finished.")] = True,
) -> None:
    """Many variants of one project, in one table. Run it again to resume."""
    with _exits(stopped=STUDY_STOPPED), shown_progress() as progress:
        table = icebelt.study(
            study, out, scheduler=scheduler, jobs=jobs, cache=cache, progress=progress
        )
    summarise_study(table)
    raise typer.Exit(table.exit_status)


@app.command()
def gui(
    project: Annotated[Path | None, typer.Argument(help="A project to open or to make.")] = None,
    out: Out = None,
) -> None:
    """Open Gmsh, with a panel that edits the project and runs its steps."""
    from icebelt.meshing.gmsh_session import import_gmsh

    with _exits():
        import_gmsh()
        from icebelt.hosts.gmsh_plugin import open_window

        open_window(project, out)


@app.command()
def view(
    out: Annotated[Path, typer.Argument(help="An output folder.")],
    project: Annotated[
        Path | None, typer.Option(help="For moving the patch. Default: the one beside OUT.")
    ] = None,
    save: Annotated[Path | None, typer.Option(help="Write this PNG, with no window.")] = None,
    model: Annotated[str | None, typer.Option(help="hull, blade or a structure's name.")] = None,
    field: Annotated[str | None, typer.Option(help="Such as displacement.")] = None,
    case: Annotated[str | None, typer.Option(help="A load case's number, or envelope.")] = None,
    deformed: Annotated[bool, typer.Option("--deformed", help="Draw the deformed shape.")] = False,
    plating: Annotated[bool, typer.Option(help="Draw the plating.")] = True,
) -> None:
    """Look at the results in 3D: areas, fields, load cases and checks; move the patch."""
    from icebelt.viewer import command

    with _exits():
        command.view(out, project, save, model, field, case, deformed, plating)


@app.command()
def doctor() -> None:
    """Say what is installed and what is missing."""
    from icebelt.doctor import examine

    findings = examine()
    for finding in findings:
        state = "ok" if finding.works else "MISSING" if finding.needed else "limited"
        plain_console().print(f"{finding.name:<9} {state:<8} {finding.detail}")
    if any(finding.needed and not finding.works for finding in findings):
        raise typer.Exit(FAILED)


@app.command()
def freecad(
    action: Annotated[str, typer.Argument(help="install or uninstall.")],
    into: Annotated[Path | None, typer.Option(help="FreeCAD's Mod folder. Default: yours.")] = None,
) -> None:
    """Install the FreeCAD workbench, or remove it."""
    from icebelt.hosts.freecad_install import manage

    with _exits():
        plain_console().print(manage(action, into))


@app.command(hidden=True, context_settings={"ignore_unknown_options": True})
def host(arguments: list[str]) -> None:
    """What the plugins call: see icebelt.hosts.protocol."""
    from icebelt.hosts.protocol import main

    raise typer.Exit(main(arguments))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # a legacy code page lacks the Greek letters
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    stop_when_asked()
    if sys.argv[1:] and sys.argv[1] in SUPERVISED:
        supervise()
    app(prog_name="icebelt")


@contextmanager
def _exits(stopped: str = STOPPED) -> Iterator[None]:
    try:
        yield
        return
    except (Exception, KeyboardInterrupt) as error:
        said, status = explain(error)
    plain_console(stderr=True).print(f"Error: {stopped if status == INTERRUPTED else said}")
    raise typer.Exit(status)


def _call(
    command: Callable[..., "Results"], path: Path, out: Path | None, **options: Any
) -> "Results":
    with _exits(), shown_progress() as progress:
        results, folder = call(command, path, out, progress=progress, **options)
    summarise(results, folder, options.get("format"))
    return results


def _quoted(path: Path) -> str:
    """So that it can be pasted into a shell."""
    text = f"./{path}" if str(path).startswith("-") else str(path)
    return f'"{text}"' if sys.platform == "win32" else shlex.quote(text)


def _finish(results: "Results") -> None:
    raise typer.Exit(exit_status(results))
