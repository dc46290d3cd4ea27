"""Sample projects. The scripts in scripts/ generate their geometry."""

from pathlib import Path
from typing import NamedTuple

from icebelt.rules.errors import InputError


class Sample(NamedTuple):
    about: str
    geometry: tuple[str, ...]
    study: str = ""  # its file
    command: str = "run"


DEFAULT = "pc5"
SAMPLES = {
    "pc5": Sample(
        "a PC5 ship with two sides and a propeller, which passes", ("hull.step", "blade.step")
    ),
    "failing": Sample(
        "the same ship with light girders and a weak blade, which fails",
        ("hull.step", "blade.step"),
    ),
    "baltic": Sample(
        "the same hull and blade in the Baltic class IA, which passes", ("hull.step", "blade.step")
    ),
    "model": Sample("the analyst's own Nastran model of a PC5 side, which passes", ("side.bdf",)),
    "line": Sample(
        "a controllable-pitch line in PC5, from blade to engine, which passes", ("blade.csv",)
    ),
    "particulars": Sample(
        "rule loads from stated particulars, with no geometry", (), command="rules"
    ),
    "belt": Sample("the PC5 ship's whole ice belt, from stem to stern", ("hull.step",)),
    "study": Sample("a flat side, to be sized for four Polar Classes", (), "study.toml", "study"),
}


def copy_sample(name: str, folder: Path) -> Path:
    """Copy a sample into a folder, without overwriting anything. Returns its project file."""
    if name not in SAMPLES:
        cure = f"Use one of {', '.join(SAMPLES)}."
        raise InputError(f"there is no sample {name!r}", key="--sample", cure=cure)
    sources = {"project.toml": f"{name}.toml"} | {file: file for file in SAMPLES[name].geometry}
    if study := SAMPLES[name].study:
        sources[study] = f"studies/{name}.toml"
    contents = {
        folder / to: (Path(__file__).parent / of).read_bytes() for to, of in sources.items()
    }
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError("it exists already", file=path, cure="Name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        path.write_bytes(content)
    return folder / "project.toml"
