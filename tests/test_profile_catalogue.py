"""Profiles' names, and the user's own list of them."""

import pytest

from icebelt import InputError
from icebelt.rules.profiles import Profile, parse_profile
from icebelt.sizing.catalogue import read_catalogue


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("L 250x12/90x16", (250, 12, 90, 16)),
        ("L 250x90x12/16", (234, 12, 90, 16)),  # a rolled angle's height is over its flange
        ("Ｌ２５０×９０×１２×１６", (234, 12, 90, 16)),
        ("l 150x90x9", (141, 9, 90, 9)),
    ],
)
def test_an_angle_by_its_plates_or_its_trade_size(name, sizes):
    assert parse_profile(name) == Profile("L", *sizes)


@pytest.mark.parametrize(
    "name", ["L 250x12x90x16", "L 250x12x90", "T 400x150x12x16", "HP 2800x12", "FB 300x0.02"]
)
def test_a_name_that_could_be_misread_is_refused(name):
    with pytest.raises(InputError, match=name):
        parse_profile(name)


def read(folder, text):
    (folder / "a.csv").write_text(text, "utf-16")
    return read_catalogue(folder / "a.csv", "catalogue")


@pytest.mark.parametrize(
    "text",
    [
        "HP 200x11.5 # rolled\n\nFB 300x20\n",
        'Stock\n\nkg/m,Profile,remark\n22.5,HP 200x11.5,"a, b"\n,,\n47.1,FB 300x20,\n',
        "name;kg/m;profile\nA;22,5;HP 200x11,5\nB;47,1;FB 300x20\n",
        "\tprofile\n\tHP 200x11,5\n\tFB 300x20\n",
    ],
)
def test_a_catalogue_as_spreadsheets_save_it(tmp_path, text):
    assert read(tmp_path, text) == ["HP 200x11.5", "FB 300x20"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("HP 200x11,5\n", "line 1 of .*a.csv: 'HP 200x11,5' is not a profile"),
        ("profile,kg/m\nHP 200x11,5,22\n", "line 2 of .*a.csv: it has 3 cells"),
        ("profile\n", "a.csv: it holds no profile"),
        ("FB 300x20\n" * 10_001, "a.csv: it holds over 10,000 profiles"),
    ],
    ids=["comma", "cells", "empty", "long"],
)
def test_a_bad_catalogue_is_named(tmp_path, text, said):
    with pytest.raises(InputError, match=f"catalogue: .*{said}"):
        read(tmp_path, text)
