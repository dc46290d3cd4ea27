"""From a demand and a capacity to a status, and from the statuses to the verdict."""

import pytest

from icebelt.postproc.results import Results, figures_of
from icebelt.rules.scantling import Requirement
from icebelt.stages.context import Context


def results(*checks, **fields):
    """Each check is a demand and a doubt, against a capacity of 200."""
    found = Results(command="run", ship="", ice_class="PC5", **fields)
    for id, (demand, doubt) in enumerate(checks):
        found.check(str(id), demand, 200, "MPa", "", "", doubt=doubt)
    return found


PASS, FAIL, DOUBTED = (150, ""), (250, ""), (150, "Why")


@pytest.mark.parametrize(
    ("demand", "doubt", "status"),
    [(200, "", "pass"), (200.001, "", "fail"), (200, "Why", "not_assessed"), (201, "Why", "fail")],
)
def test_a_check_passes_up_to_its_capacity_and_a_doubt_only_stops_a_pass(demand, doubt, status):
    check = results((demand, doubt)).checks["0"]
    assert (check.status, check.utilisation, check.reason) == (status, demand / 200, doubt)


@pytest.mark.parametrize("demand", [float("nan"), float("inf")])
def test_what_is_no_number_is_never_recorded(demand):
    with pytest.raises(ValueError, match="finite"):
        results((demand, ""))


@pytest.mark.parametrize(
    ("checks", "pending", "verdict"),
    [
        ([PASS, PASS], [], "pass"),
        ([PASS, FAIL, DOUBTED], ["more"], "fail"),
        ([PASS, DOUBTED], [], "incomplete"),
        ([PASS], ["more"], "incomplete"),
        ([], [], "incomplete"),
    ],
)
def test_the_verdict(checks, pending, verdict):
    assert results(*checks, pending=pending).verdict == verdict


def test_a_check_that_was_not_made_leaves_the_verdict_incomplete():
    found = results(PASS)
    found.not_assessed("other", "MPa", "", "", "It needs more.")
    assert (found.verdict, found.checks["other"].utilisation) == ("incomplete", None)


def test_one_unconfirmed_check_marks_the_results():
    found = results(PASS, PASS, PASS)
    found.checks["0"].confirmed = True
    assert not found.unconfirmed
    found.checks["1"].confirmed = False
    assert found.unconfirmed


def test_a_warning_is_given_once():
    found = results()
    for text in "aba":
        found.warn(text)
    assert found.warnings == ["a", "b"]


def test_a_working_is_shown_without_what_its_formula_says():
    found = results()
    found.value("t", 2, "mm", "", "", {"formula": "2·s", "other formula": "3·s", "s": 2})
    found.values["t"].formula = "t = 2·s"
    assert figures_of(found.values["t"]) == {"other formula": "3·s", "s": 2}


@pytest.mark.parametrize(
    ("spans", "governing"),
    [([PASS, (190, "")], 1), ([(190, ""), DOUBTED], 1), ([FAIL, DOUBTED, (240, "Why")], 2)],
)
def test_of_many_spans_a_failure_governs_and_then_a_doubt(spans, governing):
    context = Context(None, results(), print)
    asked = [Requirement("id", "", demand, 200, "", "", doubt=doubt) for demand, doubt in spans]
    context.require("part", [(r, f"span {k}") for k, r in enumerate(asked)])
    assert context.results.checks["part.id"].where == f"span {governing}"
