import pytest

import liquid_acoustics as la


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


@pytest.mark.parametrize(
    ("arguments", "words"), [((38.5, 21.78, 0), "positive"), ((38, [21.78], 0.7), "NumPy array")]
)
def test_likely_mistakes_are_named(arguments, words):
    with pytest.raises(la.InputError, match=words):
        la.estimates.speed(*arguments)
