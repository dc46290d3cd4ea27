"""Ice-class loads, CalculiX decks and strength checks for hulls and propeller blades.

import icebelt
results = icebelt.run(icebelt.load("project.toml"), "out")
print(results.verdict)
"""

from importlib import import_module
from time import time_ns
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from icebelt.pipeline import apply_rules, check, prepare, run
    from icebelt.postproc.results import Results
    from icebelt.project import Project, load
    from icebelt.rules.errors import IcebeltError, InputError, SolverError
    from icebelt.sizing import size
    from icebelt.studies import Study, study

__all__ = [
    "IcebeltError",
    "InputError",
    "Project",
    "Results",
    "SolverError",
    "Study",
    "apply_rules",
    "check",
    "load",
    "prepare",
    "run",
    "size",
    "study",
]

_IMPORTED_NS = time_ns()  # source that was edited later may not be what this process runs

# Imported on first use, so that `import icebelt` stays light.
_HOMES = {
    **dict.fromkeys(("apply_rules", "check", "prepare", "run"), "pipeline"),
    **dict.fromkeys(("Project", "load"), "project"),
    **dict.fromkeys(("IcebeltError", "InputError", "SolverError"), "rules.errors"),
    **dict.fromkeys(("Study", "study"), "studies"),
    "Results": "postproc.results",
    "size": "sizing",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("icebelt")
    if name in _HOMES:
        return getattr(import_module(f"icebelt.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'icebelt' has no attribute {name!r}")
