import csv
import io

import pytest

import hydrofreq
from hydrofreq.distributions.counts.families import FAMILIES

POISSON = ("--dist", "poisson", "--method", "mom")


@pytest.fixture
def example(data):
    return data.parent / "examples" / "flood_counts.csv"


@pytest.mark.parametrize(
    "text",
    [
        "1\n0\n3\n1\n1\n0\n",
        "n\n1\n0\n3\n1\n1\n0\n",
        "year,n\n1990,1\n1991,0\n1992,3\n1993,1\n1994,1\n1995,0\n",
        "Crecidas\naño;número\n1990;1\n1991;0\n1992;3\n1993;1\n1994;1\n1995;0\n",
        "1990\t1\n1991\t0\n1992\t3\n1993\t1\n1994\t1\n1995\t0\n",
        "year,k\n1990,1\n1991,0\n1992,3\n1993,1\n1994,1\n1995,0\n",
        "k,n\n0,2\n1,3\n3,1\n",
        "n;k\n1;3\n3;1\n2;0\n",
        "floods,years\n0,2\n1,3\n2,0\n3,1\n4,0\n",
    ],
)
def test_layouts_give_the_same_counts(run_json, text):
    result = run_json("counts", "-", *POISSON, stdin=text)
    assert (result["observed"], result["open_ended"]) == ([2, 3, 0, 1], False)
    assert result["fits"][0]["parameters"] == pytest.approx({"lambda": 1})


@pytest.mark.parametrize("last", ["2+", ">=2", "2 or more"])
@pytest.mark.parametrize("header", ["k,n\n", ""])
def test_an_open_last_class(run_json, header, last):
    result = run_json("counts", "-", *POISSON, stdin=f"{header}0,2\n1,3\n{last},4\n")
    assert (result["observed"], result["open_ended"]) == ([2, 3, 4], True)
    assert "open-class" in [warning["code"] for warning in result["warnings"]]


def test_years_without_a_count_are_reported(run_json):
    text = "year,floods\n1990,1\n1991,0\n1992,\n1993,1\n1995,2\n1996,4\n"
    result = run_json("counts", "-", *POISSON, stdin=text)
    messages = {warning["code"]: warning["message"] for warning in result["warnings"]}
    assert result["n"] == 5
    assert "1992, 1994" in messages["missing-years"]


def test_all_28_fits_in_each_format(run, run_json, example):
    result = run_json("counts", example)
    fits = [fit for fit in result["fits"] if fit["status"] == "ok"]
    assert len(result["fits"]) == 28
    assert fits[0]["aic"] == pytest.approx(min(fit["aic"] for fit in fits))
    assert result["selected"] == {key: fits[0][key] for key in ("distribution", "method")}
    table = run("counts", example).stdout
    assert max(map(len, table.splitlines())) <= 80
    assert all(fit["distribution"] in table for fit in result["fits"])
    rows = list(csv.DictReader(io.StringIO(run("counts", example, "--format", "csv").stdout)))
    assert [float(row["expected"]) for row in rows if row["selected"] == "true"] == fits[0][
        "expected"
    ]


def test_large_counts_are_shown_in_ranges(run):
    table = run("counts", "-", *POISSON, stdin="60\n95\n82\n130\n77\n81\n").stdout
    rows = [line.split() for line in table.splitlines() if line.strip()[:1].isdigit()][1:]
    assert len(rows) <= 25
    assert sum(int(row[1]) for row in rows) == 6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k,n\n0,5\n1,x\n2,3\n", "line 3: 'x'"),
        ("k,n\n0,5\n1,\n2,3\n", "line 3: '1' lacks its n"),
        ("k,n\n0,\n1,11\n2,14\n3,9\n4,5\n5,3\n", "line 2: '0' lacks its n"),
        ("k,n\n,5\n1,11\n2,14\n3,9\n4,5\n5,3\n", "line 2: '5' lacks its k"),
        ("n,k\n5,\n11,1\n14,2\n9,3\n5,4\n3,5\n", "line 2: '5' lacks its k"),
        ("k,n\n0,5\n1,11\n,14\n3,9\n4,5\n5,3\n", "line 4: '14' lacks its k"),
        ("k,n\n0,5\n1,11\n2,14\n3,9\n4,5\n,3\n", "line 7: '3' lacks its k"),
        ("k,n\n0,5\n1,2\n1,3\n", "k = 1 is repeated"),
        ("0,5\n1,11\n2,14\n3,7\n4,2\n", "Head the columns k,n"),
        ("year,q\n1990,1\n1991,2.5\n1992,3\n1993,1\n1994,1\n", "year 1991: 2.5 is not a count"),
    ],
)
def test_bad_files(run, text, words):
    result = run("counts", "-", stdin=text)
    assert result.exit_code == 1
    assert words in result.stderr


def test_daily_flows_are_sent_to_pot(run, example):
    assert "hydrofreq pot" in run("counts", example.with_name("daily.csv")).stderr


def test_no_fit_at_all_is_an_error(run, example):
    result = run("counts", example, "--dist", "logarithmic")
    assert result.exit_code == 1
    assert "zero is not allowed" in result.stderr


def test_help_keeps_names_whole_and_offers_only_what_applies(run):
    text = run("counts", "--help").stdout
    assert all(name in text for name in FAMILIES)
    assert "--keep-larger" in text
    assert "--unit" not in text and "--min-coverage" not in text
    assert "--unit" in run("pot", "--help").stdout


BY_YEAR = "year,floods\n1990,1\n1991,0\n1992,3\n1993,1\n1994,1\n1995,0\n"
BY_CLASS = "k,n\n0,2\n1,3\n3,1\n"


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (BY_YEAR, "--unit=m"),
        (BY_YEAR, "--min-coverage=0.5"),
        (BY_CLASS, "--keep-larger"),
        (BY_CLASS, "--year-start=10"),
        (BY_CLASS, "--date-order=dmy"),
        (BY_CLASS, "--station-column=1"),
    ],
)
def test_options_that_would_do_nothing_are_refused(run, text, option):
    result = run("counts", "-", option, stdin=text)
    assert result.exit_code == 2
    assert f"{option.partition('=')[0]} would do nothing" in result.stderr


@pytest.mark.parametrize("option", ["--dist=geometric", "--method=ml", "--trials=7"])
def test_each_option_changes_the_fits(run_json, option):
    usual, changed = (run_json("counts", "-", *more, stdin=BY_YEAR) for more in ([], [option]))
    assert usual["fits"] != changed["fits"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (BY_YEAR, "short-record"),
        (BY_YEAR + "1996,\n1997,2\n", "rows-left-out"),
        ("400\n410\n390\n420\n380\n", "large-counts"),
        ("k,n\n0,30\n1,1\n6,30\n", "poor-fit"),
    ],
)
def test_warnings(run_json, text, code):
    result = run_json("counts", "-", *POISSON, stdin=text)
    assert code in [warning["code"] for warning in result["warnings"]]


def test_a_fit_without_zeros_warns():
    result = hydrofreq.fit_counts({1: 20, 2: 12, 3: 4}, dist="zt-poisson")
    assert [notice.code for notice in result.warnings] == ["no-zero-years"]


def test_python_reads_the_file_and_shows_the_result(run_json, example):
    from matplotlib.figure import Figure
    from scipy.stats import poisson

    result = hydrofreq.fit_counts(example, dist="poisson")
    assert result.to_dict()["fits"] == run_json("counts", example, "--dist", "poisson")["fits"]
    design, expected = result.design_frame(), poisson(result.tally.mean)
    assert design["chance"].tolist() == pytest.approx(expected.pmf(design["k"]))
    assert design["chance_at_least"].tolist() == pytest.approx(expected.sf(design["k"] - 1))
    axes = Figure().subplots()
    result.plot(axes)
    assert [bar.get_height() for bar in axes.patches] == result.tally.frequencies.tolist()
    assert "Poisson distribution" in str(result)
    assert "ranked by AIC" in repr(result)
