"""Model files that were cut, or hold figures that no structure has."""

import pytest
from small_models import FULL_BDF, FULL_INP, PLATE_BDF, PLATE_INP, held, read, terms

from icebelt import InputError

MSH = """\
$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n4\n1 0 0 0\n2 100 0 0\n3 100 100 0\n4 0 100 0\n$EndNodes
$Elements\n1\n1 3 0 1 2 3 4\n$EndElements
$ElementData\n1\n"thickness"\n0\n3\n0\n1\n1\n1 10\n$EndElementData
"""
STEP = "*STEP\n*STATIC\n*BOUNDARY\n1, 1, 3\n2, 1, 3\n*END STEP\n"
HELD_BDF = f"{PLATE_BDF}SPC1,1,123,1,,,,,,+A\n+A,2\n"


def silent_cuts(folder, text, name, main=None):
    """What is left of the file, wherever it is read with no doubt of its being whole."""
    for size in range(len(text.rstrip())):
        (folder / name).write_text(text[:size])
        try:
            model = (
                read(folder, main, f"main{name[1:]}") if main else read(folder, text[:size], name)
            )
        except InputError:
            continue
        if not any("check that it is whole" in note for note in model.source.notes):
            yield text[:size]


@pytest.mark.parametrize("text", [HELD_BDF, f"CEND\nBEGIN BULK\n{HELD_BDF}ENDDATA\n"], ids=[0, 1])
def test_no_cut_of_a_nastran_file_is_silent(tmp_path, text):
    assert not list(silent_cuts(tmp_path, text, "a.bdf"))


@pytest.mark.slow
def test_no_cut_of_the_files_with_every_card_is_silent(tmp_path):
    assert not list(silent_cuts(tmp_path, FULL_BDF, "a.bdf"))
    assert list(silent_cuts(tmp_path, FULL_INP, "a.inp")) == [FULL_INP.partition("*STEP")[0]]


def test_a_cut_is_silent_only_where_it_leaves_a_whole_file(tmp_path):
    assert list(silent_cuts(tmp_path, PLATE_INP + STEP, "a.inp")) == [PLATE_INP]
    bare = MSH.partition("\n$ElementData")[0]
    assert list(silent_cuts(tmp_path, MSH, "a.msh")) == [bare, f"{bare}\n"]
    assert read(tmp_path, bare, "a.msh").sections == []  # so the project must give the thickness


def test_an_included_file_that_was_cut_inside_a_line(tmp_path):
    main = f"{PLATE_BDF}INCLUDE 'a.bdf'\nENDDATA\n"
    cuts = silent_cuts(tmp_path, "SPC1,1,123,1,2\nSPC1,1,3,3,4\n", "a.bdf", main)
    assert list(cuts) == ["", "SPC1,1,123,1,2\n"]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.bdf", f"CEND\nBEGIN BULK\n{PLATE_BDF[:-1]}", "line 9, .*middle of a line, with no END"),
        ("a.bdf", HELD_BDF.removesuffix("+A,2\n"), "line 8, SPC1: .* before this card's contin"),
        ("a.bdf", PLATE_BDF + "GRID,5,,1.\n=,*1,=,*1.\n=999999999\n", r"=9+ \(replication"),
        ("a.inp", PLATE_INP + STEP[:-10], r"line 13, \*STEP: it has no end"),
        ("a.inp", PLATE_INP + "*ASSEMBLY, NAME=a\n", r"\*ASSEMBLY: it has no end"),
        ("a.inp", PLATE_INP + "*BOUNDARY\n", "ends before its data lines"),
        ("a.inp", PLATE_INP + "*NGEN\n1, 999999999\n", r"cannot use \*NGEN"),
        ("a.inp", PLATE_INP + "*NSET, NSET=a\nb\n*NSET, NSET=b\na\n", 'set "B" is not defined'),
        ("a.inp", PLATE_INP + "*ELSET, ELSET=a\na\n", 'set "A" is not defined'),
    ],
    ids=range(9),
)
def test_the_fault_is_named(tmp_path, name, text, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, text, name)


FIGURES = {
    "a.bdf": (PLATE_BDF, "100.,0.,0.", "10.,1,,1", "206000.,"),
    "a.inp": (PLATE_INP, "100, 0, 0", "10\n", "206000,"),
    "a.msh": (MSH, "100 0 0", "10\n$End"),
}


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("figure", ["nan", "NaN", "inf", "-Infinity", "1e999", "1.#INF", "*****"])
def test_a_figure_that_is_not_finite(tmp_path, name, figure):
    text, *places = FIGURES[name]
    for place in places:
        with pytest.raises(InputError, match=name):
            read(tmp_path, text.replace(place, figure + place.lstrip("0123456789."), 1), name)


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("figure", ["-10.", "0.", "1.e-20"])
def test_a_thickness_that_no_plate_has(tmp_path, name, figure):
    text, _, place, *_ = FIGURES[name]
    with pytest.raises(InputError, match=r"thickness must be more than zero|has no thickness"):
        read(tmp_path, text.replace(place, figure + place.lstrip("10."), 1), name)


def test_a_shortened_input_parameter_still_names_a_file(tmp_path):
    (tmp_path / "ties.txt").write_text("2\n1, 3, 1., 2, 3, -1.\n")
    model = read(tmp_path, f"{PLATE_INP}*EQUATION, INP=ties.txt\n{STEP}", "a.inp")
    assert terms(model, *model.equations) == {"1:3": 1, "2:3": -1}


def test_an_include_by_a_windows_path(tmp_path):
    (tmp_path / "Jää luokka").mkdir()
    (tmp_path / "Jää luokka" / "STEP.INP").write_text(STEP, encoding="utf-16", newline="\r\n")
    (tmp_path / "mesh.inp").write_text(PLATE_INP)
    text = '*INCLUDE, INPUT=D:\\Ships\\Mesh.inp\n*INCLUDE,\n INPUT=".\\jää luokka\\step.inp"\n'
    assert held(read(tmp_path, text, "A.INP")) == dict.fromkeys("12", "123")
