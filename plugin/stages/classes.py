"""The ice classes side by side, by their formulas alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from icebelt.meshing.side_surface import is_side
from icebelt.postproc.report_layout import measures_strength
from icebelt.postproc.report_text import usage as usage_text
from icebelt.postproc.results import Results, Table
from icebelt.project.ship import IceClass
from icebelt.rules.baltic.classes import BALTIC_CLASSES, REGIONS
from icebelt.rules.errors import InputError, NotStrengthened
from icebelt.rules.polar.areas import AREAS
from icebelt.rules.polar.classes import POLAR_CLASSES
from icebelt.stages.belt.bays import lay_bays
from icebelt.stages.context import Context
from icebelt.stages.generated_side import GeneratedShape
from icebelt.stages.least import least
from icebelt.stages.rule_sets import Applied, Measured, apply_class
from icebelt.stages.side import SideShape, check_frame_supports

RULE_SETS: dict[str, Sequence[str]] = {"Polar": POLAR_CLASSES, "Baltic": BALTIC_CLASSES}
# A stated area's counterpart in the other rule set. Baltic classes have no lower or bottom areas.
_TO_BALTIC = {"B": "bow", "BIi": "bow", "Mi": "midbody", "Si": "stern"}
_TO_POLAR = {"bow": "B", "midbody": "Mi", "stern": "Si"}
_Row = list[int | float | str | None]


class _Cell(NamedTuple):
    """A structure's worst formula check. The worse of two is the larger."""

    short: bool  # of meeting them all
    utilisation: float
    text: str


_NOT_STRENGTHENED = _Cell(False, 0, "not strengthened")
_OF_BELTS = (
    " A belt counts only its bays that can be modelled, at its own heights. Another class's ice "
    "belt may reach beyond them."
)
_NO_BAYS = _Cell(True, 0, "not assessed")


def parse_classes(classes: str | Sequence[str]) -> list[str]:
    """From "all", "polar", "baltic" or names, in a list or with commas between."""
    every = [*POLAR_CLASSES, *BALTIC_CLASSES]
    groups = {"all": every} | {name.lower(): list(group) for name, group in RULE_SETS.items()}
    chosen: set[str] = set()
    for name in classes.split(",") if isinstance(classes, str) else classes:
        try:
            chosen.update(
                groups.get(name.strip().lower()) or [TypeAdapter(IceClass).validate_python(name)]
            )
        except ValidationError:
            cure = f"Use all, polar, baltic, or any of {', '.join(every)}, with commas between."
            raise InputError(f"{name!r} is no ice class", key="classes", cure=cure) from None
    return [name for name in every if name in chosen]


def compare_classes(context: Context, measured: Measured, classes: Sequence[str]) -> None:
    spacings = context.project.least_scantlings.spacings_mm
    spacing = min(spacings, key=lambda s: abs(s - 400))
    groups = [(shape.keys.name, [shape]) for shape in measured.sides] + _belts(context, measured)
    if first := next((shape for _, shapes in groups for shape in shapes), None):
        spacing = 1000 * first.spec(0, 0).frame_spacing_m
    loads, scantlings, usage, met = list[_Row](), list[_Row](), list[_Row](), dict[str, bool]()
    for ice_class in classes:
        context.say(f"Comparing class {ice_class}")
        trial = _in_class(context, ice_class)
        results = trial.results
        try:
            applied = apply_class(trial, measured)
        except InputError as error:
            loads.append([ice_class, *[None] * 7, str(error)])
            continue
        loads.append(_loads(results))
        scantlings.append([ice_class, *_least(trial, applied, spacing)])
        cells = [
            max((_structure(trial, applied, shape) for shape in shapes), default=_NO_BAYS)
            for _, shapes in groups
        ]
        met[ice_class] = not any(cell.short for cell in cells)
        others = [
            id
            for id, c in results.checks.items()
            if c.status != "pass" and not id.startswith("structure.")
        ]
        usage.append(
            [
                ice_class,
                *(cell.text for cell in cells),
                "yes" if met[ice_class] else "no",
                ", ".join(others),
            ]
        )
    _record(context, loads, scantlings, usage, spacing, [name for name, _ in groups])
    for name, group in RULE_SETS.items():
        if groups and set(group) & set(classes):
            otherwise = "none" if set(group) & set(met) else "not assessed"
            context.results.highest_classes[name] = next(
                (c for c in group if met.get(c)), otherwise
            )


def _in_class(context: Context, ice_class: str) -> Context:
    ship = context.project.ship.model_copy(update={"ice_class": ice_class})
    results = Results(command="rules", ship=ship.name, ice_class=ice_class)
    project = context.project.model_copy(update={"ship": ship})
    return Context(project, results, lambda *_: None, brief=True, options=context.options)


def _belts(context: Context, measured: Measured) -> list[tuple[str, list[SideShape]]]:
    """The bays that can be modelled, where they lie in the project's own class."""
    shapes: dict[str, list[SideShape]] = {belt.name: [] for belt in context.project.belt}
    if shapes and measured.hull:
        own, hull = _in_class(context, context.project.ship.ice_class), measured.hull.hull.surface
        for bay in lay_bays(own, apply_class(own, measured)):
            if is_side(hull, bay.modelled_m, bay.belt.z_m)[2].all():
                shapes[bay.belt.name].append(GeneratedShape(bay.keys, hull))
    return [(f"Belt {name}", found) for name, found in shapes.items()]


def _loads(results: Results) -> _Row:
    def value(*ids: str) -> float | None:
        return next((results.values[id].value for id in ids if id in results.values), None)

    midbody = value("load.midbody.pressure")
    if pressure := value("load.nonbow.pressure"):
        midbody = pressure * (value("hull.area.Mi.factor") or 0)
    note = "the bow is outside the formulas' scope" if "load.bow.scope" in results.checks else ""
    ids = ("hull.required_power", "propeller.Fb", "propeller.Ff")
    forces = value("load.bow.force"), value("load.nonbow.force")
    return [results.ice_class, *forces, value("load.bow.pressure"), midbody, *map(value, ids), note]


def _least(context: Context, applied: Applied, spacing_mm: float) -> _Row:
    row: _Row = []
    for region, area in _TO_POLAR.items():
        rules = next((rules for rules in applied.areas if rules.area in (region, area)), None)
        found = rules and least(context, rules, spacing_mm, transverse=True)
        row += [found.plate_mm, found.frame] if found else [None, "–"]
    return row


def _structure(context: Context, applied: Applied, shape: SideShape) -> _Cell:
    area, polar = shape.keys.area, context.project.ship.ice_class in POLAR_CLASSES
    if area and polar == (area in REGIONS):
        if (other := (_TO_POLAR if polar else _TO_BALTIC).get(area)) is None:
            return _NOT_STRENGTHENED
        shape = replace(shape, keys=shape.keys.model_copy(update={"area": other}))
    before = set(context.results.checks)
    try:
        applied.side(context, shape)
        check_frame_supports(context, shape)
    except NotStrengthened:
        return _NOT_STRENGTHENED
    except InputError as error:
        return _Cell(True, 0, f"not assessed: {error.problem}")
    checks = {id: check for id, check in context.results.checks.items() if id not in before}
    counted = [id for id, c in checks.items() if c.status == "fail" or measures_strength(id, c)]
    worst = max(counted or checks, key=lambda id: checks[id].utilisation or 0)
    statuses = {check.status for check in checks.values()}
    doubt = ", but not all assessed" if statuses - {"pass"} == {"not_assessed"} else ""
    highest = checks[worst].utilisation or 0
    zone = checks[worst].where.rpartition(", ")[2]  # another class has other borders
    named = zone.removeprefix("area ") in (*AREAS, *REGIONS)
    where = f" ({zone})" * (named and highest > 1 and not area)
    text = f"{usage_text(highest)}, {worst.rpartition('.')[2]}{where}{doubt}"
    return _Cell(statuses != {"pass"}, highest, text)


def _record(
    context: Context,
    loads: list[_Row],
    scantlings: list[_Row],
    usage: list[_Row],
    spacing: float,
    names: list[str],
) -> None:
    tables, keys = context.results.tables, context.project.least_scantlings
    tables["classes.loads"] = Table(
        title="Loads",
        columns=[
            "Class",
            "Bow, kN",
            "Non-bow, kN",
            "Bow, MPa",
            "Midbody, MPa",
            "Power, kW",
            "Fb, kN",
            "Ff, kN",
            "Note",
        ],
        rows=loads,
        note="Polar pressures are AF·P_avg, for plastic design. Baltic ones are p up to l_a = "
        "0.6 m, for elastic design. So compare the two rule sets by their scantlings.",
    )
    tables["classes.scantlings"] = Table(
        title="Least scantlings in the ice belt",
        columns=[
            "Class",
            *(f"{region.title()} {part}" for region in REGIONS for part in ("plate, mm", "frame")),
        ],
        rows=scantlings,
        note=f"Transverse frames {spacing:g} mm apart, over {keys.span_m:g} m, in steel of "
        f"{keys.yield_mpa:g} MPa.",
    )
    if names:
        tables["classes.structures"] = Table(
            title="The structures' largest utilisation",
            columns=[
                "Class",
                *names,
                "Met",
                "Other checks not passed",
            ],
            rows=usage,
            note="By the formulas alone. Run the project in a class for its direct calculation."
            + _OF_BELTS * bool(context.project.belt),
        )
