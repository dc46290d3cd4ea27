"""`propeller.model`: the analyst's solid mesh gives the answer of the blade that it shows."""

import csv
import subprocess
from dataclasses import replace

import meshio
import numpy as np
import pytest
from helpers import values
from own_blades import (
    REFINEMENT,
    answer,
    form,
    generated,
    numbers,
    placed,
    placing,
    project,
    write_deck,
    write_mesh,
)
from pytest import approx
from shapes import helical_blade, save
from solid_meshes import mapped_blade

import icebelt
from icebelt import InputError
from icebelt.meshing.formats import read_solid
from icebelt.meshing.model import Support
from icebelt.solver.calculix import find_ccx

ROOT = {"root": "fixed"}
# The mesh ends at 0.997R, and is taken for the whole blade. That draws the load areas in by 0.3 %,
# and shortens the arm from 0.8R to 0.33R by 0.5 %.
SAME = 0.008
_KNOWN = []


def run(folder, **keys):
    return icebelt.run(project(folder, **keys), solver="builtin")


def ccx(deck):
    subprocess.run([find_ccx(), "-i", deck.stem], cwd=deck.parent, capture_output=True, check=True)
    return deck.with_suffix(".frd")


@pytest.fixture
def known(tmp_path):
    if not _KNOWN:  # a fixture of the whole module would draw its pictures
        keys = {"geometry": save(tmp_path / "known.stl", helical_blade()), "unit": "m"}
        _KNOWN.append(
            run(tmp_path / "known", **keys, mesh_refinement=REFINEMENT, convergence=False)
        )
    return _KNOWN[0]


@pytest.mark.parametrize(
    ("name", "unit", "forward", "supports"),
    [
        ("a.inp", "mm", "+y", ROOT),
        ("a.bdf", "m", "-z", {"PSHELL 2": "x y z"}),
        ("a.msh", "m", "+x", ROOT),
        ("a.msh", "mm", "-z", None),
    ],
)
def test_each_format_gives_the_generated_blades_answer(
    tmp_path, known, name, unit, forward, supports
):
    path = write_mesh(tmp_path / name, generated().model, unit, forward)
    results = run(tmp_path, model=path, supports=supports, **placing(unit, forward))
    assert answer(results) == approx(answer(known), rel=SAME)
    for id in ("propeller.pitch_07", "propeller.chord_07", "propeller.Qsmax", "blade.case.1.force"):
        assert values(results)[id] == approx(values(known)[id], rel=SAME)
    assert results.checks["blade.static"].reason == ""
    assert any("has no supports" in text for text in results.warnings) == (supports is None)
    assert name in results.inputs


def test_the_files_material_is_used_unless_the_project_gives_one(tmp_path, known):
    path = write_deck(tmp_path / "a.inp", generated().model, "m", youngs=200e9)
    stiff = run(tmp_path, model=path, unit="m", thicken=True)
    given = run(tmp_path, model=path, unit="m", youngs_mpa=100_000)
    deflections = [values(results)["blade.case.1.deflection"] for results in (stiff, given)]
    assert deflections[1] == approx(2 * deflections[0])
    assert any("E = 200000 MPa, which is used" in text for text in stiff.warnings)
    assert any("propeller.thicken is not used" in text for text in stiff.warnings)
    assert any("in place of the file's 200000" in text for text in given.warnings)


def test_their_own_deck_in_metres_with_our_loads(tmp_path, known):
    """Its .frd is in pascals, and is judged both by `check` and as `stresses`."""
    deck = write_deck(tmp_path / "mine.inp", generated().model, "m", "-z", youngs=120e9)
    keys = placing("m", "-z")
    own = project(tmp_path, model=deck, **keys)
    icebelt.prepare(own)
    solved = tmp_path / "out" / "decks" / "mine.inp"
    solved.write_text(deck.read_text() + "*INCLUDE, INPUT=blade-loads.inc\n")
    frd = ccx(solved)
    checked = icebelt.check(own)
    assert answer(checked) == approx(answer(known), rel=SAME)
    assert values(checked)["blade.agreement"] < 0.1
    keys |= {"stresses": frd, "stress_cases": [1, 2, 3, 4, 5], "stress_unit": "Pa"}
    assert answer(run(tmp_path / "given", **keys)) == approx(answer(checked), rel=1e-3)
    with pytest.raises(
        InputError, match=r"step 1 of mine.frd, in MPa carries (9.9\de\+05|1e\+06) times"
    ):
        run(tmp_path / "given", **keys | {"stress_unit": "MPa"})


def test_calculix_by_hand_on_the_decks_of_a_generated_blade(tmp_path, known):
    keys = {"geometry": save(tmp_path / "blade.stl", helical_blade()), "unit": "m"}
    icebelt.prepare(project(tmp_path, **keys, mesh_refinement=REFINEMENT))
    files = [ccx(deck) for deck in sorted((tmp_path / "out" / "decks").glob("blade-0?.inp"))]
    given = {"stresses": files, "stress_cases": [1, 2, 3, 4, 5], "stress_unit": "N/mm2"}
    for more in (keys, {"unit": "mm"}):  # its form from the file in metres, or from the mesh
        results = run(tmp_path / "given", **given, **more)
        assert answer(results) == approx(answer(known), rel=1e-3)
        assert results.checks["blade.static"].reason == ""
    assert results.tables["blade.cases"].rows[3][-1] == "step 1 of blade-02.frd, in MPa"
    for changed, said in (
        ({"stress_cases": [1, 2, 3]}, "3 numbers, for 5 steps.*step 2 of blade-02.frd"),
        ({"stress_cases": [3, 2, 1, 4, 5]}, "step 3 of blade-01.frd.*the other way"),
        ({"stress_unit": None}, "stress_unit: it is missing"),
    ):
        with pytest.raises(InputError, match=said):
            run(tmp_path / "given", **given | keys | changed)
    skipped = run(tmp_path / "given", **given | keys | {"stress_cases": [1, 0, 3, 0, 5]})
    assert "no stresses for case 2, 4" in skipped.checks["blade.fatigue"].reason


def test_nastrans_files_are_in_their_numbers_and_axes(tmp_path):
    model = generated().model
    deck = write_deck(tmp_path / "a.inp", model, "m", "-z", youngs=120e6)  # in kN
    keys = {"model": deck, "shedding": "linear", **placing("m", "-z")}
    found = values(icebelt.prepare(project(tmp_path, **keys), format="nastran"))
    decks = tmp_path / "out" / "decks"
    whole = read_solid(decks / "blade.bdf", "blade", "mm")
    assert whole.node_numbers.ids.tolist() == numbers(len(model.points_mm)).tolist()
    assert whole.points_mm == approx(placed(model.points_mm, "mm", "-z"), abs=1e-3)
    assert (whole.cells == model.cells).all()

    def first_case(name):
        lines = [line for line in (decks / name).read_text().splitlines() if line[0] != "$"]
        pairs = [(a, b) for a, b in zip(lines[::2], lines[1::2], strict=True) if "77000101" in a]
        return np.sum([[float(x) for x in b[8:].split()] for _, b in pairs], axis=0)

    force = first_case("blade-loads.inc")
    assert np.linalg.norm(force) == approx(found["propeller.Fb"], rel=1e-4)
    assert force[2] > 0.85 * found["propeller.Fb"]  # astern is +z, and the pitch angle about 20°
    assert abs(first_case("shedding-loads.inc")[2]) > 0.6 * found["propeller.Fex"]


def test_a_tet_mesh_through_calculix_and_through_its_template(tmp_path):
    model = mapped_blade(form(), "tetra10", (16, 18, 1))
    keys = {"model": write_mesh(tmp_path / "a.msh", model, "m", "+y"), **placing("m", "+y")}
    own = project(tmp_path, **keys, supports=ROOT)
    solved = icebelt.run(own, tmp_path / "run", solver="calculix")
    assert values(solved)["blade.agreement"] < 0.1
    assert [row[-1] for row in solved.tables["blade.balance"].rows] == approx([1] * 5, abs=0.02)

    icebelt.prepare(own, format="abaqus")
    decks, stress = tmp_path / "out" / "decks", []
    for frd in sorted((tmp_path / "run" / "decks").glob("*.frd")):
        data = meshio.read(frd).point_data
        stress += [
            dict(zip(data["node_id"], v, strict=True)) for k, v in data.items() if "STRESS" in k
        ]
    head, *rows = csv.reader((decks / "blade-template.csv").read_text().splitlines())
    assert len(rows) == 5 * 17 * 19 * 2  # the corners
    rows = [[*row[:2], *stress[int(row[0]) - 1][int(row[1])], *row[8:]] for row in rows]
    (decks / "blade.csv").write_text("\n".join(",".join(map(str, row)) for row in [head, *rows]))
    checked = icebelt.check(own)
    assert answer(checked)[1] == approx(answer(solved)[1], rel=0.03)
    # Case 1 peaks sharply at a midside node, which now has the mean of its corners' stresses.
    assert checked.checks["blade.fatigue"].status == "not_assessed"
    assert "under the built-in solver's" in checked.checks["blade.fatigue"].reason


def test_linear_tets_can_fail_but_never_pass(tmp_path):
    path = write_mesh(tmp_path / "a.msh", mapped_blade(form(), "tetra", (25, 30, 2)))
    results = run(tmp_path, model=path, unit="mm")
    assert results.checks["blade.static"].utilisation < 1
    assert {check.status for check in results.checks.values()} == {"not_assessed"}
    assert any("too stiff" in text for text in results.warnings)
    weak = run(tmp_path, model=path, unit="mm", proof_mpa=60, tensile_mpa=100)
    assert weak.checks["blade.static"].status == "fail"


def test_a_blade_that_is_propped_at_its_tip_cannot_pass(tmp_path):
    mesh = generated()
    nodes = np.flatnonzero((mesh.radius < 0.302) | (mesh.radius > 0.99))
    path = write_deck(tmp_path / "a.inp", replace(mesh.model, supports=[Support("root", nodes)]))
    check = run(tmp_path, model=path, unit="mm", proof_mpa=1900, tensile_mpa=2000).checks[
        "blade.static"
    ]
    assert check.status == "not_assessed"
    assert "is held at 1.00R" in check.reason


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"unit": None}, "unit: it is missing"),
        ({"unit": "m"}, "propeller.unit: the propeller is 39.. m in diameter"),
        ({"forward": "+y"}, "heck `forward`"),
        ({"geometry": "a.stl"}, "geometry: it does not go with `model`"),
        ({"scale": 2}, "scale: it is for `geometry` alone"),
        ({"model": "b.msh"}, "propeller.model: there is no file"),
        ({"supports": {"rot": "fixed"}}, "Did you mean 'root'"),
        ({"supports": {"root": "rx"}}, "no rotations"),
        ({"material": None}, "material: it is missing"),
    ],
)
def test_bad_keys_are_named(tmp_path, keys, said):
    path = write_mesh(tmp_path / "a.msh", generated().model)
    with pytest.raises(InputError, match=said):
        run(tmp_path, **{"model": path, "unit": "mm"} | keys)
