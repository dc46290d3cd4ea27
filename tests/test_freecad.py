"""The workbench in the real FreeCAD. ICEBELT_FREECAD names another than the one on the PATH."""

import json
import os
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from helpers import SAMPLES, cli, fake_program
from matplotlib.image import imread
from screens import screen  # noqa: F401

import icebelt

PUBLIC = Path(os.environ.get("ICEBELT_PUBLIC_DATA", SAMPLES.parents[1] / "shared" / "geometry"))
DTMB_5415 = PUBLIC / "hulls" / "dtmb5415.stl"
HULL = DTMB_5415 if DTMB_5415.is_file() else SAMPLES / "hull.step"
SHIP = {
    "ship.name": "<b>Jää</b> & co",
    "ship.ice_class": "PC7",
    "hull.forward": "+y",  # the user turns the hull by 90° about z
    "hull.uiwl_m": "6.15",
    "hull.liwl_m": "5.5",
    "structure": True,
    "structure.name": "side",
    "structure.x_m": "50 51.6",
    "structure.z_m": "4.5 6.5",
    "structure.yield_mpa": "355",
    "structure.plate_mm": "18",
    "structure.frames.spacing_mm": "800",
    "structure.frames.profile": "T 300x14/100x16",
    "structure.web_frames.spacing_mm": "1600",
    "structure.web_frames.profile": "T 500x16/150x18",
    "structure.mesh_mm": "200",
    "solver": "Built-in",
}
PROPELLER = {"propeller.forward": "+y", "propeller.mesh_refinement": "0.3", "solver": "Built-in"}
BLADE_PROJECT = """# Written by hand.
[ship]
ice_class = "PC5"

[propeller]
geometry = "older.step"
blades = 4
speed_rpm = 140
material = "CU3"
proof_mpa = 245
tensile_mpa = 590
convergence = false  # no field shows this
"""
# Pictures take most of a run's time, so they are left blank here as in other tests.
QUICK = """import sys
from icebelt.hosts.freecad_link import main

if "step" in sys.argv:
    from icebelt.postproc import border_files, charts, pictures

    pictures.draw = lambda each, path_of: [path_of(one.file).touch() for one in each] or True
    charts.plot = border_files.write_borders = lambda _, path: path.touch()
sys.exit(main(sys.argv[4:]))
"""
# The start page will not open as root.
SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences"><FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText><FCBool Name="ShowSplasher" Value="0"/>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("freecad")


@pytest.fixture(scope="module")
def seen(folder, screen):  # noqa: F811
    (folder / "home").mkdir()
    (folder / "user.cfg").write_text(SETTINGS)
    (folder / "project.toml").write_text(BLADE_PROJECT)
    browser = fake_program(folder / "home" / "xdg-open", f'echo "$1" > "{folder}/opened"')
    (folder / "quick.py").write_text(QUICK)
    quick = fake_program(folder / "python", f'exec "{sys.executable}" "{folder}/quick.py" "$@"')
    home = {"HOME": str(folder / "home")}
    for kind in ("DATA", "CONFIG", "CACHE"):
        home[f"XDG_{kind}_HOME"] = str(folder / "home" / kind)
    assert cli("freecad", "install", **home).returncode == 0
    plan = {
        "folder": folder,
        "record": next(folder.rglob("launch.json")),
        "quick python": quick,
        "hull": HULL,
        "ship": SHIP,
        "blade": SAMPLES / "blade.step",
        "blade project": folder / "project.toml",
        "propeller": PROPELLER,
    }
    environment = screen.environment | home | {"ICEBELT_PLAN": json.dumps(plan, default=str)}
    environment["PATH"] = f"{browser.parent}:{environment['PATH']}"
    user = folder / "user.FCMacro"
    user.write_bytes(Path(__file__).with_name("freecad_user.py").read_bytes())
    command = [os.environ.get("ICEBELT_FREECAD", "freecad"), "-u", folder / "user.cfg", user]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=1800)
    (folder / "log.txt").write_text(log := done.stdout + done.stderr)
    assert (folder / "seen.json").is_file(), log
    found = json.loads((folder / "seen.json").read_text())
    assert "fault" not in found, found["fault"]
    assert "Traceback" not in log
    assert done.returncode == 0
    return found


def project(folder, part):
    return folder / ("Jää luokka-icebelt" if part == "hull" else "blade-icebelt")


def results(folder, part):
    return icebelt.Results.read(project(folder, part) / "out" / "results.json")


def test_says_what_to_do_without_icebelt_or_a_saved_document(seen):
    assert "icebelt is not found" in seen["not found"]
    assert "icebelt freecad install" in seen["not found"]
    assert "Save the document first" in seen["unsaved"]


def test_a_bad_value_is_named_and_its_field_shown(seen):
    message, field_is_shown = seen["bad value"]
    assert "plate_mm" in message and "'18,5' is not a number" in message
    assert field_is_shown


def test_cancel_leaves_no_process_and_no_verdict(seen):
    message, started, left, verdict = seen["cancel"]
    assert started >= 2  # icebelt, and its reader of CAD files
    assert (message, left, verdict) == ("Cancelled.", [], "No results")


@pytest.mark.parametrize("part", ["hull", "blade"])
def test_the_saved_project_gives_the_same_results_without_freecad(seen, folder, tmp_path, part):
    icebelt.run(icebelt.load(project(folder, part)), tmp_path, solver="builtin")
    ours = json.loads((project(folder, part) / "out" / "results.json").read_text())
    theirs = json.loads((tmp_path / "results.json").read_text())
    assert ours["checks"] and ours == theirs


@pytest.mark.parametrize("part", ["hull", "blade"])
def test_the_panel_shows_the_verdict_every_check_and_every_warning(seen, folder, part):
    shown, found = seen[part], results(folder, part)
    assert shown["message"] == ""
    assert shown["verdict"] == f"Verdict: {found.verdict}, unconfirmed"
    statuses = {id: check.status.replace("_", " ") for id, check in found.checks.items()}
    assert {id: status for status, _, id in shown["checks"]} == statuses
    for _, figure, id in shown["checks"]:
        assert float(figure or 0) == pytest.approx(found.checks[id].utilisation or 0, abs=0.01)
    assert all(warning in shown["warnings"] for warning in found.warnings)


def test_the_hull_is_read_at_its_size_and_the_areas_lie_on_it(seen, folder):
    found = results(folder, "hull")
    if HULL == DTMB_5415:  # from an independent integration of the file
        assert found.values["hull.displacement"].value == pytest.approx(8596, rel=0.005)
    aft, right, bottom, fore, left, top = seen["file box"]
    half = max(left, -right)
    placed = [30000 - half, aft + 5000, bottom + 2000, 30000 + half, fore + 5000, top + 2000]
    assert seen["areas box"] == pytest.approx(placed, abs=30)
    field = found.meshes["hull-areas.vtu"].fields["area"]
    surfaces = [v.value for id, v in found.values.items() if id.endswith(".surface") and v.value]
    named = {name: rest for name, rest in seen["areas"].items() if name in field.names}
    assert sorted(mm2 / 1e6 for mm2, *_ in named.values()) == pytest.approx(sorted(surfaces), 1e-3)
    [legend] = seen["areas legend"]
    for name, (_, *colour) in named.items():
        expected = field.colours[field.names.index(name)]
        assert bytes(round(255 * each) for each in colour).hex() == expected[1:]
        assert f'"{expected}" width="22"></td><td>&nbsp;{name}<' in legend


def test_freecads_own_tool_shows_the_elements_peak_and_the_side_goes_inboard(seen, folder):
    mesh = meshio.read(project(folder, "hull") / "out" / "structure-side.vtu")
    peak = np.nanmax(mesh.cell_data["case_1_von_mises_mpa"][0])
    case = next(iter(seen["hull"]["cases"].values()))
    assert case["stress"] == pytest.approx(peak)
    assert float(seen["own tool"].split()[0]) == pytest.approx(peak, rel=1e-4)
    assert f"MPa<br>largest {peak:.4g}" in seen["stress legend"][0]
    assert "Membrane stress" in seen["stress legend"][0]
    moved = np.linalg.norm(mesh.point_data["case_1_displacement_mm"], axis=1).max()
    assert np.linalg.norm(case["moved"]) == pytest.approx(moved)
    inboard = np.sign(30000 - case["box"][0])  # along the document's x
    assert inboard * case["moved"][0] > 0.9 * moved


def test_the_colours_reach_the_screen(seen, folder):
    red, green, blue = 255 * imread(folder / "05-stress.png")[200:900, 750:1450, :3].T
    assert ((red > 150) & (red - green > 30) & (blue < 40)).mean() < 0.001  # FreeCAD's own orange
    assert ((red - green > 40) & (blue > red)).mean() > 0.005  # the scale's lowest band


def test_a_placed_blade_needs_its_shaft_and_its_mesh_lies_on_it(seen, folder):
    assert "Give the shaft point" in seen["no shaft"]
    assert seen["tilted"] == [False, True] and "tilts" not in seen["blade"]["warnings"]
    found, case = results(folder, "blade"), seen["blade"]["cases"]["Blade, case 1"]
    assert found.values["propeller.diameter"].value == pytest.approx(4.2, rel=0.005)
    assert seen["blade mesh box"] == pytest.approx(seen["blade box"], abs=60)
    mesh = meshio.read(project(folder, "blade") / "out" / "blade.vtu")
    assert case["stress"] == pytest.approx(mesh.point_data["case_1_von_mises_mpa"].max())
    assert case["moved"][1] < 0  # case 1 bends it aft
    assert float(seen["blade tool"].split()[0]) == pytest.approx(case["stress"], rel=1e-4)
    static = found.checks["blade.static"].utilisation
    assert f"Static utilisation<br>largest {static:.4g}" in seen["blade"]["legend"][0]
    assert "envelope" not in seen["blade"]["legend"][0]
    text = (project(folder, "blade") / "project.toml").read_text()
    assert "# Written by hand." in text and "convergence = false  # no field shows this" in text


def test_the_report_opens(seen, folder):
    opened = (folder / "opened").read_text().strip()
    assert seen["no fault"] == ""
    assert opened.endswith("luokka-icebelt/out/report.html")


def test_the_document_remembers_the_panel_and_old_results_look_old(seen, folder):
    assert seen["moved"].startswith("Out of date")
    again = seen["reopened"]
    assert "may be out of date" in again.pop("verdict")
    assert again == {
        "ship.name": SHIP["ship.name"],
        "hull.liwl_m": "5.25",
        "structure.x_m": "50 51.6",
    }
    assert len(list(project(folder, "hull").glob("hull-*.stl"))) == 1
