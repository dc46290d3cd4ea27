"""The whole belt, on a hull whose borders, areas and masses are known in closed form."""

from math import ceil

import meshio
import numpy as np
import pytest
from belts import STEEL, STRONG, TWO_BAYS, bay_rows, wedge_project
from helpers import undrawn, values
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from pytest import approx
from shapes import TAN_ALPHA, TAN_GAMMA

import icebelt
from icebelt.hosts.gmsh_scene import Scene
from icebelt.meshing.gmsh_session import gmsh_model
from icebelt.stages.belt import assess
from icebelt.stages.belt.usage import numbers
from icebelt.stages.belt.views import legend_of

AREAS = [{"name": area, "area": area, **STRONG} for area in ("Si", "Mi", "BIi", "B")]
AREAS[3]["z_m"] = [3.4, 8.1]
CLOSE_WEBS = {"framing": "longitudinal", "web_frames": {"spacing_mm": 600, "profile": "FB 500x30"}}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    with undrawn():
        return icebelt.apply_rules(wedge_project(folder, AREAS)), folder / "out"


def test_the_bays_run_from_stern_to_stem_and_go_to_the_largest_load_that_reaches_them(whole):
    rows, figures = bay_rows(whole[0]), values(whole[0])
    assert [row["Bay"] for row in rows] == [*range(1, len(rows) + 1)]
    assert [row["To x, m"] for row in rows[:-1]] == [row["From x, m"] for row in rows[1:]]
    # The top of the bow area meets the stem 2 m over the UIWL, so the last bay holds that point.
    assert (
        rows[0]["From x, m"] == 0
        and rows[-1]["From x, m"] < 100 + 2 / TAN_GAMMA < rows[-1]["To x, m"]
    )
    starts = {row["Belt"]: row["From x, m"] for row in reversed(rows)}
    for area, border in (("B", "bow"), ("BIi", "bow_intermediate")):
        width = max(figures["load.bow.width"], figures["load.nonbow.width"])
        assert starts[area] == approx(2.4 * ((figures[f"hull.border.{border}"] - width) // 2.4))
    assert starts["Mi"] == approx(2.4 * (figures["hull.border.stern"] // 2.4 + 1))  # like factors


def test_the_stem_s_bays_are_listed_and_drawn_as_not_assessed(whole):
    results, out = whole
    rows = bay_rows(results)
    stem_m = 100 + (3.4 - 6) / TAN_GAMMA - 0.15 / TAN_ALPHA  # at the lower deck, and 0.15 m wide
    expected = [row["Bay"] for row in rows if row["To x, m"] > stem_m]
    assert [row["Bay"] for row in rows if "has no side" in row["Note"]] == expected
    assert {rows[number - 1]["Status"] for number in expected} == {"not assessed"}
    check = results.checks["belt.B.unmodelled"]
    assert check.status == "not_assessed" and numbers(expected) in check.reason
    mesh, names = meshio.read(out / "belt.vtu"), results.meshes["belt.vtu"].fields["status"].names
    drawn = np.isin(mesh.cell_data["bay"][0], expected)
    assert set(mesh.cell_data["status"][0][drawn]) == {names.index("Not assessed")}
    assert np.isnan(mesh.cell_data["utilisation"][0][drawn]).all()


def test_the_transom_is_in_no_bay(whole):
    assert values(whole[0])["belt.uncovered"] == approx(12 * (7 - 3.5))
    assert "the transom" in whole[0].checks["belt.coverage"].reason


def test_what_a_belt_leaves_of_the_ice_belt_is_not_assessed(tmp_path):
    belts = [belt | {"z_m": [3.4, 6.5]} if belt["area"] == "Mi" else belt for belt in AREAS]
    results = icebelt.apply_rules(wedge_project(tmp_path, belts))
    rows = [row for row in bay_rows(results) if row["Belt"] == "Mi"]
    aft, fore = rows[0]["From x, m"], rows[-1]["To x, m"]
    assert values(results)["belt.uncovered"] == approx(42 + 2 * 0.5 * (fore - aft), rel=1e-3)
    assert (
        f"x = {aft:.1f} to {fore:.1f} m, z = 6.50 to 7.00 m"
        in results.checks["belt.coverage"].reason
    )


@pytest.mark.parametrize(
    ("framing", "frames_m"), [("transverse", 4 * 3.8), ("longitudinal", 4 * 4.8)]
)
def test_the_mass_by_hand(tmp_path, framing, frames_m):
    """Two bays of 2.4 by 3.8 m: each has two frames, or two longitudinals to each of two spans."""
    belt = TWO_BAYS | {"framing": framing, "stringers": {"z_m": [5.3], "profile": "FB 400x20"}}
    mass = icebelt.apply_rules(wedge_project(tmp_path, [belt])).values["belt.mid.mass"]
    volumes_m3 = [4.8 * 3.8 * 0.02, frames_m * 0.3 * 0.024, 2 * 3.8 * 0.5 * 0.03, 4.8 * 0.4 * 0.02]
    assert [*mass.working.values()] == approx([2 * 7.85 * v for v in volumes_m3], rel=1e-3)


def test_the_mass_follows_the_shell_to_the_stem(whole):
    """The bow's plane side is a trapezium in profile."""
    aft = min(row["From x, m"] for row in bay_rows(whole[0]) if row["Belt"] == "B")
    stem = 100 + (np.array([3.4, 8.1]) - 6) / TAN_GAMMA
    shoulder = np.maximum(stem - 8 / TAN_ALPHA, aft)
    wedge_m2 = (
        4.7 * (stem - shoulder).mean() * np.linalg.norm([1, TAN_ALPHA, TAN_ALPHA / TAN_GAMMA])
    )
    plate_t = 2 * 7.85 * 0.045 * (wedge_m2 + 4.7 * (shoulder - aft).mean())
    assert whole[0].values["belt.B.mass"].working["Plate, t"] == approx(plate_t, rel=0.02)


def test_a_bay_that_is_cut_short_is_modelled_at_full_length(tmp_path):
    """So its stringer's span is the web frames' spacing, as in its neighbour."""
    belt = {"name": "mid", "x_m": [40, 43], "stringers": {"z_m": [5.3], "profile": "FB 200x20"}}
    rows = bay_rows(icebelt.apply_rules(wedge_project(tmp_path, [belt], "IA")))
    assert [(row["From x, m"], row["To x, m"]) for row in rows] == [(40, 42.4), (42.4, 43)]
    assert rows[0]["Formulas"] == rows[1]["Formulas"] > 1


@pytest.mark.parametrize(
    ("keys", "covered_m2"),
    [({}, 2 * 4.8 * 3.5), ({"area": "Mi"}, 0), ({"patches": [{"x_m": 52, "z_m": 5}]}, 0)],
)
def test_a_structure_counts_only_under_the_zoning_s_own_loads(tmp_path, keys, covered_m2):
    structures = [], [STEEL | {"name": "s", "x_m": [50, 54.8]} | keys]
    without, found = (
        values(icebelt.apply_rules(wedge_project(tmp_path, [TWO_BAYS], structure=each)))
        for each in structures
    )
    assert without["belt.uncovered"] - found["belt.uncovered"] == approx(covered_m2, abs=1e-3)


def test_an_own_model_stands_only_for_the_bays_whose_shell_it_has(tmp_path, monkeypatch):
    """It runs from x = 37.6 to 44.8 m, and claims the whole ship."""

    def failing(*_):
        raise MemoryError("no room")

    source = STEEL | {"name": "s", "x_m": [40, 42.4], "patches": [{"x_m": 41, "z_m": 5}]}
    icebelt.prepare(wedge_project(tmp_path, [], structure=[source]), format="nastran")
    own = {"name": "own", "model": "out/decks/structure-s.bdf", "unit": "mm", "thickness": "net"}
    own |= {"yield_mpa": 355, "x_m": [0, 105], "z_m": [3.4, 7.2]}
    monkeypatch.setattr(assess, "_assess", failing)
    project = wedge_project(tmp_path, [TWO_BAYS | {"x_m": [40, 47.2]}], structure=[own])
    results = icebelt.apply_rules(project, tmp_path / "other")
    assert [row["Note"].startswith("Left to") for row in bay_rows(results)] == [True, True, False]
    assert "of bay 3." in results.checks["belt.mid.lost"].reason
    assert "x = 47.2 to" in results.checks["belt.coverage"].reason


def test_in_ia_super_the_bow_outranks_the_midbody_in_any_order(tmp_path):
    """Their c_p is the same, and their c_d is not."""
    belts = [{"name": region, "area": region} for region in ("midbody", "bow")]
    results = icebelt.apply_rules(wedge_project(tmp_path, belts, "IA Super"))
    last = max(row["To x, m"] for row in bay_rows(results) if row["Belt"] == "midbody")
    assert last < values(results)["hull.border.bow"] - 2 * 2.4
    assert any("strengthened shell lie in no bay" in text for text in results.warnings)


def test_what_another_belt_takes_from_a_lower_one_is_not_assessed(tmp_path):
    belts = [{"name": "low", "area": "Ml", "z_m": [1, 3.5]}, TWO_BAYS]
    alone, both = (
        values(icebelt.apply_rules(wedge_project(tmp_path, each))) for each in (belts[:1], belts)
    )
    gained, lost = 2 * 4.8 * 3.5, 2 * 4.8 * (3.4 - 1)
    assert both["belt.uncovered"] == approx(alone["belt.uncovered"] - gained + lost, abs=1e-3)


@pytest.mark.pictures
def test_a_failing_bay_is_red_on_the_shell_expansion(tmp_path):
    belts = [{"name": "weak", "x_m": [40, 42.4]}, {"name": "strong", "x_m": [42.4, 49.6], **STRONG}]
    results = icebelt.apply_rules(wedge_project(tmp_path, belts))
    assert {"belt.hull", "belt.expansion", "belt.along", "belt.mass"} <= results.pictures.keys()
    image = imread(tmp_path / "out" / "belt-expansion.png")[:, :, :3]
    image = image[: int(0.8 * len(image))]  # without the legend
    top = max(0.6, ceil(10 * bay_rows(results)[-1]["Formulas"]) / 10)
    legend = legend_of("Meets the formulas")
    assert results.meshes["belt.vtu"].fields["status"].names == [*legend]
    assert [row["Status"] for row in bay_rows(results)] == ["fail", *["meets the formulas"] * 3]
    shown = [to_rgb(legend[key]) for key in ("Fails", f"Meets the formulas, up to {top:.1f}")]
    red, blue = (np.nonzero((abs(image - colour) < 0.01).all(axis=2))[1] for colour in shown)
    assert red.max() < blue.min() and len(red) / len(blue) == approx(1 / 3, rel=0.15)


def test_classes_are_compared_on_a_belt_as_on_the_same_structure(tmp_path):
    project = wedge_project(tmp_path, [TWO_BAYS], structure=[STEEL | TWO_BAYS])
    table = icebelt.apply_rules(project, classes="PC3,PC7,IA").tables["classes.structures"]
    assert table.columns[1:3] == ["mid", "Belt mid"]
    assert [row[1] for row in table.rows] == [row[2] for row in table.rows]
    assert table.rows[0][1].endswith("frame_modulus (area Mi)")


@pytest.mark.parametrize(
    ("belts", "key", "words"),
    [
        ([{"name": "a"}], "belt[a].area", "one extent"),
        ([{"name": "a", "area": "bow"}], "belt[a].area", "PC5 has no area bow"),
        ([{"name": "a", "area": "Mb"}], "belt[a].area", "needs no ice strengthening"),
        ([{"name": "a", "area": "Mi", "z_m": [8, 9.9]}], "belt[a].z_m", "no side of Mi"),
        ([TWO_BAYS | {"z_m": [8, 9.9]}], "belt[mid].z_m", "no part of it needs"),
        ([TWO_BAYS | {"z_m": [18, 22]}], "belt[mid].z_m", "misses the hull"),
        ([TWO_BAYS | {"x_m": [140, 150]}], "belt[mid].x_m", "misses the hull"),
        ([TWO_BAYS, {"name": "b", "x_m": [44, 50]}], "belt[b].x_m", "overlaps the belt mid"),
        ([TWO_BAYS | {"name": "mass"}], "belt[mass].name", "all belts together"),
        ([TWO_BAYS, TWO_BAYS], "belt[mid].name", "two belts have it"),
        ([{"name": n, "area": "Mi"} for n in "ab"], "belt[b].area", "other belts take all"),
        ([TWO_BAYS | {"plate_mm": 4, "shell_corrosion_mm": 4}], "belt[mid].plate_mm", "nothing"),
        ([TWO_BAYS | CLOSE_WEBS], "belt[mid].web_frames.spacing_mm", "a bay is shorter"),
        ([TWO_BAYS | {"plate": 20}], "belt[mid].plate", "plate_mm"),
    ],
)
def test_bad_input(tmp_path, belts, key, words):
    with pytest.raises(icebelt.InputError, match=words) as refused:
        icebelt.apply_rules(wedge_project(tmp_path, belts))
    assert (refused.value.key, refused.value.file) == (key, tmp_path / "project.toml")


def test_bays_are_listed_in_runs():
    assert [numbers(bays) for bays in ([4], [7, 1, 2, 3])] == ["bay 4", "bays 1 to 3, 7"]


def test_gmsh_shows_the_bays_by_their_status(whole):
    results, out = whole
    with gmsh_model("test"):
        scene = Scene(out / "belt.vtu", results.meshes["belt.vtu"])
        assert {"Not assessed", "Ice belt in no bay"} < scene.legend.keys()
        assert any(choice.startswith("Plate utilisation") for choice in scene.choices)
