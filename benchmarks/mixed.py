"""How often the 90% limits of a combined curve hold the true flood.

python benchmarks/mixed.py [SAMPLES]
"""

import sys

import numpy as np

from hydrofreq import InputError
from hydrofreq.core.record import Record
from hydrofreq.distributions.gev import GEV
from hydrofreq.distributions.gumbel import Gumbel
from hydrofreq.distributions.pearson import LogPearsonIII
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.mixed.analysis import analyse_kinds
from hydrofreq.methods.mixed.model import Combined
from hydrofreq.methods.mixed.reader import Kinds, by_size
from hydrofreq.methods.mixed.settings import KindSettings

PERIODS, YEARS = (2.0, 10.0, 100.0, 1000.0), 50
SNOW, RAIN = LogPearsonIII(3.3, 0.15, -0.3), LogPearsonIII(3.05, 0.33, 0.1)
ORDINARY, CYCLONE = Gumbel(170.0, 45.0), Gumbel(500.0, 300.0)
LP3, DEFAULT = {"distributions": ("lp3",), "methods": ("mom",)}, {}
CASES = {
    "every year, LP3": ((SNOW, RAIN), None, LP3, "cause"),
    "every year, default": ((SNOW, RAIN), None, DEFAULT, "cause"),
    "labelled, 40% of one kind, LP3": ((SNOW, RAIN), 0.4, LP3, "cause"),
    "labelled, 40% of one kind, default": ((SNOW, RAIN), 0.4, DEFAULT, "cause"),
    "labelled, 10% cyclones": ((ORDINARY, CYCLONE), 0.1, DEFAULT, "cause"),
    "the same, heavy-tailed": ((ORDINARY, GEV(500.0, 300.0, 0.25)), 0.1, DEFAULT, "cause"),
    "K largest, K right": ((ORDINARY, CYCLONE), 0.1, DEFAULT, "size"),
    "K largest, K twice too large": ((ORDINARY, CYCLONE), 0.1, DEFAULT, "twice"),
}


def drawn(parts, share, how, random):
    floods = np.array([part.isf(random.random(YEARS)) for part in parts])
    if share is None:
        records = tuple(Record("river", row) for row in floods)
        return Kinds(Record("river", floods.max(axis=0)), ("a", "b"), records, every_year=True)
    second = random.random(YEARS) < share
    annual = Record("river", np.where(second, floods[1], floods[0]))
    if how != "cause":
        return by_size(annual, max(2, int(second.sum()) * (2 if how == "twice" else 1)))
    records = Record("river", floods[0][~second]), Record("river", floods[1][second])
    return Kinds(annual, ("a", "b"), records, every_year=False)


def main(samples):
    random = np.random.default_rng(1)
    print(f"From {YEARS} years: per cent held (and above the upper limit) at T = {PERIODS}")
    for name, (parts, share, options, how) in CASES.items():
        truth = Combined(parts, share and (1 - share, share)).isf(1 / np.array(PERIODS))
        if how != "cause":
            options = {"distributions": ("gumbel",), "methods": ("mom",)}
        settings, limits = FitSettings(return_periods=PERIODS, **options), []
        while len(limits) < samples:
            try:
                result = analyse_kinds(drawn(parts, share, how, random), settings, KindSettings())
            except InputError:
                continue
            limits.append([flood[2:] for flood in result.selected.design_floods])
        lower, upper = np.array(limits, float).transpose(2, 0, 1)
        below, above = (100 * missed.mean(axis=0) for missed in (truth < lower, truth > upper))
        cells = (
            f"{100 - low - high:3.0f} ({high:2.0f})" for low, high in zip(below, above, strict=True)
        )
        print(f"{name:36}", *cells, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
