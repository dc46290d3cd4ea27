"""Pictures and result meshes as plain data, so that a child process can render them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np

from icebelt.rules.arrays import Floats, Ints

Direction = tuple[float, float, float]


def frame_of(eye: Floats, up: Floats) -> Floats:
    """Rows: to the right, upwards, and towards the eye."""
    eye = eye / np.linalg.norm(eye)
    right = np.cross(up, eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(eye, right), eye])


def round_box(x_m: Sequence[float], z_m: Sequence[float], steps: int) -> tuple[Floats, Floats]:
    """x and z once round a rectangle from its upper aft corner, in so many steps to a side."""
    (x0, x1), (z0, z1), at = x_m, z_m, np.linspace(0, 4, 4 * steps + 1)
    x = np.interp(at, range(5), [x0, x1, x1, x0, x0])
    return x, np.interp(at, range(5), [z1, z1, z0, z0, z1])


@dataclass(frozen=True)
class Scale:
    """A colour scale from 0 to `top`. With `limit`, what lies over it is shown in red."""

    label: str
    top: float
    limit: bool = False


@dataclass(frozen=True)
class Surface:
    """Faces of one size, coloured by `values` on the view's scale or else by `colours`."""

    points: Floats
    faces: Ints
    colours: str | list[str] = "#d0d0d0"
    labels: Ints | None = None  # each face's place in `colours`
    values: Floats | None = None  # for each face; NaN takes the plain colour
    edges: bool = False


@dataclass(frozen=True)
class Stroke:
    """A line drawn over the view, with its text at its first point. A lone point is a marker."""

    points: Floats
    text: str = ""
    colour: str = "black"
    dashed: bool = False


@dataclass(frozen=True)
class View:
    """A parallel projection, seen from the direction `eye`."""

    title: str
    surfaces: list[Surface]
    eye: Direction
    up: Direction = (0, 0, 1)
    strokes: list[Stroke] = field(default_factory=list)
    axes: tuple[str, str] | None = None  # labels, where the view's axes are the model's
    scale: Scale | None = None

    @property
    def frame(self) -> Floats:
        return frame_of(np.array(self.eye), np.array(self.up))

    @property
    def bounds(self) -> Floats:
        """The lower and upper corner in the view's frame, with a margin."""
        used = np.concatenate([s.points[np.unique(s.faces)] for s in self.surfaces]) @ self.frame.T
        margin = 0.02 * np.ptp(used[:, :2], axis=0).max()
        return np.array([used.min(axis=0) - margin, used.max(axis=0) + margin])


@dataclass(frozen=True)
class Picture:
    """Views in rows of `columns`. `id` starts with the part of the ship that it shows."""

    id: str
    file: str
    caption: str
    views: list[View]
    columns: int = 1
    legend: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Chart:
    """Panels of curves over one x axis. Each panel is named by its y label."""

    id: str
    file: str
    caption: str
    x_label: str
    panels: dict[str, list["Curve"]]
    log_x: bool = False
    log_y: bool = False
    panel_height_in: float = 2.3


@dataclass(frozen=True)
class Curve:
    name: str
    x: Floats
    y: Floats
    style: str = "-"  # matplotlib's


@dataclass(frozen=True)
class Bar:
    name: str
    value: float
    group: str = ""  # bars of one group share a colour, which the legend names
    short: bool = False  # of what it must reach: it is hatched, and its figure is red


@dataclass(frozen=True)
class Bars:
    """Level bars, the first at the top, with an upright line at each of `marks`."""

    id: str
    file: str
    caption: str
    x_label: str
    bars: list[Bar]
    marks: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class ResultMesh:
    """The contents of a .vtu file. Points are in metres."""

    file: str
    points: Floats
    cell_type: str
    cells: Ints
    point_data: dict[str, Floats] = field(default_factory=dict)
    cell_data: dict[str, Floats] = field(default_factory=dict)
    _: KW_ONLY
    title: str
    frame: Literal["ship", "shaft"]
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # an array's names and colours
    outlines: list[tuple[str, str | None, Floats]] = field(default_factory=list)  # name, case

    @property
    def arrays(self) -> dict[str, Floats]:
        return self.point_data | self.cell_data

    @property
    def is_shell(self) -> bool:
        """Of a structure. A hull's triangles are no FE mesh."""
        return self.cell_type == "quad"
