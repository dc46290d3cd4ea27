"""Every figure of a project, set to what it should not be."""

import math
import random
import tomllib
from copy import deepcopy
from functools import reduce
from pathlib import Path
from typing import Annotated, get_args, get_origin

import pytest
from helpers import FLAT_SIDE, SAMPLES
from pydantic import TypeAdapter, ValidationError
from thrusters import BALTIC_MACHINERY, POLAR_MACHINERY

from icebelt import InputError, Project
from icebelt.output import Output
from icebelt.pipeline import calculate
from icebelt.postproc.results import Results
from icebelt.project.base import Section
from icebelt.project.faults import explained
from icebelt.project.own_model import OwnModel
from icebelt.stages.context import Context

SIGNED = {  # places, angles and the girder's loads
    *("x_m", "z_m", "stations_m", "waterlines_m", "aft_perpendicular_m", "baseline_m"),
    *("frame_zero_m", "from_frame", "to_frame", "side_propellers_x_m", "shaft_point_m"),
    *("offsets_m", "above_shaft_m", "bearings_m", "beta_normal_deg", "phase_deg"),
    *("sagging_moment_knm", "still_water_shear_kn"),
}


def leaves(annotation):
    inner = get_args(annotation)[: 1 if get_origin(annotation) is Annotated else None]
    return [leaf for each in inner for leaf in leaves(each)] if inner else [annotation]


def is_section(leaf):
    return isinstance(leaf, type) and issubclass(leaf, Section)


def sections(section=Project):
    inner = (leaf for field in section.model_fields.values() for leaf in leaves(field.annotation))
    inner = filter(is_section, inner)
    return list(dict.fromkeys([section, *(each for leaf in inner for each in sections(leaf))]))


def numeric(section):
    fields = section.model_fields.items()
    return [k for k, f in fields if {int, float} & {*leaves(f.annotation)} and k != "format"]


def shapes(value):
    """As one figure, in lists, and in a table of names."""
    return value, [value], [value, 900], [-900, value], [0, value], [value] * 3, {"set": value}


def takes(section, key, value):
    try:
        section.model_validate({key: value})
    except ValidationError as error:
        return all(fault["loc"][:1] != (key,) for fault in error.errors())
    return True


@pytest.mark.parametrize("section", sections(), ids=lambda section: section.__name__)
def test_no_key_takes_what_is_no_figure(section):
    for key in numeric(section):
        bad = [math.nan, math.inf, -math.inf, 1e300, -1e300, 10**30, "many", "nan", "1,5", True]
        bad += [] if key in SIGNED else [-1]
        taken = [shape for value in bad for shape in shapes(value) if takes(section, key, shape)]
        assert not taken, key


def misspellings(section):
    """For it and each section in it: keys in which the longest is misspelt, and the right one."""
    right, given = (
        max(section.model_fields, key=len),
        {"model": "a.bdf"} if section is OwnModel else {},
    )
    yield given | {right[:2] + right[1:]: 1}, right
    for key, field in section.model_fields.items():
        for leaf in filter(is_section, leaves(field.annotation)):
            for keys, word in misspellings(leaf):
                yield given | {key: [keys] if "list[" in str(field.annotation) else keys}, word


def test_a_misspelt_key_in_any_section_gets_the_right_one():
    for keys, right in misspellings(Project):
        with pytest.raises(ValidationError) as caught:
            Project.model_validate(keys)
        assert f"Did you mean `{right}`?" in str(explained(caught.value, keys, None)), keys


def sample(name):
    return tomllib.loads((SAMPLES / name).read_text("utf-8"))


def projects():
    stated, side = sample("particulars.toml"), FLAT_SIDE | {"z_m": [5, 7], "patches": None}
    side |= {"stringers": {"z_m": [6], "profile": "T 450x14/120x16"}}
    girder = sample("pc5.toml")["girder"] | {"waterplane_m2": 1600, "bow_length_m": 20}
    form = {"breadth_m": 20, "stem_angle_deg": 25, "uiwl_m": 7, "liwl_m": 5.5}
    polar = stated | {"structure": [side], "girder": girder | {"bow_exponent": 0.5}}
    polar["hull"] = stated["hull"] | form | {"icing": {"deck_m2": 900, "lateral_m2": 500}}
    line = {"bow_length_m": 25, "parallel_length_m": 50, "bow_waterplane_m2": 350}
    line |= {"alpha_deg": 25, "phi1_deg": 30, "phi2_deg": 35}
    baltic = {
        "ship": stated["ship"] | {"ice_class": "IA Super", "engine_power_kw": 6000},
        "hull": form | {"stem": {"plate_mm": 25, "yield_mpa": 355, "support_spacing_mm": 500}},
        "structure": [side | {"area": "midbody"}],
        "propeller": stated["propeller"],
        "power": {"upper": line, "lower": dict(line)},
    }
    shafts = sample("line.toml") | {"propeller": stated["propeller"] | {"pitch_07_m": 3.6}}
    shafts["torsion"]["method"] = "frequency"
    found = [polar, baltic, shafts, POLAR_MACHINERY, BALTIC_MACHINERY]
    return [{"rules": {}, "least_scantlings": {}} | keys for keys in found]


def figures(part, steps=()):
    """The way to each numeric key of each section that a project has, given or not."""
    if isinstance(part, list):
        for number, item in enumerate(part):
            yield from figures(item, (*steps, number))
    elif isinstance(part, Section):
        for key, value in part:
            if key in numeric(type(part)):
                yield (*steps, key), type(part).model_fields[key]
            else:
                yield from figures(value, (*steps, key))


def extremes(field):
    """Zero, a negative figure, and the least and the most that its key takes."""

    def bounds(schema):
        for word, value in schema.items():
            if word in ("ge", "le", "gt", "lt", "minimum", "maximum"):
                yield value + {"gt": 1e-6, "lt": -1e-6}.get(word, 0)
            for inner in value if isinstance(value, list) else [value]:
                yield from bounds(inner) if isinstance(inner, dict) else ()

    schema = TypeAdapter(Annotated[field.annotation, field]).json_schema()
    return sorted({0, -1, *bounds(schema)})


def changes():
    for keys in projects():
        for steps, field in figures(Project.model_validate(keys)):
            yield from ((keys, steps, value) for value in extremes(field))


def outcome(keys, steps, value):
    """None if it is refused, with a key and a cure."""
    keys = deepcopy(keys)
    table = reduce(
        lambda t, s: t[s] if isinstance(s, int) else t.setdefault(s, {}), steps[:-1], keys
    )
    was = table.get(steps[-1])
    table[steps[-1]] = sorted([value, *was[1:]]) if isinstance(was, list) else value
    try:
        project = Project.model_validate(keys)
        results = Results(command="rules", ship="", ice_class=project.ship.ice_class)
        calculate(Context(project, results, lambda *_: None), Output(Path("unused")))
    except ValidationError as error:
        assert explained(error, keys, None).cure
    except InputError as error:
        assert error.key and error.cure, (steps, value)
    else:
        return results
    return None


def require_sane(keys, steps, value):
    if results := outcome(keys, steps, value):
        found = {id: each.value for id, each in results.values.items()}
        for id, check in results.checks.items():
            if check.status != "not_assessed":
                found[id] = check.utilisation
                assert check.status == "fail" or check.utilisation >= 0, (steps, value, id)
        assert not [id for id, each in found.items() if not math.isfinite(each)], (steps, value)


@pytest.mark.parametrize("count", [50, pytest.param(1200, marks=pytest.mark.slow)])
def test_extreme_figures_are_refused_or_give_finite_results(count):
    for change in random.Random(count).sample([*changes()], count):
        require_sane(*change)
