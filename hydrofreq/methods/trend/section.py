"""A trend analysis as a report shows it."""

from __future__ import annotations

from hydrofreq.core.messages import joined, say
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.stations import failure_blocks
from hydrofreq.methods.trend import plots, study_view, view, wording
from hydrofreq.methods.trend.result import TrendAnalysis, TrendStudy
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.render.document import Heading, Notes, Plot, Section


def _method(settings: TrendSettings, many: bool) -> tuple[list[str], list[str]]:
    """The paragraphs, and the works that they cite."""
    families = joined(FAMILIES[name].title for name in dict(settings.kinds))
    paragraphs = [
        say(
            "Each distribution ({families}) was fitted by maximum likelihood in four forms: "
            "stationary; with a location that changes linearly; with the location and the "
            "logarithm of the scale changing linearly; and with both growing in proportion "
            "(Coles, 2001). Change was tested by the likelihood ratio of each form's best fit to "
            "the best stationary one. It is called clear at the 5% level, after allowing for the "
            "forms tried and the length of the record. The changing fit has the lowest AICc.",
            families=families,
        )
    ]
    cited = ["coles2001"]
    if settings.interval == "auto":
        paragraphs.append(
            say(
                "Limits are from the profile likelihood, corrected for short records (DiCiccio "
                "and Martin, 1991) and averaged over the forms that were open to choice (Fletcher "
                "and Turek, 2011). They take in those of every distribution that the record does "
                "not rule out."
            )
        )
        cited += ["diciccio1991", "fletcher2011"]
    if settings.life and not many:
        paragraphs.append(
            say(
                "The design life level is the value that has the stated risk of being passed at "
                "least once within the life (Rootzén and Katz, 2013)."
            )
        )
        cited.append("rootzen2013")
    if many:
        paragraphs.append(
            say(
                "The false discovery rate is held to 5% across the stations (Benjamini and "
                "Hochberg, 1995)."
            )
        )
        cited.append("benjamini1995")
    return paragraphs, cited


def trend_section(analysis: TrendAnalysis) -> Section:
    beside = say(
        "The stationary fit here is the {family} distribution by maximum likelihood. A "
        "stationary answer by another method, such as an average of distributions, may differ.",
        family=FAMILIES[analysis.stationary.distribution].title,
    )
    moving = say(
        "The record against {driver}, with the fitted quantiles", driver=wording.driver(analysis)
    )
    compared = say("The forms compared; a lower AICc is better")
    method, references = _method(analysis.settings, many=False)
    return Section(
        say("Change with {driver}", driver=wording.driver(analysis)),
        wording.describe_answer(analysis),
        lead=[
            view.design_table(analysis, view.design_title(analysis, in_full=True)),
            Notes([*wording.describe_limits(analysis), beside]),
            Plot(lambda figure: plots.draw_quantiles(figure.subplots(), analysis), moving),
        ],
        evidence=[
            *view.change_blocks(analysis, in_full=True),
            *view.asked_blocks(analysis),
            Heading(say("The evidence")),
            view.forms_table(analysis, in_full=True, caption=compared),
            Notes([wording.describe_test(), *view.unused_fits(analysis)]),
            Plot(
                lambda figure: plots.draw_residuals(figure.subplots(), analysis),
                say("Residuals on Gumbel paper; a sound fit keeps them near the line"),
            ),
        ],
        warnings=analysis.warnings,
        method=method,
        references=references,
    )


def study_section(study: TrendStudy) -> Section:
    method, references = _method(study.settings, many=True)
    return Section(
        say("Trends"),
        study_view.describe_study(study),
        lead=[
            study_view.study_table(study, in_full=True, caption=say("Change at each station")),
            Notes(study_view.study_notes(study)),
            Plot(
                lambda figure: plots.draw_changes(figure.subplots(), study),
                say("The fitted changes at all the stations"),
            ),
        ],
        evidence=failure_blocks(study.failed),
        warnings=study.warnings,
        method=method,
        references=references,
    )
