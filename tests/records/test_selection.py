"""Choosing years gives what a file of those years alone would, in every command."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydrofreq
from hydrofreq import InputError, OptionError
from hydrofreq.core.history import flood_years
from hydrofreq.core.record import ListedPeaks, PerceptionPeriod, Record
from hydrofreq.core.windows import Duration
from hydrofreq.core.years import YearChoice
from hydrofreq.readers.records.reduction import reduce_again

ROOT = Path(__file__).parents[2]
QUICK = {"dist": "gumbel", "method": "lmom", "interval": "none"}
YEARS = np.arange(1961, 2001)
PEAKS = pd.Series(np.random.default_rng(1).gumbel(100, 30, 40).round(1), YEARS, name="flow")
DAYS = pd.date_range("2001", "2013")[:-1]
FLOWS = pd.Series(np.random.default_rng(2).lognormal(2, 1, len(DAYS)), DAYS, name="flow")
SPANS = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 9)), max_size=3)


def codes(result):
    return {notice.code for notice in result.warnings}


@given(SPANS, SPANS)
def test_a_choice_is_a_set_of_years(wanted, excluded):
    choice = YearChoice.of(*([f"{a}-{a + n}" for a, n in one] for one in (wanted, excluded)))
    inside, outside = (
        {y for a, n in one for y in range(a, a + n + 1)} for one in (wanted, excluded)
    )
    expected = [(not wanted or year in inside) and year not in outside for year in range(45)]
    assert (
        choice.keeps(np.arange(45)).tolist() == [year in choice for year in range(45)] == expected
    )


def test_annual_values_in_memory():
    options = {"exclude": [1983, "1990-1992"], "name": "Alder", **QUICK}
    expected = hydrofreq.fit(PEAKS.loc[1970:].drop([1983, 1990, 1991, 1992]), **QUICK)
    for data in (PEAKS, PEAKS.rename_axis("year").reset_index(), hydrofreq.read(PEAKS)):
        found = hydrofreq.fit(data, years="1970-", **options)
        assert (found.selected.q100, found.record.station) == (expected.selected.q100, "Alder")
        assert found.to_dict()["years_excluded"] == [*range(1961, 1970), 1983, 1990, 1991, 1992]
    assert "Not used: years 1961-1969, 1983, 1990-1992" in " ".join(str(found).split())


@pytest.mark.parametrize("read_first", [False, True])
def test_a_series_loses_its_years_for_good(read_first):
    gappy = FLOWS.mask(DAYS.to_period("Q") == "2005Q1")
    data = hydrofreq.read(gappy, year_start=10) if read_first else gappy
    record = hydrofreq.read(data, year_start=10, years="2001-2011", exclude=2004)
    again = reduce_again(record, Duration.parse("7d"))
    for one in (record, again):
        assert one.years.tolist() == [2001, 2002, 2003, *range(2005, 2012)]
        assert (one.years_excluded, one.unusable) == ([2000, 2004, 2012], [])
        assert codes(one) <= {"daily-means", "maximum-at-year-edge"}


def test_peaks_over_a_threshold_are_counted_in_the_years_chosen():
    kept = FLOWS[(DAYS.year < 2004) | (DAYS.year > 2007)]
    listed = FLOWS[FLOWS > 60]
    first, last = DAYS.to_numpy()[[0, -1]].astype("M8[D]")
    peaks = ListedPeaks(listed.index.to_numpy().astype("M8[s]"), listed.to_numpy(), 60, first, last)
    annual = FLOWS.groupby(DAYS.year).max()
    for data in (FLOWS, Record("a", annual.to_numpy(), annual.index.to_numpy(), peaks=peaks)):
        found = hydrofreq.fit_pot(data, exclude="2004-2007")
        assert (found.exposure.days, found.exposure.missing_days) == (len(kept), 0)
        assert not set(pd.DatetimeIndex(found.peaks.times).year) & {2004, 2005, 2006, 2007}


def test_nothing_is_known_of_an_excluded_year_under_a_threshold():
    record = hydrofreq.read(PEAKS, exclude="1950,1970")
    known = flood_years(record, [PerceptionPeriod(1940, 1975, 300)])
    assert known.years.tolist() == sorted({*range(1940, 2001)} - {1950, 1970})
    with pytest.raises(InputError, match="outside the years chosen"):
        flood_years(hydrofreq.read(PEAKS, years="1961-"), [PerceptionPeriod(1940, 1960, 300)])


def test_warnings_go_with_their_years(tmp_path):
    rows = [f"USGS\t99000100\t{y}-05-01\t{q}\t{'6' if y > 1990 else ''}" for y, q in PEAKS.items()]
    header = ["agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd", "5s\t15s\t10d\t8s\t33s"]
    (table := tmp_path / "peaks.rdb").write_text("\n".join([*header, *rows]))
    assert "regulated-peaks" in codes(hydrofreq.read(table))
    assert "1991-1995." in hydrofreq.read(table, years="-1995").warnings[0].message
    assert codes(hydrofreq.read(table, years="-1990")) == set()
    assert codes(hydrofreq.read(PEAKS.replace(PEAKS[1970], 9999), exclude=1970)) == set()


@pytest.mark.parametrize(
    ("command", "excluded"),
    [
        ("fit data/sinaloa.csv --station Urique --dist gumbel --interval none", 1970),
        ("region data/sinaloa.csv --station Urique --dist gumbel --interval none", 1970),
        ("check examples/urbanising.csv", 1990),
        ("series examples/daily.csv --duration 1d,3d", 2010),
        ("trend examples/urbanising.csv --dist gumbel --interval none", 1990),
        ("b17c examples/peakfq.psf --station 99000100", 1990),
        ("idf examples/rain_maxima.csv --model separate --dist gumbel --interval none", 2000),
        ("flow-duration examples/daily.csv", 2010),
    ],
)
def test_commands_take_the_years_and_the_name(command, excluded, run, monkeypatch):
    monkeypatch.chdir(ROOT)
    done = run(*command.split(), "--exclude", excluded, "--name", "Alder", "--format", "json")
    for station in json.loads(done.stdout)["stations"]:
        assert (station["station"], station["years_excluded"]) == ("Alder", [excluded])
        assert str(excluded) not in (station.get("values_by_year") or {})


def test_a_grid():
    xr = pytest.importorskip("xarray")
    daily = xr.DataArray(FLOWS.rename_axis("time"))
    annual = daily.groupby("time.year").max()
    expected = hydrofreq.fit_array(annual.values[[1, 2, 4, 5, 6, 7, 8]], interval="none").estimate
    for array in (daily, annual, daily.resample(time="YS").max()):
        found = hydrofreq.fit_array(array, years="2002-2009", exclude=2004, interval="none")
        assert found.estimate.values.tolist() == expected.tolist()
        assert list(found.years_excluded) == [2001, 2004, 2010, 2011, 2012]


def test_a_mistyped_year_is_pointed_out():
    (notice,) = hydrofreq.read(PEAKS, exclude="1938,1970").warnings
    assert (notice.code, "1938" in notice.message) == ("option-ignored", True)


def test_refusals():
    with pytest.raises(InputError, match="no value is in the years chosen"):
        hydrofreq.read(PEAKS, years="2010-2020")
    with pytest.raises(InputError, match="no years to choose"):
        hydrofreq.read(PEAKS.to_numpy(), exclude=1970)
    for span in ("2020-1970", "1990-92", "recent", "-"):
        with pytest.raises(OptionError, match="years in full"):
            hydrofreq.read(PEAKS, years=span)
    with pytest.raises(OptionError, match="names one station"):
        hydrofreq.read_all(ROOT / "data/sinaloa.csv", name="Alder")
