"""Where a report holds two estimates for one river, the words that say how they relate."""

from __future__ import annotations

from hydrofreq.core.digits import number
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.result import Result
from hydrofreq.methods.trend.result import TrendAnalysis, TrendStudy
from hydrofreq.render.tables import amount

_PAIR_ON_COMMON_YEARS = say(
    "This chapter uses a joint model of the years in common, whose curves differ from each "
    "station's own. A station's design values are those on its own page."
)


def on_page_one(result: Result, chapter: int) -> str | None:
    """What a reader who stops at the first page must know of a later chapter."""
    if not hasattr(result, "_view"):
        return None
    if isinstance(result, TrendAnalysis) and result.selected is not result.stationary:
        from hydrofreq.methods.trend.wording import where

        record = result.record
        flood = result.design_floods[headline(result.settings.return_periods)]
        return say(
            "This figure assumes no change with time, but the record shows a clear change. "
            "Allowing for it, the {period}-year {event} {where} is {estimate} (chapter {chapter}).",
            period=number(flood.return_period),
            event=terms_of(record, result.settings.minima).event,
            where=where(result),
            estimate=amount(flood.estimate, record),
            chapter=chapter,
        )
    if isinstance(result, PotAnalysis) and (floods := result.selected.design_floods):
        flood = floods[headline([one.return_period for one in floods])]
        if flood.estimate is not None:
            return say(
                "As a check, peaks over a threshold give a {period}-year {event} of {estimate} "
                "(chapter {chapter}).",
                period=number(flood.return_period),
                event=result.terms.event,
                estimate=amount(flood.estimate, result.record),
                chapter=chapter,
            )
    if isinstance(result, IdfAnalysis):
        return say(
            "This is the rain of one duration. Chapter {chapter} gives intensities and depths for "
            "a range of durations.",
            chapter=chapter,
        )
    return None


def doubts_of_both(result: Result) -> list[Notice]:
    """A gauge read at fixed times understates the first page's rain as well as the curves'."""
    if not isinstance(result, IdfAnalysis):
        return []
    return [notice for notice in result.warnings if notice.code == "fixed-interval"]


def in_its_chapter(result: Result) -> str | None:
    """Why this chapter's figures are not those of the first."""
    if isinstance(result, PotAnalysis):
        return say(
            "This is a check by another method, on other values of the same record. The design "
            "values of this report are those of chapter 1."
        )
    if isinstance(result, IdfAnalysis):
        return say(
            "These curves are fitted to all durations together, so they differ from chapter 1, "
            "which fits one duration alone. Use them where a design compares durations."
        )
    if isinstance(result, PairAnalysis):
        return _PAIR_ON_COMMON_YEARS
    if isinstance(result, TrendAnalysis | TrendStudy):
        return say(
            "The figures without change come from another method of fitting than those of "
            "chapter 1, and serve only for comparison. If there is no change, chapter 1 stands."
        )
    return None
