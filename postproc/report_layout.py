"""What goes where in the report: the chapters, and what its first screen picks from them."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from icebelt.postproc.results import Check, Figure, Results, Table, Value

GOVERNING = 10  # rows, unless more checks fail or there are more chapters
STEPPED = ("rank", "count")  # units in which a utilisation of 1 is no sign of a small margin
PROPORTIONS = ("_web", "_flange_width", "_flange_thickness")  # the ends of their checks' ids
MESH_VALUES = (
    *("elements", "aspect_ratio", "surface_deviation"),
    *("free_edges", "doubled_nodes", "loose_parts"),
)
ABOUT_THE_MODEL = re.compile(r"\b(model|mesh|supports?|clamp\w*|held|webs?|brackets|holes)\b")


@dataclass(frozen=True)
class Chapter:
    """It takes the ids that start with its prefixes, unless another's prefix is longer."""

    title: str
    prefixes: Sequence[str]


class Input(NamedTuple):
    key: str
    value: str
    given: bool  # or else it is the default


class Listed(NamedTuple):
    """A check, with the number that the report gives it."""

    number: str
    id: str
    part: str
    check: Check


@dataclass
class Contents:
    """Of a chapter. Its assumptions and its model are shown with the other chapters'."""

    title: str
    number: int = 0
    checks: list[Listed] = field(default_factory=list)
    values: dict[str, Value] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    pictures: list[Figure] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    mesh: dict[str, Value] = field(default_factory=dict)
    supports: list[str] = field(default_factory=list)

    @property
    def statuses(self) -> Counter[str]:
        return Counter(listed.check.status for listed in self.checks)


def arrange(results: Results, chapters: Sequence[Chapter], first: int) -> list[Contents]:
    """Those that have more than assumptions are numbered, from `first`. Nothing is left out."""
    found, rest = [Contents(chapter.title) for chapter in chapters], Contents("Other results")
    owners = {p: own for c, own in zip(chapters, found, strict=True) for p in c.prefixes}
    longest = sorted(owners, key=len, reverse=True)

    def owner(id: str) -> Contents:
        return next((owners[p] for p in longest if f"{id}.".startswith(f"{p}.")), rest)

    modelled = {id.removesuffix(".elements") for id in results.values if id.endswith(".elements")}
    for id, value in results.values.items():
        part, _, name = id.rpartition(".")
        own = owner(id)
        (own.mesh if part in modelled and name in MESH_VALUES else own.values)[id] = value
    for part, texts in results.assumptions.items():
        for text in texts:
            about = part in modelled and ABOUT_THE_MODEL.search(text)
            (owner(part).supports if about else owner(part).assumptions).append(text)
    for id, table in results.tables.items():
        owner(id).tables.append(table)
    for id, picture in results.pictures.items():
        owner(id).pictures.append(picture)
    for id, check in results.checks.items():
        owner(id).checks.append(Listed("", id, owner(id).title, check))
    filled = (c for c in [*found, rest] if c.checks or c.values or c.tables or c.pictures)
    for number, own in enumerate(filled, start=first):
        own.number = number
        own.checks = [c._replace(number=f"{number}.{k}") for k, c in enumerate(own.checks, start=1)]
    return [*found, rest]


def measures_strength(id: str, check: Check) -> bool:
    """A proportion or a steel grade can be near its limit whatever the load."""
    return not id.endswith(PROPORTIONS) and check.unit not in STEPPED


def governing(checks: Sequence[Listed]) -> list[Listed]:
    """Every failure, each chapter's highest utilisation, and then the next highest."""

    def severity(listed: Listed) -> tuple[bool, float]:
        return listed.check.status == "fail", listed.check.utilisation or float("inf")

    ranked = [
        c
        for c in checks
        if c.check.status == "fail" or (c.check.utilisation and c.check.unit not in STEPPED)
    ]
    ranked.sort(key=severity, reverse=True)
    chosen = {c.id for c in ranked if c.check.status == "fail"}
    chosen.update({c.part: c.id for c in reversed(ranked)}.values())
    others = [c.id for c in ranked if c.id not in chosen]
    chosen.update(others[: max(GOVERNING - len(chosen), 0)])
    return [c for c in ranked if c.id in chosen]


def unassessed(checks: Sequence[Listed]) -> Mapping[str, list[Listed]]:
    """By their reason."""
    found: dict[str, list[Listed]] = {}
    for listed in (c for c in checks if c.check.status == "not_assessed"):
        found.setdefault(listed.check.reason, []).append(listed)
    return found
