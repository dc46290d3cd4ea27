"""Where nothing passes: the design that comes nearest, and the bounds that are in the way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from icebelt.postproc.report_text import rounded_usage
from icebelt.project.sizing import Member
from icebelt.sizing.design import Design, Option, amount, noun, shown
from icebelt.sizing.findings import REFUSED, Finding, most, worst
from icebelt.sizing.search import Search
from icebelt.sizing.space import Space


@dataclass(frozen=True)
class Obstacle:
    finding: Finding  # that asks for more
    bound: str

    def __str__(self) -> str:
        found = self.finding
        usage = rounded_usage(found.utilisation)
        figure = "" if found.topic.check == REFUSED else f" is at {usage:.3f}"
        state = f" is not assessed. {found.doubt.rstrip('.')}" if found.doubt else figure
        return f"{found.label}{state}. {self.bound}."


def nearest_by_formulas(space: Space, start: Design) -> tuple[Design, list[Member]]:
    """And its members that no size lets meet their formulas."""
    designs = [_nearest(space, replace(start, spacings=s)) for s in space.stock.spacings]

    def stuck(design: Design) -> list[Member]:
        return [member for member in design.members if not space.meets(design, member)]

    def excess(design: Design) -> float:
        return sum(most(space.screen.findings(design, member)) for member in stuck(design))

    nearest = min(designs, key=excess)
    return nearest, stuck(nearest)


def _nearest(space: Space, design: Design) -> Design:
    for member in design.members:
        rules = [fit for fit in space.stock.fits if fit.girder == member]
        designs = [design.having(member, option) for option in space.stock[member]]
        designs = [d for d in designs if all(fit.holds(d) for fit in rules)] or designs
        design = next((d for d in designs if space.meets(d, member)), None) or min(
            designs, key=lambda d: most(space.screen.findings(d, member))
        )
    return design


def obstacles(search: Search, nearest: Design) -> Iterator[Obstacle]:
    """One for each member that fails. The design has been tried in `search`."""
    failed = [finding for finding in search.findings(nearest) if not finding.passes]
    for member in dict.fromkeys(finding.topic.member for finding in failed):
        own = [finding for finding in failed if finding.topic.member == member]
        found = worst(f for f in own if not f.topic.direct) or worst(own)
        assert found is not None
        unsized = "No plate or profile that was tried cures that: change the project's other keys"
        yield Obstacle(found, _bound(search, nearest, member, found) if member else unsized)


def _bound(search: Search, design: Design, member: Member, found: Finding) -> str:
    space, forecast = search.space, search.forecast
    shelf, own = space.stock.shelves[member], design[member]

    def cures(option: Option) -> bool:
        other = design.having(member, option)
        if found.topic.direct:
            return amount(option) > amount(own) and forecast.usage(other, found.topic) <= 1
        now = space.screen.findings(other, member)
        return all(f.passes for f in now if f.topic.check in (found.topic.check, REFUSED))

    would = "may pass" if found.topic.direct else "would meet the formulas"
    for option in filter(cures, sorted(shelf.barred, key=amount)):
        if space.screen.passes(design.having(member, option), member):
            return f"In the way: {shelf.barred[option]}. Beyond it, {shown(option)} {would}"
    if found.doubt:
        return f"No size of {noun(member)} in {shelf.source} lifts that"
    for option in islice(filter(cures, shelf.options), 1):
        other = design.having(member, option)
        if (check := worst(space.screen.findings(other, member))) and not check.passes:
            name = "the stated `grade`" if check.topic.check == "steel_grade" else "another check"
            return f"In the way: {name}. {shown(option)} fails “{check.label}”"
        if fit := space.stock.misfit(other):
            return f"In the way: depth, since {fit.need(shown(other[fit.lesser]))}"
    heavier = [option for option in shelf.barred if amount(option) > amount(own)]
    if heavier:
        bar = shelf.barred[min(heavier, key=amount)]
        return f"In the way: {bar}, and beyond it the end of {shelf.source}"
    return f"In the way: the end of {shelf.source}, where the best is {shown(own)}"
