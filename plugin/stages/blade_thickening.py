"""The least thickening, radius by radius, with which a failing blade passes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy

from icebelt.meshing.blade_form import BladeForm
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import SolverError
from icebelt.stages.blade_convergence import Convergence, converge, solve_blade, zones
from icebelt.stages.blade_model import generated_mesh
from icebelt.stages.blade_rules import BladeRules
from icebelt.stages.blade_usage import CRITERIA, BladeUsage
from icebelt.stages.context import Context

TARGET = 0.99  # the utilisation that is aimed at, with the mesh's uncertainty
SETTLED = 0.004  # the change in the factor at which the search ends
SPAN = 0.07  # of R, between the knots of the factor's spline
MOST_FACTOR, MOST_RUNS = 5, 24


@dataclass(frozen=True)
class Thickened:
    before: BladeUsage  # on the same mesh of bricks
    after: BladeUsage
    convergence: Convergence | None  # of `after`
    runs: int


def least_factor(form: BladeForm, radii: Floats, needed: Floats) -> scipy.interpolate.BSpline:
    """The smooth factor of least added metal that is at least 1, and `needed` at `radii` (r/R).

    It leaves no section thicker than the one inside it, unless that was so before.
    """
    root, tip = form.root / form.radius, form.tip / form.radius
    knots = np.r_[root, root, np.linspace(root, tip, round((tip - root) / SPAN) + 1), tip, tip]
    basis = scipy.interpolate.BSpline(knots, np.eye(len(knots) - 3), 2)
    grid = np.linspace(root, tip, 60)
    on_grid, t = basis(grid), form.thickness(grid * form.radius)
    taper = on_grid[1:] * (t[1:] / np.maximum(t[1:], t[:-1]))[:, None] - on_grid[:-1]
    found = scipy.optimize.linprog(
        form.section_area(grid * form.radius) @ on_grid,
        np.r_[-basis(radii), taper],
        np.r_[-needed, np.zeros(len(taper))],
        bounds=(1, None),
    )
    return scipy.interpolate.BSpline(knots, found.x, 2)


def thicken(context: Context, rules: BladeRules, form: BladeForm) -> Thickened:
    """Bending stress falls with the square of the thickness, so each run corrects the last.

    Raises `SolverError` if no thickening is found.
    """
    keys = rules.particulars.keys.model_copy(update={"mesh": "bricks"})
    before = usage = solve_blade(rules, form, generated_mesh(keys, form), context.cache)
    mesh = before.mesh
    radii, ring = np.unique(mesh.radius, return_inverse=True)
    factor, allowance = np.ones(len(radii)), dict.fromkeys(CRITERIA, np.zeros(len(mesh.radius)))
    for run in range(1, MOST_RUNS + 1):
        context.say(f"Thickening the blade, run {run}")
        share = np.zeros(len(radii))
        for criterion in CRITERIA:
            np.maximum.at(share, ring, usage.of(criterion) / (TARGET - allowance[criterion]))
        needed = factor * np.sqrt(share)
        first = (share > 0).argmax()
        needed[:first] = needed[first]  # the band at the clamp follows its neighbour
        if needed.max() > MOST_FACTOR:
            at = radii[needed.argmax()]
            raise SolverError(
                f"At {at:.2f}R it would have to be over {MOST_FACTOR} times as thick."
            )
        spline = least_factor(form, radii, needed)
        settled = np.abs(spline(radii) / factor - 1).max() < SETTLED
        factor, thicker = spline(radii), replace(form, thickening=spline)
        usage = solve_blade(rules, thicker, generated_mesh(keys, thicker), context.cache)
        if not (settled or run > MOST_RUNS / 2) or max(map(usage.peak, CRITERIA)) > 1:
            continue
        if not keys.convergence:
            return Thickened(before, usage, None, run)
        found = converge(context, keys, usage)
        if found is None:
            raise SolverError("No second mesh could be solved, so the mesh's error is not known.")
        if not any(map(found.undecided, CRITERIA)):
            return Thickened(before, usage, found, run)
        allowance = {c: np.minimum(found.errors(c), 0.5)[zones(mesh)] for c in CRITERIA}
    raise SolverError(f"The search did not settle in {MOST_RUNS} runs.")
