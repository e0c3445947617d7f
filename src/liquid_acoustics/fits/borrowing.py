"""What the other liquids say of one that lacks a slope, a pressure term or an expansivity."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from liquid_acoustics.dataset.core import Record
from liquid_acoustics.physics.formulas import atom_counts
from liquid_acoustics.physics.units import ZERO_CELSIUS_K

# A lender is a liquid whose own data fixes a trait. One this many standard deviations from
# the line keeps only a little of its weight.
_OUTLIER, _DOUBT = 5, 0.01

Features = dict[str, float]
Estimate = tuple[float, float]
"""A value and its standard deviation."""


@dataclass(frozen=True)
class Line:
    """A trait as a straight line in some features."""

    mean: float
    scatter: float
    lenders: int
    features: Mapping[str, tuple[float, float, float]]
    """Each one's coefficient, and its mean and standard deviation among the lenders."""

    def predict(self, features: Features) -> Estimate:
        """A liquid unlike the lenders gets a wider estimate."""
        steps = [(b, features[name] - mean, sd) for name, (b, mean, sd) in self.features.items()]
        leverage = sum((step / sd) ** 2 for _, step, sd in steps) / self.lenders
        value = self.mean + sum(b * step for b, step, _ in steps)
        return value, self.scatter * math.sqrt(1 + leverage)


Borrowing = Mapping[tuple[str, str], Line]
"""For each trait, a `full` line and a `plain` one for liquids whose features are not known."""


def predict(borrowing: Borrowing, trait: str, features: Features) -> Estimate:
    full = borrowing[trait, "full"]
    usable = full.features.keys() <= features.keys()
    return (full if usable else borrowing[trait, "plain"]).predict(features)


def can_borrow(liquid: Record) -> bool:
    """Only organic liquids resemble each other enough."""
    return (
        liquid["kind"] == "polymer"
        or liquid["family"] == "oil"
        or "C" in atom_counts(liquid["formula"] or "")
    )


def features_of(liquid: Record, speed: float | None = None) -> Features:
    mass, atoms = liquid["molar_mass_g_mol"], atom_counts(liquid["formula"] or "").total()
    boiling = liquid["boiling_point_c"]
    positive = {
        "speed": speed and abs(speed),
        "molar_mass": mass,
        "mass_per_atom": mass and atoms and mass / atoms,
        "boiling_point": None if boiling is None else boiling + ZERO_CELSIUS_K,
    }
    logarithms = {name: math.log(value) for name, value in positive.items() if value}
    return logarithms | {"alcohol": float(liquid["family"] == "alcohol")}


def regress(lenders: list[tuple[Features, Estimate]], names: list[str], least: float) -> Line:
    """A weighted line. Its scatter is how far it misses a lender that it was fitted without."""
    complete = [lender for lender in lenders if lender[0].keys() >= set(names)]
    names = [name for name in names if len({features[name] for features, _ in complete}) > 1]
    lenders, names = (complete, names) if len(complete) >= 2 * len(names) + 2 else (lenders, [])
    x = np.array([[features[name] for name in names] for features, _ in lenders])
    y, noise = np.array([estimate for _, estimate in lenders]).T
    design, scatter = np.column_stack([np.ones(y.size), x - x.mean(axis=0)]), least
    trust = np.ones(y.size)
    for _ in range(10):
        weights = trust / (scatter**2 + noise**2)
        solver = np.linalg.pinv(design * np.sqrt(weights)[:, None]) * np.sqrt(weights)
        mean, *slopes = solver @ y
        free = np.maximum(1 - np.diag(design @ solver), 0.1)
        unseen = (y - design @ solver @ y) / free
        trust = (np.abs(y - design @ solver @ y) < _OUTLIER * np.hypot(least, noise)) + _DOUBT
        excess = np.average(unseen**2 - noise**2, weights=weights**2)
        scatter = math.sqrt(max(excess, least**2))
    fitted = zip(slopes, x.mean(axis=0), x.std(axis=0), strict=True)
    return Line(mean, scatter, y.size, dict(zip(names, fitted, strict=True)))
