"""One fit for every cell of an array, or of NetCDF and Zarr files."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterable
from typing import Any

from hydrofreq.api.keywords import Names, Numbers, Path, documented
from hydrofreq.core import defaults
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import refuse, settings_from
from hydrofreq.core.workers import Workers
from hydrofreq.methods.grid.analysis import analyse_array, check_axis
from hydrofreq.methods.grid.files import analyse_files
from hydrofreq.methods.grid.labelled import analyse_labelled
from hydrofreq.methods.grid.result import GridFit
from hydrofreq.methods.grid.settings import GridSettings, Selection
from hydrofreq.readers.options import ReadOptions


@documented(GridSettings, Selection, ReadOptions, Workers)
def fit_array(
    values: Any,
    axis: int = -1,
    *,
    dim: Names | None = None,
    dist: str | None = None,
    method: str | None = None,
    select: str | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | Names | None = None,
    level: float = defaults.LEVEL,
    interval: str = "auto",
    seed: int = defaults.SEED,
    minima: bool = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    shape_prior: tuple[float, float] | str | None = None,
    flows: Any = None,
    unit: str | None = None,
    quantity: str | None = None,
    year_start: int | None = None,
    min_coverage: float = 0.9,
    duration: str | None = None,
    season: str | None = None,
    years: Names | None = None,
    exclude: Names | Numbers | None = None,
    rain_values: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Any:
    """Design values with confidence limits for every series of an array.

    `values` holds annual extremes along `axis`, with NaN or a mask where a year is missing, and
    the result is an `ArrayFit`. An xarray DataArray takes `dim` and gives a Dataset; it may hold
    daily or sub-daily values with their dates. An input that Dask backs stays lazy. Unless another
    fit is named, it is the GEV by L-moments. `flows` may be an array with a value for each cell.
    `rain_values` is what other functions call `values`.

    >>> import hydrofreq
    >>> peaks = [[310, 480, 275, 620, 390, 350, 905, 440], [0, 0, 0, 0, 0, 0, 0, 0]]
    >>> result = hydrofreq.fit_array(peaks, return_periods=[10, 50])
    >>> result.estimate.round().tolist()
    [[720.0, 1220.0], [nan, nan]]
    >>> [result.status_names[code] for code in result.status]
    ['ok', 'dry']
    """
    given = locals() | {"values": rain_values}
    by_cell = flows if getattr(flows, "ndim", 0) else None
    if by_cell is not None:
        given["flows"] = [str(getattr(flows, "name", None) or "flow")]
    elif hasattr(flows, "item"):
        given["flows"] = flows.item()
    settings, workers = settings_from(GridSettings, given), settings_from(Workers, given)
    reading = settings_from(ReadOptions, given, minima=settings.minima)
    if hasattr(values, "data_vars"):
        names = joined(map(str, values.data_vars))
        raise InputError(say("this is a Dataset; give one of its variables: {names}", names=names))
    if not hasattr(values, "dims"):
        if dim is not None:
            refuse(["--dim"], say("only a DataArray has named dimensions"))
        return analyse_array(values, axis, settings, reading, workers, by_cell)
    dims = settings_from(Selection, given).dims
    if axis != -1:
        if dims:
            refuse(["--axis"], say("[[--dim]] names the axis"))
        check_axis(values, axis)
        dims = (values.dims[axis],)
    return analyse_labelled(values, dims, settings, reading, workers, by_cell)


@documented(GridSettings, Selection, ReadOptions, Workers)
def fit_grid(
    paths: Path | Iterable[Path],
    output: Path,
    *,
    variable: str | None = None,
    dim: Names | None = None,
    dist: str | None = None,
    method: str | None = None,
    select: str | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | Names | None = None,
    level: float = defaults.LEVEL,
    interval: str = "auto",
    seed: int = defaults.SEED,
    minima: bool = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    shape_prior: tuple[float, float] | str | None = None,
    flows: Any = None,
    unit: str | None = None,
    quantity: str | None = None,
    year_start: int | None = None,
    min_coverage: float = 0.9,
    duration: str | None = None,
    season: str | None = None,
    years: Names | None = None,
    exclude: Names | Numbers | None = None,
    values: str | None = None,
    gis: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> GridFit:
    """Fit every cell of NetCDF files or Zarr stores, and write `output`, a .nc or a .zarr.

    Several files are stretches of time of one field. The result is a summary; `plot` maps it.

    >>> import hydrofreq, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = hydrofreq.fit_grid("examples/rain.nc", f"{folder}/design.nc")
    >>> result.to_dict()["statuses"]["ok"]
    253
    """
    settings, workers = settings_from(GridSettings, locals()), settings_from(Workers, locals())
    reading = settings_from(ReadOptions, locals(), minima=settings.minima)
    selection = settings_from(Selection, locals())
    named = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not named:
        raise InputError(say("no file is given; name one or more NetCDF files or Zarr stores"))
    files = [pathlib.Path(path) for path in named]
    return analyse_files(files, pathlib.Path(output), selection, settings, reading, workers)
