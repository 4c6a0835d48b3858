"""Weather records."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self, TypeAlias, Unpack

from . import _cells, _native, _samples
from ._errors import InputError, warn
from ._options import (
    ColumnOptions,
    File,
    RecordFileOptions,
    RecordOptions,
    Span,
    Texts,
    listed,
    pairs,
    refuse_others,
    seconds,
    take,
    text,
    texts,
)
from ._rules import Number
from ._table import Table

Thresholds: TypeAlias = Number | Mapping[Any, Number] | None

_OF_LIST = ("cost_column", "group_column", "number_column", "round_costs")


class Record:
    """Simultaneous samples at every site. Nothing is assumed about how the sites are correlated.

    `data` is a DataFrame of times by sites, a DataArray with the dimensions time and site, a
    mapping of columns, or an array with its `times` and the sites' `names`. A site is blocked where
    its value is `blocked_from` or more, which may be a mapping from the sites' names, and NaN is
    missing. `sites` is a frame or a file with the sites' `cost`, `lat`, `lon` or groups; a
    DataArray's coordinates serve as well.
    """

    def __init__(
        self,
        data: Any,
        blocked_from: Thresholds = None,
        *,
        sites: Any = None,
        times: Any = None,
        names: Iterable[Any] | None = None,
        **options: Unpack[RecordOptions],
    ) -> None:
        refuse_others(options, RecordOptions.__annotations__)
        given, of_list = _keywords(blocked_from, options)

        def site_list(coordinates: dict[str, Any]) -> _native.SiteList | None:
            if sites is None and len(coordinates) > 1:
                # Coordinates need not have costs or positions, which a list without groups must.
                return read_site_list(coordinates, {"group_column": ["#1"]} | of_list)
            return read_site_list(sites, of_list) if sites is not None or of_list else None

        self._record, self._list = _samples.read(data, times, names, given, site_list)
        warn(self._record.warnings)

    @classmethod
    def clear(
        cls, sites: Any, span: Span, *, period: str = "month", **options: Unpack[ColumnOptions]
    ) -> Self:
        """Clear skies at all `sites` from a start to an end, so that only the passes decide."""
        refuse_others(options, ColumnOptions.__annotations__)
        self = cls.__new__(cls)
        self._list = read_site_list(sites, texts(options))
        self._record = _native.clear_record(self._list, seconds(span), text(period))
        warn(self._record.warnings)
        return self

    @property
    def sites(self) -> list[str]:
        """The sites' names."""
        return self._record.sites

    @property
    def periods(self) -> list[str]:
        """The periods' names."""
        return self._record.periods

    @property
    def sample_counts(self) -> list[int]:
        """How many samples each period has."""
        return self._record.sample_counts

    @property
    def missing_values(self) -> int:
        """How many missing values count as blocked."""
        return self._record.missing_values

    @property
    def dropped_samples(self) -> int:
        """How many samples no site reported, or too few for `min_reporting`."""
        return self._record.dropped_samples

    @property
    def notes(self) -> list[str]:
        """What was decided or doubted on the way in."""
        return self._record.notes

    def to_table(self) -> Table:
        """The share of each period in which each site is blocked. It forgets the correlation."""
        return Table._of(self._record.table())

    def __repr__(self) -> str:
        return f"<Record: {len(self.sites)} sites, {self._record.census}>"


def read_record(
    path: File | Iterable[File],
    blocked_from: Thresholds = None,
    *,
    sites: Any = None,
    **options: Unpack[RecordFileOptions],
) -> Record:
    """Reads a record from files, folders or archives, as `sitediv --record` does."""
    given, of_list = _keywords(blocked_from, options)
    record = Record.__new__(Record)
    record._list = None
    if sites is not None or of_list:
        locale = {key: given[key] for key in ("encoding", "decimal") if key in given}
        record._list = read_site_list(sites, of_list | locale)
    record._record = _native.read_record(list(map(os.fspath, listed(path))), given, record._list)
    warn(record._record.warnings)
    return record


def _keywords(blocked_from: Any, options: Mapping[str, Any]) -> tuple[Texts, Texts]:
    """Those of the record, and those of its list of sites."""
    if hasattr(blocked_from, "keys"):
        thresholds = [text(part) for pair in pairs(blocked_from) for part in pair]
        given = texts(options) | {"thresholds": thresholds}
    else:
        given = texts({"blocked_from": blocked_from, **options})
    of_list = take(given, _OF_LIST)
    if "blocked_from_column" in given:
        numbers = of_list.get("number_column", []) + given["blocked_from_column"]
        of_list["number_column"] = numbers
    return given, of_list


def read_site_list(sites: Any, options: Texts) -> _native.SiteList:
    if sites is None:
        key = next(iter(options)).replace("number_column", "a column of numbers")
        raise InputError(f"{key} needs a list of the sites, given as sites")
    if isinstance(sites, str | os.PathLike):
        return _native.SiteList(Path(sites).read_bytes(), options, str(sites))
    return _cells.read(_native.SiteList, sites, options)
