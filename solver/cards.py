"""The pieces of text that CalculiX's cards are made of."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.rules.arrays import Floats, Ints


def plain_line(text: str) -> str:
    """In printable ASCII, whatever the user's names hold."""
    return re.sub(r"[^ -~]", "?", " ".join(text.split()))


def comment(text: str) -> str:
    return f"** {plain_line(text)[:250]}"


def about_case(case: LoadCase) -> list[str]:
    x, y, z = case.resultant_n.round() / 1000 + 0.0
    return [
        f"Load case {case.name}: {case.description}",
        f"{case.clause}. Force {case.force_kn:.1f} kN = ({x:.1f}, {y:.1f}, {z:.1f})",
    ]


def rows(entries: Sequence[object], across: int = 16) -> str:
    """CalculiX takes 16 entries to a line."""
    if len(entries) <= across:
        return ", ".join(map(str, entries))
    return ",\n".join(rows(entries[i : i + across]) for i in range(0, len(entries), across))


def reals(values: Iterable[float]) -> str:
    """CalculiX reads 20 characters of a number."""
    return ", ".join(f"{value + 0.0:.12g}" for value in values)


def set_card(kind: str, name: str, ids: Ints) -> str:
    return f"*{kind}, {kind}={name}\n{rows(ids.tolist(), 10)}"


def element_card(kind: str, name: str, ids: Ints, nodes: Ints) -> str:
    lines = (rows([n, *row], 11) for n, row in zip(ids.tolist(), nodes.tolist(), strict=True))
    return "\n".join([f"*ELEMENT, TYPE={kind}, ELSET={name}", *lines])


def groups(keys: Floats) -> list[Ints]:
    """The places of rows that are the same."""
    _, group, counts = np.unique(keys + 0.0, return_inverse=True, return_counts=True, axis=0)
    return np.split(np.argsort(group.ravel(), kind="stable"), np.cumsum(counts))[:-1]


class Names:
    """CalculiX ignores case and spaces, joins sets of one name, and reads digits as a number."""

    def __init__(self, *reserved: str):
        self._taken = set(reserved)

    def new(self, wanted: str) -> str:
        plain = re.sub(r"[^A-Z0-9_-]+", "_", wanted.upper())[:60]
        # The deck's own names start with ICE_.
        name = plain = plain if re.match(r"(?!ICE_)[A-Z]", plain) else f"SET_{plain}"
        count = 1
        while name in self._taken:
            count += 1
            name = f"{plain}_{count}"
        self._taken.add(name)
        return name
