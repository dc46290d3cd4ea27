"""The checks on stress fields that are laid down by hand."""

import numpy as np
import pytest
import scipy
from pytest import approx

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.side_grid import make_grid
from icebelt.meshing.side_layout import SideSpec, lay_out
from icebelt.meshing.side_mesh import mesh_side
from icebelt.postproc.buckling_gauge import FLOORED
from icebelt.postproc.gauges import Loaded
from icebelt.postproc.side_checks import Envelope, loaded_by, make_gauge
from icebelt.rules.buckling import check_panels
from icebelt.rules.profiles import parse_profile
from icebelt.rules.stiffener_buckling import StiffenedStrip
from icebelt.solver.solution import Solution


def side(frame="FB 300x20", mesh_mm=100, **keys):
    spec = SideSpec(
        "s", (0, 2.4), (0, 2.4), True, 10, parse_profile(frame), 0.8, mesh_mm=mesh_mm, **keys
    )
    layout = lay_out(spec, None, 1)
    return mesh_side(layout, make_grid(layout))


def under(structure, field, forces=None):
    """`field(x, y, z)` gives stresses by name, in mm and MPa. `forces` are at every node."""
    stress = np.zeros((len(structure.model.cells), 6))
    for name, value in field(*structure.geometry.centres_mm.T).items():
        stress[:, ["xx", "yy", "zz", "xy", "yz", "zx"].index(name)] = value
    forces = np.zeros((1, 3)) if forces is None else forces
    case = LoadCase("1", "", "", np.arange(len(forces)), forces)
    return loaded_by(structure, [case], [Solution(np.zeros(0), stress, np.zeros(3))])


def judged(check, kind, field, **keys):
    """The worst demand and its working."""
    structure = side(**keys)
    loaded = under(structure, field)
    envelope = Envelope(structure, make_gauge(check, structure, 355, 1.0), 1)
    envelope.add(envelope.read(loaded))
    worst = envelope.worst_by("kind")[kind]
    return worst.demand, envelope.gauge.working(worst.row, loaded)


def test_web_shear_is_the_mean_over_the_depth():
    demand, working = judged("web_shear", "frame", lambda x, y, z: {"yz": 120 - y / 5})
    assert (demand, working["element peak, MPa"]) == approx((90, 110))


def test_a_flat_bar_is_judged_at_its_free_edge():
    assert judged("flange_stress", "frame", lambda x, y, z: {"zz": y - 50})[0] == approx(250)


@pytest.mark.parametrize(
    ("field", "known"),
    [  # 2400 × 800 × 10 panels: κ_x = 0.56445 and κ_τ = 0.75952
        (lambda x, y, z: {"zz": -100}, 100 / (0.56445 * 355)),
        (lambda x, y, z: {"zx": 100}, 173.205 / (0.75952 * 355)),
        # A third of the length is stressed: a mean over the panel would show a third of it.
        (lambda x, y, z: {"zz": -100 * (abs(z - 1200) < 400)}, 100 / (0.56445 * 355)),
        # Bending in its plane: ψ = −1, K = 23.9, λ = 0.716 and κ = 1.
        (lambda x, y, z: {"zz": (x % 800 - 400) / 4}, 100 / 355),
    ],
)
def test_plate_panels(field, known):
    assert judged("buckling", "plating", field)[0] == approx(known, rel=1e-3)


def test_frames_and_web_stiffeners_shorten_a_stringers_panel():
    girders = {
        "stringer": parse_profile("T 900x5/200x20"),
        "stringers_z_m": [1.2],
        "web_frame": parse_profile("T 1000x20/200x20"),
        "web_frame_spacing_m": 2.4,
    }
    for stiffeners, sides in (({}, (2400, 660)), ({"stringer": 0.4}, (660, 400))):
        _, working = judged(
            "buckling",
            "stringer",
            lambda x, y, z: {"xy": 100},
            web_stiffeners_m=stiffeners,
            **girders,
        )
        assert (working["a, mm"], working["b, mm"]) == approx(sides)


def test_a_frames_stresses_do_not_cancel_along_its_span():
    """Tension in one half of the span, and compression in the other."""

    def field(x, y, z):
        return {"zz": np.where(z < 1200, -100, 100) * (y > 1)}

    demand, working = judged("buckling", "frame", field, frame="T 300x14/100x16")
    assert working["σ_x, MPa"] == approx(100)
    assert demand == approx(100 / 355 / working["κ_T"])


TEE = "T 250x10/100x15"
STRIP = StiffenedStrip(parse_profile(TEE), 2400, 800, 10, 355)


@pytest.fixture(scope="module")
def coarse():
    return side(TEE, mesh_mm=200)


def frame_modes(structure, loaded):
    """The lateral and the torsional utilisation of the frame at x = 0.8 m, with their workings."""
    gauge = make_gauge("buckling", structure, 355, 1.1)
    values, labels = gauge.read(loaded, np.zeros(len(gauge.spot))), [s.label for s in gauge.spots]
    for mode in ("lateral", "torsional"):
        spot = labels.index(f"{mode} buckling of the frame at x = 0.80 m")
        (row,) = np.flatnonzero(gauge.spot == spot)
        yield values[row, 0], gauge.working(row, loaded)


@pytest.mark.parametrize(
    ("plating", "own", "sigma_x", "peak"), [(-120, -40, 120, 120), (30, -40, 40, 60)]
)
def test_a_frame_takes_the_larger_compression_and_its_platings_stresses(
    coarse, plating, own, sigma_x, peak
):
    def field(x, y, z):
        shell, lower = y < 1, z < 1200
        along = np.where(shell, plating, own * np.where(lower, 0.5, 1.5))
        across, shear = np.where(lower, -30, 50), np.where(lower, -140, 180)
        return {"zz": along, "xx": across * shell, "zx": shear * shell}

    (lateral, working), (torsional, tripping) = frame_modes(coarse, under(coarse, field))
    assert [working[f"{name}, MPa"] for name in ("σ_x", "σ_y", "τ")] == approx([sigma_x, 15, 160])
    assert (working["a, mm"], working["b, mm"], tripping["σ_x, MPa"]) == approx((2400, 800, peak))
    assert working["Z_st, cm³"] == approx(STRIP.section[1] / 1000)
    assert lateral == approx(1.1 * STRIP.lateral(sigma_x, 15, 160, 0))
    assert torsional == approx(1.1 * STRIP.torsional(peak))


def test_a_force_on_a_frame_counts_as_the_pressure_that_bends_it_as_much(coarse):
    # With fixed ends, F·a/8 at mid-span is P·b·a²/24, so P = 3·F/(a·b).
    at_middle = np.linalg.norm(coarse.model.points_mm - [800, 0, 1200], axis=1) < 1
    loaded = under(coarse, lambda x, y, z: {}, np.outer(at_middle, [7e4, 3.2e5, 5e4]))
    (lateral, working), _ = frame_modes(coarse, loaded)
    assert abs(working["equivalent P, MPa"]) == approx(0.5)
    assert lateral == approx(1.1 * 3.2e5 * 300 / STRIP.section[1] / 355)


@pytest.mark.parametrize(("along", "floored"), [(-0.01, 88.75), (-120, 120), (0, 0), (10, 0)])
def test_the_working_shows_what_the_floor_on_a_frames_compression_would_give(
    coarse, along, floored
):
    (lateral, working), _ = frame_modes(coarse, under(coarse, lambda x, y, z: {"zz": along}))
    assert lateral == approx(1.1 * STRIP.lateral(-along, 0, 0, 0))
    known = max(STRIP.lateral(floored, 0, 0, 0), STRIP.torsional(floored))
    assert working[FLOORED] == approx(1.1 * known)


def test_the_stiffeners_rows_follow_the_panels(coarse):
    gauge, loaded = make_gauge("buckling", coarse, 355, 1.1), under(coarse, lambda x, y, z: {})
    last, first = (gauge.working(len(gauge.windows.panel) + k, loaded) for k in (-1, 0))
    assert "κ_x" in last and "c_f, MPa" in first


def test_a_side_without_judged_frames_shows_no_floor(coarse):
    girders = coarse.without_frames()
    gauge = make_gauge("buckling", girders, 355, 1.1)
    assert FLOORED not in gauge.working(0, under(girders, lambda x, y, z: {"zz": -50}))


def test_the_quick_bounds_lose_no_rows_or_cases_worst(coarse):
    gauge, random = make_gauge("buckling", coarse, 355, 1.1), np.random.default_rng(1)
    level = random.normal(0, 60, (3, 1, 12)) * random.uniform(0.1, 1, 12)
    stress = level + random.normal(0, 30, (3, len(coarse.judged), 12))
    loaded = Loaded(stress, scipy.sparse.csr_array((12, coarse.model.points_mm.size)))
    w, found = gauge.windows, gauge.read(loaded, np.zeros(len(gauge.spot)))
    sizes = (size[:, None] for size in (w.a_mm, w.b_mm, w.thickness_mm, w.free_edge, w.edge_factor))
    full = np.r_[
        check_panels(w.stress(stress), *sizes, 355, 1.1).utilisation, found[len(w.panel) :]
    ]
    assert (found < full - 0.01).any() and (found <= full + 1e-6).all()
    for axis in (0, 1):
        assert found.max(axis) == approx(full.max(axis), abs=1e-6)
