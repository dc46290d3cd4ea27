"""Install the last commit as a user does, in a new environment, and run every sample there.

python scripts/try_installs.py [wheel] [git]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Each sample's exit status and verdict. The belt's stem and transom cannot be assessed, nor a
# blade that has no geometry.
EXPECTED = {
    "particulars": (1, "incomplete"),
    "model": (0, "pass"),
    "line": (0, "pass"),
    "baltic": (0, "pass"),
    "failing": (1, "fail"),
    "pc5": (0, "pass"),
    "study": (0, "pass"),
    "belt": (1, "incomplete"),
}


def call(*command: object, folder: Path) -> subprocess.CompletedProcess[str]:
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["ICEBELT_CACHE"] = str(folder / "cache")
    words = [*map(str, command)]
    return subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)


def require(*command: object, folder: Path) -> str:
    if (done := call(*command, folder=folder)).returncode:
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def install(source: str, folder: Path) -> Path:
    """With the newest dependencies that pip finds, and not the pinned ones."""
    venv.create(folder / "env", with_pip=True)
    programs = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    package: object = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        require(programs / "pip", "wheel", "--no-deps", package, folder=folder)
        (package,) = folder.glob("icebelt-*.whl")
    require(programs / "pip", "install", package, folder=folder)
    listing = "from icebelt.samples import SAMPLES; print(*SAMPLES)"
    if missed := set(require(programs / "python", "-c", listing, folder=folder).split()) - {
        *EXPECTED
    }:
        sys.exit(f"Add to EXPECTED: {missed}")
    require(programs / "icebelt", "doctor", folder=folder)
    return programs / "icebelt"


def runs_as_expected(icebelt: Path, sample: str, folder: Path) -> bool:
    require(icebelt, "init", sample, "--sample", sample, folder=folder)
    began, out = time.monotonic(), folder / sample / "out"
    done = call(icebelt, "study" if sample == "study" else "run", sample, folder=folder)
    rows = [json.loads(path.read_bytes()) for path in out.rglob("results.json")]
    found = done.returncode, " and ".join(sorted({row["verdict"] for row in rows}))
    print(f"  {sample:<12} status {found[0]}, {found[1]}, {time.monotonic() - began:.0f} s")
    good = found == EXPECTED[sample] and "unconfirmed" not in done.stdout
    if not good:
        print(done.stdout, done.stderr)
    return good


def main(sources: list[str]) -> int:
    good = []
    for source in sources:
        print(source)
        with tempfile.TemporaryDirectory(prefix="icebelt-") as name:
            icebelt = install(source, folder := Path(name))
            good += [runs_as_expected(icebelt, sample, folder) for sample in EXPECTED]
    return not all(good)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["wheel", "git"]))
