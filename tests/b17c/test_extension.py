"""Record extension by MOVE.3."""

import csv
import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydrofreq as hf
from hydrofreq.methods.b17c.model import move3

YEARS = np.arange(1941, 2021)


def logs(seed=1, r=0.93, shape=(80,)):
    """A long site's logarithms, and a short site's."""
    x, noise = np.random.default_rng(seed).standard_normal((2, *shape))
    return 4 + 0.2 * x, 3 + 0.25 * (r * x + np.sqrt(1 - r * r) * noise)


@pytest.fixture
def table(tmp_path):
    def write(gauged=20, r=0.93, change=lambda long, short: None):
        long, short = (np.round(10**one) for one in logs(r=r))
        short[:-gauged] = np.nan
        change(long, short)
        rows = (
            f"{y},{a:g},{b:g}".replace("nan", "")
            for y, a, b in zip(YEARS, long, short, strict=True)
        )
        (tmp_path / "two.csv").write_text("\n".join(["year,Aros,Nazas", *rows]))
        return tmp_path / "two.csv"

    return write


def test_suwanee_creek(public, run_json):
    """England and others (2019), appendix 8, table 8-2."""
    folder = public / "record_extension"
    expected = json.loads((folder / "expected.json").read_text())
    options = "--station suwanee_cfs --extend-from etowah_cfs --low-outliers none -T 100"
    (station,) = run_json("b17c", folder / expected["file"], *options.split())["stations"]
    printed, extension = expected["published"]["added_cfs"], station["extension"]
    assert extension["years"] == list(map(int, printed))
    assert extension["values"] == pytest.approx(list(printed.values()), rel=0.005)
    assert extension["correlation"] == pytest.approx(0.8519, abs=5e-5)
    flood = station["fits"][0]["design_floods"][0]["estimate"]
    assert flood == pytest.approx(expected["computed"]["lp3_after"]["quantiles_cfs"]["100"], 1e-4)


@given(st.integers(0, 10**6), st.integers(10, 40), st.integers(15, 40))
def test_the_extended_record_has_the_improved_moments(seed, shared, added):
    long, short = logs(seed)
    mean, variance = move3.improved_moments(short[:shared], long[:shared], long[shared:])
    values = move3.added_values(short[:shared], long[-added:], mean, variance)
    if values is not None:
        whole = np.r_[short[:shared], values]
        assert (whole.mean(), whole.var(ddof=1)) == pytest.approx((mean, variance))
        assert np.corrcoef(values, long[-added:])[0, 1] == pytest.approx(1)


def test_the_variance_is_unbiased_and_worth_the_years_claimed():
    samples = zip(*logs(r=0.9, shape=(3000, 60)), strict=True)
    variances = np.array([move3.improved_moments(y[:15], x[:15], x[15:])[1] for x, y in samples])
    variances /= 0.25**2
    assert variances.mean() == pytest.approx(1, abs=0.02)
    assert 1 + 2 / variances.var() == pytest.approx(move3.equivalent_years(15, 45, 0.9), rel=0.08)
    assert move3.equivalent_years(15, 45, 1.0) == pytest.approx(60)


def test_the_added_years_count_as_gauged_in_the_fit_alone(table):
    result = hf.fit_b17c(table(), extend_from="Aros")
    added, record = result.extension, result.record
    assert (record.n, result.history.n) == (20, 20 + len(added.years))
    assert added.years[-1] == 2000
    typed = hf.fit_b17c(np.r_[added.values, record.values], np.r_[added.years, record.years])
    assert np.array(result.fit.design_floods) == pytest.approx(np.array(typed.fit.design_floods))


def test_the_long_record_may_be_a_station_a_file_or_data(table, run, tmp_path):
    path = table()
    run("series", path, "--station", "Aros", "-o", tmp_path / "long.csv")
    short, long = (hf.read(path, station=name) for name in ("Nazas", "Aros"))
    floods = {
        hf.fit_b17c(path, station="Nazas", extend_from="aros").fit.q100,
        hf.fit_b17c(path, station="Nazas", extend_from=tmp_path / "long.csv").fit.q100,
        hf.fit_b17c(short, extend_from=long).fit.q100,
        hf.fit_b17c(short, extend_from=dict(zip(YEARS, long.values, strict=True))).fit.q100,
    }
    assert len(floods) == 1
    arguments = "b17c", path, "--station", "Nazas", "--extend-from", tmp_path / "long.csv"
    assert run(*arguments, "-o", tmp_path / "long.csv").exit_code == 2


def test_the_added_years_are_marked_everywhere(table, run, run_json, tmp_path):
    arguments = "b17c", table(), "--station", "Nazas", "--extend-from", "Aros"
    (station,) = run_json(*arguments)["stations"]
    years = station["extension"]["years"]
    assert [peak["year"] for peak in station["peaks"] if peak["added"]] == years
    span = f"{years[0]}-2000"
    rows = csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    assert {(row["extended_from"], row["added_years"]) for row in rows} == {("Aros", span)}
    text = " ".join(run(*arguments).stdout.split())
    assert f"20 gauged, {len(years)} added by MOVE.3" in text
    run(*arguments, "--plot", tmp_path / "a.svg", "-o", tmp_path / "a.html")
    assert "Added by MOVE.3" in (tmp_path / "a.svg").read_text()
    assert "Matalas" in (tmp_path / "a.html").read_text()


def test_years_of_which_something_is_known_are_not_filled(table):
    result = hf.fit_b17c(table(), station="Nazas", extend_from="Aros", thresholds=["1991-2000:9e3"])
    assert result.extension.years[-1] == 1990


def test_a_small_gain_is_warned_of(table):
    result = hf.fit_b17c(table(gauged=76), extend_from="Aros")
    assert "extension-small-gain" in {notice.code for notice in result.warnings}


def test_a_zero_in_the_shared_years_is_warned_of(table):
    result = hf.fit_b17c(table(change=lambda _, short: short.put(-3, 0)), extend_from="Aros")
    assert len(result.extension.shared_years) == 19
    assert "extension-low-floods" in {notice.code for notice in result.warnings}


@pytest.mark.parametrize(
    ("how", "long", "status", "words"),
    [
        ({"gauged": 9}, "Aros", 1, "share 9 years"),
        ({"r": 0.5}, "Aros", 1, "more than 0.80"),
        ({"r": -0.95}, "Aros", 1, "more than 0.80"),
        ({"gauged": 80}, "Aros", 1, "Choose a longer record"),
        ({"gauged": 79}, "Aros", 1, "fewer than 2 more years"),
        ({"change": lambda long, _: long.put(5, 0)}, "Aros", 1, "zero in 1946"),
        ({}, "Nazas", 2, "from itself"),
        ({}, "Aroz", 1, "Did you mean Aros"),
    ],
)
def test_the_conditions_are_checked(table, run, how, long, status, words):
    result = run("b17c", table(**how), "--station", "Nazas", "--extend-from", long)
    assert (result.exit_code, result.stdout) == (status, "")
    assert words in result.stderr


def test_records_whose_years_differ_are_refused():
    long, short = (10**one for one in logs())
    with pytest.raises(hf.InputError, match="their years differ"):
        hf.fit_b17c(
            hf.Record("Nazas", short[-20:], YEARS[-20:], year_start=1),
            extend_from=hf.Record("Aros", long, YEARS, year_start=10, named_by_end=True),
        )
