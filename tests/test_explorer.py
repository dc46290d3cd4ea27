"""The report's 3D view, in Chromium with software WebGL, against the .vtu files beside it."""

import io
import re
import shutil

import meshio
import numpy as np
import pytest
from helpers import BLADE, FLAT_SIDE, apply_rules, undrawn, write_project
from matplotlib.image import imread
from playwright.sync_api import sync_playwright
from pytest import approx
from shapes import TAN_GAMMA, helical_blade, save, wedge_hull

import icebelt
from icebelt.postproc import explorer
from icebelt.postproc.explorer_faces import Faces
from icebelt.postproc.results import Check, Place, Results
from icebelt.postproc.scene import ResultMesh

NAME = '</script><b>&amp; "side"'
SIDE = f"structure.{NAME}"
WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A trimmed hull, a side whose frames fail, and a blade."""
    folder = tmp_path_factory.mktemp("explorer")
    side = FLAT_SIDE | {"name": NAME, "x_m": [50, 51.6], "z_m": [4, 6], "area": None}
    side |= {"frames": {"spacing_mm": 400, "profile": "T 200x10/80x12"}}
    side |= {"patches": [{"x_m": 50.8, "z_m": 5}, {"x_m": 50.6, "z_m": 4.6}]}
    hull = {"geometry": save(folder / "hull.stl", wedge_hull()), "unit": "m"}
    hull |= {"uiwl_m": [7, 6], "liwl_m": 5, "aft_perpendicular_m": 0}
    blade = BLADE | {"geometry": save(folder / "blade.stl", helical_blade()), "unit": "m"}
    blade |= {"mesh_refinement": 0.3, "convergence": False}
    ship = {"ice_class": "PC5"}
    path = write_project(folder, ship=ship, hull=hull, structure=[side], propeller=blade)
    with undrawn():
        return folder / "out", icebelt.run(icebelt.load(path), solver="builtin")


@pytest.fixture(scope="module")
def browser():
    assert shutil.which("chromium"), "the tests need Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=WEBGL)


class Reader:
    def __init__(self, browser, path, script="", **options):
        self.page = page = browser.new_page(viewport={"width": 900, "height": 640}, **options)
        self.faults, self.fetched = [], []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", lambda request: self.fetched.append(request.url))
        page.add_init_script(script)
        page.goto(path.as_uri())

    def wait(self, state="ready"):
        self.page.evaluate("document.getElementById('explorer').scrollIntoView()")
        self.page.wait_for_selector("#explorer:is([data-state=ready], [data-state=failed])")
        assert self.page.get_attribute("#explorer", "data-state") == state, self.text("status")

    def choose(self, **labels):
        for name, label in labels.items():
            self.page.select_option(f"#explorer-{name}", label=label)
            self.wait()

    def tick(self, name):
        self.page.click(f"#explorer-{name}")
        self.wait()

    def turn(self):
        box, mouse = self.page.locator("#explorer-plot").bounding_box(), self.page.mouse
        mouse.move(box["x"] + 200, box["y"] + 200)
        mouse.down()
        mouse.move(box["x"] + 230, box["y"] + 210, steps=2)
        mouse.up()
        mouse.wheel(0, -100)
        self.page.wait_for_timeout(500)

    def show(self, id):
        ids = self.page.eval_on_selector_all("[data-place]", "all => all.map(b => b.dataset.place)")
        self.page.locator("[data-place]").nth(ids.index(id)).click()
        self.wait()

    def text(self, name):
        return self.page.inner_text(f"#explorer-{name}")

    def labels(self):
        return self.page.locator("#explorer-plot .annotation-text").all_text_contents()

    def tip(self):
        """Where plotly's first label points, in the window."""
        return self.page.evaluate(
            """() => {
                const line = document.querySelector("#explorer-plot .annotation-arrow-g path");
                const [x, y] = line.getAttribute("d").split("L")[1].split(",").map(Number);
                const box = line.ownerSVGElement.getBoundingClientRect();
                return [box.left + x, box.top + y];
            }"""
        )

    def pick(self, x, y):
        """The panel's rows, by their headings."""
        self.page.mouse.click(x, y)
        self.wait()
        return self.page.eval_on_selector_all(
            "#explorer-pick dl",
            """all => Object.fromEntries(all.map(list => [list.previousSibling.textContent,
                Object.fromEntries([...list.children].map(row =>
                    [...row.children].map(cell => cell.textContent)))]))""",
        )

    def picture(self):
        box = self.page.locator("#explorer-plot").bounding_box()
        return imread(io.BytesIO(self.page.screenshot(clip=box)))[..., :3]


@pytest.fixture(scope="module")
def opened(browser, solved):
    reader = Reader(browser, solved[0] / "report.html")
    reader.wait()
    return reader


@pytest.fixture
def reader(opened):
    yield opened
    assert opened.faults == []
    assert len([url for url in opened.fetched if not url.startswith("data:")]) == 1


def number(text):
    return float(text.split()[0])


def point(text):
    return np.array(text.removesuffix(" m").split(", "), float)


def figures(value):
    return approx(float(f"{value:.4g}"), rel=1e-9)


def test_without_webgl_or_scripts_the_report_stands(browser, solved):
    path = solved[0] / "report.html"
    plain = Reader(browser, path, "HTMLCanvasElement.prototype.getContext = () => null")
    plain.wait("failed")
    still = Reader(browser, path, java_script_enabled=False)
    assert "no WebGL" in plain.text("status") and "needs JavaScript" in still.text("status")
    for reader in (plain, still):
        assert "fail" in reader.page.inner_text("#verdict").lower() and reader.faults == []
        assert not reader.page.is_visible("#explorer-plot")
        reader.page.close()


def test_a_report_without_a_mesh_has_no_library(tmp_path):
    apply_rules(tmp_path, structure=[FLAT_SIDE])
    assert 'id="explorer' not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def sheet(count):
    """A square of shells 0.1 m wide, in y = 0."""
    x, z = np.indices((count + 1, count + 1)).reshape(2, -1) / 10
    first = np.arange((count + 1) ** 2).reshape(count + 1, -1)[:-1, :-1].reshape(-1, 1)
    return np.c_[x, 0 * x, z], first + np.array([0, count + 1, count + 2, 1])


@pytest.mark.slow
def test_extreme_values_and_loose_points_read_back(browser, tmp_path):
    values = {"a_utilisation": 1 + 1e-9, "b_utilisation": 1, "c_mpa": -123456.7, "d_mm": 9.99996e-8}
    values |= {"e": 0, "f": np.nan, "node_id": 99_999_999}
    data = {name: np.full(3, value) for name, value in values.items()}
    shape = np.eye(3), "triangle", np.empty((0, 3), int)
    mesh = ResultMesh("points.vtu", *shape, data, title="Blade", frame="shaft")
    place = Place(mesh="points.vtu", point_m=(0, 0, 1))
    check = Check(unit="", status="not_assessed", clause="", label="<i>A</i>", place=place)
    results = Results(command="run", ship="", ice_class="PC5", checks={"a": check})
    page = f'<meta charset="utf-8"><a data-place="a">a</a>{explorer.explorer_html(results, [mesh])}'
    (tmp_path / "page.html").write_text(page, encoding="utf-8")
    reader = Reader(browser, tmp_path / "page.html")
    reader.show("a")
    assert reader.labels()[0] == "<i>A</i>: not assessed"
    assert reader.pick(*reader.tip())["Nearest node"] == {
        "A utilisation": "1.001 ×",
        "B utilisation": "1",
        "C": "-123500 MPa",
        "D": "1.000e-7 mm",
        "E": "0",
        "Node": "99999999",
        "x, y, z": "0.000, 0.000, 1.000 m",
    }
    assert reader.faults == []
    reader.page.close()


def test_a_large_model_keeps_its_assessed_part_and_says_what_is_left_out():
    points, cells = sheet(450)
    assessed = (np.abs(points[cells].mean(axis=1)[:, ::2] - 10) < 5).all(axis=1)
    noise = np.random.default_rng(1).random((30, len(cells)))
    data = {f"case_{k}_von_mises_mpa": 300 * row for k, row in enumerate(noise)}
    labels = {"part": {"not judged": "#888888", "plating": "#cccccc"}}
    data["part"] = assessed.astype(int)
    mesh = ResultMesh(
        "a.vtu", points, "quad", cells, {}, data, title="A", frame="ship", labels=labels
    )
    html = explorer.explorer_html(Results(command="run", ship="", ice_class="PC5"), [mesh])
    assert len(html) < 9e6 and "of 202,500 faces are drawn" in html
    kept = Faces.of(mesh).at_most(20_000, np.empty((0, 3)))
    assert assessed[kept.cells].sum() == assessed.sum() and kept.centres.max() < 17.2
    fewer = Faces.of(mesh).at_most(100, np.array([[12, 0, 12]]))
    assert np.abs(fewer.centres - [12, 0, 12]).max() < 0.6 and "higher values" in fewer.note


def test_a_fine_hull_is_simplified_within_the_distance_that_it_states():
    points, quads = sheet(100)
    cells = np.r_[quads[:, :3], quads[:, [0, 2, 3]], [[0, 0, 0]]]
    data, labels = {"area": (points[cells, 0].mean(axis=1) > 5).astype(int)}, {"area": {}}
    mesh = ResultMesh(
        "a.vtu", points, "triangle", cells, {}, data, title="Hull", frame="ship", labels=labels
    )
    assert len(Faces.of(mesh).cells) == 20_000  # a sliver welded to a point is not drawn as one
    faces = Faces.of(mesh).at_most(2000, np.empty((0, 3)))
    stated, x = float(re.search(r"up to (\S+) m", faces.note)[1]), points[faces.corners, 0]
    fore = data["area"][faces.cells] == 1
    assert 500 < len(faces.cells) <= 2000
    assert x[fore].min() >= 5 - stated and x[~fore].max() <= 5 + stated


@pytest.mark.slow
def test_buckling_and_nonlinear_checks_are_placed_on_their_meshes(tmp_path):
    side = FLAT_SIDE | {"x_m": [0, 0.8], "z_m": [0, 1], "web_frames": None, "mesh_mm": 400}
    side |= {"patches": [{"x_m": 0.4, "z_m": 0.5, "width_m": 0.4, "pressure_mpa": 1}]}
    side |= {"name": "a side", "eigen_buckling": True, "nonlinear": True}
    rules = {"nonlinear_increment": 0.25, "overload_factor": 1}
    results = icebelt.run(icebelt.load(write_project(tmp_path, structure=[side], rules=rules)))
    mode, left = (
        results.checks[f"structure.a side.{name}"]
        for name in ("eigen_buckling", "permanent_set_normal")
    )
    mesh = meshio.read(tmp_path / "out" / mode.place.mesh)
    peak = np.linalg.norm(mesh.point_data["buckling_mode"], axis=1).argmax()
    assert mode.place.point_m == approx(mesh.points[peak])
    assert {"part", "member", "case_1_permanent_set_mm"} <= {
        *results.meshes[left.place.mesh].fields
    }
    x = float(re.search(r"x = (\S+) m", left.where)[1])
    assert left.place.point_m == approx((x, 0, 0.5), abs=0.01) and left.place.case == "1"
    assert (mode.place.field, left.place.field) == ("buckling_mode", "case_1_permanent_set_mm")
    for place in (check.place for check in results.checks.values() if check.confirmed):
        assert place is None or place.field in results.meshes[place.mesh].fields


# These share one page. They come last, since it keeps Chromium busy while it is open.


def test_the_hull_has_its_areas_waterlines_and_structures(solved, reader):
    lines = {o.name: np.array(o.points_m) for o in solved[1].meshes["hull-areas.vtu"].outlines}
    x, y, z = lines["UIWL"].T
    assert z == approx(7 - x / 100, abs=1e-3) and (x.min(), x.max()) == approx((0, 100), abs=0.05)
    assert y[(x > 25) & (x < 80)] ** 2 == approx(64) and y.min() < 0 < y.max()
    assert lines["LIWL"][:, 0].max() == approx(100 - 1 / TAN_GAMMA, abs=0.05)
    assert (*lines[NAME].min(axis=0), *lines[NAME].max(axis=0)) == (50, -8, 4, 51.6, -8, 6)
    reader.choose(model="Hull", view="From starboard")
    assert reader.labels() == ["UIWL", "LIWL", NAME]
    assert "Mi, AF 0.50" in reader.text("legend")
    rows, columns = np.nonzero(np.ptp(reader.picture(), axis=2) > 0.3)  # the areas' hues
    belt_m = 7 + 1  # its top, at the transom: Annex 1, Fig. 1.2.3-1
    assert np.ptp(columns) / np.ptp(rows) == approx(103.5 / belt_m, rel=0.1)
    assert reader.pick(*reader.tip() + np.array([30, 0]))["Picked"]["Hull area"] == "Mi, AF 0.50"


def test_a_check_shows_its_place_and_a_click_there_its_values(solved, reader):
    out, results = solved
    check = results.checks[f"{SIDE}.flange_stress"]
    reader.show(f"{SIDE}.flange_stress")
    assert reader.page.locator("#explorer-model :checked").inner_text() == f"Structure {NAME}"
    assert reader.page.input_value("#explorer-case") == check.place.case
    assert reader.labels() == [f"Flange stress: utilisation {check.utilisation:.2f}, fail"]
    mesh = meshio.read(out / check.place.mesh)
    data = {name: values[0] for name, values in mesh.cell_data.items()}
    usage = data["flange_stress_utilisation"]
    assert f"Over the limit of 1: {(usage > 1).sum()} elements" in reader.text("legend")
    assert "built-in solver's envelope" in reader.text("legend")
    over = "document.getElementById('explorer-plot').data.find(trace => trace.name == 'over')"
    crosses = reader.page.evaluate(f"{over}.z.filter(z => z !== null)")
    heights = mesh.points[mesh.cells[0].data[usage > 1], 2].mean(axis=1)
    assert np.sort(np.reshape(crosses, (-1, 8)).mean(axis=1)) == approx(np.sort(heights), abs=1e-3)

    found = reader.pick(*reader.tip())
    (cell,) = np.flatnonzero(data["element_id"] == int(found["Picked"]["Element"]))
    centre = mesh.points[mesh.cells[0].data[cell]].mean(axis=0)
    assert point(found["Picked"]["x, y, z"]) == approx(centre, abs=1e-3)
    assert centre == approx(check.place.point_m, abs=0.11)  # half an element
    assert found["Picked"]["Member"] in check.where
    assert number(found["Picked"]["Flange stress utilisation"]) == figures(usage[cell])
    most = np.nanmax(usage[data["member"] == data["member"][cell]])
    assert found["Largest in this member"]["Flange stress utilisation"] == f"{most:.4g} ×"
    case, prefix = found[f"Load case {check.place.case}"], f"case_{check.place.case}"
    assert case["Von Mises stress"] == f"{data[f'{prefix}_von_mises_mpa'][cell]:.4g} MPa"
    node = mesh.point_data["node_id"] == int(found["Nearest node"]["Node"])
    moved = np.linalg.norm(mesh.point_data[f"{prefix}_displacement_mm"][node])
    assert number(case["Displacement"]) == figures(moved)


def test_each_control_changes_the_picture(reader):
    reader.choose(model=f"Structure {NAME}")
    pictures = [reader.picture()]
    for change in (
        lambda: reader.choose(field="Von Mises stress, MPa", case="1"),
        lambda: reader.choose(case="2"),
        lambda: reader.tick("lines"),
        lambda: reader.tick("around"),
        lambda: reader.tick("plating"),
        lambda: reader.choose(view="From outboard"),
        reader.turn,
    ):
        change()
        pictures.append(reader.picture())
        assert (np.abs(pictures[-1] - pictures[-2]).max(axis=2) > 0.05).mean() > 0.005
    reader.choose(field="Displacement, mm")  # the reader's own view outlasts a change of field
    white = [picture.min(axis=2) > 0.95 for picture in (pictures[-1], reader.picture())]
    assert (white[0] != white[1]).mean() < 0.02
    assert re.search(r"case 2\n.* mm", reader.text("legend"))
    assert not reader.page.locator("#explorer b").count()


def test_the_blade_is_coloured_as_its_legend_says(solved, reader):
    out, results = solved
    check, mesh = results.checks["blade.static"], meshio.read(out / "blade.vtu")
    reader.show("blade.static")
    assert reader.text("legend").startswith("Static utilisation")
    found = reader.pick(*reader.tip())["Nearest node"]
    assert point(found["x, y, z"]) == approx(check.place.point_m, abs=1e-3)
    assert number(found["Static utilisation"]) == figures(check.utilisation)

    reader.choose(field="Radius r/R")
    picture, box = reader.picture(), reader.page.locator("#explorer-plot").bounding_box()
    row, column = picture.shape[0] // 2 + 20, picture.shape[1] // 2 - 40
    found = reader.pick(box["x"] + column, box["y"] + row)["Nearest node"]
    node = np.linalg.norm(mesh.points - point(found["x, y, z"]), axis=1).argmin()
    assert number(found["Radius r/R"]) == figures(mesh.point_data["radius"][node])
    keys = reader.page.eval_on_selector_all(
        ".explorer-key", "all => all.map(key => [key.firstChild.style.background, key.innerText])"
    )
    colours = np.array([re.findall(r"\d+", colour) for colour, _ in keys], float) / 255
    low, high = keys[np.linalg.norm(colours - picture[row, column], axis=1).argmin()][1].split("to")
    assert float(low) - 0.03 <= mesh.point_data["radius"][node] <= float(high) + 0.03


def test_a_formula_check_is_placed_on_its_span(solved, reader):
    check = solved[1].checks[f"{SIDE}.frame_modulus"]
    x, low, high = map(float, re.findall(r"\d+\.\d+", check.where))
    assert check.place.point_m == approx((x, -8, (low + high) / 2), abs=0.15)
    reader.show(f"{SIDE}.frame_modulus")
    assert check.where in reader.text("pick") and reader.text("legend").startswith("Part")


def test_it_is_left_out_of_print(reader):
    reader.page.emulate_media(media="print")
    shown = reader.page.is_visible("#explorer")
    reader.page.emulate_media(media="screen")
    assert not shown and reader.page.is_visible("#explorer")
