"""A table of half-breadths: a row for each station, and a column for each waterline."""

import re
from collections.abc import Sequence

import numpy as np

from icebelt.meshing.cells import Row, at_line, delimited_rows
from icebelt.meshing.hull_tables.loft import LEAST_SECTIONS, require_sections
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError

Positions = float | Sequence[float] | None  # each one's, or the spacing of their numbers
_Label = tuple[Row, int]  # a cell
LEAST_WATERLINES = 3
SLIP = 0.25  # of the half-breadth amidships: no figure stands so far from all four around it
_LABEL = re.compile(  # the dash of WL-2 is no sign
    r"(?P<word>[A-Za-z.]+-?[ =_]*)?(?P<sign>-?)"
    r"(?:(?P<plain>\d+(?:[.,]\d+)?)|(?:(?P<whole>\d{1,3}) )?(?P<over>[1357])/(?P<under>[248]))"
    r"(?: ?[A-Za-z]+)?"
)
_WATERLINE = re.compile(r"W\.?L|waterline", re.IGNORECASE)
_X = re.compile(r"x(?![A-Za-z])", re.IGNORECASE)
_NO_HULL = ("", "-", "--")
_HEAD_CURE = "Head a column for each waterline, and start a row for each station."


def read_offsets(
    text: str, metres: float, stations_m: Positions, waterlines_m: Positions
) -> tuple[Floats, Floats, Floats]:
    """Rising x and z, and the half-breadths by both, in metres.

    Where its corner says x, the table's own labels are positions. Else they only count.
    """
    head, rows = _head_and_body(delimited_rows(text))
    require_sections(max(len(rows), LEAST_SECTIONS))  # in a turned table they are waterlines
    cornered = len(head.cells) >= max(len(row.cells) for row in rows)
    labels = [(row, 0) for row in rows], [(head, k) for k in range(cornered, len(head.cells))]
    y = np.array([_breadths(row, len(labels[1])) for row in rows])
    _refuse_slip(y, rows)
    if any(_WATERLINE.search(row.cell(0)) for row in rows):
        labels, y = labels[::-1], y.T
    own = metres if _X.match(head.cell(0)) else None
    x = _positions("stations_m", labels[0], stations_m, own)
    z = _positions("waterlines_m", labels[1], waterlines_m, own)
    if len(z) < LEAST_WATERLINES:
        raise InputError(f"it has {len(z)} waterlines", cure=f"Give {LEAST_WATERLINES} or more.")
    return np.sort(x), np.sort(z), metres * y[np.ix_(np.argsort(x), np.argsort(z))]


def _head_and_body(rows: Sequence[Row]) -> tuple[Row, Sequence[Row]]:
    """The heading stands over the first row of figures, unless it is one: then its corner is no
    station's number. Titles stand above it."""
    width = max((len(row.cells) for row in rows if row.figures >= LEAST_WATERLINES), default=0)
    for k, row in enumerate(rows if width else []):
        if _is_label(row, 0) and len(row.cells) == width and _holds_figures(row):
            if k and len(rows[k - 1].cells) >= width - 1:
                return rows[k - 1], rows[k:]
            raise at_line(row.line, "no row above it names the waterlines", _HEAD_CURE)
        labels = sum(_is_label(row, column) for column in range(len(row.cells)))
        if labels >= max(LEAST_WATERLINES, width / 2) and rows[k + 1 :]:
            return row, rows[k + 1 :]
    raise InputError("it is no table of half-breadths", cure=_HEAD_CURE)


def _is_label(row: Row, column: int) -> bool:
    return row.numeric(column) or bool(_LABEL.fullmatch(row.cell(column)))


def _holds_figures(row: Row) -> bool:
    return all(row.numeric(k) or row.cell(k) in _NO_HULL for k in range(1, len(row.cells)))


def _breadths(row: Row, count: int) -> list[float]:
    if len(row.cells) > count + 1:
        raise at_line(row.line, f"it has more than {count} half-breadths", "Head every column.")
    known = {k for k in range(1, count + 1) if row.cell(k) not in _NO_HULL}
    found = [row.number(k, "a half-breadth") if k in known else 0.0 for k in range(1, count + 1)]
    if min(found) < 0:
        raise at_line(row.line, "a half-breadth is negative", "Give 0 where there is no hull.")
    if known and len(known) <= count - min(known):
        cure = "Fill it in, or give 0 where there is no hull."
        raise at_line(row.line, "a half-breadth is missing after one that is given", cure)
    return found


def _refuse_slip(y: Floats, rows: Sequence[Row]) -> None:
    """Such as 81.2 or 0.812 for 8.12."""
    if not y.any():
        raise InputError("it holds no half-breadth above 0", cure="Fill them in, as plain numbers.")
    padded = np.pad(y, 1, "reflect")
    around = np.array([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]])
    off = y - around.max(axis=0)
    off[1:-1, 1:-1] = np.maximum(off, around.min(axis=0) - y)[1:-1, 1:-1]  # an edge may be low
    k, column = np.unravel_index(off.argmax(), off.shape)
    if off[k, column] > SLIP * np.percentile(y[y > 0], 90):
        beside = around[:, k, column]
        problem = f"a half-breadth is {y[k, column]:g}, and those around it are "
        problem += f"{beside.min():g} to {beside.max():g}"
        raise at_line(rows[k].line, problem, "Correct it, and mind its decimal mark.")


def _positions(key: str, labels: Sequence[_Label], given: Positions, own: float | None) -> Floats:
    """`own` is the length of the labels' unit, if they are positions."""
    what = key.removesuffix("_m")
    if isinstance(given, Sequence):
        if len(given) != len(labels):
            problem = f"it has {len(labels)} {what}, but hull.{key} lists {len(given)}"
            raise InputError(problem, cure="Give one position for each, in the table's order.")
        found = np.array(given, float)
    elif spacing := given or own:
        numbers = np.array([_number(*label, key) for label in labels])
        named = [row.cell(k) for row, k in labels if row.cell(k)[0].isalpha()]
        if not given and named and (np.abs(np.diff(numbers)) == 1).all():
            cure = f"Give their spacing in hull.{key}."
            raise InputError(f"{named[-1]!r} may be a position, or only a number", cure=cure)
        found = spacing * numbers
    else:
        cure = f"Give hull.{key}: a list, or their spacing. Or head the first column x."
        raise InputError(f"it does not say where its {what} lie", cure=cure)
    steps, least = np.diff(found), 1e-9 * np.ptp(found)
    if not ((steps > least).all() or (steps < -least).all()):
        raise InputError(f"its {what} are not in order", cure="Sort them, and give each once.")
    return found


def _number(row: Row, column: int, key: str) -> float:
    """From such as 7.3, WL-2, St 9 1/2 or 1.5 m."""
    if row.numeric(column):
        return _figure(row, row.cell(column))
    if not (found := _LABEL.fullmatch(label := row.cell(column))):
        cure = f"Number it, or list every position in hull.{key}."
        raise at_line(row.line, f"{label!r:.60} gives no position", cure)
    if found["plain"]:
        figure = _figure(row, found["plain"])
    else:
        figure = int(found["whole"] or 0) + int(found["over"]) / int(found["under"])
    return -figure if found["sign"] else figure


def _figure(row: Row, text: str) -> float:
    """A label is text, which keeps its decimal mark in any locale. Only 1,500 needs the table's."""
    mark = row.mark if re.match(r"-?[1-9]\d{0,2}[.,]\d{3}\b", text) else ",."["," not in text]
    return Row(row.line, [text], mark).number(0, "a position")
