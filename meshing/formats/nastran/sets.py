"""Lists of numbers, and the names that pre-processors leave in comments."""

import re
from collections import defaultdict

import numpy as np

from icebelt.meshing.formats.includes import Passage
from icebelt.meshing.formats.nastran.cards import Bulk
from icebelt.meshing.formats.numbering import Index, stacked
from icebelt.meshing.formats.table import Row
from icebelt.rules.arrays import Ints

_NAMES = (
    r"\$ *Femap.* Property (?P<number>\d+) : (?P<name>.*)",
    r'\$HMNAME +PROPS? +(?P<number>\d+) *"(?P<name>[^"\n]*)"',
    r"\$ANSA_NAME_COMMENT;(?P<number>\d+);(?P<card>P\w+|SET);(?P<name>[^;\n]*)",
    r'\$(?P<card>HMSET) +(?P<number>\d+) +\d+ +"(?P<name>[^"\n]*)"',
    # Patran names the card that follows.
    r"\$ Elements and Element Properties for region *: *(?P<name>.*)\n(?:\$.*\n)*"
    r"(?P<card>P[A-Z]+)[*, \t]+(?P<number>\d+)",
)


def listed(card: Row, start: int, index: Index, lenient: bool = False) -> Ints:
    """The rows of a list. A range with THRU may have gaps; if `lenient`, so may the rest."""
    row, at = Row(card.words(start), card.place), 0
    singles, ranges = [], []
    while at < len(row.fields):
        if row.text(at + 1) == "THRU":
            stepped = row.text(at + 3) == "BY"
            first, last = sorted((row.integer(at), row.integer(at + 2)))
            step = abs(row.integer(at + 4)) if stepped else 1
            ranges.append(index.between(first, last, step or 1, card.place))
            at += 5 if stepped else 3
        else:
            singles.append(row.integer(at))
            at += 1
    rows = index.find(np.array(singles, int)) if lenient else index.rows(singles, card.place)
    return stacked([rows[rows >= 0], *ranges])


def numbered_sets(bulk: Bulk, index: Index) -> dict[str, Ints]:
    """A SET1 does not say whether it lists nodes or elements, so it is tried as both."""
    cards = {n: c for n, c in bulk.by_number("SET1").items() if c.word(1) != "SKIN"}
    sets = {f"SET1 {n}": np.unique(listed(c, 1, index, lenient=True)) for n, c in cards.items()}
    return {name: rows for name, rows in sets.items() if len(rows)}


def with_names(sets: dict[str, Ints], passages: list[Passage]) -> dict[str, Ints]:
    """Each set also under the name that a comment gives its card."""
    by_number, named = defaultdict(list), defaultdict(list)
    for key in sets:
        by_number[key.split()[1]].append(key)
    text = "\n".join(passage.text for passage in passages)
    for found in (found for pattern in _NAMES for found in re.finditer(pattern, text)):
        card = found.groupdict().get("card", "P").replace("HMSET", "SET")
        for key in by_number[found["number"]]:
            if key.startswith(card) and found["name"].strip():
                named[found["name"].strip()].append(sets[key])
    return {name: np.unique(stacked(parts)) for name, parts in named.items()} | sets
