"""What a surveyor is handed: the formulas, the force balance, the report and the check tables."""

import re

from icebelt.output import REPORT, Output
from icebelt.postproc.check_tables import CSV, XLSX, checks_csv, write_workbook
from icebelt.postproc.explorer import explorer_html
from icebelt.postproc.report import render_report
from icebelt.postproc.report_layout import Chapter
from icebelt.postproc.results import Check, Results, Table, Value
from icebelt.project import Project
from icebelt.rules.formula_text import formula_of
from icebelt.rules.polar.classes import POLAR_CLASSES
from icebelt.stages.context import Context
from icebelt.stages.report_inputs import list_inputs

PROPELLER_LOADS = ("Fb", "Ff", "Fex", "Fex_formula", "Tf", "Tb", "Tr", "Qmax", "Qsmax", "Qsex")
LOADS = ("load", *(f"propeller.{name}" for name in (*PROPELLER_LOADS, "Nice")))
BALANCE = "load.balance"
PARTS = {  # that have checks, by the start of their ids
    "structure": "side structure",
    "girder": "hull girder",
    "blade": "blade strength by FE",
    "hub": "hub and pitch mechanism",
    "line": "propulsion line",
    "thruster": "thruster",
    "fastenings": "fastenings of machinery",
    "steering": "steering gear",
    "auxiliaries": "starting air and sea inlets",
}
POLAR_ONLY = ("girder", "fastenings")


def write_report(context: Context, output: Output) -> None:
    project, results = context.project, context.results
    _add_formulas(project, results)
    if (balance := _force_balance(results)).rows:
        results.tables[BALANCE] = balance
    about = _chapters(project, results), list_inputs(project), _left_out(project, results)
    explorer = explorer_html(results, context.meshes)
    output.write(REPORT, render_report(results, *about, explorer, output.folder))
    output.write(CSV, checks_csv(results))
    write_workbook(results, output.claim(XLSX))


def _add_formulas(project: Project, results: Results) -> None:
    facts = {"Polar" if results.ice_class in POLAR_CLASSES else "Baltic"}
    facts.add(project.rules.fatigue_factors)
    if propeller := project.propeller:
        facts |= {"ducted" if propeller.ducted else "open", "slope" * bool(propeller.sn_slope)}
    records: list[tuple[str, Check | Value]] = [*results.checks.items(), *results.values.items()]
    for id, record in records:
        kind = "check" if isinstance(record, Check) else "value"
        like = re.sub(r"^belt\.", "structure.", id)
        record.formula = formula_of(kind, like, record.label, {*facts, record.unit}, record.working)


def _force_balance(results: Results) -> Table:
    table = Table(
        title="Force balance",
        columns=["Model", "Case", "Applied, kN", "Reaction, kN", "Difference, %"],
        rows=[],
        note="The size of the resultant of each solved load case, and of its supports' reactions. "
        "If another solver's results hold no reactions, the assumptions say whose these are.",
    )
    for id, cases in results.tables.items():
        for row in cases.rows if id.endswith(".cases") else []:
            part, cells = id.removesuffix(".cases"), dict(zip(cases.columns, row, strict=False))
            own = results.values.get(f"{part}.case.{cells.get('Case')}.force")
            applied = cells.get("Force, kN")
            reaction = cells.get("Reaction, kN", own.value if own else None)
            if applied and isinstance(applied, int | float) and isinstance(reaction, int | float):
                off = round(100 * (reaction / applied - 1), 3)
                table.rows.append([part, cells["Case"], applied, reaction, off])
    return table


def _chapters(project: Project, results: Results) -> list[Chapter]:
    return [
        Chapter("Sizing", ["sizing"]),
        Chapter("The classes side by side", ["classes"]),
        Chapter("Hull and its areas", ["hull"]),
        Chapter("Loads" + " and force balance" * (BALANCE in results.tables), LOADS),
        *(Chapter(f"Structure: {s.name}", [f"structure.{s.name}"]) for s in project.structure),
        Chapter("The whole belt", ["belt"]),
        *(Chapter(f"Belt: {belt.name}", [f"belt.{belt.name}"]) for belt in project.belt),
        Chapter("Hull girder", ["girder"]),
        Chapter("Propeller", ["propeller", "blade"]),
        Chapter("Strength pyramid", ["pyramid"]),
        Chapter("Hub and pitch mechanism", ["hub"]),
        Chapter("Torsion", ["torsion"]),
        Chapter("Propulsion line", ["line"]),
        Chapter("Thruster", ["thruster"]),
        Chapter("Fastenings and steering", ["fastenings", "steering"]),
        Chapter("Starting air and sea inlets", ["auxiliaries"]),
        Chapter("Least scantlings", ["least"]),
    ]


def _left_out(project: Project, results: Results) -> list[str]:
    """What the verdict does not cover, though no check is marked for it."""
    judged = {id.partition(".")[0] for id in results.checks}
    judged |= set() if results.ice_class in POLAR_CLASSES else set(POLAR_ONLY)
    judged |= {"structure"} if project.belt else set()
    said, extents = (
        [],
        [
            "{} (x = {:g} to {:g} m, z = {:g} to {:g} m)".format(s.name, *s.x_m, *s.z_m)
            for s in project.structure
        ],
    )
    extents += ["the bays of {} (z = {:g} to {:g} m)".format(b.name, *b.z_m) for b in project.belt]
    if extents:
        said.append(f"Plating and framing beyond these structures: {'; '.join(extents)}.")
    if absent := [name for part, name in PARTS.items() if part not in judged]:
        said.append(f"No check was made of: {'; '.join(absent)}.")
    return said
