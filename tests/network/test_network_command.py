"""`hydrofreq network` and `fit_network`, as a user meets them."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq import InputError, Record
from hydrofreq.api.network import fit_network

ROOT = Path(__file__).parents[2]
EXAMPLE = (ROOT / "data/papaloapan.csv", "--sites", ROOT / "examples/network_sites.csv")
NAMES = ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple"]


@pytest.fixture
def records():
    random = np.random.default_rng(25)
    scores = 0.8 * random.normal(size=30) + 0.6 * random.normal(size=(8, 30))
    medians = (100.0 * np.arange(1, 9)) ** 0.75 * np.exp(random.normal(0, 0.1, 8))
    flows = (medians[:, None] * np.exp(0.5 * scores)).round(2)
    kept = [slice(20, None), *[slice(None)] * 7]
    return [
        Record(name, row[some], np.arange(1990, 2020)[some], "m3/s")
        for name, row, some in zip(NAMES, flows, kept, strict=True)
    ]


@pytest.fixture
def sites():
    return pd.DataFrame(
        {
            "station": [*NAMES, "Ford"],
            "latitude": 45 + np.array([0, 3, 1, 4, 2, 5, 1, 3, 2]) / 10,
            "longitude": 7 + np.array([1, 0, 3, 2, 5, 4, 6, 7, 3]) / 10,
            "area_km2": [*(100.0 * np.arange(1, 9)), 450.0],
        }
    )


@pytest.fixture
def files(tmp_path, records, sites):
    lines = [
        f"{r.station},{y},{q}" for r in records for y, q in zip(r.years, r.values, strict=True)
    ]
    (tmp_path / "records.csv").write_text("\n".join(["station,year,peak_m3s", *lines]))
    sites.to_csv(tmp_path / "sites.csv", index=False)
    return tmp_path / "records.csv", "--sites", tmp_path / "sites.csv"


def one(records, sites, name="Ford", **options):
    return fit_network(records, sites, station=name, return_periods=[2, 100], **options)


def codes(result):
    return {notice.code for notice in result.warnings}


def test_the_example_answers_every_site_and_alone_is_what_fit_gives(run_json):
    found = {s["station"]: s for s in run_json("network", *EXAMPLE, "-T", "2,100")["stations"]}
    alone = run_json("fit", EXAMPLE[0], "--station", "Axusco", "-T", "2,100")["stations"][0]
    short, bridge = found["Axusco"], found["Bridge"]
    assert len(found) == 19
    assert short["alone"]["design_floods"] == alone["fits"][0]["design_floods"]
    assert short["fits"][0].keys() == alone["fits"][0].keys()
    assert short["n"] < short["equivalent_years"] < 3 * short["n"]
    assert (bridge["n"], bridge["gauged"], bridge["alone"]) == (0, False, None)
    median, rare = bridge["fits"][0]["design_floods"]
    assert bridge["index_flood"] == {"statistic": "median", "estimate": median["estimate"]}
    own = short["fits"][0]["design_floods"][1]
    assert rare["upper"] / rare["lower"] > 2 * own["upper"] / own["lower"]
    curve = hydrofreq.distribution("average", **bridge["fits"][0]["parameters"])
    assert curve.isf(0.01) == pytest.approx(rare["estimate"])


def test_an_answer_depends_on_neither_the_sites_asked_for_nor_their_order_nor_jobs(records, sites):
    whole = fit_network(records, sites, return_periods=[2, 100], jobs=2)
    extra = pd.concat([sites, sites.tail(1).assign(station="Other", area_km2=9000.0)])
    for site in (whole.stations[0], whole.stations[3], whole.stations[-1]):
        assert one(records[::-1], extra, site.station).stations[0].to_dict() == site.to_dict()


def test_a_change_of_units_changes_nothing_else(records, sites):
    scaled = [replace(record, values=record.values * 35.3) for record in records]
    before = one(records, sites, ["Alder", "Ford"]).design_frame()
    after = one(scaled, sites.assign(area_km2=sites.area_km2 / 2.59), ["Alder", "Ford"])
    for key in ("estimate", "lower", "upper", "predictive"):
        assert list(after.design_frame()[key]) == pytest.approx(list(35.3 * before[key]), rel=2e-3)


def test_an_ungauged_site_gets_the_flood_of_its_area(records, sites):
    site = one(records, sites).stations[0]
    assert site.selected.design_floods[0].lower < 450**0.75 < site.selected.design_floods[0].upper
    assert site.index_flood == pytest.approx(450**0.75, rel=0.2)
    assert site.warnings == ()


def test_five_gauges_need_no_table_and_files_may_state_the_places(records):
    bare = one(records[:5], None, "Alder")
    assert (bare.network.placed_gauges, codes(bare)) == (0, {"few-gauges"})
    stated = [
        replace(record, site={"latitude": 45.0 + at, "longitude": 7.0, "area_km2": 100.0 + at})
        for at, record in enumerate(records[:5])
    ]
    found = one(stated, None, "Alder").network
    assert (found.placed_gauges, found.descriptors) == (5, ("area_km2",))


def test_flow_life_and_factor(run_json, files):
    words = "network", *files, "--station", "alder", "-T", "100"
    (flood,) = run_json(*words)["stations"][0]["fits"][0]["design_floods"]
    options = "--flow", flood["estimate"], "--life", 50, "--factor", 1.2
    (site,) = run_json(*words, *options)["stations"]
    (factored,), (flow,) = site["fits"][0]["design_floods"], site["flows"]
    assert factored["factored"] == pytest.approx(1.2 * flood["estimate"])
    assert factored["risk"] == pytest.approx(1 - 0.99**50)
    assert flow["lower"] < flow["return_period"] == pytest.approx(100)


def test_geojson_csv_plot_and_report(run, files, tmp_path):
    assert run("network", tmp_path, *files[1:], "-o", tmp_path / "map.geojson").exit_code == 0
    ford = json.loads((tmp_path / "map.geojson").read_text())["features"][-1]
    assert ford["geometry"] == {"type": "Point", "coordinates": [7.3, 45.2]}
    rows = csv.DictReader(
        run("network", *files, "-T", "100", "--format", "csv").stdout.splitlines()
    )
    assert float(list(rows)[-1]["estimate"]) == ford["properties"]["estimate_100"]
    asked = "--station", "Ford", "--station", "Alder", "--plot", tmp_path / "map.svg"
    assert run("network", *files, *asked, "-o", tmp_path / "report.html").exit_code == 0
    assert "Ungauged" in (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert "Gauges that lent most" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_validation_hides_each_gauge_as_a_user_could(records, sites):
    found = one(records, sites, validate=True).validation
    hidden = found.ungauged.stations[2]
    by_hand = one(records[:2] + records[3:], sites, "Cedar").stations[0]
    assert (hidden.station, hidden.observed) == ("Cedar", np.median(records[2].values))
    assert hidden.estimate == pytest.approx(by_hand.index_flood)
    assert 1 < found.ungauged.factorial_standard_error < 1.5
    assert (found.short_records.gauges, found.short_records.test_years) == (7, 7 * 30)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"area_km2": 20.0}, "outside-descriptors"),
        ({"longitude": -7.3}, "far-from-gauges"),
        ({"area_km2": np.nan}, "blank-descriptors"),
        ({"area_km2": -9999}, "blank-descriptors"),
    ],
)
def test_a_doubtful_site_is_warned_of(records, sites, change, code):
    sites.loc[8, list(change)] = list(change.values())
    assert codes(one(records, sites).stations[0]) == {code}


@pytest.mark.parametrize("mark", [-999, -9999, -999.99])
def test_a_mark_for_a_missing_descriptor_is_said(records, sites, mark):
    sites.loc[3, "area_km2"] = mark
    assert "descriptor-marks" in codes(one(records, sites))


def test_a_gauge_that_disagrees_and_a_river_entered_twice_are_warned_of(records, sites):
    records[4] = replace(records[4], values=records[4].values * 35.3)
    records.append(
        replace(
            records[2], station="Copy", values=records[2].values[5:], years=records[2].years[5:]
        )
    )
    found = one(records, sites, ["Fir", "Copy", "Elm"])
    assert ["discordant-gauge" in codes(site) for site in found.stations] == [True, False, False]
    assert "repeated-river" in codes(found.stations[1])
    assert found.network.gauges == 8


def test_years_of_no_flow_and_very_short_records(records, sites):
    records[1] = replace(records[1], values=np.where(np.arange(30) % 5 < 3, 0, records[1].values))
    records[0] = replace(records[0], values=records[0].values[:2], years=records[0].years[:2])
    dry, brief, ford = one(records, sites, ["Birch", "Alder", "Ford"]).stations
    assert (dry.selected.parameters["p_zero"], dry.index_flood) == (0.6, 0)
    assert "zero-flows" in codes(dry)
    assert 0 < ford.selected.parameters["p_zero"] < 0.3
    assert brief.alone is None
    assert brief.equivalent_years > 2
    records[0] = replace(records[0], values=records[0].values * 6)
    assert "discordant-gauge" in codes(one(records, sites, "Alder"))


def test_water_years_named_by_start_or_by_end_are_matched(records, sites):
    by_start = [replace(record, year_start=10) for record in records]
    by_end = [replace(by_start[0], years=by_start[0].years + 1, named_by_end=True), *by_start[1:]]
    first, second = (one(given, sites, "Alder").stations[0] for given in (by_start, by_end))
    assert first.selected.design_floods == second.selected.design_floods
    assert "years-differ" in codes(one([replace(records[0], year_start=1), *by_start[1:]], sites))


def test_names_match_loosely_and_the_rest_are_said(records, sites):
    records[0] = replace(records[0], station="USGS-01013500")
    sites.loc[[0, 1, 2], "station"] = ["1013500", "BIRCH", "Ceder"]
    found = fit_network(records, sites.assign(river="Po", basin_id=range(9)), return_periods=100)
    assert [site.station for site in found.stations if not site.gauged] == ["Ceder", "Ford"]
    assert found.network.unused_columns == ("river", "basin_id")
    (notice,) = (one for one in found.warnings if one.code == "unmatched-stations")
    assert "Ceder" in str(notice.message)


def test_a_bad_station_fails_alone_and_only_when_asked_for(run, files):
    files[0].write_text(files[0].read_text() + "".join(f"\nDry,{y},0" for y in range(1990, 2000)))
    assert run("network", *files, "-T", "100").exit_code == 3
    asked = run("network", *files, "-T", "100", "--station", "Ford")
    assert asked.exit_code == 0
    assert "could not lend" in asked.stderr
    assert "gauges-failed" in codes(one(files[0], files[2]))


def test_what_the_records_and_sites_leave_unsaid_is_warned_of(records, sites):
    records[1], records[2] = replace(records[1], unit=None), replace(records[2], years=None)
    projected = sites.drop(columns="area_km2").set_axis(["station", "northing", "easting"], axis=1)
    found = codes(one(records[:3], projected, validate=True))
    assert found >= {"unit-assumed", "no-years", "no-places", "no-area", "not-validated"}


@pytest.mark.parametrize(
    ("change", "words"),
    [({"unit": "ft3/s"}, "cannot mix units"), ({"quantity": "level"}, "only a datum")],
)
def test_records_of_another_kind_are_refused(records, sites, change, words):
    with pytest.raises(InputError, match=words):
        one([replace(records[0], **change), *records[1:]], sites)


def test_two_gauges_are_no_network(records, sites):
    with pytest.raises(InputError, match="at least 3 different gauges"):
        one(records[:2], sites)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("45.3,7.0", "145.3,7.0", "line 3: 'latitude' cannot be '145.3'"),
        ("45.3,7.0", "45.3,", "both latitude and longitude"),
        (",200.0", ",2OO", "line 3: 'area_km2' cannot be '2OO'"),
        (",200.0", ",0", "an area above zero"),
        ("Ford", "Alder", "one row"),
        ("longitude", "height", "one for longitude"),
    ],
)
def test_a_fault_in_the_sites_is_named(run, files, old, new, words):
    files[2].write_text(files[2].read_text().replace(old, new))
    result = run("network", *files)
    assert result.exit_code == 1
    assert words in " ".join(result.stderr.replace('"', "'").split())


def test_sites_may_have_decimal_commas_spanish_headers_and_empty_rows(run_json, files, sites):
    words = "network", *files, "--station", "Ford", "-T", "100"
    before = run_json(*words)["stations"]
    sites.columns = ["Estación", "Latitud", "Longitud", "Área (km2)"]
    text = sites.to_csv(sep=";", decimal=",", index=False)
    files[2].write_text(text + "Unknown;;;\n", encoding="utf-8")
    assert run_json(*words)["stations"] == before
    assert run_json("network", *files, "--station", "Unknown")["stations"][0]["n"] == 0
