"""How often 90% limits on the 100-year flood miss, below and above. Prints the docs' tables.

python benchmarks/limits.py [defaults] [others]
"""

import sys

import numpy as np

from hydrofreq.core.workers import Workers
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.intervals import Fitted, LimitRequest, confidence_limits

SIZES = (15, 30, 60)
GEV = (1000, 300, 0.1)

# Family, method, kind of limits, population, samples.
DEFAULTS = [
    *(("gumbel", m, "auto", (1000, 300), 100_000) for m in ("mom", "ml", "pome", "lmom")),
    *(("gev", "lmom", "auto", (1000, 300, s), 20_000) for s in (-0.2, 0.1, 0.3)),
    *(("glo", "lmom", "auto", (1000, 200, s), 20_000) for s in (-0.1, 0.15, 0.35)),
    *(("ln3", "lmom", "auto", (1000, 300, s), 20_000) for s in (0.1, 0.5, 0.9)),
    *(("pe3", "lmom", "auto", (1000, 300, s), 20_000) for s in (0.3, 1.2, 2.5)),
    *(("lp3", "mom", "auto", (3, 0.25, s), 20_000) for s in (-0.5, 0, 0.5)),
    *(("castillo", "tail-ls", "auto", (0, 0.25, g, 1000), 10_000) for g in (0, 0.5, 1)),
]
OTHERS = [
    ("gumbel", "mom", "asymptotic", (1000, 300), 20_000),
    ("gumbel", "ml", "profile", (1000, 300), 4000),
    ("gev", "lmom", "bootstrap", GEV, 2000),
    ("lp3", "mom", "auto", (3, 0.25, -1), 20_000),
    ("gev", "ml", "auto", GEV, 4000),
    ("gev", "gml", "auto", GEV, 4000),
    ("glo", "ml", "auto", (1000, 200, 0.15), 2000),
    ("ln3", "ml", "auto", (1000, 300, 0.5), 2000),
    ("pe3", "ml", "auto", (1000, 300, 0.8), 2000),
    ("lp3", "ml", "auto", (3, 0.25, 0), 2000),
    ("ln2", "ml", "auto", (7, 0.5), 10_000),
    ("gpa", "lmom", "auto", (500, 500, -0.1), 10_000),
    ("weibull", "lmom", "auto", (200, 900, 1.6), 10_000),
    ("gamma", "ml", "auto", (200, 5), 2000),
    ("gamma", "lmom", "auto", (200, 5), 500),
    ("wakeby", "lmom", "auto", (300, 2000, 3, 200, 0.15), 1000),
    ("tukey-gh", "letter-values", "auto", (1000, 300, 0.4, 0.05), 1000),
    ("quantile-beta", "log-ls", "auto", (1000, 1.3, 0.8, 0), 1000),
    ("castillo-v", "tail-ls", "auto", (0, 0.25, 0, 1000, 1), 300),
    ("kappa", "lmom", "auto", (1000, 300, 0.05, 0.2), 200),
    ("gumbel-mixture", "ml", "auto", (800, 200, 2000, 600, 0.8), 100),
    ("tcev", "ml", "auto", (1000, 200, -500, 900), 100),
]


def row(case):
    name, method, kind, parameters, samples = case
    family = FAMILIES[name]
    truth = family.curve(*np.array(parameters, float))
    flood, cells = truth.isf(0.01), []
    for n in SIZES:
        ordered = np.sort(truth.isf(np.random.default_rng([n, 17]).random((samples, n))))
        estimate = family.fit(method, ordered)
        good = estimate.converged & ((ordered[:, 0] > 0) | (name != "castillo"))
        fitted = Fitted(family, method, estimate.curve.take(good), Observations(ordered[good]))
        limits = confidence_limits(fitted, np.array([0.01]), LimitRequest(kind))
        low = np.mean(limits.lower[~np.isnan(limits.lower)] > flood)
        high = np.mean(limits.upper[~np.isnan(limits.upper)] < flood)
        cells.append(f"{100 * low:.1f} / {100 * high:.1f}")
    population = ", ".join(f"{value:g}" for value in parameters)
    return f"| {name} {method} | {limits.method} | {population} | {samples} | {' | '.join(cells)} |"


def table(cases):
    print(f"| Fit | Limits | Population | Samples | {' | '.join(f'n = {n}' for n in SIZES)} |")
    print("|---|---|---|--:|" + "--:|" * len(SIZES))
    for _, line in sorted(Workers(jobs=None).run(row, cases, heavy=True)):
        print(line)
    print(flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("defaults", "others"):
        table({"defaults": DEFAULTS, "others": OTHERS}[part])
