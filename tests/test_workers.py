import os
import signal
import socket
import subprocess
import sys
import tempfile
import time

import psutil
import pytest
from clusters import cluster, other_icebelt, running, until  # noqa: F401

from icebelt import InputError, SolverError
from icebelt.workers import Failure, run_tasks

# The work is defined inside each test, so that it travels by value.


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.mark.parametrize(("tasks", "jobs"), [([1, 2], 1), ([1], 4)])
def test_one_worker_is_this_process(tasks, jobs):
    found = dict(run_tasks(lambda shared, task: (os.getpid(), shared + task), 10, tasks, jobs=jobs))
    assert found == {k: (os.getpid(), 10 + task) for k, task in enumerate(tasks)}


def test_what_goes_wrong_in_a_task_loses_no_other(tmp_path, temporary):
    def work(folder, task):
        os.write(1, b"noise")
        with (folder / task).open("a") as tries:
            tries.write("x")
        if task == "dies" or (task == "dies once" and (folder / task).read_text() == "x"):
            os.kill(os.getpid(), signal.SIGKILL)
        if task == "bad":
            raise InputError("it is thin", key="plate_mm", cure="Thicken it.")
        if task == "exits":
            sys.exit(4)
        return (c for c in task) if task == "odd" else {"fine": 1, "dies once": 2}[task]

    tasks = ["dies", "fine", "bad", "dies once", "exits", "odd", "faulty"]
    found = {tasks[k]: outcome for k, outcome in run_tasks(work, tmp_path, tasks, jobs=2)}
    assert (found["fine"], found["dies once"]) == (1, 2)
    assert found["bad"] == Failure("plate_mm: it is thin. Thicken it.")
    assert found["faulty"] == Failure("KeyError: 'faulty'")
    assert found["exits"] == Failure("SystemExit: 4")
    assert "pickle" in found["odd"].reason
    assert "tried 3 times" in found["dies"].reason
    assert [len((tmp_path / task).read_text()) for task in tasks] == [3, 1, 1, 2, 1, 1, 1]
    assert list(temporary.iterdir()) == []


def test_a_worker_has_one_core_and_gets_the_shared_data_once():
    def work(shared, _):
        import threading

        from icebelt.solver.assembly import THREADS

        shared.append(None)
        nested = {pid for _, pid in run_tasks(lambda *_: os.getpid(), None, [1, 2], jobs=2)}
        main = threading.current_thread() is threading.main_thread()
        assert (THREADS, os.environ["OPENBLAS_NUM_THREADS"], main) == (1, "1", True)
        assert nested == {os.getpid()}
        return os.getpid(), len(shared)

    found = [outcome for _, outcome in run_tasks(work, [], range(8), jobs=2)]
    counts = [sorted(n for pid, n in found if pid == worker) for worker in dict(found)]
    assert len(counts) == 2 and os.getpid() not in dict(found)
    assert all(each == list(range(1, len(each) + 1)) for each in counts)


def test_a_local_cluster_opens_no_port_and_leaves_nothing(tmp_path, temporary):
    def work(folder, task):
        (folder / f"{task}.begun").touch()
        tempfile.mkdtemp()
        if task:
            subprocess.run(["sleep", "600"])

    this, path = psutil.Process(), list(sys.path)
    before = set(this.children(recursive=True)), this.net_connections()
    outcomes = run_tasks(work, tmp_path, range(100), jobs=2)
    assert next(outcomes) == (0, None)
    until(lambda: sum(child.name() == "sleep" for child in this.children(recursive=True)) == 2)
    family = set(this.children(recursive=True)) - before[0]
    assert this.net_connections() == before[1] and not any(p.net_connections() for p in family)
    outcomes.close()
    until(lambda: not any(map(running, family)))
    assert len(list(tmp_path.glob("*.begun"))) == 3
    assert list(temporary.iterdir()) == [] and sys.path == path


SCRIPT = """
import subprocess, sys
import icebelt.workers
assert not {"distributed", "numpy"} & set(sys.modules)
print("started", flush=True)

def work(seconds, task):
    subprocess.run(["sleep", seconds])

list(icebelt.workers.run_tasks(work, "600", [1, 2, 3], jobs=2))
"""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
def test_a_plain_script_that_is_stopped_leaves_nothing(tmp_path, temporary, stop):
    (path := tmp_path / "script.py").write_text(SCRIPT)
    script = psutil.Popen(
        [sys.executable, path],
        env=os.environ | {"TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        until(lambda: sum(p.name() == "sleep" for p in script.children(recursive=True)) == 2)
        family = script.children(recursive=True)
    finally:
        script.send_signal(stop)
    said, complaints = script.communicate(timeout=120)
    until(lambda: not any(map(running, family)))
    assert said == "started\n" and " - distributed" not in complaints
    assert list(temporary.iterdir()) == []


def test_late_workers_are_waited_for_and_threads_get_a_process_each(cluster, tmp_path):  # noqa: F811
    def work(folder, task):
        (folder / str(task)).touch()
        while len(list(folder.iterdir())) < 2:
            time.sleep(0.01)
        return os.getpid()

    def progress(doing, *_):
        said.append(doing)
        if len(said) == 1:
            workers.append(cluster.add_worker(threads=2))

    said, workers = [], []
    found = dict(run_tasks(work, tmp_path, [0, 1], scheduler=cluster.address, progress=progress))
    assert said[0] == f"Waiting for workers to join the scheduler at {cluster.address}"
    assert len({*found.values(), workers[0].pid}) == 3
    assert workers[0].children() == [] and not list(cluster.temporary.glob("icebelt*"))


@pytest.mark.parametrize("lost", ["workers", "scheduler"])
def test_losing_the_cluster_is_an_error(cluster, monkeypatch, lost):  # noqa: F811
    monkeypatch.setenv("ICEBELT_WORKER_WAIT_S", "0")
    worker = cluster.add_worker()
    outcomes = run_tasks(lambda _, s: time.sleep(s), None, [0, 600], scheduler=cluster.address)
    assert next(outcomes) == (0, None)
    (worker if lost == "workers" else cluster.scheduler).kill()
    with pytest.raises(SolverError, match="all its workers" if lost == "workers" else "was lost"):
        next(outcomes)


@pytest.mark.slow
def test_a_task_that_kills_its_workers_loses_no_other(cluster):  # noqa: F811
    def work(_, task):
        if task == 1:
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(600)
        return task

    def replace(doing, *_):
        if doing.startswith("Waiting"):
            cluster.add_worker()

    found = dict(run_tasks(work, None, range(4), scheduler=cluster.address, progress=replace))
    assert "its worker died" in found.pop(1).reason
    assert found == {0: 0, 2: 2, 3: 3}


@pytest.mark.slow
def test_a_client_that_is_killed_leaves_nothing_on_the_cluster(cluster):  # noqa: F811
    from distributed import Client

    worker = cluster.add_worker()
    code = SCRIPT.replace("jobs=2", f"scheduler={cluster.address!r}")
    script = psutil.Popen([sys.executable, "-c", code])
    try:
        until(lambda: len(worker.children(recursive=True)) == 2)
    finally:
        script.kill()
        script.wait()
    until(lambda: not worker.children())
    with Client(cluster.address) as client:
        left = client.run_on_scheduler(
            lambda dask_scheduler: [*dask_scheduler.worker_plugins, *dask_scheduler.plugins]
        )
    assert [name for name in left if "icebelt" in name] == []


OLDER = "import sys, time; print('\\0' * 7 + '\\x0bicebelt 0.0', flush=True); time.sleep(600)"


@pytest.mark.parametrize(
    ("modules", "words"),
    [
        ({"__init__.py": "raise ImportError('no icebelt')"}, r"cannot start icebelt .*no icebelt"),
        ({"__init__.py": "", "workers/serving.py": OLDER}, "has icebelt 0.0, but this is icebelt"),
    ],
    ids=["none", "another"],
)
def test_workers_need_the_same_icebelt(cluster, tmp_path, modules, words):  # noqa: F811
    cluster.add_worker(environment=other_icebelt(tmp_path, modules))
    with pytest.raises(InputError, match=words):
        list(run_tasks(lambda *_: 1, None, [1], scheduler=cluster.address))


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr("icebelt.workers.clusters.CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"scheduler: no Dask scheduler answers at {address}"):
            list(run_tasks(lambda *_: 1, None, [1], scheduler=address))
