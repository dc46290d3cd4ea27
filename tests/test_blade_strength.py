"""The blade's verdict on stresses that are set by hand, and the studies of its mesh."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import BLADE, SHIP, values, write_project
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from shapes import helical_blade, save

import icebelt
from icebelt.meshing.blade_cuts import cut_blade
from icebelt.meshing.blade_form import BladeForm
from icebelt.postproc.blade_peaks import hot_spots, ring_peaks
from icebelt.postproc.results import Results
from icebelt.rules.errors import SolverError
from icebelt.stages import blade_convergence
from icebelt.stages.baltic_propeller import baltic_propeller
from icebelt.stages.blade_convergence import Convergence, mesh_error, solve_blade
from icebelt.stages.blade_model import generated_mesh
from icebelt.stages.blade_thickening import least_factor
from icebelt.stages.blade_usage import BladeUsage
from icebelt.stages.blade_verdict import BladeVerdict
from icebelt.stages.context import Context
from icebelt.stages.rule_sets import apply_class, measure

# A narrow blade of almost no pitch, which bends as a beam.
BEAM = {"ear": 0.1, "unit": "m", "mesh_refinement": 0.5, "ducted": True, "pitch": "controllable"}


def beam(thickness):
    return helical_blade(lambda r: thickness + 0 * r, lambda r: 0.4 + 0 * r, pitch=0.05)


def project(folder, triangles, ice_class="PC5", **keys):
    keys = BLADE | {"geometry": save(folder / "blade.stl", triangles), "unit": "m"} | keys
    ship = SHIP | {"ice_class": ice_class}
    return icebelt.load(write_project(folder, ship=ship, propeller=keys))


def context_of(loaded):
    results = Results(command="run", ship="", ice_class=loaded.ship.ice_class)
    return Context(loaded, results, lambda *_: None)


def rules_of(loaded):
    context = context_of(loaded)
    return context, apply_class(context, measure(context)).blade


class Bench:
    """The helical blade, with N_ice = 1.8·11e6·140/60 = 4.62e7 in PC5."""

    def __init__(self, folder, ice_class, **keys):
        loaded = project(folder, helical_blade(), ice_class, mesh_refinement=0.5, **keys)
        self.context, self.rules = rules_of(loaded)
        self.form = self.rules.particulars.form
        self.mesh = generated_mesh(loaded.propeller, self.form)

    def spot(self, radius, fraction):
        """A field of 1 at a node, which falls away around it."""
        mesh = self.mesh
        off = np.hypot(mesh.radius - radius, mesh.fraction - fraction)
        node = np.where(mesh.across == 1, off, 9).argmin()
        off = np.hypot(mesh.radius - mesh.radius[node], mesh.fraction - mesh.fraction[node])
        return np.maximum(1 - off / 0.15, 0) * (0.9 + 0.1 * mesh.across)

    def judge(self, by_case, cases=(1, 2, 3, 4, 5), mesh=None, **more):
        """Each case has a stress along x alone."""
        zero = np.zeros(len(self.mesh.radius))
        stress = {n: np.outer(by_case.get(n, zero), np.eye(6)[0]) for n in cases}
        context = context_of(self.context.project)
        context.results = self.context.results.model_copy(deep=True)
        BladeVerdict(context, self.rules, self.form, mesh or self.mesh).record(stress, True, **more)
        return context


@pytest.fixture(scope="module")
def polar(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("polar"), "PC5")


def test_fatigue_both_ways_with_the_size_effect(polar):
    spot = polar.spot(0.6, 0.5)
    results = polar.judge({1: 280 * spot, 3: -240 * spot}).results
    # t = 0.2 − 0.08·1.2 = 0.104 m, so σ_fl = 45.225·(1 − 0.01·ln 4.16) = 44.580
    # ρ = 0.000747·260^0.0645·44.58^-0.0565·7.6646^2.22 = 0.000747·1.43142·0.80690·91.953
    check, found = results.checks["blade.fatigue"], values(results)
    assert (check.demand, check.capacity) == approx((260 * 0.079337, 44.580 / 1.5), rel=1e-3)
    assert check.where == "cases 1 and 3, 0.60R, 0.50c from the leading edge, back"
    by_miner = found["blade.damage"] ** (1 / 4.5)
    assert by_miner == approx(check.utilisation, rel=0.02)
    assert found["blade.miner_difference"] == approx(100 * (by_miner / check.utilisation - 1))
    # The mean of 20 MPa gives γ_m = 0.90, so the rule's 0.75 covers it.
    assert found["blade.fatigue_with_mean"] == approx(check.utilisation)


def test_a_mean_stress_beyond_the_rules_factor_is_named(polar):
    spot = polar.spot(0.6, 0.5)
    results = polar.judge({2: 290 * spot, 4: 290 * spot}).results
    # γ_m = 1 − (1.4·290/590)^0.75 = 0.24446, and the utilisation goes with σ_fl^-1.0565.
    check = results.checks["blade.fatigue"]
    expected = check.utilisation * (0.75 / 0.24446) ** 1.0565
    assert values(results)["blade.fatigue_with_mean"] == approx(expected, rel=1e-4)
    assert check.status == "pass"
    assert any("mean of 290 MPa, which gives γ_m = 0.24" in text for text in results.warnings)


def test_hot_spots_are_distinct_and_name_their_cases(polar):
    root, edge, low = polar.spot(0.4, 0.5), polar.spot(0.9, 0.8), polar.spot(0.6, 0.2)
    context = polar.judge({1: 200 * root + 50 * low, 3: -100 * root, 5: 250 * edge})
    rows = context.results.tables["blade.hot_spots"].rows
    assert [(row[0], row[2], round(row[3])) for row in rows] == [
        ("Static", "case 5", 250),
        ("Static", "case 1", 200),
        ("Fatigue", "cases 1 and 3", 150),
    ]
    assert rows[0][1] == "0.90R, 0.80c from the leading edge, back"
    radial = next(chart for chart in context.charts if chart.id == "blade.radial")
    curve = radial.panels["Von Mises stress, MPa"][4]
    assert (curve.name, curve.x[curve.y.argmax()], curve.y.max()) == ("Case 5", approx(0.9), 250)


def test_a_doubt_or_a_missing_case_lets_a_check_fail_but_not_pass(polar):
    def statuses(stress, **more):
        checks = polar.judge({1: stress * polar.spot(0.6, 0.5)}, **more).results.checks
        return [checks[f"blade.{name}"].status for name in ("static", "fatigue")]

    assert statuses(100) == ["pass", "pass"]
    assert statuses(100, doubt="Why") == ["not_assessed", "not_assessed"]
    assert statuses(300, doubt="Why") == ["fail", "not_assessed"]  # 383/1.3 = 294.6
    assert statuses(100, cases=(1, 2, 3, 4)) == ["not_assessed", "pass"]
    assert statuses(900, cases=(1, 3)) == ["fail", "fail"]
    assert statuses(900, cases=(1, 2)) == ["fail", "not_assessed"]


def test_bare_points_are_judged_and_drawn(polar):
    bare = replace(polar.mesh, sides=dict.fromkeys(("face", "back"), np.empty((0, 3), int)))
    context = polar.judge({1: 200 * polar.spot(0.6, 0.5)}, mesh=bare)
    assert context.results.checks["blade.static"].demand == approx(200)
    face, back = next(p for p in context.pictures if p.id == "blade.static").views
    assert len(face.surfaces[0].faces) + len(back.surfaces[0].faces) == bare.judged.sum()
    assert back.strokes[-1].text == "0.68"  # 200/294.6


def test_a_baltic_root_that_only_the_formula_passes(tmp_path):
    bench = Bench(tmp_path, "IA", ear=0.2)
    results = bench.judge({1: 320 * bench.spot(0.33, 0.5)}).results
    found, root = values(results), results.values["blade.root_stress_fe"]
    # At 0.33R: c = 1.2 m, t = 0.1472 m, and M = (0.75 − 0.33)·2·F
    beam_mpa = 0.84 * max(found["propeller.Fb"], found["propeller.Ff"]) / (120 * 0.1472**2)
    assert root.working["C1 that the FE stress gives"] == approx(320 / beam_mpa, rel=0.01)
    assert results.checks["blade.static"].status == "fail"
    assert any("Such a root can be accepted" in text for text in results.warnings)


def test_a_pass_that_rests_on_the_unjudged_band_is_named(polar):
    def warnings(stress, radius=0.33):
        found = polar.judge({1: stress * polar.spot(radius, 0.5)}).results.warnings
        return [text for text in found if "at the root, 0.30R" in text]

    # From 0.33R to 0.30R the formula rises by (0.45/0.42)·(0.1472/0.152)² = 1.005.
    # The measured thickness of the open root may be 1 % less, and 293.2/1.02 = 288.
    assert "static utilisation is 1.00 at 0.33R" in warnings(294)[0]  # 294.6/1.005 = 293.2
    assert not warnings(288) and not warnings(296) and not warnings(294, radius=0.45)


def test_twin_screws_have_a_wing_propellers_cycles(tmp_path):
    def found(propellers):
        keys = BLADE | {"diameter_m": 4, "hub_diameter_m": 1.2, "ear": 0.6}
        ship, power = SHIP | {"ice_class": "IA"}, {"propellers": propellers}
        loaded = icebelt.load(write_project(tmp_path, ship=ship, propeller=keys, power=power))
        context = context_of(loaded)
        baltic_propeller(context, "IA", measure(context).propeller)
        return context.results

    # f = (2 − 1.5)/2 − 1 = −0.75, so k2 = 1.55, and 1.55·6e6·140/60 = 2.17e7
    assert [values(found(n))["propeller.Nice"] for n in (1, 2)] == approx([2.17e7, 4.34e7])
    assert any('load cycles of "wing"' in text for text in found(2).warnings)


def test_a_failure_in_fatigue_that_the_rule_waives_is_named(polar):
    # The waiver starts at 0.00328·400.71·7.6646^2.101 = 94.8 MPa, and CU3 has 120. Under equal
    # stresses along all three axes, von Mises is 0 and the principal stress is not.
    pressure = np.outer(400 * polar.spot(0.6, 0.5), [1, 1, 1, 0, 0, 0])
    context = context_of(polar.context.project)
    context.results = polar.context.results.model_copy(deep=True)
    stress = {n: pressure * (-1 if n > 2 else 1) for n in range(1, 6)}
    BladeVerdict(context, polar.rules, polar.form, polar.mesh).record(stress, True)
    assert context.results.checks["blade.fatigue"].status == "fail"
    assert any("fails in fatigue alone" in text for text in context.results.warnings)


@given(st.integers(0, 1000))
@settings(max_examples=15)
def test_the_peaks_hold_the_highest_judged_node(seed):
    radius, along, field = np.random.default_rng(seed).uniform(0.2, 1, (3, 400))
    among = along > 0.4
    spots, highest = hot_spots(radius, along, field, among), np.where(among, field, 0).argmax()
    assert spots[0] == highest and highest in ring_peaks(radius, field, among)
    place = radius[spots] + 1j * along[spots]
    assert (np.abs(place[:, None] - place) + np.eye(len(spots))).min() >= 0.08


def test_mesh_error():
    assert mesh_error(1.0, 1.06, 0.5, 0.02) == approx(3 * 0.06 / (4 - 1))
    assert mesh_error(1.0, 0.99, 1.5, 0.02) == approx(0.01 + 3 * 0.01 / (2.25 - 1))
    assert mesh_error(0.5, 0.5, 0.5, 0.02) == approx(0.01)
    assert mesh_error(1.0, 0.999, 1.5, 0.02) == approx(0.001 + 0.02)


def test_meshes_that_agree_by_chance_still_leave_an_error(polar):
    def errors(finer):
        meshes = polar.mesh, generated_mesh(polar.rules.particulars.keys, polar.form, finer)
        ours, other = (
            BladeUsage(polar.rules, polar.form, m, {1: np.outer(1 + 0 * m.radius, np.eye(6)[0])})
            for m in meshes
        )
        return Convergence(ours, [other]).errors("static") / ours.peak("static")

    # 2 %/0.5. The coarser mesh too has one brick across the clamp's band, and the finer has two.
    assert errors(0.5) == approx([0.10, 0.04, 0.04, 0.04])
    assert errors(2) == approx([0.02] * 4, rel=0.05)


def run_builtin(folder, triangles, **keys):
    return icebelt.run(project(folder, triangles, **keys), solver="builtin")


def test_a_thickness_factor_gives_the_blade_that_is_drawn_so_thick(tmp_path):
    scaled = run_builtin(tmp_path, beam(0.08), **BEAM, thickness_factor=1.25, convergence=False)
    drawn = run_builtin(tmp_path, beam(0.1), **BEAM, convergence=False)
    assert scaled.values["propeller.thickness_07"].value == approx(100, rel=0.01)
    for id in ("blade.static", "blade.fatigue"):
        assert scaled.checks[id].utilisation == approx(drawn.checks[id].utilisation, rel=0.01)
    assert any("1.25 times the thickness" in warning for warning in scaled.warnings)
    with pytest.raises(icebelt.InputError, match="thickness_factor"):
        project(tmp_path, beam(0.1), thickness_factor=1.25, mesh="tets")


def test_a_pass_by_less_than_the_meshs_error_is_not_a_pass(tmp_path):
    """The helical blade's peak, at the sharp corner of its tip, is far from converged."""
    keys = {"mesh_refinement": 0.3, "convergence": False}
    stress = run_builtin(tmp_path, helical_blade(), **keys).checks["blade.static"].demand
    keys |= {"proof_mpa": 1.02 * 1.3 * stress / 0.7, "tensile_mpa": 1.02 * 1.3 * stress / 0.7}
    unchecked = run_builtin(tmp_path, helical_blade(), **keys)
    assert unchecked.checks["blade.static"].status == "pass"
    assert "blade.convergence" not in unchecked.tables
    results = run_builtin(tmp_path, helical_blade(), **keys | {"convergence": True})
    check = results.checks["blade.static"]
    assert (check.status, check.utilisation) == ("not_assessed", approx(1 / 1.02))
    assert "propeller.mesh_refinement" in check.reason
    rows = results.tables["blade.convergence"].rows
    assert [row[0] for row in rows] == ["Judged", "Finer"] and rows[1][3] > 1


def test_a_clear_pass_needs_only_the_coarser_mesh(tmp_path, monkeypatch):
    results = run_builtin(tmp_path, beam(0.25), **BEAM)
    assert results.verdict == "pass"
    assert [row[0] for row in results.tables["blade.convergence"].rows] == ["Coarser", "Judged"]

    def folded(*_):
        raise SolverError("It folds.")

    monkeypatch.setattr(blade_convergence, "generated_mesh", folded)
    check = run_builtin(tmp_path, beam(0.25), **BEAM).checks["blade.static"]
    assert check.status == "not_assessed" and "No second mesh" in check.reason


def test_the_least_factor_covers_the_need_and_leaves_the_rest():
    form, radii = BladeForm(cut_blade(helical_blade())), np.linspace(0.31, 0.99, 69)
    needed = np.minimum(1.4 - 2 * (radii - 0.3), 1.3)
    factor = least_factor(form, radii, needed)
    assert (factor(radii) >= np.maximum(needed, 1) - 1e-6).all()
    assert factor(radii) == approx(np.maximum(needed, 1), abs=0.04)  # it rounds the corners
    thicker, r = replace(form, thickening=factor), np.array([0.8, 1.8])
    assert thicker.thickness(r) == approx(factor(r / 2) * (0.2 - 0.08 * r), rel=0.01)
    middle = [f.points(r, np.array([0.3]), np.array([0.5])) for f in (form, thicker)]
    assert middle[0] == approx(middle[1])


def test_a_beam_is_thickened_to_uniform_strength(tmp_path):
    keys = BEAM | {"convergence": False, "fatigue_strength_mpa": 400, "export": ["stl"]}
    results = run_builtin(tmp_path, beam(0.07), thicken=True, **keys)
    found, rows = values(results), {row[0]: row for row in results.tables["blade.thickening"].rows}
    assert results.verdict == "fail"
    assert 0.97 < found["blade.thickened.static"] <= 1
    # The load's centre is at 0.8R, and a parabolic section has Z = 8ct²/105. Torsion adds a little.
    force = max(found["propeller.Fb"], found["propeller.Ff"])
    for radius in (0.4, 0.5, 0.6):
        needed = np.sqrt(105 * force * 2 * (0.8 - radius) / (8 * 0.4 * 0.99 * 294.6e3))
        assert rows[radius][2] == approx(1000 * needed, rel=0.06)
    assert rows[0.9][3:] == approx([0, 1], abs=1e-6)
    rise = (rows[0.3][2] / 70) ** 2 - 1
    assert 0.8 * rise < found["blade.thickened.Fex_rise"] / 100 < 1.01 * rise
    # The file that it wrote, measured and meshed afresh, passes about as narrowly.
    keys |= {"geometry": tmp_path / "out" / "blade-thickened.stl", "unit": "mm"}
    _, rules = rules_of(project(tmp_path, beam(0.07), **keys))
    form = rules.particulars.form
    again = solve_blade(rules, form, generated_mesh(rules.particulars.keys, form))
    assert again.peak("static") == approx(0.99, abs=0.02)


def test_the_thickening_leaves_room_for_the_meshs_error(tmp_path):
    results = run_builtin(tmp_path, beam(0.07), thicken=True, **BEAM | {"mesh_refinement": 0.3})
    found = [results.values[f"blade.thickened.{name}"] for name in ("static", "fatigue")]
    assert all(f.value < f.working["at most, with the mesh's uncertainty"] <= 1 for f in found)


def test_a_pass_in_doubt_is_thickened_too(tmp_path):
    keys = BEAM | {"mesh_refinement": 0.3, "fatigue_strength_mpa": 400}
    stress = run_builtin(tmp_path, beam(0.2), **keys, convergence=False).checks["blade.static"]
    strength = 1.3 * stress.demand / 0.7 / 0.98
    keys |= {"proof_mpa": strength, "tensile_mpa": strength, "thicken": True}
    results = run_builtin(tmp_path, beam(0.2), **keys)
    check, after = results.checks["blade.static"], results.values["blade.thickened.static"]
    assert check.status == "not_assessed" and "propeller.thicken" in check.reason
    assert after.value < 0.98 and after.working["at most, with the mesh's uncertainty"] <= 1
    assert results.values["blade.sigma_exp"].label.endswith("as given")


def test_a_blade_that_passes_or_is_hopeless_is_not_thickened(tmp_path):
    keys = BEAM | {"thicken": True, "convergence": False}
    sound, hopeless = (run_builtin(tmp_path, beam(t), **keys) for t in (0.25, 0.015))
    assert any("not thickened" in text for text in sound.assumptions["blade"])
    assert any("over 5 times as thick" in text for text in hopeless.warnings)
    assert "blade.thickening" not in sound.tables | hopeless.tables
