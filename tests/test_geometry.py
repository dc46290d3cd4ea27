import numpy as np
import pytest
import trimesh
from pytest import approx
from shapes import box, save

from icebelt import InputError
from icebelt.meshing.cad_text import iges_metres
from icebelt.meshing.geometry import area_vectors, read_triangles
from icebelt.meshing.gmsh_session import gmsh_model

BOX = box([0, 0, 0], [3.5, 2.25, 1.5])


def cad_box(path):
    """3000 × 2000 × 1000, in a file that declares millimetres if it can."""
    with gmsh_model("box") as gmsh:
        gmsh.model.occ.addBox(0, 0, 0, 3000, 2000, 1000)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    return path


def size(path, *keys):
    triangles = read_triangles([path], *keys)
    length, breadth, height = extent = np.ptp(triangles, axis=(0, 1))
    area = 2 * (length * breadth + breadth * height + height * length)
    assert np.linalg.norm(area_vectors(triangles), axis=1).sum() == approx(area)
    return extent


@pytest.mark.parametrize("suffix", [".step", ".iges", ".brep", ".stl", ".obj", ".ply"])
def test_every_format(tmp_path, suffix):
    path = tmp_path / f"box{suffix}"
    facets = suffix in (".stl", ".obj", ".ply")
    save(path, box([0, 0, 0], [3000, 2000, 1000])) if facets else cad_box(path)
    path = path.rename(tmp_path / f"Jää luokka{suffix.upper()}")
    assert size(path, "mm") == approx([3, 2, 1])
    assert size(path, "m", 0.01) == approx([30, 20, 10])


def test_declared_units_hold_one_after_another(tmp_path):
    in_mm = cad_box(tmp_path / "mm.step")
    in_m = tmp_path / "m.step"
    in_m.write_text(in_mm.read_text().replace(".MILLI.,.METRE.", "$,.METRE."))
    assert [size(path)[0] for path in (in_m, in_mm, in_m)] == approx([3000, 3, 3000])
    assert size(in_m, "mm")[0] == approx(3)


def test_a_file_with_no_unit_needs_one(tmp_path):
    with pytest.raises(InputError, match=r"unit: box\.stl declares no unit"):
        read_triangles([save(tmp_path / "box.stl", box([0, 0, 0], [1, 1, 1]))])


@pytest.mark.parametrize("suffix", [".step", ".igs", ".brep", ".stl", ".obj", ".ply", ".dwg"])
@pytest.mark.parametrize("content", [b"", b"not geometry\n" * 20])
def test_a_damaged_file_is_named(tmp_path, suffix, content):
    path = tmp_path / f"hull{suffix}"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"hull{suffix}"):
        read_triangles([path], "m")


def facet_file(suffix, binary=False):
    mesh = trimesh.Trimesh(BOX.reshape(-1, 3), np.arange(3 * len(BOX)).reshape(-1, 3))
    if suffix == ".ply":
        return mesh.export(file_type="ply", encoding="binary" if binary else "ascii")
    made = mesh.export(file_type="stl_ascii" if suffix == ".stl" and not binary else suffix[1:])
    return made if binary else made.encode()


def named(text):
    text = text.replace("solid", "solid 船体 ä").replace("\nv ", "\n# 船体 ä\nv ", 1)
    return text.replace("\nelement", "\ncomment 船体 ä\nelement", 1)


@pytest.mark.parametrize("suffix", [".stl", ".obj", ".ply"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp932"])
def test_facets_as_text_in_any_encoding(tmp_path, suffix, encoding):
    text, path = named(facet_file(suffix).decode()), tmp_path / f"a{suffix}"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding, "ignore"))
    assert read_triangles([path], "m") == approx(BOX)


def test_an_stl_in_capitals_with_decimal_commas_or_binary_under_the_word_solid(tmp_path):
    text, binary = facet_file(".stl"), facet_file(".stl", binary=True)
    for data in (text.upper().replace(b".", b","), b"solid" + binary[5:] + b"\0\0"):
        (tmp_path / "a.stl").write_bytes(data)
        assert read_triangles([tmp_path / "a.stl"], "m") == approx(BOX)


@pytest.mark.parametrize("suffix", [".stl", ".ply"])
@pytest.mark.parametrize("binary", [False, True])
def test_facets_that_are_cut_short_are_refused(tmp_path, suffix, binary):
    data, path = facet_file(suffix, binary), tmp_path / f"a{suffix}"
    path.write_bytes(data[:-50] if binary else b"".join(data.splitlines(keepends=True)[:-9]))
    with pytest.raises(InputError, match=f"a{suffix}: .*Export it again"):
        read_triangles([path], "m")


@pytest.mark.parametrize("figure", [b"nan", b"inf", b"1e300"])
def test_a_coordinate_that_is_no_number_is_refused(tmp_path, figure):
    (tmp_path / "a.stl").write_bytes(facet_file(".stl").replace(b"3.5", figure, 1))
    with pytest.raises(InputError, match="coordinates that are not numbers"):
        read_triangles([tmp_path / "a.stl"], "m")


@pytest.mark.parametrize("suffix", [".step", ".iges"])
def test_a_cad_file_that_is_cut_short_is_refused(tmp_path, suffix):
    path = cad_box(tmp_path / f"a{suffix}")
    path.write_bytes(path.read_bytes()[:-400])
    with pytest.raises(InputError, match=f"a{suffix} is cut short"):
        read_triangles([path])


def test_an_iges_unit_after_a_japanese_name():
    head = "1H,,1H;,4H遠洋,2H牛,2Hュ,1Ha,32,38,6,308,15,1Ha,1.,6,1HM,1;"
    line = head.encode("cp932").ljust(72) + b"G      1\n"
    assert b"\x85" in line  # which Unicode takes for the end of a line
    assert iges_metres(line) == 1
