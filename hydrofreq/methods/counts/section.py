"""Fits to counts, as a report shows them."""

from __future__ import annotations

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import capitalised
from hydrofreq.distributions.counts.families import FAMILIES
from hydrofreq.methods.counts import view
from hydrofreq.methods.counts.plots import draw_counts
from hydrofreq.methods.counts.result import CountAnalysis, CountFit
from hydrofreq.render.document import Notes, Paragraph, Plot, Section, Table

_METHODS = {"mom": say("moments"), "ml": say("maximum likelihood")}


def _title(fit: CountFit) -> str:
    family = capitalised(FAMILIES[fit.distribution].title)
    return say("{family}, by {method}", family=family, method=_METHODS[fit.method])


def counts_section(analysis: CountAnalysis) -> Section:
    title, tally, best = say("The number of events a year"), analysis.tally, analysis.selected
    if best is None or best.curve is None:
        answer = say("None of the distributions tried can fit these counts.")
        return Section(title, answer, warnings=analysis.warnings)
    answer = say(
        "The {n} years are best described by the {family} distribution, with a mean of {mean} "
        "events a year and a {chance} chance of a year with none.",
        n=tally.n,
        family=FAMILIES[best.distribution].title,
        mean=number(best.curve.mean, 3),
        chance=percent(float(best.curve.pmf(0))),
    )
    groups = view.alike([fit for fit in analysis.fits if fit.reason is None])
    rows = [[_title(group[0]), *view.scores_of(group[0])] for group in groups]
    columns, ranked = [say("Fit"), *view.score_titles()], say("Fits, ranked by AIC")
    caption = say("Years with k events, observed and expected")
    method = say(
        "Distributions of class (a, b) were fitted to the yearly counts, following Escalante "
        "(2017), and ranked by Akaike's criterion. Pearson's chi-square test compares the years "
        "observed and expected with each count."
    )
    return Section(
        title,
        answer,
        lead=[
            view.expected_table(tally, {say("Expected"): best}, caption),
            Plot(
                lambda figure: draw_counts(figure.subplots(), analysis, *view.classes_of(tally)),
                caption,
            ),
        ],
        evidence=[
            Paragraph(view.describe_counts(tally)),
            Table(columns, rows, "lrrrrrl", marked=0, caption=ranked),
            Notes([joined(view.legend(analysis), " ")]),
        ],
        warnings=analysis.warnings,
        method=[method],
        references=["escalante2017"],
    )
