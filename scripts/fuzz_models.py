"""Fuzz a reader of FE models or results, under a cap on memory. It needs the tests' tools.

    .venv/bin/pip install --target build/fuzz atheris
    PYTHONPATH=build/fuzz .venv/bin/python scripts/fuzz_models.py inp -max_total_time=60

The readers are bdf, inp, msh, frd, dat, csv, points and vtu; further options are libFuzzer's.
A warning, a hang, a figure that is not finite, or any error but an IcebeltError is a finding.
The first of each kind is printed, and its file is kept in the current folder.
"""

import random
import re
import resource
import sys
import traceback
import warnings
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

import atheris
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
with atheris.instrument_imports(include=["icebelt"], exclude=["icebelt.solver", "icebelt.rules"]):
    from icebelt.meshing.formats import read_model, read_solid
    from icebelt.postproc import foreign_csv, foreign_frd, foreign_points, foreign_vtu, readback
    from icebelt.rules.errors import IcebeltError
import small_models
import small_results
import test_model_files
import test_solid_files as solids

FOLDER, FOUND = Path(mkdtemp(prefix="fuzz-")), set()
MODEL, CASES = small_results.cantilever()
WORDS = b"0|-1|1|2|.5|1e29|1e-29|1e999|nan|999999999999|THRU|=|*||\n".split(b"|")


def model_figures(path):
    with suppress(IcebeltError):
        yield read_solid(path, "", "mm").points_mm
    model = read_model(path, "", "mm")
    yield from (model.points_mm, model.beams.offsets_mm, model.beams.z_axis)
    yield from model.node_axes.values()
    yield from (
        [1 / s.thickness_mm, s.offset_mm, 1 / s.material.youngs_mpa] for s in model.sections
    )
    yield from ([1 / s.area, s.i_yy, s.i_zz, s.i_yz, s.torsion] for s in model.beams.sections)
    yield from (part for s in model.springs for part in (s.stiffness, s.axes, s.point_mm))
    yield from (equation.factors for equation in model.equations)


def model_seeds(name):
    if name == "bdf":
        yield small_models.FULL_BDF.encode()
        yield f"{solids.BDF}PSOLID,7,3\nMAT1,3,1.2+5,,.33\nRBE2,9,6,123,1\nSPC1,1,123456,6".encode()
    elif name == "inp":
        yield small_models.FULL_INP.encode()
        yield f"{solids.INP}{solids.METAL}{solids.COUPLING}*KINEMATIC\n*BOUNDARY\n6, 1, 6".encode()
    else:
        for form in [(2.2, 0), (2.2, 1), (4.1, 0), (4.1, 1), (4.1, 0, 1, 1, 3)]:
            test_model_files.saved_by_gmsh(FOLDER / "a.msh", *form)
            yield (FOLDER / "a.msh").read_bytes()


def stresses(reader):
    """NaN stands for what a file leaves out, which `read_foreign` then refuses."""
    return lambda path: (s.stress_mpa[~np.isnan(s.stress_mpa)] for s in reader(path, MODEL, CASES))


def point_figures(path):
    found = foreign_points.read_point_stresses([path], [], None, None)
    return [found.points, *found.stress_mpa.values()]


def reader_and_seeds(name):
    if name in ("bdf", "inp", "msh"):
        return f"a.{name}", model_figures, [*model_seeds(name)]
    if name in ("csv", "points"):
        read = point_figures if name == "points" else stresses(foreign_csv.read_csv_solutions)
        text = getattr(small_results, name.upper())
        return "a.csv", read, [text.encode(), text.replace(",", ";").replace(".", ",").encode()]
    if name == "vtu":
        seed = small_results.write_vtu(FOLDER / "a.vtu", binary=False).read_bytes()
        return "a.vtu", stresses(foreign_vtu.read_vtu_solutions), [seed]
    deck, file = small_results.solved(FOLDER), f"a-01.{name}"

    def solution(_):
        (found,) = readback.read_solutions(deck, FOLDER)
        return found.stress_mpa, found.displacement_mm, found.reaction_n

    read = solution if name == "dat" else stresses(foreign_frd.read_frd_solutions)
    return file, read, [(FOLDER / file).read_bytes()]


def mutated(data, most, seed):
    """Mostly by whole words and lines, which get further than odd bytes do."""
    pick = random.Random(seed)
    if pick.random() < 0.3:
        return atheris.Mutate(data, most)
    parts = [*re.split(pick.choice([rb"([^\s,=]+)", rb"(-?[\d.]+)", rb"(.*\n)"]), data), b""]
    at = pick.randrange(1, len(parts), 2)
    new = pick.choice(pick.choice([WORDS, parts[1::2]]))
    parts[at] = pick.choice([new, new.rjust(len(parts[at])), parts[at] + new])
    return b"".join(parts)[:most]


def attempt(data):
    (FOLDER / FILE).write_bytes(data)
    try:
        with suppress(IcebeltError), warnings.catch_warnings(action="error"):
            assert all(np.isfinite(figures).all() for figures in READ(FOLDER / FILE))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "site-packages" not in frame.filename][-1]
        if (kind := f"{type(error).__name__} at {ours.filename}:{ours.lineno}") not in FOUND:
            FOUND.add(kind)
            (kept := Path(f"finding-{len(FOUND)}-{sys.argv[1]}-{FILE}")).write_bytes(data)
            print(f"FINDING {kept}: {kind}: {error}", flush=True)


FILE, READ, SEEDS = reader_and_seeds(sys.argv[1])
(corpus := FOLDER / "corpus").mkdir()
for number, seed in enumerate(SEEDS):
    (corpus / str(number)).write_bytes(seed)
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
options = [sys.argv[0], str(corpus), "-timeout=10", "-max_len=20000", *sys.argv[2:]]
atheris.Setup(options, attempt, custom_mutator=mutated)
atheris.Fuzz()
