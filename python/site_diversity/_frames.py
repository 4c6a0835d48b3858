"""Results as DataFrames, and text to files. pandas is imported only when it is asked for."""

import os
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any

from . import _native
from ._options import File

if TYPE_CHECKING:
    from pandas import DataFrame


def pandas() -> ModuleType:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("this result is a DataFrame, and so needs: pip install pandas") from error
    return pandas


def frame(
    rows: Sequence[Mapping[str, Any]],
    columns: Sequence[str],
    index: str | None = None,
    attrs: Mapping[str, Any] | None = None,
) -> "DataFrame":
    """`columns` are those of an empty result. An `index` is made of the field `name`."""
    result: DataFrame = pandas().DataFrame(rows, columns=None if rows else columns)
    if index:
        result = result.set_index("name").rename_axis(index)
    result.attrs.update((attrs or {}).items())
    return result


def deliver(text: str, path: File | None) -> str | None:
    """Returns the text, or writes it whole or not at all."""
    if path is None:
        return text
    _native.write(os.fspath(path), text)
    return None
