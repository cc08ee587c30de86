"""Events of once a year and more often, and the allowance."""

import csv
import io

import numpy as np
import pytest

import hydrofreq as hf
from hydrofreq.fitting.partial_duration.exposure import exposure_over
from hydrofreq.fitting.partial_duration.frequent import frequent_events
from hydrofreq.fitting.partial_duration.peaks import Peaks


@pytest.fixture
def daily(data):
    return data.parent / "examples" / "daily.csv"


@pytest.mark.parametrize("wet_and_dry", [False, True])
def test_the_limits_cover_the_level_passed_so_often(wet_and_dry):
    """Of 20 exponential peaks a year, one in T years passes ln(20 T)."""
    random = np.random.default_rng(7)
    exposure = exposure_over(np.arange("1990", "2010", dtype="datetime64[D]"), 1, False)
    summers = np.arange("1990-06", "2010-06", 12, dtype="datetime64[M]").astype("datetime64[D]")
    found = []
    for _ in range(400):
        counts = random.poisson(random.gamma(4, 5, 20) if wet_and_dry else 20, 20)
        sizes = random.exponential(size=counts.sum())
        peaks = Peaks(np.repeat(summers, counts), sizes, np.zeros(len(sizes), bool))
        found.append(frequent_events(peaks, exposure, [0.25, 1], 0.9))
    periods, estimate, lower, upper = np.moveaxis(np.array(found, float), -1, 0)
    truth = np.log(20 * periods)
    assert (estimate - truth).mean(axis=0) == pytest.approx(0, abs=0.04)
    assert ((lower < truth) & (truth < upper)).mean(axis=0) == pytest.approx(0.9, abs=0.05)


def test_frequent_floods_are_passed_as_often_as_they_say(daily):
    result = hf.fit_pot(daily, return_periods=[0.2, 0.25, 0.5, 1, 2, 100])
    *frequent, two_year, rare = result.selected.design_floods
    for flood in frequent:
        passed = len(result.candidates.above(flood.estimate)) / result.exposure.duration
        from_the_curve = flood.estimate > result.threshold
        assert passed == pytest.approx(1 / flood.return_period, abs=0.3 if from_the_curve else 0.07)
        assert flood.lower < flood.estimate < flood.upper
    assert np.all(np.diff([flood.estimate for flood in (*frequent, two_year)]) > 0)
    assert rare == hf.fit_pot(daily, return_periods=100).selected.design_floods[0]


def test_once_a_year_is_an_annual_chance_of_63_percent(daily):
    once, annual = hf.fit_pot(daily, return_periods=[1, 1 / (1 - np.exp(-1))]).design_rows()
    for key in ("aep", "estimate", "recurrence_interval"):
        assert once[key] == pytest.approx(annual[key])
    assert (once["per_year"], "per_year" in annual) == (1, False)


def test_the_output_says_which_meaning_is_in_use(run, daily):
    text = " ".join(run("pot", daily, "-T", "0.02,0.5").stdout.split())
    assert "2 times a year" in text.partition("Frequent")[0]
    assert "mean time between events" in text
    assert "independent peaks come less often" in text


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("-T 0", 2, "0.01 or more"),
        ("-T 0.02", 1, "independent peaks a year"),
        ("-T 1.2 --rate 0.5", 1, "under the threshold"),
        ("--factor 1.2 --quantity level", 1, "datum"),
    ],
)
def test_a_run_without_an_answer_fails(run, daily, options, status, words):
    result = run("pot", daily, *options.split())
    assert result.exit_code == status
    assert words in result.stderr


def test_a_factor_stands_beside_the_plain_figures(run, daily):
    arguments = "pot", daily, "-T", "1,100", "--factor", 1.2, "--flow", 400
    *floods, flow = csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    for row in floods:
        assert float(row["factored"]) == pytest.approx(1.2 * float(row["estimate"]))
    assert (flow["factored"], flow["per_year"]) == ("", "")
    assert {"539.0", "646.8"} <= set(run(*arguments).stdout.split())
