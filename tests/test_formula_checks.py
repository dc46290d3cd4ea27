"""The formulas as a project applies them: spans, areas, editions, classes and the hull girder."""

import numpy as np
import pytest
from helpers import FLAT_SIDE, SHIP, apply_rules, undrawn_cli, values, write_project
from pytest import approx
from shapes import TAN_ALPHA, TAN_GAMMA, save, wedge_hull

import icebelt

TEE = {"spacing_mm": 400, "profile": "T 300x14/100x16"}


def checks(results):
    return {id.removeprefix("structure.side."): check for id, check in results.checks.items()}


def on_wedge(tmp_path, ship=(), **keys):
    hull = {
        "geometry": save(tmp_path / "hull.stl", wedge_hull()),
        "unit": "m",
        "uiwl_m": 6,
        "liwl_m": 5,
    }
    side = FLAT_SIDE | {"area": None} | keys
    return apply_rules(
        tmp_path, ship={"ice_class": "PC5", **dict(ship)}, hull=hull, structure=[side]
    )


def test_a_flat_side_by_hand(tmp_path):
    # AF·P_avg = 1.8333 MPa; b = 0.644 m; PPF = 1.4
    found = checks(apply_rules(tmp_path, structure=[FLAT_SIDE]))
    assert (found["plate"].demand, found["plate"].capacity) == approx((14.976, 20), rel=1e-3)
    assert found["frame_shear_area"].demand == approx(16.139, rel=1e-3)
    assert found["frame_shear_area"].capacity == approx((316 - 0.5 + 18 + 1) * 0.13)
    assert found["web_frame_shear_area"].demand == approx(16.139 / 1.4, rel=1e-3)
    assert {"formula", "PPF", "AF", "a1"} <= set(found["frame_modulus"].working)


def test_the_contract_date_picks_the_edition(tmp_path):
    results = apply_rules(
        tmp_path, ship=SHIP | {"contract_date": "2026-12-31"}, structure=[FLAT_SIDE]
    )
    assert checks(results)["frame_shear_area"].capacity == approx(316 * 0.13)
    assert "UR I2 Rev.4" in results.editions["Polar Class"]


@pytest.mark.parametrize(
    ("keys", "span", "peak"),
    [
        ({}, 1.2, 1.4),
        ({"frames": TEE | {"span_m": 0.9}}, 0.9, 1.4),
        ({"web_frames": None}, 2.0, 1.2),
    ],
)
def test_spans_and_peak_factors(tmp_path, keys, span, peak):
    side = FLAT_SIDE | {"stringers": {"z_m": [0.8], "profile": "T 450x14/120x16"}} | keys
    working = checks(apply_rules(tmp_path, structure=[side]))["frame_modulus"].working
    assert (working["a, m"], working["PPF"]) == approx((span, peak))


def test_brackets_do_not_shorten_the_platings_span(tmp_path):
    frames = TEE | {"span_m": 1.2, "brackets": True}
    found = checks(
        apply_rules(tmp_path, structure=[FLAT_SIDE | {"frames": frames, "framing": "longitudinal"}])
    )
    assert (found["plate"].working["l, m"], found["frame_modulus"].working["a, m"]) == approx(
        (1.6, 1.2)
    )


@pytest.mark.parametrize(("stiffeners", "status"), [(None, "fail"), (800, "pass")])
def test_a_slender_web_must_be_stiffened(tmp_path, stiffeners, status):
    webs = {"spacing_mm": 1600, "profile": "T 800x14/200x20", "web_stiffeners_mm": stiffeners}
    side = FLAT_SIDE | {"framing": "longitudinal", "web_frames": webs}
    assert checks(apply_rules(tmp_path, structure=[side]))["web_frame_web"].status == status


def test_a_plate_across_the_waterline_meets_both_grade_tables(tmp_path):
    side = FLAT_SIDE | {"grade": "DH36", "plate_mm": 42, "strake": "bottom", "z_m": [4, 6]}
    sections = {"ship": SHIP | {"ice_class": "PC6"}, "hull": {"liwl_m": 5}, "structure": [side]}
    assert "EH is needed" in checks(apply_rules(tmp_path, **sections))["steel_grade"].where


def test_thin_plate_fails_without_any_fe(tmp_path):
    done = undrawn_cli("rules", write_project(tmp_path, structure=[FLAT_SIDE | {"plate_mm": 14}]))
    assert (done.returncode, "Verdict: fail" in done.stdout) == (1, True)


def test_a_span_that_touches_the_belt_takes_its_factor(tmp_path):
    for top, factor in ((3.45, 0.3), (3.6, 0.5)):
        found = checks(on_wedge(tmp_path, x_m=[40, 41.6], z_m=[1.5, top]))
        assert found["frame_modulus"].working["AF"] == approx(factor)


def test_a_strake_takes_the_highest_material_class_along_it(tmp_path):
    # L_UI = 97 m, so the middle 0.4 L starts at x = 29.1 m.
    for x, material in ((27, "II"), (28, "III")):
        results = on_wedge(tmp_path, x_m=[x, x + 1.6], z_m=[4, 6], strake="bilge")
        assert results.tables["structure.side.steel"].rows[0][2] == material


def test_a_flared_bow_widens_the_spacing_and_tilts_the_webs(tmp_path):
    normal = np.array([TAN_ALPHA, 1, TAN_ALPHA / TAN_GAMMA])
    tilt = np.arccos(normal[0] / np.linalg.norm(normal))
    working = checks(on_wedge(tmp_path, x_m=[86, 87.6], z_m=[5, 7]))["frame_modulus"].working
    assert working["s, m"] == approx(0.4 / np.sin(tilt), rel=1e-3)
    assert working["a, m"] == approx(2 * np.hypot(1, normal[2]), rel=1e-3)
    assert working["φ_w, deg"] == approx(np.degrees(tilt), rel=1e-3)


def test_what_the_model_cannot_show_never_passes(tmp_path):
    side = FLAT_SIDE | {"frames": TEE | {"web_angle_deg": 60}}
    found = checks(icebelt.run(icebelt.load(write_project(tmp_path, structure=[side]))))
    assert (found["frame_modulus"].status, found["web_shear"].status) == ("pass", "not_assessed")


@pytest.mark.parametrize(
    ("grade", "plate", "status"),
    [("AH36", 20, "fail"), ("DH36", 20, "pass"), ("FH36", 55, "not_assessed")],
)
def test_steel_grade(tmp_path, grade, plate, status):
    side = FLAT_SIDE | {"grade": grade, "plate_mm": plate}
    assert checks(apply_rules(tmp_path, structure=[side]))["steel_grade"].status == status


def test_the_least_scantlings_pass_when_they_are_drawn(tmp_path):
    keys = {"spacings_mm": [400], "span_m": 2.0, "coated": True}
    rows = apply_rules(tmp_path, least_scantlings=keys).tables["least.transverse"].rows
    _, _, plate, profile, *_ = next(row for row in rows if row[0] == "Mi")
    assert plate == approx(14.976, rel=1e-3)
    side = FLAT_SIDE | {"plate_mm": 15, "frames": TEE | {"profile": profile}, "web_frames": None}
    found = checks(apply_rules(tmp_path, structure=[side])).values()
    assert {check.status for check in found} == {"pass"}
    assert max(check.utilisation for check in found if "Frame" in check.label) > 0.85


def test_classes_side_by_side(tmp_path):
    path = write_project(
        tmp_path, ship=SHIP | {"engine_power_kw": 6000}, structure=[FLAT_SIDE | {"plate_mm": 15}]
    )
    done = undrawn_cli("rules", path, "--classes", "all")
    results = icebelt.Results.read(tmp_path / "out" / "results.json")
    assert results.highest_classes == {"Polar": "PC5", "Baltic": "IA"}  # IA Super wants 15.01 mm
    assert "Highest Polar class that the structures meet by formula: PC5" in done.stdout
    loads = {row[0]: row for row in results.tables["classes.loads"].rows}
    assert len(loads) == 12
    assert loads["PC7"][2] == approx(360 * 1.8 * 4.9054, rel=1e-4)
    assert loads["IB"][4] == approx((8 * 72**0.5 + 214) * 0.7 * 5.6e-3)
    assert results.tables["classes.structures"].rows[-1][1] == "not strengthened"
    assert undrawn_cli("rules", path, "--classes", "PC9").returncode == 2


SECTION = {"x_m": 75, "deck_modulus_m3": 2, "shear_area_m2": 0.2, "sagging_moment_knm": 1e5}
SECTION |= {"still_water_shear_kn": [-9000, 4000], "yield_mpa": 235, "tensile_mpa": 400}


def girder(tmp_path, stem=30, **keys):
    keys = {"waterplane_m2": 2000, "stem_waterline_angle_deg": 30, "sections": [SECTION | keys]}
    return apply_rules(
        tmp_path, ship=SHIP | {"length_m": 100}, hull={"stem_angle_deg": stem}, girder=keys
    )


@pytest.mark.pictures
def test_hull_girder_by_hand(tmp_path):
    # F_IB,1 = 12,373 kN, so F_IB,2 = 10,800 kN governs. At 0.75 L, C_m = 0.86 and C_f = −0.125.
    critical = {f"critical_{part}_mpa": 150 for part in ("plate", "stiffener", "shear")}
    results = girder(tmp_path, **critical)
    assert results.values["girder.bow_force"].working["F_IB,1, kN"] == approx(12_373, rel=1e-3)
    stress = (1e5 + 0.86 * 108_000 / 0.870551) / 2000
    found = {id: (check.demand, check.capacity) for id, check in results.checks.items()}
    assert found["girder.bending"] == approx((stress, 188), rel=1e-5)
    assert found["girder.shear"] == approx((10_350 / 200, 188 / 3**0.5))
    assert found["girder.buckling"] == approx((stress, 150 / 1.1), rel=1e-5)
    assert (tmp_path / "out" / "hull-girder.png").stat().st_size > 20_000


def test_hull_girder_without_critical_stresses_or_a_raked_stem(tmp_path):
    assert girder(tmp_path).checks["girder.buckling"].status == "not_assessed"
    upright = girder(tmp_path, stem=80)
    assert not upright.checks and any("does not apply" in w for w in upright.warnings)


def test_a_wedges_form_is_measured_for_the_girder(tmp_path):
    results = on_wedge(tmp_path, x_m=[40, 41.6], z_m=[4, 6])
    working = results.values["girder.bow_force"].working
    assert working["K_f"] == approx((TAN_ALPHA / TAN_GAMMA**2) ** 0.9, rel=5e-3)
    assert working["A_wp, m²"] == approx(1560 - 64 / TAN_ALPHA, rel=1e-3)
    assert values(results)["hull.damage.length_fore"] == approx(0.045 * 97)
