"""How often the 90% limits of a flow-duration curve hold the truth. Prints the docs' table.

    python benchmarks/flow_duration.py [RECORDS]

The rivers are not those on which the limits were set. One is a store fed by seasonal storms, one is
lognormal with wet and dry years, and one draws whole years from the Shasta River's record in
HYDROFREQ_PUBLIC_DATA.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hydrofreq.methods.flow_duration.model import Flows

EXCEEDED = np.array([1, 5, 10, 50, 90, 95, 99])
SEASON = np.cos(2 * np.pi * np.arange(365) / 365)
random = np.random.default_rng(2)


def storms(years):
    shape = (years + 2, 365)
    rain = (random.random(shape) < 0.2 + 0.12 * SEASON) * random.gamma(0.7, 1, shape)
    rain = (rain * random.lognormal(0, 0.2, (years + 2, 1))).ravel()
    flows = lfilter([0.3], [1, -0.6], rain) + lfilter([0.01], [1, -0.985], rain)
    return flows[730:].reshape(years, 365)


def lognormal(years):
    days = lfilter([0.436], [1, -0.9], random.standard_normal((years + 1) * 365))[365:]
    return np.exp(0.8 * SEASON + random.normal(0, 0.3, (years, 1)) + 0.7 * days.reshape(years, 365))


def rivers():
    yield from (("Storms and a store", storms), ("Lognormal", lognormal))
    path = Path(os.environ.get("HYDROFREQ_PUBLIC_DATA", ""), "lowflow", "shasta_yreka_daily.csv")
    if path.exists():
        flows = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0].dropna()
        whole = np.array(
            [one[:365] for _, one in flows.groupby(flows.index.year) if len(one) > 364]
        )
        yield "Shasta's years", lambda years: random.choice(whole, years)


def coverage(river, years, records, truth):
    held = np.zeros(len(EXCEEDED))
    for seed in range(records):
        flows = Flows.of(river(years).ravel(), np.ones(365 * years), np.arange(365 * years) // 365)
        lower, upper = flows.limits(EXCEEDED / 100, 0.9, seed, on_logs=True)
        held += (lower <= truth) & (truth <= upper)
    return held / records


if __name__ == "__main__":
    records = int(sys.argv[1]) if sys.argv[1:] else 400
    print("| River | Years | " + " | ".join(f"Q{one}" for one in EXCEEDED) + " |")
    print("|---" + "|--:" * (len(EXCEEDED) + 1) + "|")
    for name, river in rivers():
        truth = np.percentile(river(10_000), 100 - EXCEEDED)
        for years in (10, 30):
            shares = " | ".join(f"{one:.0%}" for one in coverage(river, years, records, truth))
            print(f"| {name} | {years} | {shares} |", flush=True)
