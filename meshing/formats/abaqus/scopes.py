"""Parts and their instances."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from icebelt.meshing.formats import limits
from icebelt.meshing.formats.abaqus.keywords import Block
from icebelt.meshing.formats.frames import Frame, triad
from icebelt.meshing.formats.ledger import WHOLE


@dataclass(frozen=True, eq=False)
class Scope:
    """An instance, with its part's keywords. The one with no name holds all the others."""

    name: str
    blocks: list[Block]
    frame: Frame = field(default_factory=Frame)

    @property
    def is_turned(self) -> bool:
        return not np.allclose(self.frame.axes, np.eye(3), atol=1e-12)

    def named(self, name: str) -> str:
        return f"{self.name}.{name}" if self.name else name

    def of(self, *keywords: str) -> list[Block]:
        return [block for block in self.blocks if block.keyword in keywords]


def _position(block: Block) -> Frame:
    """An instance is moved, and then turned about the line through two points."""
    lines = list(block.data)
    turn = lines.pop() if lines and len(lines[-1].fields) > 3 else None
    if len(lines) > 1 or (lines and len(lines[0].fields) > 3):
        raise block.place.error("it takes one line of translation, and then one of rotation")
    shift = lines[0].reals(0, 3) if lines else np.zeros(3)
    if turn is None or not turn.real(6):
        return Frame(origin=shift)
    a, b = turn.reals(0, 6).reshape(2, 3)
    about = triad(b - a, None, turn.place)[0] * np.radians(turn.real(6))
    axes = scipy.spatial.transform.Rotation.from_rotvec(about).as_matrix().T.round(15)
    return Frame(origin=a + (shift - a) @ axes, axes=axes)


def _unended(blocks: list[Block]) -> Block | None:
    """The assembly or the last step, if the file stops inside it."""
    for keyword in ("ASSEMBLY", "STEP"):
        marks = [block for block in blocks if block.keyword in (keyword, f"END{keyword}")]
        if marks and marks[-1].keyword == keyword:
            return marks[-1]
    return None


def read_scopes(blocks: list[Block]) -> list[Scope]:
    """The instances, and last the one with no name."""
    root: list[Block] = []
    parts: dict[str, list[Block]] = {}
    instances: dict[str, tuple[Block, list[Block]]] = {}
    current, opened = root, None
    for block in blocks:
        if block.keyword in ("PART", "INSTANCE"):
            name = block.needed("NAME").upper()
            if opened or name in (parts if block.keyword == "PART" else instances):
                raise block.place.error("its name is used twice, or the one before has no end")
            current, opened = [], block
            if block.keyword == "PART":
                parts[name] = current
            else:
                instances[name] = block, current
        elif block.keyword in ("ENDPART", "ENDINSTANCE"):
            current, opened = root, None
        else:
            current.append(block)
    if opened := opened or _unended(root):
        raise opened.place.error("it has no end", WHOLE)
    scopes, lines = list[Scope](), limits.Tally(limits.LINES)
    for block, own in instances.values():
        limits.INSTANCES.require(len(scopes) + 1, block.place)
        if block.needed("PART").upper() not in parts:
            raise block.place.error(f"the part {block.needed('PART')} is not defined")
        part = parts[block.needed("PART").upper()]
        lines.add(sum(1 + len(one.data) for one in part), block.place)
        scopes.append(Scope(block.needed("NAME"), part + own, _position(block)))
    return [*scopes, Scope("", root)]
