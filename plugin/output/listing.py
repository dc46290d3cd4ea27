"""The list of the files that icebelt wrote in a folder, and whether each is as it was left."""

from collections.abc import Iterable
from pathlib import Path

from icebelt.meshing.disk import stamp_of, write_whole
from icebelt.meshing.files import sha256_of

LIST = ".icebelt-files"
OPEN = ""  # in place of the digest of a file that is still being written
HANDED = "handed over"  # likewise, of one that is the user's to edit


class Listing:
    """A line holds a name and, after a tab, the SHA-256 of the finished file."""

    def __init__(self, folder: Path):
        self.folder, self._path = folder, folder / LIST
        self._stamp, self._disturbed = stamp_of(self._path), False
        self._found: dict[tuple[int, ...], str] = {}
        text = self._path.read_text("utf-8", "replace") if self._path.is_file() else ""
        self.digests = {
            name: digest
            for name, _, digest in (line.partition("\t") for line in text.splitlines())
            if _is_inside(name) and (digest not in (OPEN, HANDED) or (folder / name).is_file())
        }

    def matches(self, name: str, digest: str) -> bool:
        path = self.folder / name
        if not path.is_file():
            return False
        if (stamp := stamp_of(path)) not in self._found:
            self._found[stamp] = sha256_of(path)
        return self._found[stamp] == digest

    def edited(self, name: str) -> bool:
        digest = self.digests.get(name, OPEN)
        sealed = digest not in (OPEN, HANDED) and (self.folder / name).exists()
        return sealed and not self.matches(name, digest)

    def add(self, names: Iterable[str], state: str = OPEN) -> None:
        self.digests.update(dict.fromkeys(names, state))
        self.save()

    def drop(self, names: Iterable[str]) -> None:
        for name in names:
            self.digests.pop(name, None)
        self.save()

    def seal(self) -> None:
        """Note what the open files hold, so that a later change to one is known as another's."""
        if names := [name for name, digest in self.digests.items() if digest == OPEN]:
            there = [name for name in names if (self.folder / name).is_file()]
            self.digests |= {name: sha256_of(self.folder / name) for name in there}
            self.drop(set(names) - set(there))

    def save(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        lines = (f"{name}\t{digest}".rstrip("\t") for name, digest in sorted(self.digests.items()))
        self._disturbed = not self.undisturbed
        write_whole(self._path, "".join(f"{line}\n" for line in lines).encode())
        self._stamp = stamp_of(self._path)

    @property
    def undisturbed(self) -> bool:
        """Whether no other command has written here since it was read: some disks have no locks."""
        return not self._disturbed and stamp_of(self._path) == self._stamp


def _is_inside(name: str) -> bool:
    path = Path(name)
    return bool(name) and name.isprintable() and not path.anchor and ".." not in path.parts
