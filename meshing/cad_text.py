"""What the text of an IGES or STEP file says of itself: its unit, and whether it is whole."""

import re

_IGES_UNITS = {1: 0.0254, 2: 1e-3, 4: 0.3048, 5: 1609.344, 6: 1.0, 7: 1e3, 8: 2.54e-5, 9: 1e-6}
_IGES_UNITS |= {10: 0.01, 11: 2.54e-8}
_IGES_NAMES = {"M": 1.0, "CM": 0.01, "MM": 1e-3, "IN": 0.0254, "INCH": 0.0254, "FT": 0.3048}
_STEP_UNITS = {"INCH": 0.0254, "FOOT": 0.3048, "MILLI": 1e-3, "CENTI": 0.01, "METRE": 1.0}

IGES_END = re.compile(rb"S *\d+G *\d+D *\d+P *\d+")
STEP_END = re.compile(rb"END-ISO-10303-21", re.IGNORECASE)


def iges_metres(data: bytes) -> float | None:
    """The unit flag is the global section's 14th field, and the unit's name its 15th."""
    lines = data[: 10**6].splitlines()
    rest = b"".join(line[:72] for line in lines if line[72:73] == b"G").decode("latin-1")
    delimiter = rest[2:3] if rest.startswith("1H") else ","
    fields: list[str] = []
    while rest and len(fields) < 15:
        string = re.match(r"\s*(\d{1,9})H", rest)
        start, end = (string.end(), string.end() + int(string[1])) if string else (0, 0)
        tail, _, after = rest[end:].partition(delimiter or ",")
        fields.append((rest[start:end] + tail).strip())
        rest = after
    if len(fields) < 15 or not re.fullmatch(r"\d{1,9}", flag := fields[13] or "1"):
        return None
    return _IGES_UNITS.get(int(flag)) or _IGES_NAMES.get(fields[14].upper())


def step_metres(data: bytes) -> float | None:
    """The length unit that the geometry's context refers to."""
    contexts = re.findall(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([#\d,\s]*)", data)
    used = {tag for context in contexts for tag in re.findall(rb"#\d+", context)}
    found = set()
    for entity in re.finditer(rb"(#\d+)\s*=\s*(\([^;]*)", data):
        if entity[1] in used and "LENGTH_UNIT" in (words := entity[2].decode("latin-1").upper()):
            name = re.search(r"['.](INCH|FOOT|MILLI|CENTI)|(?:\$\s*,\s*\.|')(METRE)", words)
            found.add(_STEP_UNITS[name[1] or name[2]] if name else None)
    return found.pop() if len(found) == 1 else None
