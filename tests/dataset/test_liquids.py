import CoolProp.CoolProp as coolprop
import pytest
from chemicals import Tb, Tb_methods, Tm, Tm_methods
from chemicals.elements import simple_formula_parser
from chemicals.identifiers import search_chemical

import liquid_acoustics as la

PURE = (
    la.liquids()
    .query("kind == 'pure'")
    .fillna({"inchikey": "", "coolprop_fluid": ""})
    .to_dict("records")
)


@pytest.mark.live
@pytest.mark.parametrize("liquid", PURE, ids=lambda liquid: liquid["liquid_id"])
def test_identifiers_agree_with_chemicals(liquid):
    known = search_chemical(liquid["cas"])
    assert liquid["inchikey"] in (known.InChI_key, "")
    assert simple_formula_parser(liquid["formula"]) == simple_formula_parser(known.formula)
    assert liquid["molar_mass_g_mol"] == pytest.approx(known.MW, abs=0.01)
    assert liquid["liquefied_gas"] == (Tb(liquid["cas"]) < 298.15)
    for column, known, methods in (("melting", Tm, Tm_methods), ("boiling", Tb, Tb_methods)):
        values = [known(liquid["cas"], method) - 273.15 for method in methods(liquid["cas"])]
        assert not min(abs(value - liquid[f"{column}_point_c"]) for value in values) > 0.06
    if liquid["coolprop_fluid"]:
        assert coolprop.get_fluid_param_string(liquid["coolprop_fluid"], "CAS") == liquid["cas"]


def test_only_pure_liquids_have_identifiers_and_the_rest_say_why():
    others = la.liquids().query("kind != 'pure'")
    assert set(others["kind"]) == {"mixture", "polymer", "isomer_open"}
    assert others["cas"].isna().all() and others["note"].notna().all()


@pytest.mark.parametrize(
    ("name", "liquid_id"),
    [
        ("chinoline", "quinoline"),
        ("A", "argon"),
        ("ether", "diethyl_ether"),
        ("mek", "methyl_ethyl_ketone"),
        ("R134A", "1_1_1_2_tetrafluoroethane"),
        ("D₂O", "heavy_water"),
        (" Sea Water ", "sea_water"),
        ("CCl₄", "carbon_tetrachloride"),
        ("64-17-5", "ethanol"),
        ("deionized water", "water"),
        ("DI water", "water"),
        ("Milli-Q water", "water"),
    ],
)
def test_look_up(name, liquid_id):
    assert la.liquids(name)["liquid_id"].item() == liquid_id


def test_isomers_are_listed_and_near_misses_only_suggested():
    with pytest.raises(la.AmbiguousNameError, match=r"isopentane.*neopentane.*pentane"):
        la.measurements("C5H12")
    with pytest.raises(la.UnknownNameError, match="mean 'ethanol'"):
        la.measurements("ethanoll")


@pytest.mark.parametrize(
    "name",
    [
        "67-63-0",
        "isopropanol",
        "2-propanol",
        "hexene",
        "trimethylamine",
        "glycerol",
        "C3H9O",
        "ethanal",
        "R-23",
    ],
)
def test_another_chemical_gets_no_suggestion(name):
    with pytest.raises(la.UnknownNameError) as error:
        la.liquids(name)
    assert "mean" not in str(error.value)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tolune", "mean 'toluene'"),
        ("watter", "mean 'water'"),
        ("xylene", "mean 'm-xylene' or"),
        ("diesel", "a mixture"),
        ("ethanol + water", "a mixture"),
        ("1% propanol", "a mixture"),
        ("aqueous ethanol", "a mixture"),
    ],
)
def test_a_slip_gets_a_suggestion_and_a_mixture_is_called_one(name, words):
    with pytest.raises(la.UnknownNameError, match=words):
        la.liquids(name)
