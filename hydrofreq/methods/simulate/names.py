"""What a study's estimators and quantities are called."""

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE, BAYES
from hydrofreq.methods.simulate.population import Population
from hydrofreq.methods.simulate.result import Key
from hydrofreq.methods.simulate.settings import SELECTED_BY
from hydrofreq.presentation.names import RULE_TITLES


def estimator_name(estimator: str, in_full: bool) -> str:
    rule = estimator.removeprefix(SELECTED_BY)
    if rule == estimator:
        distribution, method = estimator.split()
        return capitalised(Fit(distribution, method).title) if in_full else estimator
    if not in_full:
        return say("selected by {rule}", rule=rule)
    if rule == AVERAGE:
        return capitalised(Fit(AVERAGE, BAYES).title)
    return say("The best fit by {rule}", rule=RULE_TITLES[rule])


def quantity_name(key: Key, population: Population) -> str:
    name = say("Parameter {name}", name=key.quantity)
    if key.return_period:
        records = population.records
        event = terms_of(records[(key.station or 1) - 1]).event if records else say("flood")
        name = say("{period}-year {event}", period=number(key.return_period), event=event)
    return say("{name}, station {place}", name=name, place=key.station) if key.station else name
