import csv
import io
import json
import re

import pytest

YEARS = "year,peak\n" + "".join(f"{2000 + i},{100 + 7 * i * i % 53}\n" for i in range(12))
HOSTILE = "=1+1 [b]x[/b] <i>y</i> $\\frac{a$ *z* | \x1b[31m ../up"


def test_json_has_the_promised_shape(run_json, data):
    output = run_json("fit", data / "mezcala.csv", "--dist", "gumbel", "--method", "mom")
    assert (output["schema"], output["command"]) == (1, "fit")
    (station,) = output["stations"]
    summary = [
        station[key] for key in ("station", "status", "n", "first_year", "last_year", "unit")
    ]
    assert summary == ["mezcala", "ok", 15, 1962, 1976, "m3/s"]
    assert station["selected"] == {"distribution": "gumbel", "method": "mom"}
    assert station["warnings"][0]["code"] == "short-record"
    (fit,) = station["fits"]
    assert fit["parameters"] == pytest.approx({"loc": 1298.7313, "scale": 468.4593})
    assert (fit["interval"]["method"], fit["interval"]["level"]) == ("pivotal", 0.9)
    flood = fit["design_floods"][5]
    assert (flood["return_period"], flood["aep"]) == (100, 0.01)
    assert flood["lower"] < flood["estimate"] == pytest.approx(3453.714) and flood["upper"] > 3454


@pytest.mark.parametrize("command", ["fit", "check", "series", "region", "b17c"])
def test_json_counts_the_years_left_out(run_json, data, tmp_path, command):
    gaps = tmp_path / "gaps.csv"
    gaps.write_text((data / "mezcala.csv").read_text() + "1977,NA\n1978,-999\n")
    (station,) = run_json(command, gaps)["stations"]
    assert (station["n"], station["left_out"]) == (15, 2)


def test_every_format_gives_the_same_flood(run, run_json, data):
    arguments = ("fit", data / "mezcala.csv", "-T", "100")
    flood = run_json(*arguments)["stations"][0]["fits"][0]["design_floods"][0]
    rows = list(csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout)))
    assert len(rows) == 11
    assert [float(row["upper"]) for row in rows if row["selected"] == "true"] == [flood["upper"]]
    for form in ("table", "markdown"):
        assert f" {flood['upper']:.0f}" in run(*arguments, "--format", form).stdout


def test_everything_at_once_fits_80_columns_without_colour(run, data):
    options = "--dist all --flow 300,1e5 --life 50 --tail-types --lower-bound 0 --upper-bound 9000"
    result = run("fit", data / "mezcala.csv", *options.split(), "--interval", "none")
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "\x1b" not in result.stdout
    assert "warning" not in result.stdout
    assert "warning:" in result.stderr


def test_limits_depend_on_the_seed_alone(run, data):
    first, again, other = (
        run("fit", data / "mezcala.csv", "--format", "json", *extra).stdout
        for extra in ([], [], ["--seed", "2"])
    )
    assert first == again != other


def test_all_limits(run_json, data):
    fits = run_json("fit", data / "mezcala.csv", "--all-limits")["stations"][0]["fits"]
    assert all(
        f["lower"] < f["estimate"] < f["upper"] for fit in fits for f in fit["design_floods"]
    )


def test_one_mistyped_value_is_left_out_and_named(run):
    result = run("fit", "-", "--dist", "gumbel", stdin=YEARS.replace("2003,110", "2003,1l0"))
    line = 1 + YEARS.splitlines().index("2003,110")
    assert (result.exit_code, f"'1l0' (line {line})" in result.stderr) == (0, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "station.csv"),
        (b"", "empty"),
        (bytes(range(256)) * 9, "text"),
        (b"5\n1l0\n7\n9\n8\n", "1l0"),
        (b"5\n" * 9, "all 9 values are 5"),
        (b"1\n2\n3\n", "only 3"),
        (YEARS.replace("2003", "2002").encode(), "2002"),
    ],
)
def test_bad_input_gets_one_message_and_status_1(run, tmp_path, content, words):
    file = tmp_path / "station.csv"
    if content is not None:
        file.write_bytes(content)
    result = run("fit", file)
    assert (result.exit_code, result.stdout) == (1, "")
    (message,) = result.stderr.splitlines()
    assert words in message
    assert str(file) in message


@pytest.mark.parametrize(
    "options",
    [
        "-T 1",
        "-T 0.01",
        "-T ten",
        "--level 95",
        "--dist nope",
        "--plot a.gif",
        "--shape-prior 0.1,0.1 --minima",
        "--select average --interval pivotal",
        "--dist average --select ad",
        "--all-limits --interval none",
        "--shape-prior 0.1",
        "--shape-prior 0.1,0",
        "--shape-prior 3,0.1",
        "--shape-prior 0,0.3 --dist lp3",
        "--shape-prior 0,0.3 --method bayes",
        "--shape-prior 0,0.3 --method bayes --dist gumbel",
        "--flood-prior 1:500,50",
        "--flood-prior 100:500,50 --select se",
        "--censor-below 900 --minima",
        "--dist wakeby --method bayes",
        "--life 0",
        "--flow nan",
        "--station a --station b",
        "--threshold 1900",
    ],
)
def test_wrong_usage_gets_status_2(run, data, options):
    result = run("fit", data / "mezcala.csv", *options.split())
    assert (result.exit_code, result.stdout) == (2, "")


def test_strict_fails_only_on_a_warning(run, data):
    assert run("fit", data / "mezcala.csv", "--strict").exit_code == 3
    assert run("fit", data / "tennessee.csv", "--strict", "-T", "100").exit_code == 0
    assert (
        run(
            "check", "-", "--strict", stdin="".join(f"{1990 + i},{i + 5}\n" for i in range(20))
        ).exit_code
        == 3
    )


def test_when_every_fit_fails_the_reasons_are_still_given(run):
    result = run("fit", "-", "--dist", "lp3", "--format", "json", stdin="-1\n2\n3\n4\n5\n6\n")
    (station,) = json.loads(result.stdout)["stations"]
    assert (result.exit_code, station["status"], station["selected"]) == (1, "failed", None)
    assert "positive" in station["fits"][0]["reason"]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots_are_written_and_repeatable(run, data, tmp_path, suffix, start):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        assert run("fit", data / "mezcala.csv", "--plot", path).exit_code == 0
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].read_bytes().startswith(start)


@pytest.mark.parametrize("command", ["fit", "check", "region"])
def test_a_station_name_stays_text(run, run_json, tmp_path, command):
    file = tmp_path / "named.csv"
    file.write_text("station," + YEARS.replace("\n2", f'\n"{HOSTILE}",2'))
    table = run(command, file, "--plot", tmp_path / "plot.svg")
    assert table.exit_code == 0
    assert "\x1b" not in table.stdout + table.stderr
    assert "[b]x[/b]" in table.stdout
    assert run(command, file, "--format", "csv").stdout.splitlines()[1].startswith("'=1+1")
    markdown = run(command, file, "--format", "markdown").stdout
    assert r"\[b\]x\[/b\] &lt;i&gt;y&lt;/i&gt; \$\\frac{a\$ \*z\* \|" in markdown
    assert run_json(command, file)["stations"][0]["station"].startswith("=1+1 [b]")
    assert {path.name for path in tmp_path.iterdir()} == {"named.csv", "plot.svg"}


def test_csv_has_the_return_period_of_a_flow(run, run_json, data):
    arguments = ("fit", data / "mezcala.csv", "--flow", 2000)
    header, *rows = csv.reader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    assert {len(row) for row in rows} == {len(header)}
    last, (flow,) = (
        dict(zip(header, rows[-1], strict=True)),
        run_json(*arguments)["stations"][0]["flows"],
    )
    found = [float(last[key]) for key in ("flow", "return_period", "return_period_upper")]
    assert found == [2000, flow["return_period"], flow["upper"]]


def test_an_astronomical_score_does_not_widen_the_table(run):
    flows = "\n".join(map(str, [*range(200, 230), 3]))
    table = run("fit", "-", "--dist", "castillo-v", "--dist", "castillo-v2", stdin=flows).stdout
    assert "e+" in table
    assert max(map(len, table.splitlines())) <= 80


def test_the_first_screen_has_one_answer_and_marks_no_other_fit(run, data):
    lines = run("fit", data / "papaloapan.csv", "--station", "Apaola").stdout.splitlines()
    text = "\n".join(lines)
    assert len(lines) <= 38
    assert max(map(len, lines)) <= 80
    assert text.count("Design floods") == 1
    assert "Design floods: average of GEV, GLO and LN3" in text
    assert "castillo tail-ls " in text and "*" not in text
    assert all(f"gumbel {method} " in text for method in ("mom", "ml", "pome"))


@pytest.mark.parametrize(
    ("options", "averaged"),
    [
        ("", True),
        ("--interval none", True),
        ("--dist average", True),
        ("--dist gev --select average", True),
        ("--dist gev", False),
        ("--method lmom", False),
        ("--select se", False),
        ("--interval pivotal", False),
        ("--minima --select se", False),
    ],
)
def test_the_average_answers_unless_something_else_is_named(run_json, data, options, averaged):
    output = run_json("fit", data / "mezcala.csv", "-T", 100, *options.split())
    (station,) = output["stations"]
    assert (station["selected"] == {"distribution": "average", "method": "bayes"}) == averaged
    assert (station["fits"][0]["design_floods"][0]["predictive"] is not None) == averaged
    assert output["settings"]["select"] == ("average" if averaged else "se")


@pytest.mark.parametrize(
    "option",
    [
        "--aep 0.02",
        "--level 0.8",
        "--all-limits",
        "--seed 2",
        "--plotting-position hazen",
        "--flow 3000",
        "--life 50",
        "--tail-types",
        "--threshold 1900-1961:5000",
        "--shape-prior 0.4,0.05",
        "--flood-prior 100:3000,200",
        "--censor-below 1200",
    ],
)
def test_each_option_changes_the_result(run_json, data, option):
    usual = ("fit", data / "mezcala.csv", "-T", 100)
    assert run_json(*usual, *option.split())["stations"] != run_json(*usual)["stations"]


def test_new_csv_columns_come_last(run, data):
    options = ("--flow", 3000, "--life", 50, "--format", "csv")
    header = run("fit", data / "mezcala.csv", *options).stdout.partition("\n")[0]
    assert header.endswith("warnings,risk,flow,return_period_lower,return_period_upper,predictive")


def test_lake_levels_keep_their_digits(run):
    levels = "".join(f"{1990 + i},{1523 + 7 * i * i % 53 / 40:.2f}\n" for i in range(25))
    arguments = ("fit", "-", "-T", "10,100", "--quantity", "level")
    table = run(*arguments, stdin="year,level\n" + levels).stdout
    assert re.search(r"^ +100 +1%( +152\d\.\d\d+){4}$", table, re.M)
    assert re.search(r"l1=1523\.\d\d", table)
    assert "flood" not in table.lower()


def test_a_low_flow_is_given_its_name_and_a_season_is_stated(run, data):
    daily = data.parent / "examples" / "daily.csv"
    options = "--minima --duration 7d --dist lp3 --method mom -T 10"
    low = run("fit", daily, *options.split())
    assert "\n7Q10 " in low.stdout
    assert "alone" in run("fit", daily, "--season", "7-9", "-T", 10).stdout
