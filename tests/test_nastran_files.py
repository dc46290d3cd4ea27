"""Nastran cards. The expected figures are worked by hand from the cards' definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_models import PLATE_BDF, held, node, numbers, outline, read, terms

from icebelt.rules.errors import InputError

MAT1 = "MAT1,1,206000.,,.3\n"
IN_METRES = PLATE_BDF.replace("206000.", "2.06+8")  # and kN


def plate(folder, cards, control=None, **keys):
    head = "" if control is None else f"SOL 101\nCEND\n{control}\nBEGIN BULK\n"
    return read(folder, f"{head}{PLATE_BDF}{cards}\nENDDATA\n", **keys)


@pytest.mark.parametrize(
    "card",
    [
        "MAT1    1       2.06+5          .3",
        "mat1           1  2.06d5            3.-1",
        "MAT1\t1\t206.E+3\t\t0.3 $ steel, mild",
        "MAT1*   1               2.06D+05                        .3              *M1\n*M1     7.-9",
        "MAT1, 1, +2.06e5, , .3, 7.85-9,,,,+M\n+M,355.",
        "MAT1*,1,206000.,,.3\n*,7.85-9",
        "MAT1,1,206000.,79230.77",
        "MAT1,1,,79230.77,.3",
        "MAT1    1       206000.         .3" + " " * 46 + "beyond column 80, so not read",
    ],
)
def test_forms_of_a_card(tmp_path, card):
    material = read(tmp_path, PLATE_BDF.replace(MAT1, card)).sections[0].material
    assert (material.youngs_mpa, material.poisson) == pytest.approx((206_000, 0.3))


@pytest.mark.parametrize(
    "cards",
    [
        "SPC1    1       123     1\n        2       3",
        "SPC1    1       123     1\n$ a comment\n\n+       2\n+       3",
        "SPC1,1,123,1,,,,,,+1,\n+1,2,3",
        "SPC1,1,123,1,,,,,,2,3",
        "SPC1,1,123,1\n,2,3",
        "SPC1*   1               123             1\n+       2       3",
        f"{'SPC1    1       123     1':72}+A\nPARAM,POST,-1\n{'+A      2':72}+B\n+B      3",
        "SPC1,1,123,1,THRU,3",
        "SPC,1,1,123,0.,2,321\nSPC,1,3,123",
    ],
)
def test_continuations(tmp_path, cards):
    assert held(plate(tmp_path, cards)) == dict.fromkeys("123", "123")


def test_includes(tmp_path):
    (tmp_path / "Parts" / "deep").mkdir(parents=True)
    (tmp_path / "Parts" / "Mesh.BDF").write_text(PLATE_BDF.replace(MAT1, "include 'deep/m.blk'\n"))
    (tmp_path / "Parts" / "deep" / "m.blk").write_text(MAT1)
    (tmp_path / "held.dat").write_text("SPC1,1,3,4")
    text = "BEGIN BULK\nINCLUDE 'parts\\\n    mesh.bdf'\nINCLUDE 'C:\\Ships\\held.dat' $ moved\n"
    model = read(tmp_path, text)
    assert [file.name for file in model.source.files] == ["a.bdf", "Mesh.BDF", "m.blk", "held.dat"]
    assert held(model) == {"4": "3"}
    assert "in its place" in model.source.notes[0] and "no ENDDATA" in model.source.notes[2]
    with pytest.raises(InputError, match=r"CGAP .a.bdf, line 5"):
        read(tmp_path, text + "CGAP,1\n")
    for inner, said in [
        ("INCLUDE 'a.bdf'", "held.dat: line 1, INCLUDE: a.bdf includes itself"),
        ("INCLUDE gone.bdf", "gone.bdf is not found"),
        ("ENDDATA", "would not read the rest of a.bdf"),
    ]:
        (tmp_path / "held.dat").write_text(inner)
        with pytest.raises(InputError, match=said):
            read(tmp_path, text + "SPC1,1,3,4\n")


SETS = "SPC1,1,1,1\nSPC1,2,2,2\nSPC1,3,3,3\nSPCADD,9,1,2\nMPC,5,4,1,1.,3,1,-1."


def test_case_control_selects_the_sets(tmp_path):
    control = "TITLE = a, b,\nSET 1 = 1,\n 2\nSPC=3\nSUBCASE 1\n spc = 9\n DISP(PLOT)=ALL\n LOAD=1"
    model = plate(tmp_path, SETS, control)
    assert held(model) == {"1": "1", "2": "2"} and not model.equations
    assert [note[:3] + note[-2] for note in model.source.notes] == ["SPC3", "MPC5"]
    model = plate(tmp_path, SETS, f"MPC=5\n{control}\nSUBCASE 2", spc=3)
    assert held(model) == {"3": "3"} and len(model.equations) == 1
    for lines, spc in [(None, None), ("", None), (f"{control}\nSUBCASE 2", None), ("", 4)]:
        with pytest.raises(InputError) as caught:
            plate(tmp_path, SETS, lines, spc=spc)
        assert caught.value.key == "spc"


def test_coordinate_systems(tmp_path):
    """System 1 has x, y and z along basic y, z and x. So has 2, a cylinder 10 further along z."""
    cards = """
CORD2C,2,1,0.,0.,10.,0.,0.,11.\n,1.,0.,10.
CORD2R,1,,5.,0.,0.,6.,0.,0.\n,5.,1.,0.
CORD1S,3,11,13,12
GRDSET,,,,,,,6
GRID,11,1,0.,0.,0.\nGRID,12,2,2.,90.,-10.,2\nGRID,13,1,7.,0.,0.,,12\nGRID,14,3,2.,60.,90.,3
RBE2,5,1,123,11,THRU,14"""
    model = plate(tmp_path, cards)
    rows = [node(model, n) for n in (11, 12, 13, 14)]
    root = 3**0.5
    assert np.allclose(model.points_mm[rows], [[5, 0, 0], [5, 0, 2], [5, 7, 0], [5 + root, 1, 0]])
    assert model.node_axes.keys() == {rows[1], rows[3]}
    assert np.allclose(model.node_axes[rows[1]], [[0, 0, 1], [0, -1, 0], [1, 0, 0]])
    spherical = [[root / 2, 0.5, 0], [0.5, -root / 2, 0], [0, 0, -1]]
    assert np.allclose(model.node_axes[rows[3]], spherical)
    assert held(model)["13"] == "12" and held(model)["14"] == "6"


def test_thickness_and_offset_on_the_element(tmp_path):
    cards = (
        "CTRIA3,2,7,1,2,3,,-5.\nCQUAD4,3,7,1,2,3,4\n,,,8.,8.,8.,8.\nCTRIAR,4,7,1,2,3\n,,1,2.,2.,2."
    )
    model = plate(tmp_path, cards + "\nCQUAD8,5,7,1,2,3,4\n,,,,,,,,4.")
    ids = model.element_numbers.ids
    found = {ids[s.elements].item(): (s.thickness_mm, s.offset_mm) for s in model.sections}
    assert found == {1: (10, 0), 2: (10, -5), 3: (8, 0), 4: (20, 0), 5: (10, 4)}
    assert len({s.name for s in model.sections}) == 5 and len(model.element_sets["PSHELL 7"]) == 5


BAR = "\nPBARL,8,1,,BAR\n,10.,60."
# Its x, y and z are basic y, z and x.
TURNED = "CORD2R,1,,0.,0.,0.,1.,0.,0.\n,0.,1.,0.\nGRID,5,,0.,0.,0.,1\nGRID,6,,100.,0.,0.,1\n"


@pytest.mark.parametrize(
    "cards",
    [
        "CBAR,2,8,1,2,0.,0.,1.\n,,,0.,0.,30.,0.,0.,30.",
        "CBAR,2,8,1,2,1.,0.,1.,GOO\n,,,0.,30.,0.,0.,30.,0.",
        "GRID,9,,40.,0.,7.\nCBAR,2,8,1,2,9\n,,,0.,0.,30.,0.,0.,30.",
        "BAROR,,8,,,0.,0.,1.,GOG\nCBAR,2,,1,2\n,,,0.,30.,0.,0.,0.,30.",
        TURNED + "CBAR,2,8,5,6,0.,1.,0.\n,,,0.,30.,0.,0.,30.,0.",
        TURNED + "CBAR,8,,5,6,0.,0.,1.,BGG\n,,,0.,30.,0.,0.,30.,0.",
    ],
)
def test_ways_to_stand_a_flat_bar_on_the_plate(tmp_path, cards):
    model = plate(tmp_path, cards + BAR)
    assert outline(model) == pytest.approx([0, -5, 0, 0, 5, 60])
    assert np.allclose(model.beams.offsets_mm, [0, 0, 30])


# The element's y and z are basic y and z. Each row: the area, I1, I2, the centroid from the shear
# centre, and the outline's least and greatest y and z from the shear centre.
@pytest.mark.parametrize(
    ("kind", "sizes", "figures", "centroid", "box"),
    [
        ("T", "100.,210.,10.,5.", (2000, 8854167, 835417), (-52.5, 0), (-205, -50, 5, 50)),
        ("T2", "100.,210.,10.,5.", (2000, 8854167, 835417), (52.5, 0), (-5, -50, 205, 50)),
        ("T1", "100.,200.,10.,5.", (2000, 835417, 8854167), (0, -52.5), (-50, -205, 50, 5)),
        ("L", "100.,210.,10.,5.", (2000, 8854167, 1963542), (52.5, 23.75), (-5, -2.5, 205, 97.5)),
        ("I1", "95.,5.,200.,220.", (3000, 25400000, 1668750), (0, 0), (-110, -50, 110, 50)),
        (
            "I",
            "220.,100.,50.,5.,10.,10.",
            (2500, 18780833, 939583),
            (60.667, 0),
            (-28.333, -50, 191.667, 50),
        ),
        (
            "CHAN",
            "100.,220.,5.,10.",
            (3000, 25400000, 3172917),
            (0, 72.998),
            (-110, 38.832, 110, 138.832),
        ),
        (
            "CHAN1",
            "95.,5.,200.,220.",
            (3000, 25400000, 3172917),
            (0, 72.998),
            (-110, 38.832, 110, 138.832),
        ),
        ("BOX", "100.,220.,10.,5.", (4000, 28733333, 6183333), (0, 0), (-110, -50, 110, 50)),
    ],
)
def test_standard_sections(tmp_path, kind, sizes, figures, centroid, box):
    cards = f"CBAR,2,8,1,2,0.,1.,0.\nPBARL,8,1,,{kind}\n,{sizes}\n"
    model = plate(tmp_path, cards + f"CBEAM,3,9,1,2,0.,1.,0.\nPBEAML,9,1,,{kind}\n,{sizes}")
    for section in model.beams.sections:
        assert (section.area, section.i_zz, section.i_yy) == pytest.approx(figures)
        assert section.i_yz == pytest.approx(-2493750 * (kind == "L"), abs=1e-3)
    assert np.allclose(model.beams.offsets_mm[:, 0, 1:], [(0, 0), centroid], atol=1e-3)
    assert outline(model, 1)[[1, 2, 4, 5]] == pytest.approx(box, abs=1e-3)
    if kind == "BOX":
        assert section.torsion == pytest.approx(4 * (95 * 210) ** 2 / (2 * 95 / 10 + 2 * 210 / 5))


def test_round_sections_and_rods(tmp_path):
    cards = "CBAR,2,8,1,2,3\nPBARL,8,1,,TUBE\n,20.,10.\n"
    cards += "CBEAM,3,9,1,2,3\nPBEAML,9,1,,ROD\n,20.,,NO,1.,20."
    model = plate(tmp_path, cards + "\nCROD,4,5,1,3\nPROD,5,1,30.,7.\nCONROD,5,2,4,1,40.")
    found = [(s.area, s.i_yy, s.i_zz, s.torsion) for s in model.beams.sections]
    rounds = np.pi * np.array([[300, 37500, 37500, 75000], [400, 40000, 40000, 80000]])
    assert np.allclose(found, [*rounds, (30, 0, 0, 7), (40, 0, 0, 0)])
    assert np.isfinite(model.beams.axes(model.points_mm)).all()


def test_sections_by_their_figures_in_metres(tmp_path):
    cards = """\
CBAR,2,8,1,2,0.,1.,0.\nPBAR,8,1,.01,2.-4,1.-4,3.-6\n,.1\n,.5
CBEAM,3,9,1,2,0.,1.,0.\nPBEAM,9,1,.01,2.-4,1.-4,5.-5,3.-6\n,.1\n,YES,1.,.01\n,.1\n,,0.
,,,,,.2,-.1,.2,-.1"""
    model = read(tmp_path, IN_METRES + cards, unit="m")
    found = [
        (s.i_zz, s.i_yy, s.i_yz, s.torsion, s.shear_y, s.shear_z) for s in model.beams.sections
    ]
    assert np.allclose(found, [(2e8, 1e8, 0, 3e6, 5e3, np.inf), (2e8, 1e8, 5e7, 3e6, 1e4, np.inf)])
    assert np.allclose(model.beams.offsets_mm[1], [0, 200, -100])


def test_springs_and_equations_in_metres(tmp_path):
    cards = """\
CBUSH,2,8,1,4,0.,0.,1.\n,.25\nPBUSH,8,B,9.\n,,K,1.,2.,3.,4.,5.,6.
CBUSH,3,8,2,,,,,0\n,,0,0.,0.,1.
CELAS1,4,9,1,1,2,1\nPELAS,9,7.\nCELAS2,5,8.,,,3,5
MPC,1,1,3,2.,2,3,-2.\n,,2,5,.5"""
    model = read(tmp_path, IN_METRES + cards, unit="m")
    bush, grounded, pulled, turned = model.springs
    assert bush.stiffness == pytest.approx([1, 2, 3, 4e6, 5e6, 6e6])
    assert np.allclose(bush.axes, [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    assert np.allclose([bush.point_mm, grounded.point_mm], [[0, 25e3, 0], [1e5, 0, 1e3]])
    assert [spring.nodes for spring in model.springs] == [(0, 3), (1, None), (0, 1), (2, None)]
    assert np.allclose([pulled.stiffness, turned.stiffness], np.diag([7, 0, 0, 0, 8e6, 0])[[0, 4]])
    assert terms(model, model.equations[0]) == {"1:3": 2, "2:3": -2, "2:5": 500}


def test_rigid_elements(tmp_path):
    model = plate(tmp_path, "RBE2,5,1,135,2,3,1.2-5\nRBAR,6,4,3,,123456,12\nRBAR,7,1,2,123456")
    found = [(r.number, numbers(model, [r.leader, *r.nodes]), r.axes) for r in model.rigids]
    assert found == [(5, [1, 2, 3], (0, 2, 4)), (6, [3, 4], (0, 1)), (7, [1, 2], (*range(6),))]


def test_rbe3_shares_a_force_as_a_bolt_group_does(tmp_path):
    """25 off the middle of the square, each pair takes 1/2 ± 25/100."""
    model = plate(tmp_path, "GRID,5,,75.,50.,0.\nRBE3,9,,5,3,1.,123,1,2\n,3,4,ALPHA,1.-5")
    shares = {"5:3": 1, "1:3": -1 / 8, "2:3": -3 / 8, "3:3": -3 / 8, "4:3": -1 / 8}
    assert terms(model, *model.equations) == pytest.approx(shares)


@given(st.lists(st.integers(-9, 9), min_size=9, max_size=9))
def test_rbe3_follows_any_rigid_motion(tmp_path_factory, figures):
    (x, y, z), shift, turn = np.reshape(figures, (3, 3))
    cards = f"{TURNED}GRID,9,,{x}.,{y}.,{z}.,1\nRBE3,9,,9,123456,1.,123,3,4\n,2.5,1235,5,6"
    model = read(tmp_path_factory.mktemp("a"), IN_METRES + cards, unit="m")
    for equation in model.equations:
        motion = np.stack(np.broadcast_arrays(shift + np.cross(turn, model.points_mm), turn), 1)
        for row, axes in model.node_axes.items():
            motion[row] = motion[row] @ axes.T
        moves = motion.reshape(-1, 6)[equation.nodes, equation.axes]
        assert moves @ equation.factors == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    "comment",
    [
        "$ Femap with NX Nastran Property 7 : ice belt",
        '$HMNAME PROP                   7"ice belt" 4',
        "$ANSA_NAME_COMMENT;7;PSHELL;ice belt;;NO;NO;",
        "$ Elements and Element Properties for region : ice belt",
    ],
)
def test_names_in_comments(tmp_path, comment):
    text = PLATE_BDF.replace("PSHELL", f"{comment}\nPSHELL") + "SET1,4,1,3,THRU,9"
    model = read(tmp_path, text)
    assert list(model.element_sets) == ["ice belt", "PSHELL 7", "SET1 4"]
    assert numbers(model, model.node_sets["SET1 4"]) == [1, 3, 4]


def test_loads_are_counted_and_plasticity_is_noted(tmp_path):
    cards = "FORCE,1,1,,1.,1.\nFORCE,1,2,,1.,1.\nTEMPD,2,20.\nCONM2,9,1,,5.\nPARAM,K6ROT,100."
    source = plate(tmp_path, cards + "\nMATS1,1,,PLASTIC,206.,1,1,355.\nPLOTEL,8,1,2").source
    assert source.left_out == {"FORCE": 2, "TEMPD": 1} and "plasticity" in source.notes[0]


def test_every_unknown_card_is_named_at_once(tmp_path):
    cards = "CHEXA,5,1\nPCOMP,3\nCHEXA,6,1\nPARAM,INREL,-2\nCBAR,2,8,1,2,3\n,456"
    with pytest.raises(InputError) as caught:
        plate(tmp_path, cards + BAR, "K2GG = STIFF")
    for said in ("K2GG (a.bdf, line 3)", "CHEXA (a solid element; a.bdf, line 12)", "PCOMP (a.bdf"):
        assert said in str(caught.value)
    assert "PARAM INREL" in str(caught.value) and "CBAR (pin flags" in str(caught.value)


def test_supports_that_would_be_lost(tmp_path):
    sets = "SPC1,1,123,1\nSPC1,2,123,7,THRU,9"
    with pytest.raises(InputError, match=r"SPC .it follows OUTPUT.* line 6"):
        plate(tmp_path, sets, "SPC = 1\nOUTPUT(POST)\nSUBCASE 1\nSPC = 2")
    with pytest.raises(InputError, match=r"SPC1 .it stands before CEND"):
        read(tmp_path, f"{sets}\nSOL 101\nCEND\nBEGIN BULK\n{PLATE_BDF}")
    assert (
        "SPC1 (a.bdf, line 9) holds no node."
        in read(tmp_path, PLATE_BDF + sets, spc=2).source.notes
    )


SHELL = "CTRIA3,2,8,1,2,3\n"
BEAM = "CBEAM,2,8,1,2,3\n"


@pytest.mark.parametrize(
    ("cards", "said"),
    [
        (SHELL, "line 8, CTRIA3: its property, PSHELL 8, is not defined"),
        (SHELL + "PSHELL,8,1,10.", "no MID2"),
        (SHELL + "PSHELL,8,1,,1", "thickness must be more than zero"),
        (SHELL + "PSHELL,8,2,10.,2", "MAT1 2, is not defined"),
        (SHELL + "PSHELL,8,1,10.,2\nMAT1,2,70000.,,.3", "MID1, MID2 and MID3 differ"),
        (SHELL + "PSHELL,8,1,10.,1,2.5", "12I/T"),
        (SHELL + "PSHELL,8,1,10.,1\n,,,1", "MID4"),
        (SHELL + "PSHELL,8,2,10.,2\nMAT1,2,206000.,9000.,.3", "a G that does not follow"),
        (SHELL + "PSHELL,8,2,10.,2\nMAT1,2,206000.", "two of E, G and NU"),
        ("CTRIA3,2,7,1,2,3\n,,,8.,9.,8.", "unequal thickness"),
        ("GRID,5,,50.\nCTRIA6,2,7,1,2,3,5", "only some of its edges"),
        ("CTRIA3,2,7,1,2,99", "line 8, CTRIA3: node 99 is not defined"),
        ("CTRIA3,1,7,1,2,3", "element 1 is defined twice, first in a.bdf, line 5"),
        ("GRID,4,,1.,2.,3.", "node 4 is defined twice"),
        ("PSHELL,7,1,12.,1", "number 7 is defined twice"),
        ("CELAS2,5,8.,1,3\nCELAS2,5,8.,1,3", "element 5 is defined twice"),
        ("GRID,5,,1.O", 'line 8, GRID: value 3 is "1.O"'),
        ("GRID,5,,nan", "must be a number"),
        ("GRID,5,3", "coordinate system 3 is not defined"),
        ("GRID,5,3\nCORD1R,3,1,2,5", "by way of itself"),
        ("GRID,5,,,,,,,2", "SEID"),
        ("GRID,5\n        GRID    6", "more fields than are known"),
        ("FORCE,1,1,0,1.,1.\n        RBE2    5       1       123     2", "an indented RBE2"),
        ("PARAM,POST,-1\n        SPC1    1       123     1", "an indented SPC1"),
        ("=,*1,=", r"cannot use = "),
        ("BEGIN SUPER=1", "BEGIN SU"),
        ("SPC1,1,1,1\n+A,2\nSPC1,1,2,3,,,,,,+A", "comes before its card"),
        ("SPC,1,1,3,.5", "not zero"),
        ("SPC1,1,3,1\nSPCD,2,1,3,.5", "SPCD .a displacement"),
        ("SPC1,1,127,1", "not a list of components"),
        ("SPC1,1,123,1,9", "node 9 is not defined"),
        ("CBAR,2,8,1,2,1.,0.,0." + BAR, "along its axis"),
        (BEAM + BAR, "PBEAM or PBEAML 8, is not defined"),
        (BEAM + "PBEAML,8,1,,HAT\n,9.,1.,5.,2.", "the section HAT"),
        (BEAM + "PBEAML,8,1,,T\n,9.,1.,5.,2.", "do not make a section"),
        (BEAM + "PBEAML,8,1,,BAR\n,9.,5.,,YES,1.,9.,4.", "changes along the beam"),
        (BEAM + "PBEAM,8,1,9.,5.,5.\n,NO,1.,8.", "changes along the beam"),
        ("CELAS2,5,8.,1,3,2,3", "not in line"),
        ("CELAS2,5,8.,1,1,2,2", "different directions"),
        ("CBUSH,2,8,1,2\nPBUSH,8,K,1.,1.", "nothing gives its axes"),
        ("RBAR,5,1,2,1234,23", "both ends"),
        ("RBE3,5,,3,123,1.,123,1,2", "do not fix its degree of freedom 3"),
        ("RBE3,5,,3,123,1.,123,1,2\n,4\n,UM,1,123", "UM"),
        ("MPC,1,1,1,1.,2,1,-1.\n,3,1,1.", "two to a line"),
    ],
)
def test_faults_are_named(tmp_path, cards, said):
    with pytest.raises(InputError, match=said):
        plate(tmp_path, cards)
