"""What fails, or was not checked, never reads as a pass."""

import re

import pytest
from helpers import FLAT_SIDE, write_project
from model_files import OWN_KEYS, grillage, write_bdf

import icebelt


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
