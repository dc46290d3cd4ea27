"""The published schemas, and the stored files of each format."""

import json
import runpy
import tomllib
from pathlib import Path

import pytest
from helpers import SAMPLES
from jsonschema import Draft202012Validator

import icebelt

STORED, SCHEMAS = Path(__file__).parent / "format1", SAMPLES.parent / "docs" / "schemas"


def faults(name, keys):
    schema = json.loads((SCHEMAS / f"{name}.schema.json").read_text("utf-8"))
    Draft202012Validator.check_schema(schema)
    plain = json.loads(json.dumps(keys, default=str))
    return [error.json_path for error in Draft202012Validator(schema).iter_errors(plain)]


def test_the_schemas_are_those_of_the_code():
    made = runpy.run_path(SAMPLES.parent / "scripts" / "make_schemas.py")["schemas"]()
    stale = [name for name, text in made.items() if (SCHEMAS / name).read_text("utf-8") != text]
    assert not stale, "run `make schemas`"


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_sample_meets_the_schema(path):
    assert faults("project", tomllib.loads(path.read_text("utf-8"))) == []


def test_the_schema_finds_a_misspelt_key_and_a_figure_out_of_range():
    keys = {"ship": {"ice_class": "PC5", "length_m": 6000}, "hull": {"uiwl": 7}}
    assert sorted(faults("project", keys)) == ["$.hull", "$.ship.length_m"]


def test_stored_results_open_whole_and_meet_the_schema():
    stored = json.loads((STORED / "results.json").read_text("utf-8"))
    assert icebelt.Results.read(STORED / "results.json").model_dump(mode="json") == stored
    assert faults("results", stored) == []


def test_a_stored_project_still_gives_every_id_that_it_gave(tmp_path):
    stored = icebelt.Results.read(STORED / "results.json")
    now = icebelt.run(icebelt.load(STORED), tmp_path, solver="builtin")
    for kind in ("values", "checks"):
        before, after = (
            {(id, r.unit) for id, r in getattr(x, kind).items()} for x in (stored, now)
        )
        assert before <= after
    assert faults("results", json.loads((tmp_path / "results.json").read_text("utf-8"))) == []


@pytest.mark.parametrize(
    ("name", "old", "read"),
    [
        ("project.toml", "format = 1", icebelt.load),
        ("results.json", '"format": 1', icebelt.Results.read),
    ],
)
def test_a_newer_format_is_refused_by_name(tmp_path, name, old, read):
    text = (STORED / name).read_text("utf-8")
    (tmp_path / name).write_text(text.replace(old, old.replace("1", "2")), "utf-8")
    with pytest.raises(icebelt.InputError, match=f"{name}: format: .* reads format 1, not 2"):
        read(tmp_path / name)


@pytest.mark.parametrize("text", ["", '{"format": 1, "ship"', "[1]", '{"format": 1}'])
def test_damaged_results_are_named(tmp_path, text):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(icebelt.InputError, match=r"absent: .*cannot be read"):
        icebelt.Results.read(tmp_path / "absent")
    with pytest.raises(icebelt.InputError, match="this icebelt cannot read it"):
        icebelt.Results.read(tmp_path / "results.json")
