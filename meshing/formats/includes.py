"""A model file with the files that it includes, held to the limits before any card is read."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from icebelt.meshing.files import on_disk, read_text
from icebelt.meshing.formats import limits
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.table import Place
from icebelt.meshing.limits import MODEL_BYTES


class Passage(NamedTuple):
    """Some lines of one file. Each format has its own words for `mark`."""

    file: Path
    line: int
    text: str
    mark: str = ""


class Include(NamedTuple):
    name: str
    place: Place


class _File(NamedTuple):
    characters: int
    lines: int
    parts: list[Passage | Include]


Split = Callable[[Path, str], Iterable[Passage | Include]]


def ends_in_mid_line(text: str) -> bool:
    return bool(text[text.rfind("\n") + 1 :].strip())


def unfolded(path: Path, split: Split, ledger: Ledger) -> list[Passage]:
    """In the order of reading. `split` parts one file's text, once however often it is included."""
    files: dict[Path, _File] = {}
    characters, lines = limits.Tally(limits.CHARACTERS), limits.Tally(limits.LINES)

    def count(file: _File, place: Place) -> None:
        characters.add(file.characters, place)
        lines.add(file.lines, place)

    def passages(path: Path, place: Place, parents: tuple[Path, ...]) -> Iterator[Passage]:
        if (real := path.resolve()) in parents:
            raise place.error(f"{path.name} includes itself", "Remove the loop.")
        limits.NESTED_INCLUDES.require(len(parents), place)
        if path in files:
            count(files[path], place)
        else:
            text = read_text(path, MODEL_BYTES)
            count(files.setdefault(path, _File(len(text), text.count("\n"), [])), place)
            files[path].parts.extend(split(path, text))
        for part in files[path].parts:
            if isinstance(part, Passage):
                yield part
                continue
            limits.INCLUDES.require(len(ledger.includes) + 1, part.place)
            ledger.includes.append(_found(part, ledger))
            yield from passages(ledger.includes[-1], part.place, (*parents, real))

    return list(passages(path, Place(path, 0, ""), ()))


def _found(include: Include, ledger: Ledger) -> Path:
    """Beside the main file, or beside the one that names it."""
    name, place = include
    folder = place.file.parent
    paths = filter(
        None, (on_disk(one, name) for one in dict.fromkeys([ledger.path.parent, folder]))
    )
    found = [*{path.resolve(): path for path in paths}.values()]
    whole = PureWindowsPath(name)
    if not found and whole.root and (beside := on_disk(folder, whole.name)):
        ledger.notes.append(f"{name} is not on this computer, so {beside} was read in its place.")
        return beside
    if not found:
        raise place.error(f"{name} is not found", f"Put it in {folder}, or correct its path.")
    if len(found) > 1:
        raise place.error(f"{name} could be {' or '.join(map(str, found))}", "Rename one of them.")
    return found[0]
