"""What the 3D view shows: one field of one mesh, its legend, and the outline of its ice patch."""

from __future__ import annotations

import textwrap
from typing import Any

import FreeCAD
import FreeCADGui
import numpy as np
import Part

from .colours import PLAIN, paint, rgb
from .memory import Memory, mark
from .objects import OUTSIDE, Model
from .qt import QtCore, QtGui, html

JUDGED = "judged"  # 0 at a blade's nodes that enter no check
LINES = "#ff00ff"
LONGEST_LEGEND = 24
MARKS = "marks"


def showable(model: Model) -> list[str]:
    """The fields that a colour and a legend can show."""
    return [
        name
        for name, field in model.fields.items()
        if field["kind"] not in ("number", "tensor") and len(field["names"]) <= LONGEST_LEGEND
    ]


def _set_colour_mode(mesh: Any, mode: str) -> None:
    if hasattr(mesh.ViewObject, "ColorMode"):  # from FreeCAD 1.0 on
        mesh.ViewObject.ColorMode = mode


class Scene:
    def __init__(self, memory: Memory):
        self._memory = memory
        self._legend: Any = None

    def show(self, model: Model, name: str, point_m: list[float] | None = None) -> None:
        self.clear()
        made, field = self._memory.results(), model.fields[name]
        target = made.get(model.file)
        if target is None:  # the user has deleted it
            return
        FreeCADGui.Selection.clearSelection()  # its colour would hide ours
        for part in ("hull", "propeller"):
            for thing in self._memory.objects(part):
                thing.Visibility = False
        for thing in made.values():
            if thing.isDerivedFrom("Fem::FemMeshObject") or thing.isDerivedFrom("Mesh::Feature"):
                thing.Visibility = thing is target or thing in getattr(target, "Group", [])
        values = model.values(name)
        if field["kind"] == "displacement":
            values = np.linalg.norm(values, axis=1)
        elif JUDGED in model.fields and field["on"] == "points" and field["kind"] != "labels":
            values = np.where(model.values(JUDGED), values, np.nan)
        colours, rows = paint(field, values)
        if target.isDerivedFrom("Fem::FemMeshObject"):
            painted = {number: rgb(colour) for number, colour in enumerate(colours, start=1)}
            kind = "Node" if field["on"] == "points" else "Element"
            setattr(target.ViewObject, f"{kind}Color", painted)
            _set_colour_mode(target, f"By{kind}")
        else:
            rows = [(c, OUTSIDE if c == PLAIN else text) for c, text in rows]
        outlines = [outline for outline in model.outlines if outline["case"] == field["case"]]
        lines = [model.place(outline["points_m"]) for outline in outlines]
        names = [
            *dict.fromkeys(o["name"] for o in outlines),
            *["the check's place"] * bool(point_m),
        ]
        rows += [(LINES, textwrap.fill(", ".join(names), 30))] * bool(names)
        self._mark(lines, None if point_m is None else model.place(point_m), model)
        heading = [
            model.title,
            model.name_of(name) + (f", {field['unit']}" if field["unit"] else ""),
        ]
        if field["kind"] != "labels" and np.isfinite(values).any():
            heading.append(f"largest {np.nanmax(values):.4g}")
        self._add_legend(heading, field["note"], rows)

    def look_at(self, model: Model) -> None:
        """A hull from its side and bow; a structure from inboard; a blade from ahead."""
        gui = FreeCADGui.getDocument(self._memory.document.Name)
        origin = model.place([0, 0, 0])
        forward, port, up = (model.place(np.eye(3)) - origin) / 1000
        middle = model.points.mean(axis=0) - origin
        if model.cell_type == "triangle":
            eye = 0.3 * forward - port - 0.1 * up
        elif model.frame == "ship":
            flat = np.median(np.abs((model.points - origin) @ port)) < 1000  # its plate is at y = 0
            inboard = np.sign(middle @ port or 1) * (1 if flat else -1)
            eye = 0.45 * forward + inboard * port + 0.3 * up
        else:
            eye, up = forward, middle - (middle @ forward) * forward
        axes = (FreeCAD.Vector(*each) for each in (np.cross(up, eye), up, eye))
        turn = FreeCAD.Rotation(*axes, "ZYX")
        for view in gui.mdiViewsOfType("Gui::View3DInventor")[:1]:
            animated = view.isAnimationEnabled()
            view.setAnimationEnabled(False)
            view.setCameraOrientation(turn.Q)
            view.fitAll()
            view.setAnimationEnabled(animated)

    def clear(self) -> None:
        """No colours stay without their legend, but for the areas, which the tree names."""
        self.remove_legend()
        for role, thing in self._memory.results().items():
            if role == MARKS:
                self._memory.document.removeObject(thing.Name)
            elif thing.TypeId == "Fem::FemMeshObject":
                thing.ViewObject.resetNodeColor()
                thing.ViewObject.ElementColor = {}
                _set_colour_mode(thing, "Overall")

    def remove_legend(self) -> None:
        legend, self._legend = self._legend, None
        if legend is not None:
            try:
                legend.hide()
                legend.deleteLater()
            except RuntimeError:  # it has gone with its window
                return

    def _mark(self, lines: list[Any], point: Any, model: Model) -> None:
        shapes = [Part.makePolygon([FreeCAD.Vector(*p) for p in line.tolist()]) for line in lines]
        if point is not None:
            size = np.ptp(model.points, axis=0).max() / 12
            shapes += [
                Part.makeLine(tuple(point - size * arm), tuple(point + size * arm))
                for arm in np.eye(3)
            ]
        if shapes:
            marks = mark(self._memory.document.addObject("Part::Feature", "Marks"), MARKS)
            marks.Shape = Part.makeCompound(shapes)
            marks.ViewObject.LineColor, marks.ViewObject.LineWidth = rgb(LINES), 3
            marks.purgeTouched()

    def _add_legend(self, heading: list[str], note: str, rows: list[tuple[str, str]]) -> None:
        window = FreeCADGui.getMainWindow().findChild(QtGui.QMdiArea).currentSubWindow()
        if window is None or FreeCAD.ActiveDocument is not self._memory.document:
            return
        cells = "".join(
            f'<tr><td bgcolor="{colour}" width="22"></td><td>&nbsp;{html(text)}</td></tr>'
            for colour, text in rows
        )
        title = "<br>".join(map(html, heading))
        said = "".join(f"<br>{html(line)}" for line in textwrap.wrap(note, 34))
        self._legend = legend = QtGui.QLabel(window, objectName="icebelt.legend")
        legend.setText(f'<b>{title}</b>{said}<table cellspacing="1">{cells}</table>')
        legend.setStyleSheet("background: white; color: black; padding: 6px")
        legend.setAttribute(QtCore.Qt.WA_TransparentForMouseEvents)
        legend.adjustSize()
        legend.move(10, 10)
        legend.show()
