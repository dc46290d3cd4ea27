"""How large a model may be, with all its includes and instances. docs/limits.md states these."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from icebelt.meshing.formats.table import Place
from icebelt.meshing.limits import MODEL_BYTES


class Limit(NamedTuple):
    most: int
    what: str
    cure: str = "Give only the part of the ship that is to be assessed."

    def require(self, count: int, place: Place) -> None:
        if count > self.most:
            raise place.error(
                f"the model is past the limit of {self.most:,} {self.what}", self.cure
            )

    def require_of_lines(self, pattern: str, texts: list[str], place: Place) -> None:
        """The lines that start so are counted before any is split into its fields."""
        if sum(text.count("\n") + 1 for text in texts) > self.most:
            found: Iterable[object] = chain.from_iterable(
                re.finditer(f"\n{pattern}", f"\n{text}") for text in texts
            )
            self.require(sum(1 for _ in islice(found, self.most + 1)), place)


@dataclass
class Tally:
    """Of what a short card can ask for many times over."""

    limit: Limit
    count: int = 0

    def add(self, count: int, place: Place) -> None:
        self.count += count
        self.limit.require(self.count, place)


_REPEATS = "Check for files that are included many times over, or join them."
CHARACTERS = Limit(MODEL_BYTES, "characters, with all that it includes", _REPEATS)
LINES = Limit(30_000_000, "lines, with all its includes and instances")
INCLUDES = Limit(2_000, "included files", _REPEATS)
NESTED_INCLUDES = Limit(50, "includes within one another", _REPEATS)
NESTED_SYSTEMS = Limit(100, "coordinate systems defined by one another", "Refer them to system 0.")
INSTANCES = Limit(10_000, "instances", "Write the model without parts and assemblies.")
NODES = Limit(5_000_000, "nodes")
ELEMENTS = Limit(5_000_000, "elements")
MEMBERS = Limit(50_000_000, "members of sets and ranges", "Remove the sets that are not needed.")
TIED_NODES = Limit(1_000_000, "nodes in couplings and equations", "Tie fewer nodes.")
