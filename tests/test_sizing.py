"""The search for the lightest scantlings, against hand calculations and exhaustive searches."""

import re
from itertools import product

import pytest
from helpers import FLAT_SIDE, SAMPLES, SHIP, values
from sizings import BARE, PLATE_ONLY, rows, size

import icebelt
from icebelt import InputError, Project
from icebelt.command import exit_status
from icebelt.pipeline import execute
from icebelt.rules.catalogue import STOCK_MM, welded_tees
from icebelt.rules.profiles import parse_profile
from icebelt.stages.context import Options

FRAMES = ["HP 180x10", "HP 220x11.5", "HP 240x12", "T 300x14/100x16"]
GIRDERS = ["T 320x10/60x10", "T 400x12/100x14", "T 500x16/150x18"]
SMALL = {
    "stock_mm": [14, 15, 16, 20],
    "frames": {"profiles": FRAMES},
    "web_frames": {"profiles": GIRDERS},
}
BALTIC = {"name": "Test", "ice_class": "IA", "displacement_t": 12000, "engine_power_kw": 6000}


def project(sizing, ship=SHIP, **side):
    return Project(ship=ship, structure=[FLAT_SIDE | side], sizing=sizing)


def sized(out):
    return icebelt.load(out / "sized.toml").structure[0]


def with_member(project, member, size):
    changed = project.model_copy(deep=True)
    if member == "plate":
        changed.structure[0].plate_mm = size
    else:
        getattr(changed.structure[0], member).profile = size
    return changed


def usage(project, out, command="run"):
    checks = execute(command, project, out, BARE, None).checks
    own = [check for id, check in checks.items() if id.startswith("structure.")]
    return max(c.utilisation if c.status != "not_assessed" else 9 for c in own)


@pytest.mark.parametrize(("start_mm", "start"), [(20, "passes"), (12, "does not pass")])
def test_the_plate_is_the_thinnest_that_the_rule_allows(tmp_path, start_mm, start):
    # Annex 1, 3.3.1-2 and 3.4.1, for PC5 in Mi: F = 0.36·3.1·12^0.64 = 5.474 MN, Q = 2.361 MN/m,
    # b = 0.644 m, P = 3.666 MPa; t = 200·√(0.5·1.4·3.666/355)/(1 + 0.4/1.288) + 2 = 14.975 mm.
    results = size(project(PLATE_ONLY, plate_mm=start_mm), tmp_path)
    plate = rows(results)["Plate"]
    assert (sized(tmp_path).plate_mm, results.verdict, plate["Next lighter"]) == (
        15,
        "pass",
        "14 mm",
    )
    assert plate["Utilisation"] == pytest.approx(14.975 / 14, abs=1e-3)
    assert plate["Stopped by"] == "Plating, thickness as built"
    assert rows(results)["Frames"]["Stopped by"] == "Kept as it is: sizing.fixed"
    assert results.tables["sizing.summary"].rows[0][1] == start
    found = values(results)
    saved = 7.85 * 1.6 * 2 * (start_mm - 15) / 1000
    assert found["sizing.structure.side.mass_saved"] == pytest.approx(saved)
    assert found["sizing.structure.side.mass_after"] == pytest.approx(found["structure.side.mass"])


@pytest.mark.parametrize(
    ("ship", "side", "frames"),
    [
        (SHIP, {}, FRAMES),
        pytest.param(
            BALTIC,
            {"area": "midbody", "framing": "longitudinal", "z_m": [0, 1.6]},
            ["HP 140x10", "HP 180x10", "HP 200x11.5", "HP 240x12"],
            marks=pytest.mark.slow,
        ),
    ],
    ids=["polar", "baltic"],
)
def test_no_lighter_design_passes(tmp_path, ship, side, frames):
    start = project(SMALL | {"frames": {"profiles": frames}}, ship, **side, patches=None)
    results = size(start, tmp_path)
    best = icebelt.load(tmp_path / "sized.toml")
    height, crossed = best.structure[0].z_m[1], "framing" in side

    def mass(plate, frame, girder):
        members = 3 * (1.6 if crossed else height) * frame.area + 2 * height * girder.area
        return 1600 * height * plate + members

    keys = best.structure[0]
    least = mass(keys.plate_mm, *(parse_profile(m.profile) for m in (keys.frames, keys.web_frames)))
    assert usage(best, tmp_path / "run") <= 1
    for plate, frame, girder in product(SMALL["stock_mm"], frames, GIRDERS):
        f, g = parse_profile(frame), parse_profile(girder)
        if mass(plate, f, g) < least and g.web_height >= (1.5 if crossed else 1.01) * f.height:
            other = with_member(with_member(best, "plate", plate), "frames", frame)
            other = with_member(other, "web_frames", girder)
            assert any(usage(other, tmp_path / "run", c) > 1 for c in ("rules", "run"))
    said = rows(results)["Frames"]
    lighter = with_member(best, "frames", said["Next lighter"])
    command = "run" if ":" in said["Stopped by"] else "rules"
    assert usage(lighter, tmp_path / "run", command) >= said["Utilisation"] - 1e-3 > 0.999


def test_a_girder_is_deeper_than_what_passes_through_it(tmp_path):
    stringers = ["T 250x14/100x16", "T 400x14/100x16", "T 450x14/100x16"]
    choices = {"fixed": ["plate", "frames"], "stringers": {"profiles": stringers}}
    choices |= {"web_frames": {"profiles": GIRDERS}, "depth_ratio": 1.2}
    side = {"stringers": {"z_m": [1], "profile": stringers[2]}}
    said = rows(size(project(choices, **side), tmp_path))
    assert [said[m]["After"] for m in ("Stringers", "Web frames")] == [stringers[1], GIRDERS[2]]
    assert "need stringers 379 mm deep" in said["Stringers"]["Stopped by"]  # 1.2 × 316
    assert "need web frames 417 mm deep" in said["Web frames"]["Stopped by"]


def test_brackets_and_holes_keep_their_room(tmp_path):
    frames = FLAT_SIDE["frames"] | {"bracket": {"arm_mm": 200, "thickness_mm": 12}}
    holes = {"diameter_mm": 150, "at_mm": [1000], "centre_mm": 300}
    webs = FLAT_SIDE["web_frames"] | {"holes": holes}
    choices = {"fixed": ["plate", "frames"], "web_frames": {"profiles": [GIRDERS[0], GIRDERS[2]]}}
    results = size(project(choices, frames=frames, web_frames=webs), tmp_path)
    assert (results.verdict, sized(tmp_path).web_frames.profile) == ("pass", GIRDERS[2])
    assert "web_frames.holes" in rows(results)["Web frames"]["Stopped by"]
    assert sized(tmp_path).frames.bracket.arm_mm == 200


def test_one_dimension_can_be_fixed_for_one_structure(tmp_path):
    own = {"name": "side", "plate_mm": 16.5, "web_frames": {"depth_mm": 333}}
    choices = {"plate_mm": [18, 30], "stock_mm": [10, 14, 18], "fixed": ["frames"]}
    results = size(project(choices | {"structure": [own]}), tmp_path)
    girder = parse_profile(sized(tmp_path).web_frames.profile)
    assert (sized(tmp_path).plate_mm, girder.shape, girder.web_height) == (16.5, "T", 333)
    assert {girder.web_thickness, girder.flange_thickness} <= {10, 14, 18}
    said = rows(results)["Plate"]["Stopped by"]
    assert said == "Bound: sizing.structure[side].plate_mm = 16.5"


def test_free_spacings_are_weighed_as_on_a_long_side(tmp_path):
    """Counted as they stand in 1.6 m, web frames 1.2 m apart would weigh as those 1.6 m apart."""
    choices = {
        "fixed": ["plate", "frames", "web_frames"],
        "web_frames": {"spacings_mm": [1200, 1600]},
    }
    webs = FLAT_SIDE["web_frames"] | {"spacing_mm": 1200}
    found = values(size(project(choices, web_frames=webs, patches=None), tmp_path))
    assert sized(tmp_path).web_frames.spacing_mm == 1600
    saved = 7.85e-6 * 2 * (1.6 / 1.2 - 1) * (10700 - 5800)  # web frames that become frames
    assert found["sizing.structure.side.mass_saved"] == pytest.approx(saved)


@pytest.mark.parametrize(
    ("choices", "side", "said"),
    [
        (
            PLATE_ONLY | {"plate_mm": [10, 14]},
            {},
            r"Plating, thickness as built is at 1.070. In the way: sizing.plate_mm = \[10, 14\]. "
            "Beyond it, 15 mm would",
        ),
        (
            PLATE_ONLY | {"stock_mm": [12, 14]},
            {},
            "the end of sizing.stock_mm, where the best is 14",
        ),
        (
            SMALL | {"frames": {"profiles": FRAMES, "depth_mm": [0, 180]}},
            {},
            r"Frame, .* In the way: sizing.frames.depth_mm = \[0, 180\]",
        ),
        (  # Table 2.1.3-2 ends AH at 15 mm
            {"fixed": ["frames", "web_frames"], "stock_mm": [14, 15, 16, 18]},
            {
                "grade": "AH36",
                "coated": False,
                "frames": {"spacing_mm": 400, "profile": "T 300x14/100x15"},
                "web_frames": None,
            },
            "In the way: the stated `grade`. 18 mm fails",
        ),
        (
            {"fixed": ["plate", "frames", "web_frames"]},
            {"patches": [{"x_m": 0.8, "z_m": 1.0, "pressure_mpa": 9}]},
            "of the frame is at .* In the way: sizing.fixed",
        ),
        (
            SMALL | {"frames": {"profiles": FRAMES, "web_mm": [0, 12]}},
            {"patches": [{"x_m": 0.8, "z_m": 1.0, "pressure_mpa": 3}]},
            r"of the frame is at .* In the way: sizing.frames.web_mm = \[0, 12\]",
        ),
        (
            PLATE_ONLY,
            {"frames": FLAT_SIDE["frames"] | {"angle_deg": 60}},
            "does not show frames.angle",
        ),
        (PLATE_ONLY, {"eigen_buckling": True}, "buckling mode is not assessed. It needs CalculiX"),
    ],
    ids=["bound", "stock", "depth", "grade", "fixed", "model", "doubt", "eigen"],
)
def test_where_nothing_passes_it_says_why_and_leaves_no_sized_file(tmp_path, choices, side, said):
    results = size(project(choices, **side), tmp_path)
    assert re.search(said, results.checks["sizing.structure.side.found"].reason)
    assert exit_status(results) == 1 and not (tmp_path / "sized.toml").exists()
    assert (tmp_path / "nearest.toml").read_text().startswith("# icebelt size: NOT SIZED")
    assert "sizing.structure.side.mass_saved" not in results.values


def test_what_calculix_fails_is_tightened(tmp_path):
    """The load is set between those at which the two solvers fail the lighter frame."""

    def loaded(pressure_mpa):
        choices = {"fixed": ["plate", "web_frames"], "frames": {"profiles": frames}}
        side = {"patches": [{"x_m": 0.8, "z_m": 1.0, "pressure_mpa": pressure_mpa}]}
        return with_member(project(choices, **side), "frames", frames[0])

    def most(solver):
        checks = execute("run", loaded(2), tmp_path / solver, Options(solver, report=False), None)
        return max(c.utilisation for c in checks.checks.values() if c.confirmed is not None)

    frames = ["FB 250x18", "T 300x14/100x16"]
    ours, theirs = most("builtin"), most("calculix")
    assert theirs > 1.001 * ours
    start = loaded(4 / (ours + theirs))
    size(start, tmp_path / "alone")
    results = size(start, tmp_path, Options("calculix", report=False))
    assert [sized(out).frames.profile for out in (tmp_path / "alone", tmp_path)] == frames
    assert (results.verdict, results.unconfirmed) == ("pass", False)
    expected = 2 * theirs / (ours + theirs)
    assert rows(results)["Frames"]["Utilisation"] == pytest.approx(expected, abs=1e-3)
    assert any("CalculiX failed a design" in text for text in results.assumptions["sizing"])


def test_a_bay_longer_than_the_assessed_part_is_refused(tmp_path):
    with pytest.raises(InputError, match="Lengthen x_m"):
        size(project({"web_frames": {"spacings_mm": [1600, 2400]}}, patches=None), tmp_path)


def test_the_tees_are_of_stock_plate():
    tees = [parse_profile(name) for name in welded_tees()]
    assert {t for p in tees for t in (p.web_thickness, p.flange_thickness)} <= {*STOCK_MM}
    assert max(p.web_height for p in tees) == 3000


@pytest.mark.slow
def test_a_belt_is_sized_for_its_worst_bay(tmp_path):
    """It runs from the midbody into the bow intermediate area, whose load is larger."""
    belt = {key: FLAT_SIDE[key] for key in ("yield_mpa", "coated", "frames", "mesh_mm")}
    belt |= {"name": "fore", "x_m": [68, 80], "z_m": [5.6, 7.6], "plate_mm": 26}
    belt |= {"web_frames": {"spacing_mm": 2400, "profile": "T 600x18/150x20"}}
    frames = ["HP 240x12", "HP 260x12", "T 280x14/100x14", "T 320x16/100x20", "T 400x20/120x22"]
    hull = {"geometry": SAMPLES / "hull.step", "uiwl_m": 7, "liwl_m": 6.2}
    choices = {"fixed": ["web_frames"], "frames": {"profiles": frames}}
    ship = {"name": "Test", "ice_class": "PC5"}
    results = size(Project(ship=ship, hull=hull, belt=[belt], sizing=choices), tmp_path)
    best, said = icebelt.load(tmp_path / "sized.toml"), rows(results, "belt.fore")

    def fails(plate_mm, frame):
        other = best.model_copy(deep=True)
        other.belt[0].plate_mm, other.belt[0].frames.profile = plate_mm, frame
        return execute("run", other, tmp_path / "run", BARE, None).verdict == "fail"

    plate, frame = best.belt[0].plate_mm, best.belt[0].frames.profile
    assert not fails(plate, frame)
    assert fails(plate - 1, frame) and fails(plate, said["Frames"]["Next lighter"])
    found = values(results)
    assert found["sizing.belt.fore.mass_after"] == pytest.approx(found["belt.fore.mass"])
