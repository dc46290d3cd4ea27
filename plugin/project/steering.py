"""The [steering] section: the rudder's actuator, and the parts between it and the rudder."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from icebelt.project.base import Number, Positive, Section, Yield
from icebelt.project.named_items import Distinct, Name
from icebelt.rules.errors import InputError

Torque = Annotated[Number, Field(ge=1, le=1e5)]
Pressure = Annotated[Number, Field(ge=1, le=70)]


class SteeringPart(Section):
    name: Name
    torque_knm: Torque | None = None
    moment_knm: Torque | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.torque_knm or self.moment_knm):
            cure = "Give what the part bears: it, or moment_knm, or both."
            raise InputError("it is missing", key="torque_knm", cure=cure)
        return self


class RudderStock(Section):
    """As the class society requires it, which may be less than what is fitted."""

    diameter_mm: Annotated[Number, Field(ge=30, le=2000)]
    yield_mpa: Yield


class Steering(Section):
    speed_kn: Annotated[Number, Field(ge=5, le=60)] | None = None
    ice_knife_z_m: Annotated[Positive, Field(le=40)] | None = None
    without_ice_knife: bool = False
    parts: Annotated[list[SteeringPart], Distinct] = Field(default_factory=list)
    # Baltic.
    required_stock: RudderStock | None = None
    # Polar Class.
    ice_torque_knm: Torque | None = None
    open_water_torque_knm: Torque | None = None
    at_own_speed: bool = False
    holding_torque_knm: Torque | None = None
    withstands_rapid_turn: bool = False
    relief_speed_deg_s: Annotated[Number, Field(ge=1, le=200)] | None = None
    electric: bool = False
    working_pressure_mpa: Pressure | None = None
    design_pressure_mpa: Pressure | None = None
    set_pressure_mpa: Pressure | None = None
    fast_relief_pressure_mpa: Pressure | None = None
    oil_l_per_deg: Annotated[Number, Field(ge=0.005, le=200)] | None = None
    relief_flow_l_min: Annotated[Number, Field(ge=1, le=1e5)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.open_water_torque_knm and not self.speed_kn:
            cure = "Give the speed at which open_water_torque_knm was found."
            raise InputError("it is missing", key="speed_kn", cure=cure)
        if self.without_ice_knife and self.ice_knife_z_m:
            cure = "Give it or ice_knife_z_m, not both."
            raise InputError("there is an ice knife", key="without_ice_knife", cure=cure)
        if self.relief_flow_l_min and self.relief_speed_deg_s:
            cure = "Give it or relief_speed_deg_s, not both."
            raise InputError("the relief is given twice", key="relief_flow_l_min", cure=cure)
        if self.relief_flow_l_min and not self.oil_l_per_deg:
            cure = "It turns relief_flow_l_min into a speed of the rudder."
            raise InputError("it is missing", key="oil_l_per_deg", cure=cure)
        return self
