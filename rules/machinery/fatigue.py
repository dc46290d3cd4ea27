"""Cumulative fatigue of steel parts of the propulsion line (Annex 1, 4.5.2 and 4.5.5).

Stresses are nominal, in MPa, and of von Mises: multiply a shear stress by √3.
"""

from dataclasses import dataclass
from math import exp, log, log10

import numpy as np
import scipy

from icebelt.rules import blade_fatigue
from icebelt.rules.arrays import Floats
from icebelt.rules.scantling import Working

BLOCKS = 100  # the rule asks for 10 or more; fewer are more conservative (4.5.5-1(5))
KNEE_CYCLES = (1.0, 1e4, 3e6, 1e9)  # yield, low-cycle fatigue, and twice high-cycle fatigue
Factors = tuple[float, float, float]
KNEE_SAFETY: Factors = (1.25, 1.6, 1.8)  # at the last three knees (4.5.5-3(4))
# 1.5 (4.5.5-3(3); Part I, 8.6.4-1), on a curve that falls after 3·10⁶ cycles as the rule's does.
GENERAL_SAFETY: Factors = (1.5, 1.5, 1.5 * 1.8 / 1.6)
NO_STRENGTH_MPA = 0.01  # of a part whose mean stress leaves it none, which then fails


def load_share(cycles: float, total_cycles: float) -> float:
    """Q_A(N)/Q_Amax: the share of the largest load that N cycles exceed (4.5.5-1(4))."""
    return max(1 - log10(cycles) / log10(total_cycles), 0.0)


def load_blocks(total_cycles: float, blocks: int = BLOCKS, k: float = 1.0) -> tuple[Floats, Floats]:
    """Each block's share of the largest load, from 1 down, and its cycles n_i (4.5.5-1(6)).

    A block counts at its top load. A shaft has Z·N_ice cycles and k = 1.
    """
    shares, cycles = blade_fatigue.load_blocks(total_cycles, k, blocks)
    return shares[::-1], cycles[::-1]


def fatigue_strength(yield_mpa: float) -> float:
    """σ_F = τ_F·√3 of a small polished specimen, at 3·10⁶ cycles (4.5.5-3(4)(a))."""
    return 0.436 * yield_mpa + 77


def low_cycle_strength(yield_mpa: float, tensile_mpa: float) -> float:
    """At 10⁴ cycles, before its safety factor (4.5.5-3(4)(c))."""
    return min(yield_mpa, 0.7 * tensile_mpa)


def mean_stress_factor(mean_mpa: float, tensile_mpa: float) -> float:
    """γ_m (4.5.3-3(3)). 4.5.5 asks for the effect, and gives no formula of its own."""
    return max(float(blade_fatigue.mean_stress_factor(np.abs(mean_mpa), tensile_mpa)), 0.0)


@dataclass(frozen=True)
class Detail:
    """A place on a steel part."""

    yield_mpa: float
    tensile_mpa: float
    notch: float = 1.0  # the local stress over the nominal
    size_factor: float = 1.0  # what size and surface leave of σ_F
    mean_mpa: float = 0.0


def sn_curve(detail: Detail, safety: Factors = KNEE_SAFETY) -> Floats:
    """The allowable amplitude at each of KNEE_CYCLES (4.5.2-3 and 4.5.5-3(4)).

    The first two knees limit the local stress with its mean. No knee lies above the one before.
    """
    d, mean = detail, abs(detail.mean_mpa)
    low = low_cycle_strength(d.yield_mpa, d.tensile_mpa) / d.notch
    high = fatigue_strength(d.yield_mpa) * d.size_factor / d.notch
    high *= mean_stress_factor(mean, d.tensile_mpa)
    knees = [d.yield_mpa / d.notch - mean, low / safety[0] - mean, *(high / S for S in safety[1:])]
    falling = np.minimum.accumulate(np.maximum(knees, NO_STRENGTH_MPA))
    return falling * (1 - 1e-9 * np.arange(4))  # so that no stretch is quite level


def miner_sum(curve: Floats, amplitudes_mpa: Floats, cycles: Floats) -> float:
    """D (4.5.2-2). The curve is straight between knees on log scales, and runs on past its ends."""
    s, N = np.log(curve), np.log(KNEE_CYCLES)
    stress = np.log(np.maximum(amplitudes_mpa, 1e-12))
    i = (stress[:, None] < s[1:-1]).sum(axis=1)
    life = N[i] + (stress - s[i]) * (N[i + 1] - N[i]) / (s[i + 1] - s[i])
    return float(cycles @ np.exp(-np.clip(life, -30, 300)))


def load_factor(curve: Floats, amplitudes_mpa: Floats, cycles: Floats) -> float:
    """By how much all the amplitudes may be multiplied for D to reach 1."""

    def excess(x: float) -> float:
        return log(miner_sum(curve, amplitudes_mpa * exp(x), cycles))

    top = float(amplitudes_mpa.max())
    bounds = log(curve[-1] / top) - 5, log(curve[0] / top) + 5
    return exp(scipy.optimize.brentq(excess, *bounds, xtol=1e-12))


@dataclass(frozen=True)
class Fatigue:
    """At the allowable amplitude Miner's sum is 1, or the low-cycle strength is reached."""

    amplitude_mpa: float
    allowable_mpa: float
    rising_mpa: float  # the allowable one, if the curve rose from 10⁴ cycles to yield at one
    damage: float
    working: Working
    curve: Floats  # the one that governs


def assess_fatigue(
    detail: Detail,
    amplitude_mpa: float,
    total_cycles: float,
    polar: bool,
    k: float = 1.0,
    open_water_mpa: float = 0.0,
) -> Fatigue:
    """Of the ice spectrum whose largest amplitude is given, which must be above zero.

    Polar Class must meet both its sets of safety factors, and the Baltic rules have 1.5 alone.
    The engine's own vibration adds to every ice cycle, and acts alone for 10⁹ more.
    The rule gives no curve under 10⁴ cycles, and the safer one is level there.
    """
    shares, cycles = load_blocks(total_cycles, k=k)
    amplitudes = np.r_[shares * amplitude_mpa, 0] + open_water_mpa
    cycles = np.r_[cycles, KNEE_CYCLES[-1]]
    sets = (KNEE_SAFETY, GENERAL_SAFETY) if polar else (GENERAL_SAFETY,)
    top, curves = float(amplitudes[0]), {S: sn_curve(detail, S) for S in sets}
    rising = {S: top * load_factor(curves[S], amplitudes, cycles) for S in sets}
    allowable, safety = min((min(rising[S], float(curves[S][1])), S) for S in sets)
    damage = miner_sum(curves[safety], amplitudes, cycles)
    curve = np.minimum(curves[safety], curves[safety][1])
    knees = zip(("up to 10⁴", "at 3·10⁶", "at 10⁹"), curve[1:], strict=True)
    working: Working = {
        "cycles": total_cycles,
        "blocks": BLOCKS,
        "σ_F, MPa": fatigue_strength(detail.yield_mpa),
        "notch factor": detail.notch,
        "size factor": detail.size_factor,
        "mean stress, MPa": detail.mean_mpa,
        "γ_m": mean_stress_factor(detail.mean_mpa, detail.tensile_mpa),
        "safety factors": ", ".join(f"{S:.3g}" for S in safety),
        **{f"allowable {name} cycles, MPa": float(s) for name, s in knees},
        "Miner's sum": damage if top <= curve[0] else "none: the amplitude is above the curve",
        "capacity if the curve rose to yield, MPa": min(rising.values()),
    }
    return Fatigue(top, allowable, min(rising.values()), damage, working, curve)
