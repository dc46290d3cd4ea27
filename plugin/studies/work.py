"""What a worker does with a case."""

import tempfile
import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from icebelt.cache import fingerprint
from icebelt.output import RESULTS
from icebelt.pipeline import begun, calculate
from icebelt.project.reader import PROJECT_FILE, load
from icebelt.rules.errors import InputError, SolverError
from icebelt.sizing import size_and_run
from icebelt.sizing.files import NEAREST, SIZED
from icebelt.solver.calculix import ccx_version, find_ccx
from icebelt.stages.context import Options
from icebelt.stages.publish import publish
from icebelt.studies.parcel import Contents, Mirror, Parcel
from icebelt.workers import inside_worker

DESIGNS = SIZED, NEAREST  # sizing writes one of them


@dataclass(frozen=True)
class Order:
    """What all cases share."""

    command: Literal["rules", "run", "size"]
    options: Options
    contents: Contents


@dataclass(frozen=True)
class Fault:
    reason: str
    bad_input: bool = False

    @classmethod
    def of(cls, error: Exception) -> "Fault":
        if isinstance(error, InputError):
            if error.file and error.file.name == PROJECT_FILE:  # the case's row says which
                error.file = None
            return cls(str(error), bad_input=True)
        if isinstance(error, SolverError | OSError):
            return cls(str(error))
        trace = "".join(traceback.format_exception(error, limit=-3))
        return cls(f"This is a fault in icebelt.\n{trace}")


@dataclass(frozen=True)
class Done:
    files: dict[str, bytes]
    programs: str
    fault: Fault | None = None
    repeatable: bool = True  # false after a mishap that another try may not have


def programs_here(order: Order, _: object = None) -> str:
    """A fingerprint of the programs that would do a case on this computer."""
    return fingerprint(_calculix(order))


def _calculix(order: Order) -> str | None:
    """Its version, if it is wanted and there."""
    if order.command == "rules" or order.options.solver == "builtin":
        return None
    try:
        return ccx_version(find_ccx())
    except SolverError:
        return None


def do_case(order: Order, parcel: Parcel) -> Done:
    programs = programs_here(order)
    with tempfile.TemporaryDirectory(prefix="icebelt-", ignore_cleanup_errors=True) as root:
        mirror = Mirror(Path(root).resolve(), parcel, order.contents)
        try:
            repeatable = _execute(order, mirror.unpack())
        except Exception as error:
            fault = Fault.of(error)
            fault = replace(fault, reason=mirror.at_home(fault.reason))
            return Done(_gathered(mirror, ["**/*.log"]), programs, fault)
        wanted = ["**/*"] if order.options.report else [RESULTS, *DESIGNS]
        return Done(_gathered(mirror, wanted), programs, repeatable=repeatable)


def _execute(order: Order, path: Path) -> bool:
    """Whether another try would end the same."""
    options = replace(order.options, jobs=1) if inside_worker() else order.options
    with begun(order.command, load(path), path.parent, options, None) as (context, output):
        if order.command == "size":
            context = size_and_run(context, output)
        else:
            calculate(context, output)
        repeatable = context.repeatable  # plainer pictures are no reason to solve again
        publish(context, output)
    return repeatable


def _gathered(mirror: Mirror, patterns: list[str]) -> dict[str, bytes]:
    files = {}
    for path in (path for pattern in patterns for path in mirror.folder.glob(pattern)):
        name = path.relative_to(mirror.folder).as_posix()
        if name in (RESULTS, *DESIGNS):
            files[name] = mirror.at_home(path.read_bytes().decode()).encode()
        elif path.is_file() and name != PROJECT_FILE and not path.name.startswith("."):
            files[name] = path.read_bytes()
    return files
