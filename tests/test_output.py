"""The output folder: nothing of the user's is lost, and the last results stay whole."""

import errno
import tempfile
from pathlib import Path

import pytest
from helpers import FLAT_SIDE, apply_rules, rewrite, write_project
from hypothesis import given
from hypothesis import strategies as st

import icebelt
from icebelt import InputError
from icebelt.output import held

NAMES = ("report.html", "checks.csv", "a.png", "results.json")


def command(folder, text, names=NAMES):
    with held(folder) as output:
        output.retire()
        for name in names:
            output.write(name, f"{name} {text}")


def texts(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name[0] != ".")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


def of(text, inside=""):
    return {inside + name: f"{name} {text}" for name in NAMES}


def test_a_table_that_the_user_has_annotated_is_kept_for_good(tmp_path):
    apply_rules(tmp_path, structure=[FLAT_SIDE])
    rewrite(tmp_path / "out" / "checks.csv", b"pass", b"seen")
    annotated = (tmp_path / "out" / "checks.csv").read_bytes()
    for _ in range(3):
        apply_rules(tmp_path, structure=[FLAT_SIDE])
    assert (tmp_path / "out" / "previous" / "checks-edited-1.csv").read_bytes() == annotated
    assert b"seen" not in (tmp_path / "out" / "checks.csv").read_bytes()


@pytest.mark.parametrize("name", ["results.json", "report.html", "checks.xlsx", "sized.toml"])
def test_a_file_of_the_users_under_one_of_our_names_stays_as_it_is(tmp_path, name):
    project = icebelt.load(write_project(tmp_path, structure=[FLAT_SIDE]))
    (tmp_path / name).write_text("# mine")
    with pytest.raises(InputError, match=rf"{name}: icebelt did not write it"):
        icebelt.size(project, tmp_path)
    assert (tmp_path / name).read_text() == "# mine"


@pytest.mark.slow
def test_two_parts_that_would_write_one_file_are_refused(tmp_path):
    sides = [FLAT_SIDE | {"nonlinear": True}, FLAT_SIDE | {"name": "side-nonlinear"}]
    with pytest.raises(InputError, match=r"project.toml: structure: .* both write structure-side"):
        icebelt.run(icebelt.load(write_project(tmp_path, structure=sides)))


def test_nothing_is_written_through_a_link(tmp_path):
    (tmp_path / "a.png").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="did not write it"), held(tmp_path) as output:
        output.claim("a.png").touch()
    assert not (tmp_path / "elsewhere").exists()


def test_a_list_that_names_files_elsewhere_is_not_followed(tmp_path):
    (mine := tmp_path / "mine").write_text("mine")
    (out := tmp_path / "out").mkdir()
    (out / ".icebelt-files").write_bytes(f"../mine\n{mine}\n\0\n".encode() + b"\xff\n")
    command(out, "1")
    assert (mine.read_text(), texts(out)) == ("mine", of("1"))


@pytest.mark.parametrize("stuck", ["checks.csv", ".icebelt-files.icebelt-draft"])
def test_results_that_could_not_all_be_put_aside_are_whole_after_the_next_run(tmp_path, stuck):
    """As when a table is open in Excel, or the disk has no room for the list."""
    replace = Path.replace

    def refusing(path, to):
        if path.name == stuck:
            raise OSError(errno.EACCES, "In use")
        return replace(path, to)

    command(tmp_path, "1")
    command(tmp_path, "2")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(InputError, match="not this run's"):
        patch.setattr(Path, "replace", refusing)
        command(tmp_path, "3")
    assert not (tmp_path / "results.json").exists()
    command(tmp_path, "4")
    assert texts(tmp_path) == of("4") | of("2", "previous/")


STEP = st.one_of(
    st.tuples(st.just("run"), st.integers(0, len(NAMES))),
    st.tuples(
        st.sampled_from(["write", "delete"]), st.sampled_from([*of(""), *of("", "previous/")])
    ),
)


@given(st.lists(STEP, max_size=12))
def test_no_order_of_runs_and_edits_loses_what_the_user_wrote(steps):
    with tempfile.TemporaryDirectory() as name:
        folder, mine = Path(name), set()
        (folder / "previous").mkdir()
        for number, (action, what) in enumerate([("run", len(NAMES)), *steps]):
            if action == "run":
                try:
                    command(folder, number, NAMES[:what])
                except InputError as error:
                    assert error.file.read_text() in mine
            else:
                mine.discard(texts(folder).get(what))
                (folder / what).unlink(missing_ok=True)
            if action == "write":
                (folder / what).write_text(f"mine {number}")
                mine.add(f"mine {number}")
            assert mine <= set(texts(folder).values())
