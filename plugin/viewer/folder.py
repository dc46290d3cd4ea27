"""An output folder, read whole, so that a later run cannot mix its files with these."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from icebelt.output import RESULTS
from icebelt.postproc.explorer_faces import Faces
from icebelt.postproc.fields import shown_fields
from icebelt.postproc.mesh_files import read_mesh
from icebelt.postproc.results import MeshField, MeshFile, Results
from icebelt.postproc.scene import ResultMesh
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError


@dataclass(frozen=True)
class Array:
    field: MeshField
    values: Floats

    @property
    def sizes(self) -> Floats:
        """A vector gives its length."""
        return np.linalg.norm(self.values, axis=1) if self.values.ndim > 1 else self.values


def arrays_of(mesh: ResultMesh, described: MeshFile) -> dict[str, Array]:
    return {
        name: Array(field, mesh.arrays[name]) for name, field in shown_fields(described).items()
    }


def painted(arrays: Iterable[Array]) -> list[str]:
    """The labels of those that can be painted."""
    return list(dict.fromkeys(a.field.label for a in arrays if a.field.kind != "number"))


def first_field(arrays: Collection[Array]) -> str:
    """A von Mises stress, if there is one; or else the areas or the parts."""
    stresses = [a.field.label for a in arrays if a.field.label.lower().startswith("von mises")]
    labels = [a.field.label for a in arrays if a.field.kind == "labels"]
    return [*stresses, *labels, *painted(arrays)][0]


class Model:
    """One .vtu file."""

    def __init__(self, path: Path, described: MeshFile):
        self.title, self.outlines = described.title, described.outlines
        self.mesh = read_mesh(path, described)
        self.arrays = arrays_of(self.mesh, described)

    @cached_property
    def faces(self) -> Faces:
        return Faces.of(self.mesh)

    @property
    def is_shell(self) -> bool:
        return self.mesh.is_shell

    @cached_property
    def views(self) -> dict[str, tuple[Floats, Floats]]:
        return self.faces.views()

    @property
    def fields(self) -> list[str]:
        return painted(self.arrays.values())

    @property
    def cases(self) -> list[str]:
        named = {a.field.case for a in self.arrays.values()} | {o.case for o in self.outlines}
        return sorted(filter(None, named), key=lambda case: (len(case), case))

    @property
    def first_field(self) -> str:
        return first_field(self.arrays.values())

    def named(self, label: str) -> list[Array]:
        return [array for array in self.arrays.values() if array.field.label == label]


class Folder:
    def __init__(self, path: Path):
        self.path = path.parent if path.name == RESULTS else path
        file = self.path / RESULTS
        if not file.is_file():
            cure = "Name the folder that `icebelt run`, `check`, `prepare` or `rules` wrote"
            cure += f": {path / 'out'}." if (path / "out" / RESULTS).is_file() else "."
            raise InputError(f"there is no {RESULTS} in it", file=self.path, cure=cure)
        self._stamp = file.stat().st_mtime
        self.written = f"{datetime.fromtimestamp(self._stamp):%Y-%m-%d %H:%M}"
        self.results = Results.read(file)
        if not self.results.meshes:
            cure = (
                "Give the project a hull's geometry, a structure or a blade, and `icebelt run` it."
            )
            raise InputError("it lists no mesh to show", file=file, cure=cure)
        self.models = [Model(self.path / name, m) for name, m in self.results.meshes.items()]

    @property
    def outdated(self) -> bool:
        """Whether a command has since replaced these results, or has begun to."""
        try:
            return (self.path / RESULTS).stat().st_mtime != self._stamp
        except OSError:
            return True
