"""How a program that cannot import icebelt uses it: `python -m icebelt.hosts`, or `icebelt host`.

Standard output carries only JSON, in ASCII, one object to a line, each with an "event". Any command
may end with {"event": "error", "message", "key", "status"}, where `key` is the project key at
fault, or "". The exit status is the command line's: 0; 1, a check is short; 2, bad input; 3, the
mesher or solver failed; 130, stopped. With no last event, the process crashed: show its stderr.

form [PROJECT] [--structure N]
    {"event": "form", "protocol": 1, "project", "fields", "values", "structures", "structure",
    "problem"}. A field has "group", "key", "label", "kind", "unit", "choices", "default" and
    "help". The value of a "flag" is true or false, and so is that of a "part", which says whether
    the keys under it are in the project. Every other value is text, as the user types it, and ""
    leaves its key out: "text", "date", "number", "numbers" and "draughts" (spaces between them),
    "choice", and "files" (";" between them). `structures` names those in the file; the fields show
    number N, from 0, and one past the last is a new one. `problem` says why the file is not valid
    as it stands. Without a file, the values are the defaults.

save PROJECT [--structure N] [--source OTHER]
    Reads {"KEY": VALUE, ...} from standard input, to its end, and answers as `form` does. Send only
    what the user changed, so that edits made meanwhile in the file stand. The file is made if it is
    not there; its comments and other keys are kept; a part that is turned off becomes comments;
    and on an error it is left as it was. With --source, PROJECT is a new copy of OTHER.

step zone|mesh|solve|check PROJECT [--out OUT] [--solver auto|calculix|builtin] [--jobs N]
    These are `icebelt rules`, `prepare`, `run` and `check`. Any number of {"event": "progress",
    "text", "done", "total"}, where a total of 0 is unknown; then {"event": "done", "verdict",
    "headline", "checks", "warnings", "notes", "out", "results", "report"}. The last three are
    paths. `checks` run from the worst, each with its "id", "label", "status", "utilisation" (or
    null), "where", "reason" and "place" as in results.json, and a line of "text". SIGTERM stops
    the step, and CalculiX with it; on Windows, use `taskkill /T /F`.

meshes OUT FOLDER
    Writes each result mesh to FOLDER, which should be a new temporary one, for `numpy.load`:
    "points" (m), "cells" (rows of points, in VTK's order), and "field.NAME" for each field. Answers
    {"event": "meshes", "meshes": {FILE: ...}}, as in results.json, with two more keys for each:
    "arrays", the path; and "cell_type": triangle, quad, tetra, tetra10, hexahedron20 and so on.
"""

import json
import os
import signal
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import icebelt
from icebelt import command
from icebelt.output import DECKS, REPORT, RESULTS, Output
from icebelt.rules.errors import InputError

if TYPE_CHECKING:
    from icebelt.postproc.results import Check, Results

PROTOCOL = 1
STEPS = {"zone": "apply_rules", "mesh": "prepare", "solve": "run", "check": "check"}
_WORST_FIRST = ("fail", "not_assessed", "pass")
Say = Callable[..., None]


def main(arguments: Sequence[str]) -> int:
    command.stop_when_asked()
    options = vars(_parser().parse_args(arguments))
    with os.fdopen(os.dup(1), "w", encoding="ascii") as answers:
        os.dup2(2, 1)  # whatever a library prints

        def say(event: str, **keys: Any) -> None:
            print(json.dumps({"event": event, **keys}), file=answers, flush=True)

        try:
            return options.pop("serve")(say, **options) or 0
        except (Exception, KeyboardInterrupt) as error:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            message, status = command.explain(error)
            say("error", message=message, key=getattr(error, "key", ""), status=status)
            return status


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="icebelt host", description="What the plugins call.")
    commands = parser.add_subparsers(required=True)
    form, save, step, meshes = map(commands.add_parser, ("form", "save", "step", "meshes"))
    for each, serve in ((form, _form), (save, _save), (step, _step), (meshes, _meshes)):
        each.set_defaults(serve=serve)
    form.add_argument("project", type=Path, nargs="?")
    step.add_argument("step", choices=STEPS)
    for each in (save, step):
        each.add_argument("project", type=Path)
    for each in (form, save):
        each.add_argument("--structure", type=int, default=0, choices=range(1000), metavar="N")
    save.add_argument("--source", type=Path)
    step.add_argument("--out", "-o", type=Path)
    step.add_argument("--solver", default="auto")
    step.add_argument("--jobs", type=int)
    meshes.add_argument("out", type=Path)
    meshes.add_argument("folder", type=Path)
    return parser


def _form(say: Say, project: Path | None, structure: int) -> None:
    from icebelt.hosts.editing import read

    say("form", protocol=PROTOCOL, **asdict(read(project, structure)))


def _save(say: Say, project: Path, structure: int, source: Path | None) -> None:
    from icebelt.hosts.editing import save

    try:
        values = dict(json.loads(sys.stdin.buffer.read()))
    except (ValueError, TypeError):
        raise InputError("standard input is no JSON object", cure="Send the values.") from None
    texts = {key: v if isinstance(v, str | bool) else json.dumps(v) for key, v in values.items()}
    say("form", protocol=PROTOCOL, **asdict(save(project, texts, structure, source)))


def _step(say: Say, step: str, project: Path, out: Path | None, **solving: Any) -> int:
    def progress(doing: str, done: int, total: int) -> None:
        say("progress", text=command.progress_line(doing, done, total), done=done, total=total)

    options = solving if step == "solve" else {}
    work = getattr(icebelt, STEPS[step])
    results, folder = command.call(work, project, out, progress=progress, **options)
    say("done", **summary(results, folder.absolute()))
    return command.exit_status(results)


def summary(results: "Results", folder: Path) -> dict[str, Any]:
    from icebelt.postproc.report_layout import STEPPED

    def rank(item: tuple[str, "Check"]) -> tuple[int, bool, float]:
        found = item[1]  # a steel grade that is just right passes at 1, but governs nothing
        return _WORST_FIRST.index(found.status), found.unit in STEPPED, -(found.utilisation or 0)

    checks = sorted(results.checks.items(), key=rank)
    prepared = results.command == "prepare"
    return {
        "verdict": results.verdict,
        "headline": command.verdict_line(results),
        "checks": [_check(id, found) for id, found in checks],
        "warnings": results.warnings,
        "notes": command.next_steps(folder / DECKS, "calculix") if prepared else [],
        "out": str(folder),
        "results": str(folder / RESULTS),
        "report": str(folder / REPORT),
    }


def _check(id: str, found: "Check") -> dict[str, Any]:
    from icebelt.postproc.report_text import usage

    keys = {"label", "status", "utilisation", "where", "reason", "place"}
    figure = "" if found.utilisation is None else f" {usage(found.utilisation)}"
    why = found.reason or found.where
    text = f"{found.status.replace('_', ' ')}{figure}: {id}" + (f" ({why})" if why else "")
    return {"id": id, **found.model_dump(mode="json", include=keys), "text": text}


def _meshes(say: Say, out: Path, folder: Path) -> None:
    import numpy as np

    from icebelt.postproc.mesh_files import read_mesh

    if not (out / RESULTS).is_file():
        raise InputError(f"it holds no {RESULTS}", file=out, cure="Run a step first.")
    meshes, output = {}, Output(folder)
    for file, described in icebelt.Results.read(out / RESULTS).meshes.items():
        mesh = read_mesh(out / file, described)
        arrays: dict[str, Any] = {f"field.{name}": values for name, values in mesh.arrays.items()}
        path = output.claim(f"{Path(file).stem}.npz").absolute()
        np.savez(path, points=mesh.points, cells=mesh.cells, **arrays)
        more = {"arrays": str(path), "cell_type": mesh.cell_type}
        meshes[file] = described.model_dump(mode="json") | more
    say("meshes", meshes=meshes)
