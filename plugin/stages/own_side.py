"""A side structure that the analyst has modelled."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from icebelt.loadcases.positions import Reach, check_positions
from icebelt.meshing.recognition import Recognised
from icebelt.meshing.recognition.measures import measure_span, typical, unframed_plates
from icebelt.meshing.recognition.spans import MemberPiece
from icebelt.meshing.side_layout import SideSpec
from icebelt.meshing.side_spans import MemberSpan
from icebelt.meshing.side_surface import SideSurface
from icebelt.project.own_model import OwnModel
from icebelt.rules.arrays import Ints, Mask
from icebelt.rules.profiles import Profile
from icebelt.stages.context import Context
from icebelt.stages.own_model import OwnFile
from icebelt.stages.side import Modelled, Side, SideShape


@dataclass(frozen=True)
class OwnShape(SideShape):
    keys: OwnModel
    file: OwnFile

    @cached_property
    def found(self) -> Recognised:
        """In the scantlings that the file gives."""
        return self.file.recognised()

    @cached_property
    def surface(self) -> SideSurface:
        return self.found.facets.wetted.surface(self.found.facets.geometry)

    @property
    def load_distributing(self) -> bool:
        """Stringers do so if the project says it, or if none is as deep as the frames."""
        depths = {
            kind: [piece.depth_mm for piece in self.found.pieces if piece.line.kind == kind]
            for kind in ("frame", "stringer")
        }
        if not (self.found.transverse and depths["stringer"]):
            return False
        return self.keys.stringers.load_distributing or max(depths["stringer"]) < min(
            depths["frame"]
        )

    @cached_property
    def spans(self) -> list[MemberSpan]:
        ignoring = "stringer" if self.load_distributing else ""
        return [measure_span(self.found, p, self.surface, ignoring) for p in self.found.pieces]

    @cached_property
    def formula_spans(self) -> list[MemberSpan]:
        frame = next(span for span in self.spans if span.kind == "frame")
        return [*self.spans, *unframed_plates(self.found, frame, self.surface)]

    def scantlings(
        self, span: MemberSpan, shell_mm: float, member_mm: float, at: Mask | None
    ) -> tuple[Profile, float]:
        assert span.sizes is not None
        net = self.keys.thickness != "gross"
        plate = float(span.sizes.plate_mm[at if at is not None and at.any() else ...].min())
        profile = self._named(span.sizes.web) or span.sizes.profile.net(-member_mm * net)
        return profile, plate + shell_mm * net

    def _named(self, web: Ints) -> Profile | None:
        """The profile, as built, that the project gives to most of these elements."""
        named = [
            profile for _, own, profile in self.file.profiles if np.isin(web, own).mean() > 0.5
        ]
        return named[-1] if named else None

    @cached_property
    def _typical(self) -> SideSpec:
        return replace(typical(self.found, self.spans), web_stiffeners_m=self.web_stiffeners_m)

    def spec(self, shell_mm: float, member_mm: float) -> SideSpec:
        """Its profiles serve for their depths alone, so they stay as they are modelled."""
        plate = self._typical.plate_mm - shell_mm * (self.keys.thickness == "gross")
        return replace(self._typical, plate_mm=plate)

    @cached_property
    def unmodelled(self) -> str:
        found, doubts = self.found, []
        if bare := {piece.label for piece in found.pieces if piece not in found.shaped}:
            doubts.append(
                f"{len(bare)} members are beams with no shape, so they are not judged: name their "
                "sets in `profiles`."
            )
        if any(
            p.flange is None and np.ptp(p.web.h, axis=1).min() > 0.9 * p.depth_mm
            for p in found.shaped
        ):
            doubts.append("Some flat bars are one element deep, which hides their bending stress.")
        if free := [span.where for span in self.spans if span.sizes and span.sizes.ends_free]:
            doubts.append(
                f"{len(free)} spans end on no support, such as the {free[0]}. The rules' criteria "
                "are for members that are joined at both ends."
            )
        return " ".join(doubts)

    def model(self, context: Context, side: Side) -> Modelled:
        additions = side.shell_addition_mm, side.member_addition_mm
        deducts = self.keys.thickness == "gross" or self.keys.profiles
        found = self.file.recognised(*additions) if deducts else self.found

        def bulb(piece: MemberPiece) -> Profile | None:
            named = self._named(np.unique(found.facets.owner[piece.web.elements]))
            return named.net(side.member_addition_mm) if named and named.shape == "HP" else None

        structure = found.structure(self.web_stiffeners_m, bulb)
        wetted, spec = found.facets.wetted, replace(side.spec, z_m=self.keys.z_m)
        count = len(structure.model.cells) + len(structure.model.beams)
        working = {"shells": len(structure.model.cells), "beams": len(structure.model.beams)}
        label = "Elements of the model"
        context.results.value(
            f"{self.id}.elements", count, "count", side.clause, label, {**working}
        )
        reach = Reach(spec, self.surface, wetted.x_m, wetted.z_m)
        if not self.keys.patches:
            check_positions(reach, side.present)
        return Modelled(structure, reach)
