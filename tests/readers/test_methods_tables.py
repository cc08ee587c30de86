"""The tables that only one method reads: by duration, of L-moments, of counts, of a covariate."""

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.core.errors import InputError, OptionError

YEARS = range(1971, 1996)
STORMS = np.random.default_rng(7).gumbel(20, 5, len(YEARS))
DEPTHS = np.outer(STORMS, [1, 1.6, 3.1]).round(1)
LMOMENTS = pd.DataFrame(
    {
        "name": list("ABCDE"),
        "n": [29, 35, 41, 22, 30],
        "L1": [100.0, 200, 150, 80, 120],
        "L2": [20.0, 44, 27, 17, 25],
        "L3": [4.0, 11, 5, 3, 6],
        "L4": [3.0, 7, 4, 3, 5],
    }
)


@pytest.fixture
def idf(write):
    def fit(labels, depths=DEPTHS, **keywords):
        table = pd.DataFrame(depths, pd.Index(YEARS, name="year"), labels)
        return hydrofreq.fit_idf(write(table.to_csv()), interval="none", **keywords).maxima

    return fit


def minutes(maxima):
    return [duration.minutes for duration in maxima.durations]


@pytest.mark.parametrize(
    "labels", [["10min", "1ora", "24ore"], ["10mns", "1h", "24h"], ["0:10", "1:00", "24:00"]]
)
def test_durations_in_other_words(idf, labels):
    maxima = idf(labels)
    assert (minutes(maxima), maxima.depths.tolist()) == ([10, 60, 1440], DEPTHS.T.tolist())


def test_a_unit_of_duration_that_is_not_known_is_asked_for(idf):
    with pytest.raises(InputError, match=r"'1tunti'.*duration_unit"):
        idf(["10min", "1tunti", "24tuntia"])
    assert minutes(idf(["10min", "1tunti", "24tuntia"], duration_unit="h")) == [10, 60, 1440]
    with pytest.raises(InputError, match="different units"):
        idf(["10perc", "1tunti", "24h"], duration_unit="h")


def test_a_column_that_is_no_duration_is_named(idf):
    assert idf(["10min", "1h", "total"]).gauge.summary()["unused_columns"] == ["total"]


def test_a_table_by_duration_can_be_described(idf):
    depths = DEPTHS.copy()
    depths[3, 1] = 777
    maxima = idf(["a", "b", "c"], depths, names="year,10min,1h,-", missing="777")
    assert (minutes(maxima), maxima.gauge.passed_over.columns) == ([10, 60], ("c",))
    assert np.argwhere(np.isnan(maxima.depths)).tolist() == [[1, 3]]


@pytest.mark.parametrize("turned", [False, True])
def test_a_frame_of_timedeltas(turned):
    frame = pd.DataFrame(DEPTHS, YEARS, pd.to_timedelta(["10min", "1h", "36h"]))
    maxima = hydrofreq.fit_idf(frame.T if turned else frame, interval="none").maxima
    assert (minutes(maxima), maxima.years.tolist()) == ([10, 60, 2160], list(YEARS))


def test_a_year_of_zeros_is_a_missing_year(idf):
    depths = DEPTHS.copy()
    depths[3] = 0
    maxima = idf(["10min", "1h", "24h"], depths)
    assert maxima.depths.tolist() == np.delete(DEPTHS, 3, 0).T.tolist()
    assert [one.year for one in maxima.gauge.omitted] == [1974]
    assert "dry-years" in {notice.code for notice in maxima.gauge.warnings}


def test_lmoments_themselves_give_their_ratios(write):
    path = write(LMOMENTS.assign(area=[5.5, 9, 7, 3, 4]).to_csv(index=False))
    site = hydrofreq.pool(path, dist="gev", simulations=100).sites[1].summary
    assert (site.t, site.t_3, site.t_4) == pytest.approx((44 / 200, 11 / 44, 7 / 44))
    assert site.passed_over.columns == ("area",)


def test_a_pooling_group_is_not_pooled_column_by_column(write):
    header = ["ID", "Years of data", "QMED AM", "L-CV", "L-SKEW", "Discordancy"]
    with pytest.raises(InputError, match="no column for mean, t_4"):
        hydrofreq.pool(write(LMOMENTS.to_csv(index=False, header=header)))


def test_a_table_of_counts_names_its_other_numbers(write):
    path = write("k,n,share\n0,9,0.26\n1,14,0.4\n2,8,0.23\n3,4,0.11\n")
    assert hydrofreq.fit_counts(path, dist="poisson").tally.passed_over.columns == ("share",)
    with pytest.raises(OptionError, match="across"):
        hydrofreq.fit_counts(path, across="years")


WARMING = np.linspace(0, 1.1, len(YEARS)).round(2)
FLOODS = pd.DataFrame({"year": YEARS, "peak": (STORMS + 9 * WARMING).round(1)})
QUICKLY = {"at": 1, "dist": "gumbel", "interval": "none"}


@pytest.mark.parametrize("mark", [-999, 999.9, 9999, 99.99, -9.99, 1e20])
def test_a_covariates_mark_for_a_gap_is_no_value(write, mark):
    table = FLOODS.assign(warming=np.where(FLOODS.year == 1980, mark, WARMING))
    with pytest.raises(InputError, match="1980"):
        hydrofreq.fit_trend(write(table.to_csv(index=False)), covariate="warming", **QUICKLY)


def test_a_covariate_may_be_called_index(write):
    path = write(pd.DataFrame({"year": YEARS, "index": WARMING}).to_csv(index=False))
    floods = FLOODS.set_index("year").peak
    from_file = hydrofreq.fit_trend(floods, covariate_file=path, **QUICKLY)
    in_memory = hydrofreq.fit_trend(floods, covariate=WARMING, **QUICKLY)
    assert from_file.design_frame().estimate.tolist() == in_memory.design_frame().estimate.tolist()
