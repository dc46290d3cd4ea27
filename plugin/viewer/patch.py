"""Move the patch: a structure is rebuilt from its project, factorised once, and solved anywhere."""

from dataclasses import dataclass, replace
from math import isclose
from pathlib import Path

import numpy as np

from icebelt.loadcases.patch import Patch
from icebelt.output import RESULTS
from icebelt.postproc.fields import describe
from icebelt.postproc.results import MeshField, Results
from icebelt.postproc.side_checks import loaded_by
from icebelt.postproc.side_fields import result_mesh
from icebelt.project.reader import PROJECT_FILE, load, project_file
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError, located
from icebelt.solver.builtin import LinearSolver
from icebelt.stages.context import Context, Progress
from icebelt.stages.publish import record_inputs
from icebelt.stages.rule_sets import apply_class, measure
from icebelt.stages.side_model import SideModel
from icebelt.viewer.folder import Array, Folder, Model, arrays_of

_CURE = "The patch cannot be moved until you restore it, or run the project again."


@dataclass(frozen=True)
class Moved:
    """Where the rule asks for several patches, the stresses are those of the worst, and the
    utilisations the largest of all."""

    patch: Patch
    count: int
    force_kn: float  # the reaction
    outline_m: Floats
    arrays: dict[str, Array]  # by label
    usage: dict[str, float]  # by check
    doubt: str


class Mover:
    def __init__(self, folder: Folder, model: Model, id: str, path: Path | None, say: Progress):
        """`id` is the structure's in the results, and `path` the project's, if the user gave it."""
        record, path = folder.results, _find_project(folder, path)
        project = load(path)
        results = Results(command="run", ship=record.ship, ice_class=project.ship.ice_class)
        context = Context(project, results, say, brief=True)
        try:
            record_inputs(context)
        except OSError as error:
            raise InputError("it cannot be read", file=error.filename, cure=_CURE) from None
        _require_inputs(results, record)
        with located(file=path):
            measured = measure(context)
            _require_inputs(results, record)  # a model's files are known only once it is read
            shape = next((shape for shape in measured.sides if shape.id == id), None)
            built = shape and SideModel(
                context, apply_class(context, measured).side(context, shape)
            )
        if not (built and _is_same(built, results, record, model)):
            problem = f"it does not give the structure and loads of {RESULTS}"
            cure = "A script or another version of icebelt made them. Run the project again."
            raise InputError(problem, file=path, cure=cure)
        context.say("Factorising")
        self.model, self._built, self._solver = model, built, LinearSolver(built.model)

    def solve(self, x_m: float, z_m: float) -> Moved:
        built = self._built
        try:
            patches = built.placer.given(x_m, z_m)
        except InputError as error:  # without the key and cure that belong to a project file
            problem = error.problem[0].upper() + error.problem[1:]
            raise InputError(problem, cure="Choose another place.") from None
        cases = [built.placer.case(patch, "", "") for patch in patches]
        solutions = self._solver.solve(cases)
        loaded = loaded_by(built.structure, cases, solutions)
        usage = {criterion.title: envelope for criterion, envelope in built.envelopes().items()}
        for envelope in usage.values():
            envelope.add(envelope.read(loaded))
        worst = max(usage.values(), key=lambda envelope: max(envelope.by_case)).worst.case
        patch, solution = patches[worst], solutions[worst]
        mesh = result_mesh(built.views, [built.placer.footprint(patch)], [solution], 0, usage)
        arrays = {
            array.field.label: replace(array, field=_of_one_position(array.field))
            for array in arrays_of(mesh, describe(mesh)).values()
        }
        doubts = dict.fromkeys([built.side.shape.unmodelled, *(p.load.doubt for p in patches)])
        return Moved(
            patch,
            len(patches),
            float(np.linalg.norm(solution.reaction_n)) / 1000,
            mesh.outlines[0][2],
            arrays,
            {title: e.worst.demand / e.capacity for title, e in usage.items()},
            " ".join(filter(None, doubts)),
        )


def _of_one_position(field: MeshField) -> MeshField:
    """It belongs to no load case, and its utilisations are no envelope of the sweep."""
    note = "" if field.kind == "utilisation" else field.note
    return field.model_copy(update={"case": None, "note": note})


def _find_project(folder: Folder, given: Path | None) -> Path:
    if given:
        return project_file(given)
    names = [n for n in folder.results.inputs if n.lower().endswith(".toml")] or [PROJECT_FILE]
    out = folder.path.resolve()
    # The results of `size` are those of the file that it wrote, which it records last.
    path = out / names[-1] if folder.results.command == "size" else out.parent / names[0]
    if not path.is_file():
        cure = "Moving the patch needs it: start `icebelt view` with --project FILE."
        raise InputError("the project is not there", file=path, cure=cure)
    return path


def _require_inputs(found: Results, record: Results) -> None:
    for name, digest in found.inputs.items():
        if digest not in record.inputs.values():
            raise InputError(f"{name} is not the file that these results came from", cure=_CURE)


def _is_same(built: SideModel, found: Results, record: Results, model: Model) -> bool:
    """A script can change a project's keys without changing its file."""
    ours, theirs, side = result_mesh(built.views, []), model.mesh, built.side
    if ours.points.shape != theirs.points.shape or not np.array_equal(ours.cells, theirs.cells):
        return False
    shared = found.values.keys() & record.values.keys()
    figures = [(found.values[id].value, record.values[id].value) for id in shared]
    for criterion in side.criteria:
        check = record.checks.get(f"{side.id}.{criterion.id}")
        figures += [(criterion.capacity, check.capacity)] if check and check.capacity else []
    return (
        found.ice_class == record.ice_class
        and set(found.assumptions[side.id]) <= set(record.assumptions.get(side.id, []))
        and all(isclose(a, b, rel_tol=1e-6, abs_tol=1e-9) for a, b in figures)
        and np.allclose(ours.points, theirs.points, rtol=0, atol=1e-6)
        and all(np.allclose(v, theirs.cell_data.get(n, np.nan)) for n, v in ours.cell_data.items())
    )
