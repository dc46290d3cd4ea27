"""The [power] section: the inputs of a Baltic class's required engine output."""

from typing import Annotated

from pydantic import Field

from icebelt.project.base import Number, Positive, Reach, Section, Surface

Angle = Annotated[Positive, Field(le=90)]


class PowerWaterline(Section):
    """FSICR Figure 3-1. With hull geometry, what is left out is measured."""

    bow_length_m: Reach | None = None
    parallel_length_m: Annotated[Number, Field(ge=0, le=1000)] | None = None
    bow_waterplane_m2: Surface | None = None
    alpha_deg: Angle | None = None
    phi1_deg: Angle | None = None
    phi2_deg: Angle | None = None


class Power(Section):
    propellers: Annotated[int, Field(ge=1, le=3)] | None = None
    propeller_diameter_m: Annotated[Number, Field(ge=0.4, le=15)] | None = None
    full_torque: bool | None = None
    existing_ship: bool = False
    upper: PowerWaterline = Field(default_factory=PowerWaterline)
    lower: PowerWaterline = Field(default_factory=PowerWaterline)
    approved_ke: Annotated[Positive, Field(le=100)] | None = None
    approved_resistance_n: Annotated[Positive, Field(le=1e9)] | None = None
