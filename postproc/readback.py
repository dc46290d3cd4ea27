"""A deck's solutions, read back through meshio. Importing this registers the two readers."""

import re
from pathlib import Path

import meshio
import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.postproc.dat import read_dat
from icebelt.postproc.frd import read_frd, rows_of
from icebelt.postproc.result_files import beside, calculix_head
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError, SolverError
from icebelt.solver.deck import Deck
from icebelt.solver.deck_beams import piece_forces
from icebelt.solver.deck_mesh import DeckMesh
from icebelt.solver.solution import Solution, judged_forces

meshio.register_format("calculix-frd", [".frd"], read_frd, {})
# meshio gives the .dat extension to Tecplot, so this format is asked for by name.
meshio.register_format("calculix-dat", [], read_dat, {})

BALANCE = 0.005  # how far the reactions may miss the load, as a share of it
# A shell is solved as a solid. By its nodes: its integration points, the layers that they
# lie in, and how far out the last layer lies, in half thicknesses.
_LAYERS = {4: (8, 2, 3**-0.5), 6: (9, 3, 0.6**0.5), 8: (8, 2, 3**-0.5)}


def read_solutions(deck: Deck, folder: Path) -> list[Solution]:
    """One solution for each case. Results of another deck, or out of balance, are refused."""
    path = beside(folder / f"{deck.name}.inp", ".dat")
    mesh = meshio.read(path, "calculix-dat")
    if deck.stamp not in mesh.info["heading"] or f"HELD_{deck.stamp}" not in mesh.info["sets"]:
        raise of_another_deck(path)
    solutions, written = [], DeckMesh(deck.model)
    for step, case in enumerate(deck.cases, start=1):
        try:
            solution = _solution(mesh, step, written, case)
        except (KeyError, ValueError) as error:
            raise SolverError(
                f"{path} and its .frd lack results of load case {case.name} ({error}). "
                "Solve the deck again, to its end."
            ) from error
        miss = np.linalg.norm(solution.reaction_n + case.resultant_n) / 1000
        if not miss <= BALANCE * case.force_kn:
            raise SolverError(
                f"In {path} the reactions of load case {case.name} miss its load of "
                f"{case.force_kn:.1f} kN by {miss:.1f} kN, so the results cannot be used."
            )
        solutions.append(solution)
    return solutions


def read_buckling(deck: Deck, folder: Path) -> tuple[float, Floats]:
    """The lowest factor on the deck's load case, and its mode, whose largest movement is 1."""
    path = beside(folder / f"{deck.name}.inp", ".frd")
    mesh = meshio.read(path, "calculix-frd")
    if deck.stamp not in mesh.info["heading"]:
        raise of_another_deck(path)
    modes = [(factor, k) for k, factor in enumerate(mesh.info["buckling_factors"], 1) if factor > 0]
    if not modes or min(modes)[0] < 2:  # lower ones may have been skipped
        raise SolverError(f"{path} holds no buckling factor that is surely the lowest.")
    factor, number = min(modes)
    mode = np.nan_to_num(_at_nodes(mesh, f"DISP:MODE {number}", deck.model.node_numbers.ids))
    if not mode.any():
        raise SolverError(f"{path} lacks the mode of its lowest buckling factor.")
    return factor * (deck.load_scale or 1), mode / np.linalg.norm(mode, axis=1).max()


def of_another_deck(path: Path) -> InputError:
    problem = f"the results beside {beside(path, '.inp')} are those of another deck"
    return InputError(problem, cure="Solve this one again.")


def solver_version(frd: Path) -> str:
    found = re.search(rb"1UVERSION +(?:Version +)?(\S+)", calculix_head(frd))
    return found[1].decode(errors="replace") if found else "unknown"


def _solution(mesh: meshio.Mesh, step: int, written: DeckMesh, case: LoadCase) -> Solution:
    model, ties, ids = written.model, written.ties, written.node_ids
    drawn = bool(mesh.cells)  # the .frd of rods alone is empty, and the .dat has all their nodes
    moved = _at_nodes(mesh, f"DISP:{step}", ids)[:, :3] if drawn else np.full((len(ids), 3), np.nan)
    if len(written.printed):
        moved[written.printed] = _at_nodes(mesh, f"U:{step}", ids[written.printed])
    displacement = _whole(np.where(ties.attached[:, None], moved[: ties.count], 0), "displacements")
    # CalculiX's RF is the reaction plus whatever load acts on the node.
    forces = _whole(_at_nodes(mesh, f"RF:{step}", ids[written.reacting]), "reactions")
    reaction = forces.sum(axis=0) - case.forces_n[written.anchored[case.nodes]].sum(axis=0)
    if not model.is_shell:
        stress = _at_nodes(mesh, f"STRESS:{step}", ids[: ties.count])
        stress = _whole(np.where(ties.in_cell[:, None], stress, 0), "stresses")
        return Solution(displacement, stress, reaction)
    membrane, bending = _shell_stresses(mesh, step, written)
    return Solution(displacement, membrane, reaction, bending, _beams(mesh, step, written, moved))


def _shell_stresses(mesh: meshio.Mesh, step: int, written: DeckMesh) -> Floats:
    model = written.model
    stress = np.full((2, len(model.cells), 6), np.nan)
    for chunk in written.cells:
        count, layers, reach = _LAYERS[chunk.nodes.shape[1]]
        cells = np.intersect1d(chunk.numbers, model.judged)
        points = _at_points(mesh, step, written.element_ids[cells], count)
        means = points.reshape(-1, layers, count // layers, 6).mean(axis=2)
        below, above = means[:, 0], means[:, -1]
        stress[:, cells] = (above + below) / 2, (above - below) / (2 * reach)
    return stress


def _beams(mesh: meshio.Mesh, step: int, written: DeckMesh, moved: Floats) -> Floats | None:
    pieces, rods = written.ties.pieces, written.rods
    forces, bent = np.zeros((len(pieces.beam), 6)), written.bent[written.judged]
    bending, shearing = (
        _at_points(mesh, step, written.element_ids[lines.elements[written.judged]], 8)
        for lines in (written.bending, written.shearing)
    )
    forces[bent] = piece_forces(pieces, bent, bending, shearing)
    pulls = (moved[written.springs.nodes, 0] * written.rates)[: 2 * len(rods)]
    forces[rods[:, None], [0, 3]] = _whole(pulls, "rods' forces").reshape(2, -1).T
    return judged_forces(written.model, pieces.to_beams @ forces.ravel())


def _at_nodes(mesh: meshio.Mesh, name: str, ids: Ints) -> Floats:
    """NaN where the results lack a node."""
    rows = rows_of(ids, mesh.point_data["node_id"])
    return np.where(rows[:, None] >= 0, mesh.point_data[name][rows], np.nan)


def _at_points(mesh: meshio.Mesh, step: int, ids: Ints, count: int) -> Floats:
    """The stresses at these elements' first integration points."""
    found = np.full((len(ids), count, 6), np.nan)
    for block, numbers in enumerate(mesh.cell_data["element_id"]):
        rows = rows_of(ids, numbers)
        if (here := rows >= 0).any():
            found[here] = mesh.cell_data[f"S:{step}"][block][rows[here], :count]
    return _whole(found, "stresses")


def _whole(values: Floats, what: str) -> Floats:
    if not np.isfinite(values).all():
        raise ValueError(f"some {what} are missing")
    return values
