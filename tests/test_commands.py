"""The command line, end to end, with the real CalculiX unless a test says otherwise."""

import json
import shutil
import subprocess

import meshio
import pytest
from helpers import FLAT_SIDE, SHIP, cli, fake_program, undrawn_cli, write_project
from pytest import approx

from icebelt import Results
from icebelt.solver.calculix import find_ccx
from icebelt.summary import plain_console

NAME = '<b>Jää</b> [red] $x^$ "1"\n*STEP'


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved") / "Jää luokka" / "run 1"
    side = FLAT_SIDE | {"name": "../side", "patches": [{"x_m": 0.8, "z_m": z} for z in (1, 0.4)]}
    write_project(folder, ship=SHIP | {"name": NAME}, structure=[side])
    done = cli("run", folder)
    assert done.returncode == 0, done.stderr
    assert "Verdict: pass" in done.stdout
    return folder


@pytest.fixture
def folder(solved, tmp_path):
    return shutil.copytree(solved, tmp_path / "copy")


def stored(out):
    return json.loads((out / "results.json").read_text(encoding="utf-8"))


def test_what_a_run_leaves(solved):
    results = Results.read(solved / "out" / "results.json")
    assert (stored(solved / "out")["verdict"], results.verdict) == ("pass", "pass")
    assert results.values["structure.../side.force"].value == approx(0.5 * 5474.4, rel=1e-4)
    assert results.checks["structure.../side.web_shear"].capacity == approx(355 / 3**0.5)
    assert results.checks["structure.../side.flange_stress"].capacity == approx(1.15 * 355)
    assert set(results.inputs) == {"project.toml"}
    assert results.versions["CalculiX"][0].isdigit()
    assert sorted(path.name for path in solved.iterdir()) == ["out", "project.toml"]
    (vtu,) = (solved / "out").glob("*.vtu")
    assert set(meshio.read(vtu).cell_data["thickness_mm"][0]) == {18, 13, 15, 17}
    (deck,) = (solved / "out" / "decks").glob("*.inp")
    assert deck.read_text().count("3.4.12-3. Force 2737.2 kN") == 2


def test_prepare_then_ccx_by_hand_then_check_is_run(solved, tmp_path):
    out = tmp_path / "out"
    assert undrawn_cli("check", solved, "-o", out).returncode == 2
    assert undrawn_cli("prepare", solved, "-o", out).returncode == 0
    assert stored(out)["verdict"] == "incomplete"
    assert undrawn_cli("check", solved, "-o", out).returncode == 1
    assert {check["status"] for check in stored(out)["checks"].values()} >= {"not_assessed"}
    for deck in (out / "decks").glob("*.inp"):
        subprocess.run([find_ccx(), "-i", deck.stem], cwd=deck.parent, check=True)
    assert undrawn_cli("prepare", solved, "-o", out).returncode == 0  # keeps what was solved
    assert undrawn_cli("check", solved, "-o", out).returncode == 0
    ran = stored(solved / "out")
    assert stored(out) | {"command": "run", "inputs": ran["inputs"]} == ran
    assert {name[-4:] for name in stored(out)["inputs"]} == {"toml", ".frd", ".dat"}


def test_results_of_an_earlier_project_are_refused(folder):
    path, decks = folder / "project.toml", folder / "out" / "decks"
    old = {file: file.read_bytes() for file in decks.iterdir() if file.suffix in (".frd", ".dat")}
    path.write_text(path.read_text().replace('"plate_mm" = 20', '"plate_mm" = 21'))
    assert "one of them has changed" in undrawn_cli("check", path).stderr
    undrawn_cli("prepare", path)
    assert not any(file.exists() for file in old)
    for file, content in old.items():
        file.write_bytes(content)
    done = undrawn_cli("check", path)
    assert (done.returncode, "another deck" in done.stderr) == (2, True)


def test_results_out_of_balance_are_refused(folder):
    (dat,) = (folder / "out" / "decks").glob("*.dat")
    dat.write_text(dat.read_text().replace("E+04", "E+03"))
    done = cli("check", folder)
    assert (done.returncode, "miss its load" in done.stderr) == (3, True)


def test_without_calculix_the_verdict_is_unconfirmed(folder):
    confirmed = stored(folder / "out")["checks"]["structure.../side.web_shear"]
    done = undrawn_cli("run", folder, ICEBELT_CCX=folder / "absent")
    assert (done.returncode, "unconfirmed" in done.stdout) == (0, True)
    assert "unconfirmed" in (folder / "out" / "report.html").read_text(encoding="utf-8")
    check = stored(folder / "out")["checks"]["structure.../side.web_shear"]
    assert (confirmed["confirmed"], check["confirmed"]) == (True, False)
    assert check["demand"] == approx(confirmed["demand"], rel=0.05)


def test_bad_input_leaves_no_verdict(folder):
    (folder / "project.toml").write_text("[ship]\nice_class = PC5\n")
    done = cli("run", folder)
    assert (done.returncode, "line 2" in done.stderr, "Traceback" in done.stderr) == (
        2,
        True,
        False,
    )
    assert not (folder / "out" / "results.json").exists()


def test_a_users_file_is_never_overwritten(tmp_path):
    path = write_project(tmp_path)
    (tmp_path / "report.html").write_text("mine")
    assert cli("rules", path, "-o", tmp_path).returncode == 2
    assert cli("init", tmp_path).returncode == 2
    assert (tmp_path / "report.html").read_text() == "mine"
    assert "Test" in path.read_text()


def test_a_name_stays_text_in_the_terminal_and_in_the_command_to_paste(tmp_path):
    said = cli("init", "--sample", "particulars", "--", "-a $(touch x) 'b", cwd=tmp_path).stdout
    pasted = said.partition("Next: icebelt rules")[2]
    listed = subprocess.run(f"ls {pasted}", shell=True, cwd=tmp_path, capture_output=True)
    assert (listed.returncode, len([*tmp_path.iterdir()])) == (0, 1)
    with (console := plain_console()).capture() as printed:
        console.print("\x1b[2J[red]a")
    assert printed.get() == " [2J[red]a\n"


def test_pictures_without_opengl(folder):
    (folder / "pyvista.py").write_text("import os; os.abort()")  # as VTK does without it
    done = cli("check", folder, PYTHONPATH=folder)
    assert (done.returncode, "pictures are plainer" in done.stdout) == (0, True)
    assert [path.stat().st_size > 20_000 for path in (folder / "out").glob("*.png")] == [True] * 2


def test_a_versioned_ccx_is_found(tmp_path, monkeypatch):
    for name in ("ccx_2.9", "ccx_2.22", "ccx2paraview"):
        fake_program(tmp_path / name, "")
    monkeypatch.delenv("ICEBELT_CCX", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert find_ccx().name == "ccx_2.22"


def test_doctor(tmp_path):
    assert cli("doctor").stdout.count(" ok ") == 6
    done = cli("doctor", PATH=tmp_path, ICEBELT_CCX="")
    assert (done.returncode, str(tmp_path) in done.stdout) == (1, True)
