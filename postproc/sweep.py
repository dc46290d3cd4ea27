"""Try the patch all over a structure with the built-in solver, and close in on the worst places."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np

from icebelt.loadcases.patch import Patch
from icebelt.loadcases.positions import MOST_POSITIONS, Placed, Placer, Size
from icebelt.postproc.gauges import Loaded
from icebelt.postproc.side_checks import Envelope, stress_map
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError
from icebelt.solver.assembly import THREADS
from icebelt.solver.builtin import LinearSolver, force_matrix

BATCH = 32  # positions solved together
# Each round halves the step. It looks around so many of each check's highest distinct peaks, of
# those within this share of the highest.
ROUNDS = ((6, 0.2), (4, 0.1), (3, 0.05), (2, 0.03), (1, 0.0))
CLOSE = 0.1  # a kind of member within this share of a check's worst governs too
_AROUND = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j])
_Solved = tuple[Placed, list[Floats], float]


class Sweep:
    """It keeps each check's envelope and the list of patches, but no solutions."""

    def __init__(
        self,
        placer: Placer,
        solver: LinearSolver,
        envelopes: Mapping[str, Envelope],
        progress: Callable[[int, int], None] = lambda done, total: None,
    ):
        self.placer, self.solver, self.envelopes, self.progress = (
            placer,
            solver,
            envelopes,
            progress,
        )
        self.patches: list[Patch] = []  # by the envelopes' load case numbers
        self.deflection_mm, self.off_model = 0.0, 0
        self._done = 0
        self._stress = stress_map(placer.structure, solver)
        self._tried: set[tuple[Size, float, float]] = set()

    def cover(self) -> None:
        grids = {size: self.placer.grid(size) for size in self.placer.sizes}
        if (count := sum(map(len, grids.values()))) > MOST_POSITIONS:
            problem = f"it would take {count:,} patch positions, and {MOST_POSITIONS:,} is the most"
            raise InputError(problem, key="x_m", cure="Split it into several structures.")
        for size, places in grids.items():
            before = len(self.patches)
            if self.visit(places, size, total=count) and len(self.patches) == before:
                problem = f"the {size[0]:.2f} × {size[1]:.2f} m patch does not fit on the model"
                raise InputError(problem, key="x_m", cure="Assess a larger part of the side.")
        if not self.patches:
            problem = "the ice loads only graze it, so no patch can be placed"
            raise InputError(problem, key="patches", cure="Give the positions, or an `area`.")

    def refine(self) -> None:
        steps = {size: self.placer.steps_m(size) for size in self.placer.sizes}
        for halvings, (count, within) in enumerate(ROUNDS, start=1):
            peaks = {
                case
                for e in self.envelopes.values()
                for case in self._peaks(e, steps, count, within)
            }
            seeds = [self.patches[case] for case in sorted(peaks | set(self.governing()))]
            for size, step in steps.items():
                at = np.array([(p.x_m, p.z_m) for p in seeds if p.load.size_m == size]).reshape(
                    -1, 1, 2
                )
                around = (at + _AROUND * step / 2**halvings).reshape(-1, 2)
                if len(around):
                    self.visit(self.placer.allowed(around, size), size)

    def visit(self, places_m: Floats, size: Size, total: int = 0) -> int:
        """Try the places that are new. Returns at how many the patch did not fit."""
        keys = dict.fromkeys((size, x, z) for x, z in places_m.round(6).tolist())
        new = np.array([key[1:] for key in keys if key not in self._tried]).reshape(-1, 2)
        self._tried.update(keys)
        # In a scattered order the envelope fills early, and the buckling check can skip the most.
        new = np.random.default_rng(0).permutation(new)
        batches = (new[start : start + BATCH] for start in range(0, len(new), BATCH))
        return self._run((partial(self.placer.place, batch, size) for batch in batches), total)

    def apply(self, patches: Sequence[Patch]) -> None:
        """Try these very patches."""

        def placed(batch: Sequence[Patch]) -> Placed:
            cases = [self.placer.case(patch, "", "") for patch in batch]
            return Placed(list(batch), force_matrix(cases, len(self.solver.model.points_mm)))

        self._run(
            (partial(placed, patches[k : k + BATCH]) for k in range(0, len(patches), BATCH)), 0
        )

    def governing(self) -> dict[int, list[tuple[str, str]]]:
        """The load cases to confirm, the most severe first, with the checks and kinds of member
        that each is the worst for."""
        found = [
            (-round(finding.demand / envelope.capacity, 6), finding.case, check, kind)
            for check, envelope in self.envelopes.items()
            for kind, finding in envelope.worst_by("kind").items()
            if finding.demand >= (1 - CLOSE) * envelope.demand.max()
        ]
        cases: dict[int, list[tuple[str, str]]] = {}
        for _, case, check, kind in sorted(found):
            cases.setdefault(case, []).append((check, kind))
        return cases

    def _peaks(
        self, envelope: Envelope, steps: Mapping[Size, Floats], count: int, within: float
    ) -> list[int]:
        """Like bays give like peaks, and one of them is enough."""
        usage, chosen = np.array(envelope.by_case), list[int]()
        seen: list[Patch] = []
        for case in np.argsort(-usage, kind="stable").tolist():
            if len(chosen) == count or usage[case] < (1 - within) * usage.max():
                break
            patch = self.patches[case]
            dx, dz = 0.99 * steps[patch.load.size_m]
            if not any(
                p.load.size_m == patch.load.size_m
                and abs(p.x_m - patch.x_m) < dx
                and abs(p.z_m - patch.z_m) < dz
                for p in seen
            ):
                seen.append(patch)
                if not any(abs(usage[other] / usage[case] - 1) < 1e-4 for other in chosen):
                    chosen.append(case)
        return chosen

    def _run(self, batches: Iterable[Callable[[], Placed]], total: int) -> int:
        """One thread places and judges while the other solves. The order of the cases is kept."""
        off_model, waiting = 0, deque[Future[_Solved]]()
        with ThreadPoolExecutor(THREADS) as pool:
            for batch in batches:
                waiting.append(pool.submit(self._solve, batch))
                if len(waiting) > THREADS:
                    off_model += self._keep(*waiting.popleft().result(), total)
            return off_model + sum(self._keep(*future.result(), total) for future in waiting)

    def _solve(self, batch: Callable[[], Placed]) -> _Solved:
        placed = batch()
        if not placed.patches:
            return placed, [], 0.0
        moved = self.solver.displacements(placed.forces_n)
        shifts = moved.reshape(-1, 6)[:, :3]
        deflection = float(np.sqrt(np.einsum("ij,ij->i", shifts, shifts).max()))
        loaded = Loaded((self._stress @ moved.T).reshape(3, -1, len(moved)), placed.forces_n)
        return placed, [envelope.read(loaded) for envelope in self.envelopes.values()], deflection

    def _keep(self, placed: Placed, readings: list[Floats], deflection: float, total: int) -> int:
        for envelope, values in zip(self.envelopes.values(), readings, strict=False):
            envelope.add(values)
        self.patches += placed.patches
        self.deflection_mm = max(self.deflection_mm, deflection)
        self.off_model += placed.off_model
        if total:
            self._done += placed.tried
            self.progress(min(self._done, total), total)
        return placed.off_model
