"""A result mesh as a Gmsh model: its areas or parts as physical groups, its fields as views."""

import tempfile
from pathlib import Path
from typing import Any

import gmsh
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from icebelt.hosts.gmsh_camera import face
from icebelt.hosts.gmsh_text import canvas, rgb
from icebelt.postproc.fields import JUDGED, SURROUNDINGS
from icebelt.postproc.mesh_files import read_mesh
from icebelt.postproc.report_text import figure, usage
from icebelt.postproc.results import MeshField, MeshFile
from icebelt.postproc.skin import drawn_faces
from icebelt.rules.arrays import Floats

MODEL, PLAIN, OVER, MARK = "icebelt", "#c8c8c8", "#e0201b", "#d0108c"
_ELEMENT_TYPES = {3: 2, 4: 3}  # Gmsh's, by their nodes
_DRAWN = ("scalar", "utilisation", "displacement")


class Scene:
    """`choices` are what can be shown: the groups, and then each field. A solid is its skin."""

    def __init__(self, path: Path, described: MeshFile):
        mesh = read_mesh(path, described)
        self._described, self._points, self._arrays = described, mesh.points, mesh.arrays
        self._faces, self._owners = drawn_faces(mesh)
        self._edges = mesh.cell_type != "triangle"  # a hull's facets are no FE mesh
        self._judged, self._marks = self._points, list[int]()
        self.legend, self.outlined = dict[str, str](), list[str]()
        gmsh.model.add(MODEL)
        self.choices = [self._add_groups()]
        self._views: list[tuple[int, MeshField]] = []
        self._choice_of: dict[str | None, int] = {}
        for name, field in described.fields.items():
            if field.kind in _DRAWN and np.isfinite(values := self._values(name, field)).any():
                self._views.append((self._add_view(values, field), field))
                self._choice_of[name] = len(self.choices)
                self.choices.append(_title(field))
        self._fitted: Floats | None = None

    @property
    def is_whole(self) -> bool:
        """Gmsh's own menus can remove any of it."""
        views = dict(self._views).keys() <= set(gmsh.view.getTags())
        return bool(views and gmsh.model.getCurrent() == MODEL)

    def remove(self) -> None:
        for tag in {*self._marks, *dict(self._views)} & set(gmsh.view.getTags()):
            gmsh.view.remove(tag)
        if MODEL in gmsh.model.list():
            gmsh.model.setCurrent(MODEL)
            gmsh.model.remove()

    def show(self, choice: int, place: tuple[str, list[float]] | None = None) -> None:
        """With the patches of its load case, and a named point."""
        for number, (tag, _) in enumerate(self._views, start=1):
            if gmsh.view.option.getNumber(tag, "Visible") != (number == choice):
                gmsh.view.option.setNumber(tag, "Visible", number == choice)
        gmsh.option.setNumber("Mesh.SurfaceFaces", not choice)
        gmsh.option.setNumber("Mesh.SurfaceEdges", self._edges and not choice)
        fitted = (
            self._judged if choice and self._views[choice - 1][1].on == "cells" else self._points
        )
        if fitted is not self._fitted:
            self._fitted = fitted
            face(self._described, self._points, fitted)
        for tag in set(self._marks) & set(gmsh.view.getTags()):
            gmsh.view.remove(tag)
        self._marks = []
        case = self._views[choice - 1][1].case if choice else None
        outlines = [o for o in self._described.outlines if not choice or o.case == case]
        self.outlined = [outline.name for outline in outlines]
        for outline in outlines:
            self._mark(outline.name, np.array(outline.points_m))
        if place:
            self._mark(place[0], np.array([place[1]]))

    def choice_for(self, field: str | None) -> int:
        """That of an array, or else the groups."""
        return self._choice_of.get(field, 0)

    def note(self, choice: int) -> str:
        return self._views[choice - 1][1].note if choice else ""

    def _add_groups(self) -> str:
        fields = self._described.fields
        name = next((name for name in ("area", "status", "part") if name in fields), None)
        labels = np.full(len(self._faces), -1)
        if name:
            labels = self._arrays[name][self._owners].astype(int)
        for label in np.unique(labels).tolist():
            tag = gmsh.model.addDiscreteEntity(2)
            if not self.legend:
                nodes = np.arange(len(self._points)) + 1
                gmsh.model.mesh.addNodes(2, tag, nodes, self._points.ravel())
            rows, kind = np.flatnonzero(labels == label), _ELEMENT_TYPES[self._faces.shape[1]]
            gmsh.model.mesh.addElementsByType(tag, kind, rows + 1, self._faces[rows].ravel() + 1)
            whole = "hull" if name == "status" else self._described.title.lower()
            group, colour = f"Rest of the {whole}", PLAIN
            if not name:
                group = self._described.title
            elif label >= 0:
                group, colour = fields[name].names[label], fields[name].colours[label]
            gmsh.model.addPhysicalGroup(2, [tag], name=group)
            gmsh.model.setColor([(2, tag)], *rgb(colour))
            self.legend[group] = colour
        if name == "part":
            around = [n for n, part in enumerate(fields[name].names) if part in SURROUNDINGS]
            if (inside := ~np.isin(labels, around)).any():
                self._judged = self._points[np.unique(self._faces[inside])]
        return fields[name].label if name else "Mesh"

    def _values(self, name: str, field: MeshField) -> Floats:
        """Without a blade's nodes that enter no check: stress is singular at the clamp."""
        values, judged = self._arrays[name], self._arrays.get(JUDGED)
        if judged is not None and field.on == "points" and values.ndim == 1:
            return np.where(judged, values, np.nan)
        return np.asarray(values, float)

    def _add_view(self, values: Floats, field: MeshField) -> int:
        sizes = np.linalg.norm(values, axis=1) if values.ndim > 1 else values
        low, top = min(float(np.nanmin(sizes)), 0), float(np.nanmax(sizes))
        limited = field.kind == "utilisation"
        greatest = f"{usage(top)}; red is over 1" if limited else figure(top)
        tag = gmsh.view.add(f"{_title(field)}: greatest {greatest}")
        values = values[self._owners] if field.on == "cells" else values
        values = values.reshape(len(values), -1)
        known = np.flatnonzero(np.isfinite(values).all(axis=1))
        kind = "ElementData" if field.on == "cells" else "NodeData"
        gmsh.view.addHomogeneousModelData(
            tag, 0, MODEL, kind, known + 1, values[known].ravel(), numComponents=values.shape[1]
        )
        colours = [to_hex(c) for c in colormaps["viridis"](np.linspace(0, 1, 10))]
        colours += [OVER] * limited
        options = {
            "Visible": 0,
            "IntervalsType": 3,  # bands
            "NbIso": len(colours),
            "RangeType": 2,
            "CustomMin": 0 if limited else low,
            "CustomMax": 1.1 if limited else max(top, low + 1e-12),
            "SaturateValues": 1,
            "VectorType": 5,  # the surface, coloured by the vector's size
            "DisplacementFactor": 0,
            "AutoPosition": 0,
            "PositionX": 40,
            "PositionY": -30,
            "Width": canvas()[0] - 190,
            "Height": 12,
            "ShowElement": field.on == "cells",
            "LineWidth": 0.5,
            "Light": 0,  # so that each colour is the scale's
        }
        _set(tag, options)
        _set_colours(tag, colours)
        return int(tag)

    def _mark(self, name: str, points: Floats) -> None:
        tag = gmsh.view.add(name)
        self._marks.append(tag)
        if len(points) > 1:
            ends = np.stack([points[:-1], points[1:]], axis=2).reshape(-1, 6)
            gmsh.view.addListData(tag, "SL", len(ends), np.pad(ends, ((0, 0), (0, 2))).ravel())
        else:
            gmsh.view.addListData(tag, "SP", 1, [*points[0], 0])
        _set(
            tag, {"ShowScale": 0, "LineType": 1, "LineWidth": 1.5, "PointType": 1, "PointSize": 13}
        )
        _set_colours(tag, [MARK, MARK])


def _title(field: MeshField) -> str:
    case, unit = f", case {field.case}" * bool(field.case), f" ({field.unit})" * bool(field.unit)
    return f"{field.label}{case}{unit}"


def _set(tag: int, options: dict[str, Any]) -> None:
    for key, value in options.items():
        gmsh.view.option.setNumber(tag, key, value)


def _set_colours(tag: int, colours: list[str]) -> None:
    """Only Gmsh's own language can set a colour table."""
    table = ", ".join("{{{}, {}, {}}}".format(*rgb(colour)) for colour in colours)
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "colours.opt"
        script.write_text(f"View[{gmsh.view.getIndex(tag)}].ColorTable = {{{table}}};\n")
        gmsh.parser.parse(str(script))
