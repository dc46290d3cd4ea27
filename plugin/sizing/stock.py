"""What one structure may be built of, and the key that keeps each other size out."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

from icebelt.project.sizing import Choices, Member
from icebelt.project.structure import Structure
from icebelt.rules.catalogue import STOCK_MM, rolled_profiles, welded_tees
from icebelt.rules.errors import InputError
from icebelt.sizing.catalogue import read_catalogue
from icebelt.sizing.design import Design, Option, Spacings, amount, noun, section, shown
from icebelt.sizing.fit import DEPTH_RATIO, Fit, fits_of

DIMENSIONS = ("depth_mm", "web_mm", "flange_width_mm", "flange_mm")
UNJUDGED = "no check bears on it"


@dataclass(frozen=True)
class Settings:
    """The tables of [sizing] that bear on one structure, by their keys, its own first."""

    tables: Mapping[str, Choices]

    def find(self, *names: str) -> tuple[str, Any]:
        """The first of these dotted keys that is given, in full, and its value."""
        for (prefix, table), name in product(self.tables.items(), names):
            value: Any = table
            for step in name.split("."):
                value = getattr(value, step, None)
            if value is not None:
                return f"{prefix}.{name}", value
        return "", None


@dataclass(frozen=True)
class Shelf:
    """One member's sizes."""

    options: list[Option]  # the lightest first
    barred: dict[Option, str]  # the others, each with what keeps it out
    source: str  # of them all
    fixed: str = ""  # why it stays as it is


@dataclass(frozen=True)
class Stock:
    shelves: dict[Member, Shelf]
    spacings: list[Spacings]
    fits: list[Fit]

    def __getitem__(self, member: Member) -> list[Option]:
        return self.shelves[member].options

    def holds(self, design: Design) -> bool:
        stocked = all(design[member] in self[member] for member in design.members)
        return stocked and design.spacings in self.spacings and not self.misfit(design)

    def misfit(self, design: Design) -> Fit | None:
        return next((fit for fit in self.fits if not fit.holds(design)), None)

    def pinned(self, design: Design, members: Collection[Member]) -> Self:
        """With no choice but the design's for these members and for the spacings."""
        pins = {m: replace(self.shelves[m], options=[design[m]]) for m in members}
        return replace(self, shelves=self.shelves | pins, spacings=[design.spacings])


def make_stock(
    keys: Structure, settings: Settings, unjudged: Collection[Member], longest_m: float
) -> Stock:
    """`longest_m` is the longest bay that would be assessed as a whole."""
    start, (key, fixed) = Design.of(keys), settings.find("fixed")
    kept = dict.fromkeys(unjudged, UNJUDGED) | dict.fromkeys(fixed or [], key)
    shelves = {m: _shelf(keys, settings, m, kept.get(m, "")) for m in start.members}
    fits = [*fits_of(keys, settings.find("depth_ratio")[1] or DEPTH_RATIO, kept)]
    for fit in reversed(fits):
        shelves[fit.lesser] = _fitting(fit, shelves[fit.lesser], shelves[fit.girder], settings)
    return Stock(shelves, _spacings(keys, settings, longest_m), fits)


def _shelf(keys: Structure, settings: Settings, member: Member, fixed: str) -> Shelf:
    own = Design.of(keys)[member]
    source, sizes = _plates(settings) if member == "plate" else _profiles(settings, member, own)
    sizes.sort(key=amount)
    if fixed:
        return Shelf([own], {size: fixed for size in sizes if size != own}, source, fixed)
    barred = {size: " and ".join(_bars(keys, settings, member, size)) for size in sizes}
    if all(barred.values()):
        raise InputError(
            f"nothing in {source} lies within {min(barred.values(), key=len, default='them')}",
            key=settings.find("plate_mm" if member == "plate" else member)[0] or source,
            cure=f"Widen the bounds on the {noun(member)}, or add sizes.",
        )
    options = [size for size in sizes if not barred[size]]
    return Shelf(options, {size: bar for size, bar in barred.items() if bar}, source)


def _plates(settings: Settings) -> tuple[str, list[Option]]:
    (key, stock), one = settings.find("stock_mm"), _one(settings, "plate_mm")
    sizes = {*map(float, stock or STOCK_MM), *([one] if one else [])}
    return key or "the built-in stock", [*sizes]


def _profiles(settings: Settings, member: Member, own: Option) -> tuple[str, list[Option]]:
    key, names = settings.find(f"{member}.profiles", "profiles", "catalogue")
    if key.endswith("catalogue"):
        names = read_catalogue(names, key)
    elif not key:
        stock = sorted(settings.find("stock_mm")[1] or STOCK_MM)
        sizes = (_one(settings, f"{member}.{name}") for name in DIMENSIONS)
        names = [*rolled_profiles(), *welded_tees(stock), *welded_tees(stock, *sizes)]
    distinct: dict[object, Option] = {section(name): name for name in names}
    if section(own) in distinct:
        distinct[section(own)] = own
    return key or "the built-in catalogue", [*distinct.values()]


def _one(settings: Settings, name: str) -> float | None:
    """A dimension that is fixed."""
    ends = settings.find(name)[1]
    return ends[0] if ends and ends[0] == ends[1] else None


def _bars(keys: Structure, settings: Settings, member: Member, size: Option) -> Iterator[str]:
    for name, figure in _dimensions(member, size).items():
        key, ends = settings.find(name)
        if ends and not ends[0] <= round(figure, 6) <= ends[1]:
            said = f"{ends[0]:g}" if ends[0] == ends[1] else "[{:g}, {:g}]".format(*ends)
            yield f"{key} = {said}"
    key, shapes = settings.find(f"{member}.shapes")
    if shapes and section(size).shape not in shapes:
        yield key
    if holes := getattr(getattr(keys, member, None), "holes", None):
        web, high = section(size).web_height, holes.size_mm[1]
        if not high / 2 < (holes.centre_mm or web / 2) < web - high / 2:
            yield f"the room that {member}.holes need"


def _dimensions(member: Member, size: Option) -> dict[str, float]:
    """As in its name, so a bulb flat has its whole depth and no flange."""
    if member == "plate":
        return {"plate_mm": amount(size)}
    p = section(size)
    figures = p.web_height, p.web_thickness, p.flange_width, p.flange_thickness
    figures = (p.height, p.web_thickness, 0, 0) if p.shape == "HP" else figures
    return {f"{member}.{name}": figure for name, figure in zip(DIMENSIONS, figures, strict=True)}


def _fitting(fit: Fit, lesser: Shelf, girder: Shelf, settings: Settings) -> Shelf:
    """Without those that are too deep for every girder."""
    deepest = max(section(option).web_height for option in girder.options)
    deeper = (bar for size, bar in girder.barred.items() if section(size).web_height > deepest)
    why = min(deeper, key=len, default=girder.fixed or girder.source)
    bar = f"the depth of the {noun(fit.girder)}, which {why} holds to {deepest:.0f} mm"
    barred = {size: bar for size in lesser.options if fit.least_web_mm(size) > deepest}
    if len(barred) == len(lesser.options):
        shallowest = min(lesser.options, key=fit.least_web_mm)
        raise InputError(
            f"{fit.need(shown(shallowest))}, but {why} holds those to {deepest:.0f} mm",
            key=settings.find(fit.girder)[0] or "sizing",
            cure="Allow deeper girders or shallower members, or lower sizing.depth_ratio.",
        )
    options = [size for size in lesser.options if size not in barred]
    return replace(lesser, options=options, barred=lesser.barred | barred)


def _spacings(keys: Structure, settings: Settings, longest_m: float) -> list[Spacings]:
    start = Design.of(keys).spacings
    (key, frames), (web_key, webs) = (
        settings.find(f"{member}.spacings_mm") for member in Spacings._fields
    )
    webs = webs if keys.web_frames else None
    if (frames or webs) and keys.patches:
        problem = "the members would move away from the given `patches`"
        raise InputError(problem, key=key or web_key, cure="Leave one of them out.")
    if webs and keys.frames.span_m and keys.framing == "longitudinal":
        problem = "frames.span_m would no longer be the longitudinals' span"
        raise InputError(problem, key=web_key, cure="Leave one of them out.")
    if webs and max(webs) > max(1000 * longest_m + 1e-3, start.web_frames or 0):
        problem = f"a bay of {max(webs):g} mm is longer than the assessed part"
        raise InputError(problem, key=web_key, cure="Lengthen x_m, so that a whole bay is judged.")
    pairs = product(sorted({*(frames or [start.frames])}), sorted({*(webs or [start.web_frames])}))
    if not (found := [Spacings(*pair) for pair in pairs if _is_valid(keys, Spacings(*pair))]):
        problem = "none leaves room for frames between the web frames and the decks"
        raise InputError(problem, key=web_key or key, cure="Give other spacings, in mm.")
    return found


def _is_valid(keys: Structure, spacings: Spacings) -> bool:
    try:
        Structure.model_validate(replace(Design.of(keys), spacings=spacings).on(keys).model_dump())
    except ValueError:
        return False
    return True
