"""What the writers share: the stamp, the user's units and axes, and spare numbers."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from itertools import count

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.rules.arrays import Floats

NET = "These loads belong on a model in net scantlings, with the corrosion additions deducted."
_LABELS = {"name", "clause", "description", "judged", "element_sets", "node_sets", "source"}


def fingerprint(model: FEModel, cases: Sequence[LoadCase]) -> str:
    """A hash of all that the results depend on."""
    digest = hashlib.sha256()
    for part in _parts([model, model.node_numbers, model.element_numbers, cases]):
        digest.update(part)
    return f"icebelt-{digest.hexdigest()[:16].upper()}"


def _parts(value: object) -> Iterator[bytes]:
    if is_dataclass(value):
        value = [getattr(value, f.name) for f in fields(value) if f.name not in _LABELS]
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _parts(item)
        yield b";"
    elif value is None or isinstance(value, str):
        yield repr(value).encode()
    else:  # rounded, so that another machine finds the same
        yield (np.asarray(value, float).round(4) + 0.0).astype("<f4").tobytes()


def own_units(model: FEModel) -> tuple[float, float]:
    """The user's units of length and force, in mm and N."""
    return (model.source.length_mm, model.source.force_n) if model.source else (1.0, 1.0)


def about_loads(model: FEModel, stamp: str) -> list[str]:
    length, force = own_units(model)
    return [
        f"Ice loads on {model.name}. Stamp {stamp}.",
        f"The unit of length is {length:g} mm, and the unit of force {force:g} N.",
        *[NET] * model.is_shell,
    ]


def by_axes(model: FEModel, nodes: Sequence[int]) -> list[tuple[Floats | None, list[int]]]:
    """Those nodes, in groups with the same axes of their own. None stands for x, y and z."""
    groups: dict[bytes, tuple[Floats | None, list[int]]] = {}
    for node in nodes:
        axes = model.node_axes.get(node)
        key = b"" if axes is None else (axes.round(10) + 0.0).tobytes()
        groups.setdefault(key, (axes, []))[1].append(node)
    return list(groups.values())


def spare_numbers(model: FEModel) -> Iterator[int]:
    """For elements that the user's model does not have."""
    taken = [tie.number for ties in (model.springs, model.rigids) for tie in ties]
    return count(max([int(model.element_numbers.ids.max()), *taken]) + 1)
