"""What every format is read into: sections by radius. Metres and radians."""

from dataclasses import dataclass, field

import numpy as np

from icebelt.meshing.cells import at_line
from icebelt.rules.arrays import Floats


@dataclass(frozen=True)
class Offsets:
    """From the pitch line, forwards positive on both sides."""

    lines: list[int]  # of the file, one for each station
    fractions: Floats  # of the chord, from the leading edge
    back: Floats
    face: Floats
    face_line: int | None = None  # where the face has a row of its own

    @property
    def thickness(self) -> Floats:
        return self.back - self.face


@dataclass(frozen=True)
class TableSection:
    """`skew` and `rake` place the middle of the chord, so `rake` includes what skew induces."""

    line: int
    radius: float
    chord: float
    pitch: float
    skew: float  # about the shaft, against the rotation
    rake: float  # aft
    thickness: float | None  # as stated beside the offsets
    offsets: Offsets


@dataclass(frozen=True)
class BladeTable:
    format: str
    diameter: float
    diameter_line: int
    sections: list[TableSection]
    hub_diameter: float | None = None
    blades: int | None = None
    ear: float | None = None
    hand: str | None = None
    notes: list[str] = field(default_factory=list)  # for the user's attention

    def name(self, section: TableSection) -> str:
        return f"{2 * section.radius / self.diameter:.4g}R"


def require_few(count: int, most: int, what: str, line: int) -> None:
    if count > most:
        raise at_line(line, f"it has {count:,} {what}, and {most:,} is the most", "Give fewer.")


def slid(radius: float, pitch: float, back: float) -> tuple[float, float]:
    """The skew, and the rake, that come of moving a section `back` along its own helix."""
    angle = np.arctan2(pitch, 2 * np.pi * radius)
    return (float(back * np.cos(angle) / radius) if radius else 0.0), float(back * np.sin(angle))
