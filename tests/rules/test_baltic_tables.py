"""Every cell of the FSICR's tables, and its single figures, retyped. Class ID is Part I's."""

import pytest
from pytest import approx

from icebelt.rules.baltic import classes, power, pressure, propeller, scantlings
from icebelt.rules.baltic.classes import BALTIC_CLASSES, CLASSES
from icebelt.rules.machinery import thruster
from icebelt.rules.profiles import effective_breadth

COLUMNS = {  # IA Super, IA, IB and IC; bow, midbody and stern
    "ice_m": [1.0, 0.8, 0.6, 0.4],  # Table 4-1
    "load_height_m": [0.35, 0.30, 0.25, 0.22],
    "region_factors": [(1, 1, 0.75), (1, 0.85, 0.65), (1, 0.70, 0.45), (1, 0.50, 0.25)],  # 4-3
    "belt_above_m": [0.60, 0.50, 0.40, 0.40],  # Table 4-5
    "belt_below_m": [(1.2, 1.2, 1.0), (0.9, 0.75, 0.75), (0.7, 0.6, 0.6), (0.7, 0.6, 0.6)],
    "frames_above_m": [1.2, 1.0, 1.0, 1.0],  # Table 4-6
    "frames_below_m": [(None, 2.0, 1.6), *3 * [(1.6, 1.3, 1.0)]],
    "overlap_m": [6, 6, 5, 5],  # 4.1.1
    "rudder_speed_kn": [20, 18, 16, 14],  # chapter 5
}


@pytest.mark.parametrize("column", COLUMNS)
def test_the_classes(column):
    assert [getattr(CLASSES[c], column) for c in BALTIC_CLASSES[:4]] == COLUMNS[column]


def test_class_id():
    data = CLASSES["ID"]
    assert (data.ice_m, data.load_height_m, data.overlap_m) == (0.4, 0.22, 5)
    assert data.region_factors == (1, None, None)
    assert (data.belt_above_m, data.belt_below_m[0]) == (0.4, 0.7)
    assert (data.frames_above_m, data.frames_below_m[0]) == (1.0, 1.6)
    assert pressure.IcePressure("ID", "midbody", 6).over(1) == 0
    assert (propeller.ID_SHAFT_FACTOR, propeller.ID_BLADE_FACTOR) == (1.05, 1.08)  # 8.8.2, 8.8.3
    assert [*map(propeller.id_root_radius, (False, True))] == [0.25, 0.35]


def test_the_extents():
    assert (classes.UPPER_BELT_HEIGHT_M, classes.UPPER_BELT_LENGTH) == (2, 0.2)  # 4.3.1
    assert (classes.FORE_FOOT_FRAMES, classes.LEAST_SHARE_OF_SPAN) == (5, 0.15)  # and 4.4.2.1
    assert (classes.STEM_ABOVE_UIWL_M, classes.SIDE_PROPELLER_REACH_M) == (0.75, 1.5)  # 4.7, 4.8
    assert (scantlings.SHELL_ADDITION_MM, scantlings.TRIPPING_SPACING_MM) == (2, 1300)


def test_the_direct_calculation():
    assert pressure.DIRECT_FACTOR == 1.8  # 4.1
    assert scantlings.beam_shear_limit(355) == approx(0.9 * 204.959, rel=1e-5)


def test_the_size_factor_on_each_side_of_its_knee():
    # Table 4-2
    assert [pressure.size_factor("bow", k) for k in (11.8, 12.2)] == approx([0.584, 0.5912])
    assert [pressure.size_factor("midbody", k) for k in (11.8, 12.2)] == approx([0.3084, 0.3104])
    assert pressure.size_factor("bow", 81) == 1  # not 1.004


def test_web_frame_factors():
    alpha = [1.5, 1.23, 1.16, 1.11, 1.09, 1.07, 1.06, 1.05, 1.05, 1.04, 1.04]  # Table 4-8
    gamma = [0, 0.44, 0.62, 0.71, 0.76, 0.80, 0.83, 0.85, 0.87, 0.88, 0.89]
    for k, known in enumerate(zip(alpha, gamma, strict=True)):
        assert scantlings.web_frame_factors(k / 5) == approx(known)


def test_effective_breadths():
    table = {  # Part C, Table C20.5, by l/e from 0 to 8. With fixed ends, l is 0.6 of the span.
        False: [0, 0.36, 0.64, 0.82, 0.91, 0.96, 0.98, 1.00, 1.00],
        True: [0, 0.20, 0.37, 0.52, 0.65, 0.75, 0.84, 0.89, 0.90],
    }
    for at_a_point, row in table.items():
        found = [effective_breadth(600, 1000 * k, at_a_point) / 600 for k in range(10)]
        assert found == approx([*row, row[-1]])


def test_propulsion_factors_and_brash_ice():
    found = [power.propulsion_factor(n, full) for n in (1, 2, 3) for full in (True, False)]
    assert found == [2.03, 2.26, 1.44, 1.60, 1.18, 1.31]  # Table 3-1
    assert [power.BRASH_M[c] for c in BALTIC_CLASSES] == [1.0, 1.0, 0.8, 0.6, 0.5]


def test_the_propellers_ice():
    known = [(1.75, 9e6), (1.5, 6e6), (1.2, 3.4e6), (1.0, 2.1e6)]  # Tables 6-3 and 6-6
    assert [propeller.ICE[c] for c in BALTIC_CLASSES[:4]] == known
    found = [propeller.ice_torque_factor(1, D, False) for D in (1.8, 1.81)]
    assert found == [(10.9, False), (20.7, True)]  # 6.21 holds at D_limit itself


def test_the_thrusters_ice():
    known = [(1.17, 8670, 1.3, 8), (1.0, 5460, 1.2, 8), (0.8, 2800, 1.1, 6.5), (0.67, 1600, 1, 5)]
    assert [thruster.ICE[c] for c in BALTIC_CLASSES[:4]] == known  # Tables 6-17 and 6-21
    assert (thruster.NOMINAL_SAFETY, thruster.COMPONENT_LOAD_FACTOR) == (1.3, 1.3)  # 6.6.5.4
