"""Error and coverage of the average's 100-year flood, where the truth is known.

    HYDROFREQ_PUBLIC_DATA=folder python benchmarks/average_limits.py

`--select se` is run beside it. Widths are medians, as shares of the true flood.
"""

import numpy as np
from rivers import FILES, average, long_records, river_shaped, table

import hydrofreq
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.single.analysis import analyse_many

SAMPLES = 2000
POPULATIONS = {
    "Gumbel (100, 30)": hydrofreq.distribution("gumbel", loc=100, scale=30),
    "GEV (100, 30, 0.25)": hydrofreq.distribution("gev", loc=100, scale=30, shape=0.25),
    "GEV (100, 45, 0.4)": hydrofreq.distribution("gev", loc=100, scale=45, shape=0.4),
    "Lognormal, sd of ln 1.1": hydrofreq.distribution("ln2", meanlog=0, sdlog=1.1),
    "GEV (100, 30, −0.15)": hydrofreq.distribution("gev", loc=100, scale=30, shape=-0.15),
    "Gamma, shape 1.2": hydrofreq.distribution("pe3", mean=1.2**0.5, sd=1, skew=2 / 1.2**0.5),
}


def scores(estimate, lower, upper, truth):
    error = estimate / truth - 1
    return [
        f"{np.sqrt(np.mean(error**2)):.1%}",
        f"{error.mean():+.0%}",
        f"{np.mean(truth > upper):.1%}",
        f"{np.mean(truth < lower):.1%}",
        f"{np.nanmedian((upper - lower) / truth):.2f}",
    ]


def by_average(samples, truth):
    found = average(samples, [100])
    assert not found.failed.any()
    return scores(found.estimate[:, 0], found.lower[:, 0], found.upper[:, 0], truth)


def by_standard_error(samples, truth):
    records = [hydrofreq.Record("sample", values) for values in samples]
    analyses = analyse_many(records, FitSettings(select="se", return_periods=(100,)))
    floods = np.array([one.selected.design_floods[0] for one in analyses], float)
    return scores(*floods.T[1:], truth)


def known_populations(random):
    for name, curve in POPULATIONS.items():
        for n in (15, 30):
            yield [name, n, *by_average(curve.isf(random.random((SAMPLES, n))), curve.isf(0.01))]


def river_populations(random):
    for region in FILES:
        records = long_records(region)
        records *= round(SAMPLES / len(records))
        for n in (15, 30):
            trial = river_shaped(records, n, random)
            yield [f"{region}, average", n, *by_average(*trial)]
            yield [f"{region}, `--select se`", n, *by_standard_error(*trial)]


def by_seed(random):
    """The change in a 100-year limit from one seed to another, per cent."""
    for n in (10, 15, 20, 30, 45):
        samples = np.array([random.permutation(values)[:n] for values in long_records("US")])
        first, second = (average(samples, [100], seed=seed) for seed in (n, n + 1))
        change = 100 * np.abs([first.lower / second.lower - 1, first.upper / second.upper - 1])
        yield [n, *np.percentile(change.max(axis=0), [50, 99, 100]).round(1)]


def main():
    random, seeds = np.random.default_rng(3), np.random.default_rng(5)
    columns = ["n", "RMSE", "Bias", "Truth above", "Truth below", "Width"]
    table(["Population", *columns], known_populations(random))
    table(["Shaped like rivers of", *columns], river_populations(random))
    table(["n", "Median change of a limit, %", "99th percentile", "Largest"], by_seed(seeds))


if __name__ == "__main__":
    main()
