"""What stops each member of a sized design from shrinking."""

from collections.abc import Iterator
from dataclasses import dataclass

from icebelt.project.sizing import Member
from icebelt.sizing.design import Design, Option, amount, shown
from icebelt.sizing.findings import Finding, worst
from icebelt.sizing.search import Search


@dataclass(frozen=True)
class Limit:
    member: Member
    reason: str
    lighter: Option | None = None
    finding: Finding | None = None  # that the lighter one fails


def limits(search: Search, best: Design) -> Iterator[Limit]:
    for member in best.members:
        lighter = search.lighter[member]
        if lighter and (found := worst(search.findings(lighter))):
            said = found.label + f", not assessed. {found.doubt}" * bool(found.doubt)
            yield Limit(member, said, lighter[member], found)
        else:
            yield _bound(search, best, member)


def _bound(search: Search, best: Design, member: Member) -> Limit:
    stock, own = search.space.stock, amount(best[member]) - 1e-6
    shelf = stock.shelves[member]
    if shelf.fixed:
        return Limit(member, f"Kept as it is: {shelf.fixed}")
    for option in reversed([o for o in shelf.options if amount(o) < own]):
        if fit := stock.misfit(design := best.having(member, option)):
            return Limit(member, f"Depth: {fit.need(shown(design[fit.lesser]))}", option)
    if lighter := [option for option in shelf.barred if amount(option) < own]:
        option = max(lighter, key=amount)
        return Limit(member, f"Bound: {shelf.barred[option]}", option)
    return Limit(member, f"The lightest in {shelf.source}")
