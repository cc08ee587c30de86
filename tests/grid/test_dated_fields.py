"""Daily, hourly and monthly fields are reduced as `series` reduces one station."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrofreq
from hydrofreq import InputError, OptionError
from hydrofreq.methods.grid.status import Doubt
from hydrofreq.readers.records import extremes

xr = pytest.importorskip("xarray")

# Gumbel by moments depends on every year's value, and is quick.
FIT = {"dist": "gumbel", "method": "mom", "interval": "none", "return_periods": [2, 100]}


def field(times, cells=4, seed=3, **attributes):
    values = np.random.default_rng(seed).lognormal(2, 0.8, (len(times), cells))
    return xr.DataArray(values, {"time": times}, ("time", "cell"), "v", attributes)


def gappy(freq):
    """Cell 0 is whole, 1 has long gaps, 2 scattered ones, and 3 has dry spells and half days."""
    array = field(pd.date_range("1995-03-17", "2006-11-20", freq=freq))
    values, size = array.values, array.sizes["time"]
    values[size // 5 : size // 4, 1] = values[size // 2 : size // 2 + size // 150, 1] = np.nan
    values[np.random.default_rng(1).random(size) < 0.07, 2] = np.nan
    values[size // 3 : size // 3 + size // 40, 3] = 0
    values[
        (array.time.dt.hour > 3) & (array.time.dt.year == 2001) & (array.time.dt.month < 4), 3
    ] = np.nan
    return array.drop_isel(time=range(3 * size // 4, 3 * size // 4 + max(1, size // 900)))


def of_annual(values, **options):
    return hydrofreq.fit_array(values, **FIT, **options).estimate


def warned(result):
    return {line.partition(":")[0] for line in result.attrs.get("warnings", "").splitlines()}


@pytest.mark.parametrize(
    ("freq", "options"),
    [
        ("D", {}),
        ("D", {"year_start": 10, "min_coverage": 0.6}),
        ("D", {"minima": True, "duration": "7d", "year_start": 4}),
        ("D", {"duration": "30d", "quantity": "flow"}),
        ("D", {"duration": "3d", "quantity": "rain", "season": "11-2"}),
        ("D", {"season": "06-15:10-31", "min_coverage": 0.95}),
        ("D", {"season": "02-29:04-10", "duration": "1d", "minima": True}),
        ("3h", {}),
        ("3h", {"minima": True, "year_start": 7, "min_coverage": 0.75}),
        ("3h", {"duration": "1d", "quantity": "rain", "unit": "mm/h"}),
        ("3h", {"duration": "6h", "season": "12-3", "minima": True}),
        ("MS", {}),
        ("MS", {"season": "5-9", "min_coverage": 0.8}),
    ],
)
def test_each_cell_is_reduced_as_its_series_is(freq, options, monkeypatch):
    monkeypatch.setattr(extremes, "VALUES_AT_ONCE", 400)
    array = gappy(freq)
    result = hydrofreq.fit_array(array, **FIT, **options)
    flags = {
        "incomplete-years": Doubt.YEARS_LEFT_OUT,
        "large-flood-dropped": Doubt.LARGE_VALUE_LEFT_OUT,
        "broken-windows": Doubt.BROKEN_WINDOWS,
    }
    compared = 0
    for cell in range(4):
        if result.status[cell]:
            with pytest.raises(InputError):
                hydrofreq.fit(array[:, cell].to_series(), **FIT, **options)
            continue
        single = hydrofreq.fit(array[:, cell].to_series(), **FIT, **options)
        assert result.n[cell] == single.record.n
        expected = [flood.estimate for flood in single.fits[0].design_floods]
        assert_allclose(result.estimate[cell], expected, rtol=1e-10)
        raised = {notice.code for notice in single.warnings} & set(flags)
        assert {code for code in flags if result.doubts[cell] & flags[code].value} == raised
        compared += 1
    assert compared >= 3


@pytest.mark.parametrize(
    ("calendar", "days", "winter"),
    [("360_day", 360, (330, 420)), ("noleap", 365, (334, 424)), ("all_leap", 366, (335, 426))],
)
def test_model_calendars(calendar, days, winter):
    times = xr.date_range("0001-01-01", periods=9 * days, calendar=calendar, use_cftime=True)
    array = field(times)
    by_year = array.values.reshape(9, days, 4)
    result = hydrofreq.fit_array(array, min_coverage=1, **FIT)
    assert_array_equal(result.estimate, of_annual(by_year.max(axis=1), axis=0))

    winters = np.concatenate([by_year[:-1], by_year[1:]], axis=1)[:, slice(*winter)]
    means = np.lib.stride_tricks.sliding_window_view(winters, winter[1] - winter[0] - 1, axis=1)
    duration = f"{winter[1] - winter[0] - 1}d"
    result = hydrofreq.fit_array(array, season="12-2", duration=duration, min_coverage=1, **FIT)
    assert_allclose(result.estimate, of_annual(means.mean(axis=-1).max(axis=1), axis=0))


@pytest.mark.parametrize(
    ("unit", "depth", "factor"),
    [("kg m-2 s-1", "mm", 86400), ("mm d-1", "mm", 1), ("m s**-1", "m", 86400), ("mm", "mm", 1)],
)
def test_rain_over_a_duration_is_a_depth(unit, depth, factor):
    times = xr.date_range("2001", periods=6 * 365, calendar="noleap", use_cftime=True)
    array = field(times, units=unit, standard_name="precipitation_flux")
    by_year = array.values.reshape(6, 365, 4)
    result = hydrofreq.fit_array(array, duration="2d", **FIT)
    totals = factor * (by_year[:, 1:] + by_year[:, :-1]).max(axis=1)
    assert_allclose(result.estimate, of_annual(totals, axis=0))
    assert result.estimate.units == depth


def test_no_window_reaches_across_absent_days():
    array = field(pd.date_range("2001", "2006-12-31"), cells=1)
    array[[99, 101]] = 1000
    absent, blank = array.drop_isel(time=100), array.where(array.time != array.time[100])
    options = {"duration": "2d", **FIT}
    xr.testing.assert_equal(*(hydrofreq.fit_array(one, **options) for one in (absent, blank)))


def test_constant_dry_and_marked_cells_of_a_daily_field():
    array = field(pd.date_range("2001", "2008-12-31"), cells=5)
    array[:, 0], array[:, 1], array[:, 2], array[40, 3] = 0.1, 0, -9999, np.inf
    array[100:500, 4] = 1e20
    result = hydrofreq.fit_array(array, duration="7d", **FIT)
    meanings = result.status.flag_meanings.split()
    assert [meanings[code] for code in result.status.values] == [
        "constant", "dry", "no_data", "infinite_value", "ok"
    ]  # fmt: skip
    assert result.n[4] == 6
    assert {"gap-mark", "mean-assumed", "incomplete-years"} <= warned(result)


@pytest.mark.parametrize(
    "chunks", [{"time": 1000}, {"time": -1, "cell": 1}, {"time": 77, "cell": 3}]
)
def test_a_chunked_field_stays_lazy_and_gives_the_same(chunks):
    dask = pytest.importorskip("dask")
    array, options = gappy("D"), {"duration": "5d", "year_start": 10, "return_periods": 100}
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        lazy = hydrofreq.fit_array(array.chunk(chunks), dim="time", **options)
    assert all(variable.chunks for variable in lazy.data_vars.values())
    xr.testing.assert_equal(lazy.compute(), hydrofreq.fit_array(array, **options))


def test_dates_in_other_forms_are_still_dates():
    array = gappy("D")
    expected = hydrofreq.fit_array(array, **FIT)
    days = (array.time - array.time[0]).dt.days.values
    forms = [
        array.assign_coords(time=array.time.dt.strftime("%Y-%m-%d")),
        array.assign_coords(time=("time", days, {"units": "days since 1995-03-17"})),
        array.rename(time="step").drop_vars("step").assign_coords(when=("step", array.time.values)),
        array[::-1].T,
    ]
    for form in forms:
        xr.testing.assert_equal(hydrofreq.fit_array(form, **FIT), expected)


def test_hours_stored_in_single_precision_are_still_hours():
    array = field(pd.date_range("2001", "2007", freq="h"), cells=1)
    days = (55152 + np.arange(array.size) / 24).astype(np.float32)
    coarse = array.assign_coords(time=("time", days, {"units": "days since 1850-01-01"}))
    xr.testing.assert_equal(
        *(hydrofreq.fit_array(one, duration="6h", **FIT) for one in (array, coarse))
    )


@pytest.mark.parametrize(
    ("code", "array", "options"),
    [
        ("daily-means", field(pd.date_range("2001", "2007"), units="m3 s-1"), {}),
        ("monthly-values", field(pd.date_range("2001", "2007", freq="MS")), {}),
        ("year-assumed", field(pd.date_range("2001", "2007")), {"minima": True}),
        ("minima-as-maxima", field(range(2001, 2009), cell_methods="time: minimum"), {}),
        ("unit-relabelled", field(range(2001, 2009), units="mm"), {"unit": "in"}),
    ],
)
def test_warnings_about_the_field(code, array, options):
    assert code in warned(hydrofreq.fit_array(array, **FIT, **options))


@pytest.mark.parametrize(
    ("array", "options", "error", "words"),
    [
        (field(pd.date_range("2001", "2007", freq="W")), {}, InputError, "not annual, monthly"),
        (field([2001, 2002, 2002, 2003, 2004, 2005]), {}, InputError, "2002 is there 2 times"),
        (field(2001 + np.arange(90) / 12), {}, InputError, "neither years nor dates"),
        (field(20010101 + np.arange(9)), {}, InputError, "not a year"),
        (field(pd.date_range("2001", "2007").repeat(2)), {}, InputError, "each time once"),
        (field(pd.date_range("2001", "2007")), {"duration": "6h"}, InputError, "shorter than"),
        (gappy("D"), {"season": "6-9", "year_start": 8}, OptionError, "inside the season"),
        (field(range(2001, 2009)), {"season": "6-9"}, OptionError, "no daily"),
        (field(range(2001, 2009)), {"dim": "year"}, InputError, "are time, cell"),
        (field(range(2001, 2009)).rename(cell="n"), {}, InputError, "rename"),
        (field(range(2001, 2009)).to_dataset(), {}, InputError, "one of its variables: v"),
    ],
)
def test_refusals(array, options, error, words):
    with pytest.raises(error, match=words):
        hydrofreq.fit_array(array, **options)
