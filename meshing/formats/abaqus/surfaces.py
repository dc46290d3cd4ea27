"""The nodes of a coupling's *SURFACE, and their shares of it."""

from collections import defaultdict

import numpy as np

from icebelt.meshing.formats.abaqus.keywords import Block
from icebelt.meshing.formats.abaqus.mesh import Mesh
from icebelt.meshing.formats.abaqus.scopes import Scope
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.solids import KINDS
from icebelt.meshing.formats.table import Row

# A shell's faces and edges, as Abaqus and then CalculiX name them.
_FACES = ("", "SPOS", "SNEG", "S1", "S2")
_EDGES = {f"E{n + 1}": n for n in range(4)} | {f"S{n + 3}": n for n in range(4)}
# The corners of a solid's faces S1, S2 and so on, by its count of corners.
_SOLID_FACES = {4: "012 013 123 023", 8: "0123 4567 0145 1256 2367 0347"}


def surface_weights(mesh: Mesh, scope: Scope, coupling: Block, ledger: Ledger) -> dict[int, float]:
    name = coupling.needed("SURFACE")
    found = [
        (owner, block)
        for owner, block in mesh.blocks("SURFACE")
        if owner.named(block.needed("NAME")).upper() == scope.named(name).upper()
    ]
    if not found:
        raise coupling.place.error(f"the surface {name} is not defined")
    weights = defaultdict[int, float](float)
    for owner, block in found:
        kind = block.word("TYPE", "ELEMENT")
        if kind not in ("NODE", "ELEMENT") or block.parameters.keys() - {
            "NAME",
            "TYPE",
            "INTERNAL",
        }:
            ledger.refuse(block.place, "a coupling's surface that is not a plain list")
        for line in block.data:
            register = mesh.node if kind == "NODE" else mesh.element
            rows = register.find(owner.name, line.text(0), line.place)
            ledger.tied.add(len(rows), line.place)
            if kind == "NODE":
                weights.update(dict.fromkeys(rows.tolist(), line.real(1, 1.0)))
                continue
            for row in rows.tolist():
                shares = _shares(mesh, row, line)
                for node, share in shares.items():
                    weights[node] += share
                if coupling.option("DISTRIBUTING") and mesh.joined[row, 4] >= 0:
                    ledger.refuse(block.place, "spread over quadratic shells; list the nodes")
    return weights


def _shares(mesh: Mesh, row: int, line: Row) -> dict[int, float]:
    """Equal parts of the face's area, or of the edge's length."""
    if mesh.family[row] == "solid":
        return dict.fromkeys(_solid_face(mesh, row, line), 1.0)
    corners = list(dict.fromkeys(mesh.joined[row, :4].tolist()))
    middles = [node for node in mesh.joined[row, 4:].tolist() if node >= 0]
    edge = _EDGES.get(line.word(1), 4)
    if mesh.family[row] != "shell" or (line.word(1) not in _FACES and edge >= len(corners)):
        raise line.place.error("a coupling's surface must be of nodes, or shells' faces or edges")
    if line.word(1) in _FACES:
        a, b, c, d = mesh.nodes.points[mesh.joined[row, :4]]
        nodes, size = corners + middles, np.linalg.norm(np.cross(c - a, d - b)) / 2
    else:
        ends = [corners[edge], corners[(edge + 1) % len(corners)]]
        a, b = mesh.nodes.points[ends]
        nodes, size = ends + middles[edge : edge + 1], np.linalg.norm(b - a)
    return dict.fromkeys(nodes, float(size) / len(nodes))


def _solid_face(mesh: Mesh, row: int, line: Row) -> list[int]:
    """Its nodes. Only a kinematic coupling may hold a solid, so their shares do not matter."""
    nodes = mesh.joined[row][mesh.joined[row] >= 0]
    kind = KINDS[len(nodes)]
    faces = {f"S{n}": face for n, face in enumerate(_SOLID_FACES[kind.corners].split(), 1)}
    if line.word(1) not in faces:
        raise line.place.error(f"a solid's face must be named, from S1 to S{len(faces)}")
    corners = {int(corner) for corner in faces[line.word(1)]}
    middles = [kind.corners + n for n, edge in enumerate(kind.edges) if corners.issuperset(edge)]
    return nodes[[*corners, *middles]].tolist()
