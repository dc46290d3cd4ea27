"""A case's project file: the user's text, comments and all, with the case's keys."""

import tomllib
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from icebelt.project.editing import inline
from icebelt.studies.study_file import Keys


def rewritten(text: str, keys: Keys) -> str:
    """The comments go only if the text cannot be edited to say exactly `keys`."""
    with suppress(TOMLKitError, ValueError, TypeError, KeyError):
        document = tomlkit.parse(text)
        _edit(document, tomllib.loads(text), keys)
        if _same(tomllib.loads(edited := document.as_string()), keys):
            return edited
    return tomlkit.dumps(keys)


def _edit(node: Any, old: Any, new: Any) -> None:
    if isinstance(new, dict):
        for key in old.keys() - new.keys():
            del node[key]
    for step, value in new.items() if isinstance(new, dict) else enumerate(new):
        was = old.get(step) if isinstance(old, dict) else old[step]
        if _same(was, value):
            continue
        tables = isinstance(was, dict) and isinstance(value, dict)
        if tables or (isinstance(was, list) and isinstance(value, list) and len(was) == len(value)):
            _edit(node[step], was, value)
        else:
            node[step] = inline(value)


def _same(one: Any, other: Any) -> bool:
    """In Python, 1 equals true."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return repr(one) == repr(other)
