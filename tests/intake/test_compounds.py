import sys

import pytest
from refresh_names import stands_for_formula

import liquid_acoustics as la
from liquid_acoustics.dataset.core import open_dataset
from liquid_acoustics.dataset.names import find_liquid
from liquid_acoustics.intake import compilation
from liquid_acoustics.intake.compounds import _trusted, liquid_row, mixture_row


@pytest.fixture
def rows():
    return list(open_dataset().folder.text("liquids").rows)


def test_new_lines_are_valid_and_found_by_their_usual_names(rows):
    wanted = {
        "2_propanol": ["isopropanol", "IPA", "isopropyl alcohol"],
        "dimethyl_sulfoxide": ["DMSO"],
        "n_n_dimethylformamide": ["DMF", "dimethylformamide"],
        "tetrahydrofuran": ["THF"],
        "n_methyl_2_pyrrolidone": ["NMP"],
        "methyl_tert_butyl_ether": ["MTBE"],
        "ethylene_glycol": ["ethylene glycol", "1,2-ethanediol"],
        "propylene_glycol": ["propylene glycol"],
        "glycerol": ["glycerin"],
        "2_2_4_trimethylpentane": ["isooctane"],
    }
    for names in wanted.values():
        rows.append(liquid_row(names[0], rows))
    rows.append(mixture_row("castor oil", rows, "The grade is not stated.", family="oil"))
    dataset = open_dataset().with_rows("liquids", rows)
    for liquid_id, names in (wanted | {"castor_oil": ["castor oil"]}).items():
        assert {find_liquid(dataset, name) for name in names} == {(liquid_id, None)}
    for wrong in ("polyethylene glycol", "rubbing alcohol", "trimethylpentane", "moon"):
        with pytest.raises(la.UnknownNameError):
            find_liquid(dataset, wrong)


def test_a_line_is_rebuilt_as_it_was_released(rows):
    columns = [c for c in rows[0] if c not in ("synonyms", "note")]
    for released in rows:
        if released["name"] in ("1-butanol", "acetic acid", "eugenol", "butane", "1,3-propanediol"):
            for identifier in (released["cas"], released["inchikey"]):
                built = liquid_row(identifier, [], released["name"])
                assert [built[c] for c in columns] == [released[c] for c in columns]


def test_only_the_first_liquid_of_a_formula_names_its_isomers(rows):
    assert liquid_row("isopropanol", rows)["isomers"] == ""
    assert "1-propanol" in liquid_row("isopropanol", [])["isomers"].split("|")


def test_a_formula_that_only_new_liquids_share_stands_for_none():
    rows = [{"liquid_id": name, "formula": "C4H10"} for name in ("old", "new")]
    assert [stands_for_formula(row, rows, {"old"}) for row in rows] == [True, False]
    assert not any(stands_for_formula(row, rows, set()) for row in rows)


def test_a_mirror_image_gives_the_plain_compound_and_a_trans_form_does_not(rows):
    key = compilation.by_name("(s)-(+)-1-amino-2-propanol").InChI_key
    row = liquid_row(key, rows)
    assert row["name"] == "1-amino-2-propanol" and key in row["synonyms"]
    (trans,) = (row for row in rows if row["name"] == "trans-decalin")
    assert liquid_row(trans["inchikey"], [])["cas"] == trans["cas"]


@pytest.mark.parametrize(
    ("identifier", "name", "words"),
    [
        ("xylene", None, "too vague"),
        ("polyethylene glycol", None, "too vague"),
        ("AAAAAAAAAAAAAA-UHFFFAOYSA-N", None, "does not know"),
        ("toluene", None, "already in liquids.csv"),
        ("glycerol", "MEK", "already a name of"),
    ],
)
def test_refusals(rows, identifier, name, words):
    with pytest.raises(la.InputError, match=words):
        liquid_row(identifier, rows, name)


def test_a_boiling_point_that_nothing_bears_out_is_not_taken():
    assert _trusted({"COMMON_CHEMISTRY": 350, "WEBBOOK": 470, "YAWS": 472}) == "WEBBOOK"
    assert _trusted({"COMMON_CHEMISTRY": 350, "JOBACK": 350}) is None


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "chemicals.identifiers", None)
    monkeypatch.setattr(compilation, "_database", compilation._database.__wrapped__)
    with pytest.raises(la.MissingExtraError, match="audit"):
        liquid_row("glycerol", [])
