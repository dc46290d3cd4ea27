"""The program of a task process: it says what it is, takes the work, and then does each task."""

import os
import pickle
import shutil
import sys
import threading
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from typing import IO, Any

import cloudpickle

from icebelt.meshing.processes import kill_family
from icebelt.workers.identity import identity
from icebelt.workers.outcome import Failure, attempt
from icebelt.workers.process import receive, send


def main(folder: str) -> None:
    orders, answers = _private_pipes()
    inbox = SimpleQueue[bytes]()
    threading.Thread(target=_listen, args=(orders, inbox, folder), daemon=True).start()
    send(answers, identity().encode())
    job = cache(lambda: pickle.loads(packed))
    packed = inbox.get()
    while True:
        send(answers, _answer(job, inbox.get()))


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """So that nothing which a task prints or reads can get into the talk."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(orders: IO[bytes], inbox: SimpleQueue[bytes], folder: str) -> None:
    """The pipe closes when its owner dies, however that was. Then nothing is left behind."""
    try:
        while True:
            inbox.put(receive(orders))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        kill_family(os.getpid())


def _answer(job: Callable[[], tuple[Any, Any]], task: bytes) -> bytes:
    try:
        work, shared = job()
        return bytes(cloudpickle.dumps(attempt(work, shared, pickle.loads(task))))
    except Exception as error:
        return pickle.dumps(Failure.of(error))


if __name__ == "__main__":
    main(sys.argv[1])
