import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import hydrofreq
from hydrofreq.methods.simulate import analysis as simulation


def results(*arguments, **options):
    return (
        hydrofreq.simulate(*arguments, **options)
        .to_frame()
        .set_index(["estimator", "quantity"])
        .sort_index()
    )


def test_phiens_table_at_n_40():
    """Domínguez Esquivel (1995), Table 4.2: the scale's bias (their sign), RMSE and efficiency."""
    study = results(sizes=40, samples=12000, dist="gumbel", interval="none")
    printed = {
        "mom": (2.2, 15.6, 63.1),
        "ml": (2.0, 12.4, 100),
        "pome": (1.7, 12.8, 93.8),
        "lmom": (-0.1, 14.4, 74.2),
    }
    for method, (bias, rmse, efficiency) in printed.items():
        row = study.loc[f"gumbel {method}", "scale"]
        # The printed figures come from 3,000 samples, and so have twice our error.
        if method != "mom":  # whose printed bias is not that of the n − 1 variance
            assert -100 * row.bias / row.truth == pytest.approx(
                bias, abs=700 * row.bias_se / row.truth
            )
        assert 100 * row.rmse / row.truth == pytest.approx(rmse, abs=700 * row.rmse_se / row.truth)
        assert 100 * row.efficiency == pytest.approx(efficiency, abs=700 * row.efficiency_se + 1e-9)


def test_monte_carlo_errors_are_the_spread_between_seeds():
    options = {
        "sizes": 20,
        "samples": 300,
        "dist": "gumbel",
        "method": ["mom", "ml"],
        "interval": "asymptotic",
    }
    rows = [results(seed=seed, **options).loc["gumbel mom", "flood"] for seed in range(80)]
    for index in ("bias", "rmse", "efficiency", "coverage", "above_upper"):
        spread = np.std([row[index] for row in rows])
        assert np.mean([row[f"{index}_se"] for row in rows]) == pytest.approx(spread, rel=0.25)


def test_the_size_of_the_lots_changes_nothing(monkeypatch):
    whole = results(samples=60)
    monkeypatch.setattr(simulation, "_VALUES_AT_ONCE", 500)
    np.testing.assert_allclose(
        results(samples=60)[["rmse", "coverage"]], whole[["rmse", "coverage"]]
    )


@pytest.mark.parametrize("rule", ["average", "se", "aicc", "ad"])
def test_a_rule_ends_up_with_the_flood_that_fit_selects(rule):
    truth = hydrofreq.distribution("gev", loc=100, scale=30, shape=0.2)
    samples = truth.isf(simulation.generator(3, "study", 15).random((25, 15)))
    floods = [
        hydrofreq.fit(sample, select=rule, interval="none", seed=3).selected.q100
        for sample in samples
    ]
    study = results("gev", truth.parameters(), sizes=15, samples=25, seed=3, interval="none")
    assert study.loc[f"selected by {rule}", "flood"].bias == pytest.approx(
        np.mean(floods) - truth.isf(0.01)
    )


def test_a_long_neighbour_helps_a_short_record():
    study = results("bev11", {"m": 3}, sizes=15, neighbour_years=60, samples=3000, method="ml")
    joint, own = (
        study.loc[name, "flood"].query("station == 1").iloc[0] for name in ("bev11 ml", "gumbel ml")
    )
    assert joint.rmse < 0.75 * own.rmse
    assert (joint.below_lower, joint.above_upper) == pytest.approx((0.05, 0.05), abs=0.02)


def test_failures_are_counted_and_warned_of(run_json):
    arguments = (
        "--population pe3 --parameters mean=9,sd=2,skew=1.5 --dist pe3 --method ml --interval none"
    )
    output = run_json("simulate", *arguments.split(), "--sizes", 12, "--samples", 40)
    row = output["results"][0]
    assert row["failed"] > 0
    assert row["fitted"] + row["failed"] == 40
    assert output["warnings"][0]["code"] == "samples-failed"


def test_a_study_in_which_every_estimator_fails_has_no_answer(run, tmp_path):
    # Above a skew of 2 the likelihood of Pearson III has no maximum.
    study = ["simulate", "--population=pe3", "--parameters=mean=9,sd=2,skew=6", "--dist=pe3"]
    study += ["--method=ml", "--sizes=12", "--samples=10"]
    shown = run(*study, "--plot", tmp_path / "errors.png")
    assert shown.exit_code == 1
    assert "every estimator failed on every sample" in shown.stderr
    assert shown.stdout.strip().endswith("No estimator could be fitted to the simulated records.")
    assert not (tmp_path / "errors.png").exists()
    rows = json.loads(run(*study, "--format=json").stdout)["results"]
    assert {(row["fitted"], row["failed"], row["rmse"]) for row in rows} == {(0, 10, None)}


def test_a_population_can_be_fitted_to_one_station_or_two(run_json, data):
    quick = ("--samples", 20, "--interval", "none")
    one = run_json("simulate", data / "mezcala.csv", *quick)
    assert (
        one["population"]["parameters"]
        == run_json("fit", data / "mezcala.csv")["stations"][0]["fits"][0]["parameters"]
    )
    two = run_json(
        "simulate", data / "sinaloa.csv", "--station", "Chinipas", "--station", "Urique", *quick
    )
    assert two["population"]["parameters"]["m"] == pytest.approx(1.6611, rel=1e-3)  # R evd


@pytest.mark.parametrize(
    "arguments",
    [
        "--population gev",
        "--parameters scale=-1",
        "--parameters scale",
        "--sizes 3",
        "--samples 1",
        "--neighbour-years 60",
        "--population bev11 --parameters m=0.5",
        "--population bev11 --neighbour-years 0",
        "--station a",
        "--unit mm",
        "--interval none --level 0.8",
        "--dist average --method ml",
        "--dist average --interval profile",
    ],
)
def test_wrong_usage(run, arguments):
    assert run("simulate", *arguments.split()).exit_code == 2


def test_bayesian_fits_and_their_limits_are_those_of_fit():
    truth = hydrofreq.distribution("gumbel", loc=100, scale=30)
    samples = truth.isf(simulation.generator(3, "study", 15).random((12, 15)))
    options = {"return_periods": 100, "level": 0.5, "seed": 3}
    bayes = {"dist": "gumbel", "method": "bayes"}
    for name, asked in (("gumbel bayes", bayes), ("selected by average", {"dist": "average"})):
        fits = [hydrofreq.fit(sample, **asked, **options).selected for sample in samples]
        _, estimate, lower, upper = np.array([fit.design_floods[0] for fit in fits]).T
        study = results("gumbel", truth.parameters(), sizes=15, samples=12, **asked, **options)
        assert set(study.index.get_level_values(0)) == {name}
        row = study.loc[name, "flood"]
        assert row.bias == pytest.approx(estimate.mean() - row.truth)
        assert row.below_lower == pytest.approx((lower > row.truth).mean())
        assert row.above_upper == pytest.approx((upper < row.truth).mean())


def test_python_takes_a_file_a_record_or_a_pair(run_json, data):
    path, quick = data / "mezcala.csv", {"samples": 10, "dist": "gumbel", "method": "ml"}
    typed = run_json("simulate", path, "--samples", 10, "--dist", "gumbel", "--method", "ml")
    for source in (path, str(path), hydrofreq.read(path), hydrofreq.read(path).values):
        assert hydrofreq.simulate(source, **quick).to_dict()["results"] == typed["results"]
    assert typed["population"]["distribution"] == "average"
    assert hydrofreq.simulate("lognormal", data=path, **quick).design.population.name == "ln2"
    two = tuple(hydrofreq.read(data / "sinaloa.csv", name) for name in ("Chinipas", "Urique"))
    assert hydrofreq.simulate(two, interval="none", **quick).design.population.name == "bev11"
    with pytest.raises(hydrofreq.OptionError, match="would do nothing"):
        hydrofreq.simulate(path, {"loc": 1})


@pytest.mark.parametrize(
    "option",
    [
        "--parameters scale=20",
        "--population bev11",
        "--sizes 12",
        "--samples 11",
        "--dist gev",
        "--method mom",
        "--aep 0.1",
        "--level 0.5",
        "--interval none",
        "--seed 1",
    ],
)
def test_each_option_changes_the_result(run_json, option):
    base = ["simulate", "--samples", 10, "--dist", "gumbel", "--method", "lmom"]
    assert run_json(*base)["results"] != run_json(*base, *option.split())["results"]


def test_a_study_shows_itself_with_its_warnings():
    levels = np.r_[np.nan, 1523 + np.random.default_rng(1).gumbel(0.5, 0.2, 30)]
    study = hydrofreq.simulate(levels, quantity="level", samples=10, dist="gumbel", sizes=[10, 20])
    assert [notice.code for notice in study.warnings] == ["missing-values"]
    assert "100-year level: true value 1524." in repr(study) and "flood" not in repr(study)
    assert set(study.design_frame()["quantity"]) == {"flood"}
    assert "least error in the 100-year level from 10 years" in " ".join(str(study).split())
    labels = [one.get_text() for one in study.plot(Figure().subplots()).axes[0].get_yticklabels()]
    assert "Gumbel by L-moments" in labels
