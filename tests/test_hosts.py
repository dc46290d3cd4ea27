"""The form and the protocol that the plugins share."""

import json
import os
import signal
import subprocess
import sys
import tomllib
from datetime import date
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from helpers import FLAT_SIDE, SAMPLES, cli, fake_program, write_project
from pydantic import BaseModel
from screens import wait_for

import icebelt
from icebelt.hosts import child, editing
from icebelt.hosts.form import FIELDS
from icebelt.hosts.protocol import summary
from icebelt.project import Project
from icebelt.project.editing import PATH_KEYS

HOST = [sys.executable, "-m", "icebelt.hosts"]


def host(*arguments, input=""):
    command = [*HOST, *map(str, arguments)]
    done = subprocess.run(command, input=input, capture_output=True, encoding="ascii")
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def keys_of(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


@pytest.fixture
def sample(tmp_path):
    path = tmp_path / "Jää luokka" / "project.toml"
    path.parent.mkdir()
    path.write_bytes((SAMPLES / "pc5.toml").read_bytes())
    return path


def schema(section=Project, prefix=""):
    """Each key's description, and the types that it may hold."""

    def types(annotation):
        yield annotation
        for inner in get_args(annotation):
            yield from types(inner)

    for name, field in section.model_fields.items():
        yield prefix + name, field, list(types(field.annotation))
        for inner in types(field.annotation):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from schema(inner, f"{prefix}{name}.")


def test_the_form_agrees_with_the_schema():
    known = {}
    for key, field, _ in schema():
        known.setdefault(key, field)
    for field in FIELDS:
        default = known[field.key].default
        if field.kind in ("choice", "flag"):
            assert field.default == (default if isinstance(default, str | bool) else ""), field.key
        if field.unit:
            assert field.key.endswith(f"_{field.unit.lower()}")
    paths = {key for key, _, types in schema() if Path in types}
    assert paths == {f"{s}.{key}" for s, keys in PATH_KEYS.items() for key in keys}


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_saving_what_was_read_changes_nothing(tmp_path, sample):
    path = tmp_path / "project.toml"
    path.write_bytes(sample.read_bytes())
    editing.save(path, editing.read(path).values)
    assert path.read_bytes() == sample.read_bytes()


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_only_the_changed_value_changes(sample, encoding, end):
    text = sample.read_text(encoding="utf-8").replace("\n", end)
    sample.write_bytes(text.encode(encoding))
    form = editing.save(sample, {"structure.plate_mm": "27.5"}, structure=1)
    assert sample.read_bytes() == text.replace("plate_mm = 25", "plate_mm = 27.5").encode(encoding)
    assert (form.structures, form.values["structure.name"]) == (["midbody", "bow"], "bow")


def test_a_new_project_holds_what_was_typed(tmp_path):
    name = 'M/S "Jää" \\ # [x]'
    typed = {
        "ship.name": name,
        "ship.ice_class": "IA Super",
        "ship.contract_date": "2027-03-01",
        "hull.geometry": f"{tmp_path}/cad/aft.igs; fore.igs",
        "hull.uiwl_m": " 7 ",
        "hull.liwl_m": "6.2, 5.4",
    }
    status, [form] = host("save", tmp_path / "new/ship.toml", input=json.dumps(typed))
    assert (status, form["event"], form["values"]["ship.name"]) == (0, "form", name)
    assert keys_of(tmp_path / "new/ship.toml") == {
        "ship": {"name": name, "ice_class": "IA Super", "contract_date": date(2027, 3, 1)},
        "hull": {"geometry": ["../cad/aft.igs", "fore.igs"], "uiwl_m": 7, "liwl_m": [6.2, 5.4]},
    }
    assert (
        json.loads(cli("host", "form", tmp_path / "new/ship.toml", "--structure", 0).stdout) == form
    )


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("hull.uiwl_m", "7,5", "hull.uiwl_m: '7,5' is not a number"),
        ("hull.uiwl_m", "5", "hull.liwl_m: it lies above"),
        ("structure.plate_mm", "nan", "is not a number"),
        ("structure.plate_mm", "0.018", r"structure\[midbody\].plate_mm: 0.018 is not valid"),
        ("structure.frames.profile", "", "frames.profile: it is missing"),
        ("ship.contract_date", "1.3.2027", "is no date"),
        ("ship.colour", "red", "no such key"),
    ],
)
def test_a_bad_value_leaves_the_file_as_it_was(sample, key, value, said):
    before = sample.read_bytes()
    with pytest.raises(icebelt.InputError, match=said) as raised:
        editing.save(sample, {key: value})
    assert "draft" not in str(raised.value)
    assert (sample.read_bytes(), list(sample.parent.iterdir())) == (before, [sample])


def test_what_is_taken_out_stays_as_comments(sample):
    before, lines = keys_of(sample), sample.read_text(encoding="utf-8").splitlines()
    editing.save(sample, {"propeller": False, "structure": False, "ship.contract_date": ""})
    del before["propeller"], before["structure"][0], before["ship"]["contract_date"]
    assert keys_of(sample) == before
    words = " ".join(sample.read_text(encoding="utf-8").split())
    assert [line for line in lines if " ".join(line.split()) not in words] == []


@pytest.mark.parametrize("inline", [False, True])
def test_structures_are_added_and_lose_their_stringers(tmp_path, sample, inline):
    path = write_project(tmp_path, structure=[FLAT_SIDE]) if inline else sample
    before, first = keys_of(path)["structure"], editing.read(path).values
    typed = {key: value for key, value in first.items() if key.startswith("structure")}
    typed |= {"structure.name": "aft", "structure.stringers.profile": "FB 300x20"}
    typed["structure.stringers.z_m"] = "1" if inline else "6"
    editing.save(path, typed, len(before))
    *kept, added = keys_of(path)["structure"]
    assert (kept, added["frames"], len(added["stringers"]["z_m"])) == (
        before,
        before[0]["frames"],
        1,
    )
    editing.save(
        path, {"structure.stringers.z_m": "", "structure.stringers.profile": ""}, len(before)
    )
    assert "stringers" not in keys_of(path)["structure"][-1]


def test_a_copy_names_the_same_files_and_replaces_none(tmp_path, sample):
    copy = tmp_path / "a" / "b" / "copy.toml"
    editing.save(copy, {"ship.ice_class": "PC4"}, source=sample)
    project = icebelt.load(copy)
    assert project.hull.geometry[0].resolve() == sample.with_name("hull.step")
    assert project.propeller.geometry[0].resolve() == sample.with_name("blade.step")
    assert (project.ship.ice_class, icebelt.load(sample).ship.ice_class) == ("PC4", "PC5")
    with pytest.raises(icebelt.InputError, match="there already"):
        editing.save(sample, {}, source=copy)


def test_a_faulty_file_can_be_mended_unless_it_is_no_toml(sample):
    sample.write_text('[ship]\nice_class = "PC9"\n')
    form = editing.read(sample)
    assert "'PC9' is not known" in form.problem and form.values["ship.ice_class"] == "PC9"
    assert editing.save(sample, {"ship.ice_class": "PC7"}).problem == ""
    sample.write_text("[ship\n")
    status, [error] = host("save", sample, input="{}")
    assert status == error["status"] == 2 and "not valid TOML" in error["message"]
    assert sample.read_text() == "[ship\n"


def test_results_come_as_a_summary_and_as_plain_arrays(tmp_path):
    path = write_project(tmp_path, structure=[FLAT_SIDE | {"plate_mm": 10}])
    done = summary(icebelt.run(icebelt.load(path), solver="builtin"), tmp_path / "out")
    assert done["headline"] == "Verdict: fail, unconfirmed"
    results = json.loads(Path(done["results"]).read_bytes())
    worst = max(check["utilisation"] or 0 for check in results["checks"].values())
    assert (done["checks"][0]["utilisation"], len(done["checks"])) == (
        worst,
        len(results["checks"]),
    )

    _, [answer] = host("meshes", done["out"], tmp_path / "arrays")
    mesh = answer["meshes"]["structure-side.vtu"]
    with np.load(mesh["arrays"], allow_pickle=False) as arrays:
        assert (mesh["cell_type"], arrays["cells"].shape[1]) == ("quad", 4)
        for name, field in mesh["fields"].items():
            assert len(arrays[f"field.{name}"]) == len(arrays[field["on"]])
        shear = results["checks"]["structure.side.web_shear"]["utilisation"]
        assert np.nanmax(arrays["field.web_shear_utilisation"]) == pytest.approx(shear)

    path.write_text("ship = {}")
    status, [error] = host("step", "zone", path)
    assert (status, error["key"]) == (2, "ship.ice_class")
    assert not Path(done["results"]).exists()


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


@pytest.mark.parametrize("how", ["asked", "deaf", "crashed"])
def test_calculix_ends_with_its_step(tmp_path, monkeypatch, how):
    said = tmp_path / "pids"
    script = f'[ "$1" = -v ] && exit\necho $PPID $$ > "{said}"\nexec sleep 600'
    monkeypatch.setenv("ICEBELT_CCX", str(fake_program(tmp_path / "ccx", script)))
    monkeypatch.setattr(child, "GRACE_S", 0 if how == "deaf" else 600)
    step = child.Child(["step", "solve", str(write_project(tmp_path, structure=[FLAT_SIDE]))])
    try:
        pids = wait_for(lambda: said.exists() and said.read_text().split(), "CalculiX")
        if how != "asked":
            os.kill(int(pids[0]), signal.SIGSTOP if how == "deaf" else signal.SIGKILL)
        if how != "crashed":
            step.cancel()
        [last] = wait_for(lambda: [e for e in step.events() if e["event"] != "progress"], "the end")
        wait_for(lambda: not any(map(is_running, pids)), "both end", 60)
    finally:
        step.close()
    assert last["message"].startswith(
        "The step ended with status -9" if how == "crashed" else "Stopped"
    )
    assert last.get("status") == (130 if how == "asked" else None)
    assert not (tmp_path / "out/results.json").exists()
