import os
from contextlib import nullcontext
from pathlib import Path

import pytest
from helpers import undrawn
from hypothesis import settings

from icebelt.cache import Cache
from icebelt.cache.entries import Entries

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
_comparisons = []


def pytest_addoption(parser):
    parser.addoption("--comparisons", type=Path, help="write the validation table to this file")


def pytest_configure(config):
    """Workers fill the cores already, and BLAS's spare threads would only spin."""
    if config.getoption("numprocesses", None):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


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
    """Geometry and solutions, but no whole commands, and no pictures, which may be blank."""

    def keeps(self, kind):
        return kind not in ("command", "picture", "drawing")


@pytest.fixture(scope="session", autouse=True)
def _shared_cache(tmp_path_factory):
    """No test reaches the user's cache. Commands in a process of their own have none, and a test
    that names a folder in ICEBELT_CACHE has a whole one there."""
    base, of_user = tmp_path_factory.getbasetemp(), Cache.of_user
    shared = Entries((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")

    def choose(tell=None):
        return SharedCache(shared) if os.environ["ICEBELT_CACHE"] == "off" else of_user(tell)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ICEBELT_CACHE", "off")
        patch.setattr(Cache, "of_user", choose)
        yield of_user


@pytest.fixture(scope="session", autouse=True)
def _compiled_once():
    """Without its bytecode, each command that a test starts takes a second longer."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture(autouse=True)
def _unshared_when_patched(request, _shared_cache):
    """What a patched icebelt makes must not reach other tests, nor theirs hide the patch."""
    with pytest.MonkeyPatch.context() as patch:
        if "monkeypatch" in request.fixturenames:
            patch.setattr(Cache, "of_user", _shared_cache)
        yield


@pytest.fixture(autouse=True)
def _without_pictures(request):
    """Rendering takes most of a small run's time. Commands in a process of their own still draw."""
    with nullcontext() if request.node.get_closest_marker("pictures") else undrawn():
        yield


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
