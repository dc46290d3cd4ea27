"""A user's names stay text: a project with odd names gives the files of one with plain names."""

import csv
import os
import tomllib
import warnings
from collections import defaultdict
from html.parser import HTMLParser
from itertools import count

import meshio
import numpy as np
import openpyxl
import pytest
from belts import STEEL, wedge_project
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from helpers import FLAT_SIDE, SAMPLES, undrawn, write_project
from matplotlib import font_manager
from matplotlib.image import imread

import icebelt
from icebelt.postproc import lettering
from icebelt.postproc.charts import plot
from icebelt.postproc.scene import Bar, Bars, Chart, Curve
from icebelt.viewer.canvas import text_actor, width_of
from icebelt.viewer.words import Line

ODD = "=1+1 </script><script>{{x}} $x_$ ab_c d^2 \"'&lt;\\;@a\r\n\x00\x07\x1b 船首𠮷."
FILE = "=<script>{{x}} $x_$ \"' 船首"


class Page(HTMLParser):
    def __init__(self, out):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed((out / "report.html").read_bytes().decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, [name for name, _ in attributes]))

    def handle_data(self, data):
        self.texts.append(data)


def ship(folder, name, file):
    side = STEEL | {"name": "a", "x_m": [50, 52.4]}
    project = wedge_project(folder, [{"name": "a", "x_m": [40, 42.4]}], structure=[side])
    project.ship.name = project.belt[0].name = project.structure[0].name = name
    project.hull.geometry = [project.hull.geometry[0].rename(folder / f"{file}.stl")]
    return icebelt.apply_rules(project), folder / "out"


def line(folder, free, plain):
    """The sample's propulsion line, renamed. Only [torsion] takes names with any characters."""
    numbers = defaultdict(count().__next__)

    def renamed(value, key="", name=plain):
        if isinstance(value, dict):
            return {
                k: renamed(item, k, free if k in ("torsion", "link") else name)
                for k, item in value.items()
            }
        if isinstance(value, list):
            return [renamed(item, key, name) for item in value]
        if key == "geometry":
            return SAMPLES / value
        return f"{name}{numbers[value]}" if key in ("name", "link") else value

    keys = renamed(tomllib.loads((SAMPLES / "line.toml").read_text("utf-8")))
    return icebelt.apply_rules(icebelt.Project(**keys), folder), folder


@pytest.fixture(scope="module")
def ships(tmp_path_factory):
    with undrawn():
        return [ship(tmp_path_factory.mktemp("ship"), *names) for names in ("aa", (ODD, FILE))]


def require_alike(plain, odd):
    """The same figures, formulas and markup."""

    def figures(results):
        checks = [(c.status, c.utilisation, c.formula) for c in results.checks.values()]
        return checks, [(value.value, value.formula) for value in results.values.values()]

    assert figures(odd[0]) == figures(plain[0])
    assert Page(odd[1]).tags == Page(plain[1]).tags


def test_the_report_has_the_same_markup_and_holds_the_names(ships):
    require_alike(*ships)
    texts = Page(ships[1][1]).texts
    assert {f"{ODD}: ice class PC5", f"Belt: {ODD}", f"{FILE}.stl"} <= {*texts}


def test_the_tables_and_the_meshes_read_back(ships):
    (_, plain), (results, out) = ships
    assert icebelt.Results.read(out / "results.json") == results
    book = openpyxl.load_workbook(out / "checks.xlsx")
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
    stored = openpyxl.utils.escape.unescape(dict(book["About"].values)["ship"])
    assert stored == ODD
    with (out / "checks.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=";") for cell in row]
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    assert len((out / "checks.csv").read_bytes().splitlines()) == 1 + len(results.checks) + 2
    for name in ("belt.vtu", "hull-areas.vtu"):
        assert np.array_equal(meshio.read(out / name).points, meshio.read(plain / name).points)


@pytest.mark.slow
@pytest.mark.pictures
def test_the_drawings_take_any_name_and_the_cad_files_hold_none(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        results, out = ship(tmp_path, ODD, FILE)
    assert all(imread(out / picture.file).std() for picture in results.pictures.values())
    files = [*out.glob("*.dxf"), *out.glob("*.step"), *out.glob("*.vtu")]
    assert len(files) == 6 and not any(b"script>" in path.read_bytes() for path in files)


@pytest.mark.slow
@pytest.mark.pictures
def test_the_parts_of_a_line(tmp_path):
    with undrawn():
        plain = line(tmp_path / "plain", "a", "a")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        require_alike(plain, line(tmp_path / "odd", ODD[5:], "ab_c 船首"))


def test_a_name_that_starts_with_another_keeps_its_own_places(tmp_path):
    sides = [FLAT_SIDE | {"name": name, "mesh_mm": 400} for name in ("v1.1", "v1")]
    results = icebelt.run(icebelt.load(write_project(tmp_path, structure=sides)), solver="builtin")
    for name in ("v1.1", "v1"):
        plate, shear = (results.checks[f"structure.{name}.{id}"] for id in ("plate", "web_shear"))
        assert plate.place.mesh == shear.place.mesh


def test_a_project_file_may_have_a_name_in_another_encoding(tmp_path):
    path = write_project(tmp_path).rename(tmp_path / os.fsdecode("船.toml".encode("cp932")))
    assert [*icebelt.apply_rules(icebelt.load(path)).inputs] == ["\\x91D.toml"]


def test_a_column_may_be_called_status(tmp_path):
    project = icebelt.load(write_project(tmp_path, structure=[FLAT_SIDE | {"name": "status"}]))
    table = icebelt.apply_rules(project, classes="PC5").tables["classes.structures"]
    book = openpyxl.load_workbook(tmp_path / "out" / "checks.xlsx")
    assert [sheet["B4"].value for sheet in book if sheet["B3"].value == "status"] == [
        table.rows[0][1]
    ]


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes the computer's one font, in which each of the characters is a black square."""

    def font_with(characters):
        pen, builder = TTGlyphPen(None), FontBuilder(1000)
        pen.moveTo((0, 0))
        for corner in ((0, 1000), (1000, 1000), (1000, 0)):
            pen.lineTo(corner)
        pen.closePath()
        glyphs = {".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()}
        builder.setupGlyphOrder([*glyphs])
        builder.setupCharacterMap({ord(character): "square" for character in characters})
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
        builder.setupHorizontalHeader(ascent=1000, descent=0)
        builder.setupNameTable({"familyName": tmp_path.name, "styleName": "Regular"})
        builder.setupOS2()
        builder.setupPost()
        builder.save(tmp_path / "font.ttf")
        monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "font.ttf")])
        monkeypatch.setattr(
            font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist]
        )
        lettering._installed.cache_clear()

    yield font_with
    lettering._installed.cache_clear()


@pytest.mark.pictures
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_chart_takes_what_its_font_lacks_from_another(tmp_path, install):
    def ink(name):
        plot(Bars("", "", "", "", [Bar(name, 1)]), tmp_path / "bars.png")
        return (imread(tmp_path / "bars.png")[:, :, :3].max(axis=2) < 0.5).sum()

    install("船")
    assert lettering.legible("σ船首\x07") == "σ船\ufffd "
    square = (9 / 72 * 130) ** 2  # 9 points, at 130 dots to the inch
    assert ink("船" * 9) - ink("船") == pytest.approx(8 * square, rel=0.2)
    curves = [Curve(ODD, np.array([1, 100]), np.array([1, 100]))]
    plot(Chart("", "", "", ODD, {ODD: curves}, log_x=True), tmp_path / "curves.png")


def test_so_does_the_viewer(install):
    install("船")
    assert width_of("船" * 10) == pytest.approx(10 * 13, abs=2)  # 13 pixels to the letter
    assert text_actor(Line("船\x00首")).GetInput() == "船 \ufffd"
