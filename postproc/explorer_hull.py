"""The ice waterlines and the assessed structures, as outlines on the hull's result mesh."""

from collections.abc import Mapping, Sequence

import numpy as np

from icebelt.meshing.hull import HullSurface, Waterline
from icebelt.postproc.scene import ResultMesh, round_box
from icebelt.rules.arrays import Floats

Range = tuple[float, float]
STARBOARD = np.array([1, -1, 1])


def outline_hull(
    meshes: Sequence[ResultMesh], uiwl_m: Range, liwl_m: Range, boxes: Mapping[str, Sequence[Range]]
) -> None:
    """`boxes` are ranges of x and z. They go to starboard, as in the picture of the areas."""
    for mesh in (mesh for mesh in meshes if "area" in mesh.labels):
        triangles = mesh.points[mesh.cells]
        port = HullSurface(triangles[triangles[:, :, 1].sum(axis=1) >= 0])
        level = port.ends(uiwl_m[1])
        stem = level[1] if level else float(port.high[0])
        outlines = []
        for name, draughts in (("UIWL", uiwl_m), ("LIWL", liwl_m)):
            line = Waterline(*draughts, stem)
            if ends := port.ends(line.aft_m, (line.fore_m - line.aft_m) / stem):
                x = np.interp(np.cos(np.linspace(0, np.pi, 81)), [-1, 1], ends)  # close at the ends
                side = _on(port, x, line.at(x))
                loop = np.r_[side * STARBOARD, side[::-1]]
                outlines.append((name, np.roll(loop, -len(side) * 2 // 3, 0)))  # named at its start
        for name, (x_m, z_m) in boxes.items():
            x, z = round_box(x_m, z_m, 8)
            outlines.append((name, _on(port, x[:-1], z[:-1]) * STARBOARD))
        mesh.outlines.extend((name, None, np.r_[p, p[:1]]) for name, p in outlines if len(p))


def _on(port: HullSurface, x: Floats, z: Floats) -> Floats:
    points = np.c_[x, port.half_breadth(x, z), z]
    return points[np.isfinite(points[:, 1])]
