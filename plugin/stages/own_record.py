"""What the results say of the analyst's own model: what was read and found, and its mesh."""

from collections import Counter

import numpy as np

from icebelt.meshing.recognition.doubts import held_inside, unloaded_shell
from icebelt.meshing.recognition.kinds import TOUCH_MM
from icebelt.meshing.recognition.quality import Quality, examine
from icebelt.meshing.side_grid import ASPECT_RATIO, BETWEEN_FRAMES, OVER_WEB
from icebelt.postproc.model_views import found_picture
from icebelt.postproc.results import Table
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError
from icebelt.solver.deck import plain_name
from icebelt.stages.context import Context
from icebelt.stages.input_files import record_input
from icebelt.stages.own_side import OwnShape

MESH_CLAUSE = "Part C, 20.2.5-5(3)"
STEEL_MPA = (190_000, 215_000)
OFF_HULL_M = (0.05, 0.5)  # a shell so far from the hull file's is warned of, and refused
SLACK = 0.05  # on a count of elements, which is a mean


def describe_own(context: Context, shape: OwnShape) -> None:
    _require_on_hull(context, shape)
    _require_whole_shell(context, shape)
    _describe_file(context, shape)
    _describe_members(context, shape)
    quality = examine(shape.found)
    _describe_mesh(context, shape, quality)
    stem = plain_name(shape.found.facets.model.name)
    context.pictures.append(found_picture(shape.id, stem, shape.found, quality))


def _at(point_mm: Floats) -> str:
    return "({:.2f}, {:.2f}, {:.2f}) m".format(*(point_mm / 1000).round(2) + 0.0)


def _require_on_hull(context: Context, shape: OwnShape) -> None:
    if shape.hull is None:
        return
    facets = shape.found.facets
    centres = facets.geometry.centres_mm[facets.wetted.elements]
    inside = shape.found.box.holds(centres)
    x, y, z = centres[inside].T / 1000
    off = np.abs(
        (facets.wetted.sea * y - shape.hull.half_breadth(x, z)) * facets.wetted.inward[inside, 1]
    )
    worst = float(np.nan_to_num(off, nan=np.inf).max())
    said = f"its shell lies {'off' if worst == np.inf else f'up to {worst:.2f} m from'} the hull's"
    if not np.median(np.nan_to_num(off, nan=np.inf)) < OFF_HULL_M[1]:
        cure = (
            "Put it in the ship frame and check `unit`; or add flat = true, `area` and `outboard`."
        )
        raise InputError(said, key="model", cure=cure)
    if worst > OFF_HULL_M[0]:
        context.results.warn(f"{shape.id}: {said}. The ice loads are placed by x and z.")


def _require_whole_shell(context: Context, shape: OwnShape) -> None:
    facets = shape.found.facets
    if not len(missed := unloaded_shell(shape.found)):
        return
    said = (
        f"{len(missed)} elements in the assessed part lie open to the sea but are not loaded, such "
        f"as {facets.model.element_numbers.label(missed[0])} at "
        f"{_at(facets.geometry.centres_mm[missed[0]])}"
    )
    if shape.keys.sets.shell is None:
        cure = (
            "If they are the shell beyond a joint or a sharp knuckle, name all of it here. A "
            "bottom cannot be loaded: leave it out of z_m."
        )
        raise InputError(said, key="sets.shell", cure=cure)
    context.results.warn(f"{shape.id}: {said}. They are not in sets.shell, or are too flat.")


def _describe_file(context: Context, shape: OwnShape) -> None:
    results, keys, id, model = context.results, shape.keys, shape.id, shape.found.facets.model
    assert model.source is not None
    for path in model.source.files:
        record_input(results, path)
    counts = {
        "nodes": len(model.points_mm),
        "shells": len(model.cells),
        "beams": len(model.beams),
        "rigid elements": len(model.rigids),
        "equations": len(model.equations),
        "springs": len(model.springs),
        "held nodes": len({node for support in model.supports for node in support.nodes.tolist()}),
    }
    held = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    unit = f"Its unit of length is {keys.unit}, and that of force {model.source.force_n:g} N."
    results.assume(id, f"The model is {keys.model.name}: {held}. {unit} Its supports are its own.")
    for note in model.source.notes:
        results.assume(id, note)
    if keys.thickness == "gross":
        results.assume(id, "It is gross. The corrosion additions are deducted from every plate.")
    else:
        results.assume(id, "It is net. For the formulas, the corrosion additions are added back.")
    if keys.thickness is None:
        results.warn(f'{id}: the model is taken as net. Say thickness = "net" or "gross".')
    if left := model.source.left_out:
        cards = ", ".join(f"{count} {card}" for card, count in left.items())
        results.warn(f"{id}: the model's own loads are left out, as the patch acts alone: {cards}.")
    if shape.file.bare_lines:
        results.warn(
            f"{id}: {shape.file.bare_lines} line elements have no section, and count only as sets "
            "of nodes. If any are stiffeners, name their group in `profiles`."
        )
    materials = {s.material for s in model.sections} | {s.material for s in model.beams.sections}
    for material in sorted(materials, key=lambda material: material.name):
        if not STEEL_MPA[0] <= material.youngs_mpa <= STEEL_MPA[1]:
            results.warn(
                f"{id}: {material.name!r} has E = {material.youngs_mpa:.0f} MPa, but the checks "
                "are for steel. Check `unit` and `force_unit`."
            )


def _describe_members(context: Context, shape: OwnShape) -> None:
    results, id, found = context.results, shape.id, shape.found
    table = Table(
        title="Members found, as they are modelled",
        columns=[
            "Member",
            "Profile",
            "Made of",
            "Span, m",
            "Spacing, m",
            "Plate, mm",
            "Spans",
            "Openings",
        ],
        rows=[],
        note="Like spans share a row. `sets` and `profiles` override what was found.",
    )
    rows: dict[tuple[str, str, str, float, float, float], list[int]] = {}
    for piece, span in zip(found.pieces, shape.spans, strict=True):
        assert span.sizes is not None
        profile = span.sizes.profile.name if span.sizes.shaped else "unknown"
        made = "beams" if piece.web.elements[0] >= found.facets.cells else "shells"
        figures = round(span.span_m, 2), round(span.spacing_m, 2), float(span.sizes.plate_mm.min())
        row = rows.setdefault((piece.label.split(" at ")[0], profile, made, *figures), [0, 0])
        row[:] = row[0] + 1, row[1] + len(piece.openings)
    table.rows = [[*key, *counts] for key, counts in sorted(rows.items())]
    results.tables[f"{id}.found"] = table
    kinds = Counter(line.kind for line in found.lines if found.box.length_of(line))
    results.assume(
        id,
        f"The sea is towards {'+' if found.facets.wetted.sea > 0 else '-'}y, and the framing is "
        f"{'transverse' if found.transverse else 'longitudinal'}. A web counts as high as it is "
        "modelled. Decks and bulkheads are supports, and are not judged; the assessed part has "
        f"{kinds['deck']}.",
    )
    if decks := [_at(line.trace.point(line.trace.length_mm / 2)) for line in found.guessed_decks]:
        results.warn(
            f"{id}: the plates at {', '.join(decks)} are held or very deep, so they count as decks "
            "or bulkheads, with no check of buckling or shear. Name them in `sets`."
        )
    if len(held := held_inside(found)):
        node = found.facets.model.node_numbers.label(held[0])
        results.warn(
            f"{id}: {len(held)} nodes of the shell inside the assessed part are held, such as "
            f"{node}. They take load off the members, and shorten their spans."
        )
    if any(piece.plated for piece in found.pieces):
        results.warn(f"{id}: an inner skin is judged as the members' flange, but not for buckling.")
    if any(piece.line.inboard < TOUCH_MM for piece in found.pieces):
        results.warn(f"{id}: some beams are not offset inboard of the shell, so they are too soft.")


def _describe_mesh(context: Context, shape: OwnShape, quality: Quality) -> None:
    results, id, facets = context.results, shape.id, shape.found.facets
    model, sides = facets.model, facets.sides
    table = Table(title="Mesh", columns=["Measure", "Found", "Wanted", "Met", "Where"], rows=[])
    table.note = (
        f"The first four are of the assessed part; the first three are from {MESH_CLAUSE}. "
        "A quadratic element counts as two."
    )

    def add(measure: str, figure: float, wanted: str, met: bool | None, where: str = "") -> None:
        said = "" if met is None else "yes" if met else "no"
        table.rows.append([measure, round(figure, 2), wanted, said, where])
        if met is False:
            results.warn(
                f"{id}: {measure.lower()}: {figure:.3g}, where {wanted} is wanted; {where}."
            )

    def node(index: int) -> str:
        return f"node {model.node_numbers.label(index)} at {_at(model.points_mm[index])}"

    ratios, worst = quality.aspect_ratios, quality.shells[quality.aspect_ratios.argmax()]
    over = int((ratios > ASPECT_RATIO + SLACK).sum())
    where = (
        f"element {model.element_numbers.label(worst)} at {_at(facets.geometry.centres_mm[worst])}"
    )
    where += f"; {over} of {len(ratios)} are over" * bool(over)
    add("Largest aspect ratio", float(ratios.max()), f"at most {ASPECT_RATIO}", not over, where)
    girders = [item for item in quality.over_webs if item[0].line.kind != "frame"]
    frames = [item for item in quality.over_webs if item[0].line.kind == "frame"]
    for measure, counts, least in (
        ("Elements between frames", quality.across_panels, 1),
        ("Elements over a girder's web", girders, OVER_WEB),
        ("Elements over a frame's web", frames, OVER_WEB),
    ):
        if counts:
            piece, count = min(counts, key=lambda item: item[1])
            add(
                measure, float(count), f"at least {least}", bool(count > least - SLACK), piece.label
            )
    if min(count for _, count in quality.across_panels) < BETWEEN_FRAMES / 2 - SLACK:
        results.warn(f"{id}: with one element between frames, the plating's stresses are rough.")
    add(
        "Free edges", len(quality.free_edges), "", None, "the model's outline, flanges and openings"
    )
    for measure, nodes in (
        ("Edges on the shell that are not joined to it", sides.nodes[quality.cracks, 0]),
        ("Doubled nodes", quality.doubled[:, 0]),
        ("Loose parts", [part[0] for part in quality.loose]),
    ):
        add(measure, len(nodes), "none", not len(nodes), node(nodes[0]) if len(nodes) else "")
    results.tables[f"{id}.mesh"] = table
    results.value(
        f"{id}.aspect_ratio", float(ratios.max()), "ratio", MESH_CLAUSE, "Largest aspect ratio"
    )
    for name, faults in (
        ("free_edges", quality.free_edges),
        ("doubled_nodes", quality.doubled),
        ("loose_parts", quality.loose),
    ):
        results.value(
            f"{id}.{name}", len(faults), "count", MESH_CLAUSE, name.replace("_", " ").capitalize()
        )
