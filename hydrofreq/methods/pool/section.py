"""A pooled analysis, as a report tells it."""

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import say
from hydrofreq.methods.pool import view
from hydrofreq.methods.pool.plots import draw_growth_curve, draw_ratio_diagram
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.methods.stations import failure_blocks
from hydrofreq.render.document import Paragraph, Plot, Section

_METHOD = (
    say(
        "The sites were pooled by the index-flood method of Hosking and Wallis (1997). Each record "
        "is divided by its own mean, and one growth curve is fitted to them all by L-moments. A "
        "site's design value is its mean times the growth factor."
    ),
    say(
        "Simulated regions of like sites show whether the real ones differ by more than chance "
        "(H), and which distributions fit them (Z). The confidence limits come from simulated "
        "regions that are as varied and as correlated as this one. They assume the distribution."
    ),
)


def _answer(result: PoolAnalysis, shown: int) -> str:
    factor = result.growth_curve[shown]
    finding = say(
        "Across the {count} sites, the {period}-year {event} is {factor} times a site's mean "
        "annual maximum",
        count=len(result.sites),
        period=number(factor.return_period),
        event=result.terms.event,
        factor=figure(factor.estimate, 3),
    )
    if factor.lower is None or factor.upper is None:
        return say("{finding}.", finding=finding)
    return say(
        "{finding}, with {level} limits of {lower} and {upper}.",
        finding=finding,
        level=percent(result.settings.level),
        lower=figure(factor.lower, 3),
        upper=figure(factor.upper, 3),
    )


def pool_section(result: PoolAnalysis) -> Section:
    shown = headline(result.settings.return_periods)
    growth = Plot(
        lambda page: draw_growth_curve(page.subplots(), result),
        say("The region's growth curve, with each record divided by its own mean"),
    )
    ratios = Plot(
        lambda page: draw_ratio_diagram(page.subplots(), result),
        say("The shape of each site's record, beside those that the distributions can take"),
    )
    return Section(
        say("Pooled region"),
        _answer(result, shown),
        [*view.flood_blocks(result, shown)[1:], *view.ungauged_blocks(result)[1:], growth],
        [
            Paragraph(view.describe_region(result)),
            *view.growth_blocks(result),
            *view.site_blocks(result),
            *view.heterogeneity_blocks(result),
            *view.fit_blocks(result, full_names=True),
            ratios,
            *failure_blocks(result.failed),
        ],
        view.pool_warnings(result),
        _METHOD,
        ["hosking1997"],
    )
