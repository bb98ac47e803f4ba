"""How a long task reports progress and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, replace


class Cancelled(BaseException):
    """Not an Exception, so that libraries which catch everything cannot swallow it."""


@dataclass(frozen=True)
class Progress:
    on_step: Callable[[float, str], None] = lambda fraction, text: None
    on_share: Callable[[object], None] = lambda result: None
    is_cancelled: Callable[[], bool] = lambda: False

    def check(self) -> None:
        if self.is_cancelled():
            raise Cancelled

    def step(self, fraction: float, text: str) -> None:
        self.check()
        self.on_step(fraction, text)

    def share(self, result: object) -> None:
        """Hand out an unfinished result, for a live chart or table."""
        self.on_share(result)

    def part(self, start: float, end: float) -> "Progress":
        """The progress of a subtask that covers this range of the whole."""
        return replace(self, on_step=lambda fraction, text: self.on_step(start + fraction * (end - start), text))

    def muted(self) -> "Progress":
        return Progress(is_cancelled=self.is_cancelled)


SILENT = Progress()
