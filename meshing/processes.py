"""Other programs, started so that none outlives icebelt.

This file also runs alone, as a guard, and travels by value to workers: it imports nothing of ours.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

APART: dict[str, Any] = {  # a family of its own, which can be killed as one
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0),
}


def kill_family(pid: int) -> None:
    """A process that was started `APART`, with all that it started."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


@contextmanager
def started(command: Sequence[str | Path], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Its family ends with the block. If icebelt is killed first, a guard sees a pipe close."""
    quiet: dict[str, Any] = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
    watch = [sys.executable, "-I", "-S", __file__]
    with subprocess.Popen(watch, stdin=subprocess.PIPE, bufsize=0, **quiet, **APART) as guard:
        assert guard.stdin
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options, **APART) as process:
            try:
                with suppress(OSError):
                    guard.stdin.write(b"%d" % process.pid)
                yield process
            finally:
                kill_family(process.pid)
                guard.kill()
                process.wait()


def finished(command: Sequence[str | Path], limit_s: float) -> tuple[int, str, str]:
    """Its status, its output and its errors. Raises `subprocess.TimeoutExpired`."""
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        said, errors = process.communicate(timeout=limit_s)
    return process.returncode, said.decode(errors="replace"), errors.decode(errors="replace")


def signal_name(number: int) -> str:
    return f"signal {number} ({signal.strsignal(number)})"


if __name__ == "__main__" and (guarded := sys.stdin.read()):
    kill_family(int(guarded))
