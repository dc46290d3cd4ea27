"""The [propeller] section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from icebelt.project.base import (
    Axis,
    File,
    FileMetres,
    Files,
    Number,
    Positive,
    Scale,
    Section,
    SetNumber,
    Unit,
    spelt,
)
from icebelt.project.own_model import ForceUnit, Support
from icebelt.rules.blade import Position
from icebelt.rules.blade_materials import MATERIAL_ALIASES, MATERIALS
from icebelt.rules.errors import InputError
from icebelt.rules.shaft_loads import Drive

STRESS_UNITS = ("MPa", "Pa", "kPa", "GPa", "psi", "ksi")

Strength = Annotated[Number, Field(ge=50, le=2000)]
Length = Annotated[Positive, Field(le=30)]
Kilonewtons = Annotated[Positive, Field(le=1e6)]
Millimetres = Annotated[Number, Field(ge=3, le=3000)]


class ClassID(Section):
    """ClassNK's class ID scales what its Part D requires in open water."""

    as_ic: bool = False
    open_water_root_mm: Millimetres | None = None
    open_water_shaft_mm: Millimetres | None = None
    root_mm: Millimetres | None = None
    tip_mm: Millimetres | None = None
    shaft_mm: Millimetres | None = None
    tangential_force_n: Annotated[Positive, Field(le=1e9)] | None = None
    taper_radius_mm: Millimetres | None = None


class Propeller(Section):
    geometry: Files | None = None
    model: File | None = None
    force_unit: ForceUnit | None = None
    spc: SetNumber | None = None
    supports: dict[str, Support] | None = None
    stresses: Files | None = None
    stress_cases: list[Annotated[int, Field(ge=0, le=5, strict=True)]] | None = None
    stress_unit: Annotated[str, spelt(STRESS_UNITS, {"N/mm2": "MPa", "N/m2": "Pa"})] | None = None
    unit: Unit | None = None
    hand: Literal["right", "left"] | None = None
    export: list[Literal["step", "stl"]] = Field(default_factory=list)
    scale: Scale = 1.0
    forward: Axis = "+x"
    shaft_point_m: tuple[FileMetres, FileMetres, FileMetres] = (0, 0, 0)
    blades: Annotated[int, Field(ge=2, le=12)]
    pitch: Literal["fixed", "controllable"] = "fixed"
    reverses: bool = False
    ducted: bool = False
    speed_rpm: Annotated[Number, Field(ge=20, le=3000)]
    position: Annotated[Position, spelt(["centre", "wing", "pulling"], {"center": "centre"})] = (
        "centre"
    )
    azimuthing: bool = False
    shaft_depth_m: Length | None = None
    tip_clearance_m: Length | None = None
    drive: Drive = "diesel"
    thrust_kn: Kilonewtons | None = None
    bollard_thrust_kn: Kilonewtons | None = None
    bollard_speed_rpm: Annotated[Number, Field(ge=20, le=3000)] | None = None
    bollard_pitch_07_m: Length | None = None
    class_id: ClassID | None = None
    material: Annotated[str, spelt(MATERIALS, MATERIAL_ALIASES)] | None = None
    proof_mpa: Strength | None = None
    tensile_mpa: Strength | None = None
    galvanic_protection: bool = False
    fatigue_strength_mpa: Annotated[Number, Field(ge=10, le=600)] | None = None
    sn_slope: Annotated[Number, Field(ge=2, le=20)] | None = None
    youngs_mpa: Annotated[Number, Field(ge=1e4, le=5e5)] | None = None
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] | None = None
    diameter_m: Annotated[Number, Field(ge=0.4, le=15)] | None = None
    hub_diameter_m: Length | None = None
    ear: Annotated[Number, Field(ge=0.1, le=2)] | None = None
    pitch_07_m: Length | None = None
    chord_07_m: Length | None = None
    root_radius_m: Length | None = None
    root_chord_m: Length | None = None
    root_thickness_m: Annotated[Positive, Field(le=2)] | None = None
    failure_load_kn: Kilonewtons | None = None
    mesh: Literal["bricks", "tets"] = "bricks"
    mesh_refinement: Annotated[Number, Field(ge=0.3, le=4)] = 1.0
    convergence: bool = True
    thickness_factor: Annotated[Number, Field(ge=0.3, le=3)] = 1.0
    thicken: bool = False
    shedding: Literal["formula", "linear", "plastic"] = "formula"
    elongation_percent: Annotated[Number, Field(ge=1, le=80)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._require_own_blade()
        self._require_smooth_blade()
        if self.geometry or self.model or self.stresses:
            needed, why = ["material", "proof_mpa", "tensile_mpa"], "to check the blade"
        else:
            needed, why = ["diameter_m", "hub_diameter_m", "ear"], "where there is no `geometry`"
        root = ["root_radius_m", "root_chord_m", "root_thickness_m"]
        for key in needed:
            if getattr(self, key) is None:
                raise InputError("it is missing", key=key, cure=f"It is needed {why}.")
        if any(getattr(self, key) for key in root):
            for key in (*root, "proof_mpa", "tensile_mpa"):
                if getattr(self, key) is None:
                    raise InputError("it is missing", key=key, cure="A stated root needs it.")
        if self.proof_mpa and self.tensile_mpa and self.proof_mpa > self.tensile_mpa:
            raise InputError(
                "it is above tensile_mpa", key="proof_mpa", cure="Correct one of them."
            )
        return self

    def _require_smooth_blade(self) -> None:
        lacking = self.stresses or self.mesh == "tets" or self.root_thickness_m or not self.geometry
        if self.thickness_factor != 1 and lacking:
            problem = "only the smooth blade that icebelt meshes in bricks can be thickened"
            cure = "Give `geometry`, and leave out `stresses`, `mesh` and a stated root."
            raise InputError(problem, key="thickness_factor", cure=cure)

    def _require_own_blade(self) -> None:
        if self.model and self.geometry:
            cure = "The blade is measured from the model's surface, so remove it."
            raise InputError("it does not go with `model`", key="geometry", cure=cure)
        if self.model and self.unit is None:
            raise InputError("it is missing", key="unit", cure="Give that of the model's lengths.")
        if (self.model or self.stresses) and not self.geometry and self.scale != 1:
            cure = "Your mesh must be at full size, as its loads and stresses are. Remove it."
            raise InputError("it is for `geometry` alone", key="scale", cure=cure)
        cases = [case for case in self.stress_cases or [] if case]
        if len(set(cases)) < len(cases):
            cure = "Give each load case to one step, and 0 to the others."
            raise InputError("it has a load case twice", key="stress_cases", cure=cure)
