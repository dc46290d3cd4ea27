"""Lateral and torsional buckling of stiffeners on the long edges of panels.

ClassNK Part C, 2011 amendment, 20.2.5-6(3)(d) and (e). The text's cm³ and cm⁴ are mm³ and mm⁴
here. Compression is positive, and stresses may be arrays.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi, sqrt

import numpy as np

from icebelt.rules import buckling
from icebelt.rules.arrays import Floats
from icebelt.rules.buckling import YOUNGS_MPA as E
from icebelt.rules.profiles import Profile, effective_breadth, with_plating

BEYOND_ELASTIC = 100.0  # the ratio that stands for p_z ≥ c_f, where the formula ends
LEAST_COMPRESSION = 0.25  # of σ_F, in a stiffener that runs beside a girder ((3)(c)ii)


@dataclass(frozen=True)
class StiffenedStrip:
    """One span of a stiffener with its plating, in net scantlings."""

    profile: Profile
    a: float  # the span
    b: float  # the spacing
    t: float  # the plating's thickness
    yield_mpa: float

    @cached_property
    def section(self) -> tuple[float, float]:
        """I_x and the lesser Z_st, with b_m = κ_x·b of plating ((3)(b))."""
        reference = buckling.reference_stress(np.array(self.t), np.array(self.b))
        kappa = float(buckling.reduction_x(np.sqrt(self.yield_mpa / (4 * reference)), np.array(1)))
        breadth = min(kappa * self.b, effective_breadth(self.b, self.a))
        return with_plating(self.profile, breadth, self.t)

    @property
    def euler_load(self) -> float:
        """F_Kix, in N."""
        return pi**2 / self.a**2 * E * self.section[0]

    @property
    def elastic_support(self) -> float:
        """c_f, in MPa."""
        half = self.a / (2 * self.b)
        c_xa = (half + 1 / half) ** 2 if half >= 1 else (1 + half**2) ** 2
        c_px = 1 / (1 + 0.91 * (12 * self.section[0] / (self.t**3 * self.b) - 1) / c_xa)
        return self.euler_load * pi**2 / self.a**2 * (1 + c_px)

    def nominal_load(self, sigma_x: Floats, sigma_y: Floats, tau: Floats) -> Floats:
        """p_zx, in MPa. `sigma_y` is the mean compression along the span: the text's c_y·σ_y."""
        a, b, t = self.a, self.b, self.t
        m1, m2 = (1.47, 0.49) if a / b >= 2 else (1.96, 0.37)
        tau_1 = np.maximum(np.abs(tau) - t * sqrt(self.yield_mpa * E * (m1 / a**2 + m2 / b**2)), 0)
        sigma_xl = sigma_x * (1 + self.profile.area / (b * t))
        return t / b * (sigma_xl * (pi * b / a) ** 2 + 2 * sigma_y + sqrt(2) * tau_1)

    def lateral(
        self, sigma_x: Floats, sigma_y: Floats, tau: Floats, pressure_mpa: Floats
    ) -> Floats:
        """(σ_a + σ_b)/σ_F, before the safety factor ((3)(d)). Tension gives no relief."""
        a, b, (inertia, modulus) = self.a, self.b, self.section
        sigma_x, load = np.maximum(sigma_x, 0), np.abs(pressure_mpa) * b
        p_z, c_f = self.nominal_load(sigma_x, np.maximum(sigma_y, 0), tau), self.elastic_support
        w = min(a / 250, b / 250, 10) + load * a**4 / (384 * E * inertia)
        M0 = self.euler_load * p_z * w / np.maximum(c_f - p_z, 1e-12)
        ratio = (sigma_x + (M0 + load * a**2 / 24) / modulus) / self.yield_mpa
        if (least := b * self.t**3 / 12) > inertia:  # which the rule requires of I_x
            ratio = np.maximum(ratio, least / inertia)
        return np.minimum(ratio, BEYOND_ELASTIC * np.maximum(p_z / c_f, 1))

    @property
    def torsional_moments(self) -> tuple[float, float, float]:
        """I_P, I_T and I_ω about the toe (Table C20.9)."""
        p = self.profile
        h, t_w, b_f, t_f = p.web_height, p.web_thickness, p.flange_width, p.flange_thickness
        A_w, A_f, e_f = h * t_w, p.flange_area, h + t_f / 2
        I_P, I_T = A_w * h**2 / 3 + A_f * e_f**2, h * t_w**3 / 3 * (1 - 0.63 * t_w / h)
        if p.shape == "FB":
            return I_P, I_T, h**3 * t_w**3 / 36
        I_T += b_f * t_f**3 / 3 * (1 - 0.63 * t_f / b_f)
        lopsided = 1 if p.shape == "T" else (A_f + 2.6 * A_w) / (A_f + A_w)
        return I_P, I_T, A_f * e_f**2 * b_f**2 / 12 * lopsided

    @property
    def torsional_stress(self) -> float:
        """σ_KiT, in MPa ((3)(e))."""
        (I_P, I_T, I_w), p = self.torsional_moments, self.profile
        give = self.b / self.t**3 + 4 * p.web_height / (3 * p.web_thickness**3)
        fixity = 1 + sqrt(self.a**4 / (0.75 * pi**4 * I_w * give))
        return E / I_P * (pi**2 * I_w / self.a**2 * fixity + 0.385 * I_T)

    @cached_property
    def torsional_reduction(self) -> float:
        """κ_T."""
        slenderness = sqrt(self.yield_mpa / self.torsional_stress)
        phi = (1 + 0.21 * (slenderness - 0.2) + slenderness**2) / 2
        return 1.0 if slenderness <= 0.2 else 1 / (phi + sqrt(phi**2 - slenderness**2))

    def torsional(self, sigma_x: Floats) -> Floats:
        """σ_x/(κ_T·σ_F), before the safety factor."""
        return np.maximum(sigma_x, 0) / (self.torsional_reduction * self.yield_mpa)
