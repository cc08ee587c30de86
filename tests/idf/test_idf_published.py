"""Published tables, and R's IDF package. The sources are in the public data's SOURCES.md."""

import json

import numpy as np
import pandas as pd
import pytest

import hydrofreq

GUMBEL = {"model": "separate", "dist": "gumbel", "method": "mom"}


@pytest.fixture
def case(public):
    def find(name):
        found = json.loads((public / "idf" / "expected.json").read_text())["cases"][name]
        return public / "idf" / (found.get("file") or found["files"][-1]), found

    return find


def table(result, column):
    return result.design_frame().pivot(index="minutes", columns="aep")[column].to_numpy()[:, ::-1]


@pytest.mark.parametrize(
    "name", ["charlottetown", "montreal", "toronto", "lake_cowichan", "entrance_island"]
)
def test_canadian_tables_to_their_rounding(case, name):
    path, expected = case(name)
    result = hydrofreq.fit_idf(
        path, return_periods=expected["T"], interval="asymptotic", level=0.95, **GUMBEL
    )
    published = {key: np.array(value) for key, value in expected["published"].items()}
    assert result.maxima.counts == expected["years_per_duration"]
    assert table(result, "depth") == pytest.approx(published["depth_mm"], abs=0.051)
    assert table(result, "intensity") == pytest.approx(published["rate_mm_h"], abs=0.051)
    half_width = table(result, "upper") - table(result, "intensity")
    assert half_width == pytest.approx(published["rate_95_half_width"], abs=0.051)
    assert [law.A for law in result.power_laws] == pytest.approx(published["A"], abs=0.051)
    assert [law.B for law in result.power_laws] == pytest.approx(published["B"], abs=0.00051)


@pytest.mark.parametrize("name", ["montreal", "toronto", "tulua", "goerlitz"])
def test_the_joint_fit_against_r(case, name):
    path, expected = case(name)
    theirs = expected["computed_dgev"]["theta_free"]
    result = hydrofreq.fit_idf(path, return_periods=100, interval="none")
    assert result.to_dict()["joint"]["log_likelihood"] == pytest.approx(theirs["loglik"], abs=1e-5)
    assert table(result, "intensity")[:, 0] == pytest.approx(
        theirs["intensity_mm_h"]["100"], rel=1e-4
    )


@pytest.mark.parametrize("name", ["montreal", "toronto", "tulua"])
def test_the_equation_from_ranked_observations(case, name):
    path, expected = case(name)
    found = hydrofreq.fit_idf(path, equation_from="observations", interval="none").equation
    theirs = [
        expected["computed_kTm_over_dcn"]["c_fitted"][key] for key in ("k", "m", "c_min", "n")
    ]
    assert [found.k, found.m, found.c, found.n] == pytest.approx(theirs, rel=1e-4)


def test_goerlitz_from_its_five_minute_series(public, case):
    path, expected = case("goerlitz")
    wet = pd.read_csv(public / "idf/goerlitz_5min_wet.csv", index_col=0, parse_dates=True)
    times = pd.date_range("1991-01-01", "2020-12-31 23:55", freq="5min")
    rain = wet["rain_mm"].reindex(times, fill_value=0.0)
    for first, last in pd.read_csv(public / "idf/goerlitz_5min_gaps.csv").to_numpy():
        rain[first:last] = np.nan
    durations = [f"{minutes}min" for minutes in expected["durations_min"]]
    result = hydrofreq.fit_idf(rain, durations=durations, min_coverage=0.4, interval="none")
    assert result.maxima.depths == pytest.approx(pd.read_csv(path, index_col=0).to_numpy().T)


@pytest.mark.parametrize(
    ("name", "misfit"),
    [("toronto", True), ("charlottetown", True), ("entrance_island", True), ("montreal", False)],
)
def test_joint_curves_far_from_the_agencys_are_warned_of(case, name, misfit):
    """At 24 h and 100 years they give 127, 158, 232 and 110 mm; the agency 97, 128, 62 and 112."""
    result = hydrofreq.fit_idf(case(name)[0], interval="auto" if name == "toronto" else "none")
    said = [one.message for one in result.warnings if one.code == "duration-misfit"]
    assert any("24 h (" in message for message in said) is misfit
