"""The files that an FE model includes."""

from pathlib import Path

from icebelt.meshing.encodings import decoded
from icebelt.meshing.files import format_of, read_bytes
from icebelt.meshing.formats import NASTRAN
from icebelt.meshing.formats.abaqus import keywords
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.nastran import cards
from icebelt.meshing.limits import MODEL_BYTES
from icebelt.rules.errors import InputError


def includes_of(path: Path) -> tuple[list[Path], InputError | None]:
    """In the order of reading, up to the fault that stopped it, if any did."""
    suffix, ledger = format_of(path), Ledger(path)
    try:
        if suffix in NASTRAN and "include" in decoded(read_bytes(path, MODEL_BYTES)).lower():
            cards.read_passages(path, ledger)
        elif suffix == ".inp":
            keywords.read_passages(path, ledger)
    except InputError as error:
        return ledger.includes, error
    return ledger.includes, None
