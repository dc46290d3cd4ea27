"""Flat text, boxes and buttons over the window. Pixels count from the top left."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import (
    vtkActor2D,
    vtkPolyDataMapper2D,
    vtkRenderer,
    vtkTextActor,
    vtkTextProperty,
    vtkTextRenderer,
)

from icebelt.postproc.lettering import legible, spare_font, usual_font
from icebelt.viewer.words import Line

FONT, LINE = 13, 18
Box = tuple[int, int, int, int]  # left, top, width, height


@dataclass(frozen=True)
class Button:
    name: str
    box: Box
    action: Callable[[], object] | None

    def holds(self, x: int, y: int) -> bool:
        left, top, width, height = self.box
        return left <= x < left + width and top <= y < top + height


def text_actor(line: Line) -> vtkTextActor:
    actor = vtkTextActor()
    actor.SetInput(legible(line.text))
    actor.SetTextProperty(_style(line))
    return actor


def _style(line: Line) -> vtkTextProperty:
    """VTK's own fonts lack Greek letters and arrows; and it would read $ and | as mathematics."""
    vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)
    style = vtkTextProperty()
    spare = spare_font(line.text)
    style.SetFontFamilyAsString("File")
    style.SetFontFile(spare.file if spare else usual_font(line.bold))
    style.SetFontSize(FONT)
    style.SetColor(pv.Color(line.colour).float_rgb)
    return style


@lru_cache(4096)
def width_of(text: str, bold: bool = False) -> int:
    box = [0, 0, 0, 0]
    style = _style(Line(text, bold=bold))
    vtkTextRenderer.GetInstance().GetBoundingBox(style, legible(text), box, 72)
    return box[1] - box[0] + 1


def _fitting(text: str, width: int, bold: bool) -> int:
    """How many of its characters fit."""
    count = min(len(text), width // 3)
    while count > 1 and (found := width_of(text[:count], bold)) > width:
        count = max(min(count - 1, count * width // found + 1), 1)
    return max(count, 1)


def wrap(line: Line, width: int) -> list[str]:
    rows = []
    for rest in line.text.splitlines():
        while (count := _fitting(rest, width, line.bold)) < len(rest):
            count = rest.rfind(" ", 0, count + 1) + 1 or count
            rows.append(rest[:count].rstrip())
            rest = rest[count:]
        rows.append(rest)
    return rows


class Canvas:
    """Boxes lie under all of its text, so what must cover text needs a canvas of its own."""

    def __init__(self, plotter: pv.Plotter, layer: int):
        self._window, self.renderer = plotter.render_window, vtkRenderer()
        self._window.SetNumberOfLayers(max(layer + 1, self._window.GetNumberOfLayers()))
        self.renderer.SetLayer(layer)
        self.renderer.InteractiveOff()
        self._window.AddRenderer(self.renderer)
        self.buttons: list[Button] = []
        self._boxes: list[tuple[Box, str]] = []
        self._texts: list[tuple[Line, int, int]] = []
        self._actors: dict[tuple[Line, int, int], vtkTextActor] = {}

    def clear(self) -> None:
        self.buttons, self._boxes, self._texts = [], [], []

    def box(self, box: Box, colour: str, border: str = "") -> None:
        left, top, width, height = box
        if border:
            self._boxes.append((box, border))
            box = left + 1, top + 1, width - 2, height - 2
        self._boxes.append((box, colour))

    def text(self, line: Line, left: int, top: int, width: int) -> int:
        """Wrapped to the width. Returns where it ends below."""
        for row in wrap(line, width):
            self._texts.append((Line(row, line.colour, line.bold), left, top))
            top += LINE
        return top

    def label(self, line: Line, box: Box, centred: bool = False) -> None:
        """On one line, cut short if need be."""
        (left, top, width, height), text = box, " ".join(line.text.split())
        if width_of(text, line.bold) > width - 12:
            text = text[: _fitting(text, width - 26, line.bold)] + "…"
        left += (width - width_of(text, line.bold)) // 2 if centred else 6
        self._texts.append((Line(text, line.colour, line.bold), left, top + (height - LINE) // 2))

    def finish(self) -> None:
        """Text that has not changed keeps its actor, and is not rendered again."""
        height = self._window.GetSize()[1]
        self.renderer.RemoveAllViewProps()
        if self._boxes:
            self.renderer.AddViewProp(self._boxes_actor(height))
        self._actors = {key: self._actors.get(key) or text_actor(key[0]) for key in self._texts}
        for (_, left, top), actor in self._actors.items():
            actor.SetPosition(left, height - top - LINE + 1)
            self.renderer.AddViewProp(actor)

    def _boxes_actor(self, height: int) -> vtkActor2D:
        corners = [
            (left + across * width, height - top - down * tall, 0.0)
            for (left, top, width, tall), _ in self._boxes
            for across, down in ((0, 0), (0, 1), (1, 1), (1, 0))
        ]
        boxes = pv.PolyData.from_regular_faces(corners, np.arange(len(corners)).reshape(-1, 4))
        colours = [pv.Color(colour).int_rgb for _, colour in self._boxes]
        boxes.point_data["colours"] = np.array(colours, np.uint8).repeat(4, axis=0)
        mapper, actor = vtkPolyDataMapper2D(), vtkActor2D()
        mapper.SetInputData(boxes)
        actor.SetMapper(mapper)
        return actor
