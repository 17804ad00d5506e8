"""Named lines in the plane of a section, in the file's own unit."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.units import FOOT_M, INCH_MM

METRES_IN = {"m": 1.0, "ft": FOOT_M, "cm": 0.01, "mm": 0.001, "in": INCH_MM / 1000}
MAX_LINES = 100
MAX_POINTS = 100_000
# Points may stray from one vertical plane by this share of the section's length.
_OFF_PLANE = 0.02
_LONGEST_NAME = 50

NamedLines = Sequence[tuple[str, Array]]


@dataclass(frozen=True)
class Drawing:
    """Each line has rows of x and level. `unit` is the one that the file states, if any.

    `notes` say what was assumed or left out.
    """

    lines: dict[str, Array]
    unit: str | None
    notes: tuple[str, ...]

    @classmethod
    def of(cls, lines: NamedLines, unit: str | None, notes: Iterable[str]) -> "Drawing":
        """Lines with no width are left out, and those that share a name are numbered."""
        wide = [(name[:_LONGEST_NAME], line) for name, line in lines if np.ptp(line[:, 0]) > 0]
        if not wide:
            raise InputError("data", "holds no line that runs across the section.")
        check_line_count(len(wide))
        notes = list(notes)
        if narrow := len(lines) - len(wide):
            notes.append(f"Left out because they have no width: {narrow} of the lines.")
        totals = Counter(name for name, _ in wide)
        named: dict[str, Array] = {}
        for name, line in wide:
            numbered = (f"{name} ({number})" for number in range(1, len(wide) + 2))
            is_unique = totals[name] == 1 and name not in named
            named[name if is_unique else next(n for n in numbered if n not in named)] = line
        return cls(named, unit, tuple(notes))


def check_line_count(count: int) -> None:
    if count > MAX_LINES:
        problem = f"holds {count:,} separate lines, and the limit is {MAX_LINES}."
        raise InputError("data", f"{problem} Keep only the ground, the layers and the water table.")


def check_point_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError("data", f"holds more than {MAX_POINTS:,} points. Thin its lines out.")


def along_section(lines: NamedLines) -> tuple[NamedLines, str]:
    """Lines of easting, northing and level as lines of distance and level, with a note of it."""
    plan = np.vstack([line[:, :2] for _, line in lines])
    centre = plan.mean(axis=0)
    along, across = np.linalg.eigh((plan - centre).T @ (plan - centre))[1].T[::-1]
    along = along * np.sign(along[np.abs(along).argmax()])
    distances = (plan - centre) @ along
    if np.ptp((plan - centre) @ across) > _OFF_PLANE * np.ptp(distances):
        problem = "holds points that do not lie in one vertical plane. Export a single section."
        raise InputError("data", problem)
    projected = [
        (name, np.column_stack([(line[:, :2] - centre) @ along - distances.min(), line[:, 2]]))
        for name, line in lines
    ]
    bearing = np.degrees(np.arctan2(*along)) % 360
    note = (
        "The points have three coordinates, so x is the distance along the section, from its "
        f"first point toward {bearing:03.0f}°."
    )
    return projected, note


def opened(lines: NamedLines) -> NamedLines:
    """Each closed outline gives way to its top edge and its bottom edge."""
    result: list[tuple[str, Array]] = []
    for name, line in lines:
        is_closed = len(line) > 3 and np.abs(line[0] - line[-1]).max() <= 1e-6 * np.ptp(line[:, 0])
        if is_closed:
            top, bottom = _edges(line[:-1])
            result += [(f"{name[:35]}, top edge", top), (f"{name[:35]}, bottom edge", bottom)]
        else:
            result.append((name, line))
    return result


def _edges(ring: Array) -> tuple[Array, Array]:
    """The top and the bottom of an outline, from its one end to the other, without its sides."""
    x, level = (ring - ring[0]).T
    is_clockwise = np.dot(x, np.roll(level, -1)) < np.dot(level, np.roll(x, -1))
    ring = ring if is_clockwise else ring[::-1]
    x, level = ring.T
    slack = 1e-6 * np.ptp(x)
    left, right = np.flatnonzero(x <= x.min() + slack), np.flatnonzero(x >= x.max() - slack)

    def clockwise(start: int, end: int) -> Array:
        return np.roll(ring, -start, axis=0)[: (end - start) % len(ring) + 1]

    top = clockwise(left[level[left].argmax()], right[level[right].argmax()])
    bottom = clockwise(right[level[right].argmin()], left[level[left].argmin()])
    return top, bottom[::-1]
