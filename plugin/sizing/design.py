"""One choice of plate, profiles and spacings."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, Self, TypeVar

from icebelt.project.sizing import MEMBERS, Member
from icebelt.project.structure import Scantlings
from icebelt.rules.profiles import Profile, parse_profile

Option = float | str  # a plate's thickness, or a profile's name
Keys = TypeVar("Keys", bound=Scantlings)
profile = cache(parse_profile)


class Spacings(NamedTuple):
    frames: float
    web_frames: float | None


@dataclass(frozen=True)
class Design:
    """A member that the structure does not have is ""."""

    spacings: Spacings
    plate: float
    frames: str
    stringers: str
    web_frames: str

    @classmethod
    def of(cls, keys: Scantlings) -> Self:
        girders = keys.web_frames
        return cls(
            Spacings(keys.frames.spacing_mm, girders.spacing_mm if girders else None),
            keys.plate_mm,
            keys.frames.profile,
            keys.stringers.profile if keys.stringers and keys.stringers.z_m else "",
            girders.profile if girders else "",
        )

    def __getitem__(self, member: Member) -> Option:
        return getattr(self, member)

    @property
    def members(self) -> list[Member]:
        """Each may be carried by those after it."""
        return [member for member in MEMBERS if self[member]]

    def having(self, member: Member, option: Option) -> Self:
        change: dict[str, Any] = {member: option}
        return replace(self, **change)

    def on(self, keys: Keys) -> Keys:
        """A copy of the keys with these scantlings. It is not validated."""
        changes: dict[str, Any] = {"plate_mm": self.plate}
        for member in self.members[1:]:
            own = {"profile": self[member]}
            if member != "stringers":
                own["spacing_mm"] = getattr(self.spacings, member)
            changes[member] = getattr(keys, member).model_copy(update=own)
        return keys.model_copy(update=changes)


def section(option: Option) -> Profile:
    return profile(str(option))


def amount(option: Option) -> float:
    """What its mass goes with: a plate's thickness, or a profile's area."""
    return section(option).area if isinstance(option, str) else option


def shown(option: Option) -> str:
    return option if isinstance(option, str) else f"{option:g} mm"


def noun(member: str) -> str:
    return member.replace("_", " ")
