"""The picture and the mesh of the hull's areas."""

from collections.abc import Mapping, Sequence

import numpy as np

from icebelt.meshing.hull import Hull
from icebelt.meshing.soup import weld
from icebelt.postproc.scene import Picture, ResultMesh, Stroke, Surface, View, round_box
from icebelt.rules.arrays import Floats, Ints

# A hue for each region and a shade for each band, which colour-blind readers can tell apart.
POLAR_COLOURS = ["#b2182b", "#e66101", "#fdb863", "#fee9c4", "#2166ac", "#74add1", "#d1e5f0"]
POLAR_COLOURS += ["#5e3c99", "#a99fce", "#e2dfef"]
BALTIC_COLOURS = [
    "#b2182b",
    "#2166ac",
    "#5e3c99",
    "#f4b7a8",
    "#b5d4ea",
    "#cfc9e6",
    "#e66101",
    "#1b9e77",
]
PLAIN = "#c8c8c8"


def both_sides(triangles: Floats, labels: Ints, legend: Mapping[str, str]) -> ResultMesh:
    triangles = np.concatenate([triangles, triangles[:, ::-1] * [1, -1, 1]])
    cells = weld(triangles, 1e-5)
    points = np.empty((cells.max() + 1, 3))
    points[cells] = triangles
    areas, names = {"area": np.tile(labels, 2)}, {"area": dict(legend)}
    shape = points, "triangle", cells
    return ResultMesh("hull-areas.vtu", *shape, {}, areas, title="Hull", frame="ship", labels=names)


def areas_picture(
    hull: Hull,
    mesh: ResultMesh,
    marks: Mapping[str, tuple[float, float]],
    boxes: Mapping[str, tuple[Sequence[float], Sequence[float]]],
    lines: Sequence[Stroke] = (),
) -> Picture:
    """`marks` are points (x, z), and `boxes` ranges of both."""
    legend = mesh.labels["area"]
    shell = [Surface(mesh.points, mesh.cells, [*legend.values(), PLAIN], mesh.cell_data["area"])]
    aft, fore = hull.surface.low[0], hull.surface.high[0]
    strokes = list(lines)
    for name, line, share in (("UIWL", hull.uiwl, 0.05), ("LIWL", hull.liwl, 0.12)):
        x = np.array([aft + share * (fore - aft), aft, fore])  # the name stands at the first
        points = np.c_[x, 0 * x, line.at(x)]
        strokes += [Stroke(points[[0, 0]], name), Stroke(points[1:], dashed=True)]
    strokes += [Stroke(np.array([[at[0], 0, at[1]]]), text) for text, at in marks.items()]
    for name, box in boxes.items():
        x, z = round_box(*box, 1)
        strokes.append(Stroke(np.c_[x, 0 * x, z], name))
    views = [
        View("From starboard", shell, (0, -1, 0), strokes=strokes, axes=("x, m", "z, m")),
        View("From below", shell, (0, 0, -1), (0, -1, 0), axes=("x, m", "To starboard, m")),
        View("From ahead and below", shell, (0.75, -1, -0.28)),
    ]
    caption = (
        "Hull areas. Grey shell needs no ice strengthening; boxes are the assessed structures."
    )
    return Picture("hull.areas", "hull-areas.png", caption, views, legend=dict(legend))
