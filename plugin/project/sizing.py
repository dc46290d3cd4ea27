"""The [sizing] section: what `icebelt size` may choose from."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from icebelt.project.base import File, Number, Positive, Section, Spacing, Thickness, spelt
from icebelt.project.named_items import Distinct, Name
from icebelt.project.side_keys import ProfileName
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import Shape

Member = Literal["plate", "frames", "stringers", "web_frames"]
MEMBERS: tuple[Member, ...] = ("plate", "frames", "stringers", "web_frames")


def _ends(value: Any) -> Any:
    ends = value if isinstance(value, list | tuple) else (value, value)
    if len(ends) != 2 or not all(isinstance(end, int | float) for end in ends):
        raise ValueError("it is no size. Give one figure to fix it, or [least, most].")
    if ends[0] > ends[1]:
        raise ValueError(f"{list(ends)} does not rise. Put the lower figure first.")
    return ends


_Size = Field(le=100_000)
Bounds = Annotated[
    tuple[Annotated[Number, Field(ge=0), _Size], Annotated[Positive, _Size]], BeforeValidator(_ends)
]
Profiles = Annotated[list[ProfileName], Field(min_length=1)]
Shapes = Annotated[list[Annotated[Shape, spelt(("HP", "FB", "T", "L"))]], Field(min_length=1)]


class MemberChoices(Section):
    profiles: Profiles | None = None
    shapes: Shapes | None = None
    depth_mm: Bounds | None = None
    web_mm: Bounds | None = None
    flange_width_mm: Bounds | None = None
    flange_mm: Bounds | None = None


class SpacedChoices(MemberChoices):
    spacings_mm: Annotated[list[Spacing], Field(min_length=1)] | None = None


class Choices(Section):
    fixed: list[Annotated[Member, spelt(MEMBERS)]] | None = None
    stock_mm: Annotated[list[Thickness], Field(min_length=1)] | None = None
    profiles: Profiles | None = None
    catalogue: File | None = None
    depth_ratio: Annotated[Number, Field(ge=1, le=5)] | None = None
    plate_mm: Bounds | None = None
    frames: SpacedChoices | None = None
    stringers: MemberChoices | None = None
    web_frames: SpacedChoices | None = None

    @model_validator(mode="after")
    def _one_answer(self) -> Self:
        if self.profiles and self.catalogue:
            raise InputError("`profiles` is given too", key="catalogue", cure="Leave one out.")
        for member in self.fixed or []:
            key = "plate_mm" if member == "plate" else member
            given = getattr(self, key)
            if isinstance(given, Section):
                given = given.model_dump(exclude_none=True, exclude={"spacings_mm"})
            if given:
                cure = f'Leave out its bounds, or take "{member}" out of `fixed`.'
                raise InputError("it is both fixed and bounded", key=key, cure=cure)
        return self


class _Named(Section):
    name: Name


class OwnChoices(Choices, _Named):
    """For one structure or belt. Each key takes the place of the same key for all."""


class Sizing(Choices):
    structure: Annotated[list[OwnChoices], Distinct] = Field(default_factory=list)
    belt: Annotated[list[OwnChoices], Distinct] = Field(default_factory=list)
