"""How long sizing takes against one run, and how near it comes to an exhaustive search.

python benchmarks/sizing.py [time] [mass]
"""

import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import icebelt
from icebelt.pipeline import execute
from icebelt.project import Project
from icebelt.rules.profiles import parse_profile
from icebelt.sizing import execute_size, size
from icebelt.stages.context import Options

SAMPLE = Path(__file__).parents[1] / "samples" / "pc5.toml"
MOST_TIME, MOST_MASS = 20, 1.03
BARE = Options(solver="builtin", cache=False, report=False)
MEMBERS = ("frames", "stringers", "web_frames")


def case(ship, side, stock_mm, rules=None, **profiles):
    """A flat side, which starts from the heaviest of its small catalogue."""
    keys = {"name": "side", "x_m": [0, 1.6], "z_m": [0, 2.4], "yield_mpa": 355, "mesh_mm": 200}
    keys |= {"plate_mm": stock_mm[-1], "frames": {"spacing_mm": 400}} | side
    keys = {"web_frames": {"spacing_mm": 1600}} | keys
    lists = {member: names.split(", ") for member, names in profiles.items()}
    keys |= {member: keys[member] | {"profile": names[-1]} for member, names in lists.items()}
    sizing = {"stock_mm": stock_mm} | {m: {"profiles": names} for m, names in lists.items()}
    return Project(ship=ship, structure=[keys], sizing=sizing, rules=rules or {})


def polar(ice_class):
    return {"name": ice_class, "ice_class": ice_class, "displacement_t": 12000}


def baltic(ice_class):
    return polar(ice_class) | {"engine_power_kw": 6000}


CASES = {
    "PC5, transverse, with a stringer": case(
        polar("PC5"),
        {"area": "Mi", "coated": True, "stringers": {"z_m": [1.2]}},
        [14, 16, 18, 20],
        frames="HP 200x10, FB 180x15, HP 220x10, HP 220x11.5, HP 240x12",
        stringers="T 350x10/80x12, T 400x11/80x12, T 350x14/100x16, T 450x14/120x16",
        web_frames="T 400x11/80x12, T 450x12/100x14, T 400x14/120x18, T 600x15/150x18",
    ),
    "PC2, transverse, with no stringer": case(
        polar("PC2"),
        {"area": "Mi", "yield_mpa": 500},
        [24, 26, 28, 32],
        frames="T 300x18/90x18, T 300x20/100x20, T 350x16/90x16, T 350x18/120x20, T 400x20/120x24",
        web_frames="T 450x16/100x16, T 420x18/100x18, T 500x18/120x20, T 600x20/150x20, "
        "T 700x24/150x24",
    ),
    "PC7, longitudinal": case(
        polar("PC7"),
        {"area": "Mi", "framing": "longitudinal", "coated": True, "z_m": [0, 2]},
        [15, 17, 19, 21],
        frames="HP 200x10, HP 220x11.5, T 220x11/80x12, HP 260x11, HP 280x12",
        web_frames="T 350x10/80x12, T 400x12/100x14, T 450x12/100x14, T 500x14/120x16",
    ),
    "IA, transverse": case(
        baltic("IA"),
        {"area": "bow", "stringers": {"z_m": [1.2]}},
        [16, 18, 20, 22],
        frames="HP 140x10, FB 140x12, HP 160x9, FB 160x12, HP 180x10, FB 180x15, HP 200x11.5",
        stringers="T 280x9/80x10, T 300x10/80x12, T 300x12/100x14, T 350x12/100x14",
        web_frames="T 350x12/100x14, T 400x12/100x14, T 450x12/120x16, T 500x14/150x16",
    ),
    "IA, transverse, girders alone in the model": case(
        baltic("IA"),
        {"area": "midbody", "stringers": {"z_m": [1.2]}},
        [12, 14, 16, 18],
        {"direct_calculation_members": "girders"},
        frames="FB 100x10, HP 120x9, FB 140x12, HP 160x9, HP 180x9",
        stringers="T 200x8/60x10, T 250x8/80x10, T 250x10/100x12, T 350x10/100x14",
        web_frames="T 280x9/80x10, T 300x10/100x12, T 400x10/100x12, T 500x12/150x16",
    ),
    "IA Super, longitudinal, in the bow": case(
        baltic("IA Super"),
        {"area": "bow", "framing": "longitudinal", "z_m": [0, 1.6]},
        [20, 24, 28, 32],
        frames="HP 200x11.5, HP 220x11.5, HP 240x12, HP 260x13, T 250x14/100x16, T 300x18/120x20",
        web_frames="T 700x9/80x10, T 600x11/100x12, T 450x14/120x16, T 600x16/150x20",
    ),
}


def designs(project):
    """Every one that can be built, the lightest first, with its mass in tonnes."""
    side, sizing = project.structure[0], project.sizing
    members = [member for member in MEMBERS if getattr(side, member)]
    lists = [getattr(sizing, member).profiles for member in members]
    found = []
    for plate_mm, *names in product(sizing.stock_mm, *lists):
        trial = project.model_copy(deep=True)
        trial.structure[0].plate_mm = plate_mm
        for member, name in zip(members, names, strict=True):
            getattr(trial.structure[0], member).profile = name
        if can_be_built(trial.structure[0]):
            found.append((mass_t(trial.structure[0]), trial))
    return sorted(found, key=lambda pair: pair[0])


def profiles(side):
    return {m: parse_profile(getattr(side, m).profile) for m in MEMBERS if getattr(side, m)}


def can_be_built(side):
    have = profiles(side)
    crossed = have.get("stringers" if side.framing == "transverse" else "web_frames")
    *lesser, girder = have.values()
    slotted = crossed is None or crossed.web_height >= 1.5 * have["frames"].height
    return slotted and all(girder.web_height > member.height for member in lesser)


def mass_t(side):
    """Of one bay whose spacings divide it, with the web frames at both its ends."""
    length, height = side.x_m[1], side.z_m[1]
    across, along = (length, height) if side.framing == "transverse" else (height, length)
    frames = round(1000 * across / side.frames.spacing_mm) - 1
    metres = {"frames": frames * along, "stringers": length, "web_frames": 2 * height}
    members = sum(metres[member] * profile.area for member, profile in profiles(side).items())
    return 7.85e-6 * (1000 * side.plate_mm * length * height + members)


def passes(command, project, out):
    checks = execute(command, project, out, BARE, None).checks
    return all(c.status == "pass" for id, c in checks.items() if id.startswith("structure."))


def measure_mass(out):
    print(
        "| Case | Designs | Lighter ones that only the model fails | Least, t | Sized, t | Ratio |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    ratios = []
    for name, project in CASES.items():
        execute_size(project, out, BARE, None)
        sized = mass_t(icebelt.load(out / "sized.toml").structure[0])
        every = designs(project)
        sound = (pair for pair in every if passes("rules", pair[1], out))
        failed, least = next(
            (count, mass) for count, (mass, trial) in enumerate(sound) if passes("run", trial, out)
        )
        ratios.append(sized / least)
        row = f"| {name} | {len(every)} | {failed} | {least:.3f} | {sized:.3f} | {ratios[-1]:.3f} |"
        print(row, flush=True)
    return max(ratios) <= MOST_MASS


def measure_time(out):
    project = icebelt.load(SAMPLE)
    project.structure, project.propeller, project.girder = project.structure[:1], None, None
    seconds = []
    for command in (icebelt.run, size):
        began = time.perf_counter()
        results = command(project, out / command.__name__, cache=False)
        seconds.append(time.perf_counter() - began)
    run, sizing = seconds
    trials = results.values["sizing.structure.midbody.trials"].value
    print(f"Run {run:.0f} s; size {sizing:.0f} s, with {trials} models: {sizing / run:.1f} times")
    return results.verdict == "pass" and sizing <= MOST_TIME * run


if __name__ == "__main__":
    measures = {"time": measure_time, "mass": measure_mass}
    with tempfile.TemporaryDirectory() as folder:
        held = [measures[name](Path(folder)) for name in sys.argv[1:] or measures]
    sys.exit(0 if all(held) else 1)
