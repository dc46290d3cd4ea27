"""A side structure as a rule set sees it, ready to be modelled."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from icebelt.loadcases.load_map import AreaLoad
from icebelt.loadcases.positions import Reach
from icebelt.meshing import members
from icebelt.meshing.hull import HullSurface
from icebelt.meshing.side_layout import Kind, Layout, SideSpec
from icebelt.meshing.side_spans import MemberSpan
from icebelt.meshing.side_surface import SideSurface
from icebelt.project.own_model import OwnModel
from icebelt.project.side_keys import WebFrameKeys
from icebelt.project.structure import Structure
from icebelt.rules.arrays import Floats, Mask
from icebelt.rules.profiles import Profile
from icebelt.rules.scantling import Requirement, Stiffener
from icebelt.stages.context import Context

BEAM_FORMULAS = ("shear_area", "modulus")


@dataclass(frozen=True)
class Criterion:
    id: str
    title: str
    capacity: float
    clause: str

    @property
    def unit(self) -> str:
        return "ratio" if self.id == "buckling" else "MPa"


@dataclass(frozen=True)
class Modelled:
    structure: members.Structure
    layout: Layout | Reach


@dataclass(frozen=True)
class SideShape(ABC):
    """A structure's keys on the hull: all that does not depend on the ice class."""

    keys: Structure | OwnModel
    hull: HullSurface | None  # None for a flat side

    @cached_property
    @abstractmethod
    def surface(self) -> SideSurface: ...

    @cached_property
    @abstractmethod
    def spans(self) -> list[MemberSpan]: ...

    @property
    def formula_spans(self) -> list[MemberSpan]:
        """With a stand-in for each plate panel that lies beside none of them."""
        return self.spans

    @property
    @abstractmethod
    def load_distributing(self) -> bool:
        """Whether the stringers only spread load between transverse frames, and support none."""

    @property
    @abstractmethod
    def unmodelled(self) -> str:
        """Why the model cannot earn a pass, if it cannot."""

    @abstractmethod
    def scantlings(
        self, span: MemberSpan, shell_mm: float, member_mm: float, at: Mask | None
    ) -> tuple[Profile, float]:
        """A span's profile, and its thinnest plate at some of its points, both as built."""

    @abstractmethod
    def spec(self, shell_mm: float, member_mm: float) -> SideSpec:
        """In net scantlings, after the given corrosion additions."""

    @abstractmethod
    def model(self, context: Context, side: "Side") -> Modelled: ...

    @property
    def id(self) -> str:
        return f"structure.{self.keys.name}"

    @cached_property
    def samples(self) -> tuple[Floats, Floats]:
        """Points all over the assessed part, just inside its edges, and their inward normals."""
        ranges = self.keys.x_m, self.keys.z_m
        lines = (np.linspace(low + 1e-3, high - 1e-3, 41) for low, high in ranges)
        x, z = (at.ravel() for at in np.meshgrid(*lines))
        return self.surface.point(x, z), self.surface.inward(x, z)

    @property
    def web_stiffeners_m(self) -> dict[Kind, float]:
        """The spacing of those that the project gives, and the model does not show."""
        girders: dict[Kind, WebFrameKeys | None]
        girders = {"web_frame": self.keys.web_frames, "stringer": self.keys.stringers}
        return {
            kind: keys.web_stiffeners_mm / 1000
            for kind, keys in girders.items()
            if keys and keys.web_stiffeners_mm
        }

    def stiffener(
        self, span: MemberSpan, shell_mm: float, member_mm: float, at: Mask | None = None
    ) -> Stiffener:
        """One span with the given corrosion additions, and with what the project overrides."""
        keys, frames = self.keys, self.keys.frames if span.kind == "frame" else None
        omega = frames.angle_deg if frames else None
        return Stiffener(
            *self.scantlings(span, shell_mm, member_mm, at),
            keys.yield_mpa,
            span.spacing_m,
            (frames and frames.span_m) or span.span_m,
            shell_mm,
            member_mm,
            span.omega_deg if omega is None else omega,
            (frames and frames.web_angle_deg) or span.web_angle_deg,
            bool(frames and frames.brackets),
        )

    def web_left(self, span: MemberSpan) -> float:
        """The least share of a web's section that its openings leave."""
        return span.sizes.web_left if span.sizes else 1.0

    def qualified(self, span: MemberSpan, found: Iterable[Requirement]) -> Iterator[Requirement]:
        """A span's requirements, with its shear area net of openings, and without those on sizes
        that it does not have."""
        for requirement in found:
            if span.sizes and not span.sizes.shaped and not requirement.id.endswith("plate"):
                continue
            if span.sizes and span.sizes.plated and "_flange_" in requirement.id:
                continue
            if span.sizes and span.sizes.ends_free and requirement.id.endswith(BEAM_FORMULAS):
                requirement = replace(requirement, doubt="It ends on no support.")
            if requirement.id.endswith("shear_area") and (left := self.web_left(span)) < 1:
                working = requirement.working | {"share left by openings": left}
                yield replace(requirement, fitted=requirement.fitted * left, working=working)
            else:
                yield requirement


@dataclass(frozen=True)
class Side:
    """What a direct calculation needs from the rules."""

    shape: SideShape
    loads: list[AreaLoad]  # on the whole ship
    present: list[AreaLoad]  # those that act on the assessed part
    shell_addition_mm: float
    member_addition_mm: float
    criteria: list[Criterion]
    clause: str
    named_heights: Callable[[float], list[float]] = lambda x: []

    @property
    def id(self) -> str:
        return self.shape.id

    @property
    def keys(self) -> Structure | OwnModel:
        return self.shape.keys

    @property
    def spec(self) -> SideSpec:
        return self.shape.spec(self.shell_addition_mm, self.member_addition_mm)


def check_frame_supports(context: Context, shape: SideShape) -> None:
    """Members with no shape have no formula checks, and are recorded here as not assessed."""
    longest = max(span.span_m for span in shape.spans if span.kind == "frame")
    context.prefer(f"{shape.id}.frames.span_m", shape.keys.frames.span_m, longest)
    for kind in sorted({s.kind for s in shape.spans if s.sizes and not s.sizes.shaped}):
        reason = "Some are beams with no shape: name their sets in `profiles`."
        label = f"{kind.replace('_', ' ').capitalize()}s, by the formulas"
        context.results.not_assessed(f"{shape.id}.{kind}_section", "", "", label, reason)
    if shape.load_distributing:
        context.results.warn(
            f"{shape.id}: its stringers count as spreading load between the frames, not as "
            "their supports. The class society must accept their size for that."
        )


def warn_of_given_area(warn: Callable[[str], None], shape: SideShape, found: list[str]) -> None:
    if shape.hull and found != [shape.keys.area]:
        warn(
            f"{shape.id}.area is given as {shape.keys.area}, but the zoning finds "
            f"{' and '.join(found) or 'no strengthened area'}. The given area is used."
        )
