"""Many variants of one project."""

from pathlib import Path

from icebelt.output import held
from icebelt.pipeline import Folder, default_folder, require_options
from icebelt.stages.context import Options, Progress
from icebelt.studies import writing
from icebelt.studies.plan import read_plan
from icebelt.studies.running import Run
from icebelt.studies.study_file import study_file
from icebelt.studies.table import Study, tabulate

__all__ = ["Study", "study"]


def study(
    path: str | Path,
    out: Folder = None,
    *,
    scheduler: str | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: Progress | None = None,
) -> Study:
    """Run a study's cases, and write their table. `out` defaults to out/NAME, beside NAME.toml.

    The cases go to the Dask scheduler at the address `scheduler`, or else to `jobs` local workers.
    Those that `out` holds from the same inputs and programs are kept, unless `cache` is off. A case
    that cannot be done is a row with its error.

    Raises `InputError` for a bad study or cluster, and `SolverError` if the cluster is lost. The
    table of the cases that were finished is written even then.
    """
    path = study_file(path)
    folder = Path(default_folder(path) / path.stem if out is None else out)
    if folder.exists():
        with held(folder) as output:
            writing.clear(output)  # so that a study that cannot be read leaves no old table
    plan = read_plan(path)
    options = Options(plan.study.solver, jobs, scheduler, cache=cache, report=plan.study.reports)
    require_options(options)
    with held(folder) as output:
        run = Run(plan, output.folder, options, progress or (lambda *_: None))
        try:
            run.finish()
        finally:
            table = tabulate(plan, run.outcomes, output.folder, run.reused)
            writing.write(plan, table, run.outcomes, output)
    return table
