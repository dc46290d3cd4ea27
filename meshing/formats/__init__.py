"""Readers of the analyst's own FE models."""

from dataclasses import replace
from pathlib import Path

from icebelt.meshing.files import format_of
from icebelt.meshing.formats import units
from icebelt.meshing.formats.abaqus import read_abaqus
from icebelt.meshing.formats.abaqus.solid import read_abaqus_solid
from icebelt.meshing.formats.ledger import Ledger
from icebelt.meshing.formats.msh import read_msh
from icebelt.meshing.formats.msh_solid import read_msh_solid
from icebelt.meshing.formats.nastran import read_nastran
from icebelt.meshing.formats.nastran.solid import read_nastran_solid
from icebelt.meshing.formats.solids import settled
from icebelt.meshing.formats.tidy import tidied
from icebelt.meshing.model import FEModel
from icebelt.rules.errors import InputError

NASTRAN = (".bdf", ".dat", ".nas", ".blk", ".bulk", ".fem")
SUFFIXES = (*NASTRAN, ".inp", ".msh")


def read_model(
    path: Path, name: str, unit: str, force_unit: str | None = None, spc: int | None = None
) -> FEModel:
    """A shell model in mm, N and MPa. `spc` picks one of a Nastran file's sets of supports."""
    length_mm, suffix, ledger = units.length_mm(unit), _suffix(path, spc), Ledger(path)
    with ledger.refusals_raised():
        if suffix in NASTRAN:
            model = read_nastran(path, ledger, spc)
        else:
            model = read_abaqus(path, ledger) if suffix == ".inp" else read_msh(path, ledger)
    model = tidied(model, ledger)
    if suffix == ".msh":
        force_n = units.force_n(force_unit or "N")
        scaled = units.converted(model, length_mm, length_mm**2)  # its steel is in MPa already
    else:
        force_n = units.force_n(units.force_unit_of(model, unit, force_unit, ledger))
        scaled = units.converted(model, length_mm, force_n)

    return replace(scaled, name=name, source=ledger.closed(model, length_mm, force_n))


def read_solid(
    path: Path, name: str, unit: str, force_unit: str | None = None, spc: int | None = None
) -> FEModel:
    """A solid model in mm, N and MPa. If the file has no materials, it has no sections."""
    length_mm, suffix, ledger = units.length_mm(unit), _suffix(path, spc), Ledger(path)
    with ledger.refusals_raised():
        if suffix in NASTRAN:
            model = read_nastran_solid(path, ledger, spc)
        else:
            model = (read_abaqus_solid if suffix == ".inp" else read_msh_solid)(path, ledger)
    model = settled(model, ledger)
    if model.sections:
        force_unit = units.force_unit_of(model, unit, force_unit, ledger)
    force_n = units.force_n(force_unit or "N")
    scaled = units.converted(model, length_mm, force_n)
    return replace(scaled, name=name, source=ledger.closed(model, length_mm, force_n))


def _suffix(path: Path, spc: int | None) -> str:
    suffix = format_of(path)
    if suffix not in SUFFIXES:
        cure = f"Its name must end in one of {', '.join(SUFFIXES)}."
        raise InputError(f"the format of {path.name} is not known", key="model", cure=cure)
    if spc is not None and suffix not in NASTRAN:
        raise InputError("only Nastran files have sets of supports", key="spc", cure="Remove it.")
    return suffix
