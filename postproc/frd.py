"""CalculiX's .frd results, as a meshio mesh.

Each result is point data named "FIELD:STEP", such as "DISP:1" or "STRESS:5", from the step's last
increment, and NaN at nodes that the file leaves out. "node_id" and "element_id" keep the file's
numbers, and `mesh.info["heading"]` its heading. Buckling modes are "DISP:MODE 1" and so on, with
their factors in `mesh.info["buckling_factors"]`.
"""

import re
from pathlib import Path

import meshio
import numpy as np

from icebelt.postproc.result_files import LARGEST, MOST_VALUES, calculix_output
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import SolverError

WEDGE15 = "VTK_LAGRANGE_WEDGE"  # a meshio mesh cannot hold a "wedge15"
# The .frd's element types, with the order that turns its nodes into meshio's.
CELL_TYPES = {
    1: ("hexahedron", [*range(8)]),
    2: ("wedge", [*range(6)]),
    3: ("tetra", [*range(4)]),
    4: ("hexahedron20", [*range(12), *range(16, 20), *range(12, 16)]),
    5: (WEDGE15, [*range(9), *range(12, 15), *range(9, 12)]),
    6: ("tetra10", [*range(10)]),
    7: ("triangle", [*range(3)]),
    8: ("triangle6", [*range(6)]),
    9: ("quad", [*range(4)]),
    10: ("quad8", [*range(8)]),
    11: ("line", [0, 1]),
    12: ("line3", [0, 2, 1]),
}
END = b"9999"
_COMPONENTS = {"DISP": (3, 4), "STRESS": (6,)}  # some programs add the size of a displacement
# Columns may touch, so an exponent ends where the next number's first digit starts.
_NUMBER = re.compile(rb"(-?\d[.,]\d+)[Ee]?([-+]\d{2,3}?)(?=[\s-]|\d[.,]|$)")


def read_frd(filename: str | Path) -> meshio.Mesh:
    data = calculix_output(Path(filename))
    try:
        if last_line(data) != END:
            raise ValueError("it ends early")
        return _parse(data)
    except (ValueError, IndexError, KeyError, OverflowError) as error:
        raise SolverError(f"{filename} is not a whole ASCII .frd file: {error}.") from error


def last_line(data: bytes) -> bytes:
    """Not merely its last characters, which may be those of a number that was cut."""
    return data.rstrip().rpartition(b"\n")[2].strip()


def rows_of(numbers: Ints, among: Ints) -> Ints:
    """Where each number is, or -1."""
    if not len(among):
        return np.full(np.shape(numbers), -1)
    order = np.argsort(among)
    rows = order[np.searchsorted(among, numbers, sorter=order).clip(max=len(among) - 1)]
    return np.where(among[rows] == numbers, rows, -1)


def require_sound(values: Floats) -> Floats:
    if not (np.abs(values) < LARGEST).all():
        raise ValueError("some values are not finite numbers")
    return values


def require_room(count: int) -> None:
    if count > MOST_VALUES:
        raise ValueError(f"its results are past the limit of {MOST_VALUES:,} values")


def _parse(data: bytes) -> meshio.Mesh:
    ids, points = np.empty(0, int), np.empty((0, 3))
    blocks: dict[str, tuple[list[int], list[list[int]]]] = {}
    results: dict[str, tuple[Ints, Floats]] = {}
    step, factors, rods = 1, list[float](), False
    *chunks, tail = data.split(b"\n -3")
    if b"\n -1" in tail:
        raise ValueError("its last block has no end")
    for chunk in chunks:
        head, _, rest = chunk.partition(b"\n -1")
        lines = (b" -1" + rest).split(b"\n") if rest else []
        title = re.search(rb"^ *(2C|3C|100C).*?(\d) *$", head, re.MULTILINE)
        if title is None or title[2] not in b"01":
            raise ValueError("a block is binary, or has no title")
        width = 10 if title[2] == b"1" else 5
        if title[1] == b"2C" and not lines:  # CalculiX lists none for a model of rods alone
            rods = True
        elif title[1] == b"2C":
            if len(ids):
                raise ValueError("it has two meshes, as if files were joined")
            ids, points = _nodes(lines, width)
        elif title[1] == b"3C":
            blocks = _elements(lines, width)
        elif lines:
            step = int(found[1]) if (found := re.search(rb"1PSTEP.* (\d+) *\n", head)) else step
            name = re.findall(rb"\n -4 +(\S+)", head)[0].decode()
            result = re.findall(rb"  100C.*", head)[0]
            if result[56:58].strip() == b"4" and (
                factor := float(result[12:24].replace(b",", b"."))
            ):
                factors += [factor] * (name == "DISP")
                name = f"{name}:MODE {len(factors)}"
            else:
                name = f"{name}:{step}"
            results[name] = _records(lines, width)
    if not (len(ids) or rods):
        raise ValueError("it holds no nodes")
    require_sound(np.array(factors))
    require_room(len(ids) * sum(values.shape[1] for _, values in results.values()))
    fields = {name: _field(name, *result, ids) for name, result in results.items()}
    heading = re.search(rb"1U(.*)", data)
    return meshio.Mesh(
        points,
        [(kind, _joined(kind, np.array(nodes), ids)) for kind, (_, nodes) in blocks.items()],
        point_data={"node_id": ids, **fields},
        cell_data={"element_id": [np.array(numbers) for numbers, _ in blocks.values()]},
        info={
            "heading": heading[1].decode(errors="replace").strip() if heading else "",
            "buckling_factors": factors,
        },
    )


def _nodes(lines: list[bytes], width: int) -> tuple[Ints, Floats]:
    ids, points = _records(lines, width)
    numbers, first = np.unique(ids, return_index=True)
    if points.shape[1] != 3 or len(numbers) < len(ids):
        raise ValueError("each node must stand once, with three coordinates")
    return numbers, points[first]


def _field(name: str, where: Ints, values: Floats, ids: Ints) -> Floats:
    size, rows = values.shape[1], rows_of(where, ids)
    if size not in _COMPONENTS.get(name.partition(":")[0], (size,)):
        raise ValueError(f"{name} has {size} components")
    field = np.full((len(ids), size), np.nan)
    field[rows[rows >= 0]] = values[rows >= 0]
    return field


def _joined(kind: str, nodes: Ints, ids: Ints) -> Ints:
    """Only a line may lack its nodes, as a spring does. They are then -1."""
    if (rows := rows_of(nodes, ids)).min() < 0 and not kind.startswith("line"):
        raise ValueError(f"it lacks node {nodes[rows < 0][0]}, which an element has")
    return rows


def _records(lines: list[bytes], width: int) -> tuple[Ints, Floats]:
    """Node numbers and their values. Lines that start with -2 continue the one before."""
    ids = np.array([int(line[3 : 3 + width]) for line in lines if line[2:3] == b"1"])
    values = [line[3 + width :] for line in lines]
    text = b"".join(values)
    if len(text) % 12 == 0 and text[8::12] == b"E" * (len(text) // 12):
        numbers = np.frombuffer(text.replace(b",", b"."), "S12").astype(float)
    else:
        text = b" ".join(values)
        if _NUMBER.sub(b"", text).strip():
            raise ValueError("some values are not numbers")
        pairs = _NUMBER.findall(text.replace(b",", b"."))
        numbers = np.array([float(mantissa + b"E" + exponent) for mantissa, exponent in pairs])
    return ids, require_sound(numbers).reshape(len(ids), -1)


def _elements(lines: list[bytes], width: int) -> dict[str, tuple[list[int], list[list[int]]]]:
    blocks: dict[str, tuple[list[int], list[list[int]]]] = {}
    for record in b"\n".join([b"", *lines]).split(b"\n -1")[1:]:
        first, *rows = record.split(b"\n -2")
        kind, order = CELL_TYPES[int(first[width : width + 5])]
        text = b"".join(row.rstrip() for row in rows)
        numbers, cells = blocks.setdefault(kind, ([], []))
        numbers.append(int(first[:width]))
        cells.append([int(text[i * width : (i + 1) * width]) for i in order])
    return blocks
