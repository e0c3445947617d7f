"""What is not a liquid, or not well known, never comes without a word."""

import numpy as np
import pytest
from asking import FUNCTIONS, MODELLED, ask, resolvers, sweep
from CoolProp.CoolProp import PropsSI

import liquid_acoustics as la
from liquid_acoustics.answers.resolver import resolver_for
from liquid_acoustics.answers.rules import Status
from liquid_acoustics.dataset.core import assumptions

pytestmark = pytest.mark.live


@pytest.mark.parametrize("extrapolate", [False, True])
@pytest.mark.parametrize("quantity", MODELLED)
def test_every_solid_and_every_vapor_is_called_one(quantity, extrapolate):
    wrong = []
    for resolver, _ in resolvers(quantity, extrapolate):
        liquid = resolver.liquid
        # The sources' "ambient" goes down to 1 kgf/cm^2, which is worth a kelvin of boiling point.
        for status, point, offsets, p in (
            (Status.SOLID, liquid["melting_point_c"], (-0.1, -12), None),
            (Status.VAPOR, liquid["boiling_point_c"], (2, 12, 300), 0.101325),
        ):
            for offset in () if point is None else offsets:
                found = resolver.resolve(resolver.state(point + offset, p)).status
                wrong += [(liquid["name"], offset, found)] * (found != status)
    assert not wrong


@pytest.mark.parametrize("choice", ["raise", "extrapolate"])
@pytest.mark.parametrize("quantity", FUNCTIONS)
def test_the_error_or_the_warning_names_the_phase(quantity, choice):
    for liquid, t, word in (
        ("water", -2, "solid"),
        ("water", 103, "vapor"),
        ("benzene", 2, "solid"),
        ("toluene", 500, "vapor"),
    ):
        assert word in ask(quantity, liquid, t, None, choice).words
    if quantity != "nonlinearity":
        assert "solid" in ask(quantity, "sea water", -25, None, choice).words


def test_heavy_water_warns_below_its_melting_point_though_its_equation_goes_on():
    with pytest.warns(la.ExtrapolationWarning, match="solid.*melts at 3.8"):
        la.speed_of_sound("heavy water", 2)


def test_nothing_is_a_liquid_above_its_critical_point():
    for resolver, _ in resolvers("speed_of_sound", extrapolate=True):
        if resolver.liquid["liquefied_gas"] and (fluid := resolver.liquid["coolprop_fluid"]):
            state = (resolver.liquid["name"], PropsSI("Tcrit", fluid) - 273.15 + 0.1, None)
            found = ask("speed_of_sound", *state, "extrapolate")
            assert found.value is None and "critical temperature" in found.words, state


@pytest.mark.parametrize("quantity", MODELLED)
def test_every_answer_beyond_the_limit_warns_whether_or_not_its_model_is_named(quantity):
    unwarned, doubted = [], 0
    for default, models in resolvers(quantity):
        dataset, liquid_id = default.dataset, default.liquid["liquid_id"]
        limit = assumptions(dataset)["warn_above_percent"][quantity] / 100 * (1 + 1e-6)
        for name, model in ((None, models[0]), *((model.model_id, model) for model in models)):
            resolver = resolver_for(dataset, liquid_id, quantity, name, name is None)
            t, p, _ = model.grid(5)
            t, p = np.r_[t, t - 20, t + 20], np.tile(p, 3) if model.pressure_mpa else None
            shares = sweep(resolver, t, p, uncertainty=True) / sweep(resolver, t, p)
            for at in np.flatnonzero(shares > limit):
                state = resolver.state(t[at], None if p is None else p[at])
                unwarned += [(liquid_id, name, state)] * (
                    resolver.resolve(state).status == Status.FINE
                )
                doubted += 1
    assert not unwarned and doubted
