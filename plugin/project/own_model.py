"""A [[structure]] section that names the analyst's own FE model."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from icebelt.project.base import File, Number, Section, SetNumber, Unit, spelt
from icebelt.project.side_keys import FrameKeys, ProfileName, SideKeys, StringerKeys, WebFrameKeys

FORCE_UNITS = ("N", "kN", "MN", "kgf", "tf", "lbf", "kip")
_AXES = ("x", "y", "z", "rx", "ry", "rz")
_HOLDS = {"pinned": "x y z", "fixed": " ".join(_AXES)}


def held_axes(text: str) -> tuple[int, ...]:
    """From "pinned", "fixed", names such as "x y rz" or "xy", or Nastran's digits."""
    said = _HOLDS.get(text.strip().lower(), text.lower())
    parts = re.findall(r"r?[xyz]|[1-6]", said)
    if not parts or "".join(parts) != re.sub(r"[\s,]", "", said):
        raise ValueError(f'{text!r:.80} is no support. Use "pinned", "fixed", or such as "x y rz".')
    return tuple(sorted({int(part) - 1 if part.isdigit() else _AXES.index(part) for part in parts}))


def _support(text: str) -> str:
    held_axes(text)
    return text


Support = Annotated[str, AfterValidator(_support)]
ForceUnit = Annotated[str, spelt(FORCE_UNITS)]
Names = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


class Sets(Section):
    """Names of the model's element sets, which override what is found from the mesh."""

    shell: Names | None = None
    frames: Names | None = None
    web_frames: Names | None = None
    stringers: Names | None = None
    decks: Names | None = None
    flanges: Names | None = None
    brackets: Names | None = None


class OwnModel(SideKeys):
    model: File
    unit: Unit
    force_unit: ForceUnit | None = None
    thickness: Literal["net", "gross"] | None = None
    outboard: Literal["+y", "-y"] | None = None
    framing: Literal["transverse", "longitudinal"] | None = None
    spc: SetNumber | None = None
    thickness_mm: dict[str, Annotated[Number, Field(ge=1, le=200)]] | None = None
    supports: dict[str, Support] | None = None
    profiles: dict[str, ProfileName] | None = None
    sets: Sets = Field(default_factory=Sets)
    frames: FrameKeys = Field(default_factory=FrameKeys)
    web_frames: WebFrameKeys = Field(default_factory=WebFrameKeys)
    stringers: StringerKeys = Field(default_factory=StringerKeys)
