"""Annex 1, 2.1, 3.2, 3.4 and 3.5, worked by hand from the rule text."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules.polar import damage, framing, girder, hull_loads, stability, steel
from icebelt.rules.polar import scantlings as rule
from icebelt.rules.polar.classes import POLAR_CLASSES
from icebelt.rules.polar.framing import Framing
from icebelt.rules.polar.hull_loads import DesignLoad
from icebelt.rules.profiles import parse_profile
from icebelt.rules.scantling import Requirement, Stiffener

# P_avg = 4 MPa over 2.5 × 0.6 m, so AF·P_avg = 2 MPa.
LOAD = Framing(DesignLoad(6000, 2.5, 0.6), 0.5, "Rev.4")
# Net: plate 20, web 300 × 12, flange 100 × 15. As built it is 316 high.
FRAME = Stiffener(parse_profile("T 300x13/100x16"), 22, 355, 0.4, 2.0, 2, 1)
LONGITUDINAL = replace(FRAME, omega_deg=0)


@pytest.mark.parametrize(
    ("frame", "load", "net_mm"),
    [
        (FRAME, LOAD, 200 * 0.088811 / (1 + 0.4 / 1.2)),  # √(2.8/355)
        (replace(FRAME, span_m=0.6), LOAD, 200 * 0.088811 / 1.4),  # b is held at l − s/4
        (LONGITUDINAL, LOAD, 200 * 0.098438 / 1.1),  # √(3.44/355)
        (replace(LONGITUDINAL, spacing_m=0.8), LOAD, 400 * 0.091928 * 0.968246 / 1.2),  # b < s
        (LONGITUDINAL, replace(LOAD, bottom=True), 200 * 0.098438 / (1 + 0.4 / 1.2)),
        (replace(FRAME, omega_deg=70), LOAD, 13.3216),
        (replace(FRAME, omega_deg=20), LOAD, 17.8979),
        (replace(FRAME, omega_deg=30), LOAD, 0.2 * 13.3216 + 0.8 * 17.8979),
    ],
)
def test_plating(frame, load, net_mm):
    assert framing.plate(frame, load).required == approx(net_mm + 2, rel=1e-4)


def test_the_edition_follows_the_contract():
    days = (date(2026, 12, 31), date(2027, 1, 1), None)
    assert [rule.edition(day) for day in days] == ["Rev.4", "Rev.5", "Rev.5"]


@pytest.mark.parametrize(
    ("changes", "edition", "area", "modulus"),
    [
        ({}, "Rev.4", 316 * 0.12, 51 + 540 + 462),
        ({}, "Rev.5", (316 - 0.5 + 20 + 1) * 0.12, 1053),
        ({"web_angle_deg": 75}, "Rev.4", 37.92, 1053),
        ({"web_angle_deg": 60}, "Rev.4", 37.92 * 0.866025, 51 + 1002 * 0.866025),
        # An angle: b_w = 43.5.
        (
            {"web_angle_deg": 60, "profile": parse_profile("L 300x13/100x16")},
            "Rev.4",
            32.840,
            918.757 - 32.625,
        ),
        # The plating is the lighter: z_na = (5100 − 4000)/24 = 45.83.
        ({"plate_mm": 12}, "Rev.4", 37.92, 203.333 + 400.208 + 393.250),
        ({"profile": parse_profile("FB 300x21")}, "Rev.4", 60, 60 + 900),
    ],
)
def test_fitted_section(changes, edition, area, modulus):
    found = framing.strength(replace(FRAME, **changes), replace(LOAD, edition=edition))
    assert [r.fitted for r in found] == approx([area, modulus], rel=1e-4)


def test_transverse_frame():
    # PPF_t = 1.4; A_t = 10⁴ × 0.5 × 0.6 × 0.4 × 2.8/204.835; a1 = 0.43258; k_w = 0.55830
    area, modulus = framing.strength(FRAME, LOAD)
    assert area.required == approx(16.4034, rel=1e-4)
    base = 1e6 * 0.6 * 0.85 * 0.4 * 2.8 * 2 / 1420
    assert modulus.required == approx(base / (2 - 0.55830 * 0.098404), rel=1e-4)
    hinged = framing.strength(FRAME, replace(LOAD, simple_support=True))[1]
    assert hinged.required == approx(base / (1.5 - 0.55830 * 0.049202), rel=1e-4)
    spread, bottom = (
        framing.strength(FRAME, replace(LOAD, **{key: True}))[0]
        for key in ("load_distributing", "bottom")
    )
    assert (spread.required, bottom.required) == approx(
        (16.4034 * 1.2 / 1.4, 16.4034 / 1.4), rel=1e-4
    )
    assert framing.strength(replace(FRAME, span_m=0.5), LOAD)[0].required == approx(
        16.4034 / 1.2, rel=1e-4
    )


@pytest.mark.parametrize(
    ("brackets", "edition", "A1"),
    [  # a1·Y = 0.735391; k_z = 25.625/1053, and k_z^0.7 = 0.074193
        (True, "Rev.4", 0.320090 / 0.275),
        (False, "Rev.4", 0.320090 / (0.275 + 1.44 * 0.074193)),
    ],
)
def test_a_frame_short_of_shear_area_is_governed_near_its_support(brackets, edition, A1):
    load = replace(LOAD, area_factor=1.0, edition=edition)
    found = framing.strength(replace(FRAME, brackets=brackets), load)[1]
    assert found.required == approx(1609.01 * A1, rel=3e-4)


def test_rev5_takes_the_net_flange_width():
    assert [rule.local_modulus(FRAME.net, 0.4, 20, 1, e) for e in ("Rev.4", "Rev.5")] == approx(
        [25.625, 25.56875]
    )


def test_longitudinal():
    # b′ = 1.5; b1 = 0.8 × 0.375 = 0.3; PPF_s = 1; a4 = 0.77246
    area, modulus = framing.strength(LONGITUDINAL, LOAD)
    assert area.required == approx(1e4 * 2 * 0.5 * 0.3 * 2 / 204.835, rel=1e-4)
    assert modulus.required == approx(845.07 / (2 - 0.55830 * 0.364942), rel=2e-4)
    assert rule.loaded_breadth(0.9, 0.3) == approx(0.27)
    assert framing.strength(replace(LONGITUDINAL, span_m=1.0), LOAD)[0].required == approx(
        area.required * 0.6
    )
    oblique = framing.strength(replace(FRAME, omega_deg=45), LOAD)[0]
    assert oblique.required == approx((16.4034 + area.required) / 2, rel=1e-4)


def test_out_of_range_is_named_and_never_met():
    area, modulus = framing.strength(replace(LONGITUDINAL, spacing_m=2.1), LOAD)
    assert "b/s is 0.3 or less" in area.doubt and not (area.met or modulus.met)
    area, modulus = framing.strength(replace(FRAME, profile=parse_profile("T 300x5/200x40")), LOAD)
    assert area.utilisation > 1 and "not defined" in modulus.doubt and not modulus.met


def test_proportions():
    def required(profile, plate=22, *stiffening):
        frame = replace(FRAME, profile=parse_profile(profile), plate_mm=plate)
        return [r.required for r in stability.proportions("frame", frame, *stiffening)]

    # √355 = 18.8414; 0.35 × 20 × √(355/235) = 8.6036
    assert required("T 300x13/100x16") == approx([8.6036, 60, 43.5 / 8.2266], rel=1e-4)
    assert required("L 500x13/100x16") == approx([11.7027, 60, 87 / 8.2266], rel=1e-4)
    assert required("FB 300x21") == approx([20.044], rel=1e-4)
    assert len(required("HP 280x12")) == 1
    # c1 = 900 − 0.8 × 250 = 700, and c2 = 1400
    assert required("T 900x16/200x20", 22, 1400, 250)[0] == approx(1.841 * 7.48288, rel=1e-4)
    assert required("T 900x16/200x20")[0] == approx(21.065, rel=1e-4)
    assert [stability.plated_extent(girder, 300) for girder in (600, 900, None)] == [600, 750, 750]


def test_steel():
    bilge = [steel.material_class("bilge strake", x) for x in (0.1, 0.25, 0.5, 0.75, 0.9)]
    assert bilge == ["I", "II", "III", "II", "II"]
    for ice_class, material, t, high, exposed, grade in [
        ("PC5", "I", 15, False, True, "B"),
        ("PC5", "I", 15.5, True, True, "DH"),
        ("PC6", "I", 35, True, True, "AH"),
        ("PC5", "II", 26, False, True, "E"),
        ("PC7", "II", 26, False, True, "D"),
        ("PC3", "III", 36, False, True, None),
        ("PC3", "III", 36, True, True, "FH"),
        ("PC4", "III", 45, True, True, "EH"),
        ("PC1", "I", 30, False, False, "A"),
        ("PC1", "II", 22, False, False, "B"),
        ("PC1", "III", 31, True, False, "EH"),
    ]:
        assert steel.least_grade(ice_class, material, t, high, exposed) == grade
    floors = [steel.least_shell_grade("bilge strake", length, 0.5, False) for length in (250, 251)]
    assert floors == ["B", "D"]
    assert steel.least_shell_grade("sheer strake", 251, 0.5, True) == "EH"
    assert [steel.strake_width(length) for length in (100, 250)] == [1300, 1800]


def test_damage_and_icing():
    assert [damage.damage_length(100, forward) for forward in (True, False)] == approx([4.5, 1.5])
    assert [damage.damage_height(9, length) for length in (4.5, 1.5)] == approx([1.8, 1.5])
    assert damage.damage_top(9) == approx(10.8)
    assert damage.icing_mass(1000, 400) == approx(30 + 6.3)


def test_girder_force():
    # The wedge: (tan 30°/tan² 30°)^0.9 = 3^0.45
    assert girder.form_factor(20, 10 * 3**0.5, 1, 30) == approx(1.63947, rel=1e-4)
    # A spoon: C = 0.559017; (2 × C × √20/1.5)^0.9 = 2.95523; tan 30°^-1.35 = 2.09921
    assert girder.form_factor(20, 16, 0.5, 30) == approx(2.95523 * 2.09921, rel=1e-4)
    # K_h = 20 MN/m; 0.1^0.15 = 0.707946; 0.5^0.2 = 0.870551
    known = 534 * 0.707946 * 0.870551 * 2.5
    assert girder.crushing_force("PC5", 20_000, 2000, 2, 30) == approx(known * 20, rel=1e-5)
    assert girder.crushing_force("PC5", 4_000, 2000, 2, 30) == approx(known * 200**0.5, rel=1e-5)
    assert girder.flexural_force("PC5") == approx(10_800)
    assert girder.greatest_moment(1000, 100, 30) == approx(10_000 / 0.870551, rel=1e-5)


def test_girder_distributions_and_limits():
    places = np.array([0, 0.1, 0.4, 0.7, 0.75, 0.9, 0.975])
    assert girder.moment_factor(places) == approx([0, 0.2, 0.8, 1, 0.86, 0.44, 0.15])
    negative, positive = girder.shear_factors(places)
    assert negative == approx([0, -0.25, -0.5, -0.25, -0.125, 0, 0])
    assert positive == approx([0, 0, 0, 1 / 3, 0.5, 1, 1])
    assert girder.permissible_stress(315, 450, False) == approx(252)
    assert girder.permissible_stress(355, 490, True) == approx(0.6 * 0.41 * 845)


@given(st.floats(0.25, 1.0), st.floats(1.5, 5), st.floats(0, 90), st.floats(5e3, 2e5))
def test_a_higher_class_never_asks_for_less_plate(s, span, omega, tonnes):
    frame = replace(FRAME, spacing_m=s, span_m=span, omega_deg=omega)
    loads = (Framing(hull_loads.nonbow_load(c, tonnes), 0.5) for c in POLAR_CLASSES)
    plates = [framing.plate(frame, load).required for load in loads]
    assert plates == sorted(plates, reverse=True)


@given(st.floats(0.25, 1.0), st.floats(1.5, 5))
def test_the_branches_meet(s, span):
    def meets(formula, at):
        return formula(at * (1 - 1e-7)) == approx(formula(at * (1 + 1e-7)), rel=1e-4)

    assert meets(lambda b: rule.longitudinal_plate(3, s, b, span, 355), s)
    assert meets(lambda b: rule.loaded_breadth(b, s), 2 * s)
    assert meets(lambda t: rule.plastic_modulus(FRAME.net, 90, s, t, 1), 5.1 / s)
    frame = replace(FRAME, spacing_m=s, span_m=span)
    for omega in (20, 70):
        assert meets(
            lambda o: framing.strength(replace(frame, omega_deg=o), LOAD)[1].required, omega
        )


@given(st.floats(5, 50), st.sampled_from(["I", "II", "III"]), st.booleans(), st.booleans())
def test_a_higher_class_never_asks_for_a_lower_grade(t, material, high, exposed):
    ranks = [steel.rank(steel.least_grade(c, material, t, high, exposed)) for c in POLAR_CLASSES]
    assert ranks == sorted(ranks, reverse=True)


def test_a_requirement_is_met_up_to_equality_and_without_a_doubt():
    def asked(required, doubt=""):
        return Requirement("id", "", required, 20, "mm", "", doubt=doubt)

    assert asked(15).utilisation == 0.75
    assert [r.met for r in (asked(20), asked(20.01), asked(15, "Why"))] == [True, False, False]


def test_a_plain_frame_is_transverse_square_and_as_built():
    plain = Stiffener(FRAME.profile, 22, 355, 0.4, 2.0, 2)
    assert (plain.omega_deg, plain.web_angle_deg, plain.net) == (90, 90, FRAME.profile)


def test_the_plating_of_a_very_short_span():
    short, least = (framing.plate(replace(FRAME, span_m=l), LOAD) for l in (0.2, 0.201))
    assert "under half their spacing" in short.doubt and not least.doubt
    # l is taken as s/2, so b = 0.1.
    shorter = framing.plate(replace(FRAME, span_m=0.15), LOAD)
    assert shorter.required == approx(200 * 0.088811 / 3 + 2, rel=1e-4)


def test_the_fitted_section_in_full():
    flat = parse_profile("FB 300x20")
    assert rule.shear_area(flat, 90, 20, 1, 4, "Rev.5") == approx((300 - 0.5 + 20 + 2) * 0.2)
    # 10 mm of plating: z_na = 1100/24, and h_fc = 308.
    z, sine = 1100 / 24, 0.75**0.5
    known = 4 * (z + 5) + ((300 - z) ** 2 + z**2) * 12 / 2000 + 15 * (308 - z) / 10
    assert rule.plastic_neutral_axis(FRAME.net, 0.4, 10) == approx(z)
    assert rule.plastic_modulus(FRAME.net, 60, 0.4, 10, 1) == approx(known * sine)


def test_the_longitudinals_formulas_in_full():
    assert rule.longitudinal_modulus(2, 0.3, 3, 0.6, 355) == approx(1e6 * 2 * 0.3 * 9 * 0.6 / 2840)
    assert rule.loaded_breadth(0.82, 0.4) == approx((1 - 0.3 / 2.05) * 0.4)


def test_what_leaves_the_modulus_undefined():
    def doubt(profile, **changes):
        return framing.strength(replace(FRAME, profile=parse_profile(profile), **changes), LOAD)[1]

    assert doubt("T 300x13/100x16").doubt == ""
    assert doubt("T 300x13/100x16").working["A_fn, cm²"] == approx(15)
    # A_w = 22.12 cm² is enough for a transverse frame's 16.40, but not a longitudinal's 29.29.
    assert "both framing systems" in doubt("T 300x8/100x16", omega_deg=45).doubt
    assert doubt("T 300x8/100x16", omega_deg=0).doubt.endswith("is not defined.")
    assert doubt("T 300x8/100x16").doubt == ""
    # z_na = (3600 + 15,600 − 8000)/24 = 467 mm
    assert "lies in the flange" in doubt("T 300x13/400x40").doubt


def test_the_clause_is_that_of_the_framing():
    found = [framing.strength(replace(FRAME, omega_deg=o), LOAD)[0].clause for o in (90, 45, 0)]
    assert [clause[9:-9] for clause in found] == ["3.4.3", "3.4.3 and 3.4.4", "3.4.4"]


def test_a_web_that_no_frame_pierces():
    deep = replace(FRAME, profile=parse_profile("T 900x16/200x20"))
    found = stability.proportions("stringer", deep, 900)[0]
    assert found.required == approx(2.63e-3 * 900 * (355 / 9.34) ** 0.5)


def test_the_girders_limit_changes_its_formula_at_a_ratio_of_0_7():
    assert girder.permissible_stress(355, 500, False) == approx(0.8 * 0.41 * 855)
    assert girder.permissible_stress(350, 500, False) == approx(0.8 * 350)


def test_a_longitudinal_is_loaded_from_a_b_over_s_of_0_3():
    area, modulus = framing.strength(replace(LONGITUDINAL, spacing_m=1.99), LOAD)
    assert area.required > 0 and not area.doubt
    assert area.working["formula"].startswith("100²") and "A4" in modulus.working
