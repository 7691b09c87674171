"""Putting faults into the decoder of this process. No file is changed."""

import inspect
import sys
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial, reduce
from types import CodeType, FunctionType
from typing import Any

from sbvc_conformance.mutants import arithmetic
from sbvc_conformance.mutants.faults import Fault
from sbvc_conformance.mutants.scopes import source_files


def injector(faults: Sequence[Fault]) -> Callable[[], None]:
    """A call that puts in `faults`, which must not overlap, for good.

    Make it in a process that has imported the decoder, but whose caches are still empty.
    """
    if len(faults) == 1 and faults[0].function is not None:
        return partial(_replace_function, faults[0], _function_code(faults[0], *faults[0].function))
    modules = {fault.module for fault in faults}
    # sys.modules has each module after those that it imports.
    loaded = [name for name in sys.modules if name in _sources()]
    first = min(map(loaded.index, modules), default=len(loaded))
    codes = {
        name: _module_code(name, tuple(fault for fault in faults if fault.module == name))
        for name in loaded[first:]
    }
    return partial(_run_again, codes)


@cache
def _sources() -> dict[str, bytes]:
    return {module: path.read_bytes() for module, path in source_files().items()}


def _spliced(module: str, faults: Sequence[Fault], start: int = 0, end: int | None = None) -> bytes:
    source, text = _sources()[module], b""
    for fault in sorted(faults, key=lambda each: each.span):
        text += source[start : fault.span[0]] + fault.text.encode()
        start = fault.span[1]
    return text + source[start:end]


@cache
def _module_code(module: str, faults: tuple[Fault, ...]) -> CodeType:
    return compile(_spliced(module, faults), module, "exec")


def _function_code(fault: Fault, start: int, end: int) -> CodeType:
    """Compile the faulty function alone, inside empty copies of its classes."""
    text = _spliced(fault.module, [fault], start, end)
    *classes, name = fault.path
    for depth, each in reversed(list(enumerate(classes, start=1))):
        text = f"class {each}:\n{'    ' * depth}".encode() + text
    return reduce(_code_named, [*classes, name], compile(text, fault.module, "exec"))


def _code_named(outer: CodeType, name: str) -> CodeType:
    inner = (each for each in outer.co_consts if isinstance(each, CodeType))
    return next(each for each in inner if each.co_name == name)


def _replace_function(fault: Fault, code: CodeType) -> None:
    module = sys.modules[fault.module]
    vars(module).update(arithmetic.FUNCTIONS)
    _function_behind(reduce(inspect.getattr_static, fault.path, module)).__code__ = code


def _function_behind(value: Any) -> FunctionType:
    if isinstance(value, property | cached_property):
        value = value.fget if isinstance(value, property) else value.func
    function: FunctionType = inspect.unwrap(value)
    return function


def _run_again(codes: dict[str, CodeType]) -> None:
    for module, code in codes.items():
        vars(sys.modules[module]).update(arithmetic.FUNCTIONS)
        exec(code, vars(sys.modules[module]))
