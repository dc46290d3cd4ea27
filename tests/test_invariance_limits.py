"""Sizes that each look valid, but would make a model that no computer holds."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from helpers import BLADE, FLAT_SIDE, write_project
from model_files import grillage, write_bdf
from shapes import helical_blade, save, wedge_hull
from test_own_model import OWN

# Each project may take 300 MB more than the imports did, so one that is refused late runs out.
CAPPED = """
import json, resource, sys
import icebelt, icebelt.pipeline, scipy.interpolate, scipy.sparse.csgraph, trimesh

pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, [pages * resource.getpagesize() + 300 * 2**20] * 2)
resource.setrlimit(resource.RLIMIT_CPU, [120] * 2)
for path in sys.argv[1:]:
    try:
        said = icebelt.run(icebelt.load(path), solver="builtin").verdict
    except Exception as error:
        said = f"{type(error).__name__}: {error}"
    print(json.dumps(said), flush=True)
"""
ELEMENTS = r"mesh_mm: the model would have about [\d,]+ elements or more, and 1,000,000 is the most"
HULL = {"geometry": "../hull.stl", "unit": "m", "uiwl_m": 6, "liwl_m": 5}
PROPELLER = BLADE | {"geometry": "../blade.stl", "unit": "m"}
LONG = {"x_m": [0, 600]}


def side(**keys):
    return {"structure": [FLAT_SIDE | keys]}


def frames(**keys):
    return FLAT_SIDE["frames"] | keys


def own(**keys):
    return {"structure": [OWN | {"model": "../side.bdf"} | keys]}


def stringers(count, top_m):
    heights = [top_m * (n + 1) / (count + 1) for n in range(count)]
    return {"z_m": [0, top_m], "stringers": {"z_m": heights, "profile": "T 400x14/120x16"}}


CASES = {
    "1 mm mesh": (side(mesh_mm=1), "mesh_mm: .*10"),
    "10 mm mesh": (side(mesh_mm=10, x_m=[0, 16]), ELEMENTS),
    "600 m side": (side(**LONG, z_m=[0, 10], mesh_mm=None), ELEMENTS),
    "601 m side": (side(x_m=[0, 601]), "x_m: 601 m is not between"),
    "close frames under a coarse mesh": (
        side(x_m=[0, 100], z_m=[0, 20], frames=frames(spacing_mm=100), mesh_mm=2000),
        ELEMENTS,
    ),
    "deep webs": (side(x_m=[0, 3.2], frames=frames(profile="FB 3000x20"), mesh_mm=10), ELEMENTS),
    "narrow flange": (
        side(x_m=[0, 40], z_m=[0, 10], frames=frames(profile="T 300x4/5x4")),
        ELEMENTS,
    ),
    "5000 stringers": (side(**stringers(5000, 60)), "stringers.z_m: a stringer is out of place"),
    "500 stringers": (side(**LONG, **stringers(500, 60)), "x_m: .* over 20,000 spans"),
    "1 mm patch": (side(patches=[{"x_m": 0.8, "z_m": 1, "width_m": 0.001}]), "width_m: .*0.01"),
    "long sweep": (
        side(**LONG, z_m=[0, 30], patches=None),
        r"x_m: it would take [\d,]+ patch positions, and 200,000 is the most",
    ),
    "many brackets": (
        side(
            x_m=[0, 80],
            frames=frames(tripping_brackets={"spacing_mm": 300, "thickness_mm": 10}),
            z_m=[0, 4],
        ),
        "frames.tripping_brackets: the model would have over 5,000",
    ),
    "own part too large": (own(x_m=[0, 960], z_m=[0, 600], patches=None), "x_m: it would take"),
    "own model in mm, as m": (own(unit="m", x_m=[0, 960], z_m=[0, 600]), "unit: .*than any ship"),
    "own model 1000 times as large": (own(model="../large.bdf"), "unit: .*than any ship"),
    "long hull": ({"hull": HULL | {"scale": 1000}}, "hull.unit: .*ships are 10 to 600 m"),
    "large propeller": ({"propeller": PROPELLER | {"scale": 1000}}, "unit: .*0.4 to 15 m"),
    "fine blade": ({"propeller": PROPELLER | {"mesh_refinement": 100}}, "mesh_refinement: .*4"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder, mesh = tmp_path_factory.mktemp("oversized"), grillage(400)
    save(folder / "hull.stl", wedge_hull())
    save(folder / "blade.stl", helical_blade())
    write_bdf(folder / "side.bdf", mesh)
    write_bdf(folder / "large.bdf", replace(mesh, points=1000 * mesh.points), form="free")
    paths = [write_project(folder / str(n), **keys) for n, (keys, _) in enumerate(CASES.values())]
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return dict(zip(CASES, map(json.loads, done.stdout.splitlines()), strict=True))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it caps the address space")
@pytest.mark.parametrize("name", CASES)
def test_it_is_refused_before_anything_is_made(outcomes, name):
    assert re.match(f"InputError: .*{CASES[name][1]}", outcomes[name]), outcomes[name]
