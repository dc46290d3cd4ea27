"""Rigid bodies, couplings, *MPC and *EQUATION."""

import numpy as np

from icebelt.meshing.formats.abaqus.keywords import Block
from icebelt.meshing.formats.abaqus.mesh import Mesh
from icebelt.meshing.formats.abaqus.scopes import Scope
from icebelt.meshing.formats.abaqus.supports import axes_in
from icebelt.meshing.formats.abaqus.surfaces import surface_weights
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.table import Place, Row
from icebelt.meshing.formats.ties import Freedom, averaged, equation
from icebelt.meshing.model import Equation, Rigid
from icebelt.rules.arrays import Ints

_MOVES, _ALL = (0, 1, 2), (0, 1, 2, 3, 4, 5)
# CalculiX's NSET holds no rotations, even of a shell's nodes.
_BODY_SETS = {"NSET": _MOVES, "PINNSET": _MOVES, "TIENSET": _ALL}


class Constraints:
    def __init__(self, mesh: Mesh, ledger: Ledger):
        self._mesh, self._ledger = mesh, ledger
        self.rigids: list[Rigid] = []
        self.equations: list[Equation] = []
        self.rotations: dict[int, int] = {}  # from each ROT NODE to its REF NODE
        readers = {
            "RIGIDBODY": self._body,
            "KINEMATICCOUPLING": self._kinematic,
            "COUPLING": self._coupling,
            "MPC": self._mpc,
            "EQUATION": self._equations,
        }
        for keyword, read in readers.items():
            for scope, block in mesh.blocks(keyword):
                read(scope, block)

    def _reference(self, scope: Scope, block: Block, parameter: str = "REFNODE") -> int:
        return self._mesh.node.one(scope.name, block.needed(parameter), block.place)

    def _follow(self, leader: int, nodes: Ints, axes: tuple[int, ...], place: Place) -> None:
        nodes = nodes[nodes != leader]
        if axes not in (_MOVES, _ALL) and not np.allclose(self._mesh.nodes.axes[nodes], np.eye(3)):
            self._ledger.refuse(place, "some of the freedoms of a node with *TRANSFORM")
        if len(nodes):
            self.rigids.append(Rigid(len(self.rigids) + 1, leader, np.unique(nodes), axes))

    def _body(self, scope: Scope, block: Block) -> None:
        mesh, leader = self._mesh, self._reference(scope, block)
        if "ROTNODE" in block.parameters:
            dummy = self._reference(scope, block, "ROTNODE")
            self.rotations[dummy] = leader
            if not np.allclose(mesh.nodes.axes[dummy], mesh.nodes.axes[leader]):
                self._ledger.refuse(block.place, "its two nodes differ in *TRANSFORM")
        if "ELSET" in block.parameters:
            elements = mesh.element.named(scope.name, block.needed("ELSET"), block.place)
            self._follow(leader, mesh.nodes_of(elements), _ALL, block.place)
            self._ledger.notes.append(f"{block.needed('ELSET')} is rigid, so it shows no stress.")
        for parameter, axes in _BODY_SETS.items():
            if parameter in block.parameters:
                nodes = mesh.node.named(scope.name, block.needed(parameter), block.place)
                self._follow(leader, nodes, axes, block.place)

    def _kinematic(self, scope: Scope, block: Block) -> None:
        leader, by_node = self._reference(scope, block), dict[int, set[int]]()
        for line in block.data:
            nodes = self._mesh.node.find(scope.name, line.text(0), line.place)
            self._ledger.tied.add(len(nodes), line.place)
            axes = axes_in(line, 1, 2) if line.text(1) else _ALL
            for node in nodes.tolist():
                by_node.setdefault(node, set()).update(axes)
        for axes in sorted({tuple(sorted(own)) for own in by_node.values()}):
            nodes = np.array([node for node, own in by_node.items() if own == set(axes)])
            if axes not in (_MOVES, _ALL):
                self._mesh.refuse_if_turned(scope, block.place)
            self._follow(leader, nodes, axes, block.place)

    def _coupling(self, scope: Scope, block: Block) -> None:
        if len(block.options) != 1:
            raise block.place.error("*KINEMATIC or *DISTRIBUTING must follow it")
        (kind,), reference = block.options, self._reference(scope, block)
        axes = tuple(sorted({axis for line in kind.data for axis in axes_in(line, 0, 1)})) or _ALL
        spreads = kind.keyword == "DISTRIBUTING"
        axes = tuple(sorted({*axes, *_MOVES})) if spreads else axes
        if axes not in (_MOVES, _ALL):
            self._mesh.refuse_if_turned(scope, block.place)
        weights = surface_weights(self._mesh, scope, block, self._ledger)
        if not spreads:
            self._follow(reference, np.array(list(weights), int), axes, block.place)
            return
        for parameter, value in kind.parameters.items():
            if kind.word(parameter) not in ("UNIFORM", "CONTINUUM"):
                self._ledger.refuse(kind.place, f"{parameter}={value}")
        if axes not in (_MOVES, _ALL) and reference in self._mesh.nodes.turned:
            self._ledger.refuse(block.place, "some of the freedoms of a node with *TRANSFORM")
        self._ledger.notes.append(
            "Distributing couplings spread forces only, and no nodal moments."
        )
        terms = [((node, axis), weight) for node, weight in weights.items() for axis in _MOVES]
        self.equations += averaged(self._mesh.nodes, reference, axes, terms, block.place)

    def _abreast(self, scope: Scope, texts: list[str], place: Place) -> list[list[int]]:
        """Sets are matched in order. After the first, a single node goes with every one."""
        first, *others = (self._mesh.node.find(scope.name, text, place) for text in texts)
        if any(len(nodes) not in (1, len(first)) for nodes in others):
            raise place.error("its sets differ in length")
        self._ledger.tied.add(len(first) * len(texts), place)
        return np.transpose([first, *(np.resize(nodes, len(first)) for nodes in others)]).tolist()

    def _mpc(self, scope: Scope, block: Block) -> None:
        own = self._mesh.nodes.axes
        for line in block.data:
            kind = line.word(0)
            if kind not in ("BEAM", "PIN", "TIE") or len(line.fields) != 3:
                self._ledger.refuse(line.place, f"the type {kind[:20]}")
                return
            for node, leader in self._abreast(scope, [line.text(1), line.text(2)], line.place):
                if kind == "BEAM":
                    self._follow(leader, np.array([node]), _ALL, line.place)
                    continue
                turn = np.kron(np.eye(2), (own[node] @ own[leader].T).round(14))
                for axis in _MOVES if kind == "PIN" else _ALL:
                    others = [((leader, at), -turn[axis, at]) for at in _ALL]
                    self.equations.append(equation([((node, axis), 1.0), *others], line.place))

    def _equations(self, scope: Scope, block: Block) -> None:
        self._mesh.refuse_if_turned(scope, block.place)
        lines = iter(block.data)
        for head in lines:
            count, terms = head.integer(0), list[Row]()
            while len(terms) < count and (line := next(lines, None)):
                starts = range(0, len(line.fields), 3)
                terms += [Row(line.fields[at : at + 3], line.place) for at in starts]
            if len(terms) != count or not count or len(head.fields) > 1:
                raise head.place.error("an equation starts with its count of terms, which follow")
            axes, factors = [axes_in(t, 1)[0] for t in terms], [t.real(2) for t in terms]
            for nodes in self._abreast(scope, [term.text(0) for term in terms], head.place):
                freedoms = map(self._freedom, nodes, axes)
                self.equations.append(equation(zip(freedoms, factors, strict=True), head.place))

    def _freedom(self, node: int, axis: int) -> Freedom:
        return (self.rotations[node], axis % 3 + 3) if node in self.rotations else (node, axis)
