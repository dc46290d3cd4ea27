"""The sizing of a [[belt]]: on the bays that govern, verified on all."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import inf

from icebelt.postproc.results import Check
from icebelt.project import Project
from icebelt.project.belt import Belt
from icebelt.rules.errors import InputError
from icebelt.sizing.design import Design, Spacings, amount
from icebelt.sizing.findings import Finding, Topic
from icebelt.sizing.obstacles import Obstacle
from icebelt.sizing.part import Outcome, Part
from icebelt.sizing.trials import Site
from icebelt.stages.belt.assess import BayResult, assess_bays, require_sound
from icebelt.stages.belt.bays import Bay
from icebelt.stages.belt.mass import masses_t
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context
from icebelt.stages.steel import Weights

ALIKE = 0.03  # a bay within this share of the worst utilisation stands for the worst bay


class BeltPart(Part):
    section = "belt"
    keys: Belt

    def __init__(
        self, context: Context, bench: Bench, keys: Belt, lay: Callable[[Project], list[Bay]]
    ):
        super().__init__(context, bench, keys)
        self._lay, self._project = lay, context.project
        self._governing: dict[float, bool] = {}  # an x in each bay, and whether it is solved
        self._sites: dict[Spacings, list[Site]] = {}
        self._assessed: dict[tuple[Design, tuple[object, ...]], list[BayResult]] = {}
        self._at_start = found = self._assess(self.start)
        self._require_sound(found)
        self.start_passes = all(c.status == "pass" for bay in found for c in bay.checks.values())
        self._add_worst(found, lambda check: True)
        self.begin(inf)

    def sites(self, spacings: Spacings) -> Sequence[Site]:
        if spacings not in self._sites:
            bays = self._bays(replace(self.start, spacings=spacings))
            sites = (
                self._site(bay) for bay in bays if any(_holds(bay, x) for x in self._governing)
            )
            self._sites[spacings] = [site for site in sites if site]
        return self._sites[spacings]

    def weights(self, spacings: Spacings) -> Weights:
        assert self.bench.hull is not None
        masses = masses_t(self._bays(replace(self.start, spacings=spacings)), self.bench.hull)
        return {m: masses[m] / amount(self.start[m]) for m in self.start.members}

    def size(self, project: Project) -> None:
        self._project = project
        while not (outcome := self.conclude()).obstacles:
            found, before = self._assess(outcome.design), dict(self._governing)
            lost = [bay for bay in found if self._is_lost(bay)]
            self._governing |= {_middle(bay): True for bay in lost[:1]}
            self._add_worst(found, _falls_short)
            if self._governing == before:
                outcome = _left_unmodelled(outcome, lost[0]) if lost else outcome
                break
            self._sites.clear()
            self.begin_again(outcome.design)
        self.outcome = outcome

    def masses_t(self, project: Project) -> tuple[float, float, str]:
        assert self.bench.hull is not None
        before = masses_t((found.bay for found in self._at_start), self.bench.hull)
        after = masses_t(self._own(self._lay(project)), self.bench.hull)
        return sum(before.values()), sum(after.values()), "its bays, both sides"

    def _bays(self, design: Design) -> list[Bay]:
        return self._own(self._lay(self.applied(self._project, design)))

    def _own(self, bays: Iterable[Bay]) -> list[Bay]:
        return [bay for bay in bays if bay.belt.name == self.keys.name]

    def _assess(self, design: Design) -> list[BayResult]:
        bays = self._bays(design)
        if (key := (design, tuple(bay.modelled_m for bay in bays))) not in self._assessed:
            self._assessed[key] = assess_bays(self.context, self.bench, bays, True)
        return self._assessed[key]

    def _require_sound(self, found: Sequence[BayResult]) -> None:
        require_sound(self.keys, found)
        if all(bay.unmodelled or not bay.strengthened for bay in found):
            problem = "it has no strengthened bay that can be modelled, so it cannot be sized"
            raise InputError(problem, key=self.key, cure="Move it, or leave it out.")

    def _site(self, bay: Bay) -> Site | None:
        """None where other spacings have put the bay off the hull's side."""
        try:
            self.bench.side(bay.keys)
        except InputError:
            return None
        return Site(
            bay.keys, any(solved and _holds(bay, x) for x, solved in self._governing.items())
        )

    def _add_worst(self, found: Sequence[BayResult], counts: Callable[[Check], bool]) -> None:
        """As few bays as show each check that counts at its worst."""
        checks = [(id, c, bay) for bay in found for id, c in bay.checks.items() if counts(c)]
        checks.sort(key=lambda item: (_is_direct(item[1]), item[1].utilisation or 0), reverse=True)
        chosen: list[BayResult] = []
        for id, check, bay in checks:
            least = (1 - ALIKE) * (check.utilisation or 0)
            own = [other.checks[id] for other in chosen if id in other.checks]
            if not any(counts(other) and (other.utilisation or 0) >= least for other in own):
                chosen.append(bay)
                x = _middle(bay)
                self._governing[x] = self._governing.get(x, False) or _is_direct(check)

    def _is_lost(self, found: BayResult) -> bool:
        """Whether the new scantlings keep a bay from being modelled, and so from failing."""
        if not found.unmodelled:
            return False
        before = [bay for bay in self._at_start if _holds(bay.bay, _middle(found))]
        moved = all(bay.bay.modelled_m != found.bay.modelled_m for bay in before)
        of_the_hull = moved and found.off_the_side
        return not of_the_hull and any(not bay.unmodelled for bay in before)


def _left_unmodelled(outcome: Outcome, found: BayResult) -> Outcome:
    label = f"The direct calculation of bay {found.bay.number}"
    finding = Finding(Topic(None, "bay"), label, 0, found.unmodelled)
    return Outcome(outcome.design, obstacles=[Obstacle(finding, "It could be made at the start")])


def _is_direct(check: Check) -> bool:
    return check.confirmed is not None


def _falls_short(check: Check) -> bool:
    """A doubt about the direct calculation does not go with the scantlings."""
    return check.status == "fail" or (check.status != "pass" and not _is_direct(check))


def _middle(found: BayResult) -> float:
    return sum(found.bay.x_m) / 2


def _holds(bay: Bay, x_m: float) -> bool:
    return bay.x_m[0] <= x_m < bay.x_m[1]
