"""Stiffener profiles, from names such as "T 900x16/200x20". Millimetres."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np

from icebelt.rules.errors import InputError

Shape = Literal["T", "L", "FB", "HP"]
LARGEST_MM, HIGHEST_BULB_MM = 10_000, 600
_MM, _BY = r"(\d{1,9}(?:\.\d{1,20})?)", r"\s*[x×*]\s*"
_NAME = re.compile(rf"(T|L|FB|HP)\s*{_MM}{_BY}{_MM}(?:\s*[/+]\s*{_MM}{_BY}{_MM})?", re.IGNORECASE)
_ROLLED_ANGLE = re.compile(rf"L\s*{_MM}{_BY}{_MM}{_BY}{_MM}(?:\s*[x×*/]\s*{_MM})?", re.IGNORECASE)

_EFFECTIVE_BREADTH = {  # Part C, Table C20.5, by whether the load is at a point
    False: (0, 0.36, 0.64, 0.82, 0.91, 0.96, 0.98, 1.0, 1.0),
    True: (0, 0.20, 0.37, 0.52, 0.65, 0.75, 0.84, 0.89, 0.90),
}


@dataclass(frozen=True)
class Profile:
    """A web and, unless it is a flat bar, a flange. A bulb flat is held as its equivalent angle."""

    shape: Shape
    web_height: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0

    @property
    def model_depth(self) -> float:
        """From the shell to the flange, or to the free edge, in a shell model.

        It is the web's height. A bulb's own height counts too, so its flange lies at its middle.
        """
        return self.web_height + (self.flange_thickness / 2 if self.shape == "HP" else 0)

    @property
    def name(self) -> str:
        flange = f"/{self.flange_width:.0f}x{self.flange_thickness:g}" * bool(self.flange_width)
        return f"{self.shape} {self.web_height:.0f}x{self.web_thickness:g}{flange}"

    @property
    def height(self) -> float:
        return self.web_height + self.flange_thickness

    @property
    def flange_area(self) -> float:
        return self.flange_width * self.flange_thickness

    @property
    def area(self) -> float:
        return self.web_height * self.web_thickness + self.flange_area

    def net(self, corrosion_mm: float) -> "Profile":
        web = self.web_thickness - corrosion_mm
        flange = self.flange_thickness - corrosion_mm if self.flange_width else 0.0
        if web <= 0 or (self.flange_width and flange <= 0):
            problem = f"nothing is left after a corrosion addition of {corrosion_mm:g} mm"
            raise InputError(problem, key="profile", cure="Give the sizes in millimetres.")
        return replace(self, web_thickness=web, flange_thickness=flange)


def effective_breadth(spacing: float, span: float, point_load: bool = False) -> float:
    """Of the plating on a member with fixed ends, in their unit (Part C, Table C20.5)."""
    return spacing * float(
        np.interp(0.6 * span / spacing, range(9), _EFFECTIVE_BREADTH[point_load])
    )


def with_plating(profile: Profile, breadth: float, thickness: float) -> tuple[float, float]:
    """The second moment of area in mm⁴, and the lesser elastic modulus in mm³."""
    h, t_f = profile.web_height, profile.flange_thickness
    areas = (breadth * thickness, h * profile.web_thickness, profile.flange_area)
    parts = list(zip(areas, (-thickness / 2, h / 2, h + t_f / 2), (thickness, h, t_f), strict=True))
    axis = sum(area * at for area, at, _ in parts) / sum(areas)
    inertia = sum(area * ((at - axis) ** 2 + depth**2 / 12) for area, at, depth in parts)
    return inertia, inertia / max(profile.height - axis, axis + thickness)


def equivalent_angle(height: float, thickness: float) -> Profile:
    """The angle that stands for a bulb flat (DNV-RU-SHIP Pt.3 Ch.3 Sec.7, 1.4.1)."""
    alpha = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
    flange = height / 9.2 - 2
    return Profile("HP", height - flange, thickness, alpha * (thickness + height / 6.7 - 2), flange)


def parse_profile(name: str) -> Profile:
    """Web height × thickness, then / flange width × thickness; a bulb flat or a rolled angle by its
    trade size."""
    shape, sizes = _sizes(name)
    if shape is None or len(sizes) != (4 if shape in ("T", "L") else 2):
        raise InputError(
            f"{name!r:.80} is not a profile",
            cure='Write it as "T 900x16/200x20", "L 250x12/90x16", "FB 300x20" or "HP 280x12".',
        )
    most = HIGHEST_BULB_MM if shape == "HP" else LARGEST_MM
    slender = sizes[0] > sizes[1] and (len(sizes) == 2 or sizes[2] > max(sizes[1::2]))
    if not (slender and sizes[0] >= 40 and min(sizes) >= 1 and max(sizes) <= most):
        raise InputError(
            f"{name!r:.80} has no real proportions",
            cure="Give the web's height and thickness, then the flange's, in millimetres.",
        )
    return equivalent_angle(*sizes) if shape == "HP" else Profile(shape, *sizes)


def _sizes(name: str) -> tuple[Shape | None, list[float]]:
    """A rolled angle is named by its two legs, over all, and then their thicknesses."""
    name = unicodedata.normalize("NFKC", name).strip()
    if found := _ROLLED_ANGLE.fullmatch(name):
        height, width, web, flange = (float(size or found[3]) for size in found.groups())
        return "L", [height - flange, web, width, flange]
    if found := _NAME.fullmatch(name):
        return cast(Shape, found[1].upper()), [float(size) for size in found.groups()[1:] if size]
    return None, []
