"""The cache's keys and entries."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import SHIP, rewrite

import icebelt
from icebelt.cache import Cache, fingerprint, keys, programs
from icebelt.cache.entries import Entries
from icebelt.loadcases.load_map import everywhere
from icebelt.stages.baltic_side import _within


@dataclass
class Pair:
    a: object
    b: object = None


@pytest.fixture
def cache(tmp_path):
    return Cache(Entries(tmp_path / "cache"))


def test_inputs_that_differ_have_different_fingerprints():
    ones = np.ones((2, 3))
    inputs = [None, 0, False, 0.0, "0", b"0", 0.1, np.nextafter(0.1, 1), "", [], (), {}, set()]
    inputs += [["a", "b"], ["a\nb"], [["a"], "b"], ["a", ["b"]], {"a": "b"}, {"b": "a"}, {"a", "b"}]
    inputs += [ones, ones.T, ones.ravel(), ones.view(int), ones.astype("f4"), np.ma.array(ones)]
    inputs += [Pair(1), Pair(None, 1), Pair(ones), np.array([Pair(1)]), np.array([Pair(2)])]
    inputs += [icebelt.Project(ship=SHIP | {"contract_date": f"202{n}-01-01"}) for n in (6, 7)]
    assert len({*map(fingerprint, inputs)}) == len(inputs)
    assert fingerprint([ones, ones, 0.5]) == fingerprint([ones, ones.copy("F"), np.float64(0.5)])


@pytest.mark.parametrize("value", [everywhere, [Pair(print)], object(), iter([]), Pair])
def test_what_cannot_be_hashed_is_refused(cache, value):
    with pytest.raises(TypeError, match="cannot be part of a fingerprint"):
        cache.value("kind", value, list)


def test_a_function_of_icebelts_stands_for_what_it_has_captured(cache):
    functions = [_within(None, 0), _within(None, 1), everywhere, partial(everywhere, 1)]
    digests = [cache.slot("kind", f, code=True).key.digest for f in [*functions, _within(None, 0)]]
    assert len(set(digests)) == 4 and digests[0] == digests[-1]
    assert not any(cache.slot("kind", f, code=True).key for f in (lambda: 1, _within(object(), 0)))


def test_a_path_stands_for_its_content(tmp_path):
    path, copy = tmp_path / "a.stl", tmp_path / "elsewhere" / "a.stl"
    absent = fingerprint(path)
    copy.parent.mkdir()
    for file in (path, copy):
        file.write_text("one")
    assert fingerprint(path) == fingerprint(copy) != absent
    rewrite(copy, b"one", b"two")
    assert fingerprint(path) != fingerprint(copy)


def test_nothing_is_kept_of_a_file_that_changed_during_the_work(cache, tmp_path):
    (path := tmp_path / "input").write_text("one")

    def read_between_two_edits():
        path.write_text("longer")
        try:
            return path.read_text()
        finally:
            (tmp_path / "draft").write_text("one")
            (tmp_path / "draft").replace(path)

    assert cache.value("kind", path, read_between_two_edits) == "longer"
    assert cache.value("kind", path, path.read_text) == "one"
    assert cache.value("kind", path, list) == "one"


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A file that stands for icebelt's source, and a function that starts a process on it."""
    (path := tmp_path / "module.py").write_text("x = 1")
    monkeypatch.setattr(programs, "source_files", lambda: {path.name: path})

    def start(imported_ns=2**63):
        monkeypatch.setattr(icebelt, "_IMPORTED_NS", imported_ns)
        found = programs.programs.__wrapped__()
        monkeypatch.setattr(keys, "programs", lambda: found)
        return fingerprint(None)

    return path, start


def test_other_source_or_another_version_misses(source, monkeypatch):
    path, start = source
    first, again = start(), start()
    rewrite(path, b"1", b"2")
    edited, libraries = start(), programs._libraries()
    newer = SimpleNamespace(version="99", locate_file=libraries["scipy"].locate_file)
    monkeypatch.setattr(programs, "_libraries", lambda: libraries | {"scipy": newer})
    upgraded = start()
    monkeypatch.setattr(sys, "version", "4.0")
    assert first == again and len({first, edited, upgraded, start()}) == 4


def test_source_that_is_edited_under_a_process_leaves_nothing_for_others(source, cache):
    path, start = source
    assert start(imported_ns=path.stat().st_mtime_ns) != start()
    path.write_text("x = 22")
    assert cache.value("kind", 1, lambda: "mixed") == "mixed" and not cache.entries.listed()


def test_the_source_is_all_hashed_and_alike_in_another_process():
    assert {"icebelt/cli.py", "icebelt/postproc/templates/report.html"} < set(
        programs.source_files()
    )
    script = "from icebelt.cache import fingerprint; print(fingerprint({'a', 'b', 'c'}))"
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert said.strip() == fingerprint({"c", "b", "a"})


@pytest.mark.parametrize("damage", ["a bit", "cut", "empty", "renamed", "foreign", "unloadable"])
def test_a_damaged_entry_is_made_anew(cache, damage):
    cache.value("kind", 1, lambda: "right")
    (path,) = cache.entries.listed()
    cache.value("kind", 2, lambda: "wrong")
    (other,) = set(cache.entries.listed()) - {path}
    whole = path.read_bytes()
    if damage == "unloadable":
        cache.entries.write(path, b"cno_such_module\nname\n.")
    else:
        contents = {"a bit": whole.replace(b"right", b"sight"), "cut": whole[:-3], "empty": b""}
        contents |= {"renamed": other.read_bytes(), "foreign": b"Vwrong\n."}
        path.write_bytes(contents[damage])
    assert [cache.value("kind", 1, make) for make in (lambda: "anew", list)] == ["anew", "anew"]


def test_another_users_entry_is_not_read(cache, monkeypatch):
    cache.value("kind", 1, lambda: "theirs")
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    assert cache.value("kind", 1, lambda: "mine") == "mine"


def test_the_least_recently_used_go_and_other_files_stay(tmp_path):
    cache = Cache(Entries(tmp_path, 3500))
    mine, left = tmp_path / "notes.icebelt", tmp_path / f"kind-{'0' * 64}.icebelt-{'0' * 16}"
    for path in (mine, left):
        path.write_bytes(bytes(5000))
    for number in (0, 1, 2, 0, 3):
        for path, found in cache.entries.listed().items():
            os.utime(path, (0, found.st_mtime - 10_000))
        cache.value("kind", number, lambda: bytes(1000))
    cache.value("kind", 4, lambda: bytes(3000))
    assert [n for n in range(5) if cache.slot("kind", n).get()] == [0, 2, 3]
    assert (mine.exists(), left.exists()) == (True, False)


def test_small_entries_cannot_fill_the_folder_either(tmp_path, monkeypatch):
    monkeypatch.setattr("icebelt.cache.entries.MOST_ENTRIES", 5)
    cache = Cache(Entries(tmp_path, 5000))
    for number in range(20):
        cache.value("kind", number, lambda: bytes(50))
    assert len(cache.entries.listed()) == 5


def test_writers_side_by_side_leave_whole_entries(tmp_path):
    entries = Entries(tmp_path, 250_000)

    def use(number):
        path, data = entries.path("kind", str(number % 3) * 64), bytes([number % 3]) * 100_000
        entries.write(path, data)
        return entries.read(path) in (None, data)

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(use, range(120)))
    assert all(map(entries.read, entries.listed())) and entries.listed()


def test_a_full_disk_is_no_error(cache, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "replace", full)
    assert cache.value("kind", 1, lambda: "made") == "made"
    assert not [*cache.entries.folder.iterdir()]
