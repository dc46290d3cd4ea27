import re

import pytest
from helpers import BLADE, FLAT_SIDE, SAMPLES, SHIP, apply_rules, write_project

import icebelt
from icebelt import InputError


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
    from icebelt.project.editing import Document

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
