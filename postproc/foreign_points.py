"""Stresses at the points of a solid that icebelt has not meshed, from .frd, .vtu and CSV files."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import meshio
import numpy as np
import scipy

from icebelt.meshing.cell_shapes import SOLIDS
from icebelt.meshing.files import format_of
from icebelt.meshing.model import FEModel
from icebelt.postproc import foreign_csv, foreign_vtu
from icebelt.postproc.foreign_csv import STRESSES, TO_MM, TO_MPA
from icebelt.postproc.foreign_frd import whole_frd
from icebelt.postproc.foreign_mesh import DIGITS, listed
from icebelt.postproc.foreign_table import Table, read_table
from icebelt.postproc.frd import WEDGE15
from icebelt.postproc.result_files import SUFFIXES
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.rules.errors import InputError, located

CASES = range(1, 6)
_ARRAY = re.compile(rf"case_([1-5])_stress_({'|'.join(TO_MPA)})", re.IGNORECASE)
_AS_BRICK = [0, 1, 2, 2, 3, 4, 5, 5]
_WEDGES = {"wedge": _AS_BRICK, WEDGE15: [*_AS_BRICK, 6, 7, 2, 8, 9, 10, 5, 11, 12, 13, 14, 14]}
_SAME_POINTS = "Give every load case at the same points, on the undeformed blade."


@dataclass(frozen=True)
class PointStresses:
    """Along the files' axes. A stress is NaN at a point that its file leaves out."""

    points: Floats
    length_mm: float | None  # of their unit, where the file says it
    stress_mpa: dict[int, Floats]  # by load case; of one .frd, by step and in its own unit
    origins: dict[int, str]  # where each was found
    cells: list[meshio.CellBlock] = field(default_factory=list)
    held: Mask | None = None  # the points that never move, where the file shows it

    @cached_property
    def solids(self) -> list[Ints]:
        """The cells of each kind. A wedge is a brick with one face collapsed."""
        by_size: dict[int, list[Ints]] = {}
        for block in (b for b in self.cells if b.type in SOLIDS or b.type in _WEDGES):
            cells = block.data[:, _WEDGES[block.type]] if block.type in _WEDGES else block.data
            by_size.setdefault(cells.shape[1], []).append(cells.astype(int))
        return [np.concatenate(blocks) for blocks in by_size.values()]


def read_point_stresses(
    paths: Sequence[Path], steps: Sequence[int], unit: str | None, model: FEModel | None
) -> PointStresses:
    """`steps` has the load case of each step of the .frd files, or 0, and `unit` is theirs. The
    nodes of `model` place the rows of a CSV that has no coordinates."""
    files = []
    for path in paths:
        if format_of(path) not in SUFFIXES:
            cure = f"Its name must end in one of {', '.join(SUFFIXES)}."
            raise InputError(f"the format of {path.name} is not known", key="stresses", cure=cure)
        with located(file=path):
            read = {".frd": _frd, ".vtu": _vtu}.get(format_of(path))
            files.append((path, read(path) if read else _csv(path, model)))
    whole, *others = _by_case(files, steps, unit)
    for other in others:
        whole = _joined(whole, other)
    return whole


def _by_case(
    files: list[tuple[Path, PointStresses]], steps: Sequence[int], unit: str | None
) -> Iterator[PointStresses]:
    """An .frd names neither its load cases nor its units, so nothing is taken for granted."""
    stepped = {path: found for path, found in files if format_of(path) == ".frd"}
    there = [origin for found in stepped.values() for origin in found.origins.values()]
    if stepped and len(steps) != len(there):
        problem = f"it has {len(steps)} numbers, for {len(there)} steps with stresses"
        cure = f"Give the load case of each, or 0 to skip it, in this order: {'; '.join(there)}."
        raise InputError(problem, key="stress_cases", cure=cure)
    if stepped and unit is None:
        cure = 'An .frd has no units. Give "MPa" for a deck in mm and N, or "Pa" for m and N.'
        raise InputError("it is missing", key="stress_unit", cure=cure)
    numbers = iter(steps)
    for path, found in files:
        if path in stepped and unit:
            cases = {case: step for step in found.origins if (case := next(numbers))}
            stress = {n: found.stress_mpa[step] * TO_MPA[unit.lower()] for n, step in cases.items()}
            origins = {n: f"{found.origins[step]}, in {unit}" for n, step in cases.items()}
            found = replace(found, stress_mpa=stress, origins=origins)
        yield found


def _joined(first: PointStresses, other: PointStresses) -> PointStresses:
    for case in first.origins.keys() & other.origins.keys():
        problem = f"load case {case} is both {first.origins[case]} and {other.origins[case]}"
        raise InputError(problem, key="stresses", cure="Give each once.")
    order, slack = np.arange(len(other.points)), 2 * DIGITS * np.abs(first.points).max()
    alike = first.points.shape == other.points.shape
    if alike and np.abs(first.points - other.points).max() > slack:
        away, order = scipy.spatial.KDTree(other.points).query(first.points)
        alike = away.max() <= slack
    if not alike:
        problem = "its files do not all hold the same points, in the same unit"
        raise InputError(problem, key="stresses", cure=_SAME_POINTS)
    stress = first.stress_mpa | {case: values[order] for case, values in other.stress_mpa.items()}
    return replace(first, stress_mpa=stress, origins=first.origins | other.origins)


def _frd(path: Path) -> PointStresses:
    mesh = whole_frd(path)
    steps = [int(name[7:]) for name in mesh.point_data if re.fullmatch(r"STRESS:\d+", name)]
    if not steps:
        raise InputError("it holds no stresses", cure="Solve it with S under *EL FILE.")
    moved = [values[:, :3] for name, values in mesh.point_data.items() if name.startswith("DISP:")]
    return PointStresses(
        mesh.points,
        None,
        {step: mesh.point_data[f"STRESS:{step}"] for step in steps},
        {step: f"step {step} of {path.name}" for step in steps},
        mesh.cells,
        (np.array(moved) == 0).all(axis=(0, 2)) if moved else None,
    )


def _vtu(path: Path) -> PointStresses:
    mesh, stress, origins = foreign_vtu.whole_vtu(path), {}, dict[int, str]()
    for name, array in mesh.point_data.items():
        if named := _ARRAY.fullmatch(name):
            if (case := int(named[1])) in origins:
                raise InputError(f"it has two arrays of load case {case}", cure="Remove one.")
            values = foreign_vtu.sized(name, array, 6).astype(float)
            stress[case] = TO_MPA[named[2].lower()] * values
            origins[case] = f"{name} of {path.name}"
    if not stress:
        others = listed(mesh.point_data) or "others"
        raise InputError(
            f"it has no point array such as case_1_stress_mpa, only {others}",
            cure="Name one so for each load case. The stresses of cells miss the surface's peak.",
        )
    return PointStresses(mesh.points.astype(float), None, stress, origins, mesh.cells)


def _csv(path: Path, model: FEModel | None) -> PointStresses:
    table = read_table(path, ["case"])
    names = [str(case) for case in CASES]
    case = foreign_csv.cases_in(table, names) + CASES.start
    stress = _whole(table, STRESSES["global"], TO_MPA)
    if model and "node" in table.names and foreign_csv.columns(table, "xyz", TO_MM) is None:
        at = model.points_mm[foreign_csv.indices(table, model)]
    else:
        at = _whole(table, "xyz", TO_MM)
    points, index = np.unique(at, axis=0, return_inverse=True)
    cases = {n: _of_case(table, n, case == n, index, stress) for n in np.unique(case).tolist()}
    return PointStresses(points, 1.0, cases, {n: f"case {n} of {path.name}" for n in cases})


def _whole(table: Table, names: Sequence[str], units: dict[str, float]) -> Floats:
    if (values := foreign_csv.columns(table, names, units)) is None:
        cure = f"Give each a column, whose name ends in one of _{', _'.join(units)}."
        raise InputError(f"it has no values of {', '.join(names)}", cure=cure)
    if (empty := ~np.isfinite(values).all(axis=1)).any():
        raise table.error(int(empty.argmax()), "a value is missing", "Give it, even if it is 0.")
    return values


def _of_case(table: Table, case: int, chosen: Mask, index: Ints, stress: Floats) -> Floats:
    rows = np.flatnonzero(chosen)
    present, first = np.unique(index[rows], return_index=True)
    if len(present) < len(rows):
        problem = "an earlier line has this case and point too"
        cure = "Give each point once, with the mean of its elements and enough digits to place it."
        raise table.error(int(np.delete(rows, first)[0]), problem, cure)
    if len(present) <= index.max():
        row = int(np.isin(index, present).argmin())
        raise table.error(row, f"load case {case} has no row at this point", _SAME_POINTS)
    return stress[rows[first]]
