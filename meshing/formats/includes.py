"""The files that a model file includes."""

from pathlib import Path, PureWindowsPath

from icebelt.meshing.files import on_disk
from icebelt.meshing.formats.table import Place

_DEEPEST = 50


def included(name: str, place: Place, parents: tuple[Path, ...], notes: list[str]) -> Path:
    """The file that a card names. `parents` runs from the main file to the card's own."""
    folders = (parents[0].parent, parents[-1].parent)
    found = {path.resolve(): path for folder in folders if (path := on_disk(folder, name))}
    if not found and PureWindowsPath(name).root:
        beside = on_disk(folders[1], PureWindowsPath(name).name)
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
