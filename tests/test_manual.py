"""The manual against the program: its examples run, and what it names exists."""

import inspect
import re
import tomllib
from dataclasses import fields
from itertools import pairwise, takewhile

import pytest
from helpers import BLADE, SAMPLES, write_project
from manual import (
    DOCS,
    PAGES,
    README,
    Reader,
    anchors,
    blocks,
    code_spans,
    prose,
    shows,
    solves,
    text_of,
)
from pydantic import BaseModel
from typer.main import get_command

import icebelt
from icebelt.cli import app
from icebelt.pipeline import FORMATS, SOLVERS
from icebelt.postproc.results import Check, Table, Value
from icebelt.samples import SAMPLES as SAMPLE_NAMES
from icebelt.studies.study_file import StudyFile

SOLVING = ["tutorial-hull.md", "tutorial-blade.md", "python.md"]
PROGRAM = get_command(app)
CHOICES = {"--sample": SAMPLE_NAMES, "--solver": SOLVERS, "--format": FORMATS}
PROJECT, STUDY = icebelt.Project.model_json_schema(), StudyFile.model_json_schema()
FILE = re.compile(r"[\w./-]+\.(?:png|dxf|step|csv|inp|inc|html)")


def files_not_written(page, folder):
    written = {path.name for path in folder.rglob("*")} | {path.name for path in SAMPLES.iterdir()}
    named = {span for span in code_spans(page) if FILE.fullmatch(span)}
    return {name for name in named if name not in written and not (folder / name).exists()}


@pytest.mark.parametrize("name", SOLVING)
def test_the_steps_before_the_first_solution(name, tmp_path):
    steps = list(takewhile(lambda block: not solves(block), blocks(DOCS / name)))
    assert "text" in {step.language for step in steps}
    Reader(tmp_path).follow(steps)


@pytest.mark.parametrize(
    "name", ["tutorial-belt.md", *(pytest.param(name, marks=pytest.mark.slow) for name in SOLVING)]
)
def test_a_page_from_start_to_end(name, tmp_path):
    Reader(tmp_path).follow(blocks(DOCS / name))
    assert files_not_written(DOCS / name, tmp_path) == set()


@pytest.mark.slow
def test_the_readme_s_script(tmp_path):
    """On a coarse blade alone: other tests run the whole sample."""
    blade = BLADE | {"geometry": SAMPLES / "blade.step", "ducted": True, "mesh_refinement": 0.5}
    write_project(tmp_path / "my-ship", propeller=blade)
    reader = Reader(tmp_path)
    reader.follow(blocks(README, "python"))
    stored = icebelt.Results.read(tmp_path / "my-ship" / "out" / "results.json")
    assert reader.printed == f"pass {stored.checks['blade.fatigue'].utilisation}\n"


@pytest.mark.parametrize(
    ("shown", "printed", "same"),
    [
        ("a.b  pass  0.83", " a.b    pass    0.84   x = 48.00 m", True),
        ("a.b  pass  0.83", "a.b  pass  0.85", False),
        ("a.b  pass  0.83", "a.b  fail  0.83", False),
        ("a.b  pass  0.83", "a.b  pass", False),
        ("N  9.403e+07 count", "N  9.403e+08 count", False),
        ("M  -12.5", "M  12.5", False),
        ("bay 23: …", "bay 23: x = 66.17 m", True),
        ("bay 23: …", "bay 22: x = 66.17 m", False),
        ("Verdict: pass", "Verdict: pass, unconfirmed", False),
    ],
)
def test_what_counts_as_the_page_s_line(shown, printed, same):
    assert shows(shown, printed) == same


def keys_of(section, schema):
    """Through references, lists and alternatives. None stands for a table that takes any key."""
    if "$ref" in section:
        return keys_of(schema["$defs"][section["$ref"].rpartition("/")[2]], schema)
    if "properties" in section:
        return section["properties"]
    if section.get("type") == "object":
        return None
    inner = [*section.get("anyOf", []), *section.get("oneOf", [])]
    inner += [section["items"]] if "items" in section else []
    tables = [keys_of(each, schema) for each in inner]
    if None in tables:
        return None
    return {key: {"anyOf": [t[key] for t in tables if key in t]} for key in set().union(*tables)}


def unknown_keys(given, section, schema, path=""):
    if isinstance(given, list):
        return [key for item in given for key in unknown_keys(item, section, schema, path)]
    if not isinstance(given, dict) or (known := keys_of(section, schema)) is None:
        return []
    unknown = [path + key for key in given if key not in known]
    for key in given.keys() & known.keys():
        unknown += unknown_keys(given[key], known[key], schema, f"{path}{key}.")
    return unknown


def varied_keys(study):
    """A study's "structure[side].plate_mm" = [...], as the tables of a project."""
    for table in (study.get("grid", {}), *study.get("together", []), *study.get("case", [])):
        for key in table.keys() - {"name"}:
            nested = table[key]
            for step in reversed(re.sub(r"\[.*?\]", "", key).split(".")):
                nested = {step: nested}
            yield nested


def faults_of_toml(text):
    """A block is a project, a study, or some keys of one section."""
    keys = tomllib.loads(text)
    as_study = unknown_keys(keys, STUDY, STUDY)
    as_study += unknown_keys([*varied_keys(keys)], PROJECT, PROJECT)
    sections = [PROJECT, *PROJECT["$defs"].values()]
    return min([as_study, *(unknown_keys(keys, each, PROJECT) for each in sections)], key=len)


def test_every_toml_block_has_real_keys():
    faults = {
        (page.name, key)
        for page in PAGES
        for block in blocks(page, "toml")
        for key in faults_of_toml(block.text)
    }
    assert faults == set()


@pytest.mark.parametrize(
    "text",
    [
        "[ship]\nnam = 1",
        "[[structure]]\nframes = { spacing = 400 }",
        "plate_mm = 18\nspeed_rpm = 140",
        '[grid]\n"structure[side].plate" = [18]',
    ],
)
def test_a_wrong_key_is_found(text):
    assert len(faults_of_toml(text)) == 1


def options_of(command):
    return {
        name
        for option in command.params
        for name in (*option.opts, *option.secondary_opts)
        if name.startswith("-")
    }


def faults_of_command(line):
    _, name, *words = re.sub(r"[\[\]]", " ", line.partition("#")[0]).split()
    if name not in PROGRAM.commands:
        return [] if name in {*options_of(PROGRAM), "--help"} else [name]
    known = {*options_of(PROGRAM.commands[name]), "--help"}
    faults = [word for word in words if word.startswith("-") and word not in known]
    for option, value in pairwise(words):
        if option in CHOICES and not value.isupper():
            faults += [each for each in value.split("|") if each not in CHOICES[option]]
    return faults


def command_lines():
    for page in PAGES:
        typed = [line for block in blocks(page, "sh") for line in block.text.splitlines()]
        yield from ((page.name, line) for line in (*typed, *code_spans(page)))
    for sample in SAMPLES.rglob("*.toml"):
        for line in re.findall(r"(?:with: |#   |`)(icebelt .*?)(?:  |`|$)", text_of(sample), re.M):
            yield sample.name, line


def test_every_command_line_is_a_real_one():
    lines = [(file, line) for file, line in command_lines() if line.startswith("icebelt ")]
    assert {"README.md", "pc5.toml"} <= {file for file, _ in lines}
    assert [(file, line) for file, line in lines if faults_of_command(line)] == []


def test_a_wrong_command_line_is_found():
    assert faults_of_command("icebelt solve ship") == ["solve"]
    assert faults_of_command("icebelt rules ship [--solver builtin]") == ["--solver"]
    assert faults_of_command("icebelt init ship --sample pc9  # --no") == ["pc9"]


def test_every_python_block_compiles_and_uses_real_names():
    for page in PAGES:
        for block in blocks(page, "python"):
            compile(block.text, page.name, "exec")
            assert set(re.findall(r"\bicebelt\.(\w+)", block.text)) <= set(icebelt.__all__), page


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in prose(README)] == []


def call_of(function):
    """Such as run(project, out=None, *, solver="auto")."""
    whole = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in whole.parameters.values()]
    signature = whole.replace(parameters=bare, return_annotation=whole.empty)
    return function.__name__ + str(signature).replace("'", '"')


def attributes_of(kind):
    names = kind.model_fields if issubclass(kind, BaseModel) else [f.name for f in fields(kind)]
    return {*names, *(name for name, found in vars(kind).items() if isinstance(found, property))}


def test_every_export_is_in_the_python_reference():
    exports = [getattr(icebelt, name) for name in icebelt.__all__]
    due = {call_of(each) if inspect.isfunction(each) else each.__name__ for each in exports}
    for kind in (icebelt.Project, icebelt.Results, icebelt.Study, Check, Value, Table):
        due |= attributes_of(kind)
    due |= set(vars(icebelt.InputError("")))
    assert due - set(code_spans(DOCS / "python.md")) == set()


def test_every_command_and_option_is_in_the_reference():
    """Of a pair such as --cache and --no-cache, or -o and --out, one will do."""
    spans = " ".join(code_spans(DOCS / "commands.md"))
    words = set(re.findall(r"-[\w-]+", spans))
    shown = {name: command for name, command in PROGRAM.commands.items() if not command.hidden}
    missing = [name for name in shown if f"icebelt {name}" not in spans]
    for option in (each for command in (PROGRAM, *shown.values()) for each in command.params):
        if option.opts[0].startswith("-") and not words & {*option.opts, *option.secondary_opts}:
            missing.append(option.opts[0])
    assert missing == []
