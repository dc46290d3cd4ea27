"""Profiles from their names, and their sections by hand."""

import pytest
from pytest import approx

from icebelt.rules.errors import InputError
from icebelt.rules.profiles import Profile, parse_profile, with_plating


@pytest.mark.parametrize("name", ["T 300x13/100x16", "L 250x11.5/90x16", "FB 40x39", "T 40x5/7x6"])
def test_a_name_comes_back(name):
    assert parse_profile(name).name == name


@pytest.mark.parametrize(
    "name", ["FB 39x5", "FB 50x50", "FB 300x0", "T 300x13/13x10", "T 300x10/15x16"]
)
def test_impossible_proportions_are_refused(name):
    with pytest.raises(InputError):
        parse_profile(name)


def test_corrosion_thins_web_and_flange_and_must_leave_some_of_each():
    assert parse_profile("T 300x13/100x16").net(1) == Profile("T", 300, 12, 100, 15)
    assert parse_profile("FB 300x2.02").net(2) == Profile("FB", 300, approx(0.02), 0, 0)
    for name in ("T 300x2/100x16", "T 300x13/100x2"):
        with pytest.raises(InputError, match="nothing is left"):
            parse_profile(name).net(2)


def test_a_model_has_a_bulbs_flange_at_its_middle():
    assert parse_profile("T 300x13/100x16").model_depth == 300
    assert Profile("HP", 250, 12, 50, 28).model_depth == 264


def test_the_lesser_modulus_may_be_the_platings():
    # Areas 1000, 2000 and 6000 at −5, 100 and 210: the axis is at 161.667, 171.667 from the sea.
    inertia = 1000 * (166.667**2 + 8.333) + 2000 * (61.667**2 + 3333.3) + 6000 * (48.333**2 + 33.3)
    found = with_plating(parse_profile("T 200x10/300x20"), 100, 10)
    assert found == approx((inertia, inertia / 171.667), rel=1e-4)


@pytest.mark.parametrize(("height", "alpha"), [(90, 1.4), (120, 1.1), (122, 1), (280, 1)])
def test_a_bulb_flats_equivalent_angle(height, alpha):
    found = parse_profile(f"HP {height}x8")
    assert (found.height, found.flange_thickness) == approx((height, height / 9.2 - 2))
    assert (found.web_thickness, found.flange_width) == approx((8, alpha * (6 + height / 6.7)))
