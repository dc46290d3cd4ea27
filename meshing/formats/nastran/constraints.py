"""Supports, rigid elements and multipoint constraints."""

from collections import defaultdict
from itertools import takewhile

import numpy as np

from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.nastran.cards import Bulk
from icebelt.meshing.formats.nastran.grids import components, freedom
from icebelt.meshing.formats.nastran.sets import listed
from icebelt.meshing.formats.numbering import Nodes, stacked
from icebelt.meshing.formats.table import Row, is_integer
from icebelt.meshing.formats.ties import ENFORCED, Freedom, averaged, equation
from icebelt.meshing.model import Equation, Rigid, Support
from icebelt.rules.errors import InputError


def _chosen_cards(
    bulk: Bulk, names: tuple[str, ...], selected: frozenset[int], ledger: Ledger
) -> list[Row]:
    """The cards of the one set in use. With none selected, that is the file's only one."""
    kind, cards, unions = names[0], defaultdict(list), defaultdict[int, list[int]](list)
    for card in bulk.rows(*names):
        cards[card.integer(0)].append(card)
    for card in bulk[f"{kind}ADD"]:
        unions[card.integer(0)] += [
            card.integer(at) for at in range(1, len(card.fields)) if card.text(at)
        ]
    outermost = unions.keys() | (cards.keys() - {n for some in unions.values() for n in some})
    choices, key = sorted(selected or outermost), "spc" if kind == "SPC" else "model"
    if len(choices) > 1:
        numbers = ", ".join(str(number or "none") for number in choices)
        problem = f"{ledger.path.name} has several {kind} sets ({numbers}), and only one can apply"
        cure = "Give `spc`, its number." if kind == "SPC" else "Select one for all the subcases."
        raise InputError(problem, key=key, cure=cure)
    if choices and not selected:
        ledger.notes.append(
            f"The file selects no {kind} set, so its only one, {choices[0]}, is used."
        )
    used = [n for number in choices if number for n in unions.get(number, [number])]
    for number in used:
        if number not in cards:
            have = ", ".join(map(str, sorted(cards.keys() | unions.keys()))) or "none"
            problem = f"{ledger.path.name} has no {' or '.join(names)} cards in set {number}"
            raise InputError(problem, key=key, cure=f"Its sets are: {have}.")
    if idle := sorted(cards.keys() - set(used)):
        ledger.notes.append(f"{kind} sets not selected, and not used: {', '.join(map(str, idle))}.")
    return [card for number in dict.fromkeys(used) for card in cards[number]]


def read_supports(
    bulk: Bulk, nodes: Nodes, selected: frozenset[int], ledger: Ledger
) -> list[Support]:
    held = defaultdict(list)
    cards = _chosen_cards(bulk, ("SPC", "SPC1"), selected, ledger)
    for card in [*cards, *bulk["SPCD"]]:
        name = f"SPC {card.integer(0)}"
        if card.place.card == "SPC1":
            rows = listed(card, 2, nodes.index)
            ledger.note_if_idle(rows, card.place)
            held[name, components(card.text(1), card.place)].append(rows)
            continue
        for at in (1, 4) if card.words(4) else (1,):
            if card.real(at + 2, 0.0):
                ledger.refuse(card.place, ENFORCED)
            if card.place.card == "SPC":
                rows = nodes.index.rows([card.integer(at)], card.place)
                held[name, components(card.text(at + 1), card.place)].append(rows)
    return [Support(name, np.unique(stacked(rows)), axes) for (name, axes), rows in held.items()]


def read_rigids(bulk: Bulk, nodes: Nodes, ledger: Ledger) -> list[Rigid]:
    rigids = []
    for card in bulk["RBE2"]:
        fields = list(takewhile(lambda text: "." not in text, card.fields))  # up to ALPHA
        if len(card.words(len(fields))) > 2:
            raise card.place.error("its nodes must be whole numbers")
        leader = nodes.index.row(card.integer(1), card.place)
        followers = np.unique(listed(Row(fields, card.place), 3, nodes.index))
        rigids.append(_rigid(card, leader, followers.tolist(), card.text(2)))
    for card in bulk["RBAR"]:
        ends = nodes.index.rows([card.integer(1), card.integer(2)], card.place).tolist()
        leads, follows = ([card.text(at + n).strip("0") for n in (0, 1)] for at in (3, 5))
        lead = int(bool(leads[1]))
        if sorted(leads[lead]) != list("123456") or leads[1 - lead] or follows[lead]:
            ledger.refuse(card.place, "independent components at both ends")
        rigids.append(_rigid(card, ends[lead], [ends[1 - lead]], follows[1 - lead] or "123456"))
    return rigids


def _rigid(card: Row, leader: int, followers: list[int], axes: str) -> Rigid:
    if leader in followers or not followers:
        raise card.place.error("it needs dependent nodes, other than the independent one")
    return Rigid(card.integer(0), leader, np.array(followers), components(axes, card.place))


def read_equations(
    bulk: Bulk, nodes: Nodes, selected: frozenset[int], ledger: Ledger
) -> list[Equation]:
    equations = []
    for card in _chosen_cards(bulk, ("MPC",), selected, ledger):
        starts = [line + at for line in range(0, len(card.fields), 8) for at in (1, 4)]
        given = [at for at in starts if any(map(card.text, range(at, at + 3)))]
        if any(card.text(at) for at in range(7, len(card.fields)) if at % 8 in (0, 7)):
            raise card.place.error("its terms are not in their fields, which are two to a line")
        terms = [(freedom(card, at, nodes), card.real(at + 2, 0.0)) for at in given]
        equations.append(equation(terms, card.place))
    for card in bulk["RBE3"]:
        follower = nodes.index.row(card.integer(2), card.place)
        axes, weights = components(card.text(3), card.place), _weights(card, nodes, ledger)
        equations += averaged(nodes, follower, axes, weights, card.place)
    return equations


def _weights(card: Row, nodes: Nodes, ledger: Ledger) -> list[tuple[Freedom, float]]:
    """An RBE3 lists groups: a weight, the components, and the nodes."""
    if "UM" in card.words():
        ledger.refuse(card.place, "UM")
    texts = list(takewhile(lambda text: text not in ("UM", "ALPHA", "TREF"), card.words(4)))
    starts = [
        at for at, text in enumerate(texts) if not (at and (is_integer(text) or text == "THRU"))
    ]
    weights = []
    for start, stop in zip(starts, [*starts[1:], len(texts)], strict=False):
        group = Row(texts[start:stop], card.place)
        axes, weight = components(group.text(1), card.place), group.real(0)
        rows = listed(group, 2, nodes.index)
        ledger.tied.add(len(rows), card.place)
        weights += [((node, axis), weight) for node in rows.tolist() for axis in axes]
    return weights
