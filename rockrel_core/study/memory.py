"""Results that are kept, so that only a case whose inputs changed is computed again."""

import hashlib
import io
import pickle
from collections.abc import Callable
from typing import Any

from rockrel_core.study.analysis import Result


def fingerprint(*parts: Any) -> bytes:
    """Equal for equal values, whether or not they share objects."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.fast = True  # no back-references, which depend on object identity
    pickler.dump(parts)
    return hashlib.blake2b(stream.getbuffer()).digest()


class Memory:
    """The latest result of each case. Results are shared: never change one."""

    def __init__(self) -> None:
        self.latest: dict[str, tuple[bytes, Result[Any]]] = {}

    def result(self, case: str, recipe: bytes, compute: Callable[[], Result[Any]]) -> Result[Any]:
        known = self.latest.get(case)
        if known is None or known[0] != recipe:
            known = self.latest[case] = recipe, compute()
        return known[1]
