"""Text in pictures, which may hold the user's names: never TeX, and in any script."""

import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

UNKNOWN = "\N{REPLACEMENT CHARACTER}"


class Font(NamedTuple):
    file: str
    family: str
    codes: frozenset[int]  # of the characters that it has


def usual_font(bold: bool = False) -> str:
    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf"))


def spare_font(text: str) -> Font | None:
    """Of this computer's fonts, the one with the most of the characters that the usual lacks."""
    if not (lacking := {ord(c) for c in text if not _is_blank(c)} - _usual_codes()):
        return None
    best = max(_installed(), key=lambda font: len(lacking & font.codes), default=None)
    return best if best and lacking & best.codes else None


def legible(text: str) -> str:
    """Of the same length. A control character is a space, and one that no font has is marked."""
    spare = spare_font(text)

    def shown(character: str) -> str:
        if _is_blank(character):
            return character if character == "\n" else " "
        known = ord(character) in _usual_codes() or (spare and ord(character) in spare.codes)
        return character if known else UNKNOWN

    return "".join(map(shown, text))


def as_typed(text: Text) -> None:
    if spare := spare_font(text.get_text()):
        if spare.file not in {font.fname for font in font_manager.fontManager.ttflist}:
            font_manager.fontManager.addfont(spare.file)
        text.set_fontfamily([*dict.fromkeys([*text.get_fontfamily(), spare.family])])
    text.set(text=legible(text.get_text()), parse_math=False)


def save(figure: Figure, path: Path, dpi: float) -> None:
    """An axis writes its own figures later, so a logarithmic one keeps its powers of ten."""
    for text in figure.findobj(Text):
        if text.get_text():
            as_typed(text)
    figure.savefig(path, dpi=dpi)


def _is_blank(character: str) -> bool:
    return character.isspace() or unicodedata.category(character) == "Cc"


@cache
def _usual_codes() -> frozenset[int]:
    return frozenset(FT2Font(usual_font()).get_charmap())


@cache
def _installed() -> list[Font]:
    """The plainest first. matplotlib's own list lacks any that came after its first use."""
    found = []
    for file in font_manager.findSystemFonts():
        try:
            about = font_manager.ttfFontProperty(font := FT2Font(file))
        except (OSError, RuntimeError, ValueError):  # damaged, or of bitmaps alone
            continue
        name = about.name.casefold().replace(" ", "")
        if about.style == "normal" and "lastresort" not in name:  # which has a box for everything
            order = about.weight != 400, not ("sans" in name or "gothic" in name), file
            found.append((order, Font(file, about.name, frozenset(font.get_charmap()))))
    return [font for _, font in sorted(found)]
