"""Annex 1, 4.5.2 and 4.5.5: the spectrum, the S-N curve of shafting and Miner's sum."""

import numpy as np
import pytest
from pytest import approx

from icebelt.rules.machinery import fatigue
from icebelt.rules.machinery.fatigue import Detail, assess_fatigue, miner_sum, sn_curve


def test_the_share_of_the_load_falls_with_the_logarithm_of_the_cycles():
    assert fatigue.load_share(1, 1e8) == 1
    assert fatigue.load_share(1e6, 1e8) == approx(1 - 6 / 8)
    assert fatigue.load_share(1e6, 1e5) == 0


def test_ten_blocks_of_ten_decades():
    # 10^i cycles exceed the foot of block i, which counts at its top.
    shares, cycles = fatigue.load_blocks(1e10, 10)
    assert shares == approx([1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1])
    assert cycles == approx([10, 90, 900, 9e3, 9e4, 9e5, 9e6, 9e7, 9e8, 9e9])


def test_blocks_of_another_shape():
    # 1 - 0.5^0.75 = 0.405396; 10^(8 · 0.405396) = 1750.5
    assert fatigue.load_blocks(1e8, 2, 0.75)[1] == approx([1750.5, 1e8 - 1750.5], rel=1e-4)


def test_the_knees_of_a_polished_specimen():
    # σ_F = 0.436 · 400 + 77 = 251.4. Yield is under 0.7 · 600, but over 0.7 · 500.
    assert sn_curve(Detail(400, 600)) == approx([400, 400 / 1.25, 251.4 / 1.6, 251.4 / 1.8])
    assert sn_curve(Detail(400, 500))[1] == approx(350 / 1.25)


def test_the_knees_of_a_notched_shaft_under_mean_stress():
    # γ_m = 1 - (1.4 · 60/600)^0.75 = 0.771126; 251.4 · 0.8/2 · 0.771126 = 77.5444
    knees = [200 - 60, 200 / 1.25 - 60, 77.5444 / 1.6, 77.5444 / 1.8]
    assert sn_curve(Detail(400, 600, 2, 0.8, 60)) == approx(knees, rel=1e-5)


@pytest.mark.parametrize(
    ("stress", "life"),
    [(800, 1e-4), (400, 1), (200, 1e4), (200 / 2**0.5, 3e10**0.5), (100, 3e6), (25, 1e18 / 3e6)],
)
def test_life_is_straight_between_the_knees_and_beyond(stress, life):
    curve = np.array([400.0, 200, 100, 50])
    assert miner_sum(curve, np.array([stress]), np.array([life])) == approx(1)


def test_miner_adds_the_blocks():
    curve, stresses, cycles = np.array([[400.0, 200, 100, 50], [200, 100, 0, 0], [2e3, 9e5, 1, 1]])
    assert miner_sum(curve, stresses, cycles) == approx(0.2 + 0.3)


def test_one_slope_gives_the_weibull_integral():
    # With N = (1000/σ)^4, D = N_t · Γ(5) · (σ/1000/ln N_t)^4 = 1e8 · 24 · (0.1/18.4207)^4.
    curve = 1000 / np.array(fatigue.KNEE_CYCLES) ** 0.25
    shares, cycles = fatigue.load_blocks(1e8, 20_000)
    assert miner_sum(curve, 100 * shares, cycles) == approx(2.0844, rel=1e-3)


def test_the_engines_vibration_alone_is_held_to_the_last_knee():
    polar, baltic = (assess_fatigue(Detail(400, 600), 1e-6, 1e5, p, 1, 50) for p in (True, False))
    assert polar.allowable_mpa == approx(251.4 / 1.8, rel=1e-4)
    assert baltic.allowable_mpa == approx(251.4 / 1.5 * 1.6 / 1.8, rel=1e-4)


def test_a_mean_stress_at_yield_leaves_no_strength():
    assert assess_fatigue(Detail(400, 600, mean_mpa=450), 10, 1e7, True).allowable_mpa < 0.011


def test_the_curve_is_level_under_ten_thousand_cycles():
    # 400/1.5 is under 400/1.25, and 10⁵ cycles leave Miner's sum small at that amplitude.
    found = assess_fatigue(Detail(400, 600), 270, 1e5, True)
    assert [found.allowable_mpa, *found.curve[:2]] == approx([400 / 1.5] * 3)
    assert 270 < found.rising_mpa < 400
    assert "above the curve" in found.working["Miner's sum"]


def test_the_allowable_amplitude_reaches_a_limit_and_falls_with_the_cycles():
    random = np.random.default_rng(1)
    for _ in range(25):
        strength, notch, size, mean = random.uniform([250, 1, 0.5, 0], [800, 3, 1, 50])
        detail, cycles = Detail(strength, 1.4 * strength, notch, size, mean), 10 ** (6 + notch)
        allowed = assess_fatigue(detail, 50, cycles, True).allowable_mpa
        found = assess_fatigue(detail, allowed, cycles, True)
        assert max(found.damage, allowed / found.curve[0]) == approx(1, rel=1e-3)
        assert assess_fatigue(detail, 50, 10 * cycles, True).allowable_mpa <= allowed
        assert allowed <= assess_fatigue(detail, 50, cycles, False).allowable_mpa * (1 + 1e-9)
        assert notch * (allowed + mean) <= strength


def test_a_mean_stress_counts_by_its_size():
    assert sn_curve(Detail(400, 600, 2, 0.8, -60)) == approx(sn_curve(Detail(400, 600, 2, 0.8, 60)))
    assert fatigue.mean_stress_factor(-60, 600) == approx(0.771126)
    assert fatigue.mean_stress_factor(590, 600) == 0


def test_the_general_safety_factor_is_one_and_a_half_at_both_knees():
    knees = sn_curve(Detail(400, 600), fatigue.GENERAL_SAFETY)
    assert knees[1:3] == approx([400 / 1.5, 251.4 / 1.5])


def test_of_polar_classs_two_curves_the_lower_counts():
    # Over 10⁹ cycles the engine's vibration meets 1.8, which is above the other curve's 1.6875.
    found = assess_fatigue(Detail(400, 600), 1e-6, 1e5, True, 1, 50)
    rising = found.rising_mpa, found.working["capacity if the curve rose to yield, MPa"]
    assert rising == approx((251.4 / 1.8,) * 2, rel=1e-4)
    assert assess_fatigue(Detail(400, 600), 100, 1e7, True).amplitude_mpa == 100
