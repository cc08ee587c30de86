"""How often `idf`'s 90% limits miss, and how fast it is, for docs/methods/rainfall.md.

python benchmarks/idf.py coverage [SAMPLES]
python benchmarks/idf.py false-alarms [SAMPLES]
python benchmarks/idf.py ratios FOLDER
python benchmarks/idf.py speed [R_FILE ...]

The speed is set against R's IDF package if it is installed, or if the source files of its
gev.d.fit and of ismev's gev.fit are named.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from hydrofreq import fit_idf
from hydrofreq.intervals.limits import LimitRequest
from hydrofreq.methods.idf.limits import resample
from hydrofreq.methods.idf.model import fit_joint
from hydrofreq.methods.idf.ratios import named_ratios

HOURS = np.array([5, 15, 60, 180, 720, 1440]) / 60
PERIODS = np.array([2.0, 10.0, 100.0])
SCALES = 6 / (HOURS + 0.08) ** 0.75
LOCATION = 3.2
TWELVE = "5min,10min,15min,30min,1h,2h,6h,12h,1d,2d,3d,7d"


def correlated(random, years):
    """Normal scores whose correlation is 0.9 for each doubling of the duration."""
    matrix = 0.9 ** np.abs(np.log2(HOURS[:, None] / HOURS))
    return stats.norm.cdf(np.linalg.cholesky(matrix) @ random.standard_normal((len(HOURS), years)))


def shared_storms(random, years):
    """Each duration takes the largest of five kinds of storm, so that extremes come together."""
    centres = np.linspace(*np.log(HOURS[[0, -1]]), 5)
    weights = np.exp(-0.5 * ((np.log(HOURS)[:, None] - centres) / 1.5) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    storms = 1 / random.standard_exponential((len(centres), years))
    return np.exp(-1 / (weights[:, :, None] * storms).max(axis=1))


CASES = [
    (correlated, 15, 0.1),
    (correlated, 30, -0.1),
    (correlated, 30, 0.1),
    (correlated, 30, 0.25),
    (correlated, 60, 0.1),
    (shared_storms, 30, 0.1),
]


def coverage(samples=300):
    print("| Dependence | Years | Shape | T = 2 | T = 10 | T = 100 | Upper/estimate | Failed |")
    for index, (draw, years, shape) in enumerate(CASES):
        random, growth = np.random.default_rng([7, index]), stats.genextreme(-shape, LOCATION)
        truth, misses, widths = SCALES[:, None] * growth.isf(1 / PERIODS), [], []
        for seed in range(samples):
            fit = fit_joint(HOURS, SCALES[:, None] * np.maximum(growth.ppf(draw(random, years)), 0))
            if fit is not None:
                lower, upper = resample(fit, LimitRequest(seed=seed)).limits(HOURS, PERIODS)
                misses.append([~(truth >= lower), ~(truth <= upper)])
                widths.append((upper / fit.estimates(HOURS, PERIODS))[:, -1])
        below, above = 100 * np.mean(misses, axis=(0, 2))
        cells = [
            f"{100 - a - b:.1f} ({b:.1f} / {a:.1f})" for b, a in zip(below, above, strict=True)
        ]
        row = [
            draw.__name__,
            years,
            shape,
            *cells,
            f"{np.median(widths):.2f}",
            samples - len(misses),
        ]
        print("|", " | ".join(map(str, row)), "|", flush=True)


def false_alarms(samples=50):
    """How often records that follow the model are said not to."""
    long = [(correlated, 75, 0.15), (shared_storms, 75, 0.15)]
    for index, (draw, years, shape) in enumerate(CASES + long):
        random, growth = np.random.default_rng([8, index]), stats.genextreme(-shape, LOCATION)
        warned = 0
        for _ in range(samples):
            depths = (HOURS * SCALES)[:, None] * np.maximum(growth.ppf(draw(random, years)), 0)
            table = pd.DataFrame(depths.T, columns=[f"{60 * one:g}min" for one in HOURS])
            result = fit_idf(table.assign(year=1950 + table.index), values="depth")
            warned += any(notice.code == "duration-misfit" for notice in result.warnings)
        print(f"| {draw.__name__} | {years} | {shape} | {warned} of {samples} |", flush=True)


def ratio_errors(folder):
    """Each method against recording gauges: FOLDER has their tables of maxima by duration."""
    hours, gauges = np.array([1 / 6, 1, 6, 24]), {}
    for path in sorted(Path(folder).glob("idf_*.txt")) + sorted(Path(folder).glob("*max_mm.csv")):
        result = fit_idf(
            path, model="separate", dist="gumbel", method="mom", return_periods=10, interval="none"
        )
        depths = {one.duration.minutes: one.depths[0].estimate for one in result.durations}
        gauges[result.station] = np.array([depths.get(round(60 * one), np.nan) for one in hours])
    print("| |", " | ".join(gauges), "|")
    print("| True R |", " | ".join(f"{one[1] / one[3]:.2f}" for one in gauges.values()), "|")
    given = [
        ("one-third", None),
        ("cetesb", None),
        ("temez", 0.368),
        ("chen", 0.4),
        ("bell", 0.4),
        ("bell", "true"),
    ]
    for name, ratio in given:
        cells = []
        for true in gauges.values():
            shares = named_ratios(name, true[1] / true[3] if ratio == "true" else ratio).shares(
                hours
            )
            errors = 100 * (shares * true[3] / true - 1)[:3]
            cells.append(" / ".join("-" if np.isnan(one) else f"{round(one):+d}" for one in errors))
        print(f"| `{name}`{f', R {ratio}' if ratio else ''} |", " | ".join(cells), "|")


def write_rain(path):
    """Thirty years of 5-minute rain, in showers that fill a twentieth of the steps."""
    random = np.random.default_rng(5)
    times = np.arange("1991-01-01", "2021-01-01", 5, dtype="datetime64[m]")
    hours = len(times) // 12
    showers = (random.random(hours) < 0.05) * random.lognormal(-3, 1.1, hours)
    rain = (np.repeat(showers, 12) * random.standard_exponential(len(times))).round(2)
    stamps = np.char.replace(times.astype("U16"), "T", " ")
    pd.DataFrame({"time": stamps, "rain_mm": rain}).to_csv(path, index=False)


def cost(*arguments):
    """The least CPU seconds of three runs of a Python process, and its peak megabytes."""
    runs = []
    for _ in range(3):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen([sys.executable, *arguments], **quiet)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, arguments
        runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(runs)


def time_in_r(table, sources):
    """CPU seconds for one fit, and its log-likelihood."""
    load = "".join(
        f'eval(parse(text=gsub("ismev::", "", readLines("{source}"))));' for source in sources
    )
    script = (
        f'{load or "library(IDF);"} d <- read.csv("{table}"); f <- function() '
        "suppressWarnings(gev.d.fit(d$intensity, d$hours, show=FALSE)); fit <- f(); "
        "t <- system.time(for (i in 1:10) f()); cat((t[[1]] + t[[2]]) / 10, -fit$nllh)"
    )
    done = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    return None if done.returncode else tuple(map(float, done.stdout.split()[-2:]))


def speed(sources):
    import hydrofreq

    with tempfile.TemporaryDirectory() as folder:
        rain, table = str(Path(folder, "rain.csv")), Path(folder, "maxima.csv")
        # In a process of its own, as a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, __file__, "write", rain], check=True)
        reading = f"import pandas; pandas.read_csv({rain!r}{{}})"
        for name, arguments in {
            "pandas, times as text": ("-c", reading.format("")),
            "pandas, times parsed": ("-c", reading.format(", parse_dates=['time']")),
            "hydrofreq idf": ("-m", "hydrofreq", "idf", rain, "--durations", TWELVE),
        }.items():
            print("| {} | {:.2f} s | {:.0f} MB |".format(name, *cost(*arguments)), flush=True)

        maxima = hydrofreq.fit_idf(rain, durations=TWELVE, interval="none").maxima
        hours, intensities = maxima.hours, maxima.intensities
        start = time.process_time()
        fits = [fit_joint(hours, intensities) for _ in range(100)]
        seconds = (time.process_time() - start) / 100
        print(f"| one joint fit | {seconds:.4f} s | log-likelihood {fits[0].log_likelihood:.4f} |")
        columns = {"hours": hours.repeat(intensities.shape[1]), "intensity": intensities.ravel()}
        pd.DataFrame(columns).to_csv(table)
        if shutil.which("Rscript") and (found := time_in_r(table, sources)):
            print("| R IDF | {:.4f} s | log-likelihood {:.4f} |".format(*found))
        else:
            print("R's IDF package was not found, and is not timed.")


if __name__ == "__main__":
    task, *rest = sys.argv[1:] or ["coverage"]
    if task == "write":
        write_rain(*rest)
    elif task == "ratios":
        ratio_errors(*rest)
    elif task == "false-alarms":
        false_alarms(*map(int, rest))
    elif task == "speed":
        speed(rest)
    else:
        coverage(*map(int, rest))
