"""What is installed, and what is missing."""

import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np

from icebelt.cache.entries import Entries
from icebelt.cache.store import chosen_folder
from icebelt.loadcases.case import LoadCase
from icebelt.meshing.lattice import Sheet, mesh_sheets
from icebelt.meshing.material import Material
from icebelt.meshing.model import FEModel, Section, Support
from icebelt.postproc.readback import read_solutions
from icebelt.postproc.render import Shot, render
from icebelt.rules.errors import IcebeltError, SolverError
from icebelt.solver.builtin import LinearSolver
from icebelt.solver.calculix import ccx_version, find_ccx, run_decks
from icebelt.solver.deck import make_decks

GMSH_LIBRARIES = (
    "libglu1-mesa libgl1 libxft2 libxinerama1 libxcursor1 libxrender1 libxfixes3 libfontconfig1 "
    "libgomp1"
)
_SQUARE = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
_QUAD = np.array([[0, 1, 2, 3]])


@dataclass(frozen=True)
class Finding:
    name: str
    works: bool
    needed: bool
    detail: str


def examine() -> list[Finding]:
    """Each program is given a small job, not only looked for."""
    python = f"{version('icebelt')}, on Python {sys.version.split()[0]}"
    return [
        Finding("icebelt", True, True, python),
        _try("gmsh", _gmsh, True),
        _try("built-in", _builtin, True),
        _try("CalculiX", _calculix, True),
        _try("pyvista", _pyvista, False),
        _cache(),
    ]


def _cache() -> Finding:
    if (folder := chosen_folder()) is None:
        return Finding("cache", True, False, "off, as ICEBELT_CACHE asks")
    entries = Entries(folder)
    if not entries.writable():
        return Finding("cache", False, False, f"{folder} cannot be written. Set ICEBELT_CACHE.")
    used_mb = sum(found.st_size for found in entries.listed().values()) / 1e6
    limit_mb = entries.limit_bytes / 1e6
    return Finding("cache", True, False, f"{used_mb:.0f} of {limit_mb:.0f} MB, in {folder}")


def _try(name: str, job: Callable[[], str], needed: bool) -> Finding:
    try:
        return Finding(name, True, needed, job())
    except IcebeltError as error:
        return Finding(name, False, needed, str(error))


def _gmsh() -> str:
    try:
        mesh_sheets([Sheet((0, 1), 0, [0, 1], [0, 1])])
    except SolverError as error:
        cure = f"On Debian and Ubuntu: apt-get install {GMSH_LIBRARIES}"
        raise SolverError(f"{error.__cause__}. {cure}") from error
    return version("gmsh")


def _trial() -> tuple[FEModel, list[LoadCase]]:
    one, held = np.array([0]), np.array([0, 1, 3])
    section = Section("plate", one, Material("steel", 2e5, 0.3), 0.1)
    model = FEModel("trial", _SQUARE, "quad", _QUAD, [section], [Support("edge", held)], one)
    return model, [LoadCase("1", "", "", np.array([2]), np.array([[100.0, 0, 0]]))]


def _builtin() -> str:
    model, cases = _trial()
    try:
        LinearSolver(model).solve(cases)
    except ImportError as error:
        raise SolverError(f"{error}. Install it with: pip install cvxopt") from error
    return f"CHOLMOD, from cvxopt {version('cvxopt')}"


def _calculix() -> str:
    ccx, (deck,) = find_ccx(), make_decks(*_trial())
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        path = Path(folder, f"{deck.name}.inp")
        path.write_text(deck.text)
        run_decks([path])
        read_solutions(deck, Path(folder))
    return f"{ccx_version(ccx)}, at {ccx}"


def _pyvista() -> str:
    shot = Shot(
        [(_SQUARE, _QUAD, np.zeros((1, 3)), False)], np.array([[-1] * 3, [2] * 3]), (32, 32)
    )
    if render([shot]) is None:
        raise SolverError(
            "It finds no OpenGL, so matplotlib draws plainer pictures. On Debian and Ubuntu: "
            "apt-get install libegl1 libosmesa6"
        )
    return f"{version('pyvista')}, renders off screen"
