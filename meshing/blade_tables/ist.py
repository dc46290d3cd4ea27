"""The IST standard propeller format, of Instituto Superior Técnico's PROPAN.

Lengths are shares of the diameter or the chord. Skew and rake place the middle of the chord, so the
rake is the total one. The format states no hand.
"""

import numpy as np

from icebelt.meshing.blade_tables.table import BladeTable, Offsets, TableSection
from icebelt.meshing.cells import Row, at_line, spaced_rows
from icebelt.rules.errors import InputError

_RADIAL = ("r/R", "c/D", "P/D", "rake/D", "skew", "t/c", "f/c")
_STATION = ("x/c", "back/c", "face/c")


def read_ist(text: str, metres: float | None, scale: float) -> BladeTable:
    """`metres` is the length of the diameters' unit, if that is not the format's metre."""
    first, *rows = spaced_rows(text)
    rows = [row for row in rows if row.line > first.line + 2]  # after the name and the comment
    rows = [row for row in rows if not row.cell(0).startswith(("#", "!"))]
    if len(rows) < 3:
        raise InputError("it ends before its table of radii", cure="Copy the whole file.")
    head, counts, *body = rows
    D, hub, _, ear = head.numbers("diameter", "hub diameter", "blades", "area ratio", more=True)
    D, hub = (size * (metres or 1) * scale for size in (D, hub))
    radii, stations = counts.count(0, "the number of radii"), counts.count(1, "that of stations")
    radial = body[: next((k for k, row in enumerate(body) if len(row.cells) <= 4), len(body))]
    values = [row.numbers(*_RADIAL) for row in radial]
    if len(radial) != radii:
        listed = ", ".join(row.cell(0) for row in radial)
        problem = f"it announces {radii} radii, but {len(radial)} follow ({listed})"
        raise at_line(counts.line, problem, "Add the missing row, or correct the number.")
    blocks = _blocks(body[radii:], stations)
    if len(blocks) != radii:
        problem = f"it announces {radii} radii, but the file has offsets for {len(blocks)}"
        raise at_line(counts.line, problem, "Give one block of offsets for each radius, in order.")
    sections = []
    for row, (x, c, P, rake, skew, t, _), block in zip(radial, values, blocks, strict=True):
        s, back, face = np.array([station.numbers(*_STATION) for station in block]).T
        offsets = Offsets([station.line for station in block], s, back * c * D, face * c * D)
        figures = x * D / 2, c * D, P * D, np.radians(skew), rake * D, t * c * D or None
        sections.append(TableSection(row.line, *figures, offsets))
    blades = head.count(2, "the number of blades")
    return BladeTable("IST", D, head.line, sections, hub or None, blades, ear or None)


def _blocks(rows: list[Row], stations: int) -> list[list[Row]]:
    """A section starts where x/c falls back to the leading edge."""
    s = np.array([row.numbers(*_STATION)[0] for row in rows])
    starts = [k for k in range(len(s)) if k == 0 or (s[k] < 0.1 and s[k - 1] > 0.9)]
    blocks = [rows[a:b] for a, b in zip(starts, [*starts[1:], len(rows)], strict=False)]
    for block in blocks:
        if len(block) != stations:
            problem = f"the section that starts here has {len(block)} stations, not {stations}"
            raise at_line(block[0].line, problem, "Add the missing row, or correct the number.")
    return blocks
