"""Nastran's fixed fields, case control and loads."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import count

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.files import read_text
from icebelt.meshing.limits import MODEL_BYTES
from icebelt.meshing.model import FEModel
from icebelt.solver.cards import about_case, plain_line
from icebelt.solver.export.common import about_loads, own_units

Field = int | float | str
FIRST_LOAD_SET = 77_000_100


def card(name: str, *fields: Field) -> str:
    """In small fields, or in large ones if it holds a real number."""
    large = any(isinstance(field, float) for field in fields)
    width, across, mark = (16, 4, "*") if large else (8, 8, "+")
    words = [(_real(f) if isinstance(f, float) else str(f)).rjust(width) for f in fields]
    rows = ["".join(words[at : at + across]) for at in range(0, len(words), across)]
    rows += [""] * (large and len(rows) % 2)  # large lines come in pairs
    heads = [name + "*" * large] + [mark] * (len(rows) - 1)
    ends = [mark] * (len(rows) - 1) + [""]
    lines = zip(heads, rows, ends, strict=True)
    return "\n".join(f"{head:<8}{row:<64}{end}".rstrip() for head, row, end in lines)


def _real(value: float) -> str:
    """It always has a point, and leaves a blank before it."""
    digits, mark, exponent = f"{value + 0.0:.9G}".partition("E")
    return f"{digits if '.' in digits else digits + '.'}{mark}{exponent}"


def comments(*texts: str) -> list[str]:
    """In ASCII and within the columns, whatever the user's names hold."""
    return [f"$ {line}" for text in texts for line in textwrap.wrap(plain_line(text), 70)]


def load_sets(model: FEModel, cases: Sequence[LoadCase], stem: str) -> list[int]:
    """Numbers that stand nowhere in the user's files, which may include our loads already."""
    files = model.source.files if model.source else []
    texts = [read_text(path, MODEL_BYTES) for path in files if not path.name.startswith(f"{stem}-")]
    tries = (range(first + 1, first + 1 + len(cases)) for first in count(FIRST_LOAD_SET, 100))
    return next([*ids] for ids in tries if not any(str(n) in t for n in ids for t in texts))


def subcases(model: FEModel, cases: Sequence[LoadCase], sets: Sequence[int]) -> Iterator[str]:
    for case, number in zip(cases, sets, strict=True):
        yield from comments(*about_case(case))
        yield f"SUBCASE {case.name}\n  LABEL = ICE-{case.name}\n  LOAD = {number}"
        yield "  DISPLACEMENT = ALL\n  SPCFORCES = ALL\n  STRESS = ALL"
        yield from ["  FORCE = ALL"] * bool(len(model.beams))


def forces(
    model: FEModel, cases: Sequence[LoadCase], sets: Sequence[int], force_n: float
) -> Iterator[str]:
    """Along the basic axes, whatever a node's own."""
    for case, number in zip(cases, sets, strict=True):
        yield from comments(*about_case(case))
        nodes, parts = model.node_numbers.ids[case.nodes], case.forces_n.round(4) / force_n
        for node, force in zip(nodes.tolist(), parts.tolist(), strict=True):
            if any(force):
                yield card("FORCE", number, node, 0, 1.0, *force)


def includes(
    model: FEModel, cases: Sequence[LoadCase], stamp: str, sets: Sequence[int]
) -> dict[str, list[str]]:
    """By the end of each file's name."""
    head = comments(*about_loads(model, stamp))
    control = "Include this in place of your subcases. Select your SPC and MPC sets above it."
    return {
        "-loads.inc": [
            *head,
            *comments("Include this in your bulk data."),
            *forces(model, cases, sets, own_units(model)[1]),
        ],
        "-subcases.inc": [*head, *comments(control), *subcases(model, cases, sets)],
    }
