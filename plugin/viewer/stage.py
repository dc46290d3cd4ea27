"""The model in three dimensions, with its outlines and marks, and the camera on it."""

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkMapper, vtkPolyDataMapper2D

from icebelt.postproc.results import Place
from icebelt.postproc.scene import frame_of
from icebelt.rules.arrays import Floats
from icebelt.viewer.canvas import text_actor
from icebelt.viewer.colours import Painting
from icebelt.viewer.picking import Hit, pick
from icebelt.viewer.state import State
from icebelt.viewer.words import BLACK, RED, Line

POINT_PIXELS = 7
OUTLINE_LIFT = 100  # steps of depth, since an outline's chords dip under a curved hull
EDGES = "#9a9aa5"  # of members; it shows on dark and light colours alike
CLOSE_UP = 0.6  # of the whole model's view, at a check's place


class Stage:
    def __init__(self, plotter: pv.Plotter):
        self.plotter, self.renderer = plotter, plotter.renderer
        self.view = ""
        self._drawn: State | None = None
        self._actors: list[object] = []
        vtkMapper.SetResolveCoincidentTopologyToPolygonOffset()  # lines lie on the faces
        plotter.set_background("white")
        plotter.enable_parallel_projection()
        plotter.add_axes(color=BLACK, xlabel="x", ylabel="y", zlabel="z")

    def draw(self, state: State, painting: Painting, place: Place | None) -> None:
        if state is self._drawn:
            return
        for actor in self._actors:
            self.renderer.RemoveViewProp(actor)
        self._drawn, self._actors = state, []
        points, faces = state.points, state.model.faces
        self._surface(state, points, painting)
        if state.model.is_shell and len(state.faces):
            shell = pv.PolyData.from_regular_faces(points, faces.corners[state.faces])
            self._lines(shell.extract_feature_edges(45, manifold_edges=False), EDGES, 1)
        self._outlines(state)
        if place and place.mesh == state.model.mesh.file:
            still = state.model.mesh.points
            node = np.linalg.norm(still - place.point_m, axis=1).argmin()
            self._mark("Check", place.point_m + points[node] - still[node], 6)
        if state.probe:
            self._mark("Probe", state.probed(points), -22)
        self.renderer.ResetCameraClippingRange()

    def _outlines(self, state: State) -> None:
        near, named = 0.03 * np.ptp(state.model.mesh.points, axis=0).max(), list[Floats]()
        for name, is_patch, line in state.outlines:
            if is_patch:
                self._on_top(line)
                self._label(name, line[line[:, 2].argmax()], RED)
                continue
            self._lines(pv.lines_from_points(line), BLACK, 2, OUTLINE_LIFT)
            crowded = any(np.linalg.norm(line[0] - other) < near for other in named)
            self._label(name, line[0], BLACK, (4, -22 if crowded else 4))
            named.append(line[0])

    def fill(self, viewport: Floats) -> None:
        """Its part of the window, as shares: left, bottom, right and top."""
        self.renderer.SetViewport(*viewport)
        self.renderer.axes_widget.SetViewport(0, 0, 0.14, 0.16)

    def _add(self, actor: object) -> None:
        self.renderer.AddViewProp(actor)
        self._actors.append(actor)

    def _surface(self, state: State, points: Floats, painting: Painting) -> None:
        """Each face has its own corners, so that an element's value is never averaged."""
        corners = state.model.faces.corners[state.faces]
        own = np.arange(corners.size).reshape(-1, 4)
        lone = corners[:, 0] == corners[:, 2]
        table = pv.LookupTable(values=np.array([pv.Color(c).int_rgba for c in painting.colours]))
        for cells in (own[~lone], own[lone, :1]):
            if not len(cells):
                continue
            flat = np.c_[np.full(len(cells), cells.shape[1]), cells].ravel()
            kind = "faces" if cells.shape[1] > 1 else "verts"
            surface = pv.PolyData(points[corners.ravel()], **{kind: flat})
            surface.point_data["places"] = painting.places.ravel()
            mapper = pv.DataSetMapper(surface)
            mapper.lookup_table, mapper.scalar_range = table, (0, len(painting.colours))
            mapper.scalar_visibility = mapper.interpolate_before_map = True
            actor = pv.Actor(mapper)
            look = actor.prop
            look.ambient, look.diffuse, look.point_size = 0.7, 0.35, POINT_PIXELS
            look.show_edges, look.edge_color, look.edge_opacity = state.edges, "#404040", 0.4
            self._add(actor)

    def _lines(self, lines: pv.PolyData, colour: str, width: float, lift: float = 0) -> None:
        actor = pv.Actor(pv.DataSetMapper(lines))
        actor.mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, -lift)
        actor.prop.color, actor.prop.line_width, actor.prop.lighting = colour, width, False
        self._add(actor)

    def _on_top(self, line: Floats) -> None:
        """The patch shows through the members, on a white line that parts it from any colour."""
        world = vtkCoordinate()
        world.SetCoordinateSystemToWorld()
        for colour, width in (("white", 5), (RED, 2.5)):
            mapper, actor = vtkPolyDataMapper2D(), vtkActor2D()
            mapper.SetInputData(pv.lines_from_points(line))
            mapper.SetTransformCoordinate(world)
            actor.SetMapper(mapper)
            actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
            actor.GetProperty().SetLineWidth(width)
            self._add(actor)

    def _label(self, text: str, at: Floats, colour: str, offset: tuple[int, int] = (4, 4)) -> None:
        actor = text_actor(Line(text, colour, bold=True))
        actor.GetTextProperty().SetBackgroundColor(1, 1, 1)
        actor.GetTextProperty().SetBackgroundOpacity(0.85)
        self._anchor(actor, at, offset)

    def _anchor(self, actor: vtkActor2D, at: Floats, offset: tuple[int, int] = (0, 0)) -> None:
        world, position = vtkCoordinate(), actor.GetPositionCoordinate()
        world.SetCoordinateSystemToWorld()
        world.SetValue(*at)
        position.SetCoordinateSystemToViewport()
        position.SetReferenceCoordinate(world)
        position.SetValue(*offset)
        self._add(actor)

    def _mark(self, text: str, at: Floats, rise: int) -> None:
        for colour, inner, outer in (("white", 5, 11), (BLACK, 7, 9)):
            mapper, actor = vtkPolyDataMapper2D(), vtkActor2D()
            mapper.SetInputData(pv.Disc(inner=inner, outer=outer, c_res=24))
            actor.SetMapper(mapper)
            actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
            self._anchor(actor, at)
        self._label(text, at, BLACK, (12, rise))

    @property
    def frame(self) -> Floats:
        camera = self.plotter.camera
        return frame_of(-np.array(camera.direction), np.array(camera.up))

    def look(self, state: State, view: str) -> None:
        """At all that is drawn."""
        self.view, frame = view, frame_of(*state.model.views[view])
        drawn = state.points[state.model.faces.corners[state.faces].ravel()]
        points = np.concatenate([drawn, *(line for *_, line in state.outlines)])
        seen = (points if len(points) else state.points) @ frame.T
        size, centre = np.ptp(seen, axis=0), (seen.min(axis=0) + seen.max(axis=0)) / 2 @ frame
        width, height = np.maximum(self.renderer.GetSize(), 1)
        self._aim(centre, frame, 3 * size.max(), 0.55 * max(size[1], size[0] * height / width))

    def look_at(self, state: State, point: Floats) -> None:
        """From the first of the model's two main views in which nothing hides the point."""
        corners = state.model.mesh.points[state.model.faces.corners[state.faces]]
        views = [*state.model.views][:2]

        def covered(view: str) -> bool:
            hit = pick(corners, point, frame_of(*state.model.views[view]))
            return hit is not None and hit.depth > 0.002

        self.look(state, min(views, key=covered) if state.model.mesh.frame == "shaft" else views[0])
        camera = self.plotter.camera
        self._aim(point, self.frame, camera.distance, CLOSE_UP * camera.parallel_scale)

    def _aim(self, centre: Floats, frame: Floats, distance: float, half_height: float) -> None:
        self.plotter.camera_position = [centre + distance * frame[2], centre, frame[1]]
        self.plotter.camera.parallel_scale = half_height
        self.renderer.ResetCameraClippingRange()

    def under(self, state: State, x: int, y: int) -> Hit | None:
        """The model's face at a pixel, which counts from the bottom left."""
        self.renderer.SetDisplayPoint(x + 0.5, y + 0.5, 0.5)
        self.renderer.DisplayToWorld()
        through, shown = np.array(self.renderer.GetWorldPoint()[:3]), state.faces
        pixel = 2 * self.plotter.camera.parallel_scale / self.renderer.GetSize()[1]
        corners = state.points[state.model.faces.corners[shown]]
        hit = pick(corners, through, self.frame, POINT_PIXELS * pixel / 2)
        return hit and Hit(int(shown[hit.face]), hit.weights, hit.depth)
