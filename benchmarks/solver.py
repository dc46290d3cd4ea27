"""The built-in solver's speed and memory, from the finished mesh to the last check.

Run `make benchmarks` on an idle Linux machine, or name some of those at the end of this file.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import icebelt
from icebelt.loadcases.load_map import AreaLoad, everywhere
from icebelt.loadcases.patch import Patch, PatchLoad
from icebelt.loadcases.positions import Placer
from icebelt.meshing.side_grid import make_grid
from icebelt.meshing.side_layout import SideSpec, lay_out
from icebelt.meshing.side_mesh import mesh_side
from icebelt.pipeline import _assess
from icebelt.postproc.readback import read_solutions
from icebelt.postproc.side_checks import Envelope, loaded_by, make_gauge
from icebelt.postproc.sweep import BATCH, Sweep
from icebelt.rules.profiles import parse_profile
from icebelt.samples import copy_sample
from icebelt.solver.builtin import LinearSolver
from icebelt.solver.calculix import run_decks
from icebelt.solver.deck import Deck, make_decks
from icebelt.solver.export.files import export
from icebelt.stages import rule_sets
from icebelt.stages.blade_job import BladeJob
from icebelt.stages.context import Context

LOAD = PatchLoad("benchmark", 2.8, 0.8, 2.0, "")
CAPACITIES = {"web_shear": 205, "flange_stress": 408, "buckling": 1}
MESH_MM, TENFOLD_MM, LARGE_MM, OWN_MM = 100, 31, 24.5, 25


@dataclass(frozen=True)
class Cost:
    elements: int
    positions: int
    seconds: float
    added_gb: float  # over what the finished mesh left
    peak_gb: float


def grillage(mesh_mm: float) -> Placer:
    """9.6 × 6 m, with frames, three web frames and two stringers."""
    frame, web, stringer = map(parse_profile, ("FB 300x20", "T 900x16/200x20", "T 600x16/200x20"))
    members = frame, 0.4, web, 2.4, stringer, [2, 4]
    spec = SideSpec("side", (0, 9.6), (0, 6), True, 24, *members, mesh_mm=mesh_mm, fixed_edges=True)
    layout = lay_out(spec, None, LOAD.width_m)
    return Placer(layout, mesh_side(layout, make_grid(layout)), [AreaLoad("Mi", LOAD, everywhere)])


def envelopes(placer: Placer) -> dict[str, Envelope]:
    return {
        check: Envelope(placer.structure, make_gauge(check, placer.structure, 355, 1.1), capacity)
        for check, capacity in CAPACITIES.items()
    }


def swept(placer: Placer, refine: bool) -> Sweep:
    found = Sweep(placer, LinearSolver(placer.structure.model), envelopes(placer))
    found.cover()
    if refine:
        found.refine()
    return found


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def solve_in_calculix(decks: Sequence[Deck], folder: Path, jobs: int | None = None) -> None:
    for deck in decks:
        (folder / f"{deck.name}.inp").write_text(deck.text)
    run_decks([folder / f"{deck.name}.inp" for deck in decks], jobs)


def context_of(project: icebelt.Project) -> Context:
    results = icebelt.Results(command="run", ship="", ice_class=project.ship.ice_class)
    return Context(project, results, lambda *_: None)


def sweep(folder: Path) -> None:
    placer = grillage(MESH_MM)
    start = time.perf_counter()
    found, structure = swept(placer, refine=True), placer.structure
    ours = (time.perf_counter() - start) / len(found.patches)
    cases = [placer.case(patch, str(n), "") for n, patch in enumerate(found.patches[:3])]

    def calculix() -> None:
        (deck,) = make_decks(structure.model, cases)
        solve_in_calculix([deck], folder)
        loaded = loaded_by(structure, cases, read_solutions(deck, folder))
        for envelope in found.envelopes.values():
            envelope.read(loaded)

    theirs = seconds(calculix) / len(cases)
    print(
        f"{len(structure.model.cells):,} shells, {len(found.patches)} positions: "
        f"{1000 * ours:.1f} ms each against {theirs:.1f} s, {theirs / ours:.0f} times faster"
    )


def blade(folder: Path) -> None:
    project = icebelt.load(copy_sample("pc5", folder / "sample"))
    assert project.propeller
    project.structure, project.propeller.mesh_refinement = [], 2
    (job,) = _assess(context_of(project), True)
    assert isinstance(job, BladeJob)

    def calculix() -> None:
        solve_in_calculix(job.decks, folder)
        job.record([found for deck in job.decks for found in read_solutions(deck, folder)])

    ours = seconds(lambda: job.record(LinearSolver(job.model).solve(job.cases)))
    theirs = seconds(calculix)
    print(
        f"Blade, {job.model.points_mm.size:,} unknowns, {len(job.cases)} cases: {ours:.1f} s "
        f"against {theirs:.1f} s with its decks side by side, {theirs / ours:.1f} times faster"
    )


def measure(mesh_mm: float) -> Cost:
    placer = grillage(mesh_mm)
    before = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e9
    start = time.perf_counter()
    positions = len(swept(placer, refine=False).patches)
    took = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return Cost(len(placer.structure.model.cells), positions, took, peak - before, peak)


def cost(mesh_mm: float) -> Cost:
    """In a process of its own, so that the peak memory is this model's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(measure, mesh_mm).result()


def scaling(folder: Path) -> None:
    small, large = cost(MESH_MM), cost(TENFOLD_MM)
    ratios = np.divide(*([c.elements, c.seconds, c.added_gb] for c in (large, small)))
    print(
        f"{ratios[0]:.1f} times the shells, at {small.positions} and {large.positions} positions: "
        f"{ratios[1]:.1f} times the time, {ratios[2]:.1f} times the memory"
    )


def large(folder: Path) -> None:
    found = cost(LARGE_MM)
    print(
        f"{found.elements:,} shells, {found.positions} positions: {found.seconds:.0f} s, "
        f"{found.peak_gb:.1f} GB at the peak"
    )


def read_and_load(path: Path) -> int:
    """As `run` does up to its sweep, and then the nodal forces at every position of the cover."""
    keys = {"name": "own", "model": path, "unit": "mm", "thickness": "gross", "outboard": "-y"}
    keys |= {"area": "Mi", "yield_mpa": 355, "x_m": [0, 9.6], "z_m": [0, 6]}
    ship = {"ice_class": "PC5", "displacement_t": 12_000}
    context = context_of(icebelt.Project.model_validate({"ship": ship, "structure": [keys]}))
    measured = rule_sets.measure(context)
    side = rule_sets.apply_class(context, measured).side(context, measured.sides[0])
    modelled = side.shape.model(context, side)
    placer = Placer(modelled.layout, modelled.structure, side.loads)
    (size,) = placer.sizes
    places = np.unique(placer.grid(size), axis=0)
    batches = np.array_split(places, len(places) // BATCH)
    return sum(len(placer.place(batch, size).patches) for batch in batches)


def own_model(folder: Path) -> None:
    placer = grillage(OWN_MM)
    model, cases = placer.structure.model, [placer.case(Patch(4.8, 3, LOAD), "1", "")]
    took = {}
    for suffix, format in ((".bdf", "nastran"), (".inp", "abaqus")):
        path = folder / f"own{suffix}"
        path.write_text(export(model, cases, format, "")[f"side{suffix}"])
        start = time.perf_counter()
        positions = read_and_load(path)
        took[suffix] = time.perf_counter() - start
    decks = make_decks(model, cases)
    theirs = seconds(lambda: solve_in_calculix(decks, folder))
    for suffix, ours in took.items():
        print(
            f"{len(model.cells):,} shells from {suffix}, loaded at {positions} positions: "
            f"{ours:.0f} s against {theirs:.0f} s for one solve, {ours / theirs:.2f} of it"
        )


if __name__ == "__main__":
    benchmarks = {run.__name__: run for run in (sweep, blade, scaling, large, own_model)}
    for name in sys.argv[1:] or benchmarks:
        with tempfile.TemporaryDirectory() as scratch:
            benchmarks[name](Path(scratch))
