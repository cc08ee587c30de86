import csv
import io
import json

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
    assert len(rows) == 10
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


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "station.csv"),
        (b"", "empty"),
        (bytes(range(256)) * 9, "text"),
        (YEARS.replace("2003,110", "2003,1l0").encode(), "1l0"),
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
        "-o a.xlsx",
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
    arguments = ("fit", data / "mezcala.csv", "--flow", 3000)
    header, *rows = csv.reader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    assert {len(row) for row in rows} == {len(header)}
    last, (flow,) = (
        dict(zip(header, rows[-1], strict=True)),
        run_json(*arguments)["stations"][0]["flows"],
    )
    found = [float(last[key]) for key in ("flow", "return_period", "return_period_upper")]
    assert found == [3000, flow["return_period"], flow["upper"]]


def test_an_astronomical_score_does_not_widen_the_table(run):
    flows = "\n".join(map(str, [*range(200, 230), 3]))
    table = run("fit", "-", "--dist", "castillo-v", "--dist", "castillo-v2", stdin=flows).stdout
    assert "e+" in table
    assert max(map(len, table.splitlines())) <= 80
