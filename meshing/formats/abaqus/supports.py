"""*BOUNDARY, and springs."""

from collections import defaultdict

import numpy as np

from icebelt.meshing.formats.abaqus.keywords import Block
from icebelt.meshing.formats.abaqus.mesh import Mesh
from icebelt.meshing.formats.abaqus.scopes import Scope
from icebelt.meshing.formats.abaqus.sections import require_one_each
from icebelt.meshing.formats.frames import triad
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.numbering import stacked
from icebelt.meshing.formats.table import Row, is_integer
from icebelt.meshing.formats.ties import ENFORCED, scalar_spring
from icebelt.meshing.model import Spring, Support
from icebelt.rules.arrays import Ints, Mask

_NAMED = {
    "ENCASTRE": (0, 1, 2, 3, 4, 5),
    "PINNED": (0, 1, 2),
    "XSYMM": (0, 4, 5),
    "YSYMM": (1, 3, 5),
    "ZSYMM": (2, 3, 4),
    "XASYMM": (1, 2, 3),
    "YASYMM": (0, 2, 4),
    "ZASYMM": (0, 1, 5),
}
_TEMPERATURE = 11

_Held = dict[tuple[str, tuple[int, ...]], list[Ints]]


def axes_in(line: Row, at: int, to: int | None = None) -> tuple[int, ...]:
    """From a degree of freedom, and the field that may hold the last of a run of them."""
    first = line.integer(at)
    last = (0 if to is None else line.integer(to, 0)) or first
    if not 1 <= first <= last <= 6:
        raise line.place.error("its degrees of freedom must be from 1 to 6, in rising order")
    return tuple(range(first - 1, last))


def read_supports(mesh: Mesh, rotations: dict[int, int], ledger: Ledger) -> list[Support]:
    """Those of the model and its first step. `rotations` maps each ROT NODE to its REF NODE."""
    steps: list[list[tuple[Scope, Block]]] = [[]]
    for scope, block in mesh.blocks("STEP", "BOUNDARY"):
        if block.keyword == "STEP":
            steps.append([])
        else:
            steps[-1].append((scope, block))
    held: _Held = {}
    for step in steps[:2]:
        held = _after(step, held, mesh, ledger)
    for step in filter(None, steps[2:]):
        if (_mask(_after(step, held, mesh, ledger), mesh) != _mask(held, mesh)).any():
            ledger.refuse(step[0][1].place, "a later step changes the supports")
    supports = []
    for (name, axes), parts in held.items():
        nodes = np.unique(stacked(parts))
        dummy = np.isin(nodes, list(rotations))
        turned = np.array([rotations[node] for node in nodes[dummy].tolist()], int)
        about = tuple(axis + 3 for axis in axes if axis < 3)
        supports += [Support(name, nodes[~dummy], axes), Support(name, turned, about)]
    return [support for support in supports if len(support.nodes) and support.axes]


def _after(step: list[tuple[Scope, Block]], before: _Held, mesh: Mesh, ledger: Ledger) -> _Held:
    anew = any(block.word("OP") == "NEW" for _, block in step)
    held = defaultdict(list, {} if anew else {key: list(rows) for key, rows in before.items()})
    for scope, block in step:
        mesh.refuse_if_turned(scope, block.place)
        for line in block.data:
            if line.text(1) == str(_TEMPERATURE):
                ledger.left_out["*BOUNDARY temperature"] += 1
                continue
            if line.real(3, 0.0):
                ledger.refuse(line.place, ENFORCED)
            axes = _NAMED.get(line.word(1)) or axes_in(line, 1, 2)
            name = "*BOUNDARY" if is_integer(line.text(0).rpartition(".")[2]) else line.text(0)
            rows = mesh.node.find(scope.name, line.text(0), line.place)
            ledger.note_if_idle(rows, line.place)
            held[name, axes].append(rows)
    return held


def _mask(held: _Held, mesh: Mesh) -> Mask:
    mask = np.zeros((len(mesh.nodes.points), 6), bool)
    for (_, axes), parts in held.items():
        mask[stacked(parts)[:, None], axes] = True
    return mask


def read_springs(mesh: Mesh, ledger: Ledger) -> list[Spring]:
    blocks = mesh.blocks("SPRING")
    given = [mesh.elements_of(scope, block, "spring") for scope, block in blocks]
    require_one_each(mesh, given, "spring")
    return [
        _spring(row, scope, block, mesh, ledger)
        for (scope, block), rows in zip(blocks, given, strict=True)
        for row in rows.tolist()
    ]


def _spring(row: int, scope: Scope, block: Block, mesh: Mesh, ledger: Ledger) -> Spring:
    number, place = int(mesh.element.index.ids[row]), mesh.place(row)
    ends = [node for node in mesh.joined[row, :2].tolist() if node >= 0]
    axial = mesh.type[row] == "SPRINGA"
    if len(block.data) > 2 - axial:
        ledger.refuse(block.place, "more than one stiffness")
    rate = block.line(0 if axial else 1).real(0)
    if axial:
        a, b = mesh.nodes.points[ends]
        return Spring(number, (ends[0], ends[1]), rate * np.eye(6)[0], triad(b - a, None, place), a)
    mesh.refuse_if_turned(scope, block.place)
    if not np.allclose(mesh.nodes.axes[ends], np.eye(3)):
        ledger.refuse(block.place, "at a node with *TRANSFORM")
    freedoms = [(node, axes_in(block.line(0), at)[0]) for at, node in enumerate(ends)]
    return scalar_spring(number, rate, freedoms, mesh.nodes, block.place, ledger)
