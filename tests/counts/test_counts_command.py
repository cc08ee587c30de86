import csv
import io

import pytest

from hydrofreq.methods.counts.model.families import FAMILIES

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
        ("k,n\n0,5\n1,\n2,3\n", "line 3"),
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
