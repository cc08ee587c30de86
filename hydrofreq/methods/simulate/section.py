"""A Monte Carlo study, as a report tells it."""

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.methods.simulate import view
from hydrofreq.methods.simulate.names import full_name, quantity_name
from hydrofreq.methods.simulate.plots import draw_errors
from hydrofreq.methods.simulate.result import Simulation
from hydrofreq.render.document import Plot, Section

_METHOD = say(
    "Records were drawn at random from a known distribution, and each was analysed as a real one "
    "would be. The estimates were compared with the truth by the indices of Domínguez Esquivel "
    "(1995). The findings hold for that distribution: an estimator that assumes it has an "
    "advantage here that it would not have at a real gauge."
)


def _answer(study: Simulation) -> str:
    n = study.design.sizes[0]
    found = [one for one in view.main_findings(study) if one.n == n and one.performance.rmse]
    if not found:
        return say("No estimator could be fitted to the simulated records.")
    best = min(found, key=lambda one: one.performance.rmse or 0)
    return say(
        "{estimator} has the least error in the {quantity} from {years} years: {error} in a true "
        "value of {truth}.",
        estimator=full_name(best.key.estimator),
        quantity=quantity_name(best.key, study.design.population),
        years=n,
        error=number(best.performance.rmse, 3),
        truth=number(best.performance.truth),
    )


def simulation_section(study: Simulation) -> Section:
    main, population = view.main_findings(study), study.design.population
    errors = Plot(
        lambda page: draw_errors(page.subplots(), main, population),
        say("Each estimator's error, with one Monte Carlo standard error on either side"),
    )
    others = [group for group in view.by_quantity(study) if group != main]
    return Section(
        say("Simulation study"),
        _answer(study),
        [view.findings_table(study, main, full_name), view.legend(study, full_name), errors],
        [
            *view.design_blocks(study),
            *(view.findings_table(study, one, full_name) for one in others),
        ],
        study.warnings,
        [_METHOD],
        ["dominguez1995"],
    )
