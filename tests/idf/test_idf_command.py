import csv
import io
import pickle

import numpy as np
import pytest
from scipy import stats

import hydrofreq
from hydrofreq.methods.idf.goodness_of_fit import departures, hotelling_p
from hydrofreq.presentation.view import view_of
from hydrofreq.render.document import Plot
from hydrofreq.render.figures import to_image


def codes(result):
    return {notice.code for notice in result.warnings}


def test_default_run(run, run_json, example):
    (station,) = run_json("idf", example)["stations"]
    assert (station["n"], station["unit"], station["warnings"]) == (36, "mm", [])
    assert [one["minutes"] for one in station["durations"]] == [5, 10, 15, 30, 60, 120, 360, 1440]
    for one in station["durations"]:
        for entry in one["design"]:
            assert entry["lower"] < entry["intensity"] < entry["upper"]
            assert entry["depth"] == pytest.approx(entry["intensity"] * one["minutes"] / 60)
    piped = run("idf", "-", stdin=example.read_text())
    assert f"{station['durations'][4]['design'][-1]['depth']:.1f}" in piped.stdout
    assert max(map(len, piped.stdout.splitlines())) <= 80


def test_each_option_changes_the_result(run_json, example):
    def result(options):
        return run_json("idf", example, "--durations", "1h,6h", *options.split())["stations"]

    usual = result("")
    for options in (
        "--durations 24h", "--aep 4%", "--level 0.8", "--seed 1", "--interval none", "--storm 2h",
        "--equation-from observations", "--step 5min --correct-fixed-interval", "--unit in",
        "--values intensity", "--model separate --dist gumbel",
    ):  # fmt: skip
        assert result(options) != usual, options


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--dist gumbel", 2, "--model separate"),
        ("--select ad", 2, "--model separate"),
        ("--interval profile", 2, "--model separate"),
        ("--interval none --level 0.8", 2, "no limits"),
        ("--storm-step 5min", 2, "no --storm"),
        ("--storm 1h --storm-step 7min", 2, "divides it"),
        ("--storm 2d --model separate --dist gumbel --method mom", 2, "over 1d"),
        ("--correct-fixed-interval", 2, "--step 1h"),
        ("--step 1h", 2, "longer than"),
        ("--season 7-9", 2, "annual maxima"),
        ("--year-start 10", 2, "annual maxima"),
        ("--unlisted-dry", 2, "annual maxima"),
        ("--value-column 1h", 2, "--durations"),
        ("--duration-unit h", 1, "leave out"),
        ("--durations 45min --model separate", 1, "no maxima of 45min"),
        ("--durations 45", 2, "5min"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(run, example, options, status, words):
    result = run("idf", example, *options.split())
    assert (result.exit_code, words in result.stderr) == (status, True), result.stderr


def test_a_storm_as_csv(run, example):
    text = run(
        "idf", example, "--storm", "1h", "--storm-step", "10min", "-T", 25, "--format", "csv"
    )
    rows = list(csv.DictReader(io.StringIO(text.stdout)))
    assert [float(row["end_minutes"]) for row in rows] == [10, 20, 30, 40, 50, 60]
    assert float(rows[2]["intensity"]) == pytest.approx(6 * float(rows[2]["depth"]))


def test_other_durations_are_read_off_the_whole_fit(depths):
    whole = pickle.loads(pickle.dumps(hydrofreq.fit_idf(depths)))
    some = hydrofreq.fit_idf(depths, durations="45min,1h,2d", return_periods=100)
    assert [one.n for one in some.durations] == [0, 36, 0]
    (rain,) = whole.curve("45min").floods([100])
    assert some.durations[0].depths[0] == pytest.approx(rain)
    assert whole.curve("45min").annual_chance(rain.estimate) == pytest.approx(0.01)
    assert "duration-extrapolated" in codes(some)


def test_warnings_of_the_fits(depths):
    def warned(table, **options):
        return codes(hydrofreq.fit_idf(table, interval="none", **options))

    wetter = depths.assign(**{"6h": 1.3 * depths["6h"]})
    assert "duration-misfit" in warned(wetter)
    wild = depths.copy()
    wild.loc[2000, "1h":"6h"] = 150
    gumbel = {"model": "separate", "dist": "gumbel", "method": "mom"}
    assert {"curves-cross", "loose-equation"} <= warned(wild, **gumbel)
    assert not warned(depths, **gumbel)
    depths.loc[2000, "5min"] = 0
    assert "zero-rain" in warned(depths)
    heavy = depths.iloc[:8].mul(np.array([1, 1, 1, 1, 1, 1.5, 2, 6]), axis=0)
    assert {"doubtful-limits", "short-record"} <= codes(hydrofreq.fit_idf(heavy))


@pytest.mark.parametrize("options", [{"storm": "1h"}, {"model": "separate", "durations": "1h"}])
def test_the_section_of_a_report(example, options):
    result = hydrofreq.fit_idf(example, **options)
    section, rain = view_of(result, in_report=True), result.curve("1h").floods([100])[0]
    assert (
        f"100-year rainfall over 1 hour at rain_maxima is {rain.estimate:.1f} mm"
        in section.answer()
    )
    (plot,) = [block for block in section.lead() if isinstance(block, Plot)]
    assert (b"design storm" if result.storms else b"Annual maxima") in to_image(plot.draw, "svg")[0]


def test_a_spread_that_changes_with_duration_is_warned_of(depths):
    """Every duration keeps its mean, so only the rare depths show the misfit."""
    stretch = np.linspace(1.5, 0.5, depths.shape[1])
    uneven = depths.mean() + (depths - depths.mean()) * stretch
    (notice,) = (one for one in hydrofreq.fit_idf(uneven).warnings if one.code == "duration-misfit")
    assert "100-year depth" in notice.message
    assert "24 h (" in notice.message
    assert "duration-misfit" not in codes(hydrofreq.fit_idf(depths))


def test_hotellings_test_is_the_paired_t_test_on_one_contrast_and_holds_its_level():
    random = np.random.default_rng(3)
    two = random.normal(size=(2, 12)) + np.array([[0.0], [0.8]])
    assert hotelling_p(two, np.ones((2, 1))) == pytest.approx(stats.ttest_rel(*two).pvalue)
    fitted = np.vander(np.arange(7.0), 3)
    tables = random.normal(size=(600, 7, 10)).cumsum(axis=1) + (fitted @ [1, 2, 3])[:, None]
    assert stats.kstest([hotelling_p(one, fitted) for one in tables], "uniform").pvalue > 0.01


def test_means_that_the_curves_cannot_follow_are_found_without_limits(depths):
    """Only Hotelling's test can see this: the spread is kept, and the departure is not gross."""
    fit = hydrofreq.fit_idf(depths.assign(**{"30min": 1.2 * depths["30min"]}), interval="none")
    _, far = departures(fit.curves.fit, 100, np.full((2, depths.shape[1]), np.nan))
    assert depths.columns[far].tolist() == ["30min"]


def test_a_durations_own_depth_is_its_fit_by_l_moments(depths):
    fit = hydrofreq.fit_idf(depths, interval="none").curves.fit
    own, _ = departures(fit, 50, np.full((2, depths.shape[1]), np.nan))
    curve = stats.genextreme(-fit.parameters["shape"])
    spread = curve.expect(lambda x: x * (2 * curve.cdf(x) - 1))
    for sample, found in zip(fit.intensities, own, strict=True):
        l2 = np.abs(sample[:, None] - sample).sum() / (2 * len(sample) * (len(sample) - 1))
        assert found == pytest.approx(
            sample.mean() + l2 * (curve.isf(0.02) - curve.mean()) / spread
        )


@pytest.mark.parametrize("wrong", ["30min", "90min"])
def test_advice_on_durations_can_be_followed(hourly, wrong):
    with pytest.raises(hydrofreq.InputError, match="`durations='1h,2h'`"):
        hydrofreq.fit_idf(hourly, durations=wrong)
    result = hydrofreq.fit_idf(hourly, durations="1h,2h", interval="none")
    assert "e-1" not in str(result)


def test_the_answer_gives_a_storm_whose_length_is_not_in_the_table(example):
    result = hydrofreq.fit_idf(example, storm="3h", return_periods=10, interval="none")
    (depth,) = result.curve("3h").floods([10])
    assert f"over 3 hours at rain_maxima is {depth.estimate:.1f} mm" in " ".join(
        str(result).split()
    )


@pytest.mark.parametrize("model", [{}, {"model": "separate", "dist": "gumbel", "method": "mom"}])
def test_the_answer_is_of_the_storm_though_no_table_has_its_length(example, model):
    asked = {"return_periods": 50, "factor": 1.4, "storm": "90min", "storm_step": "10min"}
    result = hydrofreq.fit_idf(example, **asked, **model)
    (storm,), answer = result.storms, view_of(result).answer()
    assert "over 90 min" in answer
    assert f"is {storm.depths.sum():.1f} mm" in answer
    assert f"it is {storm.factored.sum():.1f} mm" in answer
    assert ("limits" in answer) == (not model)
