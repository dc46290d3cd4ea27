"""The offsets of a plain table: as two grids, as one row for each station, or as one form."""

from dataclasses import dataclass, field

import numpy as np

from icebelt.meshing.blade_tables.columns import Column
from icebelt.meshing.blade_tables.table import Offsets, TableSection, require_few
from icebelt.meshing.cells import Row, at_line
from icebelt.meshing.limits import BLADE_STATIONS
from icebelt.rules.errors import InputError

Sizes = dict[str, float]
_Sections = list[tuple[TableSection, Sizes]]
SAME_RADIUS = 0.0015  # of R


@dataclass
class Block:
    """A row of names, and the rows under it. A `wide` one has x/c for its columns' names."""

    header: Row
    columns: dict[str, Column]
    wide: bool = False
    rows: list[Row] = field(default_factory=list)

    def add(self, row: Row) -> None:
        if len(row.cells) > len(self.header.cells):
            problem = f"it has {len(row.cells)} cells, and line {self.header.line} names "
            cure = "Mend the line. With decimal commas, use semicolons."
            raise at_line(row.line, problem + str(len(self.header.cells)), cure)
        self.rows.append(row)

    def one_of(self, *quantities: str) -> Column:
        found = [self.columns[quantity] for quantity in quantities if quantity in self.columns]
        if len(found) > 1:
            problem = f"{found[0].name} and {found[1].name} say the same thing"
            raise at_line(self.header.line, problem, "Keep one of them.")
        if not found:
            zeros = ", of zeros if the blade has none" if len(quantities) > 1 else ""
            problem = f"it names no column of {' or '.join(quantities)}"
            raise at_line(self.header.line, problem, f"Add one{zeros}.")
        return found[0]

    @property
    def offset_quantities(self) -> tuple[str, ...]:
        sides = {"back", "face"} & set(self.columns)
        return "radius", "x", *(("back", "face") if sides else ("thickness", "camber"))


def offsets_by_radius(blocks: list[Block], found: _Sections, sizes: Sizes) -> list[Offsets | None]:
    """For each section; None where the table has no offsets for it."""
    if not blocks:
        cure = "Add them under the table of radii, as in the sample blade.csv."
        raise InputError("it has no table of offsets", cure=cure)
    if len(blocks) == 1 and not blocks[0].wide:
        (block,) = blocks
        if "radius" not in block.columns:
            return [_listed(block, block.rows, own) for _, own in found]
        groups = _by_radius(block, block.columns["radius"], found, sizes)
        return [_listed(block, rows, own) for rows, (_, own) in zip(groups, found, strict=True)]
    grids = {next(iter(block.columns)): block for block in blocks if block.wide}
    if len(blocks) != 2 or len(grids) != 2:
        cure = "Give one grid for the back and one for the face, or one list of offsets."
        raise at_line(blocks[-1].header.line, "the tables of offsets do not make one set", cure)
    return _from_grids(grids["back"], grids["face"], found, sizes)


def _by_radius(block: Block, radius: Column, found: _Sections, sizes: Sizes) -> list[list[Row]]:
    """In a list, an empty radius is the one above it, as where a spreadsheet's cells are merged."""
    radii = np.array([section.radius for section, _ in found]) / sizes["/r"]
    groups: list[list[Row]] = [[] for _ in found]
    for k, row in enumerate(block.rows):
        if row.cell(radius.index) or block.wide or k == 0:
            r = radius.read(row, sizes) / sizes["/r"]
        if np.abs(radii - r).min(initial=1) > SAME_RADIUS:
            problem = f"it holds offsets at {r:.4g}R, which the table of radii lacks"
            raise at_line(row.line, problem, "Add that radius there, or correct this one.")
        groups[np.abs(radii - r).argmin()].append(row)
    return groups


def _listed(block: Block, rows: list[Row], sizes: Sizes) -> Offsets | None:
    if not rows:
        return None
    require_few(len(rows), BLADE_STATIONS, "stations", block.header.line)
    x = block.one_of("x")
    if x.per == "/c" or not sizes["/c"]:
        s = np.array([x.read(row, sizes | {"/c": 1}) for row in rows])
    else:
        s = np.array([x.read(row, sizes) for row in rows]) / sizes["/c"]
    columns = [block.one_of(quantity) for quantity in block.offset_quantities[2:]]
    a, b = np.array([[named.read(row, sizes) for named in columns] for row in rows]).T
    back, face = (a, b) if columns[0].quantity == "back" else (b + a / 2, b - a / 2)
    return Offsets([row.line for row in rows], s, back, face)


def _from_grids(back: Block, face: Block, found: _Sections, sizes: Sizes) -> list[Offsets | None]:
    radius, x = Column(0, "r/R", "radius", "/r", False), Column(0, "x/c", "x", "/c", False)
    s, again = (
        np.array([x.read(grid.header, {"/c": 1}, k) for k in range(1, len(grid.header.cells))])
        for grid in (back, face)
    )
    if s.shape != again.shape or not np.allclose(s, again):
        problem = f"its stations differ from those on line {back.header.line}"
        raise at_line(face.header.line, problem, "Give the back and the face the same.")
    if np.abs(s[[0, -1]]).min() > 0.01 or abs(s.max() - 1) > 0.01:
        problem = f"the stations run from {s[0]:g} to {s[-1]:g}"
        raise at_line(back.header.line, problem, "Give x/c from 0, the leading edge, to 1.")
    offsets: list[Offsets | None] = []
    groups = (_by_radius(grid, radius, found, sizes) for grid in (back, face))
    for (_, own), backs, faces in zip(found, *groups, strict=True):
        for rows in (backs, faces):
            if len(rows) > 1:
                raise at_line(rows[1].line, f"it repeats the radius of line {rows[0].line}")
        if not (backs and faces):
            offsets.append(None)
            continue
        fore, aft = (
            np.array([grid.one_of(side).read(row, own, k + 1) for k in range(len(s))])
            for grid, side, row in ((back, "back", backs[0]), (face, "face", faces[0]))
        )
        offsets.append(Offsets([backs[0].line] * len(s), s, fore, aft, faces[0].line))
    return offsets
