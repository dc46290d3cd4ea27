"""The blade failure load: by formula, as given, as a load case, and by elastic-plastic analysis."""

import csv
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import BLADE, SHIP, apply_rules, undrawn, values, write_project
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapes import helical_blade, save

import icebelt
from icebelt import InputError, SolverError
from icebelt.loadcases.blade_failure import FailureLoading
from icebelt.meshing.blade_cuts import cut_blade
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import mesh_blade
from icebelt.meshing.material import Material
from icebelt.postproc.push_history import Push
from icebelt.postproc.shedding_views import Bending
from icebelt.rules.blade_failure import flow_curve
from icebelt.solver.calculix import run_decks

STATED = BLADE | {"diameter_m": 4, "hub_diameter_m": 1.2, "ear": 0.6}
ROOT = {"root_radius_m": 0.7, "root_chord_m": 1.2, "root_thickness_m": 0.15}
# The helical blade has c = 1.2 and t = 0.2 − 0.08·r, so t²/(3.2 − 2r) is least near r = 0.7:
# 300·1.2·0.144²·383/1.8. Its EAR is 4·1.68/(4π) = 0.535, and C_spex = 0.7·(1 − 0.535³) = 0.593.
F_EX, ARM = 1588.4, 0.6 * 0.593


def blade(folder, triangles=None, **keys):
    folder.mkdir(exist_ok=True)
    path = save(folder / "blade.stl", helical_blade() if triangles is None else triangles)
    coarse = {"mesh_refinement": 0.3, "convergence": False, "ducted": True, "pitch": "controllable"}
    return BLADE | {"geometry": path, "unit": "m"} | coarse | keys


def project(folder, **keys):
    return icebelt.load(write_project(folder, propeller=blade(folder, **keys)))


def warned(results, text):
    return any(text in warning for warning in results.warnings)


@pytest.mark.parametrize("ice_class", ["PC5", "IA"])
def test_the_weakest_section_is_sought_out_to_half_the_radius(tmp_path, ice_class):
    """With t = 0.23 − 0.11·r the load falls until 0.55R. At 0.5R it is 300·1.2·0.12²·383/1.2."""
    keys = blade(tmp_path, helical_blade(lambda r: 0.23 - 0.11 * r))
    results = apply_rules(tmp_path, ship=SHIP | {"ice_class": ice_class}, propeller=keys)
    found = values(results)
    assert results.values["propeller.Fex"].working["r, m"] == approx(1, abs=0.005)
    assert (found["propeller.Fex"], found["propeller.Qsex"]) == approx((1654.6, 1654.6 * ARM), 0.01)


def test_a_given_load_replaces_the_formulas(tmp_path):
    results = apply_rules(tmp_path, propeller=blade(tmp_path, failure_load_kn=2500))
    found = [values(results)[f"propeller.{id}"] for id in ("Fex", "Fex_formula", "Qsex")]
    assert found == approx([2500, F_EX, 2500 * ARM], 0.01)
    assert not warned(results, "failure_load_kn")


def test_a_given_load_under_the_formulas_is_warned_of(tmp_path):
    """300·1.2·0.15²·383/1.8 = 1723.5."""
    results = apply_rules(tmp_path, propeller=STATED | ROOT | {"failure_load_kn": 1500})
    assert values(results)["propeller.Fex"] == 1500
    assert values(results)["propeller.Fex_formula"] == approx(1723.5)
    assert warned(results, "1500 is under the formula's")


def test_a_stated_root_that_differs_from_the_blades_is_warned_of(tmp_path):
    """300·1.2·0.1²·383/1.8 = 766."""
    results = apply_rules(tmp_path, propeller=blade(tmp_path, **ROOT | {"root_thickness_m": 0.1}))
    assert values(results)["propeller.Fex"] == approx(766)
    found = re.search(r"F_ex = 766 kN, and replaces .* gives (\d+) kN", " ".join(results.warnings))
    assert int(found[1]) == approx(F_EX, 0.01)
    alike = blade(tmp_path, **ROOT | {"root_thickness_m": 0.144})
    assert not warned(apply_rules(tmp_path, propeller=alike), "stated root")


def test_a_stated_root_inside_the_hub_is_refused(tmp_path):
    """r/R in place of metres would take 28 % off F_ex."""
    with pytest.raises(InputError, match=r"propeller\.root_radius_m: it lies inside the hub"):
        apply_rules(tmp_path, propeller=STATED | ROOT | {"root_radius_m": 0.35})


def test_the_readers_of_results_are_not_loaded_at_start_up():
    code = "import sys, icebelt.stages.shedding; sys.exit('meshio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_given_load_needs_no_section(tmp_path):
    results = apply_rules(tmp_path, propeller=STATED | {"failure_load_kn": 1500})
    assert values(results)["propeller.Fex"] == 1500
    assert not warned(results, "is not found: it needs propeller.geometry")


@pytest.mark.parametrize("root", [ROOT, {}])
@pytest.mark.parametrize("load", [1.5, 9e5])
def test_a_load_in_another_unit_is_refused(tmp_path, root, load):
    with pytest.raises(InputError, match=r"propeller\.failure_load_kn: .* Give it in kN"):
        apply_rules(tmp_path, propeller=STATED | root | {"failure_load_kn": load})


def test_unused_keys_are_warned_of(tmp_path):
    keys = STATED | {"shedding": "linear", "elongation_percent": 20}
    results = apply_rules(tmp_path, propeller=keys)
    assert warned(results, 'shedding = "linear" is not used')
    assert warned(results, "propeller.elongation_percent")


@given(st.floats(100, 700), st.floats(1, 3), st.floats(1, 80))
def test_the_flow_curve_rises_through_both_strengths(proof, ratio, elongation):
    stress, strain = flow_curve(proof, ratio * proof, elongation).T
    assert strain[0] == 0 and (np.diff(strain) > 0).all() and (np.diff(stress) > 0).all()
    assert np.interp(0.002, strain, stress) == approx(proof)
    assert np.exp(strain[-1]) == approx(1 + elongation / 100)
    assert stress[-1] / np.exp(strain[-1]) == approx(ratio * proof)


@pytest.mark.parametrize("hand", [1, -1])
def test_the_load_has_its_force_moment_and_torque_on_either_hand(hand):
    form = BladeForm(cut_blade(helical_blade() * [1, 1, hand]))
    loading = FailureLoading(form, mesh_blade(form, Material("m", 1e5, 0.3), 0.5), 0.7)
    assert loading.arm_at(0) > 0.5 and loading.arm_at(1) < -0.5
    mesh, tip = loading.mesh, loading.tip
    assert (mesh.radius[tip], mesh.fraction[tip], mesh.across[tip]) == approx((1, 0.5, 0.5), 0.01)
    pitch_angle = np.arctan(3.6 / (2 * np.pi * 0.7))
    for arm, most in ((0.35, None), (-0.2, None), (0, 40)):
        case = loading.case("backward", 1000, loading.shares(arm, most), "", "")
        force, moment = loading.on_root(case)
        assert force == approx(
            -1000 * np.array([1, 0, 0]) * np.cos(pitch_angle)
            + [0, 0, hand * 1000 * np.sin(pitch_angle)],
            abs=5,
        )
        assert abs(moment[1]) == approx(1000 * abs(arm), abs=5)
        assert np.hypot(moment[0], moment[2]) == approx(1000 * (1.6 - 0.6), rel=5e-3)
        assert len(case.nodes) <= (most or 1e9)
        assert abs(loading.mesh.radius[case.nodes] - 0.8).max() < 0.08
        # The leading edge is the forward one.
        ahead = loading.shares(arm, most) @ loading.mesh.model.points_mm[:, 0]
        assert arm == 0 or np.sign(ahead) == np.sign(arm)


@pytest.mark.parametrize(
    ("format", "deck"),
    [("calculix", "shedding-01.inp"), ("abaqus", "shedding.inp"), ("nastran", "shedding.bdf")],
)
def test_the_load_case_is_in_the_decks_of_every_format(tmp_path, format, deck):
    results = icebelt.prepare(project(tmp_path, shedding="linear"), format=format)
    decks = tmp_path / "out" / "decks"
    assert "F_ex backward" in (decks / deck).read_text()
    rows = list(csv.DictReader((decks / "shedding-cases.csv").read_text().splitlines()))
    assert [row["case"] for row in rows] == ["backward", "forward"]
    assert [float(row["force_kn"]) for row in rows] == approx([F_EX] * 2, 0.01)
    assert [abs(float(row["my_knm"])) for row in rows] == approx([F_EX * ARM] * 2, 0.01)
    assert values(results)["blade.shedding.root_moment"] == approx(F_EX * (1.6 - 0.6), 0.01)
    backward, forward = results.tables["blade.shedding.root_loads"].rows
    assert backward[1] < 0 and backward[1:] == approx([-figure for figure in forward[1:]])


def test_without_calculix_the_plastic_analysis_is_not_assessed(tmp_path):
    results = icebelt.run(project(tmp_path, shedding="plastic"), solver="builtin")
    assert results.checks["blade.shedding.plastic"].status == "not_assessed"
    assert values(results)["blade.shedding.forward.force"] == approx(F_EX, 0.01)


def test_the_failure_load_is_the_largest_until_the_tip_has_gone_far_enough():
    def bent(*forces):
        moved = 100.0 * np.arange(len(forces))[:, None, None] * [1, 1, 0]
        return Bending(Push(np.eye(3)[0], np.array(forces), moved, moved[:, 0], False), 0, 250)

    assert (bent(0, 10, 20, 40, 90).failed, bent(0, 10, 20, 40, 90).load_kn) == (True, 30)
    assert bent(0, 50, 20, 10, 90).load_kn == 50
    assert (bent(0, 10, 20).failed, bent(0, 10, 20).load_kn) == (False, 20)
    assert (bent(0).failed, bent(0).load_kn) == (False, 0)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """Prepared, and solved as a user would. Its folder."""
    folder = tmp_path_factory.mktemp("plastic")
    with undrawn():
        icebelt.prepare(project(folder, shedding="plastic", elongation_percent=16))
    run_decks(sorted((folder / "out" / "decks").glob("shedding-plastic-*.inp")), 1)
    return folder


def checked(solved, folder, **keys):
    shutil.copytree(solved, folder, dirs_exist_ok=True)
    loaded = project(folder, shedding="plastic", elongation_percent=16, **keys)
    icebelt.prepare(loaded)
    return icebelt.check(loaded)


def test_a_larger_load_by_analysis_is_warned_of_with_its_cure(solved, tmp_path):
    results = checked(solved, tmp_path)
    found = values(results)
    ways = [found[f"blade.shedding.{sense}.Fex"] for sense in ("backward", "forward")]
    # A parabolic section's hinge bears σ·(2/15)·c·t² over 0.9 m. It must bear more than the proof
    # stress gives, and less than the true tensile strength gives in plane strain.
    hinge = 1000 * 2 / 15 * 1.2 * 0.144**2 / 0.9
    assert 245 * hinge < min(ways) <= found["blade.shedding.Fex"] == max(ways) < 1.155 * 684 * hinge
    assert found["propeller.Fex"] == approx(F_EX, 0.01)
    assert results.values["blade.shedding.forward.Fex"].working["tip offset, mm"] == approx(
        400, 0.01
    )
    assert results.checks["blade.shedding.plastic"].status == "pass"
    assert "blade.shedding.curve" in results.pictures
    cure = int(re.search(r"failure_load_kn = (\d+)", " ".join(results.warnings))[1])
    cured = checked(solved, tmp_path / "cured", failure_load_kn=cure)
    assert values(cured)["propeller.Fex"] == cure == approx(max(ways), abs=1)
    assert not warned(cured, "failure_load_kn")


def test_a_given_load_under_both_the_formula_and_the_analysis_fails(solved, tmp_path):
    check = checked(solved, tmp_path, failure_load_kn=1000).checks["blade.shedding.plastic"]
    assert (check.status, check.utilisation) == ("fail", approx(F_EX / 1000, 0.01))


def test_results_cut_short_or_of_the_other_deck_are_refused(solved, tmp_path):
    checked(solved, tmp_path)
    dat = tmp_path / "out" / "decks" / "shedding-plastic-forward.dat"
    dat.write_text("".join(dat.read_text().splitlines(keepends=True)[:20_000]))
    with pytest.raises(SolverError, match="not the results of a whole run"):
        icebelt.check(icebelt.load(tmp_path))
    shutil.copy(dat.with_name("shedding-plastic-backward.dat"), dat)
    with pytest.raises(InputError, match="those of another deck"):
        icebelt.check(icebelt.load(tmp_path))


def test_a_run_that_stops_converging_gives_the_load_it_reached(tmp_path, monkeypatch):
    """The metal loses its strength at a strain of 0.2 %, and CalculiX may not try for long."""
    few = "*CONTROLS, PARAMETERS=TIME INCREMENTATION\n4, 4, 9, 4, 12, 6, , 20, ,\n0.25"
    monkeypatch.setattr("icebelt.solver.push.CONTROLS", few)
    brittle = np.array([[245, 0], [300, 0.002], [1, 0.0021]])
    monkeypatch.setattr("icebelt.stages.shedding_plastic.flow_curve", lambda *_: brittle)
    monkeypatch.setattr("icebelt.solver.push.LEAST_INCREMENT", 0.03)
    results = icebelt.run(project(tmp_path, shedding="plastic"))
    check, found = results.checks["blade.shedding.plastic"], values(results)
    assert check.status == "not_assessed" and "blade.shedding.Fex" not in found
    reached = found["blade.shedding.forward.load_reached"]
    assert f"forward run stopped converging at {reached:.0f} kN" in check.reason
    assert 0 < reached < 1.5 * F_EX
