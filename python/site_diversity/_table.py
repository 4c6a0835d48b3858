"""Outage tables."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from . import _cells, _native
from ._errors import warn
from ._frames import frame
from ._options import File, TableFileOptions, TableOptions, refuse_others, texts

if TYPE_CHECKING:
    from pandas import DataFrame


class Table:
    """The probability that each site is blocked in each period. Sites are taken to be independent.

    `data` is a DataFrame whose index names the sites, a mapping of columns, a DataArray, or an
    array of sites by periods with the sites' `names`. Columns mean what they do in a file: `cost`,
    `lat` and `lon` are optional, text can group the sites, and the rest are periods.
    """

    def __init__(
        self, data: Any, *, names: Iterable[Any] | None = None, **options: Unpack[TableOptions]
    ) -> None:
        refuse_others(options, TableOptions.__annotations__)
        self._table = _cells.read(_native.Table, data, texts(options), names)
        warn(self._table.warnings)

    @classmethod
    def _of(cls, table: _native.Table) -> Self:
        self = cls.__new__(cls)
        self._table = table
        return self

    @property
    def sites(self) -> list[str]:
        """The sites' names."""
        return self._table.sites

    @property
    def periods(self) -> list[str]:
        """The periods' names."""
        return self._table.periods

    @property
    def notes(self) -> list[str]:
        """What was decided or doubted on the way in, such as columns that are no periods."""
        return self._table.notes

    def to_frame(self) -> "DataFrame":
        """The outages by site and period, after any `lat`, `lon` and `cost`."""
        result = frame([{"name": site} for site in self.sites], [], "site")
        return result.assign(**dict(self._table.columns()))

    def __repr__(self) -> str:
        return f"<Table: {len(self.sites)} sites by {len(self.periods)} periods>"


def read_table(path: File, **options: Unpack[TableFileOptions]) -> Table:
    """Reads an outage table from CSV, aligned text or .xlsx, as `sitediv` does."""
    table = _native.Table(Path(path).read_bytes(), texts(options), str(path))
    warn(table.warnings)
    return Table._of(table)
