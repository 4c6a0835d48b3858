"""What the package raises, and what it warns of."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """Bad input. The message names the place and the cause.

    Of a file, `line` and `column` count from 1 where they are known.
    """

    __module__ = "site_diversity"

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class CertificateError(ValueError):
    """A certificate does not prove its claim, or there is none."""

    __module__ = "site_diversity"


class InternalError(RuntimeError):
    """A fault in the package itself."""

    __module__ = "site_diversity"


class InputWarning(UserWarning):
    """The input may not mean what it was taken for."""

    __module__ = "site_diversity"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a call. `result` is what it would have returned at a limit."""

    __module__ = "site_diversity"

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


def warn(messages: Iterable[str]) -> None:
    """Warns at the first caller outside the package."""
    for message in messages:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, InputWarning, stacklevel=level)
