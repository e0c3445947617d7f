import dataclasses
import math

import pytest
from asking import FUNCTIONS
from scipy import constants

import liquid_acoustics as la

MPA_PER_PSI = constants.psi / 1e6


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


def test_reports_render_in_a_notebook_with_data_text_as_text():
    about = dataclasses.replace(la.describe("3e-20"), notes=("<script>",))
    assert "<table>" in about._repr_html_() and "&lt;script&gt;" in about._repr_html_()
    assert "Borrowed" in la.explain("quinoline", 25)._repr_html_()


@pytest.mark.newest
@pytest.mark.parametrize("quantity", FUNCTIONS)
def test_each_quantity_is_explained_and_cited(quantity):
    answer = la.explain("ethanol", 25, quantity=quantity)
    per_unit = 1e12 if quantity.startswith("attenuation") else 1
    assert answer.value * per_unit == pytest.approx(FUNCTIONS[quantity]("ethanol", 25))
    assert answer.status == "fine" and 0 < answer.interval < answer.value
    assert "±" in answer.heading() and "None" not in str(answer) and answer.evidence
    cited = la.cite(answer, "text")
    assert answer.references and all(text in cited for text in answer.references.values())


@pytest.mark.newest
def test_a_bulk_modulus_has_the_uncertainties_and_the_sources_of_both_factors():
    density, speed, both = (
        la.explain("toluene", 25, quantity=name) for name in ("density", "speed", "bulk modulus")
    )
    share = math.hypot(density.interval / density.value, 2 * speed.interval / speed.value)
    assert both.interval == pytest.approx(share * both.value)
    assert both.references == density.references | speed.references


@pytest.mark.newest
def test_an_explanation_of_sea_water_takes_salinity_ph_and_frequency():
    state = {"frequency_mhz": 0.038, "salinity_g_kg": 33, "ph": 7.8}
    answer = la.explain("sea water", 10, quantity="attenuation", **state)
    assert answer.value * 38e3**2 == pytest.approx(la.attenuation("sea water", 10, **state))
    assert "33 g/kg, pH 7.8, 0.038 MHz" in answer.state and "Francois" in la.cite(answer)


@pytest.mark.newest
@pytest.mark.parametrize("quantity", FUNCTIONS)
def test_with_nan_a_refused_state_is_explained_and_not_raised(quantity):
    answer = la.explain("water", 150, out_of_range="nan", quantity=quantity)
    assert math.isnan(answer.value) and answer.status == "vapor"
    assert "no value" in answer.heading() and "boils at 100" in answer._repr_html_()
    assert la.cite(answer) == la.cite()
    with pytest.raises(la.OutOfRangeError):
        la.explain("water", 150, quantity=quantity)


def test_one_correction_of_several_cells_is_named_once():
    answer = la.explain("acetone", 25)
    reasons = [line["evidence"] for line in answer.corrections]
    printed = " ".join(answer.sections()["Corrections"])
    assert len(set(reasons)) < len(reasons)
    assert all(printed.count(reason) == 1 for reason in reasons)


def test_a_quantity_that_is_only_listed_points_to_the_measurements():
    with pytest.raises(la.InputError, match="measurements"):
        la.explain("ethanol", 20, quantity="surface_tension")
