"""What Dask runs. Like `process`, it travels by value, so a scheduler needs no icebelt."""

import socket
import threading
from collections.abc import Callable, Mapping
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker

from icebelt.workers.process import TaskProcess

DONE, DIED, UNFIT = "done", "died", "unfit"
Reply = tuple[str, Any]  # the pickled outcome, or else what went wrong


class Crew(WorkerPlugin):
    """A task process for each busy thread of a worker.

    The scheduler keeps a plugin, and gives it to every worker once, however late that comes.
    """

    def __init__(self, job: bytes, identity: str | None, environment: Mapping[str, str]):
        self.job, self.identity, self.environment = job, identity, environment

    def setup(self, worker: Any) -> None:
        self._lock, self._open = threading.Lock(), True
        self._idle, self._busy = list[TaskProcess](), set[TaskProcess]()

    def teardown(self, worker: Any) -> None:
        with self._lock:
            self._open = False
            for process in self._busy:
                process.stop()
            while self._idle:
                self._idle.pop().close()

    def perform(self, task: bytes) -> Reply:
        with self._lock:
            if not self._open:
                return DIED, "its worker was shut down"
            new = not self._idle
            process = TaskProcess(self.environment) if new else self._idle.pop()
            self._busy.add(process)
        reply = (self._brief(process) if new else None) or self._ask(process, task)
        with self._lock:
            self._busy.remove(process)
            if reply[0] == DONE and self._open:
                self._idle.append(process)
            elif reply[0] == DONE:
                process.close()
        return reply

    def _brief(self, process: TaskProcess) -> Reply | None:
        """Give a new process the work, or say why it cannot have it."""
        host, found = socket.gethostname(), ""
        try:
            found = process.hear().decode()
            if self.identity in (None, found):
                process.tell(self.job)
                return None
        except (EOFError, OSError):
            status, said = process.close()
            if found or status < 0 or not said:
                return DIED, _ending(status, said)
            return UNFIT, f"A worker on {host} cannot start icebelt ({said})"
        process.close()
        return UNFIT, f"A worker on {host} has {found}"

    def _ask(self, process: TaskProcess, task: bytes) -> Reply:
        try:
            process.tell(task)
            return DONE, process.hear()
        except (EOFError, OSError):
            return DIED, _ending(*process.close())


def _ending(status: int, said: str) -> str:
    how = f"was stopped by signal {-status}" if status < 0 else f"ended with status {status}"
    return f"its process {how}" + (f" ({said})" if said else "")


def performer(name: str) -> Callable[[bytes], Reply]:
    """A closure, since Dask would send a plain function by its name."""

    def perform(task: bytes) -> Reply:
        crew: Any = get_worker().plugins[name]
        return tuple(crew.perform(task))

    return perform


class Dismissal(SchedulerPlugin):
    """Takes the crew off the workers when its client has gone without doing so."""

    def __init__(self, crew: str, client: str):
        self.name, self.client = crew, client

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.name)
            if self.name in scheduler.worker_plugins:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, self.name)
