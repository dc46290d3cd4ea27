"""Load steps, as Abaqus and CalculiX read them."""

import re
from collections.abc import Callable, Iterator, Sequence

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.solver.cards import about_case, comment
from icebelt.solver.export.common import about_loads, own_units


def comments(*texts: str) -> list[str]:
    return [*map(comment, texts)]


def _quoted(label: str) -> str:
    """An instance's name, as Abaqus wants one with blanks or signs. It never holds a quote."""
    instance, _, number = label.rpartition(".")
    plain = re.fullmatch(r"([A-Za-z][\w-]*)?", instance, re.ASCII)
    return label if plain else f'"{instance}".{number}'


def includes(
    model: FEModel, cases: Sequence[LoadCase], stamp: str, abaqus: bool
) -> dict[str, list[str]]:
    """By the end of each file's name: all the steps, and each case's forces alone."""
    numbers, force_n = model.node_numbers, own_units(model)[1]

    def label(node: int) -> str:
        return _quoted(numbers.label(node)) if abaqus else str(numbers.ids[node])

    head = comments(*about_loads(model, stamp))
    if model.node_axes:
        head += comments("A node with axes of its own (*TRANSFORM) is loaded along those.")
    how = comments("Include this at the end of your deck, after your supports.")
    files = {"-loads.inc": [*head, *how, *steps(model, cases, label, force_n, abaqus)]}
    for case in cases:
        how = comments("Include this inside a step of your own.", *about_case(case))
        files[f"-case-{case.name}.inc"] = [*head, *how, *_forces(model, case, label, force_n)]
    return files


def steps(
    model: FEModel,
    cases: Sequence[LoadCase],
    label: Callable[[int], str],
    force_n: float,
    abaqus: bool,
) -> Iterator[str]:
    for case in cases:
        yield from ("**", *comments(*about_case(case)))
        yield f"*STEP, NAME=ICE-{case.name}" if abaqus else "*STEP"
        yield "*STATIC\n*DLOAD, OP=NEW"  # without OP=NEW, an earlier step's loads stay on
        yield from ["*DSLOAD, OP=NEW"] * abaqus
        yield from _forces(model, case, label, force_n)
        if abaqus:
            yield "*OUTPUT, FIELD\n*NODE OUTPUT\nU, RF\n*ELEMENT OUTPUT, DIRECTIONS=YES"
            yield "S, SF" if len(model.beams) else "S"
        else:
            yield "*NODE FILE, OUTPUT=3D, GLOBAL=YES\nU\n*EL FILE, OUTPUT=3D, GLOBAL=YES\nS, NOE"
        yield "*END STEP"


def _forces(
    model: FEModel, case: LoadCase, label: Callable[[int], str], force_n: float
) -> Iterator[str]:
    yield "*CLOAD, OP=NEW"
    for node, force in zip(case.nodes.tolist(), case.forces_n, strict=True):
        own = model.node_axes[node] @ force if node in model.node_axes else force
        parts = enumerate((own.round(4) / force_n).tolist(), start=1)
        yield from (f"{label(node)}, {axis}, {part:.10g}" for axis, part in parts if part)
