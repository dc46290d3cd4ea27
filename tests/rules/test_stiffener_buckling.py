"""ClassNK Part C, 20.2.5-6(3)(d) and (e), against figures worked from the text.

The comments are in the text's units: I in cm⁴, I_ω in cm⁶, Z in cm³, P in kN/m², else N and mm.
"""

from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules.profiles import parse_profile
from icebelt.rules.stiffener_buckling import StiffenedStrip


def strip(name, a=3200, b=800, t=12):
    return StiffenedStrip(parse_profile(name), a, b, t, 355)


def lateral(span, x=0, y=0, shear=0, P=0):
    return float(span.lateral(x, y, shear, P / 1000))


def near(value):
    return approx(value, rel=2e-4)


TEE = strip("T 250x10/100x15")
FLAT = strip("FB 120x12", a=1200, t=10)
WEAK = strip("FB 60x6", a=4000)


def test_section_and_support_of_a_tee():
    # λ = 1.4586, κ_x = 0.65786: b_m = 526.29, under e_m = 569.6. c_xa = 6.25, c_px = 0.0071789
    assert TEE.section == near((10954e4, 545.13e3))
    assert (TEE.euler_load, TEE.elastic_support) == near((2.1748e7, 21.112))


def test_section_and_support_of_a_short_flat_bar():
    # κ_x = 0.56445, so e_m = 259.2 governs. a < 2b: c_xa = 2.4414, c_px = 0.030982
    assert FLAT.section == near((566.07e4, 55.614e3))
    assert (FLAT.euler_load, FLAT.elastic_support) == near((7.9924e6, 56.476))


def test_lateral_buckling_of_a_tee():
    # w_0 = 3.2. σ_xl = 212.5, p_z = 1.9662, M_0 = 7.1471e6
    assert lateral(TEE, x=150) == near(0.45947)
    # p_z = 1.8, M_0 = 6.4866e6
    assert lateral(TEE, y=60) == near(0.033519)
    # m = 1.47 and 0.49: τ_1 = 150 − 97.848, p_z = 1.1063, M_0 = 3.8485e6
    assert lateral(TEE, shear=150) == near(0.019887)
    assert lateral(TEE, shear=97) == 0
    # M_1 = 6.8267e7
    assert lateral(TEE, P=200) == near(0.35276)
    # p_z = 3.6171, w_1 = 1.9363, M_0 = 2.3095e7
    assert lateral(TEE, 100, 40, 150, 200) == near(0.75379)


def test_lateral_buckling_of_a_flat_bar():
    # w_0 = 3.2. σ_xl = 177, p_z = 9.7051, M_0 = 5.3070e6
    assert lateral(FLAT, x=150) == near(0.69134)
    # p_z = 1.5, M_0 = 6.9782e5
    assert lateral(FLAT, y=60) == near(0.035345)
    # m = 1.96 and 0.37: τ_1 = 150 − 119.09, p_z = 0.54648, M_0 = 2.4989e5
    assert lateral(FLAT, shear=150) == near(0.012657)
    # M_1 = 4.8e6
    assert lateral(FLAT, P=100) == near(0.24312)
    # p_z = 8.0165, w_1 = 0.37046, M_0 = 4.7207e6
    assert lateral(FLAT, 100, 40, 150, 100) == near(0.76392)


def test_each_limit_of_the_imperfection():
    # w_0 = a/250 = 9.6, w_1 = 0.43342, Z = 601.82, c_f = 93.697, p_z = 16.907, M_0 = 1.1318e8
    assert lateral(strip("T 250x10/100x15", 2400, 3000, 30), 100, 40, P=50) == near(0.97995)
    # w_0 = 10, w_1 = 0.9536, Z = 607.08, c_f = 39.988, p_z = 10.507, M_0 = 1.3258e8
    assert lateral(strip("T 250x10/100x15", 3000, 2800, 30), 100, 40, P=50) == near(1.1405)
    # w_0 = b/250 = 1.6, w_1 = 2.7234, κ_x = 1, Z = 262.82, c_f = 12.243, p_z = 5.3159
    assert lateral(strip("FB 200x20", 3000, 400, 20), 100, 40, 150, 300) == near(1.1265)


def test_tension_and_signs_give_no_relief():
    assert lateral(TEE, -100, -40, P=200) == near(0.35276)
    assert lateral(TEE, 100, 40, -150, -200) == near(0.75379)
    assert TEE.torsional(-100) == 0


@pytest.mark.parametrize("y", [2.738, 3, 10, 300])
def test_no_pass_beyond_the_elastic_support(y):
    # I_x = 62.518, F_Kix = 79443, c_px = 0.67613. p_z = 0.03·σ_y reaches c_f at σ_y = 2.7379
    assert WEAK.elastic_support == near(0.082138)
    assert lateral(WEAK, y=y) > 1


@pytest.mark.parametrize(
    ("name", "moments", "stress", "kappa"),
    [
        # ε = 78.815, λ_T = 0.87610, Φ = 0.95477
        ("FB 200x12", (3200e4, 11.085e4, 384e6), 462.51, 0.74947),
        # ε = 5.6634, λ_T = 0.70670, Φ = 0.80291
        ("T 250x10/100x15", (15154e4, 18.310e4, 82883e6), 710.82, 0.84457),
        # ε = 4.2975, λ_T = 0.58731, Φ = 0.71314
        ("L 250x10/100x15", (15154e4, 18.310e4, 165770e6), 1029.2, 0.89474),
    ],
)
def test_torsional_buckling(name, moments, stress, kappa):
    span = strip(name)
    assert span.torsional_moments == near(moments)
    assert (span.torsional_stress, span.torsional_reduction) == near((stress, kappa))
    assert span.torsional(150) == near(150 / (kappa * 355))


def test_a_stocky_stiffener_yields_before_it_trips():
    # ε = 1.6253, σ_KiT = 15647, λ_T = 0.15063
    assert strip("T 100x20/150x20", 600, 400, 20).torsional(150) == near(150 / 355)


@given(st.sampled_from([TEE, FLAT, WEAK]), st.tuples(*[st.floats(-400, 400)] * 4), st.floats(1, 20))
def test_more_load_never_lowers_the_utilisation(span, loads, scale):
    scaled = [scale * load for load in loads]
    assert lateral(span, *scaled) >= lateral(span, *loads)
    assert span.torsional(scaled[0]) >= span.torsional(loads[0])


def test_the_branches_at_twice_the_spacing():
    # τ_1 = 300 − 12·√(355·206,000·(1.47/1600² + 0.49/800²)), as a/b is 2
    tau_1 = 300 - 12 * (355 * 206_000 * (1.47 / 1600**2 + 0.49 / 800**2)) ** 0.5
    assert strip("FB 120x12", a=1600).nominal_load(0, 0, 300) == near(0.015 * 2**0.5 * tau_1)
    span = strip("FB 60x6", a=1632)
    c_px = 1 / (1 + 0.91 * (12 * span.section[0] / (12**3 * 800) - 1) / (1.02 + 1 / 1.02) ** 2)
    assert span.elastic_support == near(span.euler_load * pi**2 / 1632**2 * (1 + c_px))


def test_a_stiffener_must_be_stiffer_than_its_plating():
    span = strip("FB 40x5", a=1000, t=40)
    assert lateral(span) == near(800 * 40**3 / 12 / span.section[0])
    assert lateral(span) > 1


def test_beyond_the_elastic_support_the_ratio_still_ranks_the_loads():
    assert lateral(WEAK, y=20) == near(2 * lateral(WEAK, y=10))
