"""The reference grillage as the analyst's own model, however it is written."""

import meshio
import numpy as np
import pytest
from helpers import undrawn, write_project
from model_files import grillage, scrambled, write_bdf, write_inp, write_msh
from test_own_model import GENERATED, OWN

import icebelt

CHECKS = ("web_shear", "flange_stress", "buckling")
REFERENCE = {"x_m": 4.8, "z_m": 3, "width_m": 2.8, "height_m": 0.8, "pressure_mpa": 2}
WRITERS = {"bdf": write_bdf, "inp": write_inp, "msh": write_msh}


def answer(folder, mesh, form="bdf", unit="mm", solver="builtin", **keys):
    WRITERS[form](folder / f"side.{form}", mesh, unit)
    keys = OWN | {"model": f"side.{form}", "unit": unit} | keys
    keys |= {"supports": {"edges": "pinned"}} if form == "msh" else {}
    return icebelt.run(icebelt.load(write_project(folder, structure=[keys])), solver=solver)


def figures(results):
    found = {name: results.checks[f"structure.own.{name}"].demand for name in CHECKS}
    return found | {n: results.values[f"structure.own.{n}"].value for n in ("force", "deflection")}


SWEPT = {"x_m": [4, 5.6], "z_m": [2, 3], "patches": None}


@pytest.fixture(scope="module")
@undrawn()
def plain(tmp_path_factory):
    return figures(answer(tmp_path_factory.mktemp("plain"), grillage(200), **SWEPT))


@pytest.mark.parametrize("unit", ["mm", "m"])
@pytest.mark.parametrize("form", WRITERS)
def test_every_format_gives_one_answer(tmp_path, plain, form, unit, compare):
    mesh = scrambled(grillage(200), seed=len(form + unit) + ord(form[0]))
    found = figures(answer(tmp_path, mesh, form, unit, **SWEPT))
    name = max(found, key=lambda name: abs(found[name] / plain[name] - 1))
    label = f"Grillage swept from `.{form}` in {unit}, shuffled: the figure that differs most"
    compare(label, found[name] / plain[name], 1, 0.01)


def test_it_agrees_with_calculix_and_with_the_generated_grillage(tmp_path, compare):
    whole = {"x_m": [0, 9.6], "z_m": [0, 6], "patches": [REFERENCE]}
    own = answer(tmp_path, scrambled(grillage(100)), "inp", "m", "calculix", **whole)
    mesh = meshio.read(tmp_path / "out" / "structure-own.vtu")
    node = np.linalg.norm(mesh.points - [4.8, 0.9, 3], axis=1).argmin()
    moved = mesh.point_data["displacement_mm"][node, 1]
    compare("Grillage read from a shuffled `.inp` in m: deflection, mm", moved, 4.678, 0.005)
    keys = GENERATED | {"mesh_mm": 100, "patches": [REFERENCE]}
    generated = icebelt.run(
        icebelt.load(write_project(tmp_path, structure=[keys])), solver="builtin"
    )
    for name in CHECKS:
        label = f"Grillage read, against generated: {name.replace('_', ' ')}"
        compare(label, figures(own)[name], figures(generated)[name], 0.03)
