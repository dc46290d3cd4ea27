"""Which spans, loads and factors the formulas are given, on flat sides and stated figures."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import FLAT_SIDE, SHIP, values
from pytest import approx
from stage_rig import assess, context_of

from icebelt import InputError
from icebelt.stages import baltic_formulas, baltic_hull
from icebelt.stages.baltic_formulas import Placed
from icebelt.stages.polar_steel import steel_tables

BALTIC = {"ice_class": "IA", "displacement_t": 9000, "engine_power_kw": 4000}  # k = 6
STRINGER = {"profile": "T 450x14/120x16"}


class Found:
    def __init__(self, context):
        self.results, self.warnings = context.results, " ".join(context.results.warnings)
        self.checks = {id.split(".", 2)[-1]: c for id, c in self.results.checks.items()}
        self.values = {id.split(".", 2)[-1]: v for id, v in values(self.results).items()}

    def working(self, id, *names):
        return [self.checks[id].working.get(name) for name in names]


def side_keys(frames=(), **keys):
    return FLAT_SIDE | {"frames": FLAT_SIDE["frames"] | dict(frames)} | keys


def polar(ship=(), hull=(), **keys):
    return Found(assess(SHIP | dict(ship), hull=dict(hull), structure=[side_keys(**keys)])[0])


def test_stringers_that_spread_load_shorten_the_platings_span_alone():
    stringers = STRINGER | {"z_m": [3.8, 4.3], "load_distributing": True}
    found = polar(z_m=[3, 6], stringers=stringers)
    assert found.working("plate", "l, m") == approx([1.7])
    assert found.working("frame_modulus", "a, m", "PPF") == approx([3, 1.2])
    assert found.values["peak_factor.frame"] == approx(1.2)


@pytest.mark.parametrize(
    ("frames", "l"),
    [({"span_m": 1.2}, 1.2), ({"span_m": 1.2, "brackets": True}, 2), ({"brackets": True}, 2)],
)
def test_a_span_that_brackets_shorten_is_not_the_platings(frames, l):
    assert polar(frames=frames).working("plate", "l, m") == approx([l])


def test_a_web_frame_has_formulas_only_outside_a_grillage():
    alone = polar()
    assert alone.working("web_frame_modulus", "s, m", "AF") == approx([0.4, 0.5])
    for grillage in ({"framing": "longitudinal"}, {"stringers": STRINGER | {"z_m": [1]}}):
        assert not {"web_frame_modulus", "stringer_modulus"} & polar(**grillage).checks.keys()


def test_what_stiffens_and_what_pierces_a_girders_web():
    slender = {"profile": "T 800x12/200x20"}
    webs, stringers = slender | {"spacing_mm": 1600}, slender | {"z_m": [3.8]}
    across = polar(z_m=[3, 5], web_frames=webs, stringers=stringers | {"web_stiffeners_mm": 700})
    # The frames are 315 mm high, net, so c1 = 800 − 0.8·315 where they pass through.
    assert across.working("web_frame_web", "c1, mm", "c2, mm") == approx([800, 1200])
    assert across.working("stringer_web", "c1, mm", "c2, mm") == approx([548, 700])
    along = polar(z_m=[3, 5], web_frames=webs, stringers=stringers, framing="longitudinal")
    assert along.working("web_frame_web", "c1, mm", "c2, mm") == approx([548, 1200])
    assert along.working("stringer_web", "c2, mm") == [None]


def test_the_peak_factors_and_the_plated_extent():
    # The patch is 2.3184 m wide, so web frames 0.8 m apart have PPF_s = 2 − 1.6/2.3184.
    webs = FLAT_SIDE["web_frames"] | {"spacing_mm": 800}
    along = polar(framing="longitudinal", web_frames=webs).values
    found = [along[f"peak_factor.{part}"] for part in ("plate", "frame", "girder")]
    assert found == approx([1.72, 1.30987, 1.30987], rel=1e-4)
    bottom = polar(area="Sb").values
    assert (bottom["peak_factor.frame"], polar().values["peak_factor.frame"]) == (1, 1.4)
    assert (along["plated_extent"], bottom["plated_extent"]) == (500, 2.5 * 315)


@pytest.mark.parametrize(
    ("keys", "lies", "need"),
    [  # PC6, class II, 42 mm: DH above the line 0.3 m under the LIWL, and EH below it
        ({"z_m": [2.7, 4.699]}, "as submerged.", "EH"),
        ({"z_m": [2.7, 4.701]}, "as exposed and as submerged.", "EH"),
        ({"z_m": [5.199, 7]}, "as exposed and as submerged.", "EH"),
        ({"z_m": [5.201, 7]}, "as exposed.", "DH"),
        ({"z_m": [6, 8], "yield_mpa": 235, "grade": "E"}, "as exposed.", "D"),
        ({"z_m": [2, 4], "yield_mpa": 235, "grade": "E", "plate_mm": 15}, "as submerged.", "B"),
    ],
)
def test_the_steel_follows_the_waterline_at_both_ends(keys, lies, need):
    keys = {"grade": "EH36", "plate_mm": 42, "strake": "bottom"} | keys
    found = polar({"ice_class": "PC6"}, {"liwl_m": [5.5, 5]}, **keys)
    table = found.results.tables["structure.side.steel"]
    assert table.note.endswith(f"2.1.3, {lies}")
    assert table.rows[0] == ["plating", keys["plate_mm"], "II", need]
    assert found.checks["steel_grade"].where.startswith(f"plating: {need} is needed")


def test_the_steel_of_members_and_of_special_strakes():
    found = polar({"length_m": 100}, strake="sheer", plate_mm=50, yield_mpa=235, grade="E")
    assert found.results.tables["structure.side.steel"].rows == [
        ["plating", 50, "III", "high-strength steel only"],
        ["frames", 16, "I", "D"],
        ["web frames", 18, "I", "D"],
    ]
    assert (found.checks["steel_grade"].status, found.values["strake_width"]) == ("fail", 1300)
    strong = polar({"length_m": 100}, yield_mpa=390, grade="FH40")
    assert strong.checks["steel_grade"].status == "not_assessed"
    assert "strake_width" not in strong.values


def test_the_tables_of_steel():
    context = context_of()
    steel_tables(context, "PC3")
    classes, grades = (table.rows for table in context.results.tables.values())
    assert classes[3] == ["bilge strake", "III", "II", "I", "II"]
    assert grades[6] == [40, "D / DH", "E / EH", "none / FH", "B / AH", "D / DH", "E / EH"]


# The belt runs from z = 4 to 6, and the frames' zone from 3 to 7. The UIWL is at 5.5.
def zoning(region=1):
    def within(low, high):
        return lambda x, z: np.where(
            (z >= low) & (z <= high), region(x) if callable(region) else region, -1
        )

    return SimpleNamespace(
        plating_region=within(4, 6),
        framing_region=within(3, 7),
        region=within(-99, 99),
        belt=lambda x, region: (4, 6),
        hull=SimpleNamespace(uiwl=SimpleNamespace(at=lambda x: 5.5)),
    )


def baltic(z_m=(4, 6), region=1, stringers=None, **keys):
    keys |= {"z_m": z_m, "area": "midbody", "patches": None}
    keys |= {"stringers": STRINGER | stringers} if stringers else {}
    (side,) = assess(BALTIC, structure=[side_keys(**keys)])[1]
    context = context_of(BALTIC)
    hull = baltic_hull.assess_hull(context_of(BALTIC), "IA", None)
    baltic_formulas.check_formulas(context, side, hull, Placed(zoning(region), None))
    return Found(context)


@pytest.mark.parametrize(
    ("keys", "symbol", "m"),
    [  # FSICR Table 4-7 and 4.4.3; Part I, guidance I8.3.4-2
        ({}, "m0", 5),
        ({"stringers": {"z_m": [5]}}, "m0", 5.7),
        ({"stringers": {"z_m": [5], "load_distributing": True}}, "m0", 5),
        ({"frames": {"m0": 7, "m": 8}}, "m0", 7),
        ({"framing": "longitudinal"}, "m", 12),
        ({"framing": "longitudinal", "frames": {"brackets": True}}, "m", 13.3),
        ({"frames": {"m0": 7, "m": 8, "angle_deg": 45}}, "m", 8),
        ({"frames": {"m0": 7, "m": 8, "angle_deg": 46}}, "m0", 7),
    ],
)
def test_the_boundary_factor_of_baltic_frames(keys, symbol, m):
    found = baltic(**keys)
    assert found.working("frame_modulus", symbol) == [m]
    assert ("bracketed" in found.warnings) == (m == 12)
    assert ("oblique" in found.warnings) == ("angle_deg" in keys.get("frames", ()))


@pytest.mark.parametrize(("region", "name"), [(0, "bow"), (1, "midbody"), (2, "stern")])
@pytest.mark.parametrize("z_m", [(4, 6), (5, 9)])
def test_every_member_takes_the_pressure_of_its_own_region(region, name, z_m):
    checks = baltic(z_m, region, {"z_m": [5.5]}).checks
    for id in ("plate", "frame_modulus", "stringer_modulus", "web_frame_modulus"):
        assert checks[id].working["region"] == name
    assert "stem" not in checks["plate"].label


def test_a_frame_with_under_15_percent_in_the_zone_is_exempt():
    # Of a span's 41 points, 7 are 17 % and 6 are 14.6 %.
    assert {*baltic((6.69, 8.69), web_frames=None).checks} >= {"frame_modulus", "frame_web"}
    with pytest.raises(InputError, match="no part of it needs strengthening"):
        baltic((6.74, 8.74), web_frames=None)
    along = baltic((6.9, 8.9), framing="longitudinal").checks
    assert "frame_modulus" in along and "plate" not in along
    assert "plate" in baltic((5.9, 7.9)).checks


@pytest.mark.parametrize(
    ("z_m", "stringers", "relief"),
    [
        ((4.5, 9), [6.5], 1 - 0.5 / 2),
        ((1, 6), [3.5], 1 - 0.5 / 2.5),
        ((1, 9), [3.6, 6.9], 1 - 0.4 / 3.3),
        ((4, 9), [5, 6.5], None),
    ],
)
def test_a_stringer_is_relieved_by_the_span_towards_the_belt(z_m, stringers, relief):
    found = baltic(z_m, stringers={"z_m": stringers})
    assert found.working("stringer_modulus", "1 − h_s/l_s") == approx([relief])
    assert found.working("web_frame_modulus", "1 − h_s/l_s") == approx([relief or 1])


def test_girders_that_no_ice_reaches_have_no_formulas():
    # The stringer's frames reach into their zone, but the belt lies beyond their other support.
    assert {id.split("_")[0] for id in baltic((6.2, 9), stringers={"z_m": [7.5]}).checks} == {
        "frame"
    }
    spreading = {"z_m": [5], "load_distributing": True}
    assert "stringer_modulus" in baltic(stringers=spreading).checks
    assert "stringer_modulus" not in baltic(stringers=spreading, web_frames=None).checks


def test_a_baltic_web_frame_carries_longitudinals_or_else_a_frames_plating():
    assert baltic().working("web_frame_modulus", "s, m", "m0") == approx([0.4, 5])
    carrying = baltic((5, 9), framing="longitudinal")
    assert carrying.working("web_frame_modulus", "l_a, m", "1 − h_s/l_s") == approx([3.2, 1])


@pytest.mark.parametrize(
    ("frames", "region", "apart"),
    [
        ({"profile": "L 300x14/100x16", "tripping_mm": 1400}, 1, 1400),
        ({"profile": "HP 280x12", "span_m": 1.3}, 1, 1300),
        ({"web_angle_deg": 75, "tripping_mm": 3000}, 1, 2000),
        ({"web_angle_deg": 76, "tripping_mm": 1400}, 1, None),
        ({"profile": "HP 280x12", "tripping_mm": 1400}, 2, None),  # IA's stern, under 4 m
    ],
)
def test_which_frames_need_tripping_supports(frames, region, apart):
    check = baltic(region=region, frames=frames).checks.get("frame_tripping")
    assert (check and (check.demand, check.capacity)) == (apart and approx((apart, 1300)))


def test_a_deck_in_a_frames_place():
    # A deck takes the 805 of a profile, not the 282 of a flat bar.
    found = baltic(frames={"profile": "FB 500x40"}, web_frames=None)
    assert found.values["deck_thickness"] == approx(500 * 355**0.5 / 805)


@pytest.mark.parametrize("region", [lambda x: 1 * (x > 0.8), lambda x: 1 * (x < 0.8)])
def test_a_deck_takes_the_most_that_any_region_asks(region):
    # In the bow, p = 0.41·5.6·√0.75 and f1 = 0.412168, so the plating needs 22.203 mm net.
    found = baltic(region=region, frames={"spacing_mm": 800}, web_frames=None)
    assert found.values["deck_thickness"] == approx(22.203 / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("alpha", "psi", "z", "blunt"),
    [
        (30.5, 75.2, 6.2, True),
        (29.5, 90, 5, False),
        (60, 74.8, 5, False),
        (60, 90, 6.26, False),  # over the belt, and over 0.75 m above the UIWL
        (60, 90, 1, True),
    ],
)
def test_a_bow_is_blunt_from_30_and_75_degrees(alpha, psi, z, blunt):
    alpha, psi = np.radians([alpha, psi])
    for side in (1, -1):
        normal = [-np.sin(psi) * np.sin(alpha), side * np.sin(psi) * np.cos(alpha), np.cos(psi)]
        points, inward = np.array([[90, 0, z], [90, 0, 5]]), np.array([normal, [0, side, 0]])
        assert Placed(zoning(0), None).is_blunt(points, inward) == blunt


def test_the_height_from_a_stringer_to_the_belt():
    def away(*heights):
        return Placed(zoning(0), None).to_belt_m(np.outer(heights, [0, 0, 1]))

    assert [away(6.5, 6.2), away(3, 3.6), away(5.9, 6.5)] == approx([0.2, 0.4, 0])
