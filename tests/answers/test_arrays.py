"""A state has the same answer alone, in an array, and in its explanation."""

import math

import numpy as np
import pytest
from asking import FUNCTIONS, ask
from hypothesis import given, settings
from hypothesis import strategies as st

import liquid_acoustics as la
from liquid_acoustics.physics.polynomial import BLOCK_SIZE

pytestmark = pytest.mark.newest
liquids = st.sampled_from(["water", "ethanol", "hexane", "CCl4", "seawater", "R-22", "quinoline"])
temperatures = st.sampled_from([0, 20, 25, 30, 40, math.nan]) | st.floats(-10, 130)
pressures = st.sampled_from([0.1, 0.101325, 42.6589275, 60, math.nan]) | st.floats(0, 250)
states = st.lists(st.tuples(temperatures, pressures), min_size=1, max_size=8)


@pytest.mark.parametrize("quantity", FUNCTIONS)
@settings(max_examples=40)
@given(liquids, states, st.booleans(), st.sampled_from(["nan", "extrapolate"]))
def test_a_point_does_not_depend_on_its_neighbours(quantity, liquid, states, has_pressure, choice):
    has_pressure &= quantity in ("speed_of_sound", "attenuation_over_f2")
    alone = {
        (t, p): ask(quantity, liquid, t, p if has_pressure else None, choice) for t, p in states
    }
    answered = {state: found for state, found in alone.items() if found.value is not None}
    t, p = np.reshape(list(answered), (-1, 2)).T
    together = ask(quantity, liquid, t, p if has_pressure else None, choice)
    np.testing.assert_array_equal(together.value, [found.value for found in answered.values()])
    assert together.classes == set().union(*(found.classes for found in answered.values()))


@given(liquids, st.floats(-10, 130), st.none() | st.floats(0, 250))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_explanation_has_the_value_and_the_uncertainty_of_an_array(liquid, t, p):
    speed = la.explain(liquid, t, p, out_of_range="nan")
    functions = (la.speed_of_sound, la.speed_uncertainty)
    found = [function(liquid, [t], p, out_of_range="nan")[0] for function in functions]
    np.testing.assert_allclose(found, [speed.value, speed.uncertainty_m_s], rtol=1e-12)
    loss = la.explain(liquid, t, p, None, "nan", quantity="attenuation", frequency_mhz=2)
    functions = (la.attenuation, la.attenuation_uncertainty)
    found = [function(liquid, [t], 2, p, out_of_range="nan")[0] / 2e6**2 for function in functions]
    np.testing.assert_allclose(found, [loss.value, loss.interval], rtol=1e-12)


def test_blocks_and_memory_layout_do_not_change_the_answer():
    generator = np.random.default_rng(3)
    t = generator.uniform(16, 90, (BLOCK_SIZE + 11, 3))
    p = generator.choice([0.1, 30, 80], t.shape)
    found = la.speed_of_sound("water", np.asfortranarray(t), p)
    for index in generator.integers(0, t.size, 200):
        assert found.flat[index] == la.speed_of_sound("water", t.flat[index], p.flat[index])
