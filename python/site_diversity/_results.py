"""What a solve or an evaluation found. The words and fields are those of `sitediv --json`."""

import json
import os
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from . import _native
from ._frames import deliver, frame
from ._options import File, Limits, texts
from ._problem import Problem
from ._progress import run

if TYPE_CHECKING:
    from pandas import DataFrame

_PERIOD_FIELDS = ["name", "availability", "outage", "target", "met"]


class _Result:
    def __init__(self, answer: _native.Answer) -> None:
        self._answer = answer

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._answer,)

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def status(self) -> str:
        """One of "optimal", "feasible", "infeasible", "unknown" and "unsupported"."""
        return str(self._fields["status"])

    @property
    def objective(self) -> float | None:
        """The cost of the selection, if there is one. `to_json` has every digit."""
        objective: float | None = self._fields["objective"]
        return objective

    @property
    def selected(self) -> list[str]:
        """The chosen sites' names."""
        return list(self._fields["selected"])

    @property
    def periods(self) -> "DataFrame":
        """How the selection fares in each period, or with none, all the sites together."""
        return frame(self._fields["periods"], _PERIOD_FIELDS, "period")

    @property
    def years(self) -> "DataFrame":
        """The worst period of each year of a record."""
        columns = ["year", "samples", "partial", "worst_period", "availability", "met"]
        return frame(self._fields.get("years", []), columns).set_index("year")

    @property
    def missing(self) -> dict[str, Any] | None:
        """How many of the network's outages involve a record's missing values."""
        return self.to_dict().get("missing")

    @property
    def correlation(self) -> dict[str, Any] | None:
        """With `correlation`: the model, and how the optimum for independent sites fares under it."""
        return self.to_dict().get("correlation")

    @property
    def mission(self) -> dict[str, Any] | None:
        """For each satellite that moves: its months, its longest gap, and each site's share."""
        return self.to_dict().get("mission")

    @property
    def problem(self) -> Problem:
        """The problem that this answers. After `max_cost`, it has the target that was reached."""
        return Problem._of(self._answer.problem())

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._answer.json()

    def to_dict(self) -> dict[str, Any]:
        """The same as Python's values. It needs no pandas."""
        return dict(json.loads(self.to_json()))

    @overload
    def report(
        self, path: None = None, *, title: str | None = None, **limits: Unpack[Limits]
    ) -> str: ...
    @overload
    def report(self, path: File, *, title: str | None = None, **limits: Unpack[Limits]) -> None: ...
    def report(
        self, path: File | None = None, *, title: str | None = None, **limits: Unpack[Limits]
    ) -> str | None:
        """The report as one HTML page. Each of its studies gets the limits, or else two seconds."""
        page = run(lambda _: self._answer.page(texts({"title": title, **limits})), None, str)
        return deliver(page, path)

    @overload
    def geojson(self, path: None = None) -> str: ...
    @overload
    def geojson(self, path: File) -> None: ...
    def geojson(self, path: File | None = None) -> str | None:
        """The sites and the selection for GIS tools."""
        return deliver(self._answer.geojson(), path)

    def __str__(self) -> str:
        return self._answer.text().rstrip()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {str(self).splitlines()[0]}>"

    def _repr_html_(self) -> str:
        return self._answer.fragment()


class Evaluation(_Result):
    """How a given network fares. It is "feasible" if it meets the target and keeps the rules."""

    @property
    def broken_rules(self) -> list[str]:
        """A sentence for each rule that it breaks."""
        return list(self._fields["broken_rules"])


class Solution(_Result):
    """The best selection found, how it fares, and what was proved about it."""

    @property
    def lower_bound(self) -> float | None:
        """No selection costs less than this."""
        bound: float | None = self._fields["lower_bound"]
        return bound

    @property
    def stop_reason(self) -> str | None:
        """The limit that left the answer unproven, such as "time_limit" or "cancelled"."""
        reason: str | None = self._fields["stop_reason"]
        return reason

    @property
    def stats(self) -> dict[str, Any]:
        """The search's `nodes`, `seconds`, `nodes_to_best`, `lp_iterations` and `threads`."""
        return dict(self._fields["stats"])

    @property
    def conflict(self) -> list[str] | None:
        """The rules that together make the problem infeasible."""
        conflict: list[str] | None = self._fields["conflict"]
        return conflict

    @property
    def held_out(self) -> "DataFrame | None":
        """With `confidence`: what to expect of each period. `attrs` has the study's other fields."""
        return self._part("held_out", ["name", "expected", "lower_bound", "target", "supported"])

    @property
    def validation(self) -> "DataFrame | None":
        """The periods of a record's samples from `validate_from` on. `attrs` has `met`."""
        return self._part("validation", _PERIOD_FIELDS)

    def _part(self, key: str, columns: list[str]) -> "DataFrame | None":
        if not (part := dict(self._fields.get(key) or {})):
            return None
        return frame(part.pop("periods"), columns, "period", part)

    def verify(self) -> Literal[True]:
        """Checks the certificate in exact arithmetic. Raises `CertificateError` unless it holds."""
        self._answer.verify()
        return True

    def taken_on_trust(self) -> list[str]:
        """Verifies, and says what the proof takes from each `check` without being able to test it."""
        return self._answer.verify()

    @overload
    def certificate(self, path: None = None) -> bytes: ...
    @overload
    def certificate(self, path: File) -> None: ...
    def certificate(self, path: File | None = None) -> bytes | None:
        """The proof, for `verify` or `sitediv verify`."""
        proof = deliver(self._answer.certificate(), path)
        return None if proof is None else proof.encode()

    @overload
    def tree(self, path: None = None) -> str: ...
    @overload
    def tree(self, path: File) -> None: ...
    def tree(self, path: File | None = None) -> str | None:
        """After a solve with `tree=True`, the first 100,000 nodes of its search as Graphviz DOT."""
        return deliver(self._answer.tree(), path)

    def veripb(self, prefix: File) -> None:
        """Writes `prefix`.opb and `prefix`.pbp, for the independent checker VeriPB."""
        for ending, content in zip((".opb", ".pbp"), self._answer.veripb(), strict=True):
            deliver(content, os.fspath(prefix) + ending)
