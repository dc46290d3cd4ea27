"""Two shells, and a file of their results in each format. The real CalculiX writes its own."""

from dataclasses import replace

import meshio
import numpy as np
from exchange import ccx
from fe_models import load, plate

from icebelt.meshing.model import Support
from icebelt.solver.deck import make_decks

STRESS = np.array([[1.5, -20, 0, 30, 0, 0], [4, 5.25, 0, 6, 0, 0]])
NAMES = "sxx_mpa,syy_mpa,szz_mpa,sxy_mpa,syz_mpa,szx_mpa"
CSV = f"case,element,{NAMES}\n1,1,1.5,-20,0,3e1,0,0\n1,2,4,5.25,0,6,0,0\n"
POINTS = f"case,x_mm,y_mm,z_mm,{NAMES}\n" + "".join(
    f"{case},{x}.5,0,7,{','.join(f'{case * x * k + 0.25:.4E}' for k in range(6))}\n"
    for case in (1, 2)
    for x in range(4)
)


def cantilever():
    model, grid = plate((200, 100), (2, 1))
    model = replace(model, name="a", supports=[Support("root", grid[0], (0, 1, 2, 3, 4, 5))])
    return model, [load(grid[-1], [3000, 0, 100])]


def solved(folder):
    """Its deck. The .frd and the .dat are a-01's."""
    (deck,) = make_decks(*cantilever())
    ccx(folder / f"{deck.name}.inp", deck.text)
    return deck


def write_vtu(path, stress=STRESS, **options):
    model, _ = cantilever()
    data = {"case_1_stress_mpa": [stress], "element_id": [np.array([1, 2])]}
    at_points = {"case_1_stress_mpa": np.ones((6, 6))}
    meshio.vtu.write(
        path, meshio.Mesh(model.points_mm, [("quad", model.cells)], at_points, data), **options
    )
    return path
