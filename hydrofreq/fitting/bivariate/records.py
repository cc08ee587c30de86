"""Matching two records by year, and refusing those that cannot be paired."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Mask
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Record
from hydrofreq.fitting.batches import count_zeros, require_fittable
from hydrofreq.fitting.bivariate.curves import PairSample

FEW_COMMON_YEARS = 10
_MOST_ZEROS = 0.2


def require_pairable(record: Record) -> None:
    if record.years is None:
        raise InputError(
            say(
                "{station}: there are no years, so its values cannot be matched with another "
                "station's; add a column of years, or name it with [[--year-column]]",
                station=record.label,
            )
        )
    require_fittable(record)


def require_few_zeros(record: Record) -> None:
    if (zeros := count_zeros(record)) > _MOST_ZEROS * record.n:
        raise InputError(
            say(
                "{station}: {zeros} of the {count} values used are zero, and the bivariate models "
                "make no allowance for dry years; use [[hydrofreq fit]], which does",
                station=record.label,
                zeros=zeros,
                count=record.n,
            )
        )


def _shared_years(first: Record, second: Record) -> tuple[Mask, Mask]:
    assert first.years is not None and second.years is not None
    return np.isin(first.years, second.years), np.isin(second.years, first.years)


def _only(record: Record, kept: Mask) -> Record:
    assert record.years is not None
    codes = record.codes and tuple(record.codes[index] for index in np.flatnonzero(kept))
    return replace(record, values=record.values[kept], years=record.years[kept], codes=codes)


def on_common_years(first: Record, second: Record) -> tuple[Record, Record]:
    """Both records, cut down to the years that they share."""
    for record in (first, second):
        require_pairable(record)
    if first.station == second.station and np.array_equal(first.values, second.values):
        raise InputError(
            say(
                "{station} is given twice; a pair needs two different stations", station=first.label
            )
        )
    kept = _shared_years(first, second)
    if (count := int(kept[0].sum())) < defaults.MIN_VALUES:
        spans = [f"{one.station} ({one.first_year}-{one.last_year})" for one in (first, second)]
        shared = say_count(count, "{count} year", "{count} years") if count else say("no years")
        raise InputError(
            say(
                "{first} and {second} have {shared} in common, and at least {least} are needed; "
                "choose a neighbour with more",
                first=spans[0],
                second=spans[1],
                shared=shared,
                least=defaults.MIN_VALUES,
            )
        )
    common = _only(first, kept[0]), _only(second, kept[1])
    for record in common:
        if np.ptp(record.values) == 0:
            raise InputError(
                say(
                    "{station}: its value is {value:g} in all {count} common years, so no "
                    "dependence can be seen; choose another neighbour",
                    station=record.label,
                    value=float(record.values[0]),
                    count=count,
                )
            )
    return common


def pair_sample(first: Record, second: Record) -> PairSample:
    """Every value of both records, as a batch of one."""
    in_first, in_second = _shared_years(first, second)
    x, y = (np.asarray(record.values, float)[None] for record in (first, second))
    return PairSample(x[:, in_first], y[:, in_second], x[:, ~in_first], y[:, ~in_second])
