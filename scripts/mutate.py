"""Show that the tests can fail: put one small fault at a time into the code, and see if they do.

    python scripts/mutate.py rules/polar rules/blade.py --tests tests/rules
    python scripts/mutate.py plugin/stages/machinery --tests tests/test_hub.py --sample 100

No file is changed. The tests run once, to learn which lines each reaches. Then each mutant gets a
fork of this process (so Windows cannot run it), and the tests that reach its line, cheapest first,
until one fails or `--seconds` are spent. A test that starts a process of its own sees no mutant.
Survivors are printed. `--log` keeps every outcome, and `--again` tries only a log's survivors.
"""

import argparse
import ast
import gc
import json
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
from _pytest.runner import runtestprotocol
from mutants import Mutant, importers_of, mutants_of, tree_of

ROOT = Path(__file__).resolve().parents[1]
NO_FORMULAS = ("__init__", "formula_text", "formula_entry", "errors", "catalogue")
SURVIVED, FAILED, CRASHED, HUNG = "survived", "failed", "crashed", "hung"
UNREACHED = "unreached"


def modules_in(paths: list[Path]) -> list:
    files = [f for path in paths for f in (sorted(path.rglob("*.py")) if path.is_dir() else [path])]
    parts = (file.resolve().relative_to(ROOT).with_suffix("").parts for file in files)
    names = (
        ("icebelt", *p[p[0] == "plugin" :]) for p in parts if not p[-1].startswith(NO_FORMULAS)
    )
    return [import_module(".".join(name)) for name in names]


class Reach:
    """Which tests run which lines. Outside the mutated files, a call counts for all its lines."""

    def __init__(self, mutated: set[str]):
        self.mutated, self.tests = mutated, defaultdict(set)  # by (file, line)
        self.lines, self.calls = set(), {}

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
        ours = (code for code in calls.values() if _is_ours(code.co_filename))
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


class Trial:
    """A pytest plugin, which takes over the running of the tests."""

    def __init__(self, options: argparse.Namespace, folder: Path):
        self.options, self.folder, self.mutating = options, folder, False
        self.seconds, self.kills = {}, defaultdict(Counter)
        self.outcomes = json.loads(options.again.read_text()) if options.again else {}

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        if self.mutating and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            asserted = call.excinfo.errisinstance((AssertionError, pytest.fail.Exception))
            self.leave(FAILED if asserted else CRASHED, item.nodeid)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        modules = modules_in(self.options.paths)
        mutants = [mutant for module in modules for mutant in mutants_of(module)]
        print(f"{len(mutants)} mutants are possible.")
        if self.options.sample:  # by name, so that an edit leaves the rest of the sample as it was
            mutants.sort(key=lambda m: random.Random(f"{self.options.seed}{m.name}").random())
            mutants = sorted(mutants[: self.options.sample], key=lambda m: m.name)
        self.outcomes = {m.name: self.outcomes.get(m.name, [SURVIVED]) for m in mutants}
        reach = self.survey(session.items, {module.__file__ for module in modules})
        if session.testsfailed or not self.seconds:
            pytest.exit("The tests must pass before any mutant is tried.")
        loaded = [m for m in [*sys.modules.values()] if type(m) is ModuleType]
        self.importers = importers_of(
            [m for m in loaded if _is_ours(vars(m).get("__file__") or "")]
        )
        _forget(
            {module.__name__ for module in modules} | {i.module.__name__ for i in session.items}
        )
        for mutant in mutants:
            if self.outcomes[mutant.name][0] in (SURVIVED, UNREACHED):
                self.outcomes[mutant.name] = found = self.attempt(mutant, reach.of(mutant))
                if found[0] in (SURVIVED, UNREACHED):
                    print(f"{found[0]}, line {mutant.old.lineno} of {mutant.name}", flush=True)
        self.summarise(mutants)
        return True

    def survey(self, items: list, mutated: set[str]) -> Reach:
        """A test with a fixture of its module's takes on the cost and the lines of the first."""
        reach, first = Reach(mutated), {}
        for item, following in zip(items, [*items[1:], None], strict=True):
            loaded = len(sys.modules)
            seconds = reach.trace(item, following)
            if len(sys.modules) > loaded:  # its imports cost the forks nothing
                seconds = reach.trace(item, following)
            lines = reach.take()
            for name, found in item._fixtureinfo.name2fixturedefs.items():
                if found[-1].scope == "module":
                    cost, shared = first.setdefault((item.path, name), (seconds, lines))
                    seconds, lines = max(seconds, cost), lines | shared
            self.seconds[item] = seconds
            for line in lines:
                reach.tests[line].add(item)
        return reach

    def attempt(self, mutant: Mutant, tests: set) -> list[str]:
        """The outcome, the mutant's kind, and the test that caught it."""
        if not tests:
            return [UNREACHED, mutant.kind, ""]
        kills = self.kills[mutant.name.split(":")[0]]  # of the mutants in the same function
        tests = sorted(tests, key=lambda t: (self.seconds[t] / (1 + 9 * kills[t.nodeid]), t.nodeid))
        for left in self.folder.iterdir():  # the tests' shared cache is here too
            shutil.rmtree(left) if left.is_dir() and not left.is_symlink() else left.unlink()
        reading, self.writing = os.pipe()
        if not (child := os.fork()):
            try:
                self.try_out(mutant, tests)
            finally:
                self.leave(CRASHED, "")
        os.close(self.writing)
        with os.fdopen(reading) as pipe:
            outcome, _, test = pipe.read().partition(" ")
        os.waitpid(child, 0)
        kills[test] += 1
        return [outcome or HUNG, mutant.kind, test]

    def try_out(self, mutant: Mutant, tests: list) -> None:
        self.mutating = True
        mutant.apply(self.importers)
        for test, following in zip(tests, [*tests[1:], None], strict=True):
            if (
                test is not tests[0]
                and time.process_time() + self.seconds[test] > self.options.seconds
            ):
                break
            signal.setitimer(signal.ITIMER_PROF, 5 + 5 * self.seconds[test])  # it ends the process
            runtestprotocol(test, log=False, nextitem=following)
        self.leave(SURVIVED, "")

    def leave(self, outcome: str, test: str) -> None:
        os.write(self.writing, f"{outcome} {test}".encode())
        os._exit(0)

    def summarise(self, mutants: list[Mutant]) -> None:
        if self.options.log:
            self.options.log.write_text(json.dumps(self.outcomes, indent=0))
        outcomes = Counter(outcome for outcome, *_ in self.outcomes.values())
        left = Counter(m.kind for m in mutants if self.outcomes[m.name][0] in (SURVIVED, UNREACHED))
        print(f"{len(mutants)} mutants: {dict(outcomes)}. Survivors by kind: {dict(left)}.")
        print(f"{sum(os.times()[:4]):.0f} s of CPU.")


def _is_ours(file: str) -> bool:
    return file.startswith(str(ROOT)) and file.endswith(".py") and "site-packages" not in file


def _forget(modules: set[str]) -> None:
    """Drop what the sound code left in caches, and spare the forks the collector's work."""
    for thing in gc.get_objects():
        kind = type(thing)
        if kind.__name__ == "_lru_cache_wrapper" and thing.__module__ in modules:
            thing.cache_clear()
        elif isinstance(kind.__module__, str) and kind.__module__ in modules:
            for name, member in vars(kind).items():
                if isinstance(member, cached_property):
                    vars(thing).pop(name, None)
    gc.freeze()


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path, help="the files and folders to mutate")
    parser.add_argument("--tests", nargs="+", default=["tests/rules"])
    parser.add_argument("-k", default="", help="picks among the tests, as in pytest")
    parser.add_argument("--seconds", type=float, default=1, help="of CPU, for one mutant")
    parser.add_argument("--sample", type=int, help="try only so many mutants")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--log", type=Path)
    parser.add_argument("--again", type=Path, metavar="LOG")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        flags = [
            "-qq",
            "-m",
            "not slow and not pictures",
            "-k",
            options.k,
            "-p",
            "no:cacheprovider",
        ]
        trial = Trial(options, Path(folder))
        return pytest.main([*flags, f"--basetemp={folder}", *options.tests], [trial])


if __name__ == "__main__":
    sys.exit(main())
