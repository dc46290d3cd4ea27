import numpy as np
import pytest
from helpers import BLADE, apply_rules, run, values
from pytest import approx
from restated import slow_after
from shapes import helical_blade, save, whole_propeller

from icebelt import InputError
from icebelt.loadcases.blade_cases import blade_case
from icebelt.meshing.blade_cuts import cut_blade, shaft_frame
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import mesh_blade
from icebelt.meshing.material import Material
from icebelt.meshing.serendipity import HEX20, gauss, tangents
from icebelt.meshing.soup import split
from icebelt.rules.blade import blade_loads

BRONZE = Material("bronze", 120_000, 0.33)
KNOWN = (2, 0.6, 3.6, 1.2, 0.2 - 0.08 * 1.4, 1.2 * 1.4)


def measures(form):
    thickness = form.thickness(np.array(1.4))
    return (
        form.radius,
        form.root,
        form.pitch(1.4),
        form.chord(1.4),
        thickness,
        form.expanded_area(0.6),
    )


def volume_m3(model):
    """Of a mesh none of whose bricks is folded."""
    at, weights = gauss(3)
    jacobians = np.linalg.det(tangents(HEX20, at, model.points_mm[model.cells]))
    assert jacobians.min() > 0
    return (jacobians @ weights).sum() / 1e9


def holed():
    return np.delete(helical_blade(), [700, 701, 1300, 5000], axis=0)


def shaken():
    blade = helical_blade()
    return blade + np.random.default_rng(0).uniform(-5e-5, 5e-5, (len(blade), 1, 3))


@pytest.mark.parametrize(
    "make",
    [
        helical_blade,
        holed,
        shaken,
        lambda: helical_blade(edge=5e-4),
        lambda: whole_propeller(helical_blade()),
        lambda: helical_blade() * [1, 1, -1],
        lambda: shaft_frame(
            helical_blade()[:, :, [1, 2, 0]] * [1, -1, -1] + 3, "-z", np.full(3, 3)
        ),
    ],
    ids=["plain", "holed", "loose", "blunt", "whole", "left-handed", "turned"],
)
def test_a_blade_measures_and_meshes_the_same(make):
    form = BladeForm(cut_blade(make()))
    assert measures(form) == approx(KNOWN, rel=6e-3)
    assert not form.seems_reversed
    model = mesh_blade(form, BRONZE, 0.5).model
    assert volume_m3(model) == approx(2 / 3 * 1.2 * 1.4 * (0.2 - 0.08 * 1.3), rel=0.015)


@pytest.mark.parametrize(("at", "x"), [(None, 0), (1.4, 9)])
def test_a_section_that_falls_in_a_crack_is_whole(at, x):
    """The seam follows a section's radius aft of x. The first cut of all is at 0.7R."""
    blade = helical_blade()
    at = at or cut_blade(blade).sections[30].radius
    for channel, level in ((0, 0), (1, at - 1e-4), (1, at + 1e-4)):
        levels = blade[..., 0], np.hypot(blade[..., 1], blade[..., 2])
        blade = split(blade, levels[channel] - level)
    r = np.hypot(blade[..., 1], blade[..., 2])
    seam = (np.abs(r - at).max(axis=1) < 2e-4) & (blade[..., 0].mean(axis=1) < x)
    assert seam.any()
    assert [s.chord for s in cut_blade(blade[~seam]).sections] == approx([1.2] * 64, rel=1e-3)


def test_hand_hub_and_count():
    whole = BladeForm(cut_blade(whole_propeller(helical_blade(), 5)))
    assert (whole.right_handed, whole.cuts.blades) == (True, 5)
    assert whole.cuts.hub_radius == approx(0.6, rel=1e-3)
    assert not BladeForm(cut_blade(helical_blade() * [1, 1, -1])).right_handed
    assert BladeForm(cut_blade(helical_blade() * [-1, 1, -1])).seems_reversed


def test_a_tip_of_no_chord_and_no_thickness_meshes():
    def outline(r):
        return np.sqrt(np.maximum(1 - ((r - 0.6) / 1.4) ** 2, 0))

    blade = helical_blade(lambda r: 0.15 * outline(r), lambda r: 1.2 * outline(r))
    form = BladeForm(cut_blade(blade))
    assert form.expanded_area(0.6) == approx(np.pi / 4 * 1.2 * 1.4, rel=5e-3)
    # Each section's area is 2/3 c t, and the outline's square has a mean of 2/3.
    known = 2 / 3 * 1.2 * 0.15 * 1.4 * 2 / 3
    assert volume_m3(mesh_blade(form, BRONZE).model) == approx(known, rel=0.01)


def test_crossed_face_and_back_are_refused():
    with pytest.raises(InputError, match=r"face and back cross at 0\.(89|90|91)R"):
        cut_blade(helical_blade(lambda r: 0.15 * (1.8 - r)))


@pytest.mark.parametrize("hand", [1, -1])
def test_load_areas_and_directions(hand):
    form = BladeForm(cut_blade(helical_blade(lambda r: 0.02 + 0 * r) * [1, 1, hand]))
    mesh = mesh_blade(form, BRONZE, 0.5)
    cases = [blade_case(form, mesh, load, "") for load in blade_loads(700, 500, False, True)]
    assert [c.case.force_kn for c in cases] == approx([700, 350, 500, 250, 420])
    assert [np.sign(c.case.resultant_n[0]) for c in cases] == [-1, -1, 1, 1, 1]
    edge, tip = 0.24 * 0.794, 1.2 * 0.194  # the mesh ends at 0.997R
    assert [c.area_m2 for c in cases] == approx([edge, tip, edge, tip, edge], rel=0.02)
    ahead = [mesh.model.points_mm[c.case.nodes, 0].mean() for c in cases]
    assert min(ahead[0], ahead[2]) > 100 > -100 > ahead[4]
    # The edge loads act 0.4 of the chord from the spindle axis.
    assert cases[2].spindle_torque_knm == approx(500 * 0.48, rel=0.05)


def propeller(tmp_path, triangles, **keys):
    path = save(tmp_path / "blade.stl", triangles)
    return BLADE | {"geometry": path, "unit": "m", "mesh_refinement": 0.5} | keys


def test_a_ducted_blade_runs_cases_1_3_and_5(tmp_path):
    results = run(tmp_path, propeller=propeller(tmp_path, helical_blade(), ducted=True, sn_slope=8))
    found = values(results)
    assert [id for id in found if id.startswith("blade.case") and id.endswith("force")] == [
        f"blade.case.{n}.force" for n in (1, 3, 5)
    ]
    assert found["blade.case.3.force"] == approx(250 * 1.68 / (4 * np.pi) * 16, rel=5e-3)
    assert results.checks["blade.static"].capacity == approx(383 / 1.3)
    cycles, working = found["propeller.Nice"], results.checks["blade.fatigue"].working
    assert cycles == approx(1.8 * 11e6 * 140 / 60, rel=1e-3)
    assert working["ρ"] == approx((40320 * cycles / 1e8) ** 0.125 / np.log(cycles))
    assert working["(σ_ice)_fmax, MPa"] * working["(σ_ice)_bmax, MPa"] < 0


def test_a_wrong_blade_count_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"propeller\.blades: it is 4, but the file holds 3"):
        apply_rules(tmp_path, propeller=propeller(tmp_path, whole_propeller(helical_blade(), 3)))


@pytest.mark.parametrize(
    ("camber", "forward", "said"),
    [(0.06, "+x", []), (0.06, "-x", ["wrong way round"]), (0, "-x", ["cannot confirm"])],
)
def test_a_blade_that_may_face_the_wrong_way_is_warned_of(tmp_path, camber, forward, said):
    keys = propeller(tmp_path, helical_blade(camber=camber), forward=forward)
    warnings = [w for w in apply_rules(tmp_path, propeller=keys).warnings if ".forward" in w]
    assert all(words in warning for words, warning in zip(said, warnings, strict=True))


@pytest.mark.parametrize("forward", ["+y", "-z"])
@pytest.mark.parametrize("whole", slow_after(1, [False, True]))
def test_a_shaft_along_the_wrong_axis_is_refused(tmp_path, forward, whole):
    triangles = whole_propeller(helical_blade()) if whole else helical_blade()
    with pytest.raises(InputError, match="heck `forward`"):
        apply_rules(tmp_path, propeller=propeller(tmp_path, triangles, forward=forward))


def test_a_given_diameter_wins_with_a_warning(tmp_path):
    results = apply_rules(tmp_path, propeller=propeller(tmp_path, helical_blade(), diameter_m=4.2))
    assert values(results)["propeller.diameter"] == 4.2
    assert any("propeller.diameter_m is given as 4.2" in w for w in results.warnings)


def test_without_geometry_the_blade_is_not_assessed(tmp_path):
    results = run(tmp_path, propeller=BLADE | {"diameter_m": 4, "hub_diameter_m": 1.2, "ear": 0.6})
    assert values(results)["propeller.Ff"] == approx(600)
    assert {check.status for check in results.checks.values()} == {"not_assessed"}
    assert results.verdict == "incomplete"


def test_a_lone_blades_hub_ends_at_the_foot_of_its_fillet(tmp_path):
    def fillet(r):
        return 0.2 - np.sqrt(0.2**2 - np.clip(0.8 - r, 0, 0.2) ** 2)

    blade = helical_blade(lambda r: 0.2 - 0.08 * r + 2 * fillet(r), lambda r: 1.2 + 2 * fillet(r))
    assert BladeForm(cut_blade(blade)).root > 0.68
    results = apply_rules(tmp_path, propeller=propeller(tmp_path, blade))
    assert values(results)["propeller.hub_diameter"] == approx(1.2, rel=5e-3)
    assert any("innermost section" in text for text in results.assumptions["propeller"])
