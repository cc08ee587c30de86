"""A cell of an array gets what `fit` gives its series."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import hydrofreq
from hydrofreq import InputError, OptionError, fit_array
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.grid.status import Doubt

PERIODS = [2, 10, 100, 10000]


def floods(rows, n=40, seed=1, loc=1000):
    curve = hydrofreq.distribution("gev", loc=loc, scale=250, shape=0.1)
    return curve.isf(np.random.default_rng(seed).random((rows, n)))


def uneven():
    """Cells with all their years, with gaps, with dry years, and with both."""
    values = floods(4, 30)
    values[1::2, 3:9] = np.nan
    values[2:, 12:16] = 0
    return values


def alone(series, **options):
    """The named fit of one series, and its (periods, 3) estimates and limits."""
    found = hydrofreq.fit(series[~np.isnan(series)], return_periods=PERIODS, **options).fits[0]
    return found, np.array([flood[1:] for flood in found.design_floods], float)


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.mark.parametrize("minima", [False, True])
@pytest.mark.parametrize(
    ("dist", "method"),
    [(name, method) for name, family in FAMILIES.items() for method in family.estimators],
)
def test_every_estimator_gives_the_digits_of_fit(dist, method, minima):
    bounds = {"lower": -1.0, "upper": 30000.0}
    options = {f"{side}_bound": bounds[side] for side in FAMILIES[dist].needs_bounds}
    options |= {"dist": dist, "method": method, "minima": minima, "interval": "none"}
    values = uneven()[::3]
    result = fit_array(values, return_periods=PERIODS, **options)
    for cell, series in enumerate(values):
        fit, expected = alone(series, **options)
        assert (result.status[cell] == 0) == (fit.reason is None)
        if fit.reason is None:
            assert_array_equal(result.estimate[cell], expected[:, 0])
            found = {name: values[cell] for name, values in result.parameters.items()}
            assert found == {"p_zero": 0} | fit.parameters
            assert bool(result.doubts[cell] & Doubt.IMPLAUSIBLE_FIT) == bool(fit.objection)


@pytest.mark.parametrize(
    "options",
    [
        {"dist": "gev", "method": "lmom"},
        {"dist": "gev", "method": "lmom", "minima": True, "level": 0.8, "seed": 4},
        {"dist": "lp3", "method": "mom", "minima": True},
        {"dist": "gumbel", "method": "ml"},
        {"dist": "gumbel", "method": "mom", "interval": "asymptotic"},
        {"dist": "gev", "method": "ml"},
        {"dist": "gamma", "method": "lmom"},
    ],
)
def test_limits_are_those_of_fit(options):
    values = uneven()
    result = fit_array(values, return_periods=PERIODS, **options)
    for cell, series in enumerate(values):
        expected = alone(series, all_limits=True, **options)[1]
        assert_allclose(result.lower[cell], expected[:, 1], rtol=0.01)
        assert_allclose(result.upper[cell], expected[:, 2], rtol=0.01)


@pytest.mark.parametrize(
    "options",
    [
        {"select": "average"},
        {"select": "average", "shape_prior": (0.1, 0.05)},
        {"dist": "gev", "method": "bayes"},
        {"dist": "lp3", "method": "bayes", "minima": True},
    ],
)
def test_the_average_and_posteriors_are_those_of_fit(options):
    values = uneven()
    result = fit_array(values, return_periods=PERIODS, **options)
    for cell, series in enumerate(values):
        fit, expected = alone(series, **options)
        found = np.stack([result.estimate[cell], result.lower[cell], result.upper[cell]], axis=1)
        assert_allclose(found, expected, rtol=1e-9)
        assert_allclose(result.predictive[cell], [one.predictive for one in fit.design_floods])
        found = {name: values[cell] for name, values in result.parameters.items()}
        assert found == pytest.approx({"p_zero": 0} | fit.parameters)


def test_the_default_is_named():
    result = fit_array(floods(3))
    assert (result.distribution, result.method) == ("gev", "lmom")
    assert "generalised extreme value by L-moments (the default" in repr(result)


def test_a_cell_that_fails_says_why_and_is_never_zero():
    values = np.ma.array(floods(8, 12))
    values[1] = np.ma.masked
    values[2, 4:] = np.nan
    values[3] = 0
    values[4] = 7.5
    values[5, 0] = np.inf
    values[6, 0] = -3
    values[7, 4:] = 0
    result = fit_array(values, dist="lp3")
    assert [result.status_names[code] for code in result.status] == [
        "ok", "no_data", "too_few_years", "dry",
        "constant", "infinite_value", "out_of_bounds", "dry",
    ]  # fmt: skip
    assert result.n.tolist() == [12, 0, 4, 12, 12, 12, 12, 12]
    for figures in (result.estimate, result.lower, result.upper, *result.parameters.values()):
        assert np.isnan(figures[1:]).all()
        assert np.isfinite(figures[0]).all()
    assert "no fit in 6 cells" in result.warnings[0].message
    assert "cells-failed" in codes(result)
    unsolved = fit_array([1, 1, 1, 1, 1, 9])
    assert unsolved.status_names[unsolved.status] == "no_solution"
    assert np.isnan([*unsolved.estimate, *unsolved.parameters.values()]).all()


@pytest.mark.parametrize("mark", [-9999, -99.9, 1e20, 9.96921e36])
def test_undeclared_fill_values_are_gaps_and_said_to_be(mark):
    values = floods(2).astype(np.float32)
    gapped = values.copy()
    values[0, :3], gapped[0, :3] = mark, np.nan
    result = fit_array(values, interval="none")
    assert_array_equal(result.estimate, fit_array(gapped, interval="none").estimate)
    assert result.doubts.tolist() == [Doubt.GAP_MARKS, 0]
    assert "gap-mark" in codes(result)


@pytest.mark.parametrize(
    ("code", "series", "options"),
    [
        ("short-record", floods(1, 29), {}),
        ("extrapolation", floods(1), {"return_periods": 201}),
        ("zero-flows", [*floods(1)[0], 0], {}),
        ("high-outlier", [*floods(1)[0], 1e5], {}),
        ("negative-values", [*floods(1)[0], -5], {}),
        ("negative-flow", floods(1) - 500, {"minima": True, "dist": "gumbel"}),
        ("implausible-fit", [*(3000 - floods(1)[0] ** 2 / 2000), 3400], {}),
        ("limits-missing", [[3, 4, 4.5, 6, 9, 30, 200]], {"method": "ml", "level": 0.999}),
        ("suspect-value", floods(1, 365), {"interval": "none"}),
    ],
)
def test_doubts_are_raised(code, series, options):
    assert code in codes(fit_array(series, **{"return_periods": 100} | options))


def test_a_sound_array_has_no_warnings():
    assert not fit_array(floods(5), return_periods=100).warnings
    assert not fit_array(floods(5, loc=0), return_periods=100, quantity="temperature").warnings


@given(st.integers(0, 2), st.integers(0, 10_000))
def test_the_axis_and_the_order_of_years_change_nothing(axis, seed):
    random = np.random.default_rng(seed)
    values = np.where(random.random((2, 3, 12)) < 0.3, np.nan, floods(6, 12).reshape(2, 3, 12))
    moved = np.moveaxis(random.permuted(values, axis=2), 2, axis)
    result = fit_array(moved, axis, interval="none", return_periods=PERIODS)
    assert result.estimate.shape == (2, 3, 4)
    assert_array_equal(result.n, (~np.isnan(values)).sum(axis=2))
    expected = fit_array(values, interval="none", return_periods=PERIODS)
    assert_array_equal(result.estimate, expected.estimate)


def test_neighbours_and_jobs_change_nothing():
    values = floods(17_000, 40)
    values[::7, :3] = np.nan
    whole = fit_array(values, jobs=2, return_periods=100)
    for part in (slice(0, 1), slice(16_000, None)):
        few = fit_array(values[part], jobs=1, return_periods=100)
        for name in ("estimate", "lower", "upper"):
            assert_array_equal(getattr(few, name), getattr(whole, name)[part])


def test_a_dask_array_stays_lazy():
    dask = pytest.importorskip("dask")
    values = floods(12).reshape(3, 4, 40).T
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        lazy = fit_array(
            pytest.importorskip("dask.array").from_array(values, (7, 3, 2)), 0, aep=0.01
        )
        upper, status = lazy.upper, lazy.status
    assert_array_equal(upper.compute(), fit_array(values, 0, aep=0.01).upper)
    assert status.compute().dtype == np.int8
    assert "fitted: 12" in repr(lazy)


def test_frames_and_summaries_hold_the_arrays():
    values = floods(6).reshape(2, 3, 40)
    values[1, 0] = np.nan
    result = fit_array(values, return_periods=[10, 100])
    frame = result.design_frame().set_index(["cell", "return_period"])
    assert frame.loc[(4, 100), "upper"] == result.upper[1, 1, 1]
    assert frame.loc[(3, 10), "status"] == "no_data"
    summary, rare = result.to_dict(), result.estimate[..., 1]
    assert summary["estimate"][1][0] == [None, None]
    assert [summary["ranges"][1][key] for key in ("least", "mean", "greatest")] == pytest.approx(
        [np.nanmin(rare), np.nanmean(rare), np.nanmax(rare)]
    )


@pytest.mark.parametrize(
    ("values", "options", "error", "words"),
    [
        (floods(2), {"axis": 2}, OptionError, "axis of years"),
        (floods(2), {"dim": "year"}, OptionError, "only a DataArray"),
        (floods(2), {"dist": ["gev", "glo"]}, OptionError, "same fit"),
        (floods(2), {"select": "aicc"}, OptionError, "same fit"),
        (floods(2), {"select": "average", "dist": "gev"}, OptionError, "average is asked for"),
        (floods(2), {"interval": "profile"}, OptionError, "pivotal, bootstrap"),
        (floods(2), {"lower_bound": 0}, OptionError, "take a bound"),
        (floods(2), {"duration": "7d"}, OptionError, "no daily"),
        (floods(2), {"year_start": 10}, OptionError, "no daily"),
        (pd.DataFrame(floods(2)), {}, InputError, "which way"),
        ([[1, 2], [3]], {}, InputError, "same length"),
        (["a", "b"], {}, InputError, "give numbers"),
        (np.empty((3, 0)), {}, InputError, "no series"),
    ],
)
def test_refusals(values, options, error, words):
    with pytest.raises(error, match=words):
        fit_array(values, **options)


def test_without_the_extra_arrays_and_help_work_and_files_give_the_command(data, tmp_path):
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["xarray", "dask", "netCDF4", "cftime", "zarr", "pandas"]))
import hydrofreq
from hydrofreq.cli import cli
print(hydrofreq.fit_array([1, 2, 4, 8, 9, 11], interval="none").status)
cli(["grid", "--help"], standalone_mode=False)
cli(["grid", {str(data.parent / "examples" / "rain.nc")!r}, "-o", {str(tmp_path / "o.nc")!r}])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.startswith("0\nUsage")
    assert (done.returncode, "pip install '.[grid]'" in done.stderr) == (1, True)
    assert "'hydrofreq[grid] @ git+URL'" in done.stderr


def test_the_default_periods_are_marked_and_not_warned_of():
    result = hydrofreq.fit_array(floods(1))
    assert "extrapolation" not in {notice.code for notice in result.warnings}
    assert "^: extrapolated" in str(result)
