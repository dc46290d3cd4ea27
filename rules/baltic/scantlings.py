"""Baltic plating, frames, stringers, web frames and stem (FSICR 4.3 to 4.7), equation by equation.

Lengths are in m and stresses in MPa. Members give their modulus in cm³, then shear area in cm².
"""

from math import radians, sin, sqrt

import numpy as np

from icebelt.rules.profiles import Profile, with_plating

SHELL_ADDITION_MM = 2.0  # t_c
LEAST_LINE_LOAD = 0.15  # p·h of stringers and web frames, in MN/m
LARGEST_H_OVER_S = 1.8  # where f2 ends
TRIPPING_SPACING_MM = 1300
STEM_SUPPORT_SPACING_MM = 600

_FLANGE_RATIO = np.arange(11) * 0.2  # Table 4-8
_ALPHA = (1.5, 1.23, 1.16, 1.11, 1.09, 1.07, 1.06, 1.05, 1.05, 1.04, 1.04)
_GAMMA = (0, 0.44, 0.62, 0.71, 0.76, 0.80, 0.83, 0.85, 0.87, 0.88, 0.89)


def f1(h: float, s: float) -> float:
    return min(1.3 - 4.2 / (h / s + 1.8) ** 2, 1.0)


def f2(h: float, s: float) -> float:
    """Beyond h/s = 1.8 the rule gives none; its last value is returned."""
    return 0.6 + 0.4 * s / h if h <= s else 1.4 - 0.4 * min(h / s, LARGEST_H_OVER_S)


def transverse_plate(p_pl: float, s: float, h: float, sigma_y: float) -> float:
    """The net thickness in mm (4.5). p_pl is 0.75p, or p on the stem."""
    return 667 * s * sqrt(f1(h, s) * p_pl / sigma_y)


def longitudinal_plate(p: float, s: float, h: float, sigma_y: float) -> float:
    """The net thickness in mm (4.6)."""
    return 667 * s * sqrt(p / (f2(h, s) * sigma_y))


def boundary_factor(m0: float, h: float, l: float) -> float:
    """m_t (4.4.2.1)."""
    return 7 * m0 / (7 - 5 * h / l)


def transverse_frame(
    p: float, s: float, h: float, l: float, m0: float, sigma_y: float
) -> tuple[float, float]:
    """4.7 and 4.8."""
    modulus = p * s * h * l / (boundary_factor(m0, h, l) * sigma_y) * 1e6
    return modulus, sqrt(3) * 1.2 * p * h * s / (2 * sigma_y) * 1e4


def f4(h: float, s: float) -> float:
    return 1 - 0.2 * h / s


def longitudinal_frame(
    p: float, s: float, h: float, l: float, m: float, sigma_y: float
) -> tuple[float, float]:
    """4.9 and 4.10."""
    load = f4(h, s) * p * h
    return load * l**2 / (m * sigma_y) * 1e6, sqrt(3) * 2.16 * load * l / (2 * sigma_y) * 1e4


def line_load(p: float, h: float) -> float:
    """p·h of a stringer or web frame, in MN/m."""
    return max(p * h, LEAST_LINE_LOAD)


def stringer(
    ph: float, l: float, m: float, sigma_y: float, relief: float | None = None
) -> tuple[float, float]:
    """4.11 and 4.12; outside the ice belt, with `relief` = 1 − h_s/l_s, 4.13 and 4.14."""
    load = 1.8 * ph * (0.9 if relief is None else 0.8 * relief)
    return load * l**2 / (m * sigma_y) * 1e6, sqrt(3) * 1.2 * load * l / (2 * sigma_y) * 1e4


def web_frame_force(ph: float, S: float, relief: float) -> float:
    """F in MN (4.15)."""
    return 1.8 * ph * S * relief


def web_frame_factors(flange_over_web: float) -> tuple[float, float]:
    """α and γ (Table 4-8), which ends at A_f/A_w = 2."""
    alpha, gamma = (np.interp(flange_over_web, _FLANGE_RATIO, row) for row in (_ALPHA, _GAMMA))
    return float(alpha), float(gamma)


def web_frame_shear_area(F: float, alpha: float, sigma_y: float) -> float:
    """4.16, with Q = F (Part I, 8.3.6-3)."""
    return sqrt(3) * alpha * 1.1 * F / sigma_y * 1e4


def web_frame_modulus(F: float, l: float, shear_share: float, sigma_y: float) -> float:
    """4.17. `shear_share` is γ·A/A_a, and must be under 1."""
    return 0.193 * F * l / sigma_y / sqrt(1 - shear_share**2) * 1e6


def least_web(h_w_mm: float, sigma_y: float, flat_bar: bool, net_plate_mm: float) -> float:
    """A frame's least web thickness in mm, from the plating's required net one (4.4.4.2)."""
    return max(h_w_mm * sqrt(sigma_y) / (282 if flat_bar else 805), net_plate_mm / 2, 9.0)


def fitted_section(
    profile: Profile, breadth_m: float, plate_mm: float, phi_deg: float
) -> tuple[float, float]:
    """The lesser elastic modulus with the plating, and the shear area; both times sin φ."""
    tilt, modulus = sin(radians(phi_deg)), with_plating(profile, 1000 * breadth_m, plate_mm)[1]
    return tilt * modulus / 1000, tilt * profile.height * profile.web_thickness / 100


def beam_shear_limit(sigma_y: float) -> float:
    """The shear stress that a direct calculation by beam theory may reach (FSICR 4.1)."""
    return 0.9 * sigma_y / sqrt(3)
