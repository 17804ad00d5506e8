"""Rows that a later file repeats, where equal rows also come about by chance."""

from collections import Counter
from collections.abc import Hashable, Sequence

# Two joints often have one orientation, but four in a row do not match four others by chance.
_TELLING_RUN = 4


def repeated_rows(held: Sequence[Hashable], new: Sequence[Hashable]) -> set[int]:
    """The positions in `new` of rows that are copies of rows in `held`.

    A row is a copy if it lies in a run of rows that `held` has too, or if `new` has all of `held`
    in any order, as a longer and re-sorted edition of one file would.
    """
    unmatched = Counter(held)
    copies = set()
    if len(held) >= _TELLING_RUN and unmatched <= Counter(new):
        for place, row in enumerate(new):
            if unmatched[row]:
                unmatched[row] -= 1
                copies.add(place)
        return copies
    size = min(_TELLING_RUN, len(new), len(held))
    runs = {tuple(held[start : start + size]) for start in range(len(held) - size + 1)}
    for start in range(len(new) - size + 1):
        run = tuple(new[start : start + size])
        is_telling = (size == _TELLING_RUN and len(set(run)) > 1) or list(held) == list(new)
        if run in runs and (is_telling or len(set(run)) == len(new) > 1):
            copies.update(range(start, start + size))
    return copies
