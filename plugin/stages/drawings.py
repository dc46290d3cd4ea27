"""Pictures, charts and CAD files: drawn, or copied from the cache."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from icebelt.cache.store import Slot
from icebelt.output import Output
from icebelt.postproc.area_plan import HullDrawing
from icebelt.postproc.results import Figure
from icebelt.postproc.scene import Bars, Chart
from icebelt.stages.context import Context


def draw_pictures(context: Context, output: Output) -> None:
    """Those that are drawn without OpenGL are not kept, since it may be there next time."""
    context.say("Drawing the pictures")
    slots = {p.file: context.cache.slot("picture", p, code=True) for p in context.pictures}
    due = [p for p in context.pictures if not _copied(slots[p.file], output, p.file)]
    if copied := len(context.pictures) - len(due):
        context.say(f"From the cache: {copied} of {len(context.pictures)} pictures")
    for picture in context.pictures:
        context.results.pictures[picture.id] = Figure(file=picture.file, caption=picture.caption)
    if not due:
        return
    from icebelt.postproc.pictures import draw

    if draw(due, output.claim):
        for picture in due:
            _keep(slots[picture.file], output, picture.file)
    else:
        context.repeatable = False
        context.results.warn(
            "pyvista cannot render here, so the pictures are plainer. `icebelt doctor` says why."
        )


def draw_charts(context: Context, output: Output) -> None:
    for chart in context.charts:
        _write(context, output, chart.file, partial(_plot, chart))
        context.results.pictures[chart.id] = Figure(file=chart.file, caption=chart.caption)


def write_files(context: Context, output: Output) -> None:
    for name, write in context.files.items():
        _write(context, output, name, write)


def _plot(chart: Chart | Bars | HullDrawing, path: Path) -> None:
    from icebelt.postproc.charts import plot

    plot(chart, path)


def _write(context: Context, output: Output, name: str, write: Callable[[Path], None]) -> None:
    slot = context.cache.slot("drawing", (name, write), code=True)
    if not _copied(slot, output, name):
        write(output.claim(name))
        _keep(slot, output, name)


def _copied(slot: Slot, output: Output, name: str) -> bool:
    if found := slot.get_files():
        output.write(name, found[0][name])
    return bool(found)


def _keep(slot: Slot, output: Output, name: str) -> None:
    if output.undisturbed:
        slot.put_files({name: output.folder / name})
