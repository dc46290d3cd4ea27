"""A client of the user's scheduler, or of a cluster of our own."""

import logging
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

import dask
from distributed import Client, Scheduler, SpecCluster, Worker
from distributed.comm import inproc
from distributed.versions import VersionMismatchWarning

from icebelt.rules.errors import InputError

CONNECT_S = 15
_LOOPBACK = "127.0.0.1"
_LOGGERS = ("distributed", "distributed.client", "distributed.gc")
_LOCAL_SETTINGS: dict[str, Any] = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.scheduler.worker-ttl": None,  # a laptop may sleep
    "distributed.scheduler.idle-timeout": None,
    "distributed.worker.lifetime.duration": None,
    "distributed.worker.profile.enabled": False,
    "distributed.worker.use-file-locking": False,
    "distributed.admin.system-monitor.gil.enabled": False,
}


class _NoWeb:
    """Dask starts a web server even where there is no dashboard."""

    http_server: Any

    def start_http_server(self, *_: Any, **__: Any) -> None:
        super().start_http_server([], f"{_LOOPBACK}:0")  # type: ignore[misc]
        self.http_server.stop()


class _Scheduler(_NoWeb, Scheduler):
    pass


class _Worker(_NoWeb, Worker):
    pass


@contextmanager
def local_client(jobs: int) -> Iterator[Client]:
    """The scheduler and its worker live in this process and listen on no port, so nobody else can
    reach them. Each of the worker's threads only waits on a task process."""
    # Dask would look up the route to a public address, to name the ends of its queues.
    inproc.global_manager._ip = inproc.global_manager._ip or _LOOPBACK
    with _quiet(), ExitStack() as stack:
        with _passing_folder() as folder, dask.config.set(_LOCAL_SETTINGS):
            both = {"protocol": "inproc", "dashboard": False, "local_directory": folder}
            worker = {"nthreads": jobs, "memory_limit": 0, "data": {}}
            cluster = SpecCluster(
                scheduler={"cls": _Scheduler, "options": both},
                workers={0: {"cls": _Worker, "options": both | worker}},
            )
            stack.enter_context(closing(cluster))
        yield stack.enter_context(closing(Client(cluster, set_as_default=False)))


@contextmanager
def remote_client(address: str) -> Iterator[Client]:
    with _quiet():
        client = _connect(address)
        try:
            yield client
        finally:
            client.close(timeout=CONNECT_S)


def _connect(address: str) -> Client:
    cure = "Give the address that `dask scheduler` prints, such as tcp://node1:8786."
    if not address.strip():
        raise InputError("the address is empty", key="scheduler", cure=cure)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VersionMismatchWarning)
            return Client(address, timeout=CONNECT_S, set_as_default=False)
    except Exception as error:
        problem = f"no Dask scheduler answers at {address} ({error or type(error).__name__})"
        raise InputError(problem, key="scheduler", cure=cure) from None


@contextmanager
def _passing_folder() -> Iterator[str]:
    """Dask wants a folder, and puts it on the import path. Nothing is kept there, so it goes."""
    with tempfile.TemporaryDirectory(prefix="icebelt-dask-") as folder:
        try:
            yield folder
        finally:
            sys.path[:] = [entry for entry in sys.path if not str(entry).startswith(folder)]


@contextmanager
def _quiet() -> Iterator[None]:
    with ExitStack() as stack:
        for logger in map(logging.getLogger, _LOGGERS):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield
