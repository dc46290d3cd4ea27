"""What a bay's checks come to."""

from collections.abc import Callable, Iterable
from typing import Literal

from icebelt.postproc.report_layout import measures_strength
from icebelt.postproc.results import Check
from icebelt.stages.belt.assess import BayResult

State = Literal["pass", "fail", "not assessed", "not strengthened"]
BY_FORMULAS = "meets the formulas"  # all that can be said of a bay before its direct calculation


def severity(check: Check) -> tuple[bool, bool, float]:
    return check.status == "fail", check.status != "pass", round(check.utilisation or 0, 6)


def worst_bay(found: Iterable[BayResult], id: str) -> BayResult:
    return max((each for each in found if id in each.checks), key=lambda b: severity(b.checks[id]))


def check_ids(found: Iterable[BayResult]) -> list[str]:
    return [*dict.fromkeys(id for each in found for id in each.checks)]


def direct_ids(found: Iterable[BayResult]) -> list[str]:
    """Of the direct calculation's checks."""
    checks = (item for each in found for item in each.checks.items())
    return [*dict.fromkeys(id for id, check in checks if check.confirmed is not None)]


def governing(found: BayResult, among: Callable[[Check], bool] = lambda _: True) -> Check | None:
    """The most utilised of a bay's checks of strength, and of any others that fail."""
    counted = [
        check
        for id, check in found.checks.items()
        if among(check)
        and check.utilisation
        and (check.status == "fail" or measures_strength(id, check))
    ]
    return max(counted, key=lambda check: check.utilisation or 0, default=None)


def utilisation(found: BayResult) -> float:
    """NaN where nothing is known."""
    check = governing(found)
    return (check.utilisation if check else None) or float("nan")


def state(found: BayResult) -> State:
    statuses = {check.status for check in found.checks.values()}
    if not found.strengthened:
        return "not strengthened"
    if "fail" in statuses:
        return "fail"
    return "pass" if statuses == {"pass"} and not found.unmodelled else "not assessed"


def numbers(bays: Iterable[int]) -> str:
    """Such as "bays 1 to 3, 7"."""
    runs: list[list[int]] = []
    for number in sorted(set(bays)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    listed = ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"bay{'s' * (not listed.isdigit())} {listed}"
