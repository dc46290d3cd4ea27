"""The study file."""

import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationError

from icebelt.meshing.encodings import text_of
from icebelt.project.base import Section
from icebelt.rules.errors import InputError

STUDY_FILE = "study.toml"
Keys = dict[str, Any]


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | dict) else value


class Plot(Section):
    x: str
    y: Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)]


class StudyFile(Section):
    project: str = "project.toml"
    command: Literal["rules", "run", "size"] = "run"
    solver: Literal["auto", "calculix", "builtin"] = "auto"
    reports: bool = False
    columns: Annotated[list[str], BeforeValidator(_listed)] = Field(default_factory=list)
    grid: Keys = Field(default_factory=dict)
    together: Annotated[list[Keys], BeforeValidator(_listed)] = Field(default_factory=list)
    case: Annotated[list[Keys], BeforeValidator(_listed)] = Field(default_factory=list)
    plot: Annotated[list[Plot], BeforeValidator(_listed)] = Field(default_factory=list)


def study_file(path: str | Path) -> Path:
    """The path itself or, for a folder, the study.toml in it."""
    return Path(path) / STUDY_FILE if Path(path).is_dir() else Path(path)


def read_study(path: Path) -> StudyFile:
    cure = "Check the path. `icebelt init DIR --sample study` makes a study to start from."
    try:
        keys = tomllib.loads(read_text(path, cure))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = 'Correct it there. A key with brackets needs quotes: "structure[side].plate_mm".'
        raise InputError(f"it is not valid TOML: {error}", file=path, cure=cure) from None
    if "ship" in keys and not keys.keys() & {"project", "grid", "together", "case"}:
        cure = "Name a study file, whose `project` is this one."
        raise InputError("it is a project, and not a study", file=path, cure=cure)
    try:
        return StudyFile.model_validate(keys)
    except ValidationError as error:
        raise _explained(error, path) from None


def read_text(path: Path, cure: str = "Check the path.") -> str:
    try:
        return text_of(path.read_bytes())
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})", file=path, cure=cure) from None


def nearest(word: str, known: Iterable[str], spelt: str = "{}") -> str:
    """The cure for a word that is not known. `spelt` puts the right one in its setting."""
    known = list(known)
    if near := get_close_matches(word, known, n=1, cutoff=0.5):
        return f"Did you mean `{spelt.replace('{}', near[0], 1)}`?"
    return f"Use one of {', '.join(known[:60])}." if known else "Remove it."


def _explained(error: ValidationError, path: Path) -> InputError:
    fault = min(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    where = fault["loc"]
    key = "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in where).lstrip(".")
    if fault["type"] == "extra_forbidden":
        cure = nearest(str(where[-1]), (Plot if len(where) > 1 else StudyFile).model_fields)
        return InputError("there is no such key", key=key, file=path, cure=cure)
    if fault["type"] == "missing":
        return InputError("it is missing", key=key, file=path, cure="Add it.")
    cure = fault["msg"].replace("Input should", "It should").replace("dictionary", "table")
    return InputError(f"{fault['input']!r:.80} is not valid", key=key, file=path, cure=f"{cure}.")
