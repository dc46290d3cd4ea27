"""What a second command takes from the cache, and what it makes anew."""

import os
import shutil
from functools import partial

import pytest
from exchange import ccx
from helpers import BLADE, FLAT_SIDE, SHIP, fake_program, rewrite, undrawn, write_project
from model_files import grillage, write_inp
from shapes import helical_blade, save, wedge_hull

import icebelt
from icebelt import InputError
from icebelt.doctor import _cache
from icebelt.output import Output
from icebelt.solver import calculix
from icebelt.solver.builtin import LinearSolver

SIDE = FLAT_SIDE | {"edges": "fixed", "x_m": [0, 3.2], "patches": [{"x_m": 1.6, "z_m": 1}]}
NAME = "structure-side"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A side and a blade that have been run once: their folder, with `cache` in it, and results."""
    folder = tmp_path_factory.mktemp("first")
    blade = BLADE | {"geometry": save(folder / "blade.stl", helical_blade()), "unit": "m"}
    blade |= {"mesh_refinement": 0.3, "convergence": False}
    path = write_project(folder, structure=[SIDE], propeller=blade)
    with pytest.MonkeyPatch.context() as patch, undrawn():
        patch.setenv("ICEBELT_CACHE", str(folder / "cache"))
        return folder, icebelt.run(icebelt.load(path))


class User:
    """Runs commands with a cache of its own, and notes what the last one solved and said."""

    def __init__(self, folder, monkeypatch):
        self.out, self.cache = folder / "out", folder / "cache"
        self.solved, self.said = set(), []
        monkeypatch.setenv("ICEBELT_CACHE", str(self.cache))
        monkeypatch.setattr("icebelt.stages.reporting.explorer_html", lambda *_: "")
        start, factorise = calculix._start, LinearSolver.__init__

        def started(program, deck):
            self.solved.add(f"ccx {deck.stem.rpartition('-')[0]}")
            return start(program, deck)

        def factorised(solver, model):
            self.solved.add(model.name)
            factorise(solver, model)

        monkeypatch.setattr(calculix, "_start", started)
        monkeypatch.setattr(LinearSolver, "__init__", factorised)

    def run(self, project, command=icebelt.run, **options):
        self.solved, self.said = set(), []
        return command(project, self.out, progress=lambda *a: self.said.append(a[0]), **options)

    @property
    def replayed(self):
        return self.said == ["From the cache: everything, since nothing has changed"]


@pytest.fixture
def user(tmp_path, monkeypatch):
    return User(tmp_path, monkeypatch)


@pytest.fixture
def project(first, user):
    shutil.copytree(first[0] / "cache", user.cache)
    return icebelt.load(first[0])


def files(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    names = (path for path in paths if path.parts[0] != "previous" and path.name[0] != ".")
    return {name: (folder / name).read_bytes() for name in names}


def test_an_unchanged_run_gives_the_same_files_and_solves_nothing(first, project, user):
    for _ in ("into a new folder", "and over its own results"):
        assert user.run(project) == first[1]
        assert user.replayed and not user.solved
        assert files(user.out) == files(first[0] / "out")
    assert (user.out / "previous" / "results.json").exists()
    assert user.run(project, icebelt.check).checks == first[1].checks


def test_a_lost_file_is_made_anew_from_what_is_left(first, project, user):
    kept = {path: path.read_bytes() for path in user.cache.glob("file-*")}
    results = (first[0] / "out" / "results.json").read_bytes()
    (path,) = (path for path, data in kept.items() if data.endswith(results))
    path.write_bytes(kept[path].replace(b"pass", b"fail"))
    assert user.run(project) == first[1]
    assert not user.replayed and not user.solved
    assert f"From the cache: the sweep of {SIDE['name']}" in user.said


def test_a_change_to_the_propeller_does_not_solve_the_hull(first, project, user):
    project.propeller.speed_rpm = 120
    checks = user.run(project).checks
    assert user.solved == {"blade", "ccx blade"}
    assert checks["blade.static"].demand < first[1].checks["blade.static"].demand
    assert checks["structure.side.web_shear"] == first[1].checks["structure.side.web_shear"]


def test_a_change_to_the_hull_does_not_solve_the_propeller(first, project, user):
    project.structure[0].plate_mm = 21
    checks = user.run(project).checks
    assert user.solved == {NAME, f"ccx {NAME}"}
    assert checks["blade.static"] == first[1].checks["blade.static"]


def test_another_calculix_solves_again(project, user, tmp_path, monkeypatch):
    project.propeller = None
    user.run(project)
    assert not user.solved
    wrapper = fake_program(tmp_path / "ccx", f'exec "{calculix.find_ccx()}" "$@"')
    monkeypatch.setenv("ICEBELT_CCX", str(wrapper))
    user.run(project)
    assert user.solved == {f"ccx {NAME}"}
    monkeypatch.setenv("ICEBELT_CCX", str(tmp_path / "absent"))
    assert user.run(project).unconfirmed


def test_results_that_calculix_cut_short_are_not_kept(user, tmp_path, monkeypatch):
    project, full = icebelt.load(write_project(tmp_path, structure=[SIDE])), tmp_path / "full"
    script = f'"{calculix.find_ccx()}" "$@"; [ -e "{full}" ] && truncate -s 900 "$2.dat"; exit 0'
    monkeypatch.setenv("ICEBELT_CCX", str(fake_program(tmp_path / "ccx", script)))
    monkeypatch.chdir(tmp_path)
    full.touch()
    with pytest.raises(icebelt.IcebeltError):
        user.run(project)
    full.unlink()
    assert user.run(project).checks["structure.side.web_shear"].confirmed
    assert user.solved == {f"ccx {NAME}"}


def test_a_replay_leaves_the_users_files_alone(project, user):
    project.propeller = None
    user.run(project)
    user.run(project, icebelt.prepare)
    deck = user.out / "decks" / f"{NAME}-01.inp"
    text = deck.read_text()
    deck.write_text(f"{text}** mine\n")
    with pytest.raises(InputError, match=r"-01\.inp: icebelt did not write it"):
        user.run(project)
    assert deck.read_text().endswith("** mine\n")

    user.out = user.out.with_name("by hand")
    user.run(project, icebelt.prepare)
    frd = ccx(user.out / "decks" / deck.name)
    solved = frd.stat().st_mtime_ns
    assert not user.run(project).unconfirmed
    assert not user.replayed and frd.stat().st_mtime_ns == solved
    (user.out.parent / "taken").mkdir()
    (mine := user.out.parent / "taken" / f"{NAME}.vtu").write_text("mine")
    with pytest.raises(InputError, match="icebelt did not write it"):
        icebelt.run(project, mine.parent)
    assert mine.read_text() == "mine" and not (mine.parent / "results.json").exists()


def test_a_folder_that_another_command_wrote_in_meanwhile_is_not_kept(user, tmp_path):
    project = icebelt.load(write_project(tmp_path, structure=[SIDE]))

    def other(doing, *_):
        if doing.startswith("Drawing"):
            Output(user.out).write("other.csv", "")

    icebelt.run(project, user.out, solver="builtin", progress=other)
    replayed = [bool(user.run(project, solver="builtin") and user.replayed) for _ in range(2)]
    assert replayed == [False, True]


def test_a_sweep_is_kept_by_its_loads_and_not_by_its_name(user, tmp_path):
    ship = SHIP | {"ice_class": "IA", "engine_power_kw": 9000}
    side = FLAT_SIDE | {"area": "midbody", "x_m": [0, 1.6], "z_m": [0, 1], "patches": None}
    project = icebelt.load(write_project(tmp_path, ship=ship, structure=[side]))
    run = partial(user.run, project, solver="builtin")
    run()
    project.structure[0].name = project.ship.name = "renamed"
    kept = run()
    assert not user.solved
    assert run(cache=False) == kept and user.solved
    for section, key, value in (
        (project.ship, "engine_power_kw", 9500),
        (project.rules, "buckling_safety_factor", 1.3),
        (project.structure[0], "yield_mpa", 315),
    ):
        setattr(section, key, value)
        run()
        assert user.solved, key


def test_a_hull_file_or_a_border_that_has_changed_misses(user, tmp_path):
    hull = {"geometry": save(tmp_path / "hull.stl", wedge_hull()), "unit": "m", "uiwl_m": 6}
    side = FLAT_SIDE | {"area": None, "x_m": [40, 41.6], "z_m": [4, 6]}
    side["patches"] = [{"x_m": 40.8, "z_m": 5}]
    path = write_project(tmp_path, hull=hull | {"liwl_m": 5}, structure=[side])
    project = icebelt.load(path)
    run = partial(user.run, project, solver="builtin")
    known = run()
    project.hull.liwl_m = 4.9  # the same mesh and the same loads, in other areas
    run()
    assert user.solved
    project.hull.liwl_m, before = 5, hull["geometry"].stat()
    save(hull["geometry"], wedge_hull() * [1, 1.1, 1])
    os.utime(hull["geometry"], ns=(before.st_atime_ns, before.st_mtime_ns))
    breadth = user.run(project, icebelt.apply_rules).values["hull.breadth"].value
    assert breadth == pytest.approx(1.1 * known.values["hull.breadth"].value)


def test_a_file_that_a_model_includes_counts(user, tmp_path):
    (tmp_path / "parts").mkdir()
    model = write_inp(tmp_path / "parts" / "side.inp", grillage(300), "mm")
    (tmp_path / "main.inp").write_text("*INCLUDE, INPUT=parts/all.inp\n")
    (tmp_path / "parts" / "all.inp").write_text("*INCLUDE, INPUT=side.inp\n")
    own = {"name": "own", "model": "main.inp", "unit": "mm", "thickness": "net", "outboard": "-y"}
    own |= {"area": "Mi", "yield_mpa": 355, "x_m": [2.4, 4.8], "z_m": [2, 4]}
    project = icebelt.load(write_project(tmp_path, structure=[own]))
    rules = partial(user.run, project, icebelt.apply_rules)
    known = rules()
    assert rules() == known and user.replayed
    rewrite(model, b"*NODE", b"*Node")
    assert rules().inputs["side.inp"] != known.inputs["side.inp"]
    shutil.copy(model, tmp_path)
    with pytest.raises(InputError, match="could be"):
        rules()


def test_pictures_without_opengl_are_drawn_again(user, tmp_path, monkeypatch):
    drawn = []

    def draw(pictures, path_of):
        drawn.append([path_of(picture.file).write_text(str(len(drawn))) for picture in pictures])
        return len(drawn) > 1

    monkeypatch.setattr("icebelt.postproc.pictures.draw", draw)
    project = icebelt.load(write_project(tmp_path, structure=[SIDE]))
    warned = ["plainer" in str(user.run(project, solver="builtin").warnings) for _ in range(2)]
    project.ship.name = "Renamed"
    user.run(project, solver="builtin")
    assert (warned, len(drawn)) == ([True, False], 2)
    assert {path.read_text() for path in user.out.glob("*.png")} == {"1"}


def test_a_cache_that_is_off_or_cannot_be_written(user, tmp_path, monkeypatch):
    project = icebelt.load(write_project(tmp_path))
    known = user.run(project, icebelt.apply_rules, cache=False)
    assert not user.cache.exists()
    user.cache.write_text("a file")
    assert user.run(project, icebelt.apply_rules) == known and not _cache().works
    user.cache.unlink()
    user.run(project, icebelt.apply_rules)
    assert _cache().detail == f"0 of 2000 MB, in {user.cache}"
    monkeypatch.setenv("ICEBELT_CACHE", "off")
    assert user.run(project, icebelt.apply_rules) == known and not user.replayed
