"""The user's own catalogue of profiles."""

import codecs
import re
from pathlib import Path

from icebelt.rules.errors import InputError
from icebelt.rules.profiles import parse_profile

_CURE = 'Write one profile to a line, such as "HP 280x12".'


def read_catalogue(path: Path, key: str) -> list[str]:
    """One name to a line. A # starts a comment, and further columns are passed over."""
    try:
        data = path.read_bytes()
    except OSError as error:
        problem = f"{path} cannot be read ({error.strerror})"
        cure = "Give its path from the project file."
        raise InputError(problem, key=key, cure=cure) from None
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    lines = data.decode("utf-16" if utf16 else "utf-8-sig", "replace").splitlines()
    names: list[str] = []
    for number, line in enumerate(lines, start=1):
        name = _first_column(line.partition("#")[0])
        if name and (names or name.lower() not in ("profile", "name")):
            try:
                parse_profile(name)
            except InputError as error:
                problem = f"line {number} of {path}: {error.problem}"
                raise InputError(problem, key=key, cure=error.cure) from None
            names.append(name)
    if not names:
        raise InputError(f"{path} holds no profile", key=key, cure=_CURE)
    return names


def _first_column(line: str) -> str:
    """A comma between digits may be a decimal one, so it ends no name: 11,5 must not become 11."""
    if quoted := re.match(r'\s*"([^"]*)"', line):
        return quoted[1].strip()
    return re.split(r"[;\t]|,(?!\d)", line.strip(" "))[0].strip()
