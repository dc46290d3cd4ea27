"""Many independent tasks, side by side."""

import os
from collections.abc import Callable, Generator, Sequence

from icebelt.workers.outcome import Failure, Result, Shared, Task, attempt

__all__ = ["Failure", "inside_worker", "run_tasks"]


def inside_worker() -> bool:
    return bool(os.environ.get("ICEBELT_WORKER"))


def run_tasks(
    work: Callable[[Shared, Task], Result],
    shared: Shared,
    tasks: Sequence[Task],
    *,
    scheduler: str | None = None,
    jobs: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Generator[tuple[int, Result | Failure], None, None]:
    """Each task's number and its outcome, as they finish. One that fails stops no other.

    The tasks go to the Dask scheduler at the address `scheduler`, or else to `jobs` local workers;
    one local worker is this process. `work` and `shared` are sent to each worker once. Closing the
    generator stops the tasks. `progress` hears when there is no worker yet.

    Raises `InputError` if the cluster cannot be reached or has another icebelt, and `SolverError`
    if it is lost.
    """
    from icebelt.solver.calculix import default_jobs

    jobs = min(jobs or default_jobs(), len(tasks))
    if not tasks or inside_worker() or (scheduler is None and jobs == 1):
        for number, task in enumerate(tasks):
            yield number, attempt(work, shared, task)
    else:
        from icebelt.workers.session import on_cluster

        yield from on_cluster(work, shared, tasks, scheduler, jobs, progress)
