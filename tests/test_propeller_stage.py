"""Which figures a propeller's formulas are given, from stated particulars."""

import pytest
from helpers import BLADE, SHIP
from pytest import approx
from stage_rig import assess, context_of

from icebelt.stages.rule_sets import apply_class, measure

BALTIC = {"ice_class": "IA", "displacement_t": 9000, "engine_power_kw": 4000}  # k = 6
PROPELLER = BLADE | {"diameter_m": 5, "hub_diameter_m": 1.5, "ear": 0.6, "speed_rpm": 120}


def propeller(ship=(), **keys):
    results = assess(SHIP | dict(ship), propeller=PROPELLER | keys)[0].results
    return results.values, " ".join(results.warnings)


@pytest.mark.parametrize(
    ("keys", "n", "T", "P", "bollard"),
    [
        ({"pitch": "controllable"}, 2, 1.25 * 400, 0.7 * 4, 2),
        ({}, 1.7, 0.85 * 400, 4, 1.7),
        (
            {"bollard_thrust_kn": 450, "bollard_pitch_07_m": 3, "bollard_speed_rpm": 90},
            1.7,
            450,
            3,
            1.5,
        ),
    ],
)
def test_the_loads_of_a_propeller(keys, n, T, P, bollard):
    found, _ = propeller(thrust_kn=400, pitch_07_m=4, **keys)
    Fb, Ff = 23 * 1.1 * 2**1.4 * (5 * n) ** 0.7 * 0.15**0.3 * 5, 250 * 0.15 * 25
    Q_max = 1.9 * 14.7 * 0.7 * 2**1.1 * (P / 5) ** 0.16 * (5 * bollard) ** 0.17 * 5**1.9
    known = {"Fb": Fb, "Ff": Ff, "Tr": T + 2.2 * 1.1 * Ff, "Qmax": Q_max}
    assert {name: found[f"propeller.{name}"].value for name in known} == approx(known)
    working = found["propeller.Fb"].working
    assert (working["n, rpm"], working["EAR/Z"]) == approx((60 * n, 0.15))


@pytest.mark.parametrize(
    ("ship", "keys", "factor"),
    [  # f = (h0 − 2)/2.5 − 1
        ({}, {}, 1.6),
        ({}, {"shaft_depth_m": 2.45}, 1.62),
        ({}, {"shaft_depth_m": 7, "position": "wing"}, 2 * 0.4),
        ({"astern": True}, {"azimuthing": True}, 3 * 1.6 * 1.2),
        ({"icebreaker": True}, {}, 3 * 1.6),
    ],
)
def test_the_cycles_of_a_propeller(ship, keys, factor):
    found, warnings = propeller(ship, **keys)
    assert found["propeller.Nice"].value == approx(factor * 11e6 * 2)
    assert found["propeller.Nice"].working.get("icebreaker factor") == (
        3 if "icebreaker" in ship else None
    )
    assert ("out of the water" in warnings) == (factor == 1.62)
    assert ("Miner's sum" in warnings) == (factor * 22e6 > 1e8)


@pytest.mark.parametrize(
    ("keys", "astern"),
    [
        ({}, True),
        ({"pitch": "controllable"}, False),
        ({"pitch": "controllable", "reverses": True}, True),
    ],
)
def test_a_blade_takes_its_larger_force_and_case_5_if_it_reverses(keys, astern):
    # At 60 rpm, Fb is under the 937.5 kN of Ff.
    context = context_of(propeller=PROPELLER | {"speed_rpm": 60} | keys)
    rules = apply_class(context, measure(context)).blade
    assert (rules.force_kn, rules.loads[-1].number == 5) == (approx(937.5), astern)


def test_the_waiver_of_a_blades_fatigue():
    # 0.00328·383^1.0076·log(3.52·10⁷)^2.101 = 91.8 MPa
    for material, waived in (("CU3", "yes"), ("CU1", "no")):
        found = propeller(material=material)[0]["blade.sigma_exp_exempt"]
        assert (found.value, found.working["waived"]) == (approx(91.8, rel=1e-3), waived)


@pytest.mark.parametrize(
    ("ship", "keys", "said"),
    [
        ({}, {"sn_slope": 9}, []),
        ({}, {"sn_slope": 9.1}, ["table of G"]),
        ({"icebreaker": True}, {"sn_slope": 3, "ducted": True}, []),
        (BALTIC, {"sn_slope": 8}, []),
        (
            BALTIC | {"ice_class": "IA Super", "astern": True},
            {"sn_slope": 8, "speed_rpm": 200},
            ["range for ρ"],
        ),
    ],
)
def test_one_slope_outside_its_ranges_is_named(ship, keys, said):
    warnings = propeller(ship, **keys)[1]
    assert [text for text in ("table of G", "range for ρ") if text in warnings] == said
