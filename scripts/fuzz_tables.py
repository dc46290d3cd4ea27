"""Fuzz the readers of tables and project files. Anything but an `InputError` is a finding.

    pip install atheris
    python scripts/fuzz_tables.py TARGET -max_total_time=60

TARGET is hull, shipx, blade, cad, catalogue, project or editing. Further arguments are libFuzzer's.
A finding is saved as crash-*, and its name in place of the arguments runs it again.
"""

import resource
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from random import Random

import atheris
import numpy as np

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))

UNWATCHED = ("stages", "postproc", "solver", "loadcases", "workers", "cache", "meshing.formats")

with atheris.instrument_imports(["icebelt"], exclude=[f"icebelt.{name}" for name in UNWATCHED]):
    from icebelt.meshing import blade_tables, hull_tables
    from icebelt.meshing.blade_tables.loft import loft
    from icebelt.meshing.cad_text import iges_metres, step_metres
    from icebelt.project.editing import Document, document_of
    from icebelt.project.reader import load, parse
    from icebelt.rules.errors import InputError
    from icebelt.rules.profiles import parse_profile
    from icebelt.sizing.catalogue import read_catalogue
    from icebelt.studies.study_file import read_study

WORDS = ("", "0", "-1", "1e15", "1e-15", "nan", "1,5", "\n", '"', "[]", "{}", "true", "\\", "9½")


def hull(path):
    spacing = (None, 5.0)[path.stat().st_size % 2]
    return hull_tables.read_table(path, "m", 1, spacing, spacing)


def blade(path):
    cuts = loft(blade_tables.read_table(path), True)
    return [np.r_[each.leading, each.trailing, each.back, each.face] for each in cuts.sections]


def cad(path):
    return [read(path.read_bytes()) or 1 for read in (iges_metres, step_metres)]


def catalogue(path):
    return [parse_profile(name).area for name in read_catalogue(path, "catalogue")]


def project(path):
    with suppress(InputError):
        read_study(path)
    return [load(path).ship.displacement_t or 1]


def editing(path):
    document = Document.read(path)
    document.put(["hull", "uiwl_m"], 7)
    document.move_paths(path.parent, path.parent / "out")
    changed, target = load(path), path.parent / "out" / "sized.toml"
    changed.ship.name, changed.structure = "Other", changed.structure[1:]
    assert parse(document_of(changed, target).encoded(), target).ship == changed.ship
    return [1]


def seeds(target):
    from blade_files import FILES

    table = "".join(f"{5 * k},0,{k % 5},{k % 5}.5,{k % 5}.75\n" for k in range(6))
    sections = "".join(f"{k}\n{k}\n4\n0 3\n2 3\n1 {k / 2}\n0 {k / 3}\n" for k in range(6))
    samples = [path.read_text("utf-8") for path in (ROOT / "samples").rglob("*.toml")]
    short = ["\n".join(s for s in text.splitlines() if s[:1] != "#")[:900] for text in samples]
    iges = "1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,2,2HMM,1;".ljust(72) + "G      1\n"
    step = "#1=(LENGTH_UNIT()SI_UNIT(.MILLI.,.METRE.));GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2))"
    return {
        "hull": ["x,0,1,2,3\n" + table, "Title\n,WL-0,WL 1,2 m,2 1/2\n" + table],
        "shipx": ["a\n\n\n\n5\n" + sections],
        "blade": ["\n".join(lines()) for lines in FILES.values()],
        "cad": [iges, step],
        "catalogue": ["kg;profile\n1;HP 200x11,5\n2;L 250x90x12/16\n", "T 300x14/100x16 # a\n"],
        "project": samples,
        "editing": [text.rpartition("\n\n")[0] for text in short],
    }[target]


def mutate(data, most, seed):
    """Every other time, a whole figure or line changes, so that the rest still reads."""
    pick = Random(seed).randrange
    mark = [b"\n", b",", b" "][pick(3)]
    if pick(2) or len(parts := data.split(mark)) < 3:
        return atheris.Mutate(data, most)
    parts[pick(len(parts))] = [WORDS[pick(len(WORDS))].encode(), parts[pick(len(parts))]][pick(2)]
    return mark.join(parts)[:most]


def main(target, *arguments):
    resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30,) * 2)
    warnings.simplefilter("error", RuntimeWarning)
    folder = Path(tempfile.mkdtemp(prefix="icebelt-fuzz-"))
    read = hull if target == "shipx" else globals()[target]
    path, corpus = folder / ("a.mgf" if target == "shipx" else "a.csv"), folder / "corpus"
    corpus.mkdir()
    for number, text in enumerate(seeds(target)):
        (corpus / str(number)).write_text(text, "utf-8")

    def one(data):
        path.write_bytes(data)
        with suppress(InputError):
            assert np.isfinite(read(path)).all()

    again = any(not argument.startswith("-") for argument in arguments)
    options = [sys.argv[0], "-timeout=20", *arguments, *([] if again else [str(corpus)])]
    atheris.Setup(options, one, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
