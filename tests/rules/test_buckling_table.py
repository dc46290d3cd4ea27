"""Part C, 20.2.5-6(1), written out again for one panel at a time, and held against the arrays."""

from itertools import product
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from icebelt.rules import buckling as rule

PSIS = (1, 0.6, 0.02, 0, -0.02, -0.5, -0.99, -1, -1.02, -1.7, -3)
ALPHAS = (1, 1.3, 1.5, 1.52, 2.01, 2.04, 2.9, 3.05, 5)
LAMBDAS = np.r_[np.arange(0.3, 1.3, 0.005), 1.5, 1.8, 2.5]


def K_1(psi):
    if psi >= 0:
        return 8.4 / (psi + 1.1)
    return 7.63 - psi * (6.26 - 10 * psi) if psi > -1 else 5.975 * (1 - psi) ** 2


def K_2(psi, alpha, F1):
    plate, q = (1 + 1 / alpha**2) ** 2, (1 - psi) / alpha
    if psi >= 0:
        return F1 * plate * 2.1 / (psi + 1.1)
    if psi > -1:
        X = 13.9 if alpha <= 1.5 else 5.87 + 1.87 * alpha**2 + 8.6 / alpha**2
        return F1 * (plate * 2.1 * (1 + psi) / 1.1 - psi / alpha**2 * (X - 10 * psi))
    if alpha <= 3 * (1 - psi) / 4:
        return 5.975 * F1 * q**2
    return F1 * (3.9675 * q**2 + 0.5375 * q**4 + 1.87)


def K_3(psi, alpha):
    plate = 0.425 + 1 / alpha**2
    if psi >= 0:
        return 4 * plate / (3 * psi + 1)
    return 4 * plate * (1 + psi) - 5 * psi * (1 - 3.42 * psi)


def K_4(psi, alpha):
    return (0.425 + 1 / alpha**2) * (3 - psi) / 2


def K_5(alpha):
    return sqrt(3) * (5.34 + 4 / alpha**2 if alpha >= 1 else 4 + 5.34 / alpha**2)


def c_and_limit(psi):
    c = min(1.25 - 0.12 * psi, 1.25)
    return c, c / 2 * (1 + sqrt(1 - 0.88 / c))


def kappa_1(lam, psi):
    c, limit = c_and_limit(psi)
    return 1 if lam <= limit else c * (1 / lam - 0.22 / lam**2)


def kappa_2(lam, psi, K, alpha, F1):
    c, limit = c_and_limit(psi)
    R = lam * (1 - lam / c) if lam < limit else 0.22
    F = max((1 - (K / 0.91 - 1) / min(max(lam**2 - 0.5, 1), 3)) * max(1 - F1 / alpha, 0), 0)
    T = lam + 14 / (15 * lam) + 1 / 3
    H = max(lam - 2 * lam / (c * (T + sqrt(T**2 - 4))), R)
    return c * (1 / lam - (R + F**2 * (H - R)) / lam**2)


def kappa_3(lam):
    return 1 if lam <= 0.7 else 1 / (lam**2 + 0.51)


def kappa_5(lam):
    return 1 if lam <= 0.84 else 0.84 / lam


def test_the_edge_factors():
    assert rule.EDGE_FACTORS == {"FB": 1.05, "HP": 1.10, "L": 1.20, "T": 1.20}  # Table C20.6


def test_the_buckling_factors():
    grid = [*product(PSIS, ALPHAS)]
    psi, alpha = np.array(grid).T
    assert rule.factor_x(psi) == approx([K_1(p) for p, _ in grid])
    assert rule.factor_y(psi, alpha, 1.1) == approx([K_2(p, a, 1.1) for p, a in grid])
    for at_free_edge, K in ((False, K_3), (True, K_4)):  # the table ends at ψ = −1
        found = rule.factor_free_edge(psi, alpha, np.full(len(psi), at_free_edge))
        assert found == approx([K(max(p, -1), a) for p, a in grid])
    alphas = (0.4, 0.98, 1, 1.02, 3)
    assert rule.factor_shear(np.array(alphas)) == approx([*map(K_5, alphas)])


@pytest.mark.parametrize(
    ("psi", "K", "alpha"), [(1, 1.3, 4), (0.5, 1.7, 3), (-1, 4, 2), (1, 1, 1), (1, 4.4, 1.3)]
)
def test_the_reductions(psi, K, alpha):
    assert rule.reduction_x(LAMBDAS, psi) == approx([kappa_1(lam, psi) for lam in LAMBDAS])
    known = [kappa_2(lam, psi, K, alpha, 1.1) for lam in LAMBDAS]
    assert rule.reduction_y(LAMBDAS, psi, K, alpha, 1.1) == approx(known)


def test_the_reductions_of_a_free_edge_and_of_shear():
    lambdas = np.r_[LAMBDAS, 0.7, 0.84]
    assert rule.reduction_free_edge(lambdas) == approx([*map(kappa_3, lambdas)])
    assert rule.reduction_shear(lambdas) == approx([*map(kappa_5, lambdas)])


@pytest.mark.parametrize(
    ("x", "y", "tau", "t", "free"),
    [
        ((120, 60), (10, 40), 50, 11, False),
        ((-30, 150), (70, 70), -60, 17, False),  # the κ are large enough for B to count
        ((140, 140), (-50, -90), 30, 11, False),
        ((-200, -100), (20, -10), 40, 11, False),
        ((-150, -150), (-90, -90), 20, 11, False),
        ((100, 100), (0, 0), 45, 11, False),
        ((150, 40), (15, 15), 20, 30, True),
        ((40, 150), (0, 0), 20, 30, True),
    ],
)
def test_at_its_utilisation_a_panel_just_meets_the_criterion(x, y, tau, t, free):
    alpha, F1, sigma_F, C_sf = 3, 1.2, 315, 1.1
    stress = rule.PanelStress(*(np.array(v, float) for v in (x, y, tau)))
    found = rule.check_panels(stress, *map(np.array, (2400, 800, t, free, F1)), sigma_F, C_sf)

    def lam(K):
        return sqrt(sigma_F / (K * 0.9 * 2.06e5 * (t / 800) ** 2))

    # σ_1 is the largest compression. Of tension alone, the mean is taken.
    sx, sy = (max(ends) if max(ends) > 0 else sum(ends) / 2 for ends in (x, y))
    kx, ky, kt = 1, 1, kappa_5(lam(K_5(alpha)))
    if free:
        kx = kappa_3(lam((K_4 if x[1] > x[0] else K_3)(min(x) / sx, alpha)))
    elif sx > 0:
        kx = kappa_1(lam(K_1(min(x) / sx)), min(x) / sx)
    if sy > 0 and not free:
        K = K_2(min(y) / sy, alpha, F1)
        ky = kappa_2(lam(K), min(y) / sy, K, alpha, F1)
    assert found.reductions == approx((kx, ky, kt))
    X, Y, T = (s * C_sf / sigma_F / found.utilisation for s in (sx, sy, sqrt(3) * abs(tau)))
    B = (kx * ky) ** 5 if sx > 0 and sy > 0 else 1
    total = (abs(X) / kx) ** (1 + kx**4) + (abs(Y) / ky) ** (1 + ky**4) - B * X * Y
    total += (T / kt) ** (1 + kx * ky * kt**2)
    assert max(total, X / kx, Y / ky, T / kt) == approx(1)


@pytest.mark.parametrize("turned", [False, True])
def test_one_stress_may_not_pass_its_own_limit(turned):
    # With κ = 0.99, the sum is 1 + 0.5^2 − 0.951·0.99·0.5 = 0.78 where that stress reaches it.
    (x, kx), (y, ky) = [(0.99, 0.99), (0.5, 1)][:: -1 if turned else 1]
    assert rule.interaction(*map(np.array, (x, y, 0.0, kx, ky, 1.0))) == approx(1)
