"""Runs a search of the native part, shows its progress, and hands on its result or Ctrl-C."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from ._errors import InputError, Interrupted

Raw = TypeVar("Raw")
Result = TypeVar("Result")


class Progress(NamedTuple):
    """How far a call has come. A search has a cost and a bound, and a study counts results."""

    seconds: float
    stage: str
    nodes: int
    objective: float | None
    lower_bound: float | None
    results: int | None

    def __str__(self) -> str:
        parts = [] if self.results is None else [f"{self.results} so far"]
        parts += [] if self.objective is None else [f"best {self.objective:.15g}"]
        parts += [] if self.lower_bound is None else [f"bound {self.lower_bound:.15g}"]
        return f"{self.seconds:.1f} s  {self.stage}: {', '.join([*parts, f'{self.nodes:,} nodes'])}"


class _Line:
    """One line on standard error, written over and over."""

    def __init__(self) -> None:
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        line = str(progress)
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = len(line)


def run(
    search: Callable[[Any], tuple[Raw, BaseException | None]],
    progress: object,
    convert: Callable[[Raw], Result],
) -> Result:
    """`search` takes what to call with each step, and returns its result and what stopped it."""
    show = _Line() if progress is True else progress or None
    if show is not None and not callable(show):
        raise InputError("progress: give True, or a function that takes a Progress")
    try:
        raw, stop = search(None if show is None else lambda *step: show(Progress(*step)))
    finally:
        if isinstance(show, _Line) and show.width:
            print(file=sys.stderr)
    if isinstance(stop, KeyboardInterrupt):
        message = "the best result so far is this error's `result`: sys.last_value.result"
        raise Interrupted(message, convert(raw)) from None
    if stop is not None:
        raise stop
    return convert(raw)
