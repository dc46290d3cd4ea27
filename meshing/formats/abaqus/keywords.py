"""An .inp file and its includes, as keywords with their data lines."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from icebelt.meshing.formats.includes import Include, Passage, ends_in_mid_line, unfolded
from icebelt.meshing.formats.ledger import WHOLE, Ledger
from icebelt.meshing.formats.limits import ELEMENTS, NODES
from icebelt.meshing.formats.table import Place, Row, Table

_KEYWORD = re.compile(r"\n[^\S\n]*(\*(?!\*).*)")
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
_QUOTED_OR_BLANK = re.compile(r'(?:^|,)((?:"[^"]*"|[^,])*)')
_GOES_ON = re.compile(
    r"(?i)\n((?:[^*\n]*=|[^\S\n]*(?:generate|internal|unsorted|composite|nodal)).*)"
)
_TAKE_INPUT = ("NODE", "ELEMENT", "EQUATION", "MPC")
_NEED_DATA = ("BOUNDARY", "EQUATION", "MPC", "KINEMATICCOUPLING")


def squeezed(text: str) -> str:
    """Keywords and parameters are the same whatever their case and blanks."""
    return "".join(text.split()).upper()


@dataclass
class Block:
    keyword: str  # squeezed
    parameters: dict[str, str]  # by squeezed name
    place: Place
    data: Table
    spelled: dict[str, str]  # each parameter's name as the file has it
    options: list["Block"] = field(default_factory=list)  # those that follow and belong to it
    blanks: set[int] = field(default_factory=set)  # the data lines that follow an empty line

    def needed(self, parameter: str) -> str:
        if not self.parameters.get(parameter):
            raise self.place.error(f"it needs the parameter {parameter}")
        return self.parameters[parameter]

    def word(self, parameter: str, default: str = "") -> str:
        return squeezed(self.parameters.get(parameter, default))

    def real(self, parameter: str) -> float:
        return Row([self.parameters.get(parameter, "")], self.place).real(0, 0.0)

    def line(self, at: int) -> Row:
        """Blank if there is none."""
        return self.data[at] if at < len(self.data) else Row((), self.place)

    def option(self, keyword: str) -> "Block | None":
        found = [block for block in self.options if block.keyword == keyword]
        if len(found) > 1:
            raise found[1].place.error(f"{self.place.card} has it twice")
        return found[0] if found else None


def _block(line: str, path: Path, number: int) -> Block:
    name, *rest = _FIELD.findall(line)
    card = " ".join(name.split()).upper()
    pairs = [text.partition("=") for text in rest if text.strip()]
    parameters = {squeezed(key): value.strip().replace('"', "") for key, _, value in pairs}
    spelled = {squeezed(key): key.strip().upper() for key, _, _ in pairs}
    return Block(squeezed(name)[1:], parameters, Place(path, number, card), Table(card), spelled)


def read_passages(path: Path, ledger: Ledger) -> list[Passage]:
    """The mark of a keyword's line is the keyword. The lines between keywords have none."""

    def split(path: Path, text: str) -> Iterator[Passage | Include]:
        if ends_in_mid_line(text) and squeezed(text[text.rfind("\n") + 1 :]) != "*ENDSTEP":
            ledger.doubt(path, "stops in the middle of a line")
        return _split(path, f"\n{text}")

    return unfolded(path, split, ledger)


def _split(path: Path, text: str) -> Iterator[Passage | Include]:
    """Each line of `text` follows a line end."""
    at, number = 0, 1
    while found := _KEYWORD.search(text, at):
        if found.start() > at:
            yield Passage(path, number, text[at + 1 : found.start()])
        number += text.count("\n", at, found.start())
        lines, at = [found[1].strip()], found.end()
        while lines[-1].endswith(",") and (more := _GOES_ON.match(text, at)):
            lines.append(more[1].strip())
            at = more.end()
        block = _block(line := "".join(lines), path, number)
        if block.keyword != "INCLUDE":
            yield Passage(path, number, line, f"*{block.keyword}")
        given = [name for name in ("INPUT", "INPU", "INP") if name in block.parameters]
        if block.keyword == "INCLUDE" or (block.keyword in _TAKE_INPUT and given):
            yield Include(block.needed([*given, "INPUT"][0]), block.place)
        number += len(lines)
    yield Passage(path, number, text[at + 1 :])


def read_blocks(path: Path, ledger: Ledger) -> list[Block]:
    """An included file may hold the data lines of the keyword before it."""
    passages, blocks = read_passages(path, ledger), list[Block]()
    _require_few(passages, Place(path, 0, ""))
    for passage in passages:
        if passage.mark:
            blocks.append(_block(passage.text, passage.file, passage.line))
        else:
            _add_data(passage, blocks[-1] if blocks else None)
    if blocks and blocks[-1].keyword in _NEED_DATA and not blocks[-1].data:
        raise blocks[-1].place.error("the file ends before its data lines", WHOLE)
    return blocks


def _require_few(passages: list[Passage], place: Place) -> None:
    texts, keyword = defaultdict[str, list[str]](list), ""
    for passage in passages:
        keyword = passage.mark or keyword
        texts[keyword].append(passage.text)
    NODES.require_of_lines(r"[ \t]*\d", texts["*NODE"], place)
    ELEMENTS.require_of_lines(r"[ \t]*\d.*\d[ \t]*(?=\n|\Z)", texts["*ELEMENT"], place)


def _add_data(passage: Passage, block: Block | None) -> None:
    path = passage.file
    for number, line in enumerate(passage.text.split("\n"), passage.line):
        line = line.strip().rstrip(", \t")
        if line.startswith("**"):
            continue
        if block and line:
            block.data.add(_fields(line) if '"' in line else (*line.split(","),), path, number)
        elif block:
            block.blanks.add(len(block.data))
        elif line:
            cure = "Check that it is an Abaqus or CalculiX input file."
            raise Place(path, number, "data").error("no keyword comes before this line", cure)


def _fields(line: str) -> tuple[str, ...]:
    return tuple(text.replace('"', "") for text in _QUOTED_OR_BLANK.findall(line))
