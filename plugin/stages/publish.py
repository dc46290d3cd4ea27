"""Write a command's meshes, pictures, report and results."""

from importlib.metadata import version

from icebelt.output import RESULTS, Output, require_distinct
from icebelt.postproc.fields import describe
from icebelt.project.reader import is_changed
from icebelt.rules.errors import located
from icebelt.stages.context import Context
from icebelt.stages.drawings import draw_charts, draw_pictures, write_files
from icebelt.stages.input_files import as_text, record_input, record_project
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
    with located(file=context.project.path):
        require_distinct(
            each.file
            for kind in (context.meshes, context.pictures, context.charts)
            for each in kind
        )
    if context.meshes:
        _write_meshes(context, output)
    if context.pictures:
        draw_pictures(context, output)
    draw_charts(context, output)
    write_files(context, output)


def record_inputs(context: Context) -> None:
    project, results = context.project, context.results
    if project.path:
        record_project(results, project)
        if is_changed(project):
            results.warn(
                f"A script changed the project after it was read, so {as_text(project.path.name)} "
                "alone does not give these results. The report's Inputs are the keys used."
            )
    for section, key in FILES:
        if given := getattr(getattr(project, section), key, None):
            for path in given if isinstance(given, list) else [given]:
                record_input(results, path)


def _write_meshes(context: Context, output: Output) -> None:
    from icebelt.postproc.explorer_hull import outline_hull
    from icebelt.postproc.mesh_files import write_mesh

    if (hull := context.project.hull).uiwl_m and hull.liwl_m:
        boxes = {s.name: (s.x_m, s.z_m) for s in context.project.structure if not s.flat}
        outline_hull(context.meshes, hull.uiwl_m, hull.liwl_m, boxes)
    for mesh in context.meshes:
        write_mesh(mesh, output.claim(mesh.file))
        context.results.meshes[mesh.file] = describe(mesh)
