"""What a user can ask of the fits to counts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, Settings, between, option_field
from hydrofreq.distributions.counts.families import FAMILIES
from hydrofreq.methods.counts.model.estimators import METHODS


def _chosen(asked: tuple[str, ...], choices: Iterable[str]) -> list[str]:
    return [name for name in choices if name in asked or "all" in asked or not asked]


@dataclass(frozen=True)
class CountSettings(Settings):
    distributions: tuple[str, ...] = option_field(
        Option(
            "--dist",
            f"Distribution; repeatable. By default, all of: {', '.join(FAMILIES)}.",
            metavar="NAME",
            choices=(*FAMILIES, "all"),
            completions=FAMILIES,
            common=True,
            commas=True,
        )
    )
    methods: tuple[str, ...] = option_field(
        Option(
            "--method",
            "Moments or maximum likelihood. By default, both.",
            metavar="mom|ml",
            common=True,
            choices=(*METHODS, "all"),
            commas=True,
        )
    )
    trials: int | None = option_field(
        Option(
            "--trials",
            "The binomial's m, if known. Otherwise it is estimated.",
            between(1, 10**9),
            metavar="M",
            common=True,
        )
    )

    def __post_init__(self) -> None:
        kinds = {FAMILIES[name].kind for name, _ in self.candidates}
        if self.trials is not None and "binomial" not in kinds:
            raise OptionError(
                say("[[--trials]] is the binomial's m; add [[--dist binomial]], or leave it out")
            )

    @property
    def candidates(self) -> list[tuple[str, str]]:
        """Each (distribution, method) to fit."""
        methods = _chosen(self.methods, METHODS)
        return [(name, way) for name in _chosen(self.distributions, FAMILIES) for way in methods]
