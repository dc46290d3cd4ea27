"""Blades from tables: each format's conventions, and the messages for a faulty table."""

import re

import blade_files as known
import numpy as np
import pytest
from blade_files import FILES, RADII, STATIONS, row, save
from helpers import BLADE, SAMPLES, apply_rules, values
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from shapes import helical_blade
from shapes import save as save_facets

from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import mesh_blade
from icebelt.meshing.blade_tables import read_table
from icebelt.meshing.blade_tables.loft import fair, loft
from icebelt.meshing.material import Material
from icebelt.rules.errors import InputError

METAL = Material("metal", 120_000, 0.32)


def form_of(path, right_handed=True):
    return BladeForm(loft(read_table(path), right_handed))


def figures(table):
    radial = [[s.radius, s.chord, s.pitch, s.skew, s.rake] for s in table.sections]
    offsets = [np.r_[s.offsets.fractions, s.offsets.back, s.offsets.face] for s in table.sections]
    return np.c_[radial, offsets]


def edited(name, line, text):
    """`text` is the new line, None for none, or what to replace in it and with what."""
    lines = FILES[name]()
    if isinstance(text, tuple):
        assert text[0] in lines[line - 1]
        text = lines[line - 1].replace(*text, 1)
    lines[line - 1 : line] = [] if text is None else [text]
    return lines


def rules_of(folder, lines, name="blade.csv", **keys):
    keys = BLADE | {"geometry": save(folder / name, lines), "mesh_refinement": 0.3} | keys
    return apply_rules(folder, propeller=keys)


def warned(results, text):
    return any(text in warning for warning in results.warnings)


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_blade_that_it_describes(tmp_path, name):
    path = save(tmp_path / name, FILES[name]())
    assert read_table(path).notes == []
    form = form_of(path)
    assert (form.radius, form.root, form.right_handed) == (2, approx(0.6), True)
    for x in (0.3, 0.45, 0.7, 0.85):  # on the table's radii, and between them
        r = np.array([2 * x])
        assert form.chord(r) == approx(known.chord(x), rel=1e-3)
        assert form.pitch(2 * x) == approx(3.6, rel=1e-3)
        assert form.thickness(r) == approx(known.thickness(x), rel=2e-3)
    # At 0.65R: r = 1.3, c = 1.325, t = 0.096, camber 0.0199, skew 10°, pitch angle φ 23.79°.
    # The mid-chord lies at x = −1.3·tan 5° − 3.6·10/360 = −0.2137, and 10° behind the z axis.
    # The leading edge is 0.6625·sin φ = 0.2672 ahead, and 0.6625·cos φ/1.3 = 26.72° round.
    # The back is 0.0679 off the chord: 0.0621 ahead, and 0.0679·sin φ/1.3 = 1.21° behind.
    points = form.points(np.array([1.3]), np.array([0, 0.5]), np.array([0.5, 1]))[0]
    for (x, y, z), due in ((points[0, 0], (0.0535, 16.72)), (points[1, 1], (-0.1516, -11.21))):
        assert x == approx(due[0], abs=1e-3)
        assert np.degrees(np.arctan2(-y, z)) == approx(due[1], abs=0.04)


def test_a_left_handed_blade_is_the_mirror_image(tmp_path):
    path = save(tmp_path / "a.pff", known.pff())
    at = np.array([0.8, 1.9]), np.array([0.1, 0.9]), np.array([0, 1])
    left = form_of(path, right_handed=False)
    assert not left.right_handed
    assert left.points(*at) * [1, -1, 1] == approx(form_of(path).points(*at), abs=1e-6)


def test_offsets_from_a_pitch_line_that_misses_the_edges(tmp_path):
    """The nose is lifted by 2 % of the chord, which turns the chord by atan 0.02."""
    lines = known.plain()[:14]
    for x in RADII:
        sides = np.array(known.sides(x)) + 0.02 * known.chord(x) * (1 - STATIONS)
        lines += [row(x, *station) for station in zip(STATIONS, *sides, strict=True)]
    form = form_of(save(tmp_path / "a.csv", lines))
    # 2π·1.4·tan(22.257° + 1.146°) = 3.807
    assert form.pitch(1.4) == approx(3.807, rel=1e-3)


@pytest.mark.parametrize("edge", [0, 0.0005, 0.012])
@pytest.mark.parametrize("tip_thickness", [0, 0.03])
def test_a_zero_tip_chord_and_any_trailing_edge_mesh(tmp_path, edge, tip_thickness):
    lines = ["diameter_m,4", "r/R,chord_m,P/D,skew_deg,rake_m,thickness_m"]
    for x in RADII:
        t = known.thickness(x) if x < 1 else tip_thickness
        lines.append(row(x, 1.6 * np.sqrt(1 - x**2), 0.9, 30 * x**2, 0, t))
    lines.append("r/R,x/c,back_m,face_m")
    for x in RADII[:-1]:  # a tip without a chord needs no offsets
        half = 2 * known.thickness(x) * STATIONS * (1 - STATIONS) + edge / 2 * STATIONS**8
        lines += map(row, [x] * len(half), STATIONS, half, -half)
    form = form_of(save(tmp_path / "a.csv", lines))
    for x in (0.975, 0.99):  # the tip is round
        assert form.chord(2 * x) == approx(1.6 * np.sqrt(1 - x**2), rel=0.01)
    # An ellipse outside 0.3R: 2·1.6·(π/4 − (0.3·√0.91 + asin 0.3)/2) = 1.5679
    assert form.expanded_area(0.6) == approx(1.5679, rel=2e-3)
    trailing = form.points(np.array([1.4]), np.array([1.0]), np.array([0, 1]))[0, 0]
    least = 0.02 * known.thickness(0.7)
    assert np.linalg.norm(trailing[1] - trailing[0]) == approx(max(edge, least), abs=1e-3)
    assert len(mesh_blade(form, METAL, 0.5).model.cells) > 300  # it raises where a brick folds


def test_a_pointed_tip_ends_where_it_is_twice_as_wide_as_thick(tmp_path):
    lines = ["D_m,4", "r/R,chord_m,P/D,skew_deg,rake_deg,thickness_m"]
    lines += [row(x, 4 * (1 - x), 1, 50 * x**3, 15, 0.05) for x in RADII]
    lines += ["x/c,back/t,face/t", *map(row, STATIONS, 4 * STATIONS * (1 - STATIONS), 0 * STATIONS)]
    form = form_of(save(tmp_path / "a.csv", lines))
    assert form.tip / 2 == approx(0.975, abs=0.0015)  # 4·(1 − 0.975) = 2·0.05
    assert len(mesh_blade(form, METAL).model.cells) > 1000


@given(st.lists(st.floats(0.05, 1), min_size=4, max_size=9), st.floats(-3, 3), st.data())
@settings(max_examples=30)
def test_interpolation_follows_a_parabola_and_never_overshoots(gaps, bend, data):
    x = np.cumsum(gaps)
    at = np.linspace(x[0], x[-1], 50)
    assert fair(x, bend * (x + 1) ** 2, at) == approx(bend * (at + 1) ** 2, abs=1e-9)
    falling = -np.cumsum(data.draw(st.lists(st.floats(0, 5), min_size=len(x), max_size=len(x))))
    assert np.diff(fair(x, falling, at)).max() <= 1e-9


def merged(lines):
    """The radius only on each section's first row."""
    return [*lines[:14], *(s[s.index(",") :] if k % 11 else s for k, s in enumerate(lines[14:]))]


SAVED = {
    "semicolons": lambda lines: [s.replace(",", ";").replace(".", ",") for s in lines],
    "tabs": lambda lines: [s.replace(",", "\t") for s in lines],
    "blanks": lambda lines: [s.replace(",", "   ") for s in lines],
    "quoted": lambda lines: ['"' + s.replace(",", '","').replace(".", ",") + '"' for s in lines],
    "padded": lambda lines: ["Propeller 7,,,", ",,,", *(f",{s},,\r" for s in lines)],
    "typeset": lambda lines: [s.replace("-", "−").replace("4", "４") for s in lines],
    "thousands": lambda lines: ['diameter_mm,"4,000"', *lines[1:]],
    "tip first": lambda lines: [*lines[:4], *lines[12:3:-1], *lines[13:]],
    "percent": lambda lines: [re.sub(r"^0\.(\d),", r"\g<1>0%,", s) for s in lines],
    "merged": merged,
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_as_spreadsheets_save_it(tmp_path, way):
    table = read_table(save(tmp_path / "a.CSV", SAVED[way](known.plain()), "utf-16"))
    assert table.notes == []
    assert figures(table) == approx(figures(read_table(save(tmp_path / "b.csv", known.plain()))))


@pytest.mark.parametrize("name", ["a.dat", "a.pff"])
def test_fortran_figures_and_any_suffix(tmp_path, name):
    text = "\n".join(FILES[name]()).replace("  0.1  ", "  .1D+00  ").replace("\n0.1  ", "\n1.E-1,")
    table = read_table(save(tmp_path / "a.txt", [text.replace("  -0.", "-0.")]))
    assert figures(table) == approx(figures(read_table(save(tmp_path / name, FILES[name]()))))


FAULTS = [
    ("list.csv", 8, None, "line 47: it holds offsets at 0.6R, which the table of radii lacks"),
    ("list.csv", 8, ("0.6", ""), "line 8: r/R is missing"),
    ("list.csv", 8, ("1.3", ""), "line 8: chord_m is missing"),
    ("list.csv", 8, ("1.3", "#REF!"), "line 8: chord_m is '#REF!'"),
    ("list.csv", 8, ("1.3", '"1,3"'), "line 8: chord_m is '1,3', but the other numbers have '.'"),
    ("list.csv", 8, ("1.3", "1,3"), "line 8: it has 7 cells"),
    ("list.csv", 8, ("1.3", "1300"), "line 8: the chord at 0.6R is 325D"),
    ("list.csv", 8, ("1.3", "3.1"), "line 8: the chord at 0.6R is 3100 mm, between 1250 and 1350"),
    ("list.csv", 8, ("3.6", "-3.6"), "line 8: the pitch at 0.6R is -0.9D. Give a positive"),
    ("list.csv", 7, (",0.12", ",0.165"), "line 7: the thickness at 0.5R is 165 mm, but its offset"),
    ("list.csv", 7, (",0.12", ",0.113"), "line 7: the thickness at 0.5R is 113 mm, but its offset"),
    ("list.csv", 1, "diameter_mm,4", "line 1: the propeller is 0.004 m in diameter"),
    ("list.csv", 1, "diameter_m,4,2", "line 1: diameter_m has two figures"),
    ("list.csv", 1, "diameter,4", "line 1: diameter has no unit"),
    ("list.csv", 1, None, "it gives no diameter"),
    ("list.csv", 2, "hub_diameter_m,1200", "line 1: the hub is 1200 m"),
    ("list.csv", 3, "hand,clockwise", "line 3: hand is 'clockwise'"),
    ("list.csv", 4, ("pitch_m", "pitch_mm"), "line 5: the pitch at 0.3R is 0.0009D"),
    ("list.csv", 4, ("skew_deg", "skew"), "line 4: the unit of 'skew' is not known"),
    ("list.csv", 4, ("skew_deg", "skwe_deg"), "line 4: it names no column of skew or leading_edge"),
    ("list.csv", 14, "r/R,x/c,back_mm,face_mm", "line 20: the section is 0.152 mm thick at 0.3R"),
    ("list.csv", 14, "r/R,x/c,face_m,back_m", "line 20: face and back cross at 0.3R, x/c = 0.5"),
    ("list.csv", 55, "0.6,0.8,0.01,0.02", "line 55: face and back cross at 0.6R, x/c = 0.8"),
    ("list.csv", 52, "0.6,0.35,0.02,0.02", "line 52: the section narrows to 0 mm at 0.6R"),
    ("list.csv", 55, (",0.8,", ",0.08,"), "line 55: at 0.6R, x/c = 0.08 comes after 0.65"),
    ("list.csv", 58, None, "line 57: at 0.6R, x/c runs from 0 to 0.975"),
    ("grids.csv", 27, None, "line 7: the section at 0.6R has no stations with both back and face"),
    ("grids.csv", 23, (",0.35,", ",0.3,"), "line 23: its stations differ from those on line 13"),
    ("grids.csv", 27, row(0.6, *[50] * 11), "line 17: face and back cross at 0.6R, x/c = 0 (the f"),
    ("form.csv", 11, None, "line 10: the table ends at 0.95R"),
    ("form.csv", 6, ("0.6", "0.5"), "line 6: 0.5R comes after 0.5R"),
    ("form.csv", 2, ("t/D", "notes"), "line 13: t/tmax is a share of a figure that the table"),
    ("a.dat", 9, None, "line 5: it announces 9 radii, but 8 follow (0.3, 0.4, 0.5, 0.7,"),
    ("a.dat", 30, None, "line 26: the section that starts here has 10 stations, not 11"),
    ("a.dat", 4, "4000 1200 4 0.6", "line 4: the propeller is 4000 m in diameter"),
    ("a.dat", 31, "0.5 -0.02 0.05", "line 31: face and back cross at 0.4R"),
    ("a.dat", 1, None, "its first line is not PROPGEOM"),
    ("a.pff", 7, "4 0 10 11 1", "line 7: No.Radii is 10, but 9 sections follow"),
    ("a.pff", 25, ("800", "900"), "line 25: r/R is 0.4, but r is 900"),
    ("a.pff", 27, None, "line 25: the section at 0.4R is not followed by * Pitch"),
    ("a.pff", 27, ("3600", "3.6"), "line 25: the pitch at 0.4R is 0.0009D"),
    ("a.pff", 32, None, "line 25: the section at 0.4R has 10 stations"),
    ("a.pff", 32, "0.2 -5 5", "line 32: face and back cross at 0.4R, x/c = 0.2"),
]


@pytest.mark.parametrize(("name", "line", "text", "message"), FAULTS)
def test_a_fault_is_named_by_its_line(tmp_path, name, line, text, message):
    with pytest.raises(InputError, match=re.escape(f"{name}: {message}")):
        read_table(save(tmp_path / name, edited(name, line, text)))


def test_a_wide_gap_and_a_missing_root_are_refused(tmp_path):
    lines = known.one_form()
    with pytest.raises(InputError, match=r"line 5: there is no radius between 0\.4R and 0\.7R"):
        read_table(save(tmp_path / "a.csv", lines[:4] + lines[6:]))
    with pytest.raises(InputError, match=r"line 4: the table starts at 0\.3R, and the hub ends at"):
        form_of(save(tmp_path / "a.csv", ["hub/D,0.2", *lines]))


DOUBTS = [
    ("form.csv", 6, None, "Line 6: there is no radius between 0.5R and 0.7R"),
    ("list.csv", 7, (",0.12", ",0.13"), "its offsets on line 42 give 120 mm. The offsets are used"),
    ("list.csv", 52, "0.6,0.35,0.04,-0.01", "Line 52: the section narrows to 50 mm"),
    ("list.csv", 55, "0.6,0.8,0.0208,-0.0458", "Line 55: the mean line has a kink at 0.6R"),
    ("list.csv", 2, "hub_diamter_m,1.2", "Line 2, 'hub_diamter_m', is not read"),
    ("list.csv", 4, ("thickness_m", "remark"), "Line 4: the columns remark are not read"),
    ("a.pff", 3, (" 1. ", " 16. "), "Scale is 16 on line 3, and is not applied"),
    ("a.pff", 9, "0.3 600 1150 2.5", "Line 9: the figures after CordLength are not read"),
]


@pytest.mark.parametrize(("name", "line", "text", "message"), DOUBTS)
def test_a_doubt_is_noted(tmp_path, name, line, text, message):
    (note,) = read_table(save(tmp_path / name, edited(name, line, text))).notes
    assert message in note


def test_sections_back_to_front_or_upside_down_are_noted(tmp_path):
    s = STATIONS
    form = map(row, 100 * s, 2.6 * np.sqrt(1 - s) * s, -4 * s * (1 - s))
    notes = read_table(save(tmp_path / "a.csv", [*known.one_form()[:12], *form])).notes
    assert ["starts at the leading edge" in notes[0], "cambered aft" in notes[1]] == [True, True]


@given(st.sampled_from(list(FILES)), st.integers(0, 150), st.integers(0, 6), st.data())
def test_a_damaged_table_is_read_or_refused(tmp_path_factory, name, line, cell, data):
    lines = FILES[name]()
    cells = re.split("(,| +)", lines[line % len(lines)])
    cells[2 * cell % (len(cells) + 1)] = data.draw(
        st.sampled_from(["", "0", "-1", "1e9", "x", "\n"])
    )
    lines[line % len(lines)] = "".join(cells)
    try:
        table = read_table(save(tmp_path_factory.getbasetemp() / name, lines))
    except InputError as error:
        assert error.file.name == name and error.cure
    else:
        assert table.diameter == 4 and np.isfinite(figures(table)).all()


def test_a_project_scales_a_table_and_weighs_its_header(tmp_path):
    keys = {"unit": "cm", "scale": 0.05, "hand": "right", "forward": "-x", "diameter_m": 2.1}
    results = rules_of(tmp_path, known.pff(orientation=-1), "a.pff", **keys)
    found = values(results)  # 4000 cm · 0.05 = 2 m: half the size
    assert found["propeller.hub_diameter"] == approx(0.6)
    assert found["propeller.chord_07"] == approx(1.35 / 2, rel=1e-3)
    assert found["propeller.thickness_07"] == approx(88 / 2, rel=2e-3)
    assert found["propeller.ear"] == approx(0.5905, rel=2e-3)  # 4 · 1.325 · 1.4/(π · 2²)
    assert "right-handed" in " ".join(results.assumptions["propeller"])
    assert warned(results, "a.pff: The blade is left-handed, and is mirrored")
    assert warned(results, "propeller.forward and shaft_point_m are not used")
    assert warned(results, "diameter_m is given as 2.1, but the geometry measures 2.")
    assert not warned(results, "area ratio")


def test_the_project_fills_in_what_a_plain_table_leaves_out(tmp_path):
    lines = ["ear,0.7", *(re.sub("(?<!rake)_m", "", line) for line in known.plain()[2:])]
    results = rules_of(tmp_path, lines, unit="m", diameter_m=4, hub_diameter_m=1.1, hand="left")
    said = " ".join(results.assumptions["propeller"])
    assert "extrapolated to the hub, at 0.275R" in said and "left-handed" in said
    assert warned(results, "The header's area ratio of 0.7 is not used")
    root = BladeForm(loft(read_table(tmp_path / "blade.csv", "m", diameter_m=4), True, 0.55))
    assert root.thickness(np.array(0.55)) == approx(known.thickness(0.275), rel=2e-3)


def test_a_named_unit_stands(tmp_path):
    table = read_table(save(tmp_path / "a.csv", known.plain()), unit="mm")
    assert table.diameter == 4 and "propeller.unit is not used" in table.notes[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"blades": 5}, "propeller.blades: it is 5, but blade.csv says 4"),
        ({"hub_diameter_m": 12}, "propeller.hub_diameter_m: it is 12"),
        ({"geometry": "none.pff"}, "propeller.geometry: there is no file"),
        ({"geometry": "blade.xls"}, "is in no format that icebelt reads"),
        ({"geometry": ["blade.csv", "hub.stl"]}, "lists a table among other files"),
        ({"geometry": "a.stl", "unit": "m", "hand": "left"}, 'propeller.hand: it is "left", but'),
    ],
)
def test_a_project_that_contradicts_its_blade(tmp_path, keys, message):
    save_facets(tmp_path / "a.stl", helical_blade())
    with pytest.raises(InputError, match=re.escape(message)):
        rules_of(tmp_path, known.plain(), **keys)


def test_the_sample_table():
    table = read_table(SAMPLES / "blade.csv")
    assert (table.diameter, table.hub_diameter, table.blades) == (4, approx(1.32), 4)
    assert table.notes == []


def test_the_table_in_the_manual(tmp_path):
    page = (SAMPLES.parent / "docs" / "blade-files.md").read_text(encoding="utf-8")
    path = save(tmp_path / "a.csv", re.findall(r"```csv\n(.*?)```", page, re.S))
    assert read_table(path).notes == []
    assert form_of(path).thickness(np.array(1.4)) == approx(0.083, rel=0.01)
