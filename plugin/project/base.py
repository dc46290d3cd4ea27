"""What the sections of a project file share."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
)

from icebelt.meshing.limits import LIST_ITEMS

Axis = Literal["+x", "-x", "+y", "-y", "+z", "-z"]
Unit = Literal["m", "cm", "mm", "in", "ft"]
LONGEST_PATH, LONGEST_NAME = 1000, 255
LEAST_FIGURE = 1e-6  # of a key that must be above zero


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, validate_assignment=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _as_typed(cls, value: Any, check: Callable[[Any], Any], info: ValidationInfo) -> Any:
        """What holds for every key: a choice in any case, no flag for a count, no endless list."""
        choices, whole = _kind_of(cls, str(info.field_name))

        def chosen(item: Any) -> Any:
            return choices.get(plain(item).strip(), item) if isinstance(item, str) else item

        if isinstance(value, list | dict) and len(value) > LIST_ITEMS:
            raise ValueError(f"it holds over {LIST_ITEMS:,} items. Leave some out.")
        if choices:
            value = [*map(chosen, value)] if isinstance(value, list) else chosen(value)
        return check(_no_flag(value) if whole else value)


@cache
def _kind_of(section: type[Section], key: str) -> tuple[dict[str, str], bool]:
    """A key's choices by their plain spelling, and whether it is a whole number."""

    def leaves(annotation: Any) -> Iterator[Any]:
        inner = get_args(annotation)[: 1 if get_origin(annotation) is Annotated else None]
        yield from (leaf for each in inner for leaf in leaves(each)) if inner else [annotation]

    found = [*leaves(section.model_fields[key].annotation)]
    return {plain(leaf): leaf for leaf in found if isinstance(leaf, str)}, int in found


def plain(text: str) -> str:
    """In small letters, and without a Japanese keyboard's full-width ones."""
    return unicodedata.normalize("NFKC", text).lower().replace("−", "-")


def spelt(choices: Iterable[str], aliases: Mapping[str, str] | None = None) -> BeforeValidator:
    """Take a choice whatever its case, spaces and hyphens."""

    def fold(text: str) -> str:
        return re.sub(r"[\s_-]", "", plain(text))

    names = {choice: choice for choice in choices} | dict(aliases or {})
    known = {fold(name): choice for name, choice in names.items()}

    def choose(value: Any) -> Any:
        if isinstance(value, str) and fold(value) in known:
            return known[fold(value)]
        choices = ", ".join(dict.fromkeys(known.values()))
        raise ValueError(f"{value!r:.80} is not known. Use one of {choices}.")

    return BeforeValidator(choose)


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("true or false is not a number. Give a number.")
    return value


def _file(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path):
        raise ValueError('this is no file name. Write "model.bdf", say.')
    return _in_folder(value, info)


def _paths(value: Any, info: ValidationInfo) -> Any:
    files = [value] if isinstance(value, str | Path) else value
    if (
        not isinstance(files, list)
        or not files
        or not all(isinstance(f, str | Path) for f in files)
    ):
        raise ValueError('this is no file name. Write "hull.igs", or a list of such.')
    return [_in_folder(file, info) for file in files]


def _in_folder(file: str | Path, info: ValidationInfo) -> Path:
    """A path that is given relative to the project file."""
    folder = (info.context or {}).get("folder", Path())
    path = Path(name := str(file).replace("\\", "/"))
    long = len(name) > LONGEST_PATH or any(
        len(os.fsencode(part)) > LONGEST_NAME for part in path.parts
    )
    if long or not name.strip() or min(name) < " ":
        raise ValueError(f"{name!r:.80} is no file name. Write one, with / between its folders.")
    return (folder / path).absolute()


def _not_tiny(value: float) -> float:
    if value < LEAST_FIGURE:
        raise ValueError(f"{value:g} is too small. Give it in the unit that ends its name.")
    return value


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if not pair[0] < pair[1]:
        raise ValueError(f"{list(pair)} does not rise. Put the lower figure first.")
    return pair


Number = Annotated[float, BeforeValidator(_no_flag)]
Positive = Annotated[Number, Field(gt=0), AfterValidator(_not_tiny)]
Scale = Annotated[Positive, Field(le=10_000)]
ShipMetres = Annotated[Number, Field(ge=-1000, le=1000)]  # a place in the ship frame
FileMetres = Annotated[Number, Field(ge=-100_000, le=100_000)]  # along a file's own axis
Reach = Annotated[Positive, Field(le=1000)]  # in metres, along the ship
Surface = Annotated[Positive, Field(le=100_000)]  # in m²
SetNumber = Annotated[int, Field(gt=0, lt=10**9)]
Spacing = Annotated[Number, Field(ge=100, le=20_000)]
Thickness = Annotated[Number, Field(ge=4, le=200)]
Yield = Annotated[Number, Field(ge=150, le=1000)]
File = Annotated[Path, BeforeValidator(_file)]
Files = Annotated[list[Path], BeforeValidator(_paths)]
Rising = AfterValidator(_rising)
Range = Annotated[tuple[ShipMetres, ShipMetres], Rising]
