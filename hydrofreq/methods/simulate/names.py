"""What a study's estimators and quantities are called."""

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.names import RULE_TITLES, describe_fit
from hydrofreq.fitting.options import AVERAGE, BAYES
from hydrofreq.methods.simulate.population import Population
from hydrofreq.methods.simulate.result import Key
from hydrofreq.methods.simulate.settings import SELECTED_BY


def _rule_of(estimator: str) -> str | None:
    return estimator.removeprefix(SELECTED_BY) if estimator.startswith(SELECTED_BY) else None


def short_name(estimator: str) -> str:
    if (rule := _rule_of(estimator)) is None:
        return estimator
    return say("selected by {rule}", rule=rule)


def full_name(estimator: str) -> str:
    if (rule := _rule_of(estimator)) is None:
        distribution, method = estimator.split()
        return capitalised(describe_fit(Fit(distribution, method)))
    if rule == AVERAGE:
        return capitalised(describe_fit(Fit(AVERAGE, BAYES)))
    return say("The best fit by {rule}", rule=RULE_TITLES[rule])


def quantity_name(key: Key, population: Population) -> str:
    name = say("Parameter {name}", name=key.quantity)
    if key.return_period:
        records = population.records
        event = terms_of(records[(key.station or 1) - 1]).event if records else say("flood")
        name = say("{period}-year {event}", period=number(key.return_period), event=event)
    return say("{name}, station {place}", name=name, place=key.station) if key.station else name
