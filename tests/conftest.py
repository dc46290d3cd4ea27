import os
from pathlib import Path

import pytest
from hypothesis import settings

from icebelt.cache import Cache, fingerprint
from icebelt.cache.entries import Entries

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
_comparisons = []


def pytest_addoption(parser):
    parser.addoption("--comparisons", type=Path, help="write the validation table to this file")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests that share a module's fixture go to one worker, so that it is made once."""
    for item in items:
        definitions = item._fixtureinfo.name2fixturedefs.values()
        if any(found[-1].scope == "module" for found in definitions):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def pytest_sessionfinish(session):
    if path := session.config.getoption("--comparisons"):
        head = ["| Comparison | Known | icebelt | Difference | Allowed |", "|---|--:|--:|--:|--:|"]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join([*head, *_comparisons, ""]), encoding="utf-8")


class SharedCache(Cache):
    """Keeps only the kinds whose making no test alters. Others' inputs must still be hashable."""

    KINDS = ("hull", "blade form")

    def slot(self, kind, inputs):
        if kind in self.KINDS:
            return super().slot(kind, inputs)
        fingerprint(inputs)
        return Cache().slot(kind, inputs)


@pytest.fixture(scope="session", autouse=True)
def _shared_cache(tmp_path_factory):
    """No test reaches the user's cache. One that sets ICEBELT_CACHE gets a whole one, there."""
    base, of_user = tmp_path_factory.getbasetemp(), Cache.of_user
    shared = Entries((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")

    def choose(tell=None):
        named = os.environ.get("ICEBELT_CACHE", "off") != "off"
        return of_user(tell) if named else SharedCache(shared)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ICEBELT_CACHE", "off")
        patch.setattr(Cache, "of_user", choose)
        yield


@pytest.fixture(autouse=True)
def _without_pictures(request, monkeypatch):
    """Rendering takes most of a small run's time. Commands in a process of their own still draw."""

    def blank(pictures, path_of):
        for picture in pictures:
            path_of(picture.file).touch()
        return True

    if not request.node.get_closest_marker("pictures"):
        monkeypatch.setattr("icebelt.postproc.pictures.draw", blank)
        for writer in ("charts.plot", "border_files.write_borders"):
            monkeypatch.setattr(f"icebelt.postproc.{writer}", lambda _, path: path.touch())


@pytest.fixture
def compare():
    """Assert that a figure is near a known one, and add both to the validation table."""

    def check(name, found, known, allowed):
        off = found / known - 1
        percent = f"{round(100 * off, 2) + 0:+.2f} % | {100 * allowed:g} %"
        _comparisons.append(f"| {name} | {known:.5g} | {found:.5g} | {percent} |")
        assert abs(off) <= allowed, f"{name}: {found} against {known}"

    return check


@pytest.fixture(scope="session")
def public():
    folder = Path(os.environ.get("ICEBELT_PUBLIC_DATA", ROOT.parent / "shared" / "geometry"))
    if not folder.is_dir():
        pytest.skip("set ICEBELT_PUBLIC_DATA to the folder of public geometry")
    return folder
