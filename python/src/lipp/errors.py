"""What lipp raises and warns."""

from __future__ import annotations

from typing import Any


class LippError(Exception):
    """Any failure of lipp."""


class InputError(LippError, ValueError):
    """Bad input. Each attribute but reason is None where lipp does not know it."""

    def __init__(
        self, reason: str, file: str | None = None, line: int | None = None, place: str | None = None, hint: str | None = None
    ):
        super().__init__(reason, file, line, place, hint)
        self.reason, self.file, self.line, self.place, self.hint = reason, file, line, place, hint

    def __str__(self) -> str:
        where = f"{self.file}:{self.line}" if self.file and self.line else self.file
        message = ": ".join(part for part in (where, self.place, self.reason) if part)
        return f"{message}\nhint: {self.hint}" if self.hint else message


class InfeasibleError(LippError):
    """It is proven that no plan exists. The message says why."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a command. Its attribute plan holds the best plan so far, or None."""

    plan: Any = None


class LippWarning(UserWarning):
    """Something that lipp noticed, but could carry on with."""
