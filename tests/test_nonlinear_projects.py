"""The non-linear assessment from a project file, however the model is meshed and numbered."""

import subprocess

import meshio
import model_files
import numpy as np
import pytest
from helpers import FLAT_SIDE, write_project
from pytest import approx

import icebelt
from icebelt.solver.calculix import find_ccx

SIDE = model_files.OWN_KEYS | {
    "x_m": [0, 1.2],
    "z_m": [0, 3],
    "nonlinear": True,
    "patches": [{"x_m": 0.6, "z_m": 1.5, "width_m": 0.8, "height_m": 0.6, "pressure_mpa": 5}],
}


def panel(triangles=False, quadratic=False, beams=False, along=10):
    """1200 × 3000 × 24, with two flat bars 300 × 20, held in translation at their ends."""
    x, y, z = np.arange(0, 1201, 200), np.linspace(0, 300, 5), np.linspace(0, 3000, along + 1)
    shell = model_files._sheet(x, 0, z)
    webs = [] if beams else [model_files._sheet(at, y, z) for at in (400, 800)]
    cells = np.concatenate([shell, *webs])
    part = np.array(["shell"] * len(shell) + ["frames"] * (len(cells) - len(shell)))
    lines = np.array([[(at, 0, a), (at, 0, a + z[1])] for at in (400, 800) for a in z[:-1]])
    lines = lines if beams else lines[:0]

    def at_ends(_, y, z):
        return (z % 3000 == 0) & (y == 0)

    return model_files.welded(cells, part, lines, at_ends, triangles, quadratic)


PATCH = SIDE["patches"][0]
QUICK = {"nonlinear_increment": 0.25, "overload_factor": 1}
CHECKS = ("permanent_set_normal", "permanent_set_sideways", "collapse")
LINEAR = ("web_shear", "flange_stress", "buckling")


def project(folder, mesh, pressures=(2.5,), **rules):
    model_files.write_bdf(folder / "side.bdf", mesh)
    side = SIDE | {"patches": [PATCH | {"pressure_mpa": p} for p in pressures]}
    return icebelt.load(write_project(folder, structure=[side], rules=QUICK | rules))


def run(folder, mesh, *pressures, **rules):
    return icebelt.run(project(folder, mesh, *pressures, **rules), jobs=1)


def check(results, name):
    return results.checks[f"structure.own.{name}"]


def set_mm(results):
    return check(results, "permanent_set_normal").demand


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """The one run that draws its pictures and writes its report."""
    folder = tmp_path_factory.mktemp("plain")
    return folder / "out", run(folder, panel())


def test_overloaded_frames_keep_a_set(plain):
    """Each frame takes 600 kN, or 405 kNm, and its plastic moment is about 350 kNm."""
    out, results = plain
    normal = check(results, "permanent_set_normal")
    assert (normal.status, normal.capacity) == ("fail", approx(0.003 * 3000))
    assert normal.clause == "Annex 1, 3.4.12-6(3)" and "z = 0.00 to 3.00 m" in normal.where
    assert check(results, "collapse").status == "fail"
    mesh = meshio.read(out / "structure-own-nonlinear.vtu")
    on_frame = (mesh.points[:, :2] == [0.4, 0]).all(axis=1)
    left = mesh.point_data["case_1_permanent_set_mm"][on_frame, 1]
    assert left.max() == approx(normal.demand, rel=1e-3)  # and so it is inboard
    report = (out / "report.html").read_text(encoding="utf-8")
    assert "leaves the non-linear limits to the class society" in report
    for name in ("nonlinear", "load_deflection"):
        assert (out / results.pictures[f"structure.own.{name}"].file).stat().st_size > 10_000


def test_numbers_and_normals_do_not_matter_to_prepare_and_check(tmp_path, plain):
    own = project(tmp_path, model_files.scrambled(panel()))
    prepared = icebelt.prepare(own)
    assert {check(prepared, name).status for name in CHECKS} == {"not_assessed"}
    decks = tmp_path / "out" / "decks"
    solve_by_hand(decks / "structure-own-01.inp")
    assert "No .frd and .dat" in check(icebelt.check(own), "collapse").reason
    solve_by_hand(decks / "structure-own-nonlinear-1.inp")
    results = icebelt.check(own)
    for name in CHECKS:
        assert check(results, name).utilisation == approx(
            check(plain[1], name).utilisation, rel=0.01
        )
    with pytest.raises(icebelt.InputError, match="one of them has changed"):
        icebelt.check(project(tmp_path, model_files.scrambled(panel()), hardening_ratio=0.01))


def solve_by_hand(deck):
    command = [find_ccx(), "-i", deck.stem]
    subprocess.run(command, cwd=deck.parent, check=True, capture_output=True)


def test_beams_yield_as_the_same_bars_in_shells_do(tmp_path, plain):
    results = run(tmp_path, model_files.scrambled(panel(beams=True)))
    assert set_mm(results) == approx(set_mm(plain[1]), rel=0.03)
    assert any("20 beams are rebuilt" in text for text in results.assumptions["structure.own"])


@pytest.mark.parametrize(
    "kind",
    [
        {"triangles": True},
        {"quadratic": True},
        pytest.param({"triangles": True, "quadratic": True}, marks=pytest.mark.slow),
        pytest.param({"beams": True, "quadratic": True}, marks=pytest.mark.slow),
    ],
    ids=lambda kind: "-".join(kind),
)
def test_other_elements_give_a_like_set(tmp_path, plain, kind):
    """Quadratic shells are softer than these coarse quads, so their set is no smaller."""
    results = run(tmp_path, model_files.scrambled(panel(**kind)))
    assert 0.98 < set_mm(results) / set_mm(plain[1]) < 1.3


def test_the_builtin_solver_leaves_it_unassessed_and_replaces_nothing(tmp_path):
    rules = {"nonlinear_replaces_linear": True, "imperfection_percent": 0.5}
    results = icebelt.run(project(tmp_path, panel(), [0.5], **rules), solver="builtin")
    assert {check(results, name).reason for name in CHECKS} == {"It needs CalculiX."}
    assert {check(results, name).status for name in CHECKS} == {"not_assessed"}
    assert {check(results, name).status for name in LINEAR} == {"pass"}


def test_every_given_patch_is_run(tmp_path):
    icebelt.prepare(project(tmp_path, panel(), [0.5, 2], nonlinear_positions=1))
    assert len([*tmp_path.glob("out/decks/*-nonlinear-*.inp")]) == 2


def test_it_can_take_the_place_of_the_linear_checks(tmp_path):
    """At 1.6 MPa the bars' edges just yield."""
    results = run(tmp_path, panel(), [1.6], nonlinear_replaces_linear=True, imperfection_percent=1)
    assert {check(results, name).status for name in CHECKS} == {"pass"}
    assert not {f"structure.own.{name}" for name in LINEAR} & {*results.checks}
    assert results.values["structure.own.flange_stress_utilisation"].value > 1


def test_a_generated_side_after_a_sweep(tmp_path):
    """Its webs are too coarse to buckle, so the linear checks stand."""
    side = FLAT_SIDE | {"edges": "fixed", "patches": None, "nonlinear": True}
    side |= {"x_m": [0, 2.4], "z_m": [0, 1.2], "web_frames": None}
    rules = QUICK | {"nonlinear_replaces_linear": True, "imperfection_percent": 0.5}
    path = write_project(tmp_path, structure=[side], rules=rules | {"nonlinear_positions": 1})
    results = icebelt.run(icebelt.load(path), jobs=1)
    assert {results.checks[f"structure.side.{name}"].status for name in CHECKS} == {"pass"}
    assert len(results.tables["structure.side.nonlinear_runs"].rows) == 1
    assert any("the linear checks stand" in warning for warning in results.warnings)
    assert "structure.side.buckling" in results.checks
