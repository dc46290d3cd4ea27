"""Find the shell, the members and the panels of a model, from its mesh alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from icebelt.meshing.members import Panel, Strips, Structure, stiffened
from icebelt.meshing.model import FEModel
from icebelt.meshing.recognition.facets import UNNAMED, Facets
from icebelt.meshing.recognition.kinds import JUDGED, TOUCH_MM, Box, sort_out, supports
from icebelt.meshing.recognition.lines import Line, find_lines
from icebelt.meshing.recognition.plating import Plating
from icebelt.meshing.recognition.spans import MemberPiece
from icebelt.meshing.recognition.web_panels import member_panels
from icebelt.meshing.side_layout import Kind
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.rules.buckling import EDGE_FACTORS
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import Profile

NEAR_MM = 2500.0  # of the shell: what is no member, but lies so near, is a bracket or the like
AROUND_MM = 1000.0  # a member this near to the assessed part may lean into it
LARGEST_SHELL_M = (700, 200)  # long and high: a generated side goes on beyond its 600 by 60


@dataclass(frozen=True)
class Recognised:
    facets: Facets
    box: Box
    transverse: bool
    lines: list[Line]
    plating: Plating
    pieces: list[MemberPiece]  # the spans that reach into the assessed part
    around: list[MemberPiece]  # those, and the ones near them

    @cached_property
    def shaped(self) -> list[MemberPiece]:
        """The spans that can be judged: not those of beams whose shape is unknown."""
        return [piece for piece in self.pieces if self.facets.has_shape(piece.web.elements)]

    def structure(
        self,
        web_stiffeners_m: Mapping[Kind, float] = {},
        known: Callable[[MemberPiece], Profile | None] = lambda _: None,
    ) -> Structure:
        """`web_stiffeners_m` is the spacing of those that the model leaves out. `known` gives a
        span's profile where the mesh cannot tell, as of a bulb flat modelled as an angle."""
        facets, pieces, wetted = self.facets, self.shaped, self.facets.wetted
        frames = [piece for piece in self.pieces if piece.line.kind == "frame"]
        factor = min(
            EDGE_FACTORS[(known(p) or p.profile).shape] if p in pieces else 1.0 for p in frames
        )
        panels = [*self.plating.panels(self.box, factor)]
        for piece in pieces:
            spacing = 1000 * web_stiffeners_m.get(JUDGED[piece.line.kind], np.inf)
            panels += [part for p in member_panels(piece) for part in _split(p, spacing)]
        members = [piece.member(self.box) for piece in pieces]
        spans = [
            replace(span, profile=known(piece) or span.profile)
            for piece in pieces
            if piece.line.kind == "frame" and (span := self.plating.stiffener(piece))
        ]
        inside, others = self.box.holds(facets.geometry.centres_mm), self._others()
        parts = [part for piece in pieces for part in (piece.web, piece.flange) if part]
        used = [others, *(p.elements for p in panels), *(p.elements for p in parts)]
        used += [span.plating for span in spans]
        plating = wetted.elements[inside[wetted.elements]]
        cells = np.unique(np.concatenate([plating, *used]))
        beams = facets.cells + np.arange(len(facets.model.beams))
        return Structure(
            replace(facets.model, judged=np.r_[cells[cells < facets.cells], beams]),
            facets.geometry,
            wetted.elements,
            wetted.inward,
            plating,
            members,
            panels,
            spans,
            self._strips(),
            others,
            self._axes,
            self._decks,
        )

    @property
    def _decks(self) -> Ints:
        decks = [line.web.elements for line in self.lines if line.kind == "deck"]
        return np.concatenate([np.empty(0, int), *decks])

    @cached_property
    def guessed_decks(self) -> list[Line]:
        """Decks and bulkheads that run through the assessed part, and that no set names."""
        return [
            line
            for line in self.lines
            if line.kind == "deck"
            and (self.facets.role[line.web.elements] == UNNAMED).all()
            and self.box.holds(line.trace.points_mm, -TOUCH_MM).any()
        ]

    @cached_property
    def in_members(self) -> Mask:
        member = np.zeros(len(self.facets.owner), bool)
        for piece in self.around:
            for part in filter(None, (piece.web, piece.flange)):
                member[part.elements] = True
        return member

    def _others(self) -> Ints:
        """What lies in the assessed part near the shell, and is no member or known deck."""
        facets, centres = self.facets, self.facets.geometry.centres_mm
        deck = np.zeros(len(centres), bool)
        deck[self._decks] = True
        for line in self.guessed_decks:
            deck[line.web.elements] = False
        other = self.box.holds(centres, 1.0) & ~(facets.is_skin | deck | self.in_members)
        other[: facets.cells] &= ~facets.held[facets.model.cells].all(axis=1)
        x, y, z = centres[other].T
        behind = facets.wetted.rays.span(x, z)[1] - facets.wetted.sea * y
        return np.flatnonzero(other)[behind < NEAR_MM]

    @cached_property
    def _axes(self) -> Floats:
        geometry, wetted = self.facets.geometry, self.facets.wetted
        u, v, normal = geometry.u.copy(), geometry.v.copy(), geometry.normal
        u[wetted.elements] = self.plating.directions()
        v[wetted.elements] = np.cross(wetted.inward, u[wetted.elements])
        for piece in self.pieces:
            for part, across in ((piece.web, piece.axes[2]), (piece.flange, piece.axes[1])):
                if part:
                    u[part.elements], v[part.elements] = (
                        piece.line.trace.tangent(part.mid_s),
                        across,
                    )
        u -= normal * (u * normal).sum(axis=1, keepdims=True)
        u /= np.linalg.norm(u, axis=1, keepdims=True)
        square = np.cross(normal, u)
        return np.stack([u, square * np.where((square * v).sum(1, keepdims=True) < 0, -1, 1)], 1)

    def _strips(self) -> Strips:
        """With their shear along those axes."""
        strips, geometry, cells = self.facets.strips, self.facets.geometry, self.facets.cells
        u, v = self._axes[cells:].transpose(1, 0, 2)
        stress = strips.stress.copy()
        stress[:, 2] *= np.sign((u * geometry.u[cells:]).sum(1) * (v * geometry.v[cells:]).sum(1))[
            :, None
        ]
        return replace(strips, stress=stress)


def _split(panel: Panel, spacing_mm: float) -> list[Panel]:
    return [*stiffened(panel, spacing_mm)] if panel.label.startswith("web") else [panel]


def recognise(
    model: FEModel,
    sea: int,
    box: Box,
    named: Mapping[str, Ints] = {},
    transverse: bool | None = None,
) -> Recognised:
    """`sea` is the sign of y towards the sea. `named` gives elements their roles."""
    facets = Facets(model, sea, named)
    _check_place(facets, box)
    lines = find_lines(facets)
    transverse = sort_out(facets, lines, box, transverse)
    lines.sort(key=lambda line: (not line.trace.vertical, *line.trace.points_mm[0, ::2].round()))
    spans = [
        piece
        for line in lines
        if line.kind in JUDGED and box.holds(line.trace.points_mm, AROUND_MM).any()
        for ends in pairwise(supports(facets, line).tolist())
        if (piece := MemberPiece(facets, line, *ends)).is_near(box, AROUND_MM) and len(piece.web)
    ]
    pieces = [piece for piece in spans if piece.rows_in(box).any()]
    if not any(piece.line.kind == "frame" for piece in pieces):
        cure = "Assess a larger part, or name the frames in sets.frames."
        raise InputError("no frame stands inside it", key="x_m", cure=cure)
    bounding = [line for line in lines if line.kind != "bracket" or _is_carling(line, lines)]
    return Recognised(
        facets, box, transverse, lines, Plating(facets, bounding, transverse), pieces, spans
    )


def _check_place(facets: Facets, box: Box) -> None:
    wetted, cure = facets.wetted, "Check `unit`, x_m and z_m. The model must be in the ship frame."
    lies = (
        f"the model's shell lies at x = {wetted.x_m[0]:.4g} to {wetted.x_m[1]:.4g} m and z = "
        f"{wetted.z_m[0]:.4g} to {wetted.z_m[1]:.4g} m"
    )
    if (np.ptp([wetted.x_m, wetted.z_m], axis=1) > LARGEST_SHELL_M).any():
        raise InputError(f"{lies}, which is larger than any ship", key="unit", cure=cure)
    if not box.holds(facets.geometry.centres_mm[wetted.elements]).any():
        raise InputError(f"{lies}. No element's centre is in the part", key="x_m", cure=cure)


def _is_carling(line: Line, lines: list[Line]) -> bool:
    """Whether a short member on the inside runs from one member to another."""
    ends = line.trace.points_mm[[0, -1]]
    crossing = [o.trace for o in lines if o.trace.vertical != line.trace.vertical]
    aside = [np.abs(t.aside(ends[:, t.axis]) - ends[:, 2 - t.axis]) for t in crossing]
    return line.inboard >= 0 and bool(aside) and bool((np.min(aside, axis=0) < 10).all())
