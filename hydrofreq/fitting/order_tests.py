"""Statistics that look for order in a record: trend, breaks and memory.

Values are in time order. p-values are two-sided. The first two take a batch of records.
"""

import numpy as np
from scipy.special import ndtr, stdtr

from hydrofreq.core.arrays import Array, Integers


def _signs(values: Array) -> Array:
    """[..., i, j] is the sign of value j less value i."""
    later, earlier = values[..., None, :], values[..., :, None]
    return (later > earlier).view(np.int8) - (later < earlier).view(np.int8)


def mann_kendall(values: Array) -> tuple[Array, Array]:
    """z and p of the trend test, with the corrections for ties and continuity (Kendall, 1975)."""
    n, signs = values.shape[-1], _signs(values)
    score = np.triu(signs).sum(axis=(-2, -1))
    tied = (signs == 0).sum(axis=-1)
    variance = (n * (n - 1) * (2 * n + 5) - ((tied - 1) * (2 * tied + 5)).sum(axis=-1)) / 18
    z = (score - np.sign(score)) / np.sqrt(variance)
    return z, 2 * ndtr(-np.abs(z))


def pettitt(values: Array) -> tuple[Integers, Array, Array]:
    """The last position before the likeliest break, K, and Pettitt's (1979) approximate p."""
    n = values.shape[-1]
    walk = np.abs(_signs(values).sum(axis=-1).cumsum(axis=-1))
    largest = walk.max(axis=-1).astype(float)
    return walk.argmax(axis=-1), largest, np.minimum(1, 2 * np.exp(-6 * largest**2 / (n**3 + n**2)))


def sen_slope(years: Integers, values: Array) -> float:
    """The median of the slopes between all pairs of years (Sen, 1968)."""
    first, second = np.triu_indices(len(values), 1)
    return float(np.median((values[second] - values[first]) / (years[second] - years[first])))


def correlogram(years: Integers, values: Array) -> list[tuple[int, float, float, float]]:
    """(lag, r, lower, upper) to a third of the record, with Anderson's (1942) 95% limits.

    Values are paired by their years, so a gap does not make neighbours of distant floods.
    """
    centred = values - values.mean()
    lags = []
    for lag in range(1, len(values) // 3 + 1):
        _, early, late = np.intersect1d(years + lag, years, return_indices=True)
        if len(early) > 2:
            r = float(centred[early] @ centred[late] / (centred @ centred))
            reach = 1.96 * (len(early) - 1) ** 0.5
            lags.append((lag, r, (-1 - reach) / len(early), (-1 + reach) / len(early)))
    return lags


def wald_wolfowitz(values: Array) -> tuple[float, float]:
    """z and p of the circular serial test of independence (Wald and Wolfowitz, 1943)."""
    n, x = len(values), (values - values.mean()) / values.std()
    s2, s4 = (x**2).sum(), (x**4).sum()
    mean = -s2 / (n - 1)
    variance = (s2**2 - s4) / (n - 1) + (s2**2 - 2 * s4) / ((n - 1) * (n - 2)) - mean**2
    # With all values but one equal, every order gives the same statistic.
    z = float((x @ np.roll(x, 1) - mean) / np.sqrt(variance)) if variance > 1e-9 else 0.0
    return z, float(2 * ndtr(-abs(z)))


def helmert(values: Array) -> tuple[int, float]:
    """Sequences less changes of side about the mean, and its standard deviation √(n − 1)."""
    above = values > values.mean()
    changes = int((above[1:] != above[:-1]).sum())
    return len(values) - 1 - 2 * changes, (len(values) - 1) ** 0.5


def last_part_against_rest(values: Array, share: float) -> tuple[float, float]:
    """Student's t and p between the last `share` of the record and the years before.

    At a half this is the usual test of homogeneity. Cramer's test, which sets the last 60% and 30%
    against the whole record, is algebraically the same statistic (Mitchell and others, 1966).
    """
    n = len(values)
    late = int(share * n + 0.5)
    tau = (values[-late:].mean() - values.mean()) / values.std()
    t = float(tau * np.sqrt(late * (n - 2) / max(n - late * (1 + tau**2), 1e-12)))
    return t, float(2 * stdtr(n - 2, -abs(t)))
