"""What the checks say of a design, by the member that each bears on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from icebelt.postproc.results import Check
from icebelt.project.sizing import Member
from icebelt.rules.errors import InputError
from icebelt.rules.polar.steel import THICKEST_MM
from icebelt.sizing.design import Design, section

REFUSED = "model"
_BY_ID: dict[str, Member] = {
    "web_frame_": "web_frames",
    "stringer_": "stringers",
    "frame_": "frames",
    "support_thickness": "frames",
    "plate": "plate",
}
_BY_WORD: dict[str, Member] = {
    "web frame": "web_frames",
    "stringer": "stringers",
    "frame": "frames",
    "longitudinal": "frames",
    "plating": "plate",
}


class Topic(NamedTuple):
    member: Member | None  # None for what is not sized, such as a bracket
    check: str  # the last part of its id
    direct: bool = False  # of the direct calculation
    web: bool = False  # its stress is the web's


@dataclass(frozen=True)
class Finding:
    topic: Topic
    label: str
    utilisation: float
    doubt: str = ""

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1 and not self.doubt

    @property
    def severity(self) -> tuple[bool, bool, float]:
        """A plain failure says more than one that is in doubt."""
        plain = self.utilisation > 1 and not self.doubt
        return not self.passes, plain, max(self.utilisation, float(bool(self.doubt)))


def worst_of_each(found: Iterable[Finding]) -> list[Finding]:
    return [*{f.topic: f for f in sorted(found, key=lambda f: f.severity)}.values()]


def worst(found: Iterable[Finding]) -> Finding | None:
    return max(found, key=lambda finding: finding.severity, default=None)


def most(found: Iterable[Finding]) -> float:
    """The highest utilisation, in which a doubt counts as 1."""
    return max((finding.severity[-1] for finding in found), default=0.0)


def refusal(error: InputError, member: Member | None = None) -> Finding:
    label = f"It cannot be modelled ({error.key}: {error.problem})"
    return Finding(Topic(member, REFUSED), label, inf)


def direct_topic(check: str, where: str) -> Topic:
    """`where` starts with the place's label, such as "web of the frame at x = 1.20 m"."""
    return Topic(_named_in(where), check, True, where.startswith("web of"))


def formula_findings(design: Design, checks: dict[str, Check]) -> Iterator[Finding]:
    for id, check in checks.items():
        name = id.rpartition(".")[2]
        member = next((m for start, m in _BY_ID.items() if name.startswith(start)), None)
        if name == "steel_grade":
            member = _too_thick(design) or _named_in(check.where)
        usage = check.utilisation or 0
        yield Finding(Topic(member, name), check.label, usage if usage >= 0 else inf, check.reason)


def _named_in(text: str) -> Member | None:
    return next((member for word, member in _BY_WORD.items() if word in text), None)


def _too_thick(design: Design) -> Member | None:
    """A member beyond the tables of steel grades."""

    def thickness(member: Member) -> float:
        if member == "plate":
            return design.plate
        p = section(design[member])
        return max(p.web_thickness, p.flange_thickness * (p.shape != "HP"))

    return next((m for m in design.members if thickness(m) > THICKEST_MM), None)
