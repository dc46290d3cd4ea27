"""Many independent tasks, side by side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

Shared, Task, Result = TypeVar("Shared"), TypeVar("Task"), TypeVar("Result")


@dataclass(frozen=True)
class Failure:
    """Why a task has no result."""

    reason: str


def run_tasks(
    work: Callable[[Shared, Task], Result],
    shared: Shared,
    tasks: Sequence[Task],
    *,
    scheduler: str | None = None,
    jobs: int | None = None,
) -> Iterator[tuple[int, Result | Failure]]:
    """Each task's number and its outcome, as they finish. One that fails stops no other."""
    for number, task in enumerate(tasks):
        try:
            outcome: Result | Failure = work(shared, task)
        except Exception as error:
            outcome = Failure(str(error))
        yield number, outcome
