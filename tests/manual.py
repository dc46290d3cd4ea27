"""The manual's pages, and a reader who follows one.

| Block | The reader |
|---|---|
| `sh` | Runs each line. It exits with 0, unless its comment says "exits with N" |
| `toml` | Obeys its first line: `# FILE`, `# Add to the end of FILE` or `# Change in FILE` |
| `python` | Runs it, with the names of the blocks before it |
| `text` | Finds each line, in order, at the start of a line of what was last printed |
"""

import io
import re
import shlex
import subprocess
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from typer.testing import CliRunner

from icebelt.cli import app

ROOT = Path(__file__).parents[1]
DOCS, README = ROOT / "docs", ROOT / "README.md"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e[+-]\d+)?)")
SOLVES = re.compile(r"\bicebelt[ .](prepare|check|run|size|study)\b")


class Block(NamedTuple):
    language: str
    text: str


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language=None, before=None):
    text = text_of(page)
    found = (
        Block(*match) for match in FENCE.findall(text[: text.index(before) if before else None])
    )
    return [block for block in found if language in (None, block.language)]


def prose(page):
    return FENCE.sub("", text_of(page))


def code_spans(page):
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose(page))]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def solves(block):
    return block.language in ("sh", "python") and bool(SOLVES.search(block.text))


def shows(shown, printed):
    """Whether a printed line starts with the page's words, up to any "…".

    A figure may round the other way in its last place, which is all that another machine's
    arithmetic should change. A whole number under 100 is a count, and exact.
    """
    ours, theirs = shown.rstrip("… ").split(), printed.split()
    return len(ours) <= len(theirs) and all(map(_same_word, ours, theirs))


def _same_word(shown, printed):
    ours, theirs = NUMBER.split(shown), NUMBER.split(printed)
    return ours[::2] == theirs[::2] and all(map(_rounds_to, ours[1::2], theirs[1::2]))


def _rounds_to(shown, printed):
    digits, _, power = shown.partition("e")
    last_place = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
    count = shown.isdigit() and int(shown) < 100
    return abs(float(shown) - float(printed)) <= (0 if count else 1.001 * last_place)


class Reader:
    def __init__(self, folder):
        self.folder, self.printed, self._names = folder, "", {}

    def follow(self, steps):
        actions = {"sh": self._type, "toml": self._edit, "python": self._run, "text": self._compare}
        with chdir(self.folder):
            for step in steps:
                actions[step.language](step.text)

    def _type(self, text):
        self.printed = ""
        for line in text.splitlines():
            words = shlex.split(line, comments=True)
            if words[0] == "icebelt":
                done = CliRunner().invoke(app, words[1:], catch_exceptions=False)
                status, said = done.exit_code, done.output
            else:
                done = subprocess.run(line, shell=True, capture_output=True, encoding="utf-8")
                status, said = done.returncode, done.stdout + done.stderr
            stated = re.search(r"#.*exits with (\d)", line)
            assert status == (int(stated[1]) if stated else 0), f"{line}\n{said}"
            self.printed += said

    def _edit(self, text):
        head, _, keys = text.partition("\n")
        how, name = re.fullmatch(r"# (Add to the end of |Change in |)(\S+)", head).groups()
        old = text_of(Path(name)) if how else ""
        new = _changed(old, keys) if how == "Change in " else old + keys
        Path(name).write_text(new, encoding="utf-8")

    def _run(self, text):
        with redirect_stdout(io.StringIO()) as printed:
            exec(text, self._names)
        self.printed = printed.getvalue()

    def _compare(self, text):
        unread = iter(self.printed.splitlines())
        for line in filter(str.strip, text.splitlines()):
            found = any(shows(line, printed) for printed in unread)
            assert found, f"The page shows\n{line}\nbut this was printed:\n{self.printed}"


def _changed(text, keys):
    for line in keys.splitlines():
        key = line.partition(" = ")[0]
        (old,) = re.findall(rf"^{key} = .*$", text, re.MULTILINE)
        text = text.replace(old, line)
    return text
