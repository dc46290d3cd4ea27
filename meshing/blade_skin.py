"""Where the nodes of any solid mesh lie on a blade, and which of them are judged."""

import numpy as np
import scipy

from icebelt.meshing.blade_cuts import radii
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import CLAMP_BAND, BladeMesh
from icebelt.meshing.blade_section import chord_normal
from icebelt.meshing.cell_shapes import FACES, face_normals, flat_triangles, skin_faces
from icebelt.meshing.model import FEModel
from icebelt.meshing.soup import bodies
from icebelt.rules.arrays import Floats, Ints, Mask
from icebelt.rules.errors import InputError

OUTER = 0.56  # r/R: outside any hub, and inside the load areas
REACH = 0.15  # of R: what lies further from the blade is the hub's, and is not judged
EDGE_COSINE = 0.25  # a face that is turned further from the chord's normal is a blunt edge's
# Stress is singular where a clamped and a free surface meet at over 57° (Williams, for ν = 0.3).
GENTLE_DEG = 45


def skin_triangles(model: FEModel) -> Floats:
    """(triangles, 3, 3) in mm, through all the surface's nodes, and wound outwards. A warped quad
    has no diagonal of its own, so its triangles meet at its centre."""
    faces = skin_faces(model)
    face, nodes = FACES[faces.shape[1]], model.points_mm[faces]
    if face.is_simplex:
        return model.points_mm[flat_triangles(faces)]
    rim = nodes[:, np.arange(faces.shape[1]).reshape(-1, 4).T.ravel()]
    centres = np.broadcast_to(face.values(face.centre) @ nodes, rim.shape)
    return np.stack([rim, np.roll(rim, -1, axis=1), centres], axis=2).reshape(-1, 3, 3)


def locate_blade(form: BladeForm, model: FEModel) -> BladeMesh:
    """The model is in mm, in the shaft's frame, and may hold a hub and other blades too.

    One without supports is taken to be clamped where its surface faces the shaft.
    """
    points, faces = model.points_mm / 1000, skin_faces(model)
    radius = np.hypot(points[:, 1], points[:, 2]) / form.radius
    normals, centres = face_normals(points, faces), points[faces].mean(axis=1)
    inner = radius[faces].mean(axis=1) < OUTER
    held = held_nodes(model)
    if not held.any():
        held[faces[facing_shaft(centres, normals) & (radius[faces].max(axis=1) < OUTER)]] = True
    ours = _of_the_blade(form, centres, faces, inner) & ~held[faces].all(axis=1)

    cosine = (normals * _on_chord(form, centres)[1]).sum(axis=1)
    sided = ours & (np.abs(cosine) > EDGE_COSINE)
    sides = {"face": faces[sided & (cosine < 0)], "back": faces[sided & (cosine >= 0)]}
    face, back, surface = (_among(f, len(points)) for f in (*sides.values(), faces[ours]))
    rim, gentle = _rim(points, faces, held)
    singular = points[rim & ~gentle]
    band = (CLAMP_BAND - 1e-6) * form.radius
    near = scipy.spatial.KDTree(singular).query(points, distance_upper_bound=band)[0] < band
    return BladeMesh(
        model,
        radius,
        _on_chord(form, points)[0].clip(0, 1),
        (1.0 + back - face) / 2,
        surface & ~held & ~near,
        sides,
        form.root / form.radius,
    )


def facing_shaft(centres: Floats, normals: Floats) -> Mask:
    """Whether each normal points within 45° of straight at the shaft."""
    inward = -(centres * normals)[:, 1:].sum(axis=1)
    return inward > np.sqrt(0.5) * np.hypot(centres[:, 1], centres[:, 2])


def _among(nodes: Ints, count: int) -> Mask:
    return np.bincount(nodes.ravel(), minlength=count) > 0


def _on_chord(form: BladeForm, points: Floats) -> tuple[Floats, Floats]:
    """Each point's chord fraction, and its chord's forward normal. Beyond the form's root and tip,
    the last section stands."""
    table = radii(form.root, form.tip, np.linspace(0, 1, 400))
    line = form.points(table, np.linspace(0, 1, 5), np.array([0.5]))[:, :, 0]
    turned = np.unwrap(np.arctan2(line[..., 2], line[..., 1]), axis=1)
    turned += (np.unwrap(turned[:, 2]) - turned[:, 2])[:, None]
    r = np.hypot(points[:, 1], points[:, 2]).clip(form.root, form.tip)
    ends = (part[:, end] for part in (turned, line[..., 0]) for end in (0, -1))
    first, last, fore, aft = (np.interp(r, table, values) for values in ends)
    angle, middle = np.arctan2(points[:, 2], points[:, 1]), (first + last) / 2
    angle = middle + (angle - middle + np.pi) % (2 * np.pi) - np.pi
    chord = np.c_[(last - first) * r, aft - fore]
    along = (np.c_[(angle - first) * r, points[:, 0] - fore] * chord).sum(axis=1)
    arc, x = chord_normal(chord).T
    return along / (chord**2).sum(axis=1), np.c_[x, -arc * np.sin(angle), arc * np.cos(angle)]


def _of_the_blade(form: BladeForm, centres: Floats, faces: Ints, inner: Mask) -> Mask:
    """The faces of the form's blade and its fillet, among those of a hub and other blades."""
    r = np.linspace(form.root, form.tip, 60)
    surface = form.points(r, np.linspace(0, 1, 60), np.array([0.0, 1.0])).reshape(-1, 3)
    away = scipy.spatial.KDTree(surface).query(centres)[0] / form.radius
    outer = np.flatnonzero(~inner)
    if not len(outer) or away[outer].min() > REACH / 3:
        raise InputError(
            "the mesh does not lie on the blade",
            key="model",
            cure="Check `unit`, `scale`, `forward` and `shaft_point_m`.",
        )
    body = bodies(faces[outer])
    close = np.bincount(body, away[outer] < REACH / 3)
    blades = int((np.bincount(body) > 0.02 * len(outer)).sum())
    ours = inner & (away < REACH)
    for turn in np.exp(2j * np.pi * np.arange(1, blades) / blades):
        across = (centres[ours, 1] + 1j * centres[ours, 2]) * turn
        turned = np.c_[centres[ours, 0], across.real, across.imag]
        ours[ours] = scipy.spatial.KDTree(surface).query(turned)[0] / form.radius > away[ours]
    ours[outer] = body == close.argmax()
    return ours


def clamped_in_fillet(model: FEModel) -> bool:
    """Whether the surface runs out gently into the supports, along a fifth of their rim or more."""
    rim, gentle = _rim(model.points_mm, skin_faces(model), held_nodes(model))
    return bool(5 * gentle.sum() > rim.sum())


def held_nodes(model: FEModel) -> Mask:
    nodes = np.concatenate([np.empty(0, int), *(support.nodes for support in model.supports)])
    return _among(nodes, len(model.points_mm))


def _rim(points: Floats, faces: Ints, held: Mask) -> tuple[Mask, Mask]:
    """The held nodes of the free surface; and those where it runs out gently, as a fillet does."""
    clamped = np.asarray(held[faces].all(axis=1))
    sums = np.zeros((2, len(held), 3))
    face = FACES[faces.shape[1]]
    along = face.slopes(face.nodes) @ points[faces][:, None]
    np.add.at(sums, (clamped[:, None] * 1, faces), np.cross(along[:, :, 0], along[:, :, 1]))
    size = np.linalg.norm(sums, axis=2).prod(axis=0)
    gentle = -sums.prod(axis=0).sum(axis=1) > np.cos(np.radians(GENTLE_DEG)) * size
    return held & _among(faces[~clamped], len(held)), gentle
