"""How often pool's 90% limits on the 100-year flood miss, below and above; and how its time grows.

python benchmarks/pool.py [coverage] [speed]
"""

import sys
import time
import tracemalloc

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.record import Record
from hydrofreq.core.workers import Workers
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.pool.analysis import analyse_pool
from hydrofreq.methods.pool.settings import PoolSettings

REGIONS, SIMULATIONS = 300, 400

# Family, sites, years, (L-CV, its range), (L-skewness, its range), correlation, --dist.
CASES = [
    ("gev", 15, 30, (0.25, 0), (0.2, 0), 0, "gev"),
    ("gev", 15, 30, (0.25, 0), (0.2, 0), 0.6, "gev"),
    ("gev", 15, 30, (0.25, 0.1), (0.2, 0), 0, "gev"),
    ("gev", 15, 30, (0.25, 0.1), (0.2, 0.2), 0.4, "gev"),
    ("gev", 15, 30, (0.25, 0.1), (0.2, 0.2), 0.4, None),
    ("glo", 20, 40, (0.3, 0.3), (0.25, 0.3), 0.3, "glo"),
    ("gev", 10, 20, (0.45, 0.15), (0.4, 0.1), 0.4, "gev"),
    ("pe3", 5, 20, (0.3, 0.1), (0.2, 0.1), 0.4, "pe3"),
]


def invent(case, seed):
    """Records, the true curves of their sites, and that of one more site, which has no gauge."""
    name, sites, years, (t, t_range), (t_3, t_3_range), correlation, _ = case
    random = np.random.default_rng([seed, sites, years])
    place = random.random((sites + 1, 1)) - 0.5
    curves = FAMILIES[name].curve.from_lmoments(1.0, t + t_range * place, t_3 + t_3_range * place)
    shared, own = random.standard_normal(years), random.standard_normal((sites + 1, years))
    flows = curves.ppf(ndtr(np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own))
    calendar = np.arange(1950, 1950 + years)
    records = [Record(str(site), np.maximum(flows[site], 0), calendar) for site in range(sites)]
    return records, curves


def coverage_row(case):
    gauged, ungauged = [], []
    for seed in range(REGIONS):
        records, curves = invent(case, seed)
        result = analyse_pool(records, PoolSettings(case[-1], (100,), 0.9, 1, SIMULATIONS, seed))
        floods = [site.design_floods[0] for site in result.sites] + [result.ungauged[0]]
        truth = curves.isf(0.01)[:, 0]
        misses = [(f.lower > q, f.upper < q) for f, q in zip(floods, truth, strict=True)]
        gauged += misses[:-1]
        ungauged += misses[-1:]
    name, sites, years, *ratios, correlation, asked = case
    cells = [
        name if asked else f"{name}, chosen by Z",
        f"{sites} × {years}",
        *(f"{mid - span / 2:g}-{mid + span / 2:g}" if span else mid for mid, span in ratios),
        correlation,
        *("{:.1f} / {:.1f}".format(*100 * np.mean(each, axis=0)) for each in (gauged, ungauged)),
    ]
    return f"| {' | '.join(map(str, cells))} |"


def coverage():
    print("| Family | Sites × years | L-CV | L-skewness | Correlation | Gauged | Ungauged |")
    print("|---|---|---|---|--:|--:|--:|")
    for _, line in sorted(Workers(jobs=None).run(coverage_row, CASES, heavy=True)):
        print(line)


def speed():
    seconds = []
    for sites in (100, 1000):
        records, _ = invent(("gev", sites, 25, (0.25, 0.1), (0.2, 0.1), 0.3, None), 0)
        start = time.process_time()
        analyse_pool(records, PoolSettings())
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    analyse_pool(records, PoolSettings())
    print(f"1,000 sites take {seconds[1] / seconds[0]:.1f} times as long as 100")
    print(f"and allocate at most {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("coverage", "speed"):
        {"coverage": coverage, "speed": speed}[part]()
