"""The passes of an orbit."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError, warn
from ._frames import pandas
from ._options import File, Span, seconds, texts
from ._record import read_site_list
from ._rules import Number

if TYPE_CHECKING:
    from pandas import DataFrame


def passes(
    orbit: File | Iterable[File],
    sites: Any,
    span: Span,
    *,
    min_elevation: Number | None = None,
    sun_below: Number | None = None,
) -> "DataFrame":
    """When each site sees each satellite: `satellite`, `site`, `start` and `end`, in UTC.

    `orbit` is a file of TLEs or OMM JSON, "circular:550km:53" or "sun-synchronous:700km:10:30".
    `sites` is a frame or a file with `lat` and `lon`, and `span` a start and an end. The passes are
    typical of the orbit and no forecast, since drag and manoeuvres are left out.
    """
    pd = pandas()
    options = texts({"orbit": orbit, "min_elevation": min_elevation, "sun_below": sun_below})
    if not options.get("orbit"):
        raise InputError("orbit: give one or more")
    rows, warnings = _native.passes(read_site_list(sites, {}), seconds(span), options)
    warn(warnings)
    result: DataFrame = pd.DataFrame(rows, columns=["satellite", "site", "start", "end"])
    for column in ("start", "end"):
        result[column] = pd.to_datetime(result[column], unit="s", utc=True)
    return result
