"""Keep what pure functions return, in the user's own folder."""

import os
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle
from platformdirs import user_cache_path

from icebelt.cache.entries import Entries
from icebelt.cache.keys import Key

T = TypeVar("T")


def chosen_folder() -> Path | None:
    """ICEBELT_CACHE, or else the system's place for this user's caches. None if it is off."""
    named = os.environ.get("ICEBELT_CACHE", "").strip()
    if named.lower() == "off":
        return None
    if named:
        return Path(os.path.expanduser(named)).absolute()  # noqa: PTH111 (Path's may raise)
    return user_cache_path("icebelt", appauthor=False)


@dataclass(frozen=True)
class Cache:
    """With no `entries` it is off, and everything is made anew."""

    entries: Entries | None = None
    tell: Callable[[str], None] | None = None

    @classmethod
    def of_user(cls, tell: Callable[[str], None] | None = None) -> "Cache":
        folder = chosen_folder()
        return cls(Entries(folder) if folder else None, tell)

    def value(self, kind: str, inputs: object, make: Callable[[], T], title: str = "") -> T:
        """What `make` returns, or did return for the same `kind` and `inputs`.

        `inputs`, as `fingerprint` takes them, must hold all that the result depends on, and `make`
        must do nothing but return it. The user is told when one with a `title` is found.
        """
        slot = self.slot(kind, inputs)
        if (found := slot.get(title)) is None:
            slot.put(found := make())
        return found

    def slot(self, kind: str, inputs: object) -> "Slot":
        """For work that is no single call. Take it before the work reads any of its files."""
        return Slot(self, kind, Key((kind, inputs)) if self.entries else None)


@dataclass(frozen=True)
class Slot:
    """The place of one result."""

    cache: Cache
    kind: str
    key: Key | None

    def get(self, title: str = "") -> Any:
        """None if nothing sound is there."""
        entries = self.cache.entries
        if not (entries and self.key):
            return None
        if (data := entries.read(entries.path(self.kind, self.key.digest))) is None:
            return None
        try:
            found = pickle.loads(data)
        except Exception:  # unpickling may raise anything
            return None
        if title and self.cache.tell:
            self.cache.tell(f"From the cache: {title}")
        return found

    def put(self, value: object) -> None:
        """Nothing is kept if a file of the inputs, or of icebelt, has changed in the meantime."""
        entries = self.cache.entries
        if entries and self.key and value is not None and self.key.holds():
            entries.write(entries.path(self.kind, self.key.digest), cloudpickle.dumps(value))
