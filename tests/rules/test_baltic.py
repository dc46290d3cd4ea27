"""The Finnish-Swedish rules and ClassNK's chapter 8, worked by hand from their texts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules import blade, shaft_loads
from icebelt.rules.baltic import classes, framing, power, pressure, propeller
from icebelt.rules.baltic import scantlings as rule
from icebelt.rules.baltic.classes import BALTIC_CLASSES, REGIONS
from icebelt.rules.baltic.pressure import IcePressure
from icebelt.rules.polar import propeller as polar
from icebelt.rules.profiles import effective_breadth, parse_profile
from icebelt.rules.scantling import Stiffener

BOW = IcePressure("IA", "bow", 9.0)  # c_d = 0.5, so p = 2.8 MPa up to 0.6 m; h = 0.3 m
FRAME = Stiffener(parse_profile("T 200x10/100x15"), 22, 315, 0.4, 2.4, 2)
LONGITUDINAL = replace(FRAME, omega_deg=0)


def required(found):
    return [requirement.required for requirement in found]


def test_pressure():
    assert pressure.size_parameter(9000, 4000) == approx(6)
    assert [pressure.size_factor("bow", k) for k in (6, 20, 100)] == approx([0.41, 0.638, 1])
    assert [pressure.size_factor("stern", k) for k in (6, 20, 400)] == approx([0.262, 0.326, 1])
    assert [pressure.length_factor(l_a) for l_a in (0.3, 2.4, 6)] == approx([1, 0.5, 0.35])
    assert IcePressure("IB", "midbody", 6).over(2.4) == approx(0.262 * 0.7 * 0.5 * 5.6)
    assert [classes.region_factor("ID", region) for region in REGIONS] == [1, None, None]


def test_extents_and_draught():
    assert [classes.overlap(c, L) for c, L in (("IA", 100), ("IA", 200), ("IB", 200))] == [4, 6, 5]
    assert [classes.least_forward_draught("IA", t) for t in (4000, 9000)] == approx([2.4, 3.2])
    speeds = (("IA", 18), ("IA", 17.9), ("IB", 25))
    assert [classes.has_upper_belt(*each) for each in speeds] == [True, False, False]
    cases = (("IA", "midbody", 3), ("IA", "stern", 4), ("IC", "stern", 4.1), ("IB", "midbody", 3))
    assert [classes.needs_tripping_supports(*each) for each in cases] == [True, False, True, False]


@pytest.mark.parametrize(
    ("frame", "net_mm"),
    [
        (FRAME, 266.8 * (0.654095 * 2.1 / 315) ** 0.5),  # f1 = 1.3 − 4.2/2.55²
        (replace(FRAME, spacing_m=0.1), 66.7 * (2.1 / 315) ** 0.5),  # f1 is held at 1
        (LONGITUDINAL, 266.8 * (2.63014 / 1.133333 / 315) ** 0.5),  # l_a = 0.68
        (replace(LONGITUDINAL, spacing_m=0.2), 133.4 * (2.8 / 0.8 / 315) ** 0.5),
    ],
)
def test_plating(frame, net_mm):
    found = framing.plate(frame, BOW)
    assert (found.required, found.doubt) == (approx(net_mm + 2, rel=1e-4), "")


def test_stem():
    found = framing.stem_plate(BOW, 0.4, 2.4, 315, 2, 20)
    assert found.required == approx(266.8 * (0.654095 * 1.4 / 315) ** 0.5 + 2, rel=1e-4)


def test_frames():
    # m_t = 39.9/6.375
    assert required(framing.frames(FRAME, BOW, 5.7)) == approx([11.0851, 409.023], rel=1e-4)
    # p = 1.4; f4 = 0.85
    assert required(framing.frames(LONGITUDINAL, BOW, 13.3)) == approx([50.8808, 490.827], rel=1e-4)


def test_web_thickness_on_each_branch():
    assert rule.least_web(500, 315, False, 10) == approx(11.0237, rel=1e-4)
    assert rule.least_web(200, 315, True, 10) == approx(12.5874, rel=1e-4)
    assert [rule.least_web(200, 315, False, t) for t in (24, 10)] == [12, 9]


def test_stringers():
    # p·h = 0.42
    assert required(framing.stringers(FRAME, BOW, 13.3, None)) == approx(
        [53.8738, 935.459], rel=1e-4
    )
    outside = np.array([53.8738, 935.459]) * 0.8 / 0.9 * 0.75
    assert required(framing.stringers(FRAME, BOW, 13.3, 0.75)) == approx(outside, rel=1e-4)
    assert [rule.line_load(p, 0.22) for p in (0.5, 1)] == approx([0.15, 0.22])


def test_web_frame():
    # l_a = 4.8; p = 0.98995; F = 1.28297 MN; A_f/A_w = 0.3, so α = 1.195 and γ = 0.53
    member = replace(FRAME, profile=parse_profile("T 800x15/200x18"), spacing_m=2.4, span_m=4)
    area, modulus = framing.web_frames(member, BOW)
    assert (area.required, area.fitted) == approx((92.7318, 120), rel=1e-4)
    assert modulus.required == approx(3144.30 / (1 - 0.315050**2) ** 0.5, rel=1e-4)
    assert rule.web_frame_factors(0) == approx((1.5, 0))


def test_out_of_range_is_named_and_never_met():
    assert "only up to 1.8" in framing.plate(replace(LONGITUDINAL, spacing_m=0.15), BOW).doubt
    wide = replace(FRAME, profile=parse_profile("T 600x20/700x40"), spacing_m=2.4)
    assert not any(found.met for found in framing.web_frames(wide, BOW))
    assert "not defined" in framing.web_frames(replace(FRAME, spacing_m=2.4), BOW)[1].doubt


def test_fitted_section():
    # Areas 8000, 2000 and 1500 at −10, 100 and 207.5: the axis is at 37.5; I = 7.61742e7 mm⁴.
    assert rule.fitted_section(FRAME.profile, 0.4, 20, 90) == approx((429.15, 21.5), rel=1e-4)
    assert rule.fitted_section(FRAME.profile, 0.4, 20, 30) == approx((214.575, 10.75), rel=1e-4)
    assert [effective_breadth(0.4, l) for l in (2, 10)] == approx([0.328, 0.4])
    assert effective_breadth(2.4, 4, point_load=True) == approx(0.48)


def test_power_limits():
    form = power.WaterlineForm(5, 30, 40, 300, 10, 60, 20)
    working = power.resistance("ID", 100, 20, form)[1]
    assert (working["C_μ (at least 0.45)"], working["(LT/B²)³ (5 to 20)"]) == (0.45, 5)
    assert working["H_F, m"] == approx(0.26 + 10**0.5)
    working = power.resistance(
        "IC", 200, 20, replace(form, draught_m=8, alpha_deg=60, phi2_deg=30)
    )[1]
    assert (working["C_ψ"], working["(LT/B²)³ (5 to 20)"]) == (0, 20)
    assert [power.least_power(c) for c in ("IA Super", "IC")] == [2800, 1000]
    assert [power.propulsion_factor(n, n == 2) for n in (1, 2, 3)] == [2.26, 1.44, 1.31]


def test_power_of_old_light_ships():
    assert power.existing_light_power("IB", 8000, 20, 45, False)[0] == approx(0.9 * 1.2 * 2130)
    assert power.existing_light_power("IC", 125_000, 30, 90, True)[0] == approx(0.99 * 10_900)
    assert power.existing_light_power("IC", 27_000, 20, 25, True)[0] == approx(0.85 * 4860)
    assert power.existing_light_power("IC", 1000, 8, 45, False)[0] == 740


def test_propeller():
    assert [propeller.design_class("IB", depth) for depth in (0.59, 0.6)] == ["IA", "IB"]
    assert propeller.design_class("IA Super", 0) == "IA Super"
    assert propeller.fatigue_strength(120, np.array([0.01, 0.3])) == approx(45.225)
    # At D_limit itself: 9.5 × 4^0.7 × 16 in the Baltic rules, 66 × 4^0.7 × 4^0.6 in Polar Class.
    at_limit = [blade.backward_force(1, 4, 1, 4, 4, True, small) for small in (True, False)]
    assert at_limit == approx([152 * 2.63902, 66 * 2.63902 * 2.29740], rel=1e-4)
    assert propeller.id_tip_thickness(143, 430 * 8) == approx(14)
    assert propeller.id_fitting_force(1e5, 2000, 200, 150) == approx(1e5 + 95_500)


def test_shaft_loads():
    thrusts = [(True, False, "diesel"), (True, True, "diesel"), (False, True, "electric")]
    thrusts += [(False, False, "diesel"), (False, True, "diesel")]
    assert [shaft_loads.bollard_thrust(100, *each) for each in thrusts] == approx(
        [125, 110, 100, 85, 75]
    )
    assert shaft_loads.design_thrust(500, shaft_loads.ice_thrust(600), 700) == approx((1952, 1050))
    assert [shaft_loads.bollard_speed(120, False, d) for d in ("diesel", "turbine")] == approx(
        [1.7, 2]
    )
    assert [shaft_loads.bollard_pitch(4, c) for c in (True, False)] == approx([2.8, 4])
    factors = [
        propeller.ice_torque_factor(1.5, D, ducted) for D in (2, 4) for ducted in (False, True)
    ]
    assert factors == [(10.9, False), (7.7, False), (20.7, True), (14.6, True)]
    assert polar.ice_torque_factor("PC5", 3, True) == (10.4, False)
    assert polar.ice_torque_factor("PC6", 4, False) == (approx(20.71), True)
    # 8^0.17 = 1.42405; 1.5^1.1 = 1.56207; 4^1.9 = 13.9288
    assert shaft_loads.ice_torque(20.7, 1.5, 4, 1, 4, 2, True) == approx(481.03, rel=1e-4)
    assert shaft_loads.ice_torque(10.9, 1.5, 2, 0.5, 2, 4, False) == approx(
        65.4 * 1.42405, rel=1e-4
    )
    assert [shaft_loads.spindle_factor(ear, 4) for ear in (0.5, 0.9)] == approx([0.6125, 0.3])
    assert [shaft_loads.failure_spindle_torque(1000, c, 1, 0.5) for c in (0.7, 0.9)] == approx(
        [400, 450]
    )


@given(
    st.floats(0.5, 150),
    st.floats(0.25, 1),
    st.floats(1, 6),
    st.sampled_from(REGIONS),
    st.sampled_from([0, 90]),
)
def test_a_higher_class_never_asks_for_less(k, s, span, region, omega):
    frame = replace(FRAME, spacing_m=s, span_m=span, omega_deg=omega)
    ices = [IcePressure(c, region, k) for c in BALTIC_CLASSES[:4]]
    asked = np.array(
        [required([framing.plate(frame, ice), *framing.frames(frame, ice, 6)]) for ice in ices]
    )
    assert (np.diff(asked, axis=0) <= 1e-9).all()


@given(st.floats(80, 300), st.floats(12, 40), st.floats(10, 60), st.floats(15, 90))
def test_a_higher_class_never_asks_for_less_power(L, B, alpha, phi):
    form = power.WaterlineForm(8, 0.3 * L, 0.4 * L, 0.2 * L * B, alpha, phi, phi)
    resistances = [power.resistance(c, L, B, form)[0] for c in BALTIC_CLASSES]
    assert resistances == sorted(resistances, reverse=True)


@given(st.sampled_from(REGIONS), st.floats(0.2, 0.35))
def test_the_branches_meet(region, h):
    assert pressure.size_factor(region, 12) == approx(pressure.size_factor(region, 12 + 1e-9))
    assert rule.f2(h, h * (1 - 1e-9)) == approx(rule.f2(h, h * (1 + 1e-9)))


def test_frames_count_as_the_nearer_system():
    along, across = (framing.plate(replace(FRAME, omega_deg=o), BOW).working for o in (45, 46))
    assert (along["l_a, m"], across["l_a, m"]) == approx((0.68, 0.4))


def test_the_midbodys_pressure_over_a_span():
    assert IcePressure("IA", "midbody", 6).over(0.6) == approx(0.262 * 0.85 * 5.6)


def test_a_blunt_bow_and_its_supports():
    plate, spacing, thickness = framing.blunt_bow(FRAME, BOW)
    assert plate.required == approx(266.8 * (0.654095 * 2.8 / 315) ** 0.5 + 2, rel=1e-4)
    assert (spacing.required, spacing.fitted) == approx((400, 600))
    assert (thickness.required, thickness.fitted) == (11, 10)
    assert framing.blunt_bow(LONGITUDINAL, BOW)[0].working["l_a, m"] == 2.4
    assert len(framing.stem_supports(500, 30, None)) == 1


def test_a_frames_web_and_a_deck_in_its_place():
    flat = replace(FRAME, profile=parse_profile("FB 200x14"))
    found = [framing.frame_web(flat, BOW), framing.frame_web(flat, BOW, deck=True)]
    assert required(found) == approx([200 * 315**0.5 / 282, 9])
    # s = 0.8: p = 2.42487 and f1 = 0.412168, so the plating needs 26.0296 mm net.
    wide = framing.frame_web(replace(FRAME, spacing_m=0.8), BOW)
    assert (wide.required, wide.fitted) == approx((26.0296 / 2, 10), rel=1e-4)


def test_a_web_frame_under_a_stringer_outside_the_belt():
    member = replace(FRAME, profile=parse_profile("T 800x15/200x18"), spacing_m=2.4, span_m=4)
    area = framing.web_frames(member, BOW, 0.75)[0]
    assert (area.required, area.working["l_a, m"]) == approx((0.75 * 92.7318, 4.8), rel=1e-4)
    assert framing.frames(FRAME, BOW, 5.7)[0].fitted == approx(21.5)  # with the flange's depth


def test_each_range_holds_to_its_end():
    def doubted(found):
        return bool(found.doubt)

    narrow = (replace(LONGITUDINAL, spacing_m=0.3 / ratio) for ratio in (1.79, 1.81))
    assert [doubted(framing.plate(frame, BOW)) for frame in narrow] == [False, True]
    short = (replace(FRAME, span_m=l) for l in (0.3, 0.29))
    assert [doubted(framing.frames(frame, BOW, 5)[0]) for frame in short] == [False, True]
    wide = (replace(FRAME, profile=parse_profile(f"T 600x20/{b}x40")) for b in (600, 606))
    assert [doubted(framing.web_frames(member, BOW)[0]) for member in wide] == [False, True]


def test_the_consolidated_layer_of_ia_super():
    # L = 144, B = 20, T = 8 and φ1 = 30°: 2T/B + 1 = 1.8, and g3·(1 + 1.2·0.4)·400/12 = 19,733.3
    new = power.resistance("IA Super", 144, 20, power.WaterlineForm(8, 40, 70, 500, 24, 30, 30))[1]
    assert new["C1, N"] == approx(23 * 20 * 70 / 1.8 + 1.63 * (916 + 588 + 23_200))
    assert new["C2, N"] == approx(2.89 * 4930 + 59_200 / 3)
    for bulb, f, g in ((False, 1.84, 3.52), (True, 2.89, 6.67)):
        old = power.existing_resistance("IA Super", 144, 20, 8, bulb)[1]
        assert old["C1, N"] == approx(10.3 * 2880 / 1.8 + f * (916 + 423.36 + 16_704))
        assert old["C2, N"] == approx(g * 4930 + 59_200 / 3)
        more = [power.existing_resistance(c, 144, 20, 8, bulb)[0] for c in ("IA Super", "IA")]
        assert more[0] - more[1] == approx(old["C1, N"] + old["C2, N"])


def test_the_resistance_in_brash_ice():
    # IA, B = 25: H_F = 5.26, and (150·9/625)³ = 10.077696. With α = φ2 = 30°, tan ψ = 1.1547,
    # ψ = 49.1066°, C_μ = 0.129904 + 0.377964 and C_ψ = 0.193010.
    new = 845 * 0.507868 * 6.26**2 * (25 + 0.19301 * 5.26) + 42 * 70 * 5.26**2
    form = power.WaterlineForm(9, 45, 70, 500, 30, 30, 30)
    assert power.resistance("IA", 150, 25, form)[0] == approx(new + 2750 * 10.077696, rel=1e-5)
    old = 460 * 6.26**2 * (25 + 0.658 * 5.26) + 18.7 * 150 * 5.26**2 + 825 * 10.077696 * 6.25
    assert power.existing_resistance("IA", 150, 25, 9, False)[0] == approx(old)
    assert power.power(2.03, 400_000, 5) == approx(2.03 * 8000 / 5)


def test_old_light_ships_change_their_line_at_30_000_tonnes():
    found = [
        power.existing_light_power("IB", t, 20, 65, False)[0] for t in (29_999, 30_000, 40_000)
    ]
    assert found == approx([0.22 * 29_999 + 370, 0.13 * 30_000 + 3070, 0.13 * 40_000 + 3070])
    assert power.existing_light_power("IC", 30_000, 20, 65, False)[1]["P0, kW"] == 2100
    assert power.existing_light_power("IC", 30_500, 20, 65, False)[0] == approx(5455)


def test_the_pitch_in_the_ice_torque_and_the_trailing_edge_in_the_spindle_torque():
    known = 10.9 * 0.75 * 0.7**0.16 * 8**0.17 * 8
    assert shaft_loads.ice_torque(10.9, 1.5, 2, 0.5, 1.4, 4, False) == approx(known)
    assert shaft_loads.failure_spindle_torque(1000, 0.4, 0.7, 0.5) == approx(280)


@pytest.mark.parametrize(("share", "defined"), [(0.99, True), (1.01, False)])
def test_a_web_frames_modulus_is_defined_while_shear_leaves_some_of_it(share, defined):
    # γ·A/A_a is 0.315050 at 315 MPa, and goes with 1/σ_y.
    sigma_y = 315 * 0.315050 / share
    member = Stiffener(parse_profile("T 800x15/200x18"), 22, sigma_y, 2.4, 4, 2)
    modulus = framing.web_frames(member, BOW)[1]
    known = 3144.30 * 315 / sigma_y / ((1 - share**2) ** 0.5 if defined else 1)
    assert (modulus.required, not modulus.doubt) == (approx(known, rel=2e-4), defined)
    assert modulus.working["formula"].startswith("0.193")
