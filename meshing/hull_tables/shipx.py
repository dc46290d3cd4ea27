"""ShipX's sections: four lines of text and the length; then each section's number, x, count of
points, and pairs of y and z."""

from collections.abc import Iterator

import numpy as np

from icebelt.meshing.cells import at_line, spaced_rows
from icebelt.meshing.hull_tables.loft import Section
from icebelt.rules.arrays import Floats

TEXT_LINES = 4
LEAST_SPAN = 0.85  # of the length between perpendiculars: with less, the file is cut short


def read_shipx(text: str) -> list[Section]:
    figures, sections = _figures(text), []
    first, length = next(figures, (0, 0.0))
    for line, number in figures:
        try:
            (_, x), (at, count) = next(figures), next(figures)
            if count < 2 or count % 1:
                raise at_line(at, f"section {number:g} has {count:g} points", "Give 2 or more.")
            points = np.array([next(figures)[1] for _ in range(2 * int(count))]).reshape(-1, 2)
        except StopIteration:
            raise at_line(line, f"section {number:g} is cut short", "Export it again.") from None
        sections.append(Section(x, _from_keel(points, line)))
    if sections and (span := np.ptp([each.x for each in sections])) < LEAST_SPAN * length:
        problem = f"the ship is {length:g} long, but its sections span only {span:.4g}"
        raise at_line(first, problem, "Export all of them, or correct the length.")
    return sections


def _figures(text: str) -> Iterator[tuple[int, float]]:
    body = "\n" * TEXT_LINES + "\n".join(text.split("\n")[TEXT_LINES:])
    for row in spaced_rows(body):
        yield from ((row.line, row.number(k, "a figure")) for k in range(len(row.cells)))


def _from_keel(points: Floats, line: int) -> Floats:
    """One side, whichever way it runs, and without its deck."""
    y = points[:, 0]
    if min(y.max(), -y.min()) > 1e-3 * np.abs(y).max():
        raise at_line(line, "the section has points on both sides", "Give one side.")
    points = np.c_[np.abs(y), points[:, 1]]
    points = points[::-1] if points[0, 1] > points[-1, 1] else points
    if not np.ptp(points[:, 1]):
        raise at_line(line, "the section has no height", "Leave it out.")
    if points[-1, 0] == 0 < points[-2, 0] and points[-1, 1] - points[-2, 1] < 0.1 * points[-2, 0]:
        points = points[:-1]
    return np.r_[[[0, points[0, 1]]], points]
