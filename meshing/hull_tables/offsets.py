"""A table of half-breadths: a row for each station, and a column for each waterline."""

import re
from collections.abc import Sequence

import numpy as np
import scipy

from icebelt.meshing.cells import Row, at_line, delimited_rows
from icebelt.meshing.hull_tables.loft import Section
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

Positions = float | Sequence[float] | None  # each one's, or the spacing of their numbers
LEAST_WATERLINES, BETWEEN = 3, 12
_LABEL = re.compile(r"(?:[A-Za-z]+[ .=_-]*)?(-?\d+(?:[.,]\d+)?)(?: ?[A-Za-z]+)?")
_WATERLINE = re.compile(r"W\.?L|waterline", re.IGNORECASE)
_X = re.compile(r"x(?![A-Za-z])", re.IGNORECASE)
_NO_HULL = ("", "-", "--")


def read_offsets(
    text: str, metres: float, stations_m: Positions, waterlines_m: Positions
) -> list[Section]:
    """Where its corner says x, the table's own labels are positions. Else they only count."""
    head, rows = _head_and_body(delimited_rows(text))
    columns = head.cells[1:] if len(head.cells) >= max(len(r.cells) for r in rows) else head.cells
    labels = [row.cell(0) for row in rows], columns
    y = metres * np.array([_breadths(row, len(columns)) for row in rows])
    if any(map(_WATERLINE.search, labels[0])):
        labels, y = labels[::-1], y.T
    own = metres if _X.match(head.cell(0)) else None
    x = _positions("stations_m", labels[0], own if stations_m is None else stations_m)
    z = _positions("waterlines_m", labels[1], own if waterlines_m is None else waterlines_m)
    if len(z) < LEAST_WATERLINES:
        raise InputError(f"it has {len(z)} waterlines", cure=f"Give {LEAST_WATERLINES} or more.")
    order = np.argsort(z)
    return [Section(at, _curve(each[order], z[order])) for at, each in zip(x, y, strict=True)]


def _head_and_body(rows: Sequence[Row]) -> tuple[Row, Sequence[Row]]:
    """Titles stand above the heading, which is the first row with a label for each waterline."""
    for k, row in enumerate(rows[:-1]):
        if sum(bool(_LABEL.fullmatch(cell)) for cell in row.cells) >= LEAST_WATERLINES:
            return row, rows[k + 1 :]
    cure = "Head a column for each waterline, and start a row for each station."
    raise InputError("it is no table of half-breadths", cure=cure)


def _breadths(row: Row, count: int) -> list[float]:
    if len(row.cells) > count + 1:
        raise at_line(row.line, f"it has more than {count} half-breadths", "Head every column.")
    known = [k for k in range(1, count + 1) if row.cell(k) not in _NO_HULL]
    found = [row.number(k, "a half-breadth") if k in known else 0.0 for k in range(1, count + 1)]
    if min(found) < 0:
        raise at_line(row.line, "a half-breadth is negative", "Give 0 where there is no hull.")
    if known and known != [*range(known[0], count + 1)]:
        cure = "Fill it in, or give 0 where there is no hull."
        raise at_line(row.line, "a half-breadth is missing after one that is given", cure)
    return found


def _positions(key: str, labels: Sequence[str], given: Positions) -> Floats:
    what = key.removesuffix("_m")
    if given is None:
        cure = f"Give hull.{key}: a list, or their spacing. Or head the first column x."
        raise InputError(f"it does not say where its {what} lie", cure=cure)
    if isinstance(given, Sequence):
        if len(given) != len(labels):
            problem = f"it has {len(labels)} {what}, but hull.{key} lists {len(given)}"
            raise InputError(problem, cure="Give one position for each, in the table's order.")
        found = np.array(given, float)
    else:
        found = given * np.array([_number(label, key) for label in labels])
    if not ((np.diff(found) > 0).all() or (np.diff(found) < 0).all()):
        raise InputError(f"its {what} are not in order", cure="Sort them, and give each once.")
    return found


def _number(label: str, key: str) -> float:
    if not (found := _LABEL.fullmatch(label)):
        cure = f"Number it, or list every position in hull.{key}."
        raise InputError(f"{label!r} gives no position", cure=cure)
    return float(found[1].replace(",", "."))


def _curve(y: Floats, z: Floats) -> Floats:
    """It leaves the centreline at the last waterline that has no hull. With none at all, it is an
    upright stem or stern."""
    first = max(int((y > 0).argmax()) - 1, 0)
    heights = np.interp(np.arange(first, len(z) - 1 + 1e-9, 1 / BETWEEN), range(len(z)), z)
    side = np.c_[scipy.interpolate.PchipInterpolator(z[first:], y[first:])(heights), heights]
    return np.r_[[[0, z[first]]], side]
