"""What the parts of the propulsion line pass to each other."""

from dataclasses import dataclass, field
from typing import Any, Self

from icebelt.postproc.results import Results
from icebelt.rules.scantling import Working
from icebelt.stages.blade_rules import BladeRules
from icebelt.stages.propeller_form import Particulars

FAILURE_LOAD_NEEDS = "propeller.geometry, a stated root, or propeller.failure_load_kn"


@dataclass(frozen=True)
class PropellerLoads:
    """In kN and kNm, as they stand in the results. None where an input is missing."""

    propeller: Particulars
    ice_class: str  # that the propeller is designed for, which may be above the ship's
    ice_thickness_m: float
    Fb: float
    Ff: float
    Tf: float
    Tb: float
    Nice: float
    Tr: float | None
    Qmax: float | None
    Qsmax: float | None
    Fex: float | None
    Qsex: float | None

    @classmethod
    def recorded(cls, results: Results, rules: BladeRules) -> Self:
        found: dict[str, Any]
        found = {id.removeprefix("propeller."): v.value for id, v in results.values.items()}
        loads = {name: found[name] for name in ("Fb", "Ff", "Tf", "Tb", "Nice")}
        loads |= {name: found.get(name) for name in ("Tr", "Qmax", "Qsmax", "Fex", "Qsex")}
        return cls(rules.particulars, rules.ice_class, rules.ice_thickness_m, **loads)

    @property
    def polar(self) -> bool:
        return self.ice_class.startswith("PC")

    @property
    def force_kn(self) -> float:
        """The larger ice force on a blade."""
        return max(self.Fb, self.Ff)


@dataclass(frozen=True)
class Torque:
    """What a part of the line carries, in kNm at its own speed."""

    peak_knm: float  # Q_peak
    amplitude_knm: float  # Q_Amax, the largest of the ice milling sequences
    mean_knm: float  # Q_average, during them
    open_water_knm: float  # the amplitude that the engine alone excites
    speed_ratio: float  # of its speed to the propeller's
    working: Working = field(default_factory=dict)
    doubt: str = ""  # why a check that uses it may fail, but not pass


@dataclass(frozen=True)
class Margin:
    """A step of the strength pyramid: what a part can bear, over what blade failure puts on it."""

    part: str
    load: str  # "F_ex" or "Q_sex"
    margin: float
    check: str  # the id of the check that it comes from
