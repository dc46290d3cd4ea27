"""The output folder. icebelt keeps a list of what it wrote there, and touches nothing else."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from icebelt.meshing.disk import write_whole
from icebelt.output.listing import HANDED, OPEN, Listing
from icebelt.output.lock import locked
from icebelt.rules.errors import InputError

RESULTS, REPORT, DECKS, PREVIOUS = "results.json", "report.html", "decks", "previous"
CALCULIX_ONLY = "calculix"  # in DECKS: what no other solver can take, beside another's decks
# How our two main files are known where they were copied without the list.
_MARKS = {RESULTS: rb'"format": *\d+.*"verdict"', REPORT: rb'name="generator" content="icebelt'}


@contextmanager
def held(folder: str | Path) -> Iterator["Output"]:
    """The folder, for one command alone."""
    _require_folder(Path(folder))
    with locked(Path(folder)):
        output = Output(folder)
        try:
            yield output
        finally:
            output.seal()


class Output:
    def __init__(self, folder: str | Path):
        self.folder = Path(folder)
        _require_folder(self.folder)
        self.claimed: set[str] = set()  # the names of the files that this command has written
        self._listing = Listing(self.folder)
        for name, mark in _MARKS.items():
            path = self.folder / name
            unlisted = name not in self._listing.digests and path.is_file()
            if unlisted and re.search(mark, path.read_bytes(), re.S):
                self._listing.digests[name] = OPEN

    def claim(self, name: str) -> Path:
        """The path at which to write a file, which is ours from now on."""
        path = self.folder / name
        self.refuse_foreign(name)
        self.adopt([name])
        path.parent.mkdir(parents=True, exist_ok=True)
        self.claimed.add(name)
        return path

    def write(self, name: str, text: str | bytes) -> Path:
        return write_whole(self.claim(name), text.encode() if isinstance(text, str) else text)

    def hand_over(self, name: str, data: bytes) -> Path:
        """Write a file for the user to edit and to run, which `retire` leaves where it is."""
        self.refuse_foreign(name)
        self._listing.add([name], HANDED)
        return write_whole(self.folder / name, data)

    def owns(self, name: str) -> bool:
        """Not a file that someone has changed since."""
        return name in self._listing.digests and not self._listing.edited(name)

    def is_foreign(self, name: str) -> bool:
        return os.path.lexists(self.folder / name) and not self.owns(name)

    def refuse_foreign(self, *names: str) -> None:
        if foreign := [*filter(self.is_foreign, names)]:
            also = ", ".join(foreign[1:12]) + " and more" * (len(foreign) > 12)
            problem = "icebelt did not write it, or it was changed since"
            cure = f"Move it{f' with {also}' * bool(also)}, or name another folder with -o."
            raise InputError(problem, file=self.folder / foreign[0], cure=cure)

    def adopt(self, names: Iterable[str]) -> None:
        """Files that another program is about to write for us."""
        self._listing.add(names)

    def release(self, names: Iterable[str]) -> None:
        """They are the user's from now on."""
        self._listing.drop(names)

    def seal(self) -> None:
        """A change to one of our files is the user's from now on."""
        with suppress(OSError):  # then they are still known by name
            self._listing.seal()

    @property
    def undisturbed(self) -> bool:
        return self._listing.undisturbed

    def ours_in(self, folder: str) -> list[str]:
        """The files that we wrote directly in a subfolder, edited or not; "." is the top."""
        names = (name for name, digest in self._listing.digests.items() if digest != HANDED)
        inside = (name for name in names if Path(name).parent == Path(folder))
        return sorted(name for name in inside if (self.folder / name).is_file())

    def discard(self, names: Iterable[str]) -> None:
        """Delete files of ours. One that was edited is kept for good, under previous/."""
        if names := list(names):
            for name in names:
                self._delete(name)
            self.release(names)

    def retire(self, folder: str = ".", keep: Iterable[str] = ()) -> None:
        """Move our files in a subfolder under previous/, where they cannot pass for new ones."""
        resumed = self._note_moves()
        names = sorted(set(self.ours_in(folder)) - set(keep), key=lambda name: name != RESULTS)
        if not names:
            return
        if folder == "." and RESULTS not in names and not resumed:
            self.discard(names)  # a failed run's leavings must not displace whole results
            return
        try:
            self._move(names, [] if resumed else self.ours_in(_previous(folder)))
        except OSError as error:
            problem = f"the last results cannot be put aside ({error.filename}: {error.strerror})"
            cure = "What lies there is not this run's. Close its files, make room, or use -o."
            raise InputError(problem, file=self.folder, cure=cure) from error

    def _move(self, names: list[str], older: list[str]) -> None:
        """The list is saved last, so that a full disk stops no move."""
        digests = self._listing.digests
        self.refuse_foreign(*(to for to in map(_previous, names) if to not in digests))
        for name in older:
            self._delete(name)
        for name in names:
            if (self.folder / (to := _previous(name))).exists():
                self._delete(to)
            if self._listing.edited(name):
                self._delete(name)
            else:
                (self.folder / to).parent.mkdir(parents=True, exist_ok=True)
                (self.folder / name).replace(self.folder / to)
                digests[to] = digests.pop(name)
        self._listing.save()

    def _note_moves(self) -> bool:
        """Whether an earlier command was stopped halfway through moving the last results."""
        digests = self._listing.digests
        gone = [name for name in digests if not (self.folder / name).exists()]
        moved = [name for name in gone if self._listing.matches(_previous(name), digests[name])]
        for name in moved:
            digests[_previous(name)] = digests.pop(name)
        return RESULTS in moved

    def _delete(self, name: str) -> None:
        path = self.folder / name
        if self._listing.edited(name):
            like = self.folder / _previous(name.removeprefix(f"{PREVIOUS}/"))
            like.parent.mkdir(parents=True, exist_ok=True)
            places = (like.with_stem(f"{like.stem}-edited-{number}") for number in count(1))
            path.rename(next(place for place in places if not os.path.lexists(place)))
        else:
            path.unlink()
        del self._listing.digests[name]


def require_distinct(names: Iterable[str]) -> None:
    """Of the files of several parts. Windows and macOS do not tell capitals from small letters."""
    for name, times in Counter(map(str.casefold, names)).items():
        if times > 1:
            problem = f"two parts of the project would both write {name}"
            raise InputError(problem, key="structure", cure="Give one of them another name.")


def _previous(name: str) -> str:
    return f"{PREVIOUS}/{name}"


def _require_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError("it is a file", file=folder, cure="Name a folder with -o.")
