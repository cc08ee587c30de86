"""The binary formats that need the extra `formats`: telling them, and Parquet as a DataFrame."""

from __future__ import annotations

import importlib
import io
from typing import TYPE_CHECKING, Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.extras import how_to_install
from hydrofreq.core.messages import say
from hydrofreq.readers.source.limits import check_limit

if TYPE_CHECKING:
    import pandas as pd

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")


def is_netcdf(data: bytes) -> bool:
    return data.startswith(_NETCDF)


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\x00" in data[:200])


def load_extra(module: str, path: str, format_name: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            say(
                "{path} is a {format} file, which needs the extra `formats`. {advice}",
                advice=how_to_install("formats"),
                path=path,
                format=format_name,
            )
        ) from None


def parquet_frame(data: bytes, path: str) -> pd.DataFrame:
    """The columns of plain values, with the index of the frame that was saved."""
    parquet = load_extra("pyarrow.parquet", path, "Parquet")
    # Importing this teaches Arrow pandas's own types, such as periods.
    importlib.import_module("pandas.core.arrays.arrow.extension_types")
    try:
        return _within_limits(parquet, data, path).to_pandas(
            date_as_object=False, use_threads=False, split_blocks=True
        )
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Arrow's errors have no common class that covers them all.
        raise InputError(
            say(
                "{path} cannot be read as Parquet ({reason}). Save it again, or as CSV.",
                path=path,
                reason=" ".join(str(error).split())[:200],
            )
        ) from None


def _within_limits(parquet: Any, data: bytes, path: str) -> Any:
    import pyarrow as arrow

    file = parquet.ParquetFile(io.BytesIO(data))
    size, schema = file.metadata, file.schema_arrow
    check_limit(path, "rows", size.num_rows)
    check_limit(path, "columns", size.num_columns)
    check_limit(path, "cells", size.num_rows * size.num_columns)
    groups = [size.row_group(i) for i in range(size.num_row_groups)]
    check_limit(path, "bytes when unpacked", sum(group.total_byte_size for group in groups))
    chunks = [group.column(i) for group in groups for i in range(size.num_columns)]
    # A long text that is stored once may stand in every row. As a dictionary it is measured
    # without being spelt out; text that is stored by its differences is taken in small batches.
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    deltas = {chunk.path_in_schema for chunk in chunks if "DELTA" in str(chunk.encodings)} & texts
    plain = [
        field.name
        for field in schema
        if not (arrow.types.is_nested(field.type) or "binary" in str(field.type))
    ]
    coded = [name for name in plain if name in texts - deltas]
    file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=coded, pre_buffer=False)
    batches, unpacked = [], 0
    for batch in file.iter_batches(500 if deltas else 500_000, columns=plain, use_threads=False):
        unpacked += sum(map(_spelt_out_size, batch.columns))
        check_limit(path, "bytes when unpacked", unpacked)
        batches.append(batch)
    if not batches:
        raise InputError(say("{path} has a header but no values under it.", path=path))
    return arrow.Table.from_batches(batches).replace_schema_metadata(schema.metadata)


def _spelt_out_size(column: Any) -> int:
    import pyarrow as arrow
    from pyarrow import compute

    if arrow.types.is_dictionary(column.type) and "string" in str(column.type.value_type):
        return compute.binary_length(column.dictionary).take(column.indices).sum().as_py() or 0
    return int(column.nbytes)


def frame_text(frame: pd.DataFrame) -> str:
    """With tabs between its cells, and times by the gauge's own clock, for an agency's reader."""
    import pandas as pd

    index = frame.index
    counts_rows = isinstance(index, pd.RangeIndex) and not (index.name or index.start)
    if not counts_rows:
        frame = frame.reset_index(names=[name or "" for name in index.names], allow_duplicates=True)
    local = {name: frame[name].dt.tz_localize(None) for name in frame.select_dtypes("datetimetz")}
    return str(frame.assign(**local).to_csv(sep="\t", index=False, lineterminator="\n"))
