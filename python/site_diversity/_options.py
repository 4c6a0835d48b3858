"""The keywords, and their way to the native part: as text, which keeps every decimal exact."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from ._errors import InputError
from ._progress import Progress

Number: TypeAlias = float | str | Decimal | np.floating[Any] | np.integer[Any]
Names: TypeAlias = str | int | Iterable[Any]
Target: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]
Counts: TypeAlias = Mapping[str, int] | tuple[int, str] | Iterable[tuple[int, str]]
File: TypeAlias = str | os.PathLike[str]
Texts: TypeAlias = dict[str, list[str]]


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
    shown = value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    return shown if shown.isascii() else shown.encode(errors="backslashreplace").decode()


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    if getattr(value, "ndim", None) is not None:
        # pandas would widen each float32 on the way out.
        return list(np.asarray(value).ravel())
    is_one = isinstance(value, str | bytes) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


def texts(options: Mapping[str, Any]) -> Texts:
    """Each keyword's values as text. `None` stands for a keyword that is not given."""
    return {
        key: [text(part) for part in _counts(key, value) or listed(value)]
        for key, value in options.items()
        if value is not None
    }


def _counts(key: str, value: Any) -> list[Any] | None:
    """The numbers and columns of `at_most` or `at_least`, in turn."""
    if key not in ("at_most", "at_least"):
        return None
    if isinstance(value, Mapping):
        return [part for column, count in value.items() for part in (count, column)]
    parts = [part for pair in listed(value) for part in listed(pair)]
    if len(parts) % 2:
        raise InputError(f'{key}: give a column with its number, as {key}={{"country": 1}}')
    return parts


def refuse_others(options: Iterable[str], known: Iterable[str]) -> None:
    """For keywords that the native part knows, but that this call has no use for."""
    for key in set(options).difference(known):
        raise TypeError(f"unexpected keyword argument '{key}'")


def take(options: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Moves some keywords out of `options`."""
    return {key: options.pop(key) for key in keys if key in options}
