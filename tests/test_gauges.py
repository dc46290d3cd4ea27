"""Stress measures, yield gauges, panel windows and envelopes, on elements laid out by hand."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import scipy
from pytest import approx

from icebelt.meshing.members import Cuts, Member, Panel
from icebelt.postproc import gauges, stress
from icebelt.postproc.gauges import Loaded
from icebelt.postproc.panel_windows import make_windows
from icebelt.postproc.side_checks import Envelope, stress_map

STRESS = np.array([70.0, -20, 10, 30, -40, 50])


def test_von_mises_and_the_stresses_in_a_plane():
    known = ((90**2 + 30**2 + 60**2) / 2 + 3 * (30**2 + 40**2 + 50**2)) ** 0.5
    assert stress.von_mises(np.array([[STRESS, 2 * STRESS]])) == approx(
        np.array([[known, 2 * known]])
    )
    assert stress.tensor(STRESS).tolist() == [[70, 30, 50], [30, -20, -40], [50, -40, 10]]
    u, v = np.array([[[0.6, 0.8, 0]], [[0, 0, 1]]])
    known = [0.36 * 70 - 0.64 * 20 + 0.96 * 30, 10, 0.6 * 50 - 0.8 * 40]
    assert stress.in_plane(STRESS[None], u, v)[0] == approx(known)


def test_the_principal_stress_of_largest_size_keeps_its_sign():
    # Mohr's circles of radius 50, about 10 and about −10
    found = stress.largest_principal(np.array([[40, -20, 0, 40, 0, 0], [20, -40, 0, 40, 0, 0.0]]))
    assert found == approx([60, -60])


# A span of 400 mm in four cuts. Elements 0 to 7 are its web, 8 to 15 its flange, 16 the plating.
WEB = Cuts(np.arange(8).reshape(4, 2), np.full((4, 2), 500.0), np.tile([0.25, 0.75], (4, 1)))
FLANGE = replace(WEB, elements=WEB.elements + 8, area_mm2=np.tile([300.0, 100], (4, 1)))
SPAN = Member("frame", "frame", 400, None, None, np.arange(50, 400, 100), WEB, None, (True, True))


def structure(member, others=()):
    centres = np.outer(np.arange(18), [100.0, 0, 10])
    return SimpleNamespace(
        judged=np.arange(18),
        members=[member],
        beam_members=[member],
        plating=np.array([16]),
        others=np.array(others, int),
        geometry=SimpleNamespace(centres_mm=centres, corners_mm=np.zeros((19, 4, 3))),
    )


def loaded(su=(), sv=(), tau=()):
    return Loaded(
        np.array([np.r_[s, np.zeros(18 - len(s))] for s in (su, sv, tau)])[..., None], None
    )


def read(gauge, label, **stresses):
    """The rows of one part: its cuts, and then the supports that they are carried on to."""
    rows = [gauge.spots[spot].label.startswith(label) for spot in gauge.spot]
    return gauge.read(loaded(**stresses), None)[rows, 0].tolist()


def shear(**changes):
    gauge = gauges.web_shear(structure(replace(SPAN, **changes)))
    return read(gauge, "web", tau=np.repeat([-100, -80, 30, 70], 2))


def deep(*areas):
    return replace(WEB, area_mm2=np.outer(areas, [0.5, 0.5]))


def test_shear_is_carried_on_to_each_support_that_is_reached():
    assert shear() == approx([100, 80, 30, 70, 110, 90])
    assert shear(reaches=(True, False))[4:] == approx([110])
    assert shear(reaches=(False, True))[4:] == approx([90])
    # From 150 and 250 mm away, but by no more than the step between the two cuts.
    assert shear(at_mm=np.array([150, 250, 350, 550]), length_mm=600)[4:] == approx([120, 80])


def test_shear_is_not_carried_on_from_unlike_or_missing_cuts():
    assert shear(web=deep(1099, 1000, 1000, 901))[4:] == approx([110, 90])
    assert shear(web=deep(1101, 1000, 1000, 899))[4:] == []
    assert shear(web=deep(0, 1000, 1000, 1000)) == approx([80, 30, 70, 90])
    assert shear(web=deep(1000, 0, 0, 0)) == approx([100])
    assert shear(web=deep(1000, 0, 0, 1000))[2:] == approx([100 + 170 / 6, 70 + 170 / 6])


def test_at_an_opening_the_shear_force_is_on_the_narrowest_section():
    holed = replace(WEB, least_mm2=np.array([1000, 1000, 600, 1000.0]))
    assert shear(web=holed) == approx([100, 80, 50, 70, 110])
    gauge = gauges.flange_stress(structure(replace(SPAN, web=holed)))
    assert read(gauge, "free edge", su=np.full(8, 40)) == approx([40] * 6)


def test_the_peak_beside_a_nominal_stress_is_that_of_its_own_part():
    member = replace(SPAN, flange=FLANGE)
    stresses = loaded(np.r_[np.zeros(8), 50, -90, np.zeros(6), 300], tau=[10, -70, 20])
    web, flange = (make(structure(member)) for make in (gauges.web_shear, gauges.flange_stress))
    assert web.working(3, stresses) == {"element peak, MPa": 70}
    assert flange.working(3, stresses) == {"element peak, MPa": 90}


def test_flanges_and_plating_are_judged_by_von_mises():
    gauge = gauges.flange_stress(structure(replace(SPAN, flange=FLANGE)))
    assert [spot.label for spot in gauge.spots] == ["plating", "flange of the frame"]
    assert read(gauge, "flange", su=np.r_[np.zeros(8), [200, -40] * 4]) == approx([160] * 6)
    plating = {name: np.r_[np.zeros(16), s] for name, s in (("su", 100), ("sv", -60), ("tau", 40))}
    assert read(gauge, "plating", **plating) == approx([(19_600 + 4800) ** 0.5])


def test_a_web_is_judged_at_its_free_edge_where_its_flange_ends():
    sniped = replace(FLANGE, area_mm2=FLANGE.area_mm2 * [[1, 1], [1, 0], [1, 1], [0, 0]])
    gauge = gauges.flange_stress(structure(replace(SPAN, flange=sniped)))
    assert read(gauge, "free edge", su=[0, 0, 0, 0, 0, 0, -20, -80]) == approx([110])
    assert gauge.elements[[0]].indices.tolist() == [7]


def test_a_free_edge_is_shown_on_the_outermost_element_that_is_there():
    web = replace(WEB, area_mm2=np.tile([500.0, 0], (4, 1)))
    gauge = gauges.flange_stress(structure(replace(SPAN, web=web)))
    assert gauge.elements[[0]].indices.tolist() == [0]
    assert read(gauge, "free edge", su=[60, 999] * 4) == approx([60] * 6)


def test_the_baltic_check_reads_every_element():
    gauge = gauges.von_mises(structure(replace(SPAN, flange=FLANGE), others=[17]))
    for element in range(18):
        assert max(read(gauge, "", tau=100 * np.eye(18)[element])) >= 173.2


def test_an_envelope_keeps_each_rows_worst_case():
    model = structure(replace(SPAN, reaches=(False, False)))
    envelope = Envelope(model, gauges.web_shear(model), 200)
    envelope.add(np.array([[10, 30], [0, 0], [80, 20], [50, 40.0]]))
    envelope.add(np.array([[30, 5], [0, 0], [10, 120], [60, 60.0]]))
    assert (envelope.demand.tolist(), envelope.case.tolist()) == ([30, 0, 120, 60], [1, 0, 3, 2])
    assert envelope.by_case == approx([0.4, 0.2, 0.3, 0.6])
    worst = envelope.worst
    assert (worst.demand, worst.case, worst.row) == (120, 3, 2)
    assert worst.point_m == approx([0.45, 0, 0.045])  # between elements 4 and 5
    usage = envelope.on_elements
    assert usage[:8] == approx(np.repeat([0.15, 0, 0.6, 0.3], 2)) and np.isnan(usage[8:]).all()


def test_the_sweeps_map_turns_stresses_into_a_members_axes_and_draws_out_its_beams():
    # The unknowns are one element's σ_u, σ_v and τ, and then six forces in each of three beams.
    unit, to_stress = np.eye(3), np.arange(18.0).reshape(1, 3, 6)
    model = SimpleNamespace(
        axes=np.array([[[0.6, 0.8, 0], [-0.8, 0.6, 0]]]),
        geometry=SimpleNamespace(u=unit[:1], v=unit[1:2]),
        model=SimpleNamespace(judged_cells=np.array([0])),
        strips=SimpleNamespace(beam=np.array([2]), stress=to_stress),
    )
    pick = scipy.sparse.eye_array(21, format="csr")
    solver = SimpleNamespace(shell_stress=[pick[:3]], beam_forces=pick[3:])
    found = stress_map(model, solver) @ np.r_[100, -50, 25, np.full(12, 99), 0, 1, 0, 0, 0, 2]
    turned = [36 - 32 + 24, 64 - 18 - 24, -0.48 * 150 - 0.28 * 25]  # by Mohr's circle
    assert found.reshape(3, 2) == approx(np.c_[turned, [11, 29, 47]])


def panel(length, width, size=100, free_edge=False, hole=lambda u, v: u < 0):
    u, v = (at.ravel() for at in np.mgrid[0:length:size, 0:width:size].astype(float))
    u, v = u[~hole(u, v)], v[~hole(u, v)]
    sizes = np.c_[u, u + size], np.c_[v, v + size], length, width, 10, free_edge
    return Panel("plating", "", "", np.arange(len(u)), *sizes)


def windows(of, su=lambda u, v: 0, sv=lambda u, v: 0, tau=lambda u, v: 0):
    found, (u, v) = make_windows([of], of.elements), (of.u_mm.mean(1), of.v_mm.mean(1))
    field = np.array([f(u, v) + 0.0 * u for f in (su, sv, tau)])[..., None]
    return found, found.stress(field)


def test_a_panels_edge_stresses_are_the_ends_of_a_straight_line():
    found, edges = windows(
        panel(800, 400), lambda u, v: -100 + v / 10, lambda u, v: -20 - u / 20, lambda u, v: -30
    )
    assert (found.a_mm, found.b_mm) == (approx(800), approx(400))
    assert np.ravel(edges.x) == approx([100] * 6 + [60] * 6)
    # The whole panel, then five windows 100 mm apart, each with its own mean alone.
    assert edges.y[0][:, 0] == approx([20, 30, 35, 40, 45, 50])
    assert edges.y[1][:, 0] == approx([60, 30, 35, 40, 45, 50])
    assert edges.shear == approx(30)


def test_a_wide_panel_is_turned_unless_it_has_a_free_edge():
    fields = lambda u, v: -20 - v / 20, lambda u, v: -100 + u / 10
    found, edges = windows(panel(400, 800), *fields)
    assert (found.a_mm, found.b_mm) == (approx(800), approx(400))
    assert np.ravel(edges.x) == approx([100] * 6 + [60] * 6)
    assert edges.y[1][:, 0] == approx([60, 30, 35, 40, 45, 50])
    free = windows(panel(400, 800, free_edge=True))[0]
    assert (free.a_mm.tolist(), free.b_mm.tolist(), free.free_edge.all()) == ([400], [800], True)


@pytest.mark.parametrize(
    ("of", "centres"),
    [
        (panel(1200, 400, free_edge=True), [600, 400, 600, 800]),  # twice as long as it is wide
        (panel(800, 400, size=200), [400, 200, 400, 600]),  # no closer than the elements
        (panel(420, 400, size=20), [210]),  # within 5 % of a square
        (panel(410, 390, size=10), [205, 195, 215]),
        (panel(600, 400, size=50), [300, 200, 300, 400]),
    ],
)
def test_where_the_windows_lie(of, centres):
    assert windows(of, lambda u, v: -u)[1].x[0][:, 0] == approx(centres)


def test_a_window_that_lies_in_a_hole_is_not_judged():
    def count(left):
        """Of the first window's 400 elements, `left` remain."""
        holed = panel(800, 400, 20, hole=lambda u, v: (u < 400) & (u + v / 20 >= left))
        return len(windows(holed)[0].panel)

    assert (count(80), count(79)) == (6, 5)


def test_elements_that_lie_close_together_give_no_slope():
    # Two rows, d apart, have a spread of d²/4, against 0.02·400² = 3200.
    def ends(d):
        rows = panel(400, 400, 2, hole=lambda u, v: (v != 100) & (v != 100 + d))
        edges = windows(rows, lambda u, v: -v)[1]
        return np.ravel(edges.x)

    assert ends(112) == approx([157, 157])
    assert ends(114) == approx([-42, 358])
