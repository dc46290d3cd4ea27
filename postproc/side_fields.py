"""The result mesh of a side structure."""

from collections.abc import Mapping, Sequence

import numpy as np

from icebelt.loadcases.patch import Footprints
from icebelt.postproc.scene import ResultMesh
from icebelt.postproc.side_checks import Envelope
from icebelt.postproc.side_views import PART_COLOURS, SideViews, colour_of, patch_outline
from icebelt.postproc.stress import von_mises
from icebelt.rules.arrays import Floats, Ints
from icebelt.solver.solution import Solution


def utilisation_array(title: str) -> str:
    """The name of a criterion's envelope in the result mesh."""
    return f"{title.lower().replace(' ', '_')}_utilisation"


def result_mesh(
    side: SideViews,
    patches: Sequence[Footprints],
    solutions: Sequence[Solution] = (),
    governing: int = 0,
    usage: Mapping[str, Envelope] | None = None,
) -> ResultMesh:
    """Arrays with no case in their names are the governing case's, or envelopes."""
    structure, model = side.structure, side.structure.model
    mesh = ResultMesh(
        side.mesh_file, side.points, "quad", side.cells, title=side.title, frame="ship"
    )
    owners = np.r_[np.arange(len(model.cells)), len(model.cells) + structure.strips.beam]
    mesh.point_data["node_id"] = side.at_points(model.node_numbers.ids)
    mesh.cell_data.update(element_id=model.element_numbers.ids[owners], part=side.parts)
    mesh.cell_data["member"], members = _members(side)
    mesh.labels.update(part=PART_COLOURS, member=members)
    mesh.cell_data["thickness_mm"] = structure.thickness_mm
    for number, found in enumerate(patches, start=1):
        mesh.outlines.append((f"Patch {number}", str(number), patch_outline(found).points))
    for number, solution in enumerate(solutions):
        prefixes = [f"case_{number + 1}_", *[""] * (number == governing)]
        for prefix in prefixes:
            _add_solution(side, mesh, solution, prefix)
    if solutions:
        mesh.cell_data["membrane_stress_mpa"] = _padded(side, solutions[governing].stress_mpa)
    for title, envelope in (usage or {}).items():
        mesh.cell_data[utilisation_array(title)] = envelope.on_elements
    return mesh


def _add_solution(side: SideViews, mesh: ResultMesh, solution: Solution, prefix: str) -> None:
    stress, bending = solution.stress_mpa, solution.bending_mpa
    mesh.point_data[f"{prefix}displacement_mm"] = side.at_points(solution.displacement_mm)
    mesh.cell_data[f"{prefix}von_mises_mpa"] = membrane_von_mises(side, solution)
    if bending is not None:
        surfaces = von_mises(stress + bending), von_mises(stress - bending)
        mesh.cell_data[f"{prefix}surface_von_mises_mpa"] = _padded(side, np.maximum(*surfaces))


def membrane_von_mises(side: SideViews, solution: Solution) -> Floats:
    strips, forces = side.structure.strips, solution.beam_forces
    if forces is None:
        return von_mises(solution.stress_mpa)
    direct, _, shear = np.einsum("eij,ej->ie", strips.stress, forces[strips.beam])
    return np.r_[von_mises(solution.stress_mpa), np.hypot(direct, np.sqrt(3) * shear)]


def _padded(side: SideViews, values: Floats) -> Floats:
    return np.r_[values, np.full((len(side.structure.strips.beam), *values.shape[1:]), np.nan)]


def _members(side: SideViews) -> tuple[Ints, dict[str, str]]:
    """Each element's place among the judged members, and their names and colours."""
    members = side.structure.members
    names = {m.label: colour_of(m) for m in members}
    numbers, places = np.full(len(side.cells), -1), {name: k for k, name in enumerate(names)}
    for member in members:
        for cuts in filter(None, (member.web, member.flange)):
            numbers[cuts.used] = places[member.label]
    return numbers, names
