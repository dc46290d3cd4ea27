"""What was prepared in the decks' folder, and the files of results that others have put there."""

import hashlib
import re
from collections.abc import Collection, Mapping
from pathlib import Path

from pydantic import BaseModel, Field, ValidationError

from icebelt.meshing.files import blocks, format_of
from icebelt.meshing.limits import RESULT_BYTES
from icebelt.output import DECKS, Output
from icebelt.postproc.result_files import SUFFIXES, TABLES, calculix_head, text_of_table

RECORD = "prepared.json"
TEMPLATE = "-template.csv"


def digest(data: bytes) -> str:
    """The same whatever the ends of its lines."""
    return hashlib.sha256(data.replace(b"\r", b"")).hexdigest()


def digest_of_results(path: Path) -> str:
    """As `digest`, of what the file unpacks to."""
    found = hashlib.sha256()
    for block in blocks(path, RESULT_BYTES):
        found.update(block.replace(b"\r", b""))
    return found.hexdigest()


def stamps_in(path: Path) -> set[str]:
    """Those of our decks in an .frd's heading, or of our template in a table."""
    table = format_of(path) in TABLES
    text = text_of_table(path) if table else calculix_head(path).decode("latin1")
    return set(re.findall(r"icebelt[- ][0-9A-F]{16}", text))


class Prepared(BaseModel):
    format: str
    stamps: dict[str, str]  # by the name of each model's files
    files: dict[str, str]  # the digest of each file as it was written
    # By the digest of each file of results that has been seen: the stamps that it may belong to.
    results: dict[str, list[str]] = Field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Prepared | None":
        try:
            return cls.model_validate_json((folder / RECORD).read_bytes())
        except (FileNotFoundError, ValidationError):
            return None

    def edited(self, folder: Path) -> list[str]:
        """The files that someone has changed since."""
        there = (name for name in self.files if (folder / name).is_file())
        return [name for name in there if digest((folder / name).read_bytes()) != self.files[name]]

    def write(self, output: Output) -> None:
        output.write(f"{DECKS}/{RECORD}", self.model_dump_json(indent=2) + "\n")

    def brought(self, folder: Path) -> list[Path]:
        """The files that may hold results solved elsewhere."""
        files = (p for p in sorted(folder.iterdir()) if format_of(p) in SUFFIXES)
        seen = (p for p in files if p.is_file() and not p.name.startswith((".", "~$")))
        return [path for path in seen if not self._accounts_for(path)]

    def _accounts_for(self, path: Path) -> bool:
        """A table of cases, a template that is still empty, or the .frd of one of our CalculiX
        decks, past or present."""
        if format_of(path) == ".frd":
            named = path.name.lower().startswith(tuple(f"{s.lower()}-" for s in self.stamps))
            return named and any(" " in stamp for stamp in stamps_in(path))
        return f"-cases{format_of(path)}" in path.name.lower() or (
            path.name in self.files and digest_of_results(path) == self.files[path.name]
        )


def by_model(paths: Collection[Path], stems: Collection[str]) -> Mapping[str | None, list[Path]]:
    """A file is the model's whose name it starts with, or the only model's; else it is None's."""
    found: dict[str | None, list[Path]] = {stem: [] for stem in [*stems, None]}
    for path in paths:
        named = [s for s in stems if re.match(rf"{re.escape(s)}[^a-z\d]", path.name, re.IGNORECASE)]
        only = next(iter(stems)) if len(stems) == 1 else None
        found[max(named, key=lambda s: (len(s), path.name.startswith(s)), default=only)].append(
            path
        )
    return found
