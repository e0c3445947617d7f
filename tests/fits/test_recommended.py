"""The recommended surfaces: their answers against CoolProp and handbooks, and the fit itself."""

import csv
import re
import warnings

import CoolProp
import measure_fits
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from handbooks import tabulated
from hypothesis import given
from hypothesis import strategies as st

import liquid_acoustics as la
from liquid_acoustics.dataset.core import Dataset, open_dataset
from liquid_acoustics.fits import stored
from liquid_acoustics.fits.fitting import fit_surface
from liquid_acoustics.fits.observations import observations_of
from liquid_acoustics.storage.cells import Cell


def silent_table(temperatures, pressures):
    return [
        (t, p, row)
        for t in temperatures
        for p in pressures
        for row in la.recommended(t, p).itertuples()
    ]


@pytest.mark.live
def test_no_silent_answer_is_2_percent_from_coolprop_or_for_a_solid_or_vapor():
    fluids = la.liquids().dropna(subset="coolprop_fluid").set_index("liquid_id")["coolprop_fluid"]
    states = silent_table(
        [-30, -10, 5, 20, 25, 28, 37, 55, 75, 95], [None, 0.085, 1, 10, 40, 90, 150]
    )
    checked = [(t, p, row) for t, p, row in states if row.liquid_id in fluids]
    for t, p, row in checked:
        state, kelvin = CoolProp.AbstractState("HEOS", fluids[row.liquid_id]), t + 273.15
        state.update(CoolProp.QT_INPUTS, 0, kelvin)
        if p:
            assert p * 1e6 > state.p(), row
            assert kelvin > state.Ttriple() or "water" in row.liquid_id, row
            state.update(CoolProp.PT_INPUTS, p * 1e6, kelvin)
        assert row.speed_m_s == pytest.approx(state.speed_sound(), rel=0.02), row
        assert row.speed_uncertainty_m_s <= 0.02 * row.speed_m_s
    assert len(checked) > 400


def test_the_targets_for_reach_accuracy_and_coverage(monkeypatch):
    monkeypatch.setattr("sys.argv", ["measure_fits"])
    assert measure_fits.main() == 0


def test_hexane_is_smooth_where_it_spiked_and_near_the_modern_value():
    """Twelve modern papers agree on 1078 m/s at 25 degC."""
    assert abs(la.speed_of_sound("hexane", 25) - 1078) < la.speed_uncertainty("hexane", 25)
    assert np.diff(la.speed_of_sound("hexane", [29.9, 30, 30.1])) == pytest.approx(
        [-0.45] * 2, abs=0.05
    )


def test_a_silent_sweep_has_no_step():
    sweeps = [(np.arange(-30, 110, 0.25), p) for p in (None, 30)]
    sweeps += [(t, np.arange(0.1, 215, 0.25)) for t in (10, 25, 30)]
    for liquid in la.recommended(25)["liquid_id"]:
        for t, p in sweeps:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                speeds = la.speed_of_sound(liquid, t, p, out_of_range="nan")
            if not any(w.category is la.SuspectDataWarning for w in caught):
                assert not (np.abs(np.diff(speeds, 2)) > 5e-4 * speeds[1:-1]).any(), liquid


def test_every_state_of_every_model_is_answered_by_default_with_an_uncertainty():
    for m in la.models().query("quantity == 'speed_of_sound'").itertuples():
        for t, p in (
            (m.temperature_min_c, m.pressure_min_mpa),
            (m.temperature_max_c, m.pressure_max_mpa),
        ):
            for model in (None, m.model_id):
                answer = la.explain(m.liquid_id, t, None if np.isnan(p) else p, model)
                assert 0 < answer.uncertainty_m_s < answer.value, m


@given(st.floats(0.08, 0.11), st.sampled_from(["water", "toluene", "quinoline", "mercury"]))
def test_weather_and_altitude_count_as_ambient(p, liquid):
    assert la.speed_of_sound(liquid, 25, p) == la.speed_of_sound(liquid, 25)
    assert la.attenuation("water", 20, 5, [p])[0] == la.attenuation("water", 20, 5)


@pytest.mark.parametrize("choice", ["raise", "extrapolate"])
@pytest.mark.parametrize(
    ("state", "words"),
    [
        (("p-xylene", 8), "solid.*melts at 13.3"),
        (("cyclohexane", 20, 60), "solid.*K per MPa"),
        (("chloroform", 70), "vapor.*boils at 61.2"),
        (("chloroform", 60, 0.08), "vapor"),
    ],
)
def test_a_solid_or_a_vapor_is_refused_with_the_reason(state, words, choice):
    with pytest.raises(la.OutOfRangeError, match=words):
        la.speed_of_sound(*state, out_of_range=choice)


def test_water_boils_at_altitude():
    assert np.isnan(la.speed_of_sound("water", [90, 99], 0.08, out_of_range="nan")).tolist() == [
        False,
        True,
    ]


def test_the_freezing_rule_is_above_coolprops_melting_line():
    state = CoolProp.AbstractState("HEOS", "CycloHexane")
    for p in (5, 20, 60, 100):
        melting = state.melting_line(CoolProp.iT, CoolProp.iP, p * 1e6) - 273.15
        assert np.isnan(la.speed_of_sound("cyclohexane", melting - 0.1, p, "recommended", "nan"))


def test_beyond_2_percent_it_takes_asking_and_the_warning_states_the_uncertainty():
    state = ("decane", 120)
    with pytest.raises(la.OutOfRangeError, match="within 2%"):
        la.speed_of_sound(*state)
    answer = la.explain(*state, out_of_range="extrapolate")
    with pytest.warns(
        la.ExtrapolationWarning, match=f"{100 * answer.uncertainty_m_s / answer.value:.1f}%"
    ):
        la.speed_of_sound(*state, out_of_range="extrapolate")
    assert (
        abs(answer.value - PropsSI("A", "T", 393.15, "P", 101325, "Decane"))
        < answer.uncertainty_m_s
    )


def test_explain_says_what_was_measured_and_what_was_borrowed():
    answer = la.explain("quinoline", 30, 5)
    assert answer.row_ids == ("n2-20",) and answer.model_id == "recommended"
    assert "Measured: 20 degC; Niemczewski 1976" in str(answer)
    assert "Borrowed: the temperature slope and the rise with pressure" in str(answer)
    assert re.search(r": \d{4} ± \d\d m/s", str(answer))


def test_the_stored_fits_can_be_evaluated_as_the_manual_says(frozen):
    with (frozen / "recommended/surface_terms.csv").open() as file:
        terms = [row for row in csv.DictReader(file) if row["liquid_id"] == "toluene"]
    x, d = 40 - 25, 30 - 0.101325
    i, j, a = (
        np.array([float(r[key]) for r in terms])
        for key in ("temperature_power", "pressure_power", "coefficient")
    )
    powers = x**i * d**j
    base = (a * powers)[j == 0].sum()
    speed = (base**3 + (a * powers)[j > 0].sum()) ** (1 / 3)
    gradient = powers * np.where(j == 0, base**2, 1 / 3) / speed**2
    loadings = np.array([[float(row[f"u{k}"] or 0) for k in range(1, 11)] for row in terms])
    assert la.speed_of_sound("toluene", 40, 30) == pytest.approx(speed)
    assert la.speed_uncertainty("toluene", 40, 30) == pytest.approx(
        np.linalg.norm(gradient @ loadings)
    )


def test_a_release_fits_nothing_at_run_time(frozen, monkeypatch):
    monkeypatch.setattr(stored, "fit_surface", None)
    dataset = Dataset(frozen)
    assert sum(bool(stored.fit_of(dataset, key)) for key in la.liquids()["liquid_id"]) > 100


def speed_fitted(dataset, liquid, t, p=0.101325, own=None):
    return fit_surface(dataset, liquid, stored.stored_borrowing(dataset), own).surface.at(t, p)


def test_papers_with_an_offset_give_their_common_slope_and_an_outlier_barely_pulls(small):
    """The two invented lines are 1380 - 4 T and 1382 - 4 T."""
    dataset = Dataset(small)
    assert [speed_fitted(dataset, "testium", t) for t in (10, 70)] == pytest.approx(
        [1341, 1101], abs=1.5
    )
    wild = dataset.with_cells({Cell("invented_1", "a-03", "speed_m_s"): "1460"})
    assert speed_fitted(wild, "testium", 30) == pytest.approx(1261, abs=1.5)


def test_a_repeated_value_counts_once_and_no_judge_enters_the_fit():
    dataset = open_dataset()
    rows = {cell.row_id for o in observations_of(dataset, "hexane") for cell in o.cells}
    assert len(rows & {"g05-02", "n1-02", "n7-01"}) == len(rows & {"n7m-01", "n8-01"}) == 1
    trimmed = dataset.with_cells({Cell("oakley_1", "o1-50", "usable_pressure_max_mpa"): "5"})
    assert speed_fitted(trimmed.with_rows("witnesses", []), "hexane", 30, 100) == speed_fitted(
        dataset, "hexane", 30, 100
    )


@pytest.mark.parametrize(
    ("liquid", "fluid", "row_id"),
    [
        ("hexane", "Hexane", "o1-51"),
        ("o_xylene", "o-Xylene", "o1-95"),
        ("ethanol", "Ethanol", "o1-39"),
    ],
)
def test_a_row_cut_to_two_terms_alone_gives_the_speed_at_100_mpa(liquid, fluid, row_id):
    own = [o for o in observations_of(open_dataset(), liquid) if o.cells[0].row_id == row_id]
    expected = PropsSI("A", "T", 303.15, "P", 100e6, fluid)
    assert speed_fitted(open_dataset(), liquid, 30, 100, own) == pytest.approx(expected, rel=0.02)


def test_densities_are_within_0_7_percent_of_the_handbooks():
    liquids, checked = la.liquids().dropna(subset="cas").set_index("liquid_id"), 0
    for t in (10, 25, 40):
        table = (
            la.recommended(t)
            .dropna(subset="density_kg_m3")
            .join(liquids[["cas", "molar_mass_g_mol"]], on="liquid_id", how="inner")
        )
        for row in table.itertuples():
            if said := [v for *_, v in tabulated(row.cas, row.molar_mass_g_mol, "density", t)]:
                assert la.density(row.liquid_id, t) == pytest.approx(np.median(said), rel=0.007), (
                    row
                )
                checked += 1
    assert checked > 100


def test_waters_density_impedance_and_slopes_match_iapws_95():
    t = np.linspace(0.1, 99.9, 30)
    density, speed = (PropsSI(key, "T", t + 273.15, "P", 101325, "Water") for key in "DA")
    np.testing.assert_allclose(la.density("water", t), density, atol=0.015)
    np.testing.assert_allclose(la.impedance("water", t), density * speed, rtol=2e-4)
    row = la.recommended(25).set_index("liquid_id").loc["water"]
    at = [
        PropsSI("A", "T", k, "P", p, "Water")
        for k, p in ((298.15, 1e5), (298.16, 1e5), (298.15, 2e5))
    ]
    assert row["dc_dt_m_s_k"] == pytest.approx((at[1] - at[0]) * 100, rel=0.01)
    assert row["dc_dp_m_s_mpa"] == pytest.approx((at[2] - at[0]) * 10, rel=0.02)


def test_a_suspect_density_warns_and_a_missing_one_is_refused():
    with pytest.warns(la.SuspectDataWarning, match="crc_2014"):
        assert la.density("1-bromooctane", 20) == 1166
    with pytest.raises(la.OutOfRangeError, match="no density"):
        la.impedance("acetone", 20)


@given(
    st.sampled_from(["o1-03", "o1-21", "o1-50", "o1-75"]),
    st.sampled_from(["a1", "a2", "a3"]),
    st.floats(-9999, 9999).map("{:.4f}".format),
)
def test_a_wild_coefficient_gives_a_fit_or_an_error_that_names_the_rows(row_id, column, text):
    dataset = open_dataset().with_cells({Cell("oakley_1", row_id, column): text})
    (liquid,) = (row["liquid_id"] for row in dataset.records("oakley_1") if row["row_id"] == row_id)
    try:
        assert np.isfinite(stored.fit_of(dataset, liquid)[0].surface.at(25, 1))
    except la.DataError as error:
        assert row_id in str(error)
