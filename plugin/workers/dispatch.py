"""Hand the tasks to Dask a few at a time, and repeat those whose process died."""

import pickle
from asyncio import CancelledError
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle
from distributed import Client, Future, KilledWorker

from icebelt.rules.errors import InputError
from icebelt.workers.identity import identity
from icebelt.workers.outcome import Failure
from icebelt.workers.plugins import DIED, DONE, UNFIT, performer
from icebelt.workers.watch import Watch

TRIES = 3


class Dispatch:
    """A task's last try is made alone: a neighbour may have taken the memory or the worker."""

    def __init__(self, client: Client, crew: str, tasks: Sequence[Any], watch: Watch):
        self._client, self._crew, self._tasks, self._watch = client, crew, tasks, watch
        self._waiting, self._suspects = deque(range(len(tasks))), deque[int]()
        self._running, self._finished = 0, SimpleQueue[tuple[int, str, Any]]()
        self._deaths = Counter[int]()
        self._loop: Any = client.loop

    def outcomes(self) -> Iterator[tuple[int, Any]]:
        while self._waiting or self._running or self._suspects:
            self._fill()
            try:
                finished = self._finished.get(timeout=0.5)
            except Empty:
                continue
            self._running -= 1
            yield from self._settle(*finished)

    def _fill(self) -> None:
        """Few results can pile up, yet an adaptive cluster sees that there is more to do."""
        room = 2 * self._watch.threads() or 2
        while self._waiting and self._running < room:
            self._submit(self._waiting.popleft())
        if self._suspects and not self._running:
            self._submit(self._suspects.popleft())

    def _submit(self, number: int) -> None:
        key = f"{self._crew}-{number}-{self._deaths[number]}"
        task, client = cloudpickle.dumps(self._tasks[number]), self._client
        try:
            future = client.submit(performer(self._crew), task, key=key, priority=-number)
            self._loop.add_callback(self._fetch, number, future)
        except Exception:
            if client.status == "running":
                raise
            raise self._watch.lost() from None
        self._running += 1

    async def _fetch(self, number: int, future: Future) -> None:
        """In Dask's own loop: a result may be lost with its worker, and take any time to redo."""
        try:
            state, content = await future
        except KilledWorker:
            state, content = DIED, "its worker died"
        except (Exception, CancelledError) as error:
            state, content = DIED, f"Dask reported {Failure.of(error).reason}"
        self._finished.put((number, state, content))
        future.release()

    def _settle(self, number: int, state: str, content: Any) -> Iterator[tuple[int, Any]]:
        if state == UNFIT:
            problem = f"{content}, but this is {identity()}"
            raise InputError(problem, key="scheduler", cure="Install the same on every worker.")
        if state == DONE:
            yield number, _unpacked(content)
            return
        self._watch.threads()  # the task is not to blame if the scheduler has gone
        self._deaths[number] += 1
        if self._deaths[number] == TRIES:
            cure = "If memory ran out, use fewer jobs or a coarser mesh."
            yield number, Failure(f"It was tried {TRIES} times, and at the last {content}. {cure}")
        elif self._deaths[number] == TRIES - 1:
            self._suspects.append(number)
        else:
            self._waiting.appendleft(number)


def _unpacked(outcome: bytes) -> Any:
    try:
        return pickle.loads(outcome)
    except Exception as error:
        return Failure.of(error)
