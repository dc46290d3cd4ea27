"""Abaqus and CalculiX keywords. The expected figures are worked by hand."""

import numpy as np
import pytest
from small_models import PLATE_INP, SQUARE_INP, STEEL_INP, held, node, numbers, outline, read, terms

from icebelt.rules.errors import InputError


def plate(folder, keywords, **keys):
    return read(folder, f"{PLATE_INP}{keywords}\n", "a.inp", **keys)


def beam(section, data, kind="B31"):
    """Along x. With (0, 1, 0) as direction 1, direction 2 is z."""
    return f"*ELEMENT, TYPE={kind}, ELSET=b\n2, 1, 2\n{section}, ELSET=b\n{data}"


SECTION = "*BEAM SECTION, MATERIAL=steel, SECTION="


def test_forms_of_the_text(tmp_path):
    (tmp_path / "Mesh").mkdir()
    (tmp_path / "Mesh" / "nodes.txt").write_text("1,\n2, 1.d2\n*include, input=more.txt")
    (tmp_path / "Mesh" / "more.txt").write_text("3,\t100., 1e2, 0,\n")
    text = """\
*Heading
 A plate, "quoted
** *NODE
*node, input=mesh\\nodes.txt
*Node , nset = "Top, left"

4, , 100
*Element, type=s4,
  elset="Ice belt"
1, 1, 2,
** between
3, 4
*Nset, nset=low, gen
1, 2
*NSET, NSET=both,
low, "top, left",
*NSET, NSET=_picked, INTERNAL, ELSET="ICE BELT"
*ShellSection, elset="ice belt", material=STEEL, offset=SNEG
10., 5
*Boundary
_picked, 3
"""
    model = read(tmp_path, text + STEEL_INP, "a.inp")
    assert model.points_mm[:, :2].tolist() == [[0, 0], [100, 0], [100, 100], [0, 100]]
    sets = {name: numbers(model, rows) for name, rows in model.node_sets.items()}
    assert sets == {"Top, left": [4], "low": [1, 2], "both": [1, 2, 4]}
    assert list(model.element_sets) == ["Ice belt"] and held(model) == dict.fromkeys("1234", "3")
    assert model.sections[0].offset_mm == 5 and len(model.source.files) == 3


@pytest.mark.parametrize(
    ("kind", "nodes", "midsides"),
    [("S8", "1, 2, 3, 4,\n5, 6, 7, 8", [5, 6, 7, 8]), ("S6", "1, 2, 3, 5, 6, 9", [5, 6, 9])],
)
def test_quadratic_shells_over_several_blocks_of_nodes(tmp_path, kind, nodes, midsides):
    text = PLATE_INP.replace("S4R", kind).replace("1, 2, 3, 4", nodes)
    text += "*NODE\n5, 50\n6, 100, 50\n*NODE\n7, 50, 100\n8, 0, 50\n9, 50, 50\n"
    model = read(tmp_path, text, "a.inp")
    assert numbers(model, model.midsides[model.midsides >= 0]) == midsides
    assert model.points_mm[node(model, 6)].tolist() == [100, 50, 0]


def test_systems_and_transforms(tmp_path):
    keywords = """\
*SYSTEM\n10, 0, 0, 10, 1, 0\n10, 0, 1\n*NODE, NSET=n\n5, 1, 2, 3
*NODE, NSET=n, SYSTEM=C\n6, 2, 90, 3
*SYSTEM\n0, 0, 5, 0, 1, 9\n*NODE, NSET=n\n7, 1, 2, 3
*SYSTEM\n*NODE, NSET=m\n8, 0, 0, 7
*TRANSFORM, NSET=n\n0, 1, 0, 0, 1, 1
*TRANSFORM, NSET=m, TYPE=C\n0, 0, 0, 1, 0, 0
*KINEMATIC COUPLING, REF NODE=8\nn"""
    model = plate(tmp_path, keywords)
    assert np.allclose(model.points_mm[4:], [[13, 1, 2], [13, 0, 2], [-2, 1, 8], [0, 0, 7]])
    assert np.allclose(model.node_axes[4], [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    assert np.allclose(model.node_axes[7], [[0, 0, 1], [0, -1, 0], [1, 0, 0]])


def assembly(inside="", outside=""):
    return f"""\
*Part, name=Panel\n{SQUARE_INP}{beam(SECTION + "RECT, OFFSET2=-0.5", "10, 60")}\n0, 1, 0\n{inside}
*End Part
*Assembly, name=Ship
*Instance, name=Deck, part=Panel\n*End Instance
*Instance, name="Side 1", part=panel\n0, 0, 50\n0, 10, 0, 1, 10, 0, 90\n*End Instance
*Node\n1, 5, 5, 5
*Nset, nset=feet, instance=deck\n1, 2
*Nset, nset=feet, instance="Side 1", generate\n3, 99
*Element, type=SpringA, elset=k\n1, 1, deck.3\n*Spring, elset=k\n\n7.
*End Assembly\n{STEEL_INP}{outside}"""


def test_instances_are_moved_and_then_turned(tmp_path):
    text = assembly(outside='*Boundary\nfeet, 1\n"Side 1".1, 2\nShip.Deck.4, 3\n1, PINNED')
    model = read(tmp_path, text, "a.inp")
    assert np.allclose(model.points_mm[node(model, "Side 1.3")], [100, -40, 90])
    assert outline(model, 0) == pytest.approx([0, -5, 0, 0, 5, 60])
    assert outline(model, 1) == pytest.approx([0, -100, -15, 0, -40, -5])
    feet = dict.fromkeys(["Deck.1", "Deck.2", "Side 1.3", "Side 1.4"], "1")
    assert held(model) == feet | {"Side 1.1": "2", "Deck.4": "3", "1": "123"}
    labels = [model.element_numbers.label(row) for row in model.judged]
    assert labels == ["Deck.1", "Side 1.1", "Deck.2", "Side 1.2"]
    assert model.element_sets["Side 1.b"].tolist() == [3]
    assert model.springs[0].nodes == (node(model, 1), node(model, "Deck.3"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (assembly(outside="*Boundary\nDeck.11, 1"), "(?i)node Deck.11 is not defined"),
        (assembly(outside="*Boundary\nDeck.5, 1"), "node Deck.5 is not defined"),
        (assembly(outside="*Boundary\n2, 1"), "node 2 is not defined"),
        (assembly("*Equation\n2\n1, 1, 1., 2, 1, -1."), "instance that is rotated"),
        (assembly().replace("part=panel", "part=none"), "the part none is not defined"),
        (assembly().partition("*End Part")[0], "it has no end"),
    ],
    ids=range(6),
)
def test_faults_of_an_assembly(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, text, "a.inp")


@pytest.mark.parametrize(
    ("kind", "sizes", "figures", "centroid", "box"),
    [
        ("RECT, OFFSET1=0.5", "10, 60", (600, 180000, 5000), (-5, 0), (-10, -30, 0, 30)),
        ("I", "0, 210, 0, 100, 0, 10, 5", (2000, 8854167, 835417), (0, 152.5), (-50, 0, 50, 210)),
        (
            "I",
            "20, 220, 100, 50, 10, 10, 5",
            (2500, 18780833, 939583),
            (0, 69),
            (-50, -20, 50, 200),
        ),
        ("L", "100, 210, 10, 5", (2000, 8854167, 1963542), (26.25, 57.5), (0, 0, 100, 210)),
        ("BOX", "100, 220, 5, 10, 5, 10", (4000, 28733333, 6183333), (0, 0), (-50, -110, 50, 110)),
    ],
)
def test_standard_sections(tmp_path, kind, sizes, figures, centroid, box):
    model = plate(tmp_path, beam(SECTION + kind, f"{sizes}\n0.5, 1, 0"))
    (section,) = model.beams.sections
    assert (section.area, section.i_yy, section.i_zz) == pytest.approx(figures)
    assert np.allclose(model.beams.offsets_mm, [0, *centroid])
    assert outline(model)[[1, 2, 4, 5]] == pytest.approx(box)


def test_round_sections(tmp_path):
    for kind, sizes, figures in [("PIPE", "20, 10", (300, 37500)), ("CIRC", "40, 20", (200, 5000))]:
        (section,) = plate(tmp_path, beam(SECTION + kind, sizes)).beams.sections
        assert (section.area / np.pi, section.i_yy / np.pi) == pytest.approx(figures)
    text = assembly().replace("RECT, OFFSET2=-0.5", "CIRC").replace("10, 60", "10")
    assert read(tmp_path, text, "a.inp").beams.sections[0].area == pytest.approx(100 * np.pi)


def test_a_general_section_and_its_directions(tmp_path):
    data = "100, 900, 50, 800, 70\n\n206000, 80000\n*CENTROID\n2, 3"
    model = plate(tmp_path, beam("*BEAM GENERAL SECTION", data, "B33"))
    (s,) = model.beams.sections
    assert (s.area, s.i_yy, s.i_yz, s.i_zz, s.torsion, s.shear_y) == (100, 900, 50, 800, 70, np.inf)
    assert s.material.poisson == pytest.approx(0.2875)
    assert np.allclose(model.beams.offsets_mm, [0, 3, -2])  # direction 1 is -z unless given
    model = plate(tmp_path, beam("*BEAM GENERAL SECTION", data).replace("2, 1, 2", "2, 1, 2, 3"))
    assert np.allclose(model.beams.offsets_mm, [0, 2, 3])


def test_supports_of_the_first_step(tmp_path):
    first = "*BOUNDARY\n1, XSYMM\n2, ZASYMM\n*STEP\n*STATIC\n*BOUNDARY{}\n3, 2, 4, 0.\n*END STEP\n"
    again = "*STEP\n*STATIC\n*BOUNDARY\n3, 3\n*CLOAD\n1, 1, 5.\n2, 1, 5.\n*END STEP"
    model = plate(tmp_path, first.format("") + again)
    assert held(model) == {"1": "156", "2": "126", "3": "234"}
    assert model.source.left_out == {"*CLOAD": 2}
    assert held(plate(tmp_path, first.format(", OP=NEW"))) == {"3": "234"}
    for old, new in [("3, 3", "4, 3"), ("BOUNDARY", "BOUNDARY, OP=NEW")]:
        with pytest.raises(InputError, match="a later step changes"):
            plate(tmp_path, first.format("") + again.replace(old, new))


EDGE = "*NODE\n8, 75, 50, 0\n9, 0, 0, 0\n*NSET, NSET=edge\n1, 2\n"


def rigids(model):
    return [(numbers(model, [r.leader, *r.nodes]), len(r.axes)) for r in model.rigids]


def test_rigid_bodies_and_kinematic_couplings(tmp_path):
    keywords = """\
*RIGID BODY, NSET=edge, REF NODE=8, ROT NODE=9\n*BOUNDARY\n8, 1\n9, 2, 3
*EQUATION\n2\n9, 1, 1.\n3, 3, 2."""
    model = plate(tmp_path, EDGE + keywords)
    assert rigids(model) == [([8, 1, 2], 3)] and held(model) == {"8": "156"}
    assert terms(model, *model.equations) == {"8:4": 1, "3:3": 2}
    coupling = "*COUPLING, CONSTRAINT NAME=c, REF NODE=8, SURFACE=s\n*KINEMATIC\n"
    for keywords, known in [
        ("*RIGID BODY, TIE NSET=edge, REF NODE=8", [([8, 1, 2], 6)]),
        ("*MPC\nBEAM, edge, 8", [([8, 1], 6), ([8, 2], 6)]),
        ("*KINEMATIC COUPLING, REF NODE=8\nedge, 1, 2\n2, 6", [([8, 1], 2), ([8, 2], 3)]),
        (f"*SURFACE, NAME=s, TYPE=NODE\nedge\n{coupling}", [([8, 1, 2], 6)]),
        (f"*SURFACE, NAME=s\nplate, E3\n{coupling}1, 2\n4", [([8, 3, 4], 3)]),
    ]:
        assert rigids(plate(tmp_path, EDGE + keywords)) == known


def test_a_distributing_coupling_shares_a_force_as_a_bolt_group_does(tmp_path):
    keywords = "*SURFACE, NAME=s\n1, SPOS\n*COUPLING, REF NODE=8, SURFACE=s\n*DISTRIBUTING\n1, 3"
    model = plate(tmp_path, EDGE + keywords)
    shares = {"8:3": 1, "1:3": -1 / 8, "2:3": -3 / 8, "3:3": -3 / 8, "4:3": -1 / 8}
    assert terms(model, model.equations[2]) == pytest.approx(shares)


def test_pins_equations_and_springs_in_metres(tmp_path):
    keywords = """\
*NSET, NSET=top, UNSORTED\n4, 3\n*NSET, NSET=one\n1\n*TRANSFORM, NSET=one\n0, 1, 0, -1, 0, 0
*MPC\nPIN, 1, 9\n*EQUATION\n3\nedge, 3, 1., top, 3, -1.\n8, 4, 0.5
*ELEMENT, TYPE=SPRING1, ELSET=k\n5, 3\n*SPRING, ELSET=k\n5\n8000.
*ELEMENT, TYPE=SPRING2, ELSET=j\n6, 3, 4\n*SPRING, ELSET=j\n1, 1\n7000."""
    model = read(tmp_path, PLATE_INP.replace("206000", "2.06e11") + EDGE + keywords, "a.inp", "m")
    pins = [{"1:1": 1, "9:2": -1}, {"1:2": 1, "9:1": 1}, {"1:3": 1, "9:3": -1}]
    pairs = [{"1:3": 1, "4:3": -1, "8:4": 500}, {"2:3": 1, "3:3": -1, "8:4": 500}]
    assert [terms(model, equation) for equation in model.equations] == pins + pairs
    assert np.allclose([s.stiffness for s in model.springs], np.diag([7, 0, 0, 0, 8e6, 0])[[4, 0]])


def test_a_split_poissons_ratio_and_a_support_of_nothing_are_noted(tmp_path):
    text = PLATE_INP.replace("0.3", "0,3") + "*NSET, NSET=e, GENERATE\n7, 9\n*BOUNDARY\ne, 1, 3\n"
    assert read(tmp_path, text, "a.inp").source.notes == [
        "*BOUNDARY (a.inp, line 16) holds no node.",
        "Poisson's ratio of steel, 0, is no structural metal's.",
    ]


def test_what_has_no_bearing(tmp_path):
    keywords = """\
*DENSITY\n7.85e-9\n*PLASTIC\n355, 0\n*ELEMENT, TYPE=MASS, ELSET=m\n7, 1\n*MASS, ELSET=m\n2.
*ELSET, ELSET=every\n1, 7\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nall, 20"""
    model = plate(tmp_path, keywords)
    assert model.element_sets["every"].tolist() == model.judged.tolist() == [0]
    assert model.source.left_out == {"*INITIAL CONDITIONS": 1}
    assert "plasticity" in model.source.notes[0]


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ("*TIE, NAME=t\n*Contact Pair\n*TIE", r"\*TIE .a.inp, line 13., \*CONTACT PAIR .a.inp"),
        ("*ELEMENT, TYPE=C3D8R\n2, 1", "TYPE=C3D8R .a solid element"),
        ("*ELEMENT, TYPE=M3D3\n2, 1, 2, 3", "TYPE=M3D3"),
        ("*ELEMENT, TYPE=S3\n2, 1, 2, 3", r"line 14, \*ELEMENT: element 2 has no section"),
        ("*SHELL SECTION, ELSET=plate, MATERIAL=steel\n9", "element 1 has 2 sections"),
        ("*SHELL SECTION, ELSET=plate, MATERIAL=iron\n9", "material iron is not defined"),
        ("*SHELL SECTION, ELSET=plate, MATERIAL=steel, Nodal Thickness\n9", "NODAL THICKNESS"),
        ("*ELEMENT, TYPE=S3, ELSET=plate\n2, 1, 2, 7", "node 7 is not defined"),
        ("*ELEMENT, TYPE=S3, ELSET=plate\n2, 1, 2", "value 4 is blank"),
        ("*ELEMENT, TYPE=S3, ELSET=plate\n2, 1, 2, 3, 4", "too many nodes"),
        ("*ELEMENT, TYPE=S3, ELSET=plate\n1, 1, 2, 3", "element 1 is defined twice"),
        ("*NODE\n4, 1, 1, 1", "node 4 is defined twice"),
        ("*NODE\n5, 1, 1, 1, 0, 0, 1", "a normal"),
        ("*NODE\n5, 1;5", 'value 2 is "1;5"'),
        ("190000, 0.3, 200", "changes with temperature"),
        ("*INITIAL CONDITIONS, TYPE=STRESS", "INITIAL CONDITIONS"),
        ("*BOUNDARY\n1, 3, 3, 0.1", "not zero"),
        ("*BOUNDARY, FIXED\n1, 3", "the parameter FIXED"),
        ("*BOUNDARY\nedges, 3", 'node set "edges" is not defined'),
        ("*BOUNDARY\n1, 1, 7", "from 1 to 6"),
        ("*MPC\nSLIDER, 1, 2, 3", "SLIDER"),
        ("*EQUATION\n3\n1, 1, 1., 2, 1, -1.", "count of terms"),
        ("*RIGID BODY, NSET=all", "needs the parameter REFNODE"),
        ("*ELEMENT, TYPE=SPRINGA\n2, 1, 2", "element 2 has no section"),
        (beam(SECTION + "CIRC", "10"), "radius in Abaqus and a diameter in CalculiX"),
        (beam(SECTION + "RECT", "10, 100\n\n5, 5"), "an empty line for direction 1"),
        (beam(SECTION + "RECT", "10,5, 100\n0, 1, 0"), "more sizes than SECTION=RECT has"),
        (beam(SECTION + "HEX", "10, 1"), "SECTION=HEX"),
        (beam(SECTION + "RECT", "10, 1\n1, 0, 0"), "along its axis"),
        (beam(SECTION + "BOX", "10, 10, 6, 1, 6, 1"), "do not make a section"),
        (beam("*SHELL SECTION, MATERIAL=steel", "10"), "does not suit element 2"),
    ],
)
def test_faults_are_named(tmp_path, keywords, said):
    with pytest.raises(InputError, match=said):
        plate(tmp_path, keywords)
