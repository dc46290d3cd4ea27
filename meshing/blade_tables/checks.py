"""Whether a table describes a blade. A fault is named by its line; a doubt becomes a note."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from icebelt.meshing.blade_cuts import DIAMETER_RANGE_M
from icebelt.meshing.blade_section import thicker_on_both_sides
from icebelt.meshing.blade_tables.table import BladeTable, Offsets, TableSection, require_few
from icebelt.meshing.cells import at_line
from icebelt.meshing.limits import BLADE_RADII, BLADE_STATIONS
from icebelt.rules.errors import InputError

LEAST_RADII, LEAST_STATIONS = 4, 5
GAP_NOTED, GAP_REFUSED = 0.151, 0.251  # of R, between two radii
# The offsets' thickness against the stated one. Too thick is the unsafe side.
THICKNESS_NOTED, THICKNESS_ALLOWED = 0.03, (0.75, 1.05)
SPIKE = 1.5  # a figure this many times both of its neighbours, or under them, is a slip
KINK = 0.08  # of a section's thickness
ROUNDING = 0.002  # of a section's thickness: the sides may overlap by this much
_UNITS = "Check the figure, and its unit."


def checked(table: BladeTable) -> BladeTable:
    """The table from root to tip, with the notes on it."""
    D, (low, high) = table.diameter, DIAMETER_RANGE_M
    if not low <= D <= high:
        problem = f"the propeller is {D:.4g} m in diameter, but ships' are {low} to {high} m"
        cure = "Correct it or its unit, or give propeller.scale for a model."
        raise at_line(table.diameter_line, problem, cure)
    if table.hub_diameter is not None and not 0.08 <= table.hub_diameter / D <= 0.55:
        problem = f"the hub is {table.hub_diameter:.4g} m in diameter, and the propeller {D:.4g} m"
        raise at_line(table.diameter_line, problem, "Check both figures, and their units.")
    if len(table.sections) < LEAST_RADII:
        problem = f"it has {len(table.sections)} radii"
        raise InputError(problem, cure=f"Give {LEAST_RADII} or more, from the hub to the tip.")
    require_few(len(table.sections), BLADE_RADII, "radii", table.sections[0].line)
    if table.sections[0].radius > table.sections[-1].radius:
        table = replace(table, sections=table.sections[::-1])
    notes = _radii(table)
    for section in table.sections:
        _proportions(table, section)
        if section.chord:
            _stations(table.name(section), section)
        if section.offsets.lines:
            notes += _sides(table, section) or _kink(table.name(section), section)
    _spikes(table)
    return replace(table, notes=table.notes + notes + _orientation(table))


def _radii(table: BladeTable) -> list[str]:
    R, notes = table.diameter / 2, []
    for section in table.sections:
        if not 0.05 <= section.radius / R <= 1.002:
            cure = "It must lie between the hub and 1R. Check its unit, and the diameter's."
            raise at_line(section.line, f"the radius is {table.name(section)}", cure)
    for inner, outer in pairwise(table.sections):
        gap, between = (outer.radius - inner.radius) / R, (table.name(inner), table.name(outer))
        if gap < 1e-4 or inner.radius >= R:
            problem = "{1} comes after {0}".format(*between)
            raise at_line(outer.line, problem, "List each radius once, in order.")
        problem = "there is no radius between {} and {}".format(*between)
        if gap > GAP_REFUSED:
            raise at_line(outer.line, problem, "Add the missing ones.")
        if gap > GAP_NOTED:
            notes.append(f"Line {outer.line}: {problem}, so the blade there is interpolated.")
    if (tip := table.sections[-1]).radius < 0.98 * R:
        problem = f"the table ends at {table.name(tip)}"
        raise at_line(tip.line, problem, "Add the tip, whose chord may be 0.")
    return notes


def _proportions(table: BladeTable, section: TableSection) -> None:
    D, tip = table.diameter, section is table.sections[-1]
    bounds = {
        "chord": (section.chord / D, 0 if tip else 0.01, 1.2, "D"),
        "pitch": (section.pitch / D, 0.1, 4, "D"),
        "skew": (np.degrees(section.skew), -90, 120, "°"),
        "rake, with what skew induces,": (section.rake / D, -0.5, 0.5, "D"),
    }
    for name, (value, low, high, unit) in bounds.items():
        if not low <= value <= high:
            problem = f"the {name} at {table.name(section)} is {value:.4g}{unit}"
            cure = f"A blade's is {low:g}{unit} to {high:g}{unit}. {_UNITS}"
            if name == "pitch" and value < 0:
                cure = "Give a positive one, for a left-handed blade too."
            raise at_line(section.line, problem, cure)


def _stations(name: str, section: TableSection) -> None:
    s, lines = section.offsets.fractions, section.offsets.lines
    if len(s) < LEAST_STATIONS:
        problem = f"the section at {name} has {len(s) or 'no'} stations with both back and face"
        raise at_line(section.line, problem, f"Give its offsets, at {LEAST_STATIONS} or more.")
    require_few(len(s), BLADE_STATIONS, "stations", section.line)
    if (behind := np.diff(s) < 1e-9).any():
        k = int(behind.argmax()) + 1
        problem = f"at {name}, x/c = {s[k]:g} comes after {s[k - 1]:g}"
        raise at_line(lines[k], problem, "List each station once, from the leading edge.")
    for k, due in ((0, 0), (-1, 1)):
        if abs(s[k] - due) > 0.01:
            problem = f"at {name}, x/c runs from {s[0]:.4g} to {s[-1]:.4g}"
            raise at_line(lines[k], problem, "Give it from 0, the leading edge, to 1.")


def _where(name: str, offsets: Offsets, k: int) -> str:
    face = f" (the face is on line {offsets.face_line})" if offsets.face_line else ""
    return f"{name}, x/c = {offsets.fractions[k]:.3g}{face}"


def _sides(table: BladeTable, section: TableSection) -> list[str]:
    name, offsets, D = table.name(section), section.offsets, table.diameter
    t, lines, notes = offsets.thickness, offsets.lines, []
    if t.min() < -ROUNDING * np.abs(t).max():
        k = int(t.argmin())
        cure = "Both are measured forwards from the pitch line, so the back's is the greater."
        raise at_line(lines[k], f"face and back cross at {_where(name, offsets, k)}", cure)
    k, stated = int(t.argmax()), section.thickness
    if not section.chord and t[k] <= 0.05 * D:
        return []
    least = 0.002 if section.radius < 0.4 * D else 0 if section is table.sections[-1] else 1e-4
    if not least * D <= t[k] <= min(0.2 * D, 0.8 * section.chord):
        problem = f"the section is {1000 * t[k]:.4g} mm thick at {_where(name, offsets, k)}, "
        raise at_line(lines[k], f"{problem}on a chord of {1000 * section.chord:.4g} mm", _UNITS)
    camber = np.abs(offsets.back + offsets.face) / 2
    if camber.max() > 0.25 * section.chord + t[k] / 2:
        k = int(camber.argmax())
        problem = f"the section lies {1000 * camber[k]:.4g} mm off its pitch line at "
        raise at_line(lines[k], problem + _where(name, offsets, k), _UNITS)
    if stated is not None and abs(t[k] - stated) > THICKNESS_NOTED * stated:
        problem = f"the thickness at {name} is {1000 * stated:.4g} mm, but its offsets on line "
        problem += f"{lines[k]} give {1000 * t[k]:.4g} mm"
        if not THICKNESS_ALLOWED[0] * stated <= t[k] <= THICKNESS_ALLOWED[1] * stated:
            raise at_line(section.line, problem, "Check the figures, their signs and their units.")
        notes.append(f"Line {section.line}: {problem}. The offsets are used.")
    dip = thicker_on_both_sides(t) - t
    if dip[j := int(dip.argmax())] > 0.05 * t[k]:
        problem = f"the section narrows to {1000 * t[j]:.3g} mm at {_where(name, offsets, j)}, and "
        if t[j] < 0.25 * (t + dip)[j]:
            raise at_line(lines[j], f"{problem}face and back all but cross")
        notes.append(f"Line {lines[j]}: {problem}thickens again. Check the offsets there.")
    return notes


def _kink(name: str, section: TableSection) -> list[str]:
    """One mistyped offset takes the mean line away from that of its neighbours."""
    if not section.chord:
        return []
    offsets = section.offsets
    s, camber = offsets.fractions, (offsets.back + offsets.face) / 2
    rest = camber - np.polyval(np.polyfit(s, camber, 2), s)
    off = np.abs(
        rest[1:-1] - rest[:-2] - (rest[2:] - rest[:-2]) * np.diff(s)[:-1] / (s[2:] - s[:-2])
    )
    if off.max() <= KINK * offsets.thickness.max() + 1e-3 * section.chord:
        return []
    k = int(off.argmax()) + 1
    place = _where(name, offsets, k)
    return [
        f"Line {offsets.lines[k]}: the mean line has a kink at {place}. Check the offsets there."
    ]


def _orientation(table: BladeTable) -> list[str]:
    """A section is fuller towards its leading edge, and cambered towards its back."""
    section = min(table.sections, key=lambda s: abs(s.radius - 0.35 * table.diameter))
    s, t = section.offsets.fractions, section.offsets.thickness
    middle = (section.offsets.back + section.offsets.face) / 2
    camber = middle - np.interp(s, s[[0, -1]], middle[[0, -1]])
    area, start = (
        np.trapezoid(t, s),
        f"Line {section.line}: the section at {table.name(section)} is",
    )
    notes = []
    if np.trapezoid(t * s, s) > 0.51 * area:
        notes.append(f"{start} fuller towards x/c = 1. Check that x starts at the leading edge.")
    if np.trapezoid(camber, s) < -0.03 * area:
        notes.append(f"{start} cambered aft. Check that the offsets are positive forwards.")
    return notes


def _spikes(table: BladeTable) -> None:
    figures = {
        "chord": [section.chord for section in table.sections],
        "pitch": [section.pitch for section in table.sections],
        "thickness": [section.offsets.thickness.max(initial=0) for section in table.sections],
    }
    for name, values in figures.items():
        for k, section in enumerate(table.sections[1:-1], 1):
            low, high = sorted((values[k - 1], values[k + 1]))
            if not low / SPIKE <= values[k] <= high * SPIKE:
                problem = f"the {name} at {table.name(section)} is {1000 * values[k]:.4g} mm, "
                problem += f"between {1000 * values[k - 1]:.4g} and {1000 * values[k + 1]:.4g} mm"
                raise at_line(section.line, problem, _UNITS)
