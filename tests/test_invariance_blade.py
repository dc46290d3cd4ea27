"""A blade gives the same figures however its file holds it."""

from dataclasses import replace

import numpy as np
import own_blades
import pytest
from helpers import BLADE, undrawn, write_project
from pytest import approx
from restated import (
    FRAMES,
    about_x,
    cracked,
    figures,
    frame,
    in_any_unit,
    renumbered,
    reordered,
    slow_after,
)
from shapes import helical_blade, save, whole_propeller
from solid_meshes import mapped_blade

import icebelt

KEYS = BLADE | {"mesh_refinement": 0.4, "convergence": False}
# Each is a small difference of two large figures, so it is held to 0.02 mm or 0.02 per cent.
SMALL = "propeller.surface_deviation", "blade.miner_difference"


def solve(folder, keys):
    project = icebelt.load(write_project(folder, propeller=keys))
    return figures(icebelt.run(project, solver="builtin"))


def assess(folder, triangles, **keys):
    path = save(folder / "blade.stl", triangles)
    return solve(folder, KEYS | {"geometry": path, "unit": "m"} | keys)


def near(known, rel, small=0.02):
    return {id: approx(v, abs=small) if id in SMALL else approx(v, rel) for id, v in known.items()}


def skewed(cap=True):
    """With skew and rake, so that no symmetry hides a swap of edges or sides."""
    blade = helical_blade(cap=cap)
    out = (np.hypot(blade[..., 1], blade[..., 2]) - 0.6) ** 2
    return about_x(blade, -0.2 * out) - out[..., None] * [0.1, 0, 0]


@pytest.fixture(scope="module")
@undrawn()
def clean(tmp_path_factory):
    return assess(tmp_path_factory.mktemp("clean"), skewed())


@pytest.mark.parametrize("seed", slow_after(1, range(6)))
def test_units_axes_origin_hand_turn_winding_and_count(tmp_path, clean, seed):
    """Each `forward` comes once. The first blade lies across the angle where π turns to −π."""
    random = np.random.default_rng(seed)
    forward, up = FRAMES[4 * (5 - seed) + random.integers(4)]
    blade, whole = skewed() * [1, 1, (-1) ** seed], seed % 3 == 1
    blade = about_x(whole_propeller(blade) if whole else blade, np.pi + 1.3 * seed)
    shaft = random.uniform(-5, 5, 3)
    numbers, keys = in_any_unit(reordered(blade, random) @ frame(forward, up) + shaft, random)
    found = assess(tmp_path, numbers, forward=forward, shaft_point_m=shaft.tolist(), **keys)
    # An STL file holds seven digits, and a hub's flat facets lie a little inside its circle.
    assert found == near(clean, 1e-3 if whole else 2e-4)


@pytest.mark.parametrize("fault", slow_after(1, ["no root cap", "missing triangles", "loose"]))
def test_a_flawed_file_gives_the_clean_files_figures(tmp_path, clean, fault):
    blade, rel, small = {
        "no root cap": (skewed(cap=False), 1e-6, 1e-6),
        # A hole is bridged by a straight line, and a crack moves a side by up to 0.05 mm in 40.
        "missing triangles": (np.delete(skewed(), [700, 701, 1300, 5000], axis=0), 2e-3, 0.1),
        "loose": (cracked(skewed(), np.random.default_rng(0)), 5e-3, 0.2),
    }[fault]
    assert assess(tmp_path, blade) == near(clean, rel, small)


@pytest.mark.slow
def test_one_surface_as_step_and_as_stl(tmp_path):
    assess(tmp_path, skewed(), export=["step", "stl"])
    step, stl = (
        solve(tmp_path / kind, KEYS | {"geometry": tmp_path / f"out/blade.{kind}", "unit": "mm"})
        for kind in ("step", "stl")
    )
    assert step == near(stl, 0.01, 0.5)  # their facets differ


def own(folder, model, name="a.inp", unit="mm", forward="+x"):
    keys = own_blades.KEYS | own_blades.placing(unit, forward) | {"youngs_mpa": 120e3}
    if name.endswith(".inp"):
        youngs = 120e3 * own_blades.UNITS_MM[unit] ** 2
        keys["model"] = own_blades.write_deck(folder / name, model, unit, forward, youngs)
    else:
        keys["model"] = own_blades.write_mesh(folder / name, model, unit, forward)
        keys |= {"supports": {"PSHELL 2": "x y z"}, "poisson": 0.33}
    return solve(folder, keys)


@pytest.mark.parametrize("kind", slow_after(0, ["hexahedron", "hexahedron20", "tetra10"]))
def test_an_own_mesh_in_any_order_unit_hand_and_format(tmp_path, kind):
    model, random = mapped_blade(own_blades.form(), kind, (10, 12, 1)), np.random.default_rng(2)
    known = own(tmp_path, model)
    for mirror, *written in ((1, "a.inp", "m", "+y"), (-1, "a.bdf", "mm", "-z")):
        other = renumbered(model, random, mirror)
        other = replace(other, points_mm=about_x(other.points_mm, random.uniform(0, 2 * np.pi)))
        assert own(tmp_path, other, *written) == near(known, 1e-4)
