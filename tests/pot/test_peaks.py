from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrofreq.core.record import DatedSeries
from hydrofreq.fitting.partial_duration.exposure import exposure_of, yearly_counts
from hydrofreq.fitting.partial_duration.peaks import independent_peaks

GAP = np.nan


def series(values, start="2000-01-01", step=86_400, **year):
    values = np.array(values, float)
    times = np.datetime64(start, "s") + step * np.arange(len(values))
    return DatedSeries(times[~np.isnan(values)], values[~np.isnan(values)], step, **year)


@pytest.mark.parametrize(
    ("values", "separation", "trough", "peaks"),
    [
        ([1, 9, 1, 8, 1], 2, 0.75, [9, 8]),
        ([1, 9, 1, 8, 1], 3, 0.75, [9]),
        ([1, 9, 7, 8, 1], 0, 0.75, [9]),
        ([1, 9, 6, 8, 1], 0, 0.75, [9, 8]),
        ([1, 9, 7, 8, 1], 0, 1, [9, 8]),
        ([1, 9, 9, 9, 1], 0, 1, [9]),
        ([1, 9, 8, 9, 1], 0, 0.75, [9]),
        # A ripple on the recession of a peak that was itself too close is no flood.
        ([1, 20, 1, 10, 8, 9, 1], 3, 0.75, [20]),
        ([1, 9, GAP, 8, 8.5, 1], 2, 0.75, [9]),
        ([1, 9, GAP, GAP, GAP, 8, 8.5, 1], 2, 0.75, [9, 8.5]),
    ],
)
def test_the_independence_rule(values, separation, trough, peaks):
    assert independent_peaks(series(values), separation, trough).values.tolist() == peaks


def test_separation_is_in_days_whatever_the_step():
    hourly = np.ones(200)
    hourly[[10, 40, 100]] = 9, 8, 7
    assert independent_peaks(series(hourly, step=3600), 2, 0.75).values.tolist() == [9, 7]


def test_peaks_beside_a_gap_or_an_end_are_marked():
    peaks = independent_peaks(series([7, 1, 9, 1, 8, GAP, 1, 1]), 0, 0.75)
    assert peaks.beside_gap.tolist() == [True, False, True]


@settings(max_examples=200)
@given(st.lists(st.integers(1, 20), min_size=1, max_size=60), st.integers(0, 6), st.floats(0.3, 1))
def test_any_two_peaks_pass_both_tests_and_the_largest_value_is_one(values, separation, trough):
    record = series(values)
    peaks = independent_peaks(record, separation, trough)
    days = np.searchsorted(record.times, peaks.times)
    assert np.argmax(values) in days
    for first, second in pairwise(days):
        assert second - first >= separation
        assert min(values[first:second]) <= trough * min(values[first], values[second]) + 1e-9


def test_exposure_and_counts_follow_the_water_year_and_leave_out_gaps():
    values = np.ones(365 * 3)
    values[[10, 100, 800]] = 9
    values[365:738] = GAP
    record = series(values, "2000-10-01", year_start=10, named_by_end=True)
    exposure = exposure_of(record)
    assert (exposure.days, exposure.missing_days) == (722, 373)
    assert exposure.years.tolist() == [2001, 2002, 2003]
    assert exposure.shares == pytest.approx([1, 0, 357 / 365])
    peaks = independent_peaks(record, 7, 0.75).above(1)
    assert yearly_counts(exposure, peaks).tolist() == [2, 0, 1]
