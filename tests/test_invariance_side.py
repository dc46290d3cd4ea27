"""A side gives the same figures wherever it lies, and however its model is written."""

from dataclasses import replace

import meshio
import numpy as np
import pytest
from helpers import FLAT_SIDE, SHIP, write_project
from model_files import UNITS, WRITERS, grillage, scrambled
from pytest import approx
from restated import figures, slow_after
from test_own_model import BALTIC, OWN

import icebelt

STRINGER = {"z_m": [1.0], "profile": "T 400x14/120x16"}
SIDES = {
    "baltic": (BALTIC, FLAT_SIDE | {"stringers": STRINGER, "area": "midbody"}),
    "longitudinal": (SHIP, FLAT_SIDE | {"framing": "longitudinal"}),
    "swept": (SHIP, FLAT_SIDE | {"patches": None}),
    "detailed": (
        SHIP,
        FLAT_SIDE
        | {
            "mesh_mm": None,
            "frames": FLAT_SIDE["frames"] | {"bracket": {"arm_mm": 200, "thickness_mm": 12}},
            "web_frames": FLAT_SIDE["web_frames"]
            | {"holes": {"diameter_mm": 150, "spacing_mm": 1000}},
        },
    ),
}
MODELS = {  # the elements, the shell's curve along x in 1/mm, and the rules
    "quads": ({}, 4e-5, BALTIC),
    "triangles": ({"triangles": True}, 4e-5, SHIP),
    "quadratic": ({"quadratic": True}, 4e-5, SHIP),
    "beams": ({"beams": True}, 0, BALTIC),
}


def solve(folder, ship, keys):
    project = icebelt.load(write_project(folder, ship=ship, structure=[keys]))
    return figures(icebelt.run(project, solver="builtin"))


def shifted(keys, dx, dz):
    moved = {"x_m": [x + dx for x in keys["x_m"]], "z_m": [z + dz for z in keys["z_m"]]}
    if "stringers" in keys:
        moved["stringers"] = keys["stringers"] | {"z_m": [z + dz for z in STRINGER["z_m"]]}
    if keys["patches"]:
        moved["patches"] = [{"x_m": p["x_m"] + dx, "z_m": p["z_m"] + dz} for p in keys["patches"]]
    return keys | moved


@pytest.mark.parametrize("name", slow_after(1, SIDES))
def test_a_flat_side_anywhere_along_and_up_the_ship(tmp_path, name):
    ship, keys = SIDES[name]
    dx, dz = np.random.default_rng(len(name)).uniform([-20, 0], [300, 15]).round(4).tolist()
    known = solve(tmp_path, ship, keys)
    assert solve(tmp_path, ship, shifted(keys, dx, dz)) == approx(known, rel=1e-5)


@pytest.mark.parametrize("name", slow_after(0, ["baltic", "longitudinal"]))
def test_a_mirrored_patch_on_a_symmetric_side(tmp_path, name):
    ship, keys = SIDES[name]
    known, *mirrored = (
        solve(tmp_path, ship, keys | {"patches": [{"x_m": x, "z_m": z}]})
        for x, z in ((0.53, 0.7), (1.07, 0.7), (0.53, 1.3))
    )
    assert mirrored == [approx(known, rel=1e-5)] * 2


@pytest.mark.parametrize("name", slow_after(1, MODELS))
def test_an_own_model_in_any_order_winding_unit_side_and_format(tmp_path, name):
    options, curve, ship = MODELS[name]
    mesh, random = grillage(400, **options), np.random.default_rng(len(name))
    x, _, z = mesh.points.T
    mesh.points[:, 1] += np.round(curve * (x**2 / 2 + (6000 - z) ** 2 / 4), 2) - 8000
    keys = OWN | {"area": "Mi" if ship is SHIP else "midbody"}

    def assess(mesh, form, unit, sea=-1):
        WRITERS[form](tmp_path / f"side.{form}", mesh, unit)
        given = {"model": f"side.{form}", "unit": unit, "outboard": "+y" if sea > 0 else "-y"}
        found = solve(tmp_path, ship, keys | given)
        moved = meshio.read(tmp_path / "out" / "structure-own.vtu").point_data["displacement_mm"]
        assert (-sea * moved[:, 1]).max() > 5 * (sea * moved[:, 1]).max()  # it is pushed inboard
        return found

    known = assess(mesh, "inp", "mm")
    if ship is SHIP:  # Mi has an area factor of 0.5 in PC5
        assert known["structure.own.force"] == approx(0.5 * known["load.nonbow.force"])
    # The writers put beams on the +y side of the shell, so those stay to starboard.
    for form, sea in (("bdf", -1 if name == "beams" else 1), ("inp", -1)):
        other = scrambled(replace(mesh, points=mesh.points * [1, -sea, 1]), random.integers(99))
        assert assess(other, form, str(random.choice([*UNITS])), sea) == approx(known, rel=1e-5)


@pytest.mark.slow
def test_a_clamped_strip_at_its_edge(tmp_path):
    """p s²/(2 t²). Elements are read at their centres, so a parabola carries that to the frame."""
    keys = FLAT_SIDE | {"x_m": [0, 1.2], "z_m": [0, 1.6], "plate_mm": 12, "edges": "fixed"}
    keys |= {"frames": {"spacing_mm": 400, "profile": "FB 400x61"}, "web_frames": None}
    patch = {"x_m": 0.6, "z_m": 0.8, "width_m": 1.2, "height_m": 1.6, "pressure_mpa": 0.2}
    icebelt.run(
        icebelt.load(
            write_project(tmp_path, structure=[keys | {"mesh_mm": 25, "patches": [patch]}])
        )
    )
    mesh = meshio.read(tmp_path / "out" / "structure-side.vtu")
    centres, away = mesh.points[mesh.cells[0].data].mean(axis=1), np.array([0.5, 1.5, 2.5]) * 0.025
    row = [np.linalg.norm(centres - [0.4 + x, 0, 0.79], axis=1).argmin() for x in away]
    found = np.polyfit(away, mesh.cell_data["surface_von_mises_mpa"][0][row], 2)[-1]
    # The net plate is 10 mm, and ν times the stress acts along the strip. The frames give a little.
    assert found == approx(0.2 * 400**2 / (2 * 10**2) * np.sqrt(1 - 0.3 + 0.09), rel=0.03)
