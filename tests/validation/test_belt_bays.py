"""The sample's belt: its bays against one long model, and the whole of it to a verdict."""

import pytest
from belts import against_long_model, bay_rows

import icebelt
from icebelt.samples import copy_sample

pytestmark = pytest.mark.slow


def test_the_bays_of_a_curved_shoulder_agree_with_one_long_model(tmp_path, compare):
    """The long model's patch stays inside it, so it goes on for a bay at each end."""
    project = icebelt.load(copy_sample("belt", tmp_path))
    belt = project.belt[2].model_copy(update={"area": None, "x_m": (72, 80)})
    long = belt.bay("long", (70, 82)).model_copy(update={"sweep_past_ends": False})
    project.belt, project.structure = [belt], [long]
    results = icebelt.run(project, solver="builtin")
    worst = {}
    for bay, title, own, whole in against_long_model(results, tmp_path / "out"):
        worst[title] = max(worst.get(title, (-1,)), (abs(own / whole - 1), bay, own, whole))
    assert len(worst) == 3
    for title, (_, _, own, whole) in worst.items():
        compare(f"{title}, the bay of four that is furthest from one long model", own, whole, 0.05)


@pytest.mark.pictures
def test_the_whole_belt_runs_to_the_verdict_that_the_sample_states(tmp_path):
    results = icebelt.run(icebelt.load(copy_sample("belt", tmp_path)))
    short = {id for id, check in results.checks.items() if check.status != "pass"}
    assert short == {"belt.coverage", "belt.stern.unmodelled", "belt.bow.unmodelled"}
    assert results.verdict == "incomplete" and not results.unconfirmed
    assert all(row["Status"] == "pass" for row in bay_rows(results) if 2 <= row["From x, m"] < 100)
