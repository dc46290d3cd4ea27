"""icebelt's own source, by which the cache and the workers tell one version from another."""

import os
from importlib.util import find_spec
from pathlib import Path

FOLDERS = ("rules", "meshing", "loadcases", "solver", "postproc", "samples")  # beside icebelt's own
SUFFIXES = (".py", ".html", ".css", ".js", ".csv", ".toml")


def source_files() -> dict[str, Path]:
    """By their installed names. In an editable install the folders lie side by side."""
    roots = {}
    for package in ("icebelt", *(f"icebelt.{folder}" for folder in FOLDERS)):
        if (spec := find_spec(package)) and spec.origin:
            roots[f"{package.replace('.', '/')}/"] = Path(spec.origin).parent
    found = {}
    for prefix, root in roots.items():
        for parent, _, names in os.walk(root):
            inside = Path(parent).relative_to(root)
            for name in (name for name in names if name.endswith(SUFFIXES)):
                found[prefix + (inside / name).as_posix()] = Path(parent, name)
    return dict(sorted(found.items()))
