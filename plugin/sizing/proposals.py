"""The design to try next: the one that is expected to save the most."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from icebelt.project.sizing import Member
from icebelt.rules.arrays import Floats, Mask
from icebelt.sizing.design import Design, Option, Spacings, amount, section
from icebelt.sizing.forecast import Forecast, Grid
from icebelt.sizing.space import Space

SHORTLIST = 6  # options of a member, from each way of ranking them
BOLDNESS = 25  # a design 1/25 lighter is worth e times less chance
FRESH = 4  # of the plates and spacings, so many are looked at anew after each trial
Base = tuple[Spacings, float]  # and a plate


class Proposal(NamedTuple):
    merit: float  # the log of the expected saving, as a share; or, until one passes, a stand-in
    log_chance: float
    design: Design


@dataclass(frozen=True)
class Outlook:
    """What is known between two trials."""

    space: Space
    forecast: Forecast
    tried: Collection[Design]
    to_beat_t: float | None

    def promise(self, log_chance: Floats, mass_t: Floats) -> Floats:
        return log_chance - BOLDNESS * np.log(mass_t)

    def merit(self, log_chance: Floats, mass_t: Floats) -> Floats:
        if self.to_beat_t is None:
            return self.promise(log_chance, mass_t)
        with np.errstate(divide="ignore"):
            return log_chance + np.log(np.maximum(1 - mass_t / self.to_beat_t - 1e-9, 0))

    def best_near(self, centre: Design) -> tuple[Proposal | None, Design]:
        """With the centre's plate and spacings; and a better centre."""
        proposal = None
        for _ in range(2):
            grid: dict[Member, list[Option]] = {"plate": [centre.plate]}
            for member in centre.members[1:]:
                if not (options := self._shortlist(centre, member)):
                    return proposal, centre
                grid[member], centre = options, centre.having(member, options[0])
            found, centre = self._best_of(centre, grid)
            proposal = max(filter(None, (proposal, found)), key=lambda p: p.merit, default=None)
        return proposal, centre

    def best_beside(self, best: Design) -> Proposal | None:
        """With some members as they are in a design that passes."""
        grid = {m: [best[m], *self._shortlist(best, m)] for m in best.members[1:]}
        return self._best_of(best, {"plate": [best.plate], **grid})[0]

    def _shortlist(self, centre: Design, member: Member) -> list[Option]:
        """The first fits the lesser members, if any does."""
        space, options = self.space, self.space.stock[member]
        change = np.array([amount(option) for option in options]) - amount(centre[member])
        mass_t = space.mass_t(centre) + space.weights(centre.spacings)[member] * change
        chance = self.forecast.along(centre, member, options)
        promise, merit = self.promise(chance, mass_t), self.merit(chance, mass_t)
        grid = {m: options if m == member else [centre[m]] for m in centre.members}
        under, over = (
            self._fitting(grid, **{role: member}).ravel() for role in ("girder", "lesser")
        )
        rankings = [
            np.where(under, promise, -np.inf),
            np.where(under & over, merit, -np.inf),
            np.where(under & over, promise, -np.inf),
            promise,
        ]

        def passing(scores: Floats) -> Iterator[Option]:
            ranked = (options[k] for k in _ranked(scores))
            return (o for o in ranked if space.meets(centre.having(member, o), member))

        return [
            *dict.fromkeys(o for scores in rankings for o in islice(passing(scores), SHORTLIST))
        ]

    def _fitting(
        self, grid: Grid, girder: Member | None = None, lesser: Member | None = None
    ) -> Mask:
        """Over the whole grid: by every rule, or by those in which a member has the named part."""
        axes = [*grid]
        fitting = np.ones([len(options) for options in grid.values()], bool)

        def along(member: Member, values: Iterable[float]) -> Floats:
            return np.reshape([*values], [-1 if m == member else 1 for m in axes])

        for fit in self.space.stock.fits:
            if girder in (None, fit.girder) and lesser in (None, fit.lesser):
                webs = along(fit.girder, (section(o).web_height for o in grid[fit.girder]))
                fitting &= webs >= along(fit.lesser, map(fit.least_web_mm, grid[fit.lesser]))
        return fitting

    def _best_of(self, centre: Design, grid: Grid) -> tuple[Proposal | None, Design]:
        space, weights = self.space, self.space.weights(centre.spacings)
        picks = dict(zip(grid, np.nonzero(self._fitting(grid)), strict=True))
        chance = self.forecast.log_chance(centre.spacings, grid, picks)
        masses = [weights[m] * np.array([*map(amount, grid[m])])[picks[m]] for m in grid]
        mass_t = np.sum(masses, axis=0)

        def passing(scores: Floats) -> Iterator[tuple[int, Design]]:
            for k in _ranked(scores):
                design = centre
                for member in grid:
                    design = design.having(member, grid[member][picks[member][k]])
                if all(space.meets(design, member) for member in grid):
                    yield k, design

        merit = self.merit(chance, mass_t)
        new = (Proposal(merit[k], chance[k], d) for k, d in passing(merit) if d not in self.tried)
        return next(new, None), next((d for _, d in passing(self.promise(chance, mass_t))), centre)


def _ranked(scores: Floats) -> list[int]:
    return np.argsort(-scores, kind="stable")[: np.isfinite(scores).sum()].tolist()


class Proposer:
    """It starts at each spacing's thinnest plates, and takes up a thicker while that pays."""

    def __init__(self, space: Space, start: Design):
        self.space = space
        self._centres: dict[Base, Design] = {}
        self._merits: dict[Base, float] = {}
        self._plates: dict[Spacings, Iterator[Design]] = {}
        for spacings in space.stock.spacings:
            self._plates[spacings] = self._with_plates(replace(start, spacings=spacings))
            self._open(spacings, 2)

    def _with_plates(self, start: Design) -> Iterator[Design]:
        designs = (start.having("plate", plate) for plate in self.space.stock["plate"])
        return (design for design in designs if self.space.meets(design, "plate"))

    def _open(self, spacings: Spacings, count: int) -> list[Base]:
        opened = {(spacings, d.plate): d for d in islice(self._plates[spacings], count)}
        self._centres |= opened
        self._merits |= dict.fromkeys(opened, np.inf)
        return [*opened]

    def propose(self, outlook: Outlook, thorough: bool) -> Proposal | None:
        """Unless it is `thorough`, it passes over the bases that were last seen to be poor."""
        bases = sorted(self._merits, key=self._merits.__getitem__, reverse=True)
        due = [b for k, b in enumerate(bases) if thorough or k < FRESH or self._merits[b] == np.inf]
        found: list[Proposal] = []
        while due:
            base = due.pop(0)
            proposal, self._centres[base] = outlook.best_near(self._centres[base])
            self._merits[base] = proposal.merit if proposal else -np.inf
            found += [proposal] if proposal else []
            if self._is_worth_more_plate(base, outlook):
                due += self._open(base[0], 1)
            if not found and not due and outlook.to_beat_t is None:
                due += [b for spacings in self._plates for b in self._open(spacings, 1)]
        return max(found, key=lambda proposal: proposal.merit, default=None)

    def _is_worth_more_plate(self, base: Base, outlook: Outlook) -> bool:
        """Whether it is the thickest so far, and either the best or one that has been tried."""
        alike = [other for other in self._merits if other[0] == base[0]]
        tried = any((d.spacings, d.plate) == base for d in outlook.tried)
        best = self._merits[base] >= max(self._merits[other] for other in alike) > -np.inf
        return base == alike[-1] and (best or tried)
