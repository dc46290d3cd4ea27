import re

import meshio
import numpy as np
import pytest
import pyvista_frd
from helpers import BLADE, run
from pytest import approx
from shapes import helical_blade, save

import icebelt.postproc.readback  # noqa: F401
from icebelt import SolverError


@pytest.fixture(scope="module")
def frd(tmp_path_factory):
    """The one run that draws a blade's pictures."""
    folder = tmp_path_factory.mktemp("solved")
    blade = {"geometry": save(folder / "blade.stl", helical_blade()), "unit": "m"}
    run(folder, propeller=BLADE | blade | {"mesh_refinement": 0.3})
    return folder / "out" / "decks" / "blade-01.frd"


def test_a_second_reader_finds_the_same(frd):
    ours, theirs = meshio.read(frd), pyvista_frd.read(frd)
    assert ours.points == approx(theirs.points)
    assert (ours.cells[0].data.ravel() == theirs.cell_connectivity).all()
    assert ours.point_data["STRESS:1"] == approx(theirs.point_data["STRESS"])
    assert ours.point_data["DISP:1"] == approx(theirs.point_data["DISP"])


def short_ids(text):
    text = re.sub(r"(?m)^( +(?:2C|3C|100C).*)1$", r"\g<1>0", text)
    text = re.sub(r"(?m)^ -1     ", " -1", text)
    return re.sub(r"(?m)^ -2(.*)", lambda row: " -2" + re.sub(r".{5}(.{5})", r"\1", row[1]), text)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(r"(\d\.\d{5}E[-+])(\d\d)", r"\g<1>0\2", text),
        lambda text: re.sub(r" ?(-?\d\.\d{5}E[-+])(\d\d)", r"\g<1>0\2", text),
        lambda text: re.sub(r"(\d)\.(\d{5}E)", r"\1,\2", text),
        lambda text: text.replace("\n", "\r\n"),
        short_ids,
    ],
    ids=["three-digit exponents", "fused columns", "decimal commas", "CRLF", "5-wide ids"],
)
def test_other_builds_files(frd, tmp_path, change):
    (tmp_path / "other.frd").write_bytes(change(frd.read_text()).encode())
    plain, other = meshio.read(frd), meshio.read(tmp_path / "other.frd")
    assert np.array_equal(plain.points, other.points)
    assert np.array_equal(plain.cells[0].data, other.cells[0].data)
    assert np.array_equal(plain.point_data["STRESS:3"], other.point_data["STRESS:3"])


@pytest.mark.parametrize("share", [0, 0.3, 0.99])
def test_a_cut_file_is_refused(frd, tmp_path, share):
    data = frd.read_bytes()
    (tmp_path / "cut.frd").write_bytes(data[: int(share * len(data))])
    with pytest.raises(SolverError, match=r"cut\.frd"):
        meshio.read(tmp_path / "cut.frd")


def test_a_dat_with_a_bare_exponent(frd, tmp_path):
    (tmp_path / "job.frd").write_bytes(frd.read_bytes())
    title = "\n forces (fx,fy,fz) for set ROOT and time  0.1000000E+01\n\n"
    (tmp_path / "job.dat").write_text(title + "    2  1.500000E+01 -2.000000-100  3,000000E+00\n")
    forces = meshio.read(tmp_path / "job.dat", "calculix-dat").point_data["RF:1"]
    assert forces[1].tolist() == [15, -2e-100, 3]
    assert np.isnan(forces[0]).all()
