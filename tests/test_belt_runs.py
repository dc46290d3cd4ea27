"""A belt's bays, solved: confirmed, lost, kept in the cache, and sent to workers."""

import pytest
from belts import STEEL, STRONG, TWO_BAYS, against_long_model, bay_rows, wedge_project
from clusters import cluster  # noqa: F401
from helpers import undrawn, values
from pytest import approx

import icebelt
from icebelt.solver.calculix import run_decks
from icebelt.stages.belt import assess


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    with undrawn():
        return icebelt.run(wedge_project(folder, [TWO_BAYS]), jobs=2), folder / "out"


@pytest.fixture
def first_bay_lost(monkeypatch):
    def failing(bench, task):
        if task[0].x_m[0] == 40:
            raise MemoryError("no room")
        return real(bench, task)

    real = assess._assess
    monkeypatch.setattr(assess, "_assess", failing)


def test_calculix_confirms_the_governing_bay(solved):
    results, out = solved
    direct = [results.checks[f"belt.mid.{id}"] for id in ("web_shear", "flange_stress", "buckling")]
    assert all(check.confirmed for check in direct) and not results.unconfirmed
    assert results.values["belt.mid.bay.1.agreement"].value < 10  # two elements between frames
    pressure = 0.5 * values(results)["load.nonbow.pressure"]
    force = (
        1000
        * pressure
        * values(results)["load.nonbow.width"]
        * values(results)["load.nonbow.height"]
    )
    assert values(results)["belt.mid.bay.1.force"] == approx(force, rel=1e-3)
    assert {check.place.mesh for check in direct} == {"structure-bay-1.vtu"}
    assert all(check.formula for id, check in results.checks.items() if id.startswith("belt.mid."))
    assert [row["Status"] for row in bay_rows(results)] == ["fail", "fail"]
    assert (results.verdict, (out / "decks" / "structure-bay-1-01.frd").is_file()) == ("fail", True)


def test_the_bays_agree_with_one_long_model(tmp_path):
    long = STEEL | {"name": "long", "x_m": [35.2, 49.6]}
    project = wedge_project(tmp_path, [TWO_BAYS], structure=[long])
    results = icebelt.run(project, solver="builtin", jobs=1)
    *_, bays, whole = zip(*against_long_model(results, tmp_path / "out"), strict=True)
    assert len(bays) == 6 and bays == approx(whole, rel=0.05)


def test_a_bay_that_is_lost_is_not_assessed_and_the_other_stands(tmp_path, first_bay_lost):
    results = icebelt.apply_rules(wedge_project(tmp_path, [TWO_BAYS | STRONG]))
    assert [row["Status"] for row in bay_rows(results)] == ["not assessed", "meets the formulas"]
    assert "no room" in results.checks["belt.mid.lost"].reason


def test_a_lost_bay_is_tried_again_and_only_a_changed_belt_is_assessed_anew(tmp_path, monkeypatch):
    def counted(bench, task):
        tried.append(task[0].x_m[0])
        if len(tried) == 1:
            raise MemoryError("no room")
        return real(bench, task)

    real, tried = assess._assess, []
    monkeypatch.setattr(assess, "_assess", counted)
    monkeypatch.setenv("ICEBELT_CACHE", str(tmp_path / "cache"))
    for plate_mm in (20, 20, 21):
        other = {"name": "other", "x_m": [50, 52.4], "plate_mm": plate_mm}
        results = icebelt.apply_rules(wedge_project(tmp_path, [TWO_BAYS, other]))
    assert tried == [40, 42.4, 50, 40, 50]
    assert [results.checks[f"belt.{name}.plate"].capacity for name in ("mid", "other")] == [20, 21]


def test_prepared_decks_do_not_pass(tmp_path):
    results = icebelt.prepare(wedge_project(tmp_path, [{"name": "mid", "x_m": [40, 42.4]}]))
    assert results.checks["belt.mid.web_shear"].status == "not_assessed"
    assert (tmp_path / "out" / "decks" / "structure-bay-1-01.inp").is_file()


def test_a_belt_with_a_lost_bay_is_not_sized(tmp_path, first_bay_lost):
    sizing = {"fixed": ["frames", "web_frames"], "stock_mm": [45]}
    project = wedge_project(tmp_path, [TWO_BAYS | STRONG | {"mesh_mm": 800}], sizing=sizing)
    results = icebelt.size(project, solver="builtin", jobs=1)
    assert [path.name for path in (tmp_path / "out").glob("*.toml")] == ["nearest.toml"]
    assert results.checks["sizing.belt.mid.found"].status == "not_assessed"


@pytest.mark.slow
def test_a_cluster_gives_the_bays_of_a_local_run(tmp_path, cluster, solved):  # noqa: F811
    cluster.add_worker(threads=2)
    project = wedge_project(tmp_path, [TWO_BAYS])
    results = icebelt.run(project, scheduler=cluster.address)
    assert bay_rows(results) == bay_rows(solved[0])


@pytest.mark.slow
def test_prepared_bays_solved_by_hand_give_the_run_s_figures(tmp_path, solved):
    project = wedge_project(tmp_path, [TWO_BAYS])
    icebelt.prepare(project)
    run_decks(sorted((tmp_path / "out" / "decks").glob("*.inp")))
    assert bay_rows(icebelt.check(project)) == bay_rows(solved[0])


@pytest.mark.slow
def test_a_study_runs_a_belt_in_each_of_its_workers(tmp_path, solved):
    wedge_project(tmp_path, [TWO_BAYS])
    (tmp_path / "study.toml").write_text('[grid]\n"belt[mid].plate_mm" = [20, 30]\n')
    thin, thick = icebelt.study(tmp_path, jobs=2).rows
    assert thin["utilisation"] == approx(bay_rows(solved[0])[0]["Buckling"], abs=1e-3)
    plate_t = 2 * 7.85 * 4.8 * 3.8 * 0.01
    assert thick["belt.mass (t)"] - thin["belt.mass (t)"] == approx(plate_t, rel=1e-3)
