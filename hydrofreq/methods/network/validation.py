"""`--validate`: the trials, run wherever the workers are, and summed up."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from hydrofreq.core.arrays import Mask
from hydrofreq.core.workers import Workers
from hydrofreq.methods.network.assembly import Assembly
from hydrofreq.methods.network.model import validation
from hydrofreq.methods.network.model.floods import FloodRequest
from hydrofreq.methods.network.model.validation import SHORT_YEARS, CutShort, Hidden
from hydrofreq.methods.network.result import HiddenGauge, ShortRecordTest, UngaugedTest, Validation
from hydrofreq.methods.network.settings import NetworkSettings

_WORTH_SHARING = 100


def validate(
    assembly: Assembly, lend: Mask, settings: NetworkSettings, workers: Workers
) -> Validation:
    request = FloodRequest((2.0, settings.headline_period), 2, settings.level, settings.seed)
    trials = validation.trials(assembly.sites, lend, request)
    with closing(workers.run(validation.run, trials, lend.sum() >= _WORTH_SHARING)) as finished:
        found = [outcome for _, outcome in sorted(finished, key=lambda pair: pair[0])]
    names = [record.station for record in assembly.records]
    return Validation(
        _ungauged([one for one in found if isinstance(one, Hidden)], names),
        _short([one for one in found if isinstance(one, CutShort)], settings.headline_period),
    )


def _ungauged(parts: Sequence[Hidden], names: Sequence[str]) -> UngaugedTest | None:
    rows = sorted(row for part in parts for row in zip(*(c.tolist() for c in part), strict=True))
    gauges = [HiddenGauge(names[row], *figures) for row, *figures in rows if figures[1] > 0]
    if not gauges:
        return None
    errors = np.log([one.estimate / one.observed for one in gauges])
    within = np.mean([one.lower <= one.observed <= one.upper for one in gauges])
    error = np.exp(np.sqrt(np.mean(errors**2)))
    return UngaugedTest(len(gauges), float(error), float(within), tuple(gauges))


def _short(parts: Sequence[CutShort], period: float) -> ShortRecordTest | None:
    if not parts:
        return None
    every = CutShort(*map(np.concatenate, zip(*parts, strict=True)))
    scored = CutShort(*(column[np.isfinite(every.loss + every.loss_alone)] for column in every))
    if not (years := int(scored.years.sum())):
        return None
    ratio, above = scored.loss.sum() / scored.loss_alone.sum(), scored.above_expected.sum() / years
    gauges = len(set(scored.rows.tolist()))
    return ShortRecordTest(gauges, SHORT_YEARS, period, years, float(ratio), float(above))
