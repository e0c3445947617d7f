"""Loading. Expected values are read from the source texts."""

import inspect
import pickle
import typing

import numpy as np
import pandas as pd
import pytest

import liquid_acoustics as la
from liquid_acoustics.dataset.core import open_dataset

TABLE_IDS = list(la.tables()["table_id"])
ATTENUATION = "attenuation_over_f2_1e_15_s2_m"
SOURCES = [module for name in la.__all__ if inspect.ismodule(module := getattr(la, name))]
SOURCES.remove(la.estimates)


def test_row_counts_match_the_sources():
    rows = la.tables().set_index("table_id")["rows"]
    expected = {"smith_lawson_water": 52, "srivastava_1": 6, "srivastava_8": 6, "oakley_1": 95}
    expected |= {"oakley_2": 2, "oakley_3": 10, "npl_coefficients": 48, "niemczewski_8": 15}
    expected |= {f"niemczewski_{n}": count for n, count in enumerate([9, 30, 9, 8, 13, 13], 1)}
    assert {table_id: rows[table_id] for table_id in expected} == expected
    assert {f"greenspan_3e_{n:02d}" for n in range(1, 27)} <= set(rows.index)
    assert la.load("niemczewski_7")["liquid_id"].nunique() == 10
    assert la.load("npl_coefficients")["model_id"].nunique() == 7


@pytest.mark.live
def test_each_table_has_one_named_loader_typed_with_its_schema():
    loaded = []
    for module in SOURCES:
        for _, loader in inspect.getmembers(module, inspect.isfunction):
            if loader.__module__ == module.__name__:
                (shape,) = typing.get_args(typing.get_type_hints(loader)["return"])
                frame = shape.validate(loader())
                loaded.append(frame.attrs["table_id"])
                pd.testing.assert_frame_equal(la.load(loaded[-1]), frame)
                assert la.load(loaded[-1]).attrs == frame.attrs
    # A contributor's long table needs no code; la.load reads it.
    tables = open_dataset().tables
    long = {name for name in tables if tables[name].schema == "Values"} - set(loaded)
    assert sorted([*loaded, *long]) == sorted(TABLE_IDS)


@pytest.mark.parametrize(
    ("table_id", "where", "column", "expected"),
    [
        ("3e-1", "temperature_k == 5.1", ATTENUATION, 790),
        ("3e-4", "frequency_mhz == 22", ATTENUATION, 6.3),
        ("3e-6", "temperature_c == 70", "liquid_id", "benzene"),
        (
            "3e-7",
            "pressure_psi == 20000 and speed_m_s == 1300",
            "liquid_id",
            "carbon_tetrachloride",
        ),
        ("3e-8", "temperature_c == 20", "liquid_id", "acetone"),
        ("3e-9", "pressure_psi == 10000 and temperature_c == 30.5", "speed_m_s", 1450),
        ("3e-9", "pressure_psi == 0 and temperature_c == 30", ATTENUATION, 54.2),
        ("3e-10", "temperature_c == 0", "liquid_id", "isopentane"),
        ("3e-11", "speed_m_s == 1242", "liquid_id", "isopentane"),
        ("3e-16", "liquid_id == 'ethanol' and coefficient > 1000", "coefficient", 1231.54),
        ("3e-25", "temperature_c == 30 and salinity_percent == 3.3", "speed_m_s", 1543.8),
        ("srivastava_1", "pressure_kgf_cm2 == 1", "c_m_s_k2", -0.0295928),
        ("smith_lawson_water", "temperature_c == 74.7", "difference_m_s", 2.6),
        ("oakley_1", "liquid_id == 'amyl_propionate'", "temperature_min_c", -63),
        ("oakley_1", "liquid_id == 'amyl_propionate'", "temperature_max_c", 97),
        ("oakley_1", "liquid_id == 'butane'", "pressure_min_basis", "vapor"),
        ("niemczewski_1", "liquid_id == 'pentane'", "speed_m_s", 1030),
        ("niemczewski_2", "formula == 'C6H10'", "liquid_id", "cyclohexene"),
        ("niemczewski_7_measured", "liquid_id == 'hexane'", "temperature_max_c", 50),
        ("niemczewski_8", "liquid_id == 'hexane'", "minus_dc_dt_m_s_k", 4.4),
    ],
)
def test_traps_in_the_ocr_text(table_id, where, column, expected):
    assert la.load(table_id).query(where)[column].item() == expected


@pytest.mark.live
@pytest.mark.parametrize("table_id", TABLE_IDS)
def test_as_read_differs_in_exactly_the_ledger_cells(table_id):
    best, as_read = (la.load(table_id, flag).set_index("row_id") for flag in (True, False))
    differs = ((best != as_read) & ~(best.isna() & as_read.isna())).drop(columns="quality").stack()
    ledger, flags = la.corrections(table_id), la.flags(table_id)
    chains = (
        ledger.fillna("").groupby(["row_id", "column"]).agg({"original": "first", "value": "last"})
    )
    changed = chains.query("original != value").index
    # A frame cannot show a correction of the digits alone, such as 1600 to 1600.0.
    numbers = {name: pd.to_numeric(chains[name], errors="coerce") for name in chains}
    same_number = chains.index[numbers["original"] == numbers["value"]]
    assert set(differs[differs].index) == set(changed) - set(same_number)
    assert set(best.index[best["quality"] == "suspect"]) == set(flags["row_id"])
    assert set(best.index[best["quality"] != "ok"]) == {*flags["row_id"], *changed.unique("row_id")}


def test_as_read_gives_the_wrong_speed_in_heavy_water():
    def speed(corrected):
        terms = la.load("3e-16", corrected).query("liquid_id == 'heavy_water'")
        return (
            terms.coefficient * 30.0**terms.temperature_power * 14e3**terms.pressure_power
        ).sum()

    assert speed(False) == pytest.approx(5849, abs=0.5)
    assert speed(True) == pytest.approx(1563.0, abs=0.15)


def test_changing_a_frame_does_not_reach_the_next_load():
    frame = la.load("3e-21")
    frame.loc[:, "speed_m_s"] = 0.0
    frame.attrs["units"]["speed_m_s"] = "knots"
    assert la.load("3e-21")["speed_m_s"][0] == 1402.3
    assert la.load("3e-21").attrs["units"]["speed_m_s"] == "m/s"


def test_frames_survive_concat_merge_parquet_and_pickle(tmp_path):
    water, alcohols = la.load("3e-21"), la.load("3e-17")
    assert pd.concat([water, water]).attrs == water.attrs
    assert len(pd.concat([water, alcohols])) == 48
    assert water.merge(la.liquids(), on="liquid_id")["cas"][0] == "7732-18-5"
    assert pickle.loads(pickle.dumps(water)).attrs == water.attrs
    water.to_parquet(tmp_path / "water.parquet")
    assert pd.read_parquet(tmp_path / "water.parquet").attrs == water.attrs
    assert np.isnan(la.load("3e-1")["speed_m_s"].to_numpy()[0])


@pytest.mark.parametrize("name", ["3e-21", "Greenspan 3e-21", "TABLE 3E-21", " greenspan_3e_21 "])
def test_table_spellings(name):
    assert la.load(name).attrs["table_id"] == "greenspan_3e_21"


def test_unknown_table_suggests_the_nearest():
    with pytest.raises(la.UnknownNameError, match="mean 'smith_lawson_water'"):
        la.load("smith_lawson")
    with pytest.raises(la.InputError, match="as text"):
        la.load(21)


def test_describe_gives_caption_conditions_and_sources():
    about = la.describe("3e-20")
    assert about.conditions["pressure_kgf_cm2"] == "2000"
    assert about.conditions["frequency_mhz"] == "25"
    assert "Carnevale" in str(about)


def test_every_public_name_resolves():
    assert all(getattr(la, name) is not None for name in la.__all__)
    with pytest.raises(AttributeError):
        _ = la.no_such_name


def test_shapes_can_be_built_from_the_public_bases():
    from liquid_acoustics.schemas import columns as col

    class Mine(col.Rated, col.Cited, col.Speed, col.PressureBasis, col.Celsius, col.LiquidRow):
        pass

    assert list(Mine.validate(la.load("3e-5"))) == list(Mine.to_schema().columns)
    with pytest.raises(Exception, match="not in DataFrameSchema"):
        Mine.validate(la.load("3e-17"))
