"""Rules that are objects: a linear row, and a condition of your own."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import numpy as np

Number: TypeAlias = float | str | Decimal | np.floating[Any] | np.integer[Any]


@dataclass(frozen=True)
class Linear:
    """A named row: the `values` of the chosen sites add up to at most, at least or exactly `bound`.

    `values` is a mapping or a Series from the sites' names, and the other sites count 0. The numbers
    may be negative, and the sum is exact.

    >>> Linear("power", {"Teide": 1.5, "Nemea": -0.5}, "<=", 1).name
    'power'
    """

    name: str
    values: Mapping[Any, Number]
    relation: Literal["<=", ">=", "=="]
    bound: Number


Check: TypeAlias = Callable[[list[str]], bool | np.bool_ | Linear]
Checks: TypeAlias = Check | Iterable[Check]


@dataclass(frozen=True)
class Monotone:
    """A `check`, with the promise that adding a site to a selection that passes never fails it.

    One refusal then rules out many selections. The proof takes the promise on trust.
    """

    function: Check

    def __call__(self, selected: list[str]) -> bool | np.bool_ | Linear:
        return self.function(selected)
