"""How figures, symbols and users' text are written in the report."""

import re
from typing import Any

from markupsafe import Markup, escape

from icebelt.postproc.results import Check

_SUBSCRIPT = re.compile(r"((?<![\w.])[^\W\d_]{1,3}|\))_([^\W_]+(?:[.,]\d+)?)(?![\w])")
_SUPERSCRIPT = re.compile(r"\^(?:\(([^()]*)\)|(-?\d+(?:\.\d+)?|[A-Za-z]\d?))")
_NOT_A_SUBSCRIPT = re.compile("([²³⁴])")  # which count as letters


def figure(value: Any) -> str:
    """Four significant digits, and never an exponent under a million."""
    if value is None:
        return "–"
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1000 <= abs(value) < 1e6 else f"{value + 0:.4g}"


def usage(value: float | None) -> str:
    """A utilisation over 1 never reads as 1.00."""
    if value is None:
        return "–"
    return f"{rounded_usage(value):.3f}" if 1 < value < 1.005 else f"{value:.2f}"


def rounded_usage(value: float) -> float:
    """For a table. One over 1 stays over it."""
    return max(round(value, 3), 1.001) if value > 1 else round(value, 3)


def sides(check: Check) -> tuple[str, str]:
    """Demand and capacity, with as many digits as show that a failure is one."""
    shown = figure(check.demand), figure(check.capacity)
    if check.demand is None or check.capacity is None or check.demand <= check.capacity:
        return shown
    for digits in range(5, 18):
        if shown[0] == shown[1]:
            shown = f"{check.demand:.{digits}g}", f"{check.capacity:.{digits}g}"
    return shown


def symbols(text: str) -> Markup:
    """σ_y and D^0.64 with a subscript and a superscript. A project's key is left as it is."""
    raised = _SUPERSCRIPT.sub(lambda found: f"<sup>{found[1] or found[2]}</sup>", str(escape(text)))
    pieces = _NOT_A_SUBSCRIPT.split(raised)
    return Markup("".join(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", piece) for piece in pieces))


def css_string(text: str) -> Markup:
    """Only letters and digits stand as they are, so nothing can end the string or the style."""
    line = " ".join(text.split())
    escaped = (c if c.isalnum() else f"\\{ord(c):x} " for c in line)
    return Markup(f'"{"".join(escaped)}"')
