"""Projects that name the analyst's own model."""

import re
from dataclasses import replace

import meshio
import numpy as np
import pytest
from helpers import SHIP, apply_rules, undrawn_cli, values, write_project
from model_files import OWN_KEYS, grillage, scrambled, write_bdf, write_inp, write_msh
from pytest import approx
from shapes import save, wedge_hull

import icebelt
from icebelt import InputError

OWN = OWN_KEYS | {
    "coated": True,
    "x_m": [2.4, 7.2],
    "z_m": [2, 4],
    "patches": [{"x_m": 4.4, "z_m": 3}],
}
# The same grillage as built: coated Mi in PC5 adds 2 mm to the shell, and 1 mm to the members.
GENERATED = {key: OWN[key] for key in ("area", "yield_mpa", "coated", "patches")} | {
    "name": "own",
    "x_m": [0, 9.6],
    "z_m": [0, 6],
    "edges": "fixed",
    "mesh_mm": 150,
    "plate_mm": 26,
    "frames": {"spacing_mm": 400, "profile": "FB 300x21"},
    "web_frames": {"spacing_mm": 2400, "profile": "T 900x17/200x21"},
    "stringers": {"z_m": [2, 4], "profile": "T 600x17/200x21"},
}
BALTIC = {"ice_class": "IA", "displacement_t": 12000, "engine_power_kw": 6000}
MESH = grillage(200)


def usage(results):
    return {id: check.utilisation for id, check in results.checks.items()}


def solve(folder, keys, **sections):
    return icebelt.run(
        icebelt.load(write_project(folder, structure=[keys], **sections)), solver="builtin"
    )


@pytest.fixture
def folder(tmp_path):
    write_bdf(tmp_path / "side.bdf", MESH)
    return tmp_path


@pytest.mark.parametrize(("ship", "area"), [(SHIP, "Mi"), (BALTIC, "midbody")])
def test_the_formulas_see_what_they_see_in_a_generated_side(folder, ship, area):
    thicker = {"member_corrosion_mm": 1, "area": area}
    own = apply_rules(
        folder, ship=ship, structure=[OWN | thicker | {"x_m": [0, 9.6], "z_m": [0, 6]}]
    )
    generated = apply_rules(folder, ship=ship, structure=[GENERATED | thicker])
    assert usage(own) == approx(usage(generated), rel=1e-6)
    assert own.values["structure.own.shell_addition"].value == 2


def test_a_gross_model_loses_its_additions(folder):
    net = solve(folder, OWN)
    sets = {f"PSHELL {n + 1}": t for n, t in enumerate([26, 21, 17, 21, 17, 21])}
    gross = solve(folder, OWN | {"thickness": "gross", "thickness_mm": sets})
    assert usage(gross) == approx(usage(net), rel=1e-6)
    assert values(gross) == approx(values(net), rel=1e-6)
    shell, members = 4.8 * 2 * 26, 10 * 2 * 0.3 * 21 + 3 * 2 * (0.9 * 17 + 0.2 * 21)
    members += 2 * 4.8 * (0.6 * 17 + 0.2 * 21)
    assert net.values["structure.own.mass"].value == approx(7.85e-3 * (shell + members))


def test_beams_lose_theirs_and_take_a_named_profile(tmp_path):
    mesh = grillage(200, beams=True)
    write_inp(tmp_path / "side.inp", mesh)
    write_msh(tmp_path / "side.msh", scrambled(mesh))
    gross = OWN | {"model": "side.inp", "thickness": "gross"}
    thinned = solve(tmp_path, gross)
    named = gross | {"model": "side.msh", "supports": {"edges": "pinned"}}
    named = solve(tmp_path, named | {"profiles": {"FRAMES": "FB 300x20"}})
    area = "structure.own.frame_shear_area"
    assert named.checks[area].capacity == approx(thinned.checks[area].capacity)
    # The named bar stands on the plate's face, and the file's may stand on its middle.
    assert usage(named) == approx(usage(thinned), rel=0.08)


def test_beams_with_no_shape_never_pass(tmp_path):
    path = write_bdf(tmp_path / "side.bdf", grillage(200, beams=True), form="free")
    general = r"PBAR,\1,1,6000.,4.5+7,2.+5,7.7+5\n"
    path.write_text(re.sub(r"PB(?:AR|EAM)L,(\d+),.*\n\+.*\n", general, path.read_text()))
    results = solve(tmp_path, OWN)
    for name in ("frame_section", "web_shear", "flange_stress", "buckling"):
        check = results.checks[f"structure.own.{name}"]
        assert check.status == "not_assessed" and "`profiles`" in check.reason
    assert "structure.own.frame_modulus" not in results.checks
    with pytest.raises(InputError, match=r"thickness: the beams of .* have no shape"):
        solve(tmp_path, OWN | {"thickness": "gross"})


def test_a_port_side_on_a_hull_finds_its_area_and_its_sea(folder):
    flat = solve(folder, OWN)
    write_bdf(
        folder / "port.bdf", replace(MESH, points=MESH.points * [1, -1, 1] + [40_000, 8000, 2500])
    )
    hull = {
        "geometry": save(folder / "hull.stl", wedge_hull()),
        "unit": "m",
        "uiwl_m": 6,
        "liwl_m": 5,
    }
    hull |= {"aft_perpendicular_m": 0}
    keys = OWN | {"model": "port.bdf", "outboard": None, "area": None, "x_m": [42.4, 47.2]}
    keys |= {"z_m": [4.5, 6.5], "patches": [{"x_m": 44.4, "z_m": 5.5}]}
    port = solve(folder, keys, hull=hull)
    assert usage(port) == approx(usage(flat), rel=1e-3)
    mesh = meshio.read(folder / "out" / "structure-own.vtu")
    assert mesh.point_data["displacement_mm"][:, 1].min() == approx(
        -port.values["structure.own.deflection"].value, rel=0.01
    )
    assert set(mesh.point_data["node_id"]) == set(MESH.node_ids)
    write_bdf(
        folder / "port.bdf", replace(MESH, points=MESH.points * [1, -1, 1] + [40_000, 6000, 2500])
    )
    with pytest.raises(InputError, match=r"model: its shell lies up to 2.00 m from the hull's"):
        solve(folder, keys, hull=hull)


def test_a_thin_strake_governs_the_plate(folder):
    low = (MESH.part == "shell") & (MESH.points[MESH.cells, 2].mean(axis=1) < 2600)
    write_inp(folder / "side.inp", MESH)
    ids = "\n".join(map(str, MESH.cell_ids[low]))
    (folder / "whole.inp").write_text(f"*INCLUDE, INPUT=side.inp\n*ELSET, ELSET=strake\n{ids}\n")
    keys = OWN | {"model": "whole.inp", "thickness_mm": {"strake": 18}}
    for z_m, built in (([2, 4], 20), ([2.6, 4], 26)):
        results = apply_rules(folder, structure=[keys | {"z_m": z_m}])
        assert results.checks["structure.own.plate"].capacity == built
    assert {"whole.inp", "side.inp"} <= set(results.inputs)


def test_a_small_model_says_that_the_patch_cannot_reach(folder):
    results = solve(folder, OWN | {"x_m": [0.4, 1.2], "z_m": [2.8, 3.2], "patches": None})
    assert any("short of the assessed part" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"model": "none.bdf"}, "model: there is no file"),
        ({"unit": None}, "unit: it is missing"),
        ({"outboard": None}, "outboard: it is missing"),
        ({"outboard": "+y"}, "outboard: the members stand on the sea's side"),
        ({"x_m": [50, 60]}, "x_m: the model's shell lies at x = 0 to 9.6 m"),
        ({"plate_mm": 20}, "plate_mm: it does not go with `model`"),
        ({"thicknes": "net"}, "thicknes: there is no such key. Did you mean `thickness`"),
        ({"frames": {"bracket": True}}, "frames.bracket: .*Did you mean `brackets`"),
        ({"sets": {"frames": "PSHEL 2"}}, "sets.frames: .* Did you mean 'PSHELL 2'"),
        ({"supports": {"edges": "glued"}}, "supports.edges: 'glued' is no support"),
        ({"model": "side.msh"}, 'thickness_mm: .* shells have none.*"shell" = 24'),
        ({"model": "thick.msh"}, "supports: the model has none"),
        ({"thickness": "gross", "thickness_mm": {"PSHELL 1": 2.5}}, "thickness: nothing is left"),
    ],
)
def test_bad_keys_are_named(folder, keys, said):
    write_msh(folder / "side.msh", MESH, thickness=False)
    write_msh(folder / "thick.msh", MESH)
    with pytest.raises(InputError, match=rf"project.toml: structure\[own\].{said}"):
        solve(folder, OWN | keys)


def test_rules_shows_the_members_and_the_mesh(tmp_path):
    doubled = np.r_[MESH.points, MESH.points[MESH.cells[900, :1]]]
    cells = MESH.cells.copy()
    cells[900, 0] = len(MESH.points)
    mesh = replace(MESH, points=doubled, node_ids=np.r_[MESH.node_ids, 77777], cells=cells)
    write_bdf(tmp_path / "side.bdf", mesh)
    done = undrawn_cli(
        "rules",
        write_project(tmp_path, structure=[OWN | {"thickness": None}]),
        "--classes",
        "PC6,IA",
    )
    assert "doubled nodes: 1, where none is wanted" in done.stdout
    assert "the model is taken as net" in done.stdout
    results = icebelt.Results.read(tmp_path / "out" / "results.json")
    assert [row[:5] for row in results.tables["structure.own.found"].rows] == [
        ["frame", "FB 300x20", "shells", 2.0, 0.4],
        ["stringer", "T 600x16/200x20", "shells", 2.4, 2.0],
        ["web frame", "T 900x16/200x20", "shells", 6.0, 2.4],
    ]
    assert (tmp_path / "out" / results.pictures["structure.own.found"].file).is_file()
