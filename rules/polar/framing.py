"""What Polar Class requires of one frame span and its plating, with the working."""

from collections.abc import Callable
from dataclasses import dataclass

from icebelt.rules.polar import hull_loads, scantlings
from icebelt.rules.polar.hull_loads import DesignLoad
from icebelt.rules.scantling import Requirement, Stiffener, Working

_Found = tuple[float, Working]
_Required = tuple[float, float, Working, Working, str]  # A, Z, their workings, and a doubt


@dataclass(frozen=True)
class Framing:
    """The load on a frame, and how the frame is held."""

    load: DesignLoad
    area_factor: float
    edition: scantlings.Edition = "Rev.5"
    bottom: bool = False
    simple_support: bool = False  # one, outside the strengthened areas: j = 1
    load_distributing: bool = False  # whether stringers spread the load between frames
    plate_span_m: float | None = None  # l, where it is not the frame's span
    web_frame_spacing_m: float | None = None  # S_w, likewise

    @property
    def pressure_mpa(self) -> float:
        return self.area_factor * self.load.pressure_mpa

    def working(self, frame: Stiffener) -> Working:
        return {
            "AF": self.area_factor,
            "P_avg, MPa": self.load.pressure_mpa,
            "b, m": self.load.height_m,
            "s, m": frame.spacing_m,
            "σ_y, MPa": frame.yield_mpa,
        }

    def girder_peak_factor(self, frame: Stiffener) -> float:
        spacing = self.web_frame_spacing_m or frame.span_m
        return hull_loads.girder_peak_factor(spacing, self.load.width_m)


def plate(frame: Stiffener, framing: Framing) -> Requirement:
    """The thickness as built (3.4.1). The bottom takes the transverse formula however framed."""
    s, l = frame.spacing_m, framing.plate_span_m or frame.span_m
    doubt = "" if l > s / 2 else "The frames' span is under half their spacing (3.4.1-2)."
    l = max(l, s / 2)

    def net(transverse: bool) -> _Found:
        PPF = hull_loads.plate_peak_factor(s, transverse)
        across = transverse or framing.bottom
        formula = scantlings.transverse_plate if across else scantlings.longitudinal_plate
        t = formula(framing.pressure_mpa * PPF, s, framing.load.height_m, l, frame.yield_mpa)
        text = "500·s·√(AF·PPF_p·P_avg/σ_y)"
        if across:
            text += "/(1 + s/2b), with b ≤ l − s/4"
        else:
            text += "·√(2b/s − (b/s)²)/(1 + s/2l), with b ≤ s"
        return t, {"formula": text, "PPF_p": PPF, "t_net, mm": t}

    t_net, working = _by_angle(frame.omega_deg, net)
    working |= framing.working(frame) | {"l, m": l, "t_s, mm": frame.shell_addition_mm}
    required, label = t_net + frame.shell_addition_mm, "Plating, thickness as built"
    clause = "Annex 1, 3.4.1"
    return Requirement("plate", label, required, frame.plate_mm, "mm", clause, working, doubt)


def strength(frame: Stiffener, framing: Framing, kind: str = "frame") -> list[Requirement]:
    """Shear area and plastic modulus (3.4.2 to 3.4.4). A web frame on its own takes PPF_s."""
    net, phi, s, t_pn = (
        frame.net,
        frame.effective_web_angle_deg,
        frame.spacing_m,
        frame.net_plate_mm,
    )
    t_c, t_s = frame.member_addition_mm, frame.shell_addition_mm
    A_w = scantlings.shear_area(net, phi, t_pn, t_c, t_s, framing.edition)
    Z_p = scantlings.plastic_modulus(net, phi, s, t_pn, t_c)
    z_na = scantlings.plastic_neutral_axis(net, s, t_pn)
    k_w = scantlings.web_share(net.flange_area / 100, A_w)
    omega = 90 if framing.bottom else frame.omega_deg
    share = scantlings.transverse_share(omega)
    sides: dict[bool, _Required] = {}
    if share > 0:
        sides[True] = _transverse(frame, framing, kind, A_w, Z_p, k_w)
    if share < 1:
        sides[False] = _longitudinal(frame, framing, A_w, k_w)
    A, area = _by_angle(omega, lambda side: (sides[side][0], sides[side][2]))
    Z, modulus = _by_angle(omega, lambda side: (sides[side][1], sides[side][3]))
    doubt = " ".join(side[4] for side in sides.values()).strip()
    common = framing.working(frame) | {"a, m": frame.span_m, "φ_w, deg": phi, "t_pn, mm": t_pn}
    common |= {"h_w, mm": net.web_height, "t_wn, mm": net.web_thickness, "UR I2": framing.edition}
    area |= common
    modulus |= common | {"A_fn, cm²": net.flange_area / 100, "k_w": k_w, "z_na, mm": z_na}
    short = ""
    if any(side[0] > A_w for side in sides.values()):
        short = "The shear area is too small, so the required modulus is not defined."
        short += " An oblique frame needs that of both framing systems." * (len(sides) > 1)
    elif z_na > net.web_height:
        short = "The plastic neutral axis lies in the flange, which 3.4.2-8 does not cover."
    clause = "Annex 1, " + " and ".join("3.4.3" if side else "3.4.4" for side in sides)
    name = kind.replace("_", " ").capitalize()
    return [
        Requirement(
            f"{kind}_shear_area",
            f"{name}, net shear area",
            A,
            A_w,
            "cm²",
            f"{clause}; 3.4.2-7",
            area,
            doubt,
        ),
        Requirement(
            f"{kind}_modulus",
            f"{name}, net plastic modulus",
            Z,
            max(Z_p, 1e-3),
            "cm³",
            f"{clause}; 3.4.2-8",
            modulus,
            doubt or short,
        ),
    ]


def _by_angle(omega_deg: float, of: Callable[[bool], _Found]) -> _Found:
    """`of(transverse)`, or for oblique framing the line between the two."""
    share = scantlings.transverse_share(omega_deg)
    if share in (0, 1):
        value, working = of(share == 1)
        return value, dict(working)
    (across, one), (along, other) = of(True), of(False)
    working = {"Ω, deg": omega_deg, "if transverse": across, "if longitudinal": along}
    working |= {f"transverse {name}": value for name, value in one.items()}
    working |= {f"longitudinal {name}": value for name, value in other.items()}
    return share * across + (1 - share) * along, working


def _transverse(
    frame: Stiffener, framing: Framing, kind: str, A_w: float, Z_p: float, k_w: float
) -> _Required:
    s, a, sigma_y = frame.spacing_m, frame.span_m, frame.yield_mpa
    if kind != "frame":
        PPF = framing.girder_peak_factor(frame)
    elif framing.bottom:
        PPF = hull_loads.BOTTOM_FRAME_PEAK_FACTOR
    else:
        PPF = hull_loads.transverse_frame_peak_factor(s, framing.load_distributing)
    pressure, LL = framing.pressure_mpa * PPF, min(a, framing.load.height_m)
    A_t = scantlings.transverse_shear_area(pressure, LL, s, sigma_y)
    a1, Y, j = min(A_t / A_w, 1), 1 - 0.5 * LL / a, 1 if framing.simple_support else 2
    t_pn, t_c = frame.net_plate_mm, frame.member_addition_mm
    z_p = scantlings.local_modulus(frame.net, s, t_pn, t_c, framing.edition)
    k_z = 0 if frame.brackets else z_p / max(Z_p, 1e-3)
    middle, end = scantlings.mid_span_factor(a1, k_w, j), scantlings.support_factor(a1, Y, k_z)
    Z_pt = scantlings.transverse_modulus(pressure, LL, s, a, max(middle, end), sigma_y)
    shared: Working = {"PPF": PPF, "LL, m": LL}
    factors: Working = {"Y": Y, "a1": a1, "j": j, "k_z": k_z, "A1, mid-span": middle}
    return (
        A_t,
        Z_pt,
        {"formula": "100²·0.5·LL·s·AF·PPF·P_avg/(0.577·σ_y)"} | shared,
        {"formula": "100³·LL·Y·s·AF·PPF·P_avg·a·A1/(4·σ_y)"}
        | shared
        | factors
        | {"A1, near a support": end},
        "",
    )


def _longitudinal(frame: Stiffener, framing: Framing, A_w: float, k_w: float) -> _Required:
    a, sigma_y, PPF = frame.span_m, frame.yield_mpa, framing.girder_peak_factor(frame)
    pressure = framing.pressure_mpa * PPF
    b1 = max(scantlings.loaded_breadth(framing.load.height_m, frame.spacing_m), 0)
    A_L = scantlings.longitudinal_shear_area(pressure, b1, a, sigma_y)
    a4 = min(A_L / A_w, 1)
    A4 = scantlings.longitudinal_factor(a4, k_w)
    shared: Working = {"PPF_s": PPF, "b1, m": b1}
    return (
        A_L,
        scantlings.longitudinal_modulus(pressure, b1, a, A4, sigma_y),
        {"formula": "100²·AF·PPF_s·P_avg·0.5·b1·a/(0.577·σ_y)"} | shared,
        {"formula": "100³·AF·PPF_s·P_avg·b1·a²·A4/(8·σ_y)"} | shared | {"a4": a4, "A4": A4},
        "" if b1 > 0 else "b/s is 0.3 or less, where 3.4.4-2 gives the frame no load at all.",
    )
