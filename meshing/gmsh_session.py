"""A gmsh model that leaves nothing behind."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import IcebeltError, SolverError


def import_gmsh() -> Any:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SolverError(
            f"gmsh cannot be loaded ({error}). `icebelt doctor` says what to install."
        ) from error
    return gmsh


@contextmanager
def _signals_kept() -> Iterator[None]:
    """gmsh's libraries reset the signal handlers as they start and stop."""
    names = [name for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGPIPE") if hasattr(signal, name)]
    handlers = {number: signal.getsignal(number) for number in (signal.Signals[n] for n in names)}
    yield
    if threading.current_thread() is threading.main_thread():
        for number, handler in handlers.items():
            if handler is not None:
                signal.signal(number, handler)


@contextmanager
def gmsh_model(name: str, options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """Yield gmsh with a new model. Its options are global, so they are put back afterwards."""
    gmsh = import_gmsh()
    ours = not gmsh.isInitialized()
    if ours:
        with _signals_kept():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
    wanted = {"General.Terminal": 0, **(options or {})}
    before = {key: gmsh.option.getNumber(key) for key in wanted}
    current = gmsh.model.getCurrent()
    for key, value in wanted.items():
        gmsh.option.setNumber(key, value)
    gmsh.model.add(name)
    try:
        yield gmsh
    except Exception as error:
        if isinstance(error, IcebeltError) or type(error) is not Exception:
            raise
        raise SolverError(f"gmsh failed on {name}: {error}") from error  # gmsh raises bare ones
    finally:
        if ours:
            with _signals_kept():
                gmsh.finalize()
        else:
            gmsh.model.remove()
            gmsh.model.setCurrent(current)
            for key, value in before.items():
                gmsh.option.setNumber(key, value)


def nodes_of(gmsh: Any) -> tuple[Floats, Ints]:
    """The mesh's points, and the array that turns gmsh's node tags into their rows."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    row = np.zeros(int(tags.max(initial=0)) + 1, dtype=np.int64)
    row[tags] = np.arange(len(tags))
    return np.array(coordinates).reshape(-1, 3), row
