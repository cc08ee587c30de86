"""Record extension by MOVE.3 (Vogel and Stedinger, 1985), as in Bulletin 17C, appendix 8.

Everything is in logarithms. The short site has `short` in the shared years, and the long site has
`long` in those years and `long_only` in the others.
"""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array


def correlation(short: Array, long: Array) -> float:
    """Zero where either does not vary."""
    return float(np.corrcoef(short, long)[0, 1]) if np.ptp(short) and np.ptp(long) else 0.0


def improved_moments(short: Array, long: Array, long_only: Array) -> tuple[float, float]:
    """The short site's mean and variance over all the years (Matalas and Jacobs; 8-7 and 8-8)."""
    n1, n2 = len(short), len(long_only)
    r, variance = correlation(short, long), short.var(ddof=1)
    slope = r * short.std() / long.std()
    shift = slope * (long_only.mean() - long.mean())
    noise = n2 * (n1 - 4) * (n1 - 1) / ((n1 - 3) * (n1 - 2)) * (1 - r**2) * variance
    explained = n2 * slope**2 * long_only.var() + n1 * n2 / (n1 + n2) * shift**2
    squares = (n1 - 1) * variance + explained + noise
    return float(short.mean() + n2 / (n1 + n2) * shift), float(squares / (n1 + n2 - 1))


def equivalent_years(n1: int, n2: int, r: float) -> float:
    """The gauged years that would give the variance as closely as the improved one (8-19)."""
    u = n1 * n2 * (n1 - 4) / ((n1 - 3) * (n1 - 2))
    a = (n2 + 2) * (n1 - 6) * (n1 - 8) / (n1 - 5)
    a += (n1 - 4) * (u - 2 * n2 * (n1 - 4) / (n1 - 3) - 4)
    b = 6 * (n2 + 2) * (n1 - 6) / (n1 - 5) + 2 * (n1**2 - n1 - 14)
    b += (n1 - 4) * (2 * n2 * (n1 - 5) / (n1 - 3) - 2 * (n1 + 3) - 2 * u)
    c = 2 * (n1 + 1) + 3 * (n2 + 2) / (n1 - 5) - (n1 + 1) * (2 * n1 + n2 - 2) * (n1 - 3) / (n1 - 1)
    c += (n1 - 4) * (2 * n2 / (n1 - 3) + 2 * (n1 + 1) + u)
    gain = n2 * (a * r**4 + b * r**2 + c) / ((n1 + n2 - 1) ** 2 * (n1 - 3))
    return 1 + 2 / (2 / (n1 - 1) + gain)


def added_values(short: Array, pattern: Array, mean: float, variance: float) -> Array | None:
    """Values on a line through `pattern`, the long site's in the added years (8-20 to 8-24).

    Together with `short` they have this mean and variance. None where no line can do that: too
    few years cannot carry a large change in the mean.
    """
    n1, added = len(short), len(pattern)
    centre = ((n1 + added) * mean - short.sum()) / added
    squares = (
        (n1 + added - 1) * variance - ((short - mean) ** 2).sum() - added * (centre - mean) ** 2
    )
    if squares <= 0 or not np.ptp(pattern):
        return None
    return centre + np.sqrt(squares / added) * (pattern - pattern.mean()) / pattern.std()
