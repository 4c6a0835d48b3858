"""Values by time and site go to the native part a slice at a time, which keeps two bits of each."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _labelled, _native
from ._cells import DIALECT, array, cells, csv, named_columns
from ._errors import InputError
from ._options import Texts, listed, text

# The values in a slice. This bounds every copy.
_SLICE = 1 << 18
_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_TIME_HEADINGS = ("time", "date", "datetime", "timestamp", "valid_time")


class Judge(NamedTuple):
    """What the native part needs to judge values, wherever they are."""

    options: Texts
    sites: _native.SiteList | None
    packing: _labelled.Packing | None = None


def read(
    data: Any,
    times: Any,
    names: Iterable[Any] | None,
    options: Texts,
    site_list: Callable[[dict[str, Any]], _native.SiteList | None],
) -> tuple[_native.Record, _native.SiteList | None]:
    """`site_list` makes the list of sites, given a DataArray's coordinates along them."""
    time, site = (_one(options, key) for key in ("time_column", "site_column"))
    variable = _one(options, "value_column")
    ignored = options.pop("ignore_column", [])
    data = named_columns(data)
    if hasattr(data, "data_vars"):
        data, variable = _labelled.variable(data, variable), None
    is_long = getattr(getattr(data, "index", None), "nlevels", 1) > 1 or "site" in getattr(
        data, "columns", ()
    )
    is_long = is_long or isinstance(data, Mapping) and "site" in data
    if is_long or (variable if hasattr(data, "dims") else site):
        raise InputError("give times by sites; pivot or unstack makes that of the long form")
    if hasattr(data, "dims"):
        if times is not None or names is not None or ignored:
            raise InputError("a DataArray takes its times and sites from its coordinates")
        return _of_data_array(_labelled.arrange(data, time, site), options, site_list)
    columns, index = _columns(data)
    if times is None:
        times = _take_times(columns, time, index)
    for heading in set(ignored).difference(name for name, _ in columns):
        raise InputError(f'ignore_column: there is no column "{heading}"')
    columns = [column for column in columns if column[0] not in ignored]
    sites = _sites([name for name, _ in columns] if names is None else listed(names))
    if len(sites) != len(columns):
        raise InputError(f"names: expected {len(columns)} values, found {len(sites)}")
    seconds = _seconds(times)
    for name, (_, values) in zip(sites, columns, strict=True):
        if np.ndim(values) != 1 or len(values) != len(seconds):
            raise InputError(
                f'site "{name}" does not have one value for each of {len(seconds)} times'
            )
    judge = Judge(options, site_list({}))
    has_headings = names is None and (index is not None or isinstance(data, Mapping))
    if variable or has_headings and not _are_sites(sites, judge):
        chosen = {"value_column": [variable]} if variable else {}
        rows = zip(*(cells(values) for _, values in columns), strict=True)
        stamps = np.datetime_as_string(seconds.view("M8[s]"))
        lines = ([stamp, *row] for stamp, row in zip(stamps, rows, strict=True))
        return _of_text(sites, lines, options | chosen, judge.sites), judge.sites
    # A block has one width, and a float32 beside a float64 must keep its own.
    pairs = zip(sites, (values for _, values in columns), strict=True)
    runs = [dict(run) for _, run in groupby(pairs, lambda pair: _width(pair[1].dtype))]
    blocks = [_of_columns(run, seconds, judge) for run in runs]
    return _native.join(blocks, options, judge.sites), judge.sites


def _are_sites(headings: list[str], judge: Judge) -> bool:
    """Whether a file with these headings would have a site in every column.

    If not, the frame has variables or flags, and is read as that file.
    """
    direction = "clear_from" if "clear_from" in judge.options else "blocked_from"
    rows = [[f"2000-01-1{value}", *[value] * len(headings)] for value in "01"]
    options = {direction: ["1"], "exclude": judge.options.get("exclude", [])}
    found = _of_text(headings, rows, options, judge.sites).sites
    return len(found) == len(headings) and all(
        site in heading for site, heading in zip(found, headings, strict=True)
    )


def _of_text(
    headings: list[str], rows: Iterable[list[str]], options: Texts, sites: _native.SiteList | None
) -> _native.Record:
    content = csv([["time (UTC)", *headings]]) + csv(rows)
    try:
        return _native.read_text(content, options | DIALECT | {"time_column": ["#1"]}, sites)
    except InputError as error:
        cause = re.sub(r"^line 1(, |: )", "", str(error))
        cause = re.sub(r"\bline (\d+)", lambda found: f"sample {int(found[1]) - 1}", cause)
        raise InputError(re.sub(r'column \d+ \((".*?")\)', r"column \1", cause)) from None


def _one(options: Texts, key: str) -> str | None:
    if len(values := options.pop(key, [""])) != 1:
        raise InputError(f"{key}: give one value, not {len(values)}")
    return values[0] or None


def _columns(data: Any) -> tuple[list[tuple[str, Any]], Any]:
    """Views of the columns, and the index if there is one."""
    if hasattr(data, "to_frame"):
        data = data.to_frame(data.name or "S1")
    if hasattr(data, "iloc"):
        return [(text(name), _plain(values)) for name, values in data.items()], data.index
    if isinstance(data, Mapping):
        series = [values.index for values in data.values() if hasattr(values, "iloc")]
        if not all(index.equals(series[0]) for index in series):
            raise InputError("the Series have different times; join them in a DataFrame")
        columns = [(text(name), _plain(values)) for name, values in data.items()]
        return columns, series[0] if series else None
    rows = _plain(data)
    if rows.ndim != 2:
        raise InputError(
            "give a DataFrame, a DataArray, a mapping of columns, or an array of times by sites; "
            "for a file, use read_record"
        )
    return [(f"S{at + 1}", values) for at, values in enumerate(rows.T)], None


def _plain(values: Any) -> Any:
    """An array that slices by position, with no copy."""
    if hasattr(values, "iloc"):
        return values.to_numpy() if isinstance(values.dtype, np.dtype) else values.array
    return values if isinstance(values, np.ndarray) else array(values)


def _take_times(columns: list[tuple[str, Any]], heading: str | None, index: Any) -> Any:
    """The index, or else the column of times, which is then no site."""
    if not heading and any(name == "valid_time" for name, _ in columns):
        # Beside it, `time` is when a forecast was made.
        heading = "valid_time"
        columns[:] = [column for column in columns if column[0] not in ("time", "step")]
    if index is not None and (index.name == heading if heading else index.dtype.kind not in "iuf"):
        return index
    for at, (name, values) in enumerate(columns):
        is_timed = values.dtype.kind == "M" or name.lower() in _TIME_HEADINGS
        if name == heading if heading else is_timed:
            return columns.pop(at)[1]
    if heading:
        raise InputError(f'time_column: there is no column "{heading}"')
    raise InputError("the samples have no times; give an index of times, time_column or times")


def _sites(names: Iterable[Any]) -> list[str]:
    sites = [text(name) for name in names]
    for name, count in Counter(sites).items():
        if count > 1:
            raise InputError(f'site "{name}" is repeated; give each site a name of its own')
    if not sites:
        raise InputError("there are no sites")
    return sites


def _seconds(times: Any) -> NDArray[np.int64]:
    """Seconds since 1970 began in UTC. A time without a zone is in UTC."""
    times = times.array if hasattr(times, "iloc") else times
    if hasattr(times, "to_timestamp"):
        times = times.to_timestamp()
    if getattr(times, "tz", None) is not None:
        times = times.tz_convert(None)
    moments = array(times)
    if moments.ndim != 1:
        raise InputError("times: give one time for each sample")
    if moments.dtype.kind != "M":
        moments = np.array([_moment(at, time) for at, time in enumerate(moments)], "M8[us]")
    if np.isnat(moments).any():
        raise InputError(f"sample {np.isnat(moments).argmax() + 1} has no time (NaT)")
    whole = moments.astype("M8[s]")
    # Times that were stored as floats fall a hair short of their second.
    late = moments - whole >= np.timedelta64(500, "ms")
    return np.asarray(whole.view(np.int64) + late, np.int64)


def _moment(at: int, time: Any) -> datetime | np.datetime64:
    if isinstance(time, np.datetime64):
        return time
    if getattr(time, "calendar", "standard") not in _CALENDARS:
        raise InputError(
            f'the times have the calendar "{time.calendar}", which is not the standard one; '
            "convert them, as xarray's convert_calendar does"
        )
    try:
        if isinstance(time, int | float | np.number):
            raise TypeError
        moment = datetime.fromisoformat(text(time))
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f'sample {at + 1}: "{text(time)}" is not a time; give datetimes, or text in ISO 8601'
        ) from None


def _width(dtype: Any) -> np.dtype[Any]:
    """The narrower float that holds these values."""
    dtype = getattr(dtype, "numpy_dtype", dtype)
    is_narrow = dtype.kind in "fiub" and dtype.itemsize <= (4 if dtype.kind == "f" else 2)
    return np.dtype(np.float32 if is_narrow else np.float64)


def _numbers(part: Any, width: np.dtype[Any], site: str) -> NDArray[Any]:
    values = array(part)
    if values.dtype.kind in "iub" or values.dtype.kind == "f" and values.dtype.itemsize > 2:
        return values.astype(width, copy=False)
    # By way of text, each of mixed or short floats keeps its own decimal.
    return np.array([_number(value, site) for value in values.flat], width).reshape(values.shape)


def _number(value: Any, site: str) -> float:
    shown = text(value)
    try:
        return float({"None": "nan", "<NA>": "nan", "True": "1", "False": "0"}.get(shown, shown))
    except ValueError:
        raise InputError(f'site "{site}": "{shown}" is not a number') from None


def _block(
    rows: Callable[[slice], NDArray[Any]],
    width: np.dtype[Any],
    sites: list[str],
    seconds: NDArray[np.int64],
    judge: Judge,
) -> _native.Block:
    def slices() -> Iterator[bytes]:
        step = max(_SLICE // len(sites), 1)
        for start in range(0, len(seconds), step):
            values = rows(slice(start, start + step))
            yield (judge.packing.undo(values) if judge.packing else values).tobytes()

    is_narrow = width == np.float32 and not judge.packing
    return _native.judge(sites, seconds.tobytes(), slices(), is_narrow, judge.options, judge.sites)


def _of_columns(columns: dict[str, Any], seconds: NDArray[np.int64], judge: Judge) -> _native.Block:
    width = _width(next(iter(columns.values())).dtype)

    def rows(span: slice) -> NDArray[Any]:
        return np.array([_numbers(own[span], width, site) for site, own in columns.items()]).T

    return _block(rows, width, list(columns), seconds, judge)


def _of_matrix(
    values: Any, sites: list[str], seconds: NDArray[np.int64], judge: Judge
) -> _native.Block:
    """`values` is an array, or one that loads each slice when it is asked for."""
    width = _width(values.dtype)
    if values.dtype.kind not in "fiub":
        return _of_columns(dict(zip(sites, array(values).T, strict=True)), seconds, judge)
    return _block(lambda span: _numbers(values[span], width, ""), width, sites, seconds, judge)


def _of_data_array(
    found: _labelled.Labelled,
    options: Texts,
    site_list: Callable[[dict[str, Any]], _native.SiteList | None],
) -> tuple[_native.Record, _native.SiteList | None]:
    data, sites, seconds = found.data, _sites(found.names), _seconds(found.times)
    listing = site_list({"site": sites} | found.beside)
    judge = Judge(options | found.described, listing, found.packing)
    if data.chunks is None:
        blocks = [_of_matrix(data.variable, sites, seconds, judge)]
    else:
        blocks = _of_chunks(data.data, sites, seconds, judge)
    return _native.join(blocks, judge.options, listing), listing


def _of_chunks(
    values: Any, sites: list[str], seconds: NDArray[np.int64], judge: Judge
) -> list[_native.Block]:
    """Each chunk is reduced where Dask holds it, and only its bits come back."""
    from dask.base import compute
    from dask.delayed import delayed

    rows, columns = (np.cumsum([0, *sizes]) for sizes in values.chunks)
    tasks = [
        delayed(_of_matrix)(
            chunk, sites[columns[j] : columns[j + 1]], seconds[rows[i] : rows[i + 1]], judge
        )
        for (i, j), chunk in np.ndenumerate(values.to_delayed())
        if columns[j] < columns[j + 1]
    ]
    return list(compute(*tasks))
