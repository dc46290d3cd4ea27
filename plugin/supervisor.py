"""The command goes on in a child process, so that its crash still ends in a message and a status.

gmsh, CHOLMOD and METIS run in icebelt's own process, and a system that is short of memory kills it.
"""

import os
import signal
import sys
import threading
import time
from typing import NoReturn

from icebelt.command import ECHO_S, INTERRUPTED, SOLVER_FAILED, STOPPED, stop_signals
from icebelt.meshing.processes import signal_name

_SHOW_CURSOR = "\n\x1b[?25h"  # which the line of progress has hidden


def supervise() -> None:
    """Returns in the child alone. Call it before any thread starts. Windows cannot fork."""
    if sys.platform == "win32":
        return
    try:
        alive, lifeline = os.pipe()
        child = os.fork()
    except OSError:
        return
    if child:
        _watch(child)
    os.close(lifeline)
    threading.Thread(target=_end_with_parent, args=(alive,), daemon=True).start()


def _end_with_parent(alive: int) -> None:
    os.read(alive, 1)
    os._exit(INTERRUPTED)


def _watch(child: int) -> NoReturn:
    asked: list[float] = []

    def pass_on(number: int, _: object) -> None:
        """A factorisation hears no request to stop, so a second one kills."""
        asked.append(time.monotonic())
        os.kill(child, signal.SIGKILL if asked[-1] - asked[0] > ECHO_S else number)

    for number in stop_signals():
        signal.signal(number, pass_on)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status < 0:
        said = STOPPED if asked else _crash(-status)
        os.write(2, f"{_SHOW_CURSOR * os.isatty(2)}Error: {said}\n".encode())
        status = INTERRUPTED if asked else SOLVER_FAILED
    os._exit(status)


def _crash(number: int) -> str:
    ended = f"with {signal_name(number)}, before the results were written"
    if number == signal.SIGKILL:
        return f"icebelt was killed {ended}. If memory ran out, use a coarser mesh or fewer --jobs."
    cure = "Try another mesh size; `icebelt doctor` checks the installation."
    return f"gmsh or another library crashed {ended}. {cure}"
