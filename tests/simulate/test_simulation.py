import numpy as np
import pytest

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


@pytest.mark.parametrize("rule", ["se", "aicc", "ad"])
def test_a_rule_ends_up_with_the_flood_that_fit_selects(rule):
    truth = hydrofreq.distribution("gev", loc=100, scale=30, shape=0.2)
    samples = truth.isf(simulation.generator(3, "study", 15).random((25, 15)))
    floods = [
        hydrofreq.fit(sample, select=rule, interval="none").selected.q100 for sample in samples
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
    ],
)
def test_wrong_usage(run, arguments):
    assert run("simulate", *arguments.split()).exit_code == 2
