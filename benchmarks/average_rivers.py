"""The average on real rivers' held-out years, against the single fits.

    HYDROFREQ_PUBLIC_DATA=folder python benchmarks/average_rivers.py [REGION...]

Losses are relative to GEV by L-moments, which also stands in wherever another fit fails.
"""

import sys

import numpy as np
from rivers import average, exceeded, held_out, long_records, quantile_loss, ratios, table

from hydrofreq.fitting.batches import exact_batch
from hydrofreq.fitting.bayesian import candidates_for
from hydrofreq.fitting.settings import FitSettings

PERIODS = (20, 100)
REPEATS = {"Australia": 8, "UK": 8, "Europe": 2, "US": 12}


def single_fits(samples, settings):
    """Each fit's (rows, periods) floods, and those of the fit with the least standard error."""
    floods, errors = {}, []
    for candidate in candidates_for(exact_batch(samples), settings):
        with np.errstate(all="ignore"):
            floods[candidate.name] = candidate.curve.isf(1 / np.array(PERIODS))
            barred = sum(np.ravel(rows) for rows in candidate.objections().values()) > 0
            errors.append(np.where(barred, np.nan, candidate.scores()["standard_error"]))
    closest = np.array(list(floods.values()))[np.nanargmin(errors, axis=0), range(len(samples))]
    usual = floods["gev lmom"]
    return {name: np.where(np.isfinite(q), q, usual) for name, q in floods.items()}, closest


class Split:
    def __init__(self, samples, rest):
        self.samples, self.rest = samples, rest
        self.found = average(samples, PERIODS, interval="none")
        self.singles, self.closest = single_fits(samples, FitSettings(select="se"))
        assert not self.found.failed.any()

    def loss(self, floods, column, rows=slice(None)):
        ours, usual = (
            quantile_loss(q[rows, column], self.rest[rows], PERIODS[column]).mean()
            for q in (floods, self.singles["gev lmom"])
        )
        return ours / usual

    def row(self, column, rows=slice(None)):
        loss, name = min((self.loss(q, column, rows), name) for name, q in self.singles.items())
        shares = (self.found.estimate, self.found.predictive)
        return [
            f"{self.loss(self.found.estimate, column, rows):.3f}",
            f"{loss:.3f} ({name})",
            f"{self.loss(self.closest, column, rows):.2f}",
            *(f"{exceeded(q[rows, column], self.rest[rows]):.2f}%" for q in shares),
        ]


def thirds(split, records, repeats):
    cv = np.repeat([ratios(values)[1] for values in records], repeats)
    for name, rows in zip(("low", "middle", "high"), np.array_split(cv.argsort(), 3), strict=True):
        yield [f"{name}, {cv[rows].min():.2f}-{cv[rows].max():.2f}", *split.row(1, rows)]


def main(regions):
    columns = ["Average", "Best single fit", "Closest fit", "Above estimate", "Above expected"]
    for region in regions:
        random, repeats = np.random.default_rng(2), REPEATS[region]
        records = long_records(region)
        print(f"\n{region}: {len(records)} rivers, {repeats} splits each")
        splits = {n: Split(*held_out(records, n, repeats, random)) for n in (10, 20, 35)}
        splits["first 20"] = Split(*held_out(records, 20, 1))
        table(
            ["Years", "T", *columns],
            ([n, T, *one.row(i)] for i, T in enumerate(PERIODS) for n, one in splits.items()),
        )
        table(["L-CV (20 years, T = 100)", *columns], thirds(splits[20], records, repeats))

        split = splits[20]
        every, _ = single_fits(split.samples, FitSettings(distributions=("all",)))
        best = sorted((split.loss(floods, 1), name) for name, floods in every.items())[:3]
        print(f"\nAverage {split.loss(split.found.estimate, 1):.3f}; best of {len(every)} fits:")
        print(", ".join(f"{name} {loss:.3f}" for loss, name in best))


if __name__ == "__main__":
    main(sys.argv[1:] or REPEATS)
