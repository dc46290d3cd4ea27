"""Solutions from a CSV of stresses, and the template for one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.cell_shapes import SOLIDS
from icebelt.meshing.formats.units import FORCES_N, LENGTHS_MM
from icebelt.meshing.model import FEModel
from icebelt.postproc import foreign_mesh
from icebelt.postproc.foreign_axes import to_model
from icebelt.postproc.foreign_mesh import listed, other_mesh, require_in_place
from icebelt.postproc.foreign_table import Table, read_table
from icebelt.postproc.foreign_values import Values
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError
from icebelt.solver.export.files import csv_text
from icebelt.solver.solution import Solution

LBF_N, INCH_MM = FORCES_N["lbf"], LENGTHS_MM["in"]
PSI_MPA = LBF_N / INCH_MM**2
TO_MPA = {
    "mpa": 1,
    "n_mm2": 1,
    "pa": 1e-6,
    "kpa": 1e-3,
    "gpa": 1e3,
    "psi": PSI_MPA,
    "ksi": 1e3 * PSI_MPA,
}
TO_N = {"n": 1, "kn": 1e3, "lbf": LBF_N}
TO_NMM = {"nmm": 1, "nm": 1e3, "knm": 1e6, "lbfin": LBF_N * INCH_MM}
TO_MM = {"mm": 1, "m": 1e3}
STRESSES = {
    "global": ("sxx", "syy", "szz", "sxy", "syz", "szx"),
    "nastran": ("nastran_sx", "nastran_sy", "nastran_sxy"),
    "abaqus": ("abaqus_s11", "abaqus_s22", "abaqus_s12"),
}
BEAMS = {"force": (("fx", "fy", "fz"), TO_N), "moment": (("mx", "my", "mz"), TO_NMM)}
SURFACES = {
    "middle": ("", "middle", "mid"),
    "top": ("top", "spos", "z2"),
    "bottom": ("bottom", "sneg", "z1"),
}


def template(model: FEModel, cases: Sequence[LoadCase], stamp: str) -> str:
    """A row to fill in for each case and each judged element; of a solid, for each corner node."""
    if model.is_shell:
        index, numbers, at = model.judged, model.element_numbers, foreign_mesh.centres_mm(model)
    else:
        corners = model.cells[:, : SOLIDS[model.cell_type].corners]
        index, numbers, at = np.unique(corners), model.node_numbers, model.points_mm
    blank = [f"{name}_mpa" for name in STRESSES["global"]]
    if model.judged.max() >= len(model.cells):
        blank += [f"{name}_{next(iter(to))}" for names, to in BEAMS.values() for name in names]
    kinds = (
        np.where(index < len(model.cells), "shell", "beam")
        if model.is_shell
        else ["node"] * len(index)
    )
    rows = [
        [numbers.label(k), *[""] * len(blank), kind, int(numbers.ids[k]), *point, stamp]
        for k, kind, point in zip(index, kinds, (at[index].round(2) + 0.0).tolist(), strict=True)
    ]
    head = ["case", _key(model), *blank, "kind", "number_in_deck", "x_mm", "y_mm", "z_mm", "stamp"]
    return csv_text([head, *([case.name, *row] for case in cases for row in rows)])


def _key(model: FEModel) -> str:
    return "element" if model.is_shell else "node"


def read_csv_solutions(path: Path, model: FEModel, cases: Sequence[LoadCase]) -> list[Solution]:
    table = read_table(path, ("case", _key(model)))
    case, index = cases_in(table, [c.name for c in cases]), indices(table, model)
    _require_places(table, model, index)
    values = Values(model, cases)
    for part, rows, found in (*_stresses(table, model, index), *_beam_forces(table)):
        keys = case[rows] * (index.max() + 1) + index[rows]
        again = np.setdiff1d(np.arange(len(rows)), np.unique(keys, return_index=True)[1])
        if len(again):
            problem = f"an earlier line has this case and {_key(model)} too"
            cure = "Give one row at its centre, or a top and a bottom one in a column `surface`."
            raise table.error(
                rows[again[0]], problem, cure if model.is_shell else "Give their mean."
            )
        values.put(part, case[rows], index[rows], found)
    return values.solutions()


def _whole(cell: str) -> str:
    """Some programs write 12 as 12.0."""
    whole = re.fullmatch(r"(\d+)([.,]0*)?", cell, re.ASCII)
    return whole[1].lstrip("0") or "0" if whole else cell


def _looked_up(table: Table, column: str, known: Mapping[str, int]) -> Ints:
    """-1 where the cell is none of those known."""
    cells = table.text(column)
    found = {cell: known.get(_whole(cell.lower()), -1) for cell in set(cells)}
    return np.array([found[cell] for cell in cells])


def cases_in(table: Table, names: Sequence[str]) -> Ints:
    known = {f"{start}{name}": n for n, name in enumerate(names) for start in ("", "ice-")}
    case = _looked_up(table, "case", known)
    if case.min() < 0:
        problem = f"there is no load case {table.text('case')[case.argmin()]!r}"
        cure = f"Use the numbers of the load cases: {listed(names)}."
        raise table.error(int(case.argmin()), problem, cure)
    return case


def indices(table: Table, model: FEModel) -> Ints:
    """By the labels of the user's file if any cell names an instance, and else by our decks'."""
    what, numbers = _key(model), model.element_numbers if model.is_shell else model.node_numbers
    cells = table.text(what)
    labelled = numbers.instances and any("." in _whole(cell) for cell in set(cells))
    labels = map(numbers.label, range(len(numbers.ids))) if labelled else map(str, numbers.ids)
    index = _looked_up(table, what, {label.lower(): k for k, label in enumerate(labels)})
    if index.min() < 0:
        strange = dict.fromkeys(repr(cells[row]) for row in np.flatnonzero(index < 0))
        line = table.lines[index.argmin()]
        raise other_mesh(f"the model has no {what} {listed(strange)}, from line {line}")
    return index


def columns(table: Table, names: Sequence[str], units: Mapping[str, float]) -> Floats | None:
    """(rows, names), in our units. None if the table has none of them, or they are empty."""
    each = []
    for name in names:
        spellings = {name, name.replace("szx", "sxz")}
        given = [(f"{s}_{unit}", to) for s in spellings for unit, to in units.items()]
        found = [table.numbers(column) * to for column, to in given if column in table.names]
        found = [values for values in found if not np.isnan(values).all()]
        if len(found) > 1:
            raise InputError(f"it has two columns of {name}", cure="Remove one.")
        each += found
        if not found:
            lacking = name
    if 0 < len(each) < len(names):
        cure = f"Give {', '.join(names)}, each ending in one of _{', _'.join(units)}."
        raise InputError(f"it has no values of {lacking}", cure=cure)
    return np.stack(each, axis=1) if each else None


def _filled(table: Table, values: Floats) -> Ints:
    """The rows that have these values."""
    empty = np.isnan(values)
    if (partly := empty.any(axis=1) & ~empty.all(axis=1)).any():
        raise table.error(int(partly.argmax()), "a value is missing", "Give it, even if it is 0.")
    return np.flatnonzero(~empty.any(axis=1))


def _require_places(table: Table, model: FEModel, index: Ints) -> None:
    if (at := columns(table, "xyz", TO_MM)) is None:
        return
    slack = 10 * foreign_mesh.slack_mm(model)  # a spreadsheet may have rounded them
    if model.is_shell:
        off = np.linalg.norm(at - foreign_mesh.centres_mm(model)[index], axis=1)
        require_in_place(model.element_numbers, "element", index, off > slack[index])
    else:
        off = np.linalg.norm(at - model.points_mm[index], axis=1)
        require_in_place(model.node_numbers, "node", index, off > np.median(slack))


def _stresses(table: Table, model: FEModel, index: Ints) -> Iterator[tuple[str, Ints, Floats]]:
    """Each surface, its rows, and their stresses along the model's axes."""
    kinds = STRESSES if model.is_shell else {"global": STRESSES["global"]}
    found = {axes: columns(table, names, TO_MPA) for axes, names in kinds.items()}
    given = [(axes, values) for axes, values in found.items() if values is not None]
    if len(given) != 1:
        choices = "; or ".join(", ".join(f"{n}_mpa" for n in names) for names in kinds.values())
        cure = f"Fill in {choices}. In place of mpa the unit may be {', '.join([*TO_MPA][1:])}."
        raise InputError(f"it has {'two kinds of' if given else 'no'} stresses", cure=cure)
    ((axes, stress),) = given
    rows = _filled(table, stress)
    if axes == "global":
        stress = stress[rows]
    else:
        rows = rows[index[rows] < len(model.cells)]
        stress, doubtful = to_model(axes, model, index[rows], stress[rows])
        if len(unsure := np.intersect1d(index[rows][doubtful], model.judged)):
            labels = listed(map(model.element_numbers.label, unsure))
            problem = f"the axes that {axes.title()} gives element {labels} are not certain"
            raise InputError(problem, cure="Give the stresses along the model's x, y and z.")
    surface = _surfaces(table)[rows]
    for k, name in enumerate(SURFACES):
        yield name, rows[surface == k], stress[surface == k]


def _surfaces(table: Table) -> Ints:
    if "surface" not in table.names:
        return np.zeros(len(table.rows), int)
    known = {word: k for k, words in enumerate(SURFACES.values()) for word in words}
    surface = _looked_up(table, "surface", known)
    if surface.min() < 0:
        problem = f"there is no surface {table.text('surface')[surface.argmin()]!r}"
        raise table.error(int(surface.argmin()), problem, f"Use {', '.join(SURFACES)}.")
    return surface


def _beam_forces(table: Table) -> Iterator[tuple[str, Ints, Floats]]:
    for part, (names, units) in BEAMS.items():
        if (values := columns(table, names, units)) is not None:
            rows = _filled(table, values)
            yield part, rows, values[rows]
