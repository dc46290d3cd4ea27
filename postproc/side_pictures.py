"""Pictures of a side structure."""

from collections.abc import Mapping, Sequence

import numpy as np
import scipy

from icebelt.loadcases.patch import Footprints, Patch
from icebelt.postproc.report_text import usage as usage_text
from icebelt.postproc.scene import Picture, Scale, Stroke, Surface, View
from icebelt.postproc.side_checks import Envelope
from icebelt.postproc.side_fields import membrane_von_mises
from icebelt.postproc.side_views import MARK, PART_COLOURS, SideViews, patch_outline
from icebelt.rules.arrays import Floats, Ints
from icebelt.solver.solution import Solution


def model_picture(side: SideViews, patches: Sequence[Patch], first: Footprints) -> Picture:
    structure = side.structure
    shown = structure.shell[side.near[structure.shell]]
    shell = Surface(side.points, side.cells[shown], [*PART_COLOURS.values()], side.parts[shown])
    centres = [
        Stroke(np.array([[patch.x_m, 0, patch.z_m]]), str(number), MARK)
        for number, patch in enumerate(patches, start=1)
    ]
    strokes = [*side.traces(structure.members), patch_outline(first), *centres]
    model = side.parts_view("The model, from inboard", np.flatnonzero(side.near))
    title, axes = "Patch centres, from starboard", ("x, m", "z, m")
    views = [model, View(title, [shell], (0, -1, 0), strokes=strokes, axes=axes)]
    caption = (
        "The model in net scantlings, and the patch's place in each load case, the first in "
        "outline. The darker plating is the assessed part."
    )
    return Picture(f"{side.id}.patches", f"{side.stem}-patches.png", caption, views, 2, side.legend)


def map_picture(
    side: SideViews,
    patches: Sequence[Patch],
    steps_m: Mapping[tuple[float, float], Floats],
    usage: Mapping[str, Envelope],
) -> Picture:
    """`steps_m` is the sweep's step for each size of patch."""
    structure = side.structure
    corners = side.points[structure.model.cells[structure.plating]].reshape(-1, 3)
    places = np.array([(p.x_m, p.z_m) for p in patches])
    swept = np.r_[corners[:, ::2], places]  # the patch may go past the ends
    xs, zs = np.linspace(swept.min(axis=0), swept.max(axis=0), 161).T
    points = np.array([(x, 0, z) for x in xs for z in zs])
    faces = np.arange(161**2).reshape(161, 161)[:-1, :-1].reshape(-1, 1) + np.array(
        [0, 161, 162, 1]
    )
    centres = points[faces].mean(axis=1)[:, ::2]
    nearest = []  # for each size, the case nearest to each pixel, or the last plus one
    for size, step in steps_m.items():
        cases = np.array([k for k, patch in enumerate(patches) if patch.load.size_m == size], int)
        if len(cases):
            found = scipy.spatial.KDTree(places[cases] / step).query(
                centres / step, p=np.inf, distance_upper_bound=0.55
            )[1]
            nearest.append(np.r_[cases, len(patches)][found])
    girders = side.traces([m for m in structure.members if m.kind != "frame"], "white")
    views = []
    for title, envelope in usage.items():
        values = np.fmax.reduce(np.r_[envelope.by_case, np.nan][np.array(nearest)])
        top, (x, z) = max(envelope.by_case), places[envelope.worst.case]
        mark = Stroke(np.array([[x, 0, z]]), usage_text(top), MARK)
        scale = Scale("Utilisation", min(top, 1) or 1, limit=top > 1)
        surface = Surface(points, faces, values=values)
        views.append(
            View(
                title,
                [surface],
                (0, -1, 0),
                strokes=[*girders, mark],
                axes=("Patch centre x, m", "z, m"),
                scale=scale,
            )
        )
    caption = (
        "The structure's largest utilisation against the place of the patch's centre, by the "
        "built-in solver. White lines are web frames and stringers; in grey, no patch stands."
    )
    return Picture(f"{side.id}.map", f"{side.stem}-map.png", caption, views, 2)


def mode_picture(side: SideViews, mode: Floats, factor: float) -> Picture:
    mode = side.at_points(mode)
    cells, size = side.cells, np.linalg.norm(mode, axis=1)
    points, peak = side.points + 0.08 * mode, side.points[size.argmax()]
    near = np.linalg.norm(side.points[cells[:, 0]] - peak, axis=1) < 1.5

    def moving(shown: Ints) -> Floats:
        mean = size[shown].mean(axis=1)
        return np.where(mean > 0.02, mean, np.nan)

    views = [
        View(
            title,
            [Surface(points, shown, values=moving(shown), edges=edges)],
            side.inside,
            side.up,
            scale=Scale("Mode", 1),
        )
        for title, shown, edges in (
            (f"Factor {factor:.2f}", cells[side.near], False),
            ("Close up", cells[near], True),
        )
    ]
    caption = (
        "The lowest elastic buckling mode, at the position that governs the buckling check. "
        "Grey elements hardly move."
    )
    return Picture(f"{side.id}.mode", f"{side.stem}-mode.png", caption, views, 2)


def stress_picture(
    side: SideViews, case: int, solution: Solution, usage: Mapping[str, Envelope]
) -> Picture:
    """`usage` gives each check's envelope, by its title."""
    elements = side.structure.assessed

    def view(title: str, values: Floats, scale: Scale, strokes: list[Stroke]) -> View:
        surface = Surface(side.points, side.cells[elements], values=values[elements])
        return View(title, [surface], side.inside, side.up, strokes, scale=scale)

    mises = membrane_von_mises(side, solution)
    scale = Scale("Membrane von Mises, MPa", float(mises[elements].max()))
    views = [view(f"Stress in load case {case + 1}", mises, scale, [])]
    for title, envelope in usage.items():
        worst = envelope.worst
        mark = Stroke(worst.point_m[None], usage_text(worst.demand / envelope.capacity), MARK)
        scale = Scale("Utilisation", 1, limit=True)
        views.append(view(f"{title}, all positions", envelope.on_elements, scale, [mark]))
    caption = (
        "The assessed part, from inboard. The envelopes are the built-in solver's. Grey "
        "elements do not enter the check shown."
    )
    return Picture(f"{side.id}.stresses", f"{side.stem}-stresses.png", caption, views, 2)
