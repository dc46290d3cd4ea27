"""An .inp file and its includes, as keywords with their data lines."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from icebelt.meshing.files import read_text
from icebelt.meshing.formats.includes import included
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.table import Place, Row, Table
from icebelt.meshing.limits import MODEL_BYTES

_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
_QUOTED_OR_BLANK = re.compile(r'(?:^|,)((?:"[^"]*"|[^,])*)')
_GOES_ON = re.compile(r"(?i)[^*]*=|\s*(generate|internal|unsorted|composite|nodal)")
_TAKE_INPUT = ("NODE", "ELEMENT", "EQUATION", "MPC")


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


def read_blocks(path: Path, ledger: Ledger) -> list[Block]:
    blocks: list[Block] = []
    _read((path,), blocks, ledger)
    return blocks


def _read(parents: tuple[Path, ...], blocks: list[Block], ledger: Ledger) -> None:
    """An included file may hold the data lines of the keyword before it."""
    path, taken = parents[-1], 0
    lines = [*read_text(path, MODEL_BYTES).split("\n"), ""]
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if blocks and not line.strip(", \t"):
            blocks[-1].blanks.add(len(blocks[-1].data))
        if not line or number <= taken or line.startswith("**"):
            continue
        if line[0] == "*":
            taken = number
            while line.endswith(",") and _GOES_ON.match(lines[taken]):
                line, taken = line + lines[taken].strip(), taken + 1
            block = _block(line, path, number)
            if block.keyword != "INCLUDE":
                blocks.append(block)
            if block.keyword == "INCLUDE" or (
                block.keyword in _TAKE_INPUT and "INPUT" in block.parameters
            ):
                ledger.includes.append(
                    included(block.needed("INPUT"), block.place, parents, ledger.notes)
                )
                _read((*parents, ledger.includes[-1]), blocks, ledger)
        elif not blocks:
            cure = "Check that it is an Abaqus or CalculiX input file."
            raise Place(path, number, "data").error("no keyword comes before this line", cure)
        elif line := line.rstrip(", \t"):
            blocks[-1].data.add(_fields(line) if '"' in line else (*line.split(","),), path, number)


def _fields(line: str) -> tuple[str, ...]:
    return tuple(text.replace('"', "") for text in _QUOTED_OR_BLANK.findall(line))
