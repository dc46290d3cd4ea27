"""The [[structure]] sections that icebelt models from their scantlings."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from icebelt.meshing.details.spec import LEAST_MM
from icebelt.project.base import Number, Range, Section, ShipMetres, Spacing, Thickness
from icebelt.project.side_keys import FrameKeys, ProfileName, SideKeys, StringerKeys, WebFrameKeys
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import parse_profile

LONGEST_M = 600
Size = Annotated[Number, Field(ge=LEAST_MM, le=5000)]
Place = Annotated[Number, Field(ge=LEAST_MM, le=60_000)]


class BracketKeys(Section):
    arm_mm: Size
    girder_arm_mm: Annotated[Number, Field(ge=0, le=5000)] | None = None
    thickness_mm: Thickness

    @model_validator(mode="after")
    def _real_or_none(self) -> Self:
        if 0 < (self.girder_arm_mm or 0) < LEAST_MM:
            cure = f"Give at least {LEAST_MM} mm, or 0 for no brackets on girders."
            raise InputError("it is too short", key="girder_arm_mm", cure=cure)
        return self


class TrippingKeys(Section):
    spacing_mm: Annotated[Number, Field(ge=300, le=20_000)]
    arm_mm: Size | None = None
    thickness_mm: Thickness


class HoleKeys(Section):
    diameter_mm: Size | None = None
    length_mm: Size | None = None
    height_mm: Size | None = None
    spacing_mm: Spacing | None = None
    at_mm: Annotated[list[Place], Field(min_length=1)] | None = None
    centre_mm: Size | None = None

    @property
    def size_mm(self) -> tuple[float, float]:
        """Along the member, and across its web."""
        return self.length_mm or self.diameter_mm or 0, self.height_mm or self.diameter_mm or 0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not all(self.size_mm) or (self.diameter_mm and (self.length_mm or self.height_mm)):
            cure = "Give diameter_mm, or else both length_mm and height_mm."
            raise InputError("they need one size", key="diameter_mm", cure=cure)
        if (self.spacing_mm is None) == (self.at_mm is None):
            cure = "Give spacing_mm, or else at_mm."
            raise InputError("they need one set of places", key="spacing_mm", cure=cure)
        gaps = [b - a for a, b in pairwise(sorted(self.at_mm or [0, self.spacing_mm or 0]))]
        if any(gap <= self.size_mm[0] for gap in gaps):
            cure = f"Put their centres more than {self.size_mm[0]:g} mm apart."
            key = "at_mm" if self.at_mm else "spacing_mm"
            raise InputError("the holes run into each other", key=key, cure=cure)
        return self


class Members(Section):
    profile: ProfileName
    bracket: BracketKeys | None = None
    tripping_brackets: TrippingKeys | None = None


class Frames(Members, FrameKeys):
    spacing_mm: Spacing

    @property
    def _implied(self) -> dict[str, Any]:
        """What the modelled details tell the formulas."""
        plates, at_all = self.tripping_brackets, self.bracket and self.bracket.girder_arm_mm != 0
        return {"brackets": bool(at_all), "tripping_mm": plates and plates.spacing_mm}

    @model_validator(mode="after")
    def _imply(self) -> Self:
        for key, value in self._implied.items():
            if key not in self.model_fields_set or getattr(self, key) is None:
                self.__dict__[key] = value
                self.model_fields_set.discard(key)
            elif value and getattr(self, key) != value:
                raise InputError(
                    "it disagrees with the modelled brackets", key=key, cure="Leave it out."
                )
        return self

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """An implied key must not outlive its detail, when a script changes a project."""
        implied = self._implied.keys() - self.model_fields_set
        return {key: value for key, value in dump(self).items() if key not in implied}


class Girders(Members):
    holes: HoleKeys | None = None

    @model_validator(mode="after")
    def _holes_in_web(self) -> Self:
        if self.holes:
            web, height = parse_profile(self.profile).web_height, self.holes.size_mm[1]
            centre = self.holes.centre_mm or web / 2
            if not height / 2 < centre < web - height / 2:
                edge = "shell" if centre < web / 2 else "flange or free edge"
                cure = f"Put centre_mm well between {height / 2:g} and {web - height / 2:g}."
                raise InputError(
                    f"a hole {height:g} mm high cuts the {edge} of a web of {web:g} mm",
                    key="holes",
                    cure=cure if height < web else "Make it lower than the web.",
                )
        return self


class WebFrames(Girders, WebFrameKeys):
    spacing_mm: Spacing


class Stringers(Girders, StringerKeys):
    z_m: list[ShipMetres]

    @model_validator(mode="after")
    def _some_for_details(self) -> Self:
        if not self.z_m and (self.bracket or self.tripping_brackets or self.holes):
            cure = "Give their heights, or leave out their brackets and holes."
            raise InputError("there are no stringers to have details", key="z_m", cure=cure)
        return self


class Scantlings(Section):
    """The plate and the members of a side, from deck to deck."""

    z_m: Range
    framing: Literal["transverse", "longitudinal"] = "transverse"
    plate_mm: Thickness
    frames: Frames
    web_frames: WebFrames | None = None
    stringers: Stringers | None = None
    webs: Literal["square", "normal"] = "square"
    mesh_mm: Annotated[Number, Field(ge=10, le=2000)] | None = None

    @property
    def load_distributing(self) -> bool:
        """Whether the stringers only spread load between transverse frames, and support none."""
        stringers = self.stringers if self.stringers and self.stringers.z_m else None
        spread = stringers and (stringers.load_distributing or not self.web_frames)
        return bool(spread and self.framing == "transverse")

    def require_extent(self, key: str, ends_m: tuple[float, float], most_m: float) -> None:
        if not self.frames.spacing_mm / 1000 <= (length := ends_m[1] - ends_m[0]) <= most_m:
            problem = f"{length:g} m is not between one frame spacing and {most_m:g} m"
            raise InputError(problem, key=key, cure="Give it in metres.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_extent("z_m", self.z_m, 60)
        if self.framing == "longitudinal" and self.web_frames is None:
            raise InputError("longitudinals need them", key="web_frames", cure="Add them.")
        closest = 1.5 * self.frames.spacing_mm if self.framing == "transverse" else 500
        if self.web_frames and self.web_frames.spacing_mm < closest:
            problem = "the web frames leave no room for frames between them"
            raise InputError(problem, key="web_frames.spacing_mm", cure="Space them further apart.")
        heights = [self.z_m[0], *sorted(self.stringers.z_m if self.stringers else []), self.z_m[1]]
        if any(high - low < 0.1 for low, high in pairwise(heights)):
            cure = f"Put them between the decks at {list(self.z_m)} m, and at least 0.1 m apart."
            raise InputError("a stringer is out of place", key="stringers.z_m", cure=cure)
        return self


class Structure(Scantlings, SideKeys):
    edges: Literal["continuous", "fixed"] = "continuous"
    sweep_past_ends: bool = False

    @model_validator(mode="after")
    def _within_ends(self) -> Self:
        self.require_extent("x_m", self.x_m, LONGEST_M)
        if self.sweep_past_ends and self.edges == "fixed":
            problem = 'with edges = "fixed" there is no model past the ends'
            raise InputError(problem, key="sweep_past_ends", cure="Leave one of them out.")
        return self
