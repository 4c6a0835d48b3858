"""A table, a record or a model, with its target and its rules."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self, TypeAlias, Unpack, overload

from . import _native
from ._errors import InputError, warn
from ._frames import deliver
from ._options import File, Rules, Target, listed, take, text, texts
from ._record import Record
from ._table import Table

Source: TypeAlias = "Table | Record | Problem"


class Problem:
    """What to solve. `solve` and the studies take one in place of a source, a target and rules.

    `availability` is 0.999, 99.9 or "99.9%", a list with one value for each period, or a mapping
    from the periods' names. A problem that is given as `source` gains the further rules.
    """

    _problem: _native.Problem

    def __init__(
        self, source: Source, availability: Target | None = None, **rules: Unpack[Rules]
    ) -> None:
        self._problem = _pose(source, availability, rules)

    @classmethod
    def _of(cls, problem: _native.Problem) -> Self:
        self = cls.__new__(cls)
        self._problem = problem
        return self

    @property
    def sites(self) -> list[str]:
        """The sites' names."""
        return self._problem.sites

    @property
    def periods(self) -> list[str]:
        """The periods' names."""
        return self._problem.periods

    @property
    def rules(self) -> list[str]:
        """Each rule as a phrase."""
        return self._problem.rules

    @overload
    def export(self, path: None = None, *, to: Literal["mps", "lp"] | None = None) -> str: ...
    @overload
    def export(self, path: File, *, to: Literal["mps", "lp"] | None = None) -> None: ...
    def export(self, path: File | None = None, *, to: str | None = None) -> str | None:
        """The problem for another solver: in the format `to`, that of the file's name, or MPS."""
        named = Path(path or "").suffix.lower()[1:]
        return deliver(pose(self, None, {}).export(to or (named if named == "lp" else "mps")), path)

    def __repr__(self) -> str:
        sites, periods, rules = map(len, (self.sites, self.periods, self.rules))
        return f"<Problem: {sites} sites, {periods} periods, {rules} rules>"


def read_mps(path: File) -> Problem:
    """Reads a 0-1 covering model in MPS format."""
    return Problem._of(_native.read_mps(Path(path).read_bytes(), str(path)))


def pose(
    source: Source, availability: Target | None, options: dict[str, Any], needs_target: bool = True
) -> _native.Problem:
    """The problem of a call. The rules are taken out of its `options`."""
    problem = _pose(source, availability, take(options, Rules.__annotations__))
    if needs_target and not problem.has_target:
        raise InputError('give the target as availability, such as "99.9%"')
    return problem


def _pose(source: Source, availability: Any, rules: Mapping[str, Any]) -> _native.Problem:
    if not isinstance(source, Table | Record | Problem):
        raise TypeError(f"expected a Table, a Record or a Problem, not {type(source).__name__}")
    if hasattr(availability, "keys"):
        availability = _by_period(availability, source.periods)
    options = texts({"availability": availability, **rules})
    if isinstance(source, Problem):
        return source._problem.restricted(options) if options else source._problem
    if isinstance(source, Table):
        problem = source._table.problem(options)
    else:
        problem = source._record.problem(options, source._list)
    warn(problem.doubts)
    return problem


def _by_period(targets: Any, periods: list[str]) -> list[Any]:
    values = targets.values() if isinstance(targets, Mapping) else targets
    named = dict(zip(map(text, targets.keys()), listed(values), strict=True))
    for name in [*periods, *named]:
        if name not in named or name not in periods:
            cause = "has no target" if name in periods else "does not exist"
            raise InputError(f'availability: period "{name}" {cause}')
    return [named[name] for name in periods]
