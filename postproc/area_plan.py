"""What the drawings and the CAD files of the hull's areas are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from icebelt.loadcases.zones import OUTSIDE
from icebelt.meshing.expansion import Sections, cut_sections, expand
from icebelt.meshing.frame_scale import FrameScale
from icebelt.meshing.hull import Hull, Waterline
from icebelt.meshing.polylines import chain, label_borders, with_crossings
from icebelt.meshing.soup import contour
from icebelt.rules.arrays import Floats, Ints

Projection = Literal["profile", "expansion"]
COLUMNS = 1500
STEPS = 300  # a line is expanded at its corners, and at this many sections along the hull


@dataclass(frozen=True)
class Zone:
    id: str  # as in the results
    tag: str  # written on it
    legend: str
    colour: str


@dataclass(frozen=True)
class Limit:
    """A border across the ship. One that curves is given `on` a waterline."""

    name: str
    x_m: float
    clause: str
    on: str = ""

    @property
    def title(self) -> str:
        return f"{self.name}, on the {self.on}" if self.on else self.name


@dataclass(frozen=True)
class Reach:
    """A border along the ship, `rise_m` over the UIWL or, if negative, under the LIWL."""

    name: str
    rise_m: float
    x_m: Floats  # the places where it holds, of which one is dimensioned
    clause: str

    @property
    def waterline(self) -> str:
        return "UIWL" if self.rise_m > 0 else "LIWL"


@dataclass(frozen=True)
class Line:
    """A border, with the areas that it bounds; or a waterline."""

    name: str
    points: Floats
    zones: Sequence[Zone] = ()


@dataclass(frozen=True)
class AreaPlan:
    ice_class: str
    hull: Hull
    triangles: Floats  # of the port shell, cut along every border
    labels: Ints  # each one's place in `zones`
    zones: Sequence[Zone]
    scale: FrameScale
    limits: Sequence[Limit]
    reaches: Sequence[Reach]
    boxes: Mapping[str, tuple[Sequence[float], Sequence[float]]]  # the structures' x and z
    subject: Literal["hull areas", "bays"] = "hull areas"  # what the zones are
    legend: Sequence[str] = ()  # its order, if not that of the zones

    @property
    def waterlines(self) -> dict[str, Waterline]:
        return {"UIWL": self.hull.uiwl, "LIWL": self.hull.liwl}

    @cached_property
    def sections(self) -> tuple[Floats, Sections]:
        """The x of close, even sections, from which both drawings are painted; and the sections."""
        aft, fore = self.hull.surface.low[0], self.hull.surface.high[0]
        x = aft + (fore - aft) * (np.arange(COLUMNS) + 0.5) / COLUMNS
        return x, cut_sections(self.triangles, x)

    @cached_property
    def lines(self) -> list[Line]:
        """The borders, each named for its two sides, and the waterlines; to port."""
        crack, lines = 5 * self.hull.surface.gap, []
        for pair, found in label_borders(self.triangles, self.labels, crack).items():
            zones = [self.zones[label] for label in pair if label != OUTSIDE]
            name = "-".join([*(zone.id for zone in zones), "outside"][:2])
            lines += [Line(name, points, zones) for points in found]
        x, _, z = np.moveaxis(self.triangles, 2, 0)
        for name, waterline in self.waterlines.items():
            cut = contour(self.triangles, z - waterline.at(x))
            lines += [Line(name, points) for points in chain(cut, crack)]
        return lines

    def flat_lines(self, projection: Projection) -> list[Line]:
        return self._expanded if projection == "expansion" else self.flatten(self.lines, projection)

    @cached_property
    def _expanded(self) -> list[Line]:
        return self.flatten(self.lines, "expansion")

    def flatten(self, lines: Sequence[Line], projection: Projection) -> list[Line]:
        """With x and z, or x and girth. What has no width there, as on a transom, is left out."""
        flat = [line.points[:, ::2] for line in lines]
        if projection == "expansion" and lines:
            steps = np.linspace(self.hull.surface.low[0], self.hull.surface.high[0], STEPS + 1)
            dense = [with_crossings(line.points, steps) for line in lines]
            expanded = expand(self.triangles, np.concatenate(dense))
            flat = np.split(expanded, np.cumsum([len(points) for points in dense[:-1]]))
        return [
            Line(line.name, part, line.zones)
            for line, points in zip(lines, flat, strict=True)
            for part in _unbroken(points)
        ]


def _unbroken(points: Floats) -> list[Floats]:
    parts = np.split(points, np.flatnonzero(np.isnan(points[:, 1])))
    known = (part[np.isfinite(part[:, 1])] for part in parts)
    return [part for part in known if len(part) > 1 and np.ptp(part, axis=0).max() > 1e-3]


@dataclass(frozen=True)
class HullDrawing:
    id: str
    file: str
    caption: str
    plan: AreaPlan
    projection: Projection


@dataclass(frozen=True)
class BorderFile:
    """The borders for CAD: in three dimensions, or flat. The file's suffix picks the format."""

    plan: AreaPlan
    projection: Projection | None = None
