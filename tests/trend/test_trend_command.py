"""`trend` and `fit_trend` as users meet them."""

import csv
import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import hydrofreq
from hydrofreq.presentation.view import view_of
from hydrofreq.render.document import Plot

EXAMPLES = Path(__file__).parents[2] / "examples"
PEAKS, PAVED = EXAMPLES / "urbanising.csv", EXAMPLES / "paved.csv"
FLOW = pd.read_csv(PEAKS, comment="#", index_col="year").iloc[:, 0].rename("flow")
SHARE = pd.read_csv(PAVED, comment="#", index_col="year")["paved"]
SHUFFLED = pd.Series(np.random.default_rng(0).permutation(FLOW), FLOW.index, name="flow")
MONTHLY = pd.Series(np.arange(720.0), pd.date_range("1965", periods=720, freq="MS"))
QUICK = ("-T", "100", "--interval", "none")


def quick(data=FLOW, *years, **options):
    return hydrofreq.fit_trend(data, *years, return_periods=100, interval="none", **options)


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.fixture
def station(run_json):
    return lambda *words, **options: run_json("trend", *words, **options)["stations"][0]


@pytest.fixture(scope="module")
def by_share():
    return quick(covariate=SHARE)


def test_one_screen_gives_the_answer_beside_the_stationary_one(run):
    text = run("trend", PEAKS).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert len(text.splitlines()) <= 40
    words = " ".join(text.split())
    for phrase in (
        "Change with time is clear",
        "In 2024, the 100-year flood",
        "per decade",
        "may differ",
    ):
        assert phrase in words


def test_without_clear_change_the_answer_is_stationary():
    result = quick(SHUFFLED, at=2000)
    assert result.selected is result.stationary
    assert "no clear change" in repr(result)
    assert result.design_floods[0] == quick(SHUFFLED).design_floods[0]


@pytest.mark.parametrize(
    ("order", "sign", "word"), [(1, "+", "rising at 2"), (-1, "-", "falling at 2")]
)
def test_the_direction_is_told_rightly(order, sign, word):
    series = pd.Series(FLOW.to_numpy()[::order], FLOW.index)
    result = quick(series)
    assert f"Every quantile  {sign}1" in repr(result)
    assert ("trend-relief" in codes(result)) == (order < 0)
    assert word in " ".join(repr(quick([series, series * 2])).split())


def test_json_and_csv_agree(run, station):
    words = (PEAKS, "-T", "10,100", "--life", "20", "--flow", "300", "--versus", "1970")
    entry = station(*words)
    rows = list(csv.DictReader(io.StringIO(run("trend", *words, "--format", "csv").stdout)))
    assert len({(fit["distribution"], fit["model"]) for fit in entry["fits"]}) == 12
    assert entry["selected"].items() <= entry["fits"][0].items()
    assert {row["measure"]: float(row["upper"]) for row in rows if row["selected"] == "true"} == {
        "design-flood": entry["fits"][0]["design_floods"][1]["upper"],
        "change-all": entry["change"]["all"]["upper"],
        "probability-ratio": entry["probability_ratios"][0]["upper"],
        "return-period": entry["flows"][0]["upper"],
        "life-level": entry["life"]["levels"][0]["upper"],
        "life-risk": entry["life"]["risks"][0]["upper"],
    }


@pytest.mark.parametrize(
    "option",
    [
        *("--at=2000", "--versus=1970", "--dist=gev", "--model=location", "--aep=0.1"),
        *("--flow=300", "--life=9", "--life-start=1990", "--risk=5%", "--extrapolate"),
        *("--minima", f"--covariate-file={PAVED}", "--unit=cfs", "--quantity=rain"),
    ],
)
def test_each_option_changes_the_result(station, option):
    assert station(PEAKS, *QUICK, "--life=5", option) != station(PEAKS, *QUICK, "--life=5")


@pytest.mark.parametrize("option", ["--level=0.8", "--interval=profile", "--all-limits"])
def test_each_option_changes_the_limits(station, option):
    words = (PEAKS, "-T", "100", "--dist", "gumbel")
    assert station(*words, option)["fits"] != station(*words)["fits"]


@pytest.mark.parametrize(
    "words",
    [
        ["--risk=5%"],
        ["--extrapolate"],
        ["--life-start=2030"],
        ["--life=5", "--extrapolate", f"--covariate-file={PAVED}"],
        ["--interval=none", "--all-limits"],
        ["--interval=none", "--level=0.8"],
        ["--life=5000"],
        ["--dist=lp3"],
    ],
)
def test_options_that_cannot_be_obeyed_are_refused(run, words):
    assert run("trend", PEAKS, *words).exit_code == 2


def test_a_trend_goes_past_the_record_only_when_asked():
    held, carried = quick(life=50), quick(life=50, extrapolate=True)
    assert codes(quick()) == set()
    assert (codes(held), codes(carried)) == ({"trend-held"}, {"trend-extrapolated"})
    assert carried.life_levels[0.1].estimate > 1.2 * held.life_levels[0.1].estimate
    assert codes(quick(at=2050)) == codes(quick(covariate=SHARE, life=9)) == {"trend-extrapolated"}


@pytest.mark.parametrize("quantity", ["level", "temperature"])
def test_a_level_below_zero_is_not_to_be_read_as_zero(quantity):
    result = quick(minima=True, dist="gumbel", model="stationary", quantity=quantity)
    assert result.design_floods[0].estimate < 0
    assert "negative-flow" not in codes(result)


def test_a_station_named_twice_is_counted_once():
    study = quick({"a": FLOW, "b": SHUFFLED}, station=["a", "b", "A"], dist="gumbel")
    assert [one.station for one in study.stations] == ["a", "b"]


def test_other_warnings():
    assert "history-unused" in codes(quick(EXAMPLES / "historical.csv"))
    assert "trend-unclear" in codes(quick(SHUFFLED, model="location"))
    assert "trend-ignored" in codes(quick(model="stationary"))
    assert "persistent-years" in codes(quick(SHUFFLED + 400 * (FLOW.index > 1990)))
    assert "negative-flow" in codes(quick(minima=True, dist="gumbel", model="stationary"))
    assert "shape-unfitted" in codes(quick(SHUFFLED**6))
    assert "wide-limits" in codes(hydrofreq.fit_trend(SHUFFLED[:15], return_periods=1000))
    assert "limits-missing" in codes(
        hydrofreq.fit_trend(SHUFFLED[:15] ** 2, return_periods=1e9, level=0.999)
    )


def test_a_covariate_is_matched_by_year_wherever_it_comes_from(by_share, tmp_path):
    table = pd.concat([FLOW, SHARE], axis=1).sort_index().rename_axis("year")
    table.to_csv(both := tmp_path / "both.csv")
    table[["paved", "flow"]].to_csv(swapped := tmp_path / "swapped.csv")
    SHARE[::-1].to_frame().assign(other=1.5).to_csv(wide := tmp_path / "wide.csv")
    results = [
        quick(PEAKS, covariate_file=PAVED),
        quick(PEAKS, covariate=str(PAVED)),
        quick(covariate_file=wide, covariate="paved"),
        quick(both, covariate="paved"),
        quick(swapped, covariate="PAVED"),
        quick(table, covariate="paved"),
        quick(table.reset_index(), covariate="paved"),
        quick(covariate=SHARE.to_dict()),
        quick(FLOW[::-1], covariate=SHARE[FLOW.index[::-1]].tolist()),
        quick(FLOW.tolist()[::-1], FLOW.index[::-1], covariate=SHARE[FLOW.index].to_numpy()[::-1]),
    ]
    for result in results:
        assert (result.at, result.design_floods[0]) == (35.1, by_share.design_floods[0])
    assert [len(result.record.omitted) for result in results[3:5]] == [2, 2]
    with pytest.raises(hydrofreq.InputError, match="name the covariate"):
        quick(covariate_file=wide)


def test_at_takes_a_covariates_value_or_its_year():
    assert quick(covariate=SHARE, at=20).at == 20
    assert quick(covariate=SHARE, at=2050).at == SHARE[2050]
    assert quick(covariate=SHARE * 100, at=2050).at == 2050


def test_the_life_takes_its_covariate_from_the_file():
    result = quick(covariate=SHARE, life=2, life_start=2040, flows=400)
    chances = [quick(covariate=SHARE, at=SHARE[y]).curve.annual_chance(400) for y in (2040, 2041)]
    assert result.life_risks[400].estimate == pytest.approx(1 - np.prod(np.subtract(1, chances)))


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (FLOW.to_numpy(), {}, "have no years"),
        (FLOW[:14], {}, "14 years are too few"),
        (FLOW, {"covariate": SHARE.drop([1990, 1991])}, "no value for 1990-1991"),
        (FLOW, {"covariate": SHARE * 0 + 3}, "is constant, at 3"),
        (FLOW, {"covariate": SHARE, "life": 60}, "2076-2084, within the design life"),
        (FLOW, {"covariate": [1, 2, 3]}, "3 values for 58 years"),
        (FLOW, {"covariate": MONTHLY}, "one value a year"),
        (FLOW, {"covariate": "paved"}, "no column 'paved'"),
        (PEAKS, {"covariate": "paved"}, "no column 'paved'"),
        (FLOW, {"at": 24}, "far outside"),
        (FLOW, {"versus": 2024}, "two different values"),
        (FLOW - FLOW.min(), {"minima": True}, "runs dry"),
        (FLOW - 100, {"model": "proportional"}, "negative values"),
    ],
)
def test_what_cannot_be_answered_is_explained(data, options, words):
    with pytest.raises(hydrofreq.InputError, match=words):
        quick(data, **options)


def test_many_stations_share_one_false_discovery_rate(run, tmp_path):
    weak = SHUFFLED * np.exp(0.009 * (FLOW.index - 1965))
    stations = {"rising": FLOW, "weak": weak, "short": FLOW[:9]}
    stations |= {f"still{i}": SHUFFLED * (i + 1) for i in range(12)}
    for name, series in stations.items():
        series.rename("flow").to_csv(tmp_path / f"{name}.csv")
    study = hydrofreq.fit_trend(tmp_path, return_periods=100)
    found = {one.station: one for one in study.analysed}
    alone = hydrofreq.fit_trend(FLOW, return_periods=100)
    assert found["rising"].design_floods[0] == alone.design_floods[0]
    assert found["rising"].q_value == pytest.approx(14 * alone.p_value)
    assert quick(weak).clear
    assert found["weak"].selected.model == "stationary"
    result = run("trend", tmp_path, *QUICK)
    assert result.exit_code == 3
    assert "clear at 1 of 14 stations" in result.stdout
    assert "9 years are too few" in result.stderr
    assert "1 of 14" in view_of(study).answer()


def test_each_station_may_have_its_own_covariate(by_share, tmp_path):
    parts = {"a": SHARE, "b": 2 * SHARE}
    long = pd.concat(
        pd.concat([FLOW, share], axis=1).dropna().assign(station=name)
        for name, share in parts.items()
    ).reset_index()
    long.to_csv(path := tmp_path / "long.csv", index=False)
    pd.DataFrame(parts).to_csv(shares := tmp_path / "shares.csv")
    for study in (
        quick(path, covariate="paved"),
        quick(long, covariate="paved"),
        quick({"a": FLOW, "b": FLOW, "c": FLOW}, covariate_file=shares),
    ):
        assert [one.at for one in study.analysed] == [35.1, 70.2]
        floods = [one.design_floods[0].estimate for one in study.analysed]
        assert floods == pytest.approx([by_share.design_floods[0].estimate] * 2)
    assert "no covariate under this station's name" in study.failed[0].reason


def test_the_result_plots_pickles_and_offers_a_section():
    from matplotlib.figure import Figure

    result = pickle.loads(pickle.dumps(hydrofreq.fit_trend(PEAKS, return_periods=100)))
    axes = Figure().subplots()
    result.plot(axes)
    line = next(line for line in axes.lines if line.get_label() == "100-year")
    assert line.get_xydata()[-1] == pytest.approx([2024, result.design_floods[0].estimate])
    assert result.curve.floods([100])[0] == result.design_floods[0]
    assert result.residuals.mean() == pytest.approx(np.euler_gamma, abs=0.05)
    section = view_of(result, in_report=True)
    assert "generalised logistic" in next(section.lead()).title
    (residuals,) = (block for block in section.evidence() if isinstance(block, Plot))
    residuals.draw(figure := Figure())
    assert figure.axes[0].lines[1].get_ydata() == pytest.approx(np.sort(result.residuals))
    assert list(result.design_frame())[-4:] == ["estimate", "lower", "upper", "stationary"]


def test_a_scale_that_collapses_onto_equal_values_is_no_fit():
    result = hydrofreq.fit_trend([100.0] * 18 + [120.0, 300.0], range(2000, 2020), interval="none")
    fits = result.to_dict()["fits"]
    assert {fit["status"] for fit in fits if fit["model"] == "location-scale"} == {"failed"}


def test_a_factor_stands_beside_the_floods_and_the_design_life_level():
    result = quick(SHUFFLED, factor=1.25, life=30, flows=200)
    rows = result.to_frame()
    factored = rows["measure"].isin(["design-flood", "life-level"])
    assert list(rows)[-4:] == ["warnings", "factored", "factored_lower", "factored_upper"]
    assert rows["factored"][factored].tolist() == (1.25 * rows["estimate"][factored]).tolist()
    assert rows["factored"][~factored].isna().all()
    assert "With a factor of 1.25" in view_of(result).answer()


def test_a_plot_traces_no_profile(monkeypatch):
    result = hydrofreq.fit_trend(FLOW, return_periods=100, dist="gumbel")
    monkeypatch.setattr("hydrofreq.methods.trend.curve.profile", None)
    result.plot(Figure().subplots())
    # The band ends in the last year, which is that of the design flood.
    assert result.band[:, -1] == pytest.approx([2024, *result.design_floods[0][1:]], rel=1e-4)
