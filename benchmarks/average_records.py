"""The default fit on every river of the two files, and on records of rain and of sea level.

HYDROFREQ_PUBLIC_DATA=folder python benchmarks/average_records.py
"""

from collections import Counter

import numpy as np
import pandas as pd
from rivers import FILES, PUBLIC, average, exceeded, held_out, quantile_loss, table

import hydrofreq
from hydrofreq.distributions.registry import FAMILIES

OTHERS = {
    "Port Pirie, sea level": ("trend/port_pirie.csv", 1),
    "Fremantle, sea level": ("trend/fremantle.csv", 1),
    "Fort Collins, daily rain": ("trend/fort_collins.csv", 1),
    "Görlitz, shortest rain": ("idf/goerlitz_annual_max_mm.csv", 1),
    "Görlitz, longest rain": ("idf/goerlitz_annual_max_mm.csv", -1),
}


def every_station(path):
    region = hydrofreq.fit_region(hydrofreq.read_all(path), return_periods=100, jobs=1)
    answered = [one for one in region.analysed if one.selected]
    print(f"\n{path.name}: {len(answered)} of {len(region.stations)} answered")
    for one in region.stations:
        if one not in answered:
            print(" ", one.station, one.reason or one.fits[0].reason)
    floods = np.array([one.selected.design_floods[0] for one in answered], float)
    largest = np.array([one.record.values.max() for one in answered])
    for name, column in (("Estimate", 1), ("Upper limit", 3)):
        spread = np.percentile(floods[:, column] / largest, [0, 1, 50, 99, 100]).round(2)
        print(f"{name} over the largest flood; least, 1%, median, 99%, most: {spread}")
    print("Fewest effective draws:", min(one.selected.effective_draws for one in answered))
    print(Counter(code for one in answered for code in {notice.code for notice in one.warnings}))


def other_record(values, random):
    flood = hydrofreq.fit(values, return_periods=100).selected.design_floods[0]
    usual = hydrofreq.fit(values, dist="gev", method="lmom", interval="none").selected.q100
    samples, rest = held_out([values], 20, 200, random)
    found = average(samples, [100], interval="none")
    theirs = FAMILIES["gev"].fit("lmom", samples).curve.isf(0.01)
    losses = [quantile_loss(floods[:, 0], rest, 100).mean() for floods in (found.estimate, theirs)]
    return [
        len(values),
        f"{values.max():.4g}",
        f"{flood.estimate:.4g} ({flood.lower:.4g}-{flood.upper:.4g})",
        f"{usual:.4g}",
        f"{losses[0] / losses[1]:.2f}",
        f"{exceeded(found.predictive[:, 0], rest):.1f}%",
    ]


def main():
    for path in FILES.values():
        every_station(path)
    random = np.random.default_rng(4)
    table(
        ["Record", "n", "Largest", "Average", "GEV by L-moments", "Loss", "Above expected"],
        (
            [name, *other_record(pd.read_csv(PUBLIC / file).iloc[:, at].dropna().values, random)]
            for name, (file, at) in OTHERS.items()
        ),
    )


if __name__ == "__main__":
    main()
