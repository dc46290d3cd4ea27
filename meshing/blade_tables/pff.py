"""The Propeller Free Format. Lines that start with * label the figures under them.

Lengths are in mm. DistLeaEdge runs along the pitch line from the generator line to the leading
edge, and Rake, positive aft, is the generator line's.
"""

import re

import numpy as np

from icebelt.meshing.blade_tables.table import BladeTable, Offsets, TableSection, slid
from icebelt.meshing.cells import Row, at_line, spaced_rows
from icebelt.rules.errors import InputError

_Block = tuple[str, list[Row]]  # a label's letters, and the rows of figures under it


def read_pff(text: str, metres: float | None, scale: float) -> BladeTable:
    """`metres` is the length of the file's unit, if that is not the format's millimetre."""
    size, blocks = (metres or 1e-3) * scale, _blocks(spaced_rows(text))
    head, counts = _under(blocks, "PropDiameter"), _under(blocks, "No.Blades")
    D, hub, ratio, ear = head.numbers(
        "PropDiameter", "HubDiameter", "Scale", "ExpArRatio", more=True
    )
    radii, stations = counts.count(2, "No.Radii"), counts.count(3, "No.CordPart")
    starts = [k for k, (label, _) in enumerate(blocks) if label.startswith("rr")]
    sections = [_section(blocks[k : k + 3], D, size, stations, counts) for k in starts]
    if len(sections) != radii:
        listed = ", ".join(f"{2 * section.radius / (D * size):.4g}" for section in sections)
        problem = f"No.Radii is {radii}, but {len(sections)} sections follow ({listed})"
        raise at_line(counts.line, problem, "Add the missing radius, or correct the number.")
    hand = "right" if counts.number(4, "Orientation") == 1 else "left"
    notes = []
    if ratio not in (0, 1):
        notes.append(
            f"Scale is {ratio:g} on line {head.line}, and is not applied: the diameter is taken "
            f"as {D * size:g} m. If the figures are a model's, give propeller.scale."
        )
    for row in (blocks[k][1][0] for k in starts):
        if any(row.number(k, "a figure") for k in range(3, len(row.cells))):
            notes.append(f"Line {row.line}: the figures after CordLength are not read.")
    header = (hub * size or None, counts.count(0, "No.Blades"), ear or None, hand)
    return BladeTable("PFF", D * size, head.line, sections, *header, notes)


def _blocks(rows: list[Row]) -> list[_Block]:
    blocks: list[_Block] = [("", [])]
    for row in rows:
        if row.cell(0).startswith("*"):
            blocks.append((_letters("".join(row.cells)), []))
        elif not row.cell(0).startswith(("#", "!")):
            blocks[-1][1].append(row)
    return blocks


def _letters(label: str) -> str:
    return re.sub("[^a-z]", "", label.lower())


def _under(blocks: list[_Block], name: str) -> Row:
    found = [rows[0] for label, rows in blocks if label.startswith(_letters(name)) and rows]
    if not found:
        raise InputError(f"it has no figures under a line * {name}", cure="Copy the whole file.")
    if len(found) > 1:
        raise at_line(found[1].line, "a second geometry starts here", "Keep one in the file.")
    return found[0]


def _section(blocks: list[_Block], D: float, size: float, count: int, counts: Row) -> TableSection:
    if not blocks[0][1]:
        raise at_line(counts.line, "a section has no figures under * r/R", "Add its radius.")
    (first, *extra), (label, second), stations = blocks[0][1], *_rest(blocks)
    x, r, chord = first.numbers("r/R", "r", "CordLength", more=True)
    if extra or not label.startswith("pitch") or len(second) != 1:
        problem = f"the section at {x:g}R is not followed by * Pitch and one line of figures"
        raise at_line(first.line, problem, "Restore the missing line.")
    if not D or abs(2 * r / D - x) > 0.002:
        problem = f"r/R is {x:g}, but r is {r:g} and PropDiameter {D:g}"
        raise at_line(first.line, problem, "Correct one of them; all lengths have one unit.")
    names = ("Pitch", "DistLeaEdge", "MaxCamber", "MaxThick", "Rake")
    pitch, leading, _, t, rake = size * np.array(second[0].numbers(*names, more=True))
    if len(stations) != count:
        problem = f"the section at {x:g}R has {len(stations)} stations, but No.CordPart is {count}"
        raise at_line(first.line, problem, "Add the missing row, or correct the number.")
    s, back, face = np.array([r.numbers("Station", "Dist.SucS", "Dist.PressS") for r in stations]).T
    offsets = Offsets([row.line for row in stations], s, back * size, face * size)
    radius, chord = x * D * size / 2, chord * size
    skew, induced = slid(radius, pitch, chord / 2 - leading)
    return TableSection(first.line, radius, chord, pitch, skew, rake + induced, t or None, offsets)


def _rest(blocks: list[_Block]) -> tuple[_Block, list[Row]]:
    """A section's block of pitch and its stations, which a file that is cut short may lack."""
    padded = [*blocks, ("", []), ("", [])]
    return padded[1], padded[2][1]
