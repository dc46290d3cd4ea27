"""Files of results, read within a limit on their size. docs/limits.md states the limits."""

import codecs
from pathlib import Path

from icebelt.meshing.encodings import encoding_of, text_of
from icebelt.meshing.files import blocks, format_of, on_disk, read_bytes, read_text
from icebelt.meshing.limits import RESULT_BYTES
from icebelt.meshing.spreadsheets import table_text

TABLES = (".csv", ".tsv", ".xlsx")
SUFFIXES = (".frd", ".vtu", *TABLES)
MOST_ROWS = 5_000_000  # of a CSV
MOST_VALUES = 500_000_000  # that an .frd or a .dat comes to, with a row for every node and step
LARGEST = 1e30  # no result is larger, in any unit


def beside(path: Path, suffix: str) -> Path:
    """The file of that stem and suffix, in any case and gzipped or not; or where it should be."""
    name = Path(path.stem if path.suffix.lower() == ".gz" else path.name).stem + suffix
    return on_disk(path.parent, name) or path.with_name(name)


def calculix_output(path: Path) -> bytes:
    return _plain(read_bytes(path, RESULT_BYTES))


def calculix_head(path: Path) -> bytes:
    """The lines that hold an .frd's heading and its program's version."""
    return _plain(next(blocks(path, RESULT_BYTES), b"")[:8000])


def _plain(data: bytes) -> bytes:
    """With plain line ends, and in single bytes even if an editor has saved it again."""
    if encoding_of(data[:400]).startswith(("utf-16", "utf-32")):
        return text_of(data).encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    return data.replace(b"\r", b"" if b"\n" in data else b"\n")


def text_of_table(path: Path) -> str:
    return table_text(path) if format_of(path) == ".xlsx" else read_text(path, RESULT_BYTES)
