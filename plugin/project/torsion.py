"""The [torsion] section: the drive and the mass-elastic line."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from icebelt.project.base import Number, Positive, Rising, Section
from icebelt.project.named_items import Name, repeated_name
from icebelt.rules.errors import InputError
from icebelt.rules.machinery.milling import Ramp

Inertia = Annotated[Number, Field(ge=1e-3, le=5e6)]
Damping = Annotated[Number, Field(ge=0, le=1e5)]
Rpm = Annotated[Number, Field(ge=0, le=20_000)]
Knm = Annotated[Positive, Field(le=3e4)]


class Mass(Section):
    """Its figures are at its own speed. A gear is one mass: the wheel with its pinion."""

    name: Name
    inertia_kgm2: Inertia
    gear_ratio: Annotated[Number, Field(ge=0.8, le=30)] | None = None
    pinion_inertia_kgm2: Inertia | None = None
    damping_knms_per_rad: Damping = 0
    firing_deg: list[Annotated[Number, Field(ge=0, lt=720)]] = Field(
        default_factory=list, max_length=24
    )
    drives: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.pinion_inertia_kgm2 and not self.gear_ratio:
            cure = "A pinion needs it: its speed over the wheel's."
            raise InputError("it is missing", key="gear_ratio", cure=cure)
        return self


class Link(Section):
    """A spring, or a steel shaft by its size. Its figures are at its own speed."""

    name: Name
    stiffness_knm_per_rad: Annotated[Number, Field(ge=0.1, le=1e9)] | None = None
    length_m: Annotated[Number, Field(ge=0.02, le=100)] | None = None
    diameter_mm: Annotated[Number, Field(ge=20, le=2000)] | None = None
    bore_mm: Annotated[Number, Field(ge=5, le=2000)] | None = None
    elastic: bool = False
    loss_factor: Annotated[Number, Field(ge=0.001, le=0.7)] = 0.005
    damping_knms_per_rad: Damping = 0

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        cure = "Give either stiffness_knm_per_rad, or a shaft's length_m and diameter_mm."
        for key in ("length_m", "diameter_mm", "bore_mm"):
            if self.stiffness_knm_per_rad and getattr(self, key):
                raise InputError("the stiffness is given too", key=key, cure=cure)
            if not (self.stiffness_knm_per_rad or getattr(self, key) or key == "bore_mm"):
                raise InputError("it is missing", key=key, cure=cure)
        if self.bore_mm and self.diameter_mm and self.bore_mm >= self.diameter_mm:
            raise InputError("it is not under diameter_mm", key="bore_mm", cure="Correct one.")
        if self.elastic and not self.stiffness_knm_per_rad:
            cure = "An elastic coupling needs its maker's dynamic stiffness."
            raise InputError("it is missing", key="stiffness_knm_per_rad", cure=cure)
        return self


class Harmonic(Section):
    """Of one cylinder: torque·sin(order·(crank angle − firing angle) + phase)."""

    order: Annotated[Number, Field(ge=0.5, le=24, multiple_of=0.5)]
    torque_knm: Knm
    phase_deg: Annotated[Number, Field(ge=-360, le=360)]


class CurvePoint(Section):
    engine_rpm: Rpm
    torque_knm: Knm


class Torsion(Section):
    power_kw: Annotated[Number, Field(ge=50, le=100_000)]
    masses: Annotated[list[Mass], Field(min_length=2, max_length=60)]
    links: list[Link]
    method: Literal["time", "frequency", "estimate"] = "time"
    ice_torque: Literal["constant", "by speed"] = "constant"
    ramp: Ramp = "linear"
    least_speed_rpm: Annotated[Number, Field(ge=2, le=3000)] | None = None
    barred_rpm: Annotated[tuple[Rpm, Rpm], Rising] | None = None
    max_torque_knm: Knm | None = None
    torque_curve: Annotated[list[CurvePoint], Field(min_length=2)] | None = None
    governor_time_s: Annotated[Number, Field(ge=0.05, le=20)] | None = None
    strokes: Literal[2, 4] | None = None
    harmonics: Annotated[list[Harmonic], Field(max_length=48)] = Field(default_factory=list)
    phases: Annotated[int, Field(ge=1, le=72, strict=True)] | None = None

    @model_validator(mode="after")
    def _line(self) -> Self:
        if len(self.links) != len(self.masses) - 1:
            problem = f"{len(self.links)} links cannot join {len(self.masses)} masses"
            cure = "List both from the propeller on, with one link between each two masses."
            raise InputError(problem, key="links", cure=cure)
        for key in ("masses", "links"):
            if name := repeated_name(reversed(getattr(self, key))):
                raise InputError(
                    f"two {key} have it", key=f"{key}[{name}].name", cure="Rename one."
                )
        driving = [k for k, mass in enumerate(self.masses) if mass.firing_deg or mass.drives]
        if 0 in driving:
            cure = "List the masses from the propeller to the engine."
            where = f"masses[{self.masses[0].name}]"
            raise InputError("the first mass is the propeller", key=where, cure=cure)
        for mass in (self.masses[0], *self.masses[min(driving, default=-1) :]):
            if mass.gear_ratio:
                cure = "A gear is a mass of its own, between the propeller and the drive."
                where = f"masses[{mass.name}].gear_ratio"
                raise InputError("this mass cannot be a gear", key=where, cure=cure)
        return self

    @model_validator(mode="after")
    def _drive(self) -> Self:
        if self.torque_curve and self.max_torque_knm:
            raise InputError("torque_curve is given too", key="max_torque_knm", cure="Remove one.")
        for row, (a, b) in enumerate(pairwise(self.torque_curve or []), start=2):
            if b.engine_rpm <= a.engine_rpm:
                where = f"torque_curve[{row}].engine_rpm"
                raise InputError("it does not rise", key=where, cure="Put the lowest speed first.")
        if self.harmonics and not any(mass.firing_deg for mass in self.masses):
            cure = "Give firing_deg on each mass that has cylinders."
            raise InputError("no mass has a cylinder", key="harmonics", cure=cure)
        orders = [harmonic.order for harmonic in self.harmonics]
        for row, order in enumerate(orders, start=1):
            where = f"harmonics[{row}].order"
            if orders.index(order) != row - 1:
                raise InputError(f"{order:g} is given twice", key=where, cure="Give their sum.")
            if self.strokes == 2 and order % 1:
                cure = "Remove it, or correct `strokes`."
                raise InputError("a two-stroke engine has no half orders", key=where, cure=cure)
        for mass in self.masses:
            if self.strokes == 2 and max(mass.firing_deg, default=0) >= 360:
                where, cure = f"masses[{mass.name}].firing_deg", "Give it under 360."
                raise InputError("a two-stroke engine fires every turn", key=where, cure=cure)
        angles = [angle for mass in self.masses for angle in mass.firing_deg]
        if self.strokes and len(angles) > 2 and max(angles) - min(angles) < 90 * self.strokes:
            cycle = 180 * self.strokes
            cure = f"Give firing_deg in degrees over the cycle of {cycle}, not the throws' angles."
            raise InputError("all cylinders fire within half a cycle", key="masses", cure=cure)
        return self
