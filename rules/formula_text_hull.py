"""The hull's formula checks, as text. They follow polar/ and baltic/."""

from icebelt.rules.formula_entry import entry

PLATE = "(structure.*|hull.stem).plate"
SHEAR, MODULUS = (
    f"structure.*.(frame|stringer|web_frame)_{name}" for name in ("shear_area", "modulus")
)
SECTION = f"({SHEAR}|{MODULUS})"
WEB = "structure.*.(frame|stringer|web_frame)_web"
OBLIQUE = "(Ω − 20)/50 of the transverse value, and the rest of the longitudinal one"
GIRDER = "girder.(bending|shear)"

_POLAR = (
    entry(PLATE, "t_net + t_s ≤ the plate as built", "t_net = {formula}", when="Polar"),
    entry(SHEAR, "A ≤ A_w", "A = {formula}", when="Polar"),
    entry(MODULUS, "Z ≤ Z_p", "Z = {formula}", when="Polar"),
    entry(
        f"({PLATE}|{SECTION})",
        f"Oblique framing takes {OBLIQUE}",
        "Transverse: {transverse formula}",
        "Longitudinal: {longitudinal formula}",
        when="Ω",
    ),
    entry(PLATE, "A larger b is taken at its limit", when="PPF_p"),
    entry(SECTION, "LL = min(a, b)", when="LL"),
    entry(
        MODULUS,
        "Y = 1 − 0.5·LL/a; a1 = the required shear area over A_w, at most 1",
        "A1 = max(1/(1 + j/2 + k_w·j/2·(√(1 − a1²) − 1)), (1 − 1/(2·a1·Y))/(0.275 + 1.44·k_z^0.7))",
        "k_z = z_p/Z_p, or 0 with end brackets",
        when="a1",
    ),
    entry(
        SECTION,
        "b1 = (1 − 0.3·s/b)·b2",
        "b2 = b·(1 − 0.25·b/s), if b < 2·s; b2 = s, if b ≥ 2·s",
        when="b1",
    ),
    entry(
        MODULUS,
        "A4 = 1/(2 + k_w·(√(1 − a4²) − 1)); a4 = the required shear area over A_w, at most 1",
        when="a4",
    ),
    entry(SHEAR, "A_w = h·t_wn·sin(φ_w)/100, with h the frame's height as built", when="Rev.4"),
    entry(
        SHEAR,
        "A_w = (h + t_pn + (t_s − t_c)/2)·t_wn·sin(φ_w)/100, with h the frame's height as built",
        when="Rev.5",
    ),
    entry(
        MODULUS,
        "k_w = 1/(1 + 2·A_fn/A_w); z_na = max((100·A_fn + h_w·t_wn − 1000·t_pn·s)/(2·t_wn), 0)",
        "Z_p = Z_0 + ((h_w − z_na)² + z_na²)·t_wn·sin(φ_w)/2000 "
        "+ A_fn·((h_fc − z_na)·sin(φ_w) − b_w·cos(φ_w))/10",
        "Z_0 = A_pn·t_pn/20, if z_na ≤ 0; Z_0 = t_pn·s·(z_na + t_pn/2)·sin(φ_w), if z_na > 0",
        when="z_na",
    ),
    entry(WEB, "t_req ≤ t_wn", "t_req = max(t_1, 0.35·t_pn·√(σ_y/235))", when="Polar"),
    entry(WEB, "t_1 = h_w·√σ_y/282, for a flat bar", when="h_w·√σ_y/282"),
    entry(WEB, "t_1 = h_w·√σ_y/805", when="h_w·√σ_y/805 & !c1"),
    entry(
        WEB,
        "t_1 = min(h_w·√σ_y/805, 2.63·10⁻³·c1·√(σ_y/(5.34 + 4·(c1/c2)²))), as the web is stiffened",
        when="c1",
    ),
    entry("structure.*_flange_width", "b_req ≤ b_f", "b_req = {formula}"),
    entry("structure.*_flange_thickness", "t_req ≤ t_fn", "t_req = {formula}"),
    entry("structure.*.steel_grade", "The least grade of the rule's tables ≤ the grade fitted"),
    entry("structure.*_section", "The formulas for shear area and modulus need a beam's shape"),
    entry("structure.*.(unmodelled|lost)", "Every bay of a belt needs its direct calculation"),
    entry("structure.coverage", "All of the ice belt must lie in a bay or a structure"),
    entry("sizing.*.found", "A design within the bounds must pass every check"),
    entry(
        "load.(aft_|)bow.scope",
        "An icebreaking bow has 0° < γ < 80°, and β′ > 10° at the foremost station",
        "Only PC6 and PC7 may have a bulbous bow, or a vertical one, with 0° ≤ β′ ≤ 10°",
    ),
    entry("girder.bending", "σ ≤ σ_perm", "σ = {formula}"),
    entry("girder.shear", "τ ≤ σ_perm/√3", "τ = {formula}"),
    entry(
        GIRDER, "σ_perm = η·σ_y, if σ_y/σ_u ≤ 0.7; σ_perm = η·0.41·(σ_u + σ_y), if σ_y/σ_u > 0.7"
    ),
    entry("girder.buckling", "σ ≤ σ_c", when="…plate buckling"),
    entry("girder.buckling", "σ ≤ σ_c/1.1", when="…stiffener buckling"),
    entry("girder.buckling", "τ ≤ τ_c", "τ = {formula}", when="…shear buckling"),
    entry("girder.buckling", "σ = {formula}, with the deck's Z", when="M_I"),
    entry("girder.buckling", "The critical stress is as given; without one, σ_y stands in"),
)

_BALTIC = (
    entry(PLATE, "t ≤ the plate as built", "t = {formula}", when="Baltic"),
    entry(PLATE, "f1 = min(1.3 − 4.2/(h/s + 1.8)², 1)", when="f1"),
    entry(PLATE, "f2 = 0.6 + 0.4·s/h, if h ≤ s; f2 = 1.4 − 0.4·min(h/s, 1.8), if h > s", when="f2"),
    entry(SHEAR, "A ≤ the web's area·sin(φ_w)", "A = {formula}", when="Baltic"),
    entry(
        MODULUS,
        "Z ≤ the lesser elastic modulus, with the effective plating, times sin(φ_w)",
        "Z = {formula}",
        when="Baltic",
    ),
    entry(MODULUS, "m_t = 7·m0/(7 − 5·h/l)", when="m_t"),
    entry(SECTION, "f4 = 1 − 0.2·h/s", when="f4"),
    entry(SECTION, "α and γ follow from A_f/A_w (FSICR Table 4-8)", when="α"),
    entry(SECTION, "F = 1.8·[p·h]·s·[1 − h_s/l_s]", when="α"),
    entry(MODULUS, "A_a = A_f + A_w; A is the required shear area", when="α"),
    entry(SHEAR, "The fitted area is multiplied by the share left", when="share left by openings"),
    entry(WEB, "t_req ≤ the web's thickness", "t_req is {formula}", when="Baltic"),
    entry("structure.*.frame_tripping", "The spacing of the tripping supports ≤ 1300 mm"),
    entry("(structure.*|hull.stem).support_spacing", "The supports' spacing ≤ 600 mm"),
    entry(
        "(structure.*|hull.stem).support_thickness",
        "t_req ≤ the supports' thickness",
        "t_req is {formula}",
    ),
    entry("hull.forward_draught", "T_min ≤ the LIWL's draught at the stem", "T_min = {formula}"),
    entry(
        "hull.power",
        "P ≤ the engine output",
        "P is the largest of the outputs that the two ice waterlines require, and the floor",
    ),
)

CHECKS = (*_POLAR, *_BALTIC)
