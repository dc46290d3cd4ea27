"""What is wrong with the keys of a project or a study, in plain words."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from icebelt.project.schema import STRUCTURES, Project
from icebelt.rules.errors import InputError

MOST_FAULTS = 11  # in one message
Where = tuple[int | str, ...]


def nearest(word: str, known: Iterable[str], spelt: str = "{}") -> str:
    """The cure for a word that is not known. `spelt` puts the right one in its setting."""
    known = list(known)
    folded = {each.lower(): each for each in known}
    if near := get_close_matches(word[:200].lower(), folded, n=1, cutoff=0.5):
        return f"Did you mean `{spelt.replace('{}', folded[near[0]], 1)}`?"
    return f"Use one of {', '.join(known[:60])}." if known else "Remove it."


def explained(
    error: ValidationError, keys: dict[str, Any], path: Path | None, root: type[BaseModel] = Project
) -> InputError:
    """The first fault, with the others after its cure. Misspelt keys come first."""
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    found = (_fault(detail, keys, root) for detail in details[: 5 * MOST_FAULTS])
    faults = {fault.key: fault for fault in found}
    first, *others = faults.values()
    first.file, first.cure = path, "\n".join([first.cure, *map(str, others[: MOST_FAULTS - 1])])
    return first


def _fault(detail: ErrorDetails, keys: dict[str, Any], root: type[BaseModel]) -> InputError:
    where, kind = detail["loc"], detail["type"]
    if kind == "missing" and isinstance(where[-1], int):
        return InputError(
            "it has too few figures", key=_key(where[:-1], keys), cure="Add the rest."
        )
    key, cause = _key(where, keys), detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.problem, key=f"{key}.{cause.key}".strip("."), cure=cause.cure)
    if cause is not None and kind == "value_error":
        problem, _, cure = str(cause).rpartition(". ")
        return InputError(problem or cure, key=key, cure=cure if problem else "Correct it.")
    if kind == "missing":
        return InputError("it is missing", key=key, cure="Add it.")
    if kind == "extra_forbidden":
        if where[0] == "structure" and len(where) == 4:
            own = where[2] == "own"
            if where[-1] in _known_keys(("structure", 0, "generated" if own else "own"), root):
                problem = f"it {'does not go with' if own else 'needs'} `model`"
                return InputError(problem, key=key, cure="Remove it.")
        cure = nearest(str(where[-1]), _known_keys(where[:-1], root))
        return InputError("there is no such key", key=key, cure=cure)
    if kind == "list_type" and where[-1] in ("structure", "belt"):
        return InputError("it is not a list", key=key, cure=f"Write [[{key}]], in two brackets.")
    cure = detail["msg"].replace("Input should", "It should").replace("tuple", "list")
    cure = cure.replace("dictionary", "table")
    if kind == "model_type":
        cure = "It should be a table of keys"
    unit = ", in the unit that ends its name" if "than" in kind and "_" in key else ""
    return InputError(f"{detail['input']!r:.80} is not valid", key=key, cure=f"{cure}{unit}.")


def _key(where: Where, keys: Any) -> str:
    """Such as structure[midbody].frames.profile."""
    text = ""
    for step in where[:2] + where[3:] if where[:1] == ("structure",) else where:  # less its kind
        try:
            keys = keys[step]
        except (KeyError, IndexError, TypeError):
            keys = None
        if isinstance(step, str):
            text += f".{step:.80}"
        elif isinstance(keys, dict):
            text += f"[{keys.get('name') or step + 1!s:.80}]"
    return text.lstrip(".")


def _known_keys(where: Where, section: Any) -> list[str]:
    if where[:1] == ("structure",):
        section, where = STRUCTURES[str(where[2])], where[3:]
    for step in where:
        if isinstance(step, str):
            section = section.model_fields[step].annotation
            while not (isinstance(section, type) and issubclass(section, BaseModel)):
                section = get_args(section)[0]
    return list(section.model_fields)
