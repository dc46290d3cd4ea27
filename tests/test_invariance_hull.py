"""A hull gives the same figures however its file holds it."""

import meshio
import numpy as np
import pytest
from helpers import FLAT_SIDE, SAMPLES, apply_rules, undrawn, write_project
from pytest import approx
from restated import FRAMES, along, cracked, figures, frame, in_any_unit, reordered, slow_after
from shapes import box, save, wedge_hull

import icebelt
from icebelt.meshing.geometry import read_triangles
from icebelt.meshing.gmsh_session import gmsh_model

SHIPS = [{"ice_class": "PC6"}, {"ice_class": "IA", "engine_power_kw": 6000}]
LINES = {"uiwl_m": [6.2, 6], "liwl_m": 5}
SAME = {"rel": 1e-4, "abs": 1e-4}  # an STL file holds seven digits


def assess(folder, path, ship=SHIPS[0], **keys):
    return figures(apply_rules(folder, ship=ship, hull={"geometry": path} | LINES | keys))


@pytest.fixture(scope="module")
@undrawn()
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    path = save(folder / "hull.stl", wedge_hull())
    return [assess(folder, path, ship, unit="m") for ship in SHIPS]


def restate(folder, port, seed):
    """The file and its keys. Seeds 0 to 23 take each pair of axes, and either half or both."""
    random, (forward, up) = np.random.default_rng(seed), FRAMES[7 * (seed + 1) % 24]
    sides = [[1, -1], [1], [-1]][seed % 3]
    triangles = np.concatenate([port * [1, side, 1] for side in sides])
    # A half within 1 % of its breadth of y = 0 is taken to belong there, but a whole hull is not.
    aside = random.choice([-1, 1]) * random.uniform(1, 50) / (500 if seed % 6 == 0 else 1)
    origin = np.array([random.uniform(-50, 50), aside, random.uniform(-50, 50)])
    placed = reordered(triangles + origin, random) @ frame(forward, up)
    numbers, keys = in_any_unit(placed, random)
    return save(folder / "hull.stl", numbers), keys | {"forward": forward, "up": up}, origin


@pytest.mark.parametrize("seed", slow_after(2, range(24)))
def test_units_axes_origin_side_and_winding(tmp_path, clean, seed):
    path, keys, _ = restate(tmp_path, wedge_hull(), seed)
    assert assess(tmp_path, path, SHIPS[seed % 2], **keys) == approx(clean[seed % 2], **SAME)


@pytest.mark.parametrize("seed", slow_after(0, [1, 4]))
def test_a_given_perpendicular_and_baseline_are_along_the_files_axes(tmp_path, seed):
    places = {"aft_perpendicular_m": 2, "baseline_m": 0.25}
    known = assess(tmp_path, save(tmp_path / "clean.stl", wedge_hull()), unit="m", **places)
    path, keys, (x, _, z) = restate(tmp_path, wedge_hull(), seed)
    keys["aft_perpendicular_m"] = (x + 2) * along(keys["forward"]).sum()
    keys["baseline_m"] = (z + 0.25) * along(keys["up"]).sum()
    assert assess(tmp_path, path, **keys) == approx(known, **SAME)


@pytest.mark.parametrize("ship", slow_after(1, [0, 1]))
def test_faces_a_tenth_of_a_millimetre_apart(tmp_path, clean, ship):
    path = save(tmp_path / "hull.stl", cracked(wedge_hull(whole=True), np.random.default_rng(ship)))
    found = assess(tmp_path, path, SHIPS[ship], unit="m")
    assert found == approx(clean[ship], rel=5e-4, abs=1e-4)  # a frame angle is a slope over 0.6 m


def as_cad(path, triangles_mm):
    """Each triangle is a loose face."""
    with gmsh_model("faces") as gmsh:
        occ = gmsh.model.occ
        for corners in triangles_mm:
            points = [occ.addPoint(*corner) for corner in corners]
            lines = [occ.addLine(points[k - 1], points[k]) for k in range(3)]
            occ.addPlaneSurface([occ.addCurveLoop(lines)])
        occ.synchronize()
        gmsh.write(str(path))
    return path


@pytest.mark.parametrize("name", slow_after(0, ["hull.step", "hull.iges", "hull.brep"]))
def test_cad_gives_what_stl_does(tmp_path, clean, name):
    path = as_cad(tmp_path / name, 1000 * wedge_hull())
    unit = "mm" if name.endswith("brep") else None
    assert assess(tmp_path, path, unit=unit) == approx(clean[0], **SAME)


@pytest.mark.slow
def test_a_curved_hull_as_step_and_as_a_restated_stl(tmp_path):
    triangles = read_triangles([SAMPLES / "hull.step"])
    path, keys, _ = restate(tmp_path, triangles[triangles[:, :, 1].mean(axis=1) > 0], 2)
    known = assess(tmp_path, SAMPLES / "hull.step")
    assert assess(tmp_path, path, **keys) == approx(known, **SAME)


def test_step_in_m_then_in_mm_then_stl_in_one_process(tmp_path):
    size = np.array([3.0, 2, 1])
    in_m, in_mm = (as_cad(tmp_path / f"{k}.step", box(0 * size, k * size)) for k in (1, 1000))
    in_m.write_text(in_m.read_text().replace(".MILLI.,.METRE.", "$,.METRE."))
    stl = save(tmp_path / "box.stl", box(0 * size, size))
    for path, unit in ((in_m, None), (in_mm, None), (stl, "m")):
        assert np.ptp(read_triangles([path], unit), axis=(0, 1)) == approx(size)


@pytest.mark.parametrize("seed", slow_after(0, [0, 2]))
def test_a_side_on_it_takes_the_full_force_inboard(tmp_path, seed):
    side = FLAT_SIDE | {"area": None, "x_m": [84, 85.6], "z_m": [5, 7]}
    side["patches"] = [{"x_m": 84.8, "z_m": 6}]

    def solve(path, **keys):
        hull = {"geometry": path} | LINES | keys
        project = write_project(tmp_path, ship=SHIPS[0], hull=hull, structure=[side])
        return figures(icebelt.run(icebelt.load(project), solver="builtin"))

    known = solve(save(tmp_path / "clean.stl", wedge_hull()), unit="m")
    path, keys, _ = restate(tmp_path, wedge_hull(), seed)
    found = solve(path, **keys)
    assert found == approx(known, rel=1e-4, abs=0.02)  # the mesh's distance from the file, in mm
    assert found["structure.side.force"] == approx(found["load.bow.force"], rel=1e-6)
    moved = meshio.read(tmp_path / "out" / "structure-side.vtu").point_data["displacement_mm"]
    assert moved[:, 1].max() > -3 * moved[:, 1].min()  # it is to starboard
