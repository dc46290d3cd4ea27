"""The names of a plain table's columns: a quantity, and its unit or what it is a share of."""

import re
from dataclasses import dataclass

from icebelt.meshing.cells import Row, at_line
from icebelt.meshing.geometry import METRES

_NAMES = {
    "radius": "r",
    "chord": "c chordlength",
    "pitch": "p pitchangle",
    "skew": "skewangle skewback",
    "leading_edge": "leadingedge le",
    "rake": "rakeangle generatorrake",
    "total_rake": "totalrake",
    "thickness": "t tmax t0 maxthickness",
    "camber": "f fmax f0 maxcamber",
    "x": "station",
    "back": "yback suctionside",
    "face": "yface pressureside",
    "diameter": "d propellerdiameter",
    "hub_diameter": "hubdiameter hub",
    "blades": "z numberofblades",
    "ear": "expandedarearatio",
    "hand": "",
}
_QUANTITIES = {word: name for name, more in _NAMES.items() for word in (name, *more.split())}
_LENGTH = (*METRES, "")  # with no unit, a length is in the project's
_PER = {
    "radius": (*_LENGTH, "/r"),
    "chord": (*_LENGTH, "/d", "/r"),
    "pitch": (*_LENGTH, "/d", "deg"),
    "skew": (*METRES, "/d", "/r", "deg"),
    "leading_edge": (*_LENGTH, "/d", "/r", "/c"),
    "rake": (*METRES, "/d", "/r", "deg"),
    "total_rake": (*_LENGTH, "/d", "/r"),
    "thickness": (*_LENGTH, "/d", "/r", "/c", "/t"),
    "camber": (*_LENGTH, "/d", "/r", "/c", "/f"),
    "x": (*_LENGTH, "/c"),
    "back": (*_LENGTH, "/d", "/c", "/t"),
    "face": (*_LENGTH, "/d", "/c", "/t"),
    "diameter": _LENGTH,
    "hub_diameter": (*_LENGTH, "/d"),
}
_SPELT = {"°": "deg", "degrees": "deg", "inch": "in", "percent": "%", "tmax": "t", "fmax": "f"}
_SPELT |= {"t0": "t", "f0": "f"}


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    quantity: str
    per: str  # a unit, or such as "/d"
    percent: bool

    def read(self, row: Row, sizes: dict[str, float], index: int | None = None) -> float:
        """In metres or radians. `sizes` holds what each `per` stands for on this row."""
        index = self.index if index is None else index
        ratio = self.per.startswith("/")
        value = row.number(index, self.name, percent=ratio)
        if self.per not in sizes:
            if self.per:
                problem = f"{self.name} is a share of a figure that the table does not give"
                raise at_line(row.line, problem, "Add that column to the table of radii.")
            cure = f'Name it such as {self.quantity}_mm, or give propeller.unit = "mm", say.'
            raise at_line(row.line, f"{self.name} has no unit", cure)
        hundredths = self.percent or row.cell(index).endswith("%")
        return value * sizes[self.per] / (100 if hundredths else 1)


def column(row: Row, index: int) -> Column | None:
    """So that "Chord [mm]", chord_mm and c/D all name the chord. None if the name is unknown."""
    name = row.cell(index)
    words = [_SPELT.get(w, w) if k else w for k, w in enumerate(_words(name))]
    percent, words, per = "%" in words, [word for word in words if word != "%"], ""
    if words[-2:-1] == ["/"] and words[-1] not in (*METRES, "deg"):
        words, per = words[:-2], "/" + words[-1]
    elif len(words) > 1 and words[-1] in (*METRES, "deg", "rad"):
        words, per = [word for word in words[:-1] if word != "/"], words[-1]
    quantity = _QUANTITIES.get("".join(words)) or _QUANTITIES.get("".join(_words(name)))
    if quantity is None:
        return None
    allowed = _PER.get(quantity, ("",))
    if per not in allowed or (percent and not per.startswith("/")):
        forms = [quantity + (p.upper() if p in ("/d", "/r") else p) for p in allowed if "/" in p]
        forms += [f"{quantity}_{unit}" for unit in ("mm", "m", "deg") if unit in allowed]
        cure = f"Name it {' or '.join(forms or [quantity])}."
        raise at_line(row.line, f"the unit of {name!r} is not known", cure)
    return Column(index, name, quantity, per, percent)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+|[/%°]", re.sub(r"[_\s]max\b", "max", name.lower()))
