"""Read the propeller, and settle its particulars: measured, unless they are given."""

from dataclasses import dataclass, replace

import numpy as np

from icebelt.meshing.blade_cuts import shaft_frame
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_tables import is_table
from icebelt.meshing.files import format_of
from icebelt.postproc.results import Frame
from icebelt.project.propeller import Propeller
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError
from icebelt.stages.blade_source import export_blade, read_blade
from icebelt.stages.context import Context
from icebelt.stages.given_stresses import GivenStresses
from icebelt.stages.own_blade import OwnBlade

DEVIATION_WARNING = 0.05  # of the thickness at 0.7R


@dataclass(frozen=True)
class Particulars:
    keys: Propeller
    form: BladeForm | None
    diameter_m: float
    hub_diameter_m: float
    ear: float
    pitch_07_m: float | None
    chord_07_m: float | None
    own: OwnBlade | None = None
    stresses: GivenStresses | None = None

    def root_sections(self) -> tuple[Floats, Floats, Floats] | None:
        """Chord, thickness and radius: of the stated root, or else from the root to 0.5R."""
        keys, form = self.keys, self.form
        if keys.root_radius_m:
            c, t, r = np.array([[keys.root_chord_m], [keys.root_thickness_m], [keys.root_radius_m]])
            return c, t, r
        if form is None:
            return None
        r = np.linspace(form.root, max(0.5 * form.radius, form.root), 41)
        return form.chord(r), form.thickness(r), r


def read_propeller(context: Context, keys: Propeller, clause: str) -> Particulars:
    stated = ("diameter_m", "hub_diameter_m", "ear", "pitch_07_m", "chord_07_m")
    sizes = {key: getattr(keys, key) for key in stated}
    _warn_of_unused(context, keys)
    own = OwnBlade.read(context, keys) if keys.model else None
    stresses = GivenStresses.read(keys, own) if keys.stresses else None
    form = _read_form(context, keys, own, stresses)
    axes = shaft_frame(np.eye(3), keys.forward, np.zeros(3)).T
    context.results.frames["shaft"] = Frame(origin_m=keys.shaft_point_m, axes=axes.tolist())
    if form is not None:
        _describe(context, keys, form, clause)
        R = form.radius
        hub = 2 * form.cuts.foot_radius
        area = keys.blades * form.expanded_area((keys.hub_diameter_m or hub) / 2) / (np.pi * R**2)
        measured = (2 * R, hub, area, form.pitch(0.7 * R), float(form.chord(0.7 * R)))
        for key, size in zip(stated, measured, strict=True):
            sizes[key] = context.prefer(f"propeller.{key}", sizes[key], size)
    found = Particulars(keys, form, **sizes, own=own, stresses=stresses)
    if found.hub_diameter_m > 0.55 * found.diameter_m:
        problem = f"the hub is over half of the diameter of {found.diameter_m:.3f} m"
        raise InputError(problem, key="hub_diameter_m", cure="Give both in metres.")
    if keys.root_radius_m and keys.root_radius_m > 0.25 * found.diameter_m:
        raise InputError("it is beyond 0.5R", key="root_radius_m", cure="Give the root's radius.")
    labels = (
        "Diameter D",
        "Hub diameter d",
        "Expanded area ratio",
        "Pitch at 0.7R",
        "Chord at 0.7R",
    )
    for key, label in zip(stated, labels, strict=True):
        if sizes[key] is not None:
            id, unit = f"propeller.{key.removesuffix('_m')}", "m" if key.endswith("_m") else ""
            context.results.value(id, sizes[key], unit, clause, label)
    return found


def _warn_of_unused(context: Context, keys: Propeller) -> None:
    frd = any(format_of(path) == ".frd" for path in keys.stresses or [])
    meshing = ["mesh", "mesh_refinement", "convergence", "thicken"]
    blade = keys.geometry or keys.model or keys.stresses
    unused = {
        "there is no blade": [*meshing, "export", "hand"] * (not blade),
        "it needs `model`": ["force_unit", "spc", "supports"] * (not keys.model),
        "it is for an .frd in `stresses`": ["stress_cases", "stress_unit"] * (not frd),
        "the blade's mesh is yours": meshing * bool(keys.model or keys.stresses),
        "with `stresses`, nothing is solved": ["shedding", "supports"] * bool(keys.stresses),
        "the blade is as its mesh shows it": ["hand"]
        * bool(keys.model or keys.stresses)
        * (not keys.geometry),
    }
    for why, names in unused.items():
        for name in names:
            default = Propeller.model_fields[name].get_default(call_default_factory=True)
            if getattr(keys, name) != default:
                context.results.warn(f"propeller.{name} is not used: {why}.")


def _read_form(
    context: Context, keys: Propeller, own: OwnBlade | None, stresses: GivenStresses | None
) -> BladeForm | None:
    context.say("Reading the propeller")
    if keys.geometry:
        return _thickened(context, read_blade(context, keys), keys.thickness_factor)
    source = own or stresses
    return source.form() if source else None


def _thickened(context: Context, form: BladeForm, factor: float) -> BladeForm:
    if factor == 1:
        return form
    context.results.warn(
        f"The blade is assessed at {factor:g} times the thickness in its file "
        "(propeller.thickness_factor), about each section's mean line."
    )
    sections = [section.thickened(factor) for section in form.cuts.sections]
    return BladeForm(replace(form.cuts, sections=sections))


def _describe(context: Context, keys: Propeller, form: BladeForm, clause: str) -> None:
    results = context.results
    export_blade(context, keys, form)
    if form.cuts.blades not in (1, keys.blades):
        problem = f"it is {keys.blades}, but the file holds {form.cuts.blades} blades"
        cure = "Correct it, or export one blade alone. If it is right, check `forward`."
        raise InputError(problem, key="blades", cure=cure)
    hand = "right" if form.right_handed else "left"
    hub = (
        ""
        if form.cuts.hub_radius or keys.hub_diameter_m
        else " The file shows no hub, so it is taken to end at the blade's innermost section, "
        f"at a diameter of {2 * form.cuts.foot_radius:.3f} m. If it does not, give hub_diameter_m."
    )
    results.assume("propeller", f"The propeller is {hand}-handed.{hub}")
    thickness = float(form.thickness(np.array(0.7 * form.radius)))
    results.value("propeller.thickness_07", 1000 * thickness, "mm", clause, "Thickness at 0.7R")
    label = "Largest distance of the smooth blade from the file's surface"
    results.value("propeller.surface_deviation", 1000 * form.deviation_m, "mm", clause, label)
    if form.deviation_m > DEVIATION_WARNING * thickness:
        gain = "particulars" if keys.model or keys.stresses else "stresses"
        results.warn(
            f"The smooth blade lies up to {1000 * form.deviation_m:.1f} mm from the file's, "
            f"and is {1000 * thickness:.0f} mm thick at 0.7R. A finer export gives surer {gain}."
        )
    _warn_of_heading(context, keys, form)


def _warn_of_heading(context: Context, keys: Propeller, form: BladeForm) -> None:
    warn, forward = context.results.warn, f'propeller.forward = "{keys.forward}"'
    swap = "would swap face with back, and the leading edge with the trailing edge"
    if any(map(is_table, keys.geometry or [])):
        if form.seems_reversed:
            warn("The sections' camber suggests that the table's face and back are swapped.")
    elif form.seems_reversed:
        warn(f"The sections suggest that {forward} is the wrong way round. That {swap}.")
    elif not form.heading:
        warn(f"The sections are symmetric, so they cannot confirm {forward}. Its opposite {swap}.")
