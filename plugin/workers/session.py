"""One piece of work on a cluster, from hiring its crew to dismissing it."""

import os
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import cloudpickle
from distributed import Client

from icebelt.meshing import processes
from icebelt.rules.errors import InputError
from icebelt.workers import plugins, process
from icebelt.workers.clusters import CONNECT_S, local_client, remote_client
from icebelt.workers.dispatch import Dispatch
from icebelt.workers.identity import identity
from icebelt.workers.watch import Progress, Watch

for _module in (plugins, process, processes):
    cloudpickle.register_pickle_by_value(_module)


def on_cluster(
    work: Callable[[Any, Any], Any],
    shared: Any,
    tasks: Sequence[Any],
    scheduler: str | None,
    jobs: int,
    progress: Progress | None,
) -> Iterator[tuple[int, Any]]:
    job, name = cloudpickle.dumps((work, shared)), f"icebelt_{uuid.uuid4().hex}"
    if scheduler is None:
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)  # noqa: PTH100
        crew, connection = plugins.Crew(job, None, {"PYTHONPATH": path}), local_client(jobs)
    else:
        crew, connection = plugins.Crew(job, identity(), {}), remote_client(scheduler)
    with connection as client, _hired(client, crew, name):
        # Dask leaves tasks of its own unawaited when a worker dies, and asyncio would print each.
        loop: Any = client.loop
        loop.asyncio_loop.set_exception_handler(lambda *_: None)
        watch = Watch(client, scheduler, progress)
        yield from Dispatch(client, name, tasks, watch).outcomes()


@contextmanager
def _hired(client: Client, crew: plugins.Crew, name: str) -> Iterator[None]:
    try:
        _hire(client, crew, name)
        yield
    finally:
        if client.status == "running":
            with suppress(Exception):  # then the scheduler has gone, or its `Dismissal` will act
                dismiss = client.scheduler.unregister_worker_plugin
                client.sync(dismiss, name=name, callback_timeout=CONNECT_S)


def _hire(client: Client, crew: plugins.Crew, name: str) -> None:
    try:
        client.register_plugin(plugins.Dismissal(name, client.id))
        client.register_plugin(crew, name)
    except Exception as error:
        problem = f"the cluster does not take the work ({type(error).__name__}: {error})"
        cure = "Start it with the same versions of Python and Dask as here."
        raise InputError(problem, key="scheduler", cure=cure) from None
