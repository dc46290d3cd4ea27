"""A side structure that icebelt models from its scantlings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icebelt.loadcases.positions import check_positions
from icebelt.meshing import members
from icebelt.meshing.recognition import Box, recognise
from icebelt.meshing.side_grid import ASPECT_RATIO, MEMBER_KINDS, Grid, make_grid
from icebelt.meshing.side_layout import Layout, SideSpec, lay_out, require_side
from icebelt.meshing.side_mesh import detailed_model, mesh_side
from icebelt.meshing.side_spans import MemberSpan, member_spans
from icebelt.meshing.side_surface import SideSurface, fit_side
from icebelt.project.structure import Frames, Stringers, Structure, WebFrames
from icebelt.rules.arrays import Ints, Mask
from icebelt.rules.errors import InputError, located
from icebelt.rules.profiles import Profile, parse_profile
from icebelt.stages.context import Context
from icebelt.stages.details import details_of
from icebelt.stages.side import Modelled, Side, SideShape

DEVIATION_WARNING_M = 0.03
DEPTH_WARNING = 0.05
ROLES = {"plating": "shell", "decks": "deck"} | {f"{kind}_webs": kind for kind in MEMBER_KINDS}


@dataclass(frozen=True)
class GeneratedShape(SideShape):
    keys: Structure

    @cached_property
    def surface(self) -> SideSurface:
        if self.hull is None:
            return SideSurface()
        require_side(self.hull, self.keys.x_m, self.keys.z_m)
        return fit_side(self.hull, self.keys.x_m, self.keys.z_m)

    @property
    def load_distributing(self) -> bool:
        return self.keys.load_distributing

    @cached_property
    def spans(self) -> list[MemberSpan]:
        spec = self.spec(0, 0)
        supports = list(spec.z_m) if self.load_distributing else spec.supports_z_m
        return member_spans(spec, self.surface, supports)

    def scantlings(
        self, span: MemberSpan, shell_mm: float, member_mm: float, at: Mask | None
    ) -> tuple[Profile, float]:
        return parse_profile(getattr(self.keys, f"{span.kind}s").profile), self.keys.plate_mm

    def spec(self, shell_mm: float, member_mm: float) -> SideSpec:
        keys = self.keys
        if keys.plate_mm - shell_mm < 1:
            problem = f"nothing is left after the addition of {shell_mm:g} mm"
            raise InputError(problem, key="plate_mm", cure="Give the thickness as built.")

        def net(key: str, members: Frames | WebFrames | Stringers) -> Profile:
            with located(key):
                return parse_profile(members.profile).net(member_mm)

        stringers = keys.stringers if keys.stringers and keys.stringers.z_m else None
        return SideSpec(
            name=f"structure-{keys.name}",
            x_m=keys.x_m,
            z_m=keys.z_m,
            transverse=keys.framing == "transverse",
            plate_mm=keys.plate_mm - shell_mm,
            frame=net("frames", keys.frames),
            frame_spacing_m=keys.frames.spacing_mm / 1000,
            web_frame=net("web_frames", keys.web_frames) if keys.web_frames else None,
            web_frame_spacing_m=keys.web_frames.spacing_mm / 1000 if keys.web_frames else None,
            stringer=net("stringers", stringers) if stringers else None,
            stringers_z_m=stringers.z_m if stringers else (),
            web_stiffeners_m=self.web_stiffeners_m,
            mesh_mm=keys.mesh_mm,
            square_webs=keys.webs == "square",
            fixed_edges=keys.edges == "fixed",
            details=details_of(keys, member_mm),
            past_ends=keys.sweep_past_ends,
        )

    def web_left(self, span: MemberSpan) -> float:
        details, height = details_of(self.keys, 0), self.scantlings(span, 0, 0, None)[0].web_height
        return 1 - details.web_lost_mm(span.kind) / height if details else 1.0

    @property
    def unmodelled(self) -> str:
        frames, transverse = self.keys.frames, self.keys.framing == "transverse"
        angle = frames.angle_deg
        oblique = angle is not None and (angle < 70 if transverse else angle > 20)
        tilted = (frames.web_angle_deg or 90) < min(75, *(s.web_angle_deg for s in self.spans))
        keys = ["frames.angle_deg"] * oblique + ["frames.web_angle_deg"] * tilted
        return f"The model does not show {' or '.join(keys)}." if keys else ""

    def model(self, context: Context, side: Side) -> Modelled:
        widths = [area.load.width_m for area in side.present]
        widths += [given.width_m or 0 for given in self.keys.patches or []]
        layout = lay_out(side.spec, self.hull, max(widths))
        if not self.keys.patches:
            check_positions(layout, side.present)
        grid = make_grid(layout)
        structure = self._detailed(layout, grid) if layout.spec.details else mesh_side(layout, grid)
        _describe(context, side, layout, grid, structure)
        return Modelled(structure, layout)

    def _detailed(self, layout: Layout, grid: Grid) -> members.Structure:
        """Holes and brackets break the lattice, so its members are found as in any model."""
        model, named = detailed_model(layout, grid), dict[str, Ints]()
        for section in model.sections:
            role = "bracket" if "bracket" in section.name else ROLES.get(section.name)
            if role:
                named[role] = np.r_[named.get(role, np.empty(0, int)), section.elements]
        found = recognise(
            model, -1, Box(self.keys.x_m, self.keys.z_m), named, layout.spec.transverse
        )
        bulb = layout.spec.frame if layout.spec.frame.shape == "HP" else None
        return found.structure(
            self.web_stiffeners_m, lambda p: bulb if p.line.kind == "frame" else None
        )


def _describe(
    context: Context, side: Side, layout: Layout, grid: Grid, structure: members.Structure
) -> None:
    results, id, clause = context.results, side.id, side.clause
    model, spec = structure.model, layout.spec
    aspect = structure.geometry.aspect_ratio.max()
    results.value(
        f"{id}.elements",
        len(model.cells),
        "count",
        "Part C, 20.2.5-5(3)",
        "Shell elements",
        {
            "size, mm": grid.size_mm,
            "largest aspect ratio": aspect,
        },
    )
    (x0, x1), (z0, z1) = layout.x_m, layout.z_m
    supports = (
        "All four edges are fixed."
        if spec.fixed_edges
        else "Its ends are fixed. The decks, and the top and bottom edges, are held in x and "
        "y. Decks are supports, and are not judged."
    )
    results.assume(
        id,
        f"The model is the starboard side from x = {x0:.2f} to {x1:.2f} m and z = {z0:.2f} "
        f"to {z1:.2f} m, in net scantlings. {supports}",
    )
    results.assume(id, spec.details.description if spec.details else "It has no brackets or holes.")
    if side.shape.hull:
        deviation = layout.surface.deviation_m
        label = "Largest distance of the mesh from the file's surface"
        results.value(f"{id}.surface_deviation", 1000 * deviation, "mm", clause, label)
        webs = (
            "in the planes of sections and waterlines"
            if spec.square_webs
            else "normal to the shell"
        )
        results.assume(id, f"The webs stand {webs}.")
        if deviation > DEVIATION_WARNING_M:
            results.warn(
                f"{id}: the smooth mesh lies up to {1000 * deviation:.0f} mm from the hull "
                "file, which has a knuckle or coarse facets there."
            )
    if layout.shortened:
        results.warn(
            f"{id}: the hull cuts the model short {' and '.join(layout.shortened)}, so its "
            "supports there lie nearer to the assessed part than usual."
        )
    if grid.depth_lost > DEPTH_WARNING:
        results.warn(
            f"{id}: some webs are up to {grid.depth_lost:.0%} shallower in the model, where "
            "they meet the centreplane or a member of nearly their own depth."
        )
    if aspect > 1.02 * ASPECT_RATIO:
        results.warn(f"{id}: some elements are {aspect:.1f} times as long as they are wide.")
