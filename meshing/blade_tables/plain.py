"""icebelt's plain table: particulars, then a table of radii, then the sections' offsets.

docs/blade-files.md describes it. A row of names starts each table.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from icebelt.meshing.blade_tables.columns import Column, column
from icebelt.meshing.blade_tables.plain_offsets import Block, Sizes, offsets_by_radius
from icebelt.meshing.blade_tables.table import BladeTable, Offsets, TableSection, require_few, slid
from icebelt.meshing.cells import Row, at_line, delimited_rows
from icebelt.meshing.geometry import METRES
from icebelt.meshing.limits import BLADE_RADII
from icebelt.rules.errors import InputError

_PARTICULARS = ("diameter", "hub_diameter", "blades", "ear", "hand")
_RADIAL = {"radius", "chord", "pitch", "skew", "leading_edge", "rake", "total_rake", "thickness"}
_NONE = Offsets([], np.empty(0), np.empty(0), np.empty(0))


@dataclass
class _Sheet:
    particulars: dict[str, tuple[Column, Row]] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    unread: list[Row] = field(default_factory=list)


def read_plain(
    text: str, metres: float | None, scale: float, diameter_m: float | None = None
) -> BladeTable:
    """`metres` serves the lengths that name no unit, and `diameter_m` a table that gives none."""
    sheet = _sheet(delimited_rows(text))
    radial = [block for block in sheet.blocks if {"radius", "chord"} <= set(block.columns)]
    if not radial:
        cure = "Start from the sample blade.csv, whose table of radii begins r/R, chord_mm."
        raise InputError("no row of it names the columns of radius and chord", cure=cure)
    if len(radial) > 1:
        raise at_line(radial[1].header.line, "a second table of radii starts here", "Keep one.")
    sizes = {unit: length * scale for unit, length in METRES.items()} | {"deg": np.pi / 180}
    sizes |= {"": metres * scale} if metres else {}
    require_few(len(radial[0].rows), BLADE_RADII, "radii", radial[0].header.line)
    stated = sheet.particulars
    if "diameter" not in stated and not diameter_m:
        raise InputError("it gives no diameter", cure="Add a row such as: diameter_mm, 4000")

    def particular(quantity: str) -> float | None:
        return (
            stated[quantity][0].read(stated[quantity][1], sizes, 1) if quantity in stated else None
        )

    D = particular("diameter") or diameter_m or 0.0
    line = stated["diameter"][1].line if "diameter" in stated else radial[0].header.line
    if D <= 0:
        raise at_line(line, "the diameter is not above zero")
    sizes |= {"/d": D, "/r": D / 2}
    found = [_section(radial[0], row, sizes) for row in radial[0].rows]
    others = [block for block in sheet.blocks if block is not radial[0]]
    offsets = offsets_by_radius(others, found, sizes)
    return BladeTable(
        "plain",
        D,
        line,
        [replace(s, offsets=o or _NONE) for (s, _), o in zip(found, offsets, strict=True)],
        particular("hub_diameter"),
        stated["blades"][1].count(1, "blades") if "blades" in stated else None,
        stated["ear"][1].number(1, "ear") if "ear" in stated else None,
        _hand(stated["hand"][1]) if "hand" in stated else None,
        _notes(sheet, radial[0], metres),
    )


def _sheet(rows: list[Row]) -> _Sheet:
    sheet = _Sheet()
    for row in rows:
        words = [k for k, cell in enumerate(row.cells) if cell and not row.numeric(k)]
        figures = row.figures
        first = column(row, 0) if 0 in words and len(row.cells) > 1 else None
        if first and first.quantity in _PARTICULARS:
            if first.quantity in sheet.particulars:
                raise at_line(row.line, f"{first.name} is given twice", "Remove one.")
            if row.numeric(2):
                cure = "Give one. With decimal commas, use semicolons."
                raise at_line(row.line, f"{first.name} has two figures", cure)
            sheet.particulars[first.quantity] = first, row
        elif first and first.quantity in ("back", "face") and figures > 1:
            sheet.blocks.append(Block(row, {first.quantity: first}, wide=True))
        elif not figures and len(words) > 1 and len(columns := _columns(row, words)) > 1:
            if not sheet.blocks or sheet.blocks[-1].header.cells != row.cells:
                sheet.blocks.append(Block(row, columns))
        elif figures and sheet.blocks:
            sheet.blocks[-1].add(row)
        elif figures or len(words) > 1:
            sheet.unread.append(row)
    return sheet


def _columns(row: Row, words: list[int]) -> dict[str, Column]:
    """Of two columns of one quantity, such as r/R and r_mm, the first is read."""
    found = [named for k in words if (named := column(row, k))]
    for k, named in enumerate(found):
        if any((c.quantity, c.per) == (named.quantity, named.per) for c in found[:k]):
            raise at_line(row.line, f"it has two columns {named.name}", "Remove one.")
    return {named.quantity: named for named in reversed(found)}


def _section(block: Block, row: Row, sizes: Sizes) -> tuple[TableSection, Sizes]:
    """A row's section, as yet without offsets, and the sizes of which those may be shares."""
    radius = block.one_of("radius").read(row, sizes)
    chord = block.one_of("chord").read(row, sizes)
    sizes = sizes | {"/c": chord}
    given = block.one_of("pitch")
    pitch = given.read(row, sizes)
    if given.per == "deg":
        if not 0 < pitch < np.pi / 2:
            raise at_line(row.line, f"{given.name} is {row.cell(given.index)}", "Give 0 to 90°.")
        pitch = 2 * np.pi * radius * np.tan(pitch)

    given = block.one_of("skew", "leading_edge")
    back = given.read(row, sizes)
    if given.quantity == "leading_edge":
        back = chord / 2 - back
    elif given.per == "deg":
        back *= np.hypot(radius, pitch / (2 * np.pi))
    skew, induced = slid(radius, pitch, back)

    given = block.one_of("rake", "total_rake")
    rake = given.read(row, sizes)
    rake = radius * np.tan(rake) if given.per == "deg" else rake
    rake += induced if given.quantity == "rake" else 0

    for quantity, per in (("thickness", "/t"), ("camber", "/f")):
        if quantity in block.columns:
            sizes[per] = block.columns[quantity].read(row, sizes)
    return TableSection(row.line, radius, chord, pitch, skew, rake, sizes.get("/t"), _NONE), sizes


def _hand(row: Row) -> str:
    word = row.cell(1).lower()
    for hand in ("right", "left"):
        if word.startswith(hand) or word in (hand[0], f"{hand[0]}h"):
            return hand
    raise at_line(row.line, f"hand is {row.cell(1)!r}", "Give right or left.")


def _notes(sheet: _Sheet, radial: Block, metres: float | None) -> list[str]:
    notes = [f"Line {row.line}, {row.cell(row.indent)!r}, is not read." for row in sheet.unread]
    columns = [named for block in sheet.blocks for named in block.columns.values()]
    camber = {"camber"} if any(named.per == "/f" for named in columns) else set()
    for block in (block for block in sheet.blocks if not block.wide):
        used = _RADIAL | camber if block is radial else block.offset_quantities
        read = {named.index for named in block.columns.values() if named.quantity in used}
        if names := [name for k, name in enumerate(block.header.cells) if name and k not in read]:
            notes.append(f"Line {block.header.line}: the columns {', '.join(names)} are not read.")
    columns += [named for named, _ in sheet.particulars.values() if "diameter" in named.quantity]
    if metres and all(named.per for named in columns):
        notes.append("Every length names its own unit, so propeller.unit is not used.")
    return notes
