"""Annex 1, 4.4.7, 4.5.2 and 4.5.3-3, worked by hand from the rule text."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules import blade_fatigue as rule


def metal(cycles, ducted=False, slope=None):
    return rule.Fatigue(lambda t: 45 + 0 * t, cycles, ducted, slope)


def test_exemption():
    # 383^1.0076 = 400.71; 7^2.101 = 59.642; 383^1.0071 = 399.52; 7^2.471 = 122.53
    assert rule.exempting_strength(383, 1e7, False) == approx(78.39, rel=1e-3)
    assert rule.exempting_strength(383, 1e7, True) == approx(109.17, rel=1e-3)


def test_equivalent_stress():
    # 200^0.0645 = 1.40740; 45^-0.0565 = 0.80648; 7^2.22 = 75.183
    assert metal(1e7).stress(200, 45) == approx(200 * 0.063746, rel=1e-3)
    assert metal(1e7).utilisation(200, 45) == approx(200 * 0.063746 / 30, rel=1e-3)
    # 200^0.0533 = 1.32631; 45^-0.0459 = 0.83969; 7^2.584 = 152.66
    assert metal(1e7, True).stress(200, 45) == approx(200 * 0.090789, rel=1e-3)
    # m/k = 6, so G = 720; 72^(1/4.5) = 2.58666; ln(1e7)^(-4/3) = 0.024561
    assert metal(1e7, slope=4.5).stress(200, 45) == approx(200 * 0.063530, rel=1e-3)
    # m/k = 10, so G = 3.629e6
    assert metal(1e8, True, 10).stress(200, 45) == approx(200 * 4.5287 / 18.4207, rel=1e-3)


def test_miners_sum_takes_over_outside_the_regressions_range():
    assert [metal(n).has_rho for n in (4.9e6, 5e6, 1e8, 1.1e8)] == [False, True, True, False]
    assert metal(1e9, slope=8).has_rho
    beyond = metal(1e9)
    assert beyond.utilisation(300.0, 45) ** 4.5 == approx(beyond.damage(300.0, 45))


def test_load_blocks():
    # k = 1: 10⁸, 10⁶, 10⁴ and 10² cycles exceed 0, 1/4, 1/2 and 3/4 of the largest load.
    share, cycles = rule.load_blocks(1e8, 1, 4)
    assert share == approx([0.25, 0.5, 0.75, 1])
    assert cycles == approx([1e8 - 1e6, 1e6 - 1e4, 1e4 - 1e2, 1e2])
    # k = 0.75: 0.5^0.75 = 0.594604, and 10^(8·0.405396) = 1750.5
    assert rule.load_blocks(1e8, 0.75, 2)[1][1] == approx(1750.5, rel=1e-4)


def test_miners_sum_on_each_slope():
    share, cycles = np.array([0.25, 1]), np.array([1e8, 1e4])
    # 2^4.5 = 22.6274 and 8^4.5 = 11585.2
    expected = [0, 0.125**10 + 1e-4 / 1024, 1 / 1024 + 22.6274e-4, 22.6274 + 1.15852]
    assert rule.miner_damage(np.array([0, 0.5, 2, 8]), share, cycles) == approx(expected, rel=1e-5)


def test_sn_curve():
    # 10^(4.5/4.5) before the knee, and 10^(-1/10) = 0.79433 a decade after it
    cycles = np.array([10**3.5, 1e8, 1e9])
    assert rule.sn_amplitude(cycles, 40) == approx([400, 40, 31.773], rel=1e-4)
    assert rule.sn_amplitude(np.array([1.0]), 40, (8, 8)) == approx([400])


def test_mean_stress_factor():
    # 1.4·25/560 = 1/16, and (1/16)^0.75 = 1/8
    assert rule.mean_stress_factor(np.array([25, 0, -25]), 560) == approx([0.875, 1, 1])


@given(st.floats(1e5, 1e10), st.floats(0, 3000), st.booleans())
def test_the_damage_is_the_sum_of_n_over_n(cycles, amplitude, ducted):
    share, n = rule.load_blocks(cycles, rule.weibull_shape(ducted))
    stress = share * amplitude / 30  # the curve passes through 45/1.5
    assert n.sum() == approx(cycles)
    expected = (n * stress ** np.where(stress > 1, 4.5, 10)).sum() / 1e8
    assert metal(cycles, ducted).damage(np.array(amplitude), 45) == approx(expected, rel=1e-6)


def test_the_amplitude_is_the_mean_of_the_two_sizes():
    assert rule.stress_amplitude(np.array([240, -240]), np.array([-280, 280])) == approx(260)


def test_the_knee_of_miners_sum_is_at_the_fatigue_strength():
    found = rule.miner_damage(np.array([0.99, 1.01]), np.array([0.98, 1]), np.array([1e8, 1e8]))
    assert found == approx([0.9702**10 + 0.99**10, 0.9898**10 + 1.01**4.5])
