"""The [hub] section: blade bolts, pins and the pitch mechanism."""

from math import pi, sin
from typing import Annotated, Self

from pydantic import Field, model_validator

from icebelt.project.base import FileMetres, Number, Section, spelt
from icebelt.project.named_items import repeated_name
from icebelt.rules.errors import InputError
from icebelt.rules.machinery.hub import TIGHTENING_FACTORS, Tightening

Strength = Annotated[Number, Field(ge=100, le=2000)]
Size = Annotated[Number, Field(ge=5, le=1000)]
Length = Annotated[Number, Field(ge=0.02, le=4)]
Torque = Annotated[Number, Field(ge=0.5, le=20_000)]
Pressure = Annotated[Number, Field(ge=0.5, le=50)]
Friction = Annotated[Number, Field(ge=0, le=0.7)]
Influence = Annotated[Number, Field(ge=0, le=500)]


class Metal(Section):
    """Fatigue needs the last three keys; its waiver does without the size factor."""

    proof_mpa: Strength
    tensile_mpa: Strength | None = None
    stress_concentration: Annotated[Number, Field(ge=1, le=10)] | None = None
    size_factor: Annotated[Number, Field(ge=0.2, le=1)] | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.tensile_mpa and self.proof_mpa > self.tensile_mpa:
            cure = "Correct one of them."
            raise InputError("it is above tensile_mpa", key="proof_mpa", cure=cure)
        return self


def _require_room(count: int, diameter_mm: float, pitch_circle_m: float) -> None:
    if count > 1 and diameter_mm >= 1000 * pitch_circle_m * sin(pi / count):
        problem = f"{count} of {diameter_mm:g} mm do not fit on a circle of {pitch_circle_m:g} m"
        raise InputError(problem, key="count", cure="Give the number in one blade.")


class Bolts(Section):
    count: Annotated[int, Field(ge=3, le=40)]
    diameter_mm: Size
    pitch_circle_m: Length
    proof_mpa: Strength
    tightening: Annotated[Tightening, spelt(TIGHTENING_FACTORS)] | None = None
    tightening_factor: Annotated[Number, Field(ge=1, le=4)] | None = None
    radius_m: Length | None = None
    offsets_m: list[FileMetres] | None = None
    preload_kn: Annotated[Number, Field(ge=5, le=50_000)] | None = None
    load_share: Annotated[Number, Field(ge=0.02, le=1)] | None = None
    fatigue_strength_mpa: Annotated[Number, Field(ge=5, le=300)] | None = None
    sn_slope: Annotated[Number, Field(ge=2, le=20)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _require_room(self.count, self.diameter_mm, self.pitch_circle_m)
        if self.tightening and self.tightening_factor:
            raise InputError("`tightening` sets it", key="tightening_factor", cure="Give one.")
        if (offsets := self.offsets_m) is None:
            return self
        if len(offsets) != self.count:
            problem = f"it has {len(offsets)} figures for {self.count} bolts"
            raise InputError(problem, key="offsets_m", cure="Give one for each.")
        if max(map(abs, offsets)) > 0.501 * self.pitch_circle_m:
            cure = "Give each bolt's distance from the circle's middle line, in metres."
            raise InputError("a bolt lies outside the pitch circle", key="offsets_m", cure=cure)
        if not min(offsets) < 0 < max(offsets):
            cure = "Give those on the face's side a minus sign."
            raise InputError("all the bolts lie on one side", key="offsets_m", cure=cure)
        return self


class Dowels(Metal):
    count: Annotated[int, Field(ge=1, le=20)]
    diameter_mm: Size
    pitch_circle_m: Length
    friction_share: Friction | None = None

    @model_validator(mode="after")
    def _fit(self) -> Self:
        _require_room(self.count, self.diameter_mm, self.pitch_circle_m)
        return self


class CrankPin(Metal):
    diameter_mm: Size
    height_mm: Size
    arm_m: Length


class Servo(Section):
    piston_diameter_mm: Annotated[Number, Field(ge=30, le=3000)]
    rod_diameter_mm: Annotated[Number, Field(ge=0, le=1500)]
    arm_m: Length
    design_pressure_mpa: Pressure
    relief_pressure_mpa: Pressure | None = None

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if 0 < self.rod_diameter_mm < 5 or self.rod_diameter_mm >= self.piston_diameter_mm:
            problem = f"a piston of {self.piston_diameter_mm:g} mm can have no such rod"
            raise InputError(problem, key="rod_diameter_mm", cure="Give both in millimetres.")
        return self


class Part(Metal):
    """Any other part, by its nominal stress under a unit of each load on one blade."""

    name: Annotated[str, Field(pattern=r"^[\w][\w -]{0,39}$")]
    bending_mpa_per_knm: Influence = 0
    force_mpa_per_kn: Influence = 0
    spindle_mpa_per_knm: Influence = 0
    radius_m: Annotated[Number, Field(ge=0, le=4)] | None = None
    mean_mpa: Annotated[Number, Field(ge=0, le=2000)] = 0
    behind_bearing: bool = False
    all_blades: bool = False

    @property
    def bent(self) -> bool:
        return bool(self.bending_mpa_per_knm or self.force_mpa_per_kn)

    @model_validator(mode="after")
    def _loaded(self) -> Self:
        if not (self.bent or self.spindle_mpa_per_knm):
            cure = "Give bending_mpa_per_knm, force_mpa_per_kn or spindle_mpa_per_knm."
            raise InputError("nothing loads it", cure=cure)
        if self.mean_mpa >= self.proof_mpa:
            raise InputError("it reaches proof_mpa", key="mean_mpa", cure="Correct one of them.")
        return self


class Fitting(Section):
    tangential_force_n: Annotated[Number, Field(ge=1e4, le=1e9)]
    taper_radius_mm: Annotated[Number, Field(ge=20, le=1000)]


class Hub(Section):
    spindle_torque_knm: Torque | None = None
    failure_spindle_torque_knm: Torque | None = None
    friction_share: Friction | None = None
    bolts: Bolts | None = None
    dowels: Dowels | None = None
    crank_pin: CrankPin | None = None
    servo: Servo | None = None
    parts: list[Part] = Field(default_factory=list)
    fitting: Fitting | None = None

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if name := repeated_name(self.parts):
            raise InputError(f"two are called {name}", key="parts", cure="Rename one.")
        return self
