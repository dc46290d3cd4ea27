"""Whatever a user calls things, the names stay text in every file that goes to a solver."""

import csv
import gzip
import io
import re
from dataclasses import replace

import numpy as np
import pytest
from exchange import ccx, everything, exported, for_ccx, numbered
from fe_models import METAL, load, plate
from pytest import approx
from small_models import held

from icebelt.meshing.formats import read_model
from icebelt.meshing.model import Section, Support
from icebelt.postproc.foreign_csv import read_csv_solutions, template
from icebelt.postproc.frd import read_frd
from icebelt.postproc.readback import read_solutions
from icebelt.solver.deck import make_decks, plain_name
from icebelt.solver.export.files import FORMATS, csv_text, export

NAMES = [
    "a\n*BOUNDARY\nNALL, 1, 3\nENDDATA",
    "a\r*END STEP\x85\u2028\x0c\x1a\0",
    "*STEP, NAME=$x **",
    "'it\"s', ELSET=EALL,",
    "=1+1",
    "外板",
    "甲板",
    "jää",
    "JÄÄ",
    "x" * 300,
    "x" * 300 + "y",
    "12",
    "nall",
    "eall",
    "judged",
    "ice_moved",
    "\n@1 @STAMP@",
    "../a b",
]
SIZES = 10.0 + np.arange(len(NAMES))


def bar(names):
    """A row of shells, pulled along x. Each has a thickness, material and support of its own."""
    model, grid = plate((100 * len(names), 100), (len(names), 1))
    sections = [
        Section(name, np.array([k]), replace(METAL, name=name, youngs_mpa=1e4 * t, poisson=0), t)
        for k, (name, t) in enumerate(zip(names, SIZES.tolist(), strict=True))
    ]
    supports = [Support(name, grid[k + 1], (2,)) for k, name in enumerate(names)]
    model = replace(
        model,
        name="".join(names),
        sections=sections,
        supports=[Support("root", grid[0], (0, 1, 2)), *supports],
        element_sets={name: np.array([0, k + 1]) for k, name in enumerate(names[:-1])},
        node_sets=dict.fromkeys(names, grid[-1]),
    )
    return model, [replace(load(grid[-1], [500, 0, 0]), description=model.name, clause=names[0])]


STRETCH_MM = (1000 * 100 / (1e4 * SIZES * 100 * SIZES)).sum()  # Σ F·l / (E·A)


def test_calculix_solves_its_deck_and_the_abaqus_deck_to_the_closed_form(tmp_path):
    model, cases = bar(NAMES)
    (deck,) = make_decks(model, cases)
    ccx(tmp_path / f"{deck.name}.inp", deck.text)
    (found,) = read_solutions(deck, tmp_path)
    assert found.stress_mpa[:, 0] == approx(1000 / (100 * SIZES), rel=1e-3)
    assert found.displacement_mm[:, 0].max() == approx(STRETCH_MM, rel=1e-3)
    stem = plain_name(model.name)
    exported(tmp_path, model, cases, "abaqus")
    text = for_ccx((tmp_path / f"{stem}.inp").read_text())
    exported(tmp_path, model, cases, "calculix")
    mesh, _ = text.split("\n*STEP")
    for whole in (text, f"{mesh}\n*INCLUDE, INPUT={stem}-loads.inc\n"):
        moved = read_frd(ccx(tmp_path / "b.inp", whole)).point_data["DISP:1"]
        assert moved[:, 0].max() == approx(STRETCH_MM, rel=1e-3)


@pytest.mark.parametrize("format", FORMATS)
def test_odd_names_give_the_same_cards_as_plain_ones(format):
    def files(names):
        texts = export(*bar(names), format, "stamp")
        texts |= {f"{deck.name}.inp": deck.text for deck in make_decks(*bar(names))}
        assert all(re.fullmatch(r"\w[\w.-]{,70}", name, re.ASCII) for name in texts)
        return [text for name, text in texts.items() if not name.endswith(".csv")]

    def cards(text):
        """Without comments, and with one word for every name."""
        text = re.sub(r"(?m)^(\*\*|\$).*\n|^icebelt \w+", "", text)
        named = r"(?m)(?<=SET=)[\w-]+|(?<=NAME=)[\w-]+|(?<=MATERIAL=)[\w-]+|^[A-Z][\w-]*(?=, \d)"
        assert max(map(len, re.findall(named, text)), default=0) <= 80
        return re.sub(named, "name", text)

    for odd, plain in zip(files(NAMES), files([f"n{k}" for k in range(len(NAMES))]), strict=True):
        assert re.fullmatch(r"[ -~\n]*", odd) and cards(odd) == cards(plain)
        assert max(map(len, odd.split("\n"))) <= (80 if "\n$ " in odd else 256)


@pytest.mark.parametrize(("format", "suffix"), [("nastran", "bdf"), ("abaqus", "inp")])
def test_no_two_names_are_joined_by_shortening(tmp_path, format, suffix):
    model, cases = bar(NAMES)
    exported(tmp_path, model, cases, format)
    again = read_model(tmp_path / f"{plain_name(model.name)}.{suffix}", "", "mm", "N")
    assert [s.material.youngs_mpa for s in again.sections] == approx(1e4 * SIZES)
    assert (again.thickness_mm.tolist(), held(again)) == (SIZES.tolist(), held(model))
    assert len({plain_name(name).lower() for name in NAMES}) == len(NAMES)


@pytest.mark.parametrize("name", ["Side 1", "*END STEP", "a, b", "=1+1", "'a", "1.5", "外板"])
def test_an_instances_name_in_loads_and_in_the_template(tmp_path, name):
    model, _ = plate((100, 100), (1, 1))
    model, cases = numbered(replace(model, name="a"), instances={name: 0}), [load([0], [0, 0, 1])]
    lines = export(model, cases, "abaqus", "")["a-case-1.inc"].splitlines()
    assert lines[-2:] == ["*CLOAD, OP=NEW", f'"{name}".{model.node_numbers.ids[0]}, 3, 1']
    head, row = csv.reader(io.StringIO(template(model, cases, "")))
    assert row[1].removeprefix("'") == f"{name}.7" and row[1][0] not in "=+-@"
    with (tmp_path / "a.csv").open("w", encoding="utf-8") as file:
        csv.writer(file).writerows([head, [*row[:2], *"123456", *row[8:]]])
    found = read_csv_solutions(tmp_path / "a.csv", model, cases)
    assert found[0].stress_mpa.tolist() == [[1, 2, 3, 4, 5, 6]]


def test_no_cell_becomes_a_formula():
    texts = ["=1", "+1", "-1", "@A1", "\t=1", "\r=1", "a\r=1", "a\n=1", 'a",=1']
    (row,) = csv.reader(io.StringIO(csv_text([[*texts, -1.5]]), newline=None))
    assert [cell[0] for cell in row] == [*"''''''aaa-"] and row[-1] == "-1.5"


def test_load_sets_avoid_the_numbers_in_a_packed_file(tmp_path):
    (path := tmp_path / "a.bdf.gz").write_bytes(gzip.compress("FORCE,77000102".encode("utf-16")))
    model, cases = everything()
    model = replace(model, source=replace(model.source, files=[path]))
    subcases = export(model, cases, "nastran", "")["everything-subcases.inc"]
    assert re.findall(r"LOAD = (\d+)", subcases) == ["77000201", "77000202"]
