"""The [girder] section: the hull girder of a Polar Class ship."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from icebelt.project.base import Number, Positive, Reach, Section, ShipMetres, Surface, Yield
from icebelt.rules.errors import InputError


def _both_signs(value: Any) -> Any:
    one = isinstance(value, int | float) and not isinstance(value, bool)
    return (-abs(value), abs(value)) if one else value


Shear = Annotated[Number, Field(ge=-1e7, le=1e7)]
Critical = Annotated[Positive, Field(le=1500)]


class GirderSection(Section):
    x_m: ShipMetres
    deck_modulus_m3: Annotated[Positive, Field(le=500)]
    keel_modulus_m3: Annotated[Positive, Field(le=500)] | None = None
    shear_area_m2: Annotated[Positive, Field(le=50)]
    sagging_moment_knm: Annotated[Number, Field(ge=-1e8, le=1e8)]
    still_water_shear_kn: Annotated[tuple[Shear, Shear], BeforeValidator(_both_signs)]
    yield_mpa: Yield
    tensile_mpa: Annotated[Number, Field(ge=250, le=1500)]
    critical_plate_mpa: Critical | None = None
    critical_stiffener_mpa: Critical | None = None
    critical_shear_mpa: Critical | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.yield_mpa > self.tensile_mpa:
            raise InputError("it is above tensile_mpa", key="yield_mpa", cure="Correct one.")
        return self


class Girder(Section):
    waterplane_m2: Surface | None = None
    bow_length_m: Reach | None = None
    bow_exponent: Annotated[Number, Field(ge=0, le=1)] | None = None
    stem_waterline_angle_deg: Annotated[Positive, Field(lt=80)] | None = None
    sections: list[GirderSection] = Field(default_factory=list)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.stem_waterline_angle_deg and (self.bow_length_m or self.bow_exponent is not None):
            cure = "Give it for a wedge, or bow_length_m and bow_exponent for a blunt bow."
            raise InputError("the bow is given twice", key="stem_waterline_angle_deg", cure=cure)
        return self
