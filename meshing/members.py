"""What the checks need to know of a shell model: its members and its buckling panels."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil

import numpy as np

from icebelt.meshing.model import FEModel
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.rules.profiles import Profile

DENSITY_T_MM3 = 7.85e-9
# Frames that pass through a web stiffen this share of their own height (Annex 1, 3.4.6-2).
STIFFENED_SHARE = 0.8


@dataclass(frozen=True)
class Cuts:
    """The elements that cuts across a web or flange meet, as (cuts, entries). An entry with no
    area only fills its row, so a cut through an opening holds the net section."""

    elements: Ints
    area_mm2: Floats  # of the element's section
    at: Floats  # of its middle: 0 at the shell or the flange's one edge, and 1 at the other edge
    least_mm2: Floats | None = None  # where a cut is a band: its narrowest section

    def __getitem__(self, rows: Mask) -> "Cuts":
        least = None if self.least_mm2 is None else self.least_mm2[rows]
        return Cuts(self.elements[rows], self.area_mm2[rows], self.at[rows], least)

    @property
    def used(self) -> Ints:
        return np.unique(self.elements[self.area_mm2 > 0])


@dataclass(frozen=True)
class Member:
    """One span of a member, from support to support, and cuts through its judged part."""

    kind: str
    label: str  # the same for all its spans
    length_mm: float
    toe: Ints  # the span's nodes on the shell, in order
    axes: Floats  # (3, 3) at mid-span: along it, square to its web, and up the web from the shell
    at_mm: Floats  # of each cut, from the first support
    web: Cuts
    flange: Cuts | None
    reaches: tuple[bool, bool]  # whether the judged part comes up to each support


@dataclass(frozen=True)
class Strips:
    """Beams, drawn out into quads that are judged as if they were shells."""

    beam: Ints = field(default_factory=lambda: np.empty(0, int))
    # (strips, 3, 6): from the beam's forces to σ_u, σ_v and τ.
    stress: Floats = field(default_factory=lambda: np.empty((0, 3, 6)))
    corners_mm: Floats = field(default_factory=lambda: np.empty((0, 4, 3)))
    thickness_mm: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class Panel:
    """A rectangle of plate between supports, from (0, 0) to (length, width) along u and v.

    An element may reach over its edges. A free edge is the one at v = width.
    """

    kind: str
    member: str
    label: str
    elements: Ints
    u_mm: Floats  # (elements, 2): from and to
    v_mm: Floats
    length_mm: float
    width_mm: float
    thickness_mm: float
    free_edge: bool = False
    edge_factor: float = 1.0  # F1


def stiffened(panel: Panel, spacing_mm: float) -> Iterator[Panel]:
    """The panel, split by web stiffeners. Their places are not known, so the parts overlap."""
    if spacing_mm >= panel.length_mm:
        yield panel
        return
    spare = panel.length_mm - spacing_mm
    for start in np.linspace(0, spare, ceil(2 * spare / spacing_mm) + 1):
        yield replace(panel, u_mm=panel.u_mm - start, length_mm=spacing_mm)


@dataclass(frozen=True)
class StiffenerSpan:
    """A frame between two supports, with the plate panels on both sides of it."""

    member: str
    profile: Profile
    length_mm: float
    spacing_mm: float
    plate_mm: float
    plating: Ints  # their u runs along the frame
    own: Ints  # (sections along the span, elements of its web and flange)
    own_mm2: Floats  # the area of each that belongs to the section
    nodes: Ints
    # (nodes, 3): from the forces on them to the uniform pressure that would bend the span as much
    # at its middle, with its ends fixed.
    to_pressure: Floats


def bending_share(at_mm: Floats, span_mm: float) -> Floats:
    """From a force on a span with fixed ends to the line load that bends its middle as much."""
    return 12 * (np.minimum(at_mm, span_mm - at_mm) / span_mm) ** 2 / span_mm


@dataclass(frozen=True)
class ShellGeometry:
    """Each quad's own axes and sizes. u runs along its first edge, and v across it."""

    corners_mm: Floats

    @cached_property
    def centres_mm(self) -> Floats:
        a, b, c, d = self.corners_mm.transpose(1, 0, 2)
        return np.where((c == d).all(axis=1, keepdims=True), (a + b + c) / 3, (a + b + c + d) / 4)

    @cached_property
    def _along(self) -> Floats:
        a, b, c, d = self.corners_mm.transpose(1, 0, 2)
        return (b - a + c - d) / 2

    @cached_property
    def _area(self) -> Floats:
        a, b, c, d = self.corners_mm.transpose(1, 0, 2)
        return np.cross(c - a, d - b) / 2

    @cached_property
    def length_mm(self) -> Floats:
        return np.linalg.norm(self._along, axis=1)

    @cached_property
    def area_mm2(self) -> Floats:
        return np.linalg.norm(self._area, axis=1)

    @cached_property
    def width_mm(self) -> Floats:
        return self.area_mm2 / self.length_mm

    @cached_property
    def normal(self) -> Floats:
        return self._area / self.area_mm2[:, None]

    @cached_property
    def u(self) -> Floats:
        return self._along / self.length_mm[:, None]

    @cached_property
    def v(self) -> Floats:
        return np.cross(self.normal, self.u)

    @property
    def aspect_ratio(self) -> Floats:
        edges = np.linalg.norm(self.corners_mm - np.roll(self.corners_mm, 1, axis=1), axis=2)
        ratio = (edges[:, 0] + edges[:, 2]) / (edges[:, 1] + edges[:, 3])
        triangle = edges.max(axis=1) ** 2 / (2 * self.area_mm2)  # longest side over least height
        return np.where(edges[:, 3] == 0, triangle, np.maximum(ratio, 1 / ratio))


@dataclass(frozen=True)
class Structure:
    """Its elements are the model's cells, and then the strips."""

    model: FEModel
    geometry: ShellGeometry
    shell: Ints  # the elements that the ice can touch
    inward: Floats  # their unit normals, away from the sea
    plating: Ints  # the judged ones among them
    members: list[Member]
    panels: list[Panel]
    stiffeners: list[StiffenerSpan]
    strips: Strips = field(default_factory=Strips)
    others: Ints = field(default_factory=lambda: np.empty(0, int))  # judged brackets and the like
    # (elements, 2, 3): u and v in the checks, if they are not each element's own. They point the
    # same way all over a web, flange or panel, so that its shear stresses add up.
    axes: Floats | None = None
    decks: Ints = field(default_factory=lambda: np.empty(0, int))  # with the bulkheads

    @property
    def thickness_mm(self) -> Floats:
        return np.r_[self.model.thickness_mm, self.strips.thickness_mm]

    @cached_property
    def judged(self) -> Ints:
        """The elements that have stresses, in rising order."""
        strips = len(self.model.cells) + np.arange(len(self.strips.beam))
        return np.r_[self.model.judged_cells, strips]

    @cached_property
    def drawn(self) -> tuple[Floats, Ints]:
        """The points and quads of every element."""
        model, corners = self.model, self.strips.corners_mm.reshape(-1, 3)
        strips = len(model.points_mm) + np.arange(len(corners)).reshape(-1, 4)
        return np.r_[model.points_mm, corners], np.r_[model.cells, strips]

    @property
    def beam_members(self) -> list[Member]:
        return [m for m in self.members if m.web.elements.min() >= len(self.model.cells)]

    def without_frames(self) -> "Structure":
        """The same model, with only its plating and girders to be judged."""
        members = [member for member in self.members if member.kind != "frame"]
        panels = [panel for panel in self.panels if panel.kind != "frame"]
        return replace(self, members=members, panels=panels, stiffeners=[])

    @cached_property
    def shell_corners_mm(self) -> Floats:
        return self.geometry.corners_mm[self.shell]

    @cached_property
    def shell_spheres_mm(self) -> tuple[Floats, Floats]:
        """The centre and radius of a sphere around each element of the shell."""
        centres = self.geometry.centres_mm[self.shell]
        return centres, np.linalg.norm(self.shell_corners_mm - centres[:, None], axis=2).max(axis=1)

    @cached_property
    def assessed(self) -> Ints:
        """The elements of the assessed part."""
        parts = [part for m in self.members for part in (m.web, m.flange) if part is not None]
        return np.unique(np.concatenate([self.plating, self.others, *(p.used for p in parts)]))
