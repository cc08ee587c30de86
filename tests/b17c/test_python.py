"""`fit_b17c`, its result, and that each option is obeyed or refused."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hydrofreq as hf

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLE, PSF, PEAKS = (EXAMPLES / name for name in ("historical.csv", "peakfq.psf", "peakfq.txt"))
SKEW = "--regional-skew 0.4 --regional-skew-se 0.3"


def test_python_runs_a_psf_as_the_command_does(run_json):
    study = hf.fit_b17c(PSF, data=PEAKS, aep="1%")
    in_python, in_shell = study.to_dict()["stations"], run_json("b17c", PSF, "-T", 100)["stations"]
    for ours, theirs in zip(in_python, in_shell, strict=True):
        # Advice names a function in one and a command in the other.
        assert ours | {"warnings": len(ours["warnings"])} == theirs | {
            "warnings": len(theirs["warnings"])
        }
    alone = hf.fit_b17c(PSF, station="99000200", return_periods=100)
    assert alone.fit.design_floods == study.stations[1].fit.design_floods
    assert list(study.design_frame()["station"]) == ["99000100", "99000200"]
    assert "Across the 2 stations" in str(study)


def test_the_peaks_may_still_be_given_as_data():
    record = hf.read(TABLE)
    assert hf.fit_b17c(data=record).fit.q100 == hf.fit_b17c(TABLE).fit.q100
    for idle in ({"station": ["a", "b"]}, {"data": PEAKS}):
        with pytest.raises(hf.OptionError, match="would do nothing"):
            hf.fit_b17c(record, **idle)


@pytest.mark.parametrize(
    ("base", "option"),
    [
        ("", SKEW),
        (SKEW, "--skew regional"),
        (SKEW, "--weighting inv"),
        ("", "--low-outliers none"),
        ("", "--low-outliers gbt"),
        ("", "--low-outlier-threshold 3000"),
        ("", "--threshold 1800-1899:40000"),
        ("", "--aep 0.04"),
        ("", "--level 0.8"),
        ("", "--plotting-position hazen"),
        ("", "--quantity rain"),
    ],
)
def test_each_option_changes_the_result(run_json, base, option):
    without, given = (
        run_json("b17c", TABLE, *words.split()) for words in (base, f"{base} {option}")
    )
    assert without["stations"] != given["stations"]


@pytest.mark.parametrize(
    "options",
    [
        f"{SKEW} --regional-skew-mse 0.09",
        "--regional-skew 0 --regional-skew-se -0.3",
    ],
)
def test_an_option_that_would_do_nothing_is_refused(run, options):
    assert run("b17c", TABLE, *options.split()).exit_code == 2


@pytest.mark.parametrize(
    ("options", "unused"),
    [
        ("--skew station", SKEW),
        (f"{SKEW} --skew regional", "--weighting inv"),
        ("--regional-skew 0 --regional-skew-se 0", "--weighting erl"),
    ],
)
def test_an_option_that_the_choice_of_skew_overrides_is_warned_of(run, options, unused):
    plain, told = (run("b17c", TABLE, *f"{options} {more}".split()) for more in ("", unused))
    assert (told.exit_code, told.stdout) == (0, plain.stdout)
    assert "has no effect" in told.stderr
    assert "has no effect" not in plain.stderr


def test_the_curve_gives_the_table_and_survives_pickling():
    result = pickle.loads(pickle.dumps(hf.fit_b17c(TABLE, return_periods=[10, 100])))
    flood = result.fit.design_floods[1]
    assert result.flood_curve.floods([100])[0] == pytest.approx(flood)
    assert result.flood_curve.frequencies([flood.upper])[0].lower == pytest.approx(100, rel=0.01)
    assert result.flood_curve.annual_chance(flood.estimate) == pytest.approx(0.01)


def test_a_result_shows_itself():
    from matplotlib.figure import Figure

    result, figure = hf.fit_b17c(TABLE), Figure()
    assert result.plot(figure.subplots()) is figure and figure.axes[0].collections
    assert f"is {round(result.fit.q100, -1):.0f} ft3/s" in repr(result).partition("Design")[0]


def test_levels_keep_their_digits_and_their_name():
    levels = 1523 + np.random.default_rng(1).gumbel(0.5, 0.2, 40)
    result = hf.fit_b17c(replace(hf.Record("lake", levels), quantity="level"))
    assert f"{result.fit.q100:.2f}" in repr(result)
    assert "flood" not in repr(result).lower()


def test_the_plotted_limits_run_as_far_as_the_curve(data):
    from matplotlib.figure import Figure

    from hydrofreq.methods.b17c.plots import CURVE_TITLES, draw_curve

    axes = Figure().subplots()
    draw_curve(axes, hf.fit_b17c(data / "mezcala.csv", return_periods=100))
    (curve,) = (line for line in axes.lines if line.get_label() in CURVE_TITLES.values())
    band = axes.collections[-1].get_paths()[0].vertices[:, 0]
    assert (band.min(), band.max()) == pytest.approx(curve.get_xdata()[[0, -1]])
