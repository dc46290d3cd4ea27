"""A step in a process of its own, watched without waiting for it."""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from queue import SimpleQueue
from threading import Thread
from typing import Any

from icebelt.command import STOPPED
from icebelt.meshing.processes import APART, kill_family

GRACE_S = 5  # a factorisation does not hear a request to stop
Event = dict[str, Any]


class Child:
    def __init__(self, arguments: Sequence[str]):
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "icebelt.hosts", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            **APART,
        )
        self._events = SimpleQueue[Event]()
        self._deadline: float | None = None
        self._reader = Thread(target=self._read, daemon=True)
        self._reader.start()

    def events(self) -> list[Event]:
        """Those that are new. The last of all is "done" or "error", once the process has ended."""
        if self._deadline is not None and time.monotonic() > self._deadline:
            self._kill()
        return [self._events.get() for _ in range(self._events.qsize())]

    def cancel(self) -> None:
        if self._deadline is None:
            self._deadline = time.monotonic() + GRACE_S
            if sys.platform == "win32":
                self._kill()
            else:
                self._process.terminate()

    def close(self) -> None:
        self.cancel()
        self._reader.join(GRACE_S)
        self._kill()

    def _kill(self) -> None:
        """With all that it started."""
        if self._reader.is_alive():
            kill_family(self._process.pid)

    def _read(self) -> None:
        last, stray = None, b""
        with self._process as process:
            for line in process.stdout or ():
                _, mark, rest = line.partition(b'{"event": ')
                try:
                    event = json.loads(mark + rest)
                except ValueError:
                    stray = (stray + line)[-600:]
                    continue
                if event["event"] == "progress":
                    self._events.put(event)
                else:
                    last = event
        if last is None:
            self._kill()
            said = stray.decode(errors="replace").strip() or "Memory may have run out."
            crash = f"The step ended with status {process.returncode}, and no results. {said}"
            last = {"event": "error", "message": crash if self._deadline is None else STOPPED}
        self._events.put(last)
