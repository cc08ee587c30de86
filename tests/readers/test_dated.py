"""Daily, sub-daily and monthly series, against pandas and against floods planted on known days."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq.core.years import days_in_year, year_of

DAYS = pd.date_range("1999-01-01", "2001-12-31")
FLOWS = pd.Series(1.5, DAYS)
FLOWS[["1999-12-31", "2000-01-01", "2001-10-01"]] = [30, 20, 40]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def as_text(series, spelling="%Y-%m-%d", header="date,flow"):
    return "\n".join([header, *(f"{day:{spelling}},{flow}" for day, flow in series.items())])


def by_year(record):
    return dict(zip(record.years.tolist(), record.values.tolist(), strict=True))


def codes(record):
    return [notice.code for notice in record.warnings]


@given(st.integers(1, 12), st.sampled_from([0, 0.5, 0.9]), st.integers(0, 999), st.booleans())
def test_annual_extremes_agree_with_pandas(read, month, coverage, seed, minima):
    random = np.random.default_rng(seed)
    flows = pd.Series(random.gamma(2, 9, len(DAYS)).round(2), DAYS).sample(
        frac=0.91, random_state=seed
    )
    years = flows.groupby(flows.index.year - (flows.index.month < month))
    expected = {
        year: values.min() if minima else values.max()
        for year, values in years
        if len(values)
        >= coverage * (pd.Timestamp(year + 1, month, 1) - pd.Timestamp(year, month, 1)).days
    }
    record = read(as_text(flows), year_start=month, min_coverage=coverage, minima=minima)
    assert by_year(record) == expected
    assert {o.year for o in record.omitted} == set(years.groups) - set(expected)
    assert record.dated.values.tolist() == flows.sort_index().tolist()


@pytest.mark.parametrize(
    ("spelling", "header"),
    [
        ("%d/%m/%Y", "fecha,caudal"),
        ("%m/%d/%Y", ""),
        ("%d.%m.%Y %H:%M", "Datum,Q"),
        ("%m/%d/%Y %I:%M %p", "time,value"),
        ("%Y%m%d", "date,flow"),
        ("%Y%m%d", ""),
        ("%d-%b-%Y", "day,flow"),
        ("%Y-%m-%dT00:00:00.000+10:00", "Timestamp,Value"),
        ("%Y-%m-%d 23:00:00-0800", "Timestamp,Value"),
        ("%Y,%m,%d", "year,month,day,flow"),
        ("%Y,%b,%d", "Año,Mes,Día,Gasto"),
        ("%Y,%m,%d", "YYYY,MM,DD,qobs"),
        ("%d,%b,%Y", ""),
        ("%Y,%j", "year,doy,flow"),
        ("2001,%d,%m,%Y", ""),
        ("%Y,%Y-%m-%d", "year,date,flow"),
    ],
)
def test_date_spellings(read, spelling, header):
    record = read(as_text(FLOWS, spelling, header))
    assert by_year(record) == {1999: 30, 2000: 20, 2001: 40}
    assert codes(record) == ["daily-means"]


def test_day_and_month_that_cannot_be_told_apart(read, refusal):
    text = as_text(FLOWS[:10], "%d/%m/%Y")
    assert "1999-01-02 or 1999-02-01. Give --date-order" in refusal(text)
    assert read(text, date_order="dmy").dated.step_seconds == 86400


def test_a_dropped_year_with_a_large_flood_is_warned_of(read):
    record = read(as_text(FLOWS), year_start=10)
    assert by_year(record) == {1999: 30, 2000: 1.5}
    assert [(o.year, o.value) for o in record.omitted] == [(1998, 1.5), (2001, 40)]
    assert record.warnings[-1].code == "large-flood-dropped"
    assert "2001 (40)" in record.warnings[-1].message


@pytest.mark.parametrize("mark", [-1, -100, -999, "NA", ""])
def test_missing_days_do_not_cover_a_year(read, mark):
    flows = FLOWS.astype(object)
    flows["2000-03-01":"2000-05-01"] = mark
    assert by_year(read(as_text(flows))) == {1999: 30, 2001: 40}


def test_a_repeated_day(read, refusal):
    text = as_text(FLOWS) + "\n1999-01-02,99"
    assert "line 3 and line 1098: 1999-01-02 is repeated" in refusal(text)
    assert read(text, keep_larger=True).values[0] == 99


@pytest.mark.parametrize(
    ("spelling", "header"),
    [
        ("%Y-%m-%d %H:%M", "time,q"),
        ("%d/%m/%Y,%H:%M", "date,time,q"),
        ("%Y,%m,%d,%H", "year,month,day,hour,q"),
    ],
)
def test_sub_daily_series(read, spelling, header):
    flows = pd.Series(1.0, pd.date_range("2000-01-01", "2000-12-31 18:00", freq="360min"))
    flows.iloc[-1] = 9
    record = read(as_text(flows, spelling, header))
    assert (by_year(record), record.dated.step_seconds, codes(record)) == ({2000: 9}, 21600, [])


def test_a_record_that_changes_from_daily_to_hourly_keeps_its_daily_years(read):
    hourly = pd.Series(2.0, pd.date_range("2002-01-01", "2002-12-31", freq="60min"))
    record = read(as_text(pd.concat([FLOWS, hourly]), "%Y-%m-%d %H:%M"))
    assert record.years.tolist() == [1999, 2000, 2001, 2002]
    assert "single reading in 1999, 2000, 2001." in record.warnings[0].message


def test_daily_stations_side_by_side(read_all):
    text = "\n".join(['"date","5722","5723"', *(f"{d:%Y-%m-%d},{q},NA" for d, q in FLOWS.items())])
    full, empty = read_all(text)
    assert (full.station, full.n, empty.station, empty.n) == ("5722", 3, "5723", 0)


def test_year_by_month_ignores_the_total_and_needs_every_month(read):
    rows = [["Year", *MONTHS, "Total"], [1961, *range(1, 13), 78], [1962, *range(11), "", 55]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert by_year(read(text)) == {1961: 12}
    assert by_year(read(text, min_coverage=0.8)) == {1961: 12, 1962: 10}
    assert "monthly-values" in codes(read(text))


def test_year_by_month_that_starts_in_october(read):
    rows = [
        ["Año", *MONTHS[9:], *MONTHS[:9]],
        ["1961-62", *range(1, 13)],
        ["1962-63", *range(2, 14)],
    ]
    text = "\n".join(";".join(map(str, row)) for row in rows)
    assert by_year(read(text)) == {1961: 12, 1962: 13}
    assert by_year(read(text, year_start=1)) == {1962: 12}


@pytest.mark.parametrize("spelling", ["%Y-%m", "01/%m/%Y", "%b %Y"])
def test_a_monthly_series(read, spelling):
    assert read(as_text(FLOWS.resample("MS").max(), spelling)).values.tolist() == [30, 20, 40]


@pytest.mark.parametrize(("across", "down"), [("day", "month"), ("month", "day")])
def test_daily_values_in_a_matrix(read, across, down):
    frame = pd.DataFrame({"year": DAYS.year, "month": DAYS.month, "day": DAYS.day, "q": FLOWS})
    matrix = frame.pivot(index=["year", down], columns=across, values="q")
    assert by_year(read(matrix.to_csv())) == {1999: 30, 2000: 20, 2001: 40}


def test_months_down_and_years_across(read):
    rows = [f"{name},1,2,3,4,{month}" for month, name in enumerate(MONTHS, 1)]
    record = read("\n".join(["Month,1961,1962,1963,1964,1965", *rows]))
    assert by_year(record) == {1961: 1, 1962: 2, 1963: 3, 1964: 4, 1965: 12}


def test_water_years():
    times = np.array(["1899-09-30T23:59", "1899-10-01"], dtype="datetime64[s]")
    assert year_of(times, 10).tolist() == [1898, 1899]
    assert year_of(times, 10, named_by_end=True).tolist() == [1899, 1900]
    assert year_of(times, 1, named_by_end=True).tolist() == [1899, 1899]
    assert days_in_year([1899, 1999, 2000], 10).tolist() == [365, 366, 365]


def test_a_lone_reading_does_not_cover_a_day_of_an_hourly_record(read):
    hours = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="60min")
    broken = (hours.year == 2002) & (hours.month <= 3) & (hours.hour != 8)
    record = read(as_text(pd.Series(2.0, hours[~broken]), "%Y-%m-%d %H:%M"))
    assert record.years.tolist() == [2001]
    assert record.omitted[0].reason == "only 275 of 365 days have enough values"


def test_a_logger_that_slows_in_steady_flow_covers_its_days(read):
    hours = pd.date_range("2001-01-01", "2001-12-31 23:00", freq="60min")
    logged = hours[(hours.month > 4) | (hours.hour % 8 == 0)]
    record = read(as_text(pd.Series(2.0, logged), "%Y-%m-%d %H:%M"))
    assert (record.years.tolist(), codes(record)) == ([2001], [])
