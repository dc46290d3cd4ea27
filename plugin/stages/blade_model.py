"""The mesh that icebelt makes of a blade."""

import numpy as np

from icebelt.cache import OFF, Cache
from icebelt.meshing.blade_cuts import shaft_frame
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import CLAMP_BAND, BladeMesh, mesh_blade
from icebelt.meshing.blade_skin import clamped_in_fillet, held_nodes
from icebelt.meshing.blade_tets import CadFiles, hub_lines, mesh_tets
from icebelt.meshing.cad_solid import BRICKS
from icebelt.meshing.geometry import BREP, IGES, METRES, STEP, declared_metres, read_triangles
from icebelt.meshing.material import Material
from icebelt.project.propeller import Propeller
from icebelt.rules.blade_materials import MATERIALS
from icebelt.rules.errors import InputError

ELEMENTS = {
    "tetra": "4-node tetrahedra",
    "tetra10": "10-node tetrahedra",
    "hexahedron": "8-node bricks",
    "hexahedron20": "20-node bricks",
}


def blade_metal(keys: Propeller) -> Material:
    assert keys.material
    typical = MATERIALS[keys.material]
    poisson = typical.poisson if keys.poisson is None else keys.poisson
    return Material("blade_metal", keys.youngs_mpa or typical.youngs_mpa, poisson)


def generated_mesh(
    keys: Propeller, form: BladeForm, finer: float = 1.0, cache: Cache = OFF
) -> BladeMesh:
    """`finer` multiplies the project's refinement. Bricks are made as fast as they are read."""
    metal, refinement = blade_metal(keys), keys.mesh_refinement
    if keys.mesh == "bricks":
        return mesh_blade(form, metal, finer * refinement)
    files, hubs = _cad_files(keys), []
    if form.cuts.hub_radius or keys.hub_diameter_m:
        triangles = cache.call("triangles", read_triangles, files.paths, keys.unit, keys.scale)
        triangles = shaft_frame(triangles, files.forward, files.shaft_point_m)
        hubs = hub_lines(form, triangles, (keys.hub_diameter_m or 0) / 2)
    inputs = files, form, hubs, metal, refinement, finer
    return cache.call("blade mesh", mesh_tets, *inputs, title="the blade's mesh")


def _cad_files(keys: Propeller) -> CadFiles:
    paths, metres = keys.geometry or [], set()
    for path in paths:
        if (suffix := path.suffix.lower()) not in IGES + STEP + BREP:
            raise InputError(
                f"tetrahedra are made of a CAD solid, and {path.name} is none",
                key="mesh",
                cure=f"Name an unpacked STEP, IGES or BREP file in `geometry`. {BRICKS}",
            )
        if suffix in BREP:
            metres.add(METRES[keys.unit or "mm"])
        else:  # gmsh turns these into millimetres
            metres.add(METRES[keys.unit] / declared_metres(path) / 1000 if keys.unit else 0.001)
    if not np.allclose(min(metres), max(metres), atol=0):
        problem = "the files declare different units, so they cannot be sewn together"
        raise InputError(problem, key="mesh", cure=f"Export them as one solid. {BRICKS}")
    return CadFiles(paths, min(metres) * keys.scale, keys.forward, np.array(keys.shaft_point_m))


def describe_mesh(mesh: BladeMesh) -> tuple[str, str]:
    """The elements' name, and sentences on the clamp and on what is judged."""
    model, judged = mesh.model, mesh.radius[mesh.judged].min()
    held, low = mesh.radius[held_nodes(model)], clamped_in_fillet(model)
    span = " to ".join(dict.fromkeys(f"{r:.3f}R" for r in np.sort(held)[:: max(len(held) - 1, 1)]))
    padded = model.source is None and "hub" in model.element_sets
    if padded:
        clamp = f"The blade stands on a pad of its own metal for the hub, clamped at {span}."
    elif len(held):
        clamp = f"The blade is clamped at {span}."
    else:
        clamp = "The blade is taken to be clamped where its surface faces the shaft."
    if padded or low or judged < mesh.root - CLAMP_BAND / 3:
        scope = (
            f"It is judged from {judged:.3f}R outwards, root fillet included, but not within "
            f"{CLAMP_BAND}R of where it meets its support steeply, since stress is singular there."
        )
        scope += " A rigid clamp right under a small fillet lowers its stress." * low
    else:
        scope = (
            f"Stress at a clamp is singular, so it is judged from {judged:.3f}R outwards. "
            "The root fillet itself is not judged."
        )
    return ELEMENTS[model.cell_type], f"{clamp} {scope}"
