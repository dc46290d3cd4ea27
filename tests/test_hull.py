"""Measuring and zoning, on hulls whose answers are known in closed form."""

from contextlib import suppress

import numpy as np
import pytest
from helpers import SAMPLES, apply_rules, values
from pytest import approx
from restated import FRAMES, slow_after
from shapes import TAN_ALPHA, TAN_GAMMA, box, save, triangles_of, wedge_hull, wedge_volume

from icebelt import InputError
from icebelt.meshing.hull import place_hull
from icebelt.meshing.hull_form import HullEnd, HullForm, check_heading, check_upright
from icebelt.meshing.soup import split

BETA_NORMAL = np.degrees(np.arctan(TAN_ALPHA / TAN_GAMMA * np.cos(np.radians(25))))


def measures(triangles, **keys):
    hull = place_hull(triangles, (6, 6), (5, 5), **keys)
    end, at = HullEnd(hull), np.array([8.0])
    angles = end.alpha_deg(at)[0], end.beta_normal_deg(at)[0], end.stem_angle_deg
    return HullForm(hull).displacement_t, hull.x_stem_m, end.breadth_m, *angles


KNOWN = (1.025 * wedge_volume(), 97, 16, 25, BETA_NORMAL, 30)


def test_a_wedge_has_the_measures_of_its_formulas():
    assert measures(wedge_hull()) == approx(KNOWN, rel=2e-3)


def test_a_rudder_decks_and_bulkheads_are_ignored():
    rudder, tank = box([-5, -0.4, -1], [-1, 0.4, 8]), box([30, -5, 2], [60, 5, 7])
    assert measures(np.concatenate([wedge_hull(whole=True), rudder, tank])) == approx(
        KNOWN, rel=2e-3
    )


def test_a_tunnel_between_twin_skegs_displaces_nothing():
    skeg = box([5, 3, -2], [30, 5, 0])
    hull = place_hull(np.concatenate([wedge_hull(), skeg]), (6, 6), (5, 5), baseline_m=0)
    assert HullForm(hull).displacement_t == approx(1.025 * (wedge_volume() + 200), rel=2e-3)


def test_trim():
    # A box with a plumb wedge bow: the draught at the waterplane's centroid gives the volume.
    hull = place_hull(wedge_hull(tan_gamma=1e9), (7, 5), (5, 4), aft_perpendicular_m=0)
    bow = 8 / TAN_ALPHA
    area = 1600 - 40 - 8 * bow
    centroid = (1600 * 50 - 40 * 20 / 3 - 8 * bow * (100 - bow / 3)) / area
    assert HullForm(hull).displacement_t == approx(1.025 * area * (7 - 0.02 * centroid), rel=2e-3)


def zoned(tmp_path, triangles=None, ship=(), **keys):
    path = save(tmp_path / "hull.stl", wedge_hull() if triangles is None else triangles)
    hull = {"geometry": path, "unit": "m", "uiwl_m": 6, "liwl_m": 5, **keys}
    return apply_rules(tmp_path, ship={"ice_class": "PC5", **dict(ship)}, hull=hull)


def test_areas_are_cut_exactly(tmp_path):
    borders = {"bow_border_m": 70, "bow_intermediate_border_m": 60, "stern_border_m": 25}
    results = zoned(tmp_path, **borders)
    found = values(results)
    # The belt runs from z = 3.5 to 7. The stern has 8 m of flat side, the taper and the transom.
    stern = 8 + np.hypot(20, 2) + 6
    known = {
        "Mi": 35 * 7,
        "Ml": 35 * 7,
        "Mb": 35 * 16,
        "BIi": 10 * 7,
        "Si": stern * 7,
        "Sb": 28 * 16 - 40,
    }
    assert {area: found[f"hull.area.{area}.surface"] for area in known} == approx(known, rel=1e-4)
    assert sum("The given value is used" in warning for warning in results.warnings) == 3


def test_the_sample_hull_has_the_borders_and_angles_of_its_formulas(tmp_path):
    hull = {"geometry": SAMPLES / "hull.step", "uiwl_m": 7, "liwl_m": 6}
    found = values(apply_rules(tmp_path, ship={"ice_class": "PC5"}, hull=hull))
    # On the UIWL y = 10.5 (1 − u^2.33), where u runs over the 36.7 m from x = 70 to the stem.
    steepest = 10.5 * 2.33 / 36.7
    bow = 36.7 * (1 - (np.tan(np.radians(10)) / steepest) ** (1 / 1.33))
    assert found["hull.border.bow"] == approx(106.7 - bow, abs=0.2)
    assert found["hull.border.bow_intermediate"] == approx(70 - 0.04 * 106.7, abs=0.6)
    assert found["hull.border.stern"] == approx(0.7 * 32, abs=0.3)
    for n in range(1, 5):
        u = 1 - bow * (2 * n - 1) / 8 / 36.7
        alpha = np.degrees(np.arctan(steepest * u**1.33))
        assert found[f"hull.station.{n}.alpha"] == approx(alpha, abs=0.3)
    assert min(v for id, v in found.items() if id.endswith(".surface")) > 10


def test_an_icebreakers_stern_starts_inside_the_parallel_body(tmp_path):
    found = values(zoned(tmp_path, ship={"icebreaker": True}))
    assert found["hull.border.stern"] == approx(17 + 0.04 * 97, abs=0.6)
    assert found["hull.area.Si.factor"] == 0.8


def test_the_bow_reaches_the_foot_of_a_flat_stem(tmp_path):
    found = values(zoned(tmp_path, wedge_hull(tan_gamma=0.2, tan_alpha=1.0)))
    assert found["hull.border.bow"] == approx(97 - 6 / 0.2, abs=0.05)


def test_a_ship_that_works_astern_has_two_bows(tmp_path):
    fore = wedge_hull() - [50, 0, 0]
    fore = split(fore, fore[:, :, 0])
    fore = fore[fore[:, :, 0].mean(axis=1) > 0]
    found = values(zoned(tmp_path, np.concatenate([fore, fore * [-1, 1, 1]]), {"astern": True}))
    assert found["load.aft_bow.force"] == approx(found["load.bow.force"], rel=1e-3)
    assert found["hull.border.aft_bow"] + 3 == approx(97 - found["hull.border.bow"], abs=0.1)
    assert found["hull.area.Si.surface"] == 0


@pytest.mark.parametrize(("ice_class", "covered"), [("PC5", False), ("PC6", True)])
def test_a_vertical_bow(tmp_path, ice_class, covered):
    results = zoned(tmp_path, wedge_hull(tan_gamma=1e9), {"ice_class": ice_class})
    assert ("load.bow.scope" not in results.checks) == covered
    assert any("vertical_bow_exponent" in warning for warning in results.warnings) == covered
    assert results.verdict == "incomplete"


def test_a_bulb_is_found():
    plain = wedge_hull(tan_gamma=3)
    for triangles, bulb in ((plain, False), (np.r_[plain, box([90, 0, 1], [103, 1, 4])], True)):
        assert HullEnd(place_hull(triangles, (6, 6), (5, 5))).has_bulb == bulb


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"unit": "mm"}, "hull.unit: the hull is 0.1069 m long.*`scale`"),
        ({"forward": "-x"}, "hull.forward: the hull seems to face the other way"),
        ({"forward": "+y"}, "hull.forward"),
        ({"uiwl_m": 12}, "hull.uiwl_m: the waterline at 12 m"),
        ({"aft_perpendicular_m": 60}, "hull.aft_perpendicular_m"),
    ],
)
def test_a_misplaced_hull_is_refused(tmp_path, keys, said):
    with pytest.raises(InputError, match=f"project.toml: {said}"):
        zoned(tmp_path, **keys)


def without(triangles, x=(-99, 999), y=(-99, 99), z=(-99, 99)):
    """With a box cut out."""
    for n, limits in enumerate((x, y, z)):
        for at in limits:
            triangles = split(triangles, triangles[:, :, n] - at)
    centres, (low, high) = triangles.mean(axis=1), np.array([x, y, z]).T
    return triangles[~((low < centres) & (centres < high)).all(axis=1)]


DECK = box([0, 0, 9.9], [85, 6, 10])


def test_a_deck_over_a_missing_strake_of_bottom_is_no_tunnel():
    hull = without(wedge_hull(), x=(10, 70), y=(-1, 3), z=(-1, 0.01))
    assert measures(np.r_[hull, DECK]) == approx(KNOWN, rel=2e-3)


def test_a_hull_with_no_bottom_under_it_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"hull\.up: the hull has no bottom.*whole bottom"):
        zoned(tmp_path, np.r_[without(wedge_hull(), z=(-1, 0.01)), DECK])
    with pytest.raises(InputError, match=r"hull\.up: the hull has no bottom.*keel to deck"):
        zoned(tmp_path, up="-z")


def decked():
    """The wedge, closed at z = 10."""
    half = wedge_hull()
    x, y = np.unique(half[half[:, :, 2] == 10][:, :2], axis=0)[1:].T
    return np.r_[half, triangles_of(np.array([np.c_[x, k * y, 0 * x + 10] for k in (0, 1)]))]


@pytest.mark.parametrize("side", slow_after(1, ["port", "starboard", "both"]))
@pytest.mark.parametrize("make", [wedge_hull, decked])
def test_every_wrong_pair_of_axes_is_refused(make, side):
    port, starboard = make(), make() * [1, -1, 1]
    triangles = {"port": port, "starboard": starboard, "both": np.r_[port, starboard]}[side]
    accepted = []
    for forward, up in FRAMES:
        with suppress(InputError):
            form = HullForm(place_hull(triangles, (6, 6), (5, 5), forward, up))
            check_heading(form)
            check_upright(form)
            accepted.append((forward, up))
    assert accepted == [("+x", "+z")]


def test_a_half_whose_top_is_at_the_origin_needs_its_baseline():
    half = wedge_hull() - [0, 8, 10]
    with pytest.raises(InputError, match=r"up: .*z = 0 is its top.*`baseline_m`"):
        measures(half)
    assert measures(half, baseline_m=-10) == approx(KNOWN, rel=2e-3)


def test_a_fitting_on_one_side_does_not_move_the_centreplane():
    ramp = box([30, -9.5, 8], [40, -8, 9])
    assert measures(np.r_[wedge_hull(whole=True), ramp]) == approx(KNOWN, rel=2e-3)


def test_a_hull_that_displaces_too_little_is_refused():
    hull = place_hull(wedge_hull(tan_gamma=1e9), (6, 6), (5.5, 5.5), baseline_m=-5)
    with pytest.raises(InputError, match=r"block coefficient is 0\.15"):  # 0.89 of 1 m in 6
        check_upright(HullForm(hull))


@pytest.mark.parametrize(
    ("x", "z", "said"),
    [
        ((88, 96), (5.5, 7), "88.00 to 96.00"),
        ((40, 55), (1, 11), "40.00 to 55.00"),
        ((3, 9), (5.5, 7), "3.00 to 9.00"),
        ((60, 62), (4.5, 5.5), "60.00 to 62.00"),
        ((90, 120), (5.5, 7), "90.00 to 106.93"),
    ],
)
def test_a_gap_at_a_waterline_is_refused(x, z, said):
    with pytest.raises(InputError, match=f"gap at an ice waterline, from x = {said} m"):
        measures(without(wedge_hull(), x=x, z=z))


def test_an_open_rudder_and_a_bulb_that_break_the_surface_are_no_gaps():
    rudder = without(box([-5, 3, 1], [-1, 3.6, 9]), z=(8, 10))
    bulb = box([102, 0, 1], [104, 1, 6.5])
    hull = place_hull(np.r_[wedge_hull(), rudder, bulb], (6, 6), (5, 5))
    assert hull.x_stem_m == approx(97, abs=0.01)


def test_a_displacement_in_kilotonnes(tmp_path):
    ship = {"ice_class": "PC5", "displacement_t": 12}
    assert any("only 12" in warning for warning in apply_rules(tmp_path, ship=ship).warnings)
    with pytest.raises(InputError, match=r"ship\.displacement_t: no ship 110 m long"):
        apply_rules(tmp_path, ship=ship | {"length_m": 110})


def test_a_hull_with_no_transom_that_runs_backwards_is_warned_of(tmp_path):
    ends = [wedge_hull(tan_alpha=t) - [50, 0, 0] for t in (1.0, 0.3)]
    full, fine = (without(end, x=(-99, 0)) for end in ends)
    hull = np.r_[full, fine * [-1, 1, 1]]
    wrong, right = zoned(tmp_path, hull), zoned(tmp_path, hull, forward="-x")
    for results, doubted in ((wrong, True), (right, False)):
        assert any("wrong way round" in text for text in results.warnings) == doubted
        assert any("the file's +x end" in text for text in results.assumptions["hull"]) == doubted


@pytest.mark.parametrize("baseline", [None, 0])
def test_a_box_keel_that_sets_the_baseline_is_warned_of(tmp_path, baseline):
    hull = np.r_[wedge_hull(), box([45, 0, -0.6], [65, 0.3, 0])]
    warnings = zoned(tmp_path, hull, baseline_m=baseline).warnings
    assert any("keel, 0.60 m under" in text for text in warnings) == (baseline is None)
