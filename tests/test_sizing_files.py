"""What `icebelt size` reads and writes: its keys, the catalogue and sized.toml."""

import codecs
import shutil

import pytest
from helpers import FLAT_SIDE, SAMPLES, SHIP, cli, write_project
from sizings import BARE, PLATE_ONLY, rows, size

import icebelt
from icebelt import InputError, Project
from icebelt.pipeline import execute
from icebelt.project.editing import document_of
from icebelt.project.reader import parse

COMMENTED = """\
# Jää: the yard's notes
[ship]
name = "Test"
ice_class = "PC5"   # as ordered
displacement_t = 12000

[[structure]]
name = "side"
x_m = [0, 1.6]
z_m = [0,   2]
area = "Mi"
yield_mpa = 355
plate_mm = 20       # a guess
coated = true
web_frames = { spacing_mm = 1600, profile = "T 500x16/150x18" }
mesh_mm = 200
patches = [{ x_m = 0.8, z_m = 1.0 }]

[structure.frames]  # on their own
spacing_mm = 400
profile = "T 300x14/100x16"

[sizing]
fixed = ["web_frames"]
stock_mm = [14, 15, 16, 20]
catalogue = "yard/profiles.csv"  # in stock
"""


@pytest.fixture
def commented(tmp_path):
    path = tmp_path / "ship" / "project.toml"
    (path.parent / "yard").mkdir(parents=True)
    catalogue = (
        "Yard stock\n\nprofile,kg/m\n# rolled\nHP 180x10, 17.6\nHP 240x12,29.3\n\nT 300x14/100x16\n"
    )
    (path.parent / "yard" / "profiles.csv").write_text(catalogue)
    path.write_text(COMMENTED, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("mark", "encoding", "end"),
    [(b"", "utf-8", "\n"), (codecs.BOM_UTF16_BE, "utf-16-be", "\r\n")],
)
def test_only_the_scantlings_and_the_paths_change(commented, mark, encoding, end):
    commented.write_bytes(mark + COMMENTED.replace("\n", end).encode(encoding))
    out = commented.parents[1] / "far" / "out"
    frame = rows(size(icebelt.load(commented), out))["Frames"]["After"]
    text = COMMENTED.replace("plate_mm = 20", "plate_mm = 15").replace("T 300x14/100x16", frame)
    text = text.replace('"yard/', '"../../ship/yard/').replace("\n", end)
    assert (out / "sized.toml").read_bytes() == mark + text.encode(encoding)


def test_the_command_and_its_file_again(commented):
    out, options = commented.parent / "out", ("--solver", "builtin")
    size(icebelt.load(commented), out)
    edited = (out / "sized.toml").read_text("utf-8").replace("a guess", "agreed with the yard")
    (out / "sized.toml").write_text(edited, "utf-8")
    again = cli("size", out / "sized.toml", "-o", out, *options)
    assert again.returncode == 0 and "Scantlings of side" in again.stdout
    assert (out / "sized.toml").read_text("utf-8") == edited
    assert "Steel before and after sizing" in (out / "report.html").read_text("utf-8")
    record = icebelt.Results.read(out / "results.json")
    assert {"sized.toml", "profiles.csv"} <= record.inputs.keys()
    ran = execute("run", icebelt.load(out / "sized.toml"), out, BARE, None)
    assert {id: c.utilisation for id, c in ran.checks.items()} == pytest.approx(
        {id: c.utilisation for id, c in record.checks.items()}
    )
    for _ in range(2):
        size(icebelt.load(commented), out)
    kept = out / "previous" / "sized-1.toml"
    assert "agreed with the yard" in kept.read_text("utf-8")
    assert icebelt.load(kept).sizing.catalogue.is_file()


def test_an_earlier_sized_file_does_not_outlive_a_sizing_that_finds_nothing(tmp_path):
    for stock_mm in ([15], [14]):
        sizing = PLATE_ONLY | {"stock_mm": stock_mm}
        size(Project(ship=SHIP, structure=[FLAT_SIDE], sizing=sizing), tmp_path)
    assert [path.name for path in tmp_path.glob("*.toml")] == ["nearest.toml"]
    assert icebelt.load(tmp_path / "previous" / "sized-1.toml").structure[0].plate_mm == 15


def test_keys_that_a_script_changes_are_written(commented):
    changed = icebelt.load(commented)
    changed.ship.ice_class, changed.rules.buckling_safety_factor = "PC6", 1.2
    changed.structure = [changed.structure[0], FLAT_SIDE | {"name": "other"}]
    changed.structure[0].coated, changed.sizing.stock_mm = False, None
    changed.sizing.structure = [{"name": "other", "catalogue": commented.parent / "own.txt"}]
    path = commented.parent / "out" / "sized.toml"
    document = document_of(changed, path)
    assert all(text in document.text for text in ("# as ordered", "# a guess", '"../own.txt"'))
    skipped = {"sizing": {"catalogue": True, "structure": {0: {"catalogue"}}}}
    read = parse(document.encoded(), path)
    assert read.model_dump(exclude=skipped) == changed.model_dump(exclude=skipped)


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_any_project_can_be_written_without_its_file(sample):
    if "[ship]" not in sample.read_text("utf-8"):
        pytest.skip("it is no project")
    keys = icebelt.load(sample).model_dump(exclude_none=True)
    document = document_of(Project.model_validate(keys), sample)
    assert parse(document.encoded(), sample).model_dump(exclude_none=True) == keys


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"plate_mm": [20, 10]}, "sizing.plate_mm: .* does not rise"),
        ({"plate_mm": "thick"}, "sizing.plate_mm: it is no size"),
        ({"fixed": ["decks"]}, "sizing.fixed: .*plate, frames"),
        ({"frames": {"dept_mm": 200}}, "sizing.frames.dept_mm: .*`depth_mm`"),
        ({"fixed": ["frames"], "frames": {"depth_mm": 200}}, "sizing.frames: it is both fixed"),
        ({"structure": [{"name": "bow"}]}, r"sizing.structure\[bow\].name: .* Use side"),
        ({"structure": {"side": {}}}, r"sizing.structure: .*\[\[sizing.structure\]\]"),
        ({"catalogue": "none.txt"}, "sizing.catalogue: .*none.txt cannot be read"),
        ({"catalogue": "bad.txt"}, "sizing.catalogue: line 2 of .*bad.txt: 'HP 200x11,5' is not"),
        ({"plate_mm": [90, 99]}, "sizing.plate_mm: nothing in the built-in stock lies within"),
        (
            {"fixed": ["frames"], "web_frames": {"depth_mm": [200, 300]}},
            "sizing.web_frames: .* need web frames 317 mm deep, but sizing.web_frames.depth_mm",
        ),
        ({"frames": {"spacings_mm": [350]}}, "sizing.frames.spacings_mm: .*`patches`"),
    ],
)
def test_bad_choices_name_the_file_and_the_key(tmp_path, choices, said):
    (tmp_path / "bad.txt").write_text("HP 200x10\nHP 200x11,5\n")
    with pytest.raises(InputError, match=f"project.toml: {said}"):
        size(icebelt.load(write_project(tmp_path, structure=[FLAT_SIDE], sizing=choices)), None)


@pytest.mark.slow
def test_an_own_model_is_left_as_it_is(tmp_path):
    shutil.copy(SAMPLES / "side.bdf", tmp_path)
    own = icebelt.load(shutil.copy(SAMPLES / "model.toml", tmp_path))
    own.structure[0].patches = [{"x_m": 52.8, "z_m": 5.5}]
    own.structure = [own.structure[0], FLAT_SIDE | {"name": "flat"}]
    own.sizing = PLATE_ONLY
    results = size(own, None)
    model, flat = icebelt.load(tmp_path / "out" / "sized.toml").structure
    assert (model.model.resolve(), flat.plate_mm) == (own.structure[0].model.resolve(), 15)
    assert "structure.side is your own model, so sizing leaves it as it is." in results.warnings
