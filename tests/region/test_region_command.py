import csv
import io
import json
import math
import os
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.region.analysis import analyse_region


@pytest.mark.parametrize("options", [[], ["--dist", "gev", "--dist", "kappa", "--all-limits"]])
def test_a_station_gets_the_numbers_of_fit(run_json, data, options):
    for station in run_json("region", data / "papaloapan.csv", *options)["stations"][::3]:
        alone = run_json("fit", data / "papaloapan.csv", "--station", station["station"], *options)
        assert alone["stations"] == [station]


def test_the_order_of_stations_changes_nothing(data):
    records = hydrofreq.read_all(data / "papaloapan.csv")
    forward, backward = (
        hydrofreq.fit_region(r).to_dict()["stations"] for r in (records, records[::-1])
    )
    assert forward == backward[::-1]


def test_a_data_frame_is_a_region():
    table = pd.DataFrame(
        {"a": np.arange(1.0, 9) ** 2, "b": [1.0, 2] + [np.nan] * 6}, index=range(2000, 2008)
    )
    region = hydrofreq.fit_region(table)
    assert [station.station for station in region.failed] == ["b"]
    assert set(region.to_frame().status) == {"ok", "failed"}


def test_bad_stations_are_listed_and_never_stop_the_run(run, data, tmp_path):
    (tmp_path / "more").mkdir()
    for folder in (tmp_path, tmp_path / "more"):
        (folder / "good.csv").write_bytes((data / "mezcala.csv").read_bytes())
    (tmp_path / "empty.csv").write_text("")
    (tmp_path / "short.csv").write_text("1\n2\n")
    (tmp_path / "README.md").write_text("notes")
    result = run(
        "region", tmp_path, tmp_path / "short.csv", tmp_path / "gone.csv", "--format", "csv"
    )
    status = {row["station"]: row["status"] for row in csv.DictReader(io.StringIO(result.stdout))}
    assert result.exit_code == 3
    assert sorted(status.values()) == ["failed"] * 3 + ["ok"] * 2
    assert all(
        name in result.stderr for name in ("empty.csv", "short.csv", "gone.csv", "README.md")
    )
    table = run("region", tmp_path).stdout
    assert "4 stations: 2 analysed, 2 failed" in table
    assert "only 2 annual" in " ".join(table.split())


def test_a_thousand_real_stations(run, public):
    file = public / "regions" / "feh1000.csv"
    one, two = (run("region", file, "--format", "json", "--jobs", jobs) for jobs in (1, 2))
    assert (one.exit_code, one.stdout == two.stdout, one.stderr) == (3, True, two.stderr)
    largest = pd.read_csv(file, dtype={"station": str}).groupby("station").value.max()
    stations = json.loads(one.stdout)["stations"]
    assert sorted(station["station"] for station in stations) == sorted(largest.index)
    for station in stations:
        if station["status"] == "failed":
            assert station["reason"]
            continue
        (fit,) = (fit for fit in station["fits"] if fit.get("interval"))
        flood = fit["design_floods"][5]
        assert flood["lower"] <= flood["estimate"] <= flood["upper"] < math.inf
        warned = "far-above-record" in {warning["code"] for warning in station["warnings"]}
        assert warned or flood["estimate"] <= 10 * largest[station["station"]]


def test_a_cluster_gives_the_same_bytes_and_survives_a_killed_worker(run, data, local_cluster):
    cluster = local_cluster(2)
    arguments = ("region", data / "sinaloa.csv", data / "papaloapan.csv", "--format", "json")
    assert (
        run(*arguments, "--scheduler", cluster.scheduler_address).stdout == run(*arguments).stdout
    )

    random = np.random.default_rng(4)
    records = [hydrofreq.Record(str(i), random.gumbel(100, 30, 10 + i % 20)) for i in range(60)]
    victims = [next(iter(cluster.workers.values())).pid]

    def kill_one_worker(_):
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)

    remote = analyse_region(
        records, FitSettings(), Workers(scheduler=cluster.scheduler_address), kill_one_worker
    )
    assert not victims
    assert remote.to_dict() == hydrofreq.fit_region(records).to_dict()


def test_a_bad_scheduler_address_is_a_clear_error(run, data):
    pytest.importorskip("distributed")
    result = run("region", data / "sinaloa.csv", "--scheduler", "nonsense://127.0.0.1")
    assert result.exit_code == 1
    assert "cannot reach a Dask scheduler" in result.stderr


@pytest.mark.parametrize("header", ["", "first,second\n"])
def test_pairs_come_from_a_file_with_or_without_a_header(run, run_json, data, tmp_path, header):
    pairs = tmp_path / "pairs.csv"
    pairs.write_text(f"{header}chinipas,Urique\nSan Ignacio,Urique\n")
    study = run_json("region", data / "sinaloa.csv", "--pairs", pairs)["neighbours"]
    assert [pair["m"] for pair in study["pairs"]] == pytest.approx([1.7533, 1.1943], rel=1e-3)
    assert len(study["stations"]) + len(study["unpaired"]) == 7

    pairs.write_text(f"{header}Chinipas,Uriqe\n")
    result = run("region", data / "sinaloa.csv", "--pairs", pairs)
    assert result.exit_code == 1
    assert all(words in result.stderr for words in ("pairs.csv", "Uriqe", "Did you mean"))


FAULTS = Path(__file__).parent / "faults"


def test_clutter_in_a_folder_is_passed_over_with_a_note(run):
    result = run("region", FAULTS / "folder_with_clutter")
    assert result.exit_code == 0
    assert "1 station: 1 analysed" in result.stdout
    assert all(name in result.stderr for name in ("README.txt", "desktop.ini"))


@pytest.mark.parametrize(
    "option",
    [["--threshold", "1881-1980:1300"], ["--censor-below", 500], ["--flood-prior", "100:2000,300"]],
)
def test_one_rivers_history_never_reaches_another(run, tmp_path, option):
    file = FAULTS / "one_with_history.csv"
    for command in (["region"], ["report", "-o", tmp_path / "report.md"]):
        result = run(*command, file, *option)
        assert (result.exit_code, "--station NAME" in result.stderr) == (2, True)
    assert run("region", file, *option, "--station", "A").exit_code == 0
    with pytest.raises(hydrofreq.OptionError, match="`thresholds`"):
        hydrofreq.fit_region(file, thresholds=(1881, 1980, 1300))


def test_the_station_without_history_keeps_scipys_flood(run_json):
    arguments = ("--dist", "gumbel", "--method", "ml", "-T", 100)
    _, second = run_json("region", FAULTS / "one_with_history.csv", *arguments)["stations"]
    assert second["fits"][0]["design_floods"][0]["estimate"] == pytest.approx(3270, abs=0.5)


def test_the_table_shows_flows_lives_and_durations(run, data):
    table = " ".join(
        run("region", data / "sinaloa.csv", "--flow", 900, "--life", 50).stdout.split()
    )
    assert "900" in table
    assert "within 50 years is 39.5%" in table
    daily = run("region", data.parent / "examples" / "daily.csv", "--duration", "1d,7d").stdout
    assert [line.split()[2] for line in daily.splitlines() if line[:6] == "daily "] == ["1d", "7d"]
    region = hydrofreq.fit_region(data.parent / "examples" / "daily.csv", duration="1d,7d")
    for table in (region.to_frame(), region.design_frame()):
        assert list(table.duration.unique()) == ["1d", "7d"]


def test_python_has_neighbours(run_json, data):
    file = data / "sinaloa.csv"
    found = hydrofreq.fit_region(file, neighbours=True, interval="none").to_dict()["neighbours"]
    assert found == run_json("region", file, "--neighbours", "--interval", "none")["neighbours"]
    listed = hydrofreq.fit_region(file, pairs=[("Chinipas", "Urique")], interval="none")
    assert listed.neighbours.to_dict()["pairs"][0]["m"] == pytest.approx(1.7533, rel=1e-3)


@pytest.mark.parametrize("name", ["floods.csv", "floods.json"])
def test_a_run_into_its_own_folder_can_be_repeated(run, data, tmp_path, name):
    for copy in ("river.csv", "river.csv~"):
        (tmp_path / copy).write_bytes((data / "mezcala.csv").read_bytes())
    arguments = ("region", tmp_path, "--dist", "gumbel", "--method", "mom", "-o", tmp_path / name)
    assert run(*arguments).exit_code == 0
    first = (tmp_path / name).read_text()
    assert run(*arguments).exit_code == 0
    assert (tmp_path / name).read_text() == first
    assert "~" not in first


@pytest.mark.parametrize("command", ["fit", "region"])
def test_one_durations_flow_never_reaches_another(run, data, command):
    daily = data.parent / "examples" / "daily.csv"
    result = run(command, daily, "--duration", "1d,7d", "--censor-below", 100)
    assert (result.exit_code, "for one duration" in result.stderr) == (2, True)
