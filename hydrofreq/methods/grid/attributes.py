"""The variables of a grid's result, described by the CF conventions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydrofreq import __version__
from hydrofreq.core.errors import InputError
from hydrofreq.core.language import SOURCE_LANGUAGE, speaking
from hydrofreq.core.messages import Notice, say
from hydrofreq.methods.grid.field import Field
from hydrofreq.methods.grid.model import FLOW_PERIOD
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.methods.grid.status import Doubt, Status
from hydrofreq.methods.grid.words import describe_method, describe_values

PERIOD, FLOW = "return_period", "flow"
Attributes = dict[str, Any]


def last_dimension(variable: str) -> str:
    """That along which a variable runs, if it has several values for a cell."""
    return FLOW if variable == FLOW_PERIOD else PERIOD


def own_coordinates(settings: GridSettings) -> dict[str, tuple[str, Any, Attributes]]:
    described = {"long_name": "return period", "units": "year"}
    coordinates = {PERIOD: (PERIOD, np.array(settings.return_periods), described)}
    if len(settings.flows) > 1:
        coordinates[FLOW] = FLOW, np.array(settings.flows), {"long_name": "given value"}
    return coordinates


def variable_attributes(field: Field, settings: GridSettings) -> dict[str, Attributes]:
    """These stay in English, as programs read them."""
    extreme = "minimum" if settings.minima else "maximum"
    unit = {"units": field.unit} if field.unit else {}
    subject = f"annual {extreme} {field.name or 'value'}"
    limits = unit | {"interval": settings.limits}
    if settings.limits != "none":
        limits |= {"confidence_level": settings.level}  # type: ignore[dict-item]
    fitted_to = f"the {subject}" + (", with its sign changed" if settings.reflected else "")
    variables: dict[str, Attributes] = {
        "estimate": unit
        | {
            "long_name": f"return level of {subject}",
            "distribution": settings.distribution,
            "method": settings.method,
            "ancillary_variables": "lower upper n status doubts",
        },
        "lower": {"long_name": "lower confidence limit of the return level"} | limits,
        "upper": {"long_name": "upper confidence limit of the return level"} | limits,
        "predictive": {"long_name": "expected-probability return level"} | unit,
        "n": {"long_name": "number of years with a value", "units": "1"},
        "status": {
            "long_name": "whether the cell has a fit, or why not",
            "flag_values": np.array(list(Status), np.int8),
            "flag_meanings": " ".join(status.name.lower() for status in Status),
        },
        "doubts": {
            "long_name": "reasons to look twice at the cell",
            "flag_masks": np.array(list(Doubt), np.int16),
            "flag_meanings": " ".join(str(doubt.name).lower() for doubt in Doubt),
        },
    }
    for name in settings.parameter_names:
        meaning = f"{name} of the {settings.distribution} fitted to {fitted_to}"
        variables[f"parameter_{name}"] = {"long_name": meaning}
    variables["parameter_p_zero"] = {"long_name": "share of years that are zero", "units": "1"}
    if settings.flows:
        given = ", ".join(flow if isinstance(flow, str) else f"{flow:g}" for flow in settings.flows)
        variables[FLOW_PERIOD] = {"long_name": f"return period of {given}", "units": "year"}
    return variables


def global_attributes(
    field: Field, settings: GridSettings, notices: Sequence[Notice]
) -> Attributes:
    with speaking(SOURCE_LANGUAGE):
        described = {
            "Conventions": "CF-1.8",
            "title": f"Return levels: {describe_method(settings)}",
            "source": f"hydrofreq {__version__}",
            "history": f"hydrofreq {__version__}: return levels of {field.name or 'an array'}",
            "comment": str(describe_values(field)),
            "warnings": "\n".join(f"{one.code}: {one.message}" for one in notices) or None,
        }
    used = {
        "distribution": settings.distribution,
        "method": settings.method,
        "interval": settings.limits,
        "confidence_level": None if settings.limits == "none" else settings.level,
        "seed": str(settings.seed),
        "extreme": "min" if settings.minima else "max",
        "lower_bound": settings.lower_bound,
        "upper_bound": settings.upper_bound,
        "shape_prior": settings.shape_prior and list(vars(settings.shape_prior).values()),
    }
    everything = described | used | field.to_dict()
    return {key: value for key, value in everything.items() if value is not None}


def check_free_names(taken: Any, field: Field, settings: GridSettings, where: str) -> None:
    """The input's coordinates go into the result, beside its variables."""
    for name in {*own_coordinates(settings), *variable_attributes(field, settings)}.intersection(
        taken
    ):
        raise InputError(
            say(
                "{where}: the result needs the name {name!r}, which a coordinate or a dimension "
                "has; rename that",
                where=where,
                name=name,
            )
        )
