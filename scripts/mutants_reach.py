"""Which tests can see a mutant, and what each of them costs."""

import ast
import sys
import threading
import time
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from mutants import Mutant, tree_of

ROOT = Path(__file__).resolve().parents[1]


def is_ours(file: str) -> bool:
    return file.startswith(str(ROOT)) and file.endswith(".py") and "site-packages" not in file


class Reach:
    """Outside the mutated files, a call counts for all its lines."""

    def __init__(self, mutated: set[str]):
        self.mutated, self.tests = mutated, defaultdict(set)  # by (file, line)
        self.seconds, self.lines, self.calls = {}, set(), {}

    def survey(self, items: list) -> None:
        """A test with a fixture of its module's takes on the cost and the lines of the first."""
        first = {}
        for item, following in zip(items, [*items[1:], None], strict=True):
            loaded = len(sys.modules)
            seconds = self.trace(item, following)
            if len(sys.modules) > loaded:  # its imports cost the forks nothing
                seconds = self.trace(item, following)
            lines = self.take()
            for name, found in item._fixtureinfo.name2fixturedefs.items():
                if found[-1].scope == "module":
                    cost, shared = first.setdefault((item.path, name), (seconds, lines))
                    seconds, lines = max(seconds, cost), lines | shared
            self.seconds[item] = seconds
            for line in lines:
                self.tests[line].add(item)

    def on_call(self, frame, event, _):
        if frame.f_code.co_filename in self.mutated:
            return self.on_line
        self.calls[id(frame.f_code)] = frame.f_code  # its own hash is slow

    def on_line(self, frame, event, _):
        self.lines.add((frame.f_code.co_filename, frame.f_lineno))
        return self.on_line

    def trace(self, item, following) -> float:
        """Run a test, and give its seconds of CPU."""
        start = time.process_time()
        sys.settrace(self.on_call)
        threading.settrace(self.on_call)
        item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        sys.settrace(None)
        threading.settrace(None)
        return time.process_time() - start

    def take(self) -> set[tuple[str, int]]:
        """What has run since the last time."""
        lines, calls, self.lines, self.calls = self.lines, self.calls, set(), {}
        ours = (code for code in calls.values() if is_ours(code.co_filename))
        return lines | {(code.co_filename, n) for code in ours for *_, n in code.co_lines()}

    @cached_property
    def readers(self) -> dict[str, set]:
        """The tests that run a line with each name in it."""
        found = defaultdict(set)
        for file in {file for file, _ in self.tests}:
            for node in ast.walk(tree_of(file)):
                if name := getattr(node, "id", None) or getattr(node, "attr", None):
                    found[name] |= self.tests.get((file, node.lineno), set())
                for default in node.args.defaults if isinstance(node, ast.FunctionDef) else ():
                    name = getattr(default, "id", "")
                    found[name] |= self.tests.get((file, node.body[-1].lineno), set())
        return found

    def of(self, mutant: Mutant) -> set:
        if mutant.at_import:
            return set().union(*(self.readers[name] for name in mutant.names))
        return set().union(*(self.tests.get((mutant.module.__file__, n), ()) for n in mutant.lines))
