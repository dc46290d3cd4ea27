"""The steel in a structure's assessed part, for any scantlings."""

from collections import defaultdict

import numpy as np

from icebelt.meshing.hull import HullSurface
from icebelt.meshing.side_layout import TOLERANCE_M, Kind, lay_out
from icebelt.project.structure import Structure
from icebelt.stages.generated_side import GeneratedShape
from icebelt.stages.steel import Weights, length_m, weigh

SECTIONS = 21  # over which an upright member's mean length is taken


def weights_of(keys: Structure, hull: HullSurface | None, evenly: bool) -> Weights:
    """A member on either end counts whole, as it does in the model.

    So a short part has more web frames to the metre than the ship, and the number jumps with their
    spacing. `evenly` gives it the ship's number to the metre instead.
    """
    shape = GeneratedShape(keys, None if keys.flat else hull)
    layout = lay_out(shape.spec(0, 0), shape.hull, 0)
    shell, (x0, x1), (z0, z1) = layout.surface.y, keys.x_m, keys.z_m
    metres = defaultdict[Kind, float](float)
    for line in layout.horizontals:
        if z0 <= line.at_m <= z1:
            metres[line.kind] += length_m(shell, keys.x_m, (line.at_m, line.at_m))
    reach = min(layout.spec.bay_m, layout.x_m[1] - x0)
    last, share = (x0 + reach - 1e-3, (x1 - x0) / reach) if evenly else (x1 + TOLERANCE_M, 1)
    middles = x0 + (x1 - x0) * (np.arange(SECTIONS) + 0.5) / SECTIONS
    for line in layout.verticals:
        if x0 - TOLERANCE_M <= line.at_m <= last:
            girths = [
                length_m(shell, (x, x), keys.z_m) for x in (middles if evenly else [line.at_m])
            ]
            metres[line.kind] += share * float(np.mean(girths))
    return weigh(shell, keys.x_m, keys.z_m, metres)
