"""What each array of a result mesh holds, for whatever shows it."""

import re

from icebelt.postproc.results import MeshField, MeshFile, Outline
from icebelt.postproc.scene import ResultMesh

JUDGED = "judged"  # the array that is 0 at a blade's nodes that enter no check
PLATING, SURROUNDINGS = "plating", ("not judged", "decks")  # among the names of `part`

_UNITS = {"_mm": "mm", "_mpa": "MPa", "_percent": "%"}
_LABELS = {
    "area": "Hull area",
    "node_id": "Node",
    "element_id": "Element",
    "radius": "Radius r/R",
    "von_mises": "Von Mises stress",
    "surface_von_mises": "Surface von Mises stress",
    "membrane_von_mises": "Membrane von Mises stress",
    "greatest_load_displacement": "Displacement at the greatest load",
}
_SHELL_NOTES = {  # by quantity, or else by kind
    "von_mises": "Membrane stress at each element's centre, without plate bending.",
    "thickness": "Net: less any corrosion and abrasion addition.",
    "utilisation": (
        "The built-in solver's envelope. A check's figure from CalculiX can differ by "
        "a few per cent."
    ),
}
_NUMBERS = ("node_id", "element_id", "bay", JUDGED)
_LIMITED = ("utilisation", "damage")  # 1 is their limit


def describe(mesh: ResultMesh) -> MeshFile:
    fields = {
        name: _field(mesh, name, on, values.shape[1:])
        for on, data in (("points", mesh.point_data), ("cells", mesh.cell_data))
        for name, values in data.items()
    }
    outlines = [
        Outline(name=name, case=case, points_m=points.round(4).tolist())
        for name, case, points in mesh.outlines
    ]
    return MeshFile(title=mesh.title, frame=mesh.frame, fields=fields, outlines=outlines)


def shown_fields(described: MeshFile) -> dict[str, MeshField]:
    """Tensors are left out, and so is a copy of one load case's array."""
    by_case = {field.label for field in described.fields.values() if field.case}
    return {
        name: field
        for name, field in described.fields.items()
        if field.kind != "tensor" and (field.case or field.label not in by_case)
    }


def _field(mesh: ResultMesh, name: str, on: str, shape: tuple[int, ...]) -> MeshField:
    """A name is an optional `case_N_`, the quantity, and its unit."""
    case = re.match(r"case_([^_]+)_", name)
    quantity = name[case.end() :] if case else name
    suffix = next((suffix for suffix in _UNITS if quantity.endswith(suffix)), "")
    quantity = quantity.removesuffix(suffix)
    label = _LABELS.get(quantity, quantity.replace("_", " ").capitalize())
    kinds = {
        "labels": name in mesh.labels,
        "number": name in _NUMBERS,
        "displacement": shape == (3,),
        "tensor": bool(shape),
        "utilisation": quantity.endswith(_LIMITED),
        "scalar": True,
    }
    kind = next(kind for kind, fits in kinds.items() if fits)
    notes = _SHELL_NOTES if mesh.is_shell else {}
    return MeshField.model_validate(
        {
            "label": label.replace("mises", "Mises"),
            "unit": _UNITS.get(suffix, ""),
            "kind": kind,
            "on": on,
            "case": case[1] if case else None,
            "note": notes.get(quantity, notes.get(kind, "")),
            "names": [*mesh.labels.get(name, {})],
            "colours": [*mesh.labels.get(name, {}).values()],
        }
    )
