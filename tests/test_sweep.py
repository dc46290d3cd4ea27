"""The sweep against random positions, and what it says when the two solvers differ."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import FLAT_SIDE, SAMPLES, SHIP, run, values, write_project
from pytest import approx

import icebelt
from icebelt.pipeline import execute
from icebelt.postproc import readback
from icebelt.stages.context import Options

SIDE = FLAT_SIDE | {"x_m": [0, 3.2], "patches": None, "mesh_mm": 125}
ON_HULL = SIDE | {"area": None}
HULL = {"geometry": SAMPLES / "hull.step", "uiwl_m": 7, "liwl_m": 6}
LONGITUDINAL = {"spacing_mm": 400, "profile": "HP 260x12"}
PROJECTS = {
    "flat": {"structure": [SIDE | {"stringers": {"z_m": [1.2], "profile": "T 450x12/120x16"}}]},
    "longitudinal": {"structure": [SIDE | {"framing": "longitudinal", "frames": LONGITUDINAL}]},
    "bow": {"hull": HULL, "structure": [ON_HULL | {"x_m": [90, 93.2], "z_m": [5.5, 8]}]},
    "border": {"hull": HULL, "structure": [ON_HULL | {"x_m": [50, 51.6], "z_m": [2.6, 4.6]}]},
    "baltic": {
        "ship": SHIP | {"ice_class": "IA", "engine_power_kw": 9000},
        "structure": [SIDE | {"area": "midbody", "x_m": [0, 1.6]}],
    },
}


def figures(project):
    return execute("run", project, None, Options("builtin", report=False), None)


@pytest.mark.parametrize("name", PROJECTS)
def test_no_random_position_is_worse(tmp_path, name):
    project = icebelt.load(write_project(tmp_path, **PROJECTS[name]))
    swept, side = figures(project), project.structure[0]
    places = np.random.default_rng(4).uniform(*np.transpose([side.x_m, side.z_m]), (50, 2))
    side.patches = [{"x_m": x, "z_m": z} for x, z in places.tolist()]
    random = figures(project).checks
    by_fe = {id: check for id, check in swept.checks.items() if "patch at" in check.where}
    assert len(by_fe) >= 2 and values(swept)["structure.side.positions"] > 50
    for id, check in by_fe.items():
        assert 0.6 * check.demand < random[id].demand <= 1.02 * check.demand, id


@pytest.mark.pictures
def test_calculix_gets_the_governing_positions_alone(tmp_path):
    results = run(tmp_path, **PROJECTS["flat"])
    decks = (tmp_path / "out" / "decks").glob("*.inp")
    steps = sum(deck.read_text().count("*STEP") for deck in decks)
    assert steps == len(results.tables["structure.side.cases"].rows) <= 9
    assert values(results)["structure.side.agreement"] < 5
    members = results.tables["structure.side.members"]
    shear = max(row[1] or 0 for row in members.rows)
    assert shear == approx(results.checks["structure.side.web_shear"].utilisation, rel=0.05)
    assert (tmp_path / "out" / "structure-side-map.png").exists()


def test_solvers_that_differ_are_reported_and_a_split_verdict_is_no_pass(tmp_path, monkeypatch):
    real = readback.read_solutions

    def halved(*arguments):
        return [replace(s, stress_mpa=s.stress_mpa / 2) for s in real(*arguments)]

    patch = {"x_m": 0.8, "z_m": 1, "pressure_mpa": 1}
    usage = run(tmp_path, structure=[FLAT_SIDE | {"patches": [patch]}]).checks
    patch["pressure_mpa"] = 1.5 / usage["structure.side.web_shear"].utilisation
    monkeypatch.setattr(readback, "read_solutions", halved)
    results = run(tmp_path, structure=[FLAT_SIDE | {"patches": [patch]}])
    assert any("CalculiX differ by" in warning for warning in results.warnings)
    assert results.checks["structure.side.web_shear"].status == "not_assessed"


def test_eigenvalue_buckling_scales_with_the_load_and_needs_calculix(tmp_path):
    def project(pressure):
        patch = {"x_m": 0.8, "z_m": 1, "width_m": 1.2, "pressure_mpa": pressure}
        side = FLAT_SIDE | {"patches": [patch], "eigen_buckling": True, "edges": "fixed"}
        return icebelt.load(write_project(tmp_path / str(pressure), structure=[side]))

    light, heavy = icebelt.run(project(1)), icebelt.run(project(100))
    factors = [values(results)["structure.side.buckling_factor"] for results in (light, heavy)]
    assert factors[0] == approx(100 * factors[1], rel=0.01)
    alone = icebelt.run(project(2), solver="builtin")
    statuses = [r.checks["structure.side.eigen_buckling"].status for r in (light, heavy, alone)]
    assert statuses == ["pass", "fail", "not_assessed"]
