"""What the benchmarks of the average share: real rivers, and populations shaped like them.

The rivers are under HYDROFREQ_PUBLIC_DATA. Those of FILES set the average's prior, and those of
UNSEEN had no part in it.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from hydrofreq.distributions.kappa import Kappa
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.batches import exact_batch
from hydrofreq.fitting.bayesian import posterior_floods
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.numerics.moments import lmoment_ratios

PUBLIC = Path(os.environ["HYDROFREQ_PUBLIC_DATA"])
FILES = {"Europe": PUBLIC / "rivers" / "europe.csv", "US": PUBLIC / "rivers" / "us.csv"}
UNSEEN = {"Australia": PUBLIC / "networks" / "australia.csv", "UK": PUBLIC / "networks" / "uk.csv"}


def long_records(region):
    """Records of 45 years or more without zeros, in time order, each over its own mean."""
    rows = pd.read_csv((FILES | UNSEEN)[region], index_col=0).to_numpy(float)
    records = [row[~np.isnan(row)] for row in rows]
    return [values / values.mean() for values in records if len(values) >= 45 and values.min() > 0]


def ratios(values, count=3):
    return np.hstack(lmoment_ratios(np.sort(values)[None], count))[0]


def average(samples, periods, **options):
    return posterior_floods("average", exact_batch(samples), FitSettings(**options), periods)


def held_out(records, n, repeats, random=None):
    """(rows, n) years to fit, and the others padded with NaN. Without `random`, the first n."""
    orders = [random.permutation(one) if random else one for one in records for _ in range(repeats)]
    rest = np.full((len(orders), max(map(len, orders)) - n), np.nan)
    for row, order in enumerate(orders):
        rest[row, : len(order) - n] = order[n:]
    return np.array([order[:n] for order in orders]), rest


def quantile_loss(floods, rest, period):
    """For each row. Its expectation is least at the true flood."""
    excess = rest - floods[:, None]
    return np.nanmean(np.where(excess > 0, excess * (1 - 1 / period), -excess / period), axis=1)


def exceeded(floods, rest):
    """Per cent of the held-out years."""
    return 100 * (rest > floods[:, None]).sum() / np.isfinite(rest).sum()


def river_shaped(records, n, random):
    """A sample, and the true 100-year flood, of a kappa (else a Wakeby) fitted to each record."""
    aep = np.c_[np.full(len(records), 0.01), random.random((len(records), n))]
    with np.errstate(all="ignore"):
        values = Kappa.from_lmoments(*np.array([ratios(one, 4) for one in records]).T[..., None])
        values = values.isf(aep)
    for row in np.flatnonzero(~np.isfinite(values).all(axis=1)):
        values[row] = FAMILIES["wakeby"].fit("lmom", records[row]).curve.isf(aep[row])
    values = values[np.isfinite(values).all(axis=1)]
    return values[:, 1:], values[:, 0]


def table(columns, rows):
    print(f"\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
