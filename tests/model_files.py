"""The reference grillage, and writers of it that share no code with the product.

Shell 9600 (x) by 6000 (z) by 24 at y = 0, with its members towards +y: flat-bar frames 300 × 20
every 400, web frames 900 × 16 + 200 × 20 every 2400, and stringers 600 × 16 + 200 × 20 at
z = 2000 and 4000. Every node in the planes of the four edges is fixed in translation.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

LENGTH, HEIGHT = 9600, 6000
FRAME = (300, 20)
THICKNESS = {
    "shell": 24,
    "frames": 20,
    "web_frame_webs": 16,
    "web_frame_flanges": 20,
    "stringer_webs": 16,
    "stringer_flanges": 20,
}
YOUNGS_MPA, POISSON = 206_000, 0.3
# A unit of length in mm, and the unit of force in N that usually goes with it.
UNITS = {
    "mm": (1, 1),
    "cm": (10, 1),
    "m": (1000, 1),
    "in": (25.4, 4.4482216152605),
    "ft": (304.8, 4.4482216152605),
}

OWN_KEYS = {"name": "own", "model": "side.bdf", "unit": "mm", "thickness": "net", "outboard": "-y"}
OWN_KEYS |= {"area": "Mi", "yield_mpa": 355}


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # mm
    node_ids: np.ndarray
    cells: np.ndarray  # (shells, 3, 4, 6 or 8): corners, then the middle of each edge
    cell_ids: np.ndarray
    part: np.ndarray  # of each shell: a key of THICKNESS
    beams: np.ndarray  # (beams, 2 or 3): ends, then the middle; the set "frames"
    beam_ids: np.ndarray
    fixed: np.ndarray  # the set "edges"

    @property
    def parts(self):
        return [name for name in THICKNESS if name in self.part]


def _divided(marks, size):
    pieces = [np.linspace(a, b, int(np.ceil((b - a) / size)) + 1) for a, b in pairwise(marks)]
    return np.unique(np.concatenate(pieces))


def _sheet(x, y, z):
    """The corners of the quads of a grid that is flat along one axis."""
    grid = np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).squeeze()
    return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], 2).reshape(
        -1, 4, 3
    )


def grillage(size_mm=200, *, triangles=False, quadratic=False, beams=False):
    """No edge is longer than `size_mm`. With `beams`, the frames are offset beams."""
    webs, stringers = np.array([2400, 4800, 7200]), np.array([2000, 4000])
    frames = np.setdiff1d(np.arange(400, LENGTH, 400), webs)
    x = _divided(np.unique(np.r_[np.arange(0, LENGTH + 1, 400), webs - 100, webs + 100]), size_mm)
    y = _divided([0, 300, 600, 900], size_mm)
    marks = np.r_[0, 2600, 3000, 3400, HEIGHT, stringers - 100, stringers, stringers + 100]
    z = _divided(np.unique(marks), size_mm)
    sheets = {
        "shell": [_sheet(x, 0, z)],
        "frames": [] if beams else [_sheet(at, y[y <= 300], z) for at in frames],
        "web_frame_webs": [_sheet(at, y, z) for at in webs],
        "web_frame_flanges": [_sheet(x[abs(x - at) <= 100], 900, z) for at in webs],
        "stringer_webs": [_sheet(x, y[y <= 600], at) for at in stringers],
        "stringer_flanges": [_sheet(x, 600, z[abs(z - at) <= 100]) for at in stringers],
    }
    part = np.concatenate([[name] * len(s) for name, some in sheets.items() for s in some])
    cells = np.concatenate([sheet for some in sheets.values() for sheet in some])
    pairs = [[(at, 0, a), (at, 0, b)] for at in frames for a, b in pairwise(z) if beams]
    lines = np.array(pairs, float).reshape(-1, 2, 3)

    def on_edge(x, _, z):
        return np.isin(x, [0, LENGTH]) | np.isin(z, [0, HEIGHT])

    return welded(cells, part, lines, on_edge, triangles, quadratic)


def welded(cells, part, lines, held, triangles=False, quadratic=False):
    """From quads and lines by their points. `held` picks nodes by their x, y and z."""
    if triangles:
        cells, part = cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3), part.repeat(2)
    if quadratic:
        cells = np.concatenate([cells, (cells + np.roll(cells, -1, axis=1)) / 2], axis=1)
        lines = np.concatenate([lines, lines.mean(axis=1, keepdims=True)], axis=1)
    every = np.r_[cells.reshape(-1, 3), lines.reshape(-1, 3)].round(6)
    points, node = np.unique(every, axis=0, return_inverse=True)
    node, split = node.ravel(), cells.size // 3
    fixed = held(*points.T)
    return Mesh(
        points,
        np.arange(len(points)) + 1,
        node[:split].reshape(cells.shape[:2]),
        np.arange(len(cells)) + 1,
        part,
        node[split:].reshape(lines.shape[:2]),
        np.arange(len(lines)) + len(cells) + 1,
        np.flatnonzero(fixed),
    )


def scrambled(mesh, seed=0):
    """Renumbered with gaps and reordered, with corners rotated and half the elements flipped."""
    random = np.random.default_rng(seed)
    nodes, shells, beams = len(mesh.points), len(mesh.cells), len(mesh.beams)
    order, cell_order = random.permutation(nodes), random.permutation(shells)
    moved = np.argsort(order)
    sides = 3 if mesh.cells.shape[1] % 3 == 0 else 4
    flip = (random.permutation(shells) % 2 == 1)[:, None]
    corners = random.integers(sides, size=(shells, 1)) + np.where(flip, -1, 1) * np.arange(sides)
    columns = np.c_[corners % sides, sides + (corners - flip) % sides][:, : mesh.cells.shape[1]]
    lines = mesh.beams[random.permutation(beams)]
    lines[::2, :2] = lines[::2, 1::-1].copy()
    ids = random.choice(7 * (shells + beams), shells + beams, replace=False) + 1
    return Mesh(
        mesh.points[order],
        random.choice(7 * nodes, nodes, replace=False) + 1,
        moved[np.take_along_axis(mesh.cells, columns, axis=1)[cell_order]],
        ids[:shells],
        mesh.part[cell_order],
        moved[lines],
        ids[shells:],
        np.sort(moved[mesh.fixed]),
    )


def _in_two_nodes(mesh):
    """Nastran has no three-node beam."""
    if mesh.beams.shape[1] == 2:
        return mesh
    more = np.r_[mesh.cell_ids, mesh.beam_ids].max() + 1 + np.arange(len(mesh.beams))
    halves = np.r_[mesh.beams[:, [0, 2]], mesh.beams[:, [2, 1]]]
    return replace(mesh, beams=halves, beam_ids=np.r_[mesh.beam_ids, more])


def card(name, *fields, form="small"):
    """One Nastran card in "small", "large" or "free" field."""
    width, across = {"small": (8, 8), "large": (16, 4), "free": (0, 8)}[form]

    def text(value):
        if not isinstance(value, float):
            return str(value)
        tries = (f"{value:#.{digits}G}".replace("E+", "+") for digits in range(12, 0, -1))
        return next(t for t in tries if len(t) <= (width or 16)).replace("E-", "-")

    rows = [[text(v) for v in fields[at : at + across]] for at in range(0, len(fields), across)]
    heads = [name + "*" * (form == "large")] + ["*" if form == "large" else "+"] * (len(rows) - 1)
    if form == "free":
        return "\n".join(",".join([head, *row]) for head, row in zip(heads, rows, strict=True))
    lines = (
        h.ljust(8) + "".join(v.rjust(width) for v in r) for h, r in zip(heads, rows, strict=True)
    )
    return "\n".join(lines)


def _written(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_bdf(path, mesh, unit="mm", form="small"):
    mm, newton = map(float, UNITS[unit])
    mesh = _in_two_nodes(mesh)
    ids, pid = mesh.node_ids, {name: n for n, name in enumerate(THICKNESS, 1)}
    lines = ["SOL 101", "CEND", "SPC = 1", "BEGIN BULK"]

    def add(name, *fields, form=form):
        lines.append(card(name, *fields, form=form))

    exact = "large" if form == "small" and unit != "mm" else form
    add("MAT1", 1, YOUNGS_MPA * mm**2 / newton, "", POISSON, form=exact)
    for name in mesh.parts:
        lines.append(f"$ Femap Property {pid[name]} : {name}")
        add("PSHELL", pid[name], 1, THICKNESS[name] / mm, 1, "", 1, form=exact)
    for number, point in zip(ids.tolist(), (mesh.points / mm).tolist(), strict=True):
        add("GRID", number, "", *point, form=exact)
    kind = {3: "CTRIA3", 4: "CQUAD4", 6: "CTRIA6", 8: "CQUAD8"}[mesh.cells.shape[1]]
    for number, name, nodes in zip(mesh.cell_ids, mesh.part, ids[mesh.cells].tolist(), strict=True):
        add(kind, number, pid[name], *nodes)
    if len(mesh.beams):
        lines.append(f"$ Femap Property {pid['frames']} : frames")
        sizes = (FRAME[1] / mm, FRAME[0] / mm)
        add("PBARL", pid["frames"], 1, "", "BAR", "", "", "", "", *sizes, form=exact)
    offset = (0.0, FRAME[0] / 2 / mm, 0.0)
    for number, ends in zip(mesh.beam_ids, ids[mesh.beams].tolist(), strict=True):
        add("CBAR", number, pid["frames"], *ends, 0.0, 1.0, 0.0, "", "", "", *offset, *offset)
    add("SPC1", 1, 123, *ids[mesh.fixed].tolist())
    return _written(path, [*lines, "ENDDATA"])


def _rows(*columns, between=", "):
    lists = [np.asarray(column).reshape(len(column), -1).tolist() for column in columns]
    return [between.join(f"{v:.12g}" for p in row for v in p) for row in zip(*lists, strict=True)]


def write_inp(path, mesh, unit="mm"):
    """Model data only, which CalculiX runs once a step is added."""
    mm, newton = UNITS[unit]
    ids = mesh.node_ids
    kind = {3: "S3", 4: "S4", 6: "S6", 8: "S8R"}[mesh.cells.shape[1]]
    lines = ["*HEADING", "Grillage", "*NODE, NSET=nodes", *_rows(ids, mesh.points / mm)]
    lines += ["*MATERIAL, NAME=steel", "*ELASTIC", f"{YOUNGS_MPA * mm**2 / newton:.12g}, {POISSON}"]
    for name in mesh.parts:
        own = mesh.part == name
        lines += [f"*ELEMENT, TYPE={kind}, ELSET={name}"]
        lines += _rows(mesh.cell_ids[own], ids[mesh.cells[own]])
        lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL=steel", f"{THICKNESS[name] / mm:.12g}"]
    if len(mesh.beams):
        kind, order = ("B31", [0, 1]) if mesh.beams.shape[1] == 2 else ("B32", [0, 2, 1])
        lines += [f"*ELEMENT, TYPE={kind}, ELSET=frames"]
        lines += _rows(mesh.beam_ids, ids[mesh.beams[:, order]])
        lines += ["*BEAM SECTION, ELSET=frames, MATERIAL=steel, SECTION=RECT, OFFSET1=-0.5"]
        lines += [f"{FRAME[0] / mm:.12g}, {FRAME[1] / mm:.12g}", "0, 1, 0"]
    lines += ["*NSET, NSET=edges", *_rows(ids[mesh.fixed]), "*BOUNDARY", "edges, 1, 3"]
    return _written(path, lines)


def write_msh(path, mesh, unit="mm", thickness=True):
    """MSH 2.2, with a physical group for each part and the points "edges". It has no supports."""
    mm, _ = UNITS[unit]
    ids, group = mesh.node_ids, {name: n for n, name in enumerate([*THICKNESS, "edges"], 1)}
    names = [(2, name) for name in mesh.parts] + [(1, "frames")] * bool(len(mesh.beams))
    names += [(0, "edges")]
    points = np.r_[mesh.cell_ids, mesh.beam_ids].max() + 1 + np.arange(len(mesh.fixed))
    blocks = [
        (points, ["edges"] * len(points), mesh.fixed[:, None], {1: 15}),
        (mesh.beam_ids, ["frames"] * len(mesh.beams), mesh.beams, {2: 1, 3: 8}),
        (mesh.cell_ids, mesh.part, mesh.cells, {3: 2, 4: 3, 6: 9, 8: 16}),
    ]
    elements = []
    for numbers, parts, nodes, kinds in blocks:
        if len(numbers):
            tags = [(kinds[nodes.shape[1]], 2, group[name], group[name]) for name in parts]
            elements += _rows(numbers, tags, ids[nodes], between=" ")
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", str(len(names))]
    lines += [f'{dim} {group[name]} "{name}"' for dim, name in names] + ["$EndPhysicalNames"]
    lines += ["$Nodes", str(len(ids)), *_rows(ids, mesh.points / mm, between=" "), "$EndNodes"]
    lines += ["$Elements", str(len(elements)), *elements, "$EndElements"]
    if thickness:
        lines += ["$ElementData", "1", '"thickness"', "1", "0", "3", "0", "1", str(len(mesh.cells))]
        lines += _rows(mesh.cell_ids, [THICKNESS[name] / mm for name in mesh.part], between=" ")
        lines += ["$EndElementData"]
    return _written(path, lines)


WRITERS = {"bdf": write_bdf, "inp": write_inp, "msh": write_msh}
