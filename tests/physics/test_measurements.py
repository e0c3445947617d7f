import pytest
from scipy import constants

import liquid_acoustics as la


def value(liquid, row_id, quantity="speed_of_sound"):
    return la.measurements(liquid, quantity).set_index("row_id").loc[row_id]


def test_conversions_agree_with_scipy():
    assert value("ethanol", "g18-10").pressure_mpa == pytest.approx(
        2000 * constants.psi / 1e6, 1e-14
    )
    assert value("water", "sl-19", "speed").pressure_mpa.iloc[0] == pytest.approx(
        1039 * constants.kgf / 100, 1e-14
    )
    assert value("helium", "g02-03").pressure_mpa == pytest.approx(
        2.47 * constants.atm / 1e6, 1e-14
    )
    assert value("argon", "g03-01").temperature_c == -187.95
    assert value("seawater", "g25-01").salinity_g_kg == 33
    assert value("water", "g23-05", "attenuation").value == 25.3e-15
    assert value("mercury", "n6-03", "density").value == 13546.2
    assert value("mercury", "n6-03", "surface_tension").value == 0.475


def test_pressures_are_not_passed_off_as_stated():
    frame = la.measurements().set_index("row_id")
    assert frame.query("pressure_basis in ('vapor', 'unstated')")["pressure_mpa"].isna().all()
    assert set(frame.loc[["g03-01", "g02-01"], "pressure_basis"]) == {"vapor"}
    assert set(frame.loc["n1-01", "pressure_basis"]) == {"unstated"}
    assert frame.loc["g14-01", "pressure_mpa"] == constants.atm / 1e6


def test_a_flag_does_not_taint_the_other_quantities_of_its_row():
    quality = (
        la.measurements("pentane").query("row_id == 'g11-01'").set_index("quantity")["quality"]
    )
    assert quality.to_dict() == {"speed_of_sound": "suspect", "attenuation_over_f2": "ok"}


def test_calculated_values_are_marked():
    origins = la.measurements("water").query("row_id in ('sl-01', 'g21-01', 'g22-01')")
    assert list(origins["origin"]) == ["calculated", "measured", "measured", "calculated"]


def test_every_quantity_cell_is_a_measurement():
    prefixes = ("speed_m_s", "speed_observed", "speed_calculated", "attenuation_over_f2")
    cells = 0
    for table_id in la.tables()["table_id"]:
        frame = la.load(table_id)
        columns = [c for c in frame if c.startswith((*prefixes, "density_g", "surface_tension"))]
        cells += frame[columns].count().sum()
    assert len(la.measurements().query("table_id != 'oakley_1'")) == cells


def test_an_empty_result_keeps_its_columns():
    assert la.measurements("quinoline", "attenuation").dtypes.equals(la.measurements().dtypes)
