"""Marks that tie a function to the clauses and source equations that it realises."""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

#: Every marked function of the modules imported so far, with its marks.
MARKS: dict[Callable[..., Any], tuple[str, ...]] = {}


def implements(*marks: str) -> Callable[[Function], Function]:
    """Record clause numbers ("7.2") and equation ids ("SUB-5.9"); the function is unchanged."""

    def record(function: Function) -> Function:
        MARKS[function] = marks
        return function

    return record
