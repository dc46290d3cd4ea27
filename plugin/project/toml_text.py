"""TOML as people type it: with Windows' paths, pasted spaces, and dates in their own way."""

import json
import re
import tomllib
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from icebelt.meshing.encodings import text_of
from icebelt.meshing.files import is_file, on_disk
from icebelt.meshing.limits import LIST_ITEMS, TOML_DEPTH
from icebelt.project.base import LONGEST_PATH
from icebelt.project.file_keys import PATH_KEYS
from icebelt.rules.errors import InputError

_FILE_KEYS = {"project", *(key for keys in PATH_KEYS.values() for key in keys)}
_TOKEN = re.compile(
    r"""\#[^\n]*+ | "{3}(?:[^"\\]|\\.|"(?!""))*+"{0,5} | '{3}(?:[^']|'(?!''))*+'{0,5}
    | (?P<word> "(?:[^"\\\n]|\\[^\n])*+"? | '[^'\n]*+'? | [^\s"'\#=,\[\]{}]++ )
      (?P<equals> [^\S\n]*+ = )?
    | [\[\]{},=\n] | (?P<space> [^\S\n\t ] )""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:\\|u[0-9A-Fa-f]{4}|U000[0-9A-Fa-f]{5})")
_LOOSE_DATE = re.compile(r"\d{1,4}([/.-])\d{1,2}\1\d{1,4}")


def toml_keys(text: str, path: Path, hint: str) -> dict[str, Any]:
    """Of a mended text. `hint` names the usual slips in its kind of file."""
    try:
        return tomllib.loads(text)
    except ValueError as error:
        cure = f"Correct it there. {hint}"
        raise InputError(f"it is not valid TOML: {error!s:.200}", file=path, cure=cure) from None


def mended(data: bytes, path: Path) -> tuple[str, list[str]]:
    """The text with each file named as it is on this computer, and notes for the user.

    Refuses what is nested so deep that a parser would take long over it.
    """
    text, mender = text_of(data), _Mender(path)
    if "\0" in text:
        raise InputError("it is not a text file", cure="Save it again, as text.", file=path)
    return _TOKEN.sub(mender.token, text), mender.notes


class _Mender:
    def __init__(self, path: Path):
        self.path, self.notes = path, list[str]()
        self.key, self.depth, self.dots, self.files = "", 0, 0, 0

    def token(self, found: re.Match[str]) -> str:
        token, word = found[0], found["word"]
        self._nest(token, word)
        if found["space"]:
            return " "
        if found["equals"]:
            self.key = word.strip("\"'").rpartition(".")[2]
            return word + re.sub(r"[^\t=]", " ", found["equals"][:-1]) + "="
        if word and self.key in _FILE_KEYS and word[0] == word[-1] in "\"'" and len(word) > 2:
            return self._file(word)
        if word and self.key.endswith("date") and _LOOSE_DATE.fullmatch(word):
            return word if re.fullmatch(r"\d{4}-\d\d-\d\d", word) else f'"{word}"'
        return token

    def _nest(self, token: str, word: str | None) -> None:
        self.depth = max(self.depth + (token in ("[", "{")) - (token in ("]", "}")), 0)
        self.dots = self.dots + word.count(".") * (word[0] not in "\"'") if word else 0
        if max(self.depth, self.dots) > TOML_DEPTH:
            problem = f"its brackets, or the parts of a key, go over {TOML_DEPTH} deep"
            raise InputError(problem, file=self.path, cure="Close what is left open.")
        if token == "\n" and not self.depth:
            self.key = ""

    def _file(self, word: str) -> str:
        """In "data\\new.stl" the backslash parts folders, though TOML would see a new line."""
        self.files += 1
        if self.files > LIST_ITEMS or len(word) > LONGEST_PATH:
            return word
        typed, meant = word[1:-1], None
        if word[0] == "'" or "\\" not in _ESCAPE.sub("", typed):
            with suppress(ValueError):
                typed = meant = tomllib.loads(f"name = {word}")["name"]
        name = self._found(plain := typed.replace("\\", "/"))
        return word if meant and name == plain else json.dumps(name, ensure_ascii=False)

    def _found(self, name: str) -> str:
        """Whatever its case. From another computer's drive, by as much of its end as is here."""
        folder, foreign = self.path.parent, PureWindowsPath(name)
        if is_file(folder / name):
            return name
        ends = ["/".join(foreign.parts[k:]) for k in range(1, len(foreign.parts))]
        for each in [name, *(ends if foreign.drive else [])]:
            if file := on_disk(folder, each):
                if each != name:
                    self.notes.append(
                        f"{foreign} is not on this computer, so {file} was read in its place."
                    )
                parts = file.parts[-len(Path(each).parts) :]
                return Path(*parts).as_posix()
        return name
