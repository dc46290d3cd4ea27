"""The output folder. icebelt keeps a list of what it wrote there, and touches nothing else."""

import re
from collections.abc import Iterable
from pathlib import Path

from icebelt.rules.errors import InputError

RESULTS, REPORT, DECKS, PREVIOUS = "results.json", "report.html", "decks", "previous"
CALCULIX_ONLY = "calculix"  # in DECKS: what no other solver can take, beside another's decks
_LIST = ".icebelt-files"
# How our two main files are known where they were copied without the list.
_MARKS = {RESULTS: rb'"format": *\d+.*"verdict"', REPORT: rb'name="generator" content="icebelt'}


def write_whole(path: Path, data: bytes) -> Path:
    """Write a file whole or not at all."""
    draft = path.with_name(f"{path.name}.icebelt-draft")
    try:
        draft.write_bytes(data)
        return draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class Output:
    def __init__(self, folder: str | Path):
        self.folder = Path(folder)
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError("it is a file", file=self.folder, cure="Name a folder with -o.")
        self.claimed: set[str] = set()  # the names of the files that this command has written
        self._listed, self._disturbed = self._stamp(), False
        listed = self.folder / _LIST
        names = listed.read_text(encoding="utf-8").splitlines() if listed.is_file() else []
        self._ours = {n for n in names if n and not Path(n).anchor and ".." not in Path(n).parts}
        for name, mark in _MARKS.items():
            path = self.folder / name
            if (
                name not in self._ours
                and path.is_file()
                and re.search(mark, path.read_bytes(), re.S)
            ):
                self._ours.add(name)

    def claim(self, name: str) -> Path:
        """The path at which to write a file, which is ours from now on."""
        path = self.folder / name
        if name not in self._ours:
            self.refuse_foreign(name)
            self.adopt([name])
        path.parent.mkdir(parents=True, exist_ok=True)
        if not name.startswith(f"{PREVIOUS}/"):
            self.claimed.add(name)
        return path

    def is_foreign(self, name: str) -> bool:
        return name not in self._ours and (self.folder / name).exists()

    def refuse_foreign(self, *names: str) -> None:
        for name in names:
            if self.is_foreign(name):
                problem, cure = (
                    "icebelt did not write it",
                    "Move it, or name another folder with -o.",
                )
                raise InputError(problem, file=self.folder / name, cure=cure)

    def adopt(self, names: Iterable[str]) -> None:
        self._ours.update(names)
        self.folder.mkdir(parents=True, exist_ok=True)
        text = "".join(f"{name}\n" for name in sorted(self._ours))
        self._disturbed = not self.undisturbed
        (self.folder / _LIST).write_text(text, encoding="utf-8")
        self._listed = self._stamp()

    @property
    def undisturbed(self) -> bool:
        """Whether no other command has written here since this one began."""
        return not self._disturbed and self._stamp() == self._listed

    def _stamp(self) -> tuple[int, int] | None:
        try:
            found = (self.folder / _LIST).stat()
        except OSError:
            return None
        return found.st_mtime_ns, found.st_size

    def release(self, names: Iterable[str]) -> None:
        """They are the user's from now on."""
        self._ours.difference_update(names)
        self.adopt([])

    def owns(self, name: str) -> bool:
        return name in self._ours

    def write(self, name: str, text: str | bytes) -> Path:
        return write_whole(self.claim(name), text.encode() if isinstance(text, str) else text)

    def ours_in(self, folder: str) -> list[str]:
        """Our files that lie directly in a subfolder; "." is the top."""
        inside = (name for name in self._ours if Path(name).parent == Path(folder))
        return sorted(name for name in inside if (self.folder / name).is_file())

    def retire(self, folder: str = ".", keep: Iterable[str] = ()) -> None:
        """Move our files in a subfolder under previous/, where they cannot pass for new ones."""
        names = sorted(set(self.ours_in(folder)) - set(keep), key=lambda name: name != RESULTS)
        if not names or (folder == "." and RESULTS not in names):
            older, names = names, []  # a failed run's leavings must not displace whole results
        else:
            older = self.ours_in(f"{PREVIOUS}/{folder}")
        for name in older:
            (self.folder / name).unlink()
        for name in names:
            (self.folder / name).replace(self.claim(f"{PREVIOUS}/{name}"))
        if gone := {*names, *older} - {f"{PREVIOUS}/{name}" for name in names}:
            self.release(gone)
