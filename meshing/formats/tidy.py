"""What every format's model goes through: its shells are checked, and idle nodes are removed."""

from dataclasses import replace
from functools import partial

import numpy as np

from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.numbering import stacked
from icebelt.meshing.model import FEModel
from icebelt.rules.arrays import Ints, Mask
from icebelt.rules.errors import InputError


def tidied(model: FEModel, ledger: Ledger) -> FEModel:
    if not len(model.cells):
        cure = "Check that it is the whole model."
        raise InputError("it holds no shell elements", cure=cure, file=ledger.path)
    note_odd_materials(model, ledger)
    return without_idle_nodes(_with_sound_elements(model, ledger), ledger)


def note_odd_materials(model: FEModel, ledger: Ledger) -> None:
    used = [s.material for s in model.sections] + [s.material for s in model.beams.sections]
    ledger.notes += [
        f"Poisson's ratio of {material.name}, {material.poisson:.3g}, is no structural metal's."
        for material in used
        if not 0.2 <= material.poisson <= 0.4  # as when a decimal comma has split it
    ]


def stop_at(model: FEModel, ledger: Ledger, bad: Mask, problem: str, start: int = 0) -> None:
    if bad.any():
        label = model.element_numbers.label(start + int(bad.argmax()))
        more = f" (and {bad.sum() - 1} more)" if bad.sum() > 1 else ""
        raise InputError(f"element {label}{more} {problem}", cure="Mend it.", file=ledger.path)


def _with_sound_elements(model: FEModel, ledger: Ledger) -> FEModel:
    """A linear quad with two corners at one node becomes a triangle."""
    stop = partial(stop_at, model, ledger)
    assert model.midsides is not None
    cells, linear = model.cells.copy(), (model.midsides < 0).all(axis=1)
    for corner in (0, 1, 3):
        folded = linear & (cells[:, corner] == cells[:, (corner + 1) % 4])
        cells[folded] = np.roll(cells[folded], 2 - corner, axis=1)
    triangle = cells[:, 2] == cells[:, 3]
    nodes = np.sort(np.c_[cells[:, :3], np.where(triangle, -1, cells[:, 3]), model.midsides])
    stop(((np.diff(nodes) == 0) & (nodes[:, 1:] >= 0)).any(axis=1), "uses a node twice")
    lacking = (model.midsides < 0) != (triangle[:, None] & (np.arange(4) == 2))
    stop(~linear & lacking.any(axis=1), "has a node in the middle of only some of its edges")
    a, b, c, d = model.points_mm[cells].transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(c - a, d - b), axis=1)
    stop(area <= 1e-9 * ((c - a) ** 2 + (d - b) ** 2).sum(axis=1), "has no area")
    stop(model.thickness_mm < 1e-9, "has no thickness")
    ends = model.beams.ends_mm(model.points_mm)
    stop((ends[:, 0] == ends[:, 1]).all(axis=1), "has no length", len(cells))
    return replace(model, cells=cells, midsides=None if linear.all() else model.midsides)


def without_idle_nodes(model: FEModel, ledger: Ledger) -> FEModel:
    """Such as those that only orient a beam. They would leave the stiffness singular."""
    assert model.source
    uses = [model.cells, model.beams.nodes, *([] if model.midsides is None else [model.midsides])]
    uses += [np.array([n for s in model.springs for n in s.nodes if n is not None], int)]
    uses += [np.r_[rigid.leader, rigid.nodes] for rigid in model.rigids]
    uses += [equation.nodes for equation in model.equations]
    used = np.zeros(len(model.points_mm) + 1, bool)
    used[stacked([nodes.ravel() for nodes in uses])] = True
    used = used[:-1]  # the last took the -1 that stands for no node
    if used.all():
        return model
    first = model.node_numbers.label(int(used.argmin()))
    ledger.notes.append(f"Nodes that nothing joins are left out: {(~used).sum()}, such as {first}.")
    new = np.r_[np.cumsum(used) - 1, -1]

    def kept(nodes: Ints) -> Ints:
        return new[nodes[used[nodes]]]

    def spring_nodes(a: int, b: int | None) -> tuple[int, int | None]:
        return int(new[a]), None if b is None else int(new[b])

    numbers = replace(model.node_numbers, ids=model.node_numbers.ids[used])
    return replace(
        model,
        points_mm=model.points_mm[used],
        cells=new[model.cells],
        midsides=None if model.midsides is None else new[model.midsides],
        beams=replace(model.beams, nodes=new[model.beams.nodes]),
        supports=[replace(s, nodes=kept(s.nodes)) for s in model.supports if used[s.nodes].any()],
        node_sets={name: kept(n) for name, n in model.node_sets.items() if used[n].any()},
        springs=[replace(s, nodes=spring_nodes(*s.nodes)) for s in model.springs],
        rigids=[replace(r, leader=int(new[r.leader]), nodes=new[r.nodes]) for r in model.rigids],
        equations=[replace(e, nodes=new[e.nodes]) for e in model.equations],
        node_axes={int(new[node]): axes for node, axes in model.node_axes.items() if used[node]},
        source=replace(model.source, nodes=numbers),
    )
