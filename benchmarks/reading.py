"""How the reader's time and memory grow with a file, and how it compares with pandas.

    python benchmarks/reading.py [--century]

Each case runs in a fresh process, best of three. --century adds 100 years of 15-minute values,
and 30 years of 5-minute rain.
Needs a Unix, for the peak memory.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

MEASURE = """
import resource, sys, time
def megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
start = time.process_time()
{imports}
imported, before = time.process_time(), megabytes()
{work}
end = time.process_time()
print(end - start, end - imported, megabytes() - before)
"""
HYDROFREQ = MEASURE.format(
    imports="from hydrofreq.readers import read_stations", work="read_stations(sys.argv[1])"
)
PANDAS = MEASURE.format(
    imports="import pandas",
    work="frame = pandas.read_csv(sys.argv[1], parse_dates=['date'])\n"
    "frame.groupby(frame['date'].dt.year)['flow'].max()",
)
READ_CSV = MEASURE.format(imports="import pandas", work="pandas.read_csv(sys.argv[1])")
READ_TIMES = MEASURE.format(
    imports="import pandas", work="pandas.read_csv(sys.argv[1], parse_dates=['time'])"
)
IN_MEMORY = """import hydrofreq, numpy, pandas
times = pandas.date_range("1990", periods=1_000_000, freq="15min")
frame = pandas.DataFrame({"time": times, "flow": numpy.random.default_rng(1).gamma(2, 50, 10**6)})
series = frame.set_index("time")["flow"]
hydrofreq.read(frame[:100])"""
FRAME = MEASURE.format(imports=IN_MEMORY, work="hydrofreq.read(frame)")
SERIES = MEASURE.format(imports=IN_MEMORY, work="hydrofreq.read(series)")
random = np.random.default_rng(1)


def write_series(path, years, minutes):
    unit = "D" if minutes == 1440 else "m"
    with path.open("w") as file:
        file.write("date,flow\n")
        for year in range(1920, 1920 + years):
            times = np.arange(f"{year}", f"{year + 1}", minutes, dtype="datetime64[m]")
            rows = zip(
                np.datetime_as_string(times, unit), random.gamma(2, 50, len(times)), strict=True
            )
            file.writelines(f"{time},{flow:.2f}\n" for time, flow in rows)


def write_rain(path, years):
    with path.open("w") as file:
        file.write("time,rain_mm\n")
        for year in range(1990, 1990 + years):
            times = np.arange(f"{year}", f"{year + 1}", 5, dtype="datetime64[m]")
            depths = random.exponential(0.4, len(times)) * (random.random(len(times)) < 0.06)
            rows = zip(np.datetime_as_string(times), depths, strict=True)
            file.writelines(f"{time.replace('T', ' ')},{depth:.1f}\n" for time, depth in rows)


def write_stations(path, count):
    with path.open("w") as file:
        file.write("station,year,value\n")
        for station in range(count):
            floods = enumerate(random.gumbel(300, 40, 25), 1970)
            file.writelines(f"G{station},{year},{flood:.3f}\n" for year, flood in floods)


def write_wide(path, count):
    floods = random.gumbel(300, 40, (50, count)).round(1).astype(str)
    rows = [",".join([str(year), *row]) for year, row in enumerate(floods, 1970)]
    path.write_text("\n".join([",".join(["year", *(f"G{i}" for i in range(count))]), *rows]))


def measure(script, path, repeats=3):
    """Seconds with imports, seconds without, and megabytes beyond the imports."""
    command = [sys.executable, "-c", script, path]
    runs = [subprocess.check_output(command, text=True).split() for _ in range(repeats)]
    return np.array(runs, float).min(axis=0)


def show_growth(title, path, write, sizes):
    results = []
    for size in sizes:
        write(path, size)
        results.append(measure(HYDROFREQ, path))
        print(f"{title.format(size):36} {results[-1][1]:6.2f} s {results[-1][2]:6.0f} MB")
    _, time, memory = results[1] / results[0]
    print(f"  ten times the rows: {time:.1f} times the time, {memory:.1f} times the memory")


def main(path):
    write_series(path, 100, 1440)
    ours, theirs = measure(HYDROFREQ, path)[0], measure(PANDAS, path)[0]
    print(f"100 years of days, with imports: {ours:.2f} s, {ours / theirs:.2f} of pandas's time")
    write_stations(path, 1000)
    print(f"1,000 stations of 25 years: {measure(HYDROFREQ, path)[1]:.2f} s")
    frame, series = (measure(script, path)[1] for script in (FRAME, SERIES))
    print(f"A million rows: {frame:.2f} s as a DataFrame, {series:.2f} s as a Series")
    show_growth("{:,} stations side by side", path, write_wide, (500, 5000))
    show_growth("{:,} stations of 25 years", path, write_stations, (5000, 50_000))
    years = (10, 100) if "--century" in sys.argv else (1, 10)
    show_growth("{} years of 15-minute values", path, lambda p, n: write_series(p, n, 15), years)
    write_rain(path, years := 30 if "--century" in sys.argv else 3)
    print(f"{years} years of 5-minute rain, without and with imports")
    scripts = {"hydrofreq": HYDROFREQ, "pandas.read_csv": READ_CSV, "with its times": READ_TIMES}
    for name, script in scripts.items():
        whole, work, memory = measure(script, path)
        print(f"  {name:34} {work:6.2f} s {whole:6.2f} s {memory:6.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "record.csv")
