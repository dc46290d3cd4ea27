"""A part of the line, with the loads that reach it, and the recording of its checks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from icebelt.postproc.results import Check
from icebelt.project.line import Line, Named, Placed
from icebelt.rules.machinery import shafting
from icebelt.rules.machinery.hub import blade_moment
from icebelt.rules.scantling import Working
from icebelt.rules.shaft_loads import design_thrust
from icebelt.stages.context import Context
from icebelt.stages.machinery.loads import FAILURE_LOAD_NEEDS, Margin, PropellerLoads, Torque
from icebelt.stages.machinery.unused import warn_unused

BALTIC = "Part I, 8.6.4-1; FSICR 6.6.4"
BALTIC_FAILURE = "Part I, 8.6.4-2; FSICR 6.6.4.1"
BALTIC_FITTING = "Part I, 8.6.3; FSICR 6.6.3"

Record = Callable[[float, float, Working], None]
"""Takes a check's demand, its capacity and its working."""


class Lacking(Exception):
    """A check cannot be made without the keys that this names."""


@dataclass
class Part:
    """Asking for a load or a key that is not there ends the check in hand as not assessed."""

    context: Context
    loads: PropellerLoads
    line: Line
    key: str  # such as line.shafts[tail]
    keys: Named
    on_propeller: bool  # it holds the propeller, or is its shaft
    known_torque: Torque | None
    margins: list[Margin] = field(default_factory=list)
    readings: list[tuple[str, str]] = field(default_factory=list)  # another one, and its result
    _doubt: str = ""

    @property
    def id(self) -> str:
        return f"line.{self.keys.name}"

    @property
    def torque(self) -> Torque:
        if self.known_torque is None:
            raise Lacking(f"{self.key}.link, which names a link of [torsion], or its `torque`")
        self._doubt = self.known_torque.doubt
        return self.known_torque

    @property
    def Fex(self) -> float:
        if self.loads.Fex is None:
            raise Lacking(f"the blade failure load: {FAILURE_LOAD_NEEDS}")
        return self.loads.Fex

    @property
    def Tr(self) -> float:
        if self.loads.Tr is None:
            raise Lacking("the design thrust: propeller.thrust_kn or bollard_thrust_kn")
        return self.loads.Tr

    @property
    def thrust_amplitude(self) -> float:
        """Half the range from T_r to the thrust astern."""
        return (self.Tr + design_thrust(0, self.loads.Tf, self.loads.Tb)[1]) / 2

    @property
    def cycles(self) -> float:
        """Z·N_ice."""
        return self.loads.propeller.keys.blades * self.loads.Nice

    @property
    def bearings_m(self) -> tuple[float, float]:
        if self.line.bearings_m is None:
            raise Lacking("line.bearings_m")
        return self.line.bearings_m

    def share(self, keys: Placed) -> float:
        """Of the blade's moment on the shaft."""
        if keys.bending_share is not None:
            return keys.bending_share
        if keys.at_m == 0 or (keys.at_m is None and self.on_propeller):
            return 1.0
        if keys.at_m is None:
            raise Lacking(f"{self.key}.at_m, bending_share or beyond_thrust_bearing")
        return shafting.bending_share(keys.at_m, *self.bearings_m)

    def moment(self, force_kn: float) -> float:
        """At the aft bearing, of a force on a blade."""
        return blade_moment(force_kn, self.loads.propeller.diameter_m, 0)

    def given(self, key: str) -> float:
        if (value := getattr(self.keys, key)) is None:
            raise Lacking(f"{self.key}.{key}")
        return float(value)

    def ignore(self, why: str, *keys: str) -> None:
        """Warn of those that are given."""
        warn_unused(self.context, self.key, self.keys, keys, why)

    def only(self, polar: bool, *keys: str) -> None:
        """These keys belong to one rule set."""
        if polar != self.loads.polar:
            warn_unused(self.context, self.key, self.keys, keys)

    def clause(self, polar: str, failure: bool = False, fitting: bool = False) -> str:
        """`polar` is the paragraph of 4.5.5, such as "-3(2)"."""
        if self.loads.polar:
            return f"Annex 1, 4.5.5{polar}"
        return BALTIC_FITTING if fitting else BALTIC_FAILURE if failure else BALTIC

    @contextmanager
    def checking(
        self, name: str, label: str, unit: str, clause: str, doubt: str = ""
    ) -> Iterator[Record]:
        results, id, self._doubt = self.context.results, f"{self.id}.{name}", doubt
        label = f"{self.keys.name}: {label}"

        def record(demand: float, capacity: float, working: Working) -> None:
            results.check(id, demand, capacity, unit, clause, label, "", working, self._doubt)

        try:
            yield record
        except Lacking as keys:
            results.not_assessed(id, unit, clause, label, f"It needs {keys}.")

    def forbid(self, name: str, label: str, clause: str, reason: str) -> None:
        """Fail what the rule does not permit at any size."""
        label = f"{self.keys.name}: {label}"
        check = Check(unit="", status="fail", clause=clause, label=label, reason=reason)
        self.context.results.checks[f"{self.id}.{name}"] = check

    def otherwise(self, name: str, reading: str, usage: float) -> None:
        """The utilisation of a check just recorded, by a reading of the rule that was not taken."""
        id = f"{self.id}.{name}"
        taken = f"{self.context.results.checks[id].utilisation:.2f}"
        if f"{usage:.2f}" != taken:
            self.readings.append((reading, f"{usage:.2f}, not {taken}, in {id}"))

    def step(self, what: str, power: int = 1, name: str = "failure") -> None:
        """Put a check in the pyramid. The load goes as this power of its figures."""
        id = f"{self.id}.{name}"
        if usage := self.context.results.checks[id].utilisation:
            self.margins.append(Margin(f"{self.keys.name}: {what}", "F_ex", usage**-power, id))

    def against_rating(self, name: str, label: str, clause: str, key: str, S: float) -> None:
        """Q_peak against a maker's rating."""
        with self.checking(name, label, "kNm", clause) as record:
            peak, rating = self.torque.peak_knm, self.given(key)
            record(peak, rating / S, {key: rating, "S": S})

    def baltic_fatigue(self, clause: str) -> None:
        """The largest torque amplitude against `fatigue_rating_knm`. Annex 1 asks for none."""
        self.only(False, "fatigue_rating_knm")
        if self.loads.polar:
            return
        with self.checking("fatigue", "torque amplitude", "kNm", clause) as record:
            torque, rating = self.torque, self.given("fatigue_rating_knm")
            S = shafting.FATIGUE_SAFETY
            working: Working = {"fatigue_rating_knm": rating, "S": S, "cycles": self.cycles}
            record(torque.amplitude_knm + torque.open_water_knm, rating / S, working)
