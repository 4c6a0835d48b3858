"""The keywords, and their way to the native part: as text, which keeps every decimal exact."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from ._errors import InputError
from ._progress import Progress
from ._rules import Checks, Linear, Number

Names: TypeAlias = str | int | Iterable[Any]
Target: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]
Counts: TypeAlias = Mapping[str, int] | tuple[int, str] | Iterable[tuple[int, str]]
Sums: TypeAlias = Mapping[str, Number] | tuple[Number, str] | Iterable[tuple[Number, str]]
Needs: TypeAlias = Mapping[Any, Names] | tuple[Any, Any] | Iterable[tuple[Any, Any]]
Span: TypeAlias = str | tuple[str | date | np.datetime64, str | date | np.datetime64]
File: TypeAlias = str | os.PathLike[str]
Texts: TypeAlias = dict[str, list[str]]

# The keywords whose values come in pairs, and how to write them.
_PAIRED = {
    **dict.fromkeys(["at_most", "at_least"], 'a column with its number, as {}={{"country": 1}}'),
    **dict.fromkeys(["sum_at_most", "sum_at_least"], 'a column with its sum, as {}={{"cost": 9}}'),
    "needs": 'a site with the one that it needs, as {}={{"Teide": "Nemea"}}',
}


class Rules(TypedDict, total=False):
    """Which selections count."""

    require: Names | None
    exclude: Names | None
    at_most: Counts | None
    at_least: Counts | None
    max_sites: int | None
    min_distance: Number | None
    satellite: Number | Iterable[Number] | None
    min_elevation: Number | None
    min_clear: int | None
    sum_at_most: Sums | None
    sum_at_least: Sums | None
    needs: Needs | None
    linear: Linear | Iterable[Linear] | None
    check: Checks | None
    survive: int | None
    demand: Number | None
    capacity_column: str | None
    max_outage: str | timedelta | None
    correlation: Literal["rain"] | Callable[[float], float] | None
    passes: Any
    orbit: File | Iterable[File] | None
    sun_below: Number | None
    in_view_only: bool
    delivered: Target | None
    data_per_day: str | None
    link_rate: str | None
    buffer: str | None


class Limits(TypedDict, total=False):
    """What stops a search."""

    time_limit: float | None
    node_limit: int | None
    threads: int | None


class StudyOptions(Rules, Limits, total=False):
    """Rules, limits, and who watches."""

    progress: bool | Callable[[Progress], object] | None


class SolveOptions(StudyOptions, total=False):
    """Rules and limits, the question, and the method."""

    best_margin: bool
    max_cost: Number | None
    confidence: Number | None
    gap: Number | None
    certificate: bool
    tree: bool
    method: str | None
    branch: str | None
    queue: str | None
    heuristic: str | None
    lp: str | None
    strategies: bool | None


class ColumnOptions(TypedDict, total=False):
    """What the columns of a table, a record or a list of sites hold."""

    site_column: str | None
    value_column: str | None
    cost_column: str | None
    ignore_column: Names | None
    group_column: Names | None
    number_column: Names | None
    round_costs: Number | None


class FileOptions(TypedDict, total=False):
    """How a file is written."""

    header_line: int | None
    delimiter: str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    sheet: str | None


class TableOptions(ColumnOptions, total=False):
    """How to take a table."""

    periods: Names | None
    percent: bool
    values: Literal["outage", "availability"] | None
    sites_in: Literal["rows", "columns"] | None


class TableFileOptions(TableOptions, FileOptions, total=False):
    """How to read a table."""


class RecordOptions(ColumnOptions, total=False):
    """How to take a record."""

    clear_from: Number | None
    blocked_from_column: str | None
    period: Literal["month", "season", "year", "all", "each-month"] | None
    min_reporting: Number | None
    drop_incomplete: bool
    missing: Number | Iterable[Number] | None
    step: str | None
    validate_from: str | int | date | np.datetime64 | None
    exclude: Names | None
    time_column: str | None


class RecordFileOptions(RecordOptions, FileOptions, total=False):
    """How to read a record."""

    date_order: Literal["dmy", "mdy", "ymd"] | None
    time_zone: str | None


def text(value: object) -> str:
    """A value as the command would be given it. A float of any width gives its shortest decimal."""
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.15g}s"
    shown = value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    return shown if shown.isascii() else shown.encode(errors="backslashreplace").decode()


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    if getattr(value, "ndim", None) is not None:
        # pandas would widen each float32 on the way out.
        return list(np.asarray(value).ravel())
    is_one = isinstance(value, str | bytes) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


def pairs(mapping: Any) -> list[tuple[Any, Any]]:
    """The keys and values of a mapping or a Series, each value at its own width."""
    values = mapping.values() if isinstance(mapping, Mapping) else listed(mapping)
    return list(zip(mapping.keys(), values, strict=True))


def texts(options: Mapping[str, Any]) -> Texts:
    """Each keyword's values as text. `None` stands for a keyword that is not given."""
    return {
        key: [text(part) for part in _parts(key, value)]
        for key, value in options.items()
        if value is not None
    }


def _parts(key: str, value: Any) -> list[Any]:
    """The words that follow an option of the command, each time that it is given."""
    if key == "linear":
        return [part for row in listed(value) for part in _row(row)]
    if key == "needs" and hasattr(value, "keys"):
        value = [(site, other) for site, needed in pairs(value) for other in listed(needed)]
    elif key in _PAIRED and hasattr(value, "keys"):
        value = [(number, column) for column, number in pairs(value)]
    if key not in _PAIRED:
        return listed(value)
    given = [listed(pair) for pair in listed(value)]
    if [len(pair) for pair in given] != [1, 1] and any(len(pair) != 2 for pair in given):
        raise InputError(f"{key}: give {_PAIRED[key].format(key)}")
    return [part for pair in given for part in pair]


def _row(row: object) -> list[Any]:
    if not isinstance(row, Linear) or not hasattr(row.values, "keys"):
        raise InputError("linear: give a Linear, whose values are a mapping from the sites' names")
    terms = pairs(row.values)
    return [row.name, row.relation, row.bound, len(terms), *(it for term in terms for it in term)]


def seconds(span: Span) -> tuple[int, int]:
    """A start and an end, as seconds since 1970 began. A time without a zone is in UTC."""
    try:
        ends = span.split("..") if isinstance(span, str) else listed(span)
        start, end = (datetime.fromisoformat(text(time).strip()) for time in ends)
    except ValueError:
        raise InputError('span: give a start and an end, as "2025-03-01..2025-04-01"') from None
    first, last = (int(it.replace(tzinfo=it.tzinfo or UTC).timestamp()) for it in (start, end))
    return first, last


def refuse_others(options: Iterable[str], known: Iterable[str]) -> None:
    """For keywords that the native part knows, but that this call has no use for."""
    for key in set(options).difference(known):
        raise TypeError(f"unexpected keyword argument '{key}'")


def take(options: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Moves some keywords out of `options`."""
    return {key: options.pop(key) for key in keys if key in options}
