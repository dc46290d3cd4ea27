"""A Nastran file's text, its includes, and its bulk data as tables of fields."""

import re
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

from icebelt.meshing.formats.includes import Include, Passage, ends_in_mid_line, unfolded
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.limits import ELEMENTS, NODES
from icebelt.meshing.formats.table import Place, Row, Table

_STATEMENT = re.compile(
    r"""(?imx) ^[ \t]* (?:
        INCLUDE [ \t]* (?: '(?P<single>[^']*)' | "(?P<double>[^"]*)" | [ \t](?P<bare>[^\s$'"]+) )
        | (?P<bulk>BEGIN [ \t]+ BULK [ \t]* (?=\$|$))
        | (?P<end>ENDDATA)
    ).*"""
)
_CARD = re.compile(r"(?im)^[ \t]*(?!ENDDATA)[A-Z]")
_END_IT = "Check that the file is whole. If it is, end it with ENDDATA."
_SMALL = itemgetter(*(slice(at, at + 8) for at in range(8, 72, 8)))
_LARGE = itemgetter(*(slice(at, at + 16) for at in range(8, 72, 16)))


def lines_of(passage: Passage) -> Iterator[tuple[int, str]]:
    """Numbered, without comments or blank ones."""
    for number, line in enumerate(passage.text.split("\n"), passage.line):
        line = line.partition("$")[0].rstrip()
        if line and not line.startswith(("#", "//")):
            yield number, line


def _split(path: Path, text: str) -> Iterator[Passage | Include]:
    """The mark is what ends a passage: "bulk", "end" for ENDDATA, or "cut" for half a line."""
    at, line = 0, 1
    for found in _STATEMENT.finditer(text):
        kind = found.lastgroup or ""
        yield Passage(path, line, text[at : found.start()], kind * (kind in ("bulk", "end")))
        place = Place(path, line + text.count("\n", at, found.start()), "INCLUDE")
        at, line = found.end(), place.line + found[0].count("\n")
        if kind == "end":
            break
        if kind != "bulk":
            yield Include("".join(part.strip() for part in found[kind].split("\n")), place)
    yield Passage(path, line, rest := text[at:], "cut" * ends_in_mid_line(rest))


def _doubt_ends(passages: list[Passage], has_control: bool, ledger: Ledger) -> None:
    """Bulk data alone need no ENDDATA, and people leave it out, or the last line's end."""
    last = passages[-1]
    if has_control and last.mark == "cut":
        place = Place(last.file, last.line + last.text.count("\n"), "the end of the file")
        raise place.error("it stops in the middle of a line, with no ENDDATA", _END_IT)
    if last.mark != "end":
        ledger.doubt(last.file, "has no ENDDATA")
    for passage in (passage for passage in passages if passage.mark == "cut"):
        ledger.doubt(passage.file, "stops in the middle of a line")


def read_passages(path: Path, ledger: Ledger) -> tuple[list[Passage], list[Passage]]:
    """Those of the executive and case control, and those of the bulk data."""
    passages = unfolded(path, _split, ledger)
    marks = [passage.mark for passage in passages]
    end = marks.index("end") + 1 if "end" in marks else len(marks)
    start = marks.index("bulk") + 1 if "bulk" in marks[:end] else 0
    _doubt_ends(passages[:end], bool(start), ledger)
    last = passages[end - 1]
    for passage in passages[end:]:
        if _CARD.search(passage.text) and passage.file != last.file:
            place = Place(last.file, last.line + last.text.count("\n"), "ENDDATA")
            problem = f"Nastran stops here, and would not read the rest of {passage.file.name}"
            raise place.error(problem, "Remove it from the included file.")
        if _CARD.search(passage.text):
            ledger.notes.append(f"What follows ENDDATA in {passage.file.name} is not read.")
    return passages[:start], passages[start:end]


def _free_fields(line: str) -> tuple[str, tuple[str, ...], str]:
    head, *fields = line.split(",")
    across, tail = 4 if "*" in head else 8, ""
    while len(fields) > across and not fields[-1].strip():
        fields.pop()
    if len(fields) == across + 1 and not re.match(r"\s*(-?[\d.]|\+\d*\.)", fields[-1]):
        tail = fields.pop()
    return head, (*fields, *[""] * (-len(fields) % across)), tail


class Bulk:
    """A card's fields count from 0 after its name, eight to each line of small field."""

    def __init__(self, passages: list[Passage]):
        self.tables: dict[str, Table] = {}
        self._last: tuple[Table, int] | None = None
        self._waiting: dict[str, tuple[Table, int]] = {}  # by the label of their continuation
        self._unclaimed: dict[str, Place] = {}
        self._open = False  # whether the last line says that another follows
        texts, whole = [passage.text for passage in passages], Place(passages[0].file, 0, "")
        NODES.require_of_lines("(?i:GRID)", texts, whole)
        ELEMENTS.require_of_lines("(?i:C(?!ORD))", texts, whole)
        for passage in passages:
            self._read(passage)
        for label in self._unclaimed.keys() & self._waiting.keys():
            problem = "this continuation comes before its card"
            raise self._unclaimed[label].error(problem, "Move it to follow the card.")
        if self._open and self._last and passages[-1].mark != "end":
            table, at = self._last
            raise table.place(at).error("the file ends before this card's continuation", _END_IT)

    def __getitem__(self, name: str) -> Table:
        return self.tables.get(name) or Table(name)

    def rows(self, *names: str) -> Iterator[Row]:
        return (row for name in names for row in self[name])

    def by_number(self, *names: str) -> dict[int, Row]:
        found: dict[int, Row] = {}
        for row in self.rows(*names):
            first = found.setdefault(row.integer(0), row)
            if (first.place.card, first.words()) != (row.place.card, row.words()):
                also = f"first in {first.place.file.name}, line {first.place.line}"
                raise row.place.error(f"number {row.integer(0)} is defined twice, {also}")
        return found

    def _read(self, passage: Passage) -> None:
        named: dict[str, Table] = {}
        for number, line in lines_of(passage):
            if "," in line[:80]:
                head, fields, tail = _free_fields(line)
            else:
                line = line.expandtabs()
                head, tail = line[:8], line[72:80]
                fields = _LARGE(line) if "*" in head else _SMALL(line)
            self._open = bool(tail) and tail.lstrip().startswith(("+", "*"))
            if head not in named:
                name = head.strip().upper()
                if not name or name[0] in "+*":
                    self._continue(name, fields, tail, Place(passage.file, number, name or "+"))
                    continue
                name = name.rstrip("* ")
                named[head] = self.tables.setdefault(name, Table(name))
            table = named[head]
            self._last = table, len(table.rows)
            table.add(fields, passage.file, number)
            if tail:
                self._await(tail)

    def _await(self, tail: str) -> None:
        if self._last and (label := tail.strip()[1:].strip().upper()):
            self._waiting[label] = self._last

    def _continue(self, head: str, fields: tuple[str, ...], tail: str, place: Place) -> None:
        label = head[1:].strip()
        if label in self._waiting:
            self._last = self._waiting.pop(label)
        elif label:
            self._unclaimed[label] = place
        if not self._last:
            raise place.error("this line continues no card", "Start a card's name in column 1.")
        table, at = self._last
        if not isinstance(card := table.rows[at], list):  # a long list grows in its place
            card = table.rows[at] = list(card)
        card += [] if head.startswith("*") else [""] * (-len(card) % 8)
        card.extend(fields)
        if tail:
            self._await(tail)
