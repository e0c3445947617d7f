"""Speeds and attenuations against the sources, CoolProp, TEOS-10 and SciPy."""

import math
import re
import warnings

import gsw
import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyval2d
from scipy import constants
from scipy.interpolate import PchipInterpolator

import liquid_acoustics as la
from liquid_acoustics.dataset import core
from liquid_acoustics.physics.interpolation import MonotoneCubic
from liquid_acoustics.physics.polynomial import BLOCK_SIZE

MPA_PER_PSI = constants.psi / 1e6


def test_water_at_20_c():
    assert la.speed_of_sound("water", 20) == pytest.approx(1482.358, abs=5e-4)
    assert la.speed_of_sound("water", 20, model="marczak") == pytest.approx(1482.380, abs=5e-4)
    ambient = {la.speed_of_sound("water", 20, p) for p in (None, 0.1, 0.101325)}
    assert len(ambient) == 1


def test_belogolskii_matches_polyval2d():
    terms = la.npl.coefficients().query("model_id == 'belogolskii'")
    matrix = terms.pivot_table("coefficient", "temperature_power", "pressure_power", fill_value=0)
    t, p = np.meshgrid(np.linspace(0, 40, 9), np.linspace(0.1, 60, 9))
    found = la.speed_of_sound("water", t, p, model="belogolskii")
    np.testing.assert_allclose(found, polyval2d(t, p - 0.101325, matrix.to_numpy()), rtol=1e-13)


@pytest.mark.parametrize("table_id", ["3e-17", "3e-18", "3e-21", "3e-22"])
def test_equation_3e_1_reproduces_the_tables(table_id):
    equations = {"water": "barlow_yazgan", "heavy_water": "wilson_d2o"}
    for row in la.load(table_id).to_dict("records"):
        liquid, t = row["liquid_id"], row["temperature_c"]
        if table_id == "3e-21" and (liquid == "water" or t > 95):
            continue
        model, p = equations.get(liquid, "wilson_bradley"), row.get("pressure_psi", 14.7)
        found = la.speed_of_sound(liquid, t, p * MPA_PER_PSI, model)
        assert found == pytest.approx(row["speed_m_s"], abs=0.3 if liquid == "water" else 0.15)


def test_barlow_yazgan_is_within_2_m_s_of_iapws_95():
    t, p = (
        axis.ravel() for axis in np.meshgrid(np.linspace(16, 94, 27), np.linspace(14.7, 11600, 21))
    )
    expected = PropsSI("A", "T", t + 273.15, "P", p * constants.psi, "Water")
    found = la.speed_of_sound("water", t, p * MPA_PER_PSI, "barlow_yazgan")
    assert np.abs(found - expected).max() <= 2


@given(st.floats(-3, 30), st.floats(0.08, 98), st.floats(33, 37))
def test_sea_water_is_near_teos_10(t, p, salinity):
    expected = gsw.sound_speed_t_exact(gsw.SR_from_SP(salinity), t, (p - 0.101325) * 100)
    found = la.speed_of_sound("seawater", t, p, salinity_g_kg=salinity)
    spread = la.speed_uncertainty("seawater", t, p, salinity_g_kg=salinity)
    assert abs(found - expected) <= spread < 0.0025 * expected


def test_sea_water_defaults_to_35_and_salinity_is_for_sea_water_only():
    assert la.speed_of_sound("seawater", 10) == pytest.approx(1490.4, abs=0.06)
    assert la.speed_of_sound("seawater", 10, 1.1) == pytest.approx(1491.4, abs=1)
    with pytest.raises(la.OutOfRangeError, match="gsw"):
        la.speed_of_sound("seawater", 10, salinity_g_kg=10)
    with pytest.raises(la.InputError, match="sea water"):
        la.speed_of_sound("water", 10, salinity_g_kg=35)


def test_every_value_is_answered_at_its_own_state():
    frame = la.measurements().query("quantity in ('speed_of_sound', 'attenuation_over_f2')")
    for row in frame.astype(object).where(frame.notna(), None).itertuples():
        state = (row.liquid_id, row.temperature_c, row.pressure_mpa)
        answer = la.explain(*state, salinity_g_kg=row.salinity_g_kg, quantity=row.quantity)
        if row.quality != "suspect":
            tolerance = 0.04 if row.unit == "m/s" else 0.15
            assert answer.warnings or answer.value == pytest.approx(row.value, rel=tolerance), row
            assert answer.quality != "suspect" or row.table_id.startswith("s"), row


def test_suspect_data_warns_and_yields_to_trusted_data():
    with pytest.warns(la.SuspectDataWarning, match="CoolProp") as caught:
        assert la.speed_of_sound("isopentane", 0) == 951
    assert caught[0].filename == __file__
    assert la.speed_of_sound("pentane", 20) == pytest.approx(1030, rel=0.005)
    with pytest.warns(la.SuspectDataWarning):
        assert la.speed_of_sound("water", 74, model="willard") == 1557


def test_a_liquefied_gas_is_at_its_vapor_pressure_by_default():
    assert la.speed_of_sound("argon", 85.2 - 273.15) == 853
    assert la.speed_of_sound("propane", 25) == pytest.approx(
        PropsSI("A", "T", 298.15, "Q", 0, "Propane"), rel=0.01
    )
    with pytest.raises(la.OutOfRangeError, match="Omit pressure_mpa"):
        la.speed_of_sound("propane", 25, 0.1)


@pytest.mark.parametrize(
    ("liquid", "state", "words"),
    [
        ("water", (293.15,), "kelvin, pass temperature_c=20"),
        ("argon", (85.2,), "kelvin, pass temperature_c=-187.95"),
        ("water", (20, 101325), "pascals, pass pressure_mpa=0.101325"),
        ("water", (20, 0), "absolute"),
        ("water", (100.001,), "boils at 100 degC"),
        ("water", ([20, math.inf],), "inf degC"),
        ("dibromomethane", (20,), "none at any state"),
    ],
)
def test_out_of_range_says_what_to_do(liquid, state, words):
    with pytest.raises(ValueError, match=words) as error:
        la.speed_of_sound(liquid, *state)
    assert isinstance(error.value, la.OutOfRangeError)


def test_a_temperature_just_outside_is_not_taken_for_kelvin():
    with pytest.raises(la.OutOfRangeError) as error:
        la.speed_of_sound("water", 105)
    assert "kelvin" not in str(error.value)


def test_nan_and_extrapolate_are_explicit():
    found = la.speed_of_sound("water", [20, 105, math.nan], out_of_range="nan")
    assert np.isnan(found).tolist() == [False, True, True]
    assert math.isnan(la.speed_of_sound("water", 20, math.nan))
    with pytest.warns(la.ExtrapolationWarning, match="bilaniuk_wong_148.*vapor"):
        hot = la.speed_of_sound("water", 105, out_of_range="extrapolate")
    assert hot == pytest.approx(PropsSI("A", "T", 378.15, "Q", 0, "Water"), abs=0.5)
    with pytest.raises(la.OutOfRangeError, match="No model can be extrapolated"):
        la.speed_of_sound("argon", -186, out_of_range="extrapolate")
    with pytest.raises(la.InputError, match="raise, nan, extrapolate"):
        la.speed_of_sound("water", 20, out_of_range="clip")


temperatures = st.sampled_from([0, 20, 25, 30, 40, math.nan]) | st.floats(-10, 130)
pressures = st.sampled_from([0.1, 0.101325, 42.6589275, 60, math.nan]) | st.floats(0, 250)


@given(
    st.sampled_from(["water", "ethanol", "hexane", "CCl4", "seawater"]),
    st.lists(st.tuples(temperatures, pressures), min_size=1, max_size=12),
    st.sampled_from(["nan", "extrapolate"]),
)
def test_a_point_does_not_depend_on_its_neighbours(liquid, states, choice):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        together = la.speed_of_sound(liquid, *zip(*states, strict=True), out_of_range="nan")
        alone = [la.speed_of_sound(liquid, t, p, out_of_range="nan") for t, p in states]
        np.testing.assert_array_equal(together, alone)
        if choice == "extrapolate":
            try:
                together = la.speed_of_sound(
                    liquid, *zip(*states, strict=True), out_of_range=choice
                )
            except la.OutOfRangeError:
                return
            alone = [la.speed_of_sound(liquid, t, p, out_of_range=choice) for t, p in states]
            np.testing.assert_array_equal(together, alone)


def test_blocks_and_memory_layout_do_not_change_the_answer():
    generator = np.random.default_rng(3)
    t = generator.uniform(16, 90, (BLOCK_SIZE + 11, 3))
    p = generator.choice([0.1, 30, 80], t.shape)
    found = la.speed_of_sound("water", np.asfortranarray(t), p)
    for index in generator.integers(0, t.size, 200):
        assert found.flat[index] == la.speed_of_sound("water", t.flat[index], p.flat[index])


@given(st.lists(st.floats(0.1, 10), min_size=2, max_size=8), st.randoms(use_true_random=False))
def test_interpolation_is_pchip(steps, random):
    x, y = np.cumsum(steps), [random.randint(-50, 50) for _ in steps]
    points = np.linspace(x[0], x[-1], 50)
    np.testing.assert_allclose(
        MonotoneCubic(x, y)(points), PchipInterpolator(x, y)(points), atol=1e-9
    )


def test_attenuation_units_and_the_square_law():
    nepers = 25.3e-15 * 5e6**2
    decibels = -20 * math.log10(math.exp(-nepers))
    assert la.attenuation("water", 20, 5) == pytest.approx(nepers)
    assert la.attenuation("water", 20, 5, unit="dB/m") == pytest.approx(decibels)
    both = la.attenuation("water", 20, np.array([5, 10], np.int8), unit="dB/cm")
    np.testing.assert_allclose(both, [decibels / 100, 4 * decibels / 100])
    assert la.attenuation("water", 20, 5, unit="dB/km") == pytest.approx(decibels * 1000)
    for options in ({"frequency_mhz": -1}, {"frequency_mhz": 1, "unit": "dB"}):
        with pytest.raises(la.InputError):
            la.attenuation("water", 20, **options)


def test_estimates_reproduce_tables_7_and_8():
    """Benzene: 4.51 and 4.55 in Table 7, and 21.17 in Table 8."""
    n = la.estimates.class_constant("cyclic and branched")
    first = {"t1_c": 20, "density1": 0.8790, "density2": 0.8145, "tension1": 28.87}
    both = first | {"t2_c": 80, "tension2": 21.24}
    assert la.estimates.slope_from_n(n, **both) == pytest.approx(4.51, abs=0.005)
    assert la.estimates.slope_from_speed(1324, **both) == pytest.approx(4.55, abs=0.005)
    tension = la.estimates.surface_tension_at(80, speed1_m_s=1324, slope=4.60, **first)
    assert tension == pytest.approx(21.17, abs=0.01)
    assert la.estimates.speed(40.3, 28.87, 0.879) == pytest.approx(1324, abs=1)
    assert la.estimates.surface_tension(40.3, 1324, 0.879) == pytest.approx(28.87, abs=0.02)


def test_explain_names_corrections_alternatives_and_sources():
    answer = la.explain("D2O", 30, 14000 * MPA_PER_PSI)
    assert answer.value == pytest.approx(1563.0, abs=0.15)
    assert "5.21311e-11" in {line["original"] for line in answer.corrections}
    assert {a["model_id"]: a["value"] for a in answer.alternatives}[
        "greenspan_3e_22"
    ] == pytest.approx(1563.0)
    assert list(answer.references) == ["greenspan_1972", "wilson_1961"]
    assert "SUSPECT" in repr(la.explain("isopentane", 0))
    with pytest.raises(la.InputError, match="one state"):
        la.explain("water", [20, 30])


def test_models_list_stated_ranges_and_scales():
    models = la.models("water").query("quantity == 'speed_of_sound'").set_index("model_id")
    assert models.loc["marczak", ["temperature_max_c", "temperature_scale"]].tolist() == [
        95,
        "ITS-90",
    ]
    assert models.loc["lubbers_graaff_a", "uncertainty_m_s"] == 0.18
    assert pd.isna(models.loc["lovett", "temperature_scale"])
    with pytest.raises(la.UnknownNameError, match="wilson_bradley"):
        la.speed_of_sound("ethanol", 20, model="marczak")


@pytest.mark.parametrize("state", [(20, 5000), (-300,), (1e300,), (20, -1), (150,), (-30,)])
def test_extrapolation_refuses_the_impossible(state):
    with pytest.raises(la.OutOfRangeError, match="unphysical"):
        la.speed_of_sound("water", *state, out_of_range="extrapolate")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: la.attenuation("water", 20, 5e6), "hertz"),
        (lambda: la.explain("ethanol", 20, quantity="density"), "measurements"),
        (lambda: la.estimates.speed(38.5, 21.78, 0), "positive"),
        (lambda: la.estimates.speed(38, [21.78], 0.7), "NumPy array"),
    ],
)
def test_likely_mistakes_are_named(call, words):
    with pytest.raises(la.InputError, match=words):
        call()


def test_named_models_keep_the_values_of_their_sources():
    assert la.speed_of_sound("o-xylene", 100, model="niemczewski_7_measured_11") == pytest.approx(
        1364 - 3.80 * 80
    )
    assert la.speed_of_sound("ethanol", 30, 40, "oakley_1_39") == pytest.approx(1114.3 + 6.0 * 40)
    with pytest.raises(la.OutOfRangeError):
        la.speed_of_sound("ethanol", 30, 196, "oakley_1_39")


def test_a_warning_quotes_the_row_that_it_used():
    for kelvin, words in ((70, "g03-05: The value is 1094"), (87, "g03-04: The value is 952")):
        with pytest.warns(la.SuspectDataWarning, match=words):
            la.speed_of_sound("oxygen", round(kelvin - 273.15, 2))


@pytest.mark.parametrize(
    ("state", "advice"),
    [
        (("quinoline", 90), True),
        (("p-xylene", 8), False),
        (("argon", -186), False),
        (("hexane", 400), False),
    ],
)
def test_a_message_offers_only_advice_that_works(state, advice):
    with pytest.raises(la.OutOfRangeError) as error:
        la.speed_of_sound(*state)
    assert ("extrapolate" in str(error.value)) == advice
    assert "kelvin" not in str(error.value)


def test_a_released_model_id_outlives_the_flag_that_made_it(data, monkeypatch):
    flags = data / "flags.csv"
    flags.write_text(re.sub(r"greenspan_3e_25,.*\n", "", flags.read_text()))
    monkeypatch.setattr(core, "bundled_data_dir", lambda: data)
    assert "greenspan_3e_25_all" in set(la.models("sea water")["model_id"])
    assert la.speed_of_sound("sea water", 10, model="greenspan_3e_25_all") == 1490.4


def test_a_named_series_still_answers_where_a_flag_has_shortened_it():
    with pytest.warns(la.SuspectDataWarning, match="g10-02"):
        assert la.speed_of_sound("pentane", 25, model="greenspan_3e_10") == 986
