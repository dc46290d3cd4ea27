"""The plates and profiles that sizing, and the tables of least scantlings, choose from."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from icebelt.rules.profiles import Profile, parse_profile

_BULB_FLATS = {  # height: thicknesses, of the sizes commonly rolled
    100: (7, 8),
    120: (7, 8),
    140: (7, 8, 10),
    160: (7, 8, 9),
    180: (8, 9, 10),
    200: (9, 10, 11.5),
    220: (10, 11.5),
    240: (10, 11, 12),
    260: (10, 11, 12),
    280: (11, 12, 13),
    300: (11, 12, 13),
    320: (12, 13, 14),
    340: (12, 14, 15),
    370: (13, 15, 16),
    400: (14, 16),
    430: (15, 17, 21),
}
_FLAT_BARS = {  # likewise
    100: (10, 12, 15),
    120: (10, 12, 15),
    140: (10, 12, 15),
    150: (10, 12, 15, 20),
    160: (12, 15, 20),
    180: (12, 15, 20),
    200: (12, 15, 20, 25),
    220: (15, 20, 25),
    250: (15, 20, 25, 30),
    300: (20, 25, 30, 40),
    350: (25, 30, 40),
    400: (30, 40, 50),
}
STOCK_MM = (*range(8, 27), 28, 30, 32, 34, 36, 38, 40, 42, 45, 48, 50, 55, 60, 65, 70, 75, 80)
TEE_DEPTHS_MM = (
    *range(150, 400, 25),
    *range(400, 800, 50),
    *range(800, 1600, 100),
    *range(1600, 3001, 200),
)
_FLANGE_WIDTHS_MM = (60, 80, 100, 120, 150, 180, 200, 250, 300, 350, 400, 500, 600)


def rolled_profiles() -> list[str]:
    tables: dict[str, Mapping[int, Sequence[float]]] = {"HP": _BULB_FLATS, "FB": _FLAT_BARS}
    return [f"{s} {h}x{t}" for s, table in tables.items() for h in table for t in table[h]]


def welded_tees(
    stock_mm: Sequence[float] = STOCK_MM,
    depth_mm: float | None = None,
    web_mm: float | None = None,
    flange_width_mm: float | None = None,
    flange_mm: float | None = None,
) -> list[str]:
    """Of stock plate, in usual proportions. Every one has the sizes that are given."""
    return [
        f"T {h:g}x{t:g}/{b:g}x{t_f:g}"
        for h in ([depth_mm] if depth_mm else TEE_DEPTHS_MM)
        for t in ([web_mm] if web_mm else stock_mm)
        if 12 <= h / t <= 80 or (depth_mm and web_mm and h > t)
        for b, t_f in dict.fromkeys(_flanges(h, t, stock_mm, flange_width_mm, flange_mm))
        if b > max(t, t_f)
    ]


def _flanges(
    h: float, t: float, stock_mm: Sequence[float], width_mm: float | None, thick_mm: float | None
) -> Iterator[tuple[float, float]]:
    """A light, a middling and a heavy one: no thinner than the web, nor wider than it is deep."""
    for breadths, thickness in ((5, 1.0), (7, 1.25), (10, 1.5)):
        widths = (b for b in _FLANGE_WIDTHS_MM if max(breadths * t, h / 8) <= b <= h)
        if b := width_mm or min(widths, default=None):
            plates = (t_f for t_f in stock_mm if t_f >= max(thickness * t, b / 16))
            yield b, thick_mm or min(plates, default=max(*stock_mm, t))


@cache
def standard_frames() -> dict[str, Profile]:
    """Bulb flats and welded tees, the lightest first."""
    names = [f"HP {h}x{t}" for h, thicknesses in _BULB_FLATS.items() for t in thicknesses]
    names += [
        f"T {h}x{t}/{10 * round(max(h / 3, 5.5 * t) / 10)}x{t + 4}"
        for h in (200, 250, 300, 350, 400, 450, 500, 600, 700, 800, 1000)
        for t in (10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40)
        if 12 <= h / t <= 45
    ]
    return dict(sorted(((n, parse_profile(n)) for n in names), key=lambda item: item[1].area))
