"""Low flows printed by the USGS programs SWSTAT 4.1 and DVstats, and by the R package fasstr."""

import json

import pandas as pd
import pytest

import hydrofreq


@pytest.fixture(scope="module")
def cases(public):
    return json.loads((public / "lowflow" / "expected.json").read_text())["cases"]


def daily(public, case):
    return pd.read_csv(public / "lowflow" / case["file"], index_col=0, parse_dates=True).iloc[:, 0]


def curve(data, chances, **options):
    """Log-Pearson III by moments, in the order of `chances`."""
    periods = [1 / chance for chance in chances]
    result = hydrofreq.fit(
        data, dist="lp3", method="mom", interval="none", return_periods=periods, **options
    )
    found = {flood.return_period: flood.estimate for flood in result.selected.design_floods}
    return [found[period] for period in periods]


def test_shasta_n_day_means(public, cases):
    path = public / "lowflow" / cases["shasta"]["file"]
    for table in cases["shasta"]["published"]["n_day_means"]:
        printed = {key.replace("_day", "d"): row for key, row in table.items() if "_day" in key}
        season, minima = ":".join(table["season"]), table["kind"] == "low"
        for record in hydrofreq.read_all(
            path, duration=list(printed), season=season, minima=minima
        ):
            found = pd.Series(record.values, record.years).loc[slice(*table["years"])]
            rounding = 0.005 if len(found) == 11 else 0.05
            assert found.tolist() == pytest.approx(
                printed[str(record.duration)], abs=rounding + 1e-9
            )


@pytest.mark.parametrize(("kind", "axis"), [("low", "nonexceedance"), ("high", "exceedance")])
def test_shasta_summer_curves(public, cases, kind, axis):
    printed = cases["shasta"]["published"][f"lp3_7day_{kind}_jun15_sep15_1960_1970"]
    flows = daily(public, cases["shasta"])["1960":"1970"]
    found = curve(flows, printed[axis], duration="7d", season="06-15:09-15", minima=kind == "low")
    assert found == pytest.approx(printed["flow"], rel=0.0014)


@pytest.mark.parametrize(("days", "period"), [(1, 10), (7, 10), (7, 2), (30, 5)])
def test_shasta_climatic_years(public, cases, days, period):
    expected = cases["shasta"]["computed"]["climatic_year"][f"{days}Q{period}"]
    options = {"minima": True, "duration": f"{days}d", "year_start": 4, "min_coverage": 1}
    found = curve(daily(public, cases["shasta"]), [1 / period], **options)
    assert found == pytest.approx([expected["windows_inside_year"]], rel=1e-4)


@pytest.mark.parametrize(("name", "tolerance"), [("raccoon_annual", 1e-4), ("bell_creek", 0.02)])
def test_annual_minima(public, cases, name, tolerance):
    printed = cases[name]["published"]
    found = curve(public / "lowflow" / cases[name]["file"], printed["nonexceedance"], minima=True)
    assert found == pytest.approx(printed["flow"], rel=tolerance, abs=0)


def test_mission_creek(public, cases):
    """fasstr lets one window of the 30 begin in the year before."""
    case = cases["mission_creek"]
    flows, options = daily(public, case)["1981":"2010"], {"minima": True, "duration": "7d"}
    minima = hydrofreq.fit(flows, dist="lp3", interval="none", **options).record.values
    assert (abs(minima - case["published"]["min_7day"]) < 1e-7).sum() == 29
    found = curve(flows, case["computed"]["nonexceedance"], **options)
    assert found == pytest.approx(case["computed"]["flow_with_windows_inside_year"], rel=1e-4)
