"""Show that the tests can fail: put one small fault at a time into the code, and see if they do.

    python scripts/mutate.py rules/polar rules/blade.py --tests tests/rules
    python scripts/mutate.py plugin/stages/machinery --tests tests/test_hub.py --sample 100

No file is changed. The tests run once, to learn which lines each reaches. Then each mutant gets a
fork of this process (so Windows cannot run it), and the tests that reach its line, cheapest first,
until one fails or `--seconds` are spent. A test that starts a process of its own sees no mutant.
A mutant is caught if it failed an assertion, crashed or hung. Survivors are printed.
`--log` keeps every outcome, and `--again` tries only a log's survivors.
"""

import argparse
import gc
import json
import os
import random
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from math import inf
from pathlib import Path
from types import ModuleType

import pytest
from _pytest.runner import runtestprotocol
from mutants import Mutant, importers_of, mutants_of
from mutants_reach import ROOT, Reach, is_ours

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


class Trial:
    """A pytest plugin, which takes over the running of the tests."""

    def __init__(self, options: argparse.Namespace, folder: Path):
        self.options, self.folder, self.mutating = options, folder, False
        self.kills = defaultdict(Counter)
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
        self.reach = Reach({module.__file__ for module in modules})
        self.reach.survey(session.items)
        loaded = [module for module in [*sys.modules.values()] if type(module) is ModuleType]
        self.importers = importers_of([m for m in loaded if is_ours(vars(m).get("__file__") or "")])
        _forget({m.__name__ for m in [*modules, *(item.module for item in session.items)]})
        # A test that failed in any fork would seem to catch every mutant.
        one_each = {(m.module, m.statement if m.at_import else None): m for m in mutants}.values()
        outcome, test = self.in_fork([replace(m, new=m.old) for m in one_each], session.items, inf)
        if session.testsfailed or outcome != SURVIVED:
            pytest.exit(f"The tests must pass on the sound code. {test}")
        for mutant in mutants:
            if self.outcomes[mutant.name][0] in (SURVIVED, UNREACHED):
                self.outcomes[mutant.name] = found = self.attempt(mutant)
                if found[0] in (SURVIVED, UNREACHED):
                    print(f"{found[0]}, line {mutant.old.lineno} of {mutant.name}", flush=True)
        self.summarise(mutants)
        return True

    def attempt(self, mutant: Mutant) -> list[str]:
        """The outcome, the mutant's kind, and the test that caught it."""
        if not (tests := self.reach.of(mutant)):
            return [UNREACHED, mutant.kind, ""]
        kills, cost = self.kills[mutant.name.split(":")[0]], self.reach.seconds  # in its function
        tests = sorted(tests, key=lambda t: (cost[t] / (1 + 9 * kills[t.nodeid]), t.nodeid))
        outcome, test = self.in_fork([mutant], tests, self.options.seconds)
        kills[test] += 1
        return [outcome, mutant.kind, test]

    def in_fork(self, mutants: list[Mutant], tests: list, seconds: float) -> tuple[str, str]:
        for left in self.folder.iterdir():  # the tests' shared cache is here too
            shutil.rmtree(left) if left.is_dir() and not left.is_symlink() else left.unlink()
        reading, self.writing = os.pipe()
        if not (child := os.fork()):
            try:
                self.try_out(mutants, tests, seconds)
            finally:
                self.leave(CRASHED, "")
        os.close(self.writing)
        with os.fdopen(reading) as pipe:
            outcome, _, test = pipe.read().partition(" ")
        os.waitpid(child, 0)
        return outcome or HUNG, test

    def try_out(self, mutants: list[Mutant], tests: list, seconds: float) -> None:
        self.mutating = True
        for mutant in mutants:
            mutant.apply(self.importers)
        for test, following in zip(tests, [*tests[1:], None], strict=True):
            cost = self.reach.seconds[test]
            if test is not tests[0] and time.process_time() + cost > seconds:
                break
            signal.setitimer(signal.ITIMER_PROF, 5 + 5 * cost)  # its signal ends the process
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
        picked = ["-m", "not slow and not pictures", "-k", options.k, *options.tests]
        flags = ["-qq", "-p", "no:cacheprovider", f"--basetemp={folder}"]
        return pytest.main([*flags, *picked], [Trial(options, Path(folder))])


if __name__ == "__main__":
    sys.exit(main())
