"""Read the hull, and record what is measured on it under any rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from icebelt.cache import Cache
from icebelt.meshing.files import format_of
from icebelt.meshing.geometry import axis, read_triangles, table_among
from icebelt.meshing.hull import place_hull
from icebelt.meshing.hull_form import HullForm, check_heading, check_upright
from icebelt.meshing.hull_tables import SHIPX, SUFFIXES, read_table
from icebelt.postproc.results import Frame
from icebelt.project.ship import Hull as HullKeys
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError, located
from icebelt.rules.polar.areas import rule_length
from icebelt.stages.context import Context

SLENDERNESS = (1.5, 20)  # L/Δ^⅓. Ships have 3 to 10, and kilotonnes or kilograms move it tenfold
SMALL_SHIP_T = 200
KEEL_WARNING_M = 0.15


def read_hull(context: Context) -> HullForm | None:
    keys, results = context.project.hull, context.results
    if not (keys.geometry and keys.uiwl_m and keys.liwl_m):
        return None
    context.say("Reading the hull")
    with located("hull"):
        table = table_among(keys.geometry, SUFFIXES)
        form = _form(context.cache, keys, table)
    _warn_of_table(context, keys, table)
    hull = form.hull
    ahead, upward = axis(keys.forward), axis(keys.up)
    axes = np.array([ahead, np.cross(upward, ahead), upward])
    results.frames["ship"] = Frame(origin_m=(hull.origin_m @ axes).tolist(), axes=axes.tolist())
    along, _, up = hull.origin_m
    results.assume(
        "hull",
        f"The file holds {'one side, which is mirrored' if hull.half else 'both sides'}. The aft "
        f"perpendicular lies {along:.3f} m along its {keys.forward} axis, and the baseline "
        f"{round(up, 3) + 0:.3f} m along its {keys.up} axis.",
    )
    results.assume(
        "hull",
        f"The bow is taken to be the file's {keys.forward} end (hull.forward), and the deck its "
        f"{keys.up} side (hull.up). Check both in the picture of the hull areas.",
    )
    if hull.half and hull.origin_m[1]:
        results.warn(
            "The half hull's centreplane misses the file's origin, so it may lie on its side. "
            f'Check hull.up = "{keys.up}" in the picture of the hull areas.'
        )
    if form.seems_reversed:
        results.warn(
            f'The waterline is much fuller forward than aft, so hull.forward = "{keys.forward}" '
            "may be the wrong way round. That would find the bow's loads on the stern."
        )
    if keys.baseline_m is None and form.keel_depth_m > KEEL_WARNING_M:
        results.warn(
            f"The baseline is taken at the foot of a keel, {form.keel_depth_m:.2f} m under the "
            "bottom amidships. If the draughts are not measured from there, give hull.baseline_m."
        )
    if hull.appendages:
        results.assume(
            "hull", f"Closed bodies near the stern are left out as appendages: {hull.appendages}."
        )
    if hull.asymmetry_m > 0.01 * hull.surface.high[1]:
        results.warn(
            f"The hull's sides differ by {hull.asymmetry_m:.2f} m. Both are taken as port."
        )
    return form


def _triangles(cache: Cache, keys: HullKeys, table: Path | None) -> Floats:
    if table:
        return read_table(table, keys.unit, keys.scale, keys.stations_m, keys.waterlines_m)
    return cache.call("triangles", read_triangles, keys.geometry or [], keys.unit, keys.scale)


def _warn_of_table(context: Context, keys: HullKeys, table: Path | None) -> None:
    if table:
        context.results.warn(
            f"The hull is lofted through the sections of {table.name}, which do not fix the stem "
            "between them. The stem angle and the foremost station's angles may be 10° out, so "
            "check them against the lines plan: hull.stem_angle_deg and hull.bow_stations override "
            "them."
        )
    for key in ("stations_m", "waterlines_m"):
        if getattr(keys, key) and (not table or format_of(table) == SHIPX):
            context.results.warn(f"hull.{key} is not used: it is for a table of half-breadths.")


def _form(cache: Cache, keys: HullKeys, table: Path | None) -> HullForm:
    assert keys.geometry and keys.uiwl_m and keys.liwl_m
    files, lines = (
        (keys.geometry, keys.unit, keys.scale, keys.stations_m, keys.waterlines_m),
        (keys.uiwl_m, keys.liwl_m),
    )
    frame = keys.forward, keys.up, keys.aft_perpendicular_m, keys.baseline_m
    heading_given = keys.bow is not None

    def measure() -> HullForm:
        form = HullForm(place_hull(_triangles(cache, keys, table), lines[0], lines[1], *frame))
        check_upright(form)
        if not heading_given:
            check_heading(form)
        if cache.keeps("hull"):
            form.hull.surface.shell()  # most of the work of zoning, in any class, is kept with it
        return form

    return cache.value("hull", (files, lines, frame, heading_given), measure, "the hull's form")


@dataclass(frozen=True)
class Dimensions:
    """Measured, unless given. None where the project has neither."""

    displacement_t: float | None
    length_m: float | None
    breadth_m: float | None


def record_dimensions(
    context: Context, form: HullForm | None, clauses: Sequence[str]
) -> Dimensions:
    """`clauses` are those of the displacement, the length and the breadth."""
    project, value = context.project, context.results.value
    sizes = [project.ship.displacement_t, project.ship.length_m, project.hull.breadth_m]
    if form is not None:
        context.say("Measuring the hull")
        length = rule_length(form.fore.waterline_m, form.hull.x_stem_m)
        measured = form.displacement_t, length, form.fore.breadth_m
        keys = "ship.displacement_t", "ship.length_m", "hull.breadth_m"
        sizes = [context.prefer(*each) for each in zip(keys, sizes, measured, strict=True)]
        value("hull.waterline_length", form.fore.waterline_m, "m", clauses[1], "Length of the UIWL")
    if sizes[0] is None and (
        project.hull.bow_stations or project.structure or not project.propeller
    ):
        cure = "The hull's ice loads need it. Give it, or hull.geometry."
        raise InputError("it is missing", key="ship.displacement_t", cure=cure)
    if project.ship.displacement_t:
        _check_displacement(context, project.ship.displacement_t, sizes[1])
    names = (("displacement", "t", "Displacement at the UIWL"), ("length", "m", "Rule length"))
    for size, clause, (id, unit, label) in zip(
        sizes, clauses, (*names, ("breadth", "m", "Breadth on the UIWL")), strict=True
    ):
        if size is not None:
            value(f"hull.{id}", size, unit, clause, label)
    return Dimensions(*sizes)


def _check_displacement(context: Context, tonnes: float, length_m: float | None) -> None:
    if length_m is None:
        if tonnes < SMALL_SHIP_T:
            context.results.warn(f"ship.displacement_t is only {tonnes:g}. It is taken as tonnes.")
    elif not SLENDERNESS[0] < length_m / tonnes ** (1 / 3) < SLENDERNESS[1]:
        problem = f"no ship {length_m:.4g} m long displaces {tonnes:g} t"
        cure = "Give it in tonnes, and the length in metres."
        raise InputError(problem, key="ship.displacement_t", cure=cure)
