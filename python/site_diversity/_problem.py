"""A table, a record or a model, with its target and its rules."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, Unpack, overload

import numpy as np

from . import _cells, _native
from ._errors import InputError, warn
from ._frames import deliver, pandas
from ._options import File, Names, Rules, Target, listed, pairs, take, text, texts
from ._record import Record
from ._rules import Check, Linear, Monotone, Number
from ._table import Table

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "Table | Record | Problem"

_KINDS = ("month", "season", "year", "all", "each-month")


class Problem:
    """What to solve. `solve` and the studies take one in place of a source, a target and rules.

    `availability` is 0.999, 99.9 or "99.9%", a list with one value for each period, or a mapping
    from the periods' names or from kinds of period, as {"month": "95%", "year": "99%"}. A problem
    that is given as `source` gains the further rules. An edit gives a new problem.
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

    @property
    def costs(self) -> dict[str, float]:
        """Each site's cost."""
        return dict(zip(self.sites, self._problem.costs, strict=True))

    def samples(self) -> "DataFrame":
        """Whether each site of a record is blocked, by time and period."""
        pd = pandas()
        times, periods, blocked = self._problem.samples()
        levels = [pd.to_datetime(times, unit="s", utc=True), np.array(self.periods)[periods]]
        index = pd.MultiIndex.from_arrays(levels, names=["time", "period"])
        values = np.frombuffer(blocked, np.bool_).reshape(len(times), -1)
        result: DataFrame = pd.DataFrame(values, index, self.sites, copy=True)
        return result

    def with_costs(self, costs: Mapping[Any, Number]) -> Self:
        """The problem with other costs for the named sites."""
        if not hasattr(costs, "keys"):
            raise InputError("costs: give a mapping from the sites' names")
        return self._of(self._problem.with_costs([(text(k), text(c)) for k, c in pairs(costs)]))

    def with_target(self, availability: Number | Mapping[str, Number]) -> Self:
        """The problem with another target for all periods, or for the named periods or kinds."""
        given = pairs(availability) if hasattr(availability, "keys") else [(None, availability)]
        targets = [(None if name is None else text(name), text(target)) for name, target in given]
        return self._of(self._problem.with_targets(targets))

    def without(self, rule: Names) -> Self:
        """The problem without some of its `rules`, each given by its phrase."""
        return self._of(self._problem.without_rules(list(map(text, listed(rule)))))

    def release(self, site: Names) -> Self:
        """The problem in which the named sites are neither required nor excluded."""
        return self._of(self._problem.release(list(map(text, listed(site)))))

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
    given = {"availability": availability, **rules}
    correlation, checks = given.pop("correlation", None), given.pop("check", None)
    for key in ("availability", "delivered"):
        if hasattr(given.get(key), "keys"):
            given[key] = _by_period(key, given[key], source.periods)
    if hasattr(passes := _cells.named_columns(given.get("passes")), "keys"):
        given |= {"passes": None, "pass_table": _pass_table(passes)}
    options = texts(given)
    if isinstance(source, Problem):
        problem = source._problem.restricted(options) if options else source._problem
        known = source._problem.warnings
    elif isinstance(source, Table):
        problem, known = source._table.problem(options), source._table.warnings
    else:
        problem, known = source._record.problem(options, source._list), source._record.warnings
    if options or not isinstance(source, Problem):
        warn(warning for warning in problem.warnings if warning not in known)
    if callable(correlation):
        problem = problem.with_correlation(_name(correlation, "your own"), correlation)
    elif correlation is not None:
        problem = problem.with_correlation(text(correlation), None)
    for check in [] if checks is None else listed(checks):
        problem = _with_check(problem, check)
    return problem


def _by_period(key: str, targets: Any, periods: list[str]) -> list[Any]:
    """A target for each period or for none, and then those for kinds of period."""
    named = {text(name): target for name, target in pairs(targets)}
    kinds = [name for name in named if name in _KINDS and name not in periods]
    further = [f"{kind}={text(named.pop(kind))}" for kind in kinds]
    if further and not named:
        return further
    for name in [*named, *periods]:
        if name not in periods:
            raise InputError(f'{key}: period "{name}" does not exist, and is none of {_KINDS}')
        if name not in named:
            raise InputError(f'{key}: period "{name}" has no target')
    return [named[name] for name in periods] + further


def _pass_table(frame: Any) -> str:
    columns = [[text(heading), *_cells.cells(frame[heading])] for heading in frame]
    if len({len(column) for column in columns}) != 1:
        raise InputError("passes: give columns of one length")
    return _cells.csv(zip(*columns, strict=True)).decode()


def _name(function: Callable[..., Any], otherwise: str) -> str:
    name = str(getattr(function, "__name__", ""))
    return name if name.isidentifier() else otherwise


def _with_check(problem: _native.Problem, check: Check) -> _native.Problem:
    function = check.function if isinstance(check, Monotone) else check
    if not callable(function):
        raise InputError("check: give a function that takes the chosen sites' names")
    name = _name(function, "check")
    if f"the condition {name}" in problem.rules:
        name += f" {len(problem.rules) + 1}"

    def reply(selected: list[str]) -> bool | list[str]:
        verdict = function(selected)
        if isinstance(verdict, Linear):
            return texts({"linear": verdict})["linear"]
        if not isinstance(verdict, bool | np.bool_):
            raise TypeError(f"{name} must return True, False or a Linear, not {verdict!r}")
        return bool(verdict)

    return problem.with_check(name, reply, isinstance(check, Monotone))
