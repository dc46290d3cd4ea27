"""`icebelt view`: a window, or one picture."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from icebelt.rules.errors import InputError
from icebelt.viewer.folder import Folder
from icebelt.viewer.graphics import require_graphics
from icebelt.viewer.saving import require_writable, save
from icebelt.viewer.session import Session

PICTURE_SIZE = 1500, 950
T = TypeVar("T")


def view(
    out: Path,
    project: Path | None = None,
    picture: Path | None = None,
    model: str | None = None,
    field: str | None = None,
    case: str | None = None,
    deformed: bool = False,
    plating: bool = True,
) -> None:
    """With `picture`, write that file and open no window."""
    session = Session(Folder(out), project)
    _choose(session, model, field, case)
    if deformed and not session.can_deform:
        problem = f"{session.state.model.title} has no displacements"
        raise InputError(problem, key="--deformed", cure="Choose another with --model.")
    if deformed:
        session.toggle_deformed()
    session.change(plating=plating or not session.has_plating)
    if picture:
        require_writable(picture)
    require_graphics(window=picture is None)

    from vtkmodules.vtkCommonCore import vtkLogger

    from icebelt.viewer.sheet import Sheet
    from icebelt.viewer.window import Window

    # VTK warns of each kind of window that it tries in vain.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_ERROR)
    if picture is None:
        return Window(session).run()
    sheet = Sheet(session, PICTURE_SIZE, off_screen=True)
    try:
        sheet.plotter.show(auto_close=False)
        sheet.draw()
        save(sheet.image(), picture)
    finally:
        sheet.plotter.close()


def _choose(session: Session, model: str | None, field: str | None, case: str | None) -> None:
    if model is not None:
        models = {m.title.removeprefix("Structure "): m for m in session.folder.models}
        others = {n: m for m in session.folder.models for n in (m.title, m.mesh.file)}
        session.show_model(_one_of("--model", model, models, others))
    shown = session.state.model
    if field is not None:
        labels = {label: label for label in shown.fields}
        whole = _completed(field, shown.fields)
        session.change(field=_one_of("--field", whole, labels, {}, shown.title))
    if case is not None:
        cases: dict[str, str | None] = {name: name for name in shown.cases}
        cases |= {"envelope": None} if cases else {}
        session.show_case(_one_of("--case", case, cases, {}, shown.title))


def _plain(name: str) -> str:
    return name.casefold().replace("_", " ").replace("-", " ")


def _completed(part: str, labels: Sequence[str]) -> str:
    """The one label that it is, or else that it starts, or else that holds it."""
    for fits in (str.__eq__, str.startswith, str.__contains__):
        if found := [label for label in labels if fits(_plain(label), _plain(part))]:
            if len(found) > 1:
                cure = f"Use {', '.join(map(repr, found))}."
                raise InputError(f"{part!r} fits several fields", key="--field", cure=cure)
            return found[0]
    return part


def _one_of(
    option: str, given: str, listed: Mapping[str, T], others: Mapping[str, T], owner: str = "OUT"
) -> T:
    """The exact name; or else in any case, with _ or - for a space."""
    names = {**listed, **others}
    for name in sorted(names, key=lambda name: name != given):
        if _plain(name) == _plain(given):
            return names[name]
    cure = f"Use {', '.join(map(repr, listed))}." if listed else "Choose another with --model."
    raise InputError(f"{owner} has no {option[2:]} {given!r}", key=option, cure=cure)
