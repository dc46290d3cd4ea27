"""Whether a cluster can still do the work."""

import math
import os
import time
from collections.abc import Callable

from distributed import Client

from icebelt.rules.errors import InputError, SolverError

Progress = Callable[[str, int, int], None]
PATIENCE = "ICEBELT_WORKER_WAIT_S"
_PATIENCE_S, _SILENCE_S = 120, 120


class Watch:
    """The first worker may take any time to come. When all have gone, patience is limited."""

    def __init__(self, client: Client, address: str | None, progress: Progress | None):
        self._client, self._where = client, f" at {address}" if address else ""
        self._progress = progress or (lambda *_: None)
        self._patience_s = _patience_s()
        self._last_seen: float | None = None
        self._waiting = False

    def threads(self) -> int:
        """How many tasks the cluster can run at once."""
        if count := sum(self._ask().values()):
            if self._waiting:
                self._progress("Working", 0, 0)
            self._last_seen, self._waiting = time.monotonic(), False
        elif not self._waiting:
            self._last_seen = None if self._last_seen is None else time.monotonic()
            self._waiting = True
            self._progress(f"Waiting for workers to join the scheduler{self._where}", 0, 0)
        elif self._last_seen is not None and time.monotonic() - self._last_seen > self._patience_s:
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


def _patience_s() -> float:
    text = os.environ.get(PATIENCE) or str(_PATIENCE_S)
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise InputError(f"{text!r} is not valid", key=PATIENCE, cure="Give seconds, or inf.")
    return seconds
