"""Model files as text, however they were saved, and the files that they include."""

import gzip
import zlib
from pathlib import Path, PureWindowsPath

from icebelt.meshing.encodings import decoded
from icebelt.meshing.formats.table import Place
from icebelt.rules.errors import InputError

_DEEPEST = 50


def read_bytes(path: Path) -> bytes:
    try:
        data = path.read_bytes()
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as error:
        why = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read ({why})", file=path) from error


def read_text(path: Path) -> str:
    text = decoded(read_bytes(path))
    if "\0" in text:
        raise InputError("it is not a text file", cure="Export the model again.", file=path)
    return text


def _on_disk(folder: Path, name: str) -> Path | None:
    """As Windows would find it: whatever the case and the slashes."""
    path = Path(name.replace("\\", "/"))
    found = folder / path.anchor
    try:
        for part in path.parts[bool(path.anchor) :]:
            spellings = (part.lower(), f"{part.lower()}.gz")
            if not (found / part).exists():
                (part,) = (p.name for p in found.iterdir() if p.name.lower() in spellings)
            found /= part
        return found if found.is_file() else None
    except (OSError, ValueError):
        return None


def included(name: str, place: Place, parents: tuple[Path, ...], notes: list[str]) -> Path:
    """The file that a card names. `parents` runs from the main file to the card's own."""
    folders = (parents[0].parent, parents[-1].parent)
    found = {path.resolve(): path for folder in folders if (path := _on_disk(folder, name))}
    if not found and PureWindowsPath(name).root:
        beside = _on_disk(folders[1], PureWindowsPath(name).name)
        if beside:
            notes.append(f"{name} is not on this computer, so {beside} was read in its place.")
            found = {beside.resolve(): beside}
    if not found:
        raise place.error(f"{name} is not found", f"Put it in {folders[1]}, or correct its path.")
    if len(found) > 1:
        both = " or ".join(map(str, found.values()))
        raise place.error(f"{name} could be {both}", "Rename one of them.")
    ((real, path),) = found.items()
    if real in [parent.resolve() for parent in parents] or len(parents) > _DEEPEST:
        raise place.error(f"{name} includes itself", "Remove the loop.")
    return path
