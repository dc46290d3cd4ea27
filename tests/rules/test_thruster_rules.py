"""The formulas of thrusters, accelerations, steering and auxiliaries, worked by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules.machinery import accelerations, auxiliaries, steering, thruster
from icebelt.rules.machinery import thruster_statics as statics


def test_impact_force():
    # 5460·5² = 136,500, whose 0.333th power is 51.286; 1.2·34.5·√0.64·51.286 = 1698.6
    assert thruster.impact_force(1.2, 0.64, 5460, 5) == approx(1698.6, rel=1e-4)


def test_the_equivalent_radius_stops_at_half_of_the_block():
    assert thruster.equivalent_radius(0.3, 1.0) == approx(0.30902, rel=1e-4)  # √(0.3/π)
    assert thruster.equivalent_radius(0.8, 1.0) == 0.5  # √(0.8/π) = 0.505


def test_ridge_force():
    # 32·4^0.66·8^0.9·10^0.74 = 32·2.4967·6.4980·5.4954
    assert thruster.ridge_force(4, 8, 10) == approx(2853.0, rel=1e-4)


@pytest.mark.parametrize(
    ("location", "astern", "ia_super", "others"),
    [
        ("aft centre", False, (6, 4, 3, 4, 2), (5, 3, 2, 2, 1)),  # Tables 6-18 and 6-21
        ("aft centre", True, (6, 4, 4, 6, 3), (5, 3, 3, 4, 2)),  # 6-18 and 6-22
        ("aft wing", False, (6, 4, 4, 4, 2), (5, 3, 3, 2, 1)),  # 6-19 and 6-21
        ("aft wing", True, (6, 4, 4, 6, 3), (5, 3, 3, 4, 2)),  # 6-19 and 6-22
        ("bow", False, (6, 4, 4, 6, 3), (5, 3, 3, 4, 2)),
    ],
)
def test_speed_tables(location, astern, ia_super, others):
    assert thruster.design_speeds("IA Super", location, astern) == ia_super
    for ice_class in ("IA", "IB", "IC"):
        assert thruster.design_speeds(ice_class, location, astern) == others


@pytest.mark.parametrize("ice_class", thruster.ICE)
def test_the_tabled_ice_hangs_together(ice_class):
    """A block is H × 2H × 3H at about 900 kg/m³, and a ridge's consolidated layer 18 % of it."""
    ice = thruster.ICE[ice_class]
    assert ice.block_kg == approx(900 * 6 * ice.block_m**3, rel=0.02)
    layer = {"IA Super": 1.5, "IA": 1.5, "IB": 1.2, "IC": 1.0}[ice_class]
    assert 0.18 * ice.ridge_m == approx(layer, abs=0.101)
    assert ice.dynamic_factor == {"IA Super": 1.3, "IA": 1.2, "IB": 1.1, "IC": 1}[ice_class]


def test_a_level_force_on_the_cantilever():
    assert np.ravel(statics.level_force(100, 1, 2).at(4)) == approx([100, 0, 300, 200])


def test_blade_failure_under_the_steering_axis_bends_most_with_the_blade_down():
    # 0.8R = 1.6 m, which is also the steering arm of a level blade that is pushed along the shaft.
    on = statics.blade_failure(100, 4, 0, 0).at(3)
    assert [v.max() for v in on] == approx([100, 100, 100 * (3 + 1.6), 160])


def test_an_overhung_propeller_bends_most_with_the_blade_aslant():
    # 46° from straight down, an axial force has the arms (0, 3 + 1.6·cos 46°) = (0, 4.1115) and a
    # tangential one (1.6 + 3·cos 46°, 2.5·sin 46°) = (3.6840, 1.7983). Their squares sum to 33.710
    # and their determinant is 15.147, so the worst mix has √((33.710 + 14.787)/2) = 4.924 m.
    # At 34° they are (0, 4.3265) and (4.0871, 1.3980): √((37.377 + 12.097)/2) = 4.974 m.
    on = statics.blade_failure(100, 4, 2.5, 0).at(3)
    assert (on.moment.max(), on.torque.max()) == approx((497.4, 250), rel=3e-4)


@pytest.mark.parametrize(
    ("arm", "torque"),
    [
        (0, 164.92),  # √(1.6² + 0.4²)
        (1, 168.00),  # sin φ = 1·0.4/(1.6² − 1) = 0.2564: √(2.56·0.93425 + 0.6564²)
        (2.5, 290),  # blade down, pushed sideways: 2.5 + 0.4
    ],
)
def test_the_spindle_torque_adds_to_the_steering_torque(arm, torque):
    assert statics.blade_failure(100, 4, arm, 0.4).at(3).torque.max() == approx(torque, rel=3e-4)


@settings(max_examples=15)
@given(st.floats(1, 9), st.floats(0, 6), st.floats(0.5, 3), st.floats(0, 6.3), st.floats(0, 6.3))
def test_no_position_of_the_blade_escapes_the_sweep(D, arm, height, turn, pitch):
    radial, shaft = np.array([0, np.sin(turn), np.cos(turn)]), np.array([1.0, 0, 0])
    force = np.cos(pitch) * shaft + np.sin(pitch) * np.cross(shaft, radial)
    one = statics.Loading(np.array([arm * shaft + 0.4 * D * radial]), np.array([force]))
    swept = statics.blade_failure(1, D, arm, 0).at(height * D)
    for single, envelope in zip(one.at(height * D), swept, strict=True):
        assert single[0] <= 1.001 * envelope.max()


def test_tube_stress():
    # 1000 × 50: A = π·190,000/4 = 149,226 mm²; W = π·(1000⁴ − 900⁴)/32,000 = 33.762·10⁶ mm³.
    # σ = 3.351 + 88.856; τ = 13.403 + 29.619; √(92.207² + 3·43.022²) = 118.55
    on = statics.Resultants(*np.array([[1000], [500], [3000], [2000]]))
    assert statics.tube_stress(on, 1000, 50) == approx([118.55], rel=1e-4)


@pytest.mark.parametrize("H", [5, -5])
def test_longitudinal_acceleration(H):
    # 0.9·(1.1·tan 45° + 7·5/100)
    assert accelerations.longitudinal(9000, 10000, 35, 10, H, 100) == approx(1.305)


@pytest.mark.parametrize(
    ("place", "astern", "vertical", "transverse"),
    [
        (1, False, 1.3, 1.5),
        (0.75, True, 0.75, 0.875),
        (0.5, False, 0.2, 0.25),
        (0.25, False, 0.3, 0.375),
        (0, False, 0.4, 0.5),
        (0, True, 1.3, 1.5),
        (-0.05, True, 1.41, 1.625),
    ],
)
def test_accelerations_along_the_ship(place, astern, vertical, transverse):
    F_X = accelerations.vertical_factor(place, astern)
    assert accelerations.vertical(8000, 10000, F_X) == approx(2 * vertical)
    F_X = accelerations.transverse_factor(place, astern)
    assert accelerations.transverse(5000, 10000, F_X) == approx(1.5 * transverse)


def test_actuator_tables():
    rows = [steering.actuator(f"PC{n}") for n in range(1, 8)]
    assert rows == 2 * [(5, 10, 40)] + 3 * [(3, 7.5, 20)] + 2 * [(1.5, 6, 15)]


@pytest.mark.parametrize(("speed", "torque"), [(18, 300), (24, 300), (12, 675)])
def test_the_holding_torque_is_raised_to_18_knots_and_never_lowered(speed, torque):
    assert steering.holding_torque("PC4", 100, speed, 18) == approx(torque)  # 3·100·1.5² = 675


def test_the_yield_of_a_rudder_stock():
    # π·200³/32 = 785,398 mm³, and twice that in torsion; 300/√3 = 173.205 MPa
    assert steering.stock_yield_moment(200, 300) == approx(235.62, rel=1e-4)
    assert steering.stock_yield_torque(200, 300) == approx(272.07, rel=1e-4)


def test_air_and_inlets_by_class():
    classes = ["PC1", "PC5", "PC6", "PC7", "IA Super", "IA", "ID"]
    assert [auxiliaries.charging_minutes(c, True) for c in classes] == [30, 30, 30, 60, 30, 60, 60]
    assert {auxiliaries.charging_minutes(c, False) for c in classes} == {60}
    assert [auxiliaries.ice_boxes(c) for c in classes[:4]] == [2, 2, 1, 1]
    assert [auxiliaries.open_area_ratio(c) for c in ("PC7", "IA Super")] == [5, 4]


def test_the_stems_slope_in_the_longitudinal_acceleration():
    assert accelerations.longitudinal(9000, 10000, 20, 10, 0, 100) == approx(0.99 / 3**0.5)
    assert accelerations.vertical_factor(0.51, False) == approx(0.222)


def test_air_and_inlets_by_size():
    assert [*map(auxiliaries.starts, (True, False))] == [12, 6]
    assert auxiliaries.free_air(2, 3) == approx(6e6 / 101_325)
    assert (auxiliaries.chest_volume(6000), auxiliaries.LEAST_OPENING_MM) == (8, 20)
    assert auxiliaries.pipe_area([300, 400]) == approx(np.pi * 0.25**2)


def test_the_actuators_factors():
    found = steering.SPEED_KN, steering.DESIGN_PRESSURE_FACTOR, steering.FAST_RELIEF_FACTOR
    assert found == (18, 1.25, 1.15)  # Annex 1, 4.10.2-1, -2 and -5


def test_half_power_comes_at_the_cube_root_of_a_half():
    assert thruster.half_power_speed(100) == approx(79.3701, rel=1e-5)


def test_resultants_have_no_sign():
    down_and_back = statics.Loading(np.array([[2.0, 0, 0]]), np.array([[0, -30.0, -40]]))
    assert np.ravel(down_and_back.at(0)) == approx([30, 40, 80, 60])
    assert statics.level_force(100, 0, 0).at(0).torque == 0
