"""Files of results as people have them, and as they come when something has gone wrong."""

import gzip
import re
import shutil

import numpy as np
import pytest
from fe_models import E
from openpyxl import Workbook
from pytest import approx
from small_results import CSV, NAMES, POINTS, STRESS, cantilever, solved, write_vtu

from icebelt import InputError, SolverError
from icebelt.postproc.foreign_csv import read_csv_solutions
from icebelt.postproc.foreign_frd import read_frd_solutions
from icebelt.postproc.foreign_points import read_point_stresses
from icebelt.postproc.foreign_vtu import read_vtu_solutions
from icebelt.postproc.frd import read_frd
from icebelt.postproc.readback import read_solutions, solver_version

MODEL, CASES = cantilever()


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    return folder, solved(folder)


@pytest.fixture
def deck(original, tmp_path):
    shutil.copytree(original[0], tmp_path, dirs_exist_ok=True)
    return original[1]


def points_of(path, text):
    path.write_text(text)
    return read_point_stresses([path], [], None, None)


@pytest.mark.parametrize(
    ("encoding", "end", "name"),
    [
        ("utf-8-sig", "\r\n", "A-01.FRD"),
        ("utf-16", "\r\n", "a-01.frd"),
        ("cp1252", "\r", "a-01.Frd.GZ"),
    ],
)
def test_calculixs_files_saved_again(tmp_path, deck, encoding, end, name):
    (known,), version = read_solutions(deck, tmp_path), solver_version(tmp_path / "a-01.frd")
    assert known.stress_mpa[:, 0] == approx(6000 / (100 * 12), rel=0.01)
    for old, new in (("a-01.frd", name), ("a-01.dat", re.sub("(?i)frd", "DAT", name))):
        data = (tmp_path / old).read_text().replace("\n", end).encode(encoding)
        (tmp_path / old).unlink()
        (tmp_path / new).write_bytes(gzip.compress(data) if name.endswith("GZ") else data)
    (found,) = read_solutions(deck, tmp_path)
    assert np.array_equal(found.stress_mpa, known.stress_mpa)
    assert solver_version(tmp_path / name) == version != "unknown"
    (alone,) = read_frd_solutions(tmp_path / name, MODEL, CASES)
    assert alone.displacement_mm[:, 0].max() == approx(5 * 200 / E, rel=0.05)


def test_an_frd_cut_at_any_byte_is_refused(tmp_path, deck):
    """Some of its numbers end in 9999, as the file does."""
    path = tmp_path / "a-01.frd"
    data = re.sub(rb"(\d\.)\d{4}(\dE)", rb"\g<1>9999\2", path.read_bytes()).rstrip()
    for size in range(len(data)):
        path.write_bytes(data[:size])
        with pytest.raises(SolverError, match="ends early"):
            read_frd(path)


def test_a_dat_cut_at_any_line_or_inside_one_is_refused(tmp_path, deck):
    path = tmp_path / "a-01.dat"
    data = path.read_bytes().rstrip()
    for end in re.finditer(rb"\n|\Z", data):
        for size in (end.start() - 2, end.end()):
            path.write_bytes(data[: max(size, 0)])
            with pytest.raises((SolverError, InputError), match="a-01"):
                read_solutions(deck, tmp_path)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "said"),
    [
        ("frd", r"(?s)(DISP.*\n -1 +6).{12}", r"\1         NaN", "not numbers"),
        ("frd", r"(?s)(DISP.*\n -1 +6).{12}", r"\1 1.0000E+999", "not finite"),
        ("frd", r"\n -1         3 .*", "", "lacks node 3"),
        ("frd", r"\n -1         3 ", "\n -1         2 ", "each node must stand once"),
        ("frd", r"(?s)(DISP.*\n -1) +6", r"\g<1>        60", "some displacements are missing"),
        ("frd", r"(?s)(DISP.*\n -1) +5.*?\n -1 +6(.*?)\n", r"\1         6\2\n", "are missing"),
        ("frd", r" -3\n 9999", " 9999", "last block has no end"),
        ("frd", r"(?s)(.*)", r"\1\1", "two meshes"),
        ("dat", r"(\n +2 +8) +\S+", r"\1 Infinity", "not finite"),
        ("dat", r"(\n +2 +8) +\S+", r"\1 NaN", "not finite"),
        ("dat", r"(\n +2) +8 ", r"\1 999999999999 ", "integration points"),
        ("dat", r"(\n +2) +8 ", r"\1 0 ", "integration points"),
        ("dat", r"\n +2( +8 )", r"\n 1e29\1", "number is too long"),
        ("dat", r"(?s)JUDGED(.*)\n +2 ", "JÄ\\1\n nan ", "not finite"),
    ],
    ids=range(14),
)
def test_damage_to_calculixs_files(tmp_path, deck, suffix, old, new, said):
    path = tmp_path / f"a-01.{suffix}"
    path.write_text(re.sub(old, new, path.read_text(), count=1), encoding="cp1252")
    with pytest.raises(SolverError, match=said):
        read_solutions(deck, tmp_path)


@pytest.mark.parametrize("suffix", [".frd", ".vtu", ".csv", ".xlsx"])
def test_a_missing_or_empty_file(tmp_path, suffix):
    with pytest.raises(InputError, match=f"a{suffix}: it cannot be read"):
        read_point_stresses([tmp_path / f"a{suffix}"], [1], "MPa", None)
    with pytest.raises(InputError, match=f"a{suffix}"):
        points_of(tmp_path / f"a{suffix}", "")


def test_a_workbook_with_a_title_and_empty_cells(tmp_path):
    book = Workbook()
    rows = [[1, 1.0, *STRESS[0]], [], ["ICE-1", "2", *STRESS[1], 'a "note']]
    for row in [['"Jää, run 1'], [], ["Case", "Element", *NAMES.split(","), "remark"], *rows]:
        book.active.append([None, *row])
    book.save(path := tmp_path / "A.XLSX")
    assert read_csv_solutions(path, MODEL, CASES)[0].stress_mpa == approx(STRESS)
    book.create_sheet("Notes", 0)
    book.save(path)
    with pytest.raises(InputError, match="Only the sheet that was left open"):
        read_csv_solutions(path, MODEL, CASES)


@pytest.mark.parametrize("mark", ",.")
def test_a_mark_that_may_part_thousands(tmp_path, mark):
    head = POINTS.partition("\n")[0].replace(",", "\t")
    rows = "".join(f"1\t{x}\t0\t0\t{x}{mark}125\t0\t0\t0\t0\t0\n" for x in range(1, 11))
    assert points_of(tmp_path / "a.tsv", f"{head}\n{rows}").stress_mpa[1][0, 0] == 1.125
    with pytest.raises(InputError, match=r"line 2: sxx_mpa is '1.125', .* thousands or decimals"):
        points_of(tmp_path / "a.tsv", f"{head}\n{rows}1\t0\t0\t0\t987\t0\t0\t0\t0\t0\n")


def test_gzipped_tables_and_grids(tmp_path):
    (tmp_path / "a.CSV.gz").write_bytes(gzip.compress(f"応力の表\n{CSV}".encode("cp932")))
    assert read_csv_solutions(tmp_path / "a.CSV.gz", MODEL, CASES)[0].stress_mpa == approx(STRESS)
    (path := tmp_path / "a.VTU.GZ").write_bytes(
        gzip.compress(write_vtu(tmp_path / "a").read_bytes())
    )
    assert read_vtu_solutions(path, MODEL, CASES)[0].stress_mpa == approx(STRESS)
    assert read_point_stresses([path], [], None, None).stress_mpa[1] == approx(np.ones((6, 6)))


def test_a_table_cut_inside_its_last_load_case_is_refused(tmp_path):
    whole = points_of(tmp_path / "a.csv", POINTS.rstrip())
    assert whole.stress_mpa[2][3].tolist() == [6 * k + 0.25 for k in range(6)]
    for size in range(POINTS.index("\n2,") + 2, len(POINTS) - 1):
        with pytest.raises(InputError, match=r"a\.csv: line"):
            points_of(tmp_path / "a.csv", POINTS[:size])


@pytest.mark.parametrize(
    "figure", ["inf", "1e999", "-1e200", "#DIV/0!", "1" * 10**5 + "x"], ids=len
)
def test_a_cell_that_is_no_finite_number(tmp_path, figure):
    (tmp_path / "a.csv").write_text(CSV.replace("5.25", figure))
    with pytest.raises(InputError, match="line 3: syy_mpa is"):
        read_csv_solutions(tmp_path / "a.csv", MODEL, CASES)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (r"5\.250*e\+00", "inf", "not finite"),
        (r"2\.0*e\+02", "1e308", "three finite coordinates"),
        (r"2\.0*e\+02", "nan", "three finite coordinates"),
        (r'("connectivity".*\n)0', r"\g<1>99", "a point that the file lacks"),
        (r'("connectivity".*\n)0', r"\g<1>-1", "a point that the file lacks"),
        (r"</VTKFile>", "", "not a whole"),
    ],
)
def test_damage_to_a_grid(tmp_path, old, new, said):
    path = write_vtu(tmp_path / "a.vtu", binary=False)
    path.write_text(re.sub(old, new, path.read_text(), count=1))
    with pytest.raises(InputError, match=said):
        read_vtu_solutions(path, MODEL, CASES)
