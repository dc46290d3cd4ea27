"""The steel in a structure's assessed part, for any scantlings."""

import numpy as np

from icebelt.meshing.hull import HullSurface
from icebelt.meshing.members import DENSITY_T_MM3
from icebelt.meshing.side_layout import TOLERANCE_M, lay_out
from icebelt.project.structure import Structure
from icebelt.sizing.fit import KINDS
from icebelt.sizing.space import Weights
from icebelt.stages.generated_side import GeneratedShape

SAMPLES = 21


def weights_of(keys: Structure, hull: HullSurface | None, evenly: bool) -> Weights:
    """Without brackets and holes. A member on either end counts whole, as it does in the model.

    So a short part has more web frames to the metre than the ship, and the number jumps with their
    spacing. `evenly` gives it the ship's number to the metre instead.
    """
    shape = GeneratedShape(keys, None if keys.flat else hull)
    layout = lay_out(shape.spec(0, 0), shape.hull, 0)
    spec, surface, (x0, x1), (z0, z1) = layout.spec, layout.surface, keys.x_m, keys.z_m
    middles = (np.arange(SAMPLES) + 0.5) / SAMPLES
    x, z = np.meshgrid(x0 + (x1 - x0) * middles, z0 + (z1 - z0) * middles)
    metres = dict.fromkeys(KINDS.values(), 0.0)
    for line in layout.horizontals:
        if line.kind in metres and z0 <= line.at_m <= z1:
            metres[line.kind] += (x1 - x0) * surface.stretch(x[0], line.at_m, False).mean()
    reach = min(spec.bay_m, layout.x_m[1] - x0)
    last, share = (x0 + reach - 1e-3, (x1 - x0) / reach) if evenly else (x1 + TOLERANCE_M, 1)
    for line in layout.verticals:
        if x0 - TOLERANCE_M <= line.at_m <= last:
            stretch = surface.stretch(x if evenly else line.at_m, z, True).mean()
            metres[line.kind] += share * (z1 - z0) * stretch
    shell_m2 = (x1 - x0) * (z1 - z0) * np.abs(1 / surface.inward(x, z)[..., 1]).mean()
    members = {member: float(DENSITY_T_MM3 * 1e3 * metres[kind]) for member, kind in KINDS.items()}
    return {"plate": float(DENSITY_T_MM3 * 1e6 * shell_m2), **members}
