"""Several durations of one station in one result."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import pytest

import hydrofreq
from hydrofreq.core.record import Record
from hydrofreq.core.terms import statistic_name
from hydrofreq.methods.durations.warnings import crossing
from hydrofreq.presentation.view import view_of
from hydrofreq.readers.records.volumes import volume_scale

DAILY = Path(__file__).parents[2] / "examples" / "daily.csv"
QUICK = {"dist": "gumbel", "method": "lmom", "return_periods": [10, 100]}
FLAGS = ("--dist", "gumbel", "--method", "lmom", "-T", "10,100")


@pytest.fixture(scope="module")
def result():
    return hydrofreq.fit(DAILY, duration=["7d", "1d"], **QUICK)


def test_each_duration_is_its_own_fit(result):
    assert isinstance(result, hydrofreq.DurationAnalysis)
    alone = hydrofreq.fit(DAILY, duration="7d", **QUICK)
    assert result["168h"].to_dict() == alone.to_dict()
    frame = result.design_frame()
    assert frame["duration"].tolist() == ["1d", "1d", "7d", "7d"]
    assert frame["volume"][3] == pytest.approx(alone.selected.q100 * 7 * 0.0864)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("m3/s", ("hm3", 0.1728)),
        ("cfs", ("acre-ft", 2 * 1.98347)),
        ("l/s", ("m3", 172.8)),
        ("ML/day", ("ML", 2)),
        ("gpm", ("gpm x d", 2)),
    ],
)
def test_volumes(unit, expected):
    record = Record("river", [1], unit=unit, quantity="flow", duration="2d")
    assert volume_scale(record) == (expected[0], pytest.approx(expected[1], rel=1e-5))
    assert volume_scale(replace(record, quantity="level")) is None


def test_names():
    record = Record("river", [1], quantity="flow", duration="7d")
    assert statistic_name(record, True, 10) == "7Q10"
    assert statistic_name(record, False, 10) is None
    assert statistic_name(replace(record, quantity="level"), True, 10) is None


@pytest.mark.parametrize(
    ("quantity", "minima", "factor", "crossed"),
    [
        ("flow", False, 0.8, False),
        ("flow", False, 1.1, True),
        ("flow", False, 0.3, True),
        ("level", False, 0.3, False),
        ("flow", True, 1.1, False),
        ("flow", True, 0.9, True),
        ("rain", False, 1.5, False),
        ("rain", False, 0.9, True),
        ("rain", False, 3.1, True),
    ],
)
def test_curves_that_cross(quantity, minima, factor, crossed):
    def analysis(duration, scale):
        values = [scale * value for value in (30, 32, 35, 36, 40, 41, 47, 55)]
        record = Record("river", values, quantity=quantity, duration=duration)
        return hydrofreq.fit(record, minima=minima, interval="none", **QUICK)

    notices = crossing(analysis("1d", 1), analysis("3d", factor))
    assert [notice.code for notice in notices] == ["durations-cross"] * crossed


def test_the_command(run, run_json, result):
    arguments = ("fit", DAILY, "--duration", "1d,7d", *FLAGS)
    stations = run_json(*arguments)["stations"]
    assert [entry["fits"] for entry in stations] == [
        entry["fits"] for entry in result.to_dict()["stations"]
    ]
    rows = list(csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout)))
    assert [row["duration"] for row in rows] == ["1d", "1d", "7d", "7d"]
    text = run(*arguments, "--minima", "--season", "7-9").stdout
    for words in ("7Q10", "1Q100", "Volume (hm3)", "1 July to 30 September alone"):
        assert words in text
    assert max(map(len, text.splitlines())) <= 80


def test_one_duration_is_labelled(run):
    assert "7Q10" in run("fit", DAILY, "--duration", "7d", "--minima", *FLAGS).stdout


def test_what_takes_one_duration_refuses_two(run):
    refused = run("check", DAILY, "--duration", "1d,7d")
    assert (refused.exit_code, "takes one" in refused.stderr) == (2, True)
    refused = run("fit", DAILY, "--duration", "1d,7d", "--threshold", "1900-1950:500")
    assert (refused.exit_code, "one duration" in refused.stderr) == (2, True)


def test_the_plot_and_the_section(result):
    from matplotlib.figure import Figure

    axes = Figure().subplots()
    result.plot(axes)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["1 day", "7 days"]
    assert f"{result['7d'].selected.q100:.1f} m3/s over 7 days" in str(view_of(result).answer())


@pytest.mark.parametrize("minima", [False, True])
def test_the_most_extreme_value_plots_as_the_rarest(minima):
    from matplotlib.figure import Figure

    axes = Figure().subplots()
    hydrofreq.fit(DAILY, duration="7d,30d", minima=minima, interval="none", **QUICK).plot(axes)
    rarity, values = axes.lines[0].get_data()
    assert values[rarity.argmax()] == (values.min() if minima else values.max())
