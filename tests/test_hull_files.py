"""Hulls as tables of offsets, ShipX sections, Rhino files and packed files."""

import gzip
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
import rhino3dm
from blade_files import plain
from helpers import SAMPLES, apply_rules, values
from pytest import approx
from shapes import save, wedge_hull

from icebelt import InputError
from icebelt.meshing import blade_tables
from icebelt.meshing.geometry import area_vectors, read_triangles
from icebelt.meshing.hull import HullSurface, Waterline, place_hull
from icebelt.meshing.hull_form import HullEnd
from icebelt.meshing.hull_tables import read_table
from icebelt.meshing.hull_tables.loft import Section, loft

# Wigley's hull, 100 by 16 m, with upright sides over its draught of 6 m.
X, Z = np.linspace(0, 100, 21), np.arange(10.0)
WIGLEY_M3 = 4 / 9 * 100 * 16 * 6


def wigley(x, z):
    return 8 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - np.minimum(z, 6) / 6) ** 2)


def rows(corner="x", stations=X, waterlines=Z):
    body = np.round(wigley(X[:, None], Z), 4).tolist()
    return [[corner, *waterlines], *([at, *y] for at, y in zip(stations, body, strict=True))]


def written(path, table, apart=",", mark=".", title=""):
    text = "".join(apart.join(str(c).replace(".", mark) for c in row) + "\n" for row in table)
    path.write_text(title + text, "utf-8")
    return path


def workbook(path, table):
    book = openpyxl.Workbook()
    for row in [["Half-breadths, m"], [], *table]:
        book.active.append(row)
    book.save(path)
    return path


def read(path, unit="m", stations=None, waterlines=None):
    return read_table(path, unit, 1.0, stations, waterlines)


def test_a_table_gives_the_closed_form(tmp_path):
    surface = HullSurface(read(written(tmp_path / "a.csv", rows())))
    assert surface.volume_below(Waterline(6, 6, 100)) == approx(WIGLEY_M3, rel=0.005)
    x, z = np.random.default_rng(1).uniform([2, 1], [98, 8], (200, 2)).T
    assert surface.half_breadth(x, z) == approx(wigley(x, z), abs=0.03)


def test_the_bow_s_waterline_angles_are_the_closed_form_s(tmp_path):
    hull = {"geometry": written(tmp_path / "a.csv", rows()), "unit": "m", "uiwl_m": 7, "liwl_m": 6}
    results = apply_rules(tmp_path, ship={"name": "Wigley", "ice_class": "PC7"}, hull=hull)
    bow_m = 100 - values(results)["hull.border.bow"] - 3  # the aft perpendicular is at x = 3 m
    for number, share in enumerate((1, 3, 5, 7), start=1):
        slope = 16 / 50 * (1 - share * bow_m / 8 / 50)
        alpha = values(results)[f"hull.station.{number}.alpha"]
        assert alpha == approx(np.degrees(np.arctan(slope)), abs=0.3)
    assert any("lofted through the sections of a.csv" in text for text in results.warnings)


def raked(x, z, stem_deg, stem_m, spoon):
    """Every waterline has one entrance, 28 m long, from a straight stem through (stem_m, 7)."""
    u = np.clip((stem_m + (z - 7) / np.tan(np.radians(stem_deg)) - x) / 28, 0, 1)
    return 10 * (1 - (1 - u) ** 2) ** (0.5 if spoon else 1) * np.minimum(0.5 + x / 30, 1)


@pytest.mark.parametrize(
    ("bow", "spacing", "allowed_deg"),
    [
        ((30, 98.3, False), 5, 0.5),
        pytest.param((22, 100, False), 5, 0.5, marks=pytest.mark.slow),
        pytest.param((45, 101.2, False), 5, 0.5, marks=pytest.mark.slow),
        pytest.param((30, 98.3, True), 5, 2, marks=pytest.mark.slow),
        pytest.param((60, 97, True), 2.5, 2, marks=pytest.mark.slow),
        pytest.param((22, 100, True), 5, 10, marks=pytest.mark.slow),
        pytest.param((70, 98.3, False), 5, 10, marks=pytest.mark.slow),
    ],
)
def test_a_raked_bow_s_angles_are_the_closed_form_s(tmp_path, bow, spacing, allowed_deg):
    z, (stem_deg, stem_m, spoon) = np.arange(13.0), bow
    body = ([x, *np.round(raked(x, z, *bow), 3)] for x in np.arange(0, 121, spacing))
    triangles = read(written(tmp_path / "a.csv", [["x", *z], *body]))
    end = HullEnd(place_hull(triangles, (7, 7), (6, 6), aft_perpendicular_m=0, baseline_m=0))
    u = (aft := np.array([1.5, 4.5, 7.5, 10.5])) / 28
    alpha = np.arctan(10 / 28 * (1 - u) * (1 / np.sqrt(2 * u - u**2) if spoon else 2))
    beta_normal = np.arctan(np.sin(alpha) / np.tan(np.radians(stem_deg)))
    assert end.x_m == approx(stem_m, abs=allowed_deg / 10)
    assert end.stem_angle_deg == approx(stem_deg, abs=allowed_deg)
    assert end.alpha_deg(aft) == approx(np.degrees(alpha), abs=allowed_deg)
    assert end.beta_normal_deg(aft) == approx(np.degrees(beta_normal), abs=allowed_deg)
    centres = triangles.mean(axis=1)  # no fin hangs under the stem
    assert raked(centres[:, 0] - 2, centres[:, 2], *bow).min() > 0


def test_waterlines_do_not_bulge_at_a_steep_stem():
    """A slim forefoot under a flare, and then a section that starts above the water."""
    slim = np.array([[0, 0], [0.4, 1], [0.4, 5], [8, 12]])
    sections = [Section(x, slim) for x in (0, 10, 20, 30)]
    side = HullSurface(loft([*sections, Section(31, np.array([[0, 7], [7, 12]]))]))
    x, z = np.meshgrid(np.linspace(30, 31, 21), np.linspace(1, 4.5, 15))
    assert np.nanmax(side.half_breadth(x, z)) == approx(0.4, abs=0.02)


def millimetres(table):
    return [[c if isinstance(c, str) else round(1000 * c, 1) for c in row] for row in table]


NUMBERED = rows("", range(21), [f"WL-{k}" for k in range(10)])
LETTERED = rows("Station", range(21), "ABCDEFGHIJ")
HALVES = rows("", [f"St {k // 2}{'½' * (k % 2)}" for k in range(21)], NUMBERED[0][1:])
GROUPED = [[c if c == "x" else f"{c:,.0f}" for c in row] for row in millimetres(rows())]
WAYS = {
    "semicolons": lambda p: read(written(p / "a.CSV", rows(), ";", ",", "Lines plan, rev. 2\n\n")),
    "workbook": lambda p: read(workbook(p / "a.xlsx", rows("x, m"))),
    "millimetres": lambda p: read(written(p / "a.txt", millimetres(rows()), "\t"), "mm"),
    "spacings": lambda p: read(written(p / "a.txt", NUMBERED, "\t"), "m", 5, 1),
    "blanks": lambda p: read(written(p / "a.txt", NUMBERED, " "), "m", 5, 1),
    "lists": lambda p: read(written(p / "a.csv", NUMBERED), "m", [*X], [*Z]),
    "turned": lambda p: read(written(p / "a.csv", zip(*NUMBERED, strict=True)), "m", 5, 1),
    "indented": lambda p: read(workbook(p / "a.xlsx", [[None, None, *row] for row in rows()])),
    "particulars": lambda p: read(written(p / "a.csv", rows(), title="L=100,B=16,T=6\n")),
    "lettered": lambda p: read(written(p / "a.csv", LETTERED), "m", 5, [*Z]),
    "halves": lambda p: read(written(p / "a.csv", HALVES), "m", 10, 1),
    "thousands": lambda p: read(written(p / "a.csv", GROUPED, ";"), "mm"),
    "exponents": lambda p: read(
        written(p / "a.csv", rows(waterlines=[f"{z:.0f}E+000" for z in Z]))
    ),
    "from the bow": lambda p: read(written(p / "a.csv", [rows()[0], *rows()[:0:-1]])),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_table_as_people_have_it(tmp_path, way):
    clean, found = (
        HullSurface(read(written(tmp_path / "b.csv", rows()))),
        HullSurface(WAYS[way](tmp_path)),
    )
    x, z = np.meshgrid(X[1:-1] + 1, Z[1:] - 0.5)
    assert found.half_breadth(x, z) == approx(clean.half_breadth(x, z), abs=1e-3)


def changed(row, column, cell):
    table = rows()
    table[row][column] = cell
    return table


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        (NUMBERED, {}, "does not say where its stations lie. Give hull.stations_m"),
        (NUMBERED, {"stations": 5}, "where its waterlines lie"),
        (
            NUMBERED,
            {"stations": [0, 5], "waterlines": 1},
            "21 stations, but hull.stations_m lists 2",
        ),
        (changed(5, 4, "4.2x"), {}, "line 6: a half-breadth is '4.2x'"),
        (changed(5, 4, "nan"), {}, "line 6: a half-breadth is 'nan'"),
        (changed(5, 4, -1), {}, "line 6: a half-breadth is negative"),
        (changed(5, 4, ""), {}, "line 6: a half-breadth is missing"),
        (changed(5, 0, 90), {}, "its stations are not in order"),
        (changed(21, 0, "FP"), {}, "'FP' gives no position"),
        (changed(5, 6, 49.8), {}, "line 6: a half-breadth is 49.8, and those around it"),
        (changed(5, 6, 0.498), {}, "line 6: a half-breadth is 0.498, and those around it"),
        (changed(5, 4, "9" * 400), {}, "line 6: a half-breadth .* is too large"),
        (rows(waterlines=NUMBERED[0][1:]), {}, "'WL-9' may be a position, or only a number"),
        (rows()[1:], {"stations": 1, "waterlines": [*Z]}, "line 1: no row above it names"),
        ([rows()[0], *([x, *0 * Z] for x in X)], {}, "no half-breadth above 0"),
        (rows()[:4], {}, "it has 3 sections"),
        ([], {}, "no table of half-breadths"),
    ],
)
def test_a_bad_table_is_named(tmp_path, table, keys, words):
    with pytest.raises(InputError, match=f"a.csv: .*{words}"):
        read(written(tmp_path / "a.csv", table), **keys)


def shipx(path):
    lines = ["Wigley", "", "", "", "100"]
    for number, x in enumerate(X, start=1):
        z = np.linspace(9, 0, 28)
        lines += [str(number), str(x - 50), "29", "0 9"]
        lines += [f"{y:.5f} {height:.5f}" for y, height in zip(wigley(x, z), z, strict=True)]
    path.write_text("\r\n".join(lines))
    return path


def test_shipx_sections_give_the_closed_form_and_a_cut_file_is_refused(tmp_path):
    path = shipx(tmp_path / "a.mgf")
    surface = HullSurface(read(path, None))
    assert surface.volume_below(Waterline(6, 6, 50)) == approx(WIGLEY_M3, rel=0.005)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="section 21 is cut short"):
        read(path, None)
    path.write_text("\n".join(path.read_text().splitlines()[: 5 + 15 * 32]))
    with pytest.raises(InputError, match="100 long, but its sections span only 70"):
        read(path, None)


def test_a_workbook_s_fault_names_the_sheet_that_was_read(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", rows()))
    book.active = book.create_sheet("Read me")
    book.save(path)
    with pytest.raises(InputError, match="The sheet 'Read me' was read"):
        read(path)


@pytest.mark.public_data
def test_the_public_supply_vessel(tmp_path, public):
    hull = {"geometry": public / "hulls" / "supply.mgf", "uiwl_m": 6, "liwl_m": 5}
    ship = {"name": "Supply", "ice_class": "PC7"}
    found = values(apply_rules(tmp_path, ship=ship, hull=hull | {"forward": "-x"}))
    assert found["hull.displacement"] == approx(6362, rel=0.01)  # as its source gives it
    assert found["hull.breadth"] == approx(19.2, abs=0.01)
    with pytest.raises(InputError, match="forward"):
        apply_rules(tmp_path, ship=ship, hull=hull)


@pytest.mark.public_data
def test_the_public_table_against_simpson_s_rule(tmp_path, public):
    from scipy.integrate import simpson

    path = public / "hulls" / "half-breadths.txt"
    hull = {"geometry": path, "unit": "m", "stations_m": 7.3, "waterlines_m": 1.5}
    ship = {"name": "Table", "ice_class": "PC7"}
    found = values(apply_rules(tmp_path, ship=ship, hull=hull | {"uiwl_m": 6, "liwl_m": 5}))
    y = np.loadtxt(path, skiprows=1)[:, 1:6]
    assert found["hull.displacement"] == approx(
        2.05 * simpson(simpson(y, dx=1.5), dx=7.3), rel=0.01
    )


def area_m2(triangles):
    return np.linalg.norm(area_vectors(triangles), axis=1).sum()


def rhino(path, add, unit="Meters"):
    model = rhino3dm.File3dm()
    model.Settings.ModelUnitSystem = getattr(rhino3dm.UnitSystem, unit)
    add(model)
    model.Write(str(path), 7)
    return [path]


def mesh_of(triangles):
    mesh = rhino3dm.Mesh()
    for point in triangles.reshape(-1, 3).tolist():
        mesh.Vertices.Add(*point)
    for k in range(len(triangles)):
        mesh.Faces.AddFace(3 * k, 3 * k + 1, 3 * k + 2)
    return mesh


BALL = rhino3dm.Sphere(rhino3dm.Point3d(0, 0, 0), 2)


def test_rhino_s_meshes_in_its_own_unit_without_what_is_hidden(tmp_path):
    def add(model):
        hidden = rhino3dm.ObjectAttributes()
        hidden.Visible = False
        model.Objects.AddMesh(mesh_of(1000 * wedge_hull()))
        model.Objects.AddSphere(BALL, hidden)

    found = read_triangles(rhino(tmp_path / "a.3DM", add, "Millimeters"))
    assert found == approx(wedge_hull(), abs=1e-4)


def test_rhino_s_untrimmed_surfaces_and_blocks(tmp_path):
    def add(model):
        model.Objects.AddSurface(BALL.ToNurbsSurface())
        ball, origin = (BALL.ToBrep(),), rhino3dm.Point3d(0, 0, 0)
        block = model.InstanceDefinitions.Add(
            "b", "", "", "", origin, ball, (rhino3dm.ObjectAttributes(),)
        )
        moved = rhino3dm.Transform.Translation(10, 0, 0)
        model.Objects.AddInstanceObject(
            rhino3dm.InstanceReference(model.InstanceDefinitions[block].Id, moved)
        )

    found = read_triangles(rhino(tmp_path / "a.3dm", add))
    assert area_m2(found) == approx(2 * 4 * np.pi * 2**2, rel=1e-3)
    assert (found[:, :, 0].min(), found[:, :, 0].max()) == approx((-2, 12), abs=1e-3)


# In a process of its own, since a face and Python would both free its stored mesh.
DISC = """
import os, sys, rhino3dm as r
disc, mesh = r.Brep.CreateTrimmedPlane(r.Plane.WorldXY(), r.Circle(1).ToNurbsCurve()), r.Mesh()
for point in ((1, 0, 0), (0, 1, 0), (-1, 0, 0)):
    mesh.Vertices.Add(*point)
mesh.Faces.AddFace(0, 1, 2)
bare, meshed = r.File3dm(), r.File3dm()
bare.Objects.AddBrep(disc)
disc.Faces[0].SetMesh(mesh, r.MeshType.Render)
meshed.Objects.AddBrep(disc)
bare.Write("bare.3dm", 7), meshed.Write("meshed.3dm", 7)
os._exit(0)
"""


def test_a_trimmed_surface_needs_its_stored_mesh(tmp_path):
    subprocess.run([sys.executable, "-c", DISC], cwd=tmp_path, check=True)
    with pytest.raises(InputError, match="trimmed surface with no stored mesh"):
        read_triangles([tmp_path / "bare.3dm"], "m")
    assert area_m2(read_triangles([tmp_path / "meshed.3dm"], "m")) == 1


@pytest.mark.parametrize("name", ["a.3dm", "a.stl.gz", "a.xlsx"])
def test_a_damaged_file_is_named(tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04 no such thing")
    with pytest.raises(InputError, match=name):
        apply_rules(tmp_path, hull={"geometry": name, "unit": "m", "uiwl_m": 6, "liwl_m": 5})


def test_packed_geometry(tmp_path):
    for path, unit in (
        (save(tmp_path / "a.stl", wedge_hull()), "m"),
        (SAMPLES / "blade.step", None),
    ):
        packed = tmp_path / f"{path.name}.GZ"
        packed.write_bytes(gzip.compress(path.read_bytes()))
        assert np.array_equal(read_triangles([packed], unit), read_triangles([path], unit))


def test_a_blade_s_table_in_a_workbook(tmp_path):
    def cell(text):
        return float(text) if text.lstrip("-").replace(".", "").isdigit() else text

    lines = [line.split(",") for line in plain()]
    text = blade_tables.read_table(written(tmp_path / "a.csv", lines))
    book = blade_tables.read_table(
        workbook(tmp_path / "a.xlsx", [[*map(cell, row)] for row in lines])
    )
    assert [(s.radius, s.chord) for s in book.sections] == [
        (s.radius, s.chord) for s in text.sections
    ]
