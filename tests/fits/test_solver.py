"""The solver, on invented papers."""

import measure_fits
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from liquid_acoustics.dataset.core import open_dataset
from liquid_acoustics.fits.errors import Evidence
from liquid_acoustics.fits.fitting import error_model, first_guess, fit_surface
from liquid_acoustics.fits.observations import observations_of, point_observation
from liquid_acoustics.fits.solver import Solution
from liquid_acoustics.fits.stored import stored_borrowing

pytestmark = pytest.mark.newest
AMBIENT = 0.101325


def paper(name, speed, slope=-4.0, temperatures=(15, 25, 35), **more):
    return [
        point_observation(name, "measured", t, AMBIENT, speed + slope * (t - 25), **more)
        for t in temperatures
    ]


def fitted(*papers, liquid="toluene", t=25):
    dataset, own = open_dataset(), [o for values in papers for o in values]
    surface = fit_surface(dataset, liquid, stored_borrowing(dataset), own).surface
    return surface.at(t, AMBIENT), surface.uncertainty(t, AMBIENT)


def test_one_step_equals_least_squares_with_the_full_covariance_matrix():
    own = paper("a", 1300) + paper("b", 1304, -4.2, (20, 40, 60, 70)) + paper("c", 1297, -3.9)
    start = first_guess(open_dataset(), own, [(0, 0), (1, 0)])
    start = start.with_coefficients(np.array([1300.0, -4.0]))
    evidence, spread = Evidence(own, error_model(open_dataset())), np.array([100.0, 1.0])
    found = Solution(
        evidence, start, lambda _: (start.coefficients, spread), np.ones((3, 3)), np.ones(len(own))
    )
    shared, scatter = evidence.errors(start)
    same_paper = evidence.source[:, None] == evidence.source
    weights = np.linalg.inv(same_paper * (shared @ shared.T) + np.diag(scatter**2))
    design = np.column_stack([np.ones(len(own)), evidence.t - 25])
    covariance = np.linalg.inv(design.T @ weights @ design + np.diag(spread**-2))
    step = covariance @ design.T @ weights @ (evidence.values - design @ start.coefficients)
    np.testing.assert_allclose(found.coefficients, start.coefficients + step)
    np.testing.assert_allclose(found.covariance, covariance, rtol=1e-6)


@settings(max_examples=15)
@given(st.lists(st.floats(1250, 1450), min_size=2, max_size=4), st.randoms())
def test_neither_the_order_nor_the_names_of_papers_matter(speeds, random):
    first = fitted(*(paper(f"p{i}", speed) for i, speed in enumerate(speeds)))
    random.shuffle(speeds)
    again = fitted(*(paper(f"p{i}", speed)[::-1] for i, speed in enumerate(speeds)))
    assert again == pytest.approx(first, rel=1e-3)


@pytest.mark.parametrize("other", [1320, 1340, 1430])
def test_the_interval_of_two_papers_in_conflict_holds_both(other):
    value, interval = fitted(paper("a", 1300), paper("b", other))
    assert value - interval < 1300 and other < value + interval


def test_a_paper_that_stands_apart_from_several_loses_its_pull():
    agreeing = [paper(name, speed) for name, speed in zip("abcd", (1299, 1300, 1300, 1301), strict=True)]
    value, interval = fitted(*agreeing, paper("e", 1430))
    assert value == pytest.approx(1300, abs=1) and interval < 10


def test_many_papers_against_an_equation_widen_the_interval():
    equation = [o for o in observations_of(open_dataset(), "ethanol") if o.kind == "equation"]
    value, interval = fitted(equation, liquid="ethanol")
    others = (paper(f"p{i}", value * 1.008, -3.4) for i in range(20))
    assert fitted(equation, *others, liquid="ethanol")[1] > interval


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("slope", [-1.0, -2.8, -6.0])
def test_a_measured_slope_overrules_a_borrowed_one(slope, count):
    papers = (paper(f"p{i}", 1300, slope, range(15, 56, 10)) for i in range(count))
    assert fitted(*papers, t=55)[0] == pytest.approx(1300 + 30 * slope, abs=1.5)


def test_a_rows_own_uncertainty_counts_down_to_a_floor():
    plain, tiny, wide = (fitted(paper("a", 1300, uncertainty=u))[1] for u in (0, 0.001, 25))
    assert tiny == pytest.approx(plain) and plain < 25 <= wide
    assert fitted(paper("a", 1300), paper("b", 1310, uncertainty=40))[0] < 1301


def test_a_flagged_measurement_enters_with_less_weight():
    assert 1300 < fitted(paper("a", 1300), paper("b", 1306, is_flagged=True))[0] < 1302


@pytest.mark.parametrize("papers", [1, 2])
def test_the_interval_holds_the_truth_95_times_in_100(papers):
    """With 150 trials, the count has a standard deviation of under 2%."""
    assert 0.91 < measure_fits.simulated(open_dataset(), papers, 150) < 0.995
