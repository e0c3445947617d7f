import numpy as np
import pytest
from matplotlib.figure import Figure

import liquid_acoustics as la


def lines(*arguments, **options):
    ax = Figure().subplots()
    assert la.plot(*arguments, **options, ax=ax) is ax
    return {line.get_label(): line for line in ax.lines}


def test_every_liquid_with_a_speed_shows_something():
    with_speed = set(la.measurements(quantity="speed")["liquid_id"])
    for liquid in la.liquids()["liquid_id"]:
        assert bool(lines(liquid)) == (liquid in with_speed), liquid


def test_every_liquid_with_an_attenuation_shows_it():
    for liquid in la.measurements(quantity="attenuation")["liquid_id"].unique():
        assert lines(liquid, "attenuation"), liquid


def test_curves_stay_in_range_and_suspect_points_stand_apart():
    drawn = lines("ethanol")
    assert drawn["Wilson and Bradley 1964, equation"].get_xdata()[[0, -1]].tolist() == [0, 58]
    assert np.round(drawn["suspect"].get_ydata()).tolist() == [1210]
    assert list(drawn["Niemczewski 1976"].get_ydata()) == [1159]


def test_attenuation_is_drawn_in_the_unit_on_the_axis():
    ax = la.plot("water", "attenuation")
    assert "10^{-15}" in ax.get_ylabel() and "°C" in ax.get_xlabel()
    assert ax.lines[0].get_ydata()[0] == pytest.approx(56.9)


def test_nothing_to_plot_is_an_error():
    with pytest.raises(la.OutOfRangeError, match="no attenuation"):
        la.plot("quinoline", "attenuation")
    with pytest.raises(la.OutOfRangeError, match="Nothing to plot"):
        la.plot("quinoline", pressure_mpa=500)
    with pytest.raises(la.InputError, match="against"):
        la.plot("water", against="salinity")


def test_the_recommended_curve_has_its_band_and_the_legend_names_papers():
    ax = la.plot("hexane")
    assert not any("_" in text.get_text() for text in ax.get_legend().get_texts())
    x, y = ax.lines[0].get_data()
    np.testing.assert_allclose(y, la.speed_of_sound("hexane", x))
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(
        y[0] + la.speed_uncertainty("hexane", x[0])
    )


def test_deviations_pull_waters_sources_apart():
    """Smith and Lawson have 1403 m/s at 0 degC, and Bilaniuk and Wong 1402.387."""
    drawn = lines("water", deviation=True)
    assert drawn["Smith and Lawson 1954"].get_ydata()[0] == pytest.approx(
        100 * (1403 / 1402.387 - 1), abs=1e-4
    )
