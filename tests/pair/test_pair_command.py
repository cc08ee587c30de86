import csv
import io
from dataclasses import replace

import numpy as np
import pytest
import thesis

from hydrofreq.core.record import Record
from hydrofreq.fitting.bivariate.dependence import draw_reduced
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.settings import PairSettings

BASIN = thesis.DATA / "papaloapan.csv"
CANTON = ("pair", BASIN, "--station", "Canton", "--station", "La Estrella")
X, Y = np.round(1000 + 200 * np.array(draw_reduced(np.random.default_rng(1), 3, 40)))


def fits_of(station):
    return {f"{fit['distribution']} {fit['method']}": fit for fit in station["fits"]}


def record(name, values, first_year=1950, **more):
    return Record(name, np.array(values, float), first_year + np.arange(len(values)), **more)


def codes(first, second, **settings):
    result = analyse_pair(first, second, PairSettings(interval="none", **settings))
    return {notice.code for notice in result.warnings}


@pytest.fixture
def write(tmp_path):
    def station_file(name, values, first_year=1950):
        lines = [f"{year},{value}" for year, value in enumerate(values, first_year)]
        (tmp_path / name).write_text("\n".join(["year,flow", *lines]))
        return tmp_path / name

    return station_file


def test_default_is_the_thesis_s_table(run_json):
    result = run_json(*CANTON, "-T", "100")
    joint, (canton, _) = result["joint"], result["stations"]
    assert (joint["model"], joint["method"], joint["n_common"]) == ("bev11", "pome", 17)
    assert [joint["m"], joint["zmin"]] == pytest.approx([1.8456, 0.1183], abs=1e-4)
    fits = fits_of(canton)
    assert set(fits) == {"bev11 pome", "gumbel mom", "gumbel ml", "gumbel pome"}
    assert fits["bev11 pome"]["parameters"] == pytest.approx({"loc": 2015.1716, "scale": 603.5141})
    assert canton["n"] == 17
    assert canton["selected"] == {"distribution": "gumbel", "method": "mom"}
    assert {name for name, fit in fits.items() if fit["interval"]} == {"bev11 pome", "gumbel mom"}
    assert "years-unused" in [warning["code"] for warning in canton["warnings"]]


def test_own_standard_errors_are_those_of_table_5_9(gauges):
    result = analyse_pair(gauges["Badiraguato"], gauges["Guatenipa"], PairSettings(interval="none"))
    errors = {fit.name: fit.standard_error for fit in result.stations[0].fits}
    ours = [errors[f"gumbel {method}"] for method in ("mom", "ml", "pome")]
    assert ours == pytest.approx([60.7697, 58.1570, 59.7676], rel=2e-4)


def test_asymptotic_limits_are_equation_5_18(run_json):
    station = run_json(*CANTON, "-T", "100", "--interval", "asymptotic")["stations"][0]
    (flood,), y = fits_of(station)["bev11 pome"]["design_floods"], 4.600149
    half = 1.644854 * 603.5141 * np.sqrt((1.115 + 0.546 * y + 0.645 * y * y) / 17)
    assert flood["upper"] - flood["estimate"] == pytest.approx(half, rel=1e-5)


@pytest.mark.parametrize("options", [{}, {"all_years": True}, {"model": "bev22"}])
def test_swapping_and_rescaling_carry_through_every_figure(gauges, options):
    settings = PairSettings(return_periods=(100,), joint=True, **options)
    records = gauges["Canton"], gauges["La Estrella"]
    one = analyse_pair(*records, settings)
    other = analyse_pair(*(replace(r, values=r.values * 1e6) for r in records[::-1]), settings)
    for ours, theirs in zip(one.margins, other.margins[::-1], strict=True):
        scaled = np.array(theirs.design_floods[0][1:]) / 1e6
        assert ours.design_floods[0][1:] == pytest.approx(scaled, rel=1e-5)
    assert other.design[0].confluence == pytest.approx(1e6 * one.design[0].confluence)
    assert other.joint.dependence_fit_p == one.joint.dependence_fit_p


def test_all_years_with_years_of_their_own_on_both_sides(run_json, write):
    files = write("old.csv", X[:25]), write("new.csv", Y[10:], 1960)
    result = run_json("pair", *files, "--all-years", "-T", "100")
    assert (result["joint"]["method"], result["joint"]["n_common"]) == ("ml", 15)
    for station, file, n in zip(result["stations"], files, (25, 30), strict=True):
        assert (station["n"], station["selected"]["distribution"]) == (n, "bev11")
        assert n < station["gain"]["equivalent_years"] < 40
        assert station["gain"]["years_gained"] == station["gain"]["equivalent_years"] - n
        alone = run_json("fit", file, "--dist", "gumbel", "--method", "ml", "-T", "100")
        expected = alone["stations"][0]["fits"][0]["design_floods"]
        assert fits_of(station)["gumbel ml"]["design_floods"] == expected


def test_joint_figures_reach_every_format(run, run_json, tmp_path):
    command = (*CANTON, "--joint", "--flows", "4000,2000", "-T", "10,100")
    joint = run_json(*command)["joint"]
    periods = joint["flows"][0]["return_periods"]
    assert periods["or"] < min(periods["alone"]) < periods["kendall"] < periods["and"]
    assert 1 / periods["or"] + 1 / periods["and"] == pytest.approx(
        sum(1 / np.array(periods["alone"]))
    )
    assert periods["conditional"][0] == pytest.approx(periods["and"] / periods["alone"][1])

    rows = list(csv.DictReader(io.StringIO(run(*command, "--format", "csv").stdout)))
    assert {float(row["and_return_period"]) for row in rows if row["flow"]} == {periods["and"]}
    sums = {float(row["confluence"]) for row in rows if row["confluence"]}
    assert sums == {design["confluence"] for design in joint["design"]}

    text = run(*command, "--all-limits", "--plot", tmp_path / "pair.svg").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert "peaks to coincide" in text
    assert (tmp_path / "pair.svg").read_text().count('id="axes_') >= 4


def test_the_mixed_parameter_is_not_passed_off_as_m(run_json):
    result = run_json(*CANTON, "--dependence", "mixed", "--interval", "none")
    assert (result["joint"]["m"], result["joint"]["a"], result["joint"]["zmin"]) == (None, 1, None)
    assert result["stations"][0]["warnings"][0]["code"] == "dependence-capped"


def test_warnings_come_when_they_should():
    first, second = record("a", X), record("b", Y)
    assert codes(first, second, return_periods=(100,)) == set()
    assert "negative-dependence" in codes(first, record("b", 5000 - Y))
    assert "weak-dependence" in codes(first, record("b", np.roll(Y, 7)))
    assert "dependence-capped" in codes(first, record("b", 2 * X))
    assert "few-common-years" in codes(first, record("b", Y[:7]))
    assert "zero-flows" in codes(first, record("b", np.where(Y.min() == Y, 0, Y)))
    assert "years-differ" in codes(first, replace(second, year_start=10))


def test_a_fit_that_contradicts_the_ranks_says_so(gauges):
    # Each station's one huge flood, in different years, pulls m to 1; their tau is 0.41.
    assert "poor-dependence-fit" in codes(gauges["Apaola"], gauges["Dominguillo"])


def test_flows_in_different_units_are_not_added():
    pair = record("a", X, unit="m3/s"), record("b", Y, unit="ft3/s")
    result = analyse_pair(*pair, PairSettings(joint=True, interval="none"))
    assert {design.confluence for design in result.design} == {None}
    assert "units-differ" in [notice.code for notice in result.warnings]


@pytest.mark.parametrize(
    ("values", "first_year", "message"),
    [
        (Y, 1987, "3 years in common"),
        (Y, 2000, "no years in common"),
        (Y[:4], 1950, "only 4 annual values"),
        (np.r_[[5] * 10, Y], 1980, "in all 10 common years"),
        (np.where(Y < 1100, 0, Y), 1950, "are zero"),
    ],
)
def test_records_that_cannot_be_paired(run, write, values, first_year, message):
    result = run("pair", write("a.csv", X), write("b.csv", values, first_year))
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("pair", BASIN), 1, "Choose two"),
        (("pair", thesis.DATA / "mezcala.csv"), 1, "holds one station"),
        (("pair", thesis.DATA / "mezcala.csv", thesis.DATA / "tennessee.csv"), 1, "no years"),
        ((*CANTON[:5], "CANTON"), 1, "given twice"),
        (CANTON[:4], 2, "give it twice"),
        ((*CANTON, "--station", "Azueta"), 2, "3 times"),
        ((*CANTON, "--method", "pome", "--all-years"), 2, "--method ml"),
        ((*CANTON, "--method", "pome", "--model", "bev22"), 2, "--model bev22"),
        ((*CANTON, "--all-years", "--select", "ad"), 2, "leave out --select"),
        ((*CANTON, "--flows", "4000"), 2, "not a pair"),
        ((*CANTON, "--flows", "4000,nan"), 2, "not a pair"),
        ((*CANTON, "-T", "1"), 2, "out of range"),
    ],
)
def test_mistakes_get_one_message(run, arguments, status, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


def test_a_likelihood_without_a_maximum_is_an_error(run, write):
    hanging = 100 - np.array([0, 0.1, 0.3, 0.4, 1, 3, 9, 30])
    result = run("pair", write("a.csv", X[:8]), write("b.csv", hanging), "--model", "bev12")
    assert result.exit_code == 1
    assert "no interior maximum" in result.stderr


def test_a_lone_name_goes_to_the_file_of_several(run_json):
    files = BASIN, thesis.DATA / "mezcala.csv"
    for order, names in ((files, ["Canton", "mezcala"]), (files[::-1], ["mezcala", "Canton"])):
        result = run_json("pair", *order, "--station", "canton", "--interval", "none")
        assert [station["station"] for station in result["stations"]] == names
