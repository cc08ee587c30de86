"""WINFAP, FLIKE and WATSTORE files. The values are invented."""

import math

import numpy as np
import pytest
from format_samples import PEAKS, by_year, codes, flike

from hydrofreq.core.errors import InputError
from hydrofreq.core.history import flood_years
from hydrofreq.readers import read_stations
from hydrofreq.readers.agencies.watstore import ICard, i_card


def am(*dates):
    rows = "".join(f"{date},   {10 + i}.000,   1.000\n" for i, date in enumerate(dates))
    return f"[STATION NUMBER]\n99001\n[END]\n[AM Values]\n{rows}[END]\n"


def amax_csv(*dates):
    rows = "".join(f"{date},{10 + i}\n" for i, date in enumerate(dates))
    return f"database,id,nrfa\nstation,id,99001\ndataType,id,amax-flow\n{rows}"


@pytest.mark.parametrize("layout", [am, amax_csv])
@pytest.mark.parametrize(
    ("dates", "years", "uncertain"),
    [
        (("10 Jan 1967", "01 Oct 1968", "10 Jan 1969"), [1966, 1967, 1968], False),
        (("10 Jan 1968", "01 Oct 1968", "10 Jan 1970"), [1967, 1968, 1969], False),
        (("01 Oct 1967", "01 Oct 1968", "10 Jan 1969"), [1966, 1967, 1968], False),
        (("10 Jan 1967", "01 Oct 1968", "10 Jan 1970"), [1966, 1968, 1969], True),
        (("1967-01-10 12:00", "1968-10-01 08:45", "1970-01-10 12:00"), [1966, 1967, 1969], False),
    ],
)
def test_a_flood_of_1_october_takes_the_year_that_is_free(read, layout, dates, years, uncertain):
    record = read(layout(*dates))
    assert by_year(record) == dict(zip(years, (10, 11, 12), strict=True))
    assert ("ambiguous-year" in codes(record)) == uncertain


def test_a_flood_of_1_october_with_no_year_free_is_a_repeat(refusal):
    assert "repeated" in refusal(am("10 Jan 1968", "01 Oct 1968", "10 Jan 1969"))


def test_the_stages_of_an_am_file(read):
    record = read(am("10 Jan 1968", "10 Jan 1969"), value_column="stage")
    assert (record.values.tolist(), record.quantity, record.unit) == ([1, 1], "level", "m")


def test_peaks_over_a_threshold_keep_their_period_and_gaps(read):
    record = read(PEAKS)
    peaks = record.peaks
    assert (peaks.values.tolist(), peaks.threshold) == ([31, 62.5, 25, 22, 40], 20)
    assert [str(day) for day in (peaks.first, *np.ravel(peaks.gaps), peaks.last)] == [
        "1990-10-01", "1992-11-01", "1993-03-31", "1993-10-01", "1994-09-30", "1996-09-30",
    ]  # fmt: skip
    # 1992 has a gap, 1993 is rejected, and 1994 had no peak.
    assert by_year(record) == {1990: 62.5, 1991: 25, 1995: 40}
    assert codes(record) == {"rejected-years", "peakless-years", "incomplete-years"}
    lenient = read(PEAKS, min_coverage=0.5)
    assert (by_year(lenient)[1992], codes(lenient)) == (22, codes(record))


def test_peaks_without_their_details_are_refused(refusal):
    assert "Threshold" in refusal(PEAKS.replace("Threshold", "Other"))
    assert "line 9" in refusal(PEAKS.replace("31 Mar 1993", "31 Mar 1990"))


GAUGED = [(300, 0, 1961), (20, 0, 1962), (510, 0, 1963), (35, 0, 1964), (140, 0, 1965)]
FLAGGED = [(flow, int(flow < 100), year) for flow, _, year in GAUGED]


def ranges(record):
    known = flood_years(record)
    return sorted(zip(known.lower.tolist(), known.upper.tolist(), strict=True))


def test_flike_gauged_flows_and_the_settings_that_are_not_used(read):
    record = read(flike(GAUGED))
    assert by_year(record) == {year: flow for flow, _, year in GAUGED}
    assert (record.unit, record.quantity, codes(record)) == ("m3/s", "flow", {"flike-settings"})
    assert "gev" in record.warnings[0].message and "a prior" not in record.warnings[0].message
    assert "a prior" in read(flike(GAUGED, variance="0.9E-01")).warnings[0].message


def test_flike_low_flows_are_counted_once(read):
    exact = [(140, 140), (300, 300), (510, 510)]
    record = read(flike(FLAGGED, ["0.13999E+03 0 2 -1000 -999"]))
    assert ranges(record) == [(0, 139.99)] * 2 + exact
    assert "flike-censoring" not in codes(record)
    alone = read(flike(FLAGGED))
    assert (ranges(alone), "flike-censoring" in codes(alone)) == ([(0, 35)] * 2 + exact, True)


def test_flike_leaves_out_a_flagged_flow_that_is_not_low(read):
    record = read(flike([*GAUGED, (400, 1, 1966)]))
    assert (record.n, record.intervals, record.omitted[0].value) == (5, (), 400)
    assert "flike-censoring" in codes(record)


@pytest.mark.parametrize("years", ["1843 1960", "0 0", "1900 2017"])
def test_flike_history_keeps_its_counts_whatever_its_years(read, years):
    found = ranges(read(flike(GAUGED, [f"0.5E+03 1 117 {years}"])))
    assert (len(found), found.count((0, 500)), found.count((500, math.inf))) == (123, 117, 1)


def test_flike_counts_every_flow_even_where_years_repeat(read):
    record = read(flike([*GAUGED, (77, 0, 1965)]))
    assert (record.years.tolist(), record.values[-1]) == ([1, 2, 3, 4, 5, 6], 77)
    assert "flike-years" in codes(record)


def test_a_flike_file_cut_short_names_the_line(refusal):
    assert "line 11" in refusal("\n".join(flike(GAUGED).split("\n")[:10]))


def test_the_flike_project_of_the_hunter_is_the_published_record(public):
    (project,) = read_stations(public / "agency/australia/arr61_GEV_LH0_nocensoring.fld")
    (table,) = read_stations(public / "bayes/hunter_singleton.csv")
    assert by_year(project) == pytest.approx(by_year(table), rel=1e-4)


def test_the_i_card(read):
    peaks = "".join(f"399000200       {1961 + i}0415   {1750 + i}\n" for i in range(5))
    card = "I99000200           -0.8      90    5000                     0.3SK    19711990\n"
    assert i_card(read(card + peaks)) == ICard(-0.8, 90, 5000, None, None, 0.3, 1971, 1990, "SK")
    assert i_card(read(peaks)) == ICard(*[None] * 8, "")
    with pytest.raises(InputError, match="I card"):
        i_card(read(card.replace("-0.8", "-O.8") + peaks))
