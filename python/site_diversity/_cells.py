"""A frame of sites as CSV, so that the reader of files decides what its columns mean."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError
from ._options import Texts, listed, text

Read = TypeVar("Read")

DIALECT = {"header_line": ["1"], "delimiter": [","], "decimal": ["point"], "encoding": ["utf-8"]}
# A longer index is not taken for periods.
_MOST_PERIODS = 60
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def array(column: Any) -> NDArray[Any]:
    """A column in NumPy, at its own width, with NaN for what pandas or a mask calls missing."""
    plain = getattr(getattr(column, "dtype", None), "numpy_dtype", None)
    if plain is not None and plain.kind in "fiub":
        kind = plain if plain.kind == "f" else object
        return np.asarray(column.to_numpy(dtype=kind, na_value=np.nan))
    if isinstance(column, np.ma.MaskedArray):
        kind = column.dtype if column.dtype.kind == "f" else object
        return np.asarray(np.ma.filled(column.astype(kind), np.nan))
    if not isinstance(column, list | tuple):
        return np.asarray(column)
    # NumPy would drop the masks of rows, and widen a float32 among Python's floats.
    parts = [
        array(part) if isinstance(part, np.ndarray | list | tuple) else part for part in column
    ]
    return np.asarray([_unwrapped(part) for part in parts], dtype=object)


def _unwrapped(part: Any) -> Any:
    """An array as a list of NumPy's own numbers, which keep their width."""
    return (list(part) if part.ndim else part[()]) if isinstance(part, np.ndarray) else part


def named_columns(data: Any) -> Any:
    """A table of Polars or Arrow, or a structured array, as a mapping. Anything else as it is."""
    if hasattr(data, "iloc") or hasattr(data, "dims"):
        return data
    if hasattr(data, "collect"):
        raise InputError("a lazy frame has no values yet; give the result of its collect()")
    if hasattr(data, "column_names"):
        names, columns = data.column_names, [own.to_numpy(False) for own in data.columns]
    elif hasattr(data, "get_columns"):
        names, columns = data.columns, [own.to_numpy() for own in data.get_columns()]
    elif names := getattr(getattr(data, "dtype", None), "names", None):
        columns = [data[name] for name in names]
    else:
        return data
    if len(set(names)) < len(names):
        raise InputError("two columns have the same name")
    return dict(zip(names, columns, strict=True))


def csv(rows: Iterable[Iterable[str]]) -> bytes:
    return "".join(",".join(map(_field, row)) + "\n" for row in rows).encode()


def cells(column: Any) -> list[str]:
    values = array(column)
    if values.dtype.kind in "fiu":
        return ["" if cell == "nan" else cell for cell in values.astype(str).tolist()]
    return [_cell(value) for value in values]


def _cell(value: object) -> str:
    shown = text(value)
    return "" if shown in ("None", "nan", "NaN", "<NA>") and not isinstance(value, str) else shown


def _field(cell: str) -> str:
    cell = _CONTROL.sub(lambda found: f"\\u{{{ord(found[0]):x}}}", cell)
    return '"' + cell.replace('"', '""') + '"'


def _columns(data: Any, names: Iterable[Any] | None) -> tuple[list[tuple[str, Any]], bool]:
    """The headed columns, and whether the first is known to name the sites."""
    data = named_columns(data)
    if hasattr(data, "dims"):
        along = [dim for dim in data.dims if dim == "site"] or data.dims[:1]
        if data.ndim > 2:
            raise InputError(f"a table has the dimensions site and period, not {data.dims}")
        data = data.transpose(*along, ...)
        beside = {key: own for key, own in data.coords.items() if own.dims == data.dims[:1]}
        data = data.to_pandas()
        data = data.to_frame(data.name or "p1") if data.ndim == 1 else data
        data = data.assign(**{key: own.values for key, own in beside.items() if key != along[0]})
    if hasattr(data, "to_frame"):
        data = data.to_frame(data.name or "p1")
    if hasattr(data, "iloc"):
        columns = [(text(heading), column) for heading, column in data.items()]
        index = data.index
        if names is None and index.names == [None] and index.dtype.kind in "iu":
            # Row numbers give way to a column of names.
            has_names = columns and columns[0][1].dtype.kind in "OUS"
            return (columns if has_names else [("", index), *columns]), False
        if names is None:
            levels = enumerate(index.names)
            own = [(text(name or "site"), index.get_level_values(at)) for at, name in levels]
            return own + columns, True
    elif isinstance(data, Mapping):
        columns = [(text(heading), column) for heading, column in data.items()]
    else:
        rows = array(data)
        if rows.ndim != 2:
            raise InputError(
                "give a DataFrame, a mapping of columns, or rows of one length; for a file, "
                "use read_table"
            )
        columns = [(f"p{at + 1}", column) for at, column in enumerate(rows.T)]
        names = [f"S{at + 1}" for at in range(len(rows))] if names is None else names
    return (columns, False) if names is None else ([("site", listed(names)), *columns], True)


def _refuse_transposed(content: bytes, index: list[str], options: Texts) -> None:
    """Asks the reader which way it would take the table, if it were not told."""
    try:
        table = _native.Table(content, options | DIALECT)
    except InputError:
        return
    if table.sites != index and table.periods and set(table.periods) <= set(index):
        raise InputError('the index looks like periods; give sites_in="columns" or "rows"')


def read(
    reader: Callable[[bytes, Texts], Read],
    data: Any,
    options: Texts,
    names: Iterable[Any] | None = None,
) -> Read:
    """Reads `data` as a file, and words a refusal by site and column."""
    columns, is_named = _columns(data, names)
    for heading, column in columns:
        if array(column).ndim != 1 or len(column) != len(columns[0][1]):
            raise InputError(f'column "{heading}" does not have one value for each site')
    rows = list(zip(*([heading, *cells(column)] for heading, column in columns), strict=True))
    if len(rows) < 2:
        raise InputError("there are no sites")
    if not any(rows[1][1:]) and reader is _native.Table:
        # Without values, a first site such as "N" would pass for a row of units.
        rows[1] = (rows[1][0], *["NaN"] * (len(columns) - 1))
    by_rows = options.get("sites_in") != ["columns"]
    layout = {"sites_in": ["rows"], **({"site_column": ["#1"]} if is_named else {})}
    content = csv(rows)
    if reader is _native.Table and "sites_in" not in options and len(rows) <= _MOST_PERIODS:
        _refuse_transposed(content, [row[0] for row in rows[1:]], options)
    try:
        return reader(content, layout | options | DIALECT)
    except InputError as error:
        cause = re.sub(r"^line \d+(, column \d+( \(.*?\))?)?: ", "", str(error))
        cause = re.sub(r"\bline (\d+)", lambda found: f"row {int(found[1]) - 1}", cause)
        cause = cause.replace("the cell is empty", "the value is missing (NaN)")
        if error.line and error.column and error.column <= len(columns):
            row, column = error.line - 1, error.column - 1
            site, heading = rows[row][0], rows[0][column]
            site, heading = (site, heading) if by_rows else (heading, site)
            row, column = (row, column) if by_rows else (column, row)
            place = [f'site "{site}"' if site else f"row {row}"] if row else []
            place += [f'column "{heading}"'] if column else []
            cause = f"{', '.join(place)}: {cause}" if place else cause
        raise InputError(cause) from None
