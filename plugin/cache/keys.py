"""One hash for a nest of inputs."""

import hashlib
from collections.abc import Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from icebelt.cache.programs import content, programs, stamp


def fingerprint(inputs: object) -> str:
    """A hash of the inputs, and of the versions of the programs.

    `inputs` is any nest of primitives, numpy arrays, dataclasses, pydantic models and paths. A path
    stands for its file's name and content, wherever it lies. Anything else raises `TypeError`.
    """
    return Key(inputs).digest


class Key:
    """A fingerprint, which can tell later whether its files are still as they were."""

    def __init__(self, inputs: object):
        self._files: dict[Path, tuple[tuple[int, ...], str]] = {}
        self.digest = self._hash((programs().digest, inputs)).hex()

    def holds(self) -> bool:
        same = all((stamp(path), content(path)) == was for path, was in self._files.items())
        return same and programs().unchanged()

    def _hash(self, value: object) -> bytes:
        digest = hashlib.sha256()
        for piece in self._pieces(value):
            digest.update(b"%d:" % len(piece))
            digest.update(piece)
        return digest.digest()

    def _pieces(self, value: object) -> Iterator[bytes]:
        """Its type, and then what it holds."""
        if isinstance(value, np.generic) and value.dtype in (np.float64, np.int64, np.bool_):
            value = value.item()
        kind = Path if isinstance(value, Path) else type(value)
        yield f"{kind.__module__}.{kind.__qualname__}".encode()
        if value is None or isinstance(value, int | float | complex | range | Enum):
            yield repr(value).encode()
        elif isinstance(value, str):
            yield value.encode(errors="surrogatepass")
        elif isinstance(value, bytes):
            yield value
        elif isinstance(value, np.ndarray | np.generic):
            yield from self._array(np.asanyarray(value))
        elif isinstance(value, Set):
            yield from sorted(map(self._hash, value))
        else:
            yield from map(self._hash, self._parts(value))

    def _array(self, array: np.ndarray) -> Iterator[bytes]:
        yield repr((array.dtype.descr, array.shape)).encode()
        plain = not array.dtype.hasobject and type(array) is np.ndarray
        yield array.tobytes() if plain else self._hash(array.tolist())

    def _parts(self, value: object) -> Iterator[object]:
        if isinstance(value, list | tuple):
            yield from value
        elif isinstance(value, Mapping):
            yield from value.items()
        elif isinstance(value, BaseModel):
            yield from value
        elif is_dataclass(value) and not isinstance(value, type):
            yield from ((field.name, getattr(value, field.name)) for field in fields(value))
        elif isinstance(value, Path):
            yield value.name, self._content(value)
        else:
            raise TypeError(f"a {type(value).__name__} cannot be part of a fingerprint")

    def _content(self, path: Path) -> str:
        if path not in self._files:
            self._files[path] = stamp(path), content(path)
        return self._files[path][1]
