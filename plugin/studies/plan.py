"""A study, read and checked. Nothing has run yet."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from icebelt.project.faults import nearest
from icebelt.project.reader import content_of, load, project_file
from icebelt.project.toml_text import mended
from icebelt.rules.errors import InputError, located
from icebelt.studies.cases import Axis, Case, axes_of, cases_of
from icebelt.studies.keys import Steps, targets
from icebelt.studies.study_file import Keys, StudyFile, read_study, read_text

CASE, MASS, UTILISATION = "case", "mass", "utilisation"


@dataclass(frozen=True)
class Plan:
    path: Path
    study: StudyFile
    ship: str
    project_file: Path
    project_text: str
    axes: list[Axis]
    cases: list[Case]
    notes: list[str]  # on how the two files were read

    @property
    def varied(self) -> list[str]:
        return list(self.cases[0].shown)

    @property
    def ids(self) -> list[str]:
        """The results that the user asks for, as columns or in plots."""
        plotted = [id for plot in self.study.plot for id in (plot.x, *plot.y)]
        others = (CASE, MASS, UTILISATION, *self.varied)
        return list(dict.fromkeys(id for id in (*self.study.columns, *plotted) if id not in others))

    def places_of(self, key: str) -> list[Steps]:
        return [target.steps for target in targets(key, tomllib.loads(self.project_text))]


def read_plan(path: Path) -> Plan:
    study = read_study(path)
    file = project_file(path.parent / study.project.replace("\\", "/"))
    if not file.is_file():
        cure = "Give its path from the study's folder."
        raise InputError(f"there is no file {file}", key="project", file=path, cure=cure)
    base, text = load(file), read_text(file)
    notes = [*mended(content_of(path), path)[1], *base.notes]
    project: Keys = tomllib.loads(text)
    with located(file=path):
        axes = axes_of(study)
        cases = cases_of(axes, project, (path.parent, file.parent))
        plan = Plan(path, study, base.ship.name, file, text, axes, cases, notes)
        _require_plots(plan)
    return plan


def _require_plots(plan: Plan) -> None:
    for number, plot in enumerate(plan.study.plot, 1):
        known = [*plan.varied, CASE, *plan.study.columns]
        if plot.x not in known:
            problem = f"{plot.x} is neither varied nor one of the `columns`"
            raise InputError(problem, key=f"plot[{number}].x", cure=nearest(plot.x, known))
        for key in (key for key in plot.y if key in (*plan.varied, CASE)):
            cure = f'Give a result\'s id, "{MASS}" or "{UTILISATION}".'
            raise InputError(f"{key} is not a result", key=f"plot[{number}].y", cure=cure)
