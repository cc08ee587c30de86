import math

import numpy as np
import pytest

from hydrofreq.core.errors import InputError
from hydrofreq.core.history import flood_years, plotted_rows, plotting_positions
from hydrofreq.core.record import FloodInterval, Omission, PerceptionPeriod, Record

INF = math.inf
OLD_FLOOD = (FloodInterval(1995, 90, 90, ("7",), historic=True),)


def gauge(**fields):
    return Record("river", np.array([30.0, 10, 60, 20]), np.arange(2000, 2004), **fields)


def rows(known):
    columns = known.lower, known.upper, known.perception_lower, known.perception_upper
    return dict(zip(known.years.tolist(), zip(*columns, strict=True), strict=True))


def codes(known):
    return [notice.code for notice in known.warnings]


def test_a_period_fills_unrecorded_years_and_leaves_gauged_ones_alone():
    known = flood_years(gauge(intervals=OLD_FLOOD), [PerceptionPeriod(1994, 2001, 50)])
    found = rows(known)
    assert (found[1994], found[1995]) == ((0, 50, 50, INF), (90, 90, 50, INF))
    assert found[2001] == (10, 10, 0, INF)
    assert (known.n, known.historic.sum(), known.systematic.sum(), codes(known)) == (10, 1, 4, [])


def test_later_periods_override_and_an_infinite_threshold_marks_missing_years():
    periods = PerceptionPeriod(1990, 1999, 50), PerceptionPeriod(1990, 1997, INF)
    found = rows(flood_years(gauge(perception=periods), [PerceptionPeriod(1999, 1999, 70)]))
    assert (min(found), found[1998][1], found[1999][1]) == (1998, 50, 70)


def test_less_than_and_greater_than_codes_become_ranges():
    found = rows(flood_years(gauge(codes=((), ("4",), ("2", "8"), ()))))
    assert (found[2001], found[2002]) == ((0, 10, 10, INF), (60, INF, 0, 60))


def test_a_historic_peak_without_a_period_says_what_to_supply():
    with pytest.raises(InputError, match="1995-1999:90"):
        flood_years(gauge(intervals=OLD_FLOOD))


def test_old_floods_in_a_plain_table_are_historic_and_gauged_years_are_not():
    record = Record("river", np.array([90.0, 60, 10, 70]), np.array([1900, 2000, 2001, 2002]))
    known = flood_years(record, [PerceptionPeriod(1890, 2000, 50)])
    assert known.years[known.historic].tolist() == [1900]
    assert codes(known) == ["taken-as-historic"]


def test_a_peak_that_was_left_out_is_not_taken_as_a_year_below_the_threshold():
    record = gauge(omitted=(Omission("line 2", "dam failure", 1998, 900.0),))
    known = flood_years(record, [PerceptionPeriod(1997, 1999, 50)])
    assert (known.years[:2].tolist(), codes(known)) == ([1997, 1999], ["years-dropped"])


def test_contradictions_are_reported():
    too_high = flood_years(gauge(intervals=OLD_FLOOD), [PerceptionPeriod(1990, 1999, 100)])
    assert codes(too_high) == ["outside-perception"]
    assert codes(flood_years(gauge(), [PerceptionPeriod(2000, 2002, 50)])) == ["threshold-unused"]
    undated = Record("river", np.array([3.0, 1, 2]))
    assert flood_years(undated).n == 3
    with pytest.raises(InputError, match="no years"):
        flood_years(undated, [PerceptionPeriod(1990, 1999, 100)])


def test_plotting_positions_without_history_are_the_usual_ones():
    values, aep = plotting_positions(flood_years(gauge()), 0.44)
    assert values.tolist() == [10, 20, 30, 60]
    assert aep == pytest.approx((np.array([4, 3, 2, 1]) - 0.44) / 4.12)


def test_hirsch_stedinger_positions_worked_by_hand():
    known = flood_years(gauge(intervals=OLD_FLOOD), [PerceptionPeriod(1994, 1999, 50)])
    # Two of ten years passed 50: they share 0 to 0.2, and the other three floods the rest.
    assert plotting_positions(known)[1] == pytest.approx([0.8, 0.6, 0.4, 0.4 / 3, 0.2 / 3])
    assert known.years[plotted_rows(known)].tolist() == [2001, 2003, 2000, 2002, 1995]


def test_a_long_run_of_peaks_above_a_threshold_is_a_gauge_with_a_base():
    floods = tuple(
        FloodInterval(year, 90, 90, historic=True) for year in (1970, *range(1980, 1995))
    )
    known = flood_years(gauge(intervals=floods, perception=(PerceptionPeriod(1960, 1994, 50),)))
    assert known.years[known.historic].tolist() == [1970]
    assert rows(known)[1985] == (90, 90, 50, INF)
