import json

import pytest

RANGES = (
    "year,lower,upper,perception_lower,perception_upper,peak_cd\n1889,,,inf,inf,\n"
    "1890,0,500,500,inf,\n1891,900,900,500,inf,7\n1892,,,500,inf,\n1893,600,inf,500,inf,\n"
    "1950,1.453,1.453,0,inf,\n1951,80,80,0,inf,2 Bm\n"
)
NAMES = ['=HYPERLINK("x")', "-1", "@a", "+b", "[red]c[/]", "../d", "NA", "#7", "Total", "007"]
ODD_NAMES = "station\tyear\tflow_cfs\n" + "".join(
    f"{name}\t{year}\t{year % 7}\n" for name in NAMES for year in (1961, 1962)
)
ONE_BAD = "station,year,q\nA,1961,1\nA,1961,2\nB,1961,3\nB,1962,4\n"


def essentials(result):
    keys = ("station", "unit", "years", "values", "codes", "intervals", "perception")
    return [{key: station[key] for key in keys} for station in result["stations"]]


@pytest.mark.parametrize(
    "text",
    [
        RANGES,
        ODD_NAMES,
        "peak_kcfs\n1.453\n914.5\n0\n",
        "Alta,Baja\n1,2\n3,4\n",
        "year,peak,historic\n1891,900,yes\n1950,70,no\n",
        "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\nUSGS\t01\t1858-00-00\t900\t7\n"
        "USGS\t01\t1950-11-01\t25\t4\nUSGS\t01\t1952-01-01\t70\t\n",
    ],
)
def test_csv_output_reads_back_the_same(run, run_json, text):
    written = run("series", "-", "--format", "csv", stdin=text).stdout
    first, second = (run_json("series", "-", stdin=content) for content in (text, written))
    assert essentials(second) == essentials(first)


def test_names_stay_text(run, run_json):
    assert [s["station"] for s in run_json("series", "-", stdin=ODD_NAMES)["stations"]] == NAMES
    lines = run("series", "-", "--format", "csv", stdin=ODD_NAMES).stdout.splitlines()
    assert not any(line.lstrip('"')[0] in "=+-@" for line in lines)
    result = run("series", "-", stdin="station,year,q\n\x1b]0;title\x07,1961,-1\nB,1961,x\n")
    assert "\x1b" not in result.output


def test_json(run_json, data):
    (station,) = run_json("series", data / "mezcala.csv")["stations"]
    assert (station["station"], station["unit"], station["n"]) == ("mezcala", "m3/s", 15)
    assert (station["years"][0], station["values"][0]) == (1962, 1453)
    assert station["source"]["inferred"]["value column"] == "'peak_m3s'"


def test_the_table_shows_every_value_within_80_columns(run, data):
    text = run("series", data / "tennessee.csv").stdout
    shown = {float(word) for word in text.split() if word.replace(".", "").isdecimal()}
    assert shown >= set(map(float, (data / "tennessee.csv").read_text().split()[1:]))
    assert max(len(line) for line in text.splitlines() if "tennessee.csv" not in line) <= 80


def test_the_table_shows_ranges_and_omissions(run):
    text = run("series", "-", stdin=RANGES + "1952,,,,,\n1953,,,,,\n").stdout
    for words in ("below 500", "historic", "above 600", "1890-1893", "(line 9 to line 10)"):
        assert words in text


def test_exit_status(run):
    result = run("series", "-", "--format", "json", stdin=ONE_BAD)
    assert result.exit_code == 3
    assert [s["status"] for s in json.loads(result.stdout)["stations"]] == ["failed", "ok"]
    assert run("series", "-", "--station", "a", stdin=ONE_BAD).exit_code == 1
    assert run("series", "-", "--station", "b", stdin=ONE_BAD).exit_code == 0
    assert run("series", "-", "--keep-larger", stdin=ONE_BAD).exit_code == 0
    assert run("series", "-", "--keep-larger", "--strict", stdin=ONE_BAD).exit_code == 3
    assert run("series", "-", "--year-start", "13", stdin=ONE_BAD).exit_code == 2
