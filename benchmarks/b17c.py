"""Bulletin 17C: agreement with PeakFQ 7.5.1, and speed beside the PyPI package flowfreq.

pip install flowfreq
HYDROFREQ_PUBLIC_DATA=FOLDER python benchmarks/b17c.py
"""

import logging
import os
import sys
import tempfile
import time
import warnings
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from b17c import peakfq_cases as peakfq

from hydrofreq.fitting import low_outliers
from hydrofreq.methods.b17c.analysis import analyse_b17c
from hydrofreq.methods.b17c.settings import B17CSettings

TIMED_STATIONS = 12


def summarise(title, differences):
    same = sum(difference.same_low_outliers for difference in differences)
    moments, floods, limits = np.max([difference[2:] for difference in differences], axis=0)
    print(
        f"{title}: {len(differences)} runs, {same} with the same low outliers; worst: "
        f"moments {moments:.0e}, floods {floods:.3%}, limits {limits:.2%}"
    )


def agreement(public):
    with tempfile.TemporaryDirectory() as folder:
        differences = list(peakfq.case_differences(public, Path(folder)))
    apart = [found for found in differences if found.name == peakfq.ILL_CONDITIONED]
    summarise("Reference cases", [found for found in differences if found not in apart])
    summarise(peakfq.ILL_CONDITIONED, apart)
    summarise("Michigan", list(peakfq.michigan_differences(public)))


def speed(public):
    """Both take peaks in memory to the test, the fit and 90% limits at ten return periods."""
    from flowfreq import Bulletin17C

    logging.disable()
    warnings.simplefilter("ignore")
    settings = B17CSettings(keep_regulated=True)

    def ours(record):
        low_outliers._null_distribution.cache_clear()  # so that no station gains from another
        analyse_b17c(record, settings)

    def theirs(record):
        study = Bulletin17C(record.values, record.years)
        study.run_analysis(method="ema")
        study.compute_confidence_limits(1 / np.array(settings.return_periods))

    def seconds(analyse, record):
        start = time.process_time()
        analyse(record)
        return time.process_time() - start

    warm_up, *records = peakfq.michigan_records(public).values()
    ours(warm_up)
    theirs(warm_up)
    records = records[:: len(records) // TIMED_STATIONS][:TIMED_STATIONS]
    times = np.array([[seconds(ours, record), seconds(theirs, record)] for record in records])
    ratios, (own, peer) = times[:, 1] / times[:, 0], times.mean(axis=0)
    print(
        f"{len(records)} stations, processor time each: hydrofreq {own * 1e3:.0f} ms, flowfreq "
        f"{version('flowfreq')} {peer * 1e3:.0f} ms. Ratio {peer / own:.0f}; by station, "
        f"{ratios.min():.0f} to {ratios.max():.0f}"
    )


if __name__ == "__main__":
    if "HYDROFREQ_PUBLIC_DATA" not in os.environ:
        sys.exit("Set HYDROFREQ_PUBLIC_DATA to the folder that holds b17c/.")
    public = Path(os.environ["HYDROFREQ_PUBLIC_DATA"])
    agreement(public)
    if not find_spec("flowfreq"):
        sys.exit("To compare speed, pip install flowfreq.")
    speed(public)
