"""Annex 1, 4.4 and 4.5.3, worked by hand from the rule text."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules import blade, blade_failure, blade_materials
from icebelt.rules.polar import propeller as rule


@pytest.mark.parametrize(
    ("D", "ducted", "force_kn"),
    [  # PC5: H = 2, S = 1.1. n = 2 rev/s; (0.6/4)^0.3 = 0.56601; 2^1.4 = 2.63902
        (2.0, False, 27 * 1.1 * 2.63902 * 0.56601 * 4),  # D_limit is 2.243
        (4.0, False, 23 * 1.1 * 2.63902 * 4.28709 * 0.56601 * 4),
        (4.0, True, 9.5 * 1.1 * 4.28709 * 0.56601 * 16),  # D_limit is 8
        (8.0, True, 66 * 1.1 * 2.63902 * 6.96440 * 0.56601 * 3.48220),
    ],
)
def test_backward_force(D, ducted, force_kn):
    assert rule.backward_force("PC5", D, 2, 0.6, 4, ducted, False) == approx(force_kn, rel=1e-4)
    assert rule.backward_force("PC5", D, 2, 0.6, 4, ducted, True) == approx(
        1.1 * force_kn, rel=1e-4
    )


def test_a_fixed_pitch_propeller_slows_in_ice():
    assert [blade.design_speed(120, c) for c in (True, False)] == approx([2, 1.7])


def test_forward_force():
    assert blade.forward_force(2, 4, 1.2, 0.6, 4) == approx(250 * 0.15 * 16)  # D_limit is 5.714
    assert blade.forward_force(2, 6, 1.8, 0.6, 4) == approx(500 * 2 * 0.15 / 0.7 * 6)


def test_load_cases():
    def table(**keys):
        return {
            c.number: (c.force_kn, c.side, c.from_radius, c.chord)
            for c in blade.blade_loads(700, 900, **keys)
        }

    assert table(ducted=False, reverses=True) == {
        1: (700, "back", 0.6, (0, 0.2)),
        2: (350, "back", 0.9, (0, 1)),
        3: (900, "face", 0.6, (0, 0.2)),
        4: (450, "face", 0.9, (0, 1)),
        5: (540, "face", 0.6, (0.8, 1)),
    }
    assert table(ducted=True, reverses=False) == {
        1: (700, "back", 0.6, (0, 0.2)),
        3: (900, "face", 0.6, (0, 0.5)),
    }


def test_cycles():
    assert blade.immersion(5, 2, 4) == approx(0.5)
    assert [blade.immersion_factor(f) for f in (-0.5, 0.5, 2, 3)] == approx([1.3, 0.6, 0.2, 0.1])
    k3 = blade.mounting_factor(azimuthing=True)
    assert blade.ice_cycles(rule.ICE["PC5"].impacts, 120, 2, 0.6, k3) == approx(
        2 * 0.6 * 1.2 * 11e6 * 2
    )


def test_strengths_and_root_formulas():
    assert blade.static_strength(245, 590) == approx(383)
    assert blade.static_strength(550, 750) == approx(525)  # 0.7 σ_u governs
    assert blade.failure_load(1.1, 0.2, 0.7, 4, 383) == approx(300 * 1.1 * 0.04 * 383 / 1.8)
    assert blade.root_stress(700, 1.1, 0.2, 0.7, 4) == approx(1.6 * 0.8 * 700 / 4.4)
    assert blade.least_spindle_torque(700, 1.6) == approx(280)


def test_fatigue_strength():
    t = np.array([0.025 * np.e**2, 0.01])
    assert rule.fatigue_strength(120, True, t) == approx([45.225 * 0.98, 45.225])
    assert rule.fatigue_strength(120, True, t, "kr") == approx([57.375 * 0.8, 57.375])
    assert rule.fatigue_strength(120, False, t)[0] == approx(45.225 * 0.9)
    ferritic = blade_materials.MATERIALS["12Cr1Ni"]
    assert [blade_materials.mean_fatigue_strength(ferritic, p) for p in (True, False)] == [144, 114]


@given(st.floats(1.2, 2.5), st.floats(0.2, 0.45))
def test_the_forward_force_is_continuous(H, hub):
    D = 2 * H / (1 - hub)
    below, above = (blade.forward_force(H, D * f, hub * D * f, 0.6, 4) for f in (0.99999, 1.00001))
    assert below == approx(above, rel=1e-3)


def test_the_limits_of_the_backward_force_and_of_immersion():
    assert blade.backward_limit(2, False) == approx(0.85 * 2.63902, rel=1e-5)
    found = [blade.immersion_factor(f) for f in (-0.02, 0.02, 0.98, 1.02)]
    assert found == approx([0.82, 0.792, 0.408, 0.396])


def test_the_flow_curve_runs_from_the_proof_stress_to_the_tensile_strength():
    stress, strain = blade_failure.flow_curve(245, 590, 16).T
    assert (strain[0], strain[-1], stress[-1]) == approx((0, np.log(1.16), 590 * 1.16))
    assert np.interp(0.002, strain, stress) == approx(245)
    exponent = np.log(684.4 / 245) / np.log(np.log(1.16) / 0.002)
    assert stress == approx(245 * (np.r_[0.0002, strain[1:]] / 0.002) ** exponent)
