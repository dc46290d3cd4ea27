"""Whatever stops a run, it says why, leaves no process, and keeps the last results whole."""

import errno
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from collections import namedtuple

import psutil
import pytest
from helpers import FLAT_SIDE, SAMPLES, UNDRAWN, fake_program, run, undrawn, write_project

import icebelt
from icebelt import InputError, SolverError
from icebelt.command import explain
from icebelt.meshing import child
from icebelt.output import held
from icebelt.solver.calculix import find_ccx

# A script that starts the solver without `exec`, as those on clusters do.
WAITING = 'sleep 100 & echo $! > "$0.draft"; mv "$0.draft" "$0.pid"; wait'


def contents(folder):
    paths = (path for path in folder.iterdir() if path.is_file() and path.name[0] != ".")
    return {path.name: path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    with undrawn():
        assert run(folder, structure=[FLAT_SIDE]).verdict == "pass"
    return folder


@pytest.fixture
def folder(solved, tmp_path):
    return shutil.copytree(solved, tmp_path / "copy")


@pytest.fixture
def lost_nothing(solved, folder):
    """After the test, no verdict stands, and the last one is whole."""
    yield
    assert not {"results.json", "report.html"} & contents(folder / "out").keys()
    assert contents(folder / "out" / "previous") == contents(solved / "out")


def start(folder, before="", ccx=None, **options):
    return subprocess.Popen(
        [sys.executable, "-c", before + UNDRAWN, "run", folder],
        env=os.environ | {"ICEBELT_CCX": str(ccx or find_ccx())},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        **options,
    )


def solving(folder):
    """A command that waits for its solver, and every process that it has started."""
    process = start(folder, ccx=fake_program(folder / "ccx", WAITING))
    while not (folder / "ccx.pid").exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)
    family = psutil.Process(process.pid).children(recursive=True)
    assert int((folder / "ccx.pid").read_text()) in [each.pid for each in family]
    return process, family


def all_end(pids):
    def lives(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while any(map(lives, pids)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not any(map(lives, pids))


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ('echo " *ERROR in calinput: no material"; echo " Job finished"', "no material"),
        ('echo " Job finished"', "It wrote no results"),
        ("echo half > $2.frd; kill -9 $$", "signal 9.*memory"),
        ("exit 127", "status 127"),
        (None, "ICEBELT_CCX names"),
    ],
)
def test_a_solver_that_fails(folder, lost_nothing, monkeypatch, script, said):
    ccx = fake_program(folder / "ccx", script) if script else folder / "absent"
    monkeypatch.setenv("ICEBELT_CCX", str(ccx))
    with pytest.raises(SolverError, match=said) as caught:
        icebelt.run(icebelt.load(folder), solver="calculix")
    assert explain(caught.value)[1] == 3
    assert not script or not [*(folder / "out" / "decks").glob("*.frd")]


def test_a_solver_that_hangs(folder, lost_nothing, monkeypatch):
    monkeypatch.setenv("ICEBELT_CCX", str(fake_program(folder / "ccx", WAITING)))
    monkeypatch.setenv("ICEBELT_CCX_WAIT_S", "1")
    with pytest.raises(SolverError, match=r"wrote nothing for 1 s.*ICEBELT_CCX_WAIT_S"):
        icebelt.run(icebelt.load(folder))
    assert all_end([int((folder / "ccx.pid").read_text())])


@pytest.mark.slow
def test_a_solver_that_is_slow_but_writes_is_waited_for(folder, monkeypatch):
    script = f'for k in $(seq 30); do echo .; sleep 0.2; done; exec "{find_ccx()}" "$@"'
    monkeypatch.setenv("ICEBELT_CCX", str(fake_program(folder / "ccx", script)))
    monkeypatch.setenv("ICEBELT_CCX_WAIT_S", "3")
    assert icebelt.run(icebelt.load(folder)).verdict == "pass"


@pytest.mark.parametrize(
    ("stop", "status", "said"),
    [
        pytest.param(lambda pid, _: os.killpg(pid, signal.SIGINT), 130, "Stopped", id="Ctrl-C"),
        pytest.param(lambda pid, _: os.kill(pid, signal.SIGTERM), 130, "Stopped", id="terminated"),
        pytest.param(
            lambda pid, _: os.killpg(pid, signal.SIGHUP),
            130,
            "Stopped",
            id="terminal closed",
            marks=pytest.mark.slow,
        ),
        pytest.param(lambda _, child: child.kill(), 3, "If memory ran out", id="out of memory"),
        pytest.param(lambda pid, _: os.kill(pid, signal.SIGKILL), -9, "", id="killed"),
    ],
)
def test_a_run_that_is_stopped(folder, lost_nothing, stop, status, said):
    if signal.SIG_IGN in map(signal.getsignal, (signal.SIGINT, signal.SIGHUP)):
        for number in (signal.SIGINT, signal.SIGHUP):  # a background job would inherit that
            signal.signal(number, signal.default_int_handler)
    process, family = solving(folder)
    stop(process.pid, psutil.Process(process.pid).children()[0])
    errors = process.communicate()[1]
    assert (process.returncode, said in errors, "Traceback" in errors) == (status, True, False)
    assert all_end([each.pid for each in family])
    with held(folder / "out"):  # no stale lock
        pass


def test_a_second_command_in_the_folder_is_refused_and_the_next_one_is_not(folder, tmp_path):
    process, _ = solving(folder)
    decks, project = contents(folder / "out" / "decks"), icebelt.load(folder)
    (tmp_path / "link").symlink_to(folder / "out")
    try:
        for command in (icebelt.run, icebelt.apply_rules, icebelt.check, icebelt.size):
            with pytest.raises(InputError, match=r"another icebelt is at work.*with -o"):
                command(project, tmp_path / "link")
        with pytest.raises(InputError, match="another icebelt is at work"):
            icebelt.study(SAMPLES / "studies" / "study.toml", folder / "out")
        assert contents(folder / "out" / "decks") == decks
    finally:
        process.kill()
        process.communicate()
    assert icebelt.run(project).verdict == "pass"


def test_a_disk_without_locks_will_do(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", flock)
    assert icebelt.apply_rules(icebelt.load(write_project(tmp_path))).values


CRASH = """
import ctypes, gmsh
gmsh.lib.gmshModelMeshGenerate = ctypes.CFUNCTYPE(None)(1)
"""


def test_gmsh_crashes_as_it_meshes(folder, lost_nothing):
    process = start(folder, CRASH)
    errors = process.communicate()[1]
    assert (process.returncode, "library crashed with signal 11" in errors) == (3, True), errors


@pytest.mark.parametrize(
    ("module", "said"),
    [("import os; os.abort()", "crashed, with signal 6"), ("while True: pass", "within 2 s")],
)
def test_gmsh_crashes_or_hangs_as_it_reads(folder, lost_nothing, monkeypatch, module, said):
    import gmsh  # noqa: F401 (this process keeps the real one)

    (folder / "gmsh.py").write_text(module)
    monkeypatch.setenv("PYTHONPATH", f"{folder}{os.pathsep}{os.environ.get('PYTHONPATH', folder)}")
    monkeypatch.setattr(child, "TIME_LIMIT_S", 2 if "while" in module else 600)
    hull = {"geometry": SAMPLES / "hull.step", "uiwl_m": 7, "liwl_m": 5}
    before = psutil.Process().children()
    with pytest.raises(SolverError, match=rf"gmsh cannot read .*hull.step.*{said}.*Export"):
        run(folder, hull=hull)
    assert psutil.Process().children() == before


@pytest.mark.parametrize(
    ("room", "status", "said"),
    [(10**4, 2, "and has room"), pytest.param(None, 3, "signal 25", id="of the solver")],
)
def test_no_room_for_a_file(solved, folder, lost_nothing, room, status, said):
    write_project(folder, structure=[FLAT_SIDE | {"plate_mm": 21}])
    room = room or next((solved / "out" / "decks").glob("*.frd")).stat().st_size - 1000
    limit = f"import resource; resource.setrlimit({resource.RLIMIT_FSIZE}, ({room}, {room}))\n"
    process = start(folder, "import sys; sys.dont_write_bytecode = True\n" + limit)
    errors = process.communicate()[1]
    assert (process.returncode, said in errors, "Traceback" in errors) == (status, True, False)
    assert not [*folder.rglob("*draft")]


def test_results_that_calculix_wrote_on_a_full_disk_are_not_read(folder, lost_nothing, monkeypatch):
    usage = namedtuple("usage", "total used free")(10**9, 10**9, 0)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(SolverError, match="The disk is full"):
        icebelt.run(icebelt.load(folder))


def test_memory_that_runs_out_is_no_failed_check():
    said, status = explain(MemoryError())
    assert (status, said.startswith("Memory ran out")) == (3, True)
