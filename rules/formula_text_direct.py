"""The criteria of a side structure's direct calculation, as text."""

from icebelt.rules.formula_entry import entry

BUCKLING = "structure.*.buckling"
VON_MISES = "σ_vM = √(σ_x² − σ_x·σ_y + σ_y² + 3·τ²), of the membrane stresses"
NOMINAL_SHEAR = (
    "τ is the membrane shear stress, averaged over the web's depth, less its openings, and "
    "extrapolated to the supports"
)
FLANGES = (
    "It is averaged over a flange's breadth, and taken in each element of the plating. A bare web "
    "is judged by the direct stress at its free edge"
)

CHECKS = (
    entry("structure.*.web_shear", "τ ≤ σ_yield/√3", NOMINAL_SHEAR),
    entry("structure.*.beam_shear", "τ ≤ 0.9·σ_yield/√3", NOMINAL_SHEAR),
    entry("structure.*.flange_stress", "σ_vM ≤ 1.15·σ_yield", VON_MISES, FLANGES),
    entry(
        "structure.*.von_mises",
        "σ_vM ≤ σ_yield",
        f"{VON_MISES} in each element",
        "A flange's mean stress, and the direct stress at a bare web's free edge, count too",
    ),
    entry(BUCKLING, "u ≤ 1"),
    entry(
        BUCKLING,
        "u is the least factor for which (|X|/κ_x)^e1 + (|Y|/κ_y)^e2 − B·X·Y + (|T|/κ_τ)^e3, "
        "X/κ_x, Y/κ_y and |T|/κ_τ are all at most 1",
        "X = C_sf·σ_x/(u·σ_F); Y = C_sf·σ_y/(u·σ_F); T = C_sf·√3·τ/(u·σ_F)",
        "e1 = 1 + κ_x⁴; e2 = 1 + κ_y⁴; e3 = 1 + κ_x·κ_y·κ_τ²",
        "B is (κ_x·κ_y)⁵ if σ_x and σ_y both compress, else 1",
        "Each κ follows from λ = √(σ_F/(K·0.9·E·(t/b)²)), by Table C20.8",
        when="κ_x",
    ),
    entry(
        BUCKLING,
        "u = C_sf·(σ_x + (M_0 + M_1)/Z_st)/σ_F",
        "M_0 = F_Ki·p_z·w/(c_f − p_z); M_1 = P·b·a²/24",
        "p_z = t/b·(σ_xl·(π·b/a)² + 2·σ_y + √2·τ_1)",
        "w = min(a/250, b/250, 10) + P·b·a⁴/(384·E·I_x); F_Ki = π²·E·I_x/a²",
        "I_x must be at least b·t³/12, and p_z under c_f",
        when="c_f",
    ),
    entry(
        BUCKLING,
        "u = C_sf·σ_x/(κ_T·σ_F)",
        "κ_T = 1/(Φ + √(Φ² − λ_T²)), or 1 if λ_T ≤ 0.2",
        "Φ = 0.5·(1 + 0.21·(λ_T − 0.2) + λ_T²); λ_T = √(σ_F/σ_KiT)",
        when="κ_T",
    ),
    entry(
        BUCKLING,
        "u is the worst of the plate panels, and of the stiffeners' lateral and torsional modes. "
        "C_sf is the buckling safety factor, σ_F the yield stress, and compression is positive",
        "A stiffener takes its own σ_x, without the floor of 0.25·σ_F in 20.2.5-6(3)(c)ii",
    ),
    entry(
        "structure.*.eigen_buckling",
        "C_sf ≤ λ",
        "C_sf is the buckling safety factor, and λ the elastic buckling load over the patch's",
    ),
    entry(
        "structure.*.permanent_set_(normal|sideways)",
        "δ ≤ span·limit/100",
        "δ is what is left after the design load is removed, from the chord between the supports",
    ),
    entry(
        "structure.*.collapse",
        "The overload factor ≤ the collapse load over the design load",
        "Collapse is the lesser of the twice-elastic-slope load and the last load that converges",
    ),
    entry(
        "structure.*.plastic_strain",
        "ε_p ≤ the limit that is set",
        "ε_p is the largest equivalent plastic strain after the design load",
    ),
)
