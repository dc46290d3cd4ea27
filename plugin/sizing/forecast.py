"""The chance that an untried design passes the direct calculation. It only orders the trials.

The logarithm of each utilisation is a Gaussian process: a trend from beam theory, and a sum of
terms, one for each member, that the trials so far correct.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import scipy

from icebelt.project.sizing import Member
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.profiles import with_plating
from icebelt.sizing.design import Design, Option, Spacings, section
from icebelt.sizing.findings import Finding, Topic

NOISE = 0.005  # the mesh changes in steps
LEAST_USAGE = 0.05
# A profile's features: the logarithms of its web's area, its modulus, its depth, its web's
# thickness and its flange's share; a slender web; a wide flange; a flat bar; a lopsided flange.
_OWN_SLOPES = np.array([0.25, 0.25, 0.15, 0.15, 0.1, 0.4, 0.05, 0.12, 0.12])
_OTHER_SLOPES = np.array([0.06, 0.08, 0.05, 0.02, 0.02, 0, 0, 0.02, 0.02])
_LENGTHS = np.array([np.inf, 0.8, 0.35, 0.35, 0.5, np.inf, 1.5, 1, 1])
_OWN_CURVE, _OTHER_CURVE, _SPACING_CURVE, _SPACING_SLOPE = 0.08, 0.02, 0.06, 0.3

Grid = Mapping[Member, Sequence[Option]]


@cache
def _features(option: Option) -> Floats:
    if not isinstance(option, str):
        return np.array([np.log(option), 0, 0, np.log(option), 0, 0, 0, 0, 0])
    p = section(option)
    h, t = p.web_height, p.web_thickness
    modulus = with_plating(p, max(400, h), max(20, t))[1]
    slender = np.logaddexp(0, 6 * np.log(h / t / (15 if p.shape == "FB" else 45))) / 6
    wide = p.flange_width / p.flange_thickness / 10 if p.flange_width else 0
    logs = np.log([h * t, modulus, h, t, 0.1 + p.flange_area / (h * t)])
    return np.array([*logs, slender, wide, p.shape == "FB", p.shape in ("HP", "L")])


def _table(options: Sequence[Option]) -> Floats:
    return np.array([_features(option) for option in options])


def _trend(topic: Topic, member: Member, features: Floats) -> Floats:
    """A stiffer member draws more load, so its stress falls less than in proportion."""
    if member != topic.member:
        return np.zeros(len(features))
    if member == "plate":
        return features[:, 0] * (-1.2 if topic.check == "buckling" else -0.6)
    if not topic.web:
        return -0.75 * features[:, 1]
    if topic.check == "buckling":
        return -0.5 * features[:, 0] - 0.4 * features[:, 3] + 0.6 * features[:, 5]
    return -0.8 * features[:, 0]


def _kernel(a: Floats, b: Floats, slopes: Floats, lengths: Floats, curve: float) -> Floats:
    distance = scipy.spatial.distance.cdist(a / lengths, b / lengths, "sqeuclidean")
    return (a * slopes**2) @ b.T + curve**2 * np.exp(-distance / 2)


class _Process:
    """Of the topics that share a member and their trials."""

    def __init__(self, topics: Sequence[Topic], designs: Sequence[Design], usage: Floats):
        self.topics, self.owner = topics, topics[0].member
        self.known = {m: _table([d[m] for d in designs]) for m in designs[0].members}
        self.spacings = np.array([_logs(design.spacings) for design in designs])
        rest = np.log(np.maximum(usage, LEAST_USAGE)) - self._spacing_trend(self.spacings)
        covariance = self._between(self.spacings) + NOISE**2 * np.eye(len(designs))
        for member, features in self.known.items():
            rest -= self._trends(member, features)
            covariance += self._terms(member, features)[0]
        self.level = rest.mean(axis=0)
        factor = np.linalg.cholesky(covariance)
        self.whiten = scipy.linalg.solve_triangular(factor, np.eye(len(designs)), lower=True).T
        self.weights = self.whiten.T @ (rest - self.level)

    def predict(
        self, spacings: Spacings, tables: Mapping[Member, Floats], picks: Mapping[Member, Ints]
    ) -> tuple[Floats, Floats]:
        """The mean, by design and topic, and the deviation."""
        at = np.array([_logs(spacings)])
        mean, white = self.level + self._spacing_trend(at), self._between(at) @ self.whiten
        own = 1 + _SPACING_CURVE**2 + _SPACING_SLOPE**2 * ((at - self.spacings[0]) ** 2).sum()
        for member, features in tables.items():
            covariance, variance = self._terms(member, features)
            mean = mean + self._trends(member, features)[picks[member]]
            white = white + (covariance @ self.whiten)[picks[member]]
            own = own + variance[picks[member]]
        left = np.maximum(own - np.einsum("ij,ij->i", white, white), 0)
        return mean + white @ self.weights, np.sqrt(left + NOISE**2)[:, None]

    def _trends(self, member: Member, features: Floats) -> Floats:
        return np.stack([_trend(topic, member, features) for topic in self.topics], axis=1)

    def _spacing_trend(self, spacings: Floats) -> Floats:
        slopes = (0.6, 0.2) if self.owner in ("plate", "frames") else (0.0, 0.4)
        return (spacings @ slopes)[:, None]

    def _terms(self, member: Member, features: Floats) -> tuple[Floats, Floats]:
        """A member's share of the covariance with the trials, and of the variance."""
        own, known = member == self.owner, self.known[member]
        slopes = _OWN_SLOPES if own or member == "plate" else _OTHER_SLOPES
        curve, offsets = _OWN_CURVE if own else _OTHER_CURVE, features - known[0]
        covariance = _kernel(offsets, known - known[0], slopes, _LENGTHS, curve)
        return covariance, offsets**2 @ slopes**2 + curve**2

    def _between(self, spacings: Floats) -> Floats:
        a, b = spacings - self.spacings[0], self.spacings - self.spacings[0]
        return 1 + _kernel(a, b, np.full(2, _SPACING_SLOPE), np.full(2, 0.25), _SPACING_CURVE)


def _logs(spacings: Spacings) -> Floats:
    return np.log([spacings.frames, spacings.web_frames or 1])


class Forecast:
    def __init__(self, tried: Mapping[Design, Sequence[Finding]]):
        usage: dict[Topic, dict[Design, float]] = {}
        for design, findings in tried.items():
            for finding in (f for f in findings if f.topic.direct):
                usage.setdefault(finding.topic, {})[design] = finding.utilisation
        groups: dict[tuple[Member | None, tuple[Design, ...]], list[Topic]] = {}
        for topic, known in usage.items():
            groups.setdefault((topic.member, tuple(known)), []).append(topic)
        self._processes = [
            _Process(topics, designs, np.array([[*usage[topic].values()] for topic in topics]).T)
            for (_, designs), topics in groups.items()
        ]

    def log_chance(self, spacings: Spacings, grid: Grid, picks: Mapping[Member, Ints]) -> Floats:
        """Of designs that each take from `grid` the options that `picks` number."""
        tables = {member: _table(options) for member, options in grid.items()}
        total = np.zeros(len(picks["plate"]))
        for process in self._processes:
            mean, deviation = process.predict(spacings, tables, picks)
            total += scipy.special.log_ndtr(-mean / deviation).sum(axis=1)
        return total

    def along(self, design: Design, member: Member, options: Sequence[Option]) -> Floats:
        """The log chance of the design, with each of the options for one member."""
        grid = {m: options if m == member else [design[m]] for m in design.members}
        picks = {m: np.arange(len(options)) * (m == member) for m in design.members}
        return self.log_chance(design.spacings, grid, picks)

    def usage(self, design: Design, topic: Topic) -> float:
        tables = {member: _table([design[member]]) for member in design.members}
        picks = dict.fromkeys(design.members, np.zeros(1, int))
        process = next(process for process in self._processes if topic in process.topics)
        mean = process.predict(design.spacings, tables, picks)[0]
        return float(np.exp(mean[0, process.topics.index(topic)]))
