"""The sections of a .msh file: versions 2.2 and 4.1, as text or binary.

gmsh itself runs a file that is not a mesh as a script, and meshio loses the user's numbers.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from icebelt.meshing.encodings import decoded
from icebelt.meshing.files import read_bytes
from icebelt.meshing.formats import limits
from icebelt.meshing.formats.numbering import grouped, stacked
from icebelt.meshing.formats.table import Place
from icebelt.meshing.limits import MODEL_BYTES
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError

# By gmsh's number for the type: its dimension, and its count of nodes.
_TYPES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)}
_SOLIDS = {4: (3, 4), 11: (3, 10), 5: (3, 8), 17: (3, 20), 12: (3, 27)}
_OTHER_SOLIDS = dict.fromkeys((6, 13, 18), "prisms") | dict.fromkeys((7, 14, 19), "pyramids")
_HEADER = re.compile(rb"\$MeshFormat\s+(\S+)[ \t]+([01])[ \t]+([48])[ \t\r]*\n")
_SECTION = re.compile(rb"\s*\$(\w+)[ \t\r]*\n")
_NO_BEARING = {"Comments", "Periodic", "Parametrizations", "InterpolationScheme"}
_AGAIN = "Save it again from Gmsh, in version 4.1 or 2.2."


class Block(NamedTuple):
    dimension: int
    entity: int
    groups: tuple[int, ...]
    ids: Ints
    nodes: Ints


class _Numbers:
    """A section's numbers in turn. A kind is "i" (int), "s" (size_t) or "d" (double)."""

    def __init__(self, body: bytes, types: dict[str, str] | None):
        self.body, self.types, self.at = body, types, 0
        self.values = np.empty(0) if types else np.fromiter(map(float, body.split()), float)

    def rows(self, count: int, *fields: tuple[str, int]) -> list[Floats]:
        """Each field, a kind and a width, as (count, width)."""
        if count < 0:
            raise ValueError("a negative count")
        if self.types:
            record = np.dtype([("", self.types[kind], (width,)) for kind, width in fields])
            read = np.frombuffer(self.body, record, count, self.at)
            columns = [read[name] for name in record.names or ()]
            self.at += read.nbytes
        else:
            ends = np.cumsum([width for _, width in fields])
            some = self.values[self.at : self.at + count * int(ends[-1])].reshape(count, ends[-1])
            columns = np.split(some, ends[:-1], axis=1)
            self.at += some.size
        return [_as(kind, column) for (kind, _), column in zip(fields, columns, strict=True)]

    def take(self, kind: str, count: int) -> list[int]:
        return self.rows(count, (kind, 1))[0].ravel().tolist()

    def skip_reals(self, count: int) -> None:
        self.at += count * (8 if self.types else 1)

    def finish(self) -> None:
        if self.body[self.at :].strip() if self.types else self.at != len(self.values):
            raise ValueError("more than its count")


def _as(kind: str, values: Floats) -> Floats:
    whole = kind != "d"
    if not (abs(values) < 1e15).all() or (whole and (values % 1).any()):
        raise ValueError("not a number of its kind")
    return values.astype(np.int64 if whole else float)


class MshFile:
    def __init__(self, path: Path, solid: bool = False):
        self.path, self._solid = path, solid
        self.node_ids, self.points = stacked([]), np.empty((0, 3))
        self.blocks: list[Block] = []
        self.names: dict[tuple[int, int], str] = {}
        self.thickness: list[tuple[Ints, Floats]] = []
        self.unused: list[str] = []
        self._groups: dict[tuple[int, int], tuple[int, ...]] = {}
        self._members = limits.Tally(limits.MEMBERS)
        data, at = self._header(read_bytes(path, MODEL_BYTES)), 0
        while found := _SECTION.match(data, at):
            name, closing = found[1].decode(), b"$End" + found[1]
            place, end = Place(path, 0, f"${name}"), data.find(closing, found.end())
            if end < 0:
                raise place.error("the file ends before this section does", _AGAIN)
            try:
                self._section(name, data[found.end() : end], place)
            except InputError:
                raise
            except (ValueError, IndexError, OverflowError) as error:
                raise place.error("this section is damaged", _AGAIN) from error
            at = end + len(closing)
        if data[at:].strip():
            raise InputError("it holds text outside its sections", cure=_AGAIN, file=path)

    def _header(self, data: bytes) -> bytes:
        """The data, in UTF-8 if they are text."""
        found = _HEADER.match(data)
        if not found or found[2] == b"0":
            data = decoded(data).lstrip().encode()
            found = _HEADER.search(data) if data.startswith(b"$") else None
        if not found:
            raise InputError("it is not a Gmsh mesh", cure=_AGAIN, file=self.path)
        if found[1] not in (b"2", b"2.0", b"2.1", b"2.2", b"4.1"):
            problem = f"version {decoded(found[1][:10])} is not read"
            raise InputError(problem, cure=_AGAIN, file=self.path)
        self.repeats_elements = self._old = found[1] != b"4.1"
        order = "<" if data[found.end() : found.end() + 1] == b"\1" else ">"
        types = {"i": f"{order}i4", "s": f"{order}u{int(found[3])}", "d": f"{order}f8"}
        self._types = types if found[2] == b"1" else None
        return data

    def _section(self, name: str, body: bytes, place: Place) -> None:
        if name == "PhysicalNames":
            named = re.findall(r'(?m)^[ \t]*(\d) +(\d+) +"(.*)"', decoded(body))
            self.names |= {(int(dimension), int(tag)): text for dimension, tag, text in named}
        elif name == "Entities" and not self._old:
            self._entities(_Numbers(body, self._types))
        elif name in ("Nodes", "Elements"):
            count, rest = body.split(b"\n", 1) if self._old else (b"0", body)
            limit = limits.NODES if name == "Nodes" else limits.ELEMENTS
            limit.require(int(count) if self._old else self._claimed(body), place)
            numbers = _Numbers(rest, self._types)
            if name == "Nodes":
                self._nodes(numbers, int(count))
            elif self._old:
                self._old_elements(numbers, int(count), place)
            else:
                self._elements(numbers, place)
            numbers.finish()
        elif name == "ElementData":
            self._view(body, place)
        elif name in ("PartitionedEntities", "ParametricNodes"):
            raise place.error("this section is not read", "Save the plain mesh, in one piece.")
        elif name not in {"MeshFormat", *_NO_BEARING}:
            self.unused.append(f"${name}")

    def _claimed(self, body: bytes) -> int:
        """The count at the head of a section in version 4, after that of its blocks."""
        head = body[:32] if self._types else b" ".join(body[:200].split()[:2])
        return _Numbers(head, self._types).take("s", 2)[1]

    def _entities(self, numbers: _Numbers) -> None:
        for dimension, count in enumerate(numbers.take("s", 4)):
            for _ in range(count):
                (tag,) = numbers.take("i", 1)
                numbers.skip_reals(6 if dimension else 3)
                groups = numbers.take("i", *numbers.take("s", 1))
                self._groups[dimension, tag] = tuple(map(abs, groups))
                if dimension:
                    numbers.take("i", *numbers.take("s", 1))

    def _nodes(self, numbers: _Numbers, count: int) -> None:
        parts = [numbers.rows(count, ("i", 1), ("d", 3))]
        for _ in range(0 if self._old else numbers.take("s", 4)[0]):
            (dimension, _, parametric), (count,) = numbers.take("i", 3), numbers.take("s", 1)
            width = 3 + (min(max(dimension, 0), 3) if parametric else 0)
            parts.append([*numbers.rows(count, ("s", 1)), *numbers.rows(count, ("d", width))])
        self.node_ids = stacked([self.node_ids, *(ids.ravel() for ids, _ in parts)])
        self.points = np.concatenate([self.points, *(points[:, :3] for _, points in parts)])

    def _elements(self, numbers: _Numbers, place: Place) -> None:
        for _ in range(numbers.take("s", 4)[0]):
            (_, entity, kind), (count,) = numbers.take("i", 3), numbers.take("s", 1)
            dimension, size = self._type(kind, place)
            ids, nodes = numbers.rows(count, ("s", 1), ("s", size))
            groups = self._groups.get((dimension, entity), ())
            self._members.add(count * len(groups), place)
            self.blocks.append(Block(dimension, entity, groups, ids.ravel(), nodes))

    def _old_elements(self, numbers: _Numbers, count: int, place: Place) -> None:
        """Text gives each element's type and count of tags; binary, those of each run of them."""
        whole = len(numbers.body) // 4 if self._types else len(numbers.values)
        (values,) = numbers.rows(whole, ("i", 1))
        values, flat = values.ravel(), values.ravel().tolist()
        starts, at = defaultdict[tuple[int, int], list[int]](list), 0
        lead = 1 if self._types else 3  # the figures before an element's tags
        while at < len(flat):
            kind, run, tags = flat[at : at + 3] if self._types else (flat[at + 1], 1, flat[at + 2])
            at += 3 if self._types else 0
            width = lead + tags + self._type(kind, place)[1]
            if tags < 0 or not 0 <= run * width <= len(flat) - at:
                raise ValueError("cut short")
            starts[kind, tags] += range(at, at + run * width, width)
            at += run * width
        if sum(map(len, starts.values())) != count:
            raise ValueError("not its count")
        for (kind, tags), found in starts.items():
            (dimension, size), first = self._type(kind, place), np.array(found, int)
            group, entity = (values[first + lead + n] if n < tags else 0 * first for n in (0, 1))
            for rows in grouped(group, entity):
                nodes = values[first[rows, None] + lead + tags + np.arange(size)]
                groups = (abs(int(group[rows[0]])),) if group[rows[0]] else ()
                block = Block(dimension, int(entity[rows[0]]), groups, values[first[rows]], nodes)
                self.blocks.append(block)

    def _view(self, body: bytes, place: Place) -> None:
        tags = []
        for _ in range(3):  # of text, real and whole numbers
            count, body = body.split(b"\n", 1)
            *some, body = body.split(b"\n", max(int(count), 0))
            tags.append(some)
        name = decoded(tags[0][0]).strip('" \n') if tags[0] else ""
        if self._solid or name.lower() != "thickness":
            self.unused.append(f'The view "{name}"')
            return
        if int(tags[2][1]) != 1:
            raise place.error("the thickness must be one figure for each element")
        numbers = _Numbers(body, self._types)
        ids, values = numbers.rows(int(tags[2][2]), ("i", 1), ("d", 1))
        numbers.finish()
        self.thickness.append((ids.ravel(), values.ravel()))

    def _type(self, kind: int, place: Place) -> tuple[int, int]:
        if found := _TYPES.get(kind) or (_SOLIDS.get(kind) if self._solid else None):
            return found
        if self._solid:
            what, cure = _OTHER_SOLIDS.get(kind, "elements"), "Mesh it in tets or bricks alone"
        else:
            what = "solid elements" if kind in _SOLIDS | _OTHER_SOLIDS else "elements"
            cure = "Save only shells, lines and points"
        problem = f"icebelt cannot use {what} of type {kind}"
        raise place.error(problem, f"{cure}, of the first or second order.")
