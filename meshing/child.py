"""Call a function in a child process, since a CAD or graphics library may print, hang or crash."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from shutil import copyfile
from typing import TypeVar

from icebelt.meshing.processes import finished, signal_name
from icebelt.rules.errors import InputError, SolverError

TIME_LIMIT_S = 600  # to read a file
Given = TypeVar("Given")
Found = TypeVar("Found")


class Lost(SolverError):
    """The child crashed or overran, so it could not say what was wrong."""


def call_apart(function: Callable[[Given], Found], given: Given, limit_s: float) -> Found:
    """`function` is a module's own. Its `InputError` is raised here; any other becomes a
    `SolverError` that holds its last words."""
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        note = Path(folder, "note")
        note.write_bytes(pickle.dumps((function, given)))
        try:
            status, _, errors = finished([sys.executable, "-P", "-m", __name__, note], limit_s)
        except subprocess.TimeoutExpired:
            raise Lost(f"it did not finish within {limit_s:g} s") from None
        if status < 0:
            raise Lost(f"it crashed, with {signal_name(-status)}")
        if status:
            raise SolverError((errors.strip().splitlines() or ["it crashed"])[-1])
        found = pickle.loads(note.read_bytes())
    if isinstance(found, InputError | OSError):
        raise found
    return found


def read_apart(read: Callable[[Path], Found], path: Path, library: str) -> Found:
    """`read` gets a copy under a plain name, which spares the library the user's."""
    again = "Export the surfaces again, as STEP, IGES or STL."
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        source = copyfile(path, Path(folder, "shape" + path.suffix.lower()))
        try:
            return call_apart(read, source, TIME_LIMIT_S)
        except Lost as error:
            raise SolverError(f"{library} cannot read {path} ({error}). {again}") from None
        except SolverError as error:
            why, cure = str(error).replace(str(source), path.name), again
        except InputError as error:
            why, cure = error.problem, error.cure
    raise InputError(f"{library} cannot read {path} ({why})", key="geometry", cure=cure)


def _serve(note: Path) -> None:
    function, given = pickle.loads(note.read_bytes())
    try:
        found = function(given)
    except (InputError, OSError) as error:
        found = error
    except SolverError as error:
        sys.exit(str(error))
    note.write_bytes(pickle.dumps(found))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
