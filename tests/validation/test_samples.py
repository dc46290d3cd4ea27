"""The samples' verdicts, and how far their stresses move when the mesh is halved."""

import re

import pytest
from helpers import undrawn

import icebelt
from icebelt.samples import copy_sample

SOLVERS = ["builtin", pytest.param("calculix", marks=[pytest.mark.slow, pytest.mark.pictures])]


@pytest.fixture(scope="module")
@undrawn()
def sample(tmp_path_factory):
    project = icebelt.load(copy_sample("pc5", tmp_path_factory.mktemp("pc5")))
    return project, icebelt.run(project)


def test_the_default_sample_passes(sample):
    results = sample[1]
    assert results.verdict == "pass"
    parts = {id.rsplit(".", 1)[0] for id in results.checks}
    assert parts >= {"structure.midbody", "structure.bow", "blade"}


@pytest.mark.parametrize("part", ["structure.midbody", "structure.bow", "blade"])
def test_the_two_solvers_agree(sample, part, compare):
    for name, percent in sample[1].values[f"{part}.agreement"].working.items():
        label = f"`{part}`, {name.removesuffix(', %')}: 1 plus the two solvers' largest difference"
        compare(label, 1 + percent / 100, 1, 0.05)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_failing_sample_fails_as_it_says(tmp_path, solver):
    results = icebelt.run(icebelt.load(copy_sample("failing", tmp_path)), solver=solver)
    failed = {id: check.where for id, check in results.checks.items() if check.status == "fail"}
    assert results.verdict == "fail"
    assert "stringer" in failed["structure.midbody.web_shear"]
    assert "stringer" in failed["structure.midbody.buckling"]
    assert {"blade.static", "blade.fatigue"} <= set(failed)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_baltic_sample_passes(tmp_path, solver):
    results = icebelt.run(icebelt.load(copy_sample("baltic", tmp_path)), solver=solver)
    assert results.verdict == "pass"
    assert {"hull.power", "structure.midbody.von_mises", "blade.fatigue"} <= set(results.checks)


def test_the_sample_with_its_own_model_passes(tmp_path):
    results = icebelt.run(icebelt.load(copy_sample("model", tmp_path)))
    assert results.verdict == "pass"
    assert results.checks["structure.side.web_shear"].confirmed


def test_the_line_sample_passes_from_blade_to_crankshaft(tmp_path):
    results = icebelt.run(icebelt.load(copy_sample("line", tmp_path)), solver="builtin")
    assert results.verdict == "pass"
    assert {id.split(".")[0] for id in results.checks} >= {"blade", "hub", "line"}
    assert results.values["pyramid.least_margin"].value > 1


@pytest.mark.slow
def test_halving_the_mesh(sample, tmp_path, compare):
    project, coarse = sample[0].model_copy(deep=True), sample[1]
    by_fe = {
        id: check for id, check in coarse.checks.items() if check.confirmed and "eigen" not in id
    }
    project.propeller.mesh_refinement = 2
    for side in project.structure:
        places = [c.where for id, c in by_fe.items() if id.startswith(f"structure.{side.name}.")]
        cases = {re.search(r"case (\d+)", where)[1] for where in places}
        rows = coarse.tables[f"structure.{side.name}.cases"].rows
        side.patches = [{"x_m": row[2], "z_m": row[3]} for row in rows if row[0] in cases]
        side.mesh_mm, side.eigen_buckling = side.mesh_mm / 2, False
    fine = icebelt.run(project, tmp_path)
    for id, check in by_fe.items():
        compare(f"`{id}`, against half the mesh size", check.demand, fine.checks[id].demand, 0.05)
