"""The binary formats that need the extra `formats`: telling them, and Parquet as text."""

from __future__ import annotations

import importlib
import io
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.source.limits import check_limit

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_UNNAMED_INDEX = "__index_level_"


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
                "{path} is a {format} file, which needs the extra `formats`. In the project's "
                "folder, run: pip install '.[formats]'",
                path=path,
                format=format_name,
            )
        ) from None


def parquet_text(data: bytes, path: str) -> str:
    """The table with tabs between its cells, and a data frame's index in front."""
    parquet = load_extra("pyarrow.parquet", path, "Parquet")
    try:
        return _written(parquet.ParquetFile(io.BytesIO(data)), path)
    except InputError:
        raise
    except Exception as error:  # Arrow's errors have no common class that covers them all.
        raise InputError(
            say(
                "{path} cannot be read as Parquet ({reason}). Save it again, or as CSV.",
                path=path,
                reason=" ".join(str(error).split())[:200],
            )
        ) from None


def _written(file: Any, path: str) -> str:
    import pyarrow as arrow
    from pyarrow import csv

    size, schema = file.metadata, file.schema_arrow
    check_limit(path, "rows", size.num_rows)
    check_limit(path, "columns", size.num_columns)
    check_limit(path, "cells", size.num_rows * size.num_columns)
    groups = (size.row_group(i).total_byte_size for i in range(size.num_row_groups))
    check_limit(path, "bytes when unpacked", sum(groups))
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    plain = [
        i
        for i, kind in enumerate(schema.types)
        if not (arrow.types.is_nested(kind) or arrow.types.is_binary(kind))
    ]
    plain.sort(key=lambda i: schema.names[i] not in index)
    names = [
        "" if name.startswith(_UNNAMED_INDEX) else name for name in (schema.names[i] for i in plain)
    ]
    # A frame indexed by consecutive years keeps them only in its description.
    counted = next((i for i in index if isinstance(i, dict) and (i["name"] or i["start"])), None)
    if counted:
        names.insert(0, str(counted["name"] or ""))
    text, done = io.BytesIO(), 0
    for batch in file.iter_batches(20_000, use_threads=False):
        columns = [_as_written(batch.column(i)) for i in plain]
        if counted:
            rows = range(done, done + batch.num_rows)
            columns.insert(0, arrow.array([counted["start"] + counted["step"] * i for i in rows]))
        options = csv.WriteOptions(include_header=not done, delimiter="\t")
        csv.write_csv(arrow.table(columns, names), text, options)
        done += batch.num_rows
        check_limit(path, "bytes when unpacked", text.tell())
    return text.getvalue().decode("utf-8", "replace")


def _as_written(column: Any) -> Any:
    """Times to the second and by the gauge's own clock, and categories by name."""
    import pyarrow as arrow

    if arrow.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if arrow.types.is_timestamp(column.type):
        # Through pandas, as older versions of Arrow know no zone that is a bare offset.
        local = arrow.array(column.to_pandas().dt.tz_localize(None)) if column.type.tz else column
        return local.cast(arrow.timestamp("s"), safe=False)
    return column
