"""Results that were solved elsewhere: read, and refused unless they are of this mesh and loads."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.files import format_of
from icebelt.meshing.model import FEModel
from icebelt.postproc.foreign_csv import read_csv_solutions
from icebelt.postproc.foreign_fit import require_same_loads
from icebelt.postproc.foreign_frd import read_frd_solutions
from icebelt.postproc.foreign_mesh import listed
from icebelt.postproc.foreign_vtu import read_vtu_solutions
from icebelt.rules.errors import InputError, located
from icebelt.solver.solution import Solution

_READERS = {".frd": read_frd_solutions, ".vtu": read_vtu_solutions}  # any other is a table


def read_foreign(
    path: Path,
    model: FEModel,
    cases: Sequence[LoadCase],
    builtin: Sequence[Solution],
) -> list[Solution]:
    with located(file=path):
        found = _READERS.get(format_of(path), read_csv_solutions)(path, model, cases)
        solutions = [_judged(model, *pair) for pair in zip(cases, found, strict=True)]
        require_same_loads(model, cases, builtin, solutions)
    return solutions


def _judged(model: FEModel, case: LoadCase, solution: Solution) -> Solution:
    """All that is judged must be there, and no more is kept."""
    if model.is_shell:
        assert solution.beam_forces is not None and solution.bending_mpa is not None
        values, wanted = np.r_[solution.stress_mpa, solution.beam_forces], model.judged
        what, numbers = "element", model.element_numbers
    else:
        values, wanted = solution.stress_mpa, np.unique(model.cells)
        what, numbers = "node", model.node_numbers
    if len(missing := wanted[~np.isfinite(values[wanted]).all(axis=1)]):
        raise InputError(
            f"load case {case.name} has no results of {what} {listed(map(numbers.label, missing))}",
            cure="Give all that the template lists: a shell's middle or both its surfaces, and a "
            "beam's forces and moments. If the file is of another mesh, solve the prepared one.",
        )
    if solution.bending_mpa is None:
        return solution
    keep = np.where(np.isin(np.arange(len(values)), wanted), 1, np.nan)[:, None]
    stress, forces = np.split(values * keep, [len(model.cells)])
    bending = solution.bending_mpa * keep[: len(model.cells)]
    return replace(
        solution,
        stress_mpa=stress,
        bending_mpa=bending if np.isfinite(bending[model.judged_cells]).all() else None,
        beam_forces=forces if len(forces) else None,
    )
