import re
from datetime import date

import pytest
from helpers import BLADE, FLAT_SIDE, SAMPLES, SHIP, apply_rules, write_project

import icebelt
from icebelt import InputError
from icebelt.project.editing import Document, document_of
from icebelt.studies.study_file import read_study


def side(**keys):
    return {"structure": [FLAT_SIDE | keys]}


@pytest.mark.parametrize(
    ("sections", "said"),
    [
        ({"ship": {"name": "x"}}, "ship.ice_class: it is missing"),
        (
            {"ship": SHIP | {"ice_class": "PC9"}},
            "ship.ice_class: 'PC9' is not known. Use one of PC1",
        ),
        ({"ship": SHIP | {"displacement_t": -5}}, "ship.displacement_t: -5 is not valid"),
        ({"ship": SHIP | {"displacement_t": float("nan")}}, "ship.displacement_t: nan"),
        ({"ship": SHIP | {"displacement_t": True}}, "ship.displacement_t: true or false"),
        ({"ship": {"ice_class": "PC5"}}, "ship.displacement_t: it is missing"),
        ({"hul": {}}, "hul: there is no such key. Did you mean `hull`"),
        ({"format": 2}, "format: this icebelt reads format 1"),
        ({"hull": {"geometry": "no.igs", "uiwl_m": 6}}, "hull.liwl_m: it is missing"),
        ({"hull": {"geometry": "no.igs", "uiwl_m": 6, "liwl_m": 5}}, "hull.geometry: there is no"),
        ({"hull": {"uiwl_m": 6, "liwl_m": [5, 6.5]}}, "hull.liwl_m: it lies above"),
        ({"structure": FLAT_SIDE}, r"structure: it is not a list. Write \[\[structure"),
        ({"structure": [FLAT_SIDE] * 2}, r"structure\[side\].name: two structures"),
        (side(plate_mm=None, plate=20), r"structure\[side\].plate: .*Did you mean `plate_mm`"),
        (side(plate_mm=0.02), r"structure\[side\].plate_mm: 0.02 is not valid"),
        (side(plate_mm=4, coated=False), r"structure\[side\].plate_mm: nothing is left"),
        (side(x_m=[5, 1]), r"structure\[side\].x_m: .* does not rise"),
        (side(x_m=[5]), r"structure\[side\].x_m: it has too few"),
        (side(area=None), r"structure\[side\].area: a flat side needs one"),
        (side(area="Mb"), r"structure\[side\].area: Mb needs no ice strengthening"),
        (side(area="B"), r"structure\[side\].area: .*hull.bow_stations"),
        (side(frames={"spacing_mm": 400, "profile": "HP280"}), r"structure\[side\].frames.profile"),
        (
            side(frames={"spacing_mm": 400, "profil": "x"}),
            r"structure\[side\].frames.profil: .*`profile`",
        ),
        (side(stringers={"z_m": [3], "profile": "FB 400x20"}), r"structure\[side\].stringers.z_m"),
        (side(framing="longitudinal", web_frames=None), r"structure\[side\].web_frames"),
        ({"propeller": BLADE}, "propeller.diameter_m: it is missing"),
        ({"propeller": BLADE | {"material": "brass"}}, "propeller.material: .*CU1, CU2"),
    ],
)
def test_bad_input_names_the_file_and_the_key(tmp_path, sections, said):
    with pytest.raises(InputError, match=f"project.toml: {said}"):
        apply_rules(tmp_path, **sections)


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "Jää"), ("cp932", "砕氷船 しらせ")])
def test_a_code_page_is_read_and_kept(tmp_path, encoding, name):
    path, text = tmp_path / "project.toml", f'[ship]\r\nname = "{name}"\r\nice_class = "PC5"\r\n'
    path.write_bytes(text.encode(encoding))
    assert icebelt.load(path).ship.name == name
    document = Document.read(path)
    assert document.encoded() == path.read_bytes()
    document.put(["ship", "name"], "Ледокол ç")  # neither code page has it all
    path.write_bytes(document.encoded())
    assert icebelt.load(path).ship.name == "Ледокол ç"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_encodings_and_spellings(tmp_path, encoding):
    text = '[ship]\r\nname = "Jää"\r\nice_class = "pc 5"\r\ncontract_date = "2027-03-01"\r\n'
    (tmp_path / "project.toml").write_bytes(text.encode(encoding))
    ship = icebelt.load(tmp_path).ship
    assert (ship.name, ship.ice_class, ship.contract_date.year) == ("Jää", "PC5", 2027)


def test_a_script_may_change_a_project(tmp_path):
    project = icebelt.load(write_project(tmp_path, structure=[FLAT_SIDE]))
    project.ship.ice_class = "PC7"
    assert icebelt.apply_rules(project).values["hull.area.Mi.factor"].value == 0.45
    project.structure[0].area = None
    with pytest.raises(InputError, match="a flat side needs one"):
        icebelt.apply_rules(project)


def test_every_key_is_in_the_manual():
    from icebelt.project import Project

    page = SAMPLES.parent / "docs" / "project-file.md"
    linked = re.findall(r"\(([\w-]+\.md)#keys\)", page.read_text(encoding="utf-8"))
    manual = "".join(page.with_name(name).read_text("utf-8") for name in [page.name, *linked])
    sections = Project.model_json_schema()["$defs"].values()
    keys = {key for section in sections for key in section["properties"]}
    assert {key for key in keys if f"`{key}`" not in manual} == set()


def typed(folder, text):
    (folder / "project.toml").write_text(f'[ship]\nice_class = "1A super"\n{text}\n', "utf-8")
    return icebelt.load(folder)


def with_hull(folder, geometry):
    return typed(folder, f"[hull]\nuiwl_m = 6\nliwl_m = 5\ngeometry = {geometry}  # C:\\new")


@pytest.mark.parametrize(
    "name",
    [
        r'"data\new.stl"',
        r'"data\\new.stl"',
        r"'data\new.stl'",
        r'".\DATA\New.STL"',
        r'"data/n\u0065w.stl"',
        '[\n  # the shell\n  "Data\\new.stl",\n]',
        r'"C:\Users\anna\ship\data\new.stl"',
        r"'\\server\share\data\new.stl'",
    ],
)
def test_a_path_as_windows_users_type_it(tmp_path, name):
    file = tmp_path / "data" / "new.stl"
    file.parent.mkdir()
    file.touch()
    (tmp_path / "new.stl").touch()  # the longer match wins
    project = with_hull(tmp_path, name)
    assert (project.hull.geometry, project.ship.ice_class) == ([file], "IA Super")
    assert len(project.notes) == ("anna" in name or "server" in name)
    moved = tmp_path / "out" / "sized.toml"
    assert "../data/new.stl" in document_of(project, moved).text


def test_the_report_lists_a_project_that_has_a_windows_path(tmp_path):
    (tmp_path / "yard").mkdir()
    (tmp_path / "yard" / "stock.csv").write_text("HP 280x12")
    keys = 'displacement_t = 9000\n[sizing]\ncatalogue = "Yard\\stock.csv"'
    icebelt.apply_rules(typed(tmp_path, keys))
    assert "stock.csv" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_name_as_macos_stores_it(tmp_path):
    (file := tmp_path / "ja\u0308a\u0308.stl").touch()
    assert with_hull(tmp_path, '"Jää.stl"').hull.geometry[0].samefile(file)


def test_a_study_s_paths_are_read_alike_and_other_text_keeps_its_escapes(tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "bow.igs").touch()
    path = tmp_path / "study.toml"
    path.write_text(
        'project = "..\\top.toml"\ncommand = "Size"\n[grid]\n'
        '"hull.geometry" = ["A\\bow.igs"]\n"ship.name" = ["a\\tb.igs"]\n'
    )
    study = read_study(path)
    assert (study.project, study.command) == ("../top.toml", "size")
    assert study.grid == {"hull.geometry": ["a/bow.igs"], "ship.name": ["a\tb.igs"]}


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ('"hul.stl"', "there is no file .* Did you mean hull.stl"),
        ('"."', ".* is a folder"),
        (r'"D:\lines\bow.igs"', ".* another computer's. Put bow.igs beside"),
        (r'"a\u0000.stl"', ".* is no file name"),
        ('""', "'' is no file name"),
        (f'"{"ä" * 200}.stl"', ".* is no file name"),
    ],
    ids=["misspelt", "folder", "drive", "null", "empty", "long"],
)
def test_a_file_that_is_not_there(tmp_path, name, said):
    (tmp_path / "hull.stl").touch()
    with pytest.raises(InputError, match=f"project.toml: hull.geometry: {said}"):
        icebelt.apply_rules(with_hull(tmp_path, name))


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-25", "2027-03-25T09:30:00", "25.3.2027", "2027/03/25", '"03/25/2027"'),
        *('"25 March 2027"', '"Mar 25th, 2027"', '"2027年3月25日"', '"2027-03-25 00:00"'),
    ],
)
def test_a_date_as_people_type_it(tmp_path, text):
    assert typed(tmp_path, f"contract_date = {text}").ship.contract_date == date(2027, 3, 25)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("01/02/2027", "could be 2 January or 1 February"),
        ('"1.2.2027"', "could be 2 January or 1 February"),
        *(
            (text, "is no date")
            for text in ('"25/03/27"', "2027", "0", '"30 Feb 2027"', '"May 2027"')
        ),
    ],
)
def test_a_date_is_never_guessed(tmp_path, text, said):
    with pytest.raises(InputError, match=f"ship.contract_date: .*{said}.*2027-03-01"):
        typed(tmp_path, f"contract_date = {text}")


def test_choices_in_any_case_and_pasted_spaces(tmp_path):
    project = typed(tmp_path, 'name\xa0=\u3000"a\xa0b"\n[hull]\nunit = "ＭＭ"\nforward = "-X"')
    assert (project.ship.name, project.hull.unit, project.hull.forward) == ("a\xa0b", "mm", "-x")


@pytest.mark.parametrize("read", [icebelt.load, read_study])
@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b'[ship]\nname = "cut', "not valid TOML"),
        (b"a = " + b"9" * 5000, "not valid TOML"),
        (b"\x00\x01\x02\xff" * 9 + b"\0\0\0\0", "not a text file"),
        (b"a = " + b"[" * 10**5, "over 20 deep"),
        (b"a." * 10**5 + b"a = 1", "over 20 deep"),
        (b"a . " * 10**5 + b"a = 1", "over 20 deep"),
        (b'"a".' * 10**5 + b"a = 1", "over 20 deep"),
    ],
    ids=["cut", "digits", "binary", "brackets", "dots", "spaced dots", "quoted dots"],
)
def test_a_damaged_project_or_study_is_named(tmp_path, read, content, said):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"a.toml: .*{said}"):
        read(tmp_path / "a.toml")


def test_an_endless_list_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"hull\.stations_m: it holds over 10,000 items"):
        typed(tmp_path, f"[hull]\nstations_m = {[1] * 10_001}")
