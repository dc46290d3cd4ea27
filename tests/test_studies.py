import csv
import json
import shutil
import tomllib

import openpyxl
import pytest
from clusters import cluster, until  # noqa: F401
from helpers import FLAT_SIDE, SAMPLES, SHIP, cli, fake_program, toml, write_project
from pytest import approx

import icebelt
from icebelt import InputError, Results
from icebelt.samples import copy_sample
from icebelt.studies import plots, work
from icebelt.studies.cases import named_from
from icebelt.studies.graphs import graphs_of
from icebelt.studies.outcome import Outcome
from icebelt.studies.parcel import Mirror, Packer
from icebelt.studies.plan import read_plan

CLASS, PLATE = "ship.ice_class", "structure[side].plate_mm"
SPACING, MASS = "structure[side].frames.spacing_mm", "structure.side.mass (t)"
DRAW = plots.draw


@pytest.fixture(autouse=True)
def _without_plots(monkeypatch):
    monkeypatch.setattr(plots, "draw", lambda *given: given[-1].touch())


def write_study(folder, sections=None, **keys):
    write_project(folder, **(sections or {"structure": [FLAT_SIDE]}))
    path = folder / "study.toml"
    path.write_text("".join(f"{k} = {toml(v)}\n" for k, v in keys.items()), encoding="utf-8")
    return path


def study(folder, sections=None, command="rules", **keys):
    return icebelt.study(write_study(folder, sections, command=command, **keys), jobs=1)


def column(table, heading):
    return [row[heading] for row in table.rows]


def project_of(table, number, name="project.toml"):
    return icebelt.load(table.folder / table.rows[number]["folder"] / name)


def test_a_grid_gives_the_rule_loads_of_each_class(tmp_path):
    grid = {CLASS: ["PC5", "PC7"], PLATE: [10, 30]}
    table = study(tmp_path, grid=grid, columns=["load.nonbow.force", "structure.side.plate"])
    assert table.folder == tmp_path / "out" / "study"
    assert (column(table, CLASS), column(table, PLATE)) == (["PC5"] * 2 + ["PC7"] * 2, [10, 30] * 2)
    forces = [360 * crushing * 12**0.64 for crushing in (3.10, 3.10, 1.80, 1.80)]
    assert column(table, "load.nonbow.force (kN)") == approx(forces)
    assert column(table, "verdict") == ["fail", "incomplete"] * 2
    thin, thick = column(table, "structure.side.plate (utilisation)")[:2]
    assert thin == approx(3 * thick) and table.rows[0]["utilisation"] == thin
    assert table.rows[0]["worst check"] == "structure.side.plate"
    assert table.exit_status == 1 and table.warnings == []


def test_listed_cases_keys_that_vary_together_and_keys_left_out(tmp_path):
    sides = [FLAT_SIDE, FLAT_SIDE | {"name": "a.b [c]", "plate_mm": 22}]
    steel = {"structure[*].yield_mpa": [235, 355], "structure[*].grade": ["E", "EH36"]}
    cases = [
        {"name": "as built"},
        {"structure[a.b [c]]": {"plate_mm": 25, "web_frames": {}}, "ship": {"ice_class": "PC6"}},
        {"structure[side].stringers": {"z_m": [1.0], "profile": "T 400x14/120x16"}},
    ]
    table = study(tmp_path, {"structure": sides}, case=cases, together=[steel])
    assert column(table, "name") == ["as built", "as built", "2", "2", "3", "3"]
    assert column(table, "structure[a.b [c]].plate_mm") == [22, 22, 25, 25, 22, 22]
    assert column(table, "structure[a.b [c]].web_frames")[2] == "not given"
    assert column(table, CLASS)[1:3] == ["PC5", "PC6"]
    first, second = project_of(table, 2).structure
    assert (first.plate_mm, first.yield_mpa, first.grade) == (20, 235, "E")
    assert (second.plate_mm, second.yield_mpa, second.web_frames) == (25, 235, None)
    assert project_of(table, 5).structure[0].stringers.z_m == [1.0]
    assert "error" not in column(table, "verdict")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"grid": {"ship.iceclass": ["PC5"]}}, "ship.iceclass: .* mean `ship.ice_class`"),
        ({"grid": {"structure[sid].plate_mm": [9]}}, r"mean `structure\[side\].plate_mm`"),
        ({"case": [{"structure[side].frame.spacing_mm": 9}]}, r"side\].frames.spacing_mm`"),
        ({"case": [{"structure[side].stringer": {}}]}, r"side\].stringers`"),
        ({"grid": {"structure[side].frames": [{"profil": "x"}]}}, "frames.profile`"),
        ({"case": [{"structure[side].patches": [{"xm": 1}]}]}, "patches.xm: .* mean `x_m`"),
        ({"grid": {"structure.plate_mm": [9]}}, "does not say which structure"),
        ({"grid": {"belt[bow].plate_mm": [9]}}, "no list of `belt`"),
        ({"grid": {f"{PLATE}.x": [9]}}, r"mean `structure\[side\].plate_mm`"),
        ({"grid": {"ship..name": [9]}}, "it is not a key"),
        ({"grid": {PLATE: 9}}, "not a list of values"),
        ({"grid": {PLATE: [9, 9]}}, "has 9 twice"),
        ({"grid": {PLATE: [9], "structure[*].plate_mm": [8]}}, "sets it too"),
        ({"grid": {PLATE: [*range(101)], SPACING: [*range(100)]}}, "10100 cases"),
        ({"together": [{PLATE: [9, 10], CLASS: ["PC5"]}]}, "has 1 values, and .* has 2"),
        ({"case": [{"name": "a"}, {"name": "a"}]}, "two cases have it"),
        ({"grid": {PLATE: [9]}, "plot": [{"x": "plate_mm", "y": "mass"}]}, r"plot\[1\].x: "),
        ({"gird": {}}, "gird: .* mean `grid`"),
        ({"command": "prepare"}, "command: .* 'rules', 'run' or 'size'"),
        ({"project": "none.toml"}, "project: there is no file"),
        ({"ship": SHIP}, "it is a project"),
        ({}, "nothing is varied"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(tmp_path, keys, words):
    with pytest.raises(InputError, match=f"study.toml: .*{words}"):
        icebelt.study(write_study(tmp_path, **keys))
    assert not (tmp_path / "out").exists()


def test_an_invalid_case_is_a_row_and_users_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.setattr(plots, "draw", DRAW)
    names = ["=1+1", "<script>$\\frac$", "../lost"]
    cases = [{PLATE: 20}, {PLATE: 2}, {"hull.geometry": "none.stl"}]
    cases = [case | {"name": name} for case, name in zip(cases, names, strict=True)]
    table = study(tmp_path, case=cases, columns=["load.nonbow.forse"])
    assert column(table, "verdict") == ["incomplete", "error", "error"]
    assert table.rows[1]["note"].startswith(f"{PLATE}: 2 is not valid")
    assert "none.stl: it cannot be read" in table.rows[2]["note"]
    assert table.exit_status == 2 and "mean `load.nonbow.force`" in table.warnings[0]
    assert all(folder.count("/") == 1 for folder in column(table, "folder"))
    with (table.folder / "study.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'=1+1", *names[1:]]
    head, *rows = openpyxl.load_workbook(table.folder / "study.xlsx")["Cases"].rows
    assert [cell.value for cell in head] == table.columns
    assert (rows[0][1].value, rows[0][1].data_type, rows[1][2].value) == ("=1+1", "s", 2)
    assert json.loads((table.folder / "study.json").read_text())["rows"] == table.rows
    page = (table.folder / "study.html").read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page and "image/png;base64,iVBOR" in page


def test_a_line_joins_only_cases_that_differ_in_nothing_else_and_each_shows_its_verdict(tmp_path):
    from matplotlib.figure import Figure

    plan = read_plan(write_study(tmp_path, grid={CLASS: ["PC7", "PC5"], PLATE: [20, 10]}))
    found = [("pass", 0.5), ("fail", 1.5), ("incomplete", 0.7), ("error", None)]
    outcomes = [Outcome(verdict, utilisation=usage) for verdict, usage in found]
    by_class, by_plate = graphs_of(plan, outcomes)
    assert by_class.series == {"20": [0, 2], "10": [1, 3]}
    assert by_plate.series == {"PC7": [0, 1], "PC5": [2, 3]}
    axes, ((label, usage),) = Figure().add_subplot(), by_plate.panels.items()
    assert plots._panel(axes, by_plate, label, usage, outcomes) >= {"fail", "no figure"}
    signs = {line.get_marker(): line.get_xydata().tolist() for line in axes.lines}
    assert (signs["o"], signs["X"], signs["^"]) == ([[20, 0.5]], [[10, 1.5]], [[20, 0.7]])


def test_a_stopped_study_resumes_and_a_failed_case_is_tried_again(tmp_path, monkeypatch):
    def stop(_, done, total):
        if done == 2:
            raise KeyboardInterrupt

    def calculate(context, output):
        if context.project.structure[0].plate_mm == 21:
            raise icebelt.SolverError("no luck")
        real(context, output)

    path, real = write_study(tmp_path, command="rules", grid={PLATE: [20, 21, 22]}), work.calculate
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(work, "calculate", calculate)
        icebelt.study(path, tmp_path / "o", jobs=1, progress=stop)
    rows = json.loads((tmp_path / "o" / "study.json").read_text())["rows"]
    assert [row["verdict"] for row in rows] == ["incomplete", "error", "not run"]
    table = icebelt.study(path, tmp_path / "o", jobs=1)
    assert table.reused == 1 and table.exit_status == 0
    assert table.rows == icebelt.study(path, tmp_path / "fresh", jobs=1).rows
    assert icebelt.study(path, tmp_path / "o", jobs=1, cache=False).reused == 0


def test_a_case_is_used_again_only_while_nothing_behind_it_has_changed(tmp_path, monkeypatch):
    grid = {PLATE: [20, 21]}
    first = study(tmp_path, grid=grid)
    assert study(tmp_path, grid={PLATE: [19, 20, 21]}, columns=["load.nonbow.force"]).reused == 2
    results = first.folder / first.rows[0]["folder"] / "results.json"
    results.write_text(results.read_text().replace('"PC5"', '"PC1"'))
    assert study(tmp_path, grid=grid).reused == 1 and Results.read(results).ice_class == "PC5"
    other = {"structure": [FLAT_SIDE | {"yield_mpa": 235}]}
    changed = study(tmp_path, other, grid=grid)
    assert changed.reused == 0 and changed.rows[0]["utilisation"] > first.rows[0]["utilisation"]
    monkeypatch.setattr(work, "_calculix", lambda _: "another version")
    assert study(tmp_path, other, grid=grid).reused == 0
    invalid = study(tmp_path, {"structure": [FLAT_SIDE | {"area": "Mi"}]}, grid={CLASS: ["IA"]})
    assert column(invalid, "verdict") == ["error"]


def test_a_solver_that_fails_leaves_its_log_and_no_old_results(tmp_path, monkeypatch):
    done = study(tmp_path, command="run", solver="builtin", grid={PLATE: [20]})
    assert (done.rows[0]["verdict"], done.rows[0]["confirmed"]) == ("pass", "no")
    ccx = fake_program(tmp_path / "ccx", "echo '*ERROR out of luck'")
    monkeypatch.setenv("ICEBELT_CCX", str(ccx))
    table = study(tmp_path, command="run", solver="calculix", grid={PLATE: [20]})
    folder = table.folder / table.rows[0]["folder"]
    (log,) = folder.glob("decks/*.log")
    assert table.exit_status == 3 and f" {log}" in table.rows[0]["note"]
    assert "out of luck" in log.read_text() and not (folder / "results.json").exists()


def test_no_foreign_file_is_overwritten(tmp_path):
    path = write_study(tmp_path, command="rules", grid={PLATE: [20]})
    (tmp_path / "study.csv").write_text("mine")
    with pytest.raises(InputError, match=r"study\.csv: icebelt did not write it"):
        icebelt.study(path, tmp_path)
    assert (tmp_path / "study.csv").read_text() == "mine"


def own_model(folder, include):
    """The sample's model, whose nodes are in a file of their own."""
    text = (SAMPLES / "side.bdf").read_text()
    head, mark, bulk = text.partition("BEGIN BULK\n")
    (folder / "parts").mkdir(parents=True)
    (folder / "parts" / "Bulk.bdf").write_text(bulk.replace("ENDDATA", ""))
    (folder / "ship").mkdir()
    (folder / "ship" / "side.bdf").write_text(f"{head}{mark}INCLUDE '{include}'\nENDDATA\n")
    sections = tomllib.loads((SAMPLES / "model.toml").read_text())
    return write_study(folder / "ship", sections, command="rules", grid={CLASS: ["PC5"]})


@pytest.mark.parametrize("whole", [False, True], ids=["relative", "whole path"])
def test_included_files_travel_and_count_as_inputs(tmp_path, whole):
    home = tmp_path / "home"
    path = own_model(home, home / "parts/Bulk.bdf" if whole else "..\\parts\\bulk.bdf")

    def packed():
        plan = read_plan(path)
        packer = Packer(plan.project_file, plan.project_text)
        return packer.pack(plan.cases[0], home / "out"), packer.contents

    parcel, contents = packed()
    with (home / "parts/Bulk.bdf").open("a") as file:
        file.write("$ changed\n")
    assert packed()[0].inputs != parcel.inputs
    if whole:
        with pytest.raises(InputError, match="does not include the same files"):
            Mirror(tmp_path / "same disk", parcel, contents).unpack()
    shutil.rmtree(home)
    project = icebelt.load(Mirror(tmp_path / "worker", parcel, contents).unpack())
    assert icebelt.apply_rules(project).inputs["Bulk.bdf"] == parcel.inputs[1][0][1]


def test_a_file_on_another_drive_keeps_its_whole_path(tmp_path, monkeypatch):
    def no_way(*_):
        raise ValueError

    (blade := tmp_path / "blade.csv").write_text("content")
    keys = {"geometry": "blade.csv", "blades": 4, "speed_rpm": 140, "material": "CU3"}
    sections = {"propeller": keys | {"proof_mpa": 245, "tensile_mpa": 590}}
    plan = read_plan(write_study(tmp_path, sections, grid={CLASS: ["PC5"]}))
    monkeypatch.setattr("os.path.relpath", no_way)
    packer = Packer(plan.project_file, plan.project_text)
    parcel = packer.pack(plan.cases[0], tmp_path / "out")
    assert named_from(tmp_path / "out", blade) == str(blade) and f'"{blade}"' in parcel.text
    mirror = Mirror(tmp_path / "worker", parcel, packer.contents)
    (sent,) = icebelt.load(path := mirror.unpack()).propeller.geometry
    assert sent != blade and sent.read_text() == "content"
    assert mirror.at_home(path.read_text()) == parcel.text


def test_a_sizing_study_sends_its_catalogue_and_brings_back_valid_projects(tmp_path):
    (tmp_path / "studies").mkdir()
    (stock := tmp_path / "studies" / "stock.csv").write_text("profile\nT 300x14/100x16\n")
    sizing = {"fixed": ["web_frames"], "stock_mm": [6, 18, 30]}
    project = write_project(tmp_path, structure=[FLAT_SIDE], sizing=sizing)
    project.write_text(f"# my comment\n{project.read_text()}")
    cases = [{PLATE: 30, "sizing.catalogue": "stock.csv"}]
    keys = {"project": "..", "command": "size", "solver": "builtin", "case": cases}
    path = stock.with_name("a.toml")
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in keys.items()))
    table = icebelt.study(path)
    sized = project_of(table, 0, "sized.toml")
    assert sized.sizing.catalogue.samefile(stock) and "# my comment" in sized.path.read_text()
    assert sized.structure[0].plate_mm == table.rows[0][f"sized {PLATE}"] == 18
    assert table.rows[0]["verdict"] == "pass" and f"Sizing changed {PLATE}" in table.warnings[0]


def test_a_study_on_a_real_scheduler_survives_the_loss_of_a_worker(tmp_path, cluster):  # noqa: F811
    """Once the study has begun, its files are moved away, so no worker can read them by path."""

    def progress(doing, done, _):
        if doing.startswith("Waiting") and not workers:
            home.rename(tmp_path / "away")
            workers.extend(cluster.add_worker() for _ in range(2))
        if doing == "Cases" and done == 1:
            until(lambda: any(workers[0].children()) and busy(workers[0]))
            workers[0].kill()

    def busy(worker):
        folder = worker.children()[0].cmdline()[-1]
        return any(cluster.temporary.joinpath(folder).glob("icebelt-*"))

    home, workers = tmp_path / "home", []
    home.mkdir()
    shutil.copy(SAMPLES / "blade.csv", home)
    blade = {"geometry": "blade.csv", "blades": 4, "speed_rpm": 140, "mesh_refinement": 0.3}
    blade |= {"material": "CU3", "proof_mpa": 245, "tensile_mpa": 590, "convergence": False}
    grid = {CLASS: ["PC7", "PC5", "PC3"], PLATE: [14, 20]}
    sections = {"structure": [FLAT_SIDE], "propeller": blade}
    path = write_study(home, sections, solver="builtin", grid=grid, columns=["blade.static"])
    table = icebelt.study(path, tmp_path / "out", scheduler=cluster.address, progress=progress)
    assert workers[0].wait() == -9 and workers[1].poll() is None
    (tmp_path / "away").rename(home)
    project = icebelt.load(home)
    for row in table.rows:
        project.ship.ice_class, project.structure[0].plate_mm = row[CLASS], row[PLATE]
        options = icebelt.pipeline.Options("builtin", report=False)
        direct = icebelt.pipeline.execute("run", project, tmp_path / "direct", options, None)
        usage = {id: check.utilisation for id, check in direct.checks.items()}
        assert (row["verdict"], row["confirmed"]) == (direct.verdict, "no")
        assert row["utilisation"] == approx(max(usage.values()), rel=1e-9)
        assert row["utilisation"] == approx(usage[row["worst check"]], rel=1e-9)
        assert row[MASS] == approx(direct.values["structure.side.mass"].value, rel=1e-9)
        assert row["blade.static (utilisation)"] == approx(usage["blade.static"], rel=1e-9)
        found = {id: check.utilisation for id, check in table.results(row).checks.items()}
        assert found == approx(usage, rel=1e-9)
    assert len(table.rows) == 6 and {"pass", "fail"} <= set(column(table, "verdict"))
    assert icebelt.study(path, tmp_path / "out", scheduler=cluster.address).reused == 6


def test_the_command_with_local_workers(tmp_path):
    write_study(tmp_path, command="rules", grid={PLATE: [10, 20, 1]})
    done = cli("study", tmp_path, "--jobs", 2, "-o", tmp_path / "o")
    assert done.returncode == 2 and "3 cases: 1 fail, 1 incomplete, 1 error" in done.stdout
    assert f"Case 3: {PLATE}: 1 is not valid" in done.stdout
    assert str(tmp_path / "o" / "study.html") in done.stdout
    assert all(line.startswith(("Reading", "Cases")) for line in done.stderr.splitlines())


def test_the_sample_is_a_valid_study(tmp_path):
    plan = read_plan(copy_sample("study", tmp_path).with_name("study.toml"))
    assert [case.shown[CLASS] for case in plan.cases] == ["PC7", "PC6", "PC5", "PC4"]


@pytest.mark.slow
def test_the_sample_needs_more_steel_for_a_higher_class(tmp_path):
    table = icebelt.study(copy_sample("study", tmp_path).parent)
    assert {(row["verdict"], row["confirmed"]) for row in table.rows} == {("pass", "yes")}
    assert column(table, MASS) == sorted(set(column(table, MASS)))


@pytest.mark.slow
def test_full_reports_and_the_size_command(tmp_path):
    table = study(tmp_path, command="run", reports=True, grid={PLATE: [20]})
    folder = table.folder / table.rows[0]["folder"]
    assert table.rows[0]["confirmed"] == "yes" and list(folder.glob("decks/*.frd"))
    assert (folder / "report.html").is_file() and (folder / "structure-side.vtu").is_file()
    done = cli("size", tmp_path, "--solver", "builtin")
    assert done.returncode == 0 and f"Sized project: {tmp_path}/out/sized.toml" in done.stdout
