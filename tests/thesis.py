"""The thesis's stations and their reference values, read without the project's own reader."""

import csv
import json
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
DATA = HERE.parent / "data"


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference(name):
    return rows_of(HERE / "reference" / f"{name}.csv")


def _stations():
    found = {
        "Mezcala": [row["peak_m3s"] for row in rows_of(DATA / "mezcala.csv")],
        "Tennessee": [row["peak_kcfs"] for row in rows_of(DATA / "tennessee.csv")],
    }
    for row in rows_of(DATA / "sinaloa.csv") + rows_of(DATA / "papaloapan.csv"):
        found.setdefault(row["station"], []).append(row["peak_m3s"])
    return {name: np.array(values, float) for name, values in found.items()}


STATIONS = _stations()
HARD_SAMPLES = json.loads((HERE / "reference" / "hard_samples.json").read_text())
