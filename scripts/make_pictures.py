"""Make the manual's pictures: all, or those of the pages named, such as README or tutorial-hull."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
# What each tutorial shows, of the files that its steps have written by then.
TUTORIALS = {
    "tutorial-hull": ("ship/out/structure-midbody-stresses.png", 800),
    "tutorial-blade": ("prop/out/blade-fatigue.png", 800),
    "tutorial-belt": ("belt/out/belt-expansion.png", 1000),
}


def icebelt(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "icebelt", *map(str, arguments)], check=True)


def keep(source: Path, name: str, pixels: int = 1500) -> None:
    """With a palette, which makes the file several times smaller."""
    image = Image.open(source).convert("RGB")
    image.thumbnail((pixels, pixels), Image.Resampling.LANCZOS)
    image.quantize(256, Image.Quantize.FASTOCTREE).save(DOCS / name, optimize=True)


def readme(scratch: Path) -> None:
    out, shot = scratch / "out", scratch / "shot.png"
    icebelt("init", scratch)
    icebelt("run", scratch)
    shown = "--model", "bow", "--field", "von mises stress", "--case", "1", "--deformed"
    icebelt("view", out, "--save", shot, *shown)
    keep(out / "hull-expansion.png", "expansion.png")
    keep(shot, "viewer.png")


def tutorial(scratch: Path, page: str) -> None:
    sys.path.append(str(ROOT / "tests"))
    from manual import Reader, blocks

    Reader(scratch).follow(blocks(DOCS / f"{page}.md", before=f"({page}.png)"))
    source, pixels = TUTORIALS[page]
    keep(scratch / source, f"{page}.png", pixels)


def main() -> None:
    for page in sys.argv[1:] or ["README", *TUTORIALS]:
        with tempfile.TemporaryDirectory() as scratch:
            if page == "README":
                readme(Path(scratch))
            else:
                tutorial(Path(scratch), page)


if __name__ == "__main__":
    main()
