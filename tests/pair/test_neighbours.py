import json
from itertools import permutations

import click
import numpy as np
import pytest
import thesis
from scipy import stats

from hydrofreq.core.record import Record
from hydrofreq.methods.pair.analysis import analyse_pair
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.region.neighbours import search
from hydrofreq.methods.region.neighbours.analysis import analyse_neighbours


@pytest.fixture(scope="module")
def study(gauges):
    names, rows = list(gauges), thesis.rows_of(thesis.DATA / "thesis_pairs.csv")
    pairs = [(names.index(row["station_1"]), names.index(row["station_2"])) for row in rows]
    return analyse_neighbours(list(gauges.values()), pairs)


def test_the_thesis_s_pairs(study):
    expected = [float(row["m"]) for row in thesis.reference("bev11_pome")]
    assert [pair.m for pair in study.pairs] == pytest.approx(expected, abs=1e-4)
    totals = {key: sum(counts.values()) for key, counts in study.wins().items()}
    assert totals == {"by_pair": 40, "by_station": 25}
    assert len(list(study.to_rows())) == 160
    assert max(map(len, click.unstyle(repr(study)).splitlines())) <= 80


def test_each_station_is_judged_as_pair_would_judge_it(study, gauges):
    # Apaola's least standard errors are in its pair with Tomellin, on other and quieter years.
    best = next(one for one in study.stations if one.comparison.station == "Apaola")
    assert best.neighbour == "Matamba"
    alone = analyse_pair(gauges["Apaola"], gauges["Matamba"], PairSettings(interval="none"))
    errors = [
        {fit.name: fit.standard_error for fit in one.fits}
        for one in (best.comparison, alone.stations[0])
    ]
    assert errors[0] == errors[1]


def test_best_neighbours_match_a_plain_search_in_any_order(gauges, monkeypatch):
    monkeypatch.setattr("hydrofreq.numerics.correlation._PAIRS_AT_ONCE", 100)
    best = {}
    for one, other in permutations(gauges.values(), 2):
        years, i, j = np.intersect1d(one.years, other.years, return_indices=True)
        if len(years) >= 10:
            z = np.arctanh(stats.pearsonr(one.values[i], other.values[j])[0])
            entry = z * np.sqrt(len(years) - 3), other.station
            best[one.station] = max(best.get(one.station, entry), entry)
    records = list(gauges.values())
    found = analyse_neighbours(records)
    neighbours = {one.comparison.station: one.neighbour for one in found.stations}
    assert neighbours == {name: other for name, (z, other) in best.items() if z > 0}
    assert json.dumps(found.to_dict()) == json.dumps(analyse_neighbours(records[::-1]).to_dict())


def test_no_station_vanishes():
    values, years = np.random.default_rng(1).gumbel(100, 20, 15), np.arange(1950, 1965)
    records = [
        Record("a", values, years),
        Record("copy", 2 * values, years),
        Record("contrary", 400 - values, years),
        Record("later", values, years + 10),
        Record("undated", values),
    ]
    found = analyse_neighbours(records)
    reasons = {one.station: one.reason for one in found.unpaired}
    assert list(reasons) == ["contrary", "later", "undated"]
    assert "positively correlated" in reasons["contrary"]
    assert "shares 10 years" in reasons["later"]
    assert [notice.code for notice in found.warnings] == ["dependence-capped"]

    given = analyse_neighbours(records, [(0, 4), (2, 2), (0, 3), (3, 0)])
    assert (len(given.pairs), len(given.failed_pairs), len(given.unpaired)) == (1, 2, 3)
    assert "undated" in repr(analyse_neighbours(records[4:]))


def test_evidence_is_a_normal_score_for_independent_stations():
    x, y = np.random.default_rng(1).standard_normal((2, 20000, 10))
    scores = search.evidence((stats.zscore(x, axis=1) * stats.zscore(y, axis=1)).mean(axis=1), 10)
    assert scores.std() == pytest.approx(1, abs=0.03)
