"""A model's shells and its beams' strips, with all that is known of them before the members."""

from collections.abc import Mapping

import numpy as np

from icebelt.meshing.members import ShellGeometry
from icebelt.meshing.model import FEModel
from icebelt.meshing.recognition.strips import draw_out
from icebelt.meshing.recognition.topology import Groups, Sides, edge_keys
from icebelt.meshing.recognition.wetted import find_wetted
from icebelt.rules.arrays import Floats, Ints, Mask

ROLES = ("shell", "frame", "web_frame", "stringer", "deck", "flange", "bracket")
UNNAMED = -1


class Facets:
    """`named` gives the shells and beams that the user puts in each of `ROLES`."""

    def __init__(self, model: FEModel, sea: int, named: Mapping[str, Ints]):
        self.model, self.cells = model, len(model.cells)
        self.strips = draw_out(model)
        corners, beam = model.points_mm[model.cells], self.strips.beam
        self.geometry = ShellGeometry(np.r_[corners, self.strips.corners_mm])
        self.thickness_mm = np.r_[model.thickness_mm, self.strips.thickness_mm]
        # A strip lies along a member where its beam's nodes do, whatever the offsets.
        self.anchors_mm = np.r_[corners, model.points_mm[model.beams.nodes[beam][:, [0, 1, 1, 0]]]]
        self.owner = np.r_[np.arange(self.cells), self.cells + beam]  # in the model's count
        role = np.full(self.cells + len(model.beams), UNNAMED)
        for name, elements in named.items():
            role[elements] = ROLES.index(name)
        self.role = role[self.owner]
        self.sides = Sides(model.cells, self.geometry)
        sheet = self.sides.sheets(self.role)
        self.wetted = find_wetted(self.geometry, self.sides, sheet, sea, named.get("shell"))
        self.sheet = np.r_[sheet, self.cells + beam]  # a beam's strips are one
        self.of_sheet = Groups(self.sheet)
        self.is_skin = np.isin(self.sheet, sheet[self.wetted.elements])
        self.beams_on_edge = Groups(edge_keys(model.beams.nodes[:, :2]))
        self.inward = self._inward_at_nodes()
        self.held = _held_sideways(model)

    def _inward_at_nodes(self) -> Floats:
        """The mean unit normal of the shell around each of its nodes, and 0 elsewhere."""
        nodes = np.sort(self.nodes_of(self.wetted.elements), axis=1)
        place, corner = np.nonzero(np.diff(nodes, axis=1, prepend=-1))
        total = np.zeros(self.model.points_mm.shape)
        np.add.at(total, nodes[place, corner], self.wetted.inward[place])
        return total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-12)

    def nodes_of(self, cells: Ints) -> Ints:
        """(cells, 4 or 8), of which some may be the same."""
        corners, midsides = self.model.cells[cells], self.model.midsides
        if midsides is None:
            return corners
        return np.c_[corners, np.where(midsides[cells] < 0, corners, midsides[cells])]

    def has_shape(self, elements: Ints) -> bool:
        """Whether they are all shells, or strips of beams whose plates are known."""
        beams = self.model.beams
        used = np.unique(beams.section[self.owner[elements[elements >= self.cells]] - self.cells])
        return all(beams.sections[number].plates for number in used)


def _held_sideways(model: FEModel) -> Mask:
    held = np.zeros(len(model.points_mm), bool)
    for support in model.supports:
        moves = [axis for axis in support.axes if axis < 3]
        along_y = np.full(len(support.nodes), 1 in moves)
        for k in np.flatnonzero(np.isin(support.nodes, [*model.node_axes])):
            along_y[k] = (model.node_axes[int(support.nodes[k])][moves, 1] ** 2).sum() > 0.5
        held[support.nodes[along_y]] = True
    for rigid in model.rigids:
        held[rigid.nodes] |= held[rigid.leader] and 1 in rigid.axes
    return held
