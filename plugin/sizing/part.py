"""The sizing of one structure or belt."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from icebelt.postproc.results import Check, Results
from icebelt.project import Project
from icebelt.project.belt import Belt
from icebelt.project.sizing import Sizing
from icebelt.project.structure import Structure
from icebelt.rules.errors import located
from icebelt.sizing.design import Design, Spacings
from icebelt.sizing.findings import Topic, direct_topic
from icebelt.sizing.limits import Limit, limits
from icebelt.sizing.obstacles import Obstacle, nearest_by_formulas, obstacles
from icebelt.sizing.screen import Screen
from icebelt.sizing.search import Search, Trial
from icebelt.sizing.space import Space
from icebelt.sizing.stock import Settings, Stock, make_stock
from icebelt.sizing.trials import Site, Trials
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context
from icebelt.stages.steel import Weights


@dataclass(frozen=True)
class Outcome:
    """With obstacles, the design is only the nearest to passing."""

    design: Design
    limits: list[Limit] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)


class Part(ABC):
    section: str
    start_passes: bool
    stock: Stock
    search: Search
    outcome: Outcome

    def __init__(self, context: Context, bench: Bench, keys: Structure | Belt):
        self.context, self.bench, self.keys = context, bench, keys
        self.start = Design.of(keys)
        self.factors: dict[Topic, float] = {}
        self.trials, self._weights = Trials(bench, self.sites), cache(self.weights)
        sizing = context.project.sizing or Sizing()
        own = (choices for choices in getattr(sizing, self.section) if choices.name == keys.name)
        named = {f"sizing.{self.section}[{choices.name}]": choices for choices in own}
        self.settings = Settings({**named, "sizing": sizing})

    @property
    def id(self) -> str:
        return f"{self.section}.{self.keys.name}"

    @property
    def key(self) -> str:
        return f"{self.section}[{self.keys.name}]"

    @abstractmethod
    def sites(self, spacings: Spacings) -> Sequence[Site]: ...

    @abstractmethod
    def weights(self, spacings: Spacings) -> Weights: ...

    @abstractmethod
    def size(self, project: Project) -> None:
        """Find the outcome, or bring it up to date. `project` has the other parts as they stand."""

    @abstractmethod
    def masses_t(self, project: Project) -> tuple[float, float, str]:
        """Before and after, and what they are of."""

    def applied(self, project: Project, design: Design) -> Project:
        parts = getattr(project, self.section)
        parts = [design.on(keys) if keys.name == self.keys.name else keys for keys in parts]
        return project.model_copy(update={self.section: parts})

    def shortfalls(self, results: Results) -> Iterator[tuple[str, Check]]:
        """Its checks that do not pass, by the last part of their ids."""
        for id, check in results.checks.items():
            part, _, name = id.rpartition(".")
            if part == self.id and check.status != "pass" and name != "unmodelled":
                yield name, check

    def tighten(self, results: Results) -> bool:
        """Raise the built-in solver's figures to those with which CalculiX fails the outcome."""
        if self.outcome.obstacles:
            return False
        ours = {f.topic: f.utilisation for f in self.search.tried[self.outcome.design].findings}
        before = dict(self.factors)
        for name, check in self.shortfalls(results):
            if check.confirmed and check.status == "fail" and check.utilisation:
                topic = direct_topic(name, check.where.rpartition(": ")[2])
                self.factors |= {topic: check.utilisation / ours[topic]} if ours.get(topic) else {}
        return self.factors != before

    def begin(self, longest_m: float) -> None:
        """Sweep the start, and lay in the stock. `longest_m` is the longest bay that may be."""
        start = self.start
        self._tell("the start")
        with located(self.key):
            found = [*self.trials.formulas(start), *self.trials.direct(start, sweep=True)[0]]
        judged = {f.topic.member for f in found if f.topic.check != "steel_grade"}
        unjudged = [member for member in start.members if member not in judged]
        self.stock = make_stock(self._side, self.settings, unjudged, longest_m)
        self.search = self._search(self._space(), start)
        self.search.tried[start] = Trial(found, swept=True)

    def begin_again(self, first: Design) -> None:
        """On other sites, where the trials so far do not hold."""
        self.search = self._search(self._space(), first)
        self.search.tried[first] = Trial(self.trials.formulas(first))
        self.search.solve(first, sweep=True)

    @property
    def _side(self) -> Structure:
        return self.sites(self.start.spacings)[0].keys

    def _space(self) -> Space:
        screen = Screen(self.bench, lambda s: [site.keys for site in self.sites(s)], self._side)
        return Space(self.stock, screen, self._weights)

    def conclude(self) -> Outcome:
        search = self.search
        if best := search.run():
            return Outcome(best, [*limits(search, best)])
        nearest = search.nearest or self._nearest_failing_formulas()
        search.attempt(nearest, sweep=True)
        if search.passes(nearest) and self.stock.holds(nearest):
            return self.conclude()
        return Outcome(nearest, obstacles=[*obstacles(search, nearest)])

    def _nearest_failing_formulas(self) -> Design:
        """The other members are sized all the same."""
        space = self.search.space
        design, stuck = nearest_by_formulas(space, self.start)
        if not stuck:
            return design
        rest = self._search(
            replace(space, stock=space.stock.pinned(design, stuck), excused=stuck), design
        )
        rest.tried |= self.search.tried
        return rest.run() or rest.nearest or design

    def _search(self, space: Space, first: Design) -> Search:
        return Search(space, self.trials, first, self.factors, self._tell)

    def _tell(self, doing: str) -> None:
        self.context.say(f"Sizing {self.keys.name}: {doing}")
