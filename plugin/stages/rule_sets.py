"""Apply one class's rules to everything in a project that needs no FE solution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from icebelt.loadcases.baltic_zones import BalticZoning
from icebelt.loadcases.zones import Zoning
from icebelt.meshing.hull import HullSurface
from icebelt.meshing.hull_form import HullForm
from icebelt.project.own_model import OwnModel
from icebelt.project.structure import Structure
from icebelt.rules.baltic import framing as baltic_framing
from icebelt.rules.baltic.classes import BALTIC_CLASSES, REGIONS, BalticClass
from icebelt.rules.baltic.pressure import IcePressure
from icebelt.rules.baltic.scantlings import SHELL_ADDITION_MM
from icebelt.rules.errors import located
from icebelt.rules.polar import areas, framing, scantlings, stability
from icebelt.rules.polar.classes import POLAR_CLASSES, PolarClass
from icebelt.rules.scantling import Requirement, Stiffener
from icebelt.stages import baltic_hull, polar_hull
from icebelt.stages.baltic_formulas import boundary_factor
from icebelt.stages.baltic_power import assess_power
from icebelt.stages.baltic_propeller import baltic_propeller
from icebelt.stages.baltic_side import baltic_side
from icebelt.stages.blade_rules import BladeRules
from icebelt.stages.context import Context
from icebelt.stages.generated_side import GeneratedShape
from icebelt.stages.hull_geometry import read_hull
from icebelt.stages.least import AreaRules, least_tables
from icebelt.stages.own_model import OwnFile
from icebelt.stages.own_record import describe_own
from icebelt.stages.own_side import OwnShape
from icebelt.stages.polar_girder import assess_girder
from icebelt.stages.polar_propeller import polar_propeller
from icebelt.stages.polar_side import polar_side
from icebelt.stages.polar_steel import steel_tables
from icebelt.stages.propeller_form import Particulars, read_propeller
from icebelt.stages.side import Side, SideShape

FSICR_FROM = "2021-07-05"


@dataclass(frozen=True)
class Measured:
    """The project's geometry, which is the same in every class."""

    hull: HullForm | None
    sides: list[SideShape]
    propeller: Particulars | None


@dataclass(frozen=True)
class Applied:
    """A class's rules, once they are applied to the hull and the propeller."""

    side: Callable[[Context, SideShape], Side]
    areas: list[AreaRules]
    blade: BladeRules | None
    zoning: Zoning | BalticZoning | None
    pressures_mpa: dict[str, float]  # by area; 0 where none acts
    widest_patch_m: float | None = None  # a Baltic patch's width follows from the structure


def measure(context: Context) -> Measured:
    project, form, propeller = context.project, read_hull(context), None
    surface = form.hull.surface if form else None
    sides = [_shape(context, keys, None if keys.flat else surface) for keys in project.structure]
    if project.propeller:
        polar = project.ship.ice_class in POLAR_CLASSES
        with located("propeller"):
            propeller = read_propeller(
                context, project.propeller, "Annex 1, 4.3.1" if polar else "FSICR 6.2"
            )
    return Measured(form, sides, propeller)


def _shape(context: Context, keys: Structure | OwnModel, hull: HullSurface | None) -> SideShape:
    if isinstance(keys, Structure):
        return GeneratedShape(keys, hull)
    context.say(f"Reading the model of {keys.name}")
    shape = OwnShape(keys, hull, OwnFile(keys, context.cache))
    with located(f"structure[{keys.name}]"):
        describe_own(context, shape)
    return shape


def apply_class(context: Context, measured: Measured) -> Applied:
    ice_class = context.project.ship.ice_class
    for polar in (choice for choice in POLAR_CLASSES if choice == ice_class):
        return _polar(context, polar, measured)
    return _baltic(context, next(c for c in BALTIC_CLASSES if c == ice_class), measured)


def _unused(context: Context, keys: dict[str, object]) -> None:
    for key in (key for key, given in keys.items() if given):
        context.results.warn(f"{key} is not used in class {context.project.ship.ice_class}.")


def _polar(context: Context, ice_class: PolarClass, measured: Measured) -> Applied:
    project, edition = context.project, scantlings.edition(context.project.ship.contract_date)
    context.results.editions["Polar Class"] = (
        f"ClassNK Rules Part I, Annex 1 (IACS UR I1, UR I2 {edition}, UR I3 Rev.2 Corr.1)"
    )
    _unused(context, {"power": project.power, "hull.stem": project.hull.stem})
    hull, rules = polar_hull.assess_hull(context, ice_class, measured.hull), []
    pressures: dict[str, float] = {}
    assess_girder(context, hull, measured.hull)
    for area in areas.AREAS:
        factor, design = (
            areas.area_factor(ice_class, area, project.ship.icebreaker),
            hull.design_load(area),
        )
        pressures[area] = factor * design.load.pressure_mpa if factor and design else 0
        if factor and design and not design.doubt:
            how = framing.Framing(design.load, factor, edition, areas.is_bottom(area))
            t_s = areas.shell_addition(ice_class, area, project.least_scantlings.coated)
            plate, frame = partial(framing.plate, framing=how), partial(_polar_frame, how)
            rules.append(AreaRules(area, t_s, areas.INTERNAL_CORROSION_MM, plate, frame))
    if rules and not context.brief:
        least_tables(context, rules, "Annex 1, 3.4.1 to 3.4.6")
        steel_tables(context, ice_class)
    with located("propeller"):
        blade = (
            polar_propeller(context, ice_class, measured.propeller) if measured.propeller else None
        )
    loads = [hull.nonbow, *(bow.load for bow in hull.bows)]
    widest = max((load.width_m for load in loads if load), default=None)
    return Applied(partial(polar_side, hull=hull), rules, blade, hull.zoning, pressures, widest)


def _polar_frame(how: framing.Framing, frame: Stiffener) -> list[Requirement]:
    return [*framing.strength(frame, how), *stability.proportions("frame", frame)]


def _baltic(context: Context, ice_class: BalticClass, measured: Measured) -> Applied:
    project, results = context.project, context.results
    results.editions["Baltic"] = (
        "Finnish-Swedish Ice Class Rules 2021 (FSICR); ClassNK Rules Part I, 8"
    )
    if project.ship.contract_date and str(project.ship.contract_date) < FSICR_FROM:
        results.warn(f"The 2021 rules are used, but an earlier edition holds before {FSICR_FROM}.")
    _unused(context, {"girder": project.girder, "ship.icebreaker": project.ship.icebreaker})
    hull = baltic_hull.assess_hull(context, ice_class, measured.hull)
    if hull.dimensions.displacement_t or project.power:
        assess_power(context, hull, measured.hull, measured.propeller)
    rules = [
        AreaRules(
            region,
            SHELL_ADDITION_MM,
            0,
            partial(baltic_framing.plate, ice=ice),
            partial(_baltic_frame, ice),
        )
        for region, ice in hull.pressures.items()
    ]
    if rules and not context.brief:
        least_tables(
            context, rules, "Part I, 8.3.1 to 8.3.4; FSICR 4.3 and 4.4, for continuous frames"
        )
    with located("propeller"):
        blade = (
            baltic_propeller(context, ice_class, measured.propeller) if measured.propeller else None
        )
    known = hull.pressures
    pressures = {str(region): known[region].over(1) if region in known else 0 for region in REGIONS}
    return Applied(partial(baltic_side, hull=hull), rules, blade, hull.zoning, pressures)


def _baltic_frame(ice: IcePressure, frame: Stiffener) -> list[Requirement]:
    m = boundary_factor(frame.omega_deg > 45, True, frame.brackets)
    return [*baltic_framing.frames(frame, ice, m), baltic_framing.frame_web(frame, ice)]
