"""The converged increments of a non-linear run, from its .dat. Its .frd tells how it ended.

When CalculiX gives up, it adds the failed increment and its residual forces to the .frd, and never
closes the file. Our decks ask for no forces there, so those tell a stall from a file cut short.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from icebelt.postproc.dat import numbers_of
from icebelt.postproc.frd import END, last_line, rows_of
from icebelt.postproc.readback import of_another_deck
from icebelt.postproc.result_files import beside, calculix_output
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.errors import SolverError
from icebelt.solver.deck import Deck

_TITLE = re.compile(rb"\n +([a-z]+)\b[^\n]*?for set \S+ and time +(\S+)")
_BLOCK = re.compile(rb"\n +100C.{6}(.{12}).*\n -4 +(\S+)")


@dataclass(frozen=True)
class Increments:
    """Each method reads one of them, and raises ValueError if its table is not whole."""

    deck: Deck
    time: Floats
    failed: float | None  # the time of the one at which CalculiX gave up, if it did
    tables: dict[str, list[bytes]]  # by the first word of their titles

    def displacement_mm(self, at: int) -> Floats:
        model = self.deck.model
        moved = _by_number(numbers_of(self.tables["displacements"][at], 4), model.node_numbers.ids)
        if np.isnan(moved[model.cells]).any():
            raise ValueError("some displacements are missing")
        return np.nan_to_num(moved)

    def forces_n(self, at: int) -> tuple[Floats, Floats]:
        """The sum of RF, which is the reaction plus whatever load acts on the held nodes; and the
        sum of the load case's forces on the other nodes."""
        case, held = self.deck.cases[0], numbers_of(self.tables["forces"][at], 4)
        free = ~np.isin(self.deck.model.node_numbers.ids[case.nodes], held[:, 0])
        return held[:, 1:].sum(axis=0), case.forces_n[free].sum(axis=0)

    def plastic_strain(self, at: int) -> Floats:
        """The largest of each element's integration points."""
        model, table = self.deck.model, numbers_of(self.tables["equivalent"][at], 3)
        numbers, starts = np.unique(table[:, 0], return_index=True)
        order = np.argsort(starts)
        peaks = np.c_[numbers[order], np.maximum.reduceat(table[:, 2], starts[order])]
        strain = _by_number(peaks, model.element_numbers.ids)[:, 0]
        if np.isnan(strain[model.judged_cells]).any():
            raise ValueError("some plastic strains are missing")
        return strain


@contextmanager
def increments_of(deck: Deck, times: Floats, folder: Path) -> Iterator[Increments]:
    """`times` are those that the deck asks for. Results of another deck, or cut short, are
    refused, and so is whatever raises ValueError inside."""
    paths = [beside(folder / f"{deck.name}.inp", suffix) for suffix in (".dat", ".frd")]
    dat, frd = map(calculix_output, paths)
    stamps = re.findall(rb"1Uicebelt (\w{16})", frd[:4000]) + re.findall(rb"HELD_(\w{16}) ", dat)
    if set(stamps) - {deck.stamp.encode()}:
        raise of_another_deck(paths[0])
    try:
        if deck.stamp.encode() not in frd[:4000]:
            raise ValueError("the .frd lacks the deck's heading")
        yield _increments(deck, times, dat, frd)
    except (ValueError, KeyError, IndexError) as error:
        raise SolverError(
            f"{paths[0]} and its .frd are not the results of a whole run, nor of one that stopped "
            f"converging: {error}. Solve the deck again, to its end."
        ) from error


def _increments(deck: Deck, times: Floats, dat: bytes, frd: bytes) -> Increments:
    tables, (witnessed, failed) = _tables(dat), _witnessed(frd)
    time = times[: len(witnessed)] if failed else times
    for name, found in ((".frd", witnessed), *((".dat", [*table]) for table in tables.values())):
        if len(found) != len(time) or not np.allclose(found, time, rtol=0, atol=2e-5):
            raise ValueError(f"the {name} holds {len(found)} increments of {len(time)}")
    if len({body.strip().count(b"\n") for body in tables["equivalent"].values()}) > 1:
        raise ValueError("some plastic strains are missing")
    return Increments(deck, time, failed, {name: [*by.values()] for name, by in tables.items()})


def _tables(dat: bytes) -> dict[str, dict[float, bytes]]:
    """By the first word of their titles, and by time."""
    if dat.strip() and not dat.rstrip(b" ").endswith(b"\n"):
        raise ValueError("the .dat ends early")
    parts = _TITLE.split(b"\n" + dat)[1:]
    tables: dict[str, dict[float, bytes]] = {"displacements": {}, "forces": {}, "equivalent": {}}
    for title, time, body in zip(parts[0::3], parts[1::3], parts[2::3], strict=True):
        tables.setdefault(title.decode(), {})[float(time.replace(b",", b"."))] = body
    return tables


def _witnessed(frd: bytes) -> tuple[list[float], float | None]:
    """The times of those that converged, and of the one that did not."""
    blocks = _BLOCK.findall(frd)
    times = [float(time.replace(b",", b".")) for time, name in blocks if name == b"DISP"]
    stalled = bool(blocks) and blocks[-1][1] == b"FORC"
    if last_line(frd) not in ((b"-3", END) if stalled else (END,)):
        raise ValueError("the .frd ends early")
    return (times[:-1], times[-1]) if stalled else (times, None)


def _by_number(table: Floats, ids: Ints) -> Floats:
    """The rows of those numbers; NaN where there is none."""
    rows = rows_of(ids, table[:, 0].astype(int))
    return np.where(rows[:, None] >= 0, table[rows, 1:], np.nan)
