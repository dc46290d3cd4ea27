"""Round and oval holes in a web: rings of quads, in a block of its cells that is meshed anew."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from icebelt.meshing.details.plan import Hole
from icebelt.meshing.details.sheets import NoRoom, Piece, Sheets, unit
from icebelt.meshing.side_grid import Grid
from icebelt.meshing.side_layout import Layout, Line
from icebelt.rules.arrays import Floats, Ints

LEAST_AROUND = 16  # elements
CLEARANCE = 1 / 3  # of an element: the least plate between a hole and anything else
MARGINS = 1.5, 0.6  # likewise, to the cells that stay: of a tiny hole, and of a large one
RINGS_TAKE = 0.45  # of the plate around a hole


@dataclass(frozen=True)
class Oval:
    """All that is within a radius of a straight core, which has no length in a round hole."""

    centre_mm: Floats
    axes: Floats  # along the core, and across it; they turn as the web's cells do
    half_core_mm: float
    radius_mm: float

    def gap_mm(self, points_mm: Floats) -> Floats:
        """From its edge to each point."""
        arms = points_mm - self.centre_mm
        along = np.clip(arms @ self.axes[0], -self.half_core_mm, self.half_core_mm)
        return np.linalg.norm(arms - along[..., None] * self.axes[0], axis=-1) - self.radius_mm

    def ring_mm(self, step_mm: float, out_mm: float = 0.0) -> Floats:
        """Points at most a step apart on its edge, moved outwards. Its extremes are among them."""
        quarter = max(LEAST_AROUND // 4, ceil(np.pi / 2 * self.radius_mm / step_mm))
        arc = np.pi / 2 * self.radius_mm / quarter
        turns = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 2 * quarter + 1))
        sides = round(2 * self.half_core_mm / min(1.8 * arc, step_mm))
        end = self.half_core_mm + (self.radius_mm + out_mm) * turns
        half = np.r_[end[:-1], np.linspace(end[-1], -end[0], sides + 1)[:-1]]
        if not sides:  # too short for an element
            half[0] = half[0].imag * 1j
        around = np.r_[half, -half]
        return self.centre_mm + np.c_[around.real, around.imag] @ self.axes


class HoleCutter:
    """It places and cuts the holes of one member."""

    def __init__(self, layout: Layout, grid: Grid, sheets: Sheets, line: Line):
        self.grid, self.sheets, self.web = grid, sheets, sheets.webs[line]
        self.vertical, profile = layout.spec.is_vertical(line.kind), layout.spec.profile(line.kind)
        assert profile is not None
        self.profile, self.section = profile, (f"{line.kind}_webs", profile.web_thickness)
        self.points_mm, self.ovals = sheets.points_mm[self.web.nodes], list[Oval]()
        nodes = self.web.nodes
        self.kept = [
            e for column in nodes for e in pairwise(column) if frozenset(e) in sheets.joints
        ]
        self.obstacles = {
            "the shell": self._along(nodes[:, 0]),
            "the flange or free edge": self._along(nodes[:, -1]),
            "the model's edge": np.r_[self._along(nodes[0]), self._along(nodes[-1])],
            "a bracket": self._along(np.array(self.kept, int).reshape(-1, 2).T),
        }
        for other in layout.horizontals if self.vertical else layout.verticals:
            column = nodes[grid.index(other.at_m, not self.vertical), : grid.level[other.kind] + 1]
            self.kept += pairwise(column)
            chains = [column]
            if grid.level[other.kind] < grid.level[line.kind]:  # its flange passes through
                chains.append(sheets.webs[other].flange[grid.index(line.at_m, self.vertical)])
            name = f"a {other.kind.replace('_', ' ')}"
            before = self.obstacles.get(name, np.empty((0, 3)))
            self.obstacles[name] = np.concatenate([before, *map(self._along, chains)])

    def _along(self, chain: Ints) -> Floats:
        """Points close together along a chain of nodes, or along several side by side."""
        points = self.sheets.points_mm[chain]
        return np.linspace(points[:-1], points[1:], 13).reshape(-1, 3)

    def place(self, spot: Hole) -> None:
        oval, least = self._oval(spot), CLEARANCE * self.sheets.size_mm
        others = [other.ring_mm(least / 2) for other in self.ovals]
        near = self.obstacles | {"another hole": np.concatenate([np.empty((0, 3)), *others])}
        gap, name = min((oval.gap_mm(at).min(initial=np.inf), name) for name, at in near.items())
        if gap <= 0.5:
            cure = "Make the holes smaller, or move them with centre_mm, spacing_mm or at_mm."
            raise NoRoom(f"cuts {name}", "", cure)
        if gap < least - 0.5:
            finer = f", or use mesh_mm = {int(gap / CLEARANCE)}" if gap >= 10 else ""
            cure = f"Keep it {ceil(least)} mm clear{finer}."
            raise NoRoom(f"is {gap:.0f} mm from {name}, which is too near to mesh", "", cure)
        self.ovals.append(oval)

    def _oval(self, spot: Hole) -> Oval:
        """Its centre is in line with the members that cross, so that it keeps between them."""
        keys, lines = spot.keys, self.grid.z_m if self.vertical else self.grid.x_m
        row = min(int(np.searchsorted(lines, spot.at_m, "right")) - 1, len(lines) - 2)
        share = (spot.at_m - lines[row]) / (lines[row + 1] - lines[row])
        before, after = self.sheets.unmoved_mm[self.web.nodes[row : row + 2]][:, [0, -1]]
        toe, top = before + share * (after - before)
        up = unit(top - toe)
        sine = np.linalg.norm(np.cross(up, unit(after[0] - before[0])))
        depth = keys.centre_mm / sine
        if (part := depth / np.linalg.norm(top - toe)) >= 1:
            raise NoRoom(
                "lies beyond the web, which the centreplane cuts short", "centre_mm", "Lessen it."
            )
        along = unit(np.array([1 - part, part]) @ (after - before))
        across = unit(up - (up @ along) * along)
        axes = [along, across] if keys.length_mm >= keys.height_mm else [across, -along]
        half_core = abs(keys.length_mm - keys.height_mm) / 2
        radius = min(keys.length_mm, keys.height_mm) / 2
        return Oval(toe + depth * up, np.array(axes), half_core, radius)

    def cut(self) -> None:
        """Holes whose blocks overlap share one."""
        blocks: list[tuple[Ints, list[Oval]]] = []
        boxes = [(self._block(oval), [oval]) for oval in self.ovals]
        for box, ovals in sorted(boxes, key=lambda block: block[0][0, 0]):
            while blocks and blocks[-1][0][1, 0] > box[0, 0]:
                other, earlier = blocks.pop()
                box = np.array([np.minimum(box, other)[0], np.maximum(box, other)[1]])
                ovals = earlier + ovals
            blocks.append((box, ovals))
        for box, ovals in blocks:
            self._cut(box, ovals)

    def _block(self, oval: Oval) -> Ints:
        """The first and last (row, level) of the nodes around it."""
        nodes, kept = self.web.nodes, set(self.kept)
        sides = np.linspace(self.points_mm[:-1], self.points_mm[1:], 5)
        inside = np.linspace(sides[:, :, :-1], sides[:, :, 1:], 5)
        gaps = oval.gap_mm(inside).min(axis=(0, 1))
        size = self.sheets.size_mm
        cells = np.argwhere(gaps < size * np.interp(oval.radius_mm / size, [0, 1.5], MARGINS))
        box = np.array([cells.min(axis=0), cells.max(axis=0) + 1])
        middle = np.unravel_index(gaps.argmin(), gaps.shape)[0]
        for row in range(box[0, 0] + 1, box[1, 0]):  # it stops at a member that is as deep
            if box[0, 0] < row < box[1, 0] and kept.issuperset(pairwise(nodes[row])):
                box[int(row > middle), 0] = row
        return box

    def _cut(self, box: Ints, ovals: list[Oval]) -> None:
        sheets, ((first, low), (last, high)) = self.sheets, box
        nodes = self.web.nodes[first : last + 1, low : high + 1]
        sheets.removed[self.web.cells[first:last, low:high]] = True
        outline = np.r_[nodes[:-1, 0], nodes[-1, :-1], nodes[:0:-1, -1], nodes[0, :0:-1]]
        edges = np.array(self.kept, int).reshape(-1, 2)
        edges = edges[np.isin(edges, nodes[1:-1]).all(axis=1)]
        walls = np.r_[self._along(np.r_[outline, outline[0]]), self._along(edges.T)]
        loops, step = [outline], sheets.size_mm / 2
        for oval in ovals:
            others = [other.ring_mm(step / 4) for other in ovals if other is not oval]
            room = RINGS_TAKE * min(oval.gap_mm(at).min() for at in [walls, *others])
            rings = np.array([sheets.add_points(ring) for ring in _rings(oval, step, room)])
            turned = np.roll(rings, -1, axis=1)
            quads = np.stack([turned[:-1], rings[:-1], rings[1:], turned[1:]], axis=-1)
            sheets.added.append((self.section, quads.reshape(-1, 4)))
            loops.append(rings[-1])
        sheets.pieces.append(Piece(self.section, loops, edges, sheets.points_mm[nodes.ravel()]))


def _rings(oval: Oval, step_mm: float, room_mm: float) -> list[Floats]:
    """They grow outwards as squares, until those are as large as the web's or the room is used."""
    rings, out = [oval.ring_mm(step_mm)], 0.0
    while True:
        side = np.linalg.norm(np.diff(rings[-1], axis=0), axis=1).min()
        if out and (side > 1.4 * step_mm or out + 0.7 * side > room_mm):
            return rings
        out = min(out + side, room_mm)
        rings.append(oval.ring_mm(step_mm, out))
