"""Work a plan's details into a lattice mesh."""

from collections.abc import Callable, Iterable
from itertools import groupby

from icebelt.meshing.details.brackets import Brackets
from icebelt.meshing.details.holes import HoleCutter
from icebelt.meshing.details.plan import S
from icebelt.meshing.details.sheets import NoRoom, Sheets
from icebelt.meshing.side_grid import Grid
from icebelt.meshing.side_layout import Layout
from icebelt.rules.errors import InputError

_NAMES = {"bracket": "bracket", "tripping_brackets": "tripping bracket", "holes": "hole"}


def add_details(layout: Layout, grid: Grid, sheets: Sheets) -> None:
    plan, brackets = grid.plan, Brackets(layout, grid, sheets)
    _each(plan.ends, brackets.end_leg, "bracket")
    _each(plan.tripping, brackets.tripping_leg, "tripping_brackets")
    _each(plan.tripping, brackets.tripping_foot, "tripping_brackets")
    _each(plan.ends, brackets.end_foot, "bracket")
    ordered = sorted(plan.holes, key=lambda s: (s.member.kind, s.member.at_m, s.at_m))
    for line, spots in groupby(ordered, key=lambda spot: spot.member):
        holes = HoleCutter(layout, grid, sheets, line)
        _each(spots, holes.place, "holes")
        holes.cut()
    sheets.fill()


def _each(spots: Iterable[S], build: Callable[[S], None], key: str) -> None:
    """One that has no room is refused in the assessed part, and left out beyond it."""
    for spot in sorted(spots, key=lambda spot: not spot.judged):
        try:
            build(spot)
        except NoRoom as error:
            if spot.judged:
                problem, below, cure = error.args
                where = f"{spot.member.kind}s.{key}.{below}".rstrip(".")
                raise InputError(
                    f"the {_NAMES[key]} {spot} {problem}", key=where, cure=cure
                ) from None
