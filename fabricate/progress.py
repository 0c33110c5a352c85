"""How long work says where it is. Silent unless a caller installs a listener."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

Listener = Callable[[str, int, int | None], None]  # what is being done, steps done, steps in all


def silent(step: str, done: int, total: int | None) -> None:
    pass


listener: ContextVar[Listener] = ContextVar("listener", default=silent)


def unheard(notice: str) -> None:
    pass


notice_listener: ContextVar[Callable[[str], None]] = ContextVar("notice_listener", default=unheard)


def notify(notice: str) -> None:
    """For what is of use only before the work is done, and so cannot wait among the warnings."""
    notice_listener.get()(notice)


def announce(step: str, done: int = 0, total: int | None = None) -> None:
    listener.get()(step, done, total)


def counted(step: str, items: Sequence[Item]) -> Iterator[Item]:
    for done, item in enumerate(items):
        announce(step, done, len(items))
        yield item
