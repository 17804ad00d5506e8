"""The parts of a search that a moved slider leaves as they were, kept from one run to the next.

A kept calculation is known by the exact values of all its positional arguments, so it must read
nothing else. Nothing is kept or reused outside `between_runs`.
"""

import io
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_WANTED = ContextVar("reuse between runs", default=False)


@contextmanager
def between_runs() -> Iterator[None]:
    token = _WANTED.set(True)
    try:
        yield
    finally:
        _WANTED.reset(token)


def kept(count: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Keeps this many of a function's latest results, read-only. Keywords must not change them."""

    def decorate(calculate: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @lru_cache(maxsize=count)
        def slot(key: bytes) -> list[Value]:
            return []

        @wraps(calculate)
        def reusing(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            if not _WANTED.get():
                return calculate(*arguments, **keywords)
            known = slot(_key(arguments))
            if not known:
                value = calculate(*arguments, **keywords)
                _make_read_only(value)
                known[:] = [value]
            return known[0]

        return reusing

    return decorate


class _ByValue(pickle.Pickler):
    def persistent_id(self, part: Any) -> str | None:
        """An array's layout in memory, and whether it is read-only, do not count."""
        if isinstance(part, np.ndarray):
            return f"{part.dtype} {part.shape} {part.tobytes().hex()}"
        return None


def _key(arguments: object) -> bytes:
    stream = io.BytesIO()
    pickler = _ByValue(stream)
    pickler.fast = True  # no back-references, which depend on object identity
    pickler.dump(arguments)
    return stream.getvalue()


def _make_read_only(value: object) -> None:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, tuple | list):
        for part in value:
            _make_read_only(part)
    elif hasattr(value, "__dict__"):
        _make_read_only(list(vars(value).values()))
