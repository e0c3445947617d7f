"""What is expected of a surface's coefficients before the liquid's own data is seen."""

import math
from collections.abc import Callable

import numpy as np

from liquid_acoustics.fits.borrowing import Borrowing, Estimate
from liquid_acoustics.fits.observations import Observation
from liquid_acoustics.fits.solver import Prior
from liquid_acoustics.fits.surface import Powers
from liquid_acoustics.physics.polynomial import Floats

# A trait is a property that liquids can borrow from each other. Each of these fixes one
# coefficient after the first, given those before it. The rise is that with pressure.
TRAITS: dict[str, Powers] = {
    "slope": (1, 0),
    "curvature": (2, 0),
    "rise": (0, 1),
    "rise_slope": (1, 1),
    "rise_curvature": (0, 2),
}
ORGANIC_TERMS = [(0, 0), *TRAITS.values()]
AMBIENT_TERMS = [powers for powers in ORGANIC_TERMS if not powers[1]]
# Pressure can double a speed, so a term of its cube may be many times the cube itself.
_MOST_CUBES = 10


def ratio_scales(c: float, slope: float, rise: float) -> dict[str, float]:
    """What multiplies each trait that is a ratio, to give its coefficient."""
    return {"curvature": -slope, "rise_slope": rise, "rise_curvature": rise**2 / c**3}


def trait_prior(estimate: Callable[[str, float], Estimate]) -> Prior:
    """The slope is -exp(trait) and the rise's K is 3 c^2 exp(trait); the others are ratios."""

    def prior(coefficients: Floats) -> tuple[Floats, Floats]:
        c = float(coefficients[0])
        found = {}
        for trait, factor in (("slope", -1.0), ("rise", 3 * c * c)):
            value, spread = estimate(trait, c)
            found[trait] = (factor * math.exp(value), abs(factor) * math.exp(value) * spread)
        for trait, scale in ratio_scales(c, found["slope"][0], found["rise"][0]).items():
            value, spread = estimate(trait, c)
            found[trait] = (scale * value, scale * spread)
        expected, spreads = np.array([(c, c), *(found[trait] for trait in TRAITS)]).T
        return expected, spreads

    return prior


def own_prior(terms: list[Powers], own: list[Observation], borrowing: Borrowing) -> Prior:
    """Nothing is expected of any term but that it does not outgrow the speed over the data."""
    k, mpa = (
        float(np.ptp(np.concatenate(axis))) or 1.0
        for axis in zip(*((o.t, o.p) for o in own), strict=True)
    )

    def prior(coefficients: Floats) -> tuple[Floats, Floats]:
        c = float(coefficients[0])
        spreads = np.array([(_MOST_CUBES * c**3 if j else c) / k**i / mpa**j for i, j in terms])
        if terms == AMBIENT_TERMS:
            # One slope gives no curvature. Allow it as much, either way, as other liquids have.
            line = borrowing["curvature", "plain"]
            size = abs(coefficients[1]) or c / k
            spreads[terms.index(TRAITS["curvature"])] = size * math.hypot(line.mean, line.scatter)
        return np.where(np.arange(len(terms)), 0.0, c), spreads

    return prior
