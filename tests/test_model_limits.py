"""Small files that ask for far too much are refused, in a process with little memory."""

import json
import os
import subprocess
import sys

import pytest
from small_models import PLATE_BDF, PLATE_INP, held, read

from icebelt import InputError

pytest.importorskip("resource")

CHILD = """
import json, resource, sys
from pathlib import Path
from icebelt.meshing.formats import read_model
from icebelt.postproc.foreign_points import read_point_stresses
from icebelt.rules.errors import InputError

resource.setrlimit(resource.RLIMIT_AS, (1500 * 10**6,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (90, 90))
for path in map(Path, sys.argv[1:]):
    try:
        if path.suffix in (".frd", ".vtu", ".csv"):
            read_point_stresses([path], [1], "MPa", None)
        else:
            read_model(path, "", "mm")
        print('"read"')
    except InputError as error:
        print(json.dumps(str(error)))
"""
MANY = 20_000
GRIDS = PLATE_BDF + "".join(f"GRID,{n}\n" for n in range(5, MANY + 1))
NODES = "".join(f"{n}, 0\n" for n in range(5, MANY + 1))
ALL_NODES = f"{PLATE_INP}*NODE, NSET=all\n{NODES}"
MSH = "$MeshFormat\n{} 0 8\n$EndMeshFormat\n${name}\n{}\n$End{name}\n"


def include(name):
    return f"INCLUDE '{name}'\n" if name.endswith(".bdf") else f"*INCLUDE, INPUT={name}\n"


def chain(suffix, depth, times):
    files = {f"{n}.{suffix}": times * include(f"{n + 1}.{suffix}") for n in range(depth)}
    return files | {f"{depth}.{suffix}": ""}


def repeated(suffix, text, times):
    return {f"a.{suffix}": times * include(f"b.{suffix}"), f"b.{suffix}": text}


def instances(part, count):
    uses = (f"*INSTANCE, NAME=i{n}, PART=p\n*END INSTANCE\n" for n in range(count))
    return {"a.inp": f"*PART, NAME=p\n{part}*END PART\n{''.join(uses)}"}


def systems(count):
    cards = (f"CORD2R,{n},{n - 1},0.,0.,1.,0.,0.,2.\n,1.\n" for n in range(1, count + 1))
    return PLATE_BDF.replace("GRID,1,,0.,0.,0.", f"GRID,1,{count},0.,0.,-{count}.") + "".join(cards)


def frd(nodes, steps):
    """Each step has a stress at one node."""
    zero = " 0.00000E+00"
    mesh = "".join(f" -1{n:10}{3 * zero}\n" for n in range(1, nodes + 1))
    step = f"    1PSTEP {{}}\n  100CL{1:68}\n -4  STRESS\n -1{1:10}{6 * zero}\n -3\n"
    return f"    2C{1:68}\n{mesh} -3\n{''.join(map(step.format, range(steps)))} 9999\n"


def too_much():
    """The files, of which the first is read; and the limit. A number is a file's size."""
    for suffix in ("bdf", "inp"):
        yield chain(suffix, 30, 2), "2,000 included files"
        yield chain(suffix, 51, 1), "50 includes within one another"
        yield repeated(suffix, "\n" * 10**5, 301), "30,000,000 lines"
    yield repeated("inp", f"**{'x' * 10**6}\n", 1000), "1,000,000,000 characters"
    yield repeated("bdf", "GRID,1\n" * MANY, 251), "5,000,000 nodes"
    yield repeated("bdf", "CQUAD4,1\n" * MANY, 251), "5,000,000 elements"
    yield repeated("inp", f"*NODE\n{NODES}", 251), "5,000,000 nodes"
    yield repeated("inp", f"*ELEMENT, TYPE=SPRING1\n{NODES}", 251), "5,000,000 elements"
    yield instances("", 10_001), "10,000 instances"
    yield instances(f"*NODE\n{NODES}", 251), "5,000,000 nodes"
    yield instances(f"*NODE\n{NODES}", 9000), "30,000,000 lines"
    yield {"a.bdf": systems(101)}, "100 coordinate systems"
    yield {"a.bdf": GRIDS + "SET1,1\n" + ",1,THRU,999999999999\n" * 10**5}, "50,000,000 members"
    yield {"a.inp": ALL_NODES + "*NSET, NSET=a, GENERATE\n" + "1, 99999\n" * 10**5}, "members"
    yield {"a.inp": ALL_NODES + "*NSET, NSET=a\n" + "all\n" * 10**5}, "50,000,000 members"
    yield {"a.bdf": GRIDS + "RBE3,9,,1,3,1.,3\n" + ",2,THRU,99999\n" * 99}, "1,000,000 nodes in"
    yield {"a.inp": ALL_NODES + "*EQUATION\n99\n" + "all, 1, 1.\n" * 99}, "1,000,000 nodes in"
    for name in ("Nodes", "Elements"):
        for version, head in (("2.2", "4000000000"), ("4.1", "1 4000000000 1 4000000000")):
            yield {"a.msh": MSH.format(version, head, name=name)}, f"5,000,000 {name.lower()}"
    yield {"a.msh": MSH.format("4.1", "1 1 1 1\n2 1 0 4000000000", name="Nodes")}, "damaged"
    yield {"a.msh": MSH.format("4.1", "4000000000 0 0 0", name="Entities")}, "damaged"
    for suffix in ("bdf", "inp", "msh"):
        yield {f"a.{suffix}": 10**9 + 1}, "over 1,000 MB"
    for suffix in ("frd", "vtu", "csv"):
        yield {f"a.{suffix}": 4 * 10**9 + 1}, "over 4,000 MB"
    yield {"a.csv": "case\n" + "1\n" * 5_000_000}, "5,000,000 rows"
    yield {"a.frd": frd(MANY, 4200)}, "500,000,000 values"


@pytest.mark.slow
def test_each_limit_holds_before_the_memory_is_taken(tmp_path):
    cases, paths = list(too_much()), []
    for number, (files, _) in enumerate(cases):
        (folder := tmp_path / str(number)).mkdir()
        paths.append(folder / next(iter(files)))
        for name, content in files.items():
            (folder / name).write_text(content if isinstance(content, str) else "")
            if isinstance(content, int):
                os.truncate(folder / name, content)
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", CHILD, *paths]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    for (_, limit), said in zip(cases, map(json.loads, done.stdout.splitlines()), strict=True):
        assert limit in said and str(tmp_path) in said


@pytest.mark.parametrize(("suffix", "plate"), [("bdf", PLATE_BDF), ("inp", PLATE_INP)])
def test_includes_as_deep_as_the_limit_and_in_a_loop(tmp_path, suffix, plate):
    for name, text in chain(suffix, 50, 1).items():
        (tmp_path / name).write_text(text or plate)
    main = include(f"1.{suffix}")
    assert len(read(tmp_path, main, f"0.{suffix}").source.files) == 51
    with pytest.raises(InputError, match="limit of 50 includes within"):
        read(tmp_path, include(f"0.{suffix}"), f"a.{suffix}")
    (tmp_path / f"50.{suffix}").write_text(include(f"7.{suffix}"))
    with pytest.raises(InputError, match=rf"50\.{suffix}: line 1, .*7\.{suffix} includes itself"):
        read(tmp_path, main, f"0.{suffix}")


def test_coordinate_systems_as_deep_as_the_limit(tmp_path):
    assert read(tmp_path, systems(100)).points_mm[0].tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.bdf", PLATE_BDF + "SPC1,1,3,2,THRU,999999999999\n"),
        ("a.inp", PLATE_INP + "*NSET, NSET=a, GENERATE\n2, 999999999999\n*BOUNDARY\na, 3\n"),
        (
            "a.inp",
            PLATE_INP + "*NSET,NSET=a\n2,3,4\n" + "*NSET,NSET=a\na,a\n" * 99 + "*BOUNDARY\na,3",
        ),
    ],
    ids=["THRU", "GENERATE", "a set that doubles itself"],
)
def test_a_set_holds_only_the_nodes_that_exist(tmp_path, name, text):
    assert held(read(tmp_path, text, name)) == dict.fromkeys("234", "3")


def test_long_numbers_cost_nothing(tmp_path):
    for name, text in (("a.bdf", PLATE_BDF), ("a.inp", PLATE_INP)):
        text = text.replace("4\n", "#\n").replace("\n4, ", "\n#, ").replace("GRID,4", "GRID,#")
        assert read(tmp_path, text.replace("#", "9" * 12), name).node_numbers.ids[3] == 10**12 - 1
        with pytest.raises(InputError, match="must be a whole number"):
            read(tmp_path, text.replace("#", "9" * 30), name)
