import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from hydrofreq.methods.pot.analysis import analyse_pot
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.readers import read_stations


@pytest.fixture
def daily(data):
    return data.parent / "examples" / "daily.csv"


def codes(station):
    return {warning["code"] for warning in station["warnings"]}


def first_days(daily, days):
    return "".join(daily.read_text().splitlines(keepends=True)[: 2 + days])


def test_default_run(run, run_json, daily):
    result = run_json("pot", daily)
    (station,) = result["stations"]
    assert result["settings"]["rate"] == 3
    assert station["years_observed"] == pytest.approx((5479 - 76) / 365.25)
    assert station["n"] == len(station["peaks"]) == round(3 * station["years_observed"])
    assert station["n"] == sum(year["peaks"] for year in station["counts"]["years"])
    assert station["counts"]["dispersion_test"]["years"] == 14
    assert min(peak["value"] for peak in station["peaks"]) > station["threshold"]
    for flood in station["fits"][0]["design_floods"]:
        assert flood["lower"] < flood["estimate"] < flood["upper"]
        assert flood["recurrence_interval"] == pytest.approx(-1 / np.log1p(-flood["aep"]))
    annual = run_json("fit", daily, "--select", "se")["stations"][0]
    chosen = next(fit for fit in annual["fits"] if fit["interval"])
    assert station["annual_maxima"]["design_floods"] == chosen["design_floods"]
    table = run("pot", daily).stdout
    assert "3 peaks a year" in table
    assert max(map(len, table.splitlines())) <= 80


@pytest.mark.parametrize("flag", ["--above", "--threshold"])
def test_the_threshold_of_a_rate_gives_the_same_fits(run_json, daily, flag):
    (by_rate,) = run_json("pot", daily, "--rate", 2)["stations"]
    assert run_json("pot", daily, flag, by_rate["threshold"])["stations"] == [by_rate]


@pytest.mark.parametrize(("level", "wide"), [(0.5, False), (0.99, True)])
def test_wide_limits_from_the_maxima_do_not_stand_unremarked(run, daily, level, wide):
    text = " ".join(run("pot", daily, "--level", level).stdout.split())
    assert ("the limits are very wide." in text) == wide


def test_units_change_nothing_else(daily):
    (record,) = read_stations(daily)
    scaled = replace(record, dated=replace(record.dated, values=record.dated.values * 35.3))
    floods, converted = (np.array(analyse_pot(r).selected.design_floods) for r in (record, scaled))
    assert converted[:, 1:] == pytest.approx(35.3 * floods[:, 1:], rel=1e-6)


def test_a_gauge_that_stops_reading_is_not_fitted_in_silence(daily):
    (record,) = read_stations(daily)
    capped = replace(record.dated, values=np.minimum(record.dated.values, 150))
    result = analyse_pot(replace(record, dated=capped))
    codes = {notice.code for notice in result.warnings}
    assert {"tied-peaks", "poor-fit"} <= codes
    assert "estimate-outside-limits" not in codes  # poor-fit has said it


@pytest.mark.parametrize(("power", "warned"), [(1, False), (3, True)])
def test_an_exponential_forced_on_a_heavy_tail_is_warned_of(daily, power, warned):
    (record,) = read_stations(daily)
    record = replace(record, dated=replace(record.dated, values=record.dated.values**power))
    result = analyse_pot(record, PotSettings(distributions=("exponential",)))
    assert ("poor-fit" in {notice.code for notice in result.warnings}) == warned


def test_missing_years_are_not_taken_as_years_without_floods(run_json, daily):
    text = first_days(daily, 365 * 7)
    later = text.replace("\n2012-", "\n2032-")
    whole, broken = (
        run_json("pot", "-", "--above", 80, stdin=t)["stations"][0] for t in (text, later)
    )
    assert broken["rate"] == whole["rate"]
    assert broken["counts"]["dispersion_test"] == whole["counts"]["dispersion_test"]
    assert "gaps" in codes(broken) - codes(whole)


def test_periods_below_the_threshold_are_out_of_range(run, run_json, daily):
    arguments = ("pot", daily, "--rate", 0.5, "-T", "2,100")
    short, long = run_json(*arguments)["stations"][0]["fits"][0]["design_floods"]
    assert (short["estimate"], short["lower"], short["upper"]) == (None, None, None)
    assert "below the threshold" in short["reason"]
    assert long["estimate"] > 0
    assert "out of range" in run(*arguments).stdout
    rows = list(csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout)))
    assert (rows[0]["estimate"], float(rows[1]["estimate"])) == ("", long["estimate"])
    assert [row["series"] for row in rows[-3:]] == ["peaks", "annual-maxima", "annual-maxima"]


def test_a_short_record_runs_with_warnings(run, run_json, daily, tmp_path):
    text = first_days(daily, 730)
    (station,) = run_json("pot", "-", "--rate", 1, stdin=text)["stations"]
    assert {"short-record", "few-peaks", "no-annual-comparison", "rate-not-met"} <= codes(station)
    assert station["annual_maxima"]["status"] == "failed"
    assert run("pot", "-", "--strict", "--plot", tmp_path / "a.svg", stdin=text).exit_code == 3
    drawing = (tmp_path / "a.svg").read_text()
    assert all(title in drawing for title in ("Mean excess", "Pareto shape", "100-year flood"))


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("--above", 100, "--rate", 2), 2, "leave out one"),
        (("--above", "nan"), 2, "finite"),
        (("--rate", 0), 2, "rate 0"),
        (("--trough", 75), 2, "75% is 0.75"),
        (("--separation", -1), 2, "--separation cannot be '-1'"),
        (("--above", 1000), 1, "the largest is 369.4"),
        (("--trough", 0.001), 1, "higher --trough"),
    ],
)
def test_bad_options(run, daily, arguments, status, words):
    result = run("pot", daily, *arguments)
    assert result.exit_code == status
    assert words in result.stderr


def test_records_that_cannot_be_used(run, data, daily):
    assert "hydrofreq fit" in run("pot", data / "mezcala.csv").stderr
    assert "only 40 days" in run("pot", "-", stdin=first_days(daily, 40)).stderr


@pytest.mark.parametrize(
    "name",
    [
        "ana/vazoes_T_64682000.txt",
        "australia/410730_daily_ts_201510.csv",
        "camels/01022500_streamflow_qc.txt",
        "cedex/ES_8014.txt",
        "grdc/9104020.day",
        "nrfa_csv/nrfa_39105_gdf.csv",
        "wsc/08MG026_daily.csv",
    ],
)
def test_real_daily_files_need_only_a_rate(run_json, public, name):
    (station,) = run_json("pot", public / "agency" / name, "--rate", 3, "-T", 10)["stations"]
    assert station["rate"] == pytest.approx(3, abs=0.25)
    (flood,) = station["fits"][0]["design_floods"]
    for annual in station["annual_maxima"].get("design_floods", ()):
        assert annual["lower"] < flood["estimate"] < annual["upper"]
