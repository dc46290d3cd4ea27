"""sized.toml, and nearest.toml in its place where the sizing falls short.

They are the user's to edit and to run, so only another sizing moves them aside.
"""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from icebelt.meshing.disk import write_whole
from icebelt.output import PREVIOUS, Output
from icebelt.project import Project
from icebelt.project.editing import Document, document_of
from icebelt.rules.errors import InputError

SIZED, NEAREST = "sized.toml", "nearest.toml"
_MARK = "# icebelt size: "


def content(project: Project, folder: Path, caution: str = "") -> bytes:
    """The project as a file in the folder. A caution takes the place of an earlier one."""
    document = document_of(project, folder / SIZED)
    text = re.sub(rf"\A{_MARK}.*\n", "", document.text)
    return document.encoded(f"{_MARK}{caution}\n{text}" if caution else text)


def put_aside(output: Output, spare: Path | None = None) -> Iterator[str]:
    """Move both files under previous/, where none replaces another, and say where they went."""
    folder = output.folder
    output.refuse_foreign(SIZED, NEAREST)
    for path in (folder / SIZED, folder / NEAREST):
        if path.is_file() and not (spare and spare.exists() and path.samefile(spare)):
            data = _moved(path, folder / PREVIOUS)
            names = (folder / PREVIOUS / f"{path.stem}-{n}.toml" for n in count(1))
            kept = next(name for name in names if not name.exists() or name.read_bytes() == data)
            kept.parent.mkdir(exist_ok=True)
            write_whole(kept, data)
            path.unlink()
            output.release([path.name])
            yield f"The earlier {path.name} is kept as {PREVIOUS}/{kept.name}."


def _moved(path: Path, folder: Path) -> bytes:
    """With paths that hold from the folder, if it is TOML at all."""
    try:
        document = Document.read(path)
    except InputError:
        return path.read_bytes()
    document.move_paths(path.parent, folder)
    return document.encoded()
