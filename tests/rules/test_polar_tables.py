"""Every cell of Annex 1's tables, and its single figures, retyped from the text."""

import pytest
from pytest import approx

from icebelt.rules import blade, blade_failure, blade_fatigue, blade_materials
from icebelt.rules.machinery import milling
from icebelt.rules.polar import areas, damage, girder, hull_loads, propeller, steel
from icebelt.rules.polar.classes import POLAR_CLASSES


def rows(text):
    """Figures become numbers, and ** or - nothing."""

    def cell(word):
        return None if word in ("**", "-") else word if word[0].isalpha() else float(word)

    return [[*map(cell, line.split())] for line in text.strip().splitlines()]


def test_class_factors():
    table = """
        PC1 17.69 68.60 2.01 250 7.46
        PC2  9.89 46.80 1.75 210 5.46
        PC3  6.06 21.17 1.53 180 4.17
        PC4  4.50 13.48 1.42 130 3.15
        PC5  3.10  9.00 1.31  70 2.50
        PC6  2.40  5.49 1.17  40 2.37
        PC7  1.80  4.06 1.11  22 1.81"""  # Table 3.3.1-1
    assert [[name, *row] for name, row in hull_loads.CLASS_FACTORS.items()] == rows(table)
    vertical = {"PC6": (3.43, 2.82, 0.65), "PC7": (2.60, 2.33, 0.65)}  # Table 3.3.1-2
    assert vertical == hull_loads.VERTICAL_FACTORS


AREA_FACTORS = {
    False: """
        B   1.00 1.00 1.00 1.00 1.00 1.00 1.00
        BIi 0.90 0.85 0.85 0.80 0.80 1.00 1.00
        BIl 0.70 0.65 0.65 0.60 0.55 0.55 0.50
        BIb 0.55 0.50 0.45 0.40 0.35 0.30 0.25
        Mi  0.70 0.65 0.55 0.55 0.50 0.45 0.45
        Ml  0.50 0.45 0.40 0.35 0.30 0.25 0.25
        Mb  0.30 0.30 0.25  **   **   **   **
        Si  0.75 0.70 0.65 0.60 0.50 0.40 0.35
        Sl  0.45 0.40 0.35 0.30 0.25 0.25 0.25
        Sb  0.35 0.30 0.30 0.25 0.15  **   **""",  # Table 3.3.5-1
    True: """
        B   1.00 1.00 1.00 1.00 1.00 1.00 1.00
        BIi 0.90 0.85 0.85 0.85 0.85 1.00 1.00
        BIl 0.70 0.65 0.65 0.65 0.65 0.65 0.65
        BIb 0.55 0.50 0.45 0.45 0.45 0.45 0.45
        Mi  0.70 0.65 0.55 0.55 0.55 0.55 0.55
        Ml  0.50 0.45 0.40 0.40 0.40 0.40 0.40
        Mb  0.30 0.30 0.25 0.25 0.25 0.25 0.25
        Si  0.95 0.90 0.80 0.80 0.80 0.80 0.80
        Sl  0.55 0.50 0.45 0.45 0.45 0.45 0.45
        Sb  0.35 0.30 0.30 0.30 0.30 0.30 0.30""",  # Table 3.3.5-2
}


@pytest.mark.parametrize("icebreaker", AREA_FACTORS)
def test_area_factors(icebreaker):
    found = [
        [a, *(areas.area_factor(c, a, icebreaker) for c in POLAR_CLASSES)] for a in areas.AREAS
    ]
    assert found == rows(AREA_FACTORS[icebreaker])


def test_corrosion_additions():
    table = {  # Table 2.3.2-1: protected, then not; PC1 to PC3, PC4 and PC5, PC6 and PC7
        "B BIi": (3.5, 2.5, 2.0, 7.0, 5.0, 4.0),
        "BIl Mi Si": (2.5, 2.0, 2.0, 5.0, 4.0, 3.0),
        "Ml Sl BIb Mb Sb": (2.0, 2.0, 2.0, 4.0, 3.0, 2.5),
    }
    for names, row in table.items():
        for area in names.split():
            found = [areas.shell_addition(c, area, p) for p in (True, False) for c in POLAR_CLASSES]
            assert found == [row[k] for k in (0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 4, 4, 5, 5)]
    assert areas.INTERNAL_CORROSION_MM == 1  # 2.3.3


def test_the_areas_limits():
    assert (areas.BOW_WATERLINE_ANGLE_DEG, areas.BELT_ABOVE_UIWL_AT_STEM_M) == (10, 2)  # 1.2.3(1)
    assert (areas.BOTTOM_SLOPE_DEG, areas.BELT_BELOW_LIWL_M) == (7, 1.5)  # 1.2.3(5) and (6)
    assert [*map(areas.belt_above_uiwl, POLAR_CLASSES)] == 4 * [1.5] + 3 * [1]
    assert [a for a in areas.AREAS if areas.is_bottom(a)] == ["BIb", "Mb", "Sb"]


def test_the_hulls_criteria():
    assert damage.PENETRATION_M == 0.76  # 3.2.2(2)
    assert hull_loads.web_shear_limit(355) == approx(204.959, rel=1e-5)  # 3.4.12-5
    assert hull_loads.flange_stress_limit(355) == approx(408.25)
    assert (girder.STEEPEST_STEM_DEG, girder.STIFFENER_BUCKLING_SAFETY) == (80, 1.1)
    assert (steel.THICKEST_MM, steel.STRONGEST_MPA) == (50, 390)  # 2.1.2-4


def grades(thickness, columns, exposed):
    return [
        steel.least_grade(ice_class, material, thickness, high, exposed)
        for material, ice_class in columns
        for high in (False, True)
    ]


def test_submerged_steel():
    table = """
         0 15  A AH  A AH  A AH
        15 20  A AH  A AH  B AH
        20 25  A AH  B AH  D DH
        25 30  A AH  D DH  D DH
        30 35  B AH  D DH  E EH
        35 40  B AH  D DH  E EH
        40 50  D DH  E EH  E EH"""  # Table 2.1.3-1
    columns = [(material, "PC3") for material in ("I", "II", "III")]
    for over, up_to, *row in rows(table):
        assert grades(over + 0.1, columns, False) == grades(up_to, columns, False) == row


@pytest.mark.parametrize("classes", ["1 6 1 6 1 4 6", "5 7 5 7 3 5 7"])
def test_exposed_steel(classes):
    table = """
         0 10  B AH  B AH   B AH  B AH   E EH  E EH  B AH
        10 15  B AH  B AH   D DH  B AH   E EH  E EH  D DH
        15 20  D DH  B AH   D DH  B AH   E EH  E EH  D DH
        20 25  D DH  B AH   D DH  B AH   E EH  E EH  D DH
        25 30  D DH  B AH   E EH  D DH   E EH  E EH  E EH
        30 35  D DH  B AH   E EH  D DH   E EH  E EH  E EH
        35 40  D DH  D DH   E EH  D DH   - FH  E EH  E EH
        40 45  E EH  D DH   E EH  D DH   - FH  E EH  E EH
        45 50  E EH  D DH   E EH  D DH   - FH  - FH  E EH"""  # Table 2.1.3-2
    materials = ("I", "I", "II", "II", "III", "III", "III")
    columns = [(m, f"PC{n}") for m, n in zip(materials, classes.split(), strict=True)]
    for over, up_to, *row in rows(table):
        assert grades(over + 0.1, columns, True) == grades(up_to, columns, True) == row


def test_material_classes():
    table = {  # Tables 2.1.2-1 and -5: within 0.4 L, within 0.6 L, aft of that, forward of that
        "shell in B and BIi": "II II II II",
        "side shell": "I I I I",
        "bottom shell and keel": "II I I I",
        "bilge strake": "III II I II",
        "bilge strake, under 150 m with a full double bottom": "II II I II",
        "sheer strake, stringer plate, strake at a bulkhead": "III II I II",
        "hatch corners of a container ship, in the cargo region": "III III III III",
        "hatch corners of a bulk carrier, in the cargo region": "III III II II",
        "hatch coamings over 0.15 L long, at least D or DH": "III II I II",
        "strength deck and other primary members": "II I I I",
        "stem, stern frame, rudder, nozzle and ice knife": "II II II II",
        "members attached to the shell or within 600 mm of it": "I I I I",
    }
    for places in ((0.301, 0.201, 0.199, 0.801), (0.699, 0.701, 0, 1), (0.3, 0.2, 0.1, 0.9)):
        found = {m: " ".join(steel.material_class(m, x) for x in places) for m in steel.MEMBERS}
        assert found == table


def test_a_long_ships_strakes_amidships():
    places = (0.299, 0.3, 0.699, 0.701)  # Table 2.1.2-3
    assert "".join(steel.least_shell_grade("bilge strake", 251, x, False) for x in places) == "BDDB"
    assert steel.least_shell_grade("side shell", 251, 0.5, True) == "AH"
    assert [*map(steel.rank, ("AH", "B", "D", "EH", "FH", None))] == [1, 2, 3, 4, 5, 6]


def test_the_propellers_ice():
    table = """
        PC1 4.0  1.2 21e6
        PC2 3.5  1.1 17e6
        PC3 3.0  1.1 15e6
        PC4 2.5  1.1 13e6
        PC5 2.0  1.1 11e6
        PC6 1.75 1    9e6
        PC7 1.5  1    6e6"""  # Tables 4.4.2-1 and 4.4.8-1
    assert [[name, *row] for name, row in propeller.ICE.items()] == rows(table)
    assert blade.POSITION_FACTORS == {"centre": 1, "wing": 2, "pulling": 3}  # Table 4.4.8-2
    assert (blade.mounting_factor(False), propeller.ICEBREAKER_CYCLES) == (1, 3)


@pytest.mark.parametrize(("ducted", "high", "low"), [(False, 14.7, 10.9), (True, 10.4, 7.7)])
def test_the_ice_torques_coefficient(ducted, high, low):
    found = [propeller.ice_torque_factor(c, 2, ducted)[0] for c in POLAR_CLASSES]
    assert found == 5 * [high] + 2 * [low]  # 4.4.12
    at_limit = [propeller.ice_torque_factor("PC5", D, ducted) for D in (3.59, 3.6)]
    assert at_limit == [(high, False), (approx(1.9 * high), True)]


def test_the_blades_criteria():
    assert (blade.STATIC_SAFETY, blade.ROOT_AREA) == (1.3, 0.5)  # 4.5.3-1 and -2
    assert blade_fatigue.FATIGUE_PAIRS == ((1, 3), (2, 4))  # 4.5.3-3(2)(c)
    assert blade_fatigue.TABULATED_M_OVER_K == (3, 12)
    assert [*map(blade_fatigue.uses_regression, (1e8, 1.01e8))] == [True, False]
    assert (blade_failure.LOAD_RADIUS, blade_failure.FAILED_OFFSET) == (0.8, 0.1)  # 4.4.9-1
    assert blade_failure.LEAST_ELONGATION_PERCENT == 15  # 2.1.5-1


def test_blade_materials():
    table = {"KHBsC1": 84, "KHBsC2": 84, "KAlBC3": 120, "KAlBC4": 113}  # Table 4.5.3-4
    table |= {"12Cr1Ni": 144, "13Cr4Ni": 156, "16Cr5Ni": 168, "19Cr11Ni": 132}
    for name, strength in table.items():
        material = blade_materials.MATERIALS[blade_materials.MATERIAL_ALIASES.get(name, name)]
        found = [blade_materials.mean_fatigue_strength(material, p) for p in (True, False)]
        assert found == [strength, strength - 30 * (name == "12Cr1Ni")]
        assert material.bronze == name.startswith("K")


def test_the_milling_series():
    table = """
        3 1  0.375   0.36 -90  0        0  1
        3 2  0.7     0.33 -90  0.05   -45  1
        3 3  0.25    0.25 -90  0        0  2
        3 4  0.2     0.25   0  0.05   -90  1
        4 1  0.45    0.36 -90  0.06   -90  1
        4 2  0.9375  0    -90  0.0625 -90  1
        4 3  0.25    0.25 -90  0        0  2
        4 4  0.2     0.25   0  0.05   -90  1
        5 1  0.45    0.36 -90  0.06   -90  1
        5 2  1.19    0.17 -90  0.02   -90  1
        5 3  0.3     0.25 -90  0.048  -90  2
        5 4  0.2     0.25   0  0.05   -90  1
        6 1  0.45    0.36 -90  0.05   -90  1
        6 2  1.435   0.1  -90  0        0  1
        6 3  0.3     0.25 -90  0.048  -90  2
        6 4  0.2     0.25   0  0.05   -90  1"""  # Table 4.4.13-2
    cases = [(Z, case) for Z in milling.TABULATED_BLADES for case in milling.CASES]
    assert [[Z, case, *milling.series(case, Z)] for Z, case in cases] == rows(table)
