"""`check` on results that were solved elsewhere. The real CalculiX stands in for every solver."""

import gzip
import hashlib
import re
import shutil
from unittest import mock

import meshio
import model_files
import numpy as np
import openpyxl
import pytest
from exchange import ccx, for_ccx, pynastran, read_rows, write_rows
from helpers import BLADE, FLAT_SIDE, undrawn, undrawn_cli, write_project
from pytest import approx
from shapes import helical_blade, save

import icebelt
from icebelt import InputError
from icebelt.postproc.frd import read_frd
from icebelt.stages import decks
from icebelt.stages.side_job import SideJob

STEM, COMPONENTS = "structure-side", ("sxx", "syy", "szz", "sxy", "syz", "szx")
PATCHES = [{"x_m": 1.6, "z_m": 1.0}, {"x_m": 1.6, "z_m": 0.5}]
SIDE = FLAT_SIDE | {"patches": PATCHES, "x_m": [0, 3.2], "edges": "fixed"}
OWN = {"name": "own", "model": "side.inp", "unit": "m", "thickness": "net", "outboard": "-y"}
OWN |= {"area": "Mi", "yield_mpa": 355, "x_m": [2.4, 7.2], "z_m": [2, 4]}
OWN |= {"patches": [{"x_m": 3.6, "z_m": 3.0}]}


@pytest.fixture(autouse=True)
def without_report():
    with mock.patch("icebelt.stages.publish.write_report"):
        yield


def call(command, folder, **options):
    return getattr(icebelt, command)(icebelt.load(folder / "project.toml"), **options)


def usage(results):
    return {id: c.utilisation for id, c in results.checks.items() if c.confirmed is not None}


@pytest.fixture(scope="module")
@undrawn()
def ran(tmp_path_factory):
    """The results of `run`, and a filled template with each element's stresses from its .dat."""
    folder = tmp_path_factory.mktemp("ran")
    write_project(folder, structure=[SIDE])
    results = call("run", folder)
    mesh = meshio.read(folder / "out" / "decks" / f"{STEM}-01.dat", "calculix-dat")
    call("prepare", folder, format="nastran")
    rows = read_rows(folder / "out" / "decks" / f"{STEM}-template.csv")
    for row in rows:
        (at,) = np.flatnonzero(mesh.cell_data["element_id"][0] == int(row["element"]))
        stress = mesh.cell_data[f"S:{row['case']}"][0][at].mean(axis=0)
        row |= {f"{name}_mpa": value for name, value in zip(COMPONENTS, stress, strict=True)}
    return folder, results, rows, mesh


@pytest.fixture
def folder(ran, tmp_path):
    return shutil.copytree(ran[0], tmp_path / "copy")


@pytest.fixture
def beside(folder):
    return folder / "out" / "decks"


def bare(rows):
    """Without the template's stamp."""
    return [{name: cell for name, cell in row.items() if name != "stamp"} for row in rows]


def test_a_filled_template_gives_the_verdict_of_a_run(ran, folder, beside):
    _, known, rows, _ = ran
    assert call("check", folder).verdict == "incomplete"
    filled = write_rows(beside / f"{STEM}-template.csv", rows).read_bytes()
    call("prepare", folder, format="abaqus")
    assert (beside / f"{STEM}-template.csv").read_bytes() == filled
    done = undrawn_cli("check", folder)
    assert (done.returncode, "unconfirmed" in done.stdout) == (0, False), done.stderr
    results = icebelt.Results.read(folder / "out" / "results.json")
    assert usage(results) == approx(usage(known), rel=1e-6)
    assert results.inputs[f"decks/{STEM}-template.csv"] == hashlib.sha256(filled).hexdigest()


def test_pynastran_finds_each_cases_force_and_moment(beside):
    loads = pynastran(beside / f"{STEM}.bdf")["loads"]
    for patch, row in zip(PATCHES, read_rows(beside / f"{STEM}-cases.csv"), strict=True):
        force = 0.5 * 5474.4  # the area factor, times Annex 1's force for PC5 and 12,000 t
        known = [0, force, 0, -patch["z_m"] * force, 0, patch["x_m"] * force]
        found = np.ravel(loads[row["case"]]) / np.repeat([1e3, 1e6], 3)
        listed = [float(row[name]) for name in list(row)[6:12]]
        assert (found, listed) == (approx(known, abs=0.3), approx(known, abs=0.3))


@pytest.mark.parametrize("numbered", [True, False])
def test_a_vtu_in_metres_and_another_order(ran, folder, beside, numbered):
    _, known, _, mesh = ran
    order = np.random.default_rng(0).permutation(len(mesh.cells[0]))
    data = {f"case_{n}_stress_mpa": [mesh.cell_data[f"S:{n}"][0][order].mean(1)] for n in (1, 2)}
    data |= {"element_id": [mesh.cell_data["element_id"][0][order]]} if numbered else {}
    moved = {f"case_{n}_displacement_mm": mesh.point_data[f"DISP:{n}"] for n in (1, 2)}
    vtu = meshio.Mesh(mesh.points / 1000, [("quad", mesh.cells[0].data[order])], moved, data)
    vtu.write(beside / "mine.vtu")
    results, id = call("check", folder), "structure.side.deflection"
    assert usage(results) == approx(usage(known), rel=1e-6)
    assert results.values[id].value == approx(known.values[id].value)
    vtu.point_data["case_2_displacement_mm"] = moved["case_2_displacement_mm"] / 1000
    vtu.write(beside / "mine.vtu")
    with pytest.raises(InputError, match=r"displacements of load case 2 are 0\.00"):
        call("check", folder)
    vtu.points[:, 0] *= 1.02
    vtu.write(beside / "mine.vtu")
    with pytest.raises(InputError, match=r"mine\.vtu: these results are of another mesh"):
        call("check", folder)


@pytest.mark.parametrize("element", ["S4", "S4R"])
def test_the_frd_of_an_abaqus_deck(ran, folder, beside, element):
    call("prepare", folder, format="abaqus")
    text = for_ccx((beside / f"{STEM}.inp").read_text())
    ccx(beside / "mine.inp", text.replace("TYPE=S4", f"TYPE={element}"))
    # From displacements, against the .dat's own stresses. An S4R is softer on so coarse a mesh.
    allowed = 0.015 if element == "S4" else 0.12
    assert usage(call("check", folder)) == approx(usage(ran[1]), rel=allowed)


@pytest.mark.parametrize("suffix", [".CSV", ".csv.gz", ".XLSX"])
def test_a_table_however_it_is_named_and_packed(ran, folder, beside, suffix):
    def check(rows):
        data = write_rows(path := beside / f"{STEM.upper()}{suffix}", rows).read_bytes()
        if suffix == ".XLSX":
            book = openpyxl.Workbook()
            for cells in ([*rows[0]], *([*row.values()] for row in rows)):
                book.active.append(cells)
            book.save(path)
        elif suffix == ".csv.gz":
            path.write_bytes(gzip.compress(data))
        return call("check", folder)

    assert usage(check(ran[2])) == approx(usage(ran[1]), rel=1e-6)
    with pytest.raises(InputError, match="its stamp"):
        check([ran[2][0] | {"stamp": f"icebelt-{16 * '0'}"}])


@pytest.mark.parametrize("suffixes", [[".frd"], [".frd", ".dat"]])
def test_calculixs_results_in_capitals(ran, folder, beside, suffixes):
    call("prepare", folder)
    for name in (f"{STEM}-01{suffix}" for suffix in suffixes):
        shutil.copy(ran[0] / "out" / "previous" / "decks" / name, beside / name.upper())
    results = call("check", folder)
    assert usage(results) == approx(usage(ran[1]), rel=0.015)
    assert sum(name.startswith("decks/STRUCTURE") for name in results.inputs) == len(suffixes)


def test_our_own_frd_without_its_dat(ran, folder, beside):
    call("prepare", folder)
    assert [path.name for path in beside.glob("*.inp")] == [f"{STEM}-01.inp"]
    shutil.copy(ran[0] / "out" / "previous" / "decks" / f"{STEM}-01.frd", beside)
    assert usage(call("check", folder)) == approx(usage(ran[1]), rel=0.015)
    write_rows(beside / "more.csv", ran[2])
    with pytest.raises(InputError, match=r"-01\.frd and more\.csv .* Move all but one"):
        call("check", folder)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"patches": [p | {"x_m": 1.7} for p in PATCHES]}, "to one side"),
        ({"patches": [p | {"z_m": p["z_m"] + 0.1} for p in PATCHES]}, "to one side"),
        ({"plate_mm": 22}, "20.0 mm thick there, and 18 mm in the net model, so a gross"),
        ({"mesh_mm": 150, "z_m": [0, 2.1]}, "another mesh"),
    ],
)
def test_the_frd_of_another_project_is_refused(folder, beside, tmp_path, change, said):
    write_project(tmp_path, structure=[SIDE | change])
    call("prepare", tmp_path, format="abaqus")
    text = for_ccx((tmp_path / "out" / "decks" / f"{STEM}.inp").read_text())
    ccx(beside / "mine.inp", text.replace("icebelt-", "mine-"))
    with pytest.raises(InputError, match=said):
        call("check", folder)


def scaled(factor):
    return lambda row: row | {f"{n}_mpa": factor * row[f"{n}_mpa"] for n in COMPONENTS}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (scaled(0.85), "load is too light, the model is gross"),
        (scaled(0.93), "load is too light, the model is gross"),
        (scaled(1e6), "A unit seems wrong"),
        (scaled(-1), "wrong sign"),
        (scaled(0), "pattern"),
        (lambda row: row | {"case": 3 - int(row["case"])}, "load case 1 is like case 2"),
        (lambda row: row | {"sxy_mpa": row["syz_mpa"], "syz_mpa": row["sxy_mpa"]}, "pattern"),
        (lambda row: row | {"element": int(row["element"]) + 10**6}, "another mesh"),
        (lambda row: row | {"element": int(row["element"]) + 40}, "another mesh"),
        (lambda row: row["case"] == "1" and row, "load case 2 has no results of element"),
    ],
)
def test_a_csv_of_other_loads_is_refused(ran, folder, beside, change, said):
    write_rows(beside / f"{STEM}.csv", [*filter(None, map(change, ran[2]))])
    with pytest.raises(InputError, match=rf"{STEM}\.csv: .*{said}"):
        call("check", folder)
    assert not (folder / "out" / "results.json").exists()


@pytest.mark.parametrize("stamped", [True, False])
def test_results_go_stale_and_stay_where_they_are(ran, folder, beside, stamped):
    mine = write_rows(beside / "mine.csv", ran[2] if stamped else bare(ran[2]))
    content, moved = mine.read_bytes(), folder / "mine.csv"
    if stamped:  # it comes back from the cluster only after the change
        mine.rename(moved)
    write_project(folder, structure=[SIDE | {"plate_mm": 19.9}])
    with pytest.raises(InputError, match="one of them has changed"):
        call("check", folder)
    call("prepare", folder, format="nastran")
    if stamped:
        moved.rename(mine)
    with pytest.raises(InputError, match="its stamp" if stamped else "date from before"):
        call("check", folder)
    assert mine.read_bytes() == content


def test_what_the_user_solved_or_edited_is_left_alone(folder, beside):
    call("prepare", folder)
    frd = ccx(beside / f"{STEM}-01.inp")
    solved = frd.stat().st_mtime_ns
    assert call("run", folder).verdict == "pass"
    write_project(folder, structure=[SIDE | {"plate_mm": 21}])
    with pytest.raises(InputError, match=r"-01\.frd: icebelt did not write it"):
        call("run", folder)
    assert frd.stat().st_mtime_ns == solved
    (beside / f"{STEM}-loads.inc").write_text("mine")
    with pytest.raises(InputError, match=r"-loads\.inc: icebelt did not write it"):
        call("prepare", folder)


def test_a_deck_that_was_edited_on_the_way_to_its_solver(folder, beside):
    """Its heading and its balance of forces are still right."""
    call("prepare", folder)
    deck = beside / f"{STEM}-01.inp"
    thicker, count = re.subn(r"(\*SHELL SECTION.*\n)(.*)", r"\g<1>30", deck.read_text())
    assert count
    frd = ccx(folder / deck.name, thicker)
    for path in (frd, frd.with_suffix(".dat")):
        shutil.copy(path, beside)
    for command in ("check", "run"):
        with pytest.raises(InputError, match=r"-01\.dat: its load case 1 is not this project's"):
            call(command, folder)


def test_nothing_prepared_and_no_such_format(folder):
    with pytest.raises(InputError, match="nothing has been prepared"):
        call("check", folder, out=folder / "new")
    with pytest.raises(InputError, match="calculix, abaqus, nastran"):
        call("prepare", folder, format="ansys")


def test_a_buckling_deck_stays_calculixs_in_any_format(ran, folder, beside):
    write_project(folder, structure=[SIDE | {"eigen_buckling": True}])
    done = undrawn_cli("prepare", folder, "--format", "abaqus")
    assert "abaqus job=NAME" in done.stdout and "need CalculiX" in done.stdout
    assert [path.name for path in beside.glob("*.inp")] == [f"{STEM}.inp"]
    write_rows(beside / "mine.csv", ran[2])
    assert call("check", folder).checks["structure.side.eigen_buckling"].status == "not_assessed"
    ccx(beside / "calculix" / f"{STEM}-buckle.inp")
    assert call("check", folder).verdict == "pass"


def test_a_model_that_calculix_cannot_take(ran, folder, beside, monkeypatch):
    def refuse(_):
        raise InputError("it has a widget", cure="Remove it.")

    monkeypatch.setattr(SideJob, "decks", property(refuse))
    monkeypatch.setattr(decks, "run_decks", None)
    write_rows(beside / "mine.csv", ran[2])
    call("prepare", folder, format="nastran")
    assert not call("check", folder).unconfirmed
    for command, options in (("prepare", {}), ("run", {"solver": "calculix"})):
        with pytest.raises(InputError, match="widget"):
            call(command, folder, **options)
    results = call("run", folder)
    assert results.unconfirmed and any("it has a widget" in text for text in results.warnings)


@pytest.mark.parametrize(("beams", "output"), [(False, "2D"), (True, "3D")])
def test_our_loads_on_the_analysts_own_deck_in_metres(tmp_path, beams, output):
    mesh = model_files.grillage(300 if beams else 400, beams=beams)
    model = model_files.write_inp(
        tmp_path / "side.inp", mesh if beams else model_files.scrambled(mesh), "m"
    )
    write_project(tmp_path, structure=[OWN])
    known, beside = call("run", tmp_path), tmp_path / "out" / "decks"
    call("prepare", tmp_path, out=tmp_path / "mine")
    loads = (tmp_path / "mine" / "decks" / "structure-own-loads.inc").read_text()
    (beside / "loads.inc").write_text(loads.replace("OUTPUT=3D", f"OUTPUT={output}"))
    own_step = f"*STEP\n*STATIC\n*DLOAD\nshell, P, 1e5\n*NODE FILE, OUTPUT={output}\nU\n*END STEP\n"
    frd = ccx(beside / "yard.inp", f"{model.read_text()}{own_step}*INCLUDE, INPUT=loads.inc\n")
    shutil.copy(frd, tmp_path / "mine" / "decks")
    results = call("check", tmp_path, out=tmp_path / "mine")
    assert "decks/yard.frd" in results.inputs
    # CalculiX ties its own beams to the plating otherwise than our decks do.
    assert usage(results) == approx(usage(known), rel=0.1 if beams else 0.005)


def test_a_blade_from_an_frd_and_from_its_corner_nodes(tmp_path):
    blade = {"geometry": save(tmp_path / "blade.stl", helical_blade()), "unit": "m"}
    write_project(tmp_path, propeller=BLADE | blade | {"mesh_refinement": 0.3})
    known, beside = call("run", tmp_path, solver="builtin"), tmp_path / "out" / "decks"
    call("prepare", tmp_path, format="abaqus")
    frd = ccx(beside / "mine.inp", for_ccx((beside / "blade.inp").read_text()))
    assert usage(call("check", tmp_path)) == approx(usage(known), rel=0.005)
    mesh, rows = read_frd(frd), read_rows(beside / "blade-template.csv")
    for row in rows:  # its corners only, as Nastran gives them
        stress = mesh.point_data[f"STRESS:{row['case']}"][int(row["node"]) - 1]
        row |= {f"{name}_mpa": value for name, value in zip(COMPONENTS, stress, strict=True)}
    write_rows(beside / "blade.csv", rows)
    frd.unlink()
    results = call("check", tmp_path)
    assert usage(results) == approx(usage(known), rel=0.005)
    assert "blade.case.1.force" not in results.values
