"""One blade in both meshes; and the pad under a fillet against a whole elastic hub."""

from dataclasses import replace

import numpy as np
import pytest
import scipy
from cad_blades import measured, write_blade
from solid_meshes import BRONZE, solid_model

from icebelt.loadcases.blade_cases import blade_case
from icebelt.meshing import blade_tets
from icebelt.meshing.blade_mesh import mesh_blade
from icebelt.meshing.blade_skin import locate_blade
from icebelt.meshing.cad_solid import mesh_solid
from icebelt.meshing.curved_tets import mended
from icebelt.postproc.stress import von_mises
from icebelt.rules.blade import blade_loads
from icebelt.solver.builtin import LinearSolver
from icebelt.stages.blade_model import blade_metal, generated_mesh

LOADS = blade_loads(700, 500, False, True)


def peaks(form, mesh, low, high=2.0, loads=LOADS):
    cases = [blade_case(form, mesh, load, "").case for load in loads]
    within = mesh.judged & (low < mesh.radius) & (mesh.radius < high)
    return [von_mises(s.stress_mpa[within]).max() for s in LinearSolver(mesh.model).solve(cases)]


def compare_meshes(compare, name, keys, form, allowed=0.05):
    """From 0.45R, which is a root's thickness from the clamp or more."""
    bricks, tets = mesh_blade(form, blade_metal(keys)), generated_mesh(keys, form)
    for load, *both in zip(LOADS, peaks(form, tets, 0.45), peaks(form, bricks, 0.45), strict=True):
        compare(f"{name}, case {load.number}: tets against bricks, MPa", *both, allowed)


def test_an_elliptic_blade(tmp_path, compare):
    path = write_blade(tmp_path / "blade.step")
    keys, form = measured(tmp_path, geometry=path, hub_diameter_m=1.2, mesh_refinement=1)
    compare_meshes(compare, "Elliptic blade", keys, form)


@pytest.mark.slow
@pytest.mark.public_data
@pytest.mark.parametrize(("refinement", "allowed"), [(1, 0.06), (1.4, 0.04)])
def test_the_four_faces_of_the_pptc(tmp_path, public, compare, refinement, allowed):
    """The default tetrahedra read 4.4 to 5.2 % low at the thin trailing edge, as gmsh's mesh falls
    there. Finer ones close in on the bricks."""
    faces = sorted((public / "propellers").glob("pptc-blade-*.iges"))
    keys = {"scale": 16, "blades": 5, "hub_diameter_m": 1.2, "mesh_refinement": refinement}
    name = f"PPTC, tets refined by {refinement:g}"
    compare_meshes(compare, name, *measured(tmp_path, geometry=faces, **keys), allowed)


@pytest.mark.slow
@pytest.mark.parametrize("fillet", [35, 100])
def test_a_fillet_on_its_pad_against_the_whole_hub(tmp_path, compare, fillet):
    path = write_blade(tmp_path / "blade.step", fillet=fillet, hub=(600, 600))
    keys, form = measured(tmp_path, geometry=path, mesh_refinement=1, poisson=BRONZE.poisson)
    order = blade_tets._order(blade_tets.CadFiles([path], 0.001, "+x", np.zeros(3)), form, [], 1, 1)
    far = np.mgrid[-700:701:70, -700:701:70, -700:701:70].reshape(3, -1).T
    far = far[scipy.spatial.KDTree(order.points).query(far)[0] > 300]
    coarse = {key: np.r_[getattr(order, key), [200] * len(far)] for key in ("sizes", "least")}
    points, cells, *_ = mesh_solid(replace(order, points=np.r_[order.points, far], **coarse))
    whole = solid_model("tetra10", mended(points, cells), cells, np.abs(points[:, 0]) > 699.9)
    known, padded = locate_blade(form, whole), generated_mesh(keys, form)
    found = [peaks(form, mesh, 0, 0.4, LOADS[:2]) for mesh in (padded, known)]
    for number, both in enumerate(np.transpose(found), start=1):
        # Two unstructured meshes of a fillet differ by 2 or 3 %.
        compare(f"Fillet of {fillet} mm, case {number}: pad against whole hub, MPa", *both, 0.05)
