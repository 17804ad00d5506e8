"""What a project holds at one moment, the steps that undo goes back through, and merging."""

from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

from rockrel_core import units

MOST_STEPS = 200
_ABSENT = object()


class Content(NamedTuple):
    """All that is saved and undone. Steps share their tables, so never change one in place.

    `cases` are as the study file writes them, by key. `origins` name the file that a case's rows
    came from.
    """

    title: str
    unit_system: units.System
    sampling: Mapping[str, Any]
    project: Mapping[str, str]
    comparisons: list[list[str]]
    cases: Mapping[str, Mapping[str, Any]]
    origins: Mapping[str, str]


class History:
    def __init__(self, present: Content) -> None:
        self.present = present
        self.past: deque[Content] = deque(maxlen=MOST_STEPS)
        self.future: list[Content] = []

    def record(self, content: Content) -> None:
        if content != self.present:
            self.past.append(self.present)
            self.present = content
            self.future.clear()

    def undo(self) -> Content:
        if self.past:
            self.future.append(self.present)
            self.present = self.past.pop()
        return self.present

    def redo(self) -> Content:
        if self.future:
            self.past.append(self.present)
            self.present = self.future.pop()
        return self.present

    def copy(self) -> "History":
        twin = History(self.present)
        twin.past.extend(self.past)
        twin.future.extend(self.future)
        return twin


def merged(earlier: Content, mine: Content, theirs: Content) -> tuple[Content, bool]:
    """Both sets of changes to `earlier`, and whether any input was changed on both sides.

    Where one was, `mine` holds.
    """
    clashes: list[bool] = []

    def merge(before: Any, own: Any, other: Any, depth: int) -> Any:
        if own in (before, other):
            return other
        if other == before:
            return own
        if depth and all(isinstance(side, Mapping) for side in (before, own, other)):
            sides = {
                key: merge(
                    before.get(key, _ABSENT),
                    own.get(key, _ABSENT),
                    other.get(key, _ABSENT),
                    depth - 1,
                )
                for key in {**other, **own}
            }
            return {key: value for key, value in sides.items() if value is not _ABSENT}
        clashes.append(True)
        return own

    # Two levels reach a case's own keys. Deeper, two edits could make an input that neither typed.
    parts = [
        merge(before, own, other, 2)
        for before, own, other in zip(earlier, mine, theirs, strict=True)
    ]
    return Content(*parts), bool(clashes)
