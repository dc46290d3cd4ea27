"""Settings that come from the environment."""

import math
import os

from icebelt.rules.errors import InputError


def seconds(name: str, default: float) -> float:
    text = os.environ.get(name) or str(default)
    try:
        found = float(text)
    except ValueError:
        found = math.nan
    if not found >= 0:
        raise InputError(f"{text!r} is not valid", key=name, cure="Give seconds, or inf.")
    return found
