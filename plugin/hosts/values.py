"""Between the text of a panel's field and the value of a key in the project file."""

import re
from datetime import date
from pathlib import Path
from typing import Any

from icebelt.hosts.form import Field, Value
from icebelt.project.editing import relative, whole
from icebelt.rules.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def shown(field: Field, given: Any, folder: Path) -> Value:
    """A key's value as its field shows it. Paths are whole."""
    if given is None:
        return field.default
    if field.kind in ("flag", "part"):
        return field.kind == "part" or given is True
    items = given if isinstance(given, list) else [given]
    if field.kind == "files":
        return "; ".join(str(whole(str(item), folder)) for item in items)
    return " ".join(map(str, items))


def parsed(field: Field, value: Value, folder: Path) -> Any:
    """What to write for a field; None leaves its key out."""
    if isinstance(value, bool):
        return value
    text = value.strip()
    if not text:
        return None
    if field.kind == "files":
        names = [text] if (folder / text).exists() else [n.strip() for n in text.split(";")]
        files = [relative(whole(name, folder), folder) for name in names if name]
        return files[0] if len(files) == 1 else files
    if field.kind == "date":
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise InputError(f"{text!r} is no date", key=field.key, cure=f"{field.help}.") from None
    if field.kind == "number":
        return _number(field, text)
    if field.kind in ("numbers", "draughts"):  # a comma needs a space, or 7,5 would be two
        numbers = [_number(field, word) for word in re.split(r",?\s+", text.strip("[] "))]
        return numbers[0] if field.kind == "draughts" and len(numbers) == 1 else numbers
    return text


def _number(field: Field, text: str) -> float:
    if not _NUMBER.fullmatch(text):
        cure = "Write decimals with a point, leave out the unit, and put spaces between figures."
        raise InputError(f"{text!r} is not a number", key=field.key, cure=cure)
    return int(text) if text.lstrip("+-").isdigit() else float(text)
