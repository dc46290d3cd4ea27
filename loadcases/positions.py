"""Where a patch may stand on a side structure, and which load it carries there."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from icebelt.loadcases.case import LoadCase
from icebelt.loadcases.load_map import AreaLoad, severest
from icebelt.loadcases.patch import Footprints, Patch, PatchLoad, footprints, patch_case
from icebelt.meshing.members import Structure
from icebelt.meshing.side_layout import Layout, SideSpec
from icebelt.meshing.side_surface import SideSurface, Span
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import InputError

Size = tuple[float, float]
ON_MESH = 0.999  # the least share of a patch that must lie on the model
MOST_POSITIONS = 200_000


@dataclass(frozen=True)
class Reach:
    """The assessed part in `spec`, and how far the analyst's own model goes on beyond it."""

    spec: SideSpec
    surface: SideSurface
    x_m: Span
    z_m: Span


@dataclass(frozen=True)
class Placed:
    patches: list[Patch]
    forces_n: scipy.sparse.csr_array  # (patches, 3 × nodes)
    off_model: int = 0  # places where a load acts, but its patch does not fit
    tried: int = 0


@dataclass(frozen=True)
class Placer:
    layout: Layout | Reach
    structure: Structure
    loads: Sequence[AreaLoad]
    named_heights: Callable[[float], list[float]] = lambda x: []  # that a rule asks for, at x

    @cached_property
    def _acting(self) -> list[tuple[AreaLoad, Ints]]:
        """The loads on the model, the highest pressure first, each with the number of every
        element's corners at which it acts."""
        corners = self.structure.shell_corners_mm.reshape(-1, 3) / 1000
        inward = self.structure.inward.repeat(4, axis=0)
        loads = sorted(self.loads, key=lambda area: -area.load.pressure_mpa)
        counts = (area.holds(corners, inward).reshape(-1, 4).sum(axis=1) for area in loads)
        return [(area, count) for area, count in zip(loads, counts, strict=True) if count.any()]

    @property
    def sizes(self) -> list[Size]:
        return list(dict.fromkeys(area.load.size_m for area, _ in self._acting))

    def footprints(self, places_m: Floats, size: Size) -> Footprints:
        """`places_m` is rows of x and z."""
        surface, (x, z) = self.layout.surface, places_m.T
        return footprints(self.structure, surface.point(x, z), surface.inward(x, z), size)

    def footprint(self, patch: Patch) -> Footprints:
        return self.footprints(np.array([[patch.x_m, patch.z_m]]), patch.load.size_m)

    def case(self, patch: Patch, name: str, purpose: str) -> LoadCase:
        return patch_case(self.footprint(patch), patch, name, purpose)

    def steps_m(self, size: Size) -> Floats:
        """In x and z: at most half a frame spacing along the shell, and half a patch up it."""
        spec = self.layout.spec
        return np.ptp([spec.x_m, spec.z_m], axis=1) / _step_counts(self.layout, size)

    def grid(self, size: Size) -> Floats:
        """Places all over the assessed part, and at the heights that the rule names."""
        spec, steps = self.layout.spec, self.steps_m(size)
        xs, zs = (
            np.linspace(low, high, round((high - low) / step) + 1)
            for (low, high), step in zip((spec.x_m, spec.z_m), steps, strict=True)
        )
        past = steps[0] * np.arange(1, int(self._past_m(size) / steps[0]) + 1)
        xs = np.r_[xs[0] - past[::-1], xs, xs[-1] + past]
        named = [(x, z) for x in xs for z in self.named_heights(x) if zs[0] <= z <= zs[-1]]
        return self.allowed(np.array([*((x, z) for x in xs for z in zs), *named]), size)

    def _past_m(self, size: Size) -> float:
        """How far past the ends of the assessed part the patch's centre goes."""
        return size[0] / 2 if self.layout.spec.past_ends else 0.0

    def allowed(self, places_m: Floats, size: Size) -> Floats:
        """The nearest places inside the swept part where the patch is on the model."""
        layout, past = self.layout, self._past_m(size)
        (x0, x1), (z0, z1) = layout.spec.x_m, layout.spec.z_m
        x, z = np.clip(places_m, (x0 - past, z0), (x1 + past, z1)).T
        n_x, n_y, n_z = np.abs(layout.surface.inward(x, z)).T
        level = np.hypot(n_x, n_y)
        reach = np.c_[(size[0] * n_y + size[1] * n_x * n_z) / level, size[1] * level] / 2
        low, high = np.transpose([layout.x_m, layout.z_m])
        return np.clip(np.c_[x, z], low + reach, high - reach).round(6)

    def place(self, places_m: Floats, size: Size) -> Placed:
        """At each place, the highest pressure of the areas that a patch of this size overlaps."""
        found = self.footprints(places_m, size)
        loads: list[PatchLoad | None] = [None] * len(places_m)
        for area, at_corners in self._acting:
            if area.load.size_m == size and None in loads:
                for k in np.flatnonzero(found.overlap(area.holds, at_corners)):
                    loads[k] = loads[k] or area.load
        acts = [k for k, load in enumerate(loads) if load]
        fits = {k: load for k, load in enumerate(loads) if load and found.covered[k] >= ON_MESH}
        forces = found.forces_n(np.array([load.force_kn if load else 0 for load in loads]))
        xs, zs = places_m.T.tolist()
        patches = [Patch(xs[k], zs[k], load) for k, load in fits.items()]
        return Placed(patches, forces[np.array([*fits], int)], len(acts) - len(fits), len(places_m))

    def given(self, x_m: float, z_m: float, **sizes: float) -> list[Patch]:
        """The rule's patches at the user's position, with any size or pressure that they give."""
        (x0, x1), (z0, z1) = self.layout.x_m, self.layout.z_m
        where = f"the patch at x = {x_m:g} m, z = {z_m:g} m"
        cure = f"The model runs from x = {x0:.2f} to {x1:.2f} m and z = {z0:.2f} to {z1:.2f} m."
        off = InputError(f"{where} is not wholly on the model", key="patches", cure=cure)
        if not (x0 <= x_m <= x1 and z0 <= z_m <= z1):
            raise off
        tried = [(Patch(x_m, z_m, _with(area.load, sizes)), area, at) for area, at in self._acting]
        loads = [p.load for p, area, at in tried if self.footprint(p).overlap(area.holds, at)[0]]
        if len(sizes) == 3:
            loads = [_with(PatchLoad("given", 0, 0, 0, "Given"), sizes)]
        if not loads:
            cure = "Move it, or give its width_m, height_m and pressure_mpa."
            raise InputError(f"{where} touches no strengthened area", key="patches", cure=cure)
        patches = [Patch(x_m, z_m, load) for load in severest(loads)]
        found = [self.footprint(patch) for patch in patches]
        if min(each.covered[0] for each in found) < ON_MESH:
            raise off
        if not np.isin(self.structure.shell[found[0].element], self.structure.plating).any():
            cure = "Move it inside x_m and z_m."
            raise InputError(f"{where} misses the assessed part", key="patches", cure=cure)
        return patches


def check_positions(layout: Layout | Reach, loads: Sequence[AreaLoad]) -> None:
    """Refuse a sweep that is too long, before anything is made for it."""
    sizes = {area.load.size_m for area in loads}
    if (count := sum((_step_counts(layout, size) + 1).prod() for size in sizes)) > MOST_POSITIONS:
        raise InputError(
            f"it would take {count:,.0f} patch positions, and {MOST_POSITIONS:,} is the most",
            key="x_m",
            cure="Give x_m and z_m in metres, or split it into several structures.",
        )


def _step_counts(layout: Layout | Reach, size: Size) -> Floats:
    spec, surface = layout.spec, layout.surface
    x, z = np.meshgrid(np.linspace(*spec.x_m, 9), np.linspace(*spec.z_m, 25))
    along = min(spec.frame_spacing_m, size[0]) / surface.stretch(x, z, vertical=False).max()
    up = size[1] if spec.transverse else min(size[1], spec.frame_spacing_m)
    longest = np.array([along, up / surface.stretch(x, z, vertical=True).max()]) / 2
    return np.ceil(np.ptp([spec.x_m, spec.z_m], axis=1) / longest - 1e-6)


def _with(load: PatchLoad, sizes: dict[str, float]) -> PatchLoad:
    if not sizes:
        return load
    label = f"{load.label}, with the user's {' and '.join(sizes)}"
    if load.pressure_at and "width_m" in sizes:
        sizes = {"pressure_mpa": load.pressure_at(sizes["width_m"]), **sizes}
    return replace(load, label=label, **sizes)  # type: ignore[arg-type]
