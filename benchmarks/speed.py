"""This checkout beside an earlier release, and each command at ten times its usual size.

    python benchmarks/speed.py [--release 85af692] [WORK ...]

The release is taken from git. Every run is a fresh process on one thread, the two sides take turns,
and the time is the processor's. Python's own calls are timed without their imports.
"""

import argparse
import compileall
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, stats

ROOT = Path(__file__).parent.parent
random = np.random.default_rng(1)

CALL = """
import time, numpy as np, pandas as pd, hydrofreq
data = pd.read_pickle({data!r})
hydrofreq.fit_array([[3, 5, 4, 9, 6, 14]], select="average"), hydrofreq.fit([3, 5, 4, 9, 6, 14])
began = time.process_time()
hydrofreq.{call}
open("seconds", "w").write(str(time.process_time() - began))
"""


# A small process in between, since a child's peak memory starts from its parent's.
MEASURE = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:])
used = resource.getrusage(resource.RUSAGE_CHILDREN)
open("usage", "w").write(f"{status} {used.ru_utime + used.ru_stime} {used.ru_maxrss / 1024}")
"""


def maxima(count, years=40):
    shapes = random.normal(0.1, 0.1, (count, 1))
    return stats.genextreme.isf(random.random((count, years)), -shapes, 1000, 300)


def with_gaps_and_dry_years(values):
    values[random.random(values.shape) < random.uniform(0, 0.4, (len(values), 1))] = 0
    values[random.random(values.shape) < 0.1] = np.nan
    return values


def flows(years, step):
    times = pd.date_range(f"{2021 - years}", "2021", freq=step, inclusive="left")
    logs = signal.lfilter([0.2], [1, -0.98], random.standard_normal(len(times)))
    return pd.DataFrame({"date": times, "flow_m3s": np.exp(3 + logs).round(2)})


def region(count):
    lengths = np.clip(random.gamma(4, 6, count).astype(int), 5, 110)
    years = np.concatenate([2020 - np.arange(length) for length in lengths])
    stations = np.repeat([f"S{number}" for number in range(count)], lengths)
    return pd.DataFrame(
        {"station": stations, "year": years, "flow": maxima(1, len(years))[0].round(1)}
    )


def call(text, data):
    pd.to_pickle(data, "data.pickle")
    return ["-c", CALL.format(data="data.pickle", call=text)]


def command(words, table=None):
    if table is not None:
        table.to_csv("data.csv", index=False)
    return ["-m", "hydrofreq", *words.split()]


def results_to_compare(count):
    for name in ("old", "new"):
        run(
            ROOT,
            command(f"region data.csv --select se --interval none -o {name}.json", region(count)),
        )
    return command("compare old.json new.json")


def two_kinds(years):
    peaks = maxima(2, years) * [[1], [0.8]]
    return pd.DataFrame({"year": 2020 - np.arange(years), "snowmelt": peaks[0], "rain": peaks[1]})


AGAINST_RELEASE = {
    "average": (
        "The average, 1,000 series of 40 years",
        lambda: call("fit_array(data, select='average', jobs=1)", maxima(1000)),
    ),
    "gaps": (
        "`fit_array`, 10,000 series with gaps and dry years",
        lambda: call("fit_array(data, jobs=1)", with_gaps_and_dry_years(maxima(10_000))),
    ),
    "frame": (
        "`fit` on a DataFrame of 40 years of hourly flows",
        lambda: call("fit(data)", flows(40, "h")),
    ),
    "word": (
        "A Word report of 200 stations",
        lambda: command("report data.csv -o out.docx --jobs 1", region(200)),
    ),
    "region": (
        "`region` on 10,000 stations, to JSON",
        lambda: command("region data.csv -o out.json --jobs 1", region(10_000)),
    ),
    "start": ("`fit` on 15 values", lambda: command(f"fit {ROOT / 'data' / 'mezcala.csv'}")),
}
ROUNDS = {"average": 3, "frame": 3, "start": 15}
TEN_TIMES = {
    "flow-duration": (
        "years of daily flows",
        20,
        lambda n: command("flow-duration data.csv --monthly", flows(n, "D")),
    ),
    "hydrograph": (
        "years of daily flows",
        20,
        lambda n: command("hydrograph data.csv", flows(n, "D")),
    ),
    "compare": ("stations", 100, results_to_compare),
    "fit --cause": (
        "years",
        20,
        lambda n: command("fit data.csv --cause snowmelt,rain", two_kinds(n)),
    ),
}


def run(source, arguments):
    """The seconds of processor time, and the peak memory in MB."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    environment = os.environ | threads | {"PYTHONPATH": str(source)}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    words = [sys.executable, "-c", MEASURE, sys.executable, *arguments]
    subprocess.run(words, env=environment, check=True, **quiet)
    status, seconds, memory = map(float, Path("usage").read_text().split())
    assert status in (0, 3), arguments
    return float(Path("seconds").read_text()) if arguments[0] == "-c" else seconds, memory


def against_release(release, names):
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", release, "hydrofreq"])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall("release", filter="data")
    sides = Path("release").resolve(), ROOT
    for side in sides:
        compileall.compile_dir(side / "hydrofreq", quiet=1)
    print(f"| Work | {release} | Now | Times as fast | MB then | MB now |\n|---" + "|--:" * 5 + "|")
    for name in names:
        title, prepare = AGAINST_RELEASE[name]
        arguments = prepare()
        rounds = [[run(side, arguments) for side in sides] for _ in range(ROUNDS.get(name, 1))]
        (then, memory_then), (now, memory) = np.min(rounds, axis=0)
        times = f"{then:.3g} s | {now:.3g} s | {then / now:.2f}"
        print(f"| {title} | {times} | {memory_then:.0f} | {memory:.0f} |", flush=True)


def ten_times(names):
    print("\n| Command | Usual size | Time | MB | At ten times | MB |\n|---|---" + "|--:" * 4 + "|")
    for name in names:
        what, size, prepare = TEN_TIMES[name]
        usual, large = (
            "{:.2g} s | {:.0f}".format(*run(ROOT, prepare(n))) for n in (size, 10 * size)
        )
        print(f"| `{name}` | {size} {what} | {usual} | {large} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--release", default="85af692")
    parser.add_argument("work", nargs="*", help=", ".join(AGAINST_RELEASE | TEN_TIMES))
    given = parser.parse_args()
    wanted = given.work or [*AGAINST_RELEASE, *TEN_TIMES]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        against_release(given.release, [name for name in wanted if name in AGAINST_RELEASE])
        ten_times([name for name in wanted if name in TEN_TIMES])
        os.chdir(ROOT)
