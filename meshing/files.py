"""A user's file: found however its name was typed, and read within a limit on its size."""

import gzip
import hashlib
import stat
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path

from icebelt.meshing.encodings import decoded
from icebelt.rules.errors import InputError

_GZIP, _BLOCK = b"\x1f\x8b", 2**24


def blocks(path: Path, most_bytes: int) -> Iterator[bytes]:
    """The content, unpacked if it is gzip. The limit holds for what it unpacks to."""
    try:
        found = path.stat()
        if not stat.S_ISREG(found.st_mode):  # a pipe or a device may never end
            raise InputError("it is not an ordinary file", file=path, cure="Name a file.")
        require_size(path, found.st_size, most_bytes)
        with path.open("rb") as plain:
            source = gzip.GzipFile(fileobj=plain) if plain.peek(2).startswith(_GZIP) else plain
            while block := source.read(_BLOCK):
                require_size(path, source.tell(), most_bytes)
                yield block
    except (OSError, EOFError, zlib.error) as error:
        why = getattr(error, "strerror", None) or error
        cure = "Check the path, and that the file is whole."
        raise InputError(f"it cannot be read ({why})", file=path, cure=cure) from error


def require_size(path: Path, size: int, most_bytes: int) -> None:
    if size > most_bytes:
        problem = f"it holds over {most_bytes / 1e6:,g} MB, the limit for a file of its kind"
        raise InputError(problem, file=path, cure="Check that it is the right file, or trim it.")


def read_bytes(path: Path, most_bytes: int) -> bytes:
    if _is_packed(path):  # only unpacking tells its size, and what is too large is never held
        for _ in blocks(path, most_bytes):
            pass
    return b"".join(blocks(path, most_bytes))


def _is_packed(path: Path) -> bool:
    if not is_file(path):
        return False
    try:
        with path.open("rb") as file:
            return file.read(2) == _GZIP
    except OSError:  # `blocks` says why
        return False


def read_text(path: Path, most_bytes: int) -> str:
    text = decoded(read_bytes(path, most_bytes))
    if "\0" in text:
        raise InputError("it is not a text file", cure="Save it again, as text.", file=path)
    return text


def format_of(path: Path) -> str:
    """Its suffix in small letters, under any .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, it does not raise for a name that is too long, or is not allowed."""
    return stat.S_ISREG(_mode(path))


def is_folder(path: Path) -> bool:
    return stat.S_ISDIR(_mode(path))


def _mode(path: Path) -> int:
    try:
        return path.stat().st_mode
    except (OSError, ValueError):
        return 0


def _folded(name: str) -> str:
    """macOS stores an ä as two characters."""
    return unicodedata.normalize("NFC", name).lower()


def on_disk(folder: Path, name: str) -> Path | None:
    """As Windows would find it: whatever the case and the slashes."""
    path = Path(name.replace("\\", "/"))
    found = folder / path.anchor
    try:
        for part in path.parts[bool(path.anchor) :]:
            spellings = (_folded(part), f"{_folded(part)}.gz")
            if not (found / part).exists():
                (part,) = (p.name for p in found.iterdir() if _folded(p.name) in spellings)
            found /= part
        return found if found.is_file() else None
    except (OSError, ValueError):
        return None
