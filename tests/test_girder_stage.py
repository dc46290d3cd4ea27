"""The hull girder's loads and checks, from stated figures."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import SHIP
from pytest import approx
from stage_rig import assess, context_of

from icebelt import InputError
from icebelt.stages.polar_girder import assess_girder

SECTION = {"x_m": 75, "deck_modulus_m3": 2, "shear_area_m2": 0.2, "sagging_moment_knm": -1e5}
SECTION |= {"still_water_shear_kn": [4000, -1000], "yield_mpa": 235, "tensile_mpa": 400}
SECTION |= {"critical_plate_mpa": 150, "critical_stiffener_mpa": 180, "critical_shear_mpa": 100}
WEDGE = {"waterplane_m2": 2000, "stem_waterline_angle_deg": 30}
# F_IB,2 = 10,800 kN governs. At 0.75 L, C_m = 0.86, and C_f is −0.125 or 0.5.
MOMENT = 1e5 + 0.86 * 108_000 / 0.870551


def girder(ship=(), form=WEDGE, **section):
    ship, hull = SHIP | {"length_m": 100} | dict(ship), {"stem_angle_deg": 30, "breadth_m": 20}
    return assess(ship, hull=hull, girder=form | {"sections": [SECTION | section]})[0].results


def test_the_girders_stresses_and_their_limits():
    results = girder(keel_modulus_m3=1.6)
    assert [row[2:4] for row in results.tables["girder.sections"].rows] == [
        approx(row, rel=1e-5)
        for row in (
            [MOMENT / 1600, 188],
            [9400 / 200, 188 / 3**0.5],
            [MOMENT / 2000, 150],  # sagging compresses the deck
            [MOMENT / 2000, 180 / 1.1],
            [9400 / 200, 100],
        )
    ]
    assert results.checks["girder.bending"].working["η"] == 0.8
    breaker = girder({"icebreaker": True}, still_water_shear_kn=[-9000, 0]).checks
    assert (breaker["girder.bending"].capacity, breaker["girder.bending"].working["η"]) == (
        141,
        0.6,
    )
    assert breaker["girder.shear"].demand == approx(10_350 / 200)


def test_the_girders_loads_along_the_ship():
    places, x, moment, negative, positive = np.array(girder().tables["girder.loads"].rows).T
    assert (places, x) == (approx([0, 0.2, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1]), approx(100 * places))
    assert moment * 0.870551 / 108_000 == approx([0, 0.4, 1, 1, 1, 0.72, 0.44, 0.3, 0])
    assert negative / 10_800 == approx([0, -0.5, -0.5, -0.5, -0.25, 0, 0, 0, 0])
    assert positive / 10_800 == approx([0, 0, 0, 0, 1 / 3, 2 / 3, 1, 1, 1])


def test_the_girders_chart_shows_the_checks_that_were_made():
    keys = WEDGE | {"sections": [SECTION | {"critical_plate_mpa": None}]}
    context = assess(SHIP | {"length_m": 100}, hull={"stem_angle_deg": 30}, girder=keys)[0]
    moment, shear, usage = context.charts[0].panels.values()
    assert [abs(curve.y).max() for curve in (*moment, *shear)] == approx([124.059, 10.8, 5.4], 1e-5)
    known = [[1, 1], [MOMENT / 2000 / 188], [47 * 3**0.5 / 188], [MOMENT / 2000 * 1.1 / 180, 0.47]]
    assert [curve.y.tolist() for curve in usage] == [approx(y, rel=1e-5) for y in known]
    assert context.results.checks["girder.bending"].working["M_sw, kNm"] == 1e5


def test_on_a_hull_the_rules_length_is_laid_off_from_the_stem():
    context = context_of(girder=WEDGE | {"sections": [SECTION | {"x_m": 78}]})
    fore = SimpleNamespace(stem_angle_deg=30, waterplane_m2=lambda: 2000)
    hull = SimpleNamespace(ice_class="PC5", length_m=100, breadth_m=20, displacement_t=12_000)
    assess_girder(context, hull, SimpleNamespace(fore=fore, hull=SimpleNamespace(x_stem_m=103)))
    assert context.results.checks["girder.bending"].demand == approx(MOMENT / 2000, rel=1e-5)


def test_the_girder_needs_a_stem_that_can_ram():
    ship, keys = SHIP | {"length_m": 100}, WEDGE | {"sections": [SECTION]}
    assert not assess(ship, hull={"stem_angle_deg": 80}, girder=keys)[0].results.checks
    with pytest.raises(InputError, match=r"hull\.stem_angle_deg"):
        assess(ship, girder=keys)


def test_the_bows_form_in_the_girders_force():
    # K_f is (tan 30°/tan² 30°)^0.9 for the wedge, and (2·0.5·20)^0.9·tan 30°^-0.9 for e_b = 0.
    wedge = girder().values["girder.bow_force"].working
    assert (wedge["K_f"], wedge["K_I"]) == approx((3**0.45, 3**0.45 / 20))
    blunt = {"waterplane_m2": 500, "bow_length_m": 16, "bow_exponent": 0}
    force = girder({"displacement_t": 4000, "ice_class": "PC1"}, blunt).values["girder.bow_force"]
    K_I = (20 * 3**0.5) ** 0.9 / 5
    assert force.value == approx(534 * K_I**0.15 * 0.5**0.2 * 50**0.5 * 7.46)
    assert force.working["Δ_UI, t (at least 10,000)"] == 10_000
    with pytest.raises(InputError, match=r"girder\.bow_length_m"):
        girder(form={"waterplane_m2": 500, "bow_exponent": 0.5})


def test_a_section_may_lie_a_twentieth_of_the_length_beyond_either_end():
    for x in (-5, 105):
        assert girder(x_m=x).checks["girder.bending"].demand == approx(50)
        with pytest.raises(InputError, match="off the ship"):
            girder(x_m=x + 0.1 * np.sign(x))
