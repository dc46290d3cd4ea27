"""What the command line, the plugins and the viewer share: a command, and how it ended."""

import math
import signal
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import icebelt
from icebelt.output import CALCULIX_ONLY, held
from icebelt.rules.errors import InputError, SolverError

if TYPE_CHECKING:
    from icebelt.postproc.results import Results

FAILED, BAD_INPUT, SOLVER_FAILED, INTERRUPTED = 1, 2, 3, 130
STOPPED = "Stopped before the results were written."
ECHO_S = 1  # a launcher may pass on a signal that the terminal has sent already
_FILL = "and put its stresses beside it as NAME.csv, laid out like NAME-template.csv"
_SOLVING = {
    "calculix": "Solve each .inp with `ccx -i NAME`",
    "abaqus": f"Solve each .inp with `abaqus job=NAME`, {_FILL}",
    "nastran": f"Solve each .bdf with `nastran NAME.bdf`, {_FILL}",
}


def stop_signals() -> list[signal.Signals]:
    """Ctrl-C, a batch system's request and a closed terminal; not one that nohup has turned off."""
    known = (signal.Signals[n] for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n))
    return [number for number in known if signal.getsignal(number) != signal.SIG_IGN]


def stop_when_asked() -> None:
    """Each signal acts as Ctrl-C. Its echo must not cut the clearing up short."""
    last = -math.inf

    def stop(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > ECHO_S:
            last = time.monotonic()
            raise KeyboardInterrupt

    for number in stop_signals():
        signal.signal(number, stop)


def call(
    command: Callable[..., "Results"], path: Path, out: Path | None, **options: Any
) -> tuple["Results", Path]:
    """The results of a command on a project file, and the folder that they are in."""
    from icebelt.pipeline import default_folder
    from icebelt.project.reader import project_file

    path = project_file(path)
    folder = default_folder(path) if out is None else out
    if folder.exists() and (out is not None or path.is_file()):
        with held(folder) as output:
            output.retire()  # so that a project that cannot be read leaves no old verdict standing
    return command(icebelt.load(path), folder, **options), folder


def explain(error: BaseException, calls: int | None = None) -> tuple[str, int]:
    """What to tell the user, and the exit status. A fault's trace keeps the last `calls`."""
    if isinstance(error, InputError):
        return str(error), BAD_INPUT
    if isinstance(error, SolverError):
        return str(error), SOLVER_FAILED
    if isinstance(error, OSError):
        said = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return f"{said}. Check that the folder can be written, and has room.", BAD_INPUT
    if isinstance(error, MemoryError):
        return "Memory ran out. Use a coarser mesh, a smaller part or fewer --jobs.", SOLVER_FAILED
    if isinstance(error, KeyboardInterrupt):
        return STOPPED, INTERRUPTED
    # Python's own status, 1, would read as a failed check.
    trace = "".join(traceback.format_exception(error, limit=calls and -calls))
    return f"This is a fault in icebelt.\n{trace}", SOLVER_FAILED


def exit_status(results: "Results") -> int:
    short = any(found.status != "pass" for found in results.checks.values())
    return FAILED if short and results.command != "prepare" else 0


def progress_line(doing: str, done: int, total: int) -> str:
    return f"{doing}: {done} of {total} done" if total else doing


def verdict_line(results: "Results") -> str:
    why = f" (not yet made: {'; '.join(results.pending)})" if results.pending else ""
    why = why or ("" if results.checks else " (no check was made)")
    return f"Verdict: {results.verdict}{why}{', unconfirmed' * results.unconfirmed}"


def next_steps(decks: Path, format: str) -> list[str]:
    """What to do with the decks that `prepare` wrote."""
    if not any(decks.glob("*-cases.csv")):
        return ["There are no decks: the project has no structure, and no blade geometry."]
    lines = [
        f"Decks: {decks}. {_SOLVING[format]}; then `icebelt check`.",
        "For a deck of your own, in net scantlings, NAME-loads.inc has the loads alone.",
    ]
    if format != "calculix" and any((decks / CALCULIX_ONLY).glob("*.inp")):
        lines.append(f"Those in {decks / CALCULIX_ONLY} need CalculiX: `ccx -i NAME`.")
    return lines
