"""The least plate and frame in each area, before any structure is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

from icebelt.postproc.results import Table
from icebelt.rules.catalogue import standard_frames
from icebelt.rules.scantling import Requirement, Stiffener
from icebelt.stages.context import Context


@dataclass(frozen=True)
class AreaRules:
    area: str
    shell_addition_mm: float
    member_addition_mm: float
    plate: Callable[[Stiffener], Requirement]
    frame: Callable[[Stiffener], list[Requirement]]  # shear area, modulus, then any others


@dataclass(frozen=True)
class Least:
    plate_mm: float | None  # None outside the formula's range
    frame: str
    shear_area_cm2: float | None = None
    modulus_cm3: float | None = None


def least(context: Context, rules: AreaRules, spacing_mm: float, transverse: bool) -> Least:
    keys, frames = context.project.least_scantlings, standard_frames()
    trial = Stiffener(
        max(frames.values(), key=lambda profile: profile.area),
        50,
        keys.yield_mpa,
        spacing_mm / 1000,
        keys.span_m,
        rules.shell_addition_mm,
        rules.member_addition_mm,
        90 if transverse else 0,
        brackets=keys.brackets,
    )
    plate = rules.plate(trial)
    trial = replace(trial, plate_mm=ceil(2 * plate.required) / 2)
    area, modulus, *_ = rules.frame(trial)  # no lighter frame is asked for less
    if plate.doubt or area.doubt:
        return Least(None if plate.doubt else plate.required, "outside the formulas' range")
    for name, profile in frames.items():
        reach = profile.height + trial.plate_mm
        if (
            reach * profile.web_thickness > 100 * area.required
            and reach * profile.area > 1000 * modulus.required
        ):
            found = rules.frame(replace(trial, profile=profile))
            if all(requirement.met for requirement in found):
                return Least(plate.required, name, found[0].required, found[1].required)
    return Least(plate.required, "none in the list")


def least_tables(context: Context, areas: Sequence[AreaRules], clause: str) -> None:
    keys = context.project.least_scantlings
    note = (
        f"{clause}. Span {keys.span_m:g} m, yield stress {keys.yield_mpa:g} MPa, "
        f"{'coated' if keys.coated else 'not coated'}, {'with' if keys.brackets else 'no'} "
        "brackets: see [least_scantlings]. The plate is as built. The frame is the lightest of the "
        "listed bulb flats and tees, on that plate rounded up to half a millimetre."
    )
    for framing in ("transverse", "longitudinal"):
        context.results.tables[f"least.{framing}"] = Table(
            title=f"Least plate and frame, {framing} framing",
            columns=[
                "Area",
                "Spacing, mm",
                "Plate, mm",
                "Frame",
                "Shear area, cm²",
                "Modulus, cm³",
            ],
            rows=_rows(context, areas, framing == "transverse"),
            note=note,
        )


def _rows(context: Context, areas: Sequence[AreaRules], transverse: bool) -> list[list[Any]]:
    keys = context.project.least_scantlings
    return context.cache.slot("least", (keys, areas, transverse), code=True).value(
        lambda: [
            [rules.area, s, *vars(least(context, rules, s, transverse)).values()]
            for rules in areas
            for s in keys.spacings_mm
        ]
    )
