"""Lists of tables whose names become part of a result's id."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, Field


def repeated_name(items: Iterable[Any]) -> str | None:
    """The first name that an earlier item has too, in any case."""
    seen = set()
    for item in items:
        if item.name.casefold() in seen:
            return str(item.name)
        seen.add(item.name.casefold())
    return None


def _distinct(items: list[Any]) -> list[Any]:
    if name := repeated_name(items):
        raise ValueError(f"two are called {name!r}. Rename one.")
    return items


Name = Annotated[str, Field(min_length=1, max_length=80)]
Distinct = AfterValidator(_distinct)
