"""The account of a file: what was read, assumed, left out and refused."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from icebelt.meshing.formats.limits import TIED_NODES, Tally
from icebelt.meshing.formats.table import Place, Places
from icebelt.meshing.model import FEModel, Source
from icebelt.rules.arrays import Ints, Mask
from icebelt.rules.errors import InputError

PLASTICITY = "The file's plasticity data are not used: the project gives the yield stress."
SHEAR_CENTRE = "Each beam's shear centre is taken to lie at its centroid."
SOLID = "a solid element"
WHOLE = "Check that the file is whole."


@dataclass
class Ledger:
    path: Path
    includes: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    refused: dict[tuple[str, str], Place] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)  # the signs that a file may have been cut
    tied: Tally = field(default_factory=lambda: Tally(TIED_NODES))

    def refuse(self, place: Place, why: str = "") -> None:
        """Reading goes on, so that one message can name every such card."""
        self.refused.setdefault((place.card, why), place)

    def refuse_any(self, bad: Mask, places: Places, why: str) -> None:
        if bad.any():
            self.refuse(places(int(bad.argmax())), why)

    def note_if_idle(self, held: Ints, place: Place) -> None:
        if not len(held):
            self.notes.append(f"{place.card} ({place.file.name}, line {place.line}) holds no node.")

    def doubt(self, file: Path, sign: str) -> None:
        self.doubts.append(f"{file.name} {sign}, so check that it is whole.")

    @contextmanager
    def refusals_raised(self) -> Iterator[None]:
        """They come before any other fault, which may only follow from them."""
        try:
            yield
        except InputError:
            if not self.refused:
                raise
        if self.refused:
            cards = [
                f"{card[:40]} ({f'{why}; ' if why else ''}{place.file.name}, line {place.line})"
                for (card, why), place in self.refused.items()
            ]
            more = f", and {len(cards) - 60} more" if len(cards) > 60 else ""
            raise InputError(
                f"icebelt cannot use {', '.join(cards[:60])}{more}",
                cure="The answer may depend on each, so replace or remove it in the model.",
                file=self.path,
            )

    def closed(self, model: FEModel, length_mm: float, force_n: float) -> Source:
        assert model.source
        return replace(
            model.source,
            files=list(dict.fromkeys([self.path, *self.includes])),
            length_mm=length_mm,
            force_n=force_n,
            left_out=dict(self.left_out),
            notes=list(dict.fromkeys(self.notes + self.doubts)),
        )
