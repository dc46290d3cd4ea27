"""CAD faces to triangles, in a child process.

OpenCASCADE prints as it reads, keeps units in global state and can crash on a damaged file.
"""

from pathlib import Path

import numpy as np

from icebelt.meshing.child import read_apart
from icebelt.meshing.gmsh_session import gmsh_model, import_gmsh, nodes_of
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import SolverError

CHORD_ERROR = 1.5e-4  # of the middle side of the file's bounding box, which a shaft leaves alone
ANGLE_RAD = 0.3


def tessellate(path: Path) -> Floats:
    """Triangles (n, 3, 3) of every face; IGES and STEP come in millimetres."""
    import_gmsh()
    return read_apart(_triangles, path, "gmsh")


def _triangles(path: Path) -> Floats:
    options = {"Mesh.StlLinearDeflectionRelative": 0, "Mesh.StlAngularDeflection": ANGLE_RAD}
    with gmsh_model("the file", options) as gmsh:
        gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
        gmsh.model.occ.synchronize()
        faces = gmsh.model.getEntities(2)
        if not faces:
            return np.empty((0, 3, 3))
        boxes = np.array([gmsh.model.getBoundingBox(*face) for face in faces])
        size = np.median(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0))
        gmsh.option.setNumber("Mesh.StlLinearDeflection", CHORD_ERROR * size)
        gmsh.model.mesh.importStl()
        lost = [
            tag
            for _, tag in faces
            if not len(gmsh.model.mesh.getElementsByType(2, tag)[0])
            and gmsh.model.occ.getMass(2, tag) > (5e-3 * size) ** 2
        ]
        if lost:
            raise SolverError(f"faces {lost} cannot be tessellated")
        points, row = nodes_of(gmsh)
        return points[row[gmsh.model.mesh.getElementsByType(2)[1]]].reshape(-1, 3, 3)
