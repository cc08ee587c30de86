"""The warnings that go with a pair."""

from collections.abc import Iterator

from scipy.special import ndtr

from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.methods.pair.model.diagnostics import tau_error
from hydrofreq.methods.pair.result import JointFit
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.single.batches import count_zeros, has_history
from hydrofreq.methods.single.result import Fit
from hydrofreq.methods.single.settings import FitSettings

FEW_COMMON_YEARS = 10
_SOME_EVIDENCE = 0.05
_CLEAR_EVIDENCE = 0.01
_WHY_CAPPED = {
    "logistic": "the records are almost copies of each other. Check that they are two gauges, and "
    "that neither was filled in from the other.",
    "mixed": "the mixed model allows no stronger dependence. Use --dependence logistic.",
}


def about_station(record: Record, joint: Fit) -> Iterator[Notice]:
    if zeros := count_zeros(record):
        yield Notice(
            "zero-flows",
            f"{zeros} of the {record.n} values {'is' if zeros == 1 else 'are'} zero, and fitted "
            "here like any other. `hydrofreq fit` allows for dry years.",
        )
    if has_history(record, FitSettings()):
        yield Notice(
            "history-unused",
            "A pair takes each gauged peak as exact, and does not use historical floods or "
            "thresholds. `hydrofreq fit` does.",
        )
    if joint.objection:
        yield Notice("joint-fit-doubtful", f"Do not rely on {joint.name}: {joint.objection}.")


def year_definitions(first: Record, second: Record) -> list[str]:
    """How each record's years are defined, if they may differ; else nothing."""
    found = [
        record.source.inferred.get("year", "not stated") if record.source else "not stated"
        for record in (first, second)
    ]
    off_calendar = any("named by" in definition for definition in found)
    return found if found[0] != found[1] and off_calendar else []


def about_records(
    records: tuple[Record, Record], n_common: int, settings: PairSettings
) -> Iterator[Notice]:
    first, second = records
    unused = [f"{one.n - n_common} of {one.station}" for one in records if one.n > n_common]
    if unused and not settings.all_years:
        yield Notice(
            "years-unused",
            f"Years that only one station has are not used ({', '.join(unused)}). Add --all-years "
            "to use them: they are what makes a neighbour worth having.",
        )
    if n_common < FEW_COMMON_YEARS:
        yield Notice(
            "few-common-years",
            f"{n_common} common years say little about the dependence; all that rests on it is "
            "less sure than the limits show.",
        )
    if definitions := year_definitions(first, second):
        yield Notice(
            "years-differ",
            f"The years may not be the same periods ({first.station}: {definitions[0]}; "
            f"{second.station}: {definitions[1]}), so one flood could fall in different years. "
            "Read dated records with one --year-start.",
        )
    if settings.joint and first.unit != second.unit:
        units = f"{first.unit or 'not stated'} and {second.unit or 'not stated'}"
        yield Notice(
            "units-differ",
            f"The units are {units}, so the flows are not added for a confluence. Convert one "
            "record or, if the units are the same, name them with --unit.",
        )


def about_dependence(joint: JointFit) -> Iterator[Notice]:
    tau, error = joint.kendall_tau, tau_error(joint.n_common)
    if ndtr(tau / error) < _SOME_EVIDENCE:
        yield Notice(
            "negative-dependence",
            f"One station's floods are high when the other's are low (Kendall's tau = {tau:.2f}), "
            "which the model cannot describe. Use `hydrofreq fit` on each station.",
        )
        return
    if joint.fitted_tau < 1e-9 or (joint.independence_p or 0) > _SOME_EVIDENCE:
        yield Notice(
            "weak-dependence",
            "The fit finds no clear dependence between the stations, so neither can be counted on "
            "to tell much about the other.",
        )
    if joint.capped:
        symbol = joint.distribution.dependence.symbol
        yield Notice(
            "dependence-capped",
            f"{symbol} is held at its greatest value, {number(joint.m)}: "
            + _WHY_CAPPED[joint.dependence],
        )
    misfit = None
    if joint.dependence_fit_p < _CLEAR_EVIDENCE:
        misfit = f"do not follow the {joint.dependence} model (p = {joint.dependence_fit_p:.3f})"
    elif 2 * ndtr(-abs(tau - joint.fitted_tau) / error) < _SOME_EVIDENCE:
        misfit = f"have Kendall's tau {tau:.2f}, but the fit implies {joint.fitted_tau:.2f}"
    if misfit:
        yield Notice(
            "poor-dependence-fit",
            f"The ranks of the common years {misfit}. Distrust the joint figures; see --plot.",
        )


def without_fit_options(notice: Notice) -> Notice:
    """A warning of `fit`, less any advice to use options that a pair does not have."""
    if "--dist" not in notice.message:
        return notice
    finding = notice.message.partition(". ")[0]
    return Notice(notice.code, f"{finding}. `hydrofreq fit` offers other distributions.")
