"""How often `pot`'s 90% limits miss, and how often `counts` rejects a true Poisson.

python benchmarks/pot.py [SAMPLES]

Each sample is a daily series that goes through peak extraction, the choice of threshold, the
dispersion test and the choice of distribution, as a user's file would. Prints the docs' tables.
"""

import sys
from unittest.mock import patch

import numpy as np
from scipy import optimize, stats

from hydrofreq import fit_counts
from hydrofreq.core.errors import InputError
from hydrofreq.core.record import DatedSeries, Record
from hydrofreq.fitting.partial_duration.exposure import exposure_over
from hydrofreq.fitting.partial_duration.frequent import frequent_events
from hydrofreq.fitting.partial_duration.peaks import Peaks
from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import PotSettings

YEARS = (3, 10, 30)
PERIODS = (2, 100)
FLOODS_A_YEAR = 6
# Storms fall on every eighth day, so that the independence rule merges none.
SLOTS = 45
COUNTS = {
    "Poisson": stats.poisson(FLOODS_A_YEAR),
    "negative binomial": stats.nbinom(3, 3 / (3 + FLOODS_A_YEAR)),
    "binomial": stats.binom(8, FLOODS_A_YEAR / 8),
}
CASES = [
    *(("Poisson", shape, {}) for shape in (-0.3, -0.1, 0.0, 0.15, 0.4)),
    ("negative binomial", 0.15, {}),
    ("binomial", 0.15, {}),
    ("Poisson", 0.15, {"threshold": 120.0}),
    ("Poisson", 0.0, {"distributions": ("exponential",)}),
    ("Poisson", 0.15, {"distributions": ("exponential",)}),
]


def true_flood(counts, sizes, period):
    k = np.arange(200)
    chances = counts.pmf(k)
    return sizes.ppf(optimize.brentq(lambda g: chances @ g**k - (1 - 1 / period), 0, 1, xtol=1e-14))


def daily_record(random, years, counts, sizes):
    flows = np.ones((years, 365))
    floods = counts.rvs(size=(years, 1), random_state=random)
    stormy = random.random((years, SLOTS)).argsort() < floods
    flows[:, 4 : 4 + 8 * SLOTS : 8] = np.where(stormy, sizes.ppf(random.random(stormy.shape)), 1)
    named = np.arange(1971, 1971 + years)
    days = (named - 1970).astype("datetime64[Y]").astype("datetime64[D]")[:, None] + np.arange(365)
    series = DatedSeries(days.ravel().astype("datetime64[s]"), flows.ravel(), 86_400)
    # With equal annual values, the comparison with them is skipped.
    return Record("simulated", np.ones(years), named, dated=series)


def misses(years, counts, shape, options, samples):
    """The shares of samples whose true flood is below and above the limits, for each period."""
    sizes = stats.genpareto(shape, 100, 30)
    truth = {period: true_flood(counts, sizes, period) for period in PERIODS}
    settings = PotSettings(return_periods=PERIODS, **options)
    random, outcomes = np.random.default_rng([years, 8]), {period: [] for period in PERIODS}
    for _ in range(samples):
        try:
            result = analyse_pot(daily_record(random, years, counts, sizes), settings)
        except InputError:
            continue
        for period, _, lower, upper in result.selected.design_floods:
            below = lower is not None and truth[period] < lower
            outcomes[period].append((below, truth[period] > upper))
    return [100 * np.mean(outcomes[period], axis=0) for period in PERIODS]


def coverage(samples):
    columns = [f"{years} years, T = {period}" for period in PERIODS for years in YEARS]
    print(f"| Counts | Shape | Options | {' | '.join(columns)} |")
    print("|---|--:|---|" + "--:|" * len(columns))
    for name, shape, options in CASES:
        found = [misses(years, COUNTS[name], shape, options, samples) for years in YEARS]
        cells = [f"{low:.1f} / {high:.1f}" for row in zip(*found, strict=True) for low, high in row]
        flags = "`--above`" * ("threshold" in options)
        flags += "`--dist exponential`" * ("distributions" in options)
        print(f"| {name} | {shape:g} | {flags} | {' | '.join(cells)} |", flush=True)


def frequent_misses(years, scatter, samples):
    """Of 20 exponential peaks a year, one in T years passes ln(20 T). No limit is no miss."""
    random, periods = np.random.default_rng([years, 9]), np.array([0.25, 1])
    days = np.arange("2000", str(2000 + years), dtype="datetime64[D]")
    exposure, found = exposure_over(days, 1, False), []
    for _ in range(samples):
        wetness = random.gamma(scatter**-2, scatter**2, years) if scatter else np.ones(years)
        times = np.repeat(days[180::365], random.poisson(20 * wetness))
        peaks = Peaks(times, random.exponential(size=len(times)), np.zeros(len(times), bool))
        found.append(frequent_events(peaks, exposure, periods, 0.9))
    _, _, lower, upper = np.moveaxis(
        np.array([one for one in found if len(one) == 2], float), -1, 0
    )
    truth = np.log(20 * periods)
    return 100 * np.c_[(truth < lower).mean(axis=0), (truth > upper).mean(axis=0)]


def frequent_coverage(samples):
    columns = [f"{years} years, T = {period}" for period in (0.25, 1) for years in YEARS]
    print(f"\n| Years | {' | '.join(columns)} |\n|---|" + "--:|" * len(columns))
    for name, scatter in (("alike", 0), ("wet and dry", 0.5)):
        found = [frequent_misses(years, scatter, samples) for years in YEARS]
        cells = [f"{low:.1f} / {high:.1f}" for row in zip(*found, strict=True) for low, high in row]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def chi_square_size(samples):
    print("\n| Mean count | 15 years | 30 years | 100 years |\n|--:|--:|--:|--:|")
    random = np.random.default_rng(8)
    for mean in (1, 3, 10):
        cells = []
        for years in (15, 30, 100):
            draws = random.poisson(mean, (samples, years))
            fits = (fit_counts(draw, dist="poisson", method="ml").selected for draw in draws)
            rejected = [fit.p_value < 0.05 for fit in fits if fit.p_value is not None]
            cells.append(f"{100 * np.mean(rejected):.1f}")
        print(f"| {mean} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 1000
    # The aids to choosing a threshold would take most of the time, and change no flood.
    with patch("hydrofreq.methods.pot.analysis.stability"):
        coverage(size)
    frequent_coverage(size)
    chi_square_size(2 * size)
