"""Put the workbench in FreeCAD's Mod folder, with a record of how to start this icebelt."""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path

import icebelt
from icebelt.output import Output
from icebelt.output.listing import LIST
from icebelt.rules.errors import InputError, SolverError

SOURCE = Path(__file__).with_name("workbench")
NAME = "icebelt-workbench"  # no import can take this folder for icebelt itself
PACKAGE = "freecad/icebelt"
RECORD = f"{PACKAGE}/launch.json"


def manage(action: str, into: Path | None) -> str:
    """Install or uninstall, and return what to tell the user."""
    if action == "install":
        done = [f"Installed {folder}" for folder in install(into)]
        return "\n".join([*done, "Restart FreeCAD, and choose the workbench icebelt."])
    if action == "uninstall":
        done = [f"Removed the workbench from {folder.parent}" for folder in uninstall(into)]
        return "\n".join(done) or "The workbench is not installed there."
    raise InputError(f"there is no action {action!r}", cure="Use install or uninstall.")


def mod_folders() -> list[Path]:
    """FreeCAD 0.20 and 1.0 share one. From 1.1 on, a version may have its own, such as v1-1."""
    if named := os.environ.get("FREECAD_USER_DATA") or os.environ.get("FREECAD_USER_HOME"):
        data = Path(named)
    elif sys.platform == "win32":
        data = Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "FreeCAD")
    elif sys.platform == "darwin":
        data = Path.home() / "Library/Application Support/FreeCAD"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "FreeCAD")
    return [folder / "Mod" for folder in (data, *sorted(data.glob("v[0-9]*-[0-9]*/")))]


def install(into: Path | None = None) -> list[Path]:
    """The folders that now hold the workbench. `into` is a Mod folder."""
    sources = (*SOURCE.glob("*.xml"), *SOURCE.glob("*/*/*.py"), *SOURCE.glob("*/*/*.svg"))
    files = {path.relative_to(SOURCE).as_posix(): path.read_text("utf-8") for path in sources}
    files["package.xml"] = files["package.xml"].replace("0.0.0", icebelt.__version__)
    files[RECORD] = json.dumps(_launch(), indent=2) + "\n"
    outputs = _outputs(into)
    for output in outputs:
        for name in files:
            if output.is_foreign(name):
                cure = "Move it, or name another Mod folder with --into."
                raise InputError("icebelt did not write it", file=output.folder / name, cure=cure)
    for output in outputs:
        _remove(output)
        for name, text in files.items():
            output.write(name, text)
    return [output.folder for output in outputs]


def uninstall(into: Path | None = None) -> list[Path]:
    """The folders that held the workbench. One that holds others' files too stays, with them."""
    outputs = [output for output in _outputs(into) if output.owns(RECORD)]
    for output in outputs:
        _remove(output)
    return [output.folder for output in outputs]


def _outputs(into: Path | None) -> list[Output]:
    folders = [mod.absolute() / NAME for mod in ([into] if into else mod_folders())]
    for path in (path for folder in folders for path in (folder.parent, folder)):
        if path.is_file():
            raise InputError("it is a file", file=path, cure="Name a Mod folder with --into.")
    return [Output(folder) for folder in folders]


def _launch() -> dict[str, str]:
    """FreeCAD, started from the desktop, may lack the PATH on which CalculiX is found here."""
    from icebelt.solver.calculix import find_ccx

    record = {"python": sys.executable}
    with suppress(SolverError):
        record["ccx"] = str(Path(find_ccx()).absolute())
    return record


def _remove(output: Output) -> None:
    names = [*output.ours_in("."), *output.ours_in(PACKAGE)]
    cache = output.folder / PACKAGE / "__pycache__"
    for path in (output.folder / name for name in names):
        for file in (path, *cache.glob(f"{path.stem}.*.pyc")):
            file.unlink()
    output.release(names)
    (output.folder / LIST).unlink()
    for folder in (cache, *cache.parents[:3]):
        with suppress(OSError):  # it is not there, or not empty
            folder.rmdir()
