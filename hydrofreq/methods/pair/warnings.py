"""The warnings that go with a pair."""

from collections.abc import Iterator

from scipy.special import ndtr

from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.fitting.batches import count_zeros, has_history
from hydrofreq.fitting.bivariate.diagnostics import tau_error
from hydrofreq.fitting.bivariate.records import FEW_COMMON_YEARS
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.pair.result import JointFit
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.readers.records.matching import doubt_about_years

WARNING_CODES = {
    "years-unused": "A station has years that its neighbour lacks, and they were not used.",
    "few-common-years": "The two stations have fewer than 10 years in common.",
    "years-differ": "The records may define their years differently.",
    "units-differ": "The stations' units differ, so there is no flood below a confluence.",
    "weak-dependence": "The dependence between the stations could be chance.",
    "negative-dependence": "One station is high when the other is low, which no model here allows.",
    "dependence-capped": "The dependence is held at the strongest that the model allows.",
    "poor-dependence-fit": "The ranks of the common years contradict the fitted dependence.",
    "joint-fit-doubtful": "A margin of the joint fit has no mean, or ends below an observed value.",
    "zero-flows": "Some years are zero.",
    "history-unused": "Historic or inexact peaks were left out.",
    "negative-flow": "An estimate or a limit is negative, although no observed value is.",
}

_SOME_EVIDENCE = 0.05
_CLEAR_EVIDENCE = 0.01
_WHY_CAPPED = {
    "logistic": say(
        "The records are almost copies of each other. Check that they are two gauges, and that "
        "neither was filled in from the other."
    ),
    "mixed": say("The mixed model allows no stronger dependence. Use [[--dependence logistic]]."),
}
# `fit` advises options here that a pair does not have.
_OWN_ADVICE = {
    "negative-flow": say(
        "Some figures are negative, as the selected fit is not bounded at zero. Read them as zero; "
        "[[hydrofreq fit]] offers other distributions."
    ),
}


def reworded_for_pair(notice: Notice) -> Notice:
    return Notice(notice.code, _OWN_ADVICE.get(notice.code, notice.message))


def about_station(record: Record, joint: Fit) -> Iterator[Notice]:
    if zeros := count_zeros(record):
        yield Notice(
            "zero-flows",
            say_count(
                zeros,
                "{count} of the {years} values is zero, and fitted here like any other. "
                "[[hydrofreq fit]] allows for dry years.",
                "{count} of the {years} values are zero, and fitted here like any other. "
                "[[hydrofreq fit]] allows for dry years.",
                years=record.n,
            ),
        )
    if has_history(record, FitSettings()):
        yield Notice(
            "history-unused",
            say(
                "A pair takes each gauged peak as exact, and does not use historic peaks or "
                "thresholds. [[hydrofreq fit]] does."
            ),
        )
    if joint.objection:
        yield Notice(
            "joint-fit-doubtful",
            say("Do not rely on the joint fit: {why}.", why=joint.objection),
        )


def about_records(
    records: tuple[Record, Record], n_common: int, settings: PairSettings
) -> Iterator[Notice]:
    first, second = records
    unused = [
        say("{count} of {station}", count=one.n - n_common, station=one.station)
        for one in records
        if one.n > n_common
    ]
    if unused and not settings.all_years:
        yield Notice(
            "years-unused",
            say(
                "Years that only one station has are not used ({years}). Add [[--all-years]] to "
                "use them: they are what makes a neighbour worth having.",
                years=joined(unused),
            ),
        )
    if n_common < FEW_COMMON_YEARS:
        yield Notice(
            "few-common-years",
            say(
                "{count} common years say little about the dependence; all that rests on it is "
                "less sure than the limits show.",
                count=n_common,
            ),
        )
    if doubt := doubt_about_years(first, second):
        yield Notice("years-differ", doubt)
    if settings.joint and are_flows(records) and first.unit != second.unit:
        yield Notice(
            "units-differ",
            say(
                "The units are {first} and {second}, so the flows are not added for a confluence. "
                "Convert one record or, if the units are the same, name them with [[--unit]].",
                first=first.unit or say("not stated"),
                second=second.unit or say("not stated"),
            ),
        )


def are_flows(records: tuple[Record, Record]) -> bool:
    """Flows add below a confluence; levels and rainfall do not."""
    return all(one.quantity in (None, "flow") for one in records)


def about_dependence(joint: JointFit) -> Iterator[Notice]:
    tau, error = joint.kendall_tau, tau_error(joint.n_common)
    if ndtr(tau / error) < _SOME_EVIDENCE:
        yield Notice(
            "negative-dependence",
            say(
                "One station's values are high when the other's are low (Kendall's tau = "
                "{tau:.2f}), which the model cannot describe. Use [[hydrofreq fit]] on each.",
                tau=tau,
            ),
        )
        return
    if joint.fitted_tau < 1e-9 or (joint.independence_p or 0) > _SOME_EVIDENCE:
        yield Notice(
            "weak-dependence",
            say(
                "The fit finds no clear dependence between the stations, so neither can be counted "
                "on to tell much about the other."
            ),
        )
    if joint.capped:
        yield Notice(
            "dependence-capped",
            say(
                "{symbol} is held at its greatest value, {value}. {why}",
                symbol=joint.distribution.dependence.symbol,
                value=number(joint.m),
                why=_WHY_CAPPED[joint.dependence],
            ),
        )
    if joint.dependence_fit_p < _CLEAR_EVIDENCE:
        yield Notice(
            "poor-dependence-fit",
            say(
                "The ranks of the common years do not follow the model of the dependence (p = "
                "{p:.3f}). Distrust the joint figures, and look at the plot.",
                p=joint.dependence_fit_p,
            ),
        )
    elif 2 * ndtr(-abs(tau - joint.fitted_tau) / error) < _SOME_EVIDENCE:
        yield Notice(
            "poor-dependence-fit",
            say(
                "The ranks of the common years have Kendall's tau {tau:.2f}, but the fit implies "
                "{fitted:.2f}. Distrust the joint figures, and look at the plot.",
                tau=tau,
                fitted=joint.fitted_tau,
            ),
        )
