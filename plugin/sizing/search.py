"""Try the most promising design, learn from it, and go on until none promises enough."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import log

from icebelt.project.sizing import Member
from icebelt.rules.errors import InputError
from icebelt.sizing.design import Design, amount, section
from icebelt.sizing.findings import Finding, Topic, most, refusal, worst_of_each
from icebelt.sizing.forecast import Forecast
from icebelt.sizing.proposals import Outlook, Proposal, Proposer
from icebelt.sizing.space import Space
from icebelt.sizing.trials import Trials

WORTHWHILE = 1e-4  # the least expected saving, as a share of the mass
HOPELESS = 1e-3  # a chance
LONG_SHOTS = 4  # hopeless designs that are tried before the search gives up
MOST_TRIALS = 100  # and as many again with free spacings
REFUSALS = 4  # times as many designs may fail before they are solved
# If more than so many profiles lie within this share of the next lighter, the best stands for it.
CROWD, CLOSE = 5, 0.05


@dataclass(frozen=True)
class Trial:
    findings: list[Finding]
    swept: bool = False


class Search:
    def __init__(
        self,
        space: Space,
        trials: Trials,
        start: Design,
        factors: Mapping[Topic, float],
        tell: Callable[[str], None],
    ):
        """The built-in solver's utilisations are raised by `factors`."""
        self.space, self.trials, self.factors, self.tell = space, trials, factors, tell
        self.tried: dict[Design, Trial] = {}
        self.lighter: dict[Member, Design | None] = {}  # than the best, in each member
        self.exhausted = False
        self._proposer = Proposer(space, start)

    def findings(self, design: Design) -> list[Finding]:
        return [
            replace(f, utilisation=f.utilisation * self.factors.get(f.topic, 1))
            for f in self.tried[design].findings
            if f.topic.member not in self.space.excused
        ]

    def passes(self, design: Design) -> bool:
        return all(finding.passes for finding in self.findings(design))

    @property
    def best(self) -> Design | None:
        """The lightest that has passed a whole sweep."""
        passed = (d for d, trial in self.tried.items() if trial.swept and self.passes(d))
        return min(filter(self.space.stock.holds, passed), key=self.space.mass_t, default=None)

    @property
    def nearest(self) -> Design | None:
        """Of those that meet the formulas, the one that comes nearest to passing."""
        solved = (d for d in self.tried if any(f.topic.direct for f in self.findings(d)))
        sound = (d for d in solved if all(f.passes or f.topic.direct for f in self.findings(d)))
        return min(filter(self.space.stock.holds, sound), key=self._excess, default=None)

    @property
    def forecast(self) -> Forecast:
        return Forecast({design: self.findings(design) for design in self.tried})

    def run(self) -> Design | None:
        """The best design, of which no member passes one size lighter."""
        while True:
            self._explore()
            if (best := self.best) is None:
                return None
            for member in best.members:
                lighter = self.lighter[member] = self._next_lighter(best, member)
                if lighter:
                    self.attempt(lighter, sweep=True)
                if self.best != best:
                    break
            else:
                return best

    def attempt(self, design: Design, sweep: bool = False) -> None:
        """Each step is dearer than the last, and is taken only if the design still passes."""
        if design not in self.tried:
            self.tried[design] = Trial(self.trials.formulas(design))
            self.space.screen.correct(design, self.tried[design].findings)
        if all(f.passes or f.topic.direct for f in self.findings(design)):
            if not sweep:
                self.solve(design, sweep=False)
            if sweep or self.passes(design):
                self.solve(design, sweep=True)

    def solve(self, design: Design, sweep: bool) -> None:
        known = self.tried[design]
        if known.swept:
            return
        self.tell(f"trial {self.trials.solutions + 1}")
        try:
            found, swept = self.trials.direct(design, sweep)
        except InputError as error:
            found, swept = [refusal(error)], True
            self._bar_holes(design, error)
        self.tried[design] = Trial(worst_of_each([*known.findings, *found]), swept)

    def _next_lighter(self, design: Design, member: Member) -> Design | None:
        """With the next lighter size of one member that fits the others."""
        stock = self.space.stock
        options = [o for o in stock[member] if amount(o) < amount(design[member]) - 1e-6]
        lighter = [d for o in options if not stock.misfit(d := design.having(member, o))]
        if not lighter:
            return None
        close = [
            d for d in lighter if amount(d[member]) >= (1 - CLOSE) * amount(lighter[-1][member])
        ]
        if member == "plate" or len(close) <= CROWD:
            return lighter[-1]
        if not (sound := [d for d in close if self.space.meets(d, member)]):
            return min(close, key=lambda d: most(self.space.screen.findings(d, member)))
        return sound[self.forecast.along(design, member, [d[member] for d in sound]).argmax()]

    def _explore(self) -> None:
        long_shots, limit = 0, MOST_TRIALS * min(len(self.space.stock.spacings), 2)
        while long_shots < LONG_SHOTS and (proposal := self._proposal()):
            solved = sum(any(f.topic.direct for f in t.findings) for t in self.tried.values())
            if solved >= limit or len(self.tried) >= REFUSALS * limit:
                self.exhausted = True
                return
            self.attempt(proposal.design)
            long_shots += self.best is None and proposal.log_chance < log(HOPELESS)

    def _proposal(self) -> Proposal | None:
        best = self.best
        to_beat_t = self.space.mass_t(best) if best else None
        outlook = Outlook(self.space, self.forecast, self.tried, to_beat_t)
        beside = outlook.best_beside(best) if best else None
        for thorough in (False, True):
            both = filter(None, (beside, self._proposer.propose(outlook, thorough)))
            found = max(both, key=lambda proposal: proposal.merit, default=None)
            if found and (
                found.merit >= log(WORTHWHILE) if best else found.log_chance > log(HOPELESS)
            ):
                return found
        return None if best else found

    def _bar_holes(self, design: Design, error: InputError) -> None:
        """Holes that have no room in one web have none in another of its depth."""
        for member in (m for m in design.members if error.key.startswith(f"{m}.holes")):
            depth = section(design[member]).web_height
            for option in self.space.stock[member]:
                if section(option).web_height == depth:
                    self.space.screen.bar(design.spacings, member, option, refusal(error, member))

    def _excess(self, design: Design) -> tuple[float, float]:
        over = sum(max(finding.utilisation - 1, 0) for finding in self.findings(design))
        return round(over, 2), self.space.mass_t(design)
