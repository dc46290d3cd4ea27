"""Render views with pyvista, in a child process: without OpenGL, VTK takes its process down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from icebelt.meshing.child import call_apart
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import SolverError

TIME_LIMIT_S = 300


@dataclass(frozen=True)
class Shot:
    """Coloured faces, already turned so that the eye is on +z."""

    surfaces: list[tuple[Floats, Ints, Floats, bool]]  # points, faces, their RGB, whether edged
    bounds: Floats
    pixels: tuple[int, int]


def render(shots: Sequence[Shot]) -> list[Floats] | None:
    """An RGB image of each shot, or None if pyvista cannot render here."""
    try:
        images = call_apart(_images, list(shots), TIME_LIMIT_S)
    except (SolverError, OSError):
        return None
    return images if all(np.ptp(image) for image in images) else None


def _images(shots: list[Shot]) -> list[Floats]:
    return [np.array(_image(shot)) for shot in shots]


def _image(shot: Shot) -> Floats:
    import pyvista as pv

    plotter = pv.Plotter(off_screen=True, window_size=list(shot.pixels))
    plotter.set_background("white")
    for points, faces, colours, edges in shot.surfaces:
        plotter.add_mesh(
            pv.PolyData.from_regular_faces(points, faces),
            scalars=(255 * colours).astype(np.uint8),
            rgb=True,
            preference="cell",
            show_edges=edges,
            edge_color="#404040",
            edge_opacity=0.35,
            ambient=0.55,
            diffuse=0.5,
        )
    centre, size = shot.bounds.mean(axis=0), np.ptp(shot.bounds, axis=0)
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + np.array([0, 0, size.sum()]), centre, (0, 1, 0)]
    plotter.camera.parallel_scale = size[1] / 2
    plotter.reset_camera_clipping_range()
    image = plotter.screenshot(return_img=True)
    plotter.close()
    return image
