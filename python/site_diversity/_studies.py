"""The trade studies. Each gives a DataFrame, with `complete` and `stop_reason` in its `attrs`."""

import json
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from ._frames import frame, pandas
from ._options import Names, StudyOptions, Target, texts
from ._problem import Source, pose
from ._progress import run
from ._rules import Number

if TYPE_CHECKING:
    from pandas import DataFrame


def frontier(
    source: Source, *, max_cost: Number | None = None, **options: Unpack[StudyOptions]
) -> "DataFrame":
    """The best availability that each budget buys: one row for each point, by rising cost."""

    def convert(fields: dict[str, Any]) -> "DataFrame":
        columns = ["cost", "availability", "outage", "selected", "proven"]
        return frame(fields.pop("points"), columns, None, fields)

    rest: dict[str, Any] = {"max_cost": max_cost, **options}
    return _study(pose(source, None, rest, needs_target=False).frontier, rest, convert)


def alternatives(
    source: Source,
    availability: Target | None = None,
    *,
    limit: int = 10_000,
    **options: Unpack[StudyOptions],
) -> "DataFrame":
    """The selections that are as cheap as the optimum: one row each, up to `limit`."""

    def convert(fields: dict[str, Any]) -> "DataFrame":
        rows = [{"cost": fields["objective"], "selected": own} for own in fields.pop("selections")]
        return frame(rows, ["cost", "selected"], None, fields)

    rest: dict[str, Any] = {"limit": limit, **options}
    return _study(pose(source, availability, rest).alternatives, rest, convert)


def importance(
    source: Source,
    availability: Target | None = None,
    *,
    site: Names | None = None,
    **options: Unpack[StudyOptions],
) -> "DataFrame":
    """What it means to lose each site of the optimum, or of the network that `site` names."""
    without = ["status", "objective", "lower_bound", "selected"]

    def row(own: dict[str, Any]) -> dict[str, Any]:
        optimum = own.pop("optimum_without") or {}
        return own | {f"{key}_without": optimum.get(key) for key in without}

    def convert(fields: dict[str, Any]) -> "DataFrame":
        columns = ["name", "availability_if_failed", "periods_missed_if_failed"]
        columns += [f"{key}_without" for key in without]
        return frame([row(own) for own in fields.pop("sites")], columns, "site", fields)

    rest: dict[str, Any] = {"site": site, **options}
    return _study(pose(source, availability, rest).importance, rest, convert)


def _study(
    search: Callable[..., tuple[str, BaseException | None]],
    options: dict[str, Any],
    convert: Callable[[dict[str, Any]], "DataFrame"],
) -> "DataFrame":
    # Without pandas, fail before the search and not after it.
    pandas()
    progress = options.pop("progress", None)
    return run(partial(search, texts(options)), progress, lambda text: convert(json.loads(text)))
