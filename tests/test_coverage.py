"""docs/coverage.md against the clauses that the results cite."""

import re

from drives import DIRECT_MOTOR
from helpers import BLADE, FLAT_SIDE, SAMPLES, apply_rules, write_project
from hubs import HUB
from lines import LINE
from shapes import helical_blade, save, wedge_hull
from thrusters import BALTIC_MACHINERY, POLAR_MACHINERY

import icebelt

STATUSES = {"computed", "needs input", "procedural"}
CLAUSE = r"\d+\.\d+\.\d+"


def page():
    """The status of each clause, by text."""
    found = {}
    for part in (SAMPLES.parent / "docs" / "coverage.md").read_text("utf-8").split("\n## ")[1:]:
        for row in re.findall(r"(?m)^\| \d.*", part):
            cells = [cell.strip() for cell in row.split("|")[1:-1]]
            assert cells[-2] in STATUSES
            for clause in cells[0].split(", "):
                assert (part.split(":")[0], clause) not in found
                found[part.split(":")[0], clause] = cells[-2]
    return found


def cited(results):
    assert not [id for id, check in results.checks.items() if check.demand and not check.formula]
    records = [*results.values.values(), *results.checks.values()]
    for record in records:
        text, _, clauses = record.clause.partition(", ")
        if text in ("Annex 1", "Part I"):
            own = re.split(r"; (?:FSICR|Part C)", clauses)[0]
            yield from ((text, clause) for clause in re.findall(CLAUSE, own))


def test_the_page_lists_what_the_code_computes(tmp_path):
    hull = {
        "geometry": save(tmp_path / "hull.stl", wedge_hull()),
        "unit": "m",
        "uiwl_m": 6,
        "liwl_m": 5,
    }
    blade = BLADE | {"geometry": save(tmp_path / "blade.stl", helical_blade()), "unit": "m"}
    blade |= {"mesh_refinement": 0.3, "thrust_kn": 500}
    side = FLAT_SIDE | {"area": None, "x_m": [40, 41.6], "z_m": [4, 6], "grade": "DH36"}
    side |= {
        "patches": [{"x_m": 41, "z_m": 5.5}],
        "stringers": {"z_m": [5], "profile": "FB 400x30"},
    }
    sides = [side, side | {"name": "other", "framing": "longitudinal"}]
    section = {"x_m": 50, "deck_modulus_m3": 2, "shear_area_m2": 0.2, "sagging_moment_knm": 1e5}
    section |= {"still_water_shear_kn": 9000, "yield_mpa": 235, "tensile_mpa": 400}
    given = {"open_water_shaft_mm": 400, "tangential_force_n": 1e5, "taper_radius_mm": 200}
    projects = {
        "PC5": {
            "hull": hull | {"icing": {"deck_m2": 900, "lateral_m2": 400}},
            "structure": sides,
            "propeller": blade,
            "girder": {"sections": [section]},
        },
        "IA": {"hull": hull, "structure": sides, "propeller": blade},
        "ID": {"propeller": blade | {"class_id": given}},
    }
    found = set()
    for ice_class, sections in projects.items():
        ship = {"ice_class": ice_class, "engine_power_kw": 5000}
        project = icebelt.load(write_project(tmp_path / ice_class, ship=ship, **sections))
        found.update(cited(icebelt.run(project, solver="builtin")))
    line = {"hub": HUB, "torsion": DIRECT_MOTOR | {"method": "frequency"}}
    line |= {"line": {"shafts": LINE["shafts"][:1]}}
    line |= {"propeller": blade | {"pitch": "controllable", "drive": "electric"}}
    lines = [line, line | {"ship": {"ice_class": "IA"}}]
    for number, sections in enumerate([*lines, POLAR_MACHINERY, BALTIC_MACHINERY]):
        found.update(cited(apply_rules(tmp_path / str(number), **sections)))
    listed = {clause for clause, status in page().items() if status in ("computed", "needs input")}
    assert found == listed
