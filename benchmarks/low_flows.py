"""The default for low flows: its loss on real rivers' held-out years, and its limits' coverage.

    python benchmarks/low_flows.py [rivers] [limits]

The rivers are networks/us_7day_minima.csv under HYDROFREQ_PUBLIC_DATA. Of those with 35 years or
more that never ran dry, every other one was used to choose the default, and the rest score it.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from hydrofreq.distributions.pearson import LogPearsonIII
from hydrofreq.fitting.batches import exact_batch
from hydrofreq.fitting.bayesian import candidates_for
from hydrofreq.fitting.settings import FitSettings

SETTINGS = FitSettings(minima=True)
PERIODS = np.array([2.0, 10.0, 50.0])
SPLITS, SAMPLES = 100, 1500
POPULATIONS = {
    "gamma, CV 0.3": stats.gamma(11),
    "gamma, CV 0.7": stats.gamma(2),
    "Weibull, shape 1.2": stats.weibull_min(1.2),
    "Weibull, shape 3": stats.weibull_min(3),
    "Weibull above a base flow": stats.weibull_min(1.8, 0.5),
    "lognormal": stats.lognorm(0.5),
    "LP3, skew -0.8": LogPearsonIII(0.0, 0.3, -0.8),
    "LP3, skew 0.3": LogPearsonIII(0.0, 0.15, 0.3),
}


def candidates(samples, zeros=0):
    return candidates_for(exact_batch(samples, zeros, minima=True), SETTINGS)


def low_flows(samples):
    """(rows, periods) of the default, of LP3 by moments, and of the least standard error."""
    average, *singles = candidates(samples)
    fits = [one.fits(tuple(PERIODS)) for one in singles]
    best = [
        min((fit for fit in row if fit.selectable), key=lambda fit: fit.standard_error)
        for row in zip(*fits, strict=True)
    ]
    return {
        "lp3": next(one for one in singles if one.name == "lp3 mom").curve.ppf(1 / PERIODS),
        "default": average.curve.ppf(1 / PERIODS),
        "se": np.array([[flood.estimate for flood in fit.design_floods] for fit in best]),
    }


def score(records, n, orders):
    rest = np.full((len(orders), max(map(len, records)) - n, 1), np.nan)
    for row, order in enumerate(orders):
        rest[row, : len(order) - n, 0] = order[n:]
    losses = {}
    for name, flows in low_flows(np.array([order[:n] for order in orders])).items():
        excess = rest - flows[:, None]
        losses[name] = np.nanmean(excess * (1 / PERIODS - (excess < 0)), axis=1).mean(axis=0)
        ratios = losses[name] / losses["lp3"]
        below = (excess[..., 1] < 0).sum() / np.isfinite(rest).sum()
        print(
            f"  {name:8} loss over LP3's {ratios[1]:.3f} at 10 years, {ratios[2]:.3f} at 50; "
            f"{below:.1%} below the 7Q10; {(flows[:, 2] < 0).mean():.1%} negative"
        )


def rivers():
    path = Path(os.environ["HYDROFREQ_PUBLIC_DATA"]) / "networks" / "us_7day_minima.csv"
    records = [row[~np.isnan(row)] for row in pd.read_csv(path, index_col=0).to_numpy(float)]
    records = [one / one.mean() for one in records if len(one) >= 35 and one.min() > 0][1::2]
    random = np.random.default_rng(1)
    for n in (10, 15, 20):
        print(f"{len(records)} rivers, from {n} years at random")
        score(records, n, [random.permutation(one) for one in records for _ in range(SPLITS)])
        print(f"{len(records)} rivers, from {n} years in a row")
        score(records, n, [np.roll(one, -k) for one in records for k in range(0, len(one), 5)])


def coverage(population, n, dry, random):
    """Per cent of 90% limits that hold the true flow. A share `dry` of the years is zero.

    With dry years, only the records that show one are counted.
    """

    def flow(chance):
        return np.where(chance > dry, population.ppf(np.maximum(chance - dry, 0) / (1 - dry)), 0)

    samples, truth, held = flow(random.random((SAMPLES, n))), flow(1 / PERIODS), []
    zeros = (samples == 0).sum(axis=1)
    for count in np.unique(zeros[(zeros <= n - 5) & ((zeros > 0) == (dry > 0))]):
        alike = samples[zeros == count]
        found = candidates(alike, count)[0].limits(np.arange(len(alike)), PERIODS, SETTINGS.request)
        held.append((found.lower <= truth) & (truth <= found.upper))
    return " ".join(f"{share:3.0f}" for share in 100 * np.vstack(held).mean(axis=0))


def limits():
    random = np.random.default_rng(2)
    print("Coverage at 2, 10 and 50 years, from 10, 20 and 50 years of record")
    cases = [(name, 0.0) for name in POPULATIONS] + [
        ("gamma, CV 0.7", 0.05),
        ("gamma, CV 0.7", 0.2),
    ]
    for name, dry in cases:
        found = (coverage(POPULATIONS[name], n, dry, random) for n in (10, 20, 50))
        print(f"{name:26} dry {dry:4.0%} | " + " | ".join(found))


if __name__ == "__main__":
    for part in sys.argv[1:] or ("rivers", "limits"):
        {"rivers": rivers, "limits": limits}[part]()
