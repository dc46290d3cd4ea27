"""A model's stiffness matrix, in an order that keeps its factor sparse."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy

from icebelt.meshing.model import FEModel
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import SolverError
from icebelt.solver.cholesky import fill_reducing_order
from icebelt.solver.curved_shell import CurvedShells
from icebelt.solver.shell import Shells
from icebelt.solver.solid import Solids
from icebelt.solver.topology import Chunk, cell_graph, element_place, shapes

THREADS = 1 if os.environ.get("ICEBELT_WORKER") else 2  # a worker has one core
_CHUNK_ENTRIES = 600_000  # of element matrices at a time, so that they stay in the cache


class Elements:
    """A model's cells, in chunks."""

    def __init__(self, model: FEModel):
        self.model, self.width = model, 6 if model.is_shell else 3
        self.properties = np.full((4, len(model.cells)), np.nan)
        for section in model.sections:
            values = (
                section.thickness_mm or 0,
                section.material.youngs_mpa,
                section.material.poisson,
                section.offset_mm,
            )
            self.properties[:, section.elements] = np.array(values)[:, None]
        thin = ~(self.properties[0] > 0) if model.is_shell else np.isnan(self.properties[0])
        self._refuse(np.flatnonzero(thin), "has no section")
        lost = ~np.isfinite(model.points_mm).all(axis=1)
        if lost.any():
            node = model.node_numbers.label(int(lost.argmax()))
            raise SolverError(f"Node {node} of {model.name} has no coordinates.")
        self.graph = cell_graph(model)
        self._on_beam = np.isin(np.arange(len(model.points_mm)), model.beams.nodes)

    def chunks(self, numbers: Ints | None = None) -> Iterator[Chunk]:
        for group in shapes(self.model, numbers):
            step = _CHUNK_ENTRIES // (group.nodes.shape[1] * self.width) ** 2
            for start in range(0, len(group.numbers), step):
                yield Chunk(group.numbers[start : start + step], group.nodes[start : start + step])

    def shells(self, chunk: Chunk) -> Shells | CurvedShells:
        given = self.model.points_mm[chunk.nodes], self.properties[:, chunk.numbers]
        with np.errstate(all="ignore"):
            flat = chunk.nodes.shape[1] <= 4
            made = Shells(*given, self._on_beam[chunk.nodes]) if flat else CurvedShells(*given)
        self._refuse_folded(chunk, made.size)
        return made

    def solids(self, chunk: Chunk) -> Solids:
        nodes, elastic = self.model.points_mm[chunk.nodes], self.properties[1:3, chunk.numbers]
        with np.errstate(all="ignore"):
            made = Solids(self.model.cell_type, nodes, *elastic)
        self._refuse_folded(chunk, made.size)
        return made

    def _refuse_folded(self, chunk: Chunk, size: Floats) -> None:
        sound = (size > 1e-9 * np.abs(size).max(axis=1, keepdims=True)).all(axis=1)
        self._refuse(chunk.numbers[~sound], "is collapsed or folded over")

    def _refuse(self, numbers: Ints, why: str) -> None:
        if len(numbers):
            raise SolverError(f"Element {element_place(self.model, numbers[0])}, {why}.")


def assemble(
    elements: Elements, joined: scipy.sparse.csr_array | None = None
) -> tuple[scipy.sparse.csc_array, Ints]:
    """The cells' lower triangle, and each node's place in it. A node's unknowns lie together.

    `joined` is the nodes' graph in the equations to be solved, if that is more than the cells'.
    """
    model, width, count = elements.model, elements.width, len(elements.model.points_mm)
    graph = scipy.sparse.triu(elements.graph if joined is None else joined, 1)
    order = fill_reducing_order((graph + graph.T).tocsr())
    rank = np.argsort(order)
    # The upper triangle by rows is the lower one by columns, which is what CHOLMOD reads.
    pattern = (
        scipy.sparse.triu(elements.graph[order][:, order]) + scipy.sparse.eye_array(count)
    ).tocsr()
    pattern.sort_indices()
    keys = np.repeat(np.arange(count), np.diff(pattern.indptr)) * count + pattern.indices
    blocks = np.zeros((len(keys), width * width))

    def summed(chunk: Chunk) -> tuple[Ints, Floats]:
        made = elements.shells(chunk) if model.is_shell else elements.solids(chunk)
        nodes, n = rank[chunk.nodes], chunk.nodes.shape[1]
        element, a, b = np.nonzero(nodes[:, :, None] <= nodes[:, None, :])
        each = made.stiffness().reshape(-1, n, width, n, width)[element, a, :, b]
        pairs, slot = np.unique(nodes[element, a] * count + nodes[element, b], return_inverse=True)
        adder = scipy.sparse.csc_array((np.ones(len(slot)), slot, np.arange(len(slot) + 1)))
        return np.searchsorted(keys, pairs), adder @ each.reshape(len(slot), -1)

    with ThreadPoolExecutor(THREADS) as pool:
        for slots, sums in pool.map(summed, elements.chunks()):
            blocks[slots] += sums
    square = blocks.reshape(-1, width, width)
    square[pattern.indptr[:-1]] *= np.triu(np.ones((width, width)))
    upper = scipy.sparse.bsr_array((square, pattern.indices, pattern.indptr)).tocsr()
    upper.eliminate_zeros()
    return upper.T, rank
