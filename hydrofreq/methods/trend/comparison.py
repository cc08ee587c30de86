"""One station's fitted models set against each other: which is best, and which carry weight."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.distributions.likelihood import aicc
from hydrofreq.methods.trend.model import evidence
from hydrofreq.methods.trend.model.curves import FORMS, SHAPE
from hydrofreq.methods.trend.model.evidence import FormTest
from hydrofreq.methods.trend.model.likelihood import Models, fit_models
from hydrofreq.methods.trend.sample import Sample
from hydrofreq.methods.trend.settings import TrendSettings

CHANGING = tuple(form for form in FORMS if form != "stationary")
RULED_OUT = 6.0
"""A distribution whose AICc is this far behind has a twentieth of the best one's support."""
_LEAST_WEIGHT = 0.002


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """The arrays run along `kinds`, and are NaN where a model has no fit."""

    sample: Sample
    kinds: Sequence[tuple[str, str]]
    models: Models
    log_likelihood: Array

    @cached_property
    def parameters(self) -> Array:
        return self.models.free.sum(axis=1)

    @cached_property
    def aicc(self) -> Array:
        return aicc(self.log_likelihood, len(self.sample.values), self.parameters)

    @cached_property
    def deviance(self) -> Array:
        """From the stationary form of the same distribution."""
        stationary = np.repeat(self.log_likelihood[:: len(FORMS)], len(FORMS))
        return np.maximum(2 * (self.log_likelihood - stationary), 0.0)

    def reason(self, row: int) -> str | None:
        if not np.isnan(self.log_likelihood[row]):
            return None
        if self.kinds[row][1] == "proportional" and self.sample.values.min() < 0:
            return say("a proportional change has no meaning for negative values")
        return say("the likelihood has no maximum")

    def objection(self, row: int) -> str | None:
        heavy = self.models.points[row, SHAPE] >= 1
        return say("its tail is so heavy that it has no mean") if heavy else None

    def _scores(self, forms: Collection[str]) -> Array:
        allowed = np.array([form in forms for _, form in self.kinds])
        return np.where(allowed & (self.models.points[:, SHAPE] < 1), self.aicc, np.inf)

    def best(self, forms: Collection[str]) -> int | None:
        """The row with the lowest AICc among these forms, of those that may be selected."""
        scores = self._scores(forms)
        return int(scores.argmin()) if np.isfinite(scores.min()) else None

    def require(self, form: str) -> int:
        if (row := self.best([form])) is not None:
            return row
        row = [kind for _, kind in self.kinds].index(form)
        raise InputError(
            say(
                "{record}: no {form} fit can be used, as {why}; try another [[--dist]] or "
                "[[--model]]",
                record=self.sample.record.label,
                form=form,
                why=self.reason(row) or self.objection(row),
            )
        )

    @cached_property
    def tests(self) -> dict[str, FormTest]:
        """Each changing form's best fit against the best stationary one, whatever their families.

        A shape parameter is charged 2, as by AIC. Within one family, a light tail whose scale
        swells to meet one large flood would pass for change.
        """
        charged = 2 * (self.log_likelihood - self.models.free[:, SHAPE])
        # A family with no stationary fit would credit change with what is due to its shape.
        usable = np.where(np.isnan(self.deviance), -np.inf, charged)
        stationary, *best = usable.reshape(-1, len(FORMS)).max(axis=0).tolist()
        return {
            form: FormTest(max(0.0, value - stationary), len(FORMS[form]))
            for form, value in zip(CHANGING, best, strict=True)
            if value > -np.inf
        }

    @property
    def p_value(self) -> float:
        return evidence.p_of_change(list(self.tests.values()), len(self.sample.values))

    def alone(self, row: int) -> Array:
        """The weights of limits that assume one model."""
        return np.eye(len(self.kinds))[[row]]

    def weights(self, row: int, forms: Collection[str]) -> Array:
        """Akaike weights of these forms, in a row for each distribution that is not ruled out.

        Gumbel's is the GEV with its shape known, and is left to that one where it can be. The last
        row is the model `row` alone, so that no estimate lies at the edge of its own limits.
        """
        scores = self._scores(forms).reshape(-1, len(FORMS))
        best = scores.min(axis=1)
        kept = best <= best.min() + RULED_OUT
        shaped = kept & [family != "gumbel" for family, _ in self.kinds[:: len(FORMS)]]
        rows = []
        for family in np.flatnonzero(shaped if shaped.any() else kept):
            weights = np.zeros_like(scores)
            weights[family] = np.exp((best[family] - scores[family]) / 2)
            weights[weights < _LEAST_WEIGHT] = 0
            rows.append(weights.ravel() / weights.sum())
        return np.vstack([*rows, self.alone(row)])


def compare(samples: Sequence[Sample], settings: TrendSettings) -> list[ModelComparison]:
    """Fit every model to samples of one length."""
    kinds = settings.kinds
    values, x = np.array([one.values for one in samples]), np.array([one.x for one in samples])
    models = fit_models(-values if settings.minima else values, x, kinds)
    negative = np.repeat(values.min(axis=1, keepdims=True) < 0, len(kinds), axis=0)
    models = models.moved_to(np.where(negative & models.proportional, np.nan, models.points))
    log_likelihood = models.log_likelihood()
    parts = (slice(first, first + len(kinds)) for first in range(0, len(models), len(kinds)))
    return [
        ModelComparison(sample, kinds, models.take(part), log_likelihood[part])
        for sample, part in zip(samples, parts, strict=True)
    ]
