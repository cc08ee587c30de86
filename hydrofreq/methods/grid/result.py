"""The fits of an array, and the summary of a grid that was written to a file."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import Notice
from hydrofreq.core.rows import Row, finite, whole_if_so
from hydrofreq.methods.grid.field import Field
from hydrofreq.methods.grid.model import FLOW_PERIOD, curve_names, unpacked
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.methods.grid.status import CellTotals, Status
from hydrofreq.methods.grid.warnings import about_cells
from hydrofreq.methods.result import Result
from hydrofreq.render.data import plain

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class CellsResult(Result):
    """What is said of many cells as a whole."""

    settings: GridSettings
    field: Field

    @property
    @abstractmethod
    def totals(self) -> CellTotals: ...

    @property
    def distribution(self) -> str:
        return self.settings.distribution

    @property
    def method(self) -> str:
        return self.settings.method

    @property
    def return_periods(self) -> tuple[float, ...]:
        return self.settings.return_periods

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        return (*self.field.warnings, *about_cells(self.totals, self.return_periods))

    def range_rows(self) -> list[Row]:
        """For each return period, the least, mean and greatest estimate over the cells."""
        totals = self.totals
        ranges = zip(self.return_periods, totals.least, totals.mean, totals.most, strict=True)
        return [
            {"return_period": whole_if_so(period), "aep": 1 / period}
            | dict(zip(("least", "mean", "greatest"), map(finite, figures), strict=True))
            for period, *figures in ranges
        ]

    def flow_rows(self) -> list[Row]:
        """For each flow that was given, its shortest and longest return period in any cell."""
        return [
            {"flow": flow, "least": finite(least), "greatest": finite(most)}
            for flow, least, most in zip(
                self.settings.flows, *self.totals.flow_periods, strict=True
            )
        ]

    def to_dict(self) -> Row:
        totals = self.totals
        return self.field.to_dict() | {
            "distribution": self.distribution,
            "method": self.method,
            "interval": {"method": self.settings.limits, "level": self.settings.level},
            "cells": totals.cells,
            "statuses": {status.name.lower(): totals.statuses[status] for status in Status},
            "ranges": self.range_rows(),
            "warnings": [notice.to_dict() for notice in self.warnings],
            "flows": self.flow_rows(),
        }


@dataclass(frozen=True, eq=False, repr=False)
class ArrayFit(CellsResult):
    """One fit for every series of an array.

    `estimate`, `lower` and `upper` have the array's other axes, then one of `return_periods`.
    `n`, `status`, `doubts` and each of `parameters` have the other axes alone. Where `status` is
    not 0 the figures are NaN, and `status_names[status]` says why.
    """

    _table: Any
    status_names = tuple(status.name.lower() for status in Status)

    @cached_property
    def _arrays(self) -> dict[str, Array]:
        return unpacked(self._table, self.settings)

    @cached_property
    def _computed(self) -> dict[str, Array]:
        """The same, once Dask has done its work."""
        known = isinstance(self._table, np.ndarray)
        return self._arrays if known else unpacked(np.asarray(self._table), self.settings)

    @property
    def estimate(self) -> Array:
        return self._arrays["estimate"]

    @property
    def lower(self) -> Array:
        return self._arrays["lower"]

    @property
    def upper(self) -> Array:
        return self._arrays["upper"]

    @property
    def predictive(self) -> Array | None:
        """The expected-probability values, which only a Bayesian fit has."""
        return self._arrays.get("predictive")

    @property
    def flow_return_period(self) -> Array | None:
        """That of `flows` in each cell, with a last axis if several were given."""
        return self._arrays.get(FLOW_PERIOD)

    @property
    def parameters(self) -> dict[str, Array]:
        return {name: self._arrays[f"parameter_{name}"] for name in self.settings.parameter_names}

    @property
    def n(self) -> Array:
        return self._arrays["n"]

    @property
    def status(self) -> Array:
        return self._arrays["status"]

    @property
    def doubts(self) -> Array:
        return self._arrays["doubts"]

    @cached_property
    def totals(self) -> CellTotals:
        return CellTotals.of(self._computed)

    def to_dict(self) -> Row:
        return super().to_dict() | plain(self._computed)

    def to_frame(self) -> pd.DataFrame:
        """A row for each cell and return period. Cells are numbered as `ravel` orders them."""
        import pandas as pd

        cells, periods = self.totals.cells, len(self.return_periods)
        curves, columns = curve_names(self.settings), dict(self._computed)
        if len(flows := self.settings.flows) > 1:
            each = np.moveaxis(columns.pop(FLOW_PERIOD), -1, 0)
            columns |= {
                f"{FLOW_PERIOD}_{flow:g}": one for flow, one in zip(flows, each, strict=True)
            }
        frame = pd.DataFrame(
            {
                "cell": np.repeat(np.arange(cells), periods),
                "return_period": np.tile(self.return_periods, cells),
            }
            | {
                name: np.repeat(values.ravel(), 1 if name in curves else periods)
                for name, values in columns.items()
            }
        )
        return frame.assign(status=pd.Categorical.from_codes(frame["status"], self.status_names))

    def design_frame(self) -> pd.DataFrame:
        return self.to_frame()[["cell", "return_period", *curve_names(self.settings), "status"]]


@dataclass(frozen=True, eq=False, repr=False)
class GridFit(CellsResult):
    """The summary of a grid's fits, which are in the file `output`."""

    _totals: CellTotals
    shape: Mapping[str, int]
    inputs: tuple[Path, ...]
    output: Path

    @property
    def totals(self) -> CellTotals:
        return self._totals

    def to_dict(self) -> Row:
        files = {"inputs": [str(path) for path in self.inputs], "output": str(self.output)}
        return files | {"dimensions": dict(self.shape)} | super().to_dict()
