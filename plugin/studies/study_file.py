"""The study file."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationError

from icebelt.meshing.files import is_folder
from icebelt.project.base import Section
from icebelt.project.faults import explained
from icebelt.project.reader import content_of
from icebelt.project.toml_text import mended, toml_keys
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
    return Path(path) / STUDY_FILE if is_folder(Path(path)) else Path(path)


def read_study(path: Path) -> StudyFile:
    cure = "Check the path. `icebelt init DIR --sample study` makes a study to start from."
    hint = 'A key with brackets needs quotes: "structure[side].plate_mm".'
    keys = toml_keys(read_text(path, cure), path, hint)
    if "ship" in keys and not keys.keys() & {"project", "grid", "together", "case"}:
        cure = "Name a study file, whose `project` is this one."
        raise InputError("it is a project, and not a study", file=path, cure=cure)
    try:
        return StudyFile.model_validate(keys)
    except ValidationError as error:
        raise explained(error, keys, path, StudyFile) from None


def read_text(path: Path, cure: str = "Check the path.") -> str:
    """Of a study or a project, as TOML that names each file as it is on this computer."""
    return mended(content_of(path, cure), path)[0]
