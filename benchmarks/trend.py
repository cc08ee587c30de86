"""The figures of docs/methods/trends.md.

python benchmarks/trend.py coverage [SAMPLES]   limits on the last year's 100-year flood
python benchmarks/trend.py false [SAMPLES]      how often a stationary record is said to change
python benchmarks/trend.py speed                against evd's fgev; needs R with evd
python benchmarks/trend.py rivers FOLDER        earlier years predicting later ones
"""

import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import gammainccinv, ndtri

import hydrofreq
from hydrofreq.core.record import Record
from hydrofreq.methods.trend.analysis import analyse_batch
from hydrofreq.methods.trend.model.likelihood import fit_models
from hydrofreq.methods.trend.sample import sample_of
from hydrofreq.methods.trend.settings import TrendSettings


def gev(shape):
    return lambda aep: np.expm1(-shape * np.log(-np.log1p(-aep))) / shape


def glo(shape):
    return lambda aep: np.expm1(-shape * np.log(aep / (1 - aep))) / shape


GUMBEL = gev(1e-9)
# The parent; then, over the record, the rise of the location in scales, of ln scale, and of both.
CHANGES = {
    "GEV 0.1, stationary": (gev(0.1), 0, 0, 0),
    "GEV 0.1, location +0.5": (gev(0.1), 0.5, 0, 0),
    "GEV 0.1, location +1.5": (gev(0.1), 1.5, 0, 0),
    "GEV -0.15, location +1": (gev(-0.15), 1, 0, 0),
    "GEV 0.25, location -1": (gev(0.25), -1, 0, 0),
    "Gumbel, location +1": (GUMBEL, 1, 0, 0),
    "GEV 0.1, location +1, scale +50%": (gev(0.1), 1, np.log(1.5), 0),
    "GEV 0.1, proportional +50%": (gev(0.1), 0, 0, np.log(1.5)),
    "GLO 0.2, proportional +50%": (glo(0.2), 0, 0, np.log(1.5)),
}
PARENTS = {
    "Gumbel": GUMBEL,
    "GEV -0.2": gev(-0.2),
    "GEV 0.1": gev(0.1),
    "GEV 0.3": gev(0.3),
    "GLO 0.2": glo(0.2),
    "Lognormal, sd of ln 0.7": lambda aep: np.exp(-0.7 * ndtri(aep)) - 3,
    "Gamma, shape 2": lambda aep: gammainccinv(2, aep) - 3,
}


def analysed(records, **options):
    """Records of one length, each as it is alone: with no allowance for many stations."""
    settings = TrendSettings(return_periods=(100,), **options)
    tasks = [(sample_of(record, None, settings), None) for record in records]
    lots = (tasks[first : first + 250] for first in range(0, len(tasks), 250))
    return [one for lot in lots for one in analyse_batch(lot, settings)]


def as_records(samples):
    years = np.arange(2020 - samples.shape[1], 2020)
    return [Record(str(row), values, years) for row, values in enumerate(samples)]


def coverage(samples=500):
    print("parent | n: covered %, above %, no limit %, change found %")
    for seed, (name, (parent, slope, log_scale, rate)) in enumerate(CHANGES.items()):
        cells = []
        for n in (40, 80):
            x = np.linspace(-1, 0, n)
            draws = parent(np.random.default_rng([seed, n]).random((int(samples), n)))
            values = (4 + slope * x + np.exp(log_scale * x) * draws) * np.exp(rate * x)
            found = analysed(as_records(values))
            _, _, lower, upper = np.array([one.design_floods[0] for one in found], float).T
            truth = 4 + parent(0.01)
            shares = (lower <= truth) & (truth <= upper), truth > upper, np.isnan(lower + upper)
            clear = [one.clear for one in found]
            cells.append(f"{n}: " + " ".join(f"{100 * np.mean(s):.1f}" for s in (*shares, clear)))
        print(name, *cells, sep=" | ", flush=True)


def false(samples=1000):
    print("parent | n: change found %")
    for seed, (name, parent) in enumerate(PARENTS.items()):
        cells = []
        for n in (20, 40, 80):
            values = 4 + parent(np.random.default_rng([100 + seed, n]).random((int(samples), n)))
            found = analysed(as_records(values), interval="none")
            cells.append(f"{n}: {100 * np.mean([one.clear for one in found]):.1f}")
        print(name, *cells, sep=" | ", flush=True)


EVD = """
library(evd)
values <- as.matrix(read.table(commandArgs(TRUE)[1]))
x <- data.frame(x = seq(-1, 1, length.out = ncol(values)))
took <- system.time(for (i in seq_len(nrow(values)))
  cat(-fgev(values[i, ], nsloc = x, std.err = FALSE)$deviance / 2, ""))
cat(took[["user.self"]])
"""


def speed():
    """CPU time. evd is given standardised data, on which it does best, and skips its errors."""
    for n in (40, 80):
        x = np.linspace(-1, 1, n)
        values = x / 2 + gev(0.1)(np.random.default_rng(n).random((3000, n)))
        start = time.process_time()
        models = fit_models(values, np.tile(x, (len(values), 1)), [("gev", "location")])
        heights = models.log_likelihood()
        ours = (time.process_time() - start) / len(values)
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(Path(folder, "values"), values[:500])
            Path(folder, "fit.R").write_text(EVD)
            command = ["Rscript", "fit.R", "values"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        *theirs, seconds = map(float, done.stdout.split())
        gain, each = heights[:500] - theirs, seconds / 500
        print(
            f"n = {n}: {1e3 * ours:.3f} ms against {1e3 * each:.2f} ms, {each / ours:.0f} times; "
            f"ln L less evd's from {np.nanmin(gain):.1e} to {np.nanmax(gain):.1e}; "
            f"{np.isnan(heights).sum()} of {len(values)} without a maximum"
        )


def predictions(analysis, default, years, aep):
    """Each method's flood for each later year, from the earlier years' fits."""
    stationary = analysis.stationary.curve.fitted.flood(years, aep)[0]
    held, carried = (analysis.changing.curve.fitted.flood(x, aep)[0] for x in (analysis.at, years))
    return {
        "stationary form": stationary,
        "fit's default answer": default,
        "if clear, held": held if analysis.clear else stationary,
        "if clear, carried on": carried if analysis.clear else stationary,
        "default, or if clear and higher, held": max(default, held[0] * analysis.clear),
        "always, held": held,
        "always, carried on": carried,
    }


def rivers(folder, fitted=30, least_later=15):
    """Quantile loss in units of each station's mean, relative to the stationary form's."""
    random, n, periods = np.random.default_rng(1), int(fitted), (10, 100)
    for name in ("us", "europe"):
        stations = [
            one
            for one in hydrofreq.read_all(Path(folder, f"{name}.csv"))
            if isinstance(one, Record) and one.n >= n + least_later and one.values.min() > 0
        ]
        early = [Record(one.station, one.values[:n], one.years[:n]) for one in stations]
        shuffled = [replace(one, values=random.permutation(one.values)) for one in early]
        found, by_chance = (analysed(records, interval="none") for records in (early, shuffled))
        defaults = hydrofreq.fit_region(early, return_periods=periods, interval="none").stations
        clear = np.array([one.clear for one in found])
        print(
            f"{name}: {len(stations)} stations; change is clear at {clear.sum()}, and at "
            f"{sum(one.clear for one in by_chance)} when the years are shuffled"
        )
        resamples = random.integers(len(stations), size=(1000, len(stations)))
        for place, period in enumerate(periods):
            aep, scores = 1 / period, defaultdict(list)
            for station, one, default in zip(stations, found, defaults, strict=True):
                usual = default.selected.design_floods[place].estimate
                for method, flood in predictions(one, usual, station.years[n:], aep).items():
                    miss = (station.values[n:] - flood) / station.values.mean()
                    loss = np.maximum((1 - aep) * miss, -aep * miss)
                    scores[method].append((loss.mean(), np.mean(miss > 0)))
            print(f"T = {period} | loss (95% range) | years above % | where clear: loss, above %")
            base = np.transpose(scores["stationary form"])[0]
            for method, pairs in scores.items():
                loss, above = np.transpose(pairs)
                ratios = loss[resamples].mean(axis=1) / base[resamples].mean(axis=1)
                low, high = np.quantile(ratios, [0.025, 0.975])
                print(
                    f"{method} | {loss.mean() / base.mean():.2f} ({low:.2f}-{high:.2f}) | "
                    f"{100 * above.mean():.1f} | {loss[clear].mean() / base[clear].mean():.2f}, "
                    f"{100 * above[clear].mean():.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    studies = {"coverage": coverage, "false": false, "speed": speed, "rivers": rivers}
    if len(sys.argv) < 2 or sys.argv[1] not in studies:
        sys.exit(__doc__)
    studies[sys.argv[1]](*sys.argv[2:])
