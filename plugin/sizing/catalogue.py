"""The user's own catalogue of profiles."""

import re
from collections.abc import Iterator
from pathlib import Path

from icebelt.meshing.cells import at_line, lines_of, split_line
from icebelt.meshing.files import is_file
from icebelt.meshing.limits import LIST_ITEMS
from icebelt.meshing.spreadsheets import shape_table
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import parse_profile

_HEADINGS = ("profile", "name")
_CURE = 'Write one profile to a line, such as "HP 280x12", or head their column `profile`.'


def read_catalogue(path: Path, key: str) -> list[str]:
    """One name to a line, in the column headed `profile` or else the first. A # starts a comment,
    and a title above the heading is passed over."""
    if not is_file(path):
        cure = "Give a file's path from the project file."
        raise InputError(f"{path} cannot be read", key=key, cure=cure)
    try:
        with shape_table(path) as text:
            return _names(text)
    except InputError as error:
        where = f"{error.key} of {path}: " if error.key else f"{path}: "
        raise InputError(where + error.problem, key=key, cure=error.cure) from None


def _names(text: str) -> list[str]:
    names = []
    for line, name in _column([line.partition("#")[0] for line in lines_of(text)]):
        try:
            parse_profile(name)
        except InputError as error:
            raise at_line(line, error.problem, error.cure) from None
        names.append(name)
        if len(names) > LIST_ITEMS:
            raise InputError(f"it holds over {LIST_ITEMS:,} profiles", cure="Leave some out.")
    if not names:
        raise InputError("it holds no profile", cure=_CURE)
    return names


def _column(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Each name with its line's number. A comma between digits may be a decimal one, and 11,5 must
    not become 11: only a heading shows which it is."""
    if not (heading := _heading(lines)):
        names = (re.split(r"[;\t]|,(?!\d)", line.strip(" "))[0].strip(' "') for line in lines)
        yield from ((number, name) for number, name in enumerate(names, 1) if name)
        return
    head, delimiter, column = heading
    width = len(split_line(lines[head], delimiter))
    for number, line in enumerate(lines[head + 1 :], start=head + 2):
        cells = [cell.strip() for cell in split_line(line, delimiter)]
        if any(cells[width:]):
            problem = f"it has {len(cells)} cells, and line {head + 1} names {width}"
            raise at_line(number, problem, "Mend the line. With decimal commas, use semicolons.")
        if any(cells[column : column + 1]):
            yield number, cells[column].replace(",", ".")


def _heading(lines: list[str]) -> tuple[int, str, int] | None:
    """Its place among the lines, the delimiter, and the names' column."""
    for heading in _HEADINGS:
        for head in (k for k, line in enumerate(lines) if heading in line.lower()):
            delimiter = next((mark for mark in ";\t," if mark in lines[head]), ";")
            cells = [cell.strip().lower() for cell in split_line(lines[head], delimiter)]
            if heading in cells:
                return head, delimiter, cells.index(heading)
    return None
