"""Write a command's meshes, pictures, report and results."""

import hashlib
from importlib.metadata import version
from pathlib import Path

from icebelt.output import RESULTS, Output
from icebelt.postproc.fields import describe
from icebelt.postproc.results import Figure, Results
from icebelt.stages.context import Context
from icebelt.stages.reporting import write_report

PROGRAMS = ("icebelt", "gmsh", "cvxopt", "meshio", "numpy", "scipy", "pyvista")
FILES = (
    ("hull", "geometry"),
    ("propeller", "geometry"),
    ("propeller", "model"),
    ("propeller", "stresses"),
)


def publish(context: Context, output: Output) -> None:
    """results.json goes last, so that it stands only beside a whole set of files."""
    results = context.results
    results.versions |= {program: version(program) for program in PROGRAMS}
    record_inputs(context)
    if context.options.report:
        _illustrate(context, output)
        write_report(context, output)
    output.write(RESULTS, results.model_dump_json(indent=2) + "\n")


def _illustrate(context: Context, output: Output) -> None:
    if context.meshes or context.pictures:
        _draw(context, output)
    for chart in context.charts:
        from icebelt.postproc.charts import plot

        plot(chart, output.claim(chart.file))
        context.results.pictures[chart.id] = Figure(file=chart.file, caption=chart.caption)
    for name, write in context.files.items():
        write(output.claim(name))


def record_inputs(context: Context) -> None:
    project, results = context.project, context.results
    if project.path:
        results.inputs[project.path.name] = project.sha256
    for section, key in FILES:
        if given := getattr(getattr(project, section), key, None):
            for path in given if isinstance(given, list) else [given]:
                _record_input(results, path)


def _record_input(results: Results, path: Path) -> None:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    taken = results.inputs.get(path.name, digest) != digest
    results.inputs[str(path) if taken else path.name] = digest


def _draw(context: Context, output: Output) -> None:
    from icebelt.postproc.explorer_hull import outline_hull
    from icebelt.postproc.mesh_files import write_mesh
    from icebelt.postproc.pictures import draw

    context.say("Drawing the pictures")
    if (hull := context.project.hull).uiwl_m and hull.liwl_m:
        boxes = {s.name: (s.x_m, s.z_m) for s in context.project.structure if not s.flat}
        outline_hull(context.meshes, hull.uiwl_m, hull.liwl_m, boxes)
    for mesh in context.meshes:
        write_mesh(mesh, output.claim(mesh.file))
        context.results.meshes[mesh.file] = describe(mesh)
    if not draw(context.pictures, output.claim):
        context.results.warn(
            "pyvista cannot render here, so the pictures are plainer. `icebelt doctor` says why."
        )
    for picture in context.pictures:
        context.results.pictures[picture.id] = Figure(file=picture.file, caption=picture.caption)
