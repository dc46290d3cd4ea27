"""Pure work that several stages share, by way of the cache."""

from collections.abc import Callable, Sequence
from pathlib import Path

from icebelt.cache import Cache
from icebelt.loadcases.case import LoadCase
from icebelt.meshing.formats import read_model, read_solid
from icebelt.meshing.model import FEModel
from icebelt.project import Project
from icebelt.project.own_model import OwnModel
from icebelt.project.propeller import Propeller
from icebelt.solver.builtin import LinearSolver
from icebelt.solver.solution import Solution


def solve(cache: Cache, model: FEModel, cases: Sequence[LoadCase]) -> list[Solution]:
    """By the built-in solver."""
    title = f"the built-in solutions of {model.name}"
    return cache.value("solutions", (model, cases), lambda: LinearSolver(model).solve(cases), title)


def own_side(cache: Cache, keys: OwnModel) -> FEModel:
    name = f"structure-{keys.name}"
    return _read(cache, read_model, keys.model, name, keys.unit, keys.force_unit, keys.spc)


def own_blade(cache: Cache, keys: Propeller) -> FEModel:
    assert keys.model
    return _read(cache, read_solid, keys.model, "blade", keys.unit, keys.force_unit, keys.spc)


def own_models(cache: Cache, project: Project) -> list[FEModel]:
    """As their files are now. Each one's `source` lists the files that it includes."""
    models = [own_side(cache, keys) for keys in project.structure if isinstance(keys, OwnModel)]
    if project.propeller and project.propeller.model:
        models.append(own_blade(cache, project.propeller))
    return models


def _read(cache: Cache, reader: Callable[..., FEModel], path: Path, *how: object) -> FEModel:
    """One that includes files is always read: only reading tells which files they are now."""
    slot = cache.slot("model", (reader.__name__, path, str(path), how))
    if (model := slot.get()) is None:
        model = reader(path, *how)
        if model.source and len(model.source.files) == 1:
            slot.put(model)
    return model
