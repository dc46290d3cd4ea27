"""What the results say of a side structure's model, load cases and members."""

from collections.abc import Mapping, Sequence

from icebelt.loadcases.case import LoadCase
from icebelt.loadcases.patch import Patch
from icebelt.meshing.members import DENSITY_T_MM3, Structure
from icebelt.postproc.gauges import OTHERS, others
from icebelt.postproc.report_text import rounded_usage
from icebelt.postproc.results import Table
from icebelt.postproc.side_checks import Envelope, Finding, loaded_by
from icebelt.solver.solution import Solution
from icebelt.stages.context import Context
from icebelt.stages.side import Criterion, Side


def record_mass(context: Context, side: Side, structure: Structure) -> None:
    built = structure.thickness_mm + side.member_addition_mm
    built[structure.shell] += side.shell_addition_mm - side.member_addition_mm
    mass = DENSITY_T_MM3 * (built * structure.geometry.area_mm2)[structure.assessed].sum()
    label = "Steel in the assessed part, one side, as built"
    context.results.value(f"{side.id}.mass", mass, "t", side.clause, label)


def record_others(
    context: Context,
    side: Side,
    structure: Structure,
    cases: Sequence[LoadCase],
    solutions: Sequence[Solution],
) -> None:
    """Polar Class sets no limit on a bracket's stress, so it is shown and not judged."""
    if not len(structure.others) or any(c.id == "von_mises" for c in side.criteria):
        return
    envelope = Envelope(structure, others(structure), side.keys.yield_mpa)
    envelope.add(envelope.read(loaded_by(structure, cases, solutions)))
    stress, at = envelope.worst.demand, "({:.2f}, {:.2f}, {:.2f}) m".format(*envelope.worst.point_m)
    label = f"Largest von Mises stress of a {OTHERS} in the cases of record, at {at}"
    context.results.value(f"{side.id}.bracket_stress", stress, "MPa", side.clause, label)
    if stress > side.keys.yield_mpa:
        context.results.warn(
            f"{side.id}: a {OTHERS} at {at} reaches {stress:.0f} MPa. The rule's criteria are for "
            "webs and flanges, so this is not in the verdict."
        )


def where(finding: Finding, patch: Patch) -> str:
    (x, _, z), label = finding.point_m, finding.spot.label
    at = [f"{a} = {v:.2f} m" for a, v in (("x", x), ("z", z)) if f"{a} =" not in label]
    centre = f"patch at ({patch.x_m:.2f}, {patch.z_m:.2f})"
    return f"{label}, {', '.join(at)}; case {finding.case + 1}, {centre}"


def case_table(
    cases: Sequence[LoadCase], patches: Sequence[Patch], purposes: Sequence[str]
) -> Table:
    return Table(
        title="Load cases of record",
        columns=["Case", "Position", "x, m", "z, m", "Load", "Pressure, MPa", "Force, kN"],
        rows=[
            [case.name, purpose, p.x_m, p.z_m, p.load.label, p.load.pressure_mpa, case.force_kn]
            for case, p, purpose in zip(cases, patches, purposes, strict=True)
        ],
    )


def member_table(envelopes: Mapping[Criterion, Envelope], patches: Sequence[Patch]) -> Table:
    table = Table(
        title="Each member's worst utilisation, and the patch that gave it",
        columns=["Member"],
        rows=[],
    )
    table.note = "By the built-in solver, over every position tried."
    worst = {criterion: envelope.worst_by("member") for criterion, envelope in envelopes.items()}
    for criterion in worst:
        table.columns += [criterion.title, "x, m", "z, m"]
    for member in dict.fromkeys(member for found in worst.values() for member in found):
        table.rows.append([member])
        for criterion, by_member in worst.items():
            found = by_member.get(member)
            patch = patches[found.case] if found else None
            usage = rounded_usage(found.demand / criterion.capacity) if found else None
            table.rows[-1] += [usage, patch.x_m, patch.z_m] if patch else [None] * 3
    return table


def warn_of_frames(context: Context, side: Side, envelopes: Mapping[Criterion, Envelope]) -> None:
    largest = {True: 0.0, False: 0.0}
    for envelope in envelopes.values():
        for kind, found in envelope.worst_by("kind").items():
            largest[kind == "frame"] = max(
                largest[kind == "frame"], found.demand / envelope.capacity
            )
    if largest[True] > 1 >= largest[False] and (side.spec.web_frame or side.spec.stringer):
        context.results.warn(
            f"{side.id}: only the frames fail the direct calculation, and the rules size those by "
            'formula. With rules.direct_calculation_members = "girders" its largest utilisation '
            f"is {largest[False]:.2f} or less."
        )
