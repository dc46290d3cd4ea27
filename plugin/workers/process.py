"""The process in which a worker does its tasks, one at a time.

gmsh is not safe in threads and resets signal handlers, and a solver may crash or hold the GIL for
minutes, so no task runs in Dask's own process. This module travels by value to workers that may
lack icebelt, and imports only what travels with it.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import IO

from icebelt.meshing.processes import APART, kill_family

ONE_CORE = dict.fromkeys(
    (
        "ICEBELT_WORKER",
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ),
    "1",
)


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "big"))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(head := pipe.read(8), "big")
    if len(head) < 8 or len(message := pipe.read(size)) < size:
        raise EOFError
    return message


class TaskProcess:
    def __init__(self, environment: Mapping[str, str]):
        self._folder = tempfile.mkdtemp(prefix="icebelt-worker-")
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._stopping, self._stopped = threading.Lock(), False
        temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), self._folder)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "icebelt.workers.serving", self._folder],
            env={**os.environ, **environment, **ONE_CORE, **temporary},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            **APART,
        )
        assert self._process.stdin and self._process.stdout
        self._to, self._from = self._process.stdin, self._process.stdout

    def tell(self, message: bytes) -> None:
        send(self._to, message)

    def hear(self) -> bytes:
        return receive(self._from)

    def stop(self) -> None:
        """From any thread."""
        with self._stopping:
            if not self._stopped:
                kill_family(self._process.pid)
                self._process.wait()
                shutil.rmtree(self._folder, ignore_errors=True)
                self._stopped = True

    def close(self) -> tuple[int, str]:
        """Its exit status and its last words. Only from the thread that talks to it."""
        self.stop()
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - 1000, 0))
        said = self._log.read().decode(errors="replace").strip().splitlines()
        for file in (self._to, self._from, self._log):
            with suppress(OSError):
                file.close()
        return self._process.returncode, said[-1] if said else ""
