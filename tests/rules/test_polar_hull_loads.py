"""Annex 1, 1.2, 2.3 and 3.3, worked by hand from the rule text."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from icebelt.rules.errors import InputError
from icebelt.rules.polar import areas
from icebelt.rules.polar import hull_loads as rule
from icebelt.rules.polar.classes import POLAR_CLASSES
from icebelt.rules.polar.hull_loads import Station


@pytest.mark.parametrize(
    ("ice_class", "tonnes", "force_kn"),
    [
        ("PC5", 12_000, 360 * 3.10 * 4.9054),  # 12^0.64
        ("PC5", 4_000, 360 * 3.10 * 4.3652),  # held at 10,000 t
        ("PC7", 22_000, 360 * 1.80 * 7.2301),  # at CF_DIS
        ("PC7", 52_000, 360 * 1.80 * (7.2301 + 3.0)),
        ("PC1", 100_000, 360 * 17.69 * 19.0546),
    ],
)
def test_nonbow_force(ice_class, tonnes, force_kn):
    assert rule.nonbow_load(ice_class, tonnes).force_kn == approx(force_kn, rel=1e-4)


def test_nonbow_patch():
    # F = 5.4744 MN; Q = 0.639 × 5.4744^0.61 × 1.31 = 2.3613 MN/m
    load = rule.nonbow_load("PC5", 12_000)
    assert (load.width_m, load.height_m) == approx((2.3184, 0.6440), rel=2e-4)
    assert load.pressure_mpa == approx(3.6666, rel=2e-4)


@pytest.mark.parametrize(
    ("tonnes", "station", "fa"),
    [
        (12_000, Station(15, 20, 25), 0.097 * 20 / 5),  # crushing, at x/L = 0.15
        (12_000, Station(5, 20, 25), (0.097 - 0.0068) * 4),
        (12_000, Station(15, 40, 25), 0.6),  # the cap
        (100_000, Station(15, 40, 30), 1.2 * 9 / (0.5 * 3.1 * 19.0546)),  # flexural failure
    ],
)
def test_shape_coefficient(tonnes, station, fa):
    assert rule.shape_coefficient("PC5", tonnes, 100, station) == approx(fa, rel=1e-4)


def test_aspect_ratio_has_a_floor():
    assert (rule.aspect_ratio(30), rule.aspect_ratio(9)) == approx((3.73, 1.3))


def test_bow_displacement_has_a_floor():
    assert rule.icebreaking_load("PC6", 900, 0.5, 2).force_kn == approx(1200 * 2.8012, rel=1e-4)


@pytest.mark.parametrize(("exponent", "force_kn"), [(0.64, 23_332), (0.47, 14_021)])
def test_vertical_bow(exponent, force_kn):
    # 3.43 × 20^0.64 = 3.43 × 6.8023, and 3.43 × 20^0.47 = 3.43 × 4.0877
    assert rule.vertical_load("PC6", 20_000, 30, exponent).force_kn == approx(force_kn, rel=1e-4)


def test_vertical_bow_line_load_and_pressure():
    # F = 0.5 × 2.60 × 10^0.64 = 5.6747 MN; F^0.22 = 1.4651; F^0.56 = 2.6437
    load = rule.vertical_load("PC7", 10_000, 15)
    assert (load.line_load_kn_m, load.pressure_mpa) == approx((3413.7, 1.7184), rel=2e-4)


def test_a_bulb_has_the_floor_of_an_icebreaking_bow():
    stations = [Station(x, 6, 5) for x in (2, 6, 10, 14)]
    plain, bulb = (
        rule.bow_load(rule.station_loads("PC6", 10_000, 100, stations, form))
        for form in ("vertical", "bulbous")
    )
    assert plain.force_kn == approx(0.2 * 3430 * 4.3652, rel=1e-4)
    assert bulb.force_kn == approx(0.6 * 2400 * 4.3652, rel=1e-4)
    assert bulb.pressure_mpa == approx(6.2859**0.22 * 1.17**2 * 1.3**0.3, rel=1e-4)


@pytest.mark.parametrize(
    ("ice_class", "form", "gamma", "beta", "covered"),
    [
        ("PC3", "icebreaking", 79, 10.1, True),
        ("PC3", "icebreaking", 80, 30, False),
        ("PC3", "icebreaking", 30, 10, False),
        ("PC5", "vertical", 90, 2, False),
        ("PC5", "bulbous", 60, 30, False),
        ("PC6", "vertical", 90, 2, True),
        ("PC6", "vertical", 82, 25, False),
        ("PC6", "vertical", 110, -12, False),
        ("PC7", "bulbous", 110, -12, True),
    ],
)
def test_scope(ice_class, form, gamma, beta, covered):
    assert (rule.bow_scope(ice_class, form, gamma, Station(3, 25, beta)) == "") == covered


def test_peak_pressure_factors_on_both_sides_of_their_floors():
    assert [rule.plate_peak_factor(s, True) for s in (0.4, 0.8)] == approx([1.4, 1.2])
    assert [rule.plate_peak_factor(s, False) for s in (0.4, 0.8)] == approx([1.72, 1.5])
    assert [rule.transverse_frame_peak_factor(s, True) for s in (0.4, 0.8)] == approx([1.2, 1])
    assert [rule.transverse_frame_peak_factor(s, False) for s in (0.4, 0.8)] == approx([1.4, 1.2])
    assert [rule.girder_peak_factor(s, 4) for s in (1.5, 2, 3)] == approx([1.25, 1, 1])


def test_borders_with_each_limit():
    assert [areas.rule_length(100, x) for x in (90, 96.5, 99)] == approx([96, 96.5, 97])
    assert [areas.bow_length(*at, 100) for at in ((20, 9), (50, 9), (20, 25), (50, 48))] == approx(
        [20, 45, 25, 48]
    )
    assert areas.bow_intermediate_length(30, 100) == approx(34)
    assert [areas.stern_border(x, 100) for x in (10, 30)] == approx([15, 21])
    assert [areas.stern_border(x, 100, icebreaker=True) for x in (10, 30)] == approx([15, 34])
    assert [areas.belt_above_uiwl(c) for c in ("PC4", "PC5")] == [1.5, 1.0]


def test_table_cells():
    assert [areas.area_factor("PC5", area) for area in areas.AREAS] == [
        *(1.0, 0.8, 0.55, 0.35, 0.5, 0.3, None, 0.5, 0.25, 0.15)
    ]
    assert [areas.area_factor("PC2", area, icebreaker=True) for area in areas.AREAS] == [
        *(1.0, 0.85, 0.65, 0.5, 0.65, 0.45, 0.3, 0.9, 0.5, 0.3)
    ]
    assert [areas.shell_addition(c, "BIi", True) for c in ("PC3", "PC4", "PC6")] == [3.5, 2.5, 2]
    assert [areas.shell_addition("PC5", a, False) for a in ("B", "BIl", "BIb")] == [5, 4, 3]
    assert [areas.takes_bow_patch(c, "BIi") for c in ("PC5", "PC6")] == [False, True]


@given(st.floats(500, 400_000), st.floats(1, 40), st.floats(5, 80), st.floats(11, 80))
def test_a_higher_class_never_has_a_smaller_load(tonnes, x, alpha, beta):
    stations = [Station(x, alpha, beta)]
    for load_of in (
        lambda c: rule.nonbow_load(c, tonnes),
        lambda c: rule.bow_load(rule.station_loads(c, tonnes, 100, stations, "icebreaking")),
    ):
        pressures = [load_of(c).pressure_mpa for c in POLAR_CLASSES]
        assert pressures == sorted(pressures, reverse=True)


@pytest.mark.parametrize("ice_class", POLAR_CLASSES)
def test_the_displacement_factor_is_continuous(ice_class):
    limit = 1000 * rule.CLASS_FACTORS[ice_class].displacement
    below, above = (rule.displacement_factor(ice_class, limit + d) for d in (-0.01, 0.01))
    assert below == approx(above, rel=1e-5)


def test_an_icebreaking_bows_patch():
    # PC4, 20,000 t: F = 0.5·4.5·20^0.64 = 15.3052 MN, at AR = 3
    load = rule.icebreaking_load("PC4", 20_000, 0.5, 3)
    assert load.line_load_kn_m == approx(1000 * 15.3052**0.61 * 1.42 / 3**0.35, rel=1e-5)
    assert load.pressure_mpa == approx(15.3052**0.22 * 1.42**2 * 3**0.3, rel=1e-5)
    loads = [rule.StationLoad(0.5, F, 2, Q, P) for F, Q, P in ((6000, 2000, 3), (5000, 2400, 4))]
    assert rule.bow_load(loads) == rule.DesignLoad(6000, 2.5, 0.6)


def test_stations_that_the_formulas_cannot_load():
    upright, far_aft, hollow = Station(15, 20, 0), Station(60, 20, 25), Station(15, -5, 25)
    found = [rule.shape_coefficient("PC5", 12_000, 100, s) for s in (upright, far_aft, hollow)]
    assert found == [0.6, 0, 0]
    with pytest.raises(InputError, match="no bow load"):
        rule.bow_load([rule.vertical_load("PC6", 12_000, -5)])


@pytest.mark.parametrize(
    ("beta", "covered"), [(-1.02, False), (-1, True), (10, True), (10.1, False)]
)
def test_a_vertical_bow_has_0_to_10_degrees_and_one_for_measuring(beta, covered):
    assert (rule.bow_scope("PC6", "vertical", 90, Station(3, 25, beta)) == "") == covered


def test_an_icebreaking_stem_has_a_positive_angle():
    assert [rule.is_icebreaking(g, Station(3, 25, 30)) for g in (0, 0.01)] == [False, True]
