"""The keys that a generated structure and the analyst's own model share."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from icebelt.project.base import Number, Positive, Range, Section, ShipMetres, Spacing, Yield, spelt
from icebelt.project.named_items import Name
from icebelt.rules.baltic.classes import REGIONS, Region
from icebelt.rules.errors import InputError
from icebelt.rules.polar.areas import AREAS, Area
from icebelt.rules.profiles import parse_profile


def _profile(name: str) -> str:
    parse_profile(name)
    return name


ProfileName = Annotated[str, AfterValidator(_profile)]
AreaName = Annotated[Area | Region, spelt([*AREAS, *REGIONS])]
BoundaryFactor = Annotated[Number, Field(ge=8, le=13.3)]
GRADES = ["A", "B", "D", "E", *(f"{g}H{n}" for g in "ADEF" for n in ("", 32, 36, 40))]


class FrameKeys(Section):
    """What the formulas need to know of the frames, beyond their sizes."""

    brackets: bool = False
    span_m: Annotated[Number, Field(ge=0.2, le=30)] | None = None
    angle_deg: Annotated[Number, Field(ge=0, le=90)] | None = None
    web_angle_deg: Annotated[Number, Field(ge=15, le=90)] | None = None
    simple_support: bool = False
    m0: Annotated[Number, Field(ge=5, le=7)] | None = None
    m: BoundaryFactor | None = None
    tripping_mm: Spacing | None = None


class WebFrameKeys(Section):
    web_stiffeners_mm: Spacing | None = None


class StringerKeys(WebFrameKeys):
    load_distributing: bool = False
    m: BoundaryFactor = 13.3


class PatchPosition(Section):
    x_m: ShipMetres
    z_m: ShipMetres
    width_m: Annotated[Number, Field(ge=0.01, le=50)] | None = None
    height_m: Annotated[Number, Field(ge=0.01, le=20)] | None = None
    pressure_mpa: Annotated[Positive, Field(le=100)] | None = None


class Steel(Section):
    yield_mpa: Yield
    grade: Annotated[str, spelt(GRADES)] | None = None
    strake: Literal["side", "bilge", "bottom", "sheer"] | None = None
    coated: bool = False
    shell_corrosion_mm: Annotated[Number, Field(ge=0, le=20)] | None = None
    member_corrosion_mm: Annotated[Number, Field(ge=0, le=20)] | None = None

    @model_validator(mode="after")
    def _graded(self) -> Self:
        if self.grade and ("H" in self.grade) != (self.yield_mpa > 235):
            cure = "Grades with an H, such as DH36, are those over 235 MPa."
            raise InputError("it does not go with yield_mpa", key="grade", cure=cure)
        return self


class Place(Section):
    name: Name
    x_m: Range
    z_m: Range
    area: AreaName | None = None
    flat: bool = False


class SideKeys(Steel, Place):
    eigen_buckling: bool = False
    nonlinear: bool = False
    patches: Annotated[list[PatchPosition], Field(min_length=1, max_length=1000)] | None = None

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.flat and self.area is None:
            raise InputError("a flat side needs one", key="area", cure='Add area = "Mi", say.')
        return self
