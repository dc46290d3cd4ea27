"""Find CalculiX, and run decks side by side."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack
from pathlib import Path

from icebelt.meshing.disk import stamp_of
from icebelt.meshing.environment import seconds
from icebelt.meshing.processes import finished, signal_name, started
from icebelt.rules.errors import SolverError

OUTPUTS = (".frd", ".dat", ".sta", ".cvg", ".12d", ".log")
INSTALL = (
    "Install it (Debian and Ubuntu: apt-get install calculix-ccx; Windows and macOS: conda install "
    "-c conda-forge calculix), or set ICEBELT_CCX to the program."
)
PATIENCE, _PATIENCE_S = "ICEBELT_CCX_WAIT_S", 3600  # for a solver that writes nothing
_POLL_S, _FULL_BYTES = 0.05, 10**6
_PROGRAM = re.compile(r"ccx([_-]?[\d.]*\d)?(_(static|dynamic|mt))?(\.exe)?", re.IGNORECASE)
_LITTER = "spooles.out"  # its solver leaves this beside the decks
_SETTINGS = ("CCX_", "PASTIX_")  # of the environment, which CalculiX reads
_STALLED = re.compile(r"\*ERROR: *(increment size smaller than minimum|too many cutbacks)")


def find_ccx() -> Path:
    """ICEBELT_CCX, or else `ccx` on the PATH, or else the newest such as `ccx_2.22` there."""
    if named := os.environ.get("ICEBELT_CCX"):
        if found := shutil.which(named):
            return Path(found).absolute()
        raise SolverError(f"ICEBELT_CCX names {named}, which is no CalculiX program. {INSTALL}")
    if found := shutil.which("ccx"):
        return Path(found).absolute()
    folders = [Path(folder) for folder in os.get_exec_path()]
    programs = [
        path
        for folder in folders
        for path in folder.glob("ccx*")
        if _PROGRAM.fullmatch(path.name) and path.is_file() and os.access(path, os.X_OK)
    ]
    if programs:
        return max(programs, key=lambda p: [int(n) for n in re.findall(r"\d+", p.name)]).absolute()
    looked = ", ".join(map(str, folders))
    raise SolverError(
        f"CalculiX was not found: ICEBELT_CCX is not set, and no ccx is in {looked}. {INSTALL}"
    )


def ccx_version(ccx: Path) -> str:
    try:
        said = finished([ccx, "-v"], 30)[1]
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SolverError(f"{ccx} does not start ({error}). {INSTALL}") from error
    version = re.search(r"Version\s+(\S+)", said)
    return version[1] if version else "unknown"


def ccx_identity() -> tuple[Path, str, dict[str, str]]:
    """All that tells one CalculiX from another. The program may be a script that starts it."""
    ccx = find_ccx()
    settings = {k: v for k, v in sorted(os.environ.items()) if k.startswith(_SETTINGS)}
    return ccx, ccx_version(ccx), settings


def default_jobs() -> int:
    """One deck for each core, but no more than four: each may take a gigabyte or two."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)


def run_decks(
    decks: Sequence[Path],
    jobs: int | None = None,
    on_done: Callable[[Path], None] | None = None,
    nonlinear: Collection[Path] = (),
) -> None:
    """Solve each .inp in its own folder. The first failure, or Ctrl-C, stops them all.

    Those in `nonlinear` may stop converging: that is a result, which their files then show.
    """
    ccx, waiting, patience_s = find_ccx(), list(decks), seconds(PATIENCE, _PATIENCE_S)
    running: list[_Run] = []
    litter = [path for path in {d.with_name(_LITTER) for d in decks} if not path.exists()]
    try:
        while waiting or running:
            while waiting and len(running) < (jobs or default_jobs()):
                running.append(_start(ccx, waiting.pop(0)))
            time.sleep(_POLL_S)
            for run in [run for run in running if run.ended(patience_s)]:
                run.stop()
                _verify(run.deck, run.process.returncode, run.deck in nonlinear)
                running.remove(run)
                if on_done:
                    on_done(run.deck)
    finally:
        for run in running:
            run.stop()
            _remove(run.deck, (".frd", ".dat"))
        for path in litter:
            path.unlink(missing_ok=True)


class _Run:
    def __init__(self, deck: Path, process: subprocess.Popen[bytes], stop: Callable[[], None]):
        self.deck, self.process, self.stop = deck, process, stop
        self._written: list[tuple[int, ...]] = []
        self._silent_s = 0.0  # counted in polls, so that a computer may sleep

    def ended(self, patience_s: float) -> bool:
        if self.process.poll() is not None:
            return True
        written = [stamp_of(self.deck.with_suffix(suffix)) for suffix in OUTPUTS]
        self._silent_s = self._silent_s + _POLL_S if written == self._written else 0
        self._written = written
        if self._silent_s > patience_s:
            raise _failure(
                self.deck,
                f"It wrote nothing for {patience_s:g} s, and was stopped. If the model needs "
                f"longer, set {PATIENCE} to more seconds, or to inf.",
            )
        return False


def _remove(deck: Path, suffixes: Sequence[str]) -> None:
    for suffix in suffixes:
        deck.with_suffix(suffix).unlink(missing_ok=True)


def _start(ccx: Path, deck: Path) -> _Run:
    if not deck.is_file():  # CalculiX would exit with 0
        raise SolverError(f"There is no deck {deck}.")
    _remove(deck, OUTPUTS)
    # A second thread gains little; a second deck doubles the rate.
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER")
    options = {"cwd": deck.parent, "env": os.environ | dict.fromkeys(threads, "1")}
    with deck.with_suffix(".log").open("wb") as log, ExitStack() as stack:
        try:
            solver = started([ccx, "-i", deck.stem], stdout=log, stderr=log, **options)
            return _Run(deck, stack.enter_context(solver), stack.pop_all().close)
        except OSError as error:
            raise SolverError(f"{ccx} does not start ({error}). {INSTALL}") from error


def _verify(deck: Path, status: int, may_stall: bool) -> None:
    """CalculiX can print an error and then "Job finished", and exit with 0."""
    said = deck.with_suffix(".log").read_text(errors="replace")
    errors = re.findall(r"\*ERROR.*(?:\n {3,}\S.*)*", said)
    stalled = may_stall and bool(errors) and all(map(_STALLED.match, errors))
    if _is_full(deck.parent):  # it does not notice when its own writing fails
        why = "The disk is full, so its results may be cut short. Make room, or use another -o."
    elif errors and not stalled:
        why = "\n".join(" ".join(error.split()) for error in errors[:5])
    elif status < 0:
        why = f"It was stopped by {signal_name(-status)}. If memory ran out, use fewer --jobs."
    elif not stalled and (status or "Job finished" not in said):
        last = " ".join(said.split())[-300:]
        why = f"It ended with status {status} before the job was finished. {last}"
    elif not all(deck.with_suffix(suffix).is_file() for suffix in (".frd", ".dat")):
        why = "It wrote no results."
    else:
        return
    raise _failure(deck, why)


def _is_full(folder: Path) -> bool:
    usage = shutil.disk_usage(folder)
    return usage.free < _FULL_BYTES < usage.total  # some network disks give no figures


def _failure(deck: Path, why: str) -> SolverError:
    log = deck.with_suffix(".log")
    return SolverError(f"CalculiX failed on {deck}:\n{why}\nIts whole output is in {log}.")
