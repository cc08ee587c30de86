"""`fit_pair`, its result, and that each option is obeyed or refused."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import thesis
from matplotlib.figure import Figure

import hydrofreq as hf
from hydrofreq.core.record import FloodInterval
from hydrofreq.methods.region.neighbours.analysis import analyse_neighbours
from hydrofreq.presentation.table import laid_out
from hydrofreq.presentation.view import view_of
from hydrofreq.render.plain import to_text

BASIN, NAMES = thesis.DATA / "papaloapan.csv", ["Canton", "La Estrella"]
CANTON = ("pair", BASIN, "--station", NAMES[0], "--station", NAMES[1], "--interval", "asymptotic")


def codes(result):
    return {notice.code for notice in result.warnings}


def test_python_reads_a_pair_as_the_command_does(run_json, gauges):
    options = {"interval": "asymptotic", "flows": [(4000, 2000)], "aep": 0.01}
    found = hf.fit_pair(BASIN, station=NAMES, **options).to_dict()
    assert found["joint"] == run_json(*CANTON, "--flows", "4000,2000")["joint"]
    assert found == hf.fit_pair(*(gauges[name] for name in NAMES), **options).to_dict()
    with pytest.raises(hf.OptionError, match="second station"):
        hf.fit_pair(gauges["Canton"])


@pytest.mark.parametrize(
    "option",
    [
        "--model bev12",
        "--method ml",
        "--dependence mixed",
        "--all-years",
        "--flows 4000,2000",
        "--joint",
        "--select ad",
        "--aep 0.04",
        "--level 0.8",
        "--interval none",
        "--all-limits",
        "--seed 1",
    ],
)
def test_each_option_changes_the_result(run_json, option):
    without, given = (run_json(*CANTON, "-T", 100, *words) for words in ([], option.split()))
    assert [without["joint"], without["stations"]] != [given["joint"], given["stations"]]


@pytest.mark.parametrize("option", ["--all-limits", "--level 0.8", "--select average"])
def test_an_option_that_would_do_nothing_is_refused(run, option):
    assert run(*CANTON, "--interval", "none", *option.split()).exit_code == 2


@pytest.mark.parametrize("all_years", [False, True])
def test_each_station_has_the_curve_of_its_table(all_years):
    pair = hf.fit_pair(BASIN, station=NAMES, return_periods=100, all_years=all_years)
    pair = pickle.loads(pickle.dumps(pair))
    for station in pair.stations:
        (flood,) = station.selected.design_floods
        assert station.flood_curve.floods([10, 100])[1] == pytest.approx(flood)
        assert station.flood_curve.annual_chance(flood.estimate) == pytest.approx(0.01)
        # Only a fit to whole records may stand in a report beside a station's own answer.
        assert (f"{flood.estimate:.0f}" in view_of(pair, in_report=True).answer()) == all_years
    assert list(pair.design_frame()["station"]) == NAMES
    assert pair.plot(Figure().subplots()).axes[0].lines


def test_the_chance_of_a_flood_at_both_is_that_of_the_logistic_model():
    pair = hf.fit_pair(BASIN, station=NAMES, interval="none")
    both = 1 - 2 * 0.99 + 0.99 ** (2 ** (1 / pair.joint.m))
    assert f"about {100 * both / 0.01:.0f}%" in view_of(pair, in_report=True).answer()


def test_levels_keep_their_digits_and_are_not_added(gauges):
    lakes = [
        replace(one, values=1523 + one.values / 3000, unit="m", quantity="level")
        for one in map(gauges.get, NAMES)
    ]
    pair = hf.fit_pair(*lakes, joint=True, interval="none")
    assert {design.confluence for design in pair.design} == {None}
    assert f"{pair.stations[0].selected.q100:.2f}" in repr(pair)
    assert "flood" not in repr(pair).lower()


def test_warnings_about_a_station(gauges):
    first, second = map(gauges.get, NAMES)
    old = replace(first, intervals=(FloodInterval(1900, 9000, 9000, historic=True),))
    assert "history-unused" in codes(hf.fit_pair(old, second, interval="none"))
    wide = hf.fit_pair(replace(first, values=first.values - 1150), second, return_periods=1.01)
    (said,) = [one.message for one in wide.warnings if one.code == "negative-flow"]
    assert "dist" not in said.replace("distributions", "")
    wild = replace(second, values=np.exp(second.values / second.values.std() * 2.5))
    doubts = codes(hf.fit_pair(first, wild, model="bev12", interval="none"))
    assert "joint-fit-doubtful" in doubts


def test_a_neighbour_study_shows_itself(gauges):
    study = analyse_neighbours(list(gauges.values()))
    section = view_of(study, in_report=True)
    assert (
        f"{study.wins()['by_station']['bev11 pome']} of the {len(study.stations)}"
        in section.answer()
    )
    assert "Canton" in to_text(laid_out(section.lead())) and "Canton" in repr(study)
    assert len(study.plot(Figure().subplots()).axes[0].lines[0].get_xdata()) == len(study.stations)
    assert "weak-dependence" in codes(study)


def test_a_factor_stands_beside_each_stations_floods(gauges):
    both = gauges["Canton"], gauges["La Estrella"]
    plain, pair = (
        hf.fit_pair(*both, flows=[(3000, 900)], interval="none", factor=factor).to_frame()
        for factor in (None, 1.2)
    )
    assert list(pair) == [*plain, "factored", "factored_lower", "factored_upper"]
    assert pair["factored"].equals(1.2 * plain["estimate"])


def test_a_plot_traces_no_profile(monkeypatch):
    result = hf.fit_pair(BASIN, station=NAMES, all_years=True, interval="profile")
    monkeypatch.setattr("hydrofreq.fitting.bivariate.limits.profile_limits", None)
    for analysis in result.stations:
        axes = Figure().subplots()
        analysis.plot(axes)
        assert "90% limits" in axes.get_legend_handles_labels()[1]
