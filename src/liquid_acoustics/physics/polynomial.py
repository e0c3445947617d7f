"""Polynomials in temperature and pressure, evaluated in place by Horner's rule."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_CACHE_LINE_BYTES = 64


def aligned_rows(count: int, size: int) -> Floats:
    """Scratch rows that start on cache lines, which vector stores need for full speed."""
    per_line = _CACHE_LINE_BYTES // 8
    stride = -(-size // per_line) * per_line
    memory = np.empty(count * stride + per_line)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES // 8
    return memory[start : start + count * stride].reshape(count, stride)[:, :size]


class Polynomial:
    """The sum of terms[i, j] * (T - temperature_origin)^i * (p - pressure_origin)^j.

    `at` and `over` do the same operations in the same order, so they agree to the last bit.
    """

    def __init__(
        self,
        terms: Mapping[tuple[int, int], float],
        *,
        mpa_per_unit: float = 1.0,
        temperature_origin: float = 0.0,
        pressure_origin: float = 0.0,
    ) -> None:
        rows = []
        for j in range(max(j for _, j in terms), -1, -1):
            degree = max((i for i, power in terms if power == j), default=0)
            rows.append([terms.get((i, j), 0.0) / mpa_per_unit**j for i in range(degree, -1, -1)])
        self._rows = tuple((row[0], tuple(row[1:])) for row in rows)
        self._temperature_origin = temperature_origin
        self._pressure_origin = pressure_origin
        self.follows_temperature = any(i for i, _ in terms)
        self.follows_pressure = len(rows) > 1

    def at(self, t: float, p: float, salinity: float = 0.0) -> float:
        t -= self._temperature_origin
        p -= self._pressure_origin
        total = None
        for value, lower in self._rows:
            for coefficient in lower:
                value = value * t + coefficient
            total = value if total is None else total * p + value
        return total or 0.0

    def over(self, t: Floats, p: Floats, salinity: Floats) -> Floats:
        total, row, shifted = aligned_rows(3, t.size)
        if self._temperature_origin:
            t = t - self._temperature_origin
        if self._pressure_origin:
            p = np.subtract(p, self._pressure_origin, shifted)
        for index, (leading, lower) in enumerate(self._rows):
            target = row if index else total
            if lower:
                np.multiply(t, leading, target)
                target += lower[0]
                for coefficient in lower[1:]:
                    target *= t
                    target += coefficient
            else:
                target.fill(leading)
            if index:
                total *= p
                total += row
        return np.asarray(total)
