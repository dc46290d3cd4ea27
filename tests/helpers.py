"""Projects and commands, as a user makes and runs them."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

import icebelt

SAMPLES = Path(__file__).parents[1] / "samples"

# Small enough to solve in about a second.
FLAT_SIDE = {
    "name": "side",
    "x_m": [0, 1.6],
    "z_m": [0, 2],
    "area": "Mi",
    "yield_mpa": 355,
    "plate_mm": 20,
    "coated": True,
    "frames": {"spacing_mm": 400, "profile": "T 300x14/100x16"},
    "web_frames": {"spacing_mm": 1600, "profile": "T 500x16/150x18"},
    "mesh_mm": 200,
    "patches": [{"x_m": 0.8, "z_m": 1.0}],
}
SHIP = {"name": "Test", "ice_class": "PC5", "displacement_t": 12000}
BLADE = {"blades": 4, "speed_rpm": 140, "material": "CU3", "proof_mpa": 245, "tensile_mpa": 590}


def toml(value):
    if isinstance(value, dict):
        pairs = (f"{json.dumps(k)} = {toml(v)}" for k, v in value.items() if v is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(str(value) if isinstance(value, Path) else value).replace("NaN", "nan")


def write_project(folder, **sections):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "project.toml"
    sections = {"ship": SHIP, **sections}
    path.write_text("".join(f"{k} = {toml(v)}\n" for k, v in sections.items()), encoding="utf-8")
    return path


def apply_rules(folder, **sections):
    return icebelt.apply_rules(icebelt.load(write_project(folder, **sections)))


def run(folder, **sections):
    return icebelt.run(icebelt.load(write_project(folder, **sections)))


def values(results):
    return {id: value.value for id, value in results.values.items()}


@contextmanager
def undrawn():
    """Pictures and CAD borders are left blank. A module's fixture has to ask for this itself."""

    def blank(pictures, path_of):
        for picture in pictures:
            path_of(picture.file).touch()
        return True

    with (
        patch("icebelt.postproc.pictures.draw", blank),
        patch("icebelt.postproc.charts.plot", lambda _, path: path.touch()),
        patch("icebelt.postproc.border_files.write_borders", lambda _, path: path.touch()),
    ):
        yield


# As `undrawn`, in a process of its own, where it spares the import of matplotlib too.
UNDRAWN = """
import runpy, sys
from types import SimpleNamespace

touch = lambda _, path: path.touch()
blank = lambda pictures, path_of: [path_of(each.file).touch() for each in pictures] or True
sys.modules["icebelt.postproc.pictures"] = SimpleNamespace(draw=blank)
sys.modules["icebelt.postproc.charts"] = SimpleNamespace(plot=touch)
sys.modules["icebelt.postproc.border_files"] = SimpleNamespace(write_borders=touch)
runpy.run_module("icebelt", run_name="__main__")
"""


def cli(*arguments, cwd=None, drawn=True, **environment):
    program = ["-m", "icebelt"] if drawn else ["-c", UNDRAWN]
    return subprocess.run(
        [sys.executable, *program, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | {key: str(value) for key, value in environment.items()},
    )


undrawn_cli = partial(cli, drawn=False)


def rewrite(path, old, new):
    """With the same size and time."""
    before, content = path.stat(), path.read_bytes()
    assert old in content and len(old) == len(new)
    path.write_bytes(content.replace(old, new, 1))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def fake_program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path
