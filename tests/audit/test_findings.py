"""Faults that were found in the sources stay marked, and what the ledger says of them holds."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from handbooks import disagreements
from scipy import constants

import liquid_acoustics as la

pytestmark = pytest.mark.live
SPEEDS = la.measurements(quantity="speed").drop_duplicates("row_id").set_index("row_id")


@pytest.mark.parametrize(
    ("row_id", "as_read"),
    [("n3-08", 1472), ("n3-09", 1463), ("g13-06", 1311), ("g14-10", 1418), ("o1-65", 989.4)],
)
def test_a_refuted_speed_is_flagged_until_it_is_corrected(row_id, as_read):
    row = SPEEDS.loc[row_id]
    assert row["quality"] == "suspect" or row["value"] != pytest.approx(as_read, abs=0.1)


def test_every_disagreement_with_a_handbook_is_a_witness():
    witnesses = la.witnesses().set_index(["liquid_id", "quantity", "temperature_c", "reference_id"])
    for key, value in disagreements().items():
        assert witnesses.loc[key, "value"] == pytest.approx(value, rel=1e-3), key


@pytest.mark.filterwarnings("ignore:.*uncertain by")
def test_the_rows_that_slid_hold_their_own_liquids():
    assert la.speed_of_sound("chloroform", 25) == pytest.approx(985, abs=3)
    expected = PropsSI("A", "T", 298.15, "P", 50e6, "R11")
    assert la.speed_of_sound("R-11", 25, 50) == pytest.approx(expected, rel=0.016)
    assert SPEEDS.loc["o1-93", "quality"] == "suspect"


def test_corrected_states():
    assert set(la.load("oakley_1").query("reference_id == 'hawley_1970'")["temperature_c"]) == {30}
    expected = PropsSI("A", "T", SPEEDS.loc["g01-07", "temperature_c"] + 273.15, "Q", 0, "Helium")
    assert SPEEDS.loc["g01-07", "value"] == pytest.approx(expected, rel=0.005)
    assert SPEEDS.loc["g26-21", "value"] == SPEEDS.loc["g25-22", "value"]


def test_a_usable_range_ends_before_the_liquid_may_freeze():
    """D4 is 8 K above its melting point, and cyclohexane's melting line rises 0.5 K per MPa."""
    assert la.load("oakley_1").set_index("row_id").loc["o1-63", "usable_pressure_max_mpa"] < 16


@pytest.mark.filterwarnings("ignore:.*may be solid")
def test_the_sea_water_tables_are_wilsons_equation():
    rows = la.measurements("sea water", "speed").query("quality != 'suspect'")
    state = (rows["temperature_c"], rows["pressure_mpa"], "wilson_sea_water")
    found = la.speed_of_sound("sea water", *state, salinity_g_kg=rows["salinity_g_kg"])
    np.testing.assert_allclose(found, rows["value"], atol=0.06)
    assert set(rows["origin"]) == {"calculated"}


def test_explain_says_that_hot_mercury_is_niemczewskis_extrapolation():
    assert "his own extrapolation" in " ".join(la.explain("mercury", 300).notes)


def test_the_reading_of_water_c21_is_the_closer_one_over_the_stated_range():
    t, psi = (a.ravel() for a in np.meshgrid(np.linspace(16, 94, 40), np.linspace(14.7, 14e3, 41)))
    found = la.speed_of_sound("water", t, psi * constants.psi / 1e6, "barlow_yazgan")
    misses = found - PropsSI("A", "T", t + 273.15, "P", psi * constants.psi, "Water")
    assert np.abs(misses).max() < 2.75 < np.abs(misses + 1e-8 * t**2 * psi).max()


def test_the_figures_of_the_running_text():
    assert set(la.srivastava.peak_temperatures()["peak_temperature_c"]) == {73.95, 62}
    assert la.srivastava.smith_lawson_uncertainty()["uncertainty_m_s"].item() == 2
    assert list(la.npl.isotope_effect()["speed_change_ppm"]) == [1, 13]
    assert "68 liquids" in " ".join(la.describe("oakley_1").notes)
