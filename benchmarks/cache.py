"""A second run of the default sample against the first, as whole processes with a new cache."""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from icebelt.output import PREVIOUS
from icebelt.samples import DEFAULT, copy_sample

TARGET = 10


def run(project: Path) -> float:
    """Its time, in seconds."""
    environment = os.environ | {"ICEBELT_CACHE": str(project.with_name("cache"))}
    start = time.perf_counter()
    command = [sys.executable, "-m", "icebelt", "run", project]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode > 1:  # 1 is a failed check
        sys.exit(done.stderr)
    return time.perf_counter() - start


def files(out: Path) -> dict[Path, str]:
    names = (path.relative_to(out) for path in out.rglob("*") if path.is_file())
    return {
        name: hashlib.sha256((out / name).read_bytes()).hexdigest()
        for name in names
        if not name.parts[0].startswith((PREVIOUS, "."))
    }


def edited(project: Path, old: str, new: str) -> Path:
    text = project.read_text(encoding="utf-8")
    assert old in text
    project.write_text(text.replace(old, new, 1), encoding="utf-8")
    return project


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="icebelt-") as folder:
        project, out = copy_sample(DEFAULT, Path(folder)), Path(folder, "out")
        first, written = run(project), files(out)
        second, same = run(project), files(out) == written
        megabytes = sum(path.stat().st_size for path in Path(folder, "cache").iterdir()) / 1e6
        times = {
            "First": first,
            "Unchanged": second,
            "Another propeller speed": run(edited(project, "speed_rpm = 140", "speed_rpm = 135")),
            "Another midbody plate": run(edited(project, "plate_mm = 18", "plate_mm = 19")),
        }
    print("| Run | Time, s | Times as fast |\n|---|--:|--:|")
    for name, seconds in times.items():
        print(f"| {name} | {seconds:.1f} | {first / seconds:.1f} |")
    print(f"\nThe first run leaves {megabytes:.0f} MB in the cache.")
    if not same:
        sys.exit("The unchanged run wrote other files than the first.")
    if first < TARGET * second:
        sys.exit(f"The unchanged run is not {TARGET} times as fast.")


if __name__ == "__main__":
    main()
