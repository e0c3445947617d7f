"""Speeds against the sources, CoolProp, TEOS-10 and SciPy."""

import re

import gsw
import numpy as np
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


@pytest.mark.newest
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


@pytest.mark.filterwarnings("ignore:.*may be solid")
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


@given(st.lists(st.floats(0.1, 10), min_size=2, max_size=8), st.randoms(use_true_random=False))
def test_interpolation_is_pchip(steps, random):
    x, y = np.cumsum(steps), [random.randint(-50, 50) for _ in steps]
    points = np.linspace(x[0], x[-1], 50)
    np.testing.assert_allclose(
        MonotoneCubic(x, y)(points), PchipInterpolator(x, y)(points), atol=1e-9
    )


def test_named_models_keep_the_values_of_their_sources():
    hot = la.explain("o-xylene", 100, model="niemczewski_7_measured_11").value
    assert hot == pytest.approx(1364 - 3.80 * 80)
    pressed = la.explain("ethanol", 30, 40, "oakley_1_39").value
    assert pressed == pytest.approx(1114.3 + 6.0 * 40)
    with pytest.raises(la.OutOfRangeError):
        la.speed_of_sound("ethanol", 30, 196, "oakley_1_39")


def test_a_released_model_id_outlives_the_flag_that_made_it(data, monkeypatch):
    flags = data / "flags.csv"
    flags.write_text(re.sub(r"greenspan_3e_25,.*\n", "", flags.read_text()))
    monkeypatch.setattr(core, "bundled_data_dir", lambda: data)
    assert "greenspan_3e_25_all" in set(la.models("sea water")["model_id"])
    assert la.speed_of_sound("sea water", 10, model="greenspan_3e_25_all") == 1490.4


def test_a_named_series_still_answers_where_a_flag_has_shortened_it():
    with pytest.warns(la.SuspectDataWarning, match="g10-02"):
        assert la.speed_of_sound("pentane", 25, model="greenspan_3e_10") == 986
