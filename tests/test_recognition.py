"""Members, net sections and panels, found from the mesh alone."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plates import assemble, plate, shuffled, with_bars
from pytest import approx
from test_side_model import LOAD, SPEC, hull, placer  # noqa: F401

from icebelt.loadcases.case import LoadCase
from icebelt.loadcases.patch import Patch
from icebelt.meshing.members import ShellGeometry
from icebelt.meshing.model import Support
from icebelt.meshing.recognition import Box, recognise
from icebelt.meshing.recognition.measures import measure_span
from icebelt.meshing.recognition.quality import examine
from icebelt.meshing.side_surface import SideSurface
from icebelt.postproc.gauges import Loaded
from icebelt.postproc.side_checks import Envelope, loaded_by, make_gauge, stress_map
from icebelt.rules.errors import InputError
from icebelt.rules.profiles import parse_profile
from icebelt.solver.builtin import LinearSolver, force_matrix

X, Z = (0, 4000), (0, 3000)
WHOLE = Box((0, 4), (0, 3))


def panel(**more):
    """Flat-bar frames every 400, with a T as a web frame in the middle."""
    frames = [plate(x, (0, 200), Z, 14) for x in range(400, 4000, 400) if x != 2000]
    girder = {"web": [plate(2000, (0, 600), Z, 16)], "flange": [plate((1900, 2100), 600, Z, 22)]}
    return {"shell": [plate(X, 0, Z, 24)], "frames": frames} | girder | more


def found_in(model, **options):
    return recognise(model, -1, WHOLE, **options)


def spans(found):
    return Counter((p.line.kind, p.profile.name, round(p.length_mm)) for p in found.pieces)


PLAIN = {("frame", "FB 200x14", 3000): 8, ("web_frame", "T 600x16/200x22", 3000): 1}


def worst(structure, check, cases, solutions):
    envelope = Envelope(structure, make_gauge(check, structure, 355, 1.1), 1)
    envelope.add(envelope.read(loaded_by(structure, cases, solutions)))
    return {kind: finding.demand for kind, finding in envelope.worst_by("kind").items()}


@pytest.mark.parametrize(
    ("transverse", "square", "frame"),
    [
        (True, True, "T 300x12/100x15"),
        (True, False, "FB 300x20"),
        (False, True, "L 250x12/90x16"),
        (False, False, "FB 300x20"),
    ],
)
def test_a_bow_is_judged_as_from_its_lattice(hull, transverse, square, frame):  # noqa: F811
    """The lattice knows its members by construction. The other is shuffled, and to port."""
    spec = replace(SPEC, transverse=transverse, square_webs=square, frame=parse_profile(frame))
    placed = placer(spec, hull)
    known, mirror = placed.structure, np.array([1, -1, 1])
    port = shuffled(replace(known.model, points_mm=known.model.points_mm * mirror))
    found = recognise(port, 1, Box(spec.x_m, spec.z_m)).structure()
    assert [len(getattr(found, part)) for part in ("members", "panels", "plating", "others")] == [
        len(getattr(known, part)) for part in ("members", "panels", "plating", "others")
    ]
    places = (91.2, 5.4), (92.4, 6.5), (93.5, 6.6)
    cases = [placed.case(Patch(x, z, LOAD), "", "") for x, z in places]
    mirrored = [replace(case, forces_n=case.forces_n * mirror) for case in cases]
    ours, theirs = LinearSolver(found.model).solve(mirrored), LinearSolver(known.model).solve(cases)
    for check in ("web_shear", "flange_stress", "buckling"):
        assert worst(found, check, mirrored, ours) == approx(
            worst(known, check, cases, theirs), rel=0.02
        )


@settings(max_examples=8)
@given(seed=st.integers(0, 1000), triangles=st.booleans())
def test_winding_and_triangles_change_nothing(seed, triangles):
    found = found_in(shuffled(assemble(panel()), seed, triangles))
    assert spans(found) == PLAIN
    structure = found.structure()
    assert structure.inward == approx(np.tile([0, 1, 0], (len(structure.shell), 1)))
    sizes = Counter(
        (p.kind, round(p.length_mm), round(p.width_mm), p.free_edge) for p in structure.panels
    )
    assert sizes == {
        ("plating", 3000, 400, False): 10,
        ("frame", 3000, 200, True): 8,
        ("web_frame", 3000, 600, False): 1,
        ("web_frame", 3000, 100, True): 2,
    }


def test_a_triangles_aspect_ratio_is_its_longest_side_over_its_least_height():
    corners = np.array([[0.0, 0, 0], [400, 0, 0], [0, 0, 300]])
    triangles = np.array([np.roll(corners, k, axis=0)[[0, 1, 2, 2]] for k in range(3)])
    assert ShellGeometry(triangles).aspect_ratio == approx([500 / 240] * 3)


def cantilever(*holes, triangles=False):
    """An I-beam 600 deep, whose shell is its one flange, with 100 kN at its upper end."""
    parts = {
        "shell": [plate((1800, 2200), 0, Z, 8, size=50)],
        "web": [plate(2000, (0, 600), Z, 16, holes, size=50)],
        "flange": [plate((1900, 2100), 600, Z, 8, size=50)],
    }
    model = shuffled(assemble(parts, lambda x, y, z: z == 0), triangles=triangles)
    x, _, z = model.points_mm.T
    tip = np.flatnonzero((x == 2000) & (z == 3000))
    case = LoadCase("1", "", "", tip, np.tile([0, 1e5 / len(tip), 0], (len(tip), 1)))
    found = recognise(model, -1, Box((1.8, 2.2), (0.5, 2.5)))
    structure = found.structure()
    return found, worst(structure, "web_shear", [case], LinearSolver(structure.model).solve([case]))


@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize(
    ("holes", "left"),
    [
        ([], 600),
        ([(2000, (200, 400), (1400, 1600))], 400),
        ([(2000, (0, 150), (1400, 1500))], 450),
        ([(2000, (0, 100), (1400, 1500)), (2000, (300, 450), (1350, 1550))], 350),
    ],
)
def test_web_shear_is_the_force_over_the_net_section(holes, left, triangles):
    found, shear = cantilever(*holes, triangles=triangles)
    assert len(found.pieces[0].openings) == len(holes)
    assert shear["frame"] == approx(1e5 / (16 * left), rel=0.01)
    assert measure_span(found, found.pieces[0], SideSurface()).sizes.web_left == approx(left / 600)


def test_a_hole_weakens_its_panel_and_leaves_free_edges():
    web = plate(2000, (0, 600), Z, 16, [(2000, (200, 500), (1200, 1800))])
    panels = found_in(assemble(panel(web=[web]))).structure().panels
    (holed,) = (p for p in panels if "opening" in p.label)
    assert holed.thickness_mm**2 == approx(16**2 * (1 - 600 / 900) * (1 - 300 / 600))
    strips = [(p.width_mm, p.free_edge, len(p.elements)) for p in panels if "beside" in p.label]
    assert strips == [(200, True, 12), (100, True, 6)]


def test_brackets_are_no_part_of_the_web():
    ends = [plate(x, (200, 400), z, 12) for x in (800, 1200) for z in ((0, 300), (2700, 3000))]
    ends += [plate(2000, (600, 900), (0, 400), 12)]
    found = found_in(assemble(panel(brackets=ends), lambda x, y, z: z % 3000 == 0))
    assert spans(found) == PLAIN
    assert set(found.structure().others) == set(found.facets.model.element_sets["brackets"])


def test_stiffeners_split_a_web_whether_shells_or_beams():
    model = assemble(panel(stiffener=[plate((2000, 2200), (0, 600), 1000, 10)]))
    model = with_bars(model, lambda x, y, z: (x == 2000) & (z == 1800), 10, 100, [1, 0, 0], 50)
    found = found_in(model)
    assert spans(found) == PLAIN
    webs = [p.length_mm for p in found.structure().panels if p.label.startswith("web of the web")]
    assert webs == approx([1000, 800, 1200])


def test_a_stiffener_along_a_web_is_not_its_flange():
    found = found_in(assemble(panel(stiffener=[plate((2000, 2200), 300, Z, 10)])))
    assert spans(found) == PLAIN
    webs = [p.width_mm for p in found.structure().panels if p.label.startswith("web of the web")]
    assert webs == approx([300, 300])


def test_beams_as_frames_and_as_a_flange():
    parts = panel()
    model = assemble({name: parts[name] for name in ("shell", "web")})
    for at in (x for x in range(400, 4000, 400) if x != 2000):
        model = with_bars(model, lambda x, y, z, at=at: x == at, 14, 200, [0, 1, 0], 100)
    model = with_bars(model, lambda x, y, z: y == 600, 200, 22, [0, 1, 0])
    found = found_in(model)
    assert spans(found) == PLAIN
    ends = np.flatnonzero(model.points_mm[:, 2] % 3000 == 0)
    clamped = [Support("ends", ends, (0, 1, 2, 3, 4, 5))]
    stresses = []
    for each in (model, assemble(parts)):
        structure = found_in(
            replace(
                each,
                supports=[
                    replace(clamped[0], nodes=np.flatnonzero(each.points_mm[:, 2] % 3000 == 0))
                ],
            )
        ).structure()
        nodes = np.flatnonzero(each.points_mm[:, 1] == 0)
        cases = [LoadCase("1", "", "", nodes, np.tile([0, 1e3, 0], (len(nodes), 1)))]
        solver = LinearSolver(structure.model)
        solutions = solver.solve(cases)
        stresses.append(
            [worst(structure, c, cases, solutions) for c in ("web_shear", "flange_stress")]
        )
        forces = force_matrix(cases, len(each.points_mm))
        swept = Loaded(
            (stress_map(structure, solver) @ solver.displacements(forces).T).reshape(3, -1, 1),
            forces,
        )
        assert swept.stress == approx(loaded_by(structure, cases, solutions).stress, abs=1e-6)
    for beams, shells in zip(*stresses, strict=True):
        assert beams == approx(shells, rel=0.1)  # the frames are only two shells deep


def test_an_inner_skin_is_a_flange_with_no_free_edge():
    found = found_in(assemble(panel(flange=[plate(X, 600, Z, 12)])))
    (girder,) = (piece for piece in found.pieces if piece.line.kind == "web_frame")
    assert girder.plated and girder.profile.name == "T 600x16/600x12"
    assert (found.facets.geometry.centres_mm[found.facets.wetted.elements, 1] == 0).all()
    assert not [panel for panel in found.structure().panels if "flange" in panel.label]


def test_decks_and_held_lines_are_supports():
    deck = plate(X, (0, 3000), 1000, 10)
    model = assemble(panel(deck=[deck]), lambda x, y, z: (z % 3000 == 0) | ((z == 2200) & (y == 0)))
    found = found_in(model)
    assert {length for _, _, length in spans(found)} == {1000, 1200, 800}
    assert set(found.structure().decks) == set(model.element_sets["deck"])


def test_a_shallow_stringer_bounds_panels_and_supports_nothing():
    found = found_in(assemble(panel(stringer=[plate(X, (0, 100), 1000, 10)])))
    assert spans(found) - Counter(PLAIN) == {("stringer", "FB 100x10", 2000): 2}


def test_a_fender_and_a_knuckle_do_not_hide_the_shell():
    fender = plate(X, (-200, 0), 1500), plate(X, -200, (1400, 1600))
    model = assemble(panel(fender=fender))
    points = model.points_mm.copy()
    points[:, 1] += 0.7 * np.maximum(points[:, 2] - 2500, 0)
    found = recognise(replace(model, points_mm=points), -1, Box((0, 4), (0, 2.5)))
    assert set(found.facets.wetted.elements) == set(model.element_sets["shell"])
    assert Counter(piece.line.kind for piece in found.pieces) == {"frame": 8, "web_frame": 1}


def test_a_frame_that_ends_in_mid_panel_does_not_shrink_the_panel_beyond():
    found = found_in(assemble(panel(short=[plate(600, (0, 200), (0, 1500), 14)])))
    widths = Counter(
        (round(p.length_mm), round(p.width_mm))
        for p in found.structure().panels
        if p.kind == "plating"
    )
    assert widths == {(3000, 400): 10, (3000, 200): 2}


def test_named_sets_override():
    model = assemble(panel())
    sets = model.element_sets
    assert {
        kind
        for kind, *_ in spans(found_in(model, named={"frame": np.r_[sets["web"], sets["frames"]]}))
    } == {"frame"}
    assert ("web_frame", "FB 600x16", 3000) in spans(
        found_in(model, named={"bracket": sets["flange"]})
    )
    assert {kind for kind, *_ in spans(found_in(model, named={"deck": sets["web"]}))} == {"frame"}


def test_a_model_that_is_not_such_a_side_is_refused():
    model = assemble(panel())
    with pytest.raises(InputError, match="outboard: the members stand on the sea's side"):
        recognise(model, 1, WHOLE)
    with pytest.raises(InputError, match=r"x_m: the model's shell lies at x = 0 to 4 m"):
        recognise(model, -1, Box((10, 12), (0, 3)))
    with pytest.raises(InputError, match="no frame stands"):
        found_in(assemble({"shell": [plate(X, 0, Z)]}))
    with pytest.raises(InputError, match="ship frame"):
        found_in(assemble({"shell": [plate(X, Z, 0)]}))


def test_faults_of_the_mesh_are_found():
    model = assemble(panel())
    clean = examine(found_in(model))
    assert (len(clean.cracks), len(clean.doubled), len(clean.loose)) == (0, 0, 0)
    assert len(clean.free_edges) == 2 * (40 + 30) + 8 * (30 + 4) + 12 + 64
    assert {round(count, 6) for _, count in clean.across_panels} == {4}
    assert sorted({round(count, 6) for _, count in clean.over_webs}) == [2, 6]
    cells, first = model.cells.copy(), model.sections[1].elements  # a frame gets nodes of its own
    cells[first] += len(model.points_mm)
    cut = examine(found_in(replace(model, cells=cells, points_mm=np.tile(model.points_mm, (2, 1)))))
    assert (len(cut.cracks), len(cut.doubled), len(cut.loose)) == (30, 31, 1)
