"""The formulas of one member at a time, on the spans that govern them. It only sifts."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from dataclasses import replace
from functools import cache

import numpy as np

from icebelt.meshing.side_spans import MemberSpan
from icebelt.postproc.results import Results
from icebelt.project.sizing import Member
from icebelt.project.structure import Structure
from icebelt.rules.errors import InputError, NotStrengthened
from icebelt.sizing.design import Design, Option, Spacings, section
from icebelt.sizing.findings import Finding, formula_findings, refusal, worst_of_each
from icebelt.stages.bench import Bench
from icebelt.stages.context import Context
from icebelt.stages.generated_side import GeneratedShape
from icebelt.stages.steel import KINDS


class Screen:
    def __init__(
        self, bench: Bench, sides: Callable[[Spacings], Sequence[Structure]], start: Structure
    ):
        self._start = start
        self._sieves = cache(lambda spacings: [_Sieve(bench, keys) for keys in sides(spacings)])
        self._known: dict[Hashable, list[Finding]] = {}
        self._barred: dict[tuple[Spacings, Member, Option], Finding] = {}

    def bar(self, spacings: Spacings, member: Member, option: Option, why: Finding) -> None:
        self._barred[spacings, member, option] = why

    def findings(self, design: Design, member: Member) -> list[Finding]:
        if why := self._barred.get((design.spacings, member, design[member])):
            return [why]
        if (key := self._key(design, member)) not in self._known:
            sieves = self._sieves(design.spacings)
            self._known[key] = worst_of_each(f for s in sieves for f in s.findings(design, member))
        return self._known[key]

    def passes(self, design: Design, member: Member) -> bool:
        return all(finding.passes for finding in self.findings(design, member))

    def correct(self, design: Design, found: Iterable[Finding]) -> None:
        """Take in what a check of every span has failed, and from now on look at that span too."""
        for finding in found:
            member = finding.topic.member
            if member and not finding.passes and self.passes(design, member):
                for sieve in self._sieves(design.spacings):
                    sieve.watch(design)
                known = self._known.items()
                self._known = {key: own for key, own in known if not all(f.passes for f in own)}
                self._known[self._key(design, member)] = [finding]

    def _key(self, design: Design, member: Member) -> Hashable:
        """A stiffened web's least thickness goes with the depth of the frames that pierce it."""
        keys = self._start
        pierced = member == ("stringers" if keys.framing == "transverse" else "web_frames")
        stiffened = pierced and (
            getattr(keys, member).web_stiffeners_mm or (member == "web_frames" and design.stringers)
        )
        frames = section(design.frames).height if stiffened else None
        return design.spacings, design.plate, member, design[member], frames


class _Sieve:
    """A side whose geometry is measured once."""

    def __init__(self, bench: Bench, keys: Structure):
        side = bench.side(keys)[1]
        self._bench, self._keys, self._shape = bench, keys, side.shape
        self._places: set[str] = set()
        self.watch(Design.of(keys))
        samples = side.shape.samples
        inside = [int(np.argmax(load.holds(*samples))) for load in side.present] or [0]
        self._samples = tuple(array[inside] for array in samples)

    def watch(self, design: Design) -> None:
        """Add the spans that govern a design."""
        checks = self._bench.side(design.on(self._keys))[0].results.checks
        self._places.update(check.where for check in checks.values())
        self._spans = {k: _governing(self._shape.spans, k, self._places) for k in KINDS.values()}

    def findings(self, design: Design, member: Member) -> Iterator[Finding]:
        bench, shape = self._bench, self._shape
        if member == "plate":
            design = replace(Design.of(self._keys), plate=design.plate)
        trial = GeneratedShape(design.on(self._keys), shape.hull)
        spans = self._spans[KINDS.get(member, "frame")]
        vars(trial).update(surface=shape.surface, samples=self._samples, spans=spans)
        results = Results(command="rules", ship="", ice_class=bench.project.ship.ice_class)
        try:
            bench.rules(Context(bench.project, results, lambda *_: None), trial)
        except NotStrengthened:
            return
        except InputError as error:
            yield refusal(error, member)
        owners = (member, None) if member == "plate" else (member,)
        yield from (f for f in formula_findings(design, results.checks) if f.topic.member in owners)


def _governing(spans: Sequence[MemberSpan], kind: str, places: Set[str]) -> list[MemberSpan]:
    own = [span for span in spans if span.kind == kind]
    return [s for s in own if any(place.startswith(f"{s.where},") for place in places)] or own[:1]
