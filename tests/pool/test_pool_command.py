import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

from hydrofreq.core.errors import InputError
from hydrofreq.methods.pool.model.sites import SiteSummary
from hydrofreq.methods.pool.reader import as_summaries

QUICK = ("--simulations", 200)
# Invented.
TABLE = """name,n,mean,t,t_3,t_4,t_5
007,30,120,0.25,0.20,0.16,0.05
012,42,85.5,0.27,0.24,0.19,0.07
0130,25,310,0.22,0.15,0.12,0.02
021,38,54,0.26,0.18,0.17,0.08
022,51,990,0.24,0.22,0.14,0.04
"""


def codes(result):
    return {warning["code"] for warning in result["region"]["warnings"]}


def test_the_table_fits_a_terminal(run, data):
    result = run("pool", data / "sinaloa.csv", "--index-flood", 850, *QUICK)
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    for part in ("The region is", "Growth curve", "Ungauged site", "100-year flood at each"):
        assert part in result.stdout
    assert "mean's own error is not included" in result.stderr


def test_floods_are_the_index_flood_times_the_growth_factor(run_json):
    result = run_json("pool", "-", "--index-flood", 40, "-T", 100, *QUICK, stdin=TABLE)
    (factor,) = result["region"]["growth_curve"]
    assert [site["station"] for site in result["stations"]] == ["007", "012", "0130", "021", "022"]
    assert result["stations"][0]["design_floods"][0]["estimate"] == 120 * factor["estimate"]
    (ungauged,) = result["region"]["ungauged"]["design_floods"]
    for key in ("estimate", "lower", "upper", "rmse"):
        assert ungauged[key] == pytest.approx(40 * factor[key])


def test_records_and_their_lmoments_give_the_same_estimates(run, run_json, data):
    direct = run_json("pool", data / "sinaloa.csv", *QUICK)
    rows = [{"name": s["station"], "n": s["n"]} | s["lmoments"] for s in direct["stations"]]
    again = run_json("pool", "-", *QUICK, stdin=pd.DataFrame(rows).to_csv(index=False))
    for key in ("heterogeneity", "fits", "lmoments"):
        assert again["region"][key] == direct["region"][key]


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace("name,n,mean,t,t_3,t_4,t_5", "Site,N,l_1,L-CV,L-skewness,L-kurtosis,tau5"),
        TABLE.replace(",", ";").replace(".", ","),
        "# Invented\n" + TABLE.replace(",", "\t").replace("name", "catchment"),
    ],
)
def test_other_spellings_of_the_table(run_json, text):
    assert run_json("pool", "-", *QUICK, stdin=text) == run_json("pool", "-", *QUICK, stdin=TABLE)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("099,3,10,0.2,0.1,0.1,0", "n is 3"),
        ("099,30.5,10,0.2,0.1,0.1,0", "n is 30.5"),
        ("099,30,-10,0.2,0.1,0.1,0", "mean is -10"),
        ("099,30,10,21,0.1,0.1,0", "t is 21"),
        ("099,30,10,0.2,1.1,0.1,0", "t_3 is 1.1"),
        ("099,30,10,0.2,0.1,,0", "t_4 is missing"),
        ("099,30,10,0.2,low,0.1,0", "'low'"),
    ],
)
def test_a_bad_site_is_listed_and_left_out(run, run_json, row, fault):
    result = run("pool", "-", "--format", "json", *QUICK, stdin=TABLE + row)
    found = json.loads(result.stdout)
    assert result.exit_code == 3
    assert found["stations"][-1]["status"] == "failed"
    assert fault in found["stations"][-1]["reason"]
    assert "line 7" in result.stderr
    assert found["region"] == run_json("pool", "-", *QUICK, stdin=TABLE)["region"]


@pytest.mark.parametrize(
    ("arguments", "text", "status", "message"),
    [
        (["--station", "007"], TABLE, 1, "at least 2 usable sites"),
        (["--station", "nowhere"], TABLE, 1, "no station 'nowhere'"),
        ([], TABLE.replace(",t,", ",cv,"), 1, "no column for t"),
        (["--dist", "wakeby"], TABLE.replace(",0.07", ","), 1, "missing at 012"),
        (["--index-flood", "nan"], TABLE, 2, "--index-flood cannot be"),
        (["--simulations", 5], TABLE, 2, "simulations"),
    ],
)
def test_refusals(run, arguments, text, status, message):
    result = run("pool", "-", *arguments, stdin=text)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_lkurtosis_beyond_the_kappa(run, run_json):
    text = "name,n,mean,t,t_3,t_4\na,90,5,0.2,0.1,0.40\nb,80,6,0.21,0.12,0.42\n"
    result = run_json("pool", "-", *QUICK, stdin=text)
    assert {"no-kappa", "no-distribution-accepted", "few-sites"} <= codes(result)
    assert result["region"]["heterogeneity"]["simulated"]["distribution"] == "glo"
    assert run("pool", "-", "--dist", "kappa", *QUICK, stdin=text).exit_code == 1


def test_a_folder_with_mixed_units_and_bad_records(run, tmp_path):
    flows = {"a": "m3/s 5 9 7 12 6 8", "b": "cfs 50 95 70 160 61 88", "c": "cfs 1 2 4"}
    for name, text in flows.items():
        unit, *values = text.split()
        rows = "".join(f"{1990 + i},{value}\n" for i, value in enumerate(values))
        (tmp_path / f"{name}.csv").write_text(f"year,peak ({unit})\n{rows}")
    result = run("pool", tmp_path, "--format", "csv", "-T", 10, *QUICK)
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert result.exit_code == 3
    assert [(row["kind"], row["unit"], row["status"]) for row in rows] == [
        ("growth_curve", "", "ok"),
        ("site", "m3/s", "ok"),
        ("site", "ft3/s", "ok"),
        ("site", "", "failed"),
    ]
    assert "mixed-units" in rows[0]["warnings"]

    (tmp_path / "table.csv").write_text(TABLE)
    assert "give it alone" in run("pool", tmp_path).stderr


def test_the_plot_has_both_panels(run, data, tmp_path):
    run("pool", data / "sinaloa.csv", "--plot", tmp_path / "region.svg", *QUICK)
    drawing = (tmp_path / "region.svg").read_text(encoding="utf-8")
    assert "L-moment ratios" in drawing
    assert "Regional growth curve" in drawing


def test_summaries_from_memory():
    frame = pd.read_csv(io.StringIO(TABLE), dtype={"name": str})
    sites = as_summaries(frame)
    assert sites[0] == SiteSummary("007", 30, 120, 0.25, 0.2, 0.16, 0.05)
    assert as_summaries(frame.set_index("name")) == sites
    assert as_summaries(frame.to_dict("records")) == sites
    assert as_summaries({"x": {"n": 9, "l1": 8, "l2": 2, "t3": 0.1, "t4": 0.2}})[0].t == 0.25
    assert all("2 rows" in site.reason for site in as_summaries(frame.iloc[[0, 0]]))
    with pytest.raises(InputError, match="no column for n"):
        as_summaries(frame.drop(columns="n"))


def test_every_feh_station_is_accounted_for(run, public):
    result = run("pool", public / "regions/feh1000.csv", "--format", "json", "-T", 100, *QUICK)
    stations = json.loads(result.stdout)["stations"]
    assert (result.exit_code, len(stations)) == (3, 1000)
    for station in stations:
        if station["status"] == "ok":
            (flood,) = station["design_floods"]
            assert 0 < flood["lower"] < flood["estimate"] < flood["upper"]
        else:
            assert station["reason"] in result.stderr


@pytest.mark.parametrize("others", [0, 4])
def test_gauges_on_one_river_get_an_answer_and_a_warning(run_json, tmp_path, others):
    random = np.random.default_rng(2)
    floods = random.lognormal(4, 1, (16, 1 + others))
    table = pd.DataFrame(floods, columns=["Alder", *"BCDE"[:others]]).assign(year=range(2000, 2016))
    table["Birch"] = 2 * table["Alder"] + random.random(16) / 10
    table.round(2).set_index("year").to_csv(path := tmp_path / "river.csv")
    result = run_json("pool", path, *QUICK)
    (said,) = (one for one in result["region"]["warnings"] if one["code"] == "same-river")
    assert "of Alder, Birch rise" in said["message"]
    for site in result["stations"]:
        assert 0 < site["design_floods"][5]["lower"] < site["design_floods"][5]["upper"]


def test_flows_life_and_factor(run, run_json, data):
    given = ("pool", data / "sinaloa.csv", "--index-flood", 850, "-T", 50, *QUICK)
    plain = run_json(*given)
    flood = plain["stations"][0]["design_floods"][0]
    asked = ("--flow", f"{flood['estimate']},{flood['upper']}", "--life", 50, "--factor", 1.2)
    result = run_json(*given, *asked)
    site = result["stations"][0]
    assert site["design_floods"][0].items() > flood.items()
    assert site["design_floods"][0]["factored"] == pytest.approx(1.2 * flood["estimate"])
    assert site["flows"][0]["return_period"] == pytest.approx(50)
    assert site["flows"][0]["risk"] == pytest.approx(1 - 0.98**50)
    assert site["flows"][1]["lower"] == pytest.approx(50, rel=0.02)
    assert len(result["region"]["ungauged"]["flows"]) == 2
    before, after = (run(*given, *more, "--format", "csv").stdout for more in ((), asked))
    assert after.startswith(before.splitlines()[0] + ",risk,flow,")
    assert len(after.splitlines()) == len(before.splitlines()) + 2 * 8
