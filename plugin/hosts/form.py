"""The keys of a project file that a panel offers. The file itself can hold many more."""

from dataclasses import dataclass
from typing import Literal, get_args

from icebelt.project.base import Axis, Unit
from icebelt.rules.baltic.classes import BALTIC_CLASSES, REGIONS
from icebelt.rules.blade import Position
from icebelt.rules.blade_materials import MATERIALS
from icebelt.rules.polar.areas import AREAS
from icebelt.rules.polar.classes import POLAR_CLASSES
from icebelt.rules.polar.hull_loads import BowForm

Kind = Literal["text", "date", "number", "numbers", "draughts", "files", "choice", "flag", "part"]
Value = str | bool


@dataclass(frozen=True)
class Field:
    """A "part" is a flag that says whether its whole section is in the project."""

    group: str
    key: str
    label: str
    kind: Kind
    unit: str = ""
    choices: tuple[str, ...] = ()
    default: Value = ""
    help: str = ""


def _choice(
    group: str, key: str, label: str, choices: tuple[str, ...], default: str = "", help: str = ""
) -> Field:
    return Field(group, key, label, "choice", "", ("",) * (not default) + choices, default, help)


def _flag(group: str, key: str, label: str, kind: Kind = "flag") -> Field:
    return Field(group, key, label, kind, default=False)


def _number(group: str, key: str, label: str, unit: str = "", help: str = "") -> Field:
    return Field(group, key, label, "number", unit, help=help)


_SHIP, _HULL, _WATER, _SIDE, _BLADE = "Ship", "Hull", "Waterlines", "Structure", "Propeller"
_AXES, _UNITS = get_args(Axis), get_args(Unit)
_DECLARED, _MEASURED = "Empty: what the file declares", "Empty: measured from the geometry"
_TRIM, _BARE = "A draught, or two: aft and fore", "Needed only without hull geometry"
_PROFILE = "HP 260x11, FB 300x20, L 250x12/90x16 or T 600x14/150x16"
_OPTIONAL = f"{_PROFILE}. Empty: there are none"

FIELDS = (
    Field(_SHIP, "ship.name", "Name", "text"),
    _choice(_SHIP, "ship.ice_class", "Ice class", (*POLAR_CLASSES, *BALTIC_CLASSES)),
    _flag(_SHIP, "ship.icebreaker", "Icebreaker"),
    Field(_SHIP, "ship.contract_date", "Contract date", "date", help="Such as 2027-03-01"),
    _number(_SHIP, "ship.engine_power_kw", "Engine power", "kW", "For the Baltic classes"),
    _number(_SHIP, "ship.displacement_t", "Displacement", "t", _MEASURED),
    _number(_SHIP, "ship.length_m", "Length", "m", _MEASURED),
    Field(
        _HULL,
        "hull.geometry",
        "Geometry",
        "files",
        help="IGES, STEP, BREP, 3DM, STL, OBJ, PLY, or a table",
    ),
    _choice(_HULL, "hull.unit", "File's unit", _UNITS, help=_DECLARED),
    _number(_HULL, "hull.scale", "Scale", help="Empty: 1"),
    _choice(_HULL, "hull.forward", "Forward", _AXES, "+x", "The file's own axis"),
    _choice(_HULL, "hull.up", "Up", _AXES, "+z", "The file's own axis"),
    _number(_HULL, "hull.aft_perpendicular_m", "Aft perpendicular", "m", _MEASURED),
    _number(_HULL, "hull.baseline_m", "Baseline", "m", _MEASURED),
    _choice(_HULL, "hull.bow", "Bow", get_args(BowForm), help=_MEASURED),
    Field(_WATER, "hull.uiwl_m", "Upper ice waterline", "draughts", "m", help=_TRIM),
    Field(_WATER, "hull.liwl_m", "Lower ice waterline", "draughts", "m", help=_TRIM),
    _flag(_SIDE, "structure", "Assess a structure", "part"),
    Field(_SIDE, "structure.name", "Name", "text"),
    Field(_SIDE, "structure.x_m", "x, from and to", "numbers", "m", help="Such as 48 52"),
    Field(_SIDE, "structure.z_m", "z, deck to deck", "numbers", "m", help="Such as 4.4 8.4"),
    _choice(_SIDE, "structure.area", "Hull area", (*AREAS, *REGIONS), help=_BARE),
    _choice(_SIDE, "structure.framing", "Framing", ("transverse", "longitudinal"), "transverse"),
    _number(_SIDE, "structure.yield_mpa", "Yield stress", "MPa"),
    _number(_SIDE, "structure.plate_mm", "Plate, as built", "mm"),
    _flag(_SIDE, "structure.coated", "Ice-resistant coating"),
    _number(_SIDE, "structure.frames.spacing_mm", "Frame spacing", "mm"),
    Field(_SIDE, "structure.frames.profile", "Frame profile", "text", help=_PROFILE),
    _flag(_SIDE, "structure.frames.brackets", "Frames have end brackets"),
    _number(_SIDE, "structure.web_frames.spacing_mm", "Web frame spacing", "mm"),
    Field(_SIDE, "structure.web_frames.profile", "Web frame profile", "text", help=_OPTIONAL),
    Field(_SIDE, "structure.stringers.z_m", "Stringer heights", "numbers", "m"),
    Field(_SIDE, "structure.stringers.profile", "Stringer profile", "text", help=_OPTIONAL),
    _number(_SIDE, "structure.mesh_mm", "Element size", "mm", "Empty: from the frame spacing"),
    _flag(_BLADE, "propeller", "Assess the propeller", "part"),
    Field(_BLADE, "propeller.geometry", "Geometry", "files", help="A blade, or the propeller"),
    _choice(_BLADE, "propeller.unit", "File's unit", _UNITS, help=_DECLARED),
    _number(_BLADE, "propeller.scale", "Scale", help="Empty: 1"),
    _choice(_BLADE, "propeller.forward", "Forward", _AXES, "+x", "The shaft's axis in the file"),
    _number(_BLADE, "propeller.blades", "Blades"),
    _choice(_BLADE, "propeller.pitch", "Pitch", ("fixed", "controllable"), "fixed"),
    _flag(_BLADE, "propeller.ducted", "Ducted"),
    _flag(_BLADE, "propeller.azimuthing", "Azimuthing"),
    _choice(_BLADE, "propeller.position", "Position", get_args(Position), "centre"),
    _number(_BLADE, "propeller.speed_rpm", "Speed", "rpm", "Free running at MCR"),
    _number(_BLADE, "propeller.shaft_depth_m", "Shaft depth", "m", "Below the lower waterline"),
    _choice(_BLADE, "propeller.material", "Material", tuple(MATERIALS)),
    _number(_BLADE, "propeller.proof_mpa", "Proof stress", "MPa"),
    _number(_BLADE, "propeller.tensile_mpa", "Tensile strength", "MPa"),
    _number(_BLADE, "propeller.mesh_refinement", "Mesh refinement", help="0.3 to 4. Empty: 1"),
)
