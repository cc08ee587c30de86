"""`fit_array` beside xclim, and `hydrofreq grid` on inputs of national size.

    python benchmarks/grid.py speed       needs xclim and lmoments3
    python benchmarks/grid.py others      the time that slower fits and limits take
    python benchmarks/grid.py limits      tabulated limits against those of `fit`
    python benchmarks/grid.py network     2.7 million series; 1.2 GB of scratch files
    python benchmarks/grid.py daily       a field of 2 GB under a limit of 1 GB; Linux only

Times are CPU time, on one core.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import hydrofreq
from hydrofreq.intervals import pivotal
from hydrofreq.numerics import sampling

GEV = hydrofreq.distribution("gev", loc=1000, scale=300, shape=0.1)
RANDOM = np.random.default_rng(18)


def floods(*shape):
    return GEV.isf(RANDOM.random(shape))


def microseconds(work, series, repeats=3):
    """For each series, the least of some runs. Each begins without any simulation in hand."""
    times = []
    for _ in range(repeats):
        for function in [*vars(pivotal).values(), *vars(sampling).values()]:
            getattr(function, "cache_clear", lambda: None)()
        start = time.process_time()
        work(series)
        times.append(time.process_time() - start)
    return 1e6 * min(times) / len(series)


def ours(**options):
    return lambda series: hydrofreq.fit_array(series, jobs=1, **options)


def xclim_levels(method, periods):
    import xarray as xr
    from lmoments3 import distr
    from xclim.indices import stats

    def work(series):
        array = xr.DataArray(series, dims=("cell", "time"), attrs={"units": "m3 s-1"})
        family = distr.gev if method == "PWM" else "genextreme"
        with warnings.catch_warnings(action="ignore"):
            return stats.fa(array, periods, family, method=method).transpose("cell", ...).values

    return work


def speed():
    series = floods(1_000_000, 50)
    ten = list(hydrofreq.fit_array(series[0], interval="none").return_periods)
    print("GEV on series of 50, µs a series    series  periods    ours    xclim   ratio")
    for title, method, options, count, periods in (
        ("L-moments, with limits", "PWM", {}, 1_000_000, [100]),
        ("L-moments, with limits", "PWM", {}, 100_000, [100]),
        ("L-moments, with limits", "PWM", {}, 1_000_000, ten),
        ("L-moments, no limits", "PWM", {"interval": "none"}, 1_000_000, [100]),
        ("likelihood, no limits", "ML", {"interval": "none", "method": "ml"}, 50_000, [100]),
    ):
        few = series[: 10_000 if method == "PWM" else 100]
        peer, own = xclim_levels(method, periods), ours(return_periods=periods, **options)
        apart = np.median(np.abs(own(few).estimate / peer(few) - 1))
        mine, theirs = microseconds(own, series[:count]), microseconds(peer, few)
        print(
            f"{title:32}{count:10,}{len(periods):9}{mine:8.2f}{theirs:9.0f}{theirs / mine:8.0f}"
            f"   estimates differ by {apart:.0e}"
        )


def others():
    gapped = np.where(RANDOM.random((200_000, 50)) < 0.1, np.nan, floods(200_000, 50))
    print("µs a series, for the 100-year value with limits")
    for title, series, options in (
        ("GEV by L-moments, a tenth of the years missing", gapped, {}),
        ("log-Pearson III by moments", floods(200_000, 50), {"dist": "lp3"}),
        ("GEV by likelihood, pivotal", floods(20_000, 50), {"method": "ml", "interval": "pivotal"}),
        ("GEV by likelihood, profile", floods(1000, 50), {"method": "ml"}),
        ("the average", floods(300, 50), {"select": "average"}),
        ("GEV by L-moments, bootstrap", floods(300, 50), {"interval": "bootstrap"}),
    ):
        print(f"{title:48}{microseconds(ours(return_periods=100, **options), series, 1):10.1f}")


def limits():
    print("Largest relative difference from `fit`, over 10 return periods and 500 series")
    for dist, method in (("gev", "lmom"), ("glo", "lmom"), ("pe3", "lmom"), ("lp3", "mom")):
        for n, minima in ((10, False), (30, True), (50, False)):
            series = floods(500, n)
            options = {"dist": dist, "method": method, "minima": minima}
            found = hydrofreq.fit_array(series, **options)
            alone = hydrofreq.fit_region(dict(enumerate(series)), all_limits=True, **options)
            fitted = np.flatnonzero(found.status == 0)
            exact = np.array([list(alone.stations[i].fits[0].design_floods) for i in fitted], float)
            tabulated = np.stack([found.estimate, found.lower, found.upper], axis=-1)[fitted]
            worst = np.abs(tabulated / exact[..., 1:] - 1).max(axis=(0, 1))
            print(f"{dist} n={n} {minima=}: estimate {worst[0]:.1e}, limits {worst[1:].max():.2%}")


def write_input(path, cells, steps, units, values):
    import netCDF4

    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("time", steps)
        file.createDimension("reach", cells)
        file.createVariable("reach", "i4", "reach")[:] = np.arange(cells)
        times = file.createVariable("time", "i4", "time")
        times[:], times.units = np.arange(steps), units
        flow = file.createVariable("streamflow", "f4", ("time", "reach"), fill_value=False)
        flow.units = "m3 s-1"
        for step in range(steps):
            flow[step] = values(cells)


def measured(source, *options, most_bytes=None):
    """Run the command in one process, and print its CPU time and its peak memory."""

    def limit():
        if most_bytes:
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))

    output = source.with_name("out.nc")
    command = [sys.executable, "-m", "hydrofreq", "grid", source, "-o", output, "--jobs", "1"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([*command, *options], preexec_fn=limit, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    sizes = " to ".join(f"{path.stat().st_size / 1e6:,.0f} MB" for path in (source, output))
    seconds, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    print(f"{sizes}: status {status}, {seconds:.1f} s, peak {peak:.0f} MB", *options)
    output.unlink()


def network():
    for cells in (270_000, 900_000, 2_700_000):
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder) / "annual.nc"
            write_input(source, cells, 40, "years since 1980-01-01", floods)
            print(f"{cells:9,} series of 40 years,", end=" ")
            measured(source)


def daily():
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "daily.nc"
        write_input(source, 46_000, 10_957, "days since 1990-01-01", RANDOM.standard_exponential)
        for options in ((), ("--duration", "7d")):
            print("46,000 series of 30 years of days,", end=" ")
            measured(source, "-T", "100", *options, most_bytes=10**9)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, others, limits, network, daily)}
    if len(sys.argv) != 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]]()
