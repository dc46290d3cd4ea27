"""What fails, or was not checked, never reads as a pass."""

import re
import shutil

import pytest
from helpers import BLADE, FLAT_SIDE, SAMPLES, apply_rules, write_project
from model_files import OWN_KEYS, grillage, write_bdf

import icebelt
from icebelt.postproc.buckling_gauge import FLOORED


def test_beams_with_no_shape_meet_no_class(tmp_path):
    """Its plate and girders meet PC7, but its frames have had no formula."""
    path = write_bdf(tmp_path / "side.bdf", grillage(400, beams=True), form="free")
    own = OWN_KEYS | {"yield_mpa": 235, "x_m": [2.4, 7.2], "z_m": [2, 4]}
    project = icebelt.load(write_project(tmp_path, structure=[own]))
    assert icebelt.apply_rules(project, classes="PC7").highest_classes == {"Polar": "PC7"}
    general = r"PBAR,\1,1,6000.,4.5+7,2.+5,7.7+5\n"
    path.write_text(re.sub(r"PB(?:AR|EAM)L,(\d+),.*\n\+.*\n", general, path.read_text()))
    results = icebelt.apply_rules(project, classes="PC7")
    assert results.highest_classes == {"Polar": "none"}
    assert results.tables["classes.structures"].rows[0][1].endswith("but not all assessed")


def test_a_narrow_failure_is_over_one_in_the_tables(tmp_path):
    """The stress goes with the pressure, which is set for a utilisation of 1.0002. The rule asks
    for a plate of 14.975 mm: see test_sizing.py."""

    def run(pressure_mpa):
        side = FLAT_SIDE | {"plate_mm": 14.97, "mesh_mm": 400}
        side["patches"] = [{"x_m": 0.8, "z_m": 1.0, "pressure_mpa": pressure_mpa}]
        project = icebelt.load(write_project(tmp_path, structure=[side]))
        return project, icebelt.run(project, solver="builtin")

    project, results = run(1.0002 / run(1)[1].checks["structure.side.web_shear"].utilisation)
    assert results.checks["structure.side.web_shear"].utilisation == pytest.approx(1.0002)
    for name in ("cases", "members"):
        table = results.tables[f"structure.side.{name}"]
        assert max(row[table.columns.index("Web shear")] or 0 for row in table.rows) == 1.001
    compared = icebelt.apply_rules(project, classes="PC5").tables["classes.structures"]
    assert compared.rows[0][1:3] == ["1.001, plate", "no"]


def test_the_hash_of_a_file_does_not_vouch_for_what_a_script_changed(tmp_path):
    project = icebelt.load(write_project(tmp_path, structure=[FLAT_SIDE | {"plate_mm": 8}]))
    as_written = icebelt.apply_rules(project)
    project.structure[0].plate_mm = 20
    changed = icebelt.apply_rules(project)
    assert [as_written.inputs, changed.inputs] == [
        {name: project.sha256} for name in ("project.toml", "project.toml, changed by a script")
    ]
    (warning,) = set(changed.warnings) - set(as_written.warnings)
    assert warning.startswith("A script changed the project")
    assert "project file SHA-256" not in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_file_that_stands_in_for_one_on_another_computer_is_warned_of(tmp_path):
    shutil.copy(SAMPLES / "blade.csv", tmp_path)
    results = apply_rules(tmp_path, propeller=BLADE | {"geometry": r"D:\work\blade.csv"})
    assert any(r"D:\work\blade.csv is not on this computer" in text for text in results.warnings)


def test_a_frame_that_passes_only_without_the_floor_on_its_compression_is_warned_of(tmp_path):
    """A safety factor scales both figures, so one between their inverses parts them."""

    def buckling(factor):
        side = FLAT_SIDE | {"frames": {"spacing_mm": 400, "profile": "FB 260x22"}, "plate_mm": 30}
        side |= {"web_frames": {"spacing_mm": 1600, "profile": "T 600x30/200x30"}}
        path = write_project(tmp_path, structure=[side], rules={"buckling_safety_factor": factor})
        results = icebelt.run(icebelt.load(path), solver="builtin")
        check = results.checks["structure.side.buckling"]
        return check, [text for text in results.warnings if "floor of 0.25" in text]

    check, warned = buckling(1)
    assert (check.demand < check.working[FLOORED] < 1, warned) == (True, [])
    check, (warning,) = buckling(1.01 / check.working[FLOORED])
    assert (check.status, warning.endswith("would be 1.01.")) == ("pass", True)


def test_a_study_too_warns_of_a_file_that_stands_in(tmp_path):
    shutil.copy(SAMPLES / "blade.csv", tmp_path)
    write_project(tmp_path, propeller=BLADE | {"geometry": r"D:\work\blade.csv"})
    (tmp_path / "study.toml").write_text('command = "rules"\ngrid.ship.ice_class = ["PC5"]\n')
    (warning,) = icebelt.study(tmp_path, jobs=1).warnings
    assert warning.startswith(r"D:\work\blade.csv is not on this computer")
