"""A case's files, for a worker that shares no disk.

The worker lays them out as they lie here, under a folder of its own. So the project file, the sized
one and a model's includes name them by the same relative paths in both places.
"""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path

from icebelt.meshing.files import blocks
from icebelt.meshing.limits import GEOMETRY_BYTES
from icebelt.project import Project
from icebelt.project.reader import PROJECT_FILE
from icebelt.rules.errors import InputError
from icebelt.studies.cases import Case, named_from
from icebelt.studies.includes import includes_of
from icebelt.studies.project_text import rewritten
from icebelt.studies.schema_walk import with_files

Contents = dict[str, bytes]  # by SHA-256


@dataclass(frozen=True)
class File:
    place: str  # its whole path, with forward slashes
    digest: str


@dataclass(frozen=True)
class Parcel:
    folder: str  # the case's, likewise
    text: str
    files: dict[str, list[File]]  # by its name in the text: a file, and then those it includes

    @property
    def inputs(self) -> tuple[str, list[list[str]]]:
        return self.text, [[file.digest for file in group] for group in self.files.values()]


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Packer:
    """Reads each file once, so that all cases see it as it was then."""

    def __init__(self, project_file: Path, text: str):
        self._home, self._text = project_file.parent, text
        self._groups: dict[Path, list[File]] = {}
        self.contents: Contents = {}

    def pack(self, case: Case, folder: Path) -> Parcel:
        files = {}

        def named(file: str) -> str:
            path = self._home / file
            name = named_from(folder, path)
            files[name] = self._group(path.parent.resolve() / path.name)
            return name

        text = rewritten(self._text, with_files(Project, case.project, named))
        return Parcel(folder.resolve().as_posix(), text, files)

    def _group(self, path: Path) -> list[File]:
        if path not in self._groups:
            main, (included, fault) = self._file(path), includes_of(path)
            if fault:
                raise fault
            self._groups[path] = [main, *map(self._file, included)]
        return self._groups[path]

    def _file(self, path: Path) -> File:
        for _ in blocks(path, GEOMETRY_BYTES):  # it travels as it is, packed or not
            pass
        content = path.read_bytes()
        self.contents[digest := digest_of(content)] = content
        return File(Path(os.path.normpath(path)).as_posix(), digest)


class Mirror:
    """A parcel, laid out under `root`."""

    def __init__(self, root: Path, parcel: Parcel, contents: Contents):
        self._root, self._parcel, self._contents = root, parcel, contents
        self.folder = self._here(parcel.folder)

    def unpack(self) -> Path:
        """The project file."""
        self.folder.mkdir(parents=True)
        text = self._parcel.text
        for name, group in self._parcel.files.items():
            for file in group:
                self._put(self._here(file.place), file)
            self._complete(self._here(group[0].place), group[1:])
            if name == group[0].place:
                text = text.replace(_quoted(name), _quoted(self._here(name).as_posix()))
        (self.folder / PROJECT_FILE).write_bytes(text.encode())
        return self.folder / PROJECT_FILE

    def at_home(self, text: str) -> str:
        """With the paths that the user knows."""
        for name, (file, *_) in self._parcel.files.items():
            if name == file.place:
                here = self._here(name)
                for spelling in (here.as_posix(), named_from(self.folder, here)):
                    text = text.replace(_quoted(spelling), _quoted(name))
        return text.replace(json.dumps(str(self._root))[1:-1], "").replace(str(self._root), "")

    def _here(self, place: str) -> Path:
        drive, _, rest = place.partition("/")
        return self._root / drive.rstrip(":") / rest.lstrip("/")

    def _put(self, path: Path, file: File) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self._contents[file.digest])

    def _complete(self, model: Path, wanted: list[File]) -> None:
        """A file that is included by its whole path is looked for beside the one that names it."""
        found, fault = includes_of(model) if wanted else ([], None)
        while fault and fault.file and len(found) < len(wanted):
            beside = fault.file.with_name(wanted[len(found)].place.rpartition("/")[2])
            if beside.exists() or not beside.is_relative_to(self._root):
                break
            self._put(beside, wanted[len(found)])
            found, fault = includes_of(model)
        if [digest_of(path.read_bytes()) for path in found] != [file.digest for file in wanted]:
            problem = "on the worker it does not include the same files"
            raise InputError(problem, file=model, cure="Include them by relative paths.")


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)
