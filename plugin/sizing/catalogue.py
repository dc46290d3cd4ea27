"""The user's own catalogue of profiles."""

import re
from pathlib import Path

from icebelt.meshing.spreadsheets import table_text
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import parse_profile

_HEADINGS = ("profile", "name")
_CURE = 'Write one profile to a line, such as "HP 280x12".'


def read_catalogue(path: Path, key: str) -> list[str]:
    """One name to a line. A # starts a comment, and further columns are passed over, as is a
    title above the heading."""
    if not path.is_file():
        raise InputError(
            f"{path} cannot be read", key=key, cure="Give its path from the project file."
        )
    lines = [line.partition("#")[0] for line in table_text(path).split("\n")]
    heads = (k for k, line in enumerate(lines) if _first_column(line).lower() in _HEADINGS)
    head = next(heads, -1)
    commas = head >= 0 and "," in lines[head] and not re.search("[;\t]", lines[head])
    names: list[str] = []
    for number, line in enumerate(lines[head + 1 :], start=head + 2):
        if name := _first_column(line, commas):
            try:
                parse_profile(name)
            except InputError as error:
                problem = f"line {number} of {path}: {error.problem}"
                raise InputError(problem, key=key, cure=error.cure) from None
            names.append(name)
    if not names:
        raise InputError(f"{path} holds no profile", key=key, cure=_CURE)
    return names


def _first_column(line: str, commas: bool = False) -> str:
    """A comma between digits may be a decimal one: 11,5 must not become 11. So it ends a name only
    where a heading shows that `commas` part the columns."""
    if quoted := re.match(r'\s*"([^"]*)"', line):
        return quoted[1].strip()
    return re.split("," if commas else r"[;\t]|,(?!\d)", line.strip(" "))[0].strip()
