"""Find CalculiX, and run decks side by side."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from icebelt.rules.errors import SolverError

OUTPUTS = (".frd", ".dat", ".sta", ".cvg", ".12d", ".log")
INSTALL = (
    "Install it (Debian and Ubuntu: apt-get install calculix-ccx; Windows and macOS: conda install "
    "-c conda-forge calculix), or set ICEBELT_CCX to the program."
)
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
        said = subprocess.run([ccx, "-v"], capture_output=True, timeout=30).stdout
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SolverError(f"{ccx} does not start ({error}). {INSTALL}") from error
    version = re.search(rb"Version\s+(\S+)", said)
    return version[1].decode(errors="replace") if version else "unknown"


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
    ccx, waiting = find_ccx(), list(decks)
    running: dict[Path, subprocess.Popen[bytes]] = {}
    litter = [path for path in {d.with_name(_LITTER) for d in decks} if not path.exists()]
    try:
        while waiting or running:
            while waiting and len(running) < (jobs or default_jobs()):
                deck = waiting.pop(0)
                running[deck] = _start(ccx, deck)
            time.sleep(0.05)
            for deck in [deck for deck, process in running.items() if process.poll() is not None]:
                _verify(deck, running[deck].returncode, deck in nonlinear)
                del running[deck]
                if on_done:
                    on_done(deck)
    finally:
        for deck, process in running.items():
            process.kill()
            process.wait()
            _remove(deck, (".frd", ".dat"))
        for path in litter:
            path.unlink(missing_ok=True)


def _remove(deck: Path, suffixes: Sequence[str]) -> None:
    for suffix in suffixes:
        deck.with_suffix(suffix).unlink(missing_ok=True)


def _start(ccx: Path, deck: Path) -> subprocess.Popen[bytes]:
    if not deck.is_file():  # CalculiX would exit with 0
        raise SolverError(f"There is no deck {deck}.")
    _remove(deck, OUTPUTS)
    # A second thread gains little; a second deck doubles the rate.
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER")
    try:
        with deck.with_suffix(".log").open("wb") as log:
            return subprocess.Popen(
                [ccx, "-i", deck.stem],
                cwd=deck.parent,
                env=os.environ | dict.fromkeys(threads, "1"),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
    except OSError as error:
        raise SolverError(f"{ccx} does not start ({error}). {INSTALL}") from error


def _verify(deck: Path, status: int, may_stall: bool) -> None:
    """CalculiX can print an error and then "Job finished", and exit with 0."""
    log = deck.with_suffix(".log")
    said = log.read_text(errors="replace")
    errors = re.findall(r"\*ERROR.*(?:\n {3,}\S.*)*", said)
    stalled = may_stall and bool(errors) and all(map(_STALLED.match, errors))
    if errors and not stalled:
        why = "\n".join(" ".join(error.split()) for error in errors[:5])
    elif status < 0:
        why = f"It was stopped by signal {-status}. If memory ran out, use fewer --jobs."
    elif not stalled and (status or "Job finished" not in said):
        last = " ".join(said.split())[-300:]
        why = f"It ended with status {status} before the job was finished. {last}"
    elif not all(deck.with_suffix(suffix).is_file() for suffix in (".frd", ".dat")):
        why = "It wrote no results."
    else:
        return
    raise SolverError(f"CalculiX failed on {deck}:\n{why}\nIts whole output is in {log}.")
