"""The cost of large outputs, beside another build's.

    python benchmarks/output.py word|memory [--stations N] [--against PYTHON]

`word` is the CPU time that each further station adds to a Word report, and `memory` the peak
resident memory of `region`. Both run in one process, on simulated records of 20 to 80 years.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

FEW = 3


def write_region(path, stations):
    random = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("station,year,peak_m3s\n")
        for station in range(stations):
            peaks = random.lognormal(5, 0.5, random.integers(20, 81))
            file.writelines(f"S{station},{2020 - i},{peak:.1f}\n" for i, peak in enumerate(peaks))
    return path


def cost(python, folder, *words):
    """CPU seconds and peak megabytes."""
    command = [python, "-m", "hydrofreq", *map(str, words), "--jobs", "1"]
    child = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
    _, status, used = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 3), command
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def word(builds, folder, stations):
    files = [write_region(folder / f"{count}.csv", count) for count in (FEW, stations)]
    totals = []
    for python in builds:
        few, many = (cost(python, folder, "report", file, "-o", "a.docx")[0] for file in files)
        each = (many - few) / (stations - FEW)
        totals.append(few + (200 - FEW) * each)
        print(f"{python}: {each:.3f} s a station, so {totals[-1]:.1f} s for 200")
    if len(totals) > 1:
        print(f"{totals[1] / totals[0]:.1f} times as fast")


def memory(builds, folder, stations):
    file = write_region(folder / "region.csv", stations)
    for python in builds:
        for name in ("out.csv", "out.json"):
            seconds, megabytes = cost(python, folder, "region", file, "-o", name)
            print(f"{python}: {name}, {megabytes:.0f} MB, {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("word", "memory"))
    parser.add_argument("--stations", type=int)
    parser.add_argument("--against", metavar="PYTHON", help="the Python of another build")
    asked = parser.parse_args()
    part, usual = {"word": (word, 200), "memory": (memory, 10_000)}[asked.part]
    with tempfile.TemporaryDirectory() as scratch:
        part(
            [*filter(None, [sys.executable, asked.against])], Path(scratch), asked.stations or usual
        )
