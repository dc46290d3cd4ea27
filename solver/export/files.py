"""The files that take a model and its load cases to another solver."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.solver.deck import plain_name
from icebelt.solver.export import nastran_cards, steps
from icebelt.solver.export.abaqus import abaqus_deck
from icebelt.solver.export.nastran import nastran_deck

FORMATS = ("calculix", "abaqus", "nastran")


def export(model: FEModel, cases: Sequence[LoadCase], format: str, stamp: str) -> dict[str, str]:
    """Each file's text, by its name. CalculiX's whole decks are not among them."""
    stem, sets = plain_name(model.name), []
    if format == "nastran":
        sets = nastran_cards.load_sets(model, cases, stem)
        files = nastran_cards.includes(model, cases, stamp, sets)
        files[".bdf"] = nastran_deck(model, cases, stamp, sets)
    else:
        files = steps.includes(model, cases, stamp, abaqus=format == "abaqus")
        if format == "abaqus":
            files[".inp"] = abaqus_deck(model, cases, stamp)
    texts = {f"{stem}{end}": "\n".join([*lines, ""]) for end, lines in files.items()}
    return texts | {f"{stem}-cases.csv": _case_table(model, cases, sets)}


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""

    def inert(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        formula = cell.lstrip().startswith(("=", "+", "-", "@", "'"))
        return "'" * formula + cell.replace("\r", "\n")  # the writer would not quote a bare CR

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue()


def _case_table(model: FEModel, cases: Sequence[LoadCase], sets: Sequence[int]) -> str:
    """The position is the centre of the load, and the moment is about the origin."""
    resultant = ["force_kn", "fx_kn", "fy_kn", "fz_kn"]
    figures = ["x_m", "y_m", "z_m", *resultant, "mx_knm", "my_knm", "mz_knm"]
    head = ["case", "load_set" if sets else "step", *figures, "clause", "description"]
    rows: list[Sequence[object]] = [head]
    for number, case in zip(sets or range(1, len(cases) + 1), cases, strict=True):
        points, forces = model.points_mm[case.nodes] / 1000, case.forces_n / 1000
        centre = np.average(points, axis=0, weights=forces @ case.resultant_n)
        moment = np.cross(points, forces).sum(axis=0)
        values = np.r_[centre, case.force_kn, forces.sum(axis=0), moment].round(4) + 0.0
        rows.append([case.name, number, *values.tolist(), case.clause, case.description])
    return csv_text(rows)
