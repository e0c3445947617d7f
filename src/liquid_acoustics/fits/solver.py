"""Fit one surface to a liquid's observations, by generalized least squares.

Errors are normal, and shared only within a paper, so the work grows in step with the rows. Where
the evidence shows an error to be larger than assumed, it is widened:

- All papers' errors widen together until two thirds of the papers agree. That excess does not
  average out over the papers, so an unsettled conflict stays in the interval.
- A paper or value that still stands apart widens alone, and so loses its pull.
- So does what was borrowed from other liquids, and faster, since the liquid's own data knows best.
- An equation or an evaluation stands for many measurements, so the interval still reaches it.
"""

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from liquid_acoustics.errors import DataError, Problem
from liquid_acoustics.fits.errors import SHARED, ErrorModel, Evidence
from liquid_acoustics.fits.observations import Observation
from liquid_acoustics.fits.surface import Surface
from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.storage.cells import row_ids_of

Prior = Callable[[Floats], tuple[Floats, Floats]]
"""From the coefficients so far, their expected values and standard deviations."""

_ROUNDS = 80
# An error that has grown this much pulls no more, and the arithmetic stays sound.
_WIDEST = 1e4
# A step of this many standard deviations changes no digit that is shown.
_SETTLED = 1e-3
# The share of normal errors that lie within one standard deviation.
_WITHIN_ONE = 2 / 3
# An error of which the other evidence can see less than this share is not blamed in full.
_LEAST_SEEN = 0.25


class HeldOut(NamedTuple):
    """An observation beside what the other papers predict for it."""

    observation: Observation
    predicted: Floats
    spread: Floats
    """The standard deviation of each miss, from the errors of both sides."""


class Solution:
    """One linear step from `surface`, with each error widened by the given factor."""

    def __init__(
        self, evidence: Evidence, surface: Surface, prior: Prior, wide: Floats, wide_rows: Floats
    ) -> None:
        self.evidence, source = evidence, evidence.source
        self.loosened: Floats | float = 1.0
        predicted, jacobian = evidence.linearized(surface)
        self._shared, self._scatter = evidence.errors(surface)
        expected, self._spread = prior(surface.coefficients)
        # In units of the prior's spread, the normal equations are well conditioned.
        self._design = jacobian * self._spread
        self._at_prior = predicted + jacobian @ (expected - surface.coefficients)
        deviation = (self._scatter * wide_rows)[:, None]
        shared = self._shared / deviation
        shared[:, : len(SHARED)] *= wide[source]
        both = np.column_stack([self._design, evidence.values - self._at_prior]) / deviation

        def products(left: Floats, right: Floats) -> Floats:
            return evidence.by_source(left[:, :, None] * right[:, None, :])

        # Each paper's shared errors are solved for and taken out, one small matrix at a time.
        inner = np.linalg.inv(np.eye(shared.shape[1]) + products(shared, shared))
        taken = inner @ products(shared, both)
        left = both - np.einsum("nk,nkm->nm", shared, taken[source])
        self._normals = products(left, left) + taken.transpose(0, 2, 1) @ taken
        step, covariance = _solved(self._normals.sum(axis=0))
        self.coefficients = expected + self._spread * step
        self.covariance = covariance * np.outer(self._spread, self._spread)

        residual, pulls = np.append(-step, 1), taken[:, :, :-1]
        unseen = np.einsum("gkk->gk", inner + pulls @ covariance @ pulls.transpose(0, 2, 1))
        found = (taken @ residual) / np.sqrt(np.maximum(1 - unseen, _LEAST_SEEN))
        # How large each error proves to be, in units of its assumed size.
        self.sizes = np.abs(found[:, : len(SHARED)]) * wide
        seen = np.maximum(1 - np.diag(covariance), _LEAST_SEEN)
        self.prior_sizes = np.abs(step) / np.sqrt(seen)
        self.row_sizes = np.abs(left @ residual) * wide_rows
        self.assumed = np.maximum.reduceat(np.abs(self._shared), evidence.starts)[:, : len(SHARED)]

    def held_out(self) -> Iterator[HeldOut]:
        """Each paper left out in turn, with the errors of the others as this fit found them.

        What was borrowed holds in full, since it may be the paper left out that loosened it.
        """
        evidence = self.evidence
        papers, paper_of = np.unique(evidence.papers, return_inverse=True)
        own = np.zeros((papers.size, *self._normals.shape[1:]))
        np.add.at(own, paper_of, self._normals)
        steps, covariances = _solved(own.sum(axis=0) - own, self.loosened)
        paper, design = paper_of[evidence.source], self._design
        predicted = self._at_prior + np.einsum("nm,nm->n", design, steps[paper])
        variance = np.einsum("nm,nmk,nk->n", design, covariances[paper], design)
        spread = np.sqrt(np.abs(variance) + (self._shared**2).sum(axis=1) + self._scatter**2)
        for o, end in zip(evidence.observations, np.cumsum(evidence.counts), strict=True):
            rows = slice(end - o.values.size, end)
            yield HeldOut(o, predicted[rows], spread[rows])


def _solved(normals: Floats, prior_weight: Floats | float = 1.0) -> tuple[Floats, Floats]:
    """The step and its covariance, from normal equations whose last column is the right side."""
    covariance = np.linalg.inv(
        np.eye(normals.shape[-1] - 1) * prior_weight**2 + normals[..., :-1, :-1]
    )
    return (covariance @ normals[..., :-1, -1:])[..., 0], np.asarray(covariance, float)


def solve(
    observations: list[Observation], start: Surface, prior: Prior, model: ErrorModel
) -> Solution:
    with (
        contextlib.suppress(ArithmeticError, np.linalg.LinAlgError),
        np.errstate(all="raise", under="ignore"),
    ):
        solution = _iterate(Evidence(observations, model), start, prior, model)
        np.linalg.cholesky(solution.covariance)
        if solution.coefficients[0] > 0:
            return solution
    rows = row_ids_of(observations)
    message = f"no surface fits rows {', '.join(rows)}; one is far off, so correct or flag it"
    raise DataError([Problem("recommended", message)])


def _iterate(evidence: Evidence, surface: Surface, prior: Prior, model: ErrorModel) -> Solution:
    wide, wide_rows = np.ones((evidence.starts.size, len(SHARED))), np.ones(evidence.values.size)
    # An evaluation has had its outliers removed, so it stands as it is; failing one, an equation.
    can_widen = ~(
        evidence.is_evaluated if evidence.is_evaluated.any() else evidence.stands_for_many
    )
    loose = np.ones(surface.coefficients.size)
    is_bend = np.sum(surface.terms, axis=1) > 1
    apart = np.where(is_bend, model.widening["bend_apart"], model.widening["paper_apart"])

    def loosened(coefficients: Floats) -> tuple[Floats, Floats]:
        expected, spread = prior(coefficients)
        return expected, spread * loose

    for round_number in range(_ROUNDS):
        solution = Solution(evidence, surface, loosened, wide, wide_rows)
        solution.loosened = loose
        moved = np.abs(solution.coefficients - surface.coefficients)
        surface = surface.with_coefficients(solution.coefficients)
        together, offset = _common_widening(solution)
        wanted = np.maximum(together, solution.sizes / model.widening["paper_apart"])
        wanted = np.where(can_widen[:, None], np.minimum(wanted, _WIDEST), 1)
        wanted_rows = np.clip(solution.row_sizes / model.widening["value_apart"], 1, _WIDEST)
        looser = np.clip(loose * solution.prior_sizes / apart, 1, _WIDEST)
        steady = np.allclose(wanted, wide, rtol=_SETTLED) and np.allclose(looser, loose, _SETTLED)
        if steady and (moved <= _SETTLED * np.sqrt(np.diag(solution.covariance))).all():
            break
        # The first rounds only find the curve. Half steps keep the later ones from swinging.
        if round_number > 1:
            loose = looser
        if round_number > 3:
            wide, wide_rows = np.sqrt(wide * wanted), wanted_rows
    solution.covariance[0, 0] += (together[0] ** 2 - 1) * offset**2 / 2 + _overruled(
        solution, model
    )
    return solution


def _common_widening(solution: Solution) -> tuple[Floats, float]:
    """For each shared error, the factor that takes in most papers; and the best one's offset."""
    votes = solution.evidence.votes[:, None] * (solution.assumed > 0)
    order = np.argsort(np.where(votes > 0, solution.sizes, np.inf), axis=0)
    counted = np.take_along_axis(votes, order, axis=0).cumsum(axis=0)
    columns = np.arange(len(SHARED))
    deciding = order[(counted >= _WITHIN_ONE * counted[-1]).argmax(axis=0), columns]
    offsets = solution.assumed[votes[:, 0] > 0, 0]
    return np.clip(solution.sizes[deciding, columns], 1, _WIDEST), min(offsets, default=0.0)


def _overruled(solution: Solution, model: ErrorModel) -> float:
    """The variance that takes in the furthest equation or evaluation, beyond its own interval."""
    weighty = solution.evidence.stands_for_many
    excess = (solution.sizes[weighty, 0] / model.coverage_factor) ** 2 - 1
    return float(np.max(excess * solution.assumed[weighty, 0] ** 2, initial=0))
