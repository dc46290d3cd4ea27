"""Read a project file, and turn what is wrong with it into plain words."""

import hashlib
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from icebelt.meshing.encodings import text_of
from icebelt.project.schema import FORMAT, STRUCTURES, Project
from icebelt.rules.errors import InputError

PROJECT_FILE = "project.toml"


def project_file(path: str | Path) -> Path:
    """The path itself or, for a folder, the project.toml in it."""
    return Path(path) / PROJECT_FILE if Path(path).is_dir() else Path(path)


def load(path: str | Path) -> Project:
    """Read a project file. Raises `InputError` if it is not a valid one."""
    path = project_file(path)
    try:
        data = path.read_bytes()
    except OSError as error:
        cure = "Check the path. `icebelt init DIR` makes a project to start from."
        raise InputError(f"it cannot be read ({error.strerror})", file=path, cure=cure) from None
    return parse(data, path)


def parse(data: bytes, path: Path) -> Project:
    """The project that a file with this content would hold."""
    try:
        keys = tomllib.loads(text_of(data))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = "Correct it there. Text needs quotes, decimals a point, and paths forward slashes."
        raise InputError(f"it is not valid TOML: {error}", file=path, cure=cure) from None
    if keys.get("format", FORMAT) != FORMAT:
        problem = f"this icebelt reads format {FORMAT}, not {keys['format']!r}"
        raise InputError(problem, key="format", file=path, cure="Install a newer one.")
    try:
        project = Project.model_validate(keys, context={"folder": path.parent})
    except ValidationError as error:
        raise _explain(error, keys, path) from None
    project._path, project._sha256 = path, hashlib.sha256(data).hexdigest()
    return project


def revalidated(project: Project) -> Project:
    """A copy, checked as a whole: a script may have changed keys that bear on each other."""
    keys = project.model_dump(exclude_none=True)
    try:
        copy = Project.model_validate(keys)
    except ValidationError as error:
        raise _explain(error, keys, project.path) from None
    copy._path, copy._sha256 = project.path, project.sha256
    return copy


def _explain(error: ValidationError, keys: dict[str, Any], path: Path | None) -> InputError:
    """The first fault, with the others after its cure. Misspelt keys come first."""
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    faults = {fault.key: fault for fault in (_fault(detail, keys) for detail in details)}
    first, *others = faults.values()
    first.file, first.cure = path, "\n".join([first.cure, *map(str, others[:10])])
    return first


def _fault(detail: ErrorDetails, keys: dict[str, Any]) -> InputError:
    where, kind = detail["loc"], detail["type"]
    if kind == "missing" and isinstance(where[-1], int):
        return InputError(
            "it has too few figures", key=_key(where[:-1], keys), cure="Add the rest."
        )
    key, cause = _key(where, keys), detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.problem, key=f"{key}.{cause.key}".strip("."), cure=cause.cure)
    if cause is not None and kind == "value_error":
        return InputError(str(cause), key=key)
    if kind == "missing":
        return InputError("it is missing", key=key, cure="Add it.")
    if kind == "extra_forbidden":
        known = _known_keys(where[:-1])
        near = get_close_matches(str(where[-1]).lower(), known, n=1, cutoff=0.5)
        if where[0] == "structure" and len(where) == 4:
            own = where[2] == "own"
            if where[-1] in _known_keys(("structure", 0, "generated" if own else "own")):
                problem = f"it {'does not go with' if own else 'needs'} `model`"
                return InputError(problem, key=key, cure="Remove it.")
        cure = f"Did you mean `{near[0]}`?" if near else f"The keys are {', '.join(known)}."
        return InputError("there is no such key", key=key, cure=cure)
    if kind == "list_type" and where[-1] in ("structure", "belt"):
        return InputError("it is not a list", key=key, cure=f"Write [[{key}]], in two brackets.")
    cure = detail["msg"].replace("Input should", "It should").replace("tuple", "list")
    if kind == "model_type":
        cure = "It should be a table of keys"
    unit = ", in the unit that ends its name" if "than" in kind and "_" in key else ""
    return InputError(f"{detail['input']!r:.80} is not valid", key=key, cure=f"{cure}{unit}.")


def _key(where: tuple[int | str, ...], keys: Any) -> str:
    """Such as structure[midbody].frames.profile."""
    text = ""
    for step in where[:2] + where[3:] if where[:1] == ("structure",) else where:  # less its kind
        try:
            keys = keys[step]
        except (KeyError, IndexError, TypeError):
            keys = None
        if isinstance(step, str):
            text += f".{step}"
        elif isinstance(keys, dict):
            text += f"[{keys.get('name') or step + 1}]"
    return text.lstrip(".")


def _known_keys(where: tuple[int | str, ...]) -> list[str]:
    section: Any = Project
    if where[:1] == ("structure",):
        section, where = STRUCTURES[str(where[2])], where[3:]
    for step in where:
        if isinstance(step, str):
            section = section.model_fields[step].annotation
            while not (isinstance(section, type) and issubclass(section, BaseModel)):
                section = get_args(section)[0]
    return list(section.model_fields)
