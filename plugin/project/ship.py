"""The [ship], [hull], [least_scantlings] and [rules] sections."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from icebelt.project.base import (
    Axis,
    FileMetres,
    Files,
    Number,
    Positive,
    Reach,
    Scale,
    Section,
    ShipMetres,
    Spacing,
    Surface,
    Thickness,
    Unit,
    Yield,
    spelt,
)
from icebelt.project.dates import Date
from icebelt.rules.baltic.classes import BALTIC_CLASSES, BalticClass
from icebelt.rules.errors import InputError
from icebelt.rules.polar.classes import POLAR_CLASSES, PolarClass
from icebelt.rules.polar.hull_loads import BowForm
from icebelt.rules.polar.propeller import FatigueFactors

_ALIASES = {f"1{name[1:]}": name for name in BALTIC_CLASSES} | {
    "IAS": "IA Super",
    "1AS": "IA Super",
}
IceClass = Annotated[PolarClass | BalticClass, spelt([*POLAR_CLASSES, *BALTIC_CLASSES], _ALIASES)]


class Ship(Section):
    name: str = "Unnamed ship"
    ice_class: IceClass
    icebreaker: bool = False
    astern: bool = False
    contract_date: Date | None = None
    engine_power_kw: Annotated[Number, Field(ge=50, le=500_000)] | None = None
    service_speed_kn: Annotated[Positive, Field(le=60)] | None = None
    displacement_t: Annotated[Number, Field(ge=10, le=1e6)] | None = None
    length_m: Annotated[Number, Field(ge=10, le=600)] | None = None


def _both_ends(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


Draught = Annotated[Positive, Field(le=40)]
Draughts = Annotated[tuple[Draught, Draught], BeforeValidator(_both_ends)]


class BowStation(Section):
    from_stem_m: Reach
    alpha_deg: Annotated[Positive, Field(le=90)]
    beta_normal_deg: Annotated[Number, Field(gt=-90, le=90)]


class Stem(Section):
    plate_mm: Thickness
    yield_mpa: Yield
    support_spacing_mm: Spacing
    vertical_spacing_mm: Spacing | None = None
    bracket_mm: Thickness | None = None


class Icing(Section):
    deck_m2: Surface
    lateral_m2: Surface


FrameNumber = Annotated[int, Field(ge=-2000, le=2000, strict=True)]


class FrameRange(Section):
    from_frame: FrameNumber | None = None
    to_frame: FrameNumber | None = None
    spacing_mm: Spacing


def _ranges(value: Any) -> Any:
    if not isinstance(value, dict | FrameRange | list) or value == []:
        raise ValueError(
            "it is no table. Write { spacing_mm = 600 }, or a list of such, each with "
            "from_frame and to_frame."
        )
    return value if isinstance(value, list) else [value]


def _unbroken(ranges: list[FrameRange]) -> list[FrameRange]:
    for number, (aft, fore) in enumerate(pairwise(ranges), start=1):
        if aft.to_frame is None or aft.to_frame != fore.from_frame:
            raise ValueError(
                f"range {number + 1} does not start where range {number} ends. List them from "
                "aft, each with the to_frame of the last as its from_frame."
            )
    ends = [ranges[0].from_frame, *(each.to_frame for each in ranges)]
    if any(a >= b for a, b in pairwise(end for end in ends if end is not None)):
        raise ValueError("the numbers do not rise. Number the frames from aft to forward.")
    if (ends[0] or 0) > 0 or (ends[-1] or 0) < 0:
        raise ValueError("it does not reach frame 0, which places it. Add the range from there.")
    return ranges


Frames = Annotated[list[FrameRange], BeforeValidator(_ranges), AfterValidator(_unbroken)]


class Hull(Section):
    geometry: Files | None = None
    unit: Unit | None = None
    scale: Scale = 1.0
    stations_m: Reach | list[FileMetres] | None = None
    waterlines_m: Reach | list[FileMetres] | None = None
    forward: Axis = "+x"
    up: Axis = "+z"
    uiwl_m: Draughts | None = None
    liwl_m: Draughts | None = None
    aft_perpendicular_m: FileMetres | None = None
    baseline_m: FileMetres | None = None
    bow: BowForm | None = None
    stem_angle_deg: Annotated[Positive, Field(lt=180)] | None = None
    bow_stations: Annotated[list[BowStation], Field(min_length=4, max_length=4)] | None = None
    bow_border_m: Reach | None = None
    bow_intermediate_border_m: Reach | None = None
    stern_border_m: Reach | None = None
    breadth_m: Annotated[Number, Field(ge=2, le=100)] | None = None
    tank_top_m: Annotated[Number, Field(ge=0, le=20)] | None = None
    frame_spacing_mm: Spacing | None = None
    frames: Frames | None = None
    frame_zero_m: Annotated[Number, Field(ge=-100, le=600)] | None = None
    side_propellers_x_m: list[ShipMetres] | None = None
    stem: Stem | None = None
    icing: Icing | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.forward[1] == self.up[1]:
            raise InputError("it is along the same axis as `forward`", key="up", cure="Change one.")
        for key in ("uiwl_m", "liwl_m"):
            if self.geometry and getattr(self, key) is None:
                cure = "Give both ice waterlines, as a draught or as [aft, fore]."
                raise InputError("it is missing", key=key, cure=cure)
        if self.uiwl_m and self.liwl_m and any(map(float.__gt__, self.liwl_m, self.uiwl_m)):
            cure = "It is the least draught in ice, and uiwl_m the greatest."
            raise InputError("it lies above the upper ice waterline", key="liwl_m", cure=cure)
        if self.frame_zero_m is not None and not self.frames:
            cure = "Give the spacing too, such as frames = { spacing_mm = 600 }."
            raise InputError("there are no frames to place", key="frame_zero_m", cure=cure)
        return self


class LeastScantlings(Section):
    """What the tables of least scantlings assume."""

    spacings_mm: Annotated[list[Spacing], Field(min_length=1, max_length=30)] = Field(
        default=[300, 350, 400, 500, 600, 800]
    )
    span_m: Annotated[Number, Field(ge=0.5, le=30)] = 2.0
    yield_mpa: Yield = 355
    coated: bool = False
    brackets: bool = False


class Rules(Section):
    """Readings that the rule texts leave open, and figures left to the class society."""

    vertical_bow_exponent: Annotated[Number, Field(ge=0.47, le=0.64)] = 0.64
    fatigue_factors: FatigueFactors = "classnk"
    buckling_safety_factor: Annotated[Number, Field(ge=1, le=3)] = 1.10
    direct_calculation_members: Literal["all", "girders"] = "all"
    permanent_set_percent: Annotated[Positive, Field(le=5)] = 0.3  # of a member's span
    plastic_strain_percent: Annotated[Positive, Field(le=30)] | None = None
    overload_factor: Annotated[Number, Field(ge=1, le=10)] = 1.5
    trial_overload_factor: Annotated[Number, Field(ge=1, le=20)] | None = None
    hardening_ratio: Annotated[Number, Field(ge=0, le=0.05)] = 0.001  # of Young's modulus
    imperfection_percent: Annotated[Number, Field(ge=0, le=3)] = 0  # of a panel's breadth
    nonlinear_positions: Annotated[int, Field(ge=1, le=1000, strict=True)] = 3
    nonlinear_increment: Annotated[Number, Field(ge=0.01, le=0.25)] = 0.1  # of the design load
    nonlinear_replaces_linear: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.trial_overload_factor or self.overload_factor) < self.overload_factor:
            cure = "It is the load at which the search for collapse ends: raise it, or omit it."
            raise InputError("it is under overload_factor", key="trial_overload_factor", cure=cure)
        if self.nonlinear_replaces_linear and not self.imperfection_percent:
            raise InputError(
                "a perfect structure may not buckle, so it cannot replace the buckling check",
                key="nonlinear_replaces_linear",
                cure="Give imperfection_percent too, such as 0.5.",
            )
        return self
