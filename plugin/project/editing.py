"""Change the keys of a project file, with its comments, layout and encoding left as they are."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any, Self

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable, Table

from icebelt.meshing.encodings import encoding_of
from icebelt.project.file_keys import PATH_KEYS
from icebelt.project.reader import content_of, load, parse
from icebelt.project.schema import Project
from icebelt.project.toml_text import mended
from icebelt.rules.errors import InputError

Steps = Sequence[Any]  # keys, and places in lists of tables


@dataclass
class Document:
    toml: tomlkit.TOMLDocument
    encoding: str = "utf-8"  # one that leaves the byte-order mark to `mark`
    mark: str = ""
    crlf: bool = False
    new: bool = False

    @classmethod
    def blank(cls) -> Self:
        return cls(tomlkit.document(), new=True)

    @classmethod
    def read(cls, path: Path) -> Self:
        data = content_of(path)
        raw = data.decode(encoding := encoding_of(data), "replace")
        mark, crlf = "\ufeff" * raw.startswith("\ufeff"), "\r\n" in raw
        text, _ = mended(data, path)
        try:
            return cls(tomlkit.parse(text), encoding, mark, crlf)
        except TOMLKitError as error:
            load(path)  # which has the usual words for it
            cure = "Write each section once, in one piece."
            raise InputError(f"icebelt cannot edit it: {error}", file=path, cure=cure) from None

    @property
    def text(self) -> str:
        text = self.toml.as_string()
        return re.sub(r"(?<=[^\n])\n\[", "\n\n[", text) if self.new else text

    def encoded(self, text: str | None = None) -> bytes:
        """Its own text, or another, in its encoding and with its line ends."""
        text = self.text if text is None else text
        if self.crlf:
            text = text.replace("\r\n", "\n").replace("\n", "\r\n")
        try:
            return (self.mark + text).encode(self.encoding)
        except UnicodeEncodeError:  # a new value that its code page lacks
            return text.encode()

    def table(self, steps: Steps) -> Any:
        """The table at `steps`, which is made if it is not there."""
        table: Any = self.toml
        for depth, step in enumerate(steps):
            listed = any(isinstance(later, int) for later in steps[depth + 1 : depth + 2])
            if isinstance(step, int):
                if step == len(table):
                    inner = tomlkit.table if isinstance(table, AoT) else tomlkit.inline_table
                    table.append(inner())
            elif step not in table:
                inner = tomlkit.inline_table if depth else tomlkit.table
                table[step] = tomlkit.aot() if listed else inner()
            table = table[step]
            if not isinstance(table, list if listed else Mapping):
                raise InputError("icebelt cannot edit it", key=str(step), cure="Correct the file.")
        return table

    def put(self, steps: Steps, value: Any) -> None:
        """None takes the key out. If it has a comment, it stays as one."""
        table, key = self.table(steps[:-1]), steps[-1]
        if value is not None:
            table[key] = value
        elif key in table:
            old: Any = table.item(key) if isinstance(table, Table) else None
            del table[key]
            if old is not None and not isinstance(old, Table | AoT) and old.trivia.comment:
                was = " ".join(old.as_string().split())
                table.add(tomlkit.comment(f"{key} = {was}  {old.trivia.comment}"))

    def take_out(self, steps: Steps) -> str:
        """Remove a section, or one of a list of them, and return it as comments."""
        section, part = steps[0], at(self.toml, steps)
        if isinstance(part, Table):
            part = AoT([part], parsed=True) if len(steps) > 1 else part
            text = tomlkit.dumps(tomlkit.document().add(section, part))
        else:
            text = tomlkit.dumps({section: [part] if len(steps) > 1 else part})
        del at(self.toml, steps[:-1])[steps[-1]]
        return "\n" + "".join(f"# {line}".rstrip() + "\n" for line in text.strip().splitlines())

    def move_paths(self, old: Path, new: Path) -> None:
        """Make the paths that were relative to one folder hold from another."""

        def move(holder: Any, key: str | int) -> None:
            if isinstance(name := holder[key], list):
                for number in range(len(name)):
                    move(name, number)
            elif isinstance(name, str) and not Path(name).is_absolute():
                holder[key] = relative(whole(name, old), new)

        for section, keys in PATH_KEYS.items() if old.resolve() != new.resolve() else ():
            for table in _tables(self.toml, section.split(".")):
                for key in (key for key in keys if key in table):
                    move(table, key)


def at(keys: Any, steps: Steps) -> Any:
    """What stands at `steps` in a document or a project, or None."""

    def child(parent: Any, step: Any) -> Any:
        if isinstance(step, int):
            return parent[step] if isinstance(parent, list) and step < len(parent) else None
        return parent.get(step) if isinstance(parent, Mapping) else getattr(parent, step, None)

    return reduce(child, steps, keys)


def _tables(given: Any, names: Sequence[str]) -> Iterator[Any]:
    for table in given if isinstance(given, list) else [given]:
        if isinstance(table, Mapping):
            yield from _tables(table.get(names[0]), names[1:]) if names else [table]


def whole(name: str, folder: Path) -> Path:
    path = folder / name.replace("\\", "/")
    return path.parent.resolve() / path.name


def relative(path: Path, folder: Path) -> str:
    """As the project file names it: relative, unless the two share no more than a root."""
    folder = folder.resolve()
    near = path.parts[:2] == folder.parts[:2]
    return Path(os.path.relpath(path, folder) if near else path).as_posix()


def document_of(project: Project, path: Path) -> Document:
    """A project as a file to stand at `path`: its own file, with every key that differs changed.

    If it has none, or that cannot be made to hold the project, the document is a new one.
    """
    wanted = _keys(project, path.parent)
    if project.path and project.path.is_file():
        try:
            document = Document.read(project.path)
            document.move_paths(project.path.parent, path.parent)
            _update(document, [], _keys(parse(document.encoded(), path), path.parent), wanted)
            if _keys(parse(document.encoded(), path), path.parent) == wanted:
                return document
        except (TOMLKitError, ValueError):
            pass
    document = Document.blank()
    _update(document, [], {}, wanted)
    return document


def _keys(project: Project, folder: Path) -> dict[str, Any]:
    """Those that are not defaults, as a file in the folder would have them."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if isinstance(value, Path):
            return relative(value.parent.resolve() / value.name, folder)
        whole_number = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        return int(value) if whole_number else value

    return plain(project.model_dump(exclude_none=True, exclude_defaults=True))


def _update(document: Document, steps: list[Any], old: Any, new: Any) -> None:
    if old == new:
        return
    there = not steps or at(document.toml, steps) is not None
    if there and isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            _update(document, [*steps, key], old.get(key), new.get(key))
    elif there and _are_tables(old) and _are_tables(new):
        _update_list(document, steps, old, new)
    else:
        whole_section = len(steps) == 1 and not _is_inline(document)
        document.put(steps, _section(new) if whole_section else inline(new))


def _update_list(document: Document, steps: list[Any], old: list[Any], new: list[Any]) -> None:
    """A named table keeps its comments when another before it goes."""
    tables, names, old = at(document.toml, steps), [keys.get("name") for keys in new], list(old)
    for number in reversed(range(len(old))):
        if len(old) > len(new) and (old[number].get("name") not in names or not any(names)):
            del tables[number], old[number]
    for number, keys in enumerate(new):
        if number < len(old):
            _update(document, [*steps, number], old[number], keys)
        else:
            tables.append(_section(keys) if isinstance(tables, AoT) else inline(keys))


def _is_inline(document: Document) -> bool:
    """Whether its sections are written as `ship = { … }`."""
    return isinstance(document.toml.get("ship"), InlineTable)


def _are_tables(value: Any) -> bool:
    return bool(value) and isinstance(value, list) and all(isinstance(v, dict) for v in value)


def _section(value: Any) -> Any:
    if _are_tables(value):
        return AoT([_section(item) for item in value])
    if not isinstance(value, dict):
        return inline(value)
    table = tomlkit.table(is_super_table=False)
    table.update({key: inline(item) for key, item in value.items()})
    return table


def inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: inline(item) for key, item in value.items()})
        return table
    if _are_tables(value):
        array = tomlkit.array()
        array.extend(map(inline, value))
        return array
    return value
