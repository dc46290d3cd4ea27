"""A date, as TOML holds it or as people type it."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import BeforeValidator

from icebelt.project.base import plain

YEARS = range(1900, 2200)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_CURE = "Write it as year-month-day, such as 2027-03-01."


def _date(value: Any) -> date:
    if isinstance(value, date):
        found = {value.date() if isinstance(value, datetime) else value}
    else:
        found = _readings(value) if isinstance(value, str) else set()
    if len(found) > 1:
        both = " or ".join(f"{d.day} {_MONTHS[d.month - 1].title()}" for d in sorted(found))
        raise ValueError(f"{value!r:.80} could be {both}. {_CURE}")
    if not found or min(found).year not in YEARS:
        raise ValueError(f"{value!s:.80} is no date of a ship's. {_CURE}")
    return found.pop()


def _readings(text: str) -> set[date]:
    """The year needs its four digits. Where it comes last, day and month may be either way."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|[t ]\d\d?:.*", "", plain(text))
    words = re.findall(r"[0-9]+|[a-z]+", text)
    named = [k for w in words for k, m in enumerate(_MONTHS, 1) if w[2:] and m.startswith(w)]
    years = [word for word in words if word.isdigit() and len(word) == 4]
    rest = [int(word) for word in words if word.isdigit() and len(word) < 3]
    if len(words) != 3 or len(years) != 1 or len(named + rest) != 2 or not rest:
        return set()
    month, day = named + rest
    found = set()
    for order in [(month, day)] if named or words[0] in years else [(month, day), (day, month)]:
        with suppress(ValueError):
            found.add(date(int(years[0]), *order))
    return found


Date = Annotated[date, BeforeValidator(_date)]
