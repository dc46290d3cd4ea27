"""Keep what pure functions return, in the user's own folder."""

import hashlib
import os
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, TypeVarTuple

import cloudpickle
from platformdirs import user_cache_path

from icebelt.cache.entries import Entries
from icebelt.cache.keys import Key

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Files = dict[str, bytes]  # by name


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

    def keeps(self, kind: str) -> bool:
        return self.entries is not None

    def value(self, kind: str, inputs: object, make: Callable[[], T], title: str = "") -> T:
        """What `make` returns, or did return for the same `kind` and `inputs`.

        `inputs`, as `fingerprint` takes them, must hold all that the result depends on, and `make`
        must do nothing but return it. The user is told when one with a `title` is found.
        """
        return self.slot(kind, inputs).value(make, title)

    def call(
        self, kind: str, function: Callable[[*Arguments], T], *given: *Arguments, title: str = ""
    ) -> T:
        """The `value` of a function that depends on its arguments alone."""
        return self.value(kind, (function.__qualname__, given), lambda: function(*given), title)

    def slot(self, kind: str, inputs: object, code: bool = False) -> "Slot":
        """For work that is no single call. Take it before the work reads any of its files.

        With `code`, the inputs may hold icebelt's own functions. If they have captured something
        that cannot be hashed, the slot stays empty.
        """
        try:
            return Slot(self, kind, Key((kind, inputs), code) if self.keeps(kind) else None)
        except (TypeError, RecursionError):
            if not code:
                raise
            return Slot(self, kind, None)


OFF = Cache()


@dataclass(frozen=True)
class Slot:
    """The place of one result."""

    cache: Cache
    kind: str
    key: Key | None

    def value(self, make: Callable[[], T], title: str = "") -> T:
        if (found := self.get()) is None:
            self.put(found := make())
        elif title:
            self.announce(title)
        return found

    def announce(self, title: str) -> None:
        if self.cache.tell:
            self.cache.tell(f"From the cache: {title}")

    def get(self) -> Any:
        """None if nothing sound is there."""
        entries = self.cache.entries
        data = (
            entries.read(entries.path(self.kind, self.key.digest)) if entries and self.key else b""
        )
        try:
            return pickle.loads(data) if data else None
        except Exception:  # unpickling may raise anything
            return None

    def put(self, value: object) -> None:
        """Nothing is kept if a file of the inputs, or of icebelt, has changed in the meantime."""
        entries = self.cache.entries
        if entries and self.key and value is not None and self.key.holds():
            entries.write(entries.path(self.kind, self.key.digest), cloudpickle.dumps(value))

    def get_files(self) -> tuple[Files, Any] | None:
        """What `put_files` was given, if all of it is still there."""
        if not ((entries := self.cache.entries) and (found := self.get())):
            return None
        digests, note = found
        files = {}
        for name, digest in digests.items():
            if (data := entries.read(entries.path("file", digest))) is None:
                return None
            files[name] = data
        return files, note

    def put_files(self, paths: Mapping[str, Path], note: object = None) -> None:
        """Each file is kept once, however many results hold it."""
        if not ((entries := self.cache.entries) and self.key):
            return
        digests = {}
        try:
            if not entries.fits(sum(path.stat().st_size for path in paths.values())):
                return
            for name, path in paths.items():
                digests[name] = hashlib.sha256(data := path.read_bytes()).hexdigest()
                if entries.read(place := entries.path("file", digests[name])) is None:
                    entries.write(place, data)
        except OSError:
            return
        self.put((digests, note))
