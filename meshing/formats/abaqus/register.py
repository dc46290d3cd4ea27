"""The nodes or the elements of every instance, by number and by set."""

import numpy as np

from icebelt.meshing.formats.abaqus.keywords import Block
from icebelt.meshing.formats.abaqus.scopes import Scope
from icebelt.meshing.formats.numbering import Index, require_few, stacked
from icebelt.meshing.formats.table import Place, Places, Row, Table, is_integer, places_in, require
from icebelt.meshing.model import Numbers
from icebelt.rules.arrays import Ints


class Register:
    def __init__(self, kind: str, scopes: list[Scope], tables: list[tuple[Scope, Table]]):
        """Each table starts with the numbers. The rows count straight through the tables."""
        places = places_in([table for _, table in tables])
        require_few(kind, sum(len(table) for _, table in tables), places)
        ids, highest = [table.integers(0) for _, table in tables], dict[Scope, int]()
        for some, (scope, _) in zip(ids, tables, strict=True):
            highest[scope] = int(some.max(initial=highest.get(scope, 0)))
        self._ranges: dict[str, tuple[int, int]] = {}  # by instance: its offset, and its span
        offset, offsets = 0, {}
        for scope in scopes:
            span = 10 ** len(str(highest[scope])) if highest.get(scope) else 0
            self._ranges[scope.name.upper()] = offset, span
            if span:
                offsets[scope.name] = offset
            offset += span
        require(stacked(ids) > 0, places, f"the {kind}'s number must be more than zero")
        ids = [some + offsets.get(s.name, 0) for some, (s, _) in zip(ids, tables, strict=True)]
        self.index = Index(kind, Numbers(stacked(ids), offsets if any(offsets) else {}), places)
        self._assembly = tuple(f"{b.word('NAME')}." for b in scopes[-1].of("ASSEMBLY"))
        self._sets: dict[str, list[Ints]] = {}
        self._shown: dict[str, str] = {}
        self._unsorted: set[str] = set()

    def numbered(self, instance: str, ids: Ints, where: Places, blanks: bool = False) -> Ints:
        """The rows of an instance's own numbers."""
        offset, span = self._ranges[instance.upper()]
        given = ~(blanks & (ids == 0))
        if (beyond := given & ((ids < 1) | (ids >= span))).any():
            label = f"{instance}.{ids[beyond][0]}".lstrip(".")
            place = where(int(np.argwhere(beyond)[0, 0]))
            raise place.error(f"{self.index.kind} {label} is not defined")
        return self.index.rows(np.where(given, ids + offset, 0), where, blanks)

    def _key(self, instance: str, text: str) -> str:
        key = f"{instance}.{text}".upper() if instance else text.upper()
        in_full = key not in self._sets and key.startswith(self._assembly)
        return key.partition(".")[2] if in_full else key

    def named(self, instance: str, name: str, place: Place) -> Ints:
        """A set of the instance or, after another's name and a dot, of that."""
        if (key := self._key(instance, name)) not in self._sets:
            raise place.error(f'the {self.index.kind} set "{name[:80]}" is not defined')
        self.index.members.add(sum(map(len, self._sets[key])), place)
        return self._members(key)

    def find(self, instance: str, text: str, place: Place) -> Ints:
        """A number, or a set."""
        owner, _, number = self._key(instance, text).rpartition(".")
        if is_integer(number) and owner in self._ranges:
            return self.numbered(owner, np.array([int(number)]), lambda _: place)
        return self.named(instance, text, place)

    def one(self, instance: str, text: str, place: Place) -> int:
        rows = self.find(instance, text, place)
        if len(rows) != 1:
            raise place.error(f"{text} must be a single {self.index.kind}")
        return int(rows[0])

    def _members(self, key: str) -> Ints:
        rows = stacked(self._sets[key])
        _, first = np.unique(self.index.ids[rows], return_index=True)
        self._sets[key] = [listed := rows[np.sort(first)]]  # so that a set of sets stays small
        return listed if key in self._unsorted else rows[first]

    def add(self, name: str, rows: Ints, shown: bool = True) -> None:
        self._sets.setdefault(name.upper(), []).append(rows)
        if shown:
            self._shown.setdefault(name.upper(), name)

    def read_set(self, scope: Scope, block: Block, more: Ints) -> None:
        name = scope.named(block.needed(block.keyword))
        instance = block.parameters.get("INSTANCE", scope.name)
        if instance.upper() not in self._ranges:
            raise block.place.error(f"the instance {instance} is not defined")
        texts = [text.strip() for fields in block.data.rows for text in fields if text.strip()]
        if "GENERATE" in block.parameters:
            parts = [self._generated(instance, line) for line in block.data]
        elif all(map(is_integer, texts)):
            parts = [self.numbered(instance, np.array(texts, np.int64), lambda _: block.place)]
        else:
            parts = [self.find(instance, t, row.place) for row in block.data for t in row.words()]
        self.add(name, stacked([*parts, more]), "INTERNAL" not in block.parameters)
        if "UNSORTED" in block.parameters:
            self._unsorted.add(name.upper())

    def _generated(self, instance: str, line: Row) -> Ints:
        offset, span = self._ranges[instance.upper()]
        first, last, step = line.integer(0), line.integer(1), line.integer(2, 1) or 1
        if not 0 < first <= last or step < 0 or len(line.fields) > 3:
            raise line.place.error("it needs a first number, a last that is no lower, and a step")
        return self.index.between(offset + first, offset + min(last, span - 1), step, line.place)

    def sets(self, below: int) -> dict[str, Ints]:
        """The user's own, with only the rows under `below`."""
        sets = {name: np.sort(self._members(key)) for key, name in self._shown.items()}
        return {name: rows[rows < below] for name, rows in sets.items() if (rows < below).any()}
