"""Learn the average's prior on L-skewness from real rivers, and show what its scale does.

    HYDROFREQ_PUBLIC_DATA=folder python benchmarks/average_prior.py

The two halves of a record have independent sampling errors, so the covariance of their
L-skewnesses across rivers is the variance of the true values.
"""

import numpy as np
from rivers import FILES, average, exceeded, held_out, long_records, quantile_loss, ratios, table

from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.posterior import priors


def centre_and_spread(records, random):
    centre = np.mean([ratios(values)[2] for values in records])
    shuffled = (random.permutation(values) for values in records for _ in range(4))
    halves = [(ratios(values[::2])[2], ratios(values[1::2])[2]) for values in shuffled]
    return centre, np.sqrt(np.cov(np.transpose(halves))[0, 1])


def by_scale(trials):
    for scale in (0.08, 0.11, 0.15, 0.24):
        priors.FOR_ESTIMATES = priors.RiverPrior(priors.RIVERS.mean, scale)
        row = [scale]
        for samples, rest in trials:
            found = average(samples, [100], interval="none")
            usual = FAMILIES["gev"].fit("lmom", samples).curve.isf(0.01)
            ours, theirs = (quantile_loss(q[:, 0], rest, 100) for q in (found.estimate, usual))
            row += [f"{ours.mean() / theirs.mean():.3f}"]
            row += [f"{exceeded(found.predictive[:, 0], rest):.2f}%"]
        yield row


def main():
    random = np.random.default_rng(1)
    rivers = {region: long_records(region) for region in FILES}
    found = {name: centre_and_spread(records, random) for name, records in rivers.items()}
    # The regions count equally, and the gap between them is part of the spread.
    centres, spreads = np.transpose(list(found.values()))
    found["Both"] = centres.mean(), np.sqrt(np.mean(spreads**2) + centres.var())
    rows = ([name, f"{centre:.3f}", f"{spread:.3f}"] for name, (centre, spread) in found.items())
    table(["Rivers", "Mean L-skewness", "True spread"], rows)
    print(f"\nIn use: {priors.RIVERS}")
    assert tuple(np.round(found["Both"], 2)) == (priors.RIVERS.mean, priors.RIVERS.sd)

    trials = [
        held_out(rivers[name], 20, times, random) for name, times in (("Europe", 1), ("US", 6))
    ]
    columns = [f"{name}: {what}" for name in FILES for what in ("loss", "above expected")]
    table(["Scale", *columns], by_scale(trials))


if __name__ == "__main__":
    main()
