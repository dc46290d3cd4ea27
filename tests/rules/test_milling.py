"""The milling sequences and the design torque: Annex 1, 4.4.13 to 4.4.15; FSICR 6.5.3."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules.machinery import design_torque, milling

ALL = [(case, Z) for Z in (3, 4, 5, 6) for case in (1, 2, 3, 4)]


def at(case, Z, *phi, H=2.0, ramp="linear"):
    return milling.sequence(case, Z, H, np.array(phi, float), ramp)


def fft(case, Z):
    """The mean, and the complex amplitudes of sines, of the second revolution of the impacts."""
    terms = np.fft.rfft(milling.impacts(case, Z, 360 + np.arange(7200) / 20)) / 7200
    order = Z * milling.impact(case, Z).blocks
    return terms[0].real, 2j * terms[order], 2j * terms[2 * order]


def test_the_impacts_are_the_table_s():
    alphas = [[milling.impact(case, Z).alpha for Z in (3, 4, 5, 6)] for case in (1, 2, 3, 4)]
    assert alphas == [[90, 90, 72, 60], [135] * 4, [45, 45, 36, 30], [45, 45, 36, 30]]
    assert [milling.impact(case, 5)[::2] for case in (1, 2, 3, 4)] == [
        (0.75, 1),
        (1, 1),
        (0.5, 2),
        (0.5, 1),
    ]
    assert (milling.impact(1, 2).alpha, milling.impact(1, 7).alpha) == (90, 60)


def test_blades_and_blocks_add_up():
    # Three blades, 120° apart, each for 90°: 0.75·sin(180·15/90), its crest, a gap, the next crest.
    assert at(1, 3, 375, 405, 465, 525) == approx([0.375, 0.75, 0, 0.75])
    # Four blades for 135°, 22.5° into one and 112.5° into the last: sin 30° + sin 150°.
    assert at(2, 4, 382.5) == approx([1])
    # Six blades, at 7.5°, 67.5° and 127.5°: sin 10° + sin 90° + sin 170°.
    assert at(2, 6, 367.5) == approx([1.34730], rel=1e-5)
    # The second block comes 360/(2·4) = 45° after the first, where case 4 has nothing.
    assert at(3, 4, 382.5, 427.5) == approx([0.5, 0.5])
    assert at(4, 4, 382.5, 427.5) == approx([0.5, 0])


def test_the_ramps_lie_within_the_sequence():
    # H_ice = 2 m gives 4 turns, or 1440°. Crests at 45°, 315°, 1035° and 1395°.
    expected = [0, 0.75 * 45 / 360, 0.75 * 315 / 360, 0.75, 0.75 * 45 / 360, 0, 0]
    assert at(1, 4, -45, 45, 315, 1035, 1395, 1440, 1485) == approx(expected)
    # No blade was in the ice before the first: 22.5/360·sin 30°, without the sin 150°.
    assert at(2, 4, 22.5) == approx([0.03125])
    assert at(1, 4, 135, ramp="sine") == approx([0.75 * np.sin(np.radians(135 / 4))])


@pytest.mark.parametrize(("case", "Z"), [*ALL, (1, 2), (2, 7), (3, 7)])
def test_the_exact_series_is_the_fft_s(case, Z):
    terms = milling.exact_series(case, Z)
    first = terms.C_q1 * np.exp(1j * np.radians(terms.alpha_1))
    second = terms.C_q2 * np.exp(1j * np.radians(terms.alpha_2))
    assert (terms.C_q0, first, second) == approx(fft(case, Z), abs=1e-4)
    assert (milling.series(case, Z) == terms) == (Z not in (3, 4, 5, 6))


@pytest.mark.parametrize(("case", "Z"), ALL)
def test_the_rule_s_series_against_an_fft(case, Z):
    """The table keeps the crest and the trough of the half sines more nearly than their terms."""
    terms, (mean, first, second) = milling.series(case, Z), fft(case, Z)
    assert terms.C_q0 == approx(mean, abs=0.09)
    assert terms.C_q1 == approx(abs(first), abs=0.05)
    assert terms.C_q2 == approx(abs(second), abs=0.09)
    phi = 360 + np.arange(720) / 2
    series, impacts = milling.series_torque(terms, Z, phi), milling.impacts(case, Z, phi)
    assert series.max() == approx(impacts.max(), abs=0.05)
    assert series.min() == approx(impacts.min(), abs=0.05)


def test_the_series_by_hand():
    # Z = 3, case 2, 20°: 0.7 + 0.33·sin(60° − 90°) + 0.05·sin(120° − 45°) = 0.7 − 0.165 + 0.0483.
    assert milling.series_torque(milling.series(2, 3), 3, np.array(20)) == approx(0.58330, rel=1e-4)
    # Z = 5, case 3, 18°: 0.3 + 0.25·sin(180° − 90°) + 0.048·sin(360° − 90°).
    assert milling.series_torque(milling.series(3, 5), 5, np.array(18)) == approx(0.502)


@given(st.sampled_from(milling.CASES), st.integers(2, 8), st.sampled_from([1, 1.2, 1.75, 3, 4]))
def test_a_sequence_starts_and_ends_at_nothing_and_stays_under_its_impacts(case, Z, H):
    phi = np.linspace(0, 720 * H, 500)
    found = milling.sequence(case, Z, H, phi)
    assert (found[0], found[-1]) == approx((0, 0))
    assert (found >= 0).all()
    assert (found <= milling.impacts(case, Z, phi)).all()


def test_the_engine_s_torque():
    assert design_torque.nominal_torque(6000, 140) == approx(409.2556)  # 6000/14.6608
    drives = ("diesel", "turbine", "hydraulic", "electric")
    assert [design_torque.engine_torque(400, True, d) for d in drives] == [400, 400, 400, None]
    assert [design_torque.engine_torque(400, False, d) for d in drives] == [300, 400, None, None]


def test_the_speeds():
    assert design_torque.resonance_band(40, 85, 100) == approx((40, 120))
    assert design_torque.resonance_band(95, 100, 100) == approx((80, 120))
    tops = [design_torque.top_speed(100, np.array([n])) for n in (99, 101, 119, 121)]
    assert tops == approx([100, 105, 105, 100])
    assert design_torque.ice_torque_factor(50, 100) == approx(0.88884, rel=1e-5)  # 0.5^0.17


def test_the_peaks():
    assert design_torque.estimated_peak(300, 50, 800, 0.6) == approx(300 + 50 + 480)
    assert design_torque.frequency_peak(300, 50, 360, 0.6, 700) == approx(300 + 50 + 216 + 700)
    assert design_torque.amplitude(900, -100) == 500


def test_one_resonance_just_above_full_speed_is_enough():
    assert design_torque.top_speed(100, np.array([40, 110, 300])) == approx(105)
    assert [design_torque.top_speed(100, np.array([n])) for n in (100, 120)] == approx([100, 105])


def test_the_exact_phases_lie_within_half_a_turn():
    for terms in (milling.exact_series(case, Z) for case, Z in ALL):
        assert -180 <= terms.alpha_1 <= 180 and -180 <= terms.alpha_2 <= 180
