"""A study on two workers against one, with the cache off and the start-up included.

Run it on an idle machine with two cores or more. One worker has one core, as each of the two has.
Plain `--jobs 1` is timed too: it runs in the command's own process, whose solver has two threads.
An argument names the solver: `builtin` is quicker.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from icebelt.samples import copy_sample
from icebelt.workers.process import ONE_CORE

LEAST = 1.6
STUDY = """
[grid]
"ship.ice_class" = ["PC7", "PC6", "PC5", "PC4"]
"structure[side].plate_mm" = [16, 18, 20]
"""


def timed(folder: Path, jobs: int, environment: dict[str, str]) -> tuple[float, list[float]]:
    """Its seconds, and each case's utilisation."""
    command = [sys.executable, "-m", "icebelt", "study", folder, f"--jobs={jobs}", "--no-cache"]
    start = time.perf_counter()
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode > 1:
        sys.exit(done.stdout + done.stderr)
    rows = json.loads((folder / "out" / "study" / "study.json").read_text())["rows"]
    return seconds, [round(row["utilisation"], 6) for row in rows]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = copy_sample("study", Path(name)).parent
        solver = sys.argv[1] if len(sys.argv) > 1 else "auto"
        (folder / "study.toml").write_text(f'solver = "{solver}"{STUDY}')
        two, found = timed(folder, 2, {})
        print(f"{len(found)} runs of a flat side. Two workers: {two:.1f} s", flush=True)
        one, same = timed(folder, 1, ONE_CORE)
        print(f"One worker: {one:.1f} s, {one / two:.2f} times as long (≥ {LEAST})", flush=True)
        plain, _ = timed(folder, 1, {})
        print(f"Plain --jobs 1: {plain:.1f} s, {plain / two:.2f} times as long")
    if found != same:
        sys.exit("The two tables differ.")
    sys.exit(one / two < LEAST)


if __name__ == "__main__":
    main()
