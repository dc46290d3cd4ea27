"""Annex 1, 4.5.4, and a shaft's stress, worked by hand from the text and from statics."""

from math import pi, sqrt

from pytest import approx

from icebelt.rules.machinery import hub as rule
from icebelt.rules.machinery import shafting


def test_factors():
    assert [*rule.TIGHTENING_FACTORS.values()] == [1.6, 1.3, 1.2, 1.1]
    assert [*map(rule.yield_safety, (True, False))] == [1.5, 1.3]  # 4.5.4-1(1); FSICR 6.6.3
    assert (rule.DOWEL_FRICTION, rule.BEARING_FRICTION) == (0.33, 1 / 3)
    assert [rule.waiver_stress(proof, 900) for proof in (600, 700)] == approx([600, 630])
    assert [rule.pin_torque(300, Q_sex) for Q_sex in (380, 400)] == approx([390, 400])
    assert rule.spindle_amplitude(300, 200) == 250


def test_the_bolts():
    assert rule.blade_moment(1800, 5, 0.6) == approx(1800 * 1.4)
    # 1800·(4 − 1.3)·1.6/(600·8·0.75) = 2.16
    assert rule.bolt_diameter(1800, 5, 1.3, 1.6, 600, 8, 0.75) == approx(41 * sqrt(2.16))
    assert rule.axial_stress(500, 60) == approx(176.839, rel=1e-5)


def test_a_flange_that_tips():
    # Four bolts on a circle of 0.8 m lie 0, 0.4, 0.4 and 0.8 m from a tangent: Σx² = 0.96.
    assert rule.tipping_force(1200, 4, 0.8) == approx(1200 * 0.8 / 0.96)
    # 0.7, 0.5 and 0.2 m from one tangent give 0.7/0.78; 0.1, 0.3 and 0.6 m from the other, more.
    for side in (1, -1):
        offsets = [side * y for y in (0.3, 0.1, -0.2)]
        assert rule.tipping_force(1200, 3, 0.8, offsets) == approx(1200 * 0.6 / 0.46)


def test_a_joint_that_stays_closed():
    assert rule.opening_force(1200, 4, 0.8) == approx(1200 * 0.4 / 0.32)
    # About their middle, at 0.1 m, the bolts lie at 0.3, 0.1 and −0.4 m.
    assert rule.opening_force(1200, 3, 0.8, [0.4, 0.2, -0.3]) == approx(1200 * 0.4 / 0.26)
    # The joint opens at 900/0.75 = 1200 kN.
    assert [rule.preloaded_force(900, F, 0.25) for F in (400, 2000)] == approx([1000, 1200])
    assert rule.preloaded_force(900, 2000, 1) == 2900


def test_the_pins():
    assert rule.dowel_diameter(900, 270, 0.6, 3, 700) == approx(66 * sqrt(0.5))
    # Each of three takes 630/0.3/3 = 700 kN, on 2827.43 mm².
    assert rule.dowel_stress(630, 0.6, 3, 60) == approx(sqrt(3) * 247.574, rel=1e-5)
    # 2400 kN·50 mm on 331,340 mm³, and on 17,671.5 mm²
    assert rule.pin_stress(2400, 100, 150) == approx(sqrt(362.166**2 + 3 * 135.812**2), rel=1e-5)


def test_the_servo_and_the_fitting():
    assert rule.servo_pressure(600, 0.2, 500, 100) == approx(3e6 / (pi * 60_000))
    assert rule.fitting_force(1e5, 500, 200) == approx(1e5 + 4.46 * 2.5 * 1e5)  # guidance I8.6.3


def test_a_hollow_shafts_stress():
    # 400 × 100: A = 117,810 mm², and W = 6.25864·10⁶ mm³.
    assert shafting.shaft_stress(400, 100, axial=1000) == approx(8.48826, rel=1e-5)
    assert shafting.shaft_stress(400, 100, moment=500) == approx(79.8895, rel=1e-5)
    assert shafting.shaft_stress(400, 100, 500) == approx(sqrt(3) * 79.8895 / 2, rel=1e-5)
    assert shafting.shaft_stress(400, 100) == 0
