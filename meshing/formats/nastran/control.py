"""The executive and case control: which supports and constraints the subcases select."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from icebelt.meshing.formats.includes import Passage
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.nastran.cards import lines_of
from icebelt.meshing.formats.nastran.vocabulary import READ, check_parameter
from icebelt.meshing.formats.table import Place, Row, words

_TITLES = ("TITL", "SUBT", "LABE")
# Nastran knows a command by its first four letters.
_NO_BEARING = words("""
    TITLE SUBTITLE LABEL ECHO ECHOON LINE MAXLINES PAGE SET DISPLACEMENT VECTOR VELOCITY
    ACCELERATION SPCFORCES MPCFORCES OLOAD GPFORCE FORCE ELFORCE STRESS ELSTRESS STRAIN STRFIELD
    GPSTRESS GPSTRAIN ESE EKE ELSUM ELSDCON GPSDCON NLSTRESS MEFFMASS GROUNDCHECK WEIGHTCHECK
    AUTOSPC ANALYSIS METHOD CMETHOD NLPARM NLSTEP TSTEP FREQUENCY SDAMPING RESVEC STATSUB SUBSEQ
    NSM SEALL OUTPUT FORMAT SCREEN SURFACE VOLUME THERMAL SMETHOD SYSSETTING RIGID
    LOAD LOADSET DLOAD TEMPERATURE DEFORM SOL ID TIME
""")
_CHANGES_THE_SOLUTION = ("ALTER", "MALTER", "COMPILE", "RESTART")


@dataclass(frozen=True)
class Selection:
    """The number of the set that each subcase uses, or 0. Empty without case control."""

    spc: frozenset[int]
    mpc: frozenset[int]

    def supports(self, given: int | None) -> frozenset[int]:
        """The sets to choose from. A model without supports cannot be meant."""
        return frozenset([given] if given else () if self.spc == {0} else self.spc)


def _statements(passages: list[Passage]) -> Iterator[tuple[str, str, Place]]:
    """The first word, and the rest. One that ends in a comma goes on, and only its start counts."""
    goes_on = False
    for passage in passages:
        for number, line in lines_of(passage):
            found = re.match(r"\s*([A-Z][A-Z0-9]*|\S+)\s*(.*)", line.upper())
            assert found
            if not goes_on:
                yield found[1], found[2], Place(passage.file, number, found[1])
            goes_on = line.endswith(",") and found[1][:4] not in (*_TITLES, "PARA")


def read_control(passages: list[Passage], ledger: Ledger) -> Selection:
    statements = list(_statements(passages))
    firsts = [word for word, _, _ in statements]
    start = firsts.index("CEND") + 1 if "CEND" in firsts else 0
    for word, _, place in statements[:start]:
        if word in _CHANGES_THE_SOLUTION:
            ledger.refuse(place)
        elif word in READ:
            ledger.refuse(place, "it stands before CEND")
    cases, plotting = [{"SPC": 0, "MPC": 0}], False
    for word, rest, place in statements[start:]:
        if plotting or (word == "OUTPUT" and re.match(r"\(\s*(PLOT|POST|XY)", rest)):
            plotting = True
            if word in cases[0]:
                ledger.refuse(place, "it follows OUTPUT(PLOT) or OUTPUT(POST)")
        elif word in cases[0]:
            cases[-1][word] = Row([rest.lstrip("= \t")], place).integer(0)
        elif word[:4] == "SUBC":
            cases.append(dict(cases[-1 if word == "SUBCOM" else 0]))
        elif word == "PARAM":
            name, value, *_ = [*re.findall(r"[^\s,=]+", rest), "", ""]
            check_parameter(name, value, place, ledger)
        elif word[:4] not in {known[:4] for known in _NO_BEARING}:
            ledger.refuse(place)
    used = (cases[1:] or cases) if statements else []
    return Selection(frozenset(c["SPC"] for c in used), frozenset(c["MPC"] for c in used))
