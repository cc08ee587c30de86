"""Runs PeakFQ 7.5.1's reference cases and measures the differences. The benchmark uses it too."""

import csv
import json
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hydrofreq.methods.b17c.analysis import analyse_b17c
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.readers import read_stations

# PeakFQ's own covariance has no solution at some of this record's grid points.
ILL_CONDITIONED = "mt_06328900"


class Difference(NamedTuple):
    """The largest difference of each kind; those of floods and limits are relative."""

    name: str
    same_low_outliers: bool
    moments: float
    floods: float
    limits: float


def cases(public):
    return json.loads((public / "b17c" / "b17c_cases.json").read_text())["cases"]


def case_record(case, folder):
    """A case as a user would give it: a table of ranges and perception thresholds."""
    path = folder / f"{case['id']}.csv"
    lines = ["year,lower,upper,perception_lower,perception_upper,historic"]
    for *numbers, kind in case["rows"]:
        cells = ["inf" if number is None else str(number) for number in numbers]
        lines.append(",".join([*cells, "yes" if kind == "historic" else "no"]))
    path.write_text("\n".join(lines))
    return read_stations(path)[0]


def case_settings(case, run):
    return B17CSettings(
        skew=case["skew_option"],
        regional_skew=case["regional_skew"],
        regional_skew_mse=case["regional_skew_mse"],
        weighting=run["weighting"] and run["weighting"].lower(),
        low_outlier_threshold=case["low_outlier_fixed_threshold"],
        return_periods=tuple(1 / row[0] for row in run["quantiles"]),
        level=run["confidence_level"],
    )


def _difference(name, result, expected, floods, limits):
    """`floods` and `limits` are what the result's should be, the limits at its last periods."""
    low, found = result.estimate.low_outliers, np.array(result.fit.design_floods, float)
    return Difference(
        name,
        (low.count, low.threshold)
        == (int(expected["pilf_count"]), float(expected["pilf_threshold"])),
        max(abs(value - float(expected[key])) for key, value in result.fit.parameters.items()),
        np.abs(found[:, 1] / floods - 1).max(),
        np.abs(found[-len(limits) :, 2:] / limits - 1).max(),
    )


def case_differences(public, folder):
    for case in cases(public):
        record = case_record(case, folder)
        for run in case["computed"]:
            result = analyse_b17c(record, case_settings(case, run))
            table = np.array(run["quantiles"], float)
            yield _difference(case["id"], result, run, table[:, 1], table[:, 2:4])


def michigan_records(public):
    """As the reference was run: without historic peaks."""
    records = read_stations(public / "b17c" / "watstore" / "michigan_stations.txt")
    return {record.station: replace(record, intervals=()) for record in records}


def michigan_differences(public):
    records = michigan_records(public)
    settings = B17CSettings(keep_regulated=True, return_periods=(10, 100))
    for row in csv.DictReader((public / "b17c" / "michigan_peakfq751.csv").read_text().split()):
        result = analyse_b17c(records[row["station"]], settings)
        floods = [float(row["q_aep0.1"]), float(row["q_aep0.01"])]
        limits = [[float(row["lower90_aep0.01"]), float(row["upper90_aep0.01"])]]
        yield _difference(row["station"], result, row, floods, limits)
