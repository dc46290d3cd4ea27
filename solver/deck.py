"""CalculiX input decks."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.solver.cards import about_case, comment
from icebelt.solver.deck_mesh import DeckMesh
from icebelt.solver.deck_model import BEAMS, MOVED, mesh_lines

CASES_PER_DECK = 3  # CalculiX factorises again in every step, so short decks side by side win
BUCKLING_SCALE, BUCKLING_MODES = 0.01, 3
STAMP = "@STAMP@"
_NODE = re.compile(r"\n@(\d+)")  # in a load's line, until `stamped_deck` puts its number there


@dataclass(frozen=True, eq=False)
class Deck:
    """One self-contained input file, with a step for each load case.

    `stamp` is a hash of the model and its loads. It is the deck's heading and part of a set's
    name, so CalculiX copies it into the .frd and the .dat, which ties both to this very deck.
    """

    name: str
    model: FEModel
    cases: Sequence[LoadCase]
    text: str
    stamp: str
    load_scale: float | None = None  # of a buckling deck: its load over the load case's
    nonlinear: bool = False  # it takes long, and may stop converging without that being a fault


def plain_name(name: str) -> str:
    """A name that is safe as a file's and as a set's."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "_", name).strip("_-")[:40]
    if plain != name:  # names that differ must stay different
        plain = f"{plain or 'part'}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"
    return plain


def make_decks(model: FEModel, cases: Sequence[LoadCase]) -> list[Deck]:
    mesh = DeckMesh(model)
    mesh.ties.require_carried(cases)
    body = "\n".join(_model_lines(mesh, ""))
    decks = []
    for number, first in enumerate(range(0, len(cases), CASES_PER_DECK), start=1):
        share = cases[first : first + CASES_PER_DECK]
        steps = (line for case in share for line in _step_lines(mesh, case))
        decks.append(stamped_deck(model, f"{number:02d}", share, [body, *steps]))
    return decks


def buckling_deck(model: FEModel, case: LoadCase, utilisation: float = 1.0) -> Deck:
    """The lowest elastic modes. `utilisation` is an estimate of the load over the critical one.

    CalculiX finds the factors nearest to 1, and skips those well under it without a word. So the
    load is scaled to lie far below any critical one.
    """
    scale = float(f"{BUCKLING_SCALE / max(utilisation, 1):.1g}")
    small = replace(
        case, forces_n=case.forces_n * scale, description=f"{scale:g} times {case.description}"
    )
    steps = [
        *load_lines(small, f"*BUCKLE\n{BUCKLING_MODES}, 1e-7, 40, 2000"),
        "*NODE FILE, OUTPUT=2D\nU\n*END STEP",
    ]
    return replace(
        stamped_deck(model, "buckle", [case], [*model_lines(model), *steps]), load_scale=scale
    )


def stamped_deck(
    model: FEModel, suffix: str, cases: Sequence[LoadCase], lines: Sequence[str]
) -> Deck:
    ids = model.node_numbers.ids
    text = _NODE.sub(lambda node: f"\n{ids[int(node[1])]}", "\n".join([*lines, ""]))
    stamp = hashlib.sha256(text.encode()).hexdigest()[:16].upper()
    return Deck(
        f"{plain_name(model.name)}-{suffix}", model, cases, text.replace(STAMP, stamp), stamp
    )


def model_lines(model: FEModel, plasticity: str = "") -> Iterator[str]:
    """`plasticity` is the cards that follow each material's *ELASTIC.

    The RF of the set HELD_ and the stamp, with the loads on all other nodes, add up to zero.
    """
    return _model_lines(DeckMesh(model), plasticity)


def _model_lines(mesh: DeckMesh, plasticity: str) -> Iterator[str]:
    yield comment(f"{mesh.model.name}, written by icebelt. Units: mm, N, MPa.")
    yield f"*HEADING\nicebelt {STAMP}"
    yield from mesh_lines(mesh, f"HELD_{STAMP}", plasticity)


def load_lines(case: LoadCase, procedure: str) -> Iterator[str]:
    """They are for `stamped_deck`, which gives the nodes their numbers."""
    yield from ("**", *map(comment, about_case(case)))
    yield f"*STEP\n{procedure}\n*CLOAD, OP=NEW"  # without OP=NEW, the last step's loads stay on
    for node, force in zip(case.nodes.tolist(), case.forces_n.round(4).tolist(), strict=True):
        yield from (f"@{node}, {i}, {part:.10g}" for i, part in enumerate(force, 1) if part)


def _step_lines(mesh: DeckMesh, case: LoadCase) -> Iterator[str]:
    yield from load_lines(case, "*STATIC")
    yield f"*NODE PRINT, NSET=HELD_{STAMP}\nRF"
    if len(mesh.printed):
        yield f"*NODE PRINT, NSET={MOVED}\nU"
    if mesh.model.is_shell:
        # The .frd averages shell stresses across junctions; the .dat has each element's own.
        yield "*NODE FILE, OUTPUT=2D\nU"
        if len(mesh.model.judged_cells):
            yield "*EL PRINT, ELSET=JUDGED, GLOBAL=YES\nS"
        if len(mesh.judged):
            yield f"*EL PRINT, ELSET={BEAMS}, GLOBAL=NO\nS"
    else:
        yield "*NODE FILE\nU\n*EL FILE\nS, NOE"
    yield "*END STEP"
