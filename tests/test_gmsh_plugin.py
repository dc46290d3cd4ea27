"""`icebelt gui`, driven with the mouse and the keyboard, and what it puts into Gmsh."""

import json
import subprocess
import sys
import time
import tomllib
from contextlib import contextmanager

import gmsh
import numpy as np
import pytest
from helpers import FLAT_SIDE, SAMPLES, cli, fake_program, write_project
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from screens import screen, wait_for  # noqa: F401
from typer.testing import CliRunner

from icebelt.cli import app
from icebelt.hosts.gmsh_scene import Scene
from icebelt.hosts.gmsh_text import RED, verdict_lines
from icebelt.meshing.gmsh_session import gmsh_model
from icebelt.meshing.serendipity import HEX20
from icebelt.postproc.fields import describe
from icebelt.postproc.mesh_files import write_mesh
from icebelt.postproc.scene import ResultMesh

# The middles of the panel's rows, in pixels from the top of the screen.
ROWS = {"file": 96, "open": 119, "save": 142, "zone": 183, "mesh": 206, "solve": 229, "check": 252}
ROWS |= {"shown": 316, "report": 385, "name": 426, "geometry": 605, "uiwl": 807, "liwl": 830}
CANCEL, FILE_MENU, QUIT = (347, 888), (22, 33), (22, 330)

# A step's pictures would take most of its time, as in conftest.py.
NO_PICTURES = """
import sys
if "icebelt.hosts" in sys.orig_argv:
    from icebelt.postproc import border_files, charts, pictures
    pictures.draw = lambda all, path_of: [path_of(each.file).touch() for each in all] or True
    charts.plot = border_files.write_borders = lambda _, path: path.touch()
"""


class Window:
    """What the plugin says in the window, it also prints."""

    def __init__(self, screen, process, log):  # noqa: F811
        self.screen, self.process, self.log, self._read = screen, process, log, 0

    def press(self, row):
        """As slowly as a hand does."""
        steps = "mousemove", 137, ROWS[row], "mousedown", 1, "sleep", 0.3, "mouseup", 1
        self.screen.xdotool(*steps)

    def type(self, row, text):
        """With no Enter after it."""
        self.press(row)
        self.screen.xdotool("key", "ctrl+a", "type", "--delay", 2, text)

    def says(self, *words):
        """The next line with any of these words, or with an error."""

        def line():
            assert self.process.poll() is None, self.log.read_text()
            lines = self.log.read_text(encoding="utf-8").split("\n")[:-1]
            for self._read, line in enumerate(lines[self._read :], self._read + 1):  # noqa: B020
                if any(word in line for word in (*words, "Error")):
                    return line

        return wait_for(line, words)

    def shows(self, name, *colours, pixels=100):
        def seen():
            time.sleep(1)  # each picture is dear
            image = imread(self.screen.picture(self.log.with_name(f"{name}.png")))[50:900, 440:1335]
            near = (np.abs(image - to_rgb(colour)).max(axis=2) < 0.01 for colour in colours)
            return all(found.sum() >= pixels for found in near)

        wait_for(seen, name, 120)


@contextmanager
def opened(screen, project, **environment):  # noqa: F811
    log = project.parent.parent / "window.log"
    log.with_name("sitecustomize.py").write_text(NO_PICTURES)
    environment["PYTHONPATH"] = log.parent
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "icebelt", "gui", project],
            env=screen.environment | {key: str(value) for key, value in environment.items()},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        window = Window(screen, process, log)
        assert "Opened" in window.says("Opened")
        window.shows("opened", "black")
        yield window
    finally:
        process.terminate()
        process.wait()


def solve_as_the_command_line_does(window, project, verdict):
    window.press("solve")
    assert window.says("Verdict").endswith(f"Verdict: {verdict}")
    window.shows("solved", "#440154", "#e0201b")  # the two ends of a utilisation's scale
    other = project.parent / "other"
    ran = CliRunner().invoke(app, ["run", str(project), "-o", str(other)])
    assert ran.exit_code == (verdict != "pass"), ran.output
    ours, theirs = (
        json.loads((f / "results.json").read_bytes()) for f in (other.with_name("out"), other)
    )
    assert ours == theirs and ours["checks"]["structure.side.web_shear"]["confirmed"]

    window.press("shown")
    window.screen.xdotool("key", "Up", "Return")
    area = ours["meshes"]["hull-areas.vtu"]["fields"]["area"]
    window.shows("areas", *area["colours"][:2], pixels=600)  # more than the legend has


def test_from_a_hull_to_the_verdict(screen, tmp_path):  # noqa: F811
    side = FLAT_SIDE | {"x_m": [48, 49.6], "z_m": [5, 7]}
    side["patches"] = [{"x_m": 48.8, "z_m": 6, "pressure_mpa": 10}]
    project = write_project(tmp_path / "Jää 1", structure=[side])
    browser = fake_program(tmp_path / "browser", f'echo "$1" > "{tmp_path}/url"')
    with opened(screen, project, BROWSER=browser) as window:
        window.type("name", "@ 100%s & <b>")
        window.type("geometry", "absent.step")
        window.type("uiwl", "7,0")
        window.press("zone")
        assert "hull.uiwl_m: '7,0' is not a number" in window.says()
        window.shows("bad value", RED)

        window.type("uiwl", "7.0")
        window.type("liwl", "6.2 5.8")
        window.press("zone")
        assert "absent.step" in window.says()

        window.type("geometry", SAMPLES / "hull.step")
        window.press("mesh")
        window.says("Reading the hull")
        screen.click(*CANCEL)
        assert "Stopped before the results were written" in window.says("Verdict")
        assert not (project.parent / "out/results.json").exists()

        solve_as_the_command_line_does(window, project, "fail")
        saved = tomllib.loads(project.read_text(encoding="utf-8"))
        assert (saved["ship"]["name"], saved["hull"]["liwl_m"]) == ("@ 100%s & <b>", [6.2, 5.8])
        window.press("report")
        window.says("Opened")
        assert (tmp_path / "url").read_text().strip() == (
            project.parent / "out/report.html"
        ).as_uri()

        project.write_text(project.read_text(encoding="utf-8") + "\n[rules]\n", encoding="utf-8")
        window.shows("out of date", "#808080", pixels=500)
        screen.click(*FILE_MENU)
        screen.click(*QUIT)
        assert window.process.wait(120) == 0


@pytest.mark.slow
@pytest.mark.public_data
def test_from_a_public_hull_to_the_verdict(screen, public, tmp_path):  # noqa: F811
    side = FLAT_SIDE | {"x_m": [48, 49.6], "z_m": [3, 5], "patches": [{"x_m": 48.8, "z_m": 4}]}
    hull = {"unit": "m", "uiwl_m": 6.15, "liwl_m": 4.5}
    ship = {"ice_class": "PC7"}
    project = write_project(tmp_path / "ship", ship=ship, hull=hull, structure=[side])
    with opened(screen, project) as window:
        window.type("geometry", public / "hulls/dtmb5415.stl")
        solve_as_the_command_line_does(window, project, "pass")
    results = json.loads((project.parent / "out/results.json").read_bytes())
    assert results["values"]["hull.displacement"]["value"] == pytest.approx(8596, rel=0.01)


@pytest.mark.parametrize("display", ["", "no display"])
def test_without_a_display_it_says_so(display):
    done = cli("gui", DISPLAY=display)
    assert done.returncode == 2 and "`icebelt run` needs none" in done.stderr


@contextmanager
def scene_of(mesh, folder):
    write_mesh(mesh, folder / mesh.file)
    with gmsh_model("test"):
        yield Scene(folder / mesh.file, describe(mesh))


def view_data(index):
    tag = gmsh.view.getTags()[index]
    _, tags, values, *_ = gmsh.view.getHomogeneousModelData(tag, 0)
    return gmsh.view.option.getString(tag, "Name"), dict(zip(tags, values, strict=True))


def test_areas_are_physical_groups_and_fields_are_views(tmp_path):
    points = np.array([[x, 0, z] for x in range(4) for z in (0, 1)], float)
    cells = np.array([[0, 2, 3, 1], [2, 4, 5, 3], [4, 6, 7, 5]])
    data = {"area": np.array([1, -1, 0]), "shear_utilisation": np.array([0.5, np.nan, 1.002])}
    labels = {"area": {"Bow": "#ff0000", "Mid": "#0000ff"}}
    mesh = ResultMesh(
        "a.vtu", points, "quad", cells, {}, data, title="Hull", frame="ship", labels=labels
    )
    with scene_of(mesh, tmp_path) as scene:
        assert not scene.note(0) and "built-in solver's envelope" in scene.note(1)
        groups = {}
        for _, group in gmsh.model.getPhysicalGroups():
            [tag] = gmsh.model.getEntitiesForPhysicalGroup(2, group)
            [[element]] = gmsh.model.mesh.getElements(2, tag)[1]
            x = gmsh.model.mesh.getBarycenters(3, tag, False, True)[0]
            groups[gmsh.model.getPhysicalName(2, group)] = (
                x,
                element,
                gmsh.model.getColor(2, tag)[:3],
            )
        assert groups == {
            "Mid": (0.5, 1, (0, 0, 255)),
            "Rest of the hull": (1.5, 2, (200, 200, 200)),
            "Bow": (2.5, 3, (255, 0, 0)),
        }
        assert view_data(0) == (
            "Shear utilisation: greatest 1.002; red is over 1",
            {1: 0.5, 3: 1.002},
        )


def test_a_blade_is_its_skin_without_the_nodes_that_are_not_judged(tmp_path):
    bricks = np.concatenate([HEX20 + np.array([0, 0, z]) for z in (1, 3)]).astype(float)
    points, cells = np.unique(bricks, axis=0, return_inverse=True)
    z = points[:, 2]
    nodal = {"judged": (z > 0).astype(np.uint8), "case_1_von_mises_mpa": 100 - 10 * z}
    strain = {"strain": np.array([1.0, 2.0])}
    shape = points, "hexahedron20", cells.reshape(2, 20)
    mesh = ResultMesh("b.vtu", *shape, nodal, strain, title="Blade", frame="shaft")
    with scene_of(mesh, tmp_path) as scene:
        assert view_data(0)[0] == "Von Mises stress, case 1 (MPa): greatest 90"
        assert not scene.note(1)  # a solid's is no membrane stress
        assert [*map(scene.choice_for, ("case_1_von_mises_mpa", "strain", None))] == [1, 2, 0]
        heights = gmsh.model.mesh.getBarycenters(2, -1, False, True)[2::3]
        assert len(heights) == 10 * 6  # faces, and triangles to a face
        assert [*view_data(1)[1].values()] == [1 if height < 2 else 2 for height in heights]


def test_the_window_counts_what_it_has_no_room_for():
    checks = [{"status": status, "text": status} for status in ["fail"] * 6 + ["not_assessed"]]
    done = {"verdict": "fail", "headline": "", "checks": checks, "warnings": [*"abcd"], "notes": []}
    text = "\n".join(line for _, line in verdict_lines(done))
    assert "6 fail, 1 not assessed" in text and "All 4 warnings" in text
