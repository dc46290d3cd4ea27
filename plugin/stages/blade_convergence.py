"""How far a blade's utilisations depend on its mesh."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from icebelt.cache import OFF, Cache
from icebelt.loadcases.blade_cases import blade_case
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import CLAMP_BAND, RADIUS_BORDERS, BladeMesh
from icebelt.postproc.results import Table
from icebelt.project.propeller import Propeller
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import SolverError
from icebelt.rules.scantling import Working
from icebelt.stages.blade_model import generated_mesh
from icebelt.stages.blade_rules import BladeRules
from icebelt.stages.blade_usage import CRITERIA, BladeUsage
from icebelt.stages.context import Context
from icebelt.stages.kept import solve

ORDER, SAFETY = 2, 3  # of the grid convergence index, where there are only two meshes
LEAST_RATIO = 1.3  # of the two meshes' element sizes: closer ones agree whatever their error
LEAST_ERROR = 0.02  # at a refinement of 1, since two meshes may agree by chance
COARSE_BAND_ERROR = 0.10  # at the root, which all meshes share that span the band with one brick
ROOT_ZONE = 0.1  # of R
MOST_NODES = 100_000  # of a finer mesh
CLAUSE = "Mesh convergence"
CURE = "Raise propeller.mesh_refinement"


def solve_blade(
    rules: BladeRules, form: BladeForm, mesh: BladeMesh, cache: Cache = OFF
) -> BladeUsage:
    """By the built-in solver."""
    cases = [blade_case(form, mesh, load, rules.clauses.cases).case for load in rules.loads]
    solved = zip(rules.loads, solve(cache, mesh.model, cases), strict=True)
    return BladeUsage(rules, form, mesh, {load.number: s.stress_mpa for load, s in solved})


def mesh_error(ours: Floats, other: Floats, ratio: float, least: Floats) -> Floats:
    """How far `ours` may lie from the converged value. The other mesh is `ratio` times as fine.

    The index bounds the finer mesh's error, which is no less than the share `least`. The coarser
    one is further off by their difference.
    """
    index = SAFETY / (max(ratio, 1 / ratio) ** ORDER - 1)
    difference = np.abs(ours - other)
    return np.maximum(index * difference, least * ours) + difference * (ratio > 1)


def zones(mesh: BladeMesh) -> Ints:
    """Four, from root to tip. Each converges at its own rate, and a lower peak may overtake."""
    return np.digitize(mesh.radius - 1e-6, sorted([mesh.root + ROOT_ZONE, *RADIUS_BORDERS]))


def _peaks(usage: BladeUsage, criterion: str) -> Floats:
    peaks = np.zeros(len(RADIUS_BORDERS) + 2)
    np.maximum.at(peaks, zones(usage.mesh), usage.of(criterion))
    return peaks


def _ratio(ours: BladeMesh, other: BladeMesh) -> float:
    return float(np.sqrt(other.judged.sum() / ours.judged.sum()))


def _least_errors(mesh: BladeMesh, refinement: float) -> Floats:
    """By zone, as shares of the peak."""
    least = np.full(len(RADIUS_BORDERS) + 2, LEAST_ERROR / refinement)
    rings = np.unique(mesh.radius[mesh.radius < mesh.root + CLAMP_BAND - 1e-6].round(6))
    if len(rings) <= 2:  # the clamp's, and that of the midside nodes
        least[0] = COARSE_BAND_ERROR
    return least


@dataclass(frozen=True)
class Convergence:
    ours: BladeUsage
    others: list[BladeUsage]  # the last one decides

    def errors(self, criterion: str) -> Floats:
        """Of each zone's peak utilisation."""
        ours, other = self.ours, self.others[-1]
        ratio = _ratio(ours.mesh, other.mesh)
        refinement = ours.rules.particulars.keys.mesh_refinement * max(ratio, 1)
        least = _least_errors((other if ratio > 1 else ours).mesh, refinement)
        return mesh_error(_peaks(ours, criterion), _peaks(other, criterion), ratio, least)

    def bounds(self, criterion: str) -> tuple[float, float]:
        """Between which the blade's converged utilisation lies."""
        peaks, errors = _peaks(self.ours, criterion), self.errors(criterion)
        return max(float((peaks - errors).max()), 0), float((peaks + errors).max())

    def undecided(self, criterion: str) -> bool:
        """Whether it passes by less than its uncertainty."""
        return self.ours.peak(criterion) <= 1 < self.bounds(criterion)[1]


def converge(context: Context, keys: Propeller, ours: BladeUsage) -> Convergence | None:
    """A coarser mesh is cheap and mostly decides. If not, a finer one does. None without either."""
    found = Convergence(ours, [])
    for other in _others(context, keys, ours):
        found.others.append(other)
        if not any(map(found.undecided, CRITERIA)):
            break
    return found if found.others else None


def _others(context: Context, keys: Propeller, ours: BladeUsage) -> Iterator[BladeUsage]:
    for finer in (0.5, 2 if keys.mesh_refinement < 0.75 else 1.5):
        if finer > 1 and finer**2 * len(ours.mesh.radius) > MOST_NODES:
            continue
        try:
            mesh = generated_mesh(keys, ours.form, finer, context.cache)
            ratio = _ratio(ours.mesh, mesh)
            if max(ratio, 1 / ratio) >= LEAST_RATIO:
                yield solve_blade(ours.rules, ours.form, mesh, context.cache)
        except SolverError:  # a mesh that folds tells nothing, but the other one may
            context.repeatable = False


def record_convergence(context: Context, ours: BladeUsage) -> None:
    """Take back the pass of a check whose margin is smaller than its uncertainty."""
    context.say("Checking the blade's mesh")
    found = converge(context, ours.rules.particulars.keys, ours)
    if found is None:
        reason = (
            "No second mesh could be solved, so the mesh's error is not known. Change "
            "propeller.mesh_refinement, or set propeller.convergence = false."
        )
        context.results.warn(f"Blade: {reason}")
        for criterion in CRITERIA:
            _doubt(context, criterion, reason)
        return
    context.results.tables["blade.convergence"] = _table(found)
    for criterion in CRITERIA:
        _record(context, found, criterion)


def _record(context: Context, found: Convergence, criterion: str) -> None:
    peak, (low, high) = found.ours.peak(criterion), found.bounds(criterion)
    other = found.others[-1]
    working: Working = {"utilisation": peak, "on the other mesh": other.peak(criterion)}
    working |= {"the other is finer by": _ratio(found.ours.mesh, other.mesh)}
    working |= {"at least": low, "at most": high}
    label = f"Mesh uncertainty of the {criterion} utilisation"
    percent = 100 * (high / peak - 1)
    id = f"blade.{criterion}_uncertainty"
    context.results.value(id, percent, "%", CLAUSE, label, working)
    span = f"is {peak:.3f}, but for the mesh's uncertainty may be {low:.3f} to {high:.3f}"
    if found.undecided(criterion):
        cure = f"{CURE}, or thicken the blade: propeller.thicken = true finds by how much."
        _doubt(context, criterion, f"The utilisation {span}. {cure}")
    elif low <= 1 < peak:
        context.results.warn(f"The blade's {criterion} utilisation {span}. {CURE} to be sure.")


def _doubt(context: Context, criterion: str, reason: str) -> None:
    check = context.results.checks[f"blade.{criterion}"]
    if check.status == "pass":
        check.status, check.reason = "not_assessed", reason


def _table(found: Convergence) -> Table:
    rows: list[list[int | float | str | None]] = []
    for usage in sorted([found.ours, *found.others], key=lambda usage: len(usage.mesh.radius)):
        finer = len(usage.mesh.radius) > len(found.ours.mesh.radius)
        name = "Judged" if usage is found.ours else "Finer" if finer else "Coarser"
        rows.append([name, len(usage.mesh.model.cells), usage.peak("static") * usage.permitted_mpa])
        for criterion in CRITERIA:
            rows[-1] += [usage.peak(criterion), usage.mesh.where(usage.worst(criterion))]
    return Table(
        title="Mesh convergence",
        columns=["Mesh", "Elements", "Von Mises, MPa", "Static", "At", "Fatigue", "At"],
        rows=rows,
        note="The utilisations on each mesh. The other meshes are solved by the built-in solver. "
        "A finer one is added only where the coarser one leaves a pass in doubt, or is too alike.",
    )
