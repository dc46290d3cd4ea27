"""A real Dask scheduler and its workers, as processes on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest


def until(condition, limit_s=120):
    deadline = time.monotonic() + limit_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def other_icebelt(folder, modules):
    """An environment in which `import icebelt` finds these modules, and not ours."""
    for name, text in modules.items():
        (folder / "icebelt" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "icebelt" / name).write_text(text)
    return {"PYTHONPATH": str(folder)}


class Cluster:
    """Its scheduler has no icebelt."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.temporary = folder / "tmp"
        self.temporary.mkdir()

    def open(self):
        file = self.folder / "scheduler.json"
        absent = other_icebelt(self.folder / "bare", {"__init__.py": "raise ImportError"})
        self.scheduler = self._start("scheduler", ["--port", "0", "--scheduler-file", file], absent)
        until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, threads=1, environment=None):
        arguments = [self.address, "--no-nanny", "--nthreads", threads, "--memory-limit", 0]
        return self._start("worker", arguments, environment or {})

    def _start(self, role, arguments, environment):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = psutil.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *map(str, arguments), *local],
            cwd=self.folder,
            env=os.environ | {"TMPDIR": str(self.temporary)} | environment,
            stderr=subprocess.DEVNULL,
        )
        self.processes.append(process)
        return process

    def close(self):
        for process in self.processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            process.wait()


@pytest.fixture
def cluster(tmp_path_factory):
    made = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        made.open()
        yield made
    finally:
        made.close()
