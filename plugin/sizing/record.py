"""The report's chapter on sizing."""

from collections.abc import Iterator, Sequence
from math import isfinite

from icebelt.postproc.report_text import rounded_usage
from icebelt.postproc.results import Results, Table
from icebelt.project import Project
from icebelt.sizing.design import Spacings, noun, shown
from icebelt.sizing.files import NEAREST
from icebelt.sizing.findings import Finding
from icebelt.sizing.limits import Limit
from icebelt.sizing.part import Part
from icebelt.sizing.search import CLOSE, CROWD
from icebelt.sizing.stock import UNJUDGED

CLAUSE = "Sizing"
_UNSEARCHED = ("eigen_buckling", "permanent_set", "collapse", "plastic_strain")
_LATE = "It takes no part in the search: raise the least sizes in [sizing]."
Row = list[int | float | str | None]


def shortfalls(part: Part, results: Results) -> list[str]:
    """Why the part is not sized. Empty if it is."""
    if part.outcome.obstacles:
        return [str(obstacle) for obstacle in part.outcome.obstacles]
    said = []
    for name, check in part.shortfalls(results):
        state = "fails" if check.status == "fail" else "is not assessed"
        why = check.reason or _LATE * name.startswith(_UNSEARCHED)
        said.append(f"{check.label} {state}. {why}".strip())
    return said


def record(results: Results, project: Project, parts: Sequence[Part]) -> None:
    short = {part: shortfalls(part, results) for part in parts}
    rows = [_masses(results, project, part, not short[part]) for part in parts]
    results.tables["sizing.summary"] = Table(
        title="Steel before and after sizing",
        columns=["Part", "The start", "Before, t", "After, t", "Saved, t", "Saved, %", "Result"],
        rows=rows,
        note="The start is judged by the formulas and the built-in solver. Masses are as built, "
        "without brackets and holes: a structure's of one side, and a belt's of both. A negative "
        "saving is steel that has to be added.",
    )
    for part in parts:
        label = f"{part.keys.name}: models solved in the search"
        results.value(f"sizing.{part.id}.trials", part.trials.solutions, "count", CLAUSE, label)
        results.tables[f"sizing.{part.id}.members"] = _members(part, not short[part])
        for text in _cautions(results, part, not short[part]):
            results.warn(f"{part.id}: {text}")
        for text in _assumptions(part):
            results.assume("sizing", f"{part.id}: {text}")
        if short[part]:
            reason = f"No design was found that passes. {' '.join(short[part])}"
            label = f"Sizing of {part.keys.name}"
            results.not_assessed(f"sizing.{part.id}.found", "", CLAUSE, label, reason)
            results.warn(f"{part.id}: {reason} These results are of {NEAREST}.")
    results.assume(
        "sizing",
        "Only the ice class's checks size the members. Sea and cargo loads, least thicknesses and "
        "the hull girder may ask for more: give those as bounds in [sizing].",
    )
    if parts and project.girder:
        results.warn("girder: its moduli and areas are as given, and do not follow the sizing.")


def _masses(results: Results, project: Project, part: Part, sized: bool) -> Row:
    id, (before, after, what) = f"sizing.{part.id}", part.masses_t(project)
    name, start = part.keys.name, "passes" if part.start_passes else "does not pass"
    start += " where modelled" * (part.start_passes and f"{part.id}.unmodelled" in results.checks)
    results.value(
        f"{id}.mass_before", before, "t", CLAUSE, f"{name}: steel at the start, in {what}"
    )
    if not sized:
        return [part.id, start, before, None, None, None, "not sized"]
    saved = before - after
    results.value(f"{id}.mass_after", after, "t", CLAUSE, f"{name}: steel as sized, likewise")
    results.value(f"{id}.mass_saved", saved, "t", CLAUSE, f"{name}: steel saved")
    return [part.id, start, before, after, saved, round(100 * saved / before, 1), "sized"]


def _members(part: Part, sized: bool) -> Table:
    start, design, outcome = part.start, part.outcome.design, part.outcome
    rows: dict[str | None, Row] = {
        m: [noun(m).capitalize(), shown(start[m]), shown(design[m])] for m in design.members
    }
    if outcome.obstacles:
        for obstacle in outcome.obstacles:
            found = obstacle.finding
            row = rows.setdefault(found.topic.member, ["Other", None, None])
            row += [found.label, _usage(found), obstacle.bound]
        columns = ["Nearest", "Asks for more", "Utilisation", "Why it cannot have it"]
        note = "The design that comes nearest to passing. It does not pass."
    else:
        for limit in outcome.limits:
            rows[limit.member] += _limit(limit)
        columns = ["After" if sized else "Nearest", "Next lighter", "Utilisation", "Stopped by"]
        note = (
            "The next lighter size is tried with all else as sized: by the formulas and, if it "
            f"meets them, by a whole sweep of the built-in solver. Where more than {CROWD} "
            f"profiles lie within {100 * CLOSE:g} % of its area, the most promising is shown."
        )
    return Table(
        title=f"Scantlings of {part.keys.name}",
        columns=["Member", "Before", *columns],
        rows=[row + [None] * (6 - len(row)) for row in [*rows.values(), *_spacings(part)]],
        note=note,
    )


def _limit(limit: Limit) -> Row:
    lighter = shown(limit.lighter) if limit.lighter else None
    return [lighter, _usage(limit.finding) if limit.finding else None, limit.reason]


def _usage(found: Finding) -> float | None:
    known = isfinite(found.utilisation) and not found.doubt
    return rounded_usage(found.utilisation) if known else None


def _spacings(part: Part) -> Iterator[Row]:
    before, after = part.start.spacings, part.outcome.design.spacings
    for k, member in enumerate(Spacings._fields):
        choices = sorted({s for spacings in part.stock.spacings if (s := spacings[k])})
        if choices and choices != [before[k]]:
            said = f"The best found of {', '.join(f'{s:g}' for s in choices)} mm"
            label = f"Spacing of {noun(member)}"
            yield [label, f"{before[k]:g} mm", f"{after[k]:g} mm", None, None, said]


def _cautions(results: Results, part: Part, sized: bool) -> Iterator[str]:
    space = part.search.space
    for member, shelf in part.stock.shelves.items():
        if shelf.fixed == UNJUDGED:
            yield f"no check bears on its {noun(member)}, so sizing leaves that alone."
    if sized and f"{part.id}.unmodelled" in results.checks:
        yield "its bays that cannot be modelled take the new scantlings too, and are not assessed."
    if part.search.exhausted:
        yield "the search stopped at its limit of trials. Size the result again to go on."
    heavier = space.mass_t(part.outcome.design) > space.mass_t(part.start) * (1 + 1e-9)
    if sized and part.start_passes and heavier:
        fit = part.stock.misfit(part.start)
        why = fit.need(part.start[fit.lesser]) if fit else "it is not within [sizing]'s choices"
        why = "CalculiX asks for more" if part.stock.holds(part.start) else why
        yield f"the start is lighter, and passes by the built-in solver, but {why}."


def _assumptions(part: Part) -> Iterator[str]:
    for topic, factor in part.factors.items():
        yield (
            f"CalculiX failed a design that the built-in solver had passed. From then on, the "
            f"latter's {noun(topic.check)} figures for the {noun(topic.member or 'brackets')} were "
            f"raised by {100 * (factor - 1):.1f} %, in the table too."
        )
    if asked := [key for key in ("eigen_buckling", "nonlinear") if getattr(part.keys, key, False)]:
        yield (
            f"{' and '.join(asked)}: no part of the search, which holds every design to the linear "
            "checks. Only its result is put to that, and counts as sized only if it passes."
        )
