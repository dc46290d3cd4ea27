"""A whole project."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, PrivateAttr, Tag, model_validator

from icebelt.project.auxiliaries import Auxiliaries
from icebelt.project.base import Section
from icebelt.project.belt import Belt
from icebelt.project.fastenings import Fastenings
from icebelt.project.girder import Girder
from icebelt.project.hub import Hub
from icebelt.project.line import Line
from icebelt.project.named_items import repeated_name
from icebelt.project.own_model import OwnModel
from icebelt.project.power import Power
from icebelt.project.propeller import Propeller
from icebelt.project.ship import Hull, LeastScantlings, Rules, Ship
from icebelt.project.sizing import Sizing
from icebelt.project.steering import Steering
from icebelt.project.structure import Structure
from icebelt.project.thruster import Thruster
from icebelt.project.torsion import Torsion
from icebelt.rules.baltic.classes import REGIONS
from icebelt.rules.errors import InputError
from icebelt.rules.polar.areas import AREAS
from icebelt.rules.polar.classes import POLAR_CLASSES

FORMAT = 1
STRUCTURES = {"generated": Structure, "own": OwnModel}


def _kind(keys: Any) -> str:
    own = "model" in keys if isinstance(keys, dict) else isinstance(keys, OwnModel)
    return "own" if own else "generated"


AnyStructure = Annotated[
    Annotated[Structure, Tag("generated")] | Annotated[OwnModel, Tag("own")], Discriminator(_kind)
]


class Project(Section):
    """Every section but `ship` is optional, and only what is present is assessed."""

    format: int = FORMAT
    ship: Ship
    hull: Hull = Field(default_factory=Hull)
    structure: list[AnyStructure] = Field(default_factory=list)
    belt: list[Belt] = Field(default_factory=list)
    propeller: Propeller | None = None
    hub: Hub | None = None
    line: Line | None = None
    torsion: Torsion | None = None
    thruster: Thruster | None = None
    fastenings: Fastenings | None = None
    steering: Steering | None = None
    auxiliaries: Auxiliaries | None = None
    girder: Girder | None = None
    power: Power | None = None
    least_scantlings: LeastScantlings = Field(default_factory=LeastScantlings)
    sizing: Sizing | None = None
    rules: Rules = Field(default_factory=Rules)
    _path: Path | None = PrivateAttr(default=None)
    _sha256: str = PrivateAttr(default="")
    _notes: list[str] = PrivateAttr(default_factory=list)
    _as_read: dict[str, Any] | None = PrivateAttr(default=None)

    @property
    def path(self) -> Path | None:
        """The file that it was read from."""
        return self._path

    @property
    def sha256(self) -> str:
        """Of that file, as it was read."""
        return self._sha256

    @property
    def notes(self) -> list[str]:
        """On how that file was read, for the results' warnings."""
        return self._notes

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for section in ("hub", "line", "torsion", "thruster"):
            if getattr(self, section) and not self.propeller:
                cure = f"Add it: the loads on [{section}] come from the propeller."
                raise InputError("it is missing", key="propeller", cure=cure)
        if self.belt and not self.hull.geometry:
            cure = "Add it: the bays of a [[belt]] are laid on the hull."
            raise InputError("it is missing", key="hull.geometry", cure=cure)
        for section in ("structure", "belt"):
            if name := repeated_name(getattr(self, section)):
                key = f"{section}[{name}].name"
                raise InputError(f"two {section}s have it", key=key, cure="Rename one.")
        for structure in self.structure:
            key = f"structure[{structure.name}]"
            if structure.area is None and not self.hull.geometry:
                cure = 'Add area = "Mi", say, or give hull.geometry.'
                raise InputError("a flat side needs one", key=f"{key}.area", cure=cure)
            lone = structure.flat or not self.hull.geometry
            if isinstance(structure, OwnModel) and structure.outboard is None and lone:
                cure = 'Give the side that the sea is on, "-y" or "+y", or give hull.geometry.'
                raise InputError("it is missing", key=f"{key}.outboard", cure=cure)
            choices = AREAS if self.ship.ice_class in POLAR_CLASSES else REGIONS
            if structure.area and structure.area not in choices:
                problem = f"{self.ship.ice_class} has no area {structure.area}"
                raise InputError(problem, key=f"{key}.area", cure=f"Use {', '.join(choices)}.")
        return self
