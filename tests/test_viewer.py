"""`icebelt view`, in its real window and off screen."""

import json
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path
from unittest import mock

import meshio
import numpy as np
import pytest
from helpers import FLAT_SIDE, SAMPLES, SHIP, cli, undrawn, write_project
from matplotlib.colors import to_rgb
from matplotlib.image import imread, imsave
from screens import screen  # noqa: F401
from sizings import PLATE_ONLY
from typer.testing import CliRunner
from viewer_user import viewing

import icebelt
from icebelt.cli import app
from icebelt.postproc.results import MeshField
from icebelt.samples import copy_sample
from icebelt.viewer import saving, words
from icebelt.viewer.colours import OVER, PLAIN, paint
from icebelt.viewer.command import _choose
from icebelt.viewer.folder import Folder
from icebelt.viewer.picking import Hit, pick
from icebelt.viewer.session import Session

PUBLIC = Path(os.environ.get("ICEBELT_PUBLIC_DATA", SAMPLES.parents[1] / "shared" / "geometry"))
NAME = "Jää $x^2$ | <b>"
PLACES = [{"x_m": 60.8, "z_m": 5.8}, {"x_m": 60.4, "z_m": 6.1}]


def run(folder, change=lambda project: None, command=icebelt.run, **sections):
    project = icebelt.load(write_project(folder, **sections))
    change(project)
    with undrawn(), mock.patch("icebelt.stages.publish.write_report"):
        command(project, **({"solver": "builtin"} if command is icebelt.run else {}))
    return folder / "out"


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    """Load cases 1 and 2 are at `PLACES`. The plate is too thin."""
    folder = tmp_path_factory.mktemp("Jää luokka")
    hull = {"uiwl_m": 6.15, "liwl_m": 5.5}
    if PUBLIC.is_dir():
        hull |= {"geometry": shutil.copy(PUBLIC / "hulls/dtmb5415.stl", folder), "unit": "m"}
    else:
        hull["geometry"] = copy_sample("pc5", folder / "sample").with_name("hull.step")
    side = FLAT_SIDE | {"x_m": [60, 61.6], "z_m": [5, 7], "area": None, "plate_mm": 9}
    keys = {"name": NAME, "ice_class": "PC7"}
    return run(folder, ship=keys, hull=hull, structure=[side | {"patches": PLACES}])


@pytest.fixture(scope="module")
def flat(tmp_path_factory):
    return run(tmp_path_factory.mktemp("flat"), structure=[FLAT_SIDE])


def structure(out):
    mesh = meshio.read(out / "structure-side.vtu")
    cells = {name: values[0] for name, values in mesh.cell_data.items()}
    return mesh.points, mesh.cells[0].data, cells | mesh.point_data


def number(pattern, text):
    return float(re.search(pattern.replace("#", r"([-\d.e]+)"), text)[1])


def view(*arguments, **environment):
    return CliRunner().invoke(app, ["view", *map(str, arguments)], env=environment)


def test_an_analyst_works_through_the_window(screen, ship, tmp_path):  # noqa: F811
    results = json.loads((ship / "results.json").read_text())
    points, cells, data = structure(ship)
    fields = results["meshes"]["structure-side.vtu"]["fields"]
    part = np.array(fields["part"]["names"])[data["part"]]
    judged = ~np.isin(part, ["not judged", "decks"])
    (ship / "views").mkdir()
    (ship / "views/view-001.png").write_text("mine")
    with viewing(screen, tmp_path / "notes", ship) as user:
        assert "Verdict: fail, unconfirmed" in user.text and NAME in user.text
        area = results["meshes"]["hull-areas.vtu"]["fields"]["area"]["names"]
        assert {name for name in area if name.startswith("Mi")} < set(user.seen["texts"])
        plating = points[cells[part == "plating"]].mean(axis=1)
        aim = plating[np.linalg.norm(plating[:, ::2] - [60, 6], axis=1).argmin()]
        user.click_at(*user.pixel(aim))
        assert aim[0] + 0.5 < results["values"]["hull.border.bow_intermediate"]["value"]
        assert "Hull area: Mi," in user.text
        assert number(r"At \(#,", user.text) == pytest.approx(aim[0], abs=0.3)  # a pixel or two

        user.click("Model", "Structure side")
        assert "Von Mises stress, load case 1" in user.text and "stress, MPa" in user.text
        assert "Membrane stress" in user.text
        centres = points[cells].mean(axis=1)
        flanges = np.flatnonzero(part == "web frame flanges")
        element = flanges[centres[flanges, 2].argmax()]  # nothing is in front of it
        user.click_at(*user.pixel(centres[element]))
        stress = data["case_1_von_mises_mpa"][element]
        assert number("Element: #", user.text) == data["element_id"][element]
        assert number("stress: # MPa", user.text) == pytest.approx(stress, rel=5e-4)  # 4 digits
        assert f"Member: {fields['member']['names'][data['member'][element]]}" in user.text

        user.press("e")
        both = np.fmax(data["case_1_von_mises_mpa"], data["case_2_von_mises_mpa"])
        assert "envelope of load cases 1, 2" in user.text
        assert user.drawn()[0] == pytest.approx(both, nan_ok=True)
        user.press("d")
        assert "An envelope has no deformed shape" in user.text
        user.press("shift+c", "d", "plus")
        user.click("Hide the plating")
        times = number(r"load case 2 is drawn × #\.", user.text)
        bent = points + times * data["case_2_displacement_mm"] / 1000
        shown = bent[cells[judged & (part != "plating")]].reshape(-1, 3)
        assert times > 1 and user.drawn()[1] == pytest.approx(shown, abs=1e-9)

        user.click("Check")
        check = results["checks"]["structure.side.web_shear"]
        user.click(next(name for name, _ in user.seen["buttons"] if name.endswith("Web shear")))
        assert "Web shear utilisation, envelope of all positions" in user.text
        assert f"Utilisation {check['utilisation']:.2f}" in user.text
        left, bottom, width, height = user.seen["viewport"]
        middle = left + width / 2, user.seen["size"][1] - bottom - height / 2
        assert user.pixel(check["place"]["point_m"]) == pytest.approx(middle, abs=2)

        user.resize(1000, 700)
        user.press("s")
        assert f"Saved {ship}/views/view-002.png" in user.text
        assert user.quit() == 0
    assert (ship / "views/view-001.png").read_text() == "mine"
    assert imread(ship / "views/view-002.png").shape[0] == 700


def test_the_moved_patch_gives_the_stresses_of_a_run_at_that_place(screen, ship, tmp_path):  # noqa: F811
    """From case 1's place to case 2's. The results are away from their project."""
    out, project = shutil.copytree(ship, tmp_path / "out"), ship.parent / "project.toml"
    points, cells, data = structure(out)
    table = json.loads((out / "results.json").read_text())["tables"]["structure.side.cases"]
    second = dict(zip(table["columns"], table["rows"][1], strict=True))
    given = shutil.copy(project, tmp_path / "copy.toml")
    with viewing(screen, tmp_path / "notes", out, "--model", "side", "--project", given) as user:
        given.write_text(project.read_text().replace('"plate_mm" = 9', '"plate_mm" = 13'))
        user.press("p")
        assert "copy.toml is not the file that these results came from" in user.text
        assert "not of record" not in user.text

        shutil.copy(project, given)
        user.click("Move the patch")
        assert "x = 60.800 m, z = 5.800 m" in user.text and "not of record" in user.text
        assert user.pixel([60, 0, 0])[0] > user.pixel([61, 0, 0])[0]  # aft is to the right
        user.press("shift+Right", "Left", "shift+Up", "Down")
        user.click("↓")
        assert "x = 60.400 m, z = 6.100 m" in user.text
        stresses = data["case_2_von_mises_mpa"]
        assert user.drawn()[0] == pytest.approx(stresses, rel=1e-6, abs=1e-6, nan_ok=True)
        assert np.nanmax(np.abs(stresses - data["case_1_von_mises_mpa"])) > 10
        assert number("Force: # kN", user.text) == pytest.approx(second["Force, kN"], abs=0.5)
        for check in ("Web shear", "Flange stress", "Buckling"):
            shown = number(f"{check} utilisation: #", user.text)
            assert shown == pytest.approx(second[check], abs=0.0055)  # two decimals against three

        user.press("v")  # from outboard
        plating = points[cells[data["part"] == 2]].mean(axis=1)
        aim = plating[np.linalg.norm(plating[:, ::2] - [61.2, 6.5], axis=1).argmin()]
        user.click_at(*user.pixel(aim), button=3)
        place = number("Patch at x = #", user.text), number(", z = #", user.text)
        assert place == pytest.approx(aim[::2], abs=0.011)  # it is rounded to 10 mm
        for _ in range(5):
            if "Choose another place." not in user.text:
                place = number("Patch at x = #", user.text), number(", z = #", user.text)
                user.press("shift+Up")
        assert re.search(f"z = {place[1] + 0.5:g} m (misses the|touches no)", user.text)
        assert f"Patch at x = {place[0]:.3f} m, z = {place[1]:.3f} m" in user.text

        (out / "results.json").unlink()
        user.press("p")
        assert "load case 1" in user.text and "These results have been replaced" in user.text
        assert user.quit() == 0


def test_a_picture_shows_each_area_in_its_colour_with_no_display(ship, tmp_path):
    done = cli("view", ship, "--save", tmp_path / "hull.png", "--model", "HULL", DISPLAY="")
    assert (done.returncode, done.stderr) == (0, "")
    area = json.loads((ship / "results.json").read_text())["meshes"]["hull-areas.vtu"]["fields"]
    colours = dict(zip(*(area["area"][key] for key in ("names", "colours")), strict=True))
    pixels = imread(tmp_path / "hull.png")[100:, :1100, :3].reshape(-1, 3)  # the model alone
    hues = pixels / (pixels.sum(axis=1, keepdims=True) + 1e-9)
    for name in ("B,", "Mi,", "Si,"):
        [colour] = [np.array(to_rgb(c)) for n, c in colours.items() if n.startswith(name)]
        assert (np.abs(hues - colour / colour.sum()).max(axis=1) < 0.02).sum() > 100, name


def test_a_picture_replaces_only_one_that_the_viewer_wrote(flat, tmp_path):
    path, image = tmp_path / "a.png", np.random.default_rng(0).integers(0, 256, (9, 9, 3), np.uint8)
    saving.save(image[::-1], path)
    saving.save(image, path)
    assert np.array_equal(np.rint(255 * imread(path)[..., :3]), image)
    stamp = re.search(rb"icebelt view [0-9a-f]{64}", path.read_bytes())[0].decode()
    imsave(path, image[::-1].copy(), metadata={"Software": stamp})  # as an editor would
    (tmp_path / "b.png").write_text("mine")
    for taken in (path, tmp_path / "b.png"):
        before, done = taken.read_bytes(), view(flat, "--save", taken)
        assert done.exit_code == 2 and "did not write it" in done.output
        assert taken.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--model", "blade"], "--model: OUT has no model 'blade'. Use 'side'."),
        (["--field", "strain"], "'Von Mises stress'"),
        (["--field", "utilisation"], "'utilisation' fits several fields. Use 'Web shear"),
        (["--case", "7"], "Use '1', 'envelope'."),
        (["--case", "envelope", "--deformed"], "Choose a load case."),
        (["--save", "a.jpg"], "End the name in .png."),
        pytest.param(["--field", "von_mises_stress"], "there is no display", id="no display"),
    ],
)
def test_what_cannot_be_shown_is_refused_with_the_cure(flat, options, said):
    done = view(flat, *options, DISPLAY="")
    assert done.exit_code == 2 and said in done.output


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ("von mises", "Von Mises stress"),  # and not "Surface von Mises stress"
        ("SURFACE", "Surface von Mises stress"),
        ("shear", "Web shear utilisation"),
    ],
)
def test_a_part_of_a_field_s_name_will_do(flat, given, field):
    session = Session(Folder(flat))
    session.change(field="Part")
    _choose(session, None, given, None)
    assert session.state.field == field


def test_the_patch_moves_on_the_structure_as_sized(tmp_path):
    project = icebelt.load(write_project(tmp_path, structure=[FLAT_SIDE], sizing=PLATE_ONLY))
    with mock.patch("icebelt.stages.publish.write_report"):
        results = icebelt.size(project, solver="builtin")
    session = Session(Folder(tmp_path / "out"))
    session.toggle_patch()
    shear = results.checks["structure.side.web_shear"].utilisation
    assert session.state.moved.usage["Web shear"] == pytest.approx(shear)


def test_no_opengl_is_said(flat, tmp_path):
    """Mesa is told to use a driver that it does not have."""
    without = {"GALLIUM_DRIVER": "none", "LIBGL_ALWAYS_SOFTWARE": "1", "DISPLAY": ""}
    done = view(flat, "--save", tmp_path / "a.png", **without)
    assert done.exit_code == 2 and "apt-get install libegl1" in done.output


def test_a_folder_without_results_is_refused(flat, tmp_path):
    assert f"wrote: {flat}." in view(flat.parent).output
    out = shutil.copytree(flat, tmp_path / "out")
    (out / "structure-side.vtu").write_bytes((flat / "structure-side.vtu").read_bytes()[:9000])
    assert "structure-side.vtu: it is not the mesh" in view(out).output
    (out / "results.json").write_text("{")
    assert "cannot read it. Run the project again." in view(out).output
    assert "lists no mesh" in view(run(tmp_path / "bare", command=icebelt.apply_rules)).output


def test_the_patch_stays_when_the_project_is_gone_or_its_hull_has_changed(ship, tmp_path):
    session = Session(Folder(shutil.copytree(ship, tmp_path / "out")))
    session.show_model(session.folder.models[1])
    with pytest.raises(icebelt.InputError, match="--project"):
        session.toggle_patch()
    hull = icebelt.load(shutil.copy(ship.parent / "project.toml", tmp_path)).hull.geometry[0]
    before = hull.read_bytes()
    try:
        hull.write_bytes(before + b"\n")
        with pytest.raises(icebelt.InputError, match=f"{hull.name} is not the file"):
            session.toggle_patch()
    finally:
        hull.write_bytes(before)
    assert session.state.moved is None


@pytest.mark.parametrize(
    "change",
    [
        lambda project: setattr(project.structure[0], "plate_mm", 22),
        lambda project: setattr(project.structure[0], "yield_mpa", 235),
        lambda project: setattr(project.ship, "displacement_t", 13000),
        lambda project: setattr(project.rules, "buckling_safety_factor", 1.5),
    ],
)
def test_the_patch_stays_when_a_script_changed_the_project(tmp_path, change):
    session = Session(Folder(run(tmp_path, change, structure=[FLAT_SIDE])))
    with pytest.raises(icebelt.InputError, match="A script"):
        session.toggle_patch()


def test_a_prepared_baltic_side_shows_the_worst_of_its_patches(tmp_path):
    ship = SHIP | {"ice_class": "IA", "engine_power_kw": 9000}
    keys = {"ship": ship, "structure": [FLAT_SIDE | {"area": "midbody"}]}
    solved = run(tmp_path / "run", **keys)
    session = Session(Folder(run(tmp_path / "prepare", command=icebelt.prepare, **keys)))
    session.toggle_patch()
    assert session.state.field == "Von Mises stress"
    moved, checks = session.state.moved, icebelt.Results.read(solved / "results.json").checks
    assert moved.count > 1
    assert (
        "Membrane" in session.state.about.note
        and not moved.arrays["Buckling utilisation"].field.note
    )
    assert moved.arrays["Von Mises stress"].values == pytest.approx(
        structure(solved)[2]["von_mises_mpa"], nan_ok=True
    )
    assert moved.usage == pytest.approx(
        {c.label: c.utilisation for c in checks.values() if c.confirmed is False}
    )
    session.toggle_patch()
    assert session.state.field == "Part"

    session = Session(Folder(solved))
    for id, field in (("von_mises", "Von Mises utilisation"), ("frame_modulus", "Part")):
        session.show_check(f"structure.side.{id}")
        assert session.state.field == field
    assert session.state.model.arrays["thickness_mm"].field.note.startswith("Net")


def test_only_a_utilisation_over_one_is_red_and_no_value_is_grey():
    field = MeshField(label="Use", unit="", kind="utilisation", on="cells")
    painting = paint(field, np.array([[0, 0.95, 1, 1.0001, np.nan]] * 4).T, "not judged", 0)
    names = [dict(painting.legend)[painting.colours[int(at)]] for at in painting.places[:, 0]]
    assert names == ["0 to 0.1", "0.9 to 1", "0.9 to 1", "over 1", "not judged"]
    assert (painting.legend[0][0], painting.legend[-1][0]) == (OVER, PLAIN)
    assert words.reading(field, 1.0001) == "1.001"


def test_a_node_that_is_not_judged_sets_no_scale_and_says_so(flat):
    """As at a blade's clamp."""
    session = Session(Folder(flat))
    model = session.state.model
    [moves], node = model.named("Displacement"), model.faces.corners[session.state.faces[0], 0]
    stress, judged = np.ones(len(moves.values)), np.ones(len(moves.values))
    stress[node], judged[node] = 900, 0
    for name, kind, values in (("peak", "scalar", stress), ("judged", "number", judged)):
        field = MeshField(label=name, unit="MPa", kind=kind, on="points")
        model.arrays[name] = replace(moves, field=field, values=values)
    session.change(field="peak", probe=Hit(session.state.faces[0], np.eye(4)[0], 0))
    said = {line.text for lines in words.readings(session.results, session.state) for line in lines}
    assert {"Largest drawn: 1 MPa", "peak: 900 MPa", "This node is not judged."} < said


def test_the_pointer_finds_the_nearest_face_or_a_lone_point():
    square = np.array([[0.0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]])
    faces = np.array([square, square[[0, 1, 2, 2]] + [0, 0, 1], [[5, 5, 0]] * 4])
    under = [
        pick(faces, np.array([x, y, 9]), np.eye(3), 0.1)
        for x, y in [(1.5, 0.5), (0.5, 1.5), (5.05, 5), (3, 3)]
    ]
    assert [hit and hit.face for hit in under] == [1, 0, 2, None]
    assert under[0].weights == pytest.approx([0.25, 0.5, 0.25, 0])
