"""`hydrofreq compare`, on the JSON of each command."""

import copy
import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydrofreq as hf

ROOT = Path(__file__).parents[2]
QUICK = "--dist", "gumbel", "--method", "lmom", "-T", "10,100"


def station(name="Aros", flood=100.0, **fields):
    """A station as release 1.0.0 wrote it, with a rival fit ahead of the selected one."""
    floods = [{"return_period": 100, "aep": 0.01, "estimate": flood, "lower": 80, "upper": 130}]
    return {
        "station": name,
        "status": "ok",
        "n": 30,
        "first_year": 1991,
        "last_year": 2020,
        "unit": "m3/s",
        "warnings": [],
        "selected": {"distribution": "gev"},
        "fits": [
            {"distribution": "glo", "design_floods": [{"return_period": 100, "estimate": 1}]},
            {"distribution": "gev", "design_floods": floods},
        ],
    } | fields


def output(*stations, **fields):
    head = {"schema": 1, "command": "region", "version": "1.0.0", "settings": {"level": 0.9}}
    return head | {"stations": list(stations)} | fields


@pytest.fixture
def compare(run, tmp_path):
    def invoke(old, new, *options):
        for name, content in (("old.json", old), ("new.json", new)):
            text = content if isinstance(content, str) else json.dumps(content)
            (tmp_path / name).write_text(text)
        return run("compare", tmp_path / "old.json", tmp_path / "new.json", *options)

    return invoke


def codes(notices):
    return [notice.code for notice in notices]


@pytest.mark.parametrize(
    ("flood", "options", "status"),
    [(105, (), 0), (94.9, (), 3), (108, ("--tolerance", "10%"), 0), (100, ("--tolerance", 0), 0)],
)
def test_the_tolerance_sets_the_status(compare, flood, options, status):
    assert compare(output(station()), output(station(flood=flood)), *options).exit_code == status


def test_a_change_is_set_against_the_old_limits(compare):
    old, new = output(station(), station("Bavi")), output(station("Bavi", 90), station(flood=140))
    rows = csv.DictReader(io.StringIO(compare(old, new, "--format", "csv").stdout))
    found = [(row["station"], float(row["change"]), row["outside_old_limits"]) for row in rows]
    assert found == [("Aros", 0.4, "true"), ("Bavi", -0.1, "false")]
    assert compare(old, new, "--tolerance", "50%").exit_code == 0
    assert compare(old, new, "--tolerance", "50%", "--strict").exit_code == 3


def test_years_settings_version_and_warnings_are_named(run_json, compare, tmp_path):
    def fitted(peaks, name, *options):
        rows = "".join(f"{year},{peak}\n" for year, peak in peaks.items())
        (tmp_path / name).write_text("year,flow\n" + rows)
        return run_json("fit", tmp_path / name, *QUICK, *options)

    peaks = {year: 100 + (37 * year) % 90 for year in range(1981, 2021)}
    old = fitted(peaks, "a.csv") | {"version": "1.0.9"}
    del peaks[1981]
    new = fitted(peaks | {1990: 123.5, 2021: 9000}, "b.csv", "--level", 0.95)
    text = compare(old, new, "--format", "markdown").stdout
    for words in (
        "2021 added",
        "2021 is the largest on record, at 9000",
        "1981 removed",
        f"1990 revised from {peaks[1990]} to 123.5",
        "the name changed from a to b",
        "level changed from 0.9 to 0.95",
        "version changed from 1.0.9",
        "high-outlier",
    ):
        assert words in text


def test_what_does_not_change_the_status_is_warned_of():
    old = output(station())
    old["stations"][0]["fits"][1]["design_floods"].append({"return_period": 500, "estimate": 150})
    new = output(station(flood=135, warnings=[{"code": "trend", "message": "The values rise."}]))
    result = hf.compare(old, new, tolerance=0.5)
    assert result.passed
    assert codes(result.warnings) == ["outside-old-limits", "not-compared", "trend"]


def test_a_new_warning_can_be_accepted_by_its_own_code(compare):
    new = output(station(warnings=[{"code": "trend", "message": "The values rise."}]))
    assert compare(output(station()), new, "--strict").exit_code == 3
    assert compare(output(station()), new, "--strict", "--accept", "trend").exit_code == 0


def test_values_of_other_shapes_are_found_by_the_same_rule():
    def gauge(scale):
        percentiles = [{"exceeded": 95, "flow": 2 * scale, "lower": 1, "upper": 3}]
        hydrographs = [{"return_period": 100, "flows": [1, 9], "volume": v * scale} for v in (7, 8)]
        return output({"station": "Aros", "percentiles": percentiles, "hydrographs": hydrographs})

    changes = hf.compare(gauge(1), gauge(2)).stations[0].changes
    assert [(one.old.estimate, one.share) for one in changes] == [(2, 1), (7, 1), (8, 1)]
    assert changes[1].quantity.part == "volume"


def test_a_revised_depth_of_rain_is_named():
    old, new = (
        output(
            station(annual_maxima=[{"minutes": 60, "years": [1991, 1992], "depths": [9, depth]}])
        )
        for depth in (12, 21)
    )
    assert [cause.message for cause in hf.compare(old, new).stations[0].causes] == ["1992 revised"]


def test_older_files_tell_only_of_the_span():
    old, new = output(station()), output(station(n=31, last_year=2021), settings={"added": None})
    result = hf.compare(old, new | {"settings": {"level": 0.9, "added": None}})
    (cause,) = result.stations[0].causes
    assert "30 values (1991-2020) to 31 values (1991-2021)" in cause.message
    assert not result.causes


FAILED = {"station": "Bavi", "status": "failed", "reason": "too few values"}


@pytest.mark.parametrize(
    ("before", "after", "verdict", "passed"),
    [
        ([station("Bavi")], [FAILED], "failed", False),
        ([station("Bavi")], [station("Bavi", selected=None)], "failed", False),
        ([station("Bavi")], [], "missing", False),
        ([station("Bavi")], [station("Bavi", unit="ft3/s")], "incomparable", False),
        ([station("Bavi")], [station("Bavi", unit="m³/s")], "steady", True),
        ([station("Bavi")], [station("Bavi", None)], "moved", False),
        ([station("Bavi", 0)], [station("Bavi", 0.1)], "moved", False),
        ([station()], [station(flood=200)], "moved", False),
        ([FAILED], [FAILED], "still-failed", True),
        ([FAILED], [station("Bavi")], "new", True),
        ([], [station("Bavi")], "new", True),
    ],
)
def test_each_station_has_a_status(compare, before, after, verdict, passed):
    done = compare(output(station(), *before), output(station(), *after), "--format", "json")
    assert [one["status"] for one in json.loads(done.stdout)["stations"]] == ["steady", verdict]
    assert done.exit_code == (0 if passed else 3)
    assert hf.compare(output(station(), *before), output(station(), *after)).passed == passed
    assert compare(output(station(), *before), output(station(), *after)).stdout


@pytest.mark.parametrize(
    ("new", "words"),
    [
        ("year,flow\n1990,3", "not JSON"),
        (json.dumps(output(station()))[:-9], "cut short"),
        ([1, 2], "not hydrofreq's output"),
        (output(station(), schema=99), "later format"),
        (output(station(fits=[]), command="check"), "no design values"),
        (output(station("Bavi", first_year=1950)), "the same --name"),
        (output(station(duration="3d")), "no station, duration"),
        (output(station(unit="ft3/s")), "unit was m3/s and is ft3/s"),
        (output(station(), settings={"minima": True}), "minima"),
        (json.dumps(output(station())).replace('period": 100', 'period": 50'), "no return period"),
    ],
)
def test_files_that_cannot_be_compared(compare, new, words):
    done = compare(output(station()), new)
    assert (done.exit_code, done.stdout) == (1, "")
    assert words in done.stderr and "new.json" in done.stderr


def scaled(node):
    """Every amount a tenth larger."""
    if isinstance(node, list):
        return list(map(scaled, node))
    if not isinstance(node, dict):
        return node
    amounts = {key: node[key] for key in ("estimate", "depth") if node.get(key)}
    return {key: scaled(one) for key, one in node.items()} | {
        k: 1.1 * v for k, v in amounts.items()
    }


@pytest.mark.parametrize(
    ("command", "count"),
    [
        ("fit examples/daily.csv --duration 1d,3d --dist gumbel --flow 300", 4),
        ("b17c examples/peakfq.psf", 4),
        ("pot examples/daily.csv", 2),
        ("pair data/papaloapan.csv --station Canton --station Azueta --interval none", 4),
        ("pool data/sinaloa.csv --simulations 100 --index-flood 850", 2 * (7 + 2)),
        ("idf examples/rain_maxima.csv --interval none", 2 * 8),
        ("trend examples/urbanising.csv --interval none --dist gumbel", 2),
    ],
)
def test_the_answers_of_every_command_and_nothing_else(run_json, monkeypatch, command, count):
    monkeypatch.chdir(ROOT)
    old = run_json(*command.split(), "-T", "10,100")
    assert hf.compare(old, old, tolerance=0).passed
    result = hf.compare(old, scaled(old))
    assert result.to_frame().change.tolist() == pytest.approx([0.1] * count)
    assert "+10.0%" in str(result)


def test_results_can_be_compared_in_python(data):
    old, new = (hf.fit(data / "mezcala.csv", dist="gumbel", method=way) for way in ("ml", "mom"))
    result = hf.compare(old, new, tolerance="0%")
    assert (codes(result.causes), codes(result.moved[0].causes)) == (["setting"], ["selected"])
    with pytest.raises(hf.InputError, match="give the result itself"):
        hf.compare(old, new.to_dict())


@given(st.data())
def test_a_damaged_file_is_compared_or_refused(data):
    whole = output(station(values_by_year={"1991": 4.0}), FAILED)
    node = damaged = copy.deepcopy(whole)
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 5))):
            break
        node = node[key]
    node[key] = data.draw(st.sampled_from([None, "x", -1, float("nan"), [], [[]], {}, {"a": 1}]))
    for pair in ((whole, damaged), (damaged, whole)):
        try:
            assert str(hf.compare(*pair))
        except hf.InputError as error:
            assert "new" in str(error) or "old" in str(error)


def test_a_revised_old_peak_is_no_new_record():
    old = station(values_by_year={"2001": 50, "2002": 20})
    new = station(values_by_year={"2001": 60, "2002": 24, "2003": 55})
    (one,) = hf.compare(output(old), output(new)).stations
    assert codes(one.causes) == ["years-added", "years-revised"]


def test_new_warnings_name_their_stations_and_stay_apart(compare):
    short = station(warnings=[{"code": "short-record", "message": "Short."}])
    far = station("Bavi", warnings=[{"code": "extrapolation", "message": "Far."}])
    assert compare(output(station(), station("Bavi")), output(short, far)).stderr.splitlines() == [
        "warning: New in this run: Bavi: Far.",
        "warning: New in this run: Aros: Short.",
    ]
