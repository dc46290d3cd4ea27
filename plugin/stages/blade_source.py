"""A blade's form, from the files of `propeller.geometry`; and the same form as CAD files."""

from functools import partial
from pathlib import Path

import numpy as np

from icebelt.meshing import blade_tables
from icebelt.meshing.blade_cuts import cut_blade, shaft_frame
from icebelt.meshing.blade_export import write_step, write_stl
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_tables.loft import loft
from icebelt.meshing.blade_tables.table import BladeTable
from icebelt.meshing.geometry import read_triangles, table_among
from icebelt.project.propeller import Propeller
from icebelt.rules.errors import InputError, located
from icebelt.stages.context import OVERRIDE_WARNING, Context


def read_blade(context: Context, keys: Propeller) -> BladeForm:
    paths = keys.geometry or []
    if table := table_among(paths, blade_tables.SUFFIXES):
        return _from_table(context, keys, table)
    triangles = context.cache.call("triangles", read_triangles, paths, keys.unit, keys.scale)
    triangles = shaft_frame(triangles, keys.forward, np.array(keys.shaft_point_m))
    hub, title = (keys.hub_diameter_m or 0) / 2, "the blade's form"
    form = BladeForm(context.cache.call("blade form", cut_blade, triangles, hub, title=title))
    if keys.hand and form.right_handed != (keys.hand == "right"):
        problem = f'it is "{keys.hand}", but the blade in the file is of the other hand'
        cure = "Leave it out, or name the other file. Only a table's blade is mirrored."
        raise InputError(problem, key="hand", cure=cure)
    return form


def _from_table(context: Context, keys: Propeller, path: Path) -> BladeForm:
    table = blade_tables.read_table(path, keys.unit, keys.scale, keys.diameter_m)
    if table.blades not in (None, keys.blades):
        problem = f"it is {keys.blades}, but {path.name} says {table.blades}"
        raise InputError(problem, key="blades", cure="Correct one of them.")
    if keys.hub_diameter_m and not 0.08 <= keys.hub_diameter_m / table.diameter <= 0.55:
        problem = f"it is {keys.hub_diameter_m:g}, and the diameter {table.diameter:.4g} m"
        raise InputError(problem, key="hub_diameter_m", cure="Give the hub's diameter, in metres.")
    hand = keys.hand or table.hand or "right"
    with located(file=path):
        form = BladeForm(loft(table, hand == "right", (keys.hub_diameter_m or 0) / 2))
    for note in table.notes + _disagreements(keys, table, form):
        context.results.warn(f"{path.name}: {note}")
    context.results.assume("propeller", _account(keys, path, table, form))
    return form


def _disagreements(keys: Propeller, table: BladeTable, form: BladeForm) -> list[str]:
    """Between the file's header, its sections and the project."""
    notes = []
    if keys.hand and table.hand not in (None, keys.hand):
        notes.append(f"The blade is {table.hand}-handed, and is mirrored as propeller.hand asks.")
    ear = keys.blades * form.expanded_area(form.cuts.foot_radius) / (np.pi * form.radius**2)
    if table.ear and abs(table.ear - ear) > OVERRIDE_WARNING * ear:
        notes.append(
            f"The header's area ratio of {table.ear:.4g} is not used: the chords give {ear:.3f}."
        )
    if not (keys.model or keys.stresses) and (keys.forward != "+x" or any(keys.shaft_point_m)):
        notes.append("A table has no axes, so propeller.forward and shaft_point_m are not used.")
    return notes


def _account(keys: Propeller, path: Path, table: BladeTable, form: BladeForm) -> str:
    first, last = table.sections[0], table.sections[-1]
    text = (
        f"{path.name} is read in the {table.format} format: {len(table.sections)} radii from "
        f"{table.name(first)} to {table.name(last)}. No root fillet is added."
    )
    if first.radius - form.root > 0.001 * form.radius:
        text += f" The blade is extrapolated to the hub, at {form.root / form.radius:.3f}R."
    text += f" Its model ends at {form.tip / form.radius:.3f}R."
    if not (keys.hand or table.hand):
        text += " It states no hand, which does not bear on the stresses."
    return text


def export_blade(context: Context, keys: Propeller, form: BladeForm) -> None:
    writers = {"step": write_step, "stl": write_stl}
    files = {f"blade.{kind}": partial(writers[kind], form) for kind in keys.export}
    context.files |= files
    if files:
        context.results.assume(
            "propeller",
            f"The smooth blade is written to {' and '.join(files)}: in mm, with the shaft along x, "
            f"from {form.root / form.radius:.3f}R to {form.tip / form.radius:.3f}R, and without "
            "hub or fillet.",
        )
