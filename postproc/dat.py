"""CalculiX's .dat tables, as a meshio mesh. The mesh itself comes from the .frd beside it.

To the .frd's fields it adds point data "RF:N" and "U:N" and cell data "S:N", where N counts the
times at which results were printed. "S:N" is (elements, integration points, 6), in the order xx,
yy, zz, xy, yz, zx. What was not printed is NaN. `mesh.info["sets"]` names the sets that were.
Nodes that the .frd lacks come last, with NaN for their coordinates.
"""

import io
import re
from functools import partial
from pathlib import Path

import meshio
import numpy as np

from icebelt.postproc.frd import read_frd, require_room, require_sound, rows_of
from icebelt.postproc.result_files import beside, calculix_output
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import SolverError

MOST_POINTS = 1000  # a composite shell has eight in each layer
_TITLE = re.compile(rb"\n +([a-z][^\n]*?) for set (\S+) and time +(\S+)")
_VECTORS = {b"forces": "RF", b"displacements": "U"}
_BARE_EXPONENT = re.compile(rb"(?<=\d)(?=[-+]\d{3})")  # Fortran drops the E of 1.0E-100


def read_dat(filename: str | Path) -> meshio.Mesh:
    path = Path(filename)
    if not (frd := beside(path, ".frd")).is_file():
        raise SolverError(f"{path} holds no mesh, and there is no {frd.name} beside it.")
    mesh, data = read_frd(frd), calculix_output(path)
    parts = _TITLE.split(b"\n" + data)[1:]
    times = {time: n for n, time in enumerate(dict.fromkeys(parts[2::4]), start=1)}
    mesh.info["sets"] = {name.decode(errors="replace") for name in parts[1::4]}
    try:
        if not data.rstrip(b" ").endswith(b"\n"):
            raise ValueError("it ends early")
        require_room(len(times) * (6 * len(mesh.points) + 6 * 8 * sum(map(len, mesh.cells))))
        for title, time, body in zip(parts[0::4], parts[2::4], parts[3::4], strict=True):
            if name := _VECTORS.get(title.split()[0]):
                _add_vectors(mesh, f"{name}:{times[time]}", numbers_of(body, 4))
            elif title.startswith(b"stresses"):
                _add_stresses(mesh, f"S:{times[time]}", numbers_of(body, 8))
    except (ValueError, IndexError) as error:
        raise SolverError(f"{path} is not a whole .dat file: {error}.") from error
    return mesh


def numbers_of(body: bytes, columns: int) -> Floats:
    """The first column has the numbers of nodes or elements."""
    if not body.strip():
        raise ValueError("a table is empty")
    load = partial(np.loadtxt, comments=None, usecols=range(columns), ndmin=2, encoding="latin1")
    try:
        table = load(io.BytesIO(body))
    except ValueError:
        table = load(io.BytesIO(_BARE_EXPONENT.sub(b"E", body.replace(b",", b"."))))
    if (np.abs(require_sound(table)[:, 0]) > 1e15).any():
        raise ValueError("a node's or an element's number is too long")
    return table


def _add_vectors(mesh: meshio.Mesh, name: str, table: Floats) -> None:
    numbers, data = table[:, 0].astype(int), mesh.point_data
    if len(new := np.setdiff1d(numbers, data["node_id"])):
        ids, blank = np.r_[data["node_id"], new], np.full((len(new), 1), np.nan)
        mesh.points = np.r_[mesh.points, blank.repeat(3, axis=1)]
        for key, field in data.items():
            data[key] = ids if key == "node_id" else np.r_[field, blank.repeat(field.shape[1], 1)]
    vectors = data.setdefault(name, np.full((len(mesh.points), 3), np.nan))
    vectors[rows_of(numbers, data["node_id"])] = table[:, 1:]


def _add_stresses(mesh: meshio.Mesh, name: str, table: Floats) -> None:
    if not 1 <= table[:, 1].min() <= table[:, 1].max() <= MOST_POINTS:
        raise ValueError(f"an element's integration points must run from 1 to {MOST_POINTS}")
    elements, points = table[:, :2].astype(int).T
    blocks = mesh.cell_data["element_id"]
    require_room(6 * int(points.max()) * sum(map(len, blocks)))
    stresses = mesh.cell_data.setdefault(name, [np.empty((len(ids), 0, 6)) for ids in blocks])
    for block, ids in enumerate(blocks):
        rows = rows_of(elements, ids)
        here = rows >= 0
        more = max(points[here].max(initial=0) - stresses[block].shape[1], 0)
        stress = np.pad(stresses[block], ((0, 0), (0, more), (0, 0)), constant_values=np.nan)
        stress[rows[here], points[here] - 1] = table[here][:, [2, 3, 4, 5, 7, 6]]
        stresses[block] = stress
