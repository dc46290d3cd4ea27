"""A hull of a Baltic class: its regions, design pressures, draught, stem and rudder."""

from dataclasses import dataclass, replace

import numpy as np

from icebelt.loadcases.baltic_zones import BOW, STERN, ZONES, BalticZoning
from icebelt.loadcases.zones import surfaces_m2
from icebelt.meshing.hull_form import HullForm
from icebelt.postproc.area_plan import Zone
from icebelt.postproc.hull_views import BALTIC_COLOURS, areas_picture, both_sides
from icebelt.postproc.results import Table
from icebelt.postproc.scene import Stroke
from icebelt.rules.baltic import classes as rule
from icebelt.rules.baltic import framing, scantlings
from icebelt.rules.baltic.classes import CLASSES, REGIONS, BalticClass, Region
from icebelt.rules.baltic.pressure import IcePressure, size_parameter
from icebelt.rules.errors import InputError
from icebelt.rules.scantling import Requirement, Working
from icebelt.stages.baltic_borders import BELT_CLAUSE, FRAMES_CLAUSE, limits, reaches
from icebelt.stages.context import Context
from icebelt.stages.hull_geometry import Dimensions, record_dimensions
from icebelt.stages.hull_review import recorded_limits, review

REGIONS_CLAUSE = "Part I, 1.2.2(2); FSICR 4.1.1"
DRAUGHT_CLAUSE, PRESSURE_CLAUSE = "Part I, 8.1.2-6; FSICR 2.2", "Part I, 8.2.1; FSICR 4.2"
STEM_CLAUSE = "Part I, 8.3.7; FSICR 4.7"
DEFAULT_FRAME_SPACING_MM = 800
ZONE_NAMES = (
    *(f"Ice belt, {region}" for region in REGIONS),
    *(f"Frames only, {region}" for region in REGIONS),
    "Fore foot",
    "Upper bow belt",
)
ZONE_TAGS = (*map(str.capitalize, REGIONS), *["Frames"] * 3, "Fore foot", "Upper belt")


@dataclass(frozen=True)
class BalticHull:
    ice_class: BalticClass
    dimensions: Dimensions
    zoning: BalticZoning | None
    pressures: dict[Region, IcePressure]  # of the strengthened regions; none without the power


def assess_hull(context: Context, ice_class: BalticClass, form: HullForm | None) -> BalticHull:
    clauses = DRAUGHT_CLAUSE, REGIONS_CLAUSE, "Part I, 8.4.2; FSICR 3.2.1"
    sizes, ship = record_dimensions(context, form, clauses), context.project.ship
    zoning = _zoning(context, ice_class, form, sizes.length_m) if form and sizes.length_m else None
    if zoning and form and not context.brief:
        _survey(context, zoning, form)
    pressures = {}
    loaded = context.project.structure or context.project.belt or context.project.hull.stem
    if ship.engine_power_kw is None and loaded:
        cure = "A Baltic class's ice pressure depends on it."
        raise InputError("it is missing", key="ship.engine_power_kw", cure=cure)
    if sizes.displacement_t is not None:
        _draught(context, ice_class, sizes.displacement_t)
        if ship.engine_power_kw is None:
            context.results.warn("The ice pressures are not found: they need ship.engine_power_kw.")
        else:
            k = size_parameter(sizes.displacement_t, ship.engine_power_kw)
            regions = (region for region in REGIONS if rule.region_factor(ice_class, region))
            pressures = {region: IcePressure(ice_class, region, k) for region in regions}
            _record_pressures(context, ice_class, pressures)
            _stem(context, pressures["bow"])
    return BalticHull(ice_class, sizes, zoning, pressures)


def _zoning(
    context: Context, ice_class: BalticClass, form: HullForm, length: float
) -> BalticZoning:
    project, results, hull = context.project, context.results, form.hull
    keys, speed, overlap = (
        project.hull,
        project.ship.service_speed_kn,
        rule.overlap(ice_class, length),
    )
    zoning = BalticZoning(
        hull,
        ice_class,
        form.flat_side - [0, overlap, overlap],
        tank_top_m=keys.tank_top_m or 0.0,
        side_propellers_x_m=keys.side_propellers_x_m or (),
    )
    for region, name, label in (
        (BOW, "bow", "Aft end of the bow"),
        (STERN, "stern", "Fore end of the stern"),
    ):
        x = hull.x_stem_m / 2
        for _ in range(4):  # with trim, the UIWL's height there depends on x
            x = float(zoning.border(region, hull.uiwl.at(x)))
        given = context.prefer(f"hull.{name}_border_m", getattr(keys, f"{name}_border_m"), x)
        zoning.borders[:, 2 if region == BOW else 1] += given - x
        working: Working = {"the flat side's border, m": x + overlap, "overlap, m": overlap}
        results.value(
            f"hull.border.{name}", given, "m", REGIONS_CLAUSE, f"{label}, x on the UIWL", working
        )
    if ice_class == "IA Super":
        spacing = keys.frame_spacing_mm or DEFAULT_FRAME_SPACING_MM
        x = form.x_keel_end_m - rule.FORE_FOOT_FRAMES * spacing / 1000
        working = {
            "x where the bow leaves the keel, m": form.x_keel_end_m,
            "hull.frame_spacing_mm": spacing,
        }
        results.value(
            "hull.border.fore_foot", x, "m", BELT_CLAUSE, "Aft end of the fore foot, x", working
        )
        zoning = replace(zoning, x_fore_foot_m=x)
        if keys.frames and keys.frame_spacing_mm is None:
            results.warn(
                f"The fore foot is found with main frames {spacing} mm apart. hull.frames only "
                "numbers the frames: give hull.frame_spacing_mm too."
            )
    if rule.has_upper_belt(ice_class, speed or 0):
        x = hull.x_stem_m - rule.UPPER_BELT_LENGTH * length
        results.value(
            "hull.border.upper_bow", x, "m", BELT_CLAUSE, "Aft end of the upper bow belt, x"
        )
        zoning = replace(zoning, x_upper_bow_m=x)
    elif speed is None and rule.has_upper_belt(ice_class, np.inf):
        results.warn(
            "There is no upper bow belt, but from 18 knots one is due: give ship.service_speed_kn."
        )
    if keys.tank_top_m is None and (ice_class == "IA Super" or keys.side_propellers_x_m):
        results.assume(
            "hull", "Without hull.tank_top_m, what runs to the tank top runs to the baseline."
        )
    if not keys.side_propellers_x_m and project.propeller and project.propeller.position == "wing":
        results.warn(
            "By wing propellers the belt reaches the tank top: give hull.side_propellers_x_m."
        )
    return zoning


def _survey(context: Context, zoning: BalticZoning, form: HullForm) -> None:
    context.say("Zoning the hull")
    triangles, labels = zoning.cut()
    sizes = surfaces_m2(triangles, labels, len(ZONES))
    for zone, name, size in zip(ZONES, ZONE_NAMES, sizes, strict=True):
        clause = FRAMES_CLAUSE if zone.endswith("frames") else BELT_CLAUSE
        context.results.value(
            f"hull.area.{zone}.surface", size, "m²", clause, f"{name}, both sides"
        )
    z, aft, fore = form.flat_side.T
    lines = [Stroke(np.c_[x, 0 * x, z][::-1], colour="#444444") for x in (aft, fore)]
    boxes = {s.name: (s.x_m, s.z_m) for s in context.project.structure if not s.flat}
    mesh = both_sides(triangles, labels, dict(zip(ZONE_NAMES, BALTIC_COLOURS, strict=True)))
    picture = areas_picture(zoning.hull, mesh, {}, boxes, lines)
    legend = {
        name: picture.legend[name] for name, size in zip(ZONE_NAMES, sizes, strict=True) if size
    }
    caption = f"{picture.caption} The thin curves bound the side where the waterlines run parallel."
    context.meshes.append(mesh)
    context.pictures.append(replace(picture, legend=legend, caption=caption))
    zones = [*map(Zone, ZONES, ZONE_TAGS, ZONE_NAMES, BALTIC_COLOURS)]
    borders = limits(zoning, recorded_limits(context.results)), reaches(zoning)
    review(context, zoning.hull, (triangles, labels), zones, *borders)


def _draught(context: Context, ice_class: BalticClass, displacement_t: float) -> None:
    least, liwl = rule.least_forward_draught(ice_class, displacement_t), context.project.hull.liwl_m
    working: Working = {
        "formula": "(2 + 0.00025·Δ)·h_i, at most 4·h_i",
        "h_i, m": CLASSES[ice_class].ice_m,
    }
    label = "Least draught forward"
    context.results.value("hull.least_forward_draught", least, "m", DRAUGHT_CLAUSE, label, working)
    if liwl:
        found = Requirement("forward_draught", label, least, liwl[1], "m", DRAUGHT_CLAUSE, working)
        context.require("hull", [(found, "LIWL, at the stem")])


def _record_pressures(
    context: Context, ice_class: BalticClass, pressures: dict[Region, IcePressure]
) -> None:
    results, data = context.results, CLASSES[ice_class]
    results.value(
        "load.height", data.load_height_m, "m", PRESSURE_CLAUSE, "Height of the ice load, h"
    )
    lengths = (0.6, 1.0, 2.0, 3.0, 5.0)
    table = results.tables["load.regions"] = Table(
        title="Extent and design pressure",
        columns=[
            "Region",
            "Belt over UIWL, m",
            "Belt under LIWL, m",
            "Frames over, m",
            "Frames under, m",
        ],
        rows=[],
        note="FSICR Tables 4-5 and 4-6, and 4.2.2. The pressures p are in MPa, by load length l_a.",
    )
    table.columns += [f"p, {length:g} m" for length in lengths]
    for region, ice in pressures.items():
        label, k = f"Design pressure p on the {region}, up to l_a = 0.6 m", REGIONS.index(region)
        results.value(
            f"load.{region}.pressure",
            ice.over(0.6),
            "MPa",
            PRESSURE_CLAUSE,
            label,
            ice.working(0.6),
        )
        frames = data.frames_above_m, data.frames_below_m[k] or "to the tank top"
        table.rows.append(
            [region, data.belt_above_m, data.belt_below_m[k], *frames, *map(ice.over, lengths)]
        )
    if data.rudder_speed_kn:
        speed = max(data.rudder_speed_kn, context.project.ship.service_speed_kn or 0)
        label = "Speed for the scantlings of rudder and steering gear; its plating is the midbody's"
        results.value("hull.rudder_speed", speed, "kn", "Part I, 8.4.3; FSICR 5", label)


def _stem(context: Context, ice: IcePressure) -> None:
    project = context.project
    if project.hull.uiwl_m:
        upper = rule.has_upper_belt(ice.ice_class, project.ship.service_speed_kn or 0)
        belt = CLASSES[ice.ice_class].belt_above_m + rule.UPPER_BELT_HEIGHT_M
        top = project.hull.uiwl_m[1] + (belt if upper else rule.STEM_ABOVE_UIWL_M)
        context.results.value(
            "hull.stem.top", top, "m", STEM_CLAUSE, "Top of the strengthened stem, z"
        )
    if (stem := project.hull.stem) is None:
        return
    s, l_a = stem.support_spacing_mm, stem.vertical_spacing_mm or stem.support_spacing_mm
    t_c = scantlings.SHELL_ADDITION_MM
    found = [framing.stem_plate(ice, s / 1000, l_a / 1000, stem.yield_mpa, t_c, stem.plate_mm)]
    found += framing.stem_supports(s, stem.plate_mm, stem.bracket_mm)
    if stem.bracket_mm is None:
        context.results.warn(
            "The stem's supports must be half as thick as its plate: give bracket_mm."
        )
    context.require("hull.stem", [(requirement, "stem") for requirement in found])
