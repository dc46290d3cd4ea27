"""The belt's tables."""

from collections import Counter
from collections.abc import Mapping, Sequence

from icebelt.postproc.report_text import rounded_usage
from icebelt.postproc.results import Table
from icebelt.project import Project
from icebelt.project.sizing import Member
from icebelt.stages.belt import usage
from icebelt.stages.belt.assess import BayResult
from icebelt.stages.belt.mass import PARTS

Masses = Mapping[str, Mapping[Member, float]]  # by belt, and by part


def summary(project: Project, found: Sequence[BayResult], masses: Masses) -> Table:
    passed = "Pass" if usage.direct_ids(found) else "Meet the formulas"
    table = Table(
        title="The belt, area by area",
        columns=["Belt", "Area", "x, m", "Bays", passed, "Fail", "Not assessed", "Utilisation"],
        rows=[],
        note="Masses are of both sides, as built, from deck to deck. They are measured on the "
        "hull, so they count the bays that cannot be modelled. Decks, brackets and holes are "
        "left out.",
    )
    table.columns += [f"{part}, t" for part in (*PARTS.values(), "Steel")]
    groups = [(b.name, b.area or "", [b.name]) for b in project.belt] + [("All", "", [*masses])]
    for title, area, names in groups:
        own = [each for each in found if each.bay.belt.name in names and each.strengthened]
        states = Counter(map(usage.state, own))
        known = [usage.utilisation(each) for each in own if usage.governing(each)]
        steel = [sum(masses[name][part] for name in names) for part in PARTS]
        counts = len(own), states["pass"], states["fail"], states["not assessed"]
        figures = (round(mass, 2) for mass in (*steel, sum(steel)))
        table.rows.append(
            [title, area, _stretches(own), *counts, _rounded(max(known, default=None)), *figures]
        )
    return table


def bays(found: Sequence[BayResult]) -> Table:
    direct = {id: usage.worst_bay(found, id).checks[id].label for id in usage.direct_ids(found)}
    table = Table(
        title="Every bay's utilisation",
        columns=[
            "Bay",
            "Belt",
            "From x, m",
            "To x, m",
            "Status",
            "Formulas",
            *direct.values(),
            "Note",
        ],
        rows=[],
        note="Formulas is the highest of those on strength, and of any other that fails. The "
        "direct calculation's figures are the built-in solver's, unless the note says otherwise.",
    )
    for each in found:
        formulas = usage.governing(each, lambda check: check.confirmed is None)
        checks = formulas, *map(each.checks.get, direct)
        figures = (_rounded(check.utilisation if check else None) for check in checks)
        where = each.bay.number, each.bay.belt.name, *each.bay.x_m
        state = usage.state(each)
        status = usage.BY_FORMULAS if state == "pass" and not direct else state
        table.rows.append([*where, status, *figures, _note(each)])
    return table


def _stretches(found: Sequence[BayResult]) -> str:
    """A ship that works astern has a bow at each end."""
    runs: list[list[float]] = []
    for aft, fore in (each.bay.x_m for each in found):
        if runs and aft <= runs[-1][1]:
            runs[-1][1] = max(runs[-1][1], fore)
        else:
            runs.append([aft, fore])
    return ", ".join(f"{aft:.1f} to {fore:.1f}" for aft, fore in runs)


def _rounded(utilisation: float | None) -> float | None:
    return None if utilisation is None else rounded_usage(utilisation)


def _note(found: BayResult) -> str:
    checks = found.checks.values()
    notes = [found.unmodelled, *(check.reason for check in checks)]
    if found.left_to:
        notes.insert(0, f"Left to the structure {found.left_to}")
    notes += [f"Fails: {check.label.lower()}" for check in checks if check.status == "fail"]
    notes += ["Confirmed by another solver"] * any(check.confirmed for check in checks)
    return " ".join(f"{n[0].upper()}{n[1:].rstrip('.')}." for n in dict.fromkeys(notes) if n)
