"""The arms, margins and limits of machinery checks that no verdict shows, worked by hand."""

from math import pi, sqrt

import pytest
from helpers import BLADE, values
from line_rig import Judged
from pytest import approx
from stage_rig import assess
from thrusters import (
    BALTIC_SHIP,
    BALTIC_THRUSTER,
    ENGINE,
    FASTENINGS,
    POD_PROPELLER,
    POLAR_HULL,
    POLAR_SHIP,
    POLAR_STEERING,
    impact,
    ridge,
)

from icebelt import InputError
from icebelt.project.fastenings import Fastenings
from icebelt.stages.machinery.fastenings import assess_fastenings


def pod(propeller=(), **keys):
    propeller = POD_PROPELLER | dict(propeller)
    return assess(BALTIC_SHIP, propeller=propeller, thruster=BALTIC_THRUSTER | keys)[0].results


def test_each_thruster_case_has_its_area_height_and_arm():
    nozzle = {"length_m": 0.8, "thickness_m": 0.3}
    results = pod({"ducted": True}, nozzle=nozzle, end_cap_radius_m=None, reach_m=3.4)
    rows = {r[0]: (r[2], r[3], r[5], r[6] / r[2]) for r in results.tables["thruster.cases"].rows}
    # The body is 2 m across, and the hub 1.2 m. Half a disc has its centroid at 4R/3π.
    known = {
        "T1a": (impact(1, 3), pi, 0, 0),
        "T1b": (impact(1, 3) / 2, pi / 2, 0, 0.424413),
        "T1c": (impact(sqrt(0.3 / pi), 5), 0.3, 0, 2.15),
        "T2a": (impact(0.6, 5), 0.36 * pi, 0, 0),
        "T2b": (impact(0.6, 5) / 2, 0.18 * pi, 0, 0.6 * 0.424413),
        "T3a": (impact(0.5, 3), pi / 4, 0, 0),
        "T3b": (impact(0.5, 3), pi / 4, 0, 2.9),
        "T3b nozzle": (impact(0.4, 3), 0.16 * pi, 0, 2.5),
        "T4a": (ridge(2, 5), 5, 0.7, 0),
        "T4b": (ridge(2, 5) / 2, 2.5, 0, 0.35),
        "T5a": (ridge(1, 16), 16, 0.6, 0.3),
        "T5b": (ridge(1, 16) / 2, 8, 0, 1.6),
    }
    assert rows == {name: approx(row, rel=1e-5) for name, row in known.items()}
    assert results.tables["thruster.cases"].rows[0][4] == approx(impact(1, 3) / pi / 1000)
    slim = pod(body_diameter_m=0.8, end_cap_radius_m=None)
    assert values(slim)["thruster.case.T3a.force"] == approx(impact(0.4, 3))


def test_a_thrusters_margins_are_the_inverses_of_its_utilisations():
    results = pod()
    table = results.tables["pyramid.margins"]
    for _, _, margin, _, id in table.rows[1:]:
        assert margin == approx(1 / results.checks[id].utilisation)
    assert results.checks["thruster.stem.blade_failure"].capacity == 355
    assert "a weaker part may be missing" in table.note  # the body has no stresses


@pytest.mark.parametrize(
    ("hertz", "propeller", "demand", "capacity"),
    [  # Four blades at 140 rpm, and 10 % apart. A diesel's fixed pitch turns at 0.85 in bollard.
        (6, {}, 6, 0.9 * 9.33333 * 0.793701),
        (11, {}, 1.1 * 9.33333, 11),
        (5, {"drive": "diesel"}, 5, 0.9 * 0.85 * 9.33333 * 0.793701),
    ],
)
def test_a_mode_is_held_to_the_nearer_end_of_the_blade_rates(hertz, propeller, demand, capacity):
    results = pod(propeller, vibration={"longitudinal_hz": 30, "transverse_hz": hertz})
    check = results.checks["thruster.vibration"]
    assert (check.demand, check.capacity) == approx((demand, capacity), rel=1e-5)
    low = 0.9 * 9.33333 * 0.793701 * (0.85 if propeller else 1)
    assert [*check.working.values()] == approx([low, 1.1 * 9.33333], rel=1e-5)
    assert not any("resonates above" in text for text in results.warnings)


def test_a_cut_lies_above_all_that_ice_touches():
    # A fin reaches 0.6·D = 2.4 m under the shaft, so a view 5.4 m high ends 3 m above it.
    assert pod(side=BALTIC_THRUSTER["side"] | {"height_m": 5.39}).checks
    with pytest.raises(InputError, match=r"stem\.above_shaft_m"):
        pod(side=BALTIC_THRUSTER["side"] | {"height_m": 5.41})


def hub(**parts):
    """Fb = 721.9 kN, and Ff = 600 kN."""
    keys = BLADE | {"diameter_m": 4, "hub_diameter_m": 1.2, "ear": 0.6, "chord_07_m": 1.6}
    keys |= {"pitch": "controllable", "failure_load_kn": 1800}
    torques = {"spindle_torque_knm": 300, "failure_spindle_torque_knm": 900}
    return assess(propeller=keys, hub=torques | parts)[0].results


def test_dowels_bear_what_friction_leaves_and_bolts_the_larger_force():
    dowels = {"count": 2, "diameter_mm": 80, "pitch_circle_m": 0.6, "proof_mpa": 700}
    dowels |= {"tensile_mpa": 900, "stress_concentration": 2}
    bolts = {"count": 8, "diameter_mm": 60, "pitch_circle_m": 0.75, "proof_mpa": 600}
    results = hub(dowels=dowels, bolts=bolts)
    # Each dowel takes 0.67·300/0.3/2 = 335 kN, on 5026.55 mm².
    assert results.checks["hub.dowels.fatigue"].demand == approx(2 * sqrt(3) * 66.6461, rel=1e-5)
    assert results.checks["hub.bolts.ice"].working["F, kN"] == approx(721.9, rel=1e-4)
    assert values(results)["hub.Qsex"] == 900


def fastenings(hull=(), **keys):
    sections = {"hull": POLAR_HULL | dict(hull), "fastenings": FASTENINGS | keys}
    return assess(POLAR_SHIP, **sections)[0].results


def test_a_machine_may_stand_a_tenth_of_the_length_beyond_a_perpendicular():
    for inside, outside in ((-9.9, -10.1), (109.9, 110.1)):
        assert fastenings(machines=[ENGINE | {"x_m": inside}]).checks
        with pytest.raises(InputError, match="off the ship"):
            fastenings(machines=[ENGINE | {"x_m": outside}])


def test_a_ship_with_two_bows_takes_the_larger_force():
    context = assess(POLAR_SHIP, hull=POLAR_HULL)[0]
    for id, force in (("load.bow.force", 7000), ("load.aft_bow.force", 9000)):
        context.results.value(id, force, "kN", "", "")
    assess_fastenings(context, Fastenings.model_validate(FASTENINGS | {"bow_force_kn": None}))
    found = values(context.results)["fastenings.main engine.transverse_acceleration"]
    assert found == approx(3 * 9000 * 0.375 / 12_000)


def test_a_given_bow_force_is_named_from_two_percent_off_the_rules():
    # fa = 0.6 at every station, so F_i = 0.6·3100·12^0.64 = 9124 kN.
    stations = [{"from_stem_m": x, "alpha_deg": 40, "beta_normal_deg": 20} for x in (3, 6, 9, 12)]
    for factor, named in ((0.985, False), (0.975, True)):
        results = fastenings({"bow_stations": stations}, bow_force_kn=factor * 9124)
        assert any("bow_force_kn is given" in text for text in results.warnings) == named


@pytest.mark.parametrize(("icebreaker", "fast"), [(False, None), (True, 60 * 20 * 1.2)])
def test_the_oil_through_the_reliefs(icebreaker, fast):
    ship = POLAR_SHIP | {"icebreaker": icebreaker}
    found = values(assess(ship, steering=POLAR_STEERING)[0].results)
    assert [found.get(f"steering.{n}_flow") for n in ("relief", "fast_relief")] == approx(
        [540, fast]
    )


def test_a_stated_torque_under_a_hundredth_of_the_ice_torque_is_refused():
    def clutch(peak):  # Q_max is 500 kNm
        torque = {"peak_knm": peak, "amplitude_knm": 1, "mean_knm": 1, "speed_ratio": 2}
        return Judged("clutches", {"static_knm": 9, "torque": torque})

    assert clutch(2.51)["static"] == approx((2.51, 9 / 1.3))
    with pytest.raises(InputError, match="Give it in kNm"):
        clutch(2.49)
