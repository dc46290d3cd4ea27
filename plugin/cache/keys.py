"""One hash for a nest of inputs."""

import hashlib
from collections.abc import Mapping, Sequence, Set
from dataclasses import fields, is_dataclass
from datetime import date, time
from enum import Enum
from functools import partial
from pathlib import Path
from types import FunctionType, MethodType

import numpy as np
from pydantic import BaseModel

from icebelt.cache.programs import content, programs
from icebelt.meshing.disk import stamp_of

_PLAIN = int | float | complex | str | bytes | range | date | time | Enum | None


def fingerprint(inputs: object) -> str:
    """A hash of the inputs, and of the versions of the programs.

    `inputs` is any nest of primitives, numpy arrays, dataclasses, pydantic models and paths. A path
    stands for its file's name and content, wherever it lies, but not for the files that it
    includes. Anything else raises `TypeError`.
    """
    return Key(inputs).digest


class Key:
    """A fingerprint, which can tell later whether its files are still as they were.

    With `code`, one of icebelt's own functions stands for its place in the source and for all that
    it has captured.
    """

    def __init__(self, inputs: object, code: bool = False):
        self._code = code
        self._files: dict[Path, tuple[tuple[int, ...], str]] = {}
        self._seen: dict[int, tuple[object, str]] = {}  # each is held, so that its id stays its own
        self.digest = self._text((programs().digest, inputs))
        self._seen.clear()

    def holds(self) -> bool:
        same = all((stamp_of(path), content(path)) == was for path, was in self._files.items())
        return same and programs().unchanged()

    def _text(self, value: object) -> str:
        """A primitive's repr, or else a hash of its type and of what it holds."""
        if isinstance(value, np.float64 | np.int64 | np.bool_ | np.str_):
            value = value.item()
        if isinstance(value, _PLAIN):
            return repr(value)
        if id(value) not in self._seen:
            kind = Path if isinstance(value, Path) else type(value)
            digest = hashlib.sha256(f"{kind.__module__}.{kind.__qualname__}\n".encode())
            digest.update(self._held(value))
            self._seen[id(value)] = value, digest.hexdigest()
        return self._seen[id(value)][1]

    def _held(self, value: object) -> bytes:
        if isinstance(value, np.ndarray | np.generic):
            array = np.asanyarray(value)
            head = f"{array.dtype.descr if array.dtype.names else array.dtype.str}{array.shape}\n"
            if array.dtype.hasobject or type(array) is not np.ndarray:
                return (head + self._text(array.tolist())).encode()
            return head.encode() + array.tobytes()
        texts = map(self._text, self._parts(value))
        return "\n".join(sorted(texts) if isinstance(value, Set) else texts).encode()

    def _parts(self, value: object) -> Sequence[object] | Set[object]:
        if isinstance(value, list | tuple | set | frozenset):
            return value
        if isinstance(value, Mapping):
            return [part for item in value.items() for part in item]
        if isinstance(value, BaseModel):
            return [part for item in value for part in item]
        if is_dataclass(value) and not isinstance(value, type):
            return [getattr(value, field.name) for field in fields(value)]
        if isinstance(value, Path):
            return value.name, self._content(value)
        if self._code and (captured := _captured(value)):
            return captured
        raise TypeError(f"a {type(value).__name__} cannot be part of a fingerprint")

    def _content(self, path: Path) -> str:
        if path not in self._files:
            self._files[path] = stamp_of(path), content(path)
        return self._files[path][1]


def _captured(function: object) -> Sequence[object]:
    """Nothing, unless its source is part of every key."""
    if isinstance(function, partial):
        return function.func, function.args, function.keywords
    if isinstance(function, MethodType):
        return function.__func__, function.__self__
    if not (isinstance(function, FunctionType) and function.__module__.startswith("icebelt.")):
        return ()
    place = function.__module__, function.__qualname__, repr([*function.__code__.co_positions()])
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return place, cells, function.__defaults__, function.__kwdefaults__
