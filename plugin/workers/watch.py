"""Whether a cluster can still do the work."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

from distributed import Client

from icebelt.meshing.environment import seconds
from icebelt.rules.errors import SolverError

Progress = Callable[[str, int, int], None]
PATIENCE = "ICEBELT_WORKER_WAIT_S"
_PATIENCE_S, _SILENCE_S = 120, 120


class Watch:
    """The first worker may take any time to come. When all have gone, patience is limited."""

    def __init__(self, client: Client, address: str | None, progress: Progress | None):
        self._client, self._where = client, f" at {address}" if address else ""
        self._progress = progress or (lambda *_: None)
        self._patience_s = seconds(PATIENCE, _PATIENCE_S)
        self._manned = self._waiting = False  # whether it ever had a worker; whether it has none
        self._joined, self._deadline = threading.Event(), math.inf
        client.subscribe_topic("all", self._notice)

    def _notice(self, event: tuple[float, Any]) -> None:
        """A worker may come and die between two looks."""
        if isinstance(event[1], dict) and event[1].get("action") == "add-worker":
            self._joined.set()

    def threads(self) -> int:
        """How many tasks the cluster can run at once."""
        joined = self._joined.is_set()
        if joined:
            self._joined.clear()
        count = sum(self._ask().values())
        if count or joined:
            if self._waiting:
                self._progress("Working", 0, 0)
            self._manned, self._waiting = True, False
        elif not self._waiting:
            self._waiting = True
            self._deadline = time.monotonic() + self._patience_s if self._manned else math.inf
            self._progress(f"Waiting for workers to join the scheduler{self._where}", 0, 0)
        elif time.monotonic() > self._deadline:
            raise SolverError(
                f"The scheduler{self._where} has lost all its workers, and none came within "
                f"{self._patience_s:g} s. Start more, or set {PATIENCE} to wait longer."
            )
        return count

    def lost(self) -> SolverError:
        return SolverError(f"The scheduler{self._where} was lost. See its log, and start it again.")

    def _ask(self) -> dict[str, int]:
        deadline, client = time.monotonic() + _SILENCE_S, self._client
        while client.status == "running" and time.monotonic() < deadline:
            try:
                return dict(client.sync(client.scheduler.ncores, callback_timeout=10))
            except (OSError, RuntimeError, AttributeError):  # the client closes meanwhile
                time.sleep(0.2)
        raise self.lost()
