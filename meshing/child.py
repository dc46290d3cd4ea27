"""Read a file in a child process, since a CAD library may print, hang or crash on a damaged one."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from shutil import copyfile
from typing import TypeVar

from icebelt.rules.errors import InputError, SolverError

TIME_LIMIT_S = 600
T = TypeVar("T")


def read_apart(read: Callable[[Path], T], path: Path, library: str) -> T:
    """`read` is a module's own function. It gets a copy under a plain name, which spares the
    library the user's, and raises `InputError` with a cure or else `SolverError`."""
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        source, target = Path(folder, "shape" + path.suffix.lower()), Path(folder, "found")
        names = read.__module__, read.__name__, str(copyfile(path, source)), str(target)
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-m", __name__, *names],
                capture_output=True,
                timeout=TIME_LIMIT_S,
            )
        except subprocess.TimeoutExpired:
            raise SolverError(f"{library} did not read {path} within {TIME_LIMIT_S} s.") from None
        if done.returncode == 0:
            found = pickle.loads(target.read_bytes())
        else:
            said = done.stderr.decode(errors="replace").strip().splitlines() or ["it crashed"]
            cure = "Export the surfaces again, as STEP, IGES or STL."
            found = InputError(said[-1].replace(str(source), path.name), cure=cure)
    if isinstance(found, InputError):
        problem = f"{library} cannot read {path} ({found.problem})"
        raise InputError(problem, key="geometry", cure=found.cure)
    return found


def _serve(module: str, function: str, source: str, target: str) -> None:
    try:
        found = getattr(import_module(module), function)(Path(source))
    except InputError as error:
        found = error
    except SolverError as error:
        sys.exit(str(error))
    Path(target).write_bytes(pickle.dumps(found))


if __name__ == "__main__":
    _serve(*sys.argv[1:])
