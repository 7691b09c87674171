"""The hook through which the stages of decoding can be watched. It changes no result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import ParamSpec

P = ParamSpec("P")

#: Is given a call that has not been made yet, and makes it if it wants the description.
Observer = Callable[["partial[object]"], None]

_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)


def observe(describe: Callable[P, object], *values: P.args, **named: P.kwargs) -> None:
    """Offer the values of a step to the observer, if any. `describe` is a function of `stages`."""
    if (observer := _observer.get()) is not None:
        observer(partial(describe, *values, **named))


@contextmanager
def observing(observer: Observer) -> Iterator[None]:
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)
