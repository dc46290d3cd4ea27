"""What comes of a task."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from icebelt.rules.errors import IcebeltError

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Failure:
    """Why a task has no result."""

    reason: str

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        meant = isinstance(error, IcebeltError)
        return cls(str(error) if meant else f"{type(error).__name__}: {error}")


def attempt(work: Callable[[Shared, Task], Result], shared: Shared, task: Task) -> Result | Failure:
    try:
        return work(shared, task)
    except (Exception, SystemExit) as error:
        return Failure.of(error)
