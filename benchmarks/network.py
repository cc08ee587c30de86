"""What `network` gains on real rivers, whether its limits hold, and what it costs.

    python benchmarks/network.py coverage            simulated networks that share floods
    python benchmarks/network.py short [SET...]      long records cut to 5, 10 and 20 years
    python benchmarks/network.py ungauged [SET...]   gauges hidden, a tenth at a time
    python benchmarks/network.py small [SET...]      18 gauges with areas and no places
    python benchmarks/network.py speed               against `region`, and as stations are added

The sets are australia, europe, uk and us, in the folder `networks` under HYDROFREQ_PUBLIC_DATA.
The method's settings were chosen without the US. Times are CPU time, on one core.
"""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import expit, stdtr

import hydrofreq
from hydrofreq.methods.network.analysis import gather
from hydrofreq.methods.network.model import places, validation
from hydrofreq.methods.network.model.floods import FloodRequest, floods_at
from hydrofreq.methods.network.model.loans import loan_to
from hydrofreq.methods.network.model.network import Network
from hydrofreq.methods.network.model.sites import Sites
from hydrofreq.posterior.families import MEMBERS
from hydrofreq.readers import ReadOptions

SETS = ("australia", "europe", "uk", "us")
REQUEST = FloodRequest((2.0, 100.0), 2, 0.9, 1)
YEARS = 60


def answers(sites, rows):
    network = Network(sites, sites.can_lend)
    return floods_at([loan_to(network, row) for row in rows], REQUEST)


def simulated(random, gauges, ungauged, placed=True, lcv=0.3, scatter=1.0, degrees=1000):
    """Sites in a square of 400 km, and their true 2- and 100-year floods.

    Each has its own family and curve. Floods are shared by a Student copula of so many `degrees`.
    """
    count = gauges + ungauged
    coordinates = random.uniform([44, 8], [47.6, 13], (count, 2))
    located = places.on_globe(*coordinates.T)
    apart = places.distances(located, located)

    def correlated(correlation, size=None):
        np.fill_diagonal(correlation, 1)
        return np.linalg.cholesky(correlation) @ random.normal(size=(count, size or 1))

    def field():
        return scatter * correlated(0.6 * np.exp(-apart / 80))[:, 0]

    log_area, log_rain = random.normal(5.5, 1.2, count), 7 + 0.3 * field() / scatter
    median = np.exp(0.75 * log_area + 1.2 * log_rain - 8 + 0.4 * field())
    lcvs = expit(np.log(lcv / (1 - lcv)) - 0.05 * (log_area - 5.5) + 0.25 * field())
    skews = 0.8 * lcvs + random.normal(0.02, 0.03) + 0.04 * field()
    scores = correlated(0.2 + 0.6 * np.exp(-apart / 120), YEARS)
    chances = stdtr(degrees, -scores / np.sqrt(random.chisquare(degrees, YEARS) / degrees))
    flows, truth, members = (
        np.full((count, YEARS), np.nan),
        np.empty((count, 2)),
        [*MEMBERS.values()],
    )
    for row in range(count):
        curve = members[random.integers(3)].curve(1.0, lcvs[row], np.asarray(skews[row]))
        mean = median[row] / curve.isf(0.5)
        truth[row] = mean * curve.isf([0.5, 0.01])
        if row < gauges:
            length = 10 if row % 3 == 0 else random.integers(20, YEARS + 1)
            kept = np.arange(length) + random.integers(YEARS - length + 1)
            flows[row, kept] = mean * np.maximum(curve.isf(chances[row, kept]), 0.001)
    descriptors = np.exp(np.c_[log_area, log_rain])
    coordinates = coordinates if placed else np.full((count, 2), np.nan)
    dated, is_area = np.ones(count, bool), np.array([True, False])
    return Sites(flows, dated, coordinates, descriptors, is_area), truth


def coverage():
    cases = {
        "150 gauges": (14, 150, 40, {}),
        "30 gauges": (60, 30, 10, {}),
        "30, arid": (60, 30, 10, {"lcv": 0.5}),
        "30, nearly alike": (60, 30, 10, {"scatter": 0.3}),
        "30, extremes shared": (60, 30, 10, {"degrees": 4}),
        "15, no places": (100, 15, 6, {"placed": False}),
        "5, no places": (200, 5, 3, {"placed": False}),
    }
    print("Per cent within the 90% limits, of the 2- and the 100-year flood")
    print(f"{'':20} {'10 years':>12} {'20-60 years':>12} {'ungauged':>12}")
    for name, (repeats, gauges, ungauged, options) in cases.items():
        random, within, lengths = np.random.default_rng(25), [], []
        for _ in range(repeats):
            sites, truth = simulated(random, gauges, ungauged, **options)
            for found, true in zip(answers(sites, range(len(truth))), truth, strict=True):
                within.append((found.lower <= true) & (true <= found.upper))
            lengths += np.isfinite(sites.flows).sum(axis=1).tolist()
        within, lengths = np.array(within), np.array(lengths)
        shares = (
            100 * within[kind].mean(axis=0) for kind in (lengths == 10, lengths > 10, lengths == 0)
        )
        print(f"{name:20}", *(f"{a:7.1f}{b:5.1f}" for a, b in shares), flush=True)


def files_of(name):
    folder = Path(os.environ["HYDROFREQ_PUBLIC_DATA"], "networks")
    return folder / f"{name}.csv", folder / f"{name}_sites.csv"


def real(name):
    records, sites = files_of(name)
    return gather(hydrofreq.read_all(records), sites, ReadOptions())


def pinball(floods, tests):
    """The 100-year quantile loss, summed over (gauges, years) tests."""
    excess = tests - np.asarray(floods)[:, None]
    return np.nansum(excess * np.where(excess > 0, 0.99, -0.01))


def scored(sites, rows, held, years, random):
    """Losses with the network and alone, years above the expected-probability flood, and so on."""
    flows, means = np.where(held, np.nan, sites.flows), np.nanmean(sites.flows[rows], axis=1)
    for row in rows:
        known = np.flatnonzero(np.isfinite(flows[row]))
        first = random.integers(len(known) - years + 1)
        flows[row, np.r_[known[:first], known[first + years :]]] = np.nan
    found = answers(replace(sites, flows=flows), rows)
    samples = np.sort(flows[rows], axis=1)[:, :years]
    alone = hydrofreq.fit_array(samples, select="average", interval="none", return_periods=[100])
    tests = sites.flows[rows][:, held] / means[:, None]
    expected = np.array([one.predictive[1] for one in found]) / means
    return np.array(
        [
            pinball([one.estimate[1] for one in found] / means, tests),
            pinball(np.fmax(alone.estimate[:, 0], 0) / means, tests),
            (tests > expected[:, None]).sum(),
            np.isfinite(tests).sum(),
            sum(one.equivalent_years for one in found),
            len(rows),
        ]
    )


def long_records(sites, held):
    known = np.isfinite(sites.flows)
    long = (known.sum(axis=1) >= 45) & (known[:, ~held].sum(axis=1) >= 30)
    return np.flatnonzero(long & ~(sites.flows == 0).any(axis=1))


def show(label, totals):
    loss, alone, above, tests, worth, count = totals
    print(
        f"{label:32} loss against alone {loss / alone:.3f}, above the expected-probability flood "
        f"{100 * above / tests:.2f}%, equivalent years stated {worth / count:.1f}",
        flush=True,
    )


def short(*names):
    """The years that are scored are taken from every gauge, since neighbours share floods."""
    for name in names or SETS:
        sites = real(name).sites
        columns, by_year = np.arange(sites.flows.shape[1]), np.isfinite(sites.flows).sum(axis=0)
        thirds = [columns % 3 == third for third in range(3)]
        last = [by_year.cumsum() > 2 / 3 * by_year.sum()] * 3
        for years, splits in ((5, thirds), (10, thirds), (20, thirds), (10, last)):
            random, totals = np.random.default_rng(25), 0
            for held in splits:
                for rows in np.array_split(random.permutation(long_records(sites, held))[:600], 3):
                    totals += scored(sites, rows, held, years, random)
            show(f"{name}, {years} years{', later third' if splits is last else ''}", totals)


def small(*names):
    for name in names or ("australia", "uk", "us"):
        sites, random, totals = real(name).sites, np.random.default_rng(25), 0
        located = places.on_globe(*sites.coordinates.T)
        for trial in range(150):
            held = np.arange(sites.flows.shape[1]) % 3 == trial % 3
            long = long_records(sites, held)
            apart = places.distances(located[random.choice(long), None], located[long])[0]
            group = random.permutation(long[np.argsort(apart)[:18]])
            areas = sites.descriptors[group][:, sites.is_area]
            nowhere = np.full((18, 2), np.nan)
            few = Sites(sites.flows[group], sites.dated[group], nowhere, areas, np.array([True]))
            totals += scored(few, np.arange(5), held, 10, random)
        show(f"{name}, 18 gauges, 10 years", totals)


def ungauged(*names):
    for name in names or SETS:
        sites = real(name).sites
        trials = [t for t in validation.trials(sites, sites.can_lend, REQUEST) if t.held is None]
        _, observed, estimate, lower, upper = np.hstack([*map(validation.run, trials)])
        known = estimate > 0
        error = np.exp(np.sqrt(np.mean(np.log(estimate[known] / observed[known]) ** 2)))
        within = 100 * np.mean((lower <= observed) & (observed <= upper))
        print(
            f"{name:10} {len(known)} gauges ({np.sum(~known)} given a median of zero): factorial "
            f"standard error {error:.3f}, medians within the 90% limits {within:.1f}%",
            flush=True,
        )


def cost(*words):
    """Seconds and megabytes of a command."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "hydrofreq", *words, "--jobs", "1"]
        child = subprocess.Popen([*command, "-o", f"{folder}/out.json"], stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def speed():
    records, sites = files_of("europe")
    region = cost("region", records)[0]
    print(f"region, every station: {region:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        for step in (8, 4, 2, 1):
            for source in (records, sites):
                header, *rows = source.read_text().splitlines()
                Path(folder, source.name).write_text("\n".join([header, *rows[::step]]))
            seconds, size = cost(
                "network", f"{folder}/{records.name}", "--sites", f"{folder}/{sites.name}"
            )
            count = len(rows[::step])
            print(f"network, {count} stations: {seconds:.1f} s, {size:.0f} MB", flush=True)
    print(f"network over region: {seconds / region:.2f}")


if __name__ == "__main__":
    modes = {one.__name__: one for one in (coverage, short, ungauged, small, speed)}
    if len(sys.argv) < 2 or sys.argv[1] not in modes:
        sys.exit(__doc__)
    modes[sys.argv[1]](*sys.argv[2:])
